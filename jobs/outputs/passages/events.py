"""The warm or cold event under way, and the table of those before it."""

from collections.abc import Iterator

from forecasting.monthly.results import EVENT_CODES, PAST_EVENT
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Grid, Paragraph, prose
from jobs.outputs.issue import Issue, MonthlyPart
from phrasing import as_text


def strayed(part: MonthlyPart) -> tuple[bool, bool]:
    """Whether earlier events like the one under way fell short of their forecasts, and went over them."""
    codes = {note.code for note in part.outlook.findings.notes}
    return next((sides for sides, code in EVENT_CODES.items() if code in codes), (False, False))


def event_paragraph(part: MonthlyPart | None, say: Language) -> list[Paragraph]:
    """One whose precedents made a difference is set off as a caution."""
    notes = part.outlook.findings.notes if part else ()
    told = (say.sentence(note.text) for note in notes if note.code in EVENT_CODES.values())
    return prose(*told, head=say("The sea."), style="notice" if part and any(strayed(part)) else "plain")


def on_chances(part: MonthlyPart, say: Language) -> str:
    if not any(strayed(part)):
        return ""
    return say(
        "These chances rest mostly on ordinary years. In earlier events like the present one, the fishery "
        "strayed far from its forecast."
    )


def precedents_grid(issue: Issue, part: MonthlyPart, say: Language) -> Iterator[Grid]:
    rows = [
        [
            str(each["years"]),
            capital(say.label(as_text(each["strength"]))),
            say.short_month(str(each["month"])),
            say.number(float(str(each["observed"]))),
            say.number(float(str(each["forecast"]))),
            capital(say.label(as_text(each["where"]))),
        ]
        for each in (note.values for note in part.outlook.findings.notes if note.code == PAST_EVENT)
    ]
    if rows:
        what = issue.heading(part.lead, say)
        yield Grid(
            "past-events",
            say("Earlier events, the most alike first"),
            [say("Event"), say("Strength"), say("Six months from"), what, say("Forecast"), say("Outcome")],
            rows,
            say(
                "What followed the same stage of each event, and what would then have been forecast. The "
                "range is that of 80%. Only months with a figure count."
            ),
            wide=True,
        )
