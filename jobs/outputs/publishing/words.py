"""An editor's words in an issue: which it prints, and whether the figures under them have changed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from jobs.locale.language import Language
from jobs.outputs.issue import Issue, load_issue
from jobs.settings.pasted import cleaned
from phrasing import Invalid, Text, listed, say
from storage.editor_texts import EditorText, TextPart, in_force
from storage.errors import BadInput
from storage.issues import Entry, published_issues
from storage.runs import find_run

LONGEST_TEXT = 10_000
PARTS: dict[TextPart, Text] = {"summary": say("Summary"), "note": say("A note for this issue")}


def checked(text: str, longest: int = LONGEST_TEXT) -> str:
    try:
        plain = cleaned(text)
    except Invalid as error:
        raise BadInput.say("This cannot be used: {reason}.", reason=error.text) from None
    if len(plain) > longest:
        raise BadInput.say(
            "The text has {n:,} characters. Shorten it to {most:,}.", n=len(plain), most=longest
        )
    return plain


def text_for(entry: Entry, part: TextPart, language: str, text: str, now: datetime) -> EditorText:
    """Written with this draft's figures in view."""
    return EditorText(entry.fishery_id, entry.period, part, language, text, entry.run_id, now)


def with_words(entry: Entry, texts: Iterable[EditorText]) -> Entry:
    words = {(each.part, each.language): each.text for each in in_force(texts, entry.period)}
    return replace(
        entry,
        summary_en=words.get(("summary", "en"), ""),
        summary_es=words.get(("summary", "es"), ""),
        note_en=words.get(("note", "en"), ""),
        note_es=words.get(("note", "es"), ""),
    )


def automatic_summary(issue: Issue, say: Language) -> list[str]:
    from jobs.outputs.subjects.summary import written_summary

    return [f"{each.head} {each.text}".strip() for each in written_summary(issue, say)]


def figures_in_words(issue: Issue, say: Language) -> list[str]:
    from jobs.outputs.subjects.summary import key_figures

    figures = [f"{each.label}: {each.value}" for each in key_figures(issue, say)]
    return [*figures, *automatic_summary(issue, say)]


def same_results(one: Issue, other: Issue) -> bool:
    """By what they were made from and what they say. An undoing gives the same results by new runs."""
    sources = [[(run.job, run.fingerprint) for run in each.runs] for each in (one, other)]
    english = Language("en")
    return sources[0] == sources[1] and figures_in_words(one, english) == figures_in_words(other, english)


def overtaken(connection: Connection, issue: Issue, texts: Sequence[EditorText]) -> dict[EditorText, Issue]:
    """Those of its words that were written for other figures, each with the issue as it then was."""
    standing = in_force(texts, issue.period)
    earlier = {
        run_id: load_issue(connection, issue.fishery, issue.date, find_run(connection, run_id))
        for run_id in {each.run_id for each in standing}
    }
    moved = {run for run, then in earlier.items() if then.data != issue.data or not same_results(then, issue)}
    return {each: earlier[each.run_id] for each in standing if each.run_id in moved}


def left_behind(connection: Connection, issue: Issue, texts: Sequence[EditorText]) -> Text | None:
    """A warning, if what was written since the last issue is for another period, and so not in this one."""
    last = published_issues(connection, issue.fishery)[:1]
    used = {each.text for each in in_force(texts, issue.period)}
    used |= {words for e in last for words in (e.summary_en, e.summary_es, e.note_en, e.note_es)}
    periods = {
        each.period
        for each in in_force(texts)
        if each.text not in used and all(each.saved_at >= (e.published_at or e.made_at) for e in last)
    }
    if not periods:
        return None
    return say(
        "What was written for {periods} was not published, and is not in this draft. "
        "The desk keeps it under 'Saved texts'.",
        periods=listed(sorted(periods)),
    )
