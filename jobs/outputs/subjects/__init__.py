"""One file for each subject, which names it `SUBJECT`. Nothing else lists them."""

from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module

from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Section, prose
from jobs.outputs.issue import Issue
from jobs.outputs.notices import provenance
from jobs.outputs.subject import Shown, Subject, Tab
from jobs.settings.fishery import SECTIONS


@cache
def all_subjects() -> dict[str, Subject]:
    """By name, in the bulletin's order."""
    found = (import_module(f"{__name__}.{name.replace('-', '_')}").SUBJECT for name in SECTIONS)
    return {subject.name: subject for subject in sorted(found, key=lambda subject: subject.place)}


def all_tabs() -> list[Tab]:
    return sorted({each.tab for each in all_subjects().values() if each.tab}, key=lambda tab: tab.place)


def subjects_of(tab: Tab | None) -> list[Subject]:
    held = (subject for subject in all_subjects().values() if subject.tab == tab)
    return sorted(held, key=lambda subject: subject.name != tab.opens_with) if tab else []


def sections_of(subjects: Iterable[Subject], issue: Issue, say: Language) -> list[Section]:
    """Without those of the annex."""
    return [each for subject in subjects for each in subject.sections(issue, say) if not each.technical]


def all_shown() -> dict[str, tuple[Subject, Shown]]:
    return {each.shown.name: (each, each.shown) for each in all_subjects().values() if each.shown}


def shown_blocks(name: str, issue: Issue, say: Language, **only: str) -> Iterator[Block | Section]:
    """What `cardumen show NAME` prints."""
    subject, shown = all_shown()[name]
    credits = (provenance(run, say) for run in issue.runs if run.job in subject.jobs)
    yield from prose(f"{say.label(issue.title)}.", *credits)
    if shown.blocks:
        yield from shown.blocks(issue, say, sections_of(subjects_of(subject.tab), issue, say), **only)
    else:
        yield from subject.sections(issue, say)
