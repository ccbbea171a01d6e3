"""An axis's ends and ticks, chosen from its data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.ticker import MaxNLocator

from jobs.locale.language import Language
from jobs.outputs.charts.plot import Axis
from jobs.outputs.charts.shapes import width_of
from phrasing.calendar.months import add_months

_MARGIN = 0.04
_GAP_BETWEEN_LABELS = 9


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    # Each tick's label, line by line.
    ticks: dict[float, list[str]]

    def share(self, value: float) -> float:
        """How far along the axis. What lies past an end is drawn at that end."""
        return min(1.0, max(0.0, (value - self.low) / (self.high - self.low)))


def _months(axis: Axis, count: int, room: float, say: Language) -> Scale:
    most = room / (width_of("0000") + _GAP_BETWEEN_LABELS)
    step = next((step for step in (1, 2, 3, 6) if count / step <= most), 12)
    months = {place: add_months(axis.first_month, place) for place in range(count)}
    ticks: dict[float, list[str]] = {}
    for place, month in months.items():
        if (int(month[5:]) - 1) % step == 0:
            name = say.short_month(month).split()
            ticks[place] = name if not ticks or month.endswith("-01") else name[:1]
    return Scale(-0.6, count - 0.4, ticks)


def _numbers(axis: Axis, values: Sequence[float], room: float, say: Language, *, level: bool) -> Scale:
    least, greatest = min(values, default=0.0), max(values, default=1.0)
    least = least if axis.low is None else axis.low
    greatest = max(greatest, least) if axis.high is None else axis.high
    spread = greatest - least
    margin = (
        _MARGIN * spread if spread > 1e-9 * abs(greatest) else 1 if axis.whole else abs(greatest) / 10 or 1
    )
    low = least - margin if axis.low is None else axis.low
    high = greatest + margin if axis.high is None else axis.high
    each = width_of(say.number(high)) + 3 * _GAP_BETWEEN_LABELS if level else 28
    locator = MaxNLocator(
        max(2, min(10, int(room / each))), steps=[1, 2, 5, 10], integer=axis.whole, min_n_ticks=1
    )
    ticks = [float(tick) for tick in locator.tick_values(low, high)]
    decimals = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-9)) if len(ticks) > 1 else None
    slack = 1e-9 * (high - low)
    labels = {
        tick: [f"{tick:z.0f}" if axis.whole else say.number(tick, decimals)]
        for tick in ticks
        if low - slack <= tick <= high + slack
    }
    return Scale(low, high, labels)


def scale_of(axis: Axis, values: Sequence[float], room: float, say: Language, *, level: bool) -> Scale:
    """`room` is the axis's length, which decides how many labels fit."""
    if axis.first_month:
        return _months(axis, math.floor(max(values, default=0)) + 1, room, say)
    if not axis.names:
        return _numbers(axis, values, room, say, level=level)
    last = len(axis.names) - 0.5
    if not level:
        return Scale(last, -0.5, {place: [name] for place, name in enumerate(axis.names)})
    step = math.ceil(len(axis.names) * (max(map(width_of, axis.names)) + 2) / room)
    return Scale(-0.5, last, {place: [name] for place, name in enumerate(axis.names) if place % step == 0})
