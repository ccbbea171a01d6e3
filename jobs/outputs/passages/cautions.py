"""The models' warnings as the public should read them: what was found, and no orders for the operator."""

import re
from collections.abc import Collection, Iterable

from forecasting.monthly.results import HEADLINE
from forecasting.results import Note
from jobs.locale.language import Language
from jobs.outputs.issue import Issue
from jobs.outputs.passages.months import month_names
from phrasing import as_text

# The summary or the table of ports gives these in its own words.
TOLD_ELSEWHERE = frozenset({"provisional", "unfinished-month", "quota-exceeded", "part-late", "part-stopped"})
_BETWEEN_SENTENCES = re.compile(r"(?<=\.) (?=[^\W\d])")
_TO_TYPE = re.compile(r"[a-z]=\S|`")
_MONTHS = re.compile(r"\b\d{4}-\d\d(?:, \d{4}-\d\d)+\b")


def _consequences(say: Language) -> dict[str, str]:
    """By code, what takes the place of a warning's last sentence, which is its remedy."""
    return {
        "looks-unfinished": say("If reports are still to come, the forecast may be too low."),
        "slump-echo": say("If that does not recur, the forecast may be too low."),
        "freak-month": say("If it is right, the fishery may have changed more than the forecast shows."),
        "undeclared-closure": say("If the closure is repeated, the forecast does not hold."),
        "expected-closure": "",
        "constant-series": "",
    }


def _for_readers(note: Note, say: Language) -> str:
    if note.code == "never-fished" and (numbers := re.search(r"closed_months=(\d+(?:,\d+)*)", note.text.en)):
        return say(
            "Fishing has never been reported in {months}, so none is forecast then.",
            months=say.listing([say.month_name(int(number)) for number in numbers[1].split(",")]),
        )
    words = _MONTHS.sub(lambda found: month_names(found[0].split(", "), say), say.label(note.text))
    sentences = _BETWEEN_SENTENCES.split(words)
    if (consequence := _consequences(say).get(note.code)) is not None:
        sentences = [*(sentences[:-1] or sentences), consequence]
    return say.sentence(as_text(" ".join(each for each in sentences if each and not _TO_TYPE.search(each))))


def for_readers(notes: Iterable[Note], say: Language) -> list[str]:
    return [text for text in dict.fromkeys(_for_readers(note, say) for note in notes) if text]


def forecast_cautions(
    issue: Issue, series: Collection[str], say: Language, omitted: Collection[str] = TOLD_ELSEWHERE
) -> list[str]:
    """About those variables. The empty name is the forecast as a whole."""
    notes = issue.monthly.outlook.findings.notes if issue.monthly else ()
    headline = (note for note in notes if note.model == HEADLINE and note.severity != "info")
    texts = for_readers(
        (note for note in headline if note.series in series and note.code not in omitted), say
    )
    return [_with_title(text, issue, say) for text in texts]


def _with_title(text: str, issue: Issue, say: Language) -> str:
    """A warning about a port opens with its name in the store."""
    for port in sorted(issue.ports, key=lambda port: -len(port.name)):
        if text.startswith((f"{port.name} ", f"{port.name}:")):
            return say.label(port.title) + text.removeprefix(port.name)
    return text
