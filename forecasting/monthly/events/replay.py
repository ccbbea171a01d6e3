"""The outlook if the coming months go as some past ones went, and the past events to choose from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.events.account import name_of, strength_of, years_of
from forecasting.monthly.events.episodes import episodes, stages_like
from forecasting.monthly.events.precedents import forecasts_then
from forecasting.monthly.events.signals import signals
from forecasting.monthly.history import TARGET_NAMES, YEAR, Array
from forecasting.monthly.results import HEADLINE
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import UsableMonths, read
from forecasting.results import CannotFit, Note
from phrasing import Invalid, Text, say
from phrasing.calendar.months import label

# A month that was forecast less than this share of the mean month gives no usable ratio.
SLACK_SHARE = 0.05


@dataclass(frozen=True)
class PastEvent:
    """`month` is the one to suppose: this time of year, at today's stage or else on the way to the peak."""

    name: Text
    years: str
    strength: Text
    month: str


def past_events(situation: FisheryAtOrigin) -> list[PastEvent]:
    """Those that the record can replay, the latest first."""
    origin = situation.following - 1
    signal = next(signals(situation.climate, situation.column("sst")[:-1], origin), None)
    if signal is None or not situation.has("catch"):
        return []
    stages = {stage.episode: stage.month + 1 for stage in stages_like(signal, origin)}
    known, found = np.flatnonzero(~np.isnan(situation.column("catch"))) + situation.first, []
    for episode in reversed(episodes(signal)):
        month = stages.get(episode, episode.peak_month - (episode.peak_month - situation.following) % YEAR)
        if episode.last < signal.last and month in known[YEAR:]:
            words = name_of(signal, episode), years_of(signal, episode), strength_of(episode)
            found.append(PastEvent(*words, label(month)))
    return found


def with_like(situation: FisheryAtOrigin, month: int) -> FisheryAtOrigin:
    """The first month to be forecast goes as that one did, the next as the next, and so on."""
    if situation.effort:
        raise Invalid.say(
            "Suppose an effort or a past month, not both: what was landed then already reflects the effort."
        )
    known = np.flatnonzero(read(situation, "catch").as_recorded.seen) + situation.first
    if len(known) <= YEAR:
        raise Invalid.say("The record is too short: a past month needs a year of data before it.")
    if not known[YEAR] <= month <= known[-1]:
        raise Invalid.say(
            "The record cannot say what was forecast and landed from {month}. Choose a month from {first} to "
            "{last}.",
            month=label(month),
            first=label(int(known[YEAR])),
            last=label(int(known[-1])),
        )
    return replace(situation, like=month)


def _then(reading: UsableMonths, like: int, count: int) -> tuple[Array, Array]:
    observed, quantiles = forecasts_then(reading, [like - 1], count)
    if not np.nansum(quantiles[0, :, 1]) > 0:
        raise CannotFit.say(
            "The months from {month} have no {target} to set against a forecast. Choose another month.",
            month=label(like),
            target=TARGET_NAMES[reading.target],
        )
    return observed[0], quantiles[0, :, 1]


def ratios(reading: UsableMonths, like: int, medians: Array) -> Array:
    """For each month ahead, what came over what was forecast. One with no ratio takes that of the rest.

    No median is raised beyond the best month on record.
    """
    observed, forecast = _then(reading, like, max(len(medians), YEAR))
    shown = reading.situation.options.horizon
    pooled = slice(shown if np.nansum(forecast[:shown]) > 0 else None)
    usual = np.nansum(observed[pooled]) / np.nansum(forecast[pooled])
    own = np.where(forecast > SLACK_SHARE * np.nanmean(forecast), divide(observed, forecast), usual)
    most = divide(np.full(len(medians), np.nanmax(reading.history.values)), medians, 1.0)
    return np.asarray(np.minimum(own[: len(medians)], np.maximum(most, 1.0)))


def replay_remarks(situation: FisheryAtOrigin) -> Iterator[Note]:
    if situation.like is None:
        return
    horizon = situation.options.horizon
    observed, forecast = _then(read(situation, "catch"), situation.like, horizon)
    text = say(
        "From {first} to {last}, {observed} t were landed, when {forecast} t would have been forecast. Each "
        "coming month is scaled as its counterpart turned out. This is one past case, and no prediction.",
        first=label(situation.like),
        last=label(min(situation.like + horizon, situation.following) - 1),
        observed=float(np.nansum(observed)),
        forecast=float(np.nansum(forecast)),
    )
    yield Note(HEADLINE, "like", text, "info", "catch")
    if np.isnan(observed).any():
        text = say("Some of those months have no figure, so their counterparts are scaled as the rest were.")
        yield Note(HEADLINE, "like-gaps", text, "info", "catch")
    if (situation.like - situation.following) % YEAR:
        text = say(
            "The outlook starts in {first} and the past months in {month}, which is another time of year.",
            first=label(situation.following),
            month=label(situation.like),
        )
        yield Note(HEADLINE, "like-out-of-season", text, "warning", "catch")
