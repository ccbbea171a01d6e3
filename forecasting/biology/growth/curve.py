"""Von Bertalanffy growth, and its anchoring at birth and two ages (González-Dávila 1990, eq. 1-17)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import brentq

from forecasting.results import CannotFit
from phrasing import say

Floats = NDArray[np.float64]

# Bounds on k × age, beyond which a curve cannot be told from a straight line or from a step.
SLOWEST, FASTEST = 1e-3, 30.0
# Birth weight and W∞ are solved in turn, and converge within a dozen rounds if there is a solution.
ROUNDS = 200
# An asymptote this many times the largest size seen is an extrapolation, not a measurement.
FARTHEST_ASYMPTOTE = 3.0


@dataclass(frozen=True)
class Growth:
    """Weight and length share `k`. Each has its own t0, as each may have its own size at birth."""

    w_inf: float
    l_inf: float
    k: float
    weight_t0: float
    length_t0: float

    def weight(self, age: ArrayLike) -> Floats:
        return self.w_inf * grown_share(age, self.k, self.weight_t0) ** 3

    def length(self, age: ArrayLike) -> Floats:
        return self.l_inf * grown_share(age, self.k, self.length_t0)

    def age_at(self, length: float) -> float:
        """The age of a fish of this length, which must be under L∞; zero if it hatches longer."""
        return max(0.0, self.length_t0 - math.log1p(-length / self.l_inf) / self.k)

    def cohort_biomass(self, age: ArrayLike, mortality: float) -> Floats:
        """The weight of an unfished cohort's survivors, for each fish hatched (eq. 20)."""
        return np.asarray(np.exp(-mortality * np.asarray(age, dtype=float)) * self.weight(age))

    def optimal_age(self, mortality: float) -> float:
        """The peak of `cohort_biomass`, where growth in weight just makes up for deaths."""
        return max(0.0, self.weight_t0 + math.log1p(3 * self.k / mortality) / self.k)


def grown_share(age: ArrayLike, k: float, t0: float) -> Floats:
    """Length as a share of L∞ (eq. 2), and zero before t0."""
    return np.asarray(-np.expm1(-k * np.maximum(np.asarray(age, dtype=float) - t0, 0)))


@dataclass(frozen=True)
class Anchors:
    """Two ages, the younger first, and the mean weight at each."""

    ages: tuple[float, float]
    weights: tuple[float, float]


def anchored_growth(
    anchors: Anchors, l_inf: float, birth_length: float, birth_weight: float | None
) -> Growth:
    """The curve through birth and both anchors. With no birth weight, it takes W∞ (L0/L∞)³ (eq. 5, 6)."""
    if birth_weight is None:
        birth_weight = _isometric_birth_weight(anchors, birth_length / l_inf)
    w_inf, k = _solve(anchors, birth_weight)
    weight_t0 = math.log1p(-math.cbrt(birth_weight / w_inf)) / k
    return Growth(w_inf, l_inf, k, weight_t0, math.log1p(-birth_length / l_inf) / k)


def _isometric_birth_weight(anchors: Anchors, length_share: float) -> float:
    weight = 0.0
    for _ in range(ROUNDS):
        previous, weight = weight, _solve(anchors, weight)[0] * length_share**3
        if math.isclose(weight, previous, rel_tol=1e-10):
            return weight
        if weight >= anchors.weights[0]:
            break
    raise _no_curve(anchors)


def _solve(anchors: Anchors, birth_weight: float) -> tuple[float, float]:
    """W∞ and k of eq. 14 and 16, solved for k, in which the equation is monotone and easy to bracket."""
    young, old = anchors.ages
    born, first, second = map(math.cbrt, (birth_weight, *anchors.weights))
    if not (born < first < second and young > 0):
        raise CannotFit(
            say(
                "Weight must rise from birth ({born} g) to age {young} ({first} g) to age {old} "
                "({second} g).",
                born=birth_weight,
                young=young,
                old=old,
                first=anchors.weights[0],
                second=anchors.weights[1],
            ).with_remedy(say("Check the weights, {birth_weight} and {anchor_ages}."))
        )

    def mismatch(k: float) -> float:
        return math.expm1(-k * young) / math.expm1(-k * old) - (first - born) / (second - born)

    if mismatch(SLOWEST / old) >= 0 or mismatch(FASTEST / young) <= 0:
        raise _no_curve(anchors)
    k = float(brentq(mismatch, SLOWEST / old, FASTEST / young))
    return (born - (second - born) / math.expm1(-k * old)) ** 3, k


def _no_curve(anchors: Anchors) -> CannotFit:
    return CannotFit(
        say(
            "No growth curve passes through birth and the weights at ages {young} and {old}, because "
            "growth does not slow down between them.",
            young=anchors.ages[0],
            old=anchors.ages[1],
        ).with_remedy(say("Choose other {anchor_ages}."))
    )
