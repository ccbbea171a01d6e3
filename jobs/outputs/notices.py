"""What a reader must be told before trusting an issue's numbers."""

from collections.abc import Iterable
from datetime import datetime
from statistics import fmean

from forecasting.monthly.results import HEADLINE
from forecasting.results import Note
from jobs.clock import months_missing
from jobs.locale.language import MISSING, Language
from jobs.outputs.issue import Issue, MonthlyPart
from storage.runs import Run

# Last year's catch is often unknown until well into this one, so advice for last year is not yet stale.
ADVICE_GRACE_YEARS = 1
# Over 60 backtests, an honest 80% range holds fewer outcomes than this about one time in 40.
POOR_COVERAGE = 0.7
TESTS_TO_JUDGE = 36


def sentences(notes: Iterable[Note], say: Language) -> list[str]:
    return list(dict.fromkeys(say.sentence(note.text) for note in notes))


def _tested_coverage(part: MonthlyPart) -> float:
    """Of the leading variable's 80% range, over the horizons with enough backtests to judge by."""
    tested = [
        skill.cover80
        for skill in part.outlook.skill
        if skill.model == HEADLINE and skill.target == part.lead and skill.n >= TESTS_TO_JUDGE
    ]
    return fmean(tested) if tested else 1.0


def forecast_notices(issue: Issue, say: Language) -> list[str]:
    part = issue.monthly
    if part is None:
        return []
    origin, found = say.month(part.outlook.origin), []
    if part.run.as_of:
        found.append(
            say("This is a hindcast, made afterwards from the data up to {month} only.", month=origin)
        )
    elif months_missing(part.outlook.origin, issue.date) > issue.settings.stale_after_months:
        found.append(
            say(
                "The data are old: they end in {month}. The forecast is for the months after that, "
                "and does not describe the fishery today.",
                month=origin,
            )
        )
    if (cover := _tested_coverage(part)) < POOR_COVERAGE:
        found.append(
            say(
                "The ranges may be too narrow: in tests on past years, taking all horizons together, the 80% "
                "range held the outcome only {n} times in 100.",
                n=round(100 * cover),
            )
        )
    if part.outdated:
        found.append(
            say("Data or settings have changed since this forecast was made, and it does not reflect them.")
        )
    return found


def headline_warnings(issue: Issue, say: Language) -> list[str]:
    """In full, with their remedies."""
    notes = issue.monthly.outlook.findings.notes if issue.monthly else ()
    return sentences((note for note in notes if note.model == HEADLINE and note.severity != "info"), say)


def draft_banner(issue: Issue, say: Language) -> str:
    return say("DRAFT. Not approved; do not circulate.") if issue.imprint.draft else ""


def assessment_notices(issue: Issue, say: Language) -> list[str]:
    part = issue.annual
    if part is None:
        return []
    found = []
    last = part.run.origin
    if last and (part.run.as_of or int(last) + 1 + ADVICE_GRACE_YEARS < issue.date.year):
        found.append(
            say(
                "The assessment rests on data up to {year}, and does not describe the stock today.",
                year=part.name_of(int(last)),
            )
        )
    if part.outdated:
        found.append(
            say("Data or settings have changed since this assessment was made, and it does not reflect them.")
        )
    return found


def review_notices(issue: Issue, say: Language) -> list[str]:
    part, found = issue.need_season(), []
    month = part.review.as_of[:7]
    if part.run.as_of or months_missing(month, issue.date) > issue.settings.stale_after_months:
        text = say(
            "The review rests on landings up to {month}, and does not describe the fishery today.",
            month=say.month(month),
        )
        found.append(text)
    if part.outdated:
        found.append(
            say("Data or settings have changed since the season's review, and it does not reflect them.")
        )
    return found


def provenance(run: Run, say: Language) -> str:
    origin = run.origin or MISSING
    if run.job == "season":
        origin = say.date(datetime.fromisoformat(origin))
    return say(
        "{job}: data up to {origin}; run {id} of {date}; cardumen {version}.",
        job=say.name(run.job),
        origin=say.month(origin) if run.job == "monthly" else origin,
        id=run.id,
        date=say.date(run.started_at),
        version=run.version,
    )
