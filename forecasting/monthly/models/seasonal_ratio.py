"""`seasonal-ratio`: the usual season, scaled by how the latest months compare with it.

A stock at half its usual size halves the peak and the trough alike, which an additive model cannot represent.
"""

import numpy as np

from forecasting.monthly.estimation.fading import (
    anomalies,
    divide,
    fading_mean,
    fading_ridge,
    profile_ahead,
    seasonal_profile,
)
from forecasting.monthly.estimation.spread import (
    Prediction,
    calibrated,
    quantiles_around,
    remembered,
    working_scale,
)
from forecasting.monthly.history import YEAR, Array, History, Positions, months_ahead, values_at
from forecasting.monthly.models.structural import bank_prediction, only_where, ordinary_range, refinable

# The usual season comes from the last few years. A neighbouring month counts a quarter as much.
PROFILE_HALF_LIFE = 40.0
PROFILE_WIDTH = 0.6
PROFILE_PRIOR_YEARS = 0.3
# A share of the yearly mean, added to both sides of a ratio so that an off-season month cannot blow it up.
RATIO_FLOOR = 0.1

# The ratio is taken over the last month, the last few and the last year or so. Each has a starting
# coefficient one month ahead, which shrinks by its factor with each further month.
RATIO_HALF_LIVES = (0.3, 2.0, 9.0)
STARTING_COEFFICIENTS = (0.25, 0.2, 0.4)
COEFFICIENT_DECAY = (0.4, 0.9, 1.0)
# The fishery's own record then corrects them, slowly: it takes eight years to outweigh the starting values.
RIDGE_HALF_LIFE = 120.0
RIDGE_PRIOR_MONTHS = 100.0


def seasonal_ratio(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    able = refinable(history, origins, window=int(RIDGE_HALF_LIFE))
    return only_where(able, quantiles_around(_prediction(history, horizon), origins, levels))


@remembered
def _prediction(history: History, horizon: int) -> Prediction:
    # A ratio has no bound, so one mistyped month would otherwise dominate the forecast.
    series, (low, high) = working_scale(history), ordinary_range(history)
    tamed = np.select([series < low, series > high], [low, high], series)
    return calibrated(history, _centre(tamed, horizon), bank_prediction(history, horizon).error)


def _centre(series: Array, horizon: int) -> Array:
    profile = seasonal_profile(series, PROFILE_HALF_LIFE, PROFILE_WIDTH, PROFILE_PRIOR_YEARS)
    usual, yearly = profile_ahead(profile, horizon), profile.mean(axis=1, keepdims=True)
    anomaly, floor = anomalies(series, profile), RATIO_FLOOR * yearly[:, 0]
    ratios = np.column_stack(
        [
            divide(fading_mean(anomaly, half_life), fading_mean(series - anomaly, half_life) + floor, 0.0)
            for half_life in RATIO_HALF_LIVES
        ]
    )
    departures = ratios[:, None, :] * (usual + floor[:, None])[..., None]
    starting = np.multiply(STARTING_COEFFICIENTS, np.power(COEFFICIENT_DECAY, np.arange(horizon)[:, None]))
    guess = usual + (departures * starting).sum(axis=-1)
    remainder = values_at(series, months_ahead(np.arange(len(series)), horizon)) - guess
    # The first year has no seasonal profile yet, so its errors would bias the regression.
    remainder[np.cumsum(~np.isnan(series)) < YEAR] = np.nan
    features = np.concatenate([departures, (usual - yearly)[..., None]], axis=-1)
    return np.asarray(guess + fading_ridge(features, remainder, RIDGE_HALF_LIFE, RIDGE_PRIOR_MONTHS))
