import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting import CannotFit, forecast
from forecasting.monthly.models import MODELS
from forecasting.monthly.results import LEVELS

pytestmark = pytest.mark.filterwarnings("error")


def test_the_result_has_a_row_a_month_and_a_column_a_level(anchovy):
    result = forecast(anchovy, horizon=3, quantiles=[0.9, 0.1])
    assert list(result.index.astype(str)) == ["1979-01", "1979-02", "1979-03"]
    assert list(result.columns) == [0.9, 0.1]
    assert (result[0.9] > result[0.1]).all()


def test_a_quantile_does_not_depend_on_what_else_is_asked_for(anchovy):
    alone = forecast(anchovy, horizon=1, quantiles=[0.75])
    assert alone.iloc[0, 0] == pytest.approx(forecast(anchovy, horizon=24)[0.75].iloc[0])


def test_the_callers_frame_is_left_alone(fishery):
    frame = fishery().drop(columns="cpue")
    before = frame.copy()
    forecast(frame, closed_months=[3])
    pd.testing.assert_frame_equal(frame, before)


def test_cpue_is_derived_when_none_is_supplied_and_is_undefined_at_zero_effort(fishery):
    frame = fishery()
    frame.loc["2005-03", ["effort", "cpue"]] = 0.0, np.nan
    pd.testing.assert_frame_equal(forecast(frame.drop(columns="cpue")), forecast(frame))


def test_a_gap_in_supplied_cpue_is_not_filled_from_catch_and_effort(fishery):
    frame = fishery()
    frame.loc["2009-10":, "cpue"] = np.nan
    pd.testing.assert_frame_equal(forecast(frame), forecast(frame.drop(columns="catch")))


def test_nullable_and_integer_columns_are_accepted(anchovy):
    pd.testing.assert_frame_equal(forecast(anchovy.convert_dtypes()), forecast(anchovy))


