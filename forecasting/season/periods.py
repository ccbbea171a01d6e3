"""Landings summed into the periods of each season, and counted in fish where they were weighed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

# A period is the shortest of these many days that cuts the longest season into MOST_PERIODS or fewer.
WIDTHS = (1, 2, 4, 7, 14)
MOST_PERIODS = 36
# Older seasons were fished by another fleet.
MOST_SEASONS = 20
# A catch rate counts as at least this share of its season's, so that an empty day has a logarithm.
LOWEST_RATE = 0.05
YEAR = 365.25


@dataclass(frozen=True)
class FishedSeason:
    """One season, by period. Days count from 1970, and `time` in years from the season's first landing.

    `weight` is in grams, so that `numbers` are millions; it is 1 if nothing was weighed. `rate` is in tonnes
    for each unit of effort, and NaN where `effort` is zero.
    """

    opening: float
    # Years from the season's first day to that landing.
    delay: float
    time: np.ndarray
    catch: np.ndarray
    effort: np.ndarray
    rate: np.ndarray
    weight: np.ndarray

    @property
    def numbers(self) -> np.ndarray:
        return np.asarray(self.catch / self.weight)

    @property
    def rated(self) -> np.ndarray:
        return self.effort > 0

    @property
    def log_rates(self) -> np.ndarray:
        """In numbers, for the periods that have one."""
        return np.asarray(np.log(self.rate / self.weight)[self.rated])

    @property
    def taken(self) -> np.ndarray:
        """Tonnes landed by the middle of each period."""
        return np.asarray(self.catch.cumsum() - self.catch / 2)


def fished_seasons(landings: pd.DataFrame, season_start: int) -> dict[int, FishedSeason]:
    """By the year in which each opens. Seasons that landed nothing are left out."""
    dates = np.asarray(landings["date"], "datetime64[D]")
    years = 1970 + (dates.astype("datetime64[M]").astype(int) - season_start + 1) // 12
    catch, effort, weight, days = (
        landings[name].to_numpy(float) for name in ("catch", "effort", "mean_weight", "days")
    )
    fished = (catch > 0) | ((catch == 0) & (effort > 0))
    rows = {
        year: np.flatnonzero(fished & (years == year)) for year in np.unique(years[catch > 0])[-MOST_SEASONS:]
    }
    day, effort = dates.astype(int), np.where(effort > 0, effort, 0)
    longest = max((np.ptp(day[at]) for at in rows.values()), default=0)
    width = next(width for width in WIDTHS if longest < width * MOST_PERIODS)
    middle = day + days / 2
    for at in rows.values():
        middle[at] -= day[at].min()
    weighed = np.flatnonzero((weight > 0) & (catch > 0) & np.isin(years, list(rows)))
    seasons = {}
    for year, at in rows.items():
        period = np.unique((day[at] - day[at].min()) // width, return_inverse=True)[1]
        time = np.bincount(period, middle[at]) / np.bincount(period)
        # A season that was not weighed grows as the others did.
        own = np.intersect1d(at, weighed, assume_unique=True)
        sample = own if len(own) else weighed
        grams = _weights(time, middle[sample], catch[sample], weight[sample], width)
        spent, paid = np.bincount(period, effort[at]), np.bincount(period, catch[at] * (effort[at] > 0))
        spent *= paid.any()
        rate = np.maximum(paid, LOWEST_RATE * spent * paid.sum() / (spent.sum() or 1)) / np.where(
            spent, spent, np.nan
        )
        opening, first = day[at].min(), np.datetime64(f"{year:04}-{season_start:02}-01").astype(int)
        seasons[int(year)] = FishedSeason(
            opening, (opening - first) / YEAR, time / YEAR, np.bincount(period, catch[at]), spent, rate, grams
        )
    return seasons


def _weights(
    time: np.ndarray, when: np.ndarray, catch: np.ndarray, grams: np.ndarray, width: int
) -> np.ndarray:
    """The mean weight at these times, from samples that each stand for their catch."""
    if not len(when):
        return np.ones(len(time))
    period = np.unique(when // width, return_inverse=True)[1]
    tonnes = np.bincount(period, catch)
    middles, means = np.bincount(period, when * catch) / tonnes, tonnes / np.bincount(period, catch / grams)
    return np.asarray(np.interp(time, middles, means))
