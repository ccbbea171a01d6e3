"""Jackknife errors, from refits that each leave out one year's catch rate."""

import numpy as np
from scipy.special import stdtrit

from forecasting.production.dynamics import Array
from forecasting.production.fit import TAILS, Interval


def standard_error(replicates: Array) -> Array:
    """The refits run along the last axis."""
    return np.asarray(np.sqrt((replicates.shape[-1] - 1) * replicates.var(axis=-1)))


def intervals(values: Array, replicates: Array, *, signed: bool = False) -> list[Interval]:
    """By row, on the log scale. A quantity that is `signed`, or that reaches zero, gets a plain interval."""
    t = stdtrit(replicates.shape[-1] - 1, TAILS[1])
    margin = t * standard_error(replicates)
    ends = np.array([values - margin, values + margin])
    if not signed:
        with np.errstate(all="ignore"):
            factor = np.exp(t * standard_error(np.log(replicates)))
            touches_zero = (values <= 0) | (replicates.min(axis=-1) <= 0)
            ends[0] = ends[0].clip(min=0)
            ends = np.where(touches_zero, ends, [values / factor, values * factor])
    return [Interval(*row) for row in np.transpose([values, *ends]).tolist()]


def log_interval(value: float, replicates: Array) -> Interval:
    return intervals(np.array([value]), replicates[None])[0]
