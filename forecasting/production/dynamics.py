"""The yearly surplus-production dynamics that the catch-driven models and the advice share.

`shape` is Pella and Tomlinson's n: 2 gives Schaefer's model, and 1 gives Fox's.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel

Array = NDArray[np.float64]

SCHAEFER = 2.0
FOX = 1.0
# An n − 1 that gives Fox's model to within rounding, with no division by zero.
_NEARLY_FOX = 1e-12

# A year that would leave less than this share of the stock is continued along the tangent of the log, so
# that a catch larger than the stock costs a fit dearly and yet leaves it a slope to follow.
LEAST_SURVIVAL = 0.1
# Limits on log(B/K) that keep hopeless trial parameters finite. No fitted stock comes near them.
_LOG_DEPLETION_LIMITS = (-12.0, 4.0)


def growth_curve(r: Array, shape: Array | float) -> Callable[[Array | float], Array]:
    """Production per tonne of stock by log(B/K): r (1 − (B/K)^(n−1)) / (n − 1), or r ln(K/B) at n = 1."""
    power = np.asarray(shape) - 1
    if power.ndim == 0 and power == 0:
        decline = -r
        return lambda log_depletion: decline * log_depletion
    power = np.where(power == 0, _NEARLY_FOX, power)
    decline = -r / power
    return lambda log_depletion: np.expm1(power * log_depletion) * decline


def growth_rate(log_depletion: Array | float, r: Array, shape: Array | float) -> Array:
    return np.asarray(growth_curve(r, shape)(log_depletion))


def growth_slope(growth: Array, r: Array, shape: Array | float) -> Array:
    """The derivative of `growth_rate` with respect to log biomass, from its value."""
    return (shape - 1) * growth - r


def advance(log_depletion: Array, net_growth: Array) -> tuple[Array, Array]:
    """Next year's log(B/K) from B' = B (1 + net_growth), and its derivative with respect to `net_growth`."""
    survival = 1 + net_growth
    kept = np.maximum(survival, LEAST_SURVIVAL)
    slope = 1 / kept
    following = log_depletion + np.log(kept) + (survival - kept) * slope
    lowest, highest = _LOG_DEPLETION_LIMITS
    return np.minimum(np.maximum(following, lowest), highest), slope


def log_depletions(start: Array, r: Array, shape: Array, taken: Array) -> Array:
    """log(B/K) by year, from B/K in the first and each year's removals over K: `advance`, year after year.

    Its limits cost more than the step itself, so they are applied only from the first year that meets one.
    """
    growth, depletion = growth_curve(r, shape), np.empty((len(taken) + 1, len(r)))
    depletion[0] = now = start
    with np.errstate(all="ignore"):
        for year, share in enumerate(taken, 1):
            depletion[year] = now = now + now * growth(np.log(now)) - share
        path = np.log(depletion)
        survives = depletion[1:] >= LEAST_SURVIVAL * depletion[:-1]
    lowest, highest = _LOG_DEPLETION_LIMITS
    plain = (survives & (path[1:] >= lowest) & (path[1:] <= highest)).all(axis=1)
    for year in range(len(taken) if plain.all() else plain.argmin(), len(taken)):
        now = path[year]
        path[year + 1], _ = advance(now, growth(now) - taken[year] * np.exp(-now))
    return path


def a_year_on(depletion: Array, r: Array, shape: Array, harvest_rate: Array | float) -> Array:
    """Next year's B/K, before good or bad luck. Every projection of a stock takes this step."""
    now = np.log(depletion)
    # In yearly steps a stock far above K would overshoot into a crash, and a closure would look risky.
    growth = np.maximum(growth_rate(now, r, shape), np.minimum(1 / depletion - 1, 0))
    return np.exp(advance(now, growth - harvest_rate)[0])


def most_productive(shape: Array) -> Array:
    """Bmsy/K, which is n^(1/(1−n)), in a form that holds at n = 1."""
    return np.asarray(np.exp(-1 / exprel(np.log(shape))))


@dataclass(frozen=True)
class Stocks:
    """Many versions of one stock, such as posterior draws or bootstrap replicates, along the last axis.

    Yearly arrays have a row for the start of each year with a catch and one for the year after.
    """

    r: Array
    K: Array
    shape: Array
    biomass: Array
    # By index, yearly: index over biomass.
    q: Mapping[str, Array]
    process_sd: Array

    @cached_property
    def b_msy(self) -> Array:
        return self.K * most_productive(self.shape)

    @property
    def f_msy(self) -> Array:
        """The share of the stock that MSY takes in a year."""
        return self.r / self.shape

    @property
    def msy(self) -> Array:
        return self.f_msy * self.b_msy

    @property
    def b_bmsy(self) -> Array:
        return self.biomass / self.b_msy

    def harvest_rate(self, removals: Array) -> Array:
        """Each year's removals as a share of the stock at its start."""
        return removals[:, None] / self.biomass[:-1]

    def f_fmsy(self, removals: Array) -> Array:
        return self.harvest_rate(removals) / self.f_msy

    def growth_at(self, biomass: Array) -> Array:
        return growth_rate(np.log(biomass / self.K), self.r, self.shape)

    def equilibrium_biomass(self, harvest_rate: Array) -> Array:
        """Where growth balances this harvest rate; zero if it nowhere does."""
        power = np.where(self.shape == FOX, _NEARLY_FOX, self.shape - 1)
        share = power * harvest_rate / self.r
        with np.errstate(divide="ignore"):
            return np.asarray(self.K * np.exp(np.log1p(-np.minimum(share, 1)) / power))
