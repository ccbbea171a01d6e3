"""The charts of the stock section."""

from collections.abc import Iterator, Sequence
from itertools import cycle

from forecasting.results import Curve, Estimate
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Chart
from jobs.outputs.charts.plot import (
    BLUE,
    GREY,
    INK,
    MARKERS,
    MID_BLUE,
    ORANGE,
    PALE_BLUE,
    PALE_ORANGE,
    YEARS,
    Axis,
    Bars,
    Line,
    Mark,
    Plot,
    Ranges,
    Rule,
    Zone,
)
from jobs.outputs.issue import AnnualPart, column_heading
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.rounding import about, between, recorded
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


def _kobe(size: Sequence[Estimate], pressure: Sequence[Estimate], say: Language) -> Plot:
    x, y = [item.value for item in size], [item.value for item in pressure]
    now_x, now_y = size[-1], pressure[-1]
    right, top = (1.1 * max(2, *values, min(now.upper or 0, 4)) for values, now in ((x, now_x), (y, now_y)))
    marks: list[Mark] = [
        Zone((0, 1), (1, None), PALE_ORANGE, say("Danger")),
        Zone((1, None), (0, 1), PALE_BLUE, say("Sustainable")),
        Rule(1, dash="solid"),
        Rule(1, dash="solid", upright=True),
        Line(x, y, GREY, width=0.8, marker="circle", size=1.4),
        Line(x[:1], y[:1], INK, str(size[0].year), width=0, marker="triangle", hollow=True, size=3.4),
        Ranges(y[-1:], [now_x.lower], [now_x.upper], level=True),
        Ranges(x[-1:], [now_y.lower], [now_y.upper]),
        Line(
            x[-1:],
            y[-1:],
            BLUE,
            say("{year}, with 95% range", year=now_x.year),
            width=0,
            marker="square",
            size=3.6,
        ),
    ]
    return Plot(
        marks,
        Axis(say("Stock size (1 = most productive)"), 0, right),
        Axis(say("Fishing pressure (1 = greatest sustainable)"), 0, top),
    )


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
            say("Biomass of the stock"),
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
        yield Chart(
            "kobe",
            say("Stock size and fishing pressure"),
            say(
                "In {year} the stock was {b} times its most productive size, and fishing {f} times "
                "the level of maximum sustainable yield.",
                year=size[-1].year,
                b=about(size[-1].value, say),
                f=about(pressure[-1].value, say),
            ),
            _kobe(size, pressure, say),
            say("On both axes, 1 is the level of maximum sustainable yield."),
        )
    yield from _effort_charts(part, found, say)


def of_record(part: AnnualPart, limit: Estimate | None, say: Language) -> Iterator[Chart]:
    """The yearly figures that any advice rests on."""
    for name in ("catch", "cpue"):
        known = [(year.year, getattr(year, name)) for year in part.inputs.years]
        values = [Estimate("", name, value, year=year) for year, value in known if value is not None]
        if not values:
            continue
        marks: list[Mark] = [
            Bars(*by_year(values)) if name == "catch" else Line(*by_year(values), marker="circle", size=1.8)
        ]
        if name == "catch" and limit:
            marks.append(Rule(limit.value, ORANGE, say("Advised limit for {year}", year=part.year_name)))
        label = column_heading(name, part.inputs.units, say)
        caption = say("{what}, by year", what=label)
        alt = f"{caption}. {part.name_of(values[-1].year)}: {recorded(values[-1].value, say)}."
        yield Chart(f"yearly-{name}", caption, alt, Plot(marks, YEARS, Axis(label, low=0)))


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
