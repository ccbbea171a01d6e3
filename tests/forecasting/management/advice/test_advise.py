import math

import numpy as np
import pandas as pd
import pytest

import forecasting
from forecasting.biology.analyses import assess_biology
from forecasting.management.advice.report import LimitReport
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.advice.track_record import track_record
from forecasting.production.inputs.records import Records

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def short(schaefer):
    """Too few index values for a model, so it costs no fit."""
    annual = schaefer(0.1, 0.25)
    return annual.assign(index=annual["index"].iloc[-7:])


def report(annual, tables, **settings):
    options = LimitOptions(**settings)
    return LimitReport(Records(annual, options), options, tables, assess_biology(tables, options))


def test_catches_alone_are_cut_by_a_fifth_and_give_no_status():
    advice = forecasting.advise(pd.DataFrame({"catch": [50, 100, 100, 100, 400]}, range(2010, 2015)))
    assert (advice.year, advice.basis, advice.catch_limit, advice.effort_limit) == (2015, "catch", 120, None)
    assert math.isnan(advice.p_depleted)
    assert advice.estimates.isna().all(axis=None)
    with pytest.raises(forecasting.CannotFit, match="2010-2011"):
        forecasting.advise(pd.DataFrame({"catch": [50, 100]}, [2010, 2011]))


def test_catches_alone_do_not_reopen_a_fishery_that_has_collapsed():
    annual = pd.DataFrame({"catch": [900, 1000, 800, 700, 100]}, range(2010, 2015))
    assert forecasting.advise(annual).catch_limit == pytest.approx(130)
    assert forecasting.advise(annual, last_limit=0).catch_limit == pytest.approx(100)


def test_a_sound_model_advises_with_intervals_wider_than_its_own_that_hold_the_truth(schaefer):
    annual = schaefer(0.03, 0.45, 0.15)
    advice, own = forecasting.advise(annual), forecasting.assess(annual).estimates.loc["msy"]
    msy = advice.estimates.loc["msy"]
    assert advice.basis == "model"
    assert msy["lower"] < own["lower"] < 1250 < own["upper"] < msy["upper"]
    assert 0 < advice.catch_limit < 1250


def test_a_fit_that_is_not_identifiable_sets_nothing_and_the_status_is_borrowed(schaefer):
    annual = schaefer(0.02, 0.02, noise=0.25)
    advice = forecasting.advise(annual)
    assert forecasting.assess(annual).status == "not identifiable"
    assert advice.basis == "index"
    assert any("borrowed" in reason for reason in advice.reasons)
    assert "hockey-stick" not in advice.options.index


def test_a_collapsed_stock_is_called_depleted_and_its_cap_lifts(schaefer):
    annual = schaefer(0.1, 0.4, 0.6)
    advice = forecasting.advise(annual, resilience="medium", max_change=0.1)
    assert advice.p_depleted > 0.5
    assert advice.catch_limit < 0.5 * annual["catch"].iloc[-1]


def test_one_more_year_of_index_never_makes_the_limit_leap(schaefer):
    annual = schaefer(0.03, 0.45, 0.15)
    advices = [
        forecasting.advise(annual.assign(index=annual["index"].iloc[-n:])) for n in (3, 4, 5, 6, 7, 8, 9)
    ]
    assert [advice.basis for advice in advices[:3]] == ["catch", "catch", "index"]
    assert np.abs(np.diff(np.log([advice.catch_limit for advice in advices]))).max() < 0.2


@pytest.mark.parametrize("values", [7, 30])
def test_units_change_nothing(schaefer, values):
    annual = schaefer(0.03, 0.45, 0.15)
    annual["index"] = annual["index"].iloc[-values:]
    tonnes, grams = forecasting.advise(annual), forecasting.advise(annual * [1e6, 1e-7])
    assert grams.catch_limit == pytest.approx(1e6 * tonnes.catch_limit, rel=1e-3)
    assert (grams.basis, grams.p_depleted) == (tonnes.basis, pytest.approx(tonnes.p_depleted, abs=1e-3))


