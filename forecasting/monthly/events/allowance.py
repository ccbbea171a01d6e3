"""The one place where an event, under way or supposed, changes the ensemble's forecast."""

from collections.abc import Callable

import numpy as np

from forecasting.monthly.events.precedents import event_under_way
from forecasting.monthly.events.ranges import widened
from forecasting.monthly.events.replay import ratios
from forecasting.monthly.history import Array
from forecasting.monthly.normals import FINE_LEVELS
from forecasting.monthly.screening.usable_months import UsableMonths


def allowing_for_events(
    reading: UsableMonths, forecast: Callable[[Array], Array], levels: Array, pending: int | None = None
) -> Array:
    """`forecast` gives quantiles at any levels, for the `pending` months and then those to come."""
    quantiles, like = forecast(levels), reading.situation.like
    if like is not None:
        coming = slice(reading.pending if pending is None else pending, None)
        quantiles[coming] *= ratios(reading, like, np.median(forecast(FINE_LEVELS)[coming], axis=1))[:, None]
    elif event := event_under_way(reading):
        return widened(event, quantiles, levels, forecast(FINE_LEVELS))
    return quantiles


def margins_allowing_for_events(reading: UsableMonths, margins: Array, pending: int | None = None) -> Array:
    """For a forecast that has already been made at FINE_LEVELS."""
    return allowing_for_events(reading, lambda _: margins.copy(), FINE_LEVELS, pending)
