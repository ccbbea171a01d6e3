"""The two baselines: the same month's latest value, and its quantiles in earlier years."""

import numpy as np
from scipy.special import ndtri

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.history import YEAR, Array, History, Positions, months_ahead, never_varies, values_at
from forecasting.results import CannotFit

# Fewer year-on-year changes than this say too little about the size of the next.
FEWEST_CHANGES = 6
FEWEST_YEARS = 2


def same_month_before(history: History, origins: Positions, horizon: int) -> tuple[Array, Positions]:
    """For each forecast month, that calendar month's values known at the origin and their ages in years.

    Both are by origin, horizon and year, newest first.
    """
    ahead = months_ahead(origins, horizon)
    newest = (ahead - origins[:, None] - 1) // YEAR + 1
    ages = newest[..., None] + np.arange(int(origins[-1]) // YEAR + 1)
    return values_at(history.values, ahead[..., None] - YEAR * ages), ages


def yearly_changes(history: History) -> Array:
    return history.values - values_at(history.values, np.arange(len(history)) - YEAR)


def running_mean(series: Array, fewest: int = 1) -> Array:
    counts = np.cumsum(~np.isnan(series))
    return divide(np.nancumsum(series), np.where(counts >= fewest, counts, 0.0))


def seasonal_naive(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    """The same month's latest value, as a random walk from year to year with normal steps."""
    variance = running_mean(yearly_changes(history) ** 2, FEWEST_CHANGES)[origins]
    if np.isnan(variance[-1]):
        raise CannotFit.say(
            "The model needs {needed} months that were also reported a year earlier. Add more data.",
            needed=FEWEST_CHANGES,
        )
    if variance[-1] == 0:
        raise never_varies()
    values, ages = same_month_before(history, origins, horizon)
    latest = (~np.isnan(values)).argmax(axis=-1, keepdims=True)
    years = np.take_along_axis(ages, latest, axis=-1)
    sd = np.sqrt(np.where(variance > 0, variance, np.nan)[:, None, None] * years)
    return np.asarray(np.maximum(np.take_along_axis(values, latest, axis=-1) + sd * ndtri(levels), 0.0))


def climatology(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    """The quantiles of the same calendar month in all earlier years."""
    varied = history.varied[origins]
    if not varied[-1] and history.seen.sum() > YEAR:
        raise never_varies()
    values, _ = same_month_before(history, origins, horizon)
    enough = ((~np.isnan(values)).sum(axis=-1) >= FEWEST_YEARS) & varied[:, None]
    return np.where(enough[..., None], sample_quantiles(values, levels), np.nan)


def sample_quantiles(samples: Array, levels: Array) -> Array:
    """Along the last axis, skipping NaN.

    The k-th of n values stands at level k / (n + 1), which is the chance that one more value falls below it.
    This is numpy's "weibull" method, whose NaN-skipping form loops over the rows in Python.
    """
    ordered = np.sort(samples, axis=-1)
    top = np.maximum((~np.isnan(samples)).sum(axis=-1, keepdims=True) - 1, 0)
    rank = np.clip(levels * (top + 2) - 1, 0, top)
    below = rank.astype(np.intp)
    low, high = (np.take_along_axis(ordered, at, axis=-1) for at in (below, np.minimum(below + 1, top)))
    return np.asarray(low + (rank - below) * (high - low))
