"""What the reader is told about the way the record was read, and about what it may be hiding."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from forecasting.monthly.history import TARGET_NAMES, YEAR, Array, Mask, Positions
from forecasting.monthly.models.baselines import sample_quantiles
from forecasting.monthly.models.ensemble import ensemble
from forecasting.monthly.models.structural import FEWEST_MONTHS_TO_REFINE, structural
from forecasting.monthly.normals import LIKELY
from forecasting.monthly.paths.projection import has_stopped, is_too_new, leaves
from forecasting.monthly.results import HEADLINE, NEXT_QUOTA, SeasonTotal
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.closures import never_reported, past_patterns
from forecasting.monthly.screening.usable_months import UsableMonths, read, without
from forecasting.monthly.season import season_total
from forecasting.monthly.settings import LONGEST_HORIZON
from forecasting.results import CannotFit, Note, Severity
from phrasing import Assignment, Text, joined, say, template
from phrasing.calendar.months import label, season_name

# A last month looks unfinished below this quantile of its forecast, and below this share of the median.
UNFINISHED_LEVEL = 0.025
UNFINISHED_SHARE = 0.8
# A slump is this many months running, within two years, each under this share of that month's lower
# quartile in the other years.
SLUMP_MONTHS = 3
SLUMP_SHARE = 0.7
# It is about to be repeated if it takes this much off the forecast of the same calendar months, and half as
# much off that of all months, since a slump in the slack season hardly matters.
ECHO = 0.15
# Smaller chances of a closure, or of none, are not worth a warning.
NOTABLE_CHANCE = 0.05
_MEDIAN = np.array([0.5])


def spans(situation: FisheryAtOrigin, positions: Positions) -> str:
    """As a setting takes them: 2025-11..2026-04,2026-10."""
    runs = np.split(situation.first + positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    return ",".join("..".join(dict.fromkeys(label(int(end)) for end in run[[0, -1]])) for run in runs)


def _months(situation: FisheryAtOrigin, positions: Positions) -> Text:
    return joined((label(situation.first + position) for position in positions.tolist()), ", ")


def remarks_on_target(reading: UsableMonths, leading: bool) -> Iterator[Note]:
    """What would be said alike of every target is said of the `leading` one alone."""
    situation, target = reading.situation, TARGET_NAMES[reading.target]

    def note(code: str, text: Text, severity: Severity = "warning") -> Note:
        return Note(HEADLINE, code, text, severity, reading.target)

    if not leading:
        return
    if reading.unborn.any():
        text = say(
            "The zeros before {month} are taken to be from before the fishery began, and are no part of its "
            "normal.",
            month=label(situation.first + int(reading.unborn.sum())),
        )
        yield note("leading-zeros", text, "info")
    with suppress(CannotFit):
        if _looks_unfinished(reading):
            month = label(situation.following - 1)
            text = say(
                "The {target} of {month} is far below what was expected.", target=target, month=month
            ).with_remedy(
                say(
                    "If reports are still to come, set {setting}, or the forecast will take it for a fall.",
                    setting=Assignment("provisional", month),
                )
            )
            yield note("looks-unfinished", text)
        if len(slump := _echoed_slump(reading)):
            text = say(
                "The forecast repeats part of the slump from {first} to {last}.",
                first=_months(situation, slump[:1]),
                last=_months(situation, slump[-1:]),
            ).with_remedy(
                say(
                    "If that is not expected to recur, set {setting}.",
                    setting=Assignment("one_off", spans(situation, slump)),
                )
            )
            yield note("slump-echo", text)


def _looks_unfinished(reading: UsableMonths) -> bool:
    history = reading.history
    if reading.target == "cpue" or reading.pending or not history.seen[-1] or history.seen.sum() <= YEAR:
        return False
    low, median = structural(history, history.last - 1, 1, np.array([UNFINISHED_LEVEL, 0.5]))[0, 0]
    return bool(history.values[-1] < min(low, UNFINISHED_SHARE * median))


def _slumped(values: Array) -> Mask:
    """For each of the last two years' months."""
    recent = np.arange(len(values) - 2 * YEAR, len(values))
    years = recent[:, None] + YEAR * np.array([1, *range(-1, -9, -1)])
    others = np.where((years >= 0) & (years < len(values)), values[years % len(values)], np.nan)
    return np.asarray(values[recent] < SLUMP_SHARE * sample_quantiles(others, np.array([0.25]))[:, 0])


def _echoed_slump(reading: UsableMonths) -> Positions:
    """The positions of a slump that has ended, if it pulls down the same months of the forecast."""
    history, horizon = reading.history, reading.pending + reading.situation.options.horizon
    if history.seen.sum() < FEWEST_MONTHS_TO_REFINE:
        return np.arange(0)
    reported = np.flatnonzero(history.seen[-2 * YEAR :])
    low = _slumped(history.values)[reported]
    runs = np.split(len(history) - 2 * YEAR + reported, np.flatnonzero(np.diff(low)) + 1)
    for run in reversed(runs[0 if low[:1].all() else 1 : -1 : 2]):
        same = np.isin((len(history) + np.arange(horizon)) % YEAR, run % YEAR)
        if len(run) >= SLUMP_MONTHS and same.any():
            rest = without(history, np.isin(np.arange(len(history)), run))
            told, untold = (ensemble(each, each.last, horizon, _MEDIAN)[0, :, 0] for each in (rest, history))
            if (told - untold)[same].sum() > ECHO * max(told[same].sum(), told.sum() / 2):
                return np.arange(run[0], run[-1] + 1)
    return np.arange(0)


