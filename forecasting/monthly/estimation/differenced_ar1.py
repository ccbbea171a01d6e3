"""The exact filter of ARIMA(1,1,0), for a series with gaps.

After two months in a row the state is known exactly, so only the months around a gap need a loop. That is far
cheaper than a general filter, which matters in a search that every backtest repeats.
"""

import math
from typing import TypeVar

import numpy as np

from forecasting.monthly.history import Array

Number = TypeVar("Number", float, Array)
# The level, its last change, their variances and their covariance, for shocks of unit variance.
Belief = tuple[Number, Number, Number, Number, Number]


def month_on(belief: Belief[Number], phi: float) -> Belief[Number]:
    level, change, level_variance, change_variance, covariance = belief
    grown, carried = phi * phi * change_variance + 1, phi * covariance
    return level + phi * change, phi * change, level_variance + 2 * carried + grown, grown, carried + grown


def beliefs(series: Array, phi: float) -> Array:
    """The filter's state after each month, with one Belief in each row. NaN before the first value."""
    found = np.zeros((len(series), 5))
    found[:, 0], found[:, 1] = series, np.diff(series, prepend=np.nan)
    first = int(np.argmax(~np.isnan(series)))
    found[:first], found[first] = np.nan, (series[first], 0.0, 0.0, 1 / (1 - phi * phi), 0.0)
    for month in (first + np.flatnonzero(np.isnan(found[first:, 1]))).tolist():
        belief = month_on(tuple(found[month - 1].tolist()), phi)
        if not math.isnan(value := float(series[month])):
            level, change, level_variance, change_variance, covariance = belief
            gain = covariance / level_variance
            belief = value, change + gain * (value - level), 0.0, change_variance - gain * covariance, 0.0
        found[month] = belief
    return found


def innovations(series: Array, phi: float) -> tuple[Array, Array]:
    """Each month's standardised error, and its variance relative to a shock's. NaN where it has none."""
    level, _, variance, _, _ = month_on(tuple(beliefs(series, phi)[:-1].T), phi)
    errors = np.append(np.nan, (series[1:] - level) / np.sqrt(variance))
    return errors, np.where(np.isnan(errors), np.nan, np.append(np.nan, variance))


def deviance(series: Array, phi: float) -> float:
    """Minus twice the log likelihood, less a constant, with the shocks' variance at its best value."""
    errors, variances = innovations(series, phi)
    known = ~np.isnan(errors)
    squares = max(float((errors[known] ** 2).mean()), np.finfo(float).tiny)
    return float(known.sum() * math.log(squares) + np.log(variances[known]).sum())
