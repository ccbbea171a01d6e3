"""One status from all the evidence, by Bayes's rule.

The prior is a mixture: the borrowed status, a model's if one passed, and the survey's own reading, whose
share grows with the surveys. Each version is then weighed by how well it explains the survey and the lengths.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecasting.biology.settings import TARGET_RATIO
from forecasting.management.advice.catch_and_index import LIVES, Life
from forecasting.management.advice.status.stock_status import VERSIONS, StockStatus, even_noise
from forecasting.management.advice.survey import Survey
from forecasting.production.dynamics import Array
from forecasting.production.settings import StockOptions

_SEED = 2016
# With this many surveys, the borrowed status has half of the prior.
_EVEN_SURVEYS = 4
# Before any evidence, ln B/Bmsy has this standard deviation about 0. A long index narrows it, about the
# status of a stock whose peak was 0.8 of its carrying capacity.
_ANY_STATUS_SD, _INDEXED_STATUS_SD, _PEAK_OVER_BMSY = 0.9, 0.7, 1.6
# A trend in the index that is smaller than this, as a log, is noise.
_TREND_NOISE = 0.1
# An unfished stock's B/Bmsy.
_UNFISHED = 2.5
# Of ln MSY above what the catches suggest, as among assessed stocks, and below it. A stock that has given
# those catches for years cannot be far less productive.
_MSY_ABOVE_SD, _MSY_BELOW_SD = 0.6, 0.3
# How far the catch at Fmsy strays from MSY × B/Bmsy, and F/Fmsy from what would hold the stock steady.
_YIELD_SD, _PRESSURE_SD = 0.25, 0.5
# A middling steepness of recruitment, and the error of ln SPR that comes of a stock's not being steady.
_STEEPNESS, _UNSTEADY_SD = 0.75, 0.3
# Errors follow Student's t, so that a survey or a sample that is wildly wrong does not have the last word.
_DEGREES = 5


def _log_likelihood(error: Array) -> Array:
    return np.asarray(-(_DEGREES + 1) / 2 * np.log1p(error**2 / _DEGREES))


def _within_reach(b_bmsy: Array, life: Life) -> Array:
    """Only a stock that is made of few year classes booms far above its unfished size."""
    return np.minimum(b_bmsy, _UNFISHED * (b_bmsy / _UNFISHED) ** life.gain)


def _steady_ratio(b_bmsy: Array) -> Array:
    """The spawning ratio that holds a Beverton-Holt stock at this size, with `TARGET_RATIO` at Bmsy."""
    floor = (1 - _STEEPNESS) / (4 * _STEEPNESS)
    return np.minimum(floor + (TARGET_RATIO - floor) * b_bmsy, 0.95)


def _pressure_at(ratio: Array | float) -> Array:
    """F over M, where spawners per recruit fall as M / Z."""
    return np.asarray(1 / ratio - 1)


@dataclass(frozen=True)
class SurveyReading:
    """`rate_sd` is that of ln Fmsy, and `index_weight` says how far the index's peak can be believed."""

    survey: Survey
    rate_sd: float
    index_weight: float

    @property
    def share(self) -> float:
        """Of the prior."""
        count = (self.survey.count * self.survey.weight).item()
        return 1 - self.index_weight * _EVEN_SURVEYS / (_EVEN_SURVEYS + count)

    @property
    def _fall(self) -> Array:
        """The smoothed index lags behind a falling stock, by about half of its trend."""
        return np.minimum(self.survey.record.trend + _TREND_NOISE, 0) / 2

    def prior(self, likely_msy: float, last_catch: float, options: StockOptions) -> StockStatus:
        record = self.survey.record
        rng, known = np.random.default_rng(_SEED), self.index_weight
        spread = _ANY_STATUS_SD + known * (_INDEXED_STATUS_SD - _ANY_STATUS_SD)
        # A short index may have missed the stock's peak, but a fall from its own peak is a fall all the same.
        centre = known * np.log(_PEAK_OVER_BMSY) + record.from_peak + self._fall
        b_bmsy = _within_reach(np.exp(centre + spread * even_noise(rng)), record.life)
        noise = even_noise(rng)
        msy = likely_msy * np.exp(noise * np.where(noise > 0, _MSY_ABOVE_SD, _MSY_BELOW_SD))
        fmsy_catch = b_bmsy * msy * np.exp(_YIELD_SD * even_noise(rng))
        return StockStatus.of(b_bmsy, msy, fmsy_catch, last_catch, options, rng)

    def log_likelihood(self, status: StockStatus) -> Array:
        sd = np.hypot(self.survey.biomass_sd, self.rate_sd)
        error = (np.log(status.fmsy_catch / self.survey.fmsy_catch) - self._fall) / sd
        return self.survey.coverage * _log_likelihood(error)


@dataclass(frozen=True)
class LengthReading:
    """ln SPR now, its standard deviation, and how far its samples count."""

    log_ratio: float
    sd: float
    weight: float

    def prior(self, catch: float, last_catch: float, options: StockOptions) -> StockStatus:
        """For a stock with no index, which has lately given this `catch`."""
        rng = np.random.default_rng(_SEED)
        b_bmsy = _within_reach(np.exp(_ANY_STATUS_SD * even_noise(rng)), LIVES[options.resilience])
        pressure = _pressure_at(_steady_ratio(b_bmsy)) / _pressure_at(TARGET_RATIO)
        fmsy_catch = catch / pressure * np.exp(_PRESSURE_SD * even_noise(rng))
        return StockStatus.of(b_bmsy, fmsy_catch / b_bmsy, fmsy_catch, last_catch, options, rng)

    def log_likelihood(self, status: StockStatus) -> Array:
        """Lengths lag behind fishing, so they lie between what the stock's size and today's fishing imply."""
        by_fishing = 1 / (1 + status.f_fmsy * _pressure_at(TARGET_RATIO))
        expected = np.log(_steady_ratio(status.b_bmsy) * by_fishing) / 2
        return self.weight * _log_likelihood((self.log_ratio - expected) / np.hypot(self.sd, _UNSTEADY_SD))


def weighed(
    priors: list[tuple[StockStatus, float]], readings: list[SurveyReading | LengthReading]
) -> StockStatus:
    """From each prior with its share."""
    if not readings:
        return priors[0][0]
    pooled = StockStatus.pooled([status for status, _ in priors])
    shares = np.repeat([share for _, share in priors], VERSIONS)
    return pooled.sample(VERSIONS, shares * np.exp(sum(each.log_likelihood(pooled) for each in readings)))
