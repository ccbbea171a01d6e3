import numpy as np
import pytest

from forecasting.management.advice.model_alone.by_effort import EffortAdvice
from forecasting.management.advice.model_alone.yearly_plan import YearlyPlan
from forecasting.production.observation_error import ObservationErrorModel
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare

ECONOMICS = {"price": 100, "cost": 150, "discount_rate": 0.05}


@pytest.fixture(scope="module")
def plan_of(schaefer):
    """With q = 0.001 and no noise."""
    annual = schaefer(0.03, 0.45, 0.3, noise=0)
    annual["effort"] = 1000 * annual["catch"] / annual.pop("index")
    fit = ObservationErrorModel(2)(prepare(annual, StockOptions()), StockOptions())

    def plan(**settings):
        values = {}
        for one in YearlyPlan("schaefer", EffortAdvice(fit, StockOptions(**settings))).findings().estimates:
            values.setdefault(one.quantity, []).append(one.value)
        return {name: np.array(each) for name, each in values.items()}

    return plan


def test_the_plan_rests_the_stock_and_then_holds_it_at_clarks_closed_form(plan_of):
    plan, z, d = plan_of(**ECONOMICS), 150 / (100 * 0.001 * 1e4), 0.05 / 0.5
    clark = 1e4 / 4 * (1 + z - d + np.sqrt((1 + z - d) ** 2 + 8 * z * d))
    assert plan["planned_effort"][0] == 0
    assert plan["planned_biomass"][-10:] == pytest.approx(clark, rel=2e-3)
    profit = 100 * plan["planned_catch"] - 150 * plan["planned_effort"]
    assert plan["present_value"] == pytest.approx(profit @ 1.05 ** -np.arange(20.0), rel=1e-3)
    assert plan["present_value"] > plan["present_value_unchanged"]


def test_the_plan_keeps_to_the_fleets_limit_and_stops_in_time_to_leave_what_is_asked(plan_of):
    plan = plan_of(**ECONOMICS, fleet_limit=200, final_biomass=9000)
    assert plan["planned_effort"].max() == 200
    assert plan["planned_biomass"][-1] == pytest.approx(9000, rel=1e-3)


def test_with_no_prices_there_is_only_the_collapse_limit(plan_of):
    assert plan_of() == {"max_viable_effort": pytest.approx(450, rel=1e-3)}
