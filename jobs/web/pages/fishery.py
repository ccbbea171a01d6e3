"""A fishery's results, in the bulletin's own sections, and its record."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.locale.language import Language, capital, decimals_for
from jobs.on_demand.attention import failed_runs
from jobs.outputs.blocks import Grid, Paragraph, Section
from jobs.outputs.issue import LIMIT, Issue, column_heading, load_issue
from jobs.outputs.notices import headline_warnings, sentences
from jobs.outputs.subject import FORECAST, RECORD, SUMMARY, Tab
from jobs.outputs.subjects import all_tabs, sections_of, subjects_of
from jobs.outputs.subjects.season import SUBJECT as SEASON
from jobs.outputs.subjects.season import review_blocks
from jobs.settings.fishery import units_of
from jobs.web.background import Task
from jobs.web.desk import FISHERY, go, reading, the_desk, the_language
from jobs.web.pages.home import Matter, unconfirmed_matters
from jobs.web.wording import DeskLanguage
from phrasing import Text, say
from storage.fisheries import Fishery
from storage.record.history import Record, read_record
from storage.record.kinds import MEASURED
from storage.record.tallies import Month
from storage.runs import Run

pages = Blueprint("fishery", __name__, url_prefix=FISHERY)

_NOT_YET = say("There is nothing to show here yet. It needs more data, or the results are still to be made.")


@dataclass(frozen=True)
class Heading:
    """What stands above each of a fishery's pages."""

    fishery: Fishery
    title: Text
    failures: list[Run]
    is_behind: bool
    record: Record
    unconfirmed: list[Matter]


def opened(fishery_id: int) -> tuple[Issue, Language, Heading]:
    with reading(fishery_id) as (connection, fishery):
        issue = load_issue(connection, fishery, clock.now())
        record = read_record(connection, fishery)
        failures = failed_runs(connection, fishery=fishery)
        waiting = unconfirmed_matters(connection, None, fishery)
    is_behind = not issue.runs or any(
        part and part.outdated for part in (issue.monthly, issue.annual, issue.season)
    )
    language = DeskLanguage(**vars(issue.language(the_language().code)))
    return issue, language, Heading(fishery, issue.title, failures, is_behind, record, waiting)


def _remark(month: Month, record: Record, say: Language) -> str:
    if any(month.month in slip.periods for slip in record.monthly_slips):
        return say("Seems to be in another unit")
    return say("Closed season") if month.closed else say("Provisional") if month.provisional else ""


def _months(issue: Issue, record: Record, say: Language) -> Grid:
    months = record.reported_months[::-1]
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
            _remark(month, record, say),
        ]
        for month in months
    ]
    has_gaps = any(None in columns[name] for name in decimals)
    footnote = say("A dash means that nothing was reported, which is not zero.") if has_gaps else ""
    return Grid(
        "months", say("Newest first"), [say("Month"), *header, say("Remark")], rows, footnote, wide=True
    )


def _beneath(tab: Tab, issue: Issue, record: Record, say: Language) -> Iterator[Section]:
    """What the desk has and the bulletin does not."""
    if tab == RECORD and issue.months:
        yield Section("record", say("Month by month"), [_months(issue, record, say)])
    if tab == SEASON.tab and issue.season and not issue.review:
        yield Section(SEASON.name, say.label(SEASON.title), list(review_blocks(issue, say)))
    if (
        tab == FORECAST
        and issue.monthly
        and issue.monthly.targets
        and (warnings := headline_warnings(issue, say))
    ):
        title = say("The warnings in full, and what to do about them")
        yield Section("warnings", title, [Paragraph(each) for each in warnings])


def _reasons(tab: Tab, issue: Issue, say: Language) -> list[str]:
    """Why a tab is empty. What a limit lacks comes before the far greater needs of a model."""
    found = {
        "monthly": issue.monthly.outlook.findings.notes if issue.monthly else (),
        "annual": issue.annual.findings.notes if issue.annual else (),
    }
    notes = [note for subject in subjects_of(tab) for job in subject.jobs for note in found.get(job, ())]
    told = sentences([note for note in notes if note.model == LIMIT] or notes, say) or [say.label(_NOT_YET)]
    return [each for each in told if sum(each in other for other in told) == 1]


def _show(tab: Tab, fishery_id: int) -> str:
    issue, language, heading = opened(fishery_id)
    written = sections_of(subjects_of(tab), issue, language) if issue.runs or tab != RECORD else []
    sections = [*written, *_beneath(tab, issue, heading.record, language)]
    reasons = [] if sections else _reasons(tab, issue, language)
    return render_template(
        "fishery.html", heading=heading, language=language, sections=sections, reasons=reasons
    )


for _tab in all_tabs():
    pages.add_url_rule("/" if _tab == SUMMARY else f"/{_tab.name}", _tab.name, partial(_show, _tab))


@pages.post("/update")
def update(fishery_id: int) -> ResponseReturnValue:
    with reading(fishery_id) as (_, fishery):
        the_desk().background.add(Task("asked", fishery.name))
    return go("issue.show", fishery_id=fishery_id)
