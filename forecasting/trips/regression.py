"""A log-linear regression of catch with shrunken effects, fitted by penalised quasi-likelihood.

A catch has the variance dispersion × mean^power, as in Tweedie's family, so zeros need no model of their own.
The power, and how far each term is shrunk, are learnt along with the effects (Breslow and Clayton 1993).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from forecasting.results import CannotFit, say

Array = NDArray[np.float64]
Codes = NDArray[np.intp]

_MOST_ROUNDS = 60
# The power and the variances are learnt in these first rounds, and then held so that the effects can settle.
_POWER_ROUNDS, _VARIANCE_ROUNDS = 3, 15
# At a power of 2, the effect of a vessel that caught nothing would fall without end.
_GREATEST_POWER = 1.8
_FEWEST_FOR_POWER = 200
# The fit ends when a round moves all the effects together by less than half a standard error.
_SETTLED = 0.25
# No round moves the log of an expected catch by more than this.
_LONGEST_STEP = 3.0
# Unrecorded trips are a mix of the recorded levels, and so lie nearer to their mean than any one level does.
_BLANK_PRECISION = 25.0


@dataclass(frozen=True)
class Term:
    """An effect for each of `size` levels, times `values` if given. `codes` has each trip's level.

    Effects are shrunk as if drawn with the deviation `spread`, which is only a first guess if it is `learnt`.
    Each run of `steps` levels is an autoregression. With `shares`, the last level is for blanks.
    """

    codes: Codes
    size: int
    spread: float
    learnt: bool = False
    values: Array | None = None
    steps: int = 1
    shares: Array | None = None

    def of(self, effects: Array) -> Array:
        return self.times(effects[self.codes])

    def times(self, by_trip: Array) -> Array:
        return by_trip if self.values is None else by_trip * self.values

    def sums(self, by_trip: Array) -> Array:
        return np.bincount(self.codes, self.times(by_trip), self.size).astype(float, copy=False)


class _Shrinkage:
    """What is believed of one term's effects before the catches are seen."""

    def __init__(self, term: Term) -> None:
        self.term, self.variance, self.memory = term, term.spread**2, 0.7 if term.steps > 1 else 0.0

    def precision(self) -> Array:
        term, memory = self.term, self.memory
        follows = (np.arange(term.size) % term.steps > 0).astype(float)
        matrix = np.diag(1 + memory**2 * (follows + np.roll(follows, -1) - 1))
        later = np.flatnonzero(follows)
        matrix[later, later - 1] = matrix[later - 1, later] = -memory
        if term.shares is not None:
            gap = np.append(-term.shares, 1.0)
            matrix[-1, -1] = 0.0
            matrix += _BLANK_PRECISION * np.outer(gap, gap)
        return np.asarray(matrix / (self.variance * (1 - memory**2)))

    def learn(self, squares: float, freedom: float) -> None:
        """Schall's (1991) update. The first guess counts as one effect, which keeps the variance off zero."""
        if self.term.learnt:
            self.variance = (squares * self.variance + self.term.spread**2) / (max(freedom, 0.0) + 1)

    def learn_memory(self, effects: Array, covariance: Array) -> None:
        later = np.flatnonzero(np.arange(self.term.size) % self.term.steps)
        if len(later):
            squares = effects**2 + covariance.diagonal()
            products = effects[later] * effects[later - 1] + covariance[later, later - 1]
            self.memory = float(
                np.clip(2 * products.sum() / (squares[later] + squares[later - 1]).sum(), 0, 0.95)
            )


