"""What a survey in tonnes says of a stock's size, and so of the catch that it can bear.

As in `CatchAndIndex`, years run down the first axis and each column is a stock.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.production.dynamics import Array
from forecasting.production.stock_data import StockData

# Fmsy over natural mortality in bony fishes (Zhou, Yin, Thorson, Smith and Fuller 2012).
_FMSY_OVER_M = 0.87
# In setting the index's scale, a survey counts for this much of the next year's.
_MEMORY = 0.8
# A survey's weight grows with its count of values, and fades with its age in years.
_VALUES, _AGE = (0, 3), (3, 12)
# A survey that is usually under the catch has missed much of the stock. That takes several values to tell,
# since one or two may be a collapse.
_CATCH_OVER_SURVEY, _LOW_VALUES = (0.8, 1.6), (2, 5)
# Standard deviations on the log scale: of a survey's lasting bias, of one value about the stock, and of the
# yearly drift between the stock and the index that carries an old survey forward.
_BIAS_SD, _VALUE_SD, _DRIFT_SD = 0.45, 0.4, 0.1
# Likewise of Fmsy, where it comes from the stock's own natural mortality, or from its resilience or nothing.
OWN_RATE_SD, CLASS_RATE_SD, ANY_RATE_SD = 0.35, 0.5, 0.75


def tonnes_of(data: StockData) -> Array:
    """The surveys in tonnes as one, in landed weight, for each year with a catch and the year after."""
    logs = np.log([index.values for index in data.indices if index.absolute])
    with np.errstate(invalid="ignore"):
        mean = np.nansum(logs, axis=0) / np.isfinite(logs).sum(axis=0)
    return np.asarray(np.exp(mean) / data.live_weight_factor)


@dataclass(frozen=True)
class Survey:
    """`tonnes` is NaN in a year with no survey. The record's index has the survey in it."""

    record: CatchAndIndex
    tonnes: Array
    mortality: Array | float

    def until(self, years: int) -> Survey:
        return replace(self, record=self.record.until(years), tonnes=self.tonnes[:years])

    @cached_property
    def _seen(self) -> Array:
        return np.asarray(~np.isnan(self.tonnes), dtype=float)

    @cached_property
    def count(self) -> Array:
        return np.asarray(self._seen.sum(axis=0))

    @cached_property
    def age(self) -> Array:
        return np.asarray(self._seen[::-1].argmax(axis=0), dtype=float)

    def _lately(self, values: Array, memory: float) -> Array:
        weights = memory ** np.arange(len(values))[::-1]
        return np.asarray(weights @ np.nan_to_num(values) / np.maximum(weights @ self._seen, 1e-300))

    @cached_property
    def biomass(self) -> Array:
        """The stock now: the smoothed index, on the scale that the surveys give it."""
        return self.record.abundance * np.exp(self._lately(np.log(self.tonnes / self.record.index), _MEMORY))

    @property
    def best_rate(self) -> Array:
        """The share of the stock that Fmsy takes in a year, by Baranov's equation."""
        total = (1 + _FMSY_OVER_M) * self.mortality
        return np.asarray(_FMSY_OVER_M / (1 + _FMSY_OVER_M) * -np.expm1(-total))

    @cached_property
    def fmsy_catch(self) -> Array:
        return self.best_rate * self.biomass

    @property
    def biomass_sd(self) -> Array:
        """Of ln `biomass`. More surveys average out their errors, but never the bias that they share."""
        return np.asarray(np.sqrt(_BIAS_SD**2 + _VALUE_SD**2 / self.count + _DRIFT_SD**2 * self.age))

    @cached_property
    def coverage(self) -> Array:
        """1 for a survey that may see the whole stock, and 0 for one that cannot."""
        shares = np.log(np.maximum(self.record.catch, 1e-6 * self.tonnes) / self.tonnes)
        missed = np.interp(self._lately(shares, 1.0), np.log(_CATCH_OVER_SURVEY), (0, 1))
        return np.asarray(1 - missed * np.interp(self.count, _LOW_VALUES, (0, 1)))

    @cached_property
    def weight(self) -> Array:
        """Beside the rule that follows the index."""
        enough, fresh = (
            np.interp(self.count, _VALUES, (0, 1)),
            np.interp(self.age, _AGE, (1, 0)),
        )
        return np.asarray(enough * fresh * self.coverage)
