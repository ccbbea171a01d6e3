"""Run a model that is costly to fit from many origins."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from forecasting.monthly.history import YEAR, Array, History, Model, Positions
from forecasting.results import CannotFit


class Fit(Protocol):
    def predict(self, history: History, origins: Positions, horizon: int, levels: Array) -> Array:
        """Forecast as a Model does, with the parameters held at their fitted values."""


def refitted_yearly(fit: Callable[[History], Fit]) -> Model:
    """Fit at the first origin, and again whenever the parameters are a year old.

    In between, the model sees each new month but keeps its parameters. A single origin gets a fresh fit.
    """

    def model(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
        quantiles = np.full((len(origins), horizon, len(levels)), np.nan)
        done = 0
        while done < len(origins):
            try:
                fitted = fit(history.until(int(origins[done])))
            except CannotFit:
                if done == len(origins) - 1 and np.isnan(quantiles).all():
                    raise
                done += 1
                continue
            block = slice(done, int(np.searchsorted(origins, origins[done] + YEAR)))
            quantiles[block] = fitted.predict(history, origins[block], horizon, levels)
            done = block.stop
        return quantiles

    return model
