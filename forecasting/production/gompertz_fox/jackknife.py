"""Jackknife errors, from refits that each leave out one year's catch rate."""

import math

import numpy as np
from scipy.special import stdtrit

from forecasting.production.dynamics import Array
from forecasting.production.fit import TAILS, Interval


def standard_error(replicates: Array) -> float:
    return math.sqrt((len(replicates) - 1) * float(np.var(replicates)))


def interval(value: float, replicates: Array) -> Interval:
    margin = float(stdtrit(len(replicates) - 1, TAILS[1])) * standard_error(replicates)
    return Interval(value, value - margin, value + margin)


def log_interval(value: float, replicates: Array) -> Interval:
    """For a quantity that cannot be negative. Where it can be zero, the interval is the plain one, cut."""
    if value <= 0 or replicates.min() <= 0:
        plain = interval(value, replicates)
        return Interval(value, max(plain.lower, 0.0), plain.upper)
    with np.errstate(over="ignore"):
        factor = float(np.exp(interval(0.0, np.log(replicates)).upper))
    return Interval(value, value / factor, value * factor)
