"""Borrow a stock's status from what officially assessed stocks with similar records turned out to be.

Those stocks are summed up as a few kinds, each with its typical signals and its typical B/Bmsy (a
Gaussian mixture). A record is a blend of the kinds that it resembles. `tools/fit_borrowed_status.py` fits it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, softmax

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.production.dynamics import Array

# Below this B/Bmsy a stock is depleted.
DEPLETED = 0.5
# Several mixtures are fitted, since any one of them is partly an accident of its start.
MIXTURES = 8
_LOG_STATUS = np.linspace(-4.5, 2.5, 281)


@dataclass(frozen=True)
class Lessons:
    """What was learnt from the assessed stocks."""

    # Rows: each signal's mean, standard deviation, lowest and highest.
    scales: Array
    # A row a kind: its share; the means of the signals and of ln B/Bmsy; and then their variances.
    kinds: Array
    # Rows: ln of the catch at Fmsy, and of MSY, over the mean catch. Columns: the constant, the slope on each
    # signal, that on the surprise in ln B/Bmsy, and the standard deviation of what is left.
    yields: Array
    # What must be added to the standard deviations of a fit that passed: of ln B/Bmsy, F/Fmsy and MSY.
    widening: Array

    @staticmethod
    @cache
    def learnt() -> Lessons:
        from forecasting.management.advice.status import learnt_status as tables

        parts = (tables.SCALES, tables.KINDS, tables.YIELDS, tables.WIDENING)
        return Lessons(*(np.loadtxt(part.strip().splitlines()) for part in parts))

    def signals(self, record: CatchAndIndex) -> Array:
        """Standardised, a row a stock. A record beyond all that were seen counts as the nearest of them."""
        mean, sd, lowest, highest = self.scales
        with np.errstate(divide="ignore", invalid="ignore"):
            found = np.transpose([*record.status_signals().values()])
        # A signal that a record cannot give, such as a rate with no catch beside the index, says nothing.
        return np.asarray(np.nan_to_num((found.clip(lowest, highest) - mean) / sd))

    def log_status(self, signals: Array, levels: Array) -> Array:
        """Quantiles of ln B/Bmsy, a row a stock. Each mixture has its own, and their mean is taken."""
        quantiles = [
            [np.interp(levels, chances, _LOG_STATUS) for chances in _chance_under(kinds, signals)]
            for kinds in np.split(self.kinds, MIXTURES)
        ]
        return np.asarray(np.mean(quantiles, axis=0))


def _chance_under(kinds: Array, signals: Array) -> Array:
    """For each stock, the chance that its ln B/Bmsy is under each point of the grid."""
    means, variances = np.hsplit(kinds[:, 1:], 2)
    distance = (signals[:, None] - means[:, :-1]) ** 2 / variances[:, :-1] + np.log(variances[:, :-1])
    likeness = softmax(np.log(kinds[:, 0]) - distance.sum(axis=2) / 2, axis=1)
    return np.asarray(likeness @ ndtr((_LOG_STATUS - means[:, -1:]) / np.sqrt(variances[:, -1:])))
