import numpy as np
import pytest

from forecasting import forecast

pytestmark = pytest.mark.filterwarnings("error")


def test_months_that_are_never_fished_get_no_catch(case, notes):
    result = forecast(case("offseason_no_rows"), "catch", horizon=12, season_start=1)
    assert list(result.index[result[0.975] > 0].month) == [5, 6, 7]
    assert result.attrs["season"].quantiles == pytest.approx([2106 + 2570 + 1848] * 9)
    assert "closed_months=1,2,3,4,8,9,10,11,12" in notes(result)["never-fished"]


def test_seasons_that_move_add_up_to_a_possible_year(case, notes):
    frame = case("two_seasons_veda")
    years = frame["catch"].groupby(frame.index.year).sum()
    result = forecast(frame, "catch", horizon=12, season_start=1)
    total = result.attrs["season"].quantiles
    assert total[4] == pytest.approx(4.4e6, rel=0.15)
    assert total[2] < years.min() < total[6] < 1.05 * years.max()
    assert (result.loc[["2026-03", "2026-09"]] == 0).all(axis=None)
    assert "2026-04" in notes(result)["expected-closure"]


def test_an_announced_opening_settles_a_season_that_moves(case):
    frame = case("two_seasons_veda")
    assert forecast(frame, "catch").loc["2026-04", 0.5] == 0
    early = forecast(frame, "catch", closures="2026-02..2026-03")
    assert early.loc["2026-04", 0.025] > 0
    late = forecast(frame, "catch", closures="2026-02..2026-05")
    assert list(late[0.975] > 0) == [True, False, False, False, False, True]


def test_a_closure_by_date_takes_its_days_and_leaves_the_other_months(fishery):
    frame, closure = fishery(), "2010-01..2010-02-14"
    closed = forecast(frame, "catch", closures=closure)
    assert str(closed.index[0]) == "2010-01"
    np.testing.assert_allclose(closed, forecast(frame, "catch").mul([0, 0.5, 1, 1, 1, 1], axis=0))
    assert list(forecast(frame, closures=closure)[0.5].isna()) == [True] + [False] * 5


def test_a_past_closure_is_not_repeated_and_half_a_month_is_no_slump(fishery):
    frame = fishery()[["catch"]]
    frame.loc["2009-02":"2009-04"] = np.nan
    usual = forecast(frame, "catch")
    frame.loc["2009-02":"2009-04"] = 0
    frame.loc["2009-12"] *= 15 / 31
    result = forecast(frame, "catch", closures="2009-02..2009-04,2009-12-16..2009-12-31")
    np.testing.assert_allclose(result, usual)
