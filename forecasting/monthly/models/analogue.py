"""`analogue`: weighted quantiles of past months whose structural forecast was similar to today's.

It assumes no shape for the errors, so it learns a fishery's own skew, empty months and bursts.
"""

import numpy as np

from forecasting.monthly.estimation.fading import divide, season_likeness
from forecasting.monthly.estimation.spread import natural_scale, working_scale
from forecasting.monthly.history import YEAR, Array, History, Positions, months_ahead, when_due
from forecasting.monthly.models.structural import bank_prediction, only_where, refinable

# Three half-lives: older months would weigh too little to be worth sorting.
WINDOW = 144
HALF_LIFE = 48.0
SEASON_WIDTH = 1.0
# The weight of a month from another time of year. The same calendar month gets this plus 1.
OTHER_SEASONS = 0.2
# Past forecasts count as alike within about this many expected errors of today's.
LIKENESS_WIDTH = 1.4
# An analogue is moved by this share of the difference between its forecast and today's.
ADJUSTMENT = 0.7


def analogue(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    able = refinable(history, origins, WINDOW)
    prediction = bank_prediction(history, horizon)
    ages = np.arange(WINDOW)
    past = np.maximum(origins[:, None] - ages, 0)
    # From here on, arrays are by origin, horizon and analogue. Position 0 never had a forecast.
    gap = prediction.centre[origins, :, None] - when_due(prediction.centre)[past].transpose(0, 2, 1)
    outcomes = working_scale(history)[past][:, None, :] + ADJUSTMENT * gap
    distance = divide(gap, LIKENESS_WIDTH * prediction.error[origins, :, None], 0.0)
    season = OTHER_SEASONS + season_likeness(SEASON_WIDTH)[0, months_ahead(ages, horizon).T % YEAR]
    weights = 0.5 ** (ages / HALF_LIFE) * season * (1 + distance**2) ** -1.5
    return only_where(able, natural_scale(_weighted_quantiles(outcomes, weights, levels)))


def _weighted_quantiles(values: Array, weights: Array, levels: Array) -> Array:
    """Along the last axis, skipping NaN. numpy's own weighted quantile loops over the rows in Python."""
    known = ~np.isnan(values)
    # numpy sorts several times faster without NaN, and looks up faster by one flat index.
    order = np.argsort(np.where(known, values, np.inf), axis=-1).reshape(-1, WINDOW)
    rows = np.arange(len(order))[:, None]
    order += WINDOW * rows
    running = np.where(known, weights, 0.0).take(order).cumsum(axis=-1)
    # Adding 2 for each row keeps the flattened shares sorted, so one search covers all rows.
    shares = divide(running, running[:, -1:], 1.0) + 2 * rows
    ranks = np.searchsorted(shares.ravel(), levels + 2 * rows)
    return values.take(order.take(ranks)).reshape(*values.shape[:-1], len(levels))
