"""The forecast: a fan chart and a table for each variable, and the season's total."""

from collections.abc import Iterator, Sequence

import phrasing
from forecasting.monthly.results import EVENT_CODES, HEADLINE, NEXT_QUOTA, PAST_EVENT, TARGETS, MonthOutlook
from jobs.locale.language import MISSING, Language
from jobs.outputs.blocks import Block, Chart, Grid, Section, notices, prose
from jobs.outputs.charts.plot import (
    BLUE,
    INK,
    MID_BLUE,
    ORANGE,
    PALE,
    PALE_BLUE,
    Axis,
    Band,
    Line,
    Mark,
    Plot,
    Rule,
    Zone,
)
from jobs.outputs.exports.contents import BAND, band, forecast_table, provisional_table
from jobs.outputs.issue import Issue, MonthlyPart
from jobs.outputs.notices import forecast_notices, headline_warnings
from jobs.outputs.passages.cautions import forecast_cautions
from jobs.outputs.passages.events import event_paragraph, on_chances, precedents_grid, strayed
from jobs.outputs.passages.findings import in_full
from jobs.outputs.passages.forecast import (
    expectation,
    fished_months,
    in_words,
    is_tested,
    outlook_sentences,
    probably_closed,
)
from jobs.outputs.passages.ports import port_forecasts
from jobs.outputs.passages.rounding import about, recorded_column
from jobs.outputs.passages.season import season_chart, so_far_sentences, total_sentences
from jobs.outputs.subject import FORECAST, Shown, Subject
from jobs.outputs.tables import DataTable
from phrasing.calendar.months import add_months, months_from

HISTORY_MONTHS = 24


def _history(issue: Issue, past: list[str], target: str, say: Language) -> list[Mark]:
    landings, x = issue.landings, range(len(past))
    values = [landings.figure(month, target) for month in past]
    final, unfinished = (
        [
            value if landings.provisional(month) == wanted else None
            for month, value in zip(past, values, strict=True)
        ]
        for wanted in (False, True)
    )
    marks: list[Mark] = [Line(x, final, INK, say("Observed"), width=1.3, marker="circle", size=1.8)]
    if any(value is not None for value in unfinished):
        marks.append(
            Line(x, unfinished, INK, say("Provisional"), width=0, marker="circle", hollow=True, size=2.6)
        )
    return marks


def _fan_chart(issue: Issue, part: MonthlyPart, target: str, say: Language) -> Chart:
    ahead, origin = part.months(target), part.outlook.origin
    past = months_from(max(add_months(origin, 1 - HISTORY_MONTHS), part.inputs.months[0].month), origin)
    x = range(len(past), len(past) + len(ahead))
    bands = [band(forecast.quantiles) if forecast else {} for _, forecast in ahead]
    line = {name: [limits.get(name) for limits in bands] for name in BAND}
    marks = [
        *_history(issue, past, target, say),
        Line(x, line["median"], BLUE, say("Forecast"), width=2, marker="square"),
        Band(x, line["lo95"], line["hi95"], PALE_BLUE, say("{n}% range", n=95)),
        Band(x, line["lo80"], line["hi80"], MID_BLUE, say("{n}% range", n=80)),
        Rule(len(past) - 0.5, PALE, dash="solid", upright=True),
    ]
    if any(normals := [month.normal for month, _ in ahead]):
        marks.append(Line(x, normals, ORANGE, say("Median"), dash="dashed", width=1.3))
    closed = (place for place, (month, _) in zip(x, ahead, strict=True) if month.closed)
    marks += [Zone((place - 0.5, place + 0.5), (None, None), label=say("Closed season")) for place in closed]
    what = issue.heading(target, say)
    caption = say("{what}: recent months and forecast", what=what)
    told = [expectation(part, month, say) for month in fished_months(part, target)[:1]]
    alt = " ".join([f"{caption}.", *([outlook_sentences(part, say)] if target == part.lead else told)])
    plot = Plot(marks, Axis(first_month=past[0]), Axis(what, low=0))
    return Chart(f"forecast-{target}", caption, alt, plot, wide=target == part.lead)


def _row_heading(month: MonthOutlook, say: Language) -> str:
    marks = "*" * (month.indicative and not month.closed) + "†" * probably_closed(month)
    return say.short_month(month.month) + marks


def _footnote(part: MonthlyPart, target: str, say: Language) -> str:
    months, notes = [month for month, _ in part.months(target)], []
    if any(month.indicative and not month.closed for month in months):
        notes.append(
            say("* Indicative: this far ahead, the forecast has not beaten simple rules in tests.")
            if is_tested(part, target)
            else say("* Indicative: the record is too short to test the forecast.")
        )
    if any(map(probably_closed, months)):
        notes.append(say("† There will probably be no fishing."))
    return " ".join(notes)


