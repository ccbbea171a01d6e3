import numpy as np
import pandas as pd
import pytest

from forecasting import forecast

pytestmark = pytest.mark.filterwarnings("error")


def test_a_half_reported_month_is_warned_of_and_once_marked_is_no_collapse(case, notes):
    frame = case("partial_month")
    assert "provisional=2026-10" in notes(forecast(frame, "catch"))["looks-unfinished"]
    assert "looks-unfinished" not in notes(forecast(frame.iloc[:-1], "catch"))
    marked = forecast(frame, "catch", provisional="2026-10")
    assert str(marked.index[0]) == "2026-11"
    assert marked.loc["2026-11", 0.5] > 900
    assert notes(marked).keys() == {"provisional"}
    by_column = forecast(frame.assign(provisional=frame.index == "2026-10"), "catch")
    np.testing.assert_array_equal(by_column, marked)


def test_a_low_figure_is_no_news_and_a_high_one_is_a_floor_that_lifts_the_next_month(fishery):
    frame = fishery()[["catch"]]
    without = forecast(frame.iloc[:-1], "catch", horizon=2)

    def reporting(catch):
        known = frame.copy()
        known.iloc[-1] = catch
        result = forecast(known, "catch", provisional="2009-12")
        return result.attrs["provisional"][0].quantiles, result.iloc[0]

    final, following = reporting(1.0)
    np.testing.assert_allclose([final, following], without, rtol=0.03)
    high = without.iloc[0][0.9]
    final, following = reporting(high)
    assert min(final) >= high
    # Half of what lay above the 90% quantile lies above the 95%.
    assert final[4] == pytest.approx(without.iloc[0][0.95], rel=0.02)
    assert following[0.5] > 1.1 * without.iloc[1][0.5]


def test_past_revisions_say_how_much_is_to_come(case):
    result = forecast(case("partial_month"), "catch", provisional="2026-10", revisions=[1.9, 2, 2.1] * 4)
    (month,) = result.attrs["provisional"]
    assert (month.basis, month.reported) == ("revisions", 512)
    assert 1.8 * 512 < month.quantiles[2] < 2 * 512 < month.quantiles[6] < 2.2 * 512


@pytest.mark.parametrize("model", ["ensemble", "arima110", "climatology"])
def test_the_cpue_of_a_provisional_month_is_not_used(fishery, model):
    # That month's sea is known, and may widen the ranges.
    frame = fishery().drop(columns="sst")
    ahead = forecast(frame.iloc[:-1], model=model, horizon=7).iloc[1:]
    pd.testing.assert_frame_equal(forecast(frame, model=model, provisional="2009-12"), ahead)


def test_backtests_do_not_score_a_provisional_month(case, outlook_of):
    frame = case("partial_month")
    assert outlook_of(frame, provisional="2026-10").skill == outlook_of(frame.iloc[:-1]).skill != ()
