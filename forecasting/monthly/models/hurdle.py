"""`hurdle`: the chance that a month is zero, then its amount if it is not.

In an intermittent fishery, or one with a closed season that nobody declared, zeros are not small catches, and
a single bell curve through both puts its weight between them, where no month falls.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from forecasting.monthly.estimation.fading import (
    anomalies,
    divide,
    fading_mean,
    fading_ridge,
    profile_ahead,
    seasonal_profile,
)
from forecasting.monthly.estimation.spread import quantiles_around
from forecasting.monthly.history import (
    YEAR,
    Array,
    History,
    Positions,
    months_ahead,
    values_at,
    window_counts,
)
from forecasting.monthly.models.structural import only_where, refinable, structural_prediction
from forecasting.results import CannotFit

WINDOW = 120
# The window must hold this many zero months, and this many positive ones.
FEWEST_OF_EACH = 6

# The chance of an empty month starts from that calendar month's own record. The kernel is narrow because a
# closure starts on a date.
PROFILE_HALF_LIFE = 48.0
PROFILE_WIDTH = 0.3
PROFILE_PRIOR_YEARS = 0.1
# A regression then learns how far to trust that record, and the last month's and half year's departures.
RECENT_HALF_LIVES = (0.3, 4.0)
RIDGE_HALF_LIFE = 120.0
RIDGE_PRIOR_MONTHS = 12.0


def hurdle(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    able = refinable(history, origins, WINDOW)
    for kind in (history.values == 0, history.values > 0):
        able &= window_counts(kind, origins, WINDOW) >= FEWEST_OF_EACH
    if not able.any():
        raise CannotFit.say(
            "The model is for records with empty months: it needs {needed} at zero and {needed} above.",
            needed=FEWEST_OF_EACH,
        )
    positive = _without_zeros(history)
    empty = _chance_of_zero(history, horizon)[origins, :, None]
    beyond = levels > empty
    # A level below the chance of zero has a quantile of zero, so 0.5 is only a placeholder there.
    among_positive = np.where(beyond, divide(levels - empty, 1 - empty), 0.5)
    amounts = quantiles_around(structural_prediction(positive, horizon), origins, among_positive)
    return only_where(able, np.where(beyond, amounts, 0.0))


@lru_cache(maxsize=1)
def _without_zeros(history: History) -> History:
    return replace(history, values=np.where(history.values > 0, history.values, np.nan))


def _chance_of_zero(history: History, horizon: int) -> Array:
    empty = np.where(history.seen, history.values == 0, np.nan)
    profile = seasonal_profile(empty, PROFILE_HALF_LIFE, PROFILE_WIDTH, PROFILE_PRIOR_YEARS)
    usual, anomaly = profile_ahead(profile, horizon), anomalies(empty, profile)
    recent = [fading_mean(anomaly, half_life)[:, None] for half_life in RECENT_HALF_LIVES]
    features = np.stack(np.broadcast_arrays(usual - profile.mean(axis=1, keepdims=True), *recent), axis=-1)
    remainder = values_at(empty, months_ahead(np.arange(len(empty)), horizon)) - usual
    # The first year has no seasonal profile yet, so its errors would bias the regression.
    remainder[np.cumsum(history.seen) < YEAR] = np.nan
    return np.clip(usual + fading_ridge(features, remainder, RIDGE_HALF_LIFE, RIDGE_PRIOR_MONTHS), 0.0, 1.0)
