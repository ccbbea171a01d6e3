"""How the forecasts have fared and, for the annex, what the 1982 thesis's two models say beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import phrasing
from forecasting.monthly.results import HEADLINE, Skill
from jobs.locale.glossary import MEANINGS
from jobs.locale.language import MISSING, Language, capital
from jobs.outputs.blocks import Block, Grid, Paragraph, Section, prose, remarks
from jobs.outputs.exports.contents import skill_table
from jobs.outputs.issue import Issue, MonthlyPart
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.rounding import Expected, about, between, recorded
from jobs.outputs.subject import FORECAST, Shown, Subject
from jobs.outputs.tables import DataTable

MONTHS_SHOWN = 6
PAPER_MODELS = ("arima110", "regression")
# A difference in error smaller than this is none.
NOTABLE = 0.03


def _issued(issue: Issue, part: MonthlyPart, say: Language) -> Iterator[Block]:
    scores = [score for score in part.scores if score["target"] == part.lead]
    newest = sorted({score["month"]: score for score in scores}.items())
    inside = {month: score["lo80"] <= score["observed"] <= score["hi80"] for month, score in newest}
    if not newest:
        return
    if len(newest) > 1:
        yield Paragraph(
            say(
                "In {hits} of the last {n} months, the outcome fell inside the 80% range of the "
                "latest forecast issued for it.",
                hits=sum(inside.values()),
                n=len(newest),
            )
        )
    rows = [
        [
            say.short_month(month),
            about(score["median"], say),
            between(score["lo80"], score["hi80"], say),
            recorded(score["observed"], say),
            say("yes") if inside[month] else say("no"),
        ]
        for month, score in newest[-MONTHS_SHOWN:]
    ]
    yield Grid(
        "scores",
        say("{what}: each month's last forecast", what=issue.heading(part.lead, say)),
        [say("Month"), say("Forecast"), say("80% range"), say("Outcome"), say("Inside")],
        rows,
        wide=True,
    )


def _skills(part: MonthlyPart, target: str) -> list[Skill]:
    return [skill for skill in part.outlook.skill if (skill.target, skill.model) == (target, HEADLINE)]


def _tested(skill: Skill, say: Language) -> list[Paragraph]:
    gain = None if skill.relative_wis is None else 1 - skill.relative_wis
    rule = say("repeating last year, or taking the month's usual values")
    if gain is None:
        against = ""
    elif abs(gain) < NOTABLE:
        against = say("Its error was much the same as that of the better simple rule ({rule}).", rule=rule)
    elif gain > 0:
        against = say(
            "Its error was {n} less than that of the better simple rule ({rule}).",
            n=say.percent(gain),
            rule=rule,
        )
    else:
        against = say(
            "Its error was {n} more than that of the better simple rule ({rule}).",
            n=say.percent(-gain),
            rule=rule,
        )
    tried = say(
        "The method was tried on {n} past months, each forecast a month ahead from the data before it. "
        "In {hits} of them, the outcome fell inside the 80% range.",
        n=skill.n,
        hits=round(skill.n * skill.cover80),
    )
    return prose(tried, against)


def _backtests(part: MonthlyPart, target: str, say: Language) -> Iterator[Grid]:
    rows = [
        [
            str(skill.horizon),
            str(skill.n),
            say.percent(None if skill.relative_wis is None else skill.relative_wis - 1, signed=True),
            say.percent(skill.cover80),
        ]
        for skill in _skills(part, target)
    ]
    if rows:
        yield Grid(
            f"backtests-{target}",
            say("{what}: tests on past years", what=capital(say.name(target))),
            [
                say("Months ahead"),
                say("Tests"),
                say("Error against a simple rule"),
                say("Inside the 80% range"),
            ],
            rows,
            say(
                "The simple rule is the better of repeating last year and using the month's usual values. "
                "A minus sign means less error."
            ),
        )


def _papers(issue: Issue, part: MonthlyPart, target: str, say: Language) -> Iterator[Block]:
    models = [model for model in (HEADLINE, *PAPER_MODELS) if part.forecasts(target, model)]
    if len(models) < 2:
        return
    medians = {
        (model, forecast.month): Expected.of(forecast.quantiles, say).median
        for model in models
        for forecast in part.forecasts(target, model)
    }
    yield Grid(
        f"papers-{target}",
        say("{what}: other models", what=issue.heading(target, say)),
        [say("Month"), *(capital(say.name(model)) for model in models)],
        [
            [say.short_month(month.month), *(medians.get((model, month.month), MISSING) for model in models)]
            for month, _ in part.months(target)
            if not month.closed
        ],
        say("The models of Lelevier Grijalva (1982), refitted to these data, for comparison only."),
    )
    notes = part.outlook.findings.notes
    yield from remarks(
        (n for n in notes if n.model in PAPER_MODELS and n.series == target and n.severity == "warning"), say
    )


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    part = issue.monthly
    if part is None or not part.targets:
        return
    tested = [
        block
        for skill in _skills(part, part.lead)
        if skill.horizon == 1 and skill.n > 1
        for block in _tested(skill, say)
    ]
    yield from (*tested, *_issued(issue, part, say))
    blocks = [
        block
        for target in part.targets
        for block in (*_backtests(part, target, say), *_papers(issue, part, target, say))
    ]
    yield Section("forecast-models", say("Annex: the forecast against other models"), blocks, technical=True)


def _every_model(issue: Issue, say: Language, _: Sequence[Section]) -> Iterator[Block]:
    part, table = issue.need_monthly(), skill_table(issue)
    if not table.rows:
        yield Paragraph(
            say("The record is too short for backtests, so every month of the forecast is indicative.")
        )
        return
    yield from (block for block in _blocks(issue, say) if not isinstance(block, Section))
    for target in part.targets:
        months = Lookup(part.outlook.findings).value(HEADLINE, "skilful_months", target) or 0
        if rows := [row[1:] for row in table.rows if row[0] == target]:
            rounded = [[say.number(v, 2) if isinstance(v, float) else v for v in row] for row in rows]
            yield replace(
                DataTable(table.columns[1:], rounded, capital(say.name(target))).as_grid(say),
                footnote=say("Months ahead to which the ensemble has beaten the baselines: {n:g}.", n=months),
            )
    for name in ("relative_wis", "mase"):
        yield Paragraph(say.label(MEANINGS[name]), head=f"{say.heading(name)}:")


SUBJECT = Subject(
    "track-record",
    phrasing.say("How the forecasts have fared"),
    FORECAST,
    60,
    _blocks,
    jobs=("monthly",),
    shown=Shown(
        "skill",
        phrasing.say("How each model did in backtests on this fishery, by horizon."),
        skill_table,
        _every_model,
        options=("origin",),
    ),
)
