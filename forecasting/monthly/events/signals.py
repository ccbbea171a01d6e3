"""The series in which events are looked for: a climate index, or else the fishery's own SST anomalies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.history import YEAR, Array, Positions, values_at
from phrasing.climate import INDICES, ClimateIndex

# The ONI's standard deviation since 1950. A series that varies more is scaled down to it, so that the same
# thresholds mark events that are about as rare.
ONI_DEVIATION = 0.85
# As for the ONI: the mean of three months, against the thirty years around them.
SMOOTHED_MONTHS = 3
NORMAL_YEARS = 30
FEWEST_NORMAL_YEARS = 5
# A series whose last value is older than this says nothing of the sea today.
STALE_MONTHS = 3

_OWN_SST = ClimateIndex("sst", "SST", of_el_nino=False)


@dataclass(frozen=True, eq=False)
class Signal:
    """The sea's state as it was known at the end of each month from `first`, counted from January 1970."""

    index: ClimateIndex
    first: int
    # In the series' own unit, and on the ONI's scale with warm positive.
    values: Array
    warmth: Array

    @property
    def last(self) -> int:
        return self.first + len(self.values) - 1

    def at(self, months: Positions) -> Array:
        return values_at(self.warmth, months - self.first)


def signals(climate: Mapping[str, Mapping[int, float]], sst: Array, origin: int) -> Iterator[Signal]:
    """The best first, each from what was known at the origin. `sst` runs up to the origin."""
    for index in (each for each in INDICES if each not in impossible(climate)):
        known = {month + index.delay: value for month, value in climate.get(index.name, {}).items()}
        if months := range(min(known, default=origin + 1), origin + 1):
            yield from _signal(index, months[0], np.array([known.get(month, np.nan) for month in months]))
    if not np.isnan(sst).all():
        yield from _signal(_OWN_SST, origin + 1 - len(sst), _anomalies(sst))


def impossible(climate: Mapping[str, Mapping[int, float]]) -> list[ClimateIndex]:
    """Such as temperatures that were taken for their anomalies, which would mean El Niño for ever."""
    return [each for each in INDICES if any(abs(v) > each.limit for v in climate.get(each.name, {}).values())]


def current_signal(climate: Mapping[str, Mapping[int, float]], sst: Array, origin: int) -> Signal | None:
    return next((each for each in signals(climate, sst, origin) if origin - each.last <= STALE_MONTHS), None)


def _signal(index: ClimateIndex, first: int, values: Array) -> Iterator[Signal]:
    if not index.smoothed:
        values = _running_mean(values)
    if len(known := np.flatnonzero(~np.isnan(values))):
        values = values[: known[-1] + 1]
        scale = 1.0 if index.like_oni else max(float(np.nanstd(values)) / ONI_DEVIATION, 1.0)
        yield Signal(index, first, values, index.sign * values / scale)


def _running_mean(values: Array) -> Array:
    """Of the months up to each, if no more than one is missing."""
    window = values_at(values, np.arange(len(values))[:, None] - np.arange(SMOOTHED_MONTHS))
    counts = (~np.isnan(window)).sum(axis=1)
    return divide(np.nansum(window, axis=1), np.where(counts >= SMOOTHED_MONTHS - 1, counts, 0.0))


def _anomalies(sst: Array) -> Array:
    """Against the nearest thirty years, so that a warming sea is not one endless event."""
    years = np.append(sst, np.full(-len(sst) % YEAR, np.nan)).reshape(-1, YEAR)
    rows = np.arange(len(years))
    start = (rows - NORMAL_YEARS // 2).clip(0, max(len(years) - NORMAL_YEARS, 0))[:, None]
    near = ((rows >= start) & (rows < start + NORMAL_YEARS)).astype(float)
    counts = near @ ~np.isnan(years)
    normals = divide(near @ np.nan_to_num(years), np.where(counts >= FEWEST_NORMAL_YEARS, counts, 0.0))
    return np.asarray((years - normals).ravel()[: len(sst)])
