import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from forecasting.management.control.approach import STEPS_A_YEAR, follow, most_rapid_approach
from forecasting.management.control.golden_rule import Market, golden_biomass, holding_effort
from forecasting.production.gompertz_fox.dynamics import Cycle, GompertzStock
from forecasting.results import CannotFit

STEADY = GompertzStock(0.339, 4_352_177, 27.1e-6)
PERIODIC = GompertzStock(0.3187, 4_513_700, 23.9e-6, Cycle(0.645, 1972, k_cos=-0.1438 / 0.3187))
FISHMEAL = Market.of(300, 3000, 0.05)
YEARS = 10


def maximise_directly(stock, market, biomass, limit, final):
    """Quarterly efforts by SLSQP, on a midpoint-rule simulation that knows nothing of the golden rule."""
    count, step = 4 * YEARS, 1 / 24
    times = 1972 + step * (np.arange(24 * YEARS) + 0.5)
    rate, capacity, price = stock.growth_rate(times), stock.capacity(times), market.price.at(times)
    discount = market.discount.at(times) * step
    weight = np.exp(discount / 2 - discount.cumsum())

    def simulate(shares):
        x, value = np.full(shares.shape[1], float(biomass)), 0.0
        for i, effort in enumerate(np.repeat(limit * shares, 6, axis=0)):
            middle = x * np.exp(step / 2 * (rate[i] * np.log(capacity[i] / x) - stock.q * effort))
            x = x * np.exp(step * (rate[i] * np.log(capacity[i] / middle) - stock.q * effort))
            value += step * weight[i] * (price[i] * stock.q * middle - market.cost) * effort
        return np.array([value / 1e7, x / final - 1])

    seen = {}

    def measured(shares):
        """Value and spare final biomass, each followed by its gradient."""
        if shares.tobytes() not in seen:
            found = simulate(shares[:, None] + 1e-7 * np.eye(count, count + 1, 1))
            seen[shares.tobytes()] = found[:, 0], (found[:, 1:] - found[:, :1]) / 1e-7
        return seen[shares.tobytes()]

    best = minimize(
        lambda shares: -measured(shares)[0][0],
        np.full(count, 0.3),
        jac=lambda shares: -measured(shares)[1][0],
        bounds=[(0, 1)] * count,
        constraints={"type": "ineq", "fun": lambda s: measured(s)[0][1], "jac": lambda s: measured(s)[1][1]},
        method="SLSQP",
        options={"maxiter": 300, "ftol": 1e-8},
    )
    return -1e7 * best.fun, limit * best.x.reshape(YEARS, 4).mean(axis=1)


@pytest.mark.parametrize(
    ("stock", "market", "biomass", "limit", "final"),
    [
        (STEADY, FISHMEAL, 7e5, 20_000, 3e6),
        (STEADY, FISHMEAL, 4e6, 20_000, 1e6),
        (PERIODIC, FISHMEAL, 1e6, 25_000, 1.5e6),
        (PERIODIC, Market.of(50, 3000, 0.05), 2e6, 6000, 3e6),
        (
            STEADY,
            Market.of({1972: 100, 1976: 150, 1980: 110}, 3000, {1972: 0.02, 1981: 0.12}),
            2e6,
            15_000,
            2e6,
        ),
    ],
    ids=["from below", "from above", "periodic", "fleet cannot follow", "price and discount vary"],
)
def test_a_direct_maximisation_of_present_value_finds_the_same_plan(stock, market, biomass, limit, final):
    plan = most_rapid_approach(
        stock, market, 1972, biomass, years=YEARS, fleet_limit=limit, final_biomass=final
    )
    value, effort = maximise_directly(stock, market, biomass, limit, final)
    assert plan.present_value == pytest.approx(value, rel=1e-3)
    assert plan.present_value > value * (1 - 1e-4)
    assert plan.effort == pytest.approx(effort, abs=0.03 * limit)
    assert plan.biomass[-1] > final - 1


