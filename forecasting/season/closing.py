"""The catch of the season's remaining days, and the day on which it reaches a quota."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

LEVELS = (0.1, 0.5, 0.9)
PATHS = 400
RECENT_DAYS = 14


@dataclass(frozen=True)
class RemainingCatch:
    """`catch` has a row for each simulated path and a column for each day from `first` to the season's end.

    The fleet fishes on every open day, with no quota to stop it. There are no rows if no pace is known.
    """

    first: date
    catch: np.ndarray

    def days_to(self, tonnes: float) -> np.ndarray:
        """For each path, the days after `first` on which it reaches this much; infinite if it never does."""
        short = (self.catch.cumsum(axis=1) < tonnes).sum(axis=1)
        return np.where(short < self.catch.shape[1], short, np.inf)

    def chance_of(self, tonnes: float) -> float:
        return float(np.isfinite(self.days_to(tonnes)).mean()) if len(self.catch) else np.nan

    def dates_of(self, tonnes: float) -> "pd.Series[pd.Timestamp]":
        if not len(self.catch) or np.isnan(tonnes):
            return dates_by_level(self.first, np.full(len(LEVELS), np.inf))
        return dates_by_level(self.first, np.quantile(self.days_to(tonnes), LEVELS, method="lower"))


def dates_by_level(first: date, days: np.ndarray) -> "pd.Series[pd.Timestamp]":
    dates = [pd.Timestamp(first) + pd.Timedelta(days=day) if np.isfinite(day) else pd.NaT for day in days]
    return pd.Series(pd.DatetimeIndex(dates), pd.Index(LEVELS, name="level"), name="closing")


def remaining_catch(recent: np.ndarray, today: date, is_open: np.ndarray) -> RemainingCatch:
    """The last two weeks' pace, drifting at random."""
    drift = np.random.default_rng(0).normal(0, 0.08, (PATHS, len(is_open))).cumsum(axis=1)
    pace = recent[-RECENT_DAYS:].mean() if len(recent) else 0.0
    return RemainingCatch(today, pace * np.exp(drift) * is_open)
