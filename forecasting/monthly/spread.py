"""The scale on which the ensemble's members work, and how a central forecast becomes quantiles."""

from dataclasses import dataclass

import numpy as np
from scipy.special import beta, stdtrit

from forecasting.monthly.fading import divide, fading_mean, profile_ahead, seasonal_profile
from forecasting.monthly.history import Array, History, Positions, when_due

# Between the square root and the cube root. Unlike a logarithm, it takes zeros with no offset.
POWER = 0.4
# Errors follow Student's t, since fisheries have more freak months than a normal curve allows.
TAIL_DEGREES = 6.0

# The model's own error size is corrected by how large its errors have really been, in the last few months
# and at this time of year. The priors keep a few chance errors from moving it far.
SEASON_HALF_LIFE = 48.0
RECENT_HALF_LIFE = 6.0
RECENT_PRIOR_MONTHS = 10.0
SEASON_WIDTH = 1.0
SEASON_PRIOR_YEARS = 10.0
LARGEST_SURPRISE = 6.0


@dataclass(frozen=True)
class Prediction:
    """A central forecast and its expected absolute error on the working scale, by origin and horizon."""

    centre: Array
    error: Array


def working_scale(history: History) -> Array:
    return np.asarray(history.values**POWER)


def natural_scale(quantiles: Array) -> Array:
    return np.asarray(np.maximum(quantiles, 0.0) ** (1 / POWER))


def calibrated_error(series: Array, prediction: Prediction) -> Array:
    """The expected absolute error, corrected by the one-month errors known at each origin."""
    errors = np.abs(series - when_due(prediction.centre[:, :1])[:, 0])
    surprise = np.minimum(divide(errors, when_due(prediction.error[:, :1])[:, 0]), LARGEST_SURPRISE)
    recent = fading_mean(surprise, RECENT_HALF_LIFE, 1.0, RECENT_PRIOR_MONTHS)
    profile = seasonal_profile(surprise, SEASON_HALF_LIFE, SEASON_WIDTH, SEASON_PRIOR_YEARS)
    seasonal = divide(profile, profile.mean(axis=1, keepdims=True), 1.0)
    return np.asarray(prediction.error * recent[:, None] * profile_ahead(seasonal, prediction.error.shape[1]))


def quantiles_around(history: History, prediction: Prediction, origins: Positions, levels: Array) -> Array:
    """`levels` may differ by origin and horizon."""
    mean_absolute_t = 2 * np.sqrt(TAIL_DEGREES) / ((TAIL_DEGREES - 1) * beta(TAIL_DEGREES / 2, 0.5))
    shape = stdtrit(TAIL_DEGREES, levels) / mean_absolute_t
    error = calibrated_error(working_scale(history), prediction)
    quantiles = prediction.centre[origins, :, None] + error[origins, :, None] * shape
    return natural_scale(quantiles)
