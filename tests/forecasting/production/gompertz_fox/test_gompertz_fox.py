from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from forecasting.production.gompertz_fox import jackknife
from forecasting.production.gompertz_fox.checks import verdict_of
from forecasting.production.gompertz_fox.dynamics import Cycle, GompertzStock
from forecasting.production.gompertz_fox.findings import describe
from forecasting.production.gompertz_fox.likelihood import GompertzLikelihood
from forecasting.production.gompertz_fox.model import FORMS
from forecasting.production.inputs.indices import Index
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare
from forecasting.results import CannotFit

STEADY, PERIODIC_R, PERIODIC_K, PERIODIC_RK = FORMS
EFFORT = 1000.0 * np.array(
    [2, 4, 6, 9, 12, 15, 18, 20, 21, 20, 16, 10, 5, 3, 2, 2, 3, 5, 8, 12, 16, 19, 20, 16]
)
TRUTH = GompertzStock(0.4, 4e6, 2.7e-5)
CYCLES = [
    Cycle(),
    Cycle(0.7, 1980, r_sin=0.2, r_cos=0.1),
    Cycle(0.645, 1972, k_cos=-0.45),
    Cycle(0.9, 1980, 0.2, 0.1, -0.2, 0.3),
]


def simulate(stock=TRUTH, noise=0.0, seed=1):
    """By numerical integration, so as not to test the exact solution against itself."""

    def slope(time, state, effort):
        x, catch_rate = state[0], stock.q * effort * state[0]
        return [stock.growth_rate(time) * x * np.log(stock.capacity(time) / x) - catch_rate, catch_rate]

    biomass, catches = 3e6, []
    for year, effort in enumerate(EFFORT, 1970):
        biomass, catch = solve_ivp(slope, (year, year + 1), [biomass, 0], args=(effort,), rtol=1e-8).y[:, -1]
        catches.append(catch)
    errors = np.exp(np.random.default_rng(seed).normal(0, noise, len(EFFORT)))
    return pd.DataFrame({"catch": catches * errors, "effort": EFFORT}, index=range(1970, 1970 + len(EFFORT)))


def fit(annual, form=STEADY, **settings):
    options = StockOptions(**settings)
    return form(prepare(annual, options), options)


def values(found):
    findings = describe(found, verdict_of(found, with_refits=False))
    return {(each.quantity, each.year): each for each in findings.estimates}


@pytest.mark.parametrize(
    ("form", "cycle"), list(zip(FORMS, CYCLES, strict=True)), ids=[f.name for f in FORMS]
)
def test_each_form_recovers_a_simulated_stock(form, cycle):
    truth, years = replace(TRUTH, cycle=cycle), np.arange(1970, 1994)
    found = fit(simulate(truth, noise=0.002), form)
    stock = found.best.stock
    assert (stock.r, stock.K, stock.q, found.best.first_biomass) == pytest.approx(
        (0.4, 4e6, 2.7e-5, 3e6), rel=0.03
    )
    assert stock.cycle.frequency == pytest.approx(cycle.frequency, rel=0.01)
    assert stock.growth_rate(years) == pytest.approx(truth.growth_rate(years), abs=0.02)
    assert stock.capacity(years) == pytest.approx(truth.capacity(years), rel=0.04)
    assert found.variance_explained > 0.999


def test_zero_mean_growth_is_recovered_and_gives_no_yield():
    truth = GompertzStock(0, 4e6, 2e-6, Cycle(0.625, 1971, r_sin=0.324, r_cos=-0.206))
    found = fit(simulate(truth, noise=0.002), PERIODIC_R, zero_mean_growth=True)
    rows = values(found)
    assert rows["frequency", None].value == pytest.approx(0.625, rel=0.01)
    assert rows["r_amplitude", None].value == pytest.approx(np.hypot(0.324, 0.206), rel=0.03)
    assert ("msy", None) not in rows
    assert {row.status for row in rows.values()} == {"not identifiable"}


def test_jackknife_intervals_mostly_cover_the_truth():
    exact, rng = simulate(), np.random.default_rng(5)
    covered = []
    for _ in range(30):
        found = fit(exact.assign(catch=exact["catch"] * rng.lognormal(0, 0.1, len(exact))))
        msy = found.interval(lambda each: each.stock.msy)
        covered.append(msy.lower < TRUTH.msy < msy.upper)
        assert msy.span < 2
    assert sum(covered) >= 25


def test_the_jackknife_error_of_a_mean_is_its_standard_error():
    sample = np.random.default_rng(1).normal(size=12)
    means = (sample.sum() - sample) / 11
    assert jackknife.standard_error(means) == pytest.approx(sample.std(ddof=1) / np.sqrt(12))


def test_a_jackknife_refit_is_the_fit_without_that_catch_rate():
    annual = simulate(noise=0.1)
    refit = fit(annual).replicates[5].stock
    annual.loc[1975, "catch"] = np.nan
    without = fit(annual).best.stock
    assert (refit.r, refit.K) == pytest.approx((without.r, without.K), rel=1e-3)


def test_an_informative_record_is_accepted_with_biomass_with_and_without_fishing():
    found = fit(simulate(noise=0.05))
    rows = values(found)
    assert verdict_of(found).status == "accepted"
    assert rows["unfished_biomass", 1994].value == pytest.approx(rows["K", None].value, rel=1e-3)
    assert rows["biomass", 1994].value < 0.4 * rows["K", None].value
    assert rows["r_standard_error", None].value < 0.05


