"""A fishery's results, in the bulletin's own sections, and its record."""

from collections.abc import Sequence
from dataclasses import dataclass

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.locale.language import Language, capital, decimals_for
from jobs.on_demand.attention import failed_runs
from jobs.outputs.blocks import Grid, Paragraph, Section
from jobs.outputs.issue import LIMIT, Issue, column_heading, load_issue
from jobs.outputs.notices import headline_warnings
from jobs.outputs.subjects import all_subjects
from jobs.settings.fishery import units_of
from jobs.web.background import Task
from jobs.web.desk import FISHERY, go, reading, the_desk, the_language
from jobs.web.pages.home import failure_in_words
from phrasing import Text, say
from storage.fisheries import Fishery
from storage.record.kinds import MEASURED

pages = Blueprint("fishery", __name__, url_prefix=FISHERY)

_NOT_YET = say("There is nothing to show here yet. It needs more data, or the results are still to be made.")


@dataclass(frozen=True)
class Heading:
    """What stands above each of a fishery's pages."""

    fishery: Fishery
    title: Text
    failures: list[Text]
    is_behind: bool


def opened(fishery_id: int) -> tuple[Issue, Language, Heading]:
    with reading(fishery_id) as (connection, fishery):
        issue = load_issue(connection, fishery, clock.now())
        failures = [failure_in_words(run) for run in failed_runs(connection, fishery=fishery)]
    is_behind = not issue.runs or any(part and part.outdated for part in (issue.monthly, issue.annual))
    return issue, issue.language(the_language().code), Heading(fishery, issue.title, failures, is_behind)


def _sections(issue: Issue, language: Language, *subjects: str) -> list[Section]:
    written = (section for name in subjects for section in all_subjects()[name].sections(issue, language))
    return [section for section in written if section.blocks and not section.technical]


def _show(
    heading: Heading, language: Language, sections: Sequence[Section], reasons: Sequence[Text] = ()
) -> str:
    told = dict.fromkeys(language.sentence(each) for each in reasons or [_NOT_YET])
    return render_template(
        "fishery.html",
        heading=heading,
        language=language,
        sections=sections,
        reasons=[each for each in told if sum(each in other for other in told) == 1],
    )


@pages.get("/")
def summary(fishery_id: int) -> str:
    issue, language, heading = opened(fishery_id)
    return _show(heading, language, _sections(issue, language, "summary"))


@pages.get("/forecast")
def forecast(fishery_id: int) -> str:
    issue, language, heading = opened(fishery_id)
    sections = _sections(issue, language, "outlook", "track-record")
    if sections and (warnings := headline_warnings(issue, language)):
        title = language.label(say("The warnings in full, and what to do about them"))
        sections.append(Section("warnings", title, [Paragraph(each) for each in warnings]))
    notes = issue.monthly.outlook.findings.notes if issue.monthly else ()
    return _show(heading, language, sections, [note.text for note in notes])


@pages.get("/advice")
def advice(fishery_id: int) -> str:
    issue, language, heading = opened(fishery_id)
    notes = issue.annual.findings.notes if issue.annual else ()
    sections = _sections(issue, language, "stock", "recruitment", "size")
    # What a limit lacks comes before the far greater needs of a model.
    reasons = [note for note in notes if note.model == LIMIT] or notes
    return _show(heading, language, sections, [note.text for note in reasons])


def _months(issue: Issue, say: Language) -> Grid:
    months = issue.months[::-1]
    units = units_of(issue.settings, supplied_cpue=months[0].cpue_supplied)
    unit = {"sst": "°C", "upwelling": issue.settings.upwelling_unit}
    columns = {name: [getattr(month, name) for month in months] for name in MEASURED}
    decimals = {
        name: decimals_for(values) if any(value % 1 for value in values if value) else 0
        for name, values in columns.items()
        if any(value is not None for value in values)
    }
    header = [
        f"{capital(say.name(name))} ({unit[name]})" if name in unit else column_heading(name, units, say)
        for name in decimals
    ]
    rows = [
        [
            say.short_month(month.month),
            *(say.number(getattr(month, name), places) for name, places in decimals.items()),
            say("Closed season") if month.closed else say("Provisional") if month.provisional else "",
        ]
        for month in months
    ]
    has_gaps = any(None in columns[name] for name in decimals)
    footnote = say("A dash means that nothing was reported, which is not zero.") if has_gaps else ""
    return Grid(
        "months", say("Newest first"), [say("Month"), *header, say("Remark")], rows, footnote, wide=True
    )


@pages.get("/record")
def record(fishery_id: int) -> str:
    issue, language, heading = opened(fishery_id)
    sections = _sections(issue, language, "landings", "sea") if issue.runs else []
    if issue.months:
        sections.append(Section("record", language.label(say("Month by month")), [_months(issue, language)]))
    return _show(heading, language, sections)


@pages.post("/update")
def update(fishery_id: int) -> ResponseReturnValue:
    with reading(fishery_id) as (_, fishery):
        the_desk().background.add(Task("asked", fishery.name))
    return go("issue.show", fishery_id=fishery_id)
