"""Yearly residuals with gaps. Two values are neighbours only if their years are."""

import numpy as np
from scipy.signal import lfilter

from forecasting.production.dynamics import Array

# Years simulated and thrown away so that a resampled series starts in its steady state.
_WARM_UP = 30


def neighbour_products(residuals: Array) -> Array:
    products = residuals[1:] * residuals[:-1]
    return products[~np.isnan(products)]


def lag_one_correlation(residuals: Array) -> float:
    """About zero rather than about their mean, so that a run of one sign counts."""
    squares = float(np.nansum(residuals**2))
    products = neighbour_products(residuals)
    if not len(products) or squares == 0:
        return 0.0
    # Scaled as if no year were missing; an unbroken series gives the usual estimate.
    unbroken = np.count_nonzero(~np.isnan(residuals)) - 1
    return float(np.clip(products.mean() * unbroken / squares, -0.95, 0.95))


def resample(residuals: Array, count: int, rng: np.random.Generator) -> Array:
    """New series (year, replicate) with the residuals' spread and their positive lag-one correlation.

    Shuffling alone would treat a run of good years as so many independent ones, and narrow the intervals.
    """
    correlation = max(0.0, lag_one_correlation(residuals))
    seen = residuals[~np.isnan(residuals)]
    shocks = rng.choice(seen - seen.mean(), (_WARM_UP + len(residuals), count))
    series = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], shocks, axis=0)
    return np.asarray(series[_WARM_UP:], dtype=float)
