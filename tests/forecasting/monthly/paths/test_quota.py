import numpy as np
import pytest

from forecasting import forecast
from forecasting.monthly.paths.projection import project

pytestmark = pytest.mark.filterwarnings("error")


def test_no_quantile_passes_the_quota(case):
    result = forecast(case("quota"), "catch", horizon=12, quota=10000)
    season = result.attrs["season"]
    assert max(season.quantiles) <= 10000
    assert (season.quota_used, season.quota_month) == (0.9426, "2026-04")
    assert season.p_quota > 0.99
    assert result.loc["2026", 0.975].sum() == pytest.approx(574)
    assert result.loc["2027-01", 0.5] > 1500


@pytest.mark.parametrize("model", ["arima110", "seasonal-naive", "climatology", "structural"])
def test_no_other_model_spends_the_quota_twice(case, model):
    result = forecast(case("quota"), "catch", model, quota=10000)
    assert 0 < result[0.5].sum() <= 574.01
    assert result.max(axis=None) <= 574.01
    assert (np.diff(result) >= 0).all()


def test_the_chance_of_reaching_a_quota_is_that_of_passing_it_unchecked(fishery, situation):
    frame = fishery(111)
    quota = forecast(frame, "catch", season_start=1).attrs["season"].quantiles[3]
    assert forecast(frame, "catch", quota=quota).attrs["season"].p_quota == pytest.approx(0.75, abs=0.005)
    paths = project(situation(frame, quota={2009: quota, 2010: 900}), "catch", 21).paths.values
    assert paths[:, :12].sum(axis=1).max() == pytest.approx(quota)
    assert paths[:, 12:].sum(axis=1).max() == pytest.approx(900)


def test_a_quota_that_is_never_near_changes_nothing(fishery):
    for model in ("ensemble", "climatology"):
        free, limited = (forecast(fishery(), "catch", model, quota=quota) for quota in (None, 1e9))
        np.testing.assert_array_equal(limited, free)


@pytest.mark.parametrize("quota", [16000, "2025:10000,2026:16000"])
def test_the_months_that_an_old_quota_closed_are_fished_under_a_greater_one(case, quota):
    result = forecast(case("quota"), "catch", quota=quota)
    assert result.loc["2026-05", 0.1] > 1000
    assert result.attrs["season"].p_quota > 0.9


def test_a_quota_that_is_already_passed_keeps_what_was_landed(case, notes):
    result = forecast(case("quota"), "catch", quota=9000)
    assert result.attrs["season"].quantiles == (9426,) * 9
    assert (result == 0).all(axis=None)
    assert "quota-exceeded" in notes(result)


def test_a_plain_quota_does_not_cut_the_late_reports_of_a_season_that_has_ended(fishery):
    free, limited = (
        forecast(fishery(), "catch", provisional="2009-12", quota=quota).attrs["provisional"]
        for quota in (None, 1000)
    )
    assert limited[0].quantiles == pytest.approx(free[0].quantiles)


def test_the_chance_of_passing_a_limit_follows_the_seasons_quantiles(fishery):
    season = forecast(fishery(114), "catch", season_start=1).attrs["season"]
    assert season.chance_above(season.quantiles[6]) == pytest.approx(0.1)
    assert season.chance_above(season.observed - 1) == 1
    over = forecast(fishery(118), "catch", season_start=1, closed_months=[11, 12]).attrs["season"]
    assert over.chance_above(over.observed + 1) == 0


@pytest.mark.parametrize(
    "setting",
    [
        {"quota": -1},
        {"quota": "10.000"},
        {"quota": "10,000"},
        {"quota": "2026:1,2026:2"},
        {"quota": float("nan")},
        {"one_off": "2009-05..2009-01"},
        {"closures": "2010-02-30"},
        {"provisional": "2009-12-15"},
    ],
    ids=str,
)
def test_a_setting_that_makes_no_sense_is_refused_by_name(fishery, setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        forecast(fishery(), "catch", **setting)
