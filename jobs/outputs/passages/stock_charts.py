"""The charts of the advice: the status, and the yearly figures that it rests on."""

from collections.abc import Iterator, Sequence

from forecasting.biology.settings import TARGET_RATIO
from forecasting.results import Estimate
from jobs.locale.language import Language
from jobs.outputs.blocks import Chart
from jobs.outputs.charts.plot import (
    BLUE,
    GREY,
    INK,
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
from jobs.outputs.issue import LIMIT, AnnualPart, column_heading
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.rounding import about, recorded
from jobs.outputs.passages.yearly import by_year, with_range

# The models under which the track record and the spawning ratio are stored.
PAST, RATIO = "past-advice", "spawning-ratio"
# Beyond this on either axis, a past year or the end of a range is drawn at the edge.
_FARTHEST = 4


def kobe(
    name: str,
    caption: str,
    path: tuple[int | None, Sequence[float], Sequence[float]],
    size: Estimate,
    pressure: Estimate,
    say: Language,
) -> Chart:
    """`path` is the first year, and then each year's size and pressure."""
    first, x, y = path
    right, top = (
        1.1 * max(2, now.value, min(max([now.upper or 0, *past]), _FARTHEST))
        for past, now in ((x, size), (y, pressure))
    )
    x, y = [min(each, right) for each in x], [min(each, top) for each in y]
    latest = say("{year}, with 95% range", year=size.year)
    marks: list[Mark] = [
        Zone((0, 1), (1, None), PALE_ORANGE, say("Danger")),
        Zone((1, None), (0, 1), PALE_BLUE, say("Sustainable")),
        Rule(1, dash="solid"),
        Rule(1, dash="solid", upright=True),
        Line(x, y, GREY, width=0.8, marker="circle", size=1.4),
        Line(x[:1], y[:1], INK, str(first or ""), width=0, marker="triangle", hollow=True, size=3.4),
        Ranges([pressure.value], [size.lower], [size.upper], level=True),
        Ranges([size.value], [pressure.lower], [pressure.upper]),
        Line([size.value], [pressure.value], BLUE, latest, width=0, marker="square", size=3.6),
    ]
    alt = say(
        "In {year} the stock is {b} times its most productive size. Fishing was last {f} times the level of "
        "maximum sustainable yield.",
        year=size.year,
        b=about(size.value, say),
        f=about(pressure.value, say),
    )
    plot = Plot(
        marks,
        Axis(say("Stock size (1 = most productive)"), 0, right),
        Axis(say("Fishing pressure (1 = greatest sustainable)"), 0, top),
    )
    return Chart(name, caption, alt, plot, say("On both axes, 1 is the level of maximum sustainable yield."))


def of_status(part: AnnualPart, say: Language) -> Iterator[Chart]:
    found = Lookup(part.findings)
    size, pressure = found.last(LIMIT, "b_bmsy"), found.last(LIMIT, "f_fmsy")
    if size and pressure:
        x, y = found.curve(LIMIT, "b_bmsy"), found.curve(LIMIT, "f_fmsy")
        path = (int(x.x[0]), [*x.y, size.value], [*y.y, pressure.value]) if x and y else (None, [], [])
        yield kobe("kobe", say("Stock size and fishing pressure"), path, size, pressure, say)


def of_lengths(part: AnnualPart, say: Language) -> Iterator[Chart]:
    if ratios := [one for one in Lookup(part.findings).all(RATIO, "spr") if one.year]:
        caption, last = say("Spawning ratio, from the lengths"), ratios[-1]
        marks = [*with_range(ratios, say("Estimate"), say), Rule(TARGET_RATIO, ORANGE, say("Aim"))]
        yield Chart(
            "spawning-ratio",
            caption,
            f"{caption}. {part.name_of(last.year)}: {about(last.value, say)}.",
            Plot([Line(*by_year(ratios), width=0, marker="circle"), *marks], YEARS, Axis(caption, 0, 1)),
            say("The eggs that a recruit lays in its life, over those that it would lay with no fishing."),
        )


def _catch_bars(catches: Sequence[Estimate], part: AnnualPart, say: Language) -> list[Mark]:
    whole = [one for one in catches if one.year not in part.inputs.estimated]
    marks: list[Mark] = [Bars(*by_year(whole))] if whole else []
    if estimated := [one for one in catches if one not in whole]:
        marks.append(Bars(*by_year(estimated), BLUE, say("Estimated, with months missing"), hollow=True))
    return marks


def of_record(part: AnnualPart, limit: Estimate | None, say: Language) -> Iterator[Chart]:
    """The yearly figures that any advice rests on."""
    for name in ("catch", "cpue"):
        known = [(year.year, getattr(year, name)) for year in part.inputs.years]
        values = [Estimate("", name, value, year=year) for year, value in known if value is not None]
        if not values:
            continue
        marks: list[Mark] = (
            _catch_bars(values, part, say)
            if name == "catch"
            else [Line(*by_year(values), marker="circle", size=1.8)]
        )
        if name == "catch" and limit:
            marks.append(Rule(limit.value, ORANGE, say("Advised limit for {year}", year=part.year_name)))
            if past := Lookup(part.findings).all(PAST, "catch_limit"):
                marks.append(Line(*by_year(past), INK, say("Advice from each year's data"), marker="circle"))
        label = column_heading(name, part.inputs.units, say)
        caption = say("{what}, by year", what=label)
        last = part.name_of(values[-1].year)
        last = say("{year}, estimated", year=last) if values[-1].year in part.inputs.estimated else last
        alt = f"{caption}. {last}: {recorded(values[-1].value, say)}."
        yield Chart(f"yearly-{name}", caption, alt, Plot(marks, YEARS, Axis(label, low=0)))
