"""The registry of monthly models, and the function that issues a forecast from any of them."""

import numpy as np

from forecasting.monthly.history import YEAR, Array, History, Model, months_ahead
from forecasting.monthly.models.arima110 import arima110
from forecasting.monthly.models.baselines import climatology, seasonal_naive
from forecasting.monthly.models.ensemble import MEMBERS, ensemble
from forecasting.monthly.models.regression import regression
from forecasting.monthly.results import HEADLINE
from forecasting.results import CannotFit

MODELS: dict[str, Model] = {
    HEADLINE: ensemble,
    **{member.name: member.model for member in MEMBERS},
    "arima110": arima110,
    "regression": regression,
    "seasonal-naive": seasonal_naive,
    "climatology": climatology,
}
BASELINES = ("seasonal-naive", "climatology")
# The monthly job runs these models for these targets alone, and every other model for all.
ONLY_FOR = {"arima110": ("cpue", "catch"), "regression": ("cpue",)}


def issue(name: str, history: History, horizon: int, levels: Array) -> Array:
    """One model's quantiles for the months after the last, by horizon and level."""
    return with_closed_season(history, MODELS[name](history, history.last, horizon, levels)[0])


def with_closed_season(history: History, quantiles: Array) -> Array:
    """A closed or idle month has zero catch and effort and no CPUE. Every open month must have a forecast."""
    ahead = months_ahead(history.last, len(quantiles))[0]
    closed = history.closed(ahead) | np.isin((history.first + ahead) % YEAR + 1, history.idle_months)
    lacking = ~closed & ~np.isfinite(quantiles).all(axis=1)
    if lacking.any():
        raise CannotFit.say(
            "The model cannot forecast {month}: too few earlier years report that month. "
            "Add those years, or declare the month closed if it is.",
            month=history.label(int(ahead[lacking][0])),
        )
    return np.where(closed[:, None], np.nan if history.target == "cpue" else 0.0, quantiles)
