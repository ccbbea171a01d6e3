"""A second-order extended Kalman filter of log(B/K), for many sets of parameters at once, one a column."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forecasting.production.dynamics import Array, advance, growth_curve, growth_slope
from forecasting.production.inputs.indices import Index

# The most by which a year may magnify an error in log biomass. Only a collapsing stock comes near it.
_STEEPEST = 4.0
# A second-order term larger than this, on the log scale, means that the expansion has broken down.
_LARGEST_CORRECTION = 0.1
# Over years with no index, the path of a collapsing stock can stray past what a float holds.
_FARTHEST = 100.0


@dataclass(frozen=True)
class Dynamics:
    """`taken` is removals over K, and `push` the environment's addition to log biomass, both by year."""

    r: Array
    shape: float
    log_initial_depletion: Array
    process_variance: Array
    taken: Array
    push: Array | None = None


@dataclass(frozen=True)
class Observations:
    """An index, the log that it has at B = K by year, and its variance beyond that of sampling."""

    index: Index
    log_scale: Array
    variance: Array

    def in_year(self, year: int) -> tuple[Array, Array]:
        """The log(B/K) that the year's value shows, and its variance."""
        sampling = self.index.variances
        shown = math.log(self.index.values[year]) - self.log_scale[year]
        return shown, self.variance if sampling is None else self.variance + sampling[year]


@dataclass(frozen=True)
class FilteredBiomass:
    """By year: log(B/K) before and after the year's observations, and how it bears on the next year's."""

    log_likelihood: Array
    predicted: list[tuple[Array, Array]]
    updated: list[tuple[Array, Array]]
    slopes: list[Array]
    # By index and year: the error of the prediction from all earlier observations, and its variance.
    innovations: list[dict[int, tuple[Array, Array]]]


def run_filter(dynamics: Dynamics, indices: list[Observations]) -> FilteredBiomass:
    mean, variance = dynamics.log_initial_depletion, dynamics.process_variance
    deviance = np.zeros_like(variance)
    predicted, updated, slopes = [], [], []
    innovations: list[dict[int, tuple[Array, Array]]] = [{} for _ in indices]
    last, growth_at = len(dynamics.taken), growth_curve(dynamics.r, dynamics.shape)
    for year in range(last + 1):
        predicted.append((mean, variance))
        later = []
        for each, errors in zip(indices, innovations, strict=True):
            if not each.index.seen[year]:
                continue
            shown, noise = each.in_year(year)
            if each.index.timing and year < last:
                later.append((each.index.timing, shown, noise, errors))
                continue
            error = shown - mean
            spread = variance + noise
            errors[year] = error, spread
            deviance += np.log(spread) + error * error / spread
            gain = variance / spread
            mean, variance = mean + gain * error, gain * noise
        if year == last:
            updated.append((mean, variance))
            break
        following, slope = _transition(dynamics, growth_at, year, mean, variance)
        next_variance = slope * slope * variance + dynamics.process_variance
        # A measure within the year lies between its two ends, and tells of both.
        for share, shown, noise, errors in later:
            covariance = slope * variance
            with_start = (1 - share) * variance + share * covariance
            with_end = (1 - share) * covariance + share * next_variance
            error = shown - (1 - share) * mean - share * following
            spread = (1 - share) * with_start + share * with_end + noise
            errors[year] = error, spread
            deviance += np.log(spread) + error * error / spread
            mean, following = mean + with_start * error / spread, following + with_end * error / spread
            variance, next_variance = variance - with_start**2 / spread, next_variance - with_end**2 / spread
            slope = (covariance - with_start * with_end / spread) / variance
        updated.append((mean, variance))
        slopes.append(slope)
        mean, variance = following, next_variance
    constant = sum(map(len, innovations)) * np.log(2 * np.pi)
    return FilteredBiomass(-(deviance + constant) / 2, predicted, updated, slopes, innovations)


def _transition(
    dynamics: Dynamics, growth_at: Callable[[Array], Array], year: int, mean: Array, variance: Array
) -> tuple[Array, Array]:
    """Next year's expected log(B/K), to second order, and its derivative with respect to this year's."""
    growth = growth_at(mean)
    harvest = dynamics.taken[year] * np.exp(-mean)
    following, by_growth = advance(mean, growth - harvest)
    thinning = growth_slope(growth, dynamics.r, dynamics.shape)
    change = by_growth * (thinning + harvest)
    curvature = by_growth * ((dynamics.shape - 1) * thinning - harvest) - change * change
    following += np.maximum(curvature * variance / 2, -_LARGEST_CORRECTION)
    if dynamics.push is not None:
        following += dynamics.push[year]
    return following, (1 + change).clip(-_STEEPEST, _STEEPEST)


def draw_paths(filtered: FilteredBiomass, rng: np.random.Generator) -> Array:
    """One path of log(B/K) for each set of parameters, given all the data, drawn from the last year back."""
    paths = rng.standard_normal((len(filtered.updated), len(filtered.log_likelihood)))
    mean, variance = filtered.updated[-1]
    paths[-1] = mean + np.sqrt(variance) * paths[-1]
    for year in reversed(range(len(filtered.slopes))):
        (mean, variance), (next_mean, next_variance) = filtered.updated[year], filtered.predicted[year + 1]
        gain = variance * filtered.slopes[year] / next_variance
        left = np.maximum(variance * (1 - gain * filtered.slopes[year]), 0)
        paths[year] = mean + gain * (paths[year + 1] - next_mean) + np.sqrt(left) * paths[year]
    return paths.clip(-_FARTHEST, _FARTHEST)
