"""`ocean`: the structural forecast, corrected by regressing its errors on SST and upwelling anomalies."""

import numpy as np

from forecasting.monthly.estimation.fading import anomalies, fading_ridge, seasonal_profile
from forecasting.monthly.estimation.spread import (
    Prediction,
    calibrated,
    quantiles_around,
    remembered,
    working_scale,
)
from forecasting.monthly.history import YEAR, Array, History, Positions, months_ahead, values_at
from forecasting.monthly.models.structural import (
    FEWEST_MONTHS_TO_REFINE,
    bank_prediction,
    only_where,
    refinable,
)
from forecasting.results import CannotFit

NORMAL_HALF_LIFE = 120.0
# Narrow: the seasonal cycle is much larger than the anomalies, so smoothing it would distort them.
NORMAL_WIDTH = 0.3
NORMAL_PRIOR_YEARS = 0.01
# An unreported month keeps this share of the anomaly before it.
PERSISTENCE = 0.7
# The prior is that the ocean has no effect. It weighs as much as about three years of data.
RIDGE_HALF_LIFE = 120.0
RIDGE_PRIOR_MONTHS = 40.0


def ocean(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    reported = np.cumsum(~np.isnan(history.sst) | ~np.isnan(history.upwelling))[origins]
    if reported[-1] < FEWEST_MONTHS_TO_REFINE:
        raise CannotFit.say(
            "The model needs {needed} months of sea temperature or upwelling and has {found}.",
            needed=FEWEST_MONTHS_TO_REFINE,
            found=int(reported[-1]),
        )
    able = refinable(history, origins, int(RIDGE_HALF_LIFE)) & (reported >= FEWEST_MONTHS_TO_REFINE)
    return only_where(able, quantiles_around(_prediction(history, horizon), origins, levels))


@remembered
def _prediction(history: History, horizon: int) -> Prediction:
    base = bank_prediction(history, horizon)
    now = np.arange(len(history))[:, None]
    ahead = months_ahead(now[:, 0], horizon)
    sst, upwelling = _anomaly(history.sst), _anomaly(history.upwelling)
    # Upwelling acts after its lag; where that month is still to come, the latest stands in for it.
    acting = np.minimum(ahead - history.upwelling_lag, now)
    latest = np.broadcast_to(now, ahead.shape)
    # The month before lets the regression discount what the structural forecast has already absorbed.
    features = [values_at(sst, latest), values_at(sst, latest - 1)]
    features += [values_at(upwelling, acting), values_at(upwelling, latest - history.upwelling_lag)]
    errors = values_at(working_scale(history), ahead) - base.centre
    correction = fading_ridge(np.stack(features, axis=-1), errors, RIDGE_HALF_LIFE, RIDGE_PRIOR_MONTHS)
    return calibrated(history, base.centre + correction, base.error)


def _anomaly(series: Array) -> Array:
    anomaly = anomalies(series, seasonal_profile(series, NORMAL_HALF_LIFE, NORMAL_WIDTH, NORMAL_PRIOR_YEARS))
    anomaly[np.cumsum(~np.isnan(series)) <= YEAR] = np.nan
    positions = np.arange(len(series))
    latest = np.maximum.accumulate(np.where(np.isnan(anomaly), 0, positions))
    return np.asarray(anomaly[latest] * PERSISTENCE ** (positions - latest))