def _forecast_grid(issue: Issue, part: MonthlyPart, target: str, say: Language) -> Grid:
    rows = []
    for month, forecast in part.months(target):
        cells = [say("closed") if month.closed else MISSING, MISSING, MISSING]
        if forecast and not month.closed:
            expected = in_words(part, forecast, say)
            cells = [expected.median, expected.range80, expected.range95]
        rows.append([_row_heading(month, say), *cells])
    return Grid(
        f"forecast-{target}",
        say("{what}: forecast", what=issue.heading(target, say)),
        [say("Month"), say("Forecast"), say("80% range"), say("95% range")],
        rows,
        _footnote(part, target, say),
    )


def _normal_grid(issue: Issue, part: MonthlyPart, target: str, say: Language) -> Iterator[Grid]:
    months = [month for month, _ in part.months(target) if not month.closed]
    if all(month.p_near is None for month in months):
        return
    decimals = recorded_column(month.last_year for month in months)
    rows = [
        [
            say.short_month(month.month),
            say.number(month.last_year, decimals),
            about(month.normal, say),
            *map(say.chance, (month.p_below, month.p_near, month.p_above)),
        ]
        for month in months
    ]
    footnote = say(
        "Normal is the middle third of that month's figures in earlier years. The last three columns give "
        "the chance of falling below, within or above it."
    )
    yield Grid(
        f"normal-{target}",
        say("{what}: against normal", what=issue.heading(target, say)),
        [say("Month"), say("A year earlier"), say("Median"), say("Below"), say("Within"), say("Above")],
        rows,
        " ".join(filter(None, (footnote, on_chances(part, say)))),
    )


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    part = issue.monthly
    if part is None or not part.targets:
        return
    # The first page has these already, unless it is left out.
    cautions = [*forecast_notices(issue, say), *forecast_cautions(issue, ("", part.lead), say)]
    blocks: list[Block] = [
        *notices(cautions, say),
        _fan_chart(issue, part, part.lead, say),
        _forecast_grid(issue, part, part.lead, say),
        *_normal_grid(issue, part, part.lead, say),
        *event_paragraph(part, say),
        *precedents_grid(issue, part, say),
        *port_forecasts(issue, part, say),
    ]
    if part.outlook.season:
        blocks.append(season_chart(issue, part, part.outlook.season, say))
    yield from blocks
    others = [target for target in part.targets if target != part.lead]
    blocks = [
        *prose(
            *(expectation(part, month, say) for target in others for month in fished_months(part, target)[:1])
        ),
        *notices(forecast_cautions(issue, others, say), say),
    ]
    for target in others:
        blocks += [_fan_chart(issue, part, target, say), _forecast_grid(issue, part, target, say)]
    yield Section(
        "fleet",
        say("Forecast of {what}", what=say.listing([*map(say.name, others)])) if others else "",
        blocks,
    )


def _shown(
    issue: Issue, say: Language, tab: Sequence[Section], model: str | None = None, target: str | None = None
) -> Iterator[Block | Section]:
    """The operator reads the warnings with their remedies, in place of the readers' cautions."""
    part = issue.need_monthly()
    yield from notices([*forecast_notices(issue, say), *headline_warnings(issue, say)], say)
    for each in (each for each in TARGETS if target in (None, each)):
        if model and part.forecasts(each, model):
            rows = forecast_table(issue, model, each).records()
            title = f"{issue.heading(each, say)}: {say.name(model)}"
            yield DataTable.of(("month", *BAND), rows, title).as_grid(say)
        elif target and not model:
            yield from (_forecast_grid(issue, part, each, say), *_normal_grid(issue, part, each, say))
    if not (model or target):
        yield from prose(outlook_sentences(part, say))
        # One that made a difference is among the warnings above.
        yield from () if any(strayed(part)) else event_paragraph(part, say)
        yield from (block for section in tab for block in section.blocks if isinstance(block, Grid))
    if not model and target in (None, "catch"):
        if (provisional := provisional_table(issue)).rows:
            title = say("Provisional catch, and its likely final figure (t)")
            columns = ("month", "reported", "median", "lo80", "hi80")
            yield DataTable.of(columns, provisional.records(), title).as_grid(say)
        yield from prose(*so_far_sentences(issue, say), *total_sentences(part, say))
    # The other models' lesser remarks belong to `show diagnostics`.
    notes = (n for n in part.outlook.findings.notes if (n.severity == "info") == (n.model == HEADLINE))
    notes = (
        n for n in notes if n.code not in (NEXT_QUOTA, PAST_EVENT, *EVENT_CODES.values()) or target or model
    )
    yield from in_full((n for n in notes if target in (None, n.series) and model in (None, n.model)), say)


SUBJECT = Subject(
    "outlook",
    phrasing.say("Forecast"),
    FORECAST,
    50,
    _blocks,
    jobs=("monthly",),
    shown=Shown(
        "forecast",
        phrasing.say("The outlook for the coming months."),
        forecast_table,
        _shown,
        options=("model", "target", "origin"),
    ),
)
