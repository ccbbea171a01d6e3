"""What all the seasons together say of the stock: a posterior on a grid, updated season by season.

The fishery has one natural mortality, one power, one habit of waves, and a catchability that drifts.
Catchability is held as a scale: the log of the stock that gives the fishery's usual catch rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecasting.season.likelihood import (
    POWERS,
    WAVES,
    Scatter,
    SeasonLikelihood,
    arrived,
    removals,
    season_likelihood,
)
from forecasting.season.periods import YEAR, FishedSeason

# The priors. docs/science/season.md lists them.
POWER_PRIOR = np.array([0.55, 0.27, 0.18])
# A fishery seldom has a wave in mid-season, or usually has one.
HABIT_PRIOR, WAVE_CHANCE = np.array([0.7, 0.3]), np.array([0.03, 0.85])
_WAVE_PRIOR = np.c_[1 - WAVE_CHANCE, np.repeat(WAVE_CHANCE[:, None] / (WAVES - 1), WAVES - 1, axis=1)]
# A season's catch over its mean stock: the median, and the sd of its log.
USUAL_PRESSURE, PRESSURE_SD = 0.5, 1.0
# Log catchability: a season's own sd, and the mean and sd of its lasting change from year to year.
SEASON_SD, CREEP, DRIFT_SD = 0.17, 0.01, 0.04
# The sd of log abundance between seasons, which counts as three seasons of evidence.
ABUNDANCE_SD = 0.6

# Scales, less the log of the usual catch. At the last, fishing takes too little to show.
_STEP = 0.11
_SCALES = np.arange(-2.2, 4.2, _STEP)
_SCALE_PRIOR = np.exp(-(((_SCALES + np.log(USUAL_PRESSURE)) / PRESSURE_SD) ** 2) / 2)
_APART = np.abs(np.subtract.outer(*[np.arange(len(_SCALES))] * 2))
_DRIFT = np.where(_APART == 1, (DRIFT_SD / _STEP) ** 2 / 2, 0)
_DRIFT += np.diag(1 - _DRIFT.sum(axis=1))

# Natural mortality is tried at these many standard deviations from its median.
NODES = np.linspace(-2, 2, 5)
DRAWS = 1000
# The quantiles given as an estimate and its 95% range. The range is the posterior's 99%, since no real stock
# is quite like the model: tools/fit_season_rule.py prints how often it holds a simulated one.
REPORTED = (0.5, 0.005, 0.995)


@dataclass(frozen=True)
class Experience:
    """What earlier seasons taught. `belief` and `log_usual` are by mortality, power, habit and scale.

    `belief` lacks the scale's prior. `log_usual` is the mean log of all the fish that came in a season.
    """

    mortality: np.ndarray
    scales: np.ndarray
    # The usual log catch rate, as it would be on the day `since`.
    level: float
    since: float
    # The longest season, in years.
    length: float
    scatter: Scatter
    belief: np.ndarray
    log_usual: np.ndarray | None = None
    abundance_sd: float = 0

    def level_on(self, day: float) -> float:
        return self.level + CREEP * (day - self.since) / YEAR

    def fit(self, season: FishedSeason) -> tuple[SeasonLikelihood, np.ndarray]:
        """With, by power, the chance of each scale for the season given each scale for the fishery."""
        length = max(self.length, season.time[-1])
        fit = season_likelihood(
            season, self.mortality, self.scales, self.level_on(season.opening), length, self.scatter
        )
        distance = POWERS[:, None] * (_SCALES - _SCALES[0]) / np.sqrt(SEASON_SD**2 + fit.variance)
        # Student's t on 8 degrees of freedom, so that one odd season does not overrule the rest.
        chances = ((1 + distance**2 / 8) ** -4.5).take(_APART, axis=1)
        chances *= 1 / chances.sum(axis=2, keepdims=True)
        return fit, chances


def learn(earlier: Sequence[FishedSeason], current: FishedSeason | None, mortality: np.ndarray) -> Experience:
    """Each season given has catch rates. `current` only sets the grid, where the others cannot."""
    guides = earlier or [each for each in (current,) if each]
    usual_catch = max(
        np.mean([each.numbers.sum() for each in guides]), current.numbers.sum() / 3 if current else 0
    )
    prior = np.einsum(
        "m,p,h,s->mphs", np.exp(-(NODES**2) / 2), POWER_PRIOR, HABIT_PRIOR, np.ones(len(_SCALES))
    )
    known = Experience(
        mortality,
        np.log(usual_catch) + _SCALES,
        float(np.mean([each.log_rates.mean() for each in guides])),
        float(np.mean([each.opening for each in guides])),
        max(each.time[-1] for each in guides),
        Scatter.of(guides),
        prior,
    )
    belief, sizes = prior, []
    for season in earlier:
        fit, chances = known.fit(season)
        log_total = fit.log_opening + np.log(arrived(season.time[-1:], known.length))
        by_habit = _WAVE_PRIOR @ fit.likelihood
        sizes.append(_WAVE_PRIOR @ (fit.likelihood * log_total) / by_habit)
        belief = (belief * (by_habit @ chances.transpose(0, 2, 1))) @ _DRIFT
        belief /= belief.sum()
    if not earlier:
        return known
    spread = np.average(np.var(sizes, axis=0), weights=belief * _SCALE_PRIOR)
    abundance_sd = np.sqrt((len(sizes) * spread + 3 * ABUNDANCE_SD**2) / (len(sizes) + 2))
    return replace(known, belief=belief, log_usual=np.mean(sizes, axis=0), abundance_sd=abundance_sd)


@dataclass(frozen=True)
class StockDraws:
    """Draws from the posterior. Fish are counted as at the opening, and `total` has those that came since.

    `usual` is the total of a usual season. `odds` is the Bayes factor for depletion, against fishing that
    takes too little to show. `fitted` holds the model's catch rates, and is empty if the season has none.
    """

    mortality: np.ndarray
    power: np.ndarray
    opening: np.ndarray
    total: np.ndarray
    removed: np.ndarray
    usual: np.ndarray
    abundance_sd: float
    catchability: np.ndarray
    odds: float
    fitted: np.ndarray

    @property
    def average(self) -> np.ndarray:
        """The mean total, which a run of failed seasons drags down less than it does the usual one."""
        return np.asarray(self.usual * np.exp(self.abundance_sd**2 / 2))


def stock_now(known: Experience, season: FishedSeason | None) -> StockDraws:
    """Until the season has a catch rate, its stock is drawn from those of earlier seasons."""
    rng = np.random.default_rng(0)
    removed = removals(season, known.mortality) if season else np.zeros((len(NODES), 1))
    if season is None or not season.rated.any():
        assert known.log_usual is not None
        node = m, p, _, s = _drawn(known.belief * _SCALE_PRIOR)
        usual, gone = np.exp(known.log_usual[node]), removed.sum(axis=1)[m]
        total = np.maximum(usual * np.exp(rng.normal(0, known.abundance_sd, DRAWS)), gone)
        catchability = np.exp(known.level - known.scales[s])
        return StockDraws(
            known.mortality[m],
            POWERS[p],
            total,
            total,
            gone,
            usual,
            known.abundance_sd,
            catchability,
            _odds(known.belief),
            np.empty(0),
        )
    fit, chances = known.fit(season)
    belief = known.belief * (_WAVE_PRIOR @ fit.likelihood @ chances.transpose(0, 2, 1))
    expected = (known.belief * _SCALE_PRIOR) @ chances
    m, p, h, w, s = _drawn(expected[:, :, :, None] * _WAVE_PRIOR[:, :, None] * fit.likelihood[:, :, None])
    # Each draw lies anywhere in its cell of the grid.
    within = rng.uniform(-0.5, 0.5, DRAWS)
    opening = np.exp(fit.log_opening[m, p, w, s] + within * np.gradient(fit.log_opening, axis=3)[m, p, w, s])
    come = opening[:, None] * arrived(season.time, max(known.length, season.time[-1]))[w]
    gone = removed.sum(axis=1)[m]
    total = np.maximum(come[:, -1], gone)
    usual = total if known.log_usual is None else np.exp(known.log_usual[m, p, h, s] + within * _STEP)
    mean_stock = known.scales[s] + within * _STEP + (fit.level - known.level_on(season.opening)) / POWERS[p]
    stock = np.maximum(come - (removed.cumsum(axis=1) - removed / 2)[m], come / 1000)
    shape = POWERS[p, None] * (np.log(stock) - known.mortality[m, None] * season.time - mean_stock[:, None])
    fitted = np.exp(fit.level + shape.mean(axis=0)) * season.weight
    catchability = np.exp(fit.level - mean_stock)
    return StockDraws(
        known.mortality[m],
        POWERS[p],
        opening,
        total,
        gone,
        usual,
        known.abundance_sd,
        catchability,
        _odds(belief),
        fitted,
    )


def _drawn(weights: np.ndarray) -> tuple[np.ndarray, ...]:
    """Systematic sampling, which gives the grid's indices."""
    sums = weights.cumsum()
    return np.unravel_index(sums.searchsorted((np.arange(DRAWS) + 0.5) / DRAWS * sums[-1]), weights.shape)


def _odds(belief: np.ndarray) -> float:
    by_scale = belief.sum(axis=(0, 1, 2))
    return float(np.average(by_scale, weights=_SCALE_PRIOR) / max(by_scale[-1], by_scale.max() * 1e-12))
