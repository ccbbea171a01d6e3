"""What was landed, month by month, and what is usual."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from forecasting.monthly.settings import MonthlyOptions
from phrasing.calendar.closures import Closures
from phrasing.calendar.months import Season, add_months, months_from, ordinal
from phrasing.calendar.spans import whole_months
from storage.record.tallies import Month

# A month under this share of the average month is no base for a percentage.
NEARLY_EMPTY = 0.1


@dataclass(frozen=True)
class Normal:
    """The median of a calendar month in earlier years, and the bounds of their middle third."""

    low: float
    median: float
    high: float


@dataclass(frozen=True)
class Landings:
    record: Sequence[Month]
    options: MonthlyOptions
    # The forecast's origin, which a closure may have carried past the last figure.
    origin: str = ""

    @cached_property
    def _months(self) -> dict[str, Month]:
        return {month.month: month for month in self.record}

    @cached_property
    def _first_fished(self) -> str:
        return next((month.month for month in self.record if month.catch), "9999")

    @cached_property
    def last(self) -> str | None:
        """The latest month whose landings are known."""
        reported = max((month.month for month in self.record if month.catch is not None), default=None)
        return self.origin if reported and self.origin > reported and self.closed(self.origin) else reported

    @cached_property
    def last_of_any(self) -> str | None:
        """The latest month with landings or, in a record with none, with effort or CPUE."""
        others = (month.month for month in self.record if (month.effort, month.cpue) != (None, None))
        return self.last or max(others, default=None)

    @cached_property
    def nearly_empty(self) -> float:
        from forecasting.monthly.normals import NORMAL_YEARS

        recent = [month.catch for month in self.record if month.catch is not None][-12 * NORMAL_YEARS :]
        return NEARLY_EMPTY * fmean(recent) if recent else 0.0

    def figure(self, month: str, name: str) -> float | None:
        found: float | None = getattr(self._months.get(month), name, None)
        return found

    def closed(self, month: str) -> bool:
        """Landings in a month that the calendar closes are landings all the same."""
        in_closed_season = Closures(self.options.closed_months).every_year(ordinal(month))
        declared = in_closed_season and month >= self._first_fished
        return not self.figure(month, "catch") and (declared or bool(self.figure(month, "closed")))

    @cached_property
    def _one_off(self) -> set[str]:
        return whole_months(self.options.one_off)

    def provisional(self, month: str) -> bool:
        return month in self._months and self._months[month].provisional

    def catch(self, month: str) -> float | None:
        return 0.0 if self.closed(month) else self.figure(month, "catch")

    def final(self, month: str) -> float | None:
        """The figure that another may be compared with."""
        return None if self.provisional(month) else self.catch(month)

    def normal(self, month: str) -> Normal | None:
        """As the outlook defines it. The models are slow to import, and most commands never ask."""
        import numpy as np

        from forecasting.monthly.models.baselines import sample_quantiles
        from forecasting.monthly.normals import FEWEST_NORMAL_YEARS, NORMAL_YEARS

        earlier = (add_months(month, -12 * back) for back in range(1, NORMAL_YEARS + 1))
        usual = (m for m in earlier if m >= self._first_fished and m not in self._one_off)
        values = [value for m in usual if not self.closed(m) and (value := self.final(m)) is not None]
        if len(values) < FEWEST_NORMAL_YEARS:
            return None
        return Normal(*sample_quantiles(np.array(values), np.array([1 / 3, 1 / 2, 2 / 3])).tolist())

    def season_to(self, month: str) -> list[str]:
        """The months of its season, up to this one."""
        return months_from(Season.holding(month, self.options.season_start).first, month)

    def reported(self, months: Sequence[str]) -> float:
        return sum(self.catch(month) or 0.0 for month in months)

    def unreported(self, months: Sequence[str]) -> list[str]:
        return [month for month in months if self.catch(month) is None]

    def total(self, months: Sequence[str], years_back: int = 0) -> float | None:
        """None unless every month's figure is final."""
        shifted = [add_months(month, -12 * years_back) for month in months]
        return None if None in map(self.final, shifted) else self.reported(shifted)
