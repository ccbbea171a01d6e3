import numpy as np
import pytest

from forecasting import CannotFit, forecast
from forecasting.monthly.evaluation.scores import coverage
from forecasting.monthly.models import issue
from forecasting.monthly.normals import FINE_LEVELS, month_outlooks
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.season import season_total

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def total(situation):
    return lambda frame, **options: season_total(situation(frame, **options))


def test_the_season_is_the_one_that_holds_the_first_forecast_month(fishery, total):
    frame = fishery()
    season = total(frame, season_start=10)
    assert (season.first_month, season.last_month) == ("2009-10", "2010-09")
    assert (season.months_observed, season.months_forecast) == (3, 9)
    assert season.observed == pytest.approx(frame.loc["2009-10":, "catch"].sum())
    assert season.previous == pytest.approx(frame.loc["2008-10":"2009-09", "catch"].sum())
    assert (total(frame).first_month, total(frame).observed) == ("2010-01", 0)


def test_with_one_month_left_the_total_is_that_months_forecast_plus_the_rest(fishery, total):
    frame = fishery(119)
    season = total(frame)
    expected = forecast(frame, "catch").iloc[0]
    np.testing.assert_allclose(np.array(season.quantiles) - season.observed, expected, rtol=0.04)


def test_the_total_is_narrower_than_added_quantiles_and_wider_than_independent_months(fishery, total):
    frame = fishery()
    months = forecast(frame, "catch", horizon=12)
    widths = months[0.9] - months[0.1]
    quantiles = total(frame).quantiles
    assert 1.2 * np.hypot.reduce(widths.to_numpy()) < quantiles[6] - quantiles[2] < 0.85 * widths.sum()


def test_an_unreported_month_is_estimated_and_never_taken_as_zero(fishery, total):
    frame = fishery(119)
    gappy = frame.copy()
    gappy.loc[["2008-05", "2009-04"], "catch"] = np.nan
    whole, season = total(frame), total(gappy)
    assert (season.months_observed, season.months_forecast, season.previous) == (10, 2, None)
    assert abs(season.quantiles[4] - whole.quantiles[4]) < 0.6 * frame.loc["2009-04", "catch"]
    assert season.quantiles[6] - season.quantiles[2] > whole.quantiles[6] - whole.quantiles[2]


def test_closed_months_count_as_zero_unless_a_catch_was_reported(fishery, total):
    frame = fishery(118)
    frame.loc["2009-02", "catch"] = np.nan
    season = total(frame, closed_months=(2, 3, 11, 12))
    assert (season.months_observed, season.months_forecast) == (12, 0)
    assert season.quantiles == pytest.approx([frame.loc["2009", "catch"].sum()] * 9)


def test_a_season_that_began_before_the_record_has_no_total(fishery, total):
    with pytest.raises(CannotFit, match="1999-10 has no reported catch"):
        total(fishery(6), season_start=10)


def test_totals_and_tercile_chances_are_calibrated_on_simulated_fisheries(fishery, situation):
    totals, truths, chances = [], [], []
    for seed in range(150):
        frame = fishery(84, seed)[["catch"]]
        past, catch = frame.iloc[: 72 + seed % 6], frame["catch"].to_numpy()
        known = situation(past, horizon=3)
        totals.append(season_total(known).quantiles)
        truths.append(catch[72:].sum())
        reading = read(known, "catch")
        for month in month_outlooks(
            reading, issue("ensemble", reading.history, 3, FINE_LEVELS), np.zeros(3), 3
        ):
            outcome = catch[len(past) + month.horizon - 1]
            chances += [
                (month.p_below, outcome < month.normal_low),
                (month.p_above, outcome > month.normal_high),
            ]
    # Each tolerance is about two and a half standard errors.
    assert coverage(np.array(totals), np.array(truths), 0.1, 0.9) == pytest.approx(0.8, abs=0.08)
    assert coverage(np.array(totals), np.array(truths), 0.025, 0.975) == pytest.approx(0.95, abs=0.045)
    said, happened = np.array(chances).T
    for group in (said < 0.2, (said >= 0.2) & (said < 0.45), said >= 0.45):
        assert happened[group].mean() == pytest.approx(said[group].mean(), abs=0.08)
