import math
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest

from forecasting import forecast
from forecasting.monthly.models import MODELS
from forecasting.monthly.settings import MonthlyOptions
from phrasing.text import Enumeration, Message, Term

pytestmark = pytest.mark.filterwarnings("error")


def models(outlook, target):
    return {row.model for row in outlook.forecasts if row.target == target}


def codes(outlook):
    return {(note.model, note.series, note.code) for note in outlook.findings.notes}


def leaves(value):
    if isinstance(value, tuple):
        for item in value:
            yield from leaves(item)
    else:
        yield value


def assert_storable(outlook):
    for value in leaves(astuple(outlook)):
        assert type(value) in (str, int, bool, type(None), Message, Enumeration, Term) or (
            type(value) is float and math.isfinite(value)
        )
    keys = [(row.model, row.series, row.quantity) for row in outlook.findings.estimates]
    assert len(keys) == len(set(keys))
    assert [note.text.en for note in outlook.findings.notes if note.code == "error"] == []


def test_the_outlook_stores_what_the_public_function_returns(anchovy, anchovy_outlook):
    assert anchovy_outlook.origin == "1978-12"
    for model in models(anchovy_outlook, "cpue"):
        rows = [row for row in anchovy_outlook.forecasts if (row.target, row.model) == ("cpue", model)]
        expected = forecast(anchovy, model=model)
        assert [(row.month, row.horizon) for row in rows] == [(f"1979-0{h}", h) for h in range(1, 7)]
        np.testing.assert_allclose([row.quantiles for row in rows], expected)
    assert_storable(anchovy_outlook)


def test_each_target_has_its_own_models(anchovy_outlook):
    cpue, catch, effort = (models(anchovy_outlook, target) for target in ("cpue", "catch", "effort"))
    assert (cpue - catch, catch - effort) == ({"regression"}, {"arima110"})
    assert effort >= {"ensemble", "structural", "seasonal-naive", "climatology"}


def test_the_same_data_give_the_same_outlook(anchovy, anchovy_outlook, outlook_of):
    assert outlook_of(anchovy) == anchovy_outlook


def test_one_models_failure_is_noted_and_stops_no_other(fishery, outlook_of, monkeypatch):
    def broken(*_):
        raise ZeroDivisionError("oops")

    monkeypatch.setitem(MODELS, "arima110", broken)
    outlook = outlook_of(fishery()[["catch"]])
    assert codes(outlook) == {("arima110", "catch", "error")}
    assert "ensemble" in models(outlook, "catch") and "arima110" not in models(outlook, "catch")
    assert outlook.skill and outlook.season


def test_a_short_series_says_which_model_it_got_and_is_all_indicative(fishery, outlook_of):
    outlook = outlook_of(fishery(15)[["catch"]])
    (note,) = (note for note in outlook.findings.notes if note.code == "short-series")
    assert "structural" in note.text.en
    assert ("arima110", "catch", "cannot-fit") in codes(outlook)
    assert all(month.indicative and month.p_below is None for month in outlook.months)


def test_a_target_that_ends_early_is_forecast_from_the_origin_unless_it_is_long_dead(fishery, outlook_of):
    frame = fishery()
    frame.loc["2009-10":, "cpue"] = np.nan
    frame.loc["2006-01":, "effort"] = np.nan
    outlook = outlook_of(frame)
    assert min(month.month for month in outlook.months if month.target == "cpue") == "2010-01"
    assert {("ensemble", "cpue", "latest-month-missing"), ("ensemble", "effort", "cannot-fit")} <= codes(
        outlook
    )
    assert models(outlook, "effort") == set()


def test_months_past_the_skilful_horizon_are_indicative(anchovy, outlook_of):
    outlook = outlook_of(anchovy[["catch"]], horizon=24)
    (skilful,) = (row.value for row in outlook.findings.estimates if row.quantity == "skilful_months")
    ratios = [row.relative_wis for row in outlook.skill if row.model == "ensemble"]
    assert 0 < skilful < 24 and max(ratios[: int(skilful)]) < 1 <= ratios[int(skilful)]
    assert [month.indicative for month in outlook.months] == [h > skilful for h in range(1, 25)]