@pytest.mark.parametrize(("cycle", "outcome"), [(CYCLES[2], "passed"), (CYCLES[0], "doubtful")])
def test_a_cycle_counts_only_where_there_is_one(cycle, outcome):
    annual = simulate(replace(TRUTH, cycle=cycle), noise=0.05)
    periodic = fit(annual, PERIODIC_K)
    checks = {check.name: check.outcome for check in verdict_of(periodic, with_refits=False).checks}
    assert checks["cycle"] == outcome
    assert (periodic.aicc < fit(annual).aicc) == (outcome == "passed")


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.name)
def test_the_anchovys_rising_catch_per_trip_determines_no_stock(bundled, form):
    found = fit(bundled("annual").set_index("year")[["catch", "effort"]], form)
    rows = values(found)
    assert {row.status for row in rows.values()} == {"not identifiable"}
    assert ("effort_msy", None) not in rows
    assert rows["msy", None].upper is None
    if form is not STEADY:
        # The thesis, with eleven more years of data, found 0.62 to 0.645.
        assert rows["frequency", None].value == pytest.approx(0.645, abs=0.03)


def test_results_do_not_depend_on_units():
    annual = simulate(noise=0.1)
    plain, scaled = fit(annual).best.stock, fit(annual * [1000, 0.01]).best.stock
    assert (scaled.r, scaled.K / 1000, scaled.q / 100) == pytest.approx((plain.r, plain.K, plain.q), rel=1e-4)


def test_an_unfished_start_begins_at_capacity():
    best = fit(simulate(noise=0.05), unfished_start=True).best
    assert best.first_biomass == pytest.approx(best.stock.K)


def test_gaps_keep_their_place_and_are_named():
    annual = simulate().drop(1974)
    annual.loc[1985, "catch"] = 0
    found = fit(annual)
    assert found.observations == len(EFFORT) - 2
    assert found.best.stock.r == pytest.approx(0.4, rel=0.01)
    assert ["1974" in found.data.repairs[0].en, "1985" in found.data.repairs[1].en] == [True, True]


def test_a_closed_year_is_a_rest_and_not_a_gap():
    annual = simulate(noise=0.05)
    annual.loc[1984] = 0
    found = fit(annual)
    assert (found.data.effort[14], found.data.repairs) == (0, ())


@pytest.mark.parametrize(
    ("spoil", "form", "reason"),
    [
        (lambda annual: annual.rename(columns={"effort": "index"}), STEADY, "Import yearly effort"),
        (lambda annual: annual.iloc[:7], STEADY, "needs 8 .* 1970-1976 has 7"),
        (lambda annual: annual.iloc[:14], PERIODIC_RK, "needs 15"),
        (lambda annual: annual.assign(catch=annual["effort"] * 3), STEADY, "same in every year"),
    ],
)
def test_an_unusable_record_gets_a_reason(spoil, form, reason):
    with pytest.raises(CannotFit, match=reason):
        fit(spoil(simulate()), form)


def outcomes(found, forms=()):
    return {check.name: check.outcome for check in verdict_of(found, forms, with_refits=False).checks}


def test_only_the_form_that_aicc_singles_out_is_supported():
    annual = simulate(replace(TRUTH, cycle=CYCLES[2]), noise=0.05)
    fits = [fit(annual, form) for form in (STEADY, PERIODIC_R, PERIODIC_K)]
    # The cycle in r imitates the true one in K well enough to beat constant conditions.
    assert outcomes(fits[1], fits[:1])["form"] == "passed"
    assert [outcomes(each, fits)["form"] for each in fits] == ["doubtful", "doubtful", "passed"]


def test_a_cycle_that_has_not_come_round_twice_is_doubtful():
    found = fit(simulate(replace(TRUTH, cycle=Cycle(0.4, 1972, k_cos=-0.45)), noise=0.02), PERIODIC_K)
    (check,) = [check for check in verdict_of(found, with_refits=False).checks if check.name == "cycle"]
    assert (check.outcome, check.value) == ("doubtful", pytest.approx(24 * 0.4 / (2 * np.pi), rel=0.1))


def test_a_larger_fleet_beside_this_one_is_counted_and_its_gaps_are_not_this_ones():
    annual = simulate(noise=0.05).assign(other_catch=1e6)
    annual.loc[1975, "catch"] = annual.loc[1980, "other_catch"] = np.nan
    found = fit(annual)
    assert (1970 + np.flatnonzero(~found.likelihood.seen)).tolist() == [1975]
    assert found.basis.startswith("all fleets")


def test_catches_after_the_last_effort_are_named_as_unseen():
    annual = simulate(noise=0.05)
    annual.loc[1991:, "effort"] = np.nan
    assert "catch of 1991-1993" in fit(annual).data.repairs[0].en


@pytest.mark.parametrize("absolute", [True, False])
def test_the_derivatives_of_the_residuals_are_their_slopes(absolute):
    rng = np.random.default_rng(3)
    years = 120
    survey = Index("biomass_a", np.where(rng.random(years + 1) < 0.5, 900.0, np.nan), absolute, timing=0.4)
    names = ("r", "top_f", "initial_depletion", "frequency", "r_sin", "r_cos", "k_sin", "k_cos")
    likelihood = GompertzLikelihood(1900, *rng.uniform(1, 3, (2, years)), names, surveys=(survey,))
    at, left_out = np.array([[-0.5, -1, -0.2, 0.8, 0.2, -0.1, 0.3, 0.2]]).T, np.array([7])

    def terms(parameters):
        return likelihood.misfits(parameters, left_out)[1][:, :, 0]

    for term, nudge in enumerate(1e-6 * np.eye(len(names))[:, :, None], 1):
        slopes = (terms(at + nudge) - terms(at - nudge))[:, 0] / 2e-6
        assert terms(at)[:, term] == pytest.approx(slopes, abs=1e-5)
