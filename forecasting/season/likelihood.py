"""How well a stock of each size explains one season's catch rates.

This is Leslie's depletion model, with natural deaths, a wave of recruits and schooling. Fish are counted as
at the opening: one that is caught after t years stands for exp(M t) of them. Then

    stock(t) = (opening * (1 + wave(t)) - removed(t)) * exp(-M t)
    log rate(t) = level + power * log stock(t) + noise(t)
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from forecasting.season.periods import FishedSeason

# Catch rates go as the stock to one of these powers. Under 1, fish school and their decline is hidden.
POWERS = np.array([1.0, 0.8, 0.6])
# A wave brings one of these shares of the opening stock. It arrives evenly over a stretch of the season.
WAVE_SIZES = (0.3, 0.8)
WAVE_STARTS = (0.12, 0.24, 0.36, 0.48, 0.6)
WAVE_LENGTH = 0.12
# The first is no wave at all.
_SIZE, _START = np.array([(0, 0), *((size, start) for size in WAVE_SIZES for start in WAVE_STARTS)]).T
WAVES = len(_SIZE)

# The log of what is left over what was removed. Far up the likelihood is flat, and few points are needed.
_SURPLUS = np.exp(np.r_[-4.5, -3.5, np.linspace(-2.8, 2.3, 18), 3, 4, 6, 20])
_IMPOSSIBLE = -1e4

# What the scatter of log catch rates is taken to be before any is seen, and how many periods that is worth.
USUAL_SD, USUAL_CORRELATION, PRIOR_PERIODS = 0.2, 0.4, 6
# A period with the season's mean effort has this much more variance, and one with a tenth has ten times it.
SAMPLING = 0.1


@dataclass(frozen=True)
class Scatter:
    """Of log catch rates about their trend: the standard deviation, and the correlation between periods."""

    sd: float
    correlation: float

    @staticmethod
    def of(seasons: Sequence[FishedSeason]) -> "Scatter":
        squares = PRIOR_PERIODS * USUAL_SD**2
        periods, products = PRIOR_PERIODS, squares * USUAL_CORRELATION
        for season in seasons:
            if (count := len(season.log_rates)) >= 6:
                errors = season.residuals
                own = errors @ errors
                squares, periods = squares + own, periods + count - 3
                # Taking out a line lowers the residuals' correlation by about 3 / count.
                products += errors[1:] @ errors[:-1] + 3 / count * own
        return Scatter(float(np.sqrt(squares / periods)), float(np.clip(products / squares, 0.1, 0.8)))

    def whitening(self, season: FishedSeason) -> tuple[np.ndarray, np.ndarray, float]:
        """The weights of the mean, a matrix that centres and decorrelates, and the mean's variance."""
        effort, order = season.effort[season.rated], np.flatnonzero(season.rated)
        sampling = np.minimum(SAMPLING * effort.mean() / effort, 20)
        covariance = self.correlation ** np.abs(order[:, None] - order) + np.diag(sampling)
        root = lapack.dtrtri(lapack.dpotrf(covariance, lower=True)[0], lower=True)[0]
        weights = root.T @ root.sum(axis=1)
        mean = weights / weights.sum()
        return mean, (root - np.outer(root.sum(axis=1), mean)).T, float(self.sd**2 / weights.sum())


def arrived(time: np.ndarray, length: float) -> np.ndarray:
    """By wave and time, all the fish that have come, as a multiple of the opening stock."""
    return np.asarray(1 + _SIZE[:, None] * np.clip((time / length - _START[:, None]) / WAVE_LENGTH, 0, 1))


def removals(season: FishedSeason, mortality: np.ndarray) -> np.ndarray:
    """By mortality and period, the catch as fish at the opening."""
    return np.asarray(season.numbers * np.exp(mortality[:, None] * season.time))


@dataclass(frozen=True)
class SeasonLikelihood:
    """Arrays by mortality, power, wave and scale. `level` is the mean log rate, with its `variance`."""

    likelihood: np.ndarray
    log_opening: np.ndarray
    level: float
    variance: float


def season_likelihood(
    season: FishedSeason,
    mortality: np.ndarray,
    scales: np.ndarray,
    usual_level: float,
    length: float,
    scatter: Scatter,
) -> SeasonLikelihood:
    """A scale is the log of the stock that would give the log catch rate `usual_level`."""
    removed, come, rated = removals(season, mortality), arrived(season.time, length), season.rated
    total = removed.cumsum(axis=1)
    least = (total[:, None] / come).max(axis=2)
    opening = least[..., None] * (1 + _SURPLUS)
    # By mortality, wave, period and surplus. Single precision is enough, and twice as fast.
    unit = total[:, -1:, None]
    gone = ((total - removed / 2)[:, None, rated] / unit).astype(np.float32)
    stock = (opening / unit).astype(np.float32)[:, :, None] * come[:, rated, None].astype(np.float32)
    stock -= gone[..., None]
    mean, whiten, variance = scatter.whitening(season)
    log_stock = np.log(stock)
    log_stock -= (mortality[:, None] * season.time[rated]).astype(np.float32)[:, None, :, None]
    x, y = whiten.T.astype(np.float32) @ log_stock, season.log_rates @ whiten
    xx, xy = np.einsum("mwts,mwts->mws", x, x)[:, None], (y.astype(np.float32) @ x)[:, None]
    mean_stock = (mean.astype(np.float32) @ log_stock + np.log(unit))[:, None]
    power = POWERS[:, None, None]
    # Student's t, since each season has a scatter of its own.
    squares = PRIOR_PERIODS * scatter.sd**2 + y @ y - 2 * power * xy + power**2 * xx
    fit = -(PRIOR_PERIODS + len(mean) - 1) / 2 * np.log(squares)
    # A period's own catch is in both its rate and its stock. This is the Jacobian of that.
    shares = (removed[:, None, rated] / unit).astype(np.float32)[:, None] @ np.reciprocal(stock)
    fit += power / 2 * shares.swapaxes(1, 2)
    level = float(season.log_rates @ mean)
    known = mean_stock - (level - usual_level) / power
    fit[..., 0] = fit[..., 1] + _IMPOSSIBLE
    # As the two parts of a complex number, both tables are interpolated with one search.
    both = _along(scales, known, fit + 1j * np.log(opening)[:, None])
    fit = np.maximum(both.real - both.real.max(), -60, dtype=np.float32)
    return SeasonLikelihood(np.exp(fit).astype(float), both.imag.copy(), level, variance)


def _along(wanted: np.ndarray, known: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Linear interpolation along the last axis, done in one call by laying the rows end to end."""
    rows = known.reshape(-1, known.shape[-1])
    shift = (np.ptp(rows) + 1) * np.arange(len(rows))[:, None]
    at = np.minimum(np.maximum(wanted, rows[:, :1]), rows[:, -1:]) + shift
    return np.asarray(np.interp(at, (rows + shift).ravel(), table.ravel())).reshape(*known.shape[:-1], -1)