def with_cell(column, value):
    def spoil(frame):
        frame = frame.astype(object)
        frame.loc["2001-04", column] = value
        return frame

    return spoil


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: pd.concat([frame, frame.iloc[-1:]]), "more than one row for 2009-12"),
        (lambda frame: frame.to_timestamp(), "PeriodIndex"),
        (lambda frame: frame.set_axis(frame.index.asfreq("D")), "PeriodIndex of months"),
        (lambda frame: frame.iloc[:0], "no rows"),
        (lambda frame: pd.concat([frame, frame["sst"]], axis=1), "2 columns named sst"),
        (with_cell("catch", -1), "catch in 2001-04 is negative"),
        (with_cell("sst", np.inf), "sst in 2001-04 is infinite"),
        (with_cell("effort", "n/a"), "effort in 2001-04 is not a number"),
        (lambda frame: frame.assign(closed=2), "neither true nor false"),
        (lambda frame: frame[["catch"]], "No open month has a figure for CPUE"),
    ],
)
def test_a_bad_frame_is_refused_with_its_cause(fishery, spoil, message):
    with pytest.raises(ValueError, match=message):
        forecast(spoil(fishery()))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "prophet"}, "choose from ensemble"),
        ({"target": "sst"}, "choose from cpue"),
        ({"horizon": 0}, "horizon=0"),
        ({"horizon": 2.5}, "horizon=2.5"),
        ({"quantiles": [10, 90]}, "between 0 and 1"),
        ({"quantiles": [0.5, 0.5]}, "different"),
        ({"quantiles": [np.nan]}, "between 0 and 1"),
        ({"quantiles": []}, "list"),
        ({"quantiles": 0.5}, "list"),
        ({"closed_months": [13]}, "closed_months"),
        ({"closed_months": range(1, 13)}, "at least one month"),
        ({"upwelling_lag": -1}, "upwelling_lag"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cause(anchovy, arguments, message):
    with pytest.raises(ValueError, match=message):
        forecast(anchovy, **arguments)


@pytest.mark.parametrize("model", ["arima110", "regression", "seasonal-naive", "climatology", "analogue"])
@pytest.mark.parametrize("months", [2, 3, 10])
def test_a_model_short_of_data_says_so_and_gives_no_substitute(fishery, model, months):
    with pytest.raises(CannotFit, match="Add"):
        forecast(fishery(months), model=model)


@pytest.mark.parametrize("model", ["arima110", "regression", "seasonal-naive", "climatology"])
def test_a_constant_series_is_refused_rather_than_given_an_interval_of_no_width(fishery, model):
    with pytest.raises(CannotFit, match="same every year"):
        forecast(fishery().assign(cpue=0.1), model=model)


@pytest.mark.parametrize("model", ["ensemble", "arima110", "seasonal-naive", "climatology"])
def test_a_closed_month_has_zero_catch_and_no_cpue(fishery, model):
    catch, cpue = (forecast(fishery(), target, model, closed_months=[2, 3]) for target in ("catch", "cpue"))
    assert (catch.loc["2010-02":"2010-03"] == 0).all(axis=None)
    assert list(cpue.index[cpue.isna().any(axis=1)].month) == [2, 3]
    assert (catch.loc["2010-04", 0.5] > 0) and (cpue.loc["2010-04", 0.5] > 0)


def test_closed_months_do_not_drag_the_open_months_down(fishery):
    always_open = fishery()
    closing = always_open.copy()
    closing.loc[closing.index.month >= 10, "catch"] = 0.0
    declared = forecast(closing, "catch", closed_months=[10, 11, 12])
    assert declared[0.5].to_numpy() == pytest.approx(forecast(always_open, "catch")[0.5].to_numpy(), rel=0.25)
    recorded = forecast(closing.assign(closed=closing["catch"] == 0), "catch")
    pd.testing.assert_frame_equal(recorded, declared)


@pytest.mark.parametrize("model", ["ensemble", "arima110", "regression", "seasonal-naive", "climatology"])
def test_gaps_do_not_shift_the_calendar(fishery, model):
    frame = fishery()
    july = frame.index.month == 7
    frame.loc[july, ["cpue", "effort"]] *= 30
    frame.iloc[[0, 1, 17, 40, 41, 42, 43, 44, 118, 119]] = np.nan
    assert str(forecast(frame, model=model, horizon=12)[0.5].idxmax()) == "2010-07"


@st.composite
def awkward(draw):
    return {
        "months": draw(st.integers(3, 130)),
        "seed": draw(st.integers(0, 1000)),
        "zeros": draw(st.sampled_from([0, 0.3, 0.9])),
        "gaps": draw(st.sampled_from([0, 0.1, 0.6])),
        "step": draw(st.sampled_from([1, 0, 1e-3, 1e3])),
    }


@settings(max_examples=25)
@given(awkward(), st.sampled_from([1e-6, 1e4]))
def test_quantiles_are_ordered_finite_non_negative_and_scale_with_the_units(fishery, case, unit):
    frame, random = fishery(case["months"], case["seed"]), np.random.default_rng(case["seed"])
    cpue = frame["cpue"].to_numpy() * (random.random(len(frame)) >= case["zeros"])
    cpue[2 * len(frame) // 3 :] *= case["step"]
    cpue[3:][random.random(len(frame) - 3) < case["gaps"]] = np.nan
    for model in MODELS:
        try:
            result = forecast(frame.assign(cpue=cpue), model=model, horizon=14).to_numpy()
        except CannotFit:
            assert model != "ensemble"
            continue
        assert result.shape == (14, len(LEVELS))
        assert np.isfinite(result).all() and (result >= 0).all() and (np.diff(result) >= 0).all()
        if model != "regression":  # log(CPUE + 1) has a unit built in
            scaled = forecast(frame.assign(cpue=cpue * unit), model=model, horizon=14).to_numpy()
            np.testing.assert_allclose(scaled / unit, result, rtol=1e-5, atol=1e-6 * np.nanmax(cpue))


def test_rows_may_come_in_any_order_and_a_month_without_a_row_is_unreported(fishery):
    frame, gap = fishery(), pd.Period("2009-04")
    loose = frame.drop(gap).iloc[::-1]
    frame.loc[gap] = np.nan
    pd.testing.assert_frame_equal(forecast(loose), forecast(frame))