def test_a_low_stock_is_closed_until_it_reaches_the_golden_rule():
    plan = most_rapid_approach(STEADY, FISHMEAL, 1972, 7e5, years=YEARS, fleet_limit=20_000)
    recovery = np.log(np.log(STEADY.K / 7e5) / np.log(STEADY.K / 1_757_809)) / STEADY.r
    assert plan.arrival == pytest.approx(recovery, abs=1 / STEPS_A_YEAR)
    assert plan.effort[:2].tolist() == [0, 0]
    assert plan.effort[3:] == pytest.approx(11_341, rel=1e-3)
    assert plan.biomass[3:] == pytest.approx(1_757_809, rel=1e-4)


def test_a_fleet_that_can_follow_a_moving_path_does():
    years = np.arange(1972, 1972 + YEARS + 1)
    path = golden_biomass(PERIODIC, FISHMEAL, years)
    plan = most_rapid_approach(PERIODIC, FISHMEAL, 1972, path[0], years=YEARS, fleet_limit=30_000)
    assert plan.biomass == pytest.approx(path, rel=1e-4)
    assert plan.effort == pytest.approx(holding_effort(PERIODIC, FISHMEAL, years[:-1]), rel=2e-3)


def test_a_small_fleet_fishes_at_its_limit_and_never_arrives():
    plan = most_rapid_approach(STEADY, FISHMEAL, 1972, 4e6, years=YEARS, fleet_limit=3000)
    assert plan.effort == pytest.approx(3000)
    assert plan.arrival is None


def test_present_value_of_a_steady_profit_is_an_annuity():
    effort = float(STEADY.balancing_effort(0, 2e6))
    plan = follow(STEADY, FISHMEAL, 1972, 2e6, np.full(YEARS * STEPS_A_YEAR, effort))
    profit = (300 * STEADY.q * 2e6 - 3000) * effort
    assert plan.present_value == pytest.approx(profit * -np.expm1(-0.05 * YEARS) / 0.05)


def test_the_plan_stops_at_the_collapse_threshold_when_profit_would_go_on():
    slow = GompertzStock(0.03, 1e6, 1e-4)
    plan = most_rapid_approach(slow, Market.of(300, 0, 0.2), 2000, 5e5, years=YEARS, fleet_limit=1e4)
    assert plan.biomass.min() == pytest.approx(1e5)


@settings(max_examples=12)
@given(
    r=st.floats(0.02, 3),
    swing=st.floats(0, 2),
    price=st.floats(5, 500),
    depletion=st.floats(0.01, 3),
    limit=st.floats(10, 1e6),
)
def test_any_plan_is_feasible_and_never_fishes_a_collapsed_stock(r, swing, price, depletion, limit):
    stock = GompertzStock(r, 4e6, 3e-5, Cycle(0.6, 1972, r_sin=r / 2, k_cos=swing))
    market = Market.of(price, 3000, 0.05)
    plan = most_rapid_approach(stock, market, 1972, depletion * 4e6, years=15, fleet_limit=limit)
    closed = stock.project(1972, depletion * 4e6, np.zeros(15)).edges
    assert ((plan.effort >= 0) & (plan.effort <= limit * (1 + 1e-12))).all()
    assert (plan.biomass >= np.minimum(closed, 4e5) * (1 - 1e-6)).all()
    assert plan.present_value >= -1


def test_a_final_biomass_out_of_reach_is_refused():
    with pytest.raises(CannotFit, match="Lower final_biomass"):
        most_rapid_approach(STEADY, FISHMEAL, 1972, 7e5, years=3, fleet_limit=20_000, final_biomass=4e6)


def test_there_is_no_plan_for_a_stock_whose_growth_turns_negative():
    stock = GompertzStock(0.1, 4e6, 23e-6, Cycle(0.625, 1971, r_sin=0.324))
    with pytest.raises(CannotFit, match="zero or negative"):
        most_rapid_approach(stock, FISHMEAL, 1972, 7e5, years=3, fleet_limit=20_000)
