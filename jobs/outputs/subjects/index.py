"""The standardised index beside catch over effort, and why they differ."""

from collections.abc import Iterator, Sequence

import phrasing
from forecasting.results import Estimate
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Chart, Grid, Section, notices, prose, remarks
from jobs.outputs.charts.plot import (
    BLUE,
    GREY,
    INK,
    MARKERS,
    MID_BLUE,
    ORANGE,
    YEARS,
    Axis,
    Line,
    Plot,
    Ranges,
    Rule,
)
from jobs.outputs.issue import AnnualPart, Issue, column_heading
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import assessment_notices
from jobs.outputs.passages.rounding import recorded
from jobs.outputs.passages.yearly import by_year, with_range
from jobs.outputs.subject import ADVICE_TAB, Shown, Subject
from jobs.outputs.tables import DataTable
from storage.errors import BadInput

MODEL = "standardised"
# A bulletin's table has this many of the latest years. Its chart, and `show index`, have them all.
_YEARS_LISTED = 5
_FACTORS = {
    "vessel": phrasing.say("Vessel"),
    "area": phrasing.say("Ground"),
    "month": phrasing.say("Month"),
    "gear": phrasing.say("Gear"),
    "effort": phrasing.say("Effort"),
}


def _years(part: AnnualPart, column: str) -> list[Estimate]:
    rows = (row for row in part.index if row["month"] is None)
    return [
        Estimate(MODEL, column, row[column], row["lower"], row["upper"], year=row["year"]) for row in rows
    ]


def _chart(part: AnnualPart, alt: str, say: Language) -> Chart:
    marks = with_range(_years(part, "value"), say("Standardised"), say)
    marks.append(
        Line(
            *by_year(_years(part, "nominal")),
            ORANGE,
            say("Catch over effort"),
            dash="dashed",
            marker="circle",
        )
    )
    caption = say("The standardised index and catch over effort")
    # One year of a few trips can have a range that would flatten the rest.
    top = max(each.value for name in ("value", "nominal") for each in _years(part, name))
    highest = 2 * top if any((each.upper or 0) > 2 * top for each in _years(part, "value")) else None
    label = column_heading("cpue", part.inputs.units, say) if _in_cpue_units(part) else say("Catch rate")
    return Chart(
        "index", caption, f"{caption}. {alt}", Plot(marks, YEARS, Axis(label, 0, highest)), wide=True
    )


def _in_cpue_units(part: AnnualPart) -> bool:
    return not part.inputs.index_is_supplied and not Lookup(part.findings).notes(MODEL, "by-trip")


def _grid(part: AnnualPart, latest: int, say: Language) -> Grid:
    pairs = list(zip(_years(part, "value"), _years(part, "nominal"), strict=True))[-latest:]
    return Grid(
        "index",
        say("The catch rate by year"),
        [say("Year"), say("Standardised"), say("95% range"), say("Catch over effort")],
        [
            [
                part.name_of(one.year),
                recorded(one.value, say),
                f"{recorded(one.lower, say)} – {recorded(one.upper, say)}",
                recorded(plain.value, say),
            ]
            for one, plain in pairs
        ],
        say(
            "The standardised index is what the same vessels would have caught on all the grounds and in all "
            "the months. It is scaled to the mean of catch over effort."
        ),
    )


def _diagnostics(found: Lookup, say: Language) -> Iterator[Chart]:
    curves = {
        label: curve for name, label in _FACTORS.items() if (curve := found.curve(MODEL, "influence", name))
    }
    colours = (BLUE, ORANGE, INK, GREY, MID_BLUE)
    lines = [
        Line(curve.x, curve.y, colours[place], say.label(label), marker=MARKERS[place % 4], hollow=place >= 4)
        for place, (label, curve) in enumerate(curves.items())
    ]
    caption = say("What raised or lowered catch over effort")
    legend = say("Bentley's influence: at 1.2, that factor raised the year's catch over effort by 20%.")
    if lines:
        yield Chart(
            "index-influence",
            caption,
            f"{caption}. {legend}",
            Plot([Rule(1, dash="solid"), *lines], YEARS, Axis(say("Influence"))),
            legend,
        )
    mean, deviation = (found.curve(MODEL, "residuals", name) for name in ("mean", "deviation"))
    if mean and deviation and mean.x:
        low, high = (
            [y + side * reach for y, reach in zip(mean.y, deviation.y, strict=True)] for side in (-1, 1)
        )
        plot = Plot(
            [
                Rule(0, dash="solid"),
                Ranges(mean.x, low, high),
                Line(mean.x, mean.y, BLUE, width=0, marker="circle"),
            ],
            Axis(say("Tenth of the trips, by expected catch"), whole=True),
            Axis(say("Residual (standard deviations)")),
        )
        caption = say("Residuals of the trips")
        legend = say(
            "Mean and standard deviation. In a good fit the means are near 0 and the bars of like length."
        )
        yield Chart("index-residuals", caption, f"{caption}. {legend}", plot, legend)


def _written(issue: Issue, say: Language, latest: int) -> Iterator[Block]:
    part = issue.need_annual()
    found = Lookup(part.findings)
    opening = [*found.notes(MODEL, "cause"), *found.notes(MODEL, "in-use", "not-in-use")]
    told = [say.sentence(note.finding) for note in opening]
    others = [note for note in found.notes(MODEL) if note not in opening]
    yield from prose(*told, style="lead")
    yield from remarks((note for note in others if note.severity != "info"), say)
    yield _chart(part, " ".join(told), say)
    yield _grid(part, latest, say)
    yield from prose(*(say.sentence(note.finding) for note in others if note.severity == "info"))


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    if issue.annual and issue.annual.index:
        yield from _written(issue, say, _YEARS_LISTED)
        charts = list(_diagnostics(Lookup(issue.annual.findings), say))
        yield Section("index-model", say("Annex: the standardised index"), charts, technical=True)


def _table(issue: Issue) -> DataTable:
    part = issue.need_annual()
    if not part.index:
        lack = phrasing.say("{fishery} has no standardised index.", fishery=issue.fishery.name)
        if reasons := [note.text for note in Lookup(part.findings).notes(MODEL)]:
            raise BadInput(phrasing.joined([lack, *reasons]))
        remedy = phrasing.say(
            "Import a logbook with each trip's date, vessel, catch and effort, then: cardumen run annual"
        )
        raise BadInput(lack.with_remedy(remedy, imports=True))
    columns = ("fishery", "year", "month", "value", "lower", "upper", "nominal")
    return DataTable.of(columns, (row | {"fishery": issue.fishery.name} for row in part.index))


def _shown(issue: Issue, say: Language, _: Sequence[Section]) -> Iterator[Block]:
    part = issue.need_annual()
    found = Lookup(part.findings)
    yield from notices(assessment_notices(issue, say), say)
    yield from _written(issue, say, len(part.index))
    yield from prose(
        *(say.sentence(each) for note in found.notes(MODEL) for each in note.remedies),
        head=say("What to do."),
    )


SUBJECT = Subject(
    "index",
    phrasing.say("The standardised catch rate"),
    ADVICE_TAB,
    75,
    _blocks,
    jobs=("annual",),
    shown=Shown(
        "index",
        phrasing.say("The standardised index from the trips, beside catch over effort."),
        _table,
        _shown,
    ),
)
