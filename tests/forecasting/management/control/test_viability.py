import numpy as np
import pytest

from forecasting.management.control.viability import greatest_viable_effort
from forecasting.production.gompertz_fox.dynamics import Cycle, GompertzStock
from forecasting.results import CannotFit

STEADY = GompertzStock(0.339, 4_352_177, 27.1e-6)
PERIODIC = GompertzStock(0.3187, 4_513_700, 23.9e-6, Cycle(0.645, 1972, k_cos=-0.1438 / 0.3187))


def test_the_limit_takes_the_stock_to_its_threshold_and_no_lower():
    path = STEADY.project(0, STEADY.K, np.full(60, greatest_viable_effort(STEADY, 0.1))).edges
    assert path.min() >= 0.1 * STEADY.K
    assert path[-1] == pytest.approx(0.1 * STEADY.K)


def test_periodic_capacity_gives_the_thesis_schedule():
    limits = greatest_viable_effort(PERIODIC, 0.1, np.linspace(1972, 1998, 5000))
    assert (limits.min(), limits.max()) == pytest.approx((24_688, 36_721), abs=1)


def test_the_schedule_holds_a_periodic_stock_at_the_threshold():
    limits = greatest_viable_effort(PERIODIC, 0.1, 1972 + (np.arange(480) + 0.5) / 24)
    assert PERIODIC.project(1972, 451_370, limits, 1 / 24).edges == pytest.approx(451_370, rel=1e-4)


def test_no_effort_is_viable_while_the_stock_cannot_grow():
    stock = GompertzStock(0, 4e6, 23e-6, Cycle(0.625, 1971, r_sin=0.324, r_cos=-0.206))
    assert greatest_viable_effort(stock, 0.1, 1979.5) == 0


@pytest.mark.parametrize("threshold", [0, 1, 10, float("nan")])
def test_the_threshold_must_be_a_fraction(threshold):
    with pytest.raises(CannotFit, match="between 0 and 1"):
        greatest_viable_effort(STEADY, threshold)
