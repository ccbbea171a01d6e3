"""Gather an issue's sections, in their order, into the description of a bulletin."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Bulletin, Paragraph, Section
from jobs.outputs.issue import Issue
from jobs.outputs.notices import draft_banner, provenance
from jobs.outputs.subjects import all_subjects

ANNEX = "annex"

Written = dict[str, list[Section]]


def write_sections(issue: Issue, say: Language) -> Written:
    return {name: subject.sections(issue, say) for name, subject in all_subjects().items()}


def chosen_subjects(issue: Issue, given: Collection[str] = (), *, annex: bool = False) -> set[str]:
    chosen = set(given or issue.settings.sections or all_subjects().keys() - {ANNEX})
    return chosen | {ANNEX} if annex or (issue.settings.annex and not given) else chosen


def _arranged(written: Written, chosen: Collection[str]) -> list[Section]:
    """The annex goes last. A paragraph that fits several sections stands in the first."""
    body = [each for name in written if name in chosen for each in written[name] if not each.technical]
    annex = [each for found in written.values() for each in found if each.technical and ANNEX in chosen]
    sections, seen = [], set[Paragraph]()
    for section in (*body, *annex):
        blocks: list[Block] = []
        for block in section.blocks:
            if not (isinstance(block, Paragraph) and block in seen):
                blocks.append(block)
            if isinstance(block, Paragraph):
                seen.add(block)
        sections += [replace(section, blocks=blocks)] if blocks else []
    return sections


def kicker(issue: Issue, say: Language) -> str:
    number = issue.imprint.number
    name = say("Fishery bulletin no. {n}", n=number) if number else say("Fishery bulletin")
    return f"{name} · {say.period(issue.period)}" if issue.period else name


def _dateline(issue: Issue, say: Language) -> str:
    imprint = issue.imprint
    dated = say("Dated {date}.", date=say.date(imprint.dated or issue.date))
    if imprint.replaces and imprint.previous:
        replaced = say(
            "It replaces no. {n}, of {date}.", n=imprint.replaces, date=say.date(imprint.previous.date)
        )
        return f"{dated} {replaced}"
    return dated


def _sources(issue: Issue, say: Language) -> str:
    if source := say.label(issue.data_source).rstrip("."):
        return say("Source of the data: {source}.", source=source)
    if issue.settings.institute:
        return say(
            "Source of the data: the records of {institute}.", institute=issue.settings.institute.rstrip(".")
        )
    return say("Source of the data: the fishery's own records.")


def _footer(issue: Issue, sections: Sequence[Section], say: Language) -> list[str]:
    runs = [run for run in issue.runs if any(run.job in section.jobs for section in sections)]
    method = say(
        "The forecast combines several statistical models fitted to this fishery's record. An 80% range "
        "should hold the outcome 8 times in 10."
    )
    credits = [method] if any(run.job == "monthly" for run in runs) else []
    return [_sources(issue, say), *credits, *(provenance(run, say) for run in runs)]


def describe(issue: Issue, say: Language, written: Written, chosen: Collection[str]) -> Bulletin:
    sections = _arranged(written, chosen)
    return Bulletin(
        say,
        kicker(issue, say),
        say.label(issue.title),
        issue.settings.institute,
        issue.settings.logo,
        _dateline(issue, say),
        draft_banner(issue, say),
        sections,
        _footer(issue, sections, say),
    )