class Regression:
    """The last of the `terms` may have any number of levels: it is eliminated, and has no `covariance`.

    With `plain`, the power is 1 and the fit runs to full precision.
    """

    def __init__(self, catch: Array, effort: Array, terms: Mapping[str, Term], plain: bool = False) -> None:
        self.terms, self.catch = terms, catch / catch.mean()
        *self._kept, self._last = terms
        ends = list(accumulate(term.size for term in terms.values()))
        self.places = {
            name: slice(end - terms[name].size, end) for name, end in zip(terms, ends, strict=True)
        }
        self._priors = {name: _Shrinkage(term) for name, term in terms.items()}
        self._effects, self.expected = np.zeros(ends[-1]), effort / effort.mean()
        self.power, self.dispersion, self.freedom = 1.0, 1.0, float(len(catch))
        self._start()
        for done in range(_MOST_ROUNDS):
            if done < _POWER_ROUNDS and not plain:
                self.power = _variance_power(self.catch, self.expected)
            if (
                self._improve(done < _VARIANCE_ROUNDS) < (1e-9 if plain else _SETTLED)
                and done >= _POWER_ROUNDS
            ):
                return
        raise CannotFit(say("The model of the trips' catches did not settle."))

    def __getitem__(self, name: str) -> Array:
        return self._effects[self.places[name]]

    def part(self, *names: str) -> Array:
        """What these terms add to the log of each trip's expected catch."""
        held = (self.terms[name].of(self[name]) for name in names if name in self.terms)
        return sum(held, np.zeros(len(self.catch)))

    @property
    def residuals(self) -> Array:
        """Pearson's, with a variance near 1."""
        errors = (self.catch - self.expected) / self.expected ** (self.power / 2)
        return np.asarray(errors / np.sqrt(np.mean(errors**2) or 1.0))

    def _start(self) -> None:
        """Scale each plain factor in turn to its catches, which is cheap and comes close."""
        for name, term in [*self.terms.items()] * 2:
            if term.values is None and term.steps == 1 and term.size > 1 and term.spread > 0.2:
                step = np.log((term.sums(self.catch) + 1) / (term.sums(self.expected) + 1))
                self._effects[self.places[name]] += step
                self.expected = self.expected * np.exp(step)[term.codes]

    def _improve(self, learning: bool) -> float:
        """One step of Newton's method, and of the variances. Gives the step's size, as a chi-square."""
        weights = self.expected ** (2 - self.power)
        scores = weights * (self.catch / self.expected - 1)
        if learning:
            # One imagined trip with an error as large as its catch keeps a handful from seeming exact.
            self.dispersion = float(np.sum(scores**2 / weights) + 1) / self.freedom
        # The observed information. With the expected one, skewed catches make the steps swing for ever.
        weights, scores = (weights + (self.power - 1) * scores) / self.dispersion, scores / self.dispersion
        last, prior = self.terms[self._last], self._priors[self._last]
        precisions = {name: self._priors[name].precision() for name in self._kept}
        slope = np.concatenate(
            [self.terms[name].sums(scores) - each @ self[name] for name, each in precisions.items()]
        )
        last_slope = last.sums(scores) - self[self._last] / prior.variance
        diagonal = last.sums(weights) + 1 / prior.variance

        information, border = self._information(weights, precisions)
        border /= np.sqrt(diagonal)[:, None]
        self.covariance = _inverse(information - border.T @ border)
        step = self.covariance @ (slope - border.T @ (last_slope / np.sqrt(diagonal)))
        step = np.append(step, last_slope / diagonal - border @ step / np.sqrt(diagonal))
        change = sum(term.of(step[self.places[name]]) for name, term in self.terms.items())
        share = _LONGEST_STEP / max(np.abs(change).max(), _LONGEST_STEP)
        self._effects += share * step
        self.expected = self.expected * np.exp(share * change)
        if learning:
            self._learn(precisions, float(np.sum(1 - 1 / (diagonal * prior.variance))))
        return float(step @ np.append(slope, last_slope))

    def _information(self, weights: Array, precisions: Mapping[str, Array]) -> tuple[Array, Array]:
        """The upper triangle of X'WX, penalised, and the last term's rows. X itself is never built."""
        size = self.places[self._last].start
        information, border = np.zeros((size, size)), np.empty((self.terms[self._last].size, size))
        for one, other in combinations_with_replacement(self._kept, 2):
            block = _crossed(self.terms[one], self.terms[other], weights)
            information[self.places[one], self.places[other]] = (
                block + precisions[one] if one == other else block
            )
        for name in self._kept:
            border[:, self.places[name]] = _crossed(self.terms[self._last], self.terms[name], weights)
        return information, border

    def _learn(self, precisions: Mapping[str, Array], last_freedom: float) -> None:
        prior = self._priors[self._last]
        prior.learn(float(self[self._last] @ self[self._last]) / prior.variance, last_freedom)
        self.freedom = len(self.catch) - last_freedom
        for name, precision in precisions.items():
            effects, covariance = self[name], self.covariance[self.places[name], self.places[name]]
            freedom = len(effects) - float(np.einsum("ij,ij->", covariance, precision))
            self._priors[name].learn(float(effects @ precision @ effects), freedom)
            self._priors[name].learn_memory(effects, covariance)
            self.freedom -= freedom
        self.freedom = max(self.freedom, 0.0) + 1

    def design_effect(self, groups: Codes) -> float:
        """By how much variances must grow because trips err together in `groups`, nested in the last term."""
        last, weights = self.terms[self._last], self.expected ** (2 - self.power) / self.dispersion
        whole = last.sums(weights) + 1 / self._priors[self._last].variance
        # The last term's own effect has taken up part of each group's error.
        left = np.bincount(groups, weights) * (1 - np.bincount(groups, weights / whole[last.codes]))
        errors = np.bincount(groups, weights * (self.catch / self.expected - 1))
        return max(1.0, float(errors @ errors / left.sum()))


def _crossed(one: Term, other: Term, weights: Array) -> Array:
    if other.size == 1:
        return one.sums(other.times(weights))[:, None]
    pairs = one.codes * other.size + other.codes
    sums = np.bincount(pairs, one.times(other.times(weights)), one.size * other.size)
    return sums.astype(float, copy=False).reshape(one.size, other.size)


def _inverse(upper: Array) -> Array:
    factor, failed = lapack.dpotrf(upper.T, lower=True, overwrite_a=True)
    if failed:
        raise CannotFit(say("The model of the trips' catches did not settle."))
    half = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    whole: Array = half + half.T
    np.fill_diagonal(whole, half.diagonal())
    return whole


def tenths(values: Array) -> Codes:
    return np.searchsorted(np.quantile(values, np.arange(1, 10) / 10), values)


def _variance_power(catch: Array, expected: Array) -> float:
    """The slope of log variance on log mean (Taylor 1961), and no less than Poisson's."""
    if len(catch) < _FEWEST_FOR_POWER:
        return 1.5
    groups = tenths(expected)
    counts = np.bincount(groups)
    means, squares = (
        np.bincount(groups, each) / np.maximum(counts, 1) for each in (expected, (catch - expected) ** 2)
    )
    held = (counts > 0) & (squares > 0)
    if held.sum() < 3 or np.ptp(np.log(means[held])) < 0.5:
        return 1.5
    return float(np.clip(np.polyfit(np.log(means[held]), np.log(squares[held]), 1)[0], 1, _GREATEST_POWER))
