"""The sea: temperature and upwelling against their normals, and the climate indices."""

from collections.abc import Iterator, Mapping
from statistics import fmean

import phrasing
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Block, Chart, Section, prose
from jobs.outputs.charts.plot import GREY, INK, MID_BLUE, ORANGE, Axis, Bars, Line, Mark, Plot, Rule
from jobs.outputs.files import slug
from jobs.outputs.issue import Issue
from jobs.outputs.passages.rounding import recorded
from jobs.outputs.subject import RECORD, Subject
from phrasing.calendar.months import add_months, months_from

SEA_MONTHS = 24
# With fewer years of a calendar month, its mean is no normal.
YEARS_FOR_A_NORMAL = 3
# A series that ended longer than this before the issue's period is no news, and goes to the annex.
CURRENT_MONTHS = 12
# NOAA's threshold for a warm or a cold season. An episode needs five in a row, so one is only "in its range".
ONI_THRESHOLD = 0.5

Monthly = Mapping[str, float]


def _normals(values: Monthly) -> dict[str, float]:
    """By calendar month, as MM."""
    years: dict[str, list[float]] = {}
    for month, value in values.items():
        years.setdefault(month[5:], []).append(value)
    return {month: fmean(found) for month, found in years.items() if len(found) >= YEARS_FOR_A_NORMAL}


def _recent(values: Monthly) -> list[str]:
    return months_from(max(add_months(max(values), 1 - SEA_MONTHS), min(values)), max(values))


def _temperature(values: Monthly, say: Language) -> str:
    last = max(values)
    now, normal = values[last], _normals(values).get(last[5:])
    words = {
        "month": say.month(last),
        "n": say.number(now, 1),
        "gap": say.number(abs(now - (normal or 0)), 1),
    }
    if normal is None:
        return say("In {month} the sea surface was at {n} °C.", **words)
    if abs(now - normal) < 0.05:
        return say("In {month} the sea surface was at {n} °C, the average for the month.", **words)
    if now > normal:
        return say("In {month} the sea surface was at {n} °C, {gap} °C above the month's average.", **words)
    return say("In {month} the sea surface was at {n} °C, {gap} °C below the month's average.", **words)


def _upwelling(values: Monthly, unit: str, say: Language) -> str:
    last = max(values)
    words = {"month": say.month(last), "n": recorded(values[last], say), "unit": unit}
    if (normal := _normals(values).get(last[5:])) is None:
        return say("The upwelling index for {month} was {n} {unit}.", **words)
    usual = say.number(normal, 0) if abs(normal) >= 10 else say.number(normal)
    return say(
        "The upwelling index for {month} was {n} {unit}, against an average of {usual}.", usual=usual, **words
    )


def _against_normal(name: str, values: Monthly, unit: str, told: str, say: Language) -> Chart:
    months, normals = _recent(values), _normals(values)
    x, label = range(len(months)), f"{capital(say.name(name))} ({unit})"
    marks: list[Mark] = [Line(x, [*map(values.get, months)], INK, say("Observed"), marker="circle", size=1.8)]
    if normals:
        marks.append(
            Line(x, [normals.get(month[5:]) for month in months], ORANGE, say("Average"), dash="dashed")
        )
    footnote = say(
        "The average is that of each calendar month over {a}–{b}.", a=min(values)[:4], b=max(values)[:4]
    )
    plot = Plot(marks, Axis(first_month=months[0]), Axis(unit))
    return Chart(name, label, told, plot, footnote if normals else "")


def _climate(name: str, values: Monthly, say: Language) -> Chart:
    months = _recent(values)
    now, title = values[months[-1]], name.upper() if len(name) <= 5 else name
    words = {"name": title, "month": say.month(months[-1]), "n": "+" * (now > 0) + say.number(now)}
    if title != "ONI":
        told = say("The {name} index for {month} was {n}.", **words)
    elif abs(now) < ONI_THRESHOLD:
        told = say("The {name} index for {month} was {n}, in the neutral range.", **words)
    else:
        phase = "El Niño" if now > 0 else "La Niña"
        told = say("The {name} index for {month} was {n}, in the range of {phase}.", phase=phase, **words)
    x, series = range(len(months)), [*map(values.get, months)]
    marks: list[Mark] = [
        Bars(x, [value if value and value > 0 else None for value in series], ORANGE),
        Bars(x, [value if value and value < 0 else None for value in series], MID_BLUE),
        Rule(0, GREY, dash="solid"),
    ]
    plot = Plot(marks, Axis(first_month=months[0]), Axis(title))
    return Chart(f"index-{slug(name.lower())}", say("The {name} index", name=title), told, plot)


def _charts(issue: Issue, say: Language) -> Iterator[tuple[Monthly, Chart]]:
    if sst := {month.month: month.sst for month in issue.months if month.sst is not None}:
        yield sst, _against_normal("sst", sst, "°C", _temperature(sst, say), say)
    if upwelling := {month.month: month.upwelling for month in issue.months if month.upwelling is not None}:
        unit = issue.settings.upwelling_unit
        yield upwelling, _against_normal("upwelling", upwelling, unit, _upwelling(upwelling, unit, say), say)
    for name, values in issue.climate.items():
        yield values, _climate(name, values, say)


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    since = add_months(f"{issue.period}-12"[:7], -CURRENT_MONTHS) if issue.period else ""
    charts = list(_charts(issue, say))
    current = [chart for values, chart in charts if max(values) >= since]
    yield from prose(*(chart.alt for chart in current))
    yield from current
    ended = [chart for values, chart in charts if max(values) < since]
    yield Section("past-sea", say("Annex: series of the sea with no recent data"), ended, technical=True)


SUBJECT = Subject("sea", phrasing.say("The sea"), RECORD, 40, _blocks)
