"""`schaefer`, `fox` and `pella-tomlinson`: exact dynamics, lognormal indices, no priors."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from forecasting.production import least_squares
from forecasting.production.checks.residuals import independent_share, resample
from forecasting.production.dynamics import Array, Stocks, log_depletions
from forecasting.production.fit import Evidence, Interval, Parameter, StockFit, Trajectory, headline
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import Index, StockData

REPLICATES = 500
_SEED = 1954

# Wider than any real stock, so that a fit which reaches one has run away. K is in units of the top catch.
_BOUNDS = {"r": (0.01, 3.0), "K": (0.5, 1000.0), "initial_depletion": (0.01, 4.0), "shape": (0.25, 6.0)}
# On the log scale: within 1%.
_AT_BOUND = 0.01
_CANDIDATES = 2048
_STARTS = 16


@dataclass(frozen=True)
class Likelihood:
    """The fit of log parameters, one set a column, with catchabilities and variances at their optima."""

    data: StockData
    fixed: dict[str, float]
    fished: bool = True

    @cached_property
    def names(self) -> list[str]:
        return [name for name in _BOUNDS if name not in self.fixed]

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        lower, upper = np.log([_BOUNDS[name] for name in self.names]).T
        return lower, upper

    @cached_property
    def observed(self) -> list[Array]:
        """The logs of each index's values, as a column."""
        return [np.log(index.values[index.seen])[:, None] for index in self.data.indices]

    @cached_property
    def weights(self) -> list[Array]:
        return [_weights(index)[index.seen] for index in self.data.indices]

    def named(self, parameters: Array) -> dict[str, Array]:
        values = {name: np.asarray(value) for name, value in self.fixed.items()}
        values |= dict(zip(self.names, np.exp(parameters), strict=True))
        return values | {"K": values["K"] * self.data.removals.max()}

    def log_biomass(self, parameters: Array) -> Array:
        values = self.named(parameters)
        taken = self.data.removals[:, None] / values["K"] * self.fished
        log_depletion = log_depletions(values["initial_depletion"], values["r"], values["shape"], taken)
        return np.asarray(log_depletion + np.log(values["K"]))

    def misfits(self, log_biomass: Array, observed: list[Array]) -> list[tuple[Array, Array]]:
        """Each index's log catchability and residuals, scaled by their errors where those are given."""
        misfits = []
        for index, values, weights in zip(self.data.indices, observed, self.weights, strict=True):
            ratio = values - index.measured(log_biomass)[index.seen]
            log_q = np.zeros(ratio.shape[1]) if index.absolute else weights @ ratio / len(ratio)
            ratio -= log_q
            misfits.append((log_q, ratio if index.variances is None else ratio * np.sqrt(weights)[:, None]))
        return misfits

    def residuals(self, parameters: Array, observed: list[Array]) -> Array:
        """Weighted so that least squares is maximum likelihood with a variance for each index."""
        errors = [error[:, None] for _, error in self.misfits(self.log_biomass(parameters), observed)]
        return least_squares.balanced(errors, np.array([[len(error)] for error in errors]))[:, 0]

    def deviance(self, squares: Array) -> Array:
        """Minus twice the log likelihood, up to a constant."""
        return sum(map(len, self.observed)) * np.log(squares)

    def maximise(self, least_gain: float = least_squares.FINE) -> least_squares.Solutions:
        """Start from the best trial point in each band of r, and so from all along the r-K ridge."""
        trials = qmc.scale(qmc.Sobol(len(self.names), scramble=False).random(_CANDIDATES), *self.bounds).T
        trials = trials[:, np.argsort(trials[0])]
        squares = (self.residuals(trials, self.observed) ** 2).sum(axis=0).reshape(_STARTS, -1)
        starts = trials[:, squares.argmin(axis=1) + np.arange(_STARTS) * squares.shape[1]]
        linearised = least_squares.by_differences(lambda at, _: self.residuals(at, self.observed))
        return least_squares.solve(linearised, starts, *self.bounds, least_gain)

    def stocks(self, parameters: Array, observed: list[Array] | None = None) -> Stocks:
        values, log_biomass = self.named(parameters), self.log_biomass(parameters)
        misfits = zip(self.data.indices, self.misfits(log_biomass, observed or self.observed), strict=True)
        return Stocks(
            r=values["r"],
            K=values["K"],
            shape=np.broadcast_to(values["shape"], values["r"].shape),
            biomass=np.exp(log_biomass),
            q={
                index.name: np.broadcast_to(np.exp(log_q), log_biomass.shape) for index, (log_q, _) in misfits
            },
            process_sd=np.zeros_like(values["r"]),
        )

    def yearly_residuals(self, best: Array) -> dict[str, Array]:
        stock = self.stocks(best)
        return {
            index.name: np.log(index.values / stock.q[index.name][:, 0])
            - index.measured(np.log(stock.biomass))[:, 0]
            for index in self.data.indices
        }


