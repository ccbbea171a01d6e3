"""The catch of the season's remaining days, and the day on which it reaches a quota."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from forecasting.season.days import DailyCatch, stopped

LEVELS = (0.1, 0.5, 0.9)
PATHS = 400
RECENT_DAYS = 14
# Earlier seasons whose calendar is followed, and recent weeks whose days give the pattern within a week.
SEASONS_FOLLOWED, WEEKS_FOLLOWED = 5, 8
# The sd of the log of a fortnight's pace before any is seen, and how many fortnights that is worth.
USUAL_SWING, PRIOR_FORTNIGHTS = 0.25, 4
# The correlation between the errors in the pace of one week and the next.
PERSISTENCE = 0.9


@dataclass(frozen=True)
class Pacing:
    """Earlier seasons take over from the recent pace in about `memory` days. `spread` scales the errors.

    This season's level against theirs is held towards 1, as if by `anchor` more days at their pace.
    """

    memory: float
    anchor: float
    spread: float


# From tools/fit_closing_date.py.
PACING = Pacing(30, 90, 1.3)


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


def remaining_catch(record: DailyCatch, pacing: Pacing = PACING) -> RemainingCatch:
    """The recent pace gives way to that of earlier seasons, and each path strays from it in its own way."""
    so_far, ahead = record.so_far, record.open_ahead
    fished = so_far[record.open_so_far | (so_far > 0)]
    fished = fished[(fished > 0).argmax() :] if fished.any() else fished[:0]
    earlier = record.earlier[-SEASONS_FOLLOWED:]
    if not len(fished) and not len(earlier):
        return RemainingCatch(record.today, np.empty((0, len(ahead))))
    pace = np.full(len(ahead), fished[-RECENT_DAYS:].mean() if len(fished) else 0.0)
    if len(earlier):
        usual = _usual_days(earlier, record.idle)
        fishing = (record.open_so_far & ~stopped(so_far)) | (so_far > 0)
        anchor = pacing.anchor * usual[usual > 0].mean()
        level = (so_far.sum() + anchor) / (usual[: len(so_far)] @ fishing + anchor)
        recent = np.exp(-np.arange(len(ahead)) / pacing.memory) * bool(len(fished))
        pace = recent * pace + (1 - recent) * level * usual[len(so_far) :][: len(ahead)]
    rng, weeks = np.random.default_rng(0), len(ahead) // 7 + 1
    errors = rng.normal(0, pacing.spread * _swing([*earlier, fished], record.row_days), (weeks, PATHS))
    for week in range(1, weeks):
        errors[week] = PERSISTENCE * errors[week - 1] + np.sqrt(1 - PERSISTENCE**2) * errors[week]
    patterns = _weekly_patterns(so_far)
    days = patterns.astype(np.float32).take(rng.integers(len(patterns), size=(PATHS, weeks)), axis=0)
    days *= np.exp(errors.T[..., None], dtype=np.float32)
    catch = days.reshape(PATHS, -1)[:, : len(ahead)] * (pace * ahead).astype(np.float32)
    return RemainingCatch(record.today, catch)


def _usual_days(earlier: np.ndarray, idle: np.ndarray) -> np.ndarray:
    """The mean catch on each day of the season, smoothed over a week. Unknown days are like the nearest."""
    week = np.ones(7)
    known, sums = np.isfinite(earlier).sum(axis=0), np.nansum(earlier, axis=0)
    seen = np.flatnonzero(known)
    means = np.convolve(sums, week, "same")[seen] / np.convolve(known, week, "same")[seen]
    return np.asarray(np.interp(np.arange(len(known)), seen, means) * ((known > 0) | ~idle))


def _swing(seasons: list[np.ndarray], row_days: int) -> float:
    """The sd of the log pace, from the changes between one fortnight, or one longer row, and the next."""
    width, changes = max(RECENT_DAYS, row_days), []
    for days in seasons:
        sums = days[len(days) % width :].reshape(-1, width).sum(axis=1)
        changes += np.diff(np.log(np.where(sums > 0, sums, np.nan))).tolist()
    sizes = np.abs(changes)[np.isfinite(changes)]
    # The median change is 0.95 sd. It ignores the leaps at a season's start and end.
    seen = np.median(sizes) / 0.95 if len(sizes) else 0
    return float((len(sizes) * seen + PRIOR_FORTNIGHTS * USUAL_SWING) / (len(sizes) + PRIOR_FORTNIGHTS))


def _weekly_patterns(so_far: np.ndarray) -> np.ndarray:
    """Each recent week's days over their mean, from today's day of the week."""
    days = so_far[(so_far > 0).argmax() :] if so_far.any() else so_far[:0]
    weeks = days[len(days) % 7 :].reshape(-1, 7)
    weeks = weeks[weeks.any(axis=1)][-WEEKS_FOLLOWED:]
    return weeks / weeks.mean(axis=1, keepdims=True) if len(weeks) else np.ones((1, 7))


def closing_dates(record: DailyCatch, remaining: RemainingCatch, target: float) -> "pd.Series[pd.Timestamp]":
    """By LEVELS, the day on which the season's catch reaches `target`, or reached it."""
    # Days that share a week's catch may add up to a hair less than it.
    reached = record.so_far.cumsum() >= target * (1 - 1e-9)
    if reached.any():
        return dates_by_level(record.first, np.full(len(LEVELS), reached.argmax()))
    return remaining.dates_of(target - record.so_far.sum())
