"""The scale on which the ensemble's members work, and how a central forecast becomes quantiles."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import beta, stdtrit

from forecasting.monthly.estimation.fading import divide, fading_mean, profile_ahead, seasonal_profile
from forecasting.monthly.history import Array, History, Positions, when_due

# Between the square root and the cube root. Unlike a logarithm, it takes zeros with no offset.
POWER = 0.4
# Errors follow Student's t, since fisheries have more outliers than a normal curve allows.
TAIL_DEGREES = 6.0

# The model's own error size is corrected by how large its errors have really been, in the last few months
# and at this time of year. The priors keep a few chance errors from moving it far.
SEASON_HALF_LIFE = 48.0
RECENT_HALF_LIFE = 6.0
RECENT_PRIOR_MONTHS = 10.0
SEASON_WIDTH = 1.0
SEASON_PRIOR_YEARS = 10.0
LARGEST_SURPRISE = 6.0

HALF_YEAR = 6


@dataclass(frozen=True)
class Prediction:
    """A central forecast and its expected absolute error on the working scale, by origin and horizon."""

    centre: Array
    error: Array


Predictor = Callable[[History, int], Prediction]


def working_scale(history: History) -> Array:
    return np.asarray(history.values**POWER)


def natural_scale(quantiles: Array) -> Array:
    return np.asarray(np.maximum(quantiles, 0.0) ** (1 / POWER))


def remembered(predict: Predictor) -> Predictor:
    """Keep the last few predictions, by the history's identity.

    One forecast asks each member for past and future predictions, and the members build on one another.
    Horizons are worked out in whole half years, so that those requests share one pass.
    """
    cached = lru_cache(maxsize=4)(predict)

    def prediction(history: History, horizon: int) -> Prediction:
        whole = cached(history, HALF_YEAR * math.ceil(horizon / HALF_YEAR))
        return Prediction(whole.centre[:, :horizon], whole.error[:, :horizon])

    return prediction


def calibrated(history: History, centre: Array, error: Array) -> Prediction:
    """Correct the expected absolute error by the one-month errors known at each origin."""
    missed = np.abs(working_scale(history) - when_due(centre[:, :1])[:, 0])
    surprise = np.minimum(divide(missed, when_due(error[:, :1])[:, 0]), LARGEST_SURPRISE)
    recent = fading_mean(surprise, RECENT_HALF_LIFE, 1.0, RECENT_PRIOR_MONTHS)
    profile = seasonal_profile(surprise, SEASON_HALF_LIFE, SEASON_WIDTH, SEASON_PRIOR_YEARS)
    seasonal = divide(profile, profile.mean(axis=1, keepdims=True), 1.0)
    return Prediction(centre, error * recent[:, None] * profile_ahead(seasonal, error.shape[1]))


def quantiles_around(prediction: Prediction, origins: Positions, levels: Array) -> Array:
    """`levels` may differ by origin and horizon."""
    mean_absolute_t = 2 * np.sqrt(TAIL_DEGREES) / ((TAIL_DEGREES - 1) * beta(TAIL_DEGREES / 2, 0.5))
    shape = stdtrit(TAIL_DEGREES, levels) / mean_absolute_t
    return natural_scale(prediction.centre[origins, :, None] + prediction.error[origins, :, None] * shape)
