from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar

from forecasting.management.advice.model_alone import scenarios
from forecasting.management.advice.model_alone.by_effort import EffortAdvice, terms_in
from forecasting.management.advice.rules.harvest_rule import harvest_rule
from forecasting.management.control.economic_optimum import Terms, optimal_biomass, optimal_effort
from forecasting.management.control.golden_rule import steady_optimum
from forecasting.production.checks.checklist import Verdict
from forecasting.production.dynamics import Stocks
from forecasting.production.inputs.fleet_share import FleetShare
from forecasting.production.observation_error import ObservationErrorModel
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare
from forecasting.results import Check, Text

pytestmark = pytest.mark.filterwarnings("error")


def fleet(r=0.4, k=1000.0, shape=2.0, q=0.001, others=0.0, live=1.0, biomass=500.0, process_sd=0.0, count=1):
    one = np.ones(count)
    stocks = Stocks(r * one, k * one, shape * one, biomass * one[None], {}, process_sd * one)
    return FleetShare(stocks, q * one, others * one, live)


@pytest.fixture(scope="module")
def exact_fit():
    """r = 0.4, K = 1000, q = 0.001 and no noise. Other fleets take 5% a year; live weight is × 1.25."""
    effort, biomass = np.interp(np.arange(25), [0, 12, 24], [20, 280, 60]), [1000.0]
    for each in effort[:-1]:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 1000) - 0.001 * each - 0.05))
    landed = np.array(biomass) / 1.25
    columns = {"catch": 0.001 * effort * landed, "effort": effort, "other_catch": 0.05 * landed}
    options = StockOptions(live_weight_factor=1.25)
    return ObservationErrorModel(2)(prepare(pd.DataFrame(columns, range(2000, 2025)), options), options)


def advice_of(fit, **settings):
    findings = EffortAdvice(fit, StockOptions(**settings)).findings("schaefer", Verdict(()))
    values = {(one.series, one.quantity): one.value for one in findings.estimates if one.year == 2025}
    return values, {note.code: note.text for note in findings.notes}, findings


def test_the_general_golden_rule_meets_the_closed_form_for_a_fox_stock():
    thesis = steady_optimum(0.339, 4_352_177, 27.1e-6, 300, 3000, 0.05)
    found = optimal_effort(fleet(0.339, 4_352_177, 1.0, 27.1e-6), Terms(300, 3000, 0.05), 0.1)
    assert found == pytest.approx(thesis.effort, rel=1e-5)


def test_no_other_steady_effort_is_worth_more_from_the_golden_rules_biomass():
    stock, terms = fleet(others=0.05, live=1.25), Terms(10, 1.5, 0.08)

    def loss(effort):
        biomass, value = optimal_biomass(stock, terms, 0.1)[0], 0.0
        for year in range(300):
            value += (10 * 0.001 * effort * biomass / 1.25 - 1.5 * effort) / 1.08**year
            biomass *= 1 + 0.4 * (1 - biomass / 1000) - 0.001 * effort - 0.05
        return -value

    best = minimize_scalar(loss, bounds=(0, 350))
    assert optimal_effort(stock, terms, 0.1) == pytest.approx(best.x, rel=1e-4)


def test_collapse_risk_is_the_lognormal_tail():
    stock = fleet(biomass=150, process_sd=0.3, count=40_000)
    expected = stats.norm.cdf(np.log(100 / (150 * (1 + 0.4 * 0.85 - 0.4))) / 0.3)
    outcome = scenarios.project(stock, 400, 0.1)
    assert outcome.collapse_risk == pytest.approx(expected, abs=0.01)
    assert outcome.long_term_collapse_risk > 2 * expected
    assert outcome.catch.value == pytest.approx(60)


def test_a_stock_far_above_capacity_does_not_crash_under_a_closure():
    assert scenarios.project(fleet(r=1.2, biomass=2000), 0, 0.1).long_term_collapse_risk == 0


def test_the_harvest_rule_rises_from_its_floor_to_its_fraction():
    options = StockOptions(harvest_rule_floor=0.4, harvest_rule_trigger=1.2, harvest_rule_fraction=0.8)
    assert harvest_rule(np.array([0.2, 0.4, 0.8, 1.2, 2]), options) == pytest.approx([0, 0, 0.4, 0.8, 0.8])


def test_advice_is_in_landed_weight_and_leaves_out_other_fleets(exact_fit):
    values, _, findings = advice_of(exact_fit)
    assert values["", "effort_msy"] == pytest.approx((0.2 - 0.05) / 0.001, rel=1e-3)
    assert values["", "msy"] == pytest.approx((0.2 - 0.05) * 500 / 1.25, rel=1e-3)
    assert values["", "collapse_effort"] == pytest.approx((0.4 * 0.9 - 0.05) / 0.001, rel=1e-3)
    assert values["current-effort", "catch"] == pytest.approx(
        0.06 * 500 * values["", "b_bmsy"] / 1.25, rel=1e-3
    )
    (curve,) = findings.curves
    effort = np.array(curve.x)
    assert curve.y == pytest.approx(
        np.maximum(effort * (1 - (0.001 * effort + 0.05) / 0.4) / 1.25, 0), abs=0.05
    )


def test_without_prices_the_optimum_is_msy_effort_and_a_note_says_why(exact_fit):
    values, notes, _ = advice_of(exact_fit, price=10)
    assert values["", "optimal_effort"] == values["", "effort_msy"]
    assert ("economic-optimum", "effort") not in values
    assert "discount_rate" in notes["no-economics"].en


def test_a_fishery_that_cannot_pay_its_costs_is_told_so(exact_fit):
    values, notes, _ = advice_of(exact_fit, price=1, cost=5, discount_rate=0.05)
    assert values["", "optimal_effort"] == 0
    assert "unprofitable" in notes


def test_no_discount_rate_takes_the_optimum_past_the_collapse_limit(exact_fit):
    values, notes, _ = advice_of(exact_fit, price=1, cost=0, discount_rate=0.9)
    assert values["", "optimal_effort"] == pytest.approx(values["", "collapse_effort"])
    assert "optimum-at-collapse" in notes


def test_without_effort_the_options_are_the_same_kind_of_catches(exact_fit):
    data = replace(exact_fit.data, effort=exact_fit.data.effort * np.nan)
    values, notes, _ = advice_of(replace(exact_fit, evidence=replace(exact_fit.evidence, data=data)))
    with_effort, _, _ = advice_of(exact_fit)
    assert not any("effort" in quantity for _, quantity in values)
    assert "no-effort" in notes
    for option in ("current-effort", "msy", "harvest-rule"):
        assert values[option, "catch"] == pytest.approx(with_effort[option, "catch"], rel=1e-3)


def test_a_failed_fit_is_refused(exact_fit):
    failed = Verdict((Check("schaefer", "bounds", "failed", Text("", "")),))
    with pytest.raises(ValueError, match="not identifiable"):
        EffortAdvice(exact_fit, StockOptions()).findings("schaefer", failed)


def test_a_year_takes_its_own_price_or_else_the_constant_one():
    options = StockOptions(price=50, price_by_year="1990:80", cost=1, discount_rate=0)
    assert [terms_in(year, options).price for year in (1989, 1990)] == [50, 80]