def test_options_by_catch_rise_in_risk(short):
    options = forecasting.advise(short, last_limit=1000, quota={2020: 3000}, catch_options=[2000]).options
    usual = options.loc[["zero", "minus-20", "last-limit", "plus-20", "2000 t", "quota"]]
    assert usual["catch"].tolist() == [0, 800, 1000, 1200, 2000, 3000]
    assert (usual.filter(like="p_").diff().iloc[1:] > 0).all(axis=None)


def test_the_cap_holds_a_rise_but_props_up_no_limit_that_went_uncaught(short):
    free = forecasting.advise(short, max_change=9).catch_limit
    assert forecasting.advise(short, last_limit=0.8 * free, max_change=0.1).catch_limit == pytest.approx(
        0.88 * free
    )
    assert forecasting.advise(short, last_limit=50 * free).catch_limit <= max(free, short["catch"].max())


def test_a_heavier_catch_between_data_and_advice_leaves_less(short):
    light, heavy = (forecasting.advise(short, interim_catch=each, last_limit=1000) for each in (500, 4000))
    assert light.year == heavy.year == 2021
    assert heavy.catch_limit < light.catch_limit
    assert heavy.p_depleted > light.p_depleted


def test_effort_and_other_fleets_keep_their_proportions(short):
    alone = forecasting.advise(short.assign(effort=short["catch"] / 4))
    shared = forecasting.advise(short.assign(catch=short["catch"] / 4, other_catch=short["catch"] * 0.75))
    assert alone.effort_limit == pytest.approx(alone.catch_limit / 4)
    assert shared.catch_limit == pytest.approx(alone.catch_limit / 4)


def test_a_closure_in_force_reopens_only_as_the_survey_recovers(schaefer):
    def after_closure(*survey):
        annual = schaefer(0.1, 0.4, 0.55)
        closed = pd.DataFrame({"catch": 0.0, "index": survey}, range(2020, 2020 + len(survey)))
        return forecasting.advise(pd.concat([annual, closed]), resilience="medium")

    low, recovered = after_closure(500, 450, 550, 500), after_closure(900, 2000, 4000, 6500)
    assert low.year == 2024
    assert low.estimates.loc["f_fmsy", "value"] == 0
    assert low.catch_limit < 0.1 * recovered.catch_limit
    assert 0 < recovered.catch_limit < 1250 * 1.3


@pytest.mark.parametrize(
    ("kind", "columns", "words"),
    [
        ("lengths", {"mean_length": [130, 127, 121, 118, 112, 110]}, "mean length of the catch fell"),
        (
            "recruitment",
            {"recruits": [9, 11, 10, 12, 9, 2], "spawner_biomass": 5.0, "spawner_density": np.nan},
            "Recruitment in 2019",
        ),
    ],
)
def test_a_recent_warning_from_the_biology_holds_the_limit(short, kind, columns, words):
    table = pd.DataFrame({"year": range(2014, 2020), **columns})
    warned = report(short, {kind: table}, last_limit=500)
    assert (warned.limit.catch, warned.limit.held_by) == (500, "warning")
    assert words in next(note for note in warned.findings().notes if note.code == "held").text.en
    assert report(short, {kind: table.assign(year=table["year"] - 10)}, last_limit=500).limit.catch > 500


def test_an_index_that_ends_in_zero_cuts_the_limit_and_says_so(short):
    usual = forecasting.advise(short).catch_limit
    short.loc[2019, "index"] = 0
    advice = forecasting.advise(short)
    assert advice.catch_limit < 0.5 * usual
    assert any("fell to zero in 2019" in reason for reason in advice.reasons)


@pytest.mark.parametrize("years", [1, 3])
@pytest.mark.parametrize("column", ["index", "biomass_trawl"])
def test_a_survey_that_finds_nothing_allows_no_more_than_one_that_finds_a_twentieth(schaefer, column, years):
    def ending_at(share):
        annual = schaefer(0.1, 0.2).rename(columns={"index": column})
        annual.iloc[-years:, 1] *= share
        return forecasting.advise(annual, resilience="medium")

    nothing = ending_at(0)
    assert nothing.catch_limit <= ending_at(0.05).catch_limit
    assert nothing.p_depleted > 0.5