def _on_calendar(situation: FisheryAtOrigin) -> Iterator[Note]:
    count, options = len(situation), situation.options
    if len(recent := np.flatnonzero(situation.provisional[:-1][-YEAR:]) + max(count - YEAR, 0)):
        text = say(
            "The figures for {months} are provisional: the forecast takes them as the least that was caught.",
            months=_months(situation, recent),
        )
        yield Note(HEADLINE, "provisional", text, "warning")
    if situation.so_far and situation.last_day:
        text = say(
            "The record of {month} stops on day {day}, so the month is provisional: the forecast completes "
            "it from its days so far.",
            month=label(situation.first + count),
            day=situation.last_day,
        ).with_remedy(say("If fishing had ended by then, name the remaining days in {closures}."))
        yield Note(HEADLINE, "unfinished-month", text, "warning")
    elif situation.so_far:
        text = say(
            "The figures for {month} were imported before the month had ended, so they are provisional: the "
            "forecast takes them as the least that the month will bring.",
            month=label(situation.first + count),
        )
        yield Note(HEADLINE, "unfinished-month", text, "warning")
    if options.one_off:
        months = joined((joined(span.split(".."), "..") for span in options.one_off), ", ")
        text = say(
            "Named in {setting}, and no guide to other years: {months}.",
            setting=Assignment("one_off"),
            months=months,
        )
        yield Note(HEADLINE, "one-off", text)
    never = never_reported(situation)
    if never.any():
        months = joined(np.flatnonzero(never) + 1, ",")
        text = say(
            "Months {months} of the year have never been reported, so they are taken to have no fishing.",
            months=months,
        ).with_remedy(
            say(
                "If that is so, set {setting}; if not, import them.",
                setting=Assignment("closed_months", months.en),
            ),
            imports=True,
        )
        yield Note(HEADLINE, "never-fished", text, "warning")
    ahead = situation.ahead
    undeclared = (situation.open_share(ahead) > 0) & ~never[(situation.first + ahead) % YEAR]
    if patterns := past_patterns(situation, options.horizon):
        if len(doubted := ahead[undeclared & (patterns.weights @ patterns.closed > NOTABLE_CHANCE)]):
            text = say(
                "No closure has been announced for {months}, which were closed in past years. The "
                "forecast allows for closures like those.",
                months=_months(situation, doubted),
            ).with_remedy(say("Set {closures} when the dates are known."))
            yield Note(HEADLINE, "expected-closure", text, "warning")
    elif len(
        doubted := ahead[undeclared & (ahead < count + YEAR) & (situation.open_share(ahead - YEAR) == 0)]
    ):
        text = say(
            "The forecast takes fishing to be open in {months}, which had a closure a year earlier.",
            months=_months(situation, doubted),
        ).with_remedy(say("If the closure is repeated, it must be declared and the forecast made again."))
        yield Note(HEADLINE, "undeclared-closure", text, "warning")


def remarks(situation: FisheryAtOrigin, season: SeasonTotal | None) -> Iterator[Note]:
    """Those that belong to no one target."""
    for name, part in leaves(situation) if situation.parts else [("", situation)]:
        for slip in part.slips:
            text = joined([name, slip.text], ": ")
            yield Note(HEADLINE, "freak-month", text, "warning", slip.series)
    yield from _on_calendar(situation)
    yield from _on_parts(situation)
    if season and season.quota is not None and season.observed > season.quota:
        text = say(
            "The season's catch, {observed:,.0f} t, is already over its quota of {quota:,.0f} t, so no "
            "more is forecast for it.",
            observed=season.observed,
            quota=season.quota,
        )
        yield Note(HEADLINE, "quota-exceeded", text, "warning", "catch")
    if season:
        yield from _on_next_quota(situation)


def _on_next_quota(situation: FisheryAtOrigin) -> Iterator[Note]:
    """One that names the next season is told at once, and a plain one when the forecast reaches it."""
    first, options = situation.following + situation.months_left, situation.options
    is_in_sight = isinstance(options.quota, dict) or options.horizon > situation.months_left
    if situation.quota_of(first) is None or not is_in_sight:
        return
    season = season_total(situation, is_next=True)
    chance = season.p_quota or 0.0
    words = (
        template(
            "The {season} season has a quota of {quota:,.10g} t. The chance of reaching it is about "
            "{chance}%, probably by {month}."
        )
        if chance >= LIKELY
        else template(
            "The {season} season has a quota of {quota:,.10g} t. The chance of reaching it is about "
            "{chance}%."
        )
    )
    percent = min(max(round(100 * chance), 1), 99)
    text = words.fill(
        season=season_name(season.first_month), quota=season.quota, chance=percent, month=season.quota_month
    )
    yield Note(HEADLINE, NEXT_QUOTA, text, "info", "catch")


def _on_parts(situation: FisheryAtOrigin) -> Iterator[Note]:
    origin = situation.following - 1
    for name, part in leaves(situation):
        if has_stopped(part, origin):
            text = say(
                "{part} has reported no catch in two years, so it is taken to have stopped.", part=name
            )
            yield Note(HEADLINE, "part-stopped", text, "warning", "catch")
            continue
        if is_too_new(part, "catch"):
            text = say("{part} has too few months to forecast, so its share is a rough guess.", part=name)
            yield Note(HEADLINE, "part-too-new", text, "warning", "catch")
        reading, recent = read(part, "catch"), origin - part.first - np.arange(LONGEST_HORIZON)[::-1]
        reported, final = reading.settled(recent)
        late = recent[~final & (reported == 0) & (recent > np.flatnonzero(~np.isnan(reading.reported))[-1])]
        if len(late):
            text = say(
                "{part} has not reported {months}, so the total holds a forecast of it.",
                part=name,
                months=_months(part, late),
            )
            yield Note(HEADLINE, "part-late", text, "warning", "catch")
