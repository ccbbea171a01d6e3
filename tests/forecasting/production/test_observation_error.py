import numpy as np
import pytest
from scipy.optimize import least_squares as scipy_least_squares
from scipy.optimize import minimize

import forecasting
from forecasting.production import least_squares, observation_error
from forecasting.production.checks import residuals
from forecasting.production.dynamics import advance, growth_rate, log_depletions
from forecasting.production.fit import Interval
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare


def optimum(annual, shape, **settings):
    options = StockOptions(**settings)
    likelihood = observation_error.ObservationErrorModel(shape).likelihood(prepare(annual, options), options)
    best = likelihood.maximise().best
    return likelihood, best, likelihood.stocks(best, likelihood.observed)


@pytest.mark.parametrize(
    ("name", "shape", "r", "k", "first", "msy"),
    [
        ("albacore", 2, 0.31972, 243.37, 243.37, 19.453),
        ("albacore", 1, 0.24639, 232.35, 232.35, 21.060),
        ("pink_ling", 2, 0.24240, 5173.5, 2846.0, 313.51),
        ("pink_ling", 1, 0.13822, 6129.3, 2757.0, 311.66),
        ("yellowfin", 2, 0.23486, 2_107_124, 2_258_194, 123_722),
    ],
)
def test_classic_stocks_meet_the_optima_of_mqmf(classic, name, shape, r, k, first, msy):
    _, _, stock = optimum(classic(name), shape, unfished_start=name == "albacore")
    found = [stock.r[0], stock.K[0], stock.biomass[0, 0], stock.msy[0]]
    assert found == pytest.approx([r, k, first, msy], rel=0.001)


@pytest.mark.parametrize(("model", "shape", "msy"), [("schaefer", 2, 100), ("fox", 1, 400 / np.e)])
def test_a_simulated_stock_is_recovered_and_accepted(simulate, model, shape, msy):
    result = forecasting.assess(simulate(shape=shape), model)
    assert result.status == "accepted"
    for quantity, truth in {"r": 0.4, "K": 1000, "q": 0.002, "msy": msy}.items():
        value, lower, upper = result.estimates.loc[quantity]
        assert lower < truth < upper
        assert value == pytest.approx(truth, rel=0.1)


def test_pella_tomlinson_recovers_the_shape(simulate):
    result = forecasting.assess(simulate(r=0.6, shape=3, observation_sd=0.01), "pella-tomlinson")
    found = result.estimates["value"]
    assert [found["shape"], found["r"], found["K"]] == pytest.approx([3, 0.6, 1000], rel=0.1)
    assert found["msy"] == pytest.approx(0.2 * 1000 / np.sqrt(3), rel=0.01)


def test_bootstrap_refits_agree_with_scipy(simulate):
    likelihood, best, _ = optimum(simulate(observation_sd=0.15), 2)
    replicates = observation_error.replicate_indices(likelihood, best, 5)
    refits = observation_error.refit_replicates(likelihood, best, replicates)
    for ours, values in zip(refits.T, replicates[0].T, strict=True):
        theirs = scipy_least_squares(
            lambda at, seen: likelihood.residuals(at[:, None], [seen[:, None]])[:, 0],
            best[:, 0],
            args=(values,),
        )
        assert ours == pytest.approx(theirs.x, abs=2e-3)


def test_each_index_is_weighted_by_its_own_variance(simulate):
    annual = simulate(observation_sd=0.08)
    annual["index_noisy"] = annual["true_biomass"] * np.random.default_rng(1).lognormal(0, 0.6, len(annual))
    likelihood, best, _ = optimum(annual, 2)

    def deviance(at):
        log_biomass = likelihood.log_biomass(at[:, None])[:-1, 0]
        return sum(
            np.log(np.var(np.log(annual[name]) - log_biomass) + 0.05**2) for name in ("index", "index_noisy")
        )

    assert minimize(deviance, best[:, 0] + 0.02, method="Nelder-Mead").x == pytest.approx(
        best[:, 0], abs=2e-3
    )


def test_the_solver_holds_a_parameter_at_its_bound_and_frees_the_rest():
    targets = np.array([0.5, 3.0])

    def errors(at, problems):
        return np.array([at[0] - targets[problems], at[1] - at[0] ** 2, np.ones(len(problems))])

    solved = least_squares.solve(
        least_squares.by_differences(errors), np.zeros((2, 2)), np.array([-2.0, -9.0]), np.array([2.0, 9.0])
    )
    assert solved.converged.all()
    assert solved.parameters == pytest.approx(np.array([[0.5, 2], [0.25, 4]]), abs=1e-4)


def test_residuals_across_a_gap_are_not_neighbours():
    assert residuals.lag_one_correlation(np.array([1, np.nan, 1, np.nan, 1, np.nan, 1.0])) == 0


def test_resampled_residuals_keep_their_spread_and_their_runs():
    original = np.sin(np.arange(40) * np.pi / 5)
    series = residuals.resample(original, 2000, np.random.default_rng(0))
    assert series.std() == pytest.approx(original.std(), rel=0.02)
    assert np.corrcoef(series[20], series[21])[0, 1] == pytest.approx(np.cos(np.pi / 5), abs=0.03)


@pytest.mark.parametrize("shape", [0.5, 1.0, 2.0])
@pytest.mark.parametrize("heaviest", [0.02, 0.9], ids=["light catches", "catches that empty the stock"])
def test_a_whole_path_is_the_yearly_step_repeated(shape, heaviest):
    r, taken = np.array([0.2, 0.6, 1.1]), np.linspace(0, heaviest, 30)[:, None] * np.ones(3)
    expected = [np.log([0.5, 1.0, 1.2])]
    for share in taken:
        now = expected[-1]
        expected.append(advance(now, growth_rate(now, r, shape) - share / np.exp(now))[0])
    assert log_depletions(np.exp(expected[0]), r, shape, taken) == pytest.approx(np.array(expected))


def test_intervals_by_row_are_numpys_quantiles():
    draws = np.random.default_rng(0).lognormal(size=(3, 200))
    draws[1, :3], draws[2, 0] = np.inf, np.nan
    found = [(one.lower, one.value, one.upper) for one in Interval.by_row(draws)]
    assert np.array(found) == pytest.approx(np.quantile(draws, [0.025, 0.5, 0.975], axis=1).T, nan_ok=True)
