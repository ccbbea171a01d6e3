from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecasting import forecast
from forecasting.monthly.events.episodes import episodes
from forecasting.monthly.events.replay import past_events, with_like
from forecasting.monthly.events.signals import current_signal
from forecasting.monthly.inputs import climate_in
from forecasting.monthly.what_if import compare, with_effort
from phrasing import Invalid
from phrasing.calendar.months import label, ordinal

MONTHS = pd.period_range("1990-01", "2015-12", freq="M")
# Each event peaks in the December of its year.
PEAKS = {1994: 2.3, 1998: 0.9, 2002: 2.1, 2006: -1.6, 2009: 1.1, 2013: 2.2}
ONI = sum(
    peak * np.exp(-(((MONTHS.asi8 - ordinal(f"{year}-12")) / 5.5) ** 2)) for year, peak in PEAKS.items()
)


def fishery(seed=0, left=1.0, oni=ONI):
    """It lands the share `left` of its usual catch from November to April of a strong warm event."""
    catch = (1000 + 400 * np.sin(MONTHS.month * np.pi / 6)) * np.random.default_rng(seed).lognormal(
        0, 0.25, 312
    )
    hit = np.isin(MONTHS.asi8, [ordinal(f"{y}-11") + m for y in PEAKS if PEAKS[y] > 2 for m in range(6)])
    return pd.DataFrame({"catch": np.where(hit, left, 1) * catch, "oni": oni}, MONTHS)


def told(result):
    return next((note for note in result.attrs["notes"] if note.code.startswith("event")), None)


def past(result):
    return [note.values for note in result.attrs["notes"] if note.code == "past-event"]


def test_a_fishery_that_collapses_in_strong_events_is_warned_before_its_third():
    frame = fishery(left=0.05)
    result, blind = (forecast(each.loc[:"2013-10"], "catch") for each in (frame, frame[["catch"]]))
    note = told(result)
    assert (note.code, note.severity) == ("event-fell-short", "warning")
    assert "El Niño is under way" in note.text.en and "1994" in note.text.es and "2002" in note.text.es
    assert {each["years"][:4] for each in past(result)[:2]} == {"1994", "2002"}
    came = frame.loc["2013-11":"2014-04", "catch"]
    assert (came < blind[0.025]).all() and (came > result[0.025]).mean() > 0.8
    assert result[0.5].equals(blind[0.5]) and result[0.9].equals(blind[0.9])
    assert (result.diff(axis=1).iloc[:, 1:] >= 0).all(axis=None)


def test_fisheries_that_ignore_events_are_told_that_they_made_no_difference():
    notes = [told(forecast(fishery(seed).loc[:"2013-10"], "catch")) for seed in range(10)]
    assert sum("made no difference" in note.text.en and note.severity == "info" for note in notes) >= 9


def test_a_precedent_has_what_was_landed_and_what_a_forecast_of_that_day_gave():
    frame = fishery(left=0.05)
    first = past(forecast(frame.loc[:"2013-10"], "catch"))[0]
    start = pd.Period(first["month"])
    assert start.month == 11
    assert first["observed"] == pytest.approx(frame.loc[start : start + 5, "catch"].sum())
    assert first["forecast"] == pytest.approx(forecast(frame.loc[: start - 1], "catch")[0.5].sum(), rel=1e-6)


def test_events_that_went_opposite_ways_are_said_to_disagree():
    frame = fishery(left=0.05)
    frame.loc["2002-11":"2003-04", "catch"] *= 60
    note = told(forecast(frame.loc[:"2013-10"], "catch"))
    assert (
        "disagree: the fishery did far worse than forecast in 1994–1995, and far better in 2002"
        in note.text.en
    )


def test_a_first_event_and_a_cold_one_have_nothing_to_compare_with():
    for origin, name in (("1994-10", "El Niño"), ("2006-12", "La Niña")):
        words = told(forecast(fishery().loc[:origin], "catch")).text.en
        assert words.startswith(name) and "holds no earlier event" in words


def test_an_ordinary_year_is_forecast_as_if_there_were_no_index():
    frame = fishery(left=0.05).loc[:"2012-03"]
    result = forecast(frame, "catch")
    assert told(result) is None and result.equals(forecast(frame[["catch"]], "catch"))


