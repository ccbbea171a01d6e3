"""Months without fishing that nobody has declared: those never fished, and closures that move."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.history import YEAR, Array, Mask, Positions
from forecasting.monthly.results import TARGETS
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from phrasing.calendar.closures import Closures

# A calendar month is out of season once it has passed this often with no report. In a run of three such
# months, which chance would hardly leave blank, twice is enough.
YEARS_UNREPORTED = 3
# A reported zero comes often enough by chance in a small fishery, so it takes more years to say the same.
YEARS_AT_ZERO = 8

# Closures recur if all but one of the last four years had both closed and open months.
RECENT_YEARS = 4
PATTERN_YEARS = 15
PATTERN_HALF_LIFE = 8.0
# A past year's weight is multiplied by this for each month in which it differs from what is known of this
# one: its last three months, and the announcements.
MISMATCH = 0.05
MONTHS_MATCHED = 3
# The first months of a season each have their own pace, drawn toward the usual by one imaginary season.
PACED_MONTHS = 4
PACE_PRIOR_SEASONS = 1.0


def _by_calendar_month(situation: FisheryAtOrigin, marked: Mask) -> Positions:
    return np.bincount((situation.first + np.flatnonzero(marked)) % YEAR, minlength=YEAR)


def _unreported(situation: FisheryAtOrigin) -> Mask:
    return np.asarray(np.isnan([situation.column(target) for target in TARGETS]).all(axis=0))


@lru_cache(maxsize=4)
def never_reported(situation: FisheryAtOrigin) -> Mask:
    """By calendar month, from January: those that have been blank, or else closed, in every year."""
    blank, positions = _unreported(situation), np.arange(len(situation) + 1)
    since = (np.cumsum(~blank) > 0) & (positions < len(situation))
    never = _by_calendar_month(situation, ~blank) == 0
    passed = _by_calendar_month(situation, since & (situation.open_share(positions) > 0))
    likely = never & (passed >= YEARS_UNREPORTED - 1)
    middle = likely & np.roll(likely, 1) & np.roll(likely, -1)
    return np.asarray(
        never & (passed >= YEARS_UNREPORTED) | middle | np.roll(middle, 1) | np.roll(middle, -1)
    )


def always_zero(situation: FisheryAtOrigin, values: Array) -> Mask:
    """By calendar month: those that have had nothing, in a fishery that has had something."""
    zeros = _by_calendar_month(situation, (values == 0) & (np.cumsum(values > 0) > 0))
    return np.asarray((zeros >= YEARS_AT_ZERO) & (_by_calendar_month(situation, values > 0) == 0))


@lru_cache(maxsize=4)
def out_of_season(situation: FisheryAtOrigin) -> Mask:
    """By position: the runs of blank months that hold one which is never reported.

    Where a missing row means no fishing, so do its neighbours, in a year that opens late or ends early. A
    run of a year or more is a gap in the record, and only its never reported months count.
    """
    blank = _unreported(situation)
    blank[-1] = False
    never = never_reported(situation)[(situation.first + np.arange(len(blank))) % YEAR]
    run = np.cumsum(~blank)
    seasonal = (np.bincount(run, never) > 0) & (np.bincount(run, blank) < YEAR)
    # The months after the last report may simply be late.
    return np.asarray(never | (blank & seasonal[run] & (run < run[-2])))


@dataclass(frozen=True)
class Patterns:
    """The closures that may come, by past year and month ahead, and the chance of each year's."""

    closed: Mask
    weights: Array
    # Whether they differ from year to year.
    move: bool
    # How many months fishing had been open before each: by position, and by past year and month ahead.
    past_ages: Positions
    ages: Positions


@lru_cache(maxsize=4)
def past_patterns(situation: FisheryAtOrigin, horizon: int) -> Patterns | None:
    """Each past year's closures as a whole, so that no path has more open months than a year can.

    None for a fishery whose closures do not recur, or are all declared.
    """
    count, options = len(situation), situation.options
    record, ahead = np.arange(count), count + np.arange(horizon)
    shut = (situation.open_share(record) == 0) | out_of_season(situation)[:-1]
    by_date = shut & ~np.array([situation.closures.every_year(situation.first + at) for at in range(count)])
    by_date &= ~situation.named(options.one_off, record)
    years = min(count // YEAR, PATTERN_YEARS)
    closed, shut_years = (each[count - years * YEAR :].reshape(years, YEAR)[::-1] for each in (by_date, shut))
    mixed = closed.any(axis=1) & ~shut_years.all(axis=1)
    if mixed[:RECENT_YEARS].sum() < max(2, min(years, RECENT_YEARS) - 1):
        return None
    back = np.flatnonzero(mixed | ((np.arange(years) < RECENT_YEARS) & ~closed.any(axis=1)))
    patterns = closed[back][:, np.arange(horizon) % YEAR]
    share = situation.open_share(ahead)
    # A closure that is given by date also says when fishing opens again.
    dated = situation.first + ahead - 1
    reopens = np.isin(dated, Closures(spans=options.closures).dated_in_full)
    opened = (share > 0) & ((share < 1) | reopens) & ~patterns.all(axis=0)
    opened[0] |= any(situation.so_far.values())
    announced = np.isin(situation.first + ahead, list(situation.closures.dated)) & (share == 0)
    before = (count - YEAR * (back[:, None] + 1)) - np.arange(1, MONTHS_MATCHED + 1)
    unlike = (before < 0) | (shut[np.maximum(before, 0)] != shut[: -MONTHS_MATCHED - 1 : -1])
    misses = unlike.sum(axis=1) + ((patterns & opened) | (~patterns & announced))[:, :YEAR].sum(axis=1)
    weights = 0.5 ** (back / PATTERN_HALF_LIFE) * MISMATCH**misses
    patterns &= ~opened & (share > 0)
    move = bool((closed[back] != closed[back[0]]).any())
    whole = np.column_stack([np.tile(shut, (len(back), 1)), patterns | (share == 0)])
    every = np.arange(count + horizon)
    since = every - np.maximum.accumulate(np.where(whole, every, -1), axis=1)
    since = np.column_stack([np.zeros(len(back), dtype=int), since[:, :-1]]).clip(max=PACED_MONTHS)
    return Patterns(patterns, weights / weights.sum(), move, since[0, : count + 1], since[:, count:])


def pace(values: Array, ages: Positions) -> Array:
    """By months since the opening, a month's catch over that of the open months around it.

    A short season that moves has its rush and its tail in different calendar months each year, where a model
    would take them for noise, and so allow a year of nothing but rushes.
    """
    seen, window = ~np.isnan(values), np.ones(YEAR + 1)
    around = divide(np.convolve(np.nan_to_num(values), window, "same"), np.convolve(seen, window, "same"))
    ratios = divide(values, around)
    known = ~np.isnan(ratios)
    total, count = (np.bincount(ages[known], each, PACED_MONTHS + 1) for each in (ratios[known], None))
    return np.asarray((total + PACE_PRIOR_SEASONS) / (count + PACE_PRIOR_SEASONS))
