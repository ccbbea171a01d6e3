"""Whether the catch rates show a depletion, and what may be landed if they do."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from forecasting.season import limit
from forecasting.season.depletion import Experience, StockDraws, learn, stock_now
from forecasting.season.periods import YEAR, FishedSeason
from forecasting.season.settings import SeasonOptions
from forecasting.season.trends import trend_with_catch, trend_with_effort

Verdict = Literal[
    "depletion", "no-effort", "too-few-days", "rising-rates", "no-depletion", "natural-fall", "calendar"
]

# Catch rates that a season needs to teach the next, and that all the seasons need together.
FEWEST_IN_SEASON, FEWEST_IN_ALL = 3, 6
# The Bayes factor that counts as evidence of depletion.
STRONG_ODDS = 20
# A trend counts from this many standard errors.
CLEAR_TREND = 2
# Seasons from which a fall with the calendar can be told from one with effort.
FEWEST_TO_COMPARE = 3
# A season's median catch rate is doubted at this multiple of the best period before it.
LEAP = 5


@dataclass(frozen=True)
class SeasonEvidence:
    """`today` counts days from 1970. A trial passes a `learner` that remembers the earlier seasons."""

    seasons: Mapping[int, FishedSeason]
    year: int
    today: float
    options: SeasonOptions
    learner: Callable[[Sequence[FishedSeason], FishedSeason | None, np.ndarray], Experience] = learn

    @cached_property
    def earlier(self) -> list[FishedSeason]:
        return [season for year, season in self.seasons.items() if year < self.year]

    @cached_property
    def teachers(self) -> list[FishedSeason]:
        """The earlier seasons that share their catchability with this one."""
        return [season for season in self.earlier if season.rated.sum() >= FEWEST_IN_SEASON]

    @cached_property
    def other_unit(self) -> bool:
        """Whether rates are so far above any before that effort is more likely counted in another way."""
        if (season := self.seasons.get(self.year)) is None or not season.rated.any() or not self.teachers:
            return False
        return bool(np.nanmedian(season.rate) > LEAP * max(np.nanmax(each.rate) for each in self.teachers))

    @cached_property
    def current(self) -> FishedSeason | None:
        season = self.seasons.get(self.year)
        return replace(season, effort=0 * season.effort) if season and self.other_unit else season

    @property
    def has_rates(self) -> bool:
        return self.current is not None and bool(self.current.rated.any())

    @property
    def landed(self) -> float:
        return float(self.current.catch.sum()) if self.current else 0.0

    @property
    def weighed(self) -> bool:
        return any((season.weight != 1).any() for season in self.seasons.values())

    @cached_property
    def stock(self) -> StockDraws:
        rates = limit.loss_rates(self.options, weighed=self.weighed)
        return stock_now(self.learner(self.teachers, self.current, rates), self.current)

    @cached_property
    def verdict(self) -> Verdict:
        rated = [*self.teachers, *([self.current] if self.current and self.has_rates else [])]
        if self.seasons and not any(season.rated.any() for season in self.seasons.values()):
            return "no-effort"
        if sum(season.rated.sum() for season in rated) < FEWEST_IN_ALL:
            return "too-few-days"
        trend = trend_with_catch(rated)
        if trend > -CLEAR_TREND:
            return "rising-rates" if trend > CLEAR_TREND else "no-depletion"
        if self.stock.odds < STRONG_ODDS:
            return "natural-fall"
        # A fall that is faster than natural deaths says little when those are only a guess.
        compare = self.options.natural_mortality is None and len(rated) >= FEWEST_TO_COMPARE
        return "calendar" if compare and trend_with_effort(rated) > -CLEAR_TREND else "depletion"

    @property
    def rates_rise(self) -> bool:
        season = self.current
        return (
            season is not None
            and season.rated.sum() >= FEWEST_IN_SEASON
            and trend_with_catch([season]) > CLEAR_TREND
        )

    @property
    def short_lived(self) -> bool:
        return limit.natural_mortality(self.options) >= limit.SHORT_LIVED

    @property
    def follows_rates(self) -> bool:
        """Whether a limit may follow catch rates, though they show no depletion."""
        said = self.options.resilience == "high" or (
            self.short_lived and bool(self.options.natural_mortality)
        )
        return said and len(self.teachers) >= FEWEST_TO_COMPARE

    @property
    def time(self) -> float:
        return (self.today - self.current.opening) / YEAR if self.current else 0.0

    @property
    def weight(self) -> float:
        if self.current:
            return float(self.current.weight[-2:].mean())
        return float(np.mean([season.weight[:2].mean() for season in self.teachers]))

    @cached_property
    def missing(self) -> float:
        opening = self.current.opening if self.current else self.today
        return limit.survivors(self.earlier, opening, limit.natural_mortality(self.options))

    def safe_catch(self, caution: limit.Caution = limit.CAUTION) -> float:
        room = limit.room(self.stock, self.missing, self.time, self.weight, self.options.escapement, caution)
        safe = max(self.landed + room, 0)
        if self.verdict != "depletion":
            # The stock may be of any size, so recent catches, scaled to this season's rates, are a ceiling.
            recent = np.mean([season.catch.sum() for season in self.teachers[-FEWEST_TO_COMPARE:]])
            abundance = np.quantile(self.stock.total / self.stock.usual, caution.chance)
            safe = min(safe, float(recent * abundance * (1 + self.options.max_change)))
        return safe if self.has_rates else limit.OPENING_SHARE * safe
