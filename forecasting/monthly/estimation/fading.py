"""Exponentially weighted running estimates. Row t of each result uses rows 0 to t alone.

So one pass gives the estimate as it stood at every origin, and a backtest cannot see the future.
Half-lives are in months, and NaN is skipped.
"""

import numpy as np
from scipy.signal import lfilter

from forecasting.monthly.history import YEAR, Array, months_ahead

_APART = np.abs(np.arange(YEAR)[:, None] - np.arange(YEAR))
# Between two calendar months, the short way round the year.
MONTHS_APART = np.minimum(_APART, YEAR - _APART)


def divide(numerator: Array, denominator: Array, otherwise: float = np.nan) -> Array:
    """The quotient where the denominator is positive."""
    result = np.full(np.broadcast_shapes(numerator.shape, denominator.shape), otherwise)
    np.divide(numerator, denominator, out=result, where=denominator > 0)
    return result


def fading_sum(series: Array, half_life: float) -> Array:
    known = np.where(np.isnan(series), 0.0, series)
    return np.asarray(lfilter([1.0], [1.0, -(0.5 ** (1 / half_life))], known, axis=0))


def fading_count(series: Array, half_life: float) -> Array:
    return fading_sum(np.where(np.isnan(series), 0.0, 1.0), half_life)


def fading_mean(series: Array, half_life: float, prior: Array | float = 0.0, weight: float = 0.0) -> Array:
    """The weighted mean so far, with `weight` imaginary months at the value `prior`."""
    return divide(fading_sum(series, half_life) + weight * prior, fading_count(series, half_life) + weight)


def season_likeness(width: float) -> Array:
    """A Gaussian kernel between calendar months, `width` months wide."""
    return np.asarray(np.exp(-0.5 * (MONTHS_APART / width) ** 2))


def seasonal_profile(series: Array, half_life: float, width: float, weight: float) -> Array:
    """Each calendar month's mean so far, drawn toward the overall mean by `weight` imaginary years.

    Column c is for the positions p with p % 12 == c.
    """
    likeness = season_likeness(width)[np.arange(len(series)) % YEAR]
    total = fading_sum(likeness * series[:, None], half_life)
    count = fading_sum(likeness * ~np.isnan(series)[:, None], half_life)
    return (total + weight * fading_mean(series, half_life)[:, None]) / (count + weight)


def profile_ahead(profile: Array, horizon: int) -> Array:
    """Each origin's profile, read at the months that it forecasts."""
    return np.take_along_axis(profile, months_ahead(np.arange(len(profile)), horizon) % YEAR, axis=1)


def anomalies(series: Array, profile: Array) -> Array:
    """Each month's departure from the profile as it stood a month earlier."""
    return np.concatenate([[np.nan], series[1:] - profile_ahead(profile, 1)[:-1, 0]])


def fading_ridge(features: Array, outcomes: Array, half_life: float, weight: float) -> Array:
    """Predictions, by origin and horizon, of a ridge regression on the outcomes known by that origin.

    `features` is by origin, horizon and feature. Each coefficient is drawn toward zero by `weight` imaginary
    months of its own feature's mean square, so that no unit matters.
    """
    months, horizon, size = features.shape
    features = np.nan_to_num(features)
    rows = np.full((months, horizon, size + 1), np.nan)
    for step in range(1, horizon + 1):
        rows[step:, step - 1] = np.column_stack([features[:-step, step - 1], outcomes[:-step, step - 1]])
    known = ~np.isnan(rows[..., -1])
    rows[~known] = 0.0
    products = fading_sum(rows[..., :-1, None] * rows[..., None, :], half_life)
    squares = np.diagonal(products, axis1=-2, axis2=-1)
    penalty = weight * divide(squares, fading_sum(known.astype(float), half_life)[..., None], otherwise=0.0)
    # A feature that has only ever been zero gets a coefficient of zero under any positive penalty.
    penalty[penalty < np.sqrt(np.finfo(float).tiny)] = 1.0
    coefficients = np.linalg.solve(products[..., :-1] + penalty[..., None] * np.eye(size), products[..., -1:])
    return np.asarray((features * coefficients[..., 0]).sum(axis=-1))
