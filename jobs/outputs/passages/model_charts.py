"""The charts of what a stock model alone would say."""

from collections.abc import Iterator
from itertools import cycle

from forecasting.results import Curve
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Chart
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
    Mark,
    Plot,
    Ranges,
    Rule,
)
from jobs.outputs.issue import AnnualPart, column_heading
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.rounding import about, between, recorded
from jobs.outputs.passages.stock_charts import kobe
from jobs.outputs.passages.yearly import by_year, with_range


def _biomass(found: Lookup, model: str, say: Language) -> Plot:
    marks = with_range(found.all(model, "biomass"), say("Estimate"), say)
    styles = zip(cycle(MARKERS), cycle((INK, ORANGE)), cycle((True, True, False)))
    for series, (marker, colour, hollow) in zip(
        found.series(model, "index_as_biomass"), styles, strict=False
    ):
        points = by_year(found.all(model, "index_as_biomass", series))
        marks.append(Line(*points, colour, capital(say.name(series)), width=0, marker=marker, hollow=hollow))
    if (best := found.value(model, "b_msy")) is not None:
        marks.append(Rule(best, GREY, say("Most productive size")))
    return Plot(marks, YEARS, Axis(say("Biomass (t)"), low=0))


def _yield(found: Lookup, curve: Curve, effort: str, say: Language) -> Plot:
    efforts, catches = (by_year(found.all("advice", name, "history"))[1] for name in ("effort", "catch"))
    marks: list[Mark] = [
        Line(curve.x, curve.y, BLUE, say("Sustainable catch"), width=2),
        Line(efforts, catches, INK, say("Each year"), width=0, marker="circle", hollow=True),
    ]
    if (best := found.value("advice", "effort", "economic-optimum")) is not None:
        marks.append(Rule(best, GREY, capital(say.name("economic-optimum")), upright=True))
    if (ruin := found.value("advice", "collapse_effort")) is not None:
        marks.append(Rule(ruin, ORANGE, say("Collapse limit"), dash="dotted", upright=True))
    return Plot(marks, Axis(effort, low=0), Axis(say("Catch (t)"), low=0))


def _effort_charts(part: AnnualPart, found: Lookup, say: Language) -> Iterator[Chart]:
    unit = say.label(part.inputs.units.effort)
    effort = column_heading("effort", part.inputs.units, say)
    if curve := found.curve("advice", "equilibrium_yield"):
        yield Chart(
            "yield",
            say("Sustainable catch at each level of effort"),
            say(
                "Sustainable catch rises with effort to a peak near {n} {unit}, and falls beyond it.",
                n=about(found.value("advice", "effort_msy"), say),
                unit=unit,
            ),
            _yield(found, curve, effort, say),
        )
    if actual := found.all("advice", "effort", "history"):
        priced = found.last("advice", "effort", "economic-optimum")
        best = capital(say.name("economic-optimum")) if priced else say("Greatest yield")
        marks = with_range(found.all("advice", "optimal_effort", "history"), best, say)
        yield Chart(
            "optimal-effort",
            say("Actual and optimal effort"),
            say(
                "Effort by year. In {year} it was {n} {unit}, against an optimum of {best}.",
                year=actual[-1].year,
                n=recorded(actual[-1].value, say),
                unit=unit,
                best=about(found.value("advice", "optimal_effort", "history"), say),
            ),
            Plot(
                [*marks, Line(*by_year(actual), INK, say("Actual"), marker="circle")],
                YEARS,
                Axis(effort, low=0),
            ),
            wide=True,
        )


def of_fit(part: AnnualPart, model: str, say: Language) -> Iterator[Chart]:
    found = Lookup(part.findings)
    if last := found.last(model, "biomass"):
        yield Chart(
            "biomass",
            say("Biomass of the stock, by the model alone"),
            say(
                "Biomass by year, with the surveys. In {year} it is estimated at {n} t (95% range {span}).",
                year=last.year,
                n=about(last.value, say),
                span=between(last.lower, last.upper, say),
            ),
            _biomass(found, model, say),
            say("The points are the surveys and indices, put on the scale of the stock."),
            wide=True,
        )
    pressure = found.all(model, "f_fmsy")
    size = [item for item in found.all(model, "b_bmsy") if item.year in {other.year for other in pressure}]
    if size:
        path = [item.value for item in size], [item.value for item in pressure]
        caption = say("Stock size and fishing pressure, by the model alone")
        yield kobe("kobe-model", caption, (size[0].year, *path), size[-1], pressure[-1], say)
    yield from _effort_charts(part, found, say)


def comparison(found: Lookup, say: Language) -> Iterator[Chart]:
    rows = [
        row for model in found.series("comparison", "msy") for row in found.all("comparison", "msy", model)
    ]
    if not rows:
        return
    places = range(len(rows))
    marks: list[Mark] = [
        Ranges(
            places, [row.lower for row in rows], [row.upper for row in rows], MID_BLUE, width=3, level=True
        )
    ]
    for status in ("accepted", "doubtful"):
        if any(values := [row.value if row.status == status else None for row in rows]):
            label = capital(say("{s} fit", s=say.name(status)))
            marks.append(
                Line(
                    values,
                    places,
                    BLUE,
                    label,
                    width=0,
                    marker="circle",
                    hollow=status == "doubtful",
                    size=3.4,
                )
            )
    reach = min(max(row.upper or row.value for row in rows), 3 * max(row.value for row in rows))
    yield Chart(
        "models",
        say("Maximum sustainable yield, by model"),
        "; ".join(f"{say.name(row.series)}: {about(row.value, say)} t" for row in rows),
        Plot(
            marks,
            Axis(say("Live weight (t a year)"), 0, 1.05 * reach),
            Axis(names=[capital(say.name(row.series)) for row in rows]),
        ),
        say("The lines are 95% ranges."),
        wide=True,
    )
