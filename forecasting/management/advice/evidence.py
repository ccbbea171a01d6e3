"""All that is known of a stock when its limit is set, and how far each kind of evidence reaches."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from forecasting.management.advice.catch_and_index import CatchAndIndex, joined_index
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.advice.status.adviser import Adviser
from forecasting.management.advice.status.borrowed import Lessons
from forecasting.management.advice.status.stock_status import StockStatus, status_of
from forecasting.production.dynamics import Array
from forecasting.production.inputs.fleet_share import recent_fishing
from forecasting.production.stock_data import StockData

Basis = Literal["model", "index", "catch"]

# An index's say grows from nothing to all of it between these counts: of its values, of those with a catch
# beside them, and of years since the last. One more year then never makes the limit leap.
FEWEST_VALUES = 5
_VALUES, _FISHED, _STALE = (FEWEST_VALUES - 1, 8), (2, 4), (2, 7)
# A limit from more years back than this is no longer the one in force.
_LIMIT_LASTS = 3
_SEED = 1988


@dataclass(frozen=True)
class PastLimit:
    catch: float
    basis: str


@dataclass(frozen=True)
class StockEvidence:
    """`past` has the limits that were advised before, by year. Catches are this fleet's landed weight."""

    data: StockData
    options: LimitOptions
    adviser: Adviser | None = None
    past: Mapping[int, PastLimit] = field(default_factory=dict)

    @cached_property
    def interim(self) -> list[float]:
        """The catches assumed for the years between the data and the advice."""
        given, catches = self.options.interim_catch, list[float]()
        if not isinstance(given, dict):
            return [] if given is None else [given]
        while (year := self.data.last_year + 1 + len(catches)) in given:
            catches.append(given[year])
        return catches

    @property
    def year(self) -> int:
        return self.data.last_year + 1 + len(self.interim)

    @cached_property
    def catches(self) -> Array:
        return np.append(self.data.catch, self.interim)

    @cached_property
    def last_limit(self) -> float | None:
        """The user's word comes first, then their quota, and then what was last advised."""
        advised = {year: limit.catch for year, limit in self.past.items()}
        for given in (self.options.last_limit, self.options.quota, advised):
            if isinstance(given, float):
                return given
            if years := [year for year in given or () if self.year - _LIMIT_LASTS <= year < self.year]:
                return (given or {})[max(years)]
        return None

    @property
    def previous(self) -> float:
        """The last limit or, with none, the last catch."""
        return float(self.catches[-1]) if self.last_limit is None else self.last_limit

    @cached_property
    def fleet_share(self) -> float:
        """Of all fleets' catch, in this one's latest years of fishing."""
        recent = recent_fishing(self.data, self.data.last_year)
        own = self.data.catch[recent].sum()
        return float(own / (own + self.data.other_catch[recent].sum()))

    @cached_property
    def catch_rate(self) -> float | None:
        """Of a unit of effort: lately or in the last year, whichever allows less effort."""
        data = self.data
        fished = [at for at in recent_fishing(data, data.last_year) if data.effort[at] > 0][-3:]
        if not fished:
            return None
        return float(
            max(data.catch[years].sum() / data.effort[years].sum() for years in (fished, fished[-1:]))
        )

    @cached_property
    def index(self) -> Array:
        return joined_index(self.data)

    @cached_property
    def record(self) -> CatchAndIndex:
        return CatchAndIndex.of(self.data, self.options.resilience)

    @property
    def index_age(self) -> int:
        return self.data.last_year - self.data.observed_years[-1]

    @cached_property
    def index_weight(self) -> float:
        """The say of the rule that follows the index, beside that of catches alone."""
        if not self.data.indices:
            return 0.0
        seen = ~np.isnan(self.index)
        fished = seen[:-1] & (self.data.removals > 0)
        return float(
            min(
                np.interp(seen.sum(), _VALUES, (0, 1)),
                np.interp(fished.sum(), _FISHED, (0, 1)),
                np.interp(self.index_age, _STALE, (1, 0)),
            )
        )

    @property
    def model_weight(self) -> float:
        """The model's say, beside that of the two lower rungs."""
        return self.adviser.trust if self.adviser else 0.0

    @property
    def basis(self) -> Basis:
        return "model" if self.model_weight else "index" if self.index_weight else "catch"

    @property
    def has_sound_model(self) -> bool:
        return (
            self.basis == "model" and self.adviser is not None and self.adviser.verdict.status == "accepted"
        )

    @cached_property
    def _fitted_now(self) -> StockStatus | None:
        return StockStatus.of_fit(self.adviser.fit) if self.adviser else None

    @cached_property
    def _status_now(self) -> StockStatus | None:
        if self.basis == "catch":
            return None
        last = float(self.data.catch[-1] + self.data.other_catch[-1])
        return status_of(
            self.record, last, self._fitted_now, self.model_weight, self.options, Lessons.learnt()
        )

    def _carried(self, status: StockStatus | None) -> StockStatus | None:
        rng = np.random.default_rng(_SEED)
        for catch in self.interim:
            status = status and status.after(catch + self.data.other_catch[-1], status.luck(rng))
        return status

    @cached_property
    def fitted(self) -> StockStatus | None:
        """The model's own view of the stock as the advice's year begins."""
        return self._carried(self._fitted_now)

    @cached_property
    def status(self) -> StockStatus | None:
        """The honest view, at the same time. None from catches alone."""
        return self._carried(self._status_now)

    @property
    def path(self) -> tuple[Array, Array, Array]:
        """Past years, with the B/Bmsy and F/Fmsy that the status implies if the stock followed its index."""
        if (now := self._status_now) is None:
            return np.empty(0), np.empty(0), np.empty(0)
        relative = self.record.past_over_now[: len(self.data.catch), 0]
        at = np.flatnonzero(~np.isnan(relative))
        pressure = self.record.catch[at, 0] / (np.median(now.fmsy_catch) * relative[at])
        return (at + self.data.first_year).astype(float), np.median(now.b_bmsy) * relative[at], pressure

    @property
    def interim_change(self) -> float:
        """What the assumed catches leave of the stock. Growth that nobody has measured is not counted on."""
        if self.status is None or self._status_now is None:
            return 1.0
        return min(float(np.median(self.status.b_bmsy / self._status_now.b_bmsy)), 1.0)
