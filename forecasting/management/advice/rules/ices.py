"""ICES's catch rules (doi:10.17895/ices.pub.28506179). docs/science/advice.md gives their equations.

An `index` has a row a year up to the latest, and may have a column for each of many stocks.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from forecasting.production.dynamics import Array

# The stability clause, as shares of the previous advice.
_STABLE = (0.7, 1.2)
# Of the hockey stick, as B/Bmsy.
_TRIGGER, _LIMIT = 0.5, 0.3
_PERCENTILE = 0.35
# From the first of these values of k, ICES turns from rfb to chr, and from the second to one-over-two.
QUICK_GROWTH = (0.32, 0.45)
# The precautionary multiplier of rb and chr.
HALF = 0.5


def trend(index: Array) -> Array:
    """r: the latest two years over the three before."""
    return np.asarray(np.nanmean(index[-2:], axis=0) / np.nanmean(index[-5:-2], axis=0))


def trigger_of(index: Array) -> float:
    return 1.4 * float(np.nanmin(index))


def safeguard(latest: Array | float, trigger: float) -> Array:
    """b."""
    return np.asarray(np.minimum(np.divide(latest, trigger), 1))


def stabilised(wanted: Array | float, previous: Array | float, b: Array | float) -> Array:
    """The clause is off once the safeguard is on."""
    return np.where(np.less(b, 1), wanted, np.clip(wanted, _STABLE[0] * previous, _STABLE[1] * previous))


def first_capture_length(counts: "pd.Series[float]") -> float:
    """Lc: the smallest class with half of the commonest one's fish."""
    return float(counts.index[counts >= counts.max() / 2].min())


def reference_length(first_capture: float, asymptotic: float) -> float:
    """The mean length of the catch when F equals M, if M/k is 1.5."""
    return 0.75 * first_capture + 0.25 * asymptotic


def rfb(previous: Array | float, index: Array, trigger: float, f: float, k: float | None) -> Array:
    """Before the stability clause. `f` is mean length over the reference. An unknown k counts as fast."""
    multiplier = 0.95 if k is not None and k < 0.2 else 0.9
    return np.asarray(previous * trend(index) * f * safeguard(index[-1], trigger) * multiplier)


def rb(previous: Array | float, index: Array, trigger: float) -> Array:
    """Before the stability clause."""
    return np.asarray(previous * trend(index) * safeguard(index[-1], trigger) * HALF)


def target_rate(catch: Array, index: Array, f: Array) -> float:
    """H: catch over index in the years whose fish were long enough. NaN if there were none."""
    rates = (catch / index)[(f >= 1) & ~np.isnan(index)]
    return float(rates.mean()) if len(rates) else np.nan


def constant_rate(latest: Array | float, rate: float, trigger: float, multiplier: float = HALF) -> Array:
    """chr, before the stability clause."""
    return np.asarray(latest * rate * safeguard(latest, trigger) * multiplier)


def statistical_trigger(index: Array) -> float:
    """Istat."""
    logs = np.log(index[~np.isnan(index)])
    return float(np.exp(logs.mean() - 1.645 * logs.std(ddof=1)))


def one_over_two(previous: Array | float, index: Array, trigger: float) -> Array:
    change = np.clip(index[-1] / np.nanmean(index[-3:-1], axis=0), 0.2, 1.8)
    return np.asarray(previous * change * safeguard(index[-1], trigger))


def hockey_stick(b_bmsy: Array | float, log_catch: Array | float, log_sd: float) -> Array:
    """From the median B/Bmsy, and the mean and standard deviation of the log of the catch at Fmsy."""
    share = np.where(np.less(b_bmsy, _LIMIT), 0, safeguard(b_bmsy, _TRIGGER))
    return np.asarray(share * np.exp(log_catch + ndtri(_PERCENTILE) * log_sd))
