from dataclasses import replace

import numpy as np
import pytest

from forecasting.management.control.optimal_policy import optimal_policy
from forecasting.production.gompertz_fox.dynamics import Cycle, FittedStock, GompertzStock
from forecasting.production.settings import StockOptions

EFFORT = np.array([2000, 3000, 5000, 12_000, 13_000, 4000.0])
STEADY = FittedStock("gompertz-fox", GompertzStock(0.339, 4_352_177, 27.1e-6), 1972, 3e6, EFFORT)
PERIODIC = replace(
    STEADY, stock=GompertzStock(0.3187, 4_513_700, 23.9e-6, Cycle(0.645, 1972, k_cos=-0.1438 / 0.3187))
)
ECONOMICS = {"price": 300, "cost": 3000, "discount_rate": 0.05, "planning_years": 10}


def policy(fitted=STEADY, **settings):
    findings = optimal_policy(fitted, StockOptions(**settings))
    values = {(each.quantity, each.year): each.value for each in findings.estimates}
    assert len(values) == len(findings.estimates)
    assert np.isfinite(list(values.values())).all()
    return values, {note.code: note.text.en for note in findings.notes}


def test_past_effort_is_set_against_the_optimum():
    values, notes = policy(**ECONOMICS)
    assert values["optimal_effort", None] == pytest.approx(11_341, abs=0.5)
    assert values["effort_to_optimal", 1976] == pytest.approx(13_000 / 11_341, rel=1e-4)
    assert notes["past-effort"].endswith("in 1975-1976.")


def test_the_plan_starts_next_year_and_is_worth_more_than_no_change():
    values, _ = policy(**ECONOMICS, fleet_limit=20_000, final_biomass=3e6)
    assert values["planned_biomass", 1978] == pytest.approx(STEADY.path.edges[-1])
    assert values["planned_biomass", 1988] == pytest.approx(3e6)
    assert values["present_value", None] > values["present_value_unchanged", None]


def test_with_no_fleet_limit_the_plan_keeps_to_the_record_and_far_from_collapse():
    values, notes = policy(**ECONOMICS)
    assert max(values["planned_effort", year] for year in range(1978, 1988)) == pytest.approx(13_000)
    assert "13,000" in notes["fleet-limit"]


def test_without_economics_it_names_the_missing_settings_and_gives_the_collapse_limit():
    values, notes = policy(price=50)
    assert values == {("max_viable_effort", None): pytest.approx(28_804, abs=0.5)}
    assert "cost, discount_rate" in notes["no-economics"]
    assert "never an option" in notes["collapse-limit"]


def test_a_fishery_that_cannot_pay_its_costs_is_told_so():
    values, notes = policy(**ECONOMICS | {"price": 20})
    assert values["optimal_effort", None] == values["planned_effort", 1978] == 0
    assert "cannot pay its costs" in notes["unprofitable"]


def test_a_rising_price_makes_it_pay_to_wait():
    constant, _ = policy(**ECONOMICS)
    rising, _ = policy(**ECONOMICS | {"price": None}, price_by_year="1972:250,1976:350")
    assert rising["optimal_biomass", 1974] > 1.1 * constant["optimal_biomass", 1974]


def test_a_year_with_its_own_discount_rate_changes_only_its_neighbourhood():
    constant, _ = policy(**ECONOMICS)
    varied, _ = policy(**ECONOMICS, discount_by_year="1974:0.2")
    assert varied["optimal_biomass", 1974] < constant["optimal_biomass", 1974]
    assert varied["optimal_biomass", 1977] == pytest.approx(constant["optimal_biomass", 1977])


def test_periodic_capacity_gives_a_yearly_limit_and_one_that_holds_all_cycle():
    values, _ = policy(PERIODIC)
    schedule = [values["max_viable_effort", year] for year in range(1972, 1998)]
    assert values["max_viable_effort", None] == pytest.approx(24_688, abs=1)
    assert 24_687 < min(schedule) < 25_000 < 36_000 < max(schedule) < 36_722


def test_years_when_the_path_outruns_a_closure_are_named():
    values, notes = policy(PERIODIC, **ECONOMICS | {"price": 50})
    assert values["optimal_effort", 1973] == 0
    assert "1972-1974" in notes["path-out-of-reach"]


def test_an_impossible_plan_leaves_the_golden_rule_standing():
    values, notes = policy(**ECONOMICS, final_biomass=9e6)
    assert ("optimal_effort", None) in values
    assert "Lower final_biomass" in notes["cannot-fit"]


def test_an_optimum_under_the_collapse_threshold_gets_a_warning():
    _, notes = policy(**ECONOMICS, collapse_threshold=0.5)
    assert "under the collapse threshold" in notes["below-threshold"]


def test_refits_give_the_optimum_an_interval():
    refits = [replace(STEADY, stock=replace(STEADY.stock, r=r)) for r in np.linspace(0.33, 0.35, 10)]
    findings = optimal_policy(STEADY, StockOptions(**ECONOMICS), refits)
    effort = next(each for each in findings.estimates if each.quantity == "optimal_effort" and not each.year)
    assert 9000 < effort.lower < effort.value < effort.upper < 14_000
