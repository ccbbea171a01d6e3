"""The event under way and its precedents, in words."""

from collections.abc import Iterator, Sequence
from typing import Any

from forecasting.monthly.events.episodes import Episode
from forecasting.monthly.events.precedents import EventUnderWay, Precedent, event_under_way
from forecasting.monthly.events.signals import Signal, impossible
from forecasting.monthly.results import EVENT_CODES, HEADLINE, PAST_EVENT
from forecasting.monthly.screening.usable_months import UsableMonths
from forecasting.results import Note, Severity
from phrasing import Text, joined, listed, plural, say, sense
from phrasing.calendar.months import label

# A paragraph has room for the figures of this many events, and of two more if they fell outside the range.
TOLD, TOLD_IF_OUTSIDE = 3, 2
# The usual classes, by the peak of the ONI to one decimal.
_STRENGTHS = (
    (1.95, sense("event", "very strong")),
    (1.45, sense("event", "strong")),
    (0.95, sense("event", "moderate")),
    (0.0, sense("event", "weak")),
)


def years_of(signal: Signal, episode: Episode) -> str:
    ends = (label(month - signal.index.delay)[:4] for month in (episode.first, episode.last))
    return "–".join(dict.fromkeys(ends))


def strength_of(episode: Episode) -> Text:
    return next(words for least, words in _STRENGTHS if abs(episode.peak) >= least)


def name_of(signal: Signal, episode: Episode) -> Text:
    if signal.index.of_el_nino:
        return say("El Niño") if episode.warm else say("La Niña")
    return say("Warm sea") if episode.warm else say("Cold sea")


def event_remarks(reading: UsableMonths) -> Iterator[Note]:
    """One note for the event under way, and one for each precedent. None in an ordinary year."""
    for index in impossible(reading.situation.climate):
        text = say("The {name} index has values that it cannot take, so it was not used.", name=index.title)
        text = text.with_remedy(say("Import its anomalies in place of the temperatures."), imports=True)
        yield Note(HEADLINE, "impossible-index", text, "warning", reading.target)
    if (event := event_under_way(reading)) is None:
        return
    told = [*event.precedents[:TOLD]]
    told += [each for each in event.alike[TOLD:] if each in event.short + event.over][:TOLD_IF_OUTSIDE]
    text = joined([_under_way(event), _figures(event, told, reading.target), _lesson(event, told)])
    code = EVENT_CODES[bool(event.short), bool(event.over)]
    severity: Severity = "warning" if event.short or event.over else "info"
    yield Note(HEADLINE, code, text, severity, reading.target)
    for each in event.precedents:
        where = say("below the range") if each.miss < -1 else say("above the range")
        text = say(
            "In {years} ({strength}), the six months from {month} brought {observed} against a forecast of "
            "{forecast}: {where}.",
            **_values(event, each),
            month=label(each.origin + 1),
            where=where if abs(each.miss) > 1 else say("within the range"),
        )
        yield Note(HEADLINE, PAST_EVENT, text, "info", reading.target)


def _under_way(event: EventUnderWay) -> Text:
    signal, episode, value = event.signal, event.episode, float(event.signal.values[-1])
    now: dict[str, Any] = {"month": label(signal.last - signal.index.delay), "since": label(episode.first)}
    if signal.index.name == "sst" and episode.warm:
        return say(
            "The sea has been unusually warm since {since}: in the three months to {month} it was "
            "{degrees:.1f} °C above average.",
            degrees=value,
            **now,
        )
    if signal.index.name == "sst":
        return say(
            "The sea has been unusually cold since {since}: in the three months to {month} it was "
            "{degrees:.1f} °C below average.",
            degrees=-value,
            **now,
        )
    if signal.index.of_el_nino:
        opening = say("{event} is under way:", event=name_of(signal, episode))
    else:
        opening = say("A warm event is under way:") if episode.warm else say("A cold event is under way:")
    reading: dict[str, Any] = {"name": signal.index.title, "value": value, "month": now["month"]}
    if signal.index.smoothed:
        return joined([opening, say("the {name} index for {month} was {value:+.1f}.", **reading)])
    mean = say("the {name} index averaged {value:+.1f} in the three months to {month}.", **reading)
    return joined([opening, mean])


def _values(event: EventUnderWay, past: Precedent) -> dict[str, Any]:
    return {
        "years": years_of(event.signal, past.episode),
        "strength": strength_of(past.episode),
        "observed": past.observed,
        "forecast": past.forecast,
    }


def _figures(event: EventUnderWay, told: Sequence[Precedent], target: str) -> Text:
    if not told:
        return say(
            "The record holds no earlier event to compare it with, so its effect on this fishery is unknown."
        )
    if len(event.precedents) == 1:
        when = say("In the six months after this stage of the only earlier event on record,")
    elif len(event.precedents) == len(told):
        when = say("In the six months after this stage of earlier events, the most alike first,")
    else:
        when = say("In the six months after this stage of the most alike earlier events,")
    first, *others = (_values(event, each) for each in told)
    if target == "catch":
        what = say("landings were")
        items = [
            say(
                "{observed} t in {years} ({strength} event), when {forecast} t would have been forecast",
                **first,
            ),
            *(say("{observed} t in {years} ({strength}), against {forecast} t", **each) for each in others),
        ]
    else:
        what = say("CPUE averaged") if target == "cpue" else say("effort came to")
        items = [
            say(
                "{observed} in {years} ({strength} event), when {forecast} would have been forecast", **first
            ),
            *(say("{observed} in {years} ({strength}), against {forecast}", **each) for each in others),
        ]
    return joined([joined([when, what, joined(items, "; ")]), "."], "")


def _lesson(event: EventUnderWay, told: Sequence[Precedent]) -> Text | str:
    short, over = event.short, event.over
    if not told:
        return ""
    if not (short or over):
        return plural(
            "That event made no difference beyond this fishery's usual ups and downs.",
            "The {n} events on record made no difference beyond this fishery's usual ups and downs.",
            len(event.precedents),
        )

    def years(some: Sequence[Precedent]) -> Text:
        return listed(years_of(event.signal, each.episode) for each in sorted(some, key=lambda p: p.origin))

    if short and over:
        return say(
            "The earlier events disagree: the fishery did far worse than forecast in {worse}, and far better "
            "in {better}. Either could happen again.",
            worse=years(short),
            better=years(over),
        )
    strayed = short or over
    how = say("far worse") if short else say("far better")
    rest = [each for each in event.alike if each not in strayed]
    found: Text
    if not rest:
        found = plural(
            "The fishery did {how} than forecast.",
            "In each event like this one, the fishery did {how} than forecast.",
            len(strayed),
            how=how,
        )
    elif min(abs(each.episode.peak) for each in strayed) > max(abs(each.episode.peak) for each in rest):
        found = plural(
            "The fishery did {how} than forecast only in the strongest of them, {years}.",
            "The fishery did {how} than forecast only in the strongest of them: {years}.",
            len(strayed),
            how=how,
            years=years(strayed),
        )
    else:
        found = say(
            "The earlier events disagree: the fishery did {how} than forecast in {years}, but not in the "
            "others.",
            how=how,
            years=years(strayed),
        )
    if short:
        return joined([found, say("If that happens again, this forecast will prove too high.")])
    # Booms seldom recur, so hope is held out only if every event brought one.
    return joined([found, "" if rest else say("If that happens again, this forecast will prove too low.")])
