"""Landings summed into the periods of each season, and counted in fish where they were weighed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

# A period is the shortest of these many days that cuts the longest season into MOST_PERIODS or fewer.
WIDTHS = (1, 2, 4, 7, 14)
MOST_PERIODS = 36
# Older seasons were fished by another fleet.
MOST_SEASONS = 16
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

    @cached_property
    def numbers(self) -> np.ndarray:
        return np.asarray(self.catch / self.weight)

    @cached_property
    def rated(self) -> np.ndarray:
        return self.effort > 0

    @cached_property
    def log_rates(self) -> np.ndarray:
        """In numbers, for the periods that have one."""
        return np.asarray(np.log(self.rate / self.weight)[self.rated])

    @cached_property
    def residuals(self) -> np.ndarray:
        """Of the log rates about a straight line in time."""
        time, rates = (each - each.sum() / len(each) for each in (self.time[self.rated], self.log_rates))
        return np.asarray(rates - time * (time @ rates) / (time @ time))

    @cached_property
    def taken(self) -> np.ndarray:
        """Tonnes landed by the middle of each period."""
        return np.asarray(self.catch.cumsum() - self.catch / 2)


def fished_seasons(landings: pd.DataFrame, season_start: int) -> dict[int, FishedSeason]:
    """By the year in which each opens. Seasons that landed nothing are left out."""
    dates = landings["date"].to_numpy().astype("datetime64[D]")
    years = 1970 + (dates.astype("datetime64[M]").astype(int) - season_start + 1) // 12
    table = np.array([landings[name].to_numpy(float) for name in ("catch", "effort", "mean_weight", "days")])
    kept = np.unique(years[table[0] > 0])[-MOST_SEASONS:]
    rows = np.flatnonzero(np.isin(years, kept) & ((table[0] > 0) | ((table[0] == 0) & (table[1] > 0))))
    if not len(rows):
        return {}
    rows = rows[dates[rows].argsort(kind="stable")]
    (catch, effort, grams, days), day = table[:, rows], dates[rows].astype(int)
    season = kept.searchsorted(years[rows])
    openings = day[season.searchsorted(np.arange(len(kept)))]
    day -= openings[season]
    width = next(width for width in WIDTHS if day.max() < width * MOST_PERIODS)
    weighed = np.where(grams > 0, catch, 0)
    amounts = {
        "rows": np.ones(len(day)),
        "time": (day + days / 2) / YEAR,
        "catch": catch,
        "effort": np.where(effort > 0, effort, 0),
        "rated": np.where(effort > 0, catch, 0),
        "weighed": weighed,
        "fish": weighed / np.where(grams > 0, grams, 1),
    }
    cell = season * MOST_PERIODS + day // width
    sums = {
        name: np.bincount(cell, each, len(kept) * MOST_PERIODS).reshape(len(kept), -1)
        for name, each in amounts.items()
    }
    firsts = (
        (12 * (kept - 1970) + season_start - 1).astype("datetime64[M]").astype("datetime64[D]").astype(int)
    )
    delays = (openings - firsts) / YEAR
    return {int(year): _season(sums, at, openings[at], delays[at]) for at, year in enumerate(kept)}


def _season(sums: dict[str, np.ndarray], at: int, opening: float, delay: float) -> FishedSeason:
    """From sums by season and period."""
    fished = sums["rows"][at] > 0
    rows, time, catch, effort, rated = (
        sums[name][at, fished] for name in ("rows", "time", "catch", "effort", "rated")
    )
    effort *= rated.any()
    least = LOWEST_RATE * rated.sum() / (effort.sum() or 1)
    rate = np.maximum(rated / np.where(effort, effort, np.nan), least)
    # A season that was not weighed grows as the others did.
    sampled = [at] if sums["fish"][at].any() else slice(None)
    tonnes, fish = sums["weighed"][sampled].sum(axis=0), sums["fish"][sampled].sum(axis=0)
    known = np.flatnonzero(fish)
    weight = (
        np.interp(np.flatnonzero(fished), known, tonnes[known] / fish[known])
        if len(known)
        else np.ones(len(rows))
    )
    return FishedSeason(opening, delay, time / rows, catch, effort, rate, weight)
