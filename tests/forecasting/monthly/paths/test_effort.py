from dataclasses import replace

import numpy as np
import pytest

from forecasting import CannotFit, forecast
from forecasting.monthly.paths.effort import effort_skill, fit_response

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def fleet(frame_of):
    """Catch goes as effort to a power, and both have one strong season."""

    def simulate(power):
        random, season = np.random.default_rng(3), np.exp(np.sin(np.arange(120) * np.pi / 6))
        effort = 100 * season * random.lognormal(0, 0.3, 120)
        return frame_of(catch=50 * season * effort**power * random.lognormal(0, 0.1, 120), effort=effort)

    return simulate


def test_the_true_response_is_found_under_a_shared_season(fleet, history):
    response = fit_response(history(fleet(0.6)))
    assert 0.5 < response.lower < 0.6 < response.upper < 0.7
    less, more = (forecast(fleet(0.6), "catch", effort=effort).iloc[0] for effort in (80, 160))
    assert less[0.1] < 50 * 80**0.6 < less[0.9]
    assert more[0.5] / less[0.5] == pytest.approx(2**0.6, rel=0.05)


def test_a_shared_season_alone_is_no_response(fleet):
    frame = fleet(0)
    assert frame.corr().iloc[0, 1] > 0.8
    with pytest.raises(CannotFit, match="no clear response"):
        forecast(frame, "catch", effort=100)


def test_the_real_effort_improves_the_backtest_and_later_months_do_not_change_it(fleet, history):
    known = history(fleet(0.6))
    assert effort_skill(known, 3).relative_wis < 0.7
    altered = replace(known, values=np.where(np.arange(120) > 100, 7.0, known.values))
    response, asked = fit_response(known), (np.array([100]), 3, np.array([0.1, 0.9]))
    np.testing.assert_allclose(response.predict(altered, *asked), response.predict(known, *asked))


def test_an_effort_unlike_any_at_that_time_of_year_is_said_to_be_so(fleet, notes):
    result = forecast(fleet(0.6), "catch", effort={"2010-01": 100, "2010-04": 40})
    assert "for 2010-04 lies outside" in notes(result)["effort-outside-record"]


def test_half_the_effort_in_half_a_month_takes_half_the_catch(fleet, notes):
    whole = forecast(fleet(0.6), "catch", effort="2010-02:160")
    half = forecast(fleet(0.6), "catch", effort="2010-02:80", closures="2010-02-15..2010-02-28")
    np.testing.assert_allclose(half.iloc[1], whole.iloc[1] / 2)
    assert "effort-outside-record" not in notes(half)


def test_an_effort_holds_for_the_whole_season_that_is_totalled(fleet):
    for effort in ("0%", 0):
        season = forecast(fleet(0.6), "catch", horizon=2, effort=effort, season_start=1).attrs["season"]
        assert max(season.quantiles) == 0


def test_less_effort_never_brings_more_catch(fleet, history):
    frame = fleet(0.6)
    # The last trips were few and lucky, which raises the catch rate and not the catch.
    frame.iloc[-3:, frame.columns.get_loc("effort")] /= 4
    standing, usual = forecast(frame, "catch"), forecast(frame, "effort")[0.5]
    factor = 0.8 ** fit_response(history(frame)).elasticity
    np.testing.assert_allclose(forecast(frame, "catch", effort="80%"), factor * standing)
    by_month = forecast(frame, "catch", effort={str(month): 0.8 * each for month, each in usual.items()})
    np.testing.assert_allclose(by_month[0.5], factor * standing[0.5], rtol=0.03)


def test_a_point_that_may_mark_thousands_is_questioned(fleet):
    with pytest.raises(ValueError, match="write 1000"):
        forecast(fleet(0.6), "catch", effort="1.000")
    assert forecast(fleet(0.6), "catch", effort="95.125")[0.5].min() > 0


@pytest.mark.parametrize("effort", [-1, "+20%", "many", "2012-01:5", "1e308", "1e308%"])
def test_an_effort_that_makes_no_sense_is_refused(fleet, effort):
    with pytest.raises(ValueError, match="effort"):
        forecast(fleet(0.6), "catch", effort=effort)
