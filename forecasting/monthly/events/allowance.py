"""The one place where an event, under way or supposed, changes the ensemble's forecast."""

from collections.abc import Callable

import numpy as np

from forecasting.monthly.events.precedents import event_under_way
from forecasting.monthly.events.ranges import widened
from forecasting.monthly.events.replay import ratios
from forecasting.monthly.history import Array
from forecasting.monthly.normals import FINE_LEVELS
from forecasting.monthly.screening.usable_months import UsableMonths


def allowing_for_events(reading: UsableMonths, forecast: Callable[[Array], Array], levels: Array) -> Array:
    """`forecast` gives quantiles at any levels, by month from the first that is not yet known."""
    quantiles, like = forecast(levels), reading.situation.like
    if like is not None:
        coming = slice(reading.pending, None)
        quantiles[coming] *= ratios(reading, like, forecast(np.array([0.5]))[coming, 0])[:, None]
    elif event := event_under_way(reading):
        return widened(event, quantiles, levels, quantiles if levels is FINE_LEVELS else forecast(FINE_LEVELS))
    return quantiles
