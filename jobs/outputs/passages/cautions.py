"""The models' warnings as the public should read them: what was found, and no orders for the operator."""

from collections.abc import Collection, Iterable, Mapping

from forecasting.monthly.results import EVENT_CODES, HEADLINE
from forecasting.results import Note
from jobs.locale.language import ISO_MONTH, Language
from jobs.outputs.issue import Issue
from jobs.outputs.passages.months import month_names
from phrasing import Text, joined, say
from phrasing.text import Enumeration

# The summary or the table of ports gives these in its own words.
TOLD_ELSEWHERE = frozenset({"provisional", "unfinished-month", "quota-exceeded", "part-late", "part-stopped"})
_IF_RIGHT = say("If it is right, the fishery may have changed more than these results show.")
# By code, what a reader is told in place of the remedy.
_CONSEQUENCES = {
    "looks-unfinished": say("If reports are still to come, the forecast may be too low."),
    "slump-echo": say("If that does not recur, the forecast may be too low."),
    "freak-month": _IF_RIGHT,
    "slip": _IF_RIGHT,
    "undeclared-closure": say("If the closure is repeated, the forecast does not hold."),
}


def _for_readers(note: Note, say: Language, titles: Mapping[object, Text]) -> str:
    def named(value: object) -> object:
        months = [*map(str, value.values.values())] if isinstance(value, Enumeration) else []
        if months and all(map(ISO_MONTH.fullmatch, months)):
            return month_names(months, say)
        return titles.get(value, value)

    if note.code == "never-fished" and isinstance(numbers := note.values.get("months"), Enumeration):
        return say(
            "Fishing has never been reported in {months}, so none is forecast then.",
            months=say.listing([say.month_name(int(str(number))) for number in numbers.values.values()]),
        )
    consequence = _CONSEQUENCES.get(note.code, "") if note.remedies else ""
    return say.sentence(joined([note.finding, consequence]).replacing(named))


def for_readers(
    notes: Iterable[Note], say: Language, titles: Mapping[object, Text] | None = None
) -> list[str]:
    """`titles` are those of the ports, by their names in the store."""
    return list(dict.fromkeys(_for_readers(note, say, titles or {}) for note in notes))


def forecast_cautions(
    issue: Issue, series: Collection[str], say: Language, omitted: Collection[str] = TOLD_ELSEWHERE
) -> list[str]:
    """About those variables. The empty name is the forecast as a whole."""
    notes = issue.monthly.outlook.findings.notes if issue.monthly else ()
    headline = (note for note in notes if note.model == HEADLINE and note.severity != "info")
    # An event has a paragraph of its own.
    omitted = {*omitted, *EVENT_CODES.values()}
    told = (note for note in headline if note.series in series and note.code not in omitted)
    return for_readers(told, say, {port.name: port.title for port in issue.ports})
