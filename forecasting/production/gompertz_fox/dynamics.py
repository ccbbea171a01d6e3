"""The Gompertz-Fox stock, dx/dt = r(t) x ln(K(t)/x) − qEx, and its exact solution (Borbón González 2002).

Time is the calendar year as a decimal: 1980.0 is the first of January. The thesis writes ln(x/K), so its
growth rates are the negatives of ours.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike, NDArray

from forecasting.results import CannotFit

Floats = NDArray[np.float64]

# Gauss-Legendre nodes and weights on (0, 1). Within a year the integrands are so smooth that eight nodes
# leave only rounding error at its end, and about a millionth at the nodes.
_ROOTS, _WEIGHTS = legendre.leggauss(8)
NODES, WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2
# Values at the nodes, times this, give the integral from 0 to each node and, in the last column, to 1.
_INTERPOLANTS = np.linalg.inv(legendre.legvander(_ROOTS, len(NODES) - 1))
INTEGRALS = legendre.legval(np.append(_ROOTS, 1), legendre.legint(_INTERPOLANTS, lbnd=-1)) / 2
# The fastest stock decays by exp(−5) in a year, so the product of this many steps still fits in a float.
_STEPS_AT_ONCE = 100


def across_nodes(matrix: Floats, values: Floats) -> Floats:
    """The product of a matrix with the first axis of `values`."""
    return (matrix @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def solve_steps(rate: Floats, push: Floats, step: float = 1.0) -> tuple[Floats, Floats]:
    """Solve dy/dt = push − rate × y by its integrating factor: ln x obeys such an equation (eq. 58-60).

    The inputs' first axis holds their values at a step's `NODES`. Then y = decay × (y at the step's start +
    gain), and the first axis of (decay, gain) holds the nodes and, after them, the step's end.
    """
    integrals = step * INTEGRALS.T
    decay = np.exp(across_nodes(-integrals, rate))
    return decay, across_nodes(integrals, push / decay[:-1])


def carry(start: ArrayLike, decay: Floats, gain: Floats) -> Floats:
    """y at the edges of successive steps, from each step's decay and gain at its end."""
    edges = np.empty((len(gain) + 1, *gain.shape[1:]))
    edges[0] = start
    for first in range(0, len(gain), _STEPS_AT_ONCE):
        span = slice(first, first + _STEPS_AT_ONCE)
        left = decay[span].cumprod(axis=0)
        edges[1:][span] = left * (edges[first] + (gain[span] * (decay[span] / left)).cumsum(axis=0))
    return edges


@dataclass(frozen=True)
class Cycle:
    """The first harmonic of r(t) and of ln K(t) (eq. 50 and A.1), with phase `frequency` × (t − `origin`)."""

    frequency: float = 1.0
    origin: float = 0.0
    r_sin: float = 0.0
    r_cos: float = 0.0
    k_sin: float = 0.0
    k_cos: float = 0.0

    @property
    def r_amplitude(self) -> float:
        return math.hypot(self.r_sin, self.r_cos)

    @property
    def k_amplitude(self) -> float:
        return math.hypot(self.k_sin, self.k_cos)

    def phase(self, time: ArrayLike) -> Floats:
        return np.asarray(self.frequency * (np.asarray(time, dtype=float) - self.origin))


@dataclass(frozen=True)
class Steps:
    """Over each span of constant effort E, ln x becomes `decay` × ln x + `growth` − `exposure` × E."""

    decay: Floats
    growth: Floats
    exposure: Floats


@dataclass(frozen=True)
class GompertzPath:
    """Biomass at the start and after each step, and at each step's `NODES`, where `@ WEIGHTS` is its mean."""

    edges: Floats
    inside: Floats


@dataclass(frozen=True)
class GompertzStock:
    """`r` is the mean of r(t), `K` the geometric mean of K(t), and `q` the catchability."""

    r: float
    K: float
    q: float
    cycle: Cycle = Cycle()

    @property
    def periodic(self) -> bool:
        return self.cycle.r_amplitude > 0 or self.cycle.k_amplitude > 0

    @property
    def b_msy(self) -> float:
        return self.K / math.e

    @property
    def msy(self) -> float:
        """Like the other reference points, at the mean r and K."""
        return self.r * self.b_msy

    @property
    def effort_msy(self) -> float:
        return self.r / self.q

    def growth_rate(self, time: ArrayLike) -> Floats:
        phase = self.cycle.phase(time)
        return self.r + self.cycle.r_sin * np.sin(phase) + self.cycle.r_cos * np.cos(phase)

    def log_capacity(self, time: ArrayLike) -> Floats:
        phase = self.cycle.phase(time)
        return math.log(self.K) + self.cycle.k_sin * np.sin(phase) + self.cycle.k_cos * np.cos(phase)

    def capacity(self, time: ArrayLike) -> Floats:
        return np.exp(self.log_capacity(time))

    def balancing_effort(self, time: ArrayLike, biomass: ArrayLike) -> Floats:
        """The effort that takes just what a stock of this size grows (eq. 98)."""
        return self.growth_rate(time) * (self.log_capacity(time) - np.log(biomass)) / self.q

    def steps(self, start: float, count: int, step: float) -> Steps:
        times = node_times(start, count, step).T
        rate = self.growth_rate(times)
        decay, growth = solve_steps(rate, rate * self.log_capacity(times), step)
        _, exposure = solve_steps(rate, np.full_like(rate, self.q), step)
        return Steps(decay[-1], decay[-1] * growth[-1], decay[-1] * exposure[-1])

    def project(self, start: float, biomass: float, effort: Floats, step: float = 1.0) -> GompertzPath:
        """The stock under a yearly rate of effort for each step (eq. 85, with its decay on past effort)."""
        times = node_times(start, len(effort), step).T
        rate = self.growth_rate(times)
        decay, gain = solve_steps(rate, rate * self.log_capacity(times) - self.q * effort, step)
        path = np.exp(decay * (carry(math.log(biomass), decay[-1], gain[-1])[:-1] + gain))
        return GompertzPath(np.append(biomass, path[-1]), path[:-1].T)


@dataclass(frozen=True)
class FittedStock:
    """A stock with its past: the model that fitted it, its first biomass, and each year's effort since."""

    name: str
    stock: GompertzStock
    first_year: int
    first_biomass: float
    effort: Floats

    @property
    def next_year(self) -> int:
        return self.first_year + len(self.effort)

    @cached_property
    def path(self) -> GompertzPath:
        return self.stock.project(self.first_year, self.first_biomass, self.effort)


def node_times(start: float, count: int, step: float = 1.0) -> Floats:
    """The times of the `NODES` of successive steps, one row a step."""
    return start + step * (np.arange(count)[:, None] + NODES)


def require_positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if not (math.isfinite(value) and value > 0):
            raise CannotFit.say(
                "{name} must be a number above zero, not {value}.", name=name, value=f"{value:g}"
            )
