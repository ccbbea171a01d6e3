"""A bank of Kalman filters for a drifting level, a drifting season, a passing anomaly and noise.

    z[t] = profile[t, calendar month of t] + anomaly[t] + noise[t]

The twelve profile values are random walks that move together (the level) and with their neighbours (the
season); the anomaly is AR(1). No variance is optimised: every filter of a fixed grid runs, and each is
weighted by how well it has predicted. Variances are relative to anomaly plus noise, which sum to one.
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import softmax

from forecasting.monthly.estimation.fading import MONTHS_APART, fading_count, fading_mean, fading_sum
from forecasting.monthly.history import YEAR, Array, months_ahead

# The grid spans noisy to persistent series, steady to wandering levels, and no season to a dominant one.
ANOMALY_SHARES = (0.35, 0.7)
LEVEL_DRIFTS = (0.003, 0.05)
SEASON_SIZES = (0.03, 0.2, 1.0, 4.0, 16.0)
# The season's monthly drift as a share of its size: it takes about fourteen years to change by that much.
SEASON_DRIFT = 0.007
ANOMALY_PERSISTENCE = 0.65
# The k-th harmonic's variance falls as k to this power, so neighbouring months inform each other.
SEASON_SMOOTHNESS = 2.7
UNKNOWN_LEVEL = 1e4

# The update caps a month's error at this many mean absolute errors, to limit the effect of an outlier.
OUTLIER_LIMIT = 4.0
MONITOR_HALF_LIFE = 24.0
MONITOR_AFTER_MONTHS = 6
# A collapse or recovery shows as errors of the same sign. When their smoothed mean passes the limit, in mean
# absolute errors, the level's variance is raised. A single capped error only just reaches the limit.
LEAN_GAIN = 0.25
LEAN_LIMIT = 1.0
SHIFT_VARIANCE = 3.0
# This share of such a shift scales the season with it, and the rest moves every month alike.
SHIFT_IN_PROPORTION = 0.7

# No filter is the true model, so their likelihoods are discounted with age and tempered before comparison.
EVIDENCE_HALF_LIFE = 60.0
EVIDENCE_TEMPER = 0.35
# Until errors accumulate, their size is taken as this share of the level, with this many months' weight.
PRIOR_ERROR = 0.15
PRIOR_ERROR_MONTHS = 2.0
SCALE_HALF_LIFE = 48.0

_ANOMALY = YEAR  # the anomaly's place in the state, after the twelve profile values
_STATES = YEAR + 1
_MONITOR_MEMORY = 0.5 ** (1 / MONITOR_HALF_LIFE)
_TINY = float(np.finfo(float).tiny)


@dataclass(frozen=True)
class Bank:
    """The filters' matrices, one filter to a row."""

    start: Array
    drift: Array
    noise: Array


@dataclass(frozen=True)
class Filtered:
    """Each filter's estimate after each month. Arrays are by month, filter and, where it applies, state."""

    states: Array
    variances: Array
    anomaly_covariances: Array
    last_covariance: Array
    weights: Array
    scales: Array