def test_a_month_is_set_against_its_normal_and_last_year(anchovy, anchovy_outlook):
    (may,) = (month for month in anchovy_outlook.months if (month.target, month.month) == ("cpue", "1979-05"))
    assert (may.normal, may.last_year) == (239, 753)
    assert may.p_below + may.p_near + may.p_above == pytest.approx(1)
    levels = [may.p_below, 0.5, 1 - may.p_above]
    low, median, high = forecast(anchovy, quantiles=levels).loc["1979-05"]
    assert (low, high) == pytest.approx((may.normal_low, may.normal_high), rel=0.05)
    assert may.change == pytest.approx(median / 753 - 1)


def test_there_is_no_change_from_a_last_year_of_zero(anchovy_outlook):
    februaries = [month for month in anchovy_outlook.months if month.month == "1979-02"]
    assert [(month.last_year, month.change) for month in februaries] == [(0, None)] * 3


def test_a_closed_month_has_no_cpue_forecast_and_no_chances(fishery, outlook_of):
    outlook = outlook_of(fishery(60), closed_months="2")
    february = [row for row in outlook.forecasts if row.month == "2005-02"]
    assert {row.target for row in february} == {"catch", "effort"}
    assert {row.quantiles for row in february} == {(0.0,) * 9}
    assert [(month.closed, month.p_near) for month in outlook.months if month.month == "2005-02"] == [
        (True, None)
    ] * 3


@pytest.mark.parametrize(
    "spoil",
    [
        lambda frame: frame.iloc[:1],
        lambda frame: frame.iloc[:3],
        lambda frame: frame.iloc[:25],
        lambda frame: frame * 0,
        lambda frame: frame * 0 + 7,
        lambda frame: frame.mul(frame.index.month == 6, axis=0),
        lambda frame: frame.where(pd.Series(frame.index.month == 12, frame.index), axis=0),
        lambda frame: frame.where(pd.Series(frame.index.month % 2 == 0, frame.index), axis=0),
        lambda frame: frame.mul(frame.index.year < 2002, axis=0),
        lambda frame: frame.mul(frame.index == frame.index[-1], axis=0),
        lambda frame: frame.assign(closed=True),
    ],
    ids=["1", "3", "25", "zero", "constant", "june", "yearly", "bimonthly", "stopped", "starting", "closed"],
)
def test_an_awkward_record_gives_plain_finite_results_or_reasons(fishery, outlook_of, spoil):
    outlook = outlook_of(spoil(fishery(72)))
    assert_storable(outlook)
    assert "ensemble" in models(outlook, "catch") or ("ensemble", "catch", "cannot-fit") in codes(outlook)


def test_every_real_series_gets_an_outlook_with_no_failure(shared, outlook_of):
    for path in sorted((shared / "bench" / "series").glob("*.csv")):
        frame = pd.read_csv(path).iloc[-120:]
        frame.index = pd.PeriodIndex(frame.pop("month"), freq="M")
        outlook = outlook_of(frame.drop(columns=["catch", "effort"]) if "cpue" in frame else frame)
        assert_storable(outlook)
        assert len(outlook.months) == 6, path.stem


def test_closed_months_are_typed_as_a_list_and_must_leave_a_season():
    assert MonthlyOptions(closed_months="9, 8,8").closed_months == (8, 9)
    with pytest.raises(ValueError, match="at least one month"):
        MonthlyOptions(closed_months=tuple(range(1, 13)))


@pytest.mark.parametrize("slip", [1000, 0.001])
def test_a_mistyped_last_month_is_named_and_does_not_carry_the_forecast(fishery, outlook_of, slip):
    frame = fishery()[["cpue"]]
    assert ("ensemble", "cpue", "freak-month") not in codes(outlook_of(frame))
    likely = forecast(frame, quantiles=[0.5])[0.5]
    frame.iloc[-1] *= slip
    assert ("ensemble", "cpue", "freak-month") in codes(outlook_of(frame))
    after = forecast(frame, quantiles=[0.025, 0.975])
    assert likely.between(after[0.025], after[0.975]).all()
