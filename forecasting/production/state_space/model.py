"""`state-space`: a Bayesian surplus-production model with process and observation error.

The whole posterior is sampled, because the curvature at its mode cannot see the long ridge towards an
infinite stock, which is how these models fail.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from forecasting.production.dynamics import Array, Stocks
from forecasting.production.fit import (
    Evidence,
    Interval,
    Parameter,
    PriorShift,
    StockFit,
    Trajectory,
    headline,
)
from forecasting.production.settings import StockOptions
from forecasting.production.state_space import importance, kalman
from forecasting.production.state_space.priors import Key, Prior, priors_for
from forecasting.production.stock_data import FEWEST_YEARS, StockData
from forecasting.results import CannotFit
from phrasing import term

_SEED = 1988
_DRAWS = 4000
# Effective points in each independent run: enough to fix a median to 5% of a standard deviation.
_WANTED = 700
_WANTED_IN_REFITS = 300
# With fewer, the ends of an interval would rest on a handful of points.
_FEWEST_EFFECTIVE = 200
_RUNS = 2
# Sampling starts no wider than this on the log scale, however flat the prior.
_WIDEST_START = 1.2

_UNITS = {"catchability_drift": term("1/year"), "sst_effect": term("per standard deviation of SST")}


@dataclass(frozen=True)
class Posterior:
    """Points are columns, with a row for each prior. Biomass is integrated out by the Kalman filter."""

    data: StockData
    options: StockOptions
    fished: bool = True

    @cached_property
    def priors(self) -> dict[Key, Prior]:
        return priors_for(self.data, self.options)

    @cached_property
    def prior_moments(self) -> tuple[Array, Array]:
        means, sds = np.array([(prior.mean, prior.sd) for prior in self.priors.values()]).T
        return means, sds

    @cached_property
    def sst_anomaly(self) -> Array:
        """In standard deviations. A year with no SST counts as an average one."""
        sst = self.data.sst
        if np.count_nonzero(~np.isnan(sst)) < FEWEST_YEARS or np.nanmin(sst) == np.nanmax(sst):
            raise CannotFit.say(
                "The setting sst_effect needs an SST that varies, in at least {least} of the years "
                "assessed. Import it or turn the setting off.",
                least=FEWEST_YEARS,
            )
        return np.where(np.isnan(sst), 0.0, (sst - np.nanmean(sst)) / np.nanstd(sst))

    def named(self, points: Array) -> dict[Key, Array]:
        return dict(zip(self.priors, points, strict=True))

    def observations(self, at: dict[Key, Array]) -> list[kalman.Observations]:
        observations = []
        for index in self.data.indices:
            log_scale = at["K", ""] if index.absolute else at["scale", index.name]
            if (drift := at.get(("catchability_drift", index.name))) is not None:
                years = np.arange(len(index.values)) - np.flatnonzero(index.seen).mean()
                log_scale = log_scale + np.outer(years, drift)
            log_scale = np.broadcast_to(log_scale, (len(index.values), log_scale.shape[-1]))
            variance = np.exp(2 * at["observation_sd", index.name])
            observations.append(kalman.Observations(index, log_scale, variance))
        return observations

    def filter(self, points: Array) -> kalman.FilteredBiomass:
        at = self.named(points)
        dynamics = kalman.Dynamics(
            r=np.exp(at["r", ""]),
            shape=self.options.production_shape,
            log_initial_depletion=at.get(("initial_depletion", ""), np.zeros(points.shape[1])),
            process_variance=np.exp(2 * at["process_sd", ""]),
            taken=np.outer(self.data.removals * self.fished, np.exp(-at["K", ""])),
            push=np.outer(self.sst_anomaly, at["sst_effect", ""]) if self.options.sst_effect else None,
        )
        return kalman.run_filter(dynamics, self.observations(at))

    def log_density(self, points: Array) -> Array:
        means, sds = self.prior_moments
        distance = sds**-2 @ (points - means[:, None]) ** 2
        log_prior = -distance / 2 - np.log(sds * np.sqrt(2 * np.pi)).sum()
        # The proposal's tails reach parameters that overflow; they simply have no weight.
        with np.errstate(all="ignore"):
            density = log_prior + self.filter(points).log_likelihood
        return np.where(np.isfinite(density), density, -np.inf)

    def sample(
        self, wanted: int, rng: np.random.Generator, start: importance.Proposal | None = None
    ) -> importance.Sample:
        """Starting from the priors, unless a better start is known."""
        means, sds = self.prior_moments
        start = start or importance.Proposal.around(means, np.minimum(sds, _WIDEST_START))
        return importance.sample(self.log_density, start, wanted, rng)

    def stocks(self, points: Array, rng: np.random.Generator) -> Stocks:
        at = self.named(points)
        log_k = at["K", ""]
        return Stocks(
            r=np.exp(at["r", ""]),
            K=np.exp(log_k),
            shape=np.full_like(log_k, self.options.production_shape),
            biomass=np.exp(log_k + kalman.draw_paths(self.filter(points), rng)),
            q={each.index.name: np.exp(each.log_scale - log_k) for each in self.observations(at)},
            process_sd=np.exp(at["process_sd", ""]),
        )

    def residuals(self, points: Array) -> dict[str, Array]:
        """Standardised one-step-ahead errors, averaged over the posterior."""
        residuals = {}
        for index, errors in zip(self.data.indices, self.filter(points).innovations, strict=True):
            residuals[index.name] = np.full(len(index.values), np.nan)
            for year, (error, variance) in errors.items():
                residuals[index.name][year] = np.mean(error / np.sqrt(variance))
        return residuals


def fit_state_space(data: StockData, options: StockOptions) -> StockFit:
    data.require_enough_years()
    rng = np.random.default_rng(_SEED)
    posterior = Posterior(data, options)
    runs = [posterior.sample(_WANTED, rng) for _ in range(_RUNS)]
    pooled = sum(runs[1:], runs[0])
    points = pooled.resample(_DRAWS)
    stocks = posterior.stocks(points, rng)

    @cache
    def start_of(keys: tuple[Key, ...]) -> importance.Proposal:
        """A refit starts from this posterior. It has fewer parameters if it has lost an index."""
        drawn = posterior.named(points)
        return importance.Proposal.fitted(np.array([drawn[key] for key in keys]), np.full(_DRAWS, 1 / _DRAWS))

    def refit(shorter: StockData) -> Trajectory:
        own_rng = np.random.default_rng([_SEED, len(shorter.catch)])
        peeled = replace(posterior, data=shorter)
        drawn = peeled.sample(_WANTED_IN_REFITS, own_rng, start_of(tuple(peeled.priors)))
        return Trajectory.of(peeled.stocks(drawn.resample(_DRAWS // 4), own_rng), shorter)

    msy, b_bmsy, f_fmsy = map(Interval.of, headline(stocks, data))
    shifts = _shifts(posterior, points)
    evidence = Evidence(
        data=data,
        trajectory=Trajectory.of(stocks, data),
        refit=refit,
        converged=pooled.effective_size >= _FEWEST_EFFECTIVE,
        rival_msy=tuple(float(np.median(posterior.stocks(run.resample(_WANTED), rng).msy)) for run in runs),
        at_bounds=(),
        msy=msy,
        b_bmsy=b_bmsy,
        f_fmsy=f_fmsy,
        fishing_signal=_fishing_signal(posterior, pooled, rng),
        residuals=posterior.residuals(pooled.resample(_WANTED)),
        priors={
            "msy": PriorShift(_prior_of_msy(posterior, stocks).interval, msy),
            "r": shifts["r", ""],
            "K": shifts["K", ""],
        },
    )
    return StockFit(stocks, stocks, evidence, _parameters(shifts))


def _shifts(posterior: Posterior, points: Array) -> dict[Key, PriorShift]:
    return {
        key: PriorShift(prior.interval, Interval.of(np.exp(draws) if prior.on_log_scale else draws))
        for (key, prior), draws in zip(posterior.priors.items(), points, strict=True)
    }


def _prior_of_msy(posterior: Posterior, stocks: Stocks) -> Prior:
    """MSY is rK times a constant of the shape, so its prior is lognormal too."""
    r, k = posterior.priors["r", ""], posterior.priors["K", ""]
    constant = stocks.msy[0] / (stocks.r[0] * stocks.K[0])
    return Prior(r.mean + k.mean + math.log(constant), math.hypot(r.sd, k.sd))


def _parameters(shifts: dict[Key, PriorShift]) -> tuple[Parameter, ...]:
    """The priors that the user can see, and the estimates that `Stocks` does not carry."""
    parameters = []
    for (quantity, series), shift in shifts.items():
        unit = _UNITS.get(quantity, "")
        if quantity not in ("scale", "r", "K"):
            parameters.append(Parameter(quantity, shift.posterior, unit, series))
        if quantity != "scale":
            unit = {"r": term("1/year"), "K": "t"}.get(quantity, unit)
            parameters.append(Parameter(f"prior_{quantity}", shift.prior, unit, series))
    return tuple(parameters)


def _fishing_signal(
    posterior: Posterior, fitted: importance.Sample, rng: np.random.Generator
) -> float | None:
    """Twice the log Bayes factor against the same model with no removals."""
    if posterior.data.has_absolute_survey:
        return None
    unfished = replace(posterior, fished=False).sample(_WANTED_IN_REFITS, rng)
    return 2 * (fitted.log_evidence - unfished.log_evidence)
