"""The lengths that a steadily fished stock yields to the gear, and the fishing that best explains a sample.

This is the growth-type-group model of Hordyk, Ono, Prince and Walters (2016). Lengths are shares of the
asymptotic length, and each row is one sample, so that many are fitted at once.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

Rows = NDArray[np.float64]

EDGES = np.linspace(0, 1.32, 45)
MIDDLES = (EDGES[1:] + EDGES[:-1]) / 2
# Fish differ in their own asymptotic length: 13 groups, to two standard deviations of 10% either side.
_GROUPS = np.linspace(0.8, 1.2, 13)
_RECRUITS = np.exp(-0.5 * ((_GROUPS - 1) / 0.1) ** 2)
# The log of the share of its remaining growth that a group still has after each length class.
_GROWTH_LEFT = np.diff(np.log(np.maximum(_GROUPS[:, None] - EDGES, 1e-12)), axis=1)
# Nearly all fish are mature at this multiple of the length at which half are (Prince and others 2015).
_ALL_MATURE = 1.15
# The share of a sample that may be of any length, so that one giant or one slip does not move the fit.
_STRAYS = 0.002
# Columns: the length at which half are caught, ln of the further length to 95%, and ln(Z/M). Z may come
# out under M, so that a sample with more old fish than an unfished stock should have is not held at a bound.
_LOWEST, _HIGHEST = np.array([0.05, np.log(0.01), -0.7]), np.array([0.95, np.log(0.6), 3.0])
_STEP, _ROUNDS, _SETTLED = 1e-5, 40, 1e-6


def _ogive(lengths: Rows, half: Rows, further: Rows) -> Rows:
    return np.asarray(expit(np.log(19) * (lengths - half) / further))


def _living(mortality: Rows) -> Rows:
    """Fish per recruit by sample, group and class, from Z/k by sample and class (eq. 8 to 11)."""
    mortality = mortality[:, None]
    left = np.exp(np.cumsum(mortality * _GROWTH_LEFT, axis=2))
    return np.asarray(-np.diff(left, axis=2, prepend=1.0) / mortality * _RECRUITS[:, None])


@dataclass(frozen=True)
class Fishing:
    """`point` has a row of parameters for each sample, and `m_k` is that sample's M/k."""

    point: Rows
    m_k: Rows

    @property
    def sl50(self) -> Rows:
        return self.point[:, 0]

    @property
    def f_m(self) -> Rows:
        return np.expm1(self.point[:, 2])

    @property
    def _selectivity(self) -> Rows:
        return _ogive(MIDDLES, self.point[:, :1], np.exp(self.point[:, 1:2]))

    @property
    def _fished(self) -> Rows:
        return _living(self.m_k[:, None] * (1 + self.f_m[:, None] * self._selectivity))

    @property
    def shares(self) -> Rows:
        """Of the catch, by length class."""
        caught = self._fished.sum(axis=1) * self._selectivity
        return np.asarray((1 - _STRAYS) * caught / caught.sum(axis=1, keepdims=True) + _STRAYS / len(MIDDLES))

    def spawning_ratio(self, maturity: Rows) -> Rows:
        """Eggs per recruit over those of an unfished stock. A group matures at its own share of L∞."""
        half = maturity[:, None, None] * _GROUPS[:, None]
        eggs = _ogive(MIDDLES, half, (_ALL_MATURE - 1) * half) * MIDDLES**3
        unfished = _living(self.m_k[:, None] * np.ones_like(MIDDLES))
        return np.asarray((self._fished * eggs).sum(axis=(1, 2)) / (unfished * eggs).sum(axis=(1, 2)))

    def moved(self, by: Rows) -> Fishing:
        return Fishing(np.clip(self.point + by, _LOWEST, _HIGHEST), self.m_k)

    def _slopes(self, shares: Rows) -> Rows:
        """Of the log shares, by sample, parameter and class."""
        near = (Fishing(self.point + step, self.m_k).shares for step in _STEP * np.eye(3))
        return np.stack([np.log(each / shares) / _STEP for each in near], axis=1)

    def log_ratio_sd(self, maturity: Rows, fish: Rows) -> Rows:
        """The sampling error of ln SPR from this many fish, by the delta method."""
        shares, ratio = self.shares, self.spawning_ratio(maturity)
        slopes = self._slopes(shares)
        information = fish[:, None, None] * (slopes * shares[:, None]) @ slopes.transpose(0, 2, 1)
        near = (Fishing(self.point + step, self.m_k).spawning_ratio(maturity) for step in _STEP * np.eye(3))
        effect = np.stack([np.log(each / ratio) / _STEP for each in near], axis=1)[..., None]
        # A parameter that the sample cannot fix, such as a knife-edge's width, varies by about one.
        return np.asarray(
            np.sqrt((effect * np.linalg.solve(information + np.eye(3), effect)).sum(axis=(1, 2)))
        )

    @staticmethod
    def fitted(observed: Rows, m_k: Rows, start: Rows | None = None) -> Fishing:
        """The multinomial likelihood's maximum, by damped Fisher scoring. `observed` has shares."""
        if start is None:
            rising = (observed >= observed.max(axis=1, keepdims=True) / 2).argmax(axis=1)
            start = np.column_stack([MIDDLES[rising], np.full((len(observed), 2), (np.log(0.08), 0.5))])
        point, damping = np.clip(start, _LOWEST, _HIGHEST), np.full(len(observed), 0.1)
        going = np.arange(len(observed))
        for _ in range(_ROUNDS):
            now, seen = Fishing(point[going], m_k[going]), observed[going]
            shares = now.shares
            slopes = now._slopes(shares)
            score = slopes @ seen[..., None]
            # A parameter that presses on its bound stays there, and the others move without it.
            free = ~np.where(score[..., 0] < 0, now.point <= _LOWEST, now.point >= _HIGHEST)[..., None]
            information = (slopes * free * shares[:, None]) @ (slopes * free).transpose(0, 2, 1)
            damped = information + damping[going, None, None] * np.eye(3) * (information + 1e-3)
            tried = now.moved(np.linalg.solve(damped, score * free)[..., 0])
            gain = (seen * np.log(tried.shares / shares)).sum(axis=1)
            point[going[gain > 0]] = tried.point[gain > 0]
            damping[going] *= np.where(gain > 0, 0.25, 6)
            if not len(going := going[np.abs(gain) > _SETTLED]):
                break
        return Fishing(point, m_k)
