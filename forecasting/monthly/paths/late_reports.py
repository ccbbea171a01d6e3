"""Estimate a month's final catch or effort from its provisional figure."""

from collections.abc import Sequence

import numpy as np
from scipy.special import betaincinv, stdtr, stdtrit

from forecasting.monthly.estimation.spread import POWER, TAIL_DEGREES, natural_scale
from forecasting.monthly.history import Array
from forecasting.monthly.normals import FINE_LEVELS

FEWEST_REVISIONS = 4
# Revisions that have always been alike are still allowed to differ by this share.
LEAST_SPREAD = 0.01
# Weather and fish come in spells of about three days, so a month's catch is like ten independent amounts.
SPELLS = 10
# The Student's t scores at which a month's marginal distribution (its `margin`) is given.
SCORES = np.asarray(stdtrit(TAIL_DEGREES, FINE_LEVELS))
_TAIL = len(SCORES) // 10
_FAR_SCORE = 30.0


def has_revisions(reported: float, ratios: Sequence[float]) -> bool:
    return reported > 0 and len(ratios) >= FEWEST_REVISIONS


def final_figure(margin: Array, reported: float, ratios: Sequence[float], passed: float) -> Array:
    """The month's quantiles at FINE_LEVELS, given its forecast and the figure reported so far.

    That figure covers the share `passed` of the month's open days, which is NaN if it is not known.
    """
    if has_revisions(reported, ratios):
        return _weighted(margin, _revised(reported, np.log(ratios)))
    if passed == 1:
        return np.full(len(FINE_LEVELS), reported)
    if passed < 1:
        shares = betaincinv(SPELLS * passed, SPELLS * (1 - passed), 1 - FINE_LEVELS)
        return _weighted(margin, reported / shares)
    return _cut_off(margin, reported)


def _cut_off(margin: Array, reported: float) -> Array:
    """The forecast, truncated below at the reported figure. A low figure hardly changes it."""
    working = margin**POWER
    slope = (working[-1] - working[-_TAIL]) / (SCORES[-1] - SCORES[-_TAIL])
    far = max(working[-1] + slope * (_FAR_SCORE - SCORES[-1]), 2 * reported**POWER)
    scores, working = np.append(SCORES, _FAR_SCORE), np.append(working, far)
    above = stdtr(TAIL_DEGREES, -np.interp(reported**POWER, working, scores))
    left = -stdtrit(TAIL_DEGREES, above * (1 - FINE_LEVELS))
    return np.asarray(np.maximum(natural_scale(np.interp(left, scores, working)), reported))


def _revised(reported: float, logs: Array) -> Array:
    """The figures that past revisions would lead to."""
    spread = max(float(logs.std(ddof=1)), LEAST_SPREAD) * np.sqrt(1 + 1 / len(logs))
    added = np.maximum(logs.mean() + spread * stdtrit(len(logs) - 1, FINE_LEVELS), 0.0)
    return np.asarray(reported * np.exp(added))


def _weighted(margin: Array, finals: Array) -> Array:
    """Bayes' rule: the figures that the report alone would lead to, weighted by the forecast's density."""
    low, centre, high = margin[[_TAIL, len(margin) // 2, -_TAIL - 1]] ** POWER
    if high == low:
        return np.asarray(finals)
    scores = (finals**POWER - centre) / (high - low) * -2 * SCORES[_TAIL]
    # The last factor carries the density from the working scale to that of logarithms.
    weights = (1 + scores**2 / TAIL_DEGREES) ** (-(TAIL_DEGREES + 1) / 2) * finals**POWER
    return np.asarray(np.interp(FINE_LEVELS, (np.cumsum(weights) - weights / 2) / weights.sum(), finals))
