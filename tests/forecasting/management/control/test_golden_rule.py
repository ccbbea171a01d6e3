import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.management.control.golden_rule import Market, golden_biomass, holding_effort, steady_optimum
from forecasting.production.gompertz_fox.dynamics import Cycle, GompertzStock
from forecasting.results import CannotFit

THESIS = {"r": 0.339, "K": 4_352_177, "q": 27.1e-6, "price": 300, "cost": 3000, "discount": 0.05}
PERIODIC = GompertzStock(0.3187, 4_513_700, 23.9e-6, Cycle(0.645, 1972, k_cos=-0.1438 / 0.3187))


@pytest.mark.parametrize(("price", "biomass", "effort"), [(300, 1_757_809, 11_341), (50, 3_119_376, 4166)])
def test_the_thesis_parameters_give_its_optimum(price, biomass, effort):
    best = steady_optimum(**THESIS | {"price": price})
    assert (best.biomass, best.effort, best.max_effort) == pytest.approx((biomass, effort, 28_804), abs=0.5)
    assert best.catch == pytest.approx(0.339 * biomass * np.log(4_352_177 / biomass), rel=1e-5)
    assert best.profitable
    assert best.viable


def test_periodic_capacity_gives_the_thesis_path():
    times = np.linspace(1972, 1998, 2601)
    capacity, path = PERIODIC.capacity(times), golden_biomass(PERIODIC, Market.of(300, 3000, 0.05), times)
    assert (capacity.min(), capacity.max()) == pytest.approx((2.87e6, 7.09e6), abs=5000)
    assert (path.min(), path.max()) == pytest.approx((1.31e6, 2.67e6), abs=5000)
    troughs = times[1:-1][(path[1:-1] < path[:-2]) & (path[1:-1] < path[2:])]
    assert troughs == pytest.approx([1981.7, 1991.5], abs=0.05)


@given(r=st.floats(0.02, 3), cost=st.floats(0, 30_000), discount=st.floats(0, 0.3), rise=st.floats(-10, 10))
def test_the_closed_form_solves_clarks_equation(r, cost, discount, rise):
    K, q, price = 4e6, 3e-5, 300
    market = Market.of({1979: price - rise, 1980: price + rise}, cost, discount)
    x = float(golden_biomass(GompertzStock(r, K, q), market, 1980.0))
    growth, marginal_growth, unit_cost = r * x * np.log(K / x), r * (np.log(K / x) - 1), cost / (q * x)
    gain = (marginal_growth - discount) * (price - unit_cost) + growth * unit_cost / x + 2 * rise
    assert gain == pytest.approx(0, abs=1e-6)


def test_with_no_cost_or_discount_the_optimum_is_msy():
    best = steady_optimum(**THESIS | {"cost": 0, "discount": 0})
    assert (best.biomass, best.effort) == pytest.approx((4_352_177 / np.e, 0.339 / 27.1e-6))


def test_the_optimum_does_not_depend_on_units():
    tonnes = steady_optimum(**THESIS)
    kilos = steady_optimum(**THESIS | {"K": 4_352_177_000, "price": 0.3})
    assert (kilos.biomass / 1000, kilos.effort) == pytest.approx((tonnes.biomass, tonnes.effort))


def test_a_fishery_that_cannot_pay_is_left_unfished():
    best = steady_optimum(**THESIS | {"price": 20})
    assert (best.profitable, best.effort, best.catch, best.biomass) == (False, 0, 0, THESIS["K"])


def test_heavy_discounting_of_a_slow_stock_is_not_viable():
    assert not steady_optimum(**THESIS | {"r": 0.03, "cost": 0, "discount": 0.1}).viable


def test_holding_effort_counts_the_movement_of_the_path():
    market, years = Market.of(300, 3000, 0.05), np.arange(1972, 1992)
    path = golden_biomass(PERIODIC, market, np.arange(1972, 1993))
    held = PERIODIC.project(1972, path[0], holding_effort(PERIODIC, market, years)).edges
    # The thesis's eq. 104, which leaves that movement out.
    balanced = PERIODIC.project(1972, path[0], PERIODIC.balancing_effort(years, path[:-1])).edges
    assert held == pytest.approx(path, rel=0.01)
    assert np.abs(balanced / path - 1).max() > 0.2


def test_there_is_no_optimum_while_growth_is_negative():
    stock = GompertzStock(0, 4e6, 23e-6, Cycle(0.625, 1971, r_sin=0.324, r_cos=-0.206))
    growing, shrinking = golden_biomass(stock, Market.of(300, 3000, 0.05), [1974.5, 1979.5])
    assert 0 < growing < stock.K
    assert np.isnan(shrinking)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"r": -0.339}, "drop the sign"),
        ({"r": 0}, "r must be"),
        ({"K": float("inf")}, "K must be"),
        ({"q": float("nan")}, "q must be"),
        ({"price": 0}, "price must be"),
        ({"cost": -1}, "cost must be"),
        ({"discount": -0.05}, "discount must be"),
        ({"discount": 5}, "write 0.05"),
        ({"collapse_threshold": 10}, "between 0 and 1"),
        ({"r": 1e-9, "cost": 0}, "too extreme"),
    ],
)
def test_impossible_parameters_get_a_reason(change, reason):
    with pytest.raises(CannotFit, match=reason):
        steady_optimum(**THESIS | change)


def test_a_stock_that_hardly_grows_is_mined_to_where_fishing_just_pays():
    best = steady_optimum(1e-18, 4_352_177, 27.1e-6, 300, 3000, 0.05)
    assert best.biomass == pytest.approx(3000 / (300 * 27.1e-6))


def test_an_infinite_collapse_limit_is_refused_even_where_fishing_cannot_pay():
    with pytest.raises(CannotFit, match="too extreme"):
        steady_optimum(0.339, 4_352_177, 1e-320, 300, 3000, 0.05)
