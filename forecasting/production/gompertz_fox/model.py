"""`gompertz-fox` and its periodic forms: a stock driven by effort (Borbón González 2002, chapter IV).

Each of `FORMS` is called as `form(data, options)` and gives a `GompertzFit`. `checks` judges it, `findings`
gives the rows to store, and `management.control.optimal_policy` the policy of one that is identifiable.

Everything is in landed weight. Other fleets count as the effort that this one would need to land their catch.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.production.checks.residuals import independent_share
from forecasting.production.checks.retrospective import MOST_PEELS
from forecasting.production.dynamics import Array
from forecasting.production.fit import Evidence, Interval, Trajectory
from forecasting.production.gompertz_fox import jackknife
from forecasting.production.gompertz_fox.dynamics import WEIGHTS, FittedStock
from forecasting.production.gompertz_fox.effort_record import effort_record
from forecasting.production.gompertz_fox.likelihood import GompertzLikelihood
from forecasting.production.inputs.indices import DERIVED_INDEX
from forecasting.production.least_squares import Solutions
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import FEWEST_YEARS, Index, StockData
from forecasting.results import NotIdentifiable
from phrasing import term

BASIS = term("this fleet, landed weight at nominal effort")
SHARED_BASIS = term("all fleets, landed weight at this fleet's effort")
# Years beyond a periodic form's unknowns, so that even its shortest retrospective refit has one to spare.
_SPARE_YEARS = MOST_PEELS + 1
# Refits on fewer years, or with no fishing, start from this many of the best solutions.
_RESTARTS = 4
# An exact fit still needs a finite likelihood.
_LEAST_SQUARES = 1e-20
# What a reader would call the parameter that stopped at its bound.
_PUBLIC_NAMES = {
    "top_f": "K",
    "frequency": "ω",
    "r_sin": "r(t)",
    "r_cos": "r(t)",
    "k_sin": "K(t)",
    "k_cos": "K(t)",
}


@dataclass(frozen=True)
class GompertzFit:
    """`data` is the record as fitted: the years with effort, with catch over effort as the first index."""

    name: str
    data: StockData
    likelihood: GompertzLikelihood
    solutions: Solutions

    @cached_property
    def best(self) -> FittedStock:
        return next(self.likelihood.fitted(self.name, self.solutions.best))

    @cached_property
    def replicates(self) -> tuple[FittedStock, ...]:
        return self.likelihood.jackknife(self.name, self.solutions.best)

    @property
    def observations(self) -> int:
        return self.likelihood.observations

    @property
    def basis(self) -> str:
        return SHARED_BASIS if self.data.other_catch.any() else BASIS

    @property
    def squares(self) -> float:
        return max(float(self.solutions.squares.min()), _LEAST_SQUARES)

    @property
    def variance_explained(self) -> float:
        """Of ln CPUE."""
        unexplained = self.likelihood.log_ratios(self.solutions.best)[0][:, 0].var()
        return float(1 - unexplained / np.nanvar(np.log(self.likelihood.cpue)))

    @property
    def aicc(self) -> float:
        n, k = self.observations, self.likelihood.unknowns + 1
        return n * (math.log(2 * math.pi * self.squares / n) + 1) + 2 * k * n / (n - k - 1)

    @cached_property
    def at_bounds(self) -> tuple[str, ...]:
        hits = np.abs(self.solutions.best.T - self.likelihood.bounds).min(axis=0) < 0.001
        names = [name for name, hit in zip(self.likelihood.names, hits, strict=True) if hit]
        return tuple(dict.fromkeys(_PUBLIC_NAMES.get(name, name) for name in names))

    @property
    def ran_away(self) -> bool:
        """Every refit then stops at the same bound, and their agreement is no precision."""
        return bool({"r", "K", "initial_depletion"} & set(self.at_bounds))

    def interval(self, quantity: Callable[[FittedStock], float]) -> Interval:
        """Of a quantity that cannot be negative."""
        if self.ran_away:
            return Interval(quantity(self.best), 0.0, math.inf)
        return jackknife.log_interval(quantity(self.best), np.array([*map(quantity, self.replicates)]))

    @cached_property
    def evidence(self) -> Evidence | None:
        """None under `zero_mean_growth`: such a stock has no sustainable yield, and is not identifiable."""
        if self.best.stock.r == 0:
            return None
        deviance = self.observations * np.log(self.solutions.squares.clip(min=_LEAST_SQUARES) / self.squares)
        rivals = self.likelihood.fitted(self.name, self.solutions.rivals(deviance))
        trajectory = _trajectory(self.best, self.likelihood.surveys)
        residuals = {
            one.name: np.log(one.values / trajectory.expected[one.name]) for one in self.data.indices
        }
        return Evidence(
            data=self.data,
            trajectory=trajectory,
            refit=self._refit,
            converged=self.solutions.settled(deviance),
            rival_msy=tuple(rival.stock.msy for rival in rivals),
            at_bounds=self.at_bounds,
            msy=self.interval(lambda each: each.stock.msy),
            b_bmsy=self.interval(lambda each: each.path.edges[-2] / each.stock.b_msy),
            f_fmsy=self.interval(lambda each: each.effort[-1] / each.stock.effort_msy),
            fishing_signal=self._fishing_signal(residuals),
            residuals=residuals,
        )

    @property
    def _restarts(self) -> Array:
        """The parameters of the best solutions that differ, by column."""
        _, distinct = np.unique(np.log(self.solutions.squares + _LEAST_SQUARES).round(4), return_index=True)
        return np.hstack([self.solutions.best, self.solutions.parameters[:, distinct[1:_RESTARTS]]])

    def _refit(self, data: StockData) -> Trajectory:
        shorter = _likelihood(data, self.likelihood.names)
        best = shorter.solve(self._restarts).best
        return _trajectory(next(shorter.fitted(self.name, best)), shorter.surveys)

    def _fishing_signal(self, residuals: dict[str, Array]) -> float | None:
        """The likelihood ratio against an infinite K, discounted for residuals that run together."""
        if self.data.has_absolute_survey:
            return None
        unfished = self.likelihood.unfished
        starts = np.hstack([self._restarts, unfished.solutions.best])
        squares = max(float(unfished.solve(starts).squares.min()), _LEAST_SQUARES)
        return self.observations * math.log(squares / self.squares) * independent_share(residuals.values())


@dataclass(frozen=True)
class GompertzFoxModel:
    name: str
    periodic_r: bool = False
    periodic_k: bool = False

    def __call__(
        self, data: StockData, options: StockOptions, steady: GompertzFit | None = None
    ) -> GompertzFit:
        """Raises `CannotFit` for a record with no effort or too few years of it.

        A periodic form starts from the fit with constant r and K. Passing it as `steady` saves repeating it.
        """
        data = steady.data if steady else effort_record(data)
        likelihood = _likelihood(data, self._free(options))
        _require_information(likelihood, data)
        if "frequency" in likelihood.names:
            constant = steady.likelihood if steady else _likelihood(data, FORMS[0]._free(options))
            likelihood = replace(likelihood, steady=constant)
        return GompertzFit(self.name, data, likelihood, likelihood.solutions)

    def _free(self, options: StockOptions) -> tuple[str, ...]:
        free = {
            "r": not (self.periodic_r and options.zero_mean_growth),
            "top_f": True,
            "initial_depletion": not options.unfished_start,
            "frequency": self.periodic_r or self.periodic_k,
            "r_sin": self.periodic_r,
            "r_cos": self.periodic_r,
            "k_sin": self.periodic_k,
            "k_cos": self.periodic_k,
        }
        return tuple(name for name, is_free in free.items() if is_free)


FORMS = (
    GompertzFoxModel("gompertz-fox"),
    GompertzFoxModel("gompertz-fox-r", periodic_r=True),
    GompertzFoxModel("gompertz-fox-k", periodic_k=True),
    GompertzFoxModel("gompertz-fox-rk", periodic_r=True, periodic_k=True),
)


def _likelihood(data: StockData, names: tuple[str, ...]) -> GompertzLikelihood:
    own = [index.values[:-1] for index in data.indices if index.from_fishery]
    cpue = own[0] if own else np.full(len(data.effort), np.nan)
    surveys = tuple(index for index in data.indices if not index.from_fishery)
    return GompertzLikelihood(data.first_year, data.effort, cpue, names, surveys=surveys)


def _require_information(likelihood: GompertzLikelihood, data: StockData) -> None:
    least = len(likelihood.names) + 1 + _SPARE_YEARS if "frequency" in likelihood.names else FEWEST_YEARS
    if likelihood.seen.sum() < least:
        raise NotIdentifiable.say(
            "Too few years: this model needs {least} with catch and effort, and {first}-{last} has {count}.",
            least=least,
            first=data.first_year,
            last=data.last_year,
            count=int(likelihood.seen.sum()),
        )
    if np.nanstd(np.log(likelihood.cpue)) < 1e-9:
        raise NotIdentifiable.say(
            "Catch per unit of effort is the same in every year, so it shows nothing of the stock."
        )


def _trajectory(fitted: FittedStock, surveys: tuple[Index, ...]) -> Trajectory:
    """The year after the record is expected at the last year's effort."""
    stock, effort = fitted.stock, fitted.effort
    ahead = stock.project(fitted.first_year, fitted.first_biomass, np.append(effort, effort[-1]))
    expected = {DERIVED_INDEX: stock.q * ahead.inside @ WEIGHTS}
    for survey in surveys:
        biomass = survey.measured(np.log(ahead.edges))[:-1]
        scale = 0.0 if survey.absolute else np.nanmean(np.log(survey.values) - biomass)
        expected[survey.name] = np.exp(biomass + scale)
    return Trajectory(ahead.edges[:-1], ahead.edges[:-1] / stock.b_msy, effort / stock.effort_msy, expected)