@pytest.mark.parametrize("year", [2013, 2016])
def test_a_zero_before_the_first_survey_or_between_two_ordinary_ones_is_a_blank(short, year):
    zero, blank = (short.assign(index=short["index"].mask(short.index == year, each)) for each in (0, np.nan))
    assert forecasting.advise(zero).catch_limit == forecasting.advise(blank).catch_limit


@pytest.mark.parametrize(("k", "has_rfb"), [(None, True), (0.31, True), (0.32, False)])
def test_lengths_bring_in_chr_and_for_slow_growers_rfb(short, k, has_rfb):
    lengths = pd.DataFrame({"year": range(2013, 2020), "mean_length": [250, 250, 230, 230, 250, 230, 230]})
    found = report(short, {"lengths": lengths}, first_capture_length=200, asymptotic_length=360, growth_k=k)
    options = {one.series for one in found.findings().estimates}
    assert {"rb", "chr", "one-over-two"} <= options
    assert ("rfb" in options) == has_rfb


@pytest.mark.parametrize(("setting", "held_by"), [("last_limit", "cap"), ("quota", "quota")])
def test_a_limit_names_what_held_it_and_the_figure_before_that(short, setting, held_by):
    free = forecasting.advise(short, max_change=9)
    held = forecasting.advise(short, max_change=0.1, **{setting: 0.8 * free.catch_limit})
    assert (free.held_by, held.held_by) == (None, held_by)
    assert f"gives {float(f'{free.catch_limit:.3g}'):,.0f} t" in held.reasons[0]
    assert ("the quota" in held.reasons[0]) == (setting == "quota")


def test_a_limit_that_is_as_good_as_nothing_is_called_no_directed_fishing(schaefer):
    closed = pd.DataFrame({"catch": 3.0, "index": [60, 40, 30, 20]}, range(2020, 2024))
    annual = pd.concat([schaefer(0.1, 0.4, 0.55), closed])
    found = report(annual, {}, resilience="medium").findings()
    assert found.notes[0].text.en == "The advice for 2024 is no directed fishing."


@pytest.mark.parametrize("factor", [0.25, 4])
def test_one_unsure_year_of_index_does_not_make_the_limit_leap(schaefer, factor):
    annual = schaefer(0.2, 0.3, 0.1, 0.1).assign(index_cv=0.2).iloc[-12:]
    annual["index"] = annual["index"].iloc[-8:]
    before = forecasting.advise(annual.iloc[:-1], resilience="high").catch_limit
    annual.loc[2019, ["index", "index_cv"]] = annual.loc[2019, "index"] * factor, 0.6
    assert 0.5 < forecasting.advise(annual, resilience="high").catch_limit / before < 2


def test_the_track_record_is_what_each_earlier_record_is_advised(schaefer):
    annual = schaefer(0.02, 0.02, noise=0.25)
    past = track_record(report(annual, {}, last_limit=5)).estimates
    limits = {one.year: one.value for one in past if one.quantity == "catch_limit"}
    assert list(limits) == list(range(2014, 2020))
    assert limits[2018] == pytest.approx(forecasting.advise(annual.loc[:2017]).catch_limit)


def test_a_mistyped_setting_is_named(short):
    with pytest.raises(TypeError, match="did you mean 'resilience'"):
        forecasting.advise(short, resilence="low")
    with pytest.raises(ValueError, match="last_limit"):
        forecasting.advise(short, last_limit=-1)


def test_a_deep_cut_beside_a_hopeful_status_says_which_the_limit_follows():
    annual = pd.DataFrame({"catch": np.linspace(100, 700, 20), "index": np.linspace(2.4, 1, 20)})
    annual = annual.assign(index=annual["index"].iloc[-7:] ** 2).set_axis(range(2000, 2020))
    advice = forecasting.advise(annual, max_change=0.1)
    assert advice.estimates.loc["b_bmsy", "value"] > 1
    assert advice.catch_limit < 0.9 * 700
    assert "The limit follows the index, which is measured." in " ".join(advice.reasons)