def _weights(index: Index) -> Array:
    """By year, each value's precision over their mean."""
    if index.variances is None:
        return np.ones_like(index.values)
    precision = 1 / (index.variances + least_squares.LEAST_SD**2)
    return np.asarray(precision / precision[index.seen].mean())


def _resampled(index: Index, errors: Array, count: int, rng: np.random.Generator) -> Array:
    scale = np.sqrt(_weights(index))
    return np.asarray((resample(errors * scale, count, rng) / scale[:, None])[index.seen])


def replicate_indices(likelihood: Likelihood, best: Array, count: int) -> list[Array]:
    """Log indices as they might have been observed: the fitted values plus resampled residuals."""
    rng = np.random.default_rng(_SEED)
    total = sum(map(len, likelihood.observed))
    unknowns = len(best) + sum(not index.absolute for index in likelihood.data.indices)
    # Fitting shrinks residuals, by about this much.
    inflation = np.sqrt(total / max(total - unknowns, 1))
    residuals = likelihood.yearly_residuals(best).values()
    return [
        observed - errors[index.seen, None] + inflation * _resampled(index, errors, count, rng)
        for index, observed, errors in zip(
            likelihood.data.indices, likelihood.observed, residuals, strict=True
        )
    ]


def refit_replicates(likelihood: Likelihood, best: Array, replicates: list[Array]) -> Array:
    linearised = least_squares.by_differences(
        lambda at, problems: likelihood.residuals(at, [values[:, problems] for values in replicates])
    )
    starts = np.repeat(best, replicates[0].shape[1], axis=1)
    return least_squares.solve(linearised, starts, *likelihood.bounds, least_squares.COARSE).parameters


@dataclass(frozen=True)
class ObservationErrorModel:
    """`shape` is None where it is estimated."""

    shape: float | None

    def likelihood(self, data: StockData, options: StockOptions) -> Likelihood:
        fixed = {} if self.shape is None else {"shape": self.shape}
        return Likelihood(data, fixed | ({"initial_depletion": 1.0} if options.unfished_start else {}))

    def __call__(self, data: StockData, options: StockOptions) -> StockFit:
        data.require_enough_years()
        likelihood = self.likelihood(data, options)
        solutions = likelihood.maximise()
        best = solutions.best
        replicates = replicate_indices(likelihood, best, REPLICATES)
        refits = refit_replicates(likelihood, best, replicates)
        centre, draws = likelihood.stocks(best), likelihood.stocks(refits, replicates)
        parameters = [
            Parameter(name, Interval.of(likelihood.named(refits)[name], likelihood.named(best)[name]))
            for name in likelihood.names
            if name not in ("r", "K")
        ]
        return StockFit(centre, draws, _evidence(likelihood, solutions, centre, draws), tuple(parameters))


def _evidence(
    likelihood: Likelihood, solutions: least_squares.Solutions, centre: Stocks, draws: Stocks
) -> Evidence:
    def refit(data: StockData) -> Trajectory:
        shorter = replace(likelihood, data=data)
        return Trajectory.of(shorter.stocks(shorter.maximise(least_squares.COARSE).best), data)

    best = solutions.best
    deviance = likelihood.deviance(solutions.squares)
    at_bound = np.abs(best - np.transpose(likelihood.bounds)).min(axis=1) < _AT_BOUND
    residuals = likelihood.yearly_residuals(best)
    msy, b_bmsy, f_fmsy = map(
        Interval.of, headline(draws, likelihood.data), headline(centre, likelihood.data)
    )
    return Evidence(
        data=likelihood.data,
        trajectory=Trajectory.of(centre, likelihood.data),
        refit=refit,
        converged=solutions.settled(deviance),
        rival_msy=tuple(likelihood.stocks(solutions.rivals(deviance)).msy),
        at_bounds=tuple(name for name, hit in zip(likelihood.names, at_bound, strict=True) if hit),
        msy=msy,
        b_bmsy=b_bmsy,
        f_fmsy=f_fmsy,
        fishing_signal=_fishing_signal(likelihood, float(deviance.min()), residuals),
        residuals=residuals,
        bulk_spans=tuple(map(_bulk_span, headline(draws, likelihood.data))),
    )


def _bulk_span(draws: Array) -> float:
    """The span of the 95% interval of a lognormal with the same quartiles."""
    low, high = np.quantile(draws, [0.25, 0.75])
    return float((high / low) ** (ndtri(0.975) / ndtri(0.75))) if low > 0 else 1.0


def _fishing_signal(likelihood: Likelihood, deviance: float, residuals: dict[str, Array]) -> float | None:
    """The likelihood ratio against an infinite K, discounted for residuals that run together."""
    if likelihood.data.has_absolute_survey:
        return None
    unfished = replace(likelihood, fished=False)
    ratio = float(unfished.deviance(unfished.maximise(least_squares.COARSE).squares).min()) - deviance
    return ratio * independent_share(residuals.values())
