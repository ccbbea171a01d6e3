"""Adaptive importance sampling of a posterior whose density is cheap for many points at once.

Each round draws from a heavy-tailed proposal, flattens the weights until enough points count, and fits the
next proposal to them (tempered population Monte Carlo). The last round's weights are not flattened, so the
answer does not depend on how good the proposal became; only its precision does, and that is measured.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from forecasting.production.dynamics import Array

LogDensity = Callable[[Array], Array]

# Tails heavier than the posterior's keep the weights bounded.
_DEGREES_OF_FREEDOM = 7
_ROUND_SIZE = 1500
_MOST_ROUNDS = 40
_MOST_FINAL_ROUNDS = 20
# Effective points per parameter from which a proposal's covariances can be estimated.
_POINTS_PER_PARAMETER = 25
# The posterior bends, so the proposal has a part for each slice of the first parameter and one for all.
_SLICES = 3


@dataclass(frozen=True)
class Proposal:
    """An equal mixture of multivariate t distributions: means (part, parameter) and Cholesky factors."""

    means: Array
    factors: Array

    @staticmethod
    def around(means: Array, sds: Array) -> Proposal:
        return Proposal(means[None], np.diag(sds)[None])

    @staticmethod
    def fitted(points: Array, weights: Array) -> Proposal:
        order = np.argsort(points[0])
        points, weights = points.take(order, axis=1), weights[order]
        mean, covariance = _moments(points, weights)
        parts = [(mean, 1.5 * covariance)]
        rank = np.cumsum(weights) - weights / 2
        for middle in (np.arange(_SLICES) + 0.5) / _SLICES:
            share = weights * np.exp(-0.5 * ((rank - middle) * _SLICES / 0.4) ** 2)
            share /= share.sum()
            local_mean, local = _moments(points, share)
            # A slice with few points leans on the whole.
            trust = 1 / (1 + len(points) * (share**2).sum())
            parts.append((local_mean, trust * local + (1 - trust) * covariance))
        ridge = 1e-10 * np.eye(len(points))
        factors = np.linalg.cholesky([part + ridge for _, part in parts])
        return Proposal(np.array([centre for centre, _ in parts]), np.asarray(factors, dtype=float))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        parts, size = self.means.shape
        normal = rng.standard_normal((parts, size, count // parts))
        scale = np.sqrt(_DEGREES_OF_FREEDOM / rng.chisquare(_DEGREES_OF_FREEDOM, (parts, 1, count // parts)))
        return np.hstack(list(self.means[:, :, None] + self.factors @ (normal * scale)))

    @cached_property
    def _whitening(self) -> Array:
        return np.asarray(np.linalg.inv(self.factors), dtype=float)

    def log_density(self, points: Array) -> Array:
        size, freedom = len(points), _DEGREES_OF_FREEDOM
        whitened = self._whitening @ (points - self.means[:, :, None])
        distance = np.einsum("pkn,pkn->pn", whitened, whitened)
        log_volume = np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(axis=1, keepdims=True)
        parts = -log_volume - (freedom + size) / 2 * np.log1p(distance / freedom)
        constant = gammaln((freedom + size) / 2) - gammaln(freedom / 2) - size / 2 * np.log(freedom * np.pi)
        return np.asarray(constant + _log_mean(parts))


@dataclass(frozen=True)
class Sample:
    """Points, one a column, and the logs of their importance weights."""

    points: Array
    log_weights: Array

    def __add__(self, other: Sample) -> Sample:
        return Sample(np.hstack([self.points, other.points]), np.append(self.log_weights, other.log_weights))

    @property
    def effective_size(self) -> float:
        return _effective_size(self.log_weights)

    @property
    def log_evidence(self) -> float:
        """The log of the density's integral."""
        return float(_log_mean(self.log_weights))

    def resample(self, count: int) -> Array:
        """Equally weighted points, picked at even steps through the weights."""
        steps = (np.arange(count) + 0.5) / count
        return self.points.take(np.searchsorted(np.cumsum(_normalised(self.log_weights)), steps), axis=1)


def sample(log_density: LogDensity, proposal: Proposal, wanted: int, rng: np.random.Generator) -> Sample:
    """Aim for `wanted` effective points. The caller should look at how many there are."""
    needed = _POINTS_PER_PARAMETER * proposal.means.shape[1]
    size = max(_ROUND_SIZE, 8 * needed)
    for _ in range(_MOST_ROUNDS):
        points = proposal.draw(size, rng)
        log_weights = log_density(points) - proposal.log_density(points)
        proposal = Proposal.fitted(points, _flattened(log_weights, needed))
        if _effective_size(log_weights) >= needed / 2:
            break

    # From here every point is kept, and weighed against the mean of all the proposals. A heavy weight marks
    # a neglected corner; the next proposal goes there, and so lightens it.
    used: list[Proposal] = []
    points, target, proposed = np.empty((len(points), 0)), np.empty(0), np.empty(0)
    while True:
        fresh = proposal.draw(size, rng)
        used.append(proposal)
        proposed = np.append(
            np.logaddexp(proposed, proposal.log_density(points)),
            _log_mean(np.array([each.log_density(fresh) for each in used])) + np.log(len(used)),
        )
        points, target = np.hstack([points, fresh]), np.append(target, log_density(fresh))
        drawn = Sample(points, target - proposed + np.log(len(used)))
        if drawn.effective_size >= wanted or len(used) == _MOST_FINAL_ROUNDS:
            return drawn
        # Every other round aims at the squared weights, which are the source of the estimate's variance.
        emphasis = 2 if len(used) % 2 == 0 else 1
        proposal = Proposal.fitted(points, _flattened(emphasis * drawn.log_weights, needed / emphasis**2))


def _log_mean(logs: Array) -> Array:
    """The log of the mean along the first axis, from logs."""
    top = logs.max(axis=0)
    return np.asarray(top + np.log(np.exp(logs - top).mean(axis=0)))


def _moments(points: Array, weights: Array) -> tuple[Array, Array]:
    mean = points @ weights
    centred = points - mean[:, None]
    return mean, (centred * weights) @ centred.T


def _normalised(log_weights: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def _effective_size(log_weights: Array) -> float:
    weights = _normalised(log_weights)
    return float(1 / (weights @ weights))


def _flattened(log_weights: Array, needed: float) -> Array:
    """The weights, raised to a power small enough to leave `needed` effective points."""
    power = 1.0
    while _effective_size(power * log_weights) < needed and power > 1e-9:
        power *= 0.7
    return _normalised(power * log_weights)
