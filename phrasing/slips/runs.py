"""Stretches of one series that stand apart from the rest by a sudden jump at each end."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import log, sqrt
from statistics import fmean, median

FEWEST_VALUES = 5
# A series is cut at jumps of each of these sizes in turn, so that a rough stretch is still found whole.
CUTS = (log(150), log(30), log(6))
# A jump is sudden at this many times the series' other steps (their root mean square, on the log scale).
SUDDEN = 6.0
# Jumps are alike if the smaller is this share of the larger, on the log scale.
ALIKE = 0.6
# A series is too rough to judge if more than this share of its steps, and two more, are such jumps.
MOST_JUMPS = 0.1
# However rough a series is, figures stand apart at this many times every other.
TOWERING = log(20)
# Kilograms in a slack month may be only a few times the record, but they lie between the largest jumps.
OVER_THE_RECORD = log(2)
# Where no month is zero, a lone one also stands apart at this many times less than every other.
SUNKEN = log(100)
# The record's usual level is under its median: of two halves, the higher is likelier to be in kilograms.
USUAL = 0.4
BESIDE = 3
_YEAR, _YEARS_FOR_A_SEASON = 12, 3


@dataclass(frozen=True)
class Stretch:
    periods: tuple[str, ...]
    # The nearest periods outside it: one where it begins or ends the series.
    before: str | None
    after: str | None
    # The log of its figures over those beside it, and the size of the series' ordinary steps.
    height: float
    noise: float
    # Whether it lies far outside the range of all the other figures.
    is_extreme: bool


def logs_of(series: Mapping[str, float]) -> dict[str, float]:
    """The logs of the figures above zero, in order. Months have their usual season taken out."""
    logs = {period: log(value) for period, value in sorted(series.items()) if value > 0}
    if "-" not in next(iter(logs), ""):
        return logs
    by_month = defaultdict[str, list[float]](list)
    for _, group in groupby(logs, lambda month: month[:4]):
        months = list(group)
        level = median(logs[month] for month in months)
        for month in months:
            by_month[month[5:]].append(logs[month] - level)
    season = {month: median(each) for month, each in by_month.items() if len(each) >= _YEARS_FOR_A_SEASON}
    return {month: value - season.get(month[5:], 0.0) for month, value in logs.items()}


def odd_stretches(series: Mapping[str, float]) -> Iterator[Stretch]:
    """The plainest come first, and later ones may overlap them."""
    logs = logs_of(series)
    periods, values = list(logs), list(logs.values())
    steps = [later - earlier for earlier, later in pairwise(values)]
    if len(values) < FEWEST_VALUES or max(map(abs, steps)) < min(CUTS):
        return
    raw = [log(series[period]) for period in periods]
    usual, ceiling = sorted(values)[int(USUAL * len(values))], _ceiling(raw)
    never_idle = "-" in periods[0] and len(series) == len(logs) > _YEAR
    for start, stop in _bounds(steps, [value > ceiling for value in raw]):
        edges = ([steps[start - 1]] if start else []) + ([-steps[stop - 1]] if stop < len(values) else [])
        height, least = fmean(edges), min(map(abs, edges))
        ordinary = [step for step in steps if abs(step) < ALIKE * least]
        if not ordinary or least < ALIKE * abs(height) or min(edges) * max(edges) <= 0:
            continue
        noise = sqrt(fmean(step**2 for step in ordinary))
        sudden = abs(height) > SUDDEN * noise and len(steps) - len(ordinary) <= 2 + MOST_JUMPS * len(steps)
        over = median(raw[start:stop]) - max(raw[:start] + raw[stop:])
        towers = height > 0 and (
            min(raw[start:stop]) > ceiling or (least > CUTS[0] and over > OVER_THE_RECORD)
        )
        sinks = never_idle and stop - start == 1 and raw[start] < min(raw[:start] + raw[stop:]) - SUNKEN
        if (sudden or towers or sinks) and (median(values[start:stop]) - usual) / height > ALIKE:
            before, after = periods[start - 1] if start else None, next(iter(periods[stop:]), None)
            steadier = _height(values[:start], values[start:stop], values[stop:])
            # A slip nearby, or a gradual change, makes the two measures disagree.
            height = steadier if abs(steadier - height) < (1 - ALIKE) * abs(height) else height
            yield Stretch(tuple(periods[start:stop]), before, after, height, noise, towers or sinks)


def _height(earlier: Sequence[float], inside: Sequence[float], later: Sequence[float]) -> float:
    """A few figures on each side measure a jump better than the two that make it."""
    ends = ((inside[:BESIDE], earlier[-BESIDE:]), (inside[-BESIDE:], later[:BESIDE]))
    jumps = [median(within) - median(beside) for within, beside in ends if len(beside) == BESIDE]
    return fmean(jumps or [median(inside) - median([*earlier, *later])])


def _ceiling(raw: Sequence[float]) -> float:
    """The highest figure under a wide gap in the upper half of the sorted figures, or else the highest."""
    upper = sorted(raw)[len(raw) // 2 :]
    return next((low for low, high in pairwise(upper) if high - low > TOWERING), upper[-1])


def _bounds(steps: Sequence[float], towering: Sequence[bool]) -> Iterator[tuple[int, int]]:
    cuts = [[at + 1 for at, step in enumerate(steps) if abs(step) > size] for size in CUTS]
    cuts.insert(1, [at + 1 for at, (one, other) in enumerate(pairwise(towering)) if one != other])
    yield from dict.fromkeys(pair for each in cuts if each for pair in pairwise([0, *each, len(towering)]))