def test_the_centred_index_of_the_origins_own_month_is_not_yet_known():
    frame = fishery().loc[:"2012-03"].rename(columns={"oni": "climate_oni"})
    frame.loc["2012-03", "climate_oni"] = 2.0
    assert told(forecast(frame, "catch")) is None
    frame.loc["2012-02", "climate_oni"] = 1.5
    assert "the ONI index for 2012-02 was +1.5" in told(forecast(frame, "catch")).text.en


def test_with_no_index_or_a_stale_one_the_fisherys_own_sst_tells_the_event():
    frame = fishery(left=0.05).assign(sst=18 + 3 * np.cos(MONTHS.month * np.pi / 6) + ONI).loc[:"2013-10"]
    frame.loc["2012-01":, "oni"] = np.nan
    note = told(forecast(frame, "catch"))
    assert note.code == "event-fell-short" and "unusually warm since 2013" in note.text.en


def test_temperatures_under_an_indexs_name_are_not_an_endless_event():
    result = forecast(fishery(oni=ONI + 27), "catch")
    assert told(result) is None and "impossible-index" in [note.code for note in result.attrs["notes"]]


def test_the_season_and_a_total_of_parts_allow_for_the_event_too():
    parts = {name: fishery(seed, 0.05).loc[:"2013-10"] for seed, name in enumerate("ab")}
    blind = {name: frame[["catch"]] for name, frame in parts.items()}
    result, plain = (forecast(parts=each, target="catch", season_start=11) for each in (parts, blind))
    assert told(result).code == "event-fell-short"
    assert result.attrs["season"].quantiles[0] < 0.6 * plain.attrs["season"].quantiles[0]


def test_noaas_index_gives_the_three_great_events_and_their_peaks(shared):
    oni = pd.read_csv(shared / "files" / "oni.ascii.txt", sep=r"\s+")["ANOM"]
    signal = current_signal(
        {"oni": dict(enumerate(oni, ordinal("1950-01")))}, np.array([]), ordinal("2020-01")
    )
    great = [label(each.peak_month - 1)[:4] for each in episodes(signal) if each.peak > 2.2]
    assert great == ["1982", "1997", "2015"]


def test_the_ensenada_sardine_recalls_1997_in_september_2015(shared):
    frame = pd.read_csv(shared / "bench" / "series" / "mx_sardine_ensenada.csv")
    frame.index = pd.PeriodIndex(frame.pop("month"), freq="M")
    assert " t en 1997" in told(forecast(frame.loc[:"2015-09"], "catch")).text.es


@pytest.fixture
def announced(situation):
    """In October of an ordinary year."""
    frame = fishery(left=0.05).assign(effort=lambda f: f["catch"] ** 0.5).loc[:"2011-10"]
    return replace(situation(frame), climate=climate_in(frame))


def test_the_coming_months_can_go_as_a_past_events_did(announced):
    frame, found = announced.monthly, compare(announced, with_like(announced, ordinal("2002-11")))
    then = frame.loc["2002-11":"2003-04", "catch"] / forecast(frame.loc[:"2002-10"], "catch")[0.5]
    standing, supposed = (
        np.array([each.quantiles[4] for each in side.forecasts if each.target == "catch"])
        for side in (found.standing, found.supposed)
    )
    assert supposed / standing == pytest.approx(then.to_numpy(), rel=1e-6)
    assert found.supposed.season.quantiles[4] < found.standing.season.quantiles[0]


def test_past_events_are_offered_from_this_time_of_year(announced):
    assert [each.month for each in past_events(announced)] == [
        f"{y}-11" for y in (2009, 2006, 2002, 1998, 1994)
    ]


def test_a_month_outside_the_record_or_beside_an_effort_is_refused(announced):
    for month in ("1990-06", "2011-11"):
        with pytest.raises(Invalid, match="Choose a month from 1991-01 to 2011-10"):
            with_like(announced, ordinal(month))
    with pytest.raises(Invalid, match="not both"):
        with_like(with_effort(announced, 20), ordinal("2002-11"))
