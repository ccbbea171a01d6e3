"""The catch of each day of this season and of those before it, and the days on which fishing is open."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from forecasting.monthly.settings import MonthlyOptions
from phrasing.calendar.closures import Closures
from phrasing.calendar.months import Season, ordinal

LONGEST_SEASON = 366
# Weather and holidays do not keep a whole fleet in port for this many days.
LONG_STOP = 14
# A season that ended within this share of its quota was closed by it.
QUOTA_MARGIN = 0.05


@dataclass(frozen=True)
class DailyCatch:
    """`so_far` runs from the season's `first` day to the day before `today`.

    `earlier` has a row for each earlier season that landed anything. It is NaN on the days that say nothing
    of the fleet's pace: closed ones, and long stops, which a quota or a closure of that year may have caused.
    `idle` marks the days of the season on which the fleet has stopped before, though it had quota left.
    `row_days` is how many days the latest row of landings covers.
    """

    first: date
    today: date
    so_far: np.ndarray
    open_so_far: np.ndarray
    open_ahead: np.ndarray
    earlier: np.ndarray
    idle: np.ndarray
    row_days: int


def daily_catch(landings: pd.DataFrame, options: MonthlyOptions, today: date) -> DailyCatch:
    """From rows dated before `today`. A row's catch is spread over its open days, within its own season."""
    dates = landings["date"].to_numpy().astype("datetime64[D]")
    oldest = Season.holding(str(dates.min() if len(dates) else today), options.season_start)
    seasons = Season.holding(today, options.season_start).year - oldest.year + 1
    firsts = (np.datetime64(oldest.first) + 12 * np.arange(seasons + 1)).astype("datetime64[D]")
    bounds, now = (firsts - firsts[0]).astype(int), (np.datetime64(today) - firsts[0]).astype(int)
    is_open = _open_days(np.arange(firsts[0], firsts[-1]), options)
    start = (dates - firsts[0]).astype(int)
    season_end = bounds[bounds.searchsorted(start, "right")]
    lengths = np.minimum(start + landings["days"].to_numpy(int), np.minimum(season_end, now)) - start
    row = np.repeat(np.arange(len(start)), lengths)
    day = start[row] + np.arange(len(row)) - (lengths.cumsum() - lengths)[row]
    # A row that lies wholly in a closure keeps its catch.
    share = is_open[day] | (np.bincount(row, is_open[day]) == 0)[row]
    tonnes = np.nan_to_num(landings["catch"].to_numpy(float))[row] * share / np.bincount(row, share)[row]
    catch = np.bincount(day, tonnes, bounds[-1]).astype(float)
    stops = stopped(catch) & is_open
    telling = np.where((is_open & ~stops) | (catch > 0), catch, np.nan)
    if catch[bounds[-2] :].any():
        # Before the opening, the day on which the record starts is the best guide to it.
        stops[: start.min()] = False
    earlier, idle = np.full((seasons - 1, LONGEST_SEASON), np.nan), np.zeros(LONGEST_SEASON, bool)
    for season, (begin, end) in enumerate(pairwise(bounds[:-1])):
        earlier[season, : end - begin] = telling[begin:end]
        quota = options.quota_of(ordinal(oldest.first) + 12 * season) or np.inf
        if catch[begin:end].any():
            filled = abs(catch[begin:end].sum() / quota - 1) < QUOTA_MARGIN
            idle[: end - begin] |= stops[begin:end] & ~(filled & (catch[begin:end][::-1].cumsum()[::-1] == 0))
    this = slice(bounds[-2], now)
    row_days = int(landings["days"].iloc[int(start.argmax())]) if len(start) else 1
    fished = (earlier > 0).any(axis=1)
    return DailyCatch(
        firsts[-2].item(), today, catch[this], is_open[this], is_open[now:], earlier[fished], idle, row_days
    )


def stopped(catch: np.ndarray) -> np.ndarray:
    """Whether each day lies in a long run of days without catch."""
    run = (catch > 0).cumsum()
    return np.asarray((catch == 0) & (np.bincount(run, catch == 0)[run] >= LONG_STOP))


def _open_days(days: np.ndarray, options: MonthlyOptions) -> np.ndarray:
    closures = Closures(options.closed_months, options.closures)
    months, month_of = np.unique(days.astype("datetime64[M]").astype(int), return_inverse=True)
    closed = np.array([closures.share(month) for month in months.tolist()])[month_of]
    for at in np.flatnonzero((closed > 0) & (closed < 1)):
        closed[at] = closures.closes_day(days[at].item())
    return np.asarray(closed == 0)
