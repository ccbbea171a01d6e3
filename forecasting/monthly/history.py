"""One target's record as arrays, and the contract that every monthly model keeps."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from forecasting.results import CannotFit
from phrasing import say
from phrasing.calendar.closures import Closures
from phrasing.calendar.months import label

Array = NDArray[np.float64]
Positions = NDArray[np.intp]
Mask = NDArray[np.bool_]

YEAR = 12
TARGET_NAMES = {
    "cpue": say("CPUE"),
    "catch": say("catch"),
    "effort": say("effort"),
}


@dataclass(frozen=True, eq=False)
class History:
    """Consecutive months, NaN where unreported. `values` and `effort` are NaN in closed months too.

    A position counts months from `first`, which itself counts them from January 1970, as pandas does.
    """

    target: str
    first: int
    values: Array
    effort: Array
    sst: Array
    upwelling: Array
    upwelling_lag: int
    closed_months: tuple[int, ...]
    # The positions, after the last, of closures that have been announced.
    closed_ahead: tuple[int, ...] = ()
    # The calendar months in which nothing is ever caught, though nobody has declared them closed.
    idle_months: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def last(self) -> Positions:
        """The latest month, as a list of one origin."""
        return np.array([len(self) - 1])

    @property
    def seen(self) -> Mask:
        return ~np.isnan(self.values)

    @property
    def varied(self) -> Mask:
        """Whether two different values have been seen by each month."""
        return np.asarray(np.fmax.accumulate(self.values) > np.fmin.accumulate(self.values))

    def until(self, origin: int) -> History:
        end = origin + 1
        if end == len(self):
            return self
        return replace(
            self,
            values=self.values[:end],
            effort=self.effort[:end],
            sst=self.sst[:end],
            upwelling=self.upwelling[:end],
        )

    def closed(self, positions: Positions) -> Mask:
        """Whether each position falls in the declared closed season or in an announced closure."""
        closures = Closures(self.closed_months, recorded=(self.first + at for at in self.closed_ahead))
        return np.asarray(np.vectorize(closures.closes, [bool])(self.first + positions))

    def label(self, position: int) -> str:
        return label(self.first + position)


class Model(Protocol):
    """Quantiles by origin, horizon and level, each made only from the months up to its origin.

    Origins are ascending positions. A month that the model cannot forecast is NaN; where that is so of
    every origin, the model raises CannotFit with the reason.
    """

    def __call__(self, history: History, origins: Positions, horizon: int, levels: Array, /) -> Array: ...


def months_ahead(origins: Positions, horizon: int) -> Positions:
    """The position of each forecast month, by origin and horizon."""
    return origins[:, None] + np.arange(1, horizon + 1)


def values_at(series: Array, positions: Positions) -> Array:
    """The series at these positions, and NaN at those outside it."""
    inside = (positions >= 0) & (positions < len(series))
    return np.where(inside, series[np.clip(positions, 0, len(series) - 1)], np.nan)


def window_counts(marked: Mask, origins: Positions, window: int) -> Positions:
    """How many of the `window` months up to each origin are marked."""
    running = np.concatenate([[0], np.cumsum(marked)])
    return np.asarray(running[origins + 1] - running[np.maximum(origins + 1 - window, 0)])


def when_due(made: Array) -> Array:
    """Move what was made at each origin, by horizon, to the row of the month that it was made for."""
    due = np.full(made.shape, np.nan)
    for step in range(1, made.shape[1] + 1):
        due[step:, step - 1] = made[:-step, step - 1]
    return due


def too_few_months(needed: int, found: int) -> CannotFit:
    return CannotFit(
        say(
            "The model needs {needed} usable months and has {found}.", needed=needed, found=found
        ).with_remedy(say("Add more months of data."), imports=True)
    )


def never_varies() -> CannotFit:
    return CannotFit.say(
        "The figures are the same every year, so their uncertainty cannot be measured. Check the data."
    )
