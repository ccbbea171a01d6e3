import numpy as np
import pytest
from scipy import stats

import forecasting
from forecasting.production.settings import StockOptions
from forecasting.production.state_space import importance, kalman
from forecasting.production.state_space.model import Posterior, fit_state_space
from forecasting.production.stock_data import prepare


def fit(annual, **settings):
    options = StockOptions(**settings)
    return fit_state_space(prepare(annual, options), options)


def parameter(fitted, quantity):
    return next(one.interval for one in fitted.parameters if one.quantity == quantity)


def test_the_sampler_finds_a_bent_density_and_its_integral():
    def log_density(at):
        return (
            np.log(5) + stats.norm.logpdf(at[0], 3, 1) + stats.norm.logpdf(at[1], (at[0] - 3) ** 2 / 2, 0.3)
        )

    start = importance.Proposal.around(np.zeros(2), np.ones(2))
    drawn = importance.sample(log_density, start, 5000, np.random.default_rng(0))
    assert drawn.log_evidence == pytest.approx(np.log(5), abs=0.03)
    assert np.quantile(drawn.resample(5000)[0], [0.025, 0.5, 0.975]) == pytest.approx(
        [1.04, 3, 4.96], abs=0.1
    )


def exact_filter(annual, grid):
    """The log likelihood of the simulator's own parameters, and the last year's distribution of log(B/K)."""
    share, step = np.exp(grid), grid[1] - grid[0]
    belief, log_likelihood = stats.norm.pdf(grid, 0, 0.08) * step, 0.0
    for catch, index in zip(annual["catch"], annual["index"], strict=True):
        if not np.isnan(index):
            belief = belief * stats.norm.pdf(np.log(index / 2), grid, 0.15)
            log_likelihood, belief = log_likelihood + np.log(belief.sum()), belief / belief.sum()
        last = belief
        following = np.log(np.maximum(share + 0.4 * share * (1 - share) - catch / 1000, 1e-9))
        belief = belief @ stats.norm.pdf(grid, following[:, None], 0.08) * step
    return log_likelihood, last


def test_the_filter_agrees_with_exact_integration_on_a_grid(simulate):
    options, grid = StockOptions(unfished_start=True), np.linspace(-3, 1, 150)
    point, gaps = np.log([[1000], [0.4], [0.08], [0.15], [2.0]]), []
    for seed in range(6):
        annual = simulate(seed, process_sd=0.08, observation_sd=0.15)
        annual.loc[1990:1993, "index"] = np.nan
        posterior = Posterior(prepare(annual, options), options)
        exact, last = exact_filter(annual, grid)
        gaps.append(posterior.filter(point).log_likelihood[0] - exact)
        stocks = posterior.stocks(point.repeat(4000, axis=1), np.random.default_rng(0))
        drawn = np.log(stocks.biomass[-2] / 1000)
        assert drawn.mean() == pytest.approx(last @ grid, abs=0.02)
        assert drawn.std() == pytest.approx(np.sqrt(last @ grid**2 - (last @ grid) ** 2), rel=0.1)
    assert np.mean(np.abs(gaps)) < 0.2


def test_intervals_hold_the_truth_of_simulated_stocks(simulate):
    held, errors = [], []
    for seed in range(10):
        annual = simulate(seed, process_sd=0.07, observation_sd=0.12)
        fitted = fit(annual)
        biomass = fitted.yearly(lambda stocks: stocks.biomass)[2000]
        for interval, truth in (
            (fitted.evidence.msy, 100),
            (fitted.interval(lambda stocks: stocks.r), 0.4),
            (parameter(fitted, "process_sd"), 0.07),
            (parameter(fitted, "observation_sd"), 0.12),
            (biomass, annual.loc[2000, "true_biomass"]),
        ):
            held.append(interval.lower < truth < interval.upper)
        errors.append(np.log(fitted.evidence.msy.value / 100))
    assert np.mean(held) >= 0.88
    assert np.median(np.abs(errors)) < 0.1


def test_a_few_absolute_surveys_fix_the_scale(simulate):
    estimates = []
    for seed in range(3):
        annual = simulate(seed, process_sd=0.07, observation_sd=0.15)
        surveyed = annual.assign(biomass_acoustic=annual["true_biomass"][::5])
        before, after = (fit(each).interval(lambda stocks: stocks.K) for each in (annual, surveyed))
        assert after.span < before.span**0.7
        estimates.append(after.value)
    assert np.median(estimates) == pytest.approx(1000, rel=0.1)


def test_drift_in_catchability_is_recovered(simulate):
    annual = simulate(process_sd=0.03, observation_sd=0.08)
    annual["index"] *= np.exp(0.03 * np.arange(len(annual)))
    annual["index_survey"] = annual["true_biomass"][::2]
    drift = parameter(fit(annual, catchability_drift=True), "catchability_drift")
    assert 0.02 < drift.lower < 0.03 < drift.upper < 0.04


def test_an_effect_of_sst_is_recovered(simulate):
    anomaly = stats.zscore(np.random.default_rng(5).normal(size=35))
    annual = simulate(process_sd=0.03, push=-0.12 * anomaly).assign(sst=18 + 2 * anomaly)
    effect = parameter(fit(annual, sst_effect=True), "sst_effect")
    assert -0.16 < effect.lower < -0.12 < effect.upper < -0.08


def test_an_effect_of_sst_without_sst_names_the_setting(simulate):
    with pytest.raises(forecasting.CannotFit, match="sst_effect"):
        forecasting.assess(simulate(), sst_effect=True)


def test_the_fox_shape_recovers_a_fox_stock(simulate):
    msy = fit(simulate(shape=1, process_sd=0.03), production_shape=1).evidence.msy
    assert msy.value == pytest.approx(400 / np.e, rel=0.1)


def test_the_priors_are_shown_as_they_were_set(simulate):
    estimates = forecasting.assess(simulate(), prior_r="0.2,0.8").estimates
    assert estimates.loc["prior_r"].tolist() == pytest.approx([0.4, 0.2, 0.8])


def test_albacore_is_accepted_with_other_packages_msy_inside_its_interval(classic):
    result = forecasting.assess(classic("albacore"))
    value, lower, upper = result.estimates.loc["msy"]
    assert result.status == "accepted"
    assert lower < 19 < 23 < upper
    # SPiCT with Schaefer's shape.
    assert value == pytest.approx(20.06, rel=0.15)


def test_a_path_that_strays_over_years_with_no_index_stays_a_number():
    lost = (np.zeros(50), np.full(50, 1e8))
    filtered = kalman.FilteredBiomass(np.zeros(50), [lost, lost], [lost, lost], [np.ones(50)], [])
    with np.errstate(all="raise"):
        assert np.isfinite(np.log(np.exp(kalman.draw_paths(filtered, np.random.default_rng(0))))).all()
