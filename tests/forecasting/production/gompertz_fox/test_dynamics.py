import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from forecasting.production.gompertz_fox.dynamics import WEIGHTS, Cycle, GompertzStock

EFFORT = np.array([0, 3000, 25_000, 800, 12_000, 12_000, 0, 6000.0])


@pytest.mark.parametrize(
    "stock",
    [
        GompertzStock(0.339, 4.35e6, 27.1e-6),
        GompertzStock(2.5, 4.35e6, 90e-6, Cycle(2.0, 1980, 0.9, -0.5, 0.4, 0.6)),
        GompertzStock(0.0, 4e6, 23e-6, Cycle(0.625, 1971, 0.324, -0.206, k_cos=0.168)),
    ],
    ids=["constant", "fast cycle", "zero mean"],
)
def test_exact_solution_agrees_with_numerical_integration(stock):
    def slope(time, state, effort):
        x = state[0]
        return [stock.growth_rate(time) * x * np.log(stock.capacity(time) / x) - stock.q * effort * x, x]

    edges, means = [7e5], []
    for year, effort in enumerate(EFFORT, 1972):
        end = solve_ivp(
            slope, (year, year + 1), [edges[-1], 0], args=(effort,), rtol=1e-11, method="DOP853"
        ).y[:, -1]
        edges.append(end[0])
        means.append(end[1])

    path = stock.project(1972, 7e5, EFFORT)
    assert path.edges == pytest.approx(edges, rel=1e-7)
    assert path.inside @ WEIGHTS == pytest.approx(means, rel=1e-6)


def test_steps_compose_into_the_same_path():
    stock = GompertzStock(0.4, 1e6, 3e-5, Cycle(0.7, 1980, 0.1, 0.2, -0.3, 0.1))
    steps, level = stock.steps(1972, len(EFFORT), 0.5), np.log(2e5)
    for decay, growth, exposure, effort in zip(
        steps.decay, steps.growth, steps.exposure, EFFORT, strict=True
    ):
        level = decay * level + growth - exposure * effort
    assert np.exp(level) == pytest.approx(stock.project(1972, 2e5, EFFORT, 0.5).edges[-1])


def test_old_effort_fades_from_the_stock():
    stock = GompertzStock(0.339, 4.35e6, 27.1e-6)
    assert stock.project(0, stock.K, np.array([30_000.0] + [0] * 60)).edges[-1] == pytest.approx(stock.K)


def test_msy_effort_settles_on_msy():
    stock = GompertzStock(0.339, 4_352_177, 27.1e-6)
    settled = stock.project(0, stock.K, np.full(80, stock.effort_msy)).edges[-1]
    assert settled == pytest.approx(stock.b_msy)
    assert stock.q * stock.effort_msy * settled == pytest.approx(543_000, rel=1e-3)


def test_the_thesis_growth_rate_crosses_zero_every_five_years():
    stock = GompertzStock(0, 4e6, 23e-6, Cycle(0.625, 1971, r_sin=0.324, r_cos=-0.206))
    zeros = [brentq(stock.growth_rate, year - 1, year + 1) for year in range(1972, 1993, 5)]
    assert zeros == pytest.approx([1971.9, 1976.9, 1982.0, 1987.0, 1992.0], abs=0.05)