def _season_covariance() -> Array:
    harmonics = np.arange(1.0, YEAR // 2 + 1)
    power = harmonics**-SEASON_SMOOTHNESS
    power[-1] /= 2  # the two-month cycle has a cosine and no sine
    return np.asarray(np.cos(2 * np.pi * MONTHS_APART[..., None] * harmonics / YEAR) @ power / power.sum())


def _bank() -> Bank:
    share, level_drift, size = np.array(list(product(ANOMALY_SHARES, LEVEL_DRIFTS, SEASON_SIZES))).T
    season = size[:, None, None] * _season_covariance()
    start, drift = np.zeros((2, len(share), _STATES, _STATES))
    start[:, :YEAR, :YEAR] = UNKNOWN_LEVEL + season
    start[:, _ANOMALY, _ANOMALY] = share
    drift[:, :YEAR, :YEAR] = level_drift[:, None, None] + SEASON_DRIFT * season
    drift[:, _ANOMALY, _ANOMALY] = share * (1 - ANOMALY_PERSISTENCE**2)
    return Bank(start, drift, 1 - share)


BANK = _bank()
_CARRY = np.append(np.ones(YEAR), ANOMALY_PERSISTENCE)
_CARRY_COVARIANCE = np.outer(_CARRY, _CARRY)


def run_filters(series: Array, noisiness: Array) -> Filtered:
    """Filter the series, whose noise variance in each month is multiplied by `noisiness`."""
    months, filters = len(series), len(BANK.noise)
    # numpy's overhead for each call dominates this loop, and is lowest with the filters on the last axis.
    states, variances, anomaly_covariances = np.empty((3, months, _STATES, filters))
    errors, error_sds = np.full((2, months, filters), np.nan)
    covariance, drift = (np.moveaxis(each, 0, -1).copy() for each in (BANK.start, BANK.drift))
    carry = np.repeat(_CARRY_COVARIANCE[..., None], filters, axis=-1)
    state, update = np.zeros((_STATES, filters)), np.empty(covariance.shape)
    anomaly, with_anomaly, diagonal = state[_ANOMALY], covariance[_ANOMALY], covariance.diagonal().T
    noise, monitor = noisiness[:, None] * BANK.noise, _Monitor(filters)
    for month, value in enumerate(series.tolist()):
        anomaly *= ANOMALY_PERSISTENCE
        covariance *= carry
        covariance += drift
        if not math.isnan(value):
            slot = month % YEAR
            gain = covariance[slot] + with_anomaly
            error_sds[month] = sd = np.sqrt(gain[slot] + gain[_ANOMALY] + noise[month])
            errors[month] = error = (value - state[slot] - anomaly) / sd
            limited, shift = monitor.review(error)
            gain /= sd
            state += gain * limited
            covariance -= np.einsum("if,jf->ijf", gain, gain, out=update)
            if shift is not None:
                sizes = shift * _shift_shares(state[:YEAR])
                covariance[:YEAR, :YEAR] += np.einsum("if,jf->ijf", sizes, sizes)
        states[month], variances[month], anomaly_covariances[month] = state, diagonal, with_anomaly
    weights, scales = _judge(series, errors, error_sds)
    return Filtered(states.mT, variances.mT, anomaly_covariances.mT, covariance.T, weights, scales)


def _shift_shares(profiles: Array) -> Array:
    """Each month's part in a shift. A collapse seen in the off-season then lowers the coming peak too."""
    positive = np.maximum(profiles, _TINY)
    return np.asarray(
        positive / positive.sum(axis=0) * (YEAR * SHIFT_IN_PROPORTION) + (1 - SHIFT_IN_PROPORTION)
    )


class _Monitor:
    """Tells an outlier from a change of level, for each filter, by watching its standardised errors."""

    def __init__(self, filters: int) -> None:
        self._total, self._lean = np.zeros((2, filters))
        self._count = 0.0

    def review(self, error: Array) -> tuple[Array, Array | None]:
        """The capped error, and the standard deviation of any shift in the level."""
        limited, shift, size = error, None, np.abs(error)
        if self._count > MONITOR_AFTER_MONTHS:
            usual = self._total / self._count + _TINY
            limited = np.copysign(np.minimum(size, OUTLIER_LIMIT * usual), error)
            self._lean += LEAN_GAIN * (limited / usual - self._lean)
            lean = np.abs(self._lean)
            if max(lean.tolist()) > LEAN_LIMIT:
                shift = math.sqrt(SHIFT_VARIANCE) * np.maximum(lean - LEAN_LIMIT, 0.0)
        self._total = _MONITOR_MEMORY * self._total + size
        self._count = _MONITOR_MEMORY * self._count + 1
        return limited, shift


def _judge(series: Array, errors: Array, error_sds: Array) -> tuple[Array, Array]:
    """Each filter's weight, from a Laplace likelihood, and its mean absolute standardised error."""
    sizes = np.abs(errors)
    # The first value is not an error: nothing was known before it.
    first = np.argmax(~np.isnan(series))
    sizes[first] = error_sds[first] = np.nan
    prior = PRIOR_ERROR * np.nan_to_num(fading_mean(series, SCALE_HALF_LIFE))[:, None]
    scales = fading_mean(sizes, SCALE_HALF_LIFE, prior, PRIOR_ERROR_MONTHS)
    misfit = fading_count(sizes, EVIDENCE_HALF_LIFE) * np.log(scales + _TINY)
    misfit += fading_sum(np.log(error_sds), EVIDENCE_HALF_LIFE)
    return softmax(-EVIDENCE_TEMPER * misfit, axis=1), scales


def predict(filtered: Filtered, noisiness: Array) -> tuple[Array, Array]:
    """The bank's mean and expected absolute error, by origin and horizon as `noisiness` is."""
    months, horizon = noisiness.shape
    origins = np.arange(months)
    steps = np.arange(1, horizon + 1)[:, None]
    carry = ANOMALY_PERSISTENCE**steps
    # These index to origin, horizon, filter.
    slot = (origins[:, None], slice(None), months_ahead(origins, horizon) % YEAR)
    anomaly = (slice(None), None, slice(None), _ANOMALY)
    means = filtered.states[slot] + carry * filtered.states[anomaly]
    variances = (
        filtered.variances[slot]
        + 2 * carry * filtered.anomaly_covariances[slot]
        + carry**2 * filtered.variances[anomaly]
        + steps * BANK.drift[:, 0, 0]
        + (1 - carry**2) * (1 - BANK.noise)
        + noisiness[..., None] * BANK.noise
    )
    weights = filtered.weights[:, None]
    mean = (weights * means).sum(axis=-1)
    squares = variances * filtered.scales[:, None] ** 2 + (means - mean[..., None]) ** 2
    return mean, np.sqrt((weights * squares).sum(axis=-1))


def error_correlation(filtered: Filtered, horizon: int) -> Array:
    """The correlation between the errors of the last origin's forecasts, horizon by horizon."""
    steps = np.arange(1, horizon + 1)
    slots = (len(filtered.states) - 1 + steps) % YEAR
    carry = ANOMALY_PERSISTENCE**steps
    reading = np.column_stack([np.eye(YEAR)[slots], carry])
    anomaly = ANOMALY_PERSISTENCE ** np.abs(steps[:, None] - steps) - np.outer(carry, carry)
    noise = BANK.noise[:, None, None]
    covariances = (
        reading @ filtered.last_covariance @ reading.T
        + np.minimum.outer(steps, steps) * BANK.drift[:, slots[:, None], slots]
        + (1 - noise) * anomaly
        + noise * np.eye(horizon)
    )
    weights, means = filtered.weights[-1], filtered.states[-1] @ reading.T
    # Disagreement between the filters lasts for months, which raises the errors' correlation.
    apart = means - weights @ means
    covariance = (
        np.tensordot(weights * filtered.scales[-1] ** 2, covariances, axes=1) + apart.T * weights @ apart
    )
    sds = np.sqrt(covariance.diagonal())
    # A record of nothing but zeros has no errors to correlate.
    return covariance / np.outer(sds, sds) if sds.all() else np.eye(horizon)
