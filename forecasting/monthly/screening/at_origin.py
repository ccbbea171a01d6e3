"""All that is known of a fishery when it is forecast: its record, its settings and any announcements."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.monthly.history import YEAR, Array, History, Mask, Positions
from forecasting.monthly.settings import MonthlyOptions
from phrasing.calendar.closures import Closures
from phrasing.calendar.months import Season, label, ordinal
from phrasing.calendar.spans import shares
from phrasing.slips.slip import Slip


@dataclass(frozen=True, eq=False)
class FisheryAtOrigin:
    """Months are counted from January 1970, as pandas does, and positions from the frame's first row."""

    # Consecutive months up to the origin: catch, effort, cpue, sst, upwelling, closed and provisional.
    monthly: pd.DataFrame
    options: MonthlyOptions
    # Later months that the record already gives as closed.
    closed_ahead: tuple[int, ...] = ()
    # What has been reported of the month after the origin, which is not over, by target.
    so_far: Mapping[str, float] = field(default_factory=dict)
    # For a provisional month, the final catch over the provisional one in past months of the same age.
    revisions: Mapping[int, Sequence[float]] = field(default_factory=dict)
    parts: Mapping[str, FisheryAtOrigin] = field(default_factory=dict)
    # The effort that is supposed to be made, by month.
    effort: Mapping[int, float] = field(default_factory=dict)
    # The day of its month up to which `so_far` goes, where it was summed from dated rows.
    last_day: int | None = None
    # Those that `monthly` has had taken out or converted.
    slips: tuple[Slip, ...] = ()
    # Each climate index by month. It may begin long before the record.
    climate: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    # The past month from which the coming ones are supposed to go as those then did.
    like: int | None = None
    # Where `effort` was given as a share of what the fleet would do, that share.
    effort_shares: Mapping[int, float] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.monthly)

    @cached_property
    def first(self) -> int:
        return int(self.monthly.index[0].ordinal)

    @property
    def following(self) -> int:
        """The first month to be forecast."""
        return self.first + len(self)

    @property
    def ahead(self) -> Positions:
        """The positions of the months to be forecast."""
        return len(self) + np.arange(self.options.horizon)

    def history(self, target: str, values: Array, effort: Array) -> History:
        """These series from the first month on, beside the record's sea, and with no closures."""
        sst, upwelling = (self._columns[name][: len(values)] for name in ("sst", "upwelling"))
        return History(target, self.first, values, effort, sst, upwelling, self.options.upwelling_lag, ())

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return dict(zip(map(str, self.monthly), self.monthly.to_numpy(dtype=float).T, strict=True))

    def column(self, name: str) -> Array:
        """With one more position than the frame has, for the month that is not over."""
        return np.append(self._columns[name], self.so_far.get(name, np.nan))

    def has(self, target: str) -> bool:
        return not np.isnan(self._columns[target]).all()

    def named(self, spans: Sequence[str], positions: Positions) -> Mask:
        """Which positions lie in a setting's months."""
        return np.isin(self.first + positions, list(shares(spans)))

    def left_out(self, target: str) -> Mask:
        """The months that lack this figure because of a slip."""
        sources = (target, "catch", "effort") if target == "cpue" else (target,)
        months = [month for slip in self.slips if slip.series in sources for month in slip.periods]
        return self.named(months, np.arange(len(self) + 1)) & np.isnan(self.column(target))

    @cached_property
    def provisional(self) -> Mask:
        marked = self.named(self.options.provisional, np.arange(len(self) + 1))
        marked[-1] = bool(self.so_far)
        return np.asarray(marked | (self.column("provisional") == 1))

    @cached_property
    def closures(self) -> Closures:
        recorded = (self.first + np.flatnonzero(self.column("closed") == 1)).tolist()
        return Closures(self.options.closed_months, self.options.closures, [*recorded, *self.closed_ahead])

    def open_share(self, positions: Positions) -> Array:
        """How much of each month is open, by the record and the settings."""
        return np.array([1 - self.closures.share(month) for month in (self.first + positions).tolist()])

    @property
    def passed(self) -> float:
        """The share of the month's open days that `so_far` covers. NaN if it is not known."""
        if self.last_day is None:
            return np.nan
        is_open = self.closures.open_days(self.following)
        # Landings on closed days alone say nothing of the pace on open ones.
        return sum(is_open[: self.last_day]) / max(sum(is_open), 1) or np.nan

    def season_of(self, position: int) -> int:
        """The position at which its season opens."""
        season = Season.holding(label(self.first + position), self.options.season_start)
        return ordinal(season.first) - self.first

    @property
    def months_left(self) -> int:
        """From the origin to the end of the season that holds the first month to be forecast."""
        return self.season_of(len(self)) + YEAR - len(self)

    def looking_ahead(self, months: int) -> FisheryAtOrigin:
        """With a horizon of at least so many."""
        if months <= self.options.horizon:
            return self
        return replace(self, options=self.options.model_copy(update={"horizon": months}))

    def quota_of(self, first_month: int) -> float | None:
        return self.options.quota_of(first_month, has_ended=first_month + YEAR <= self.following)

    @cached_property
    def members(self) -> dict[str, FisheryAtOrigin]:
        """The parts, under the closures and remarks that were made of their total as well as their own."""

        def inherited(part: FisheryAtOrigin) -> FisheryAtOrigin:
            names = ("closed_months", "closures", "one_off", "provisional")
            both = {name: (*getattr(part.options, name), *getattr(self.options, name)) for name in names}
            options = part.options.model_copy(update=both)
            return replace(part, options=options, climate={**self.climate, **part.climate}, like=self.like)

        return {name: inherited(part) for name, part in self.parts.items()}
