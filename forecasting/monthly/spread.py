"""The scale on which the ensemble's members work, and how a central forecast becomes quantiles."""

from dataclasses import dataclass

import numpy as np
from scipy.special import beta, stdtrit

from forecasting.monthly.fading import divide, fading_mean, profile_ahead, seasonal_profile
from forecasting.monthly.history import YEAR, Array, History, Positions, months_ahead, values_at, when_due

# Between the square root and the cube root. Unlike a logarithm it takes zeros and needs no offset in any unit.
POWER = 0.4
# Errors follow Student's t with these degrees of freedom: fisheries have more freak months than a normal curve.
TAIL_DEGREES = 6.0
WIDTH = 1.0

# The model's own error size is corrected by how large its errors have really been: over the years, in the
# last few months, and at this time of year.
LONG_HALF_LIFE = 48.0
LONG_PRIOR_MONTHS = 12.0
RECENT_HALF_LIFE = 6.0
RECENT_PRIOR_MONTHS = 10.0
SEASON_WIDTH = 1.0
SEASON_PRIOR_YEARS = 5.0
LARGEST_SURPRISE = 6.0

# Where a fishery has lately had empty months, a quantile below this share of an ordinary month is zero.
NEGLIGIBLE_SHARE = 0.01
EMPTY_MONTH_LAGS = (1, 2, 3)


@dataclass(frozen=True)
class Prediction:
    """A central forecast and its expected absolute error on the working scale, by origin and horizon."""

    centre: Array
    error: Array


def working_scale(history: History) -> Array:
    return np.asarray(history.values**POWER)


def natural_scale(history: History, origins: Positions, quantiles: Array) -> Array:
    """Back from the working scale, with a real chance of exactly zero where zeros have been seen."""
    natural = np.maximum(quantiles, 0.0) ** (1 / POWER)
    empty = history.values == 0
    if not empty.any():
        return natural
    ahead = months_ahead(origins, quantiles.shape[1])
    last_year = ahead - YEAR * ((ahead - origins[:, None] - 1) // YEAR + 1)
    lately = (values_at(history.values, last_year) == 0) | empty[origins, None]
    ordinary = fading_mean(np.where(empty, np.nan, history.values), LONG_HALF_LIFE)[origins, None]
    negligible = np.where(lately, NEGLIGIBLE_SHARE * ordinary, 0.0)
    return np.where(natural < negligible[..., None], 0.0, natural)


def calibrated_error(series: Array, prediction: Prediction) -> Array:
    """The expected absolute error, corrected by the errors known at each origin."""
    errors = np.abs(series[:, None] - when_due(prediction.centre))
    surprise = np.minimum(divide(errors, when_due(prediction.error)), LARGEST_SURPRISE)
    lasting = fading_mean(surprise, LONG_HALF_LIFE, 1.0, LONG_PRIOR_MONTHS)
    latest = surprise[:, 0] / lasting[:, 0]
    recent = fading_mean(latest, RECENT_HALF_LIFE, 1.0, RECENT_PRIOR_MONTHS)
    profile = seasonal_profile(latest, LONG_HALF_LIFE, SEASON_WIDTH, SEASON_PRIOR_YEARS)
    seasonal = profile_ahead(divide(profile, profile.mean(axis=1, keepdims=True), 1.0), errors.shape[1])
    return np.asarray(prediction.error * lasting * recent[:, None] * seasonal)


def quantiles_around(history: History, prediction: Prediction, origins: Positions, levels: Array) -> Array:
    mean_absolute_t = 2 * np.sqrt(TAIL_DEGREES) / ((TAIL_DEGREES - 1) * beta(TAIL_DEGREES / 2, 0.5))
    shape = WIDTH * stdtrit(TAIL_DEGREES, levels) / mean_absolute_t
    error = calibrated_error(working_scale(history), prediction)
    quantiles = prediction.centre[origins, :, None] + error[origins, :, None] * shape
    return natural_scale(history, origins, quantiles)
