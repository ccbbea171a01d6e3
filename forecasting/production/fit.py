"""What a dynamic stock model hands to the checklist and to the advice."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from forecasting.production.dynamics import Array, Stocks
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import StockData

# The edges of a 95% interval.
TAILS = (0.025, 0.975)
# The likelihood-ratio test's 95% point: a start within this of the best is as good an answer.
AS_GOOD = 3.84


def _quantiles(draws: Array, *shares: float) -> Array:
    """By share and row, as `np.quantile` gives them. A sort is several times quicker than its selection."""
    ordered, places = np.sort(draws).T, np.array(shares) * (draws.shape[1] - 1)
    below, above = ordered[np.floor(places).astype(int)], ordered[np.ceil(places).astype(int)]
    gaps = np.subtract(above, below, out=np.zeros(below.shape), where=above > below)
    return np.where(np.isnan(ordered[-1]), np.nan, below + gaps * (places % 1)[:, None])


@dataclass(frozen=True)
class Interval:
    """An estimate and its 95% interval."""

    value: float
    lower: float
    upper: float

    @staticmethod
    def of(draws: Array, centre: Array | None = None) -> Interval:
        """The median of `centre`, or else of the draws, within the draws' central 95%."""
        return Interval.by_row(draws[None], None if centre is None else centre[None])[0]

    @staticmethod
    def by_row(draws: Array, centre: Array | None = None) -> list[Interval]:
        lower, median, upper = _quantiles(draws, TAILS[0], 0.5, TAILS[1])
        values = median if centre is None else _quantiles(centre, 0.5)[0]
        rows = np.transpose([values, np.minimum(lower, values), np.maximum(upper, values)])
        return [Interval(*row) for row in rows.tolist()]

    @property
    def span(self) -> float:
        """How many times the upper end is the lower."""
        if self.upper == self.lower:
            return 1.0
        return self.upper / self.lower if self.lower > 0 else np.inf


@dataclass(frozen=True)
class Trajectory:
    """A fit's central estimates, yearly from its first year."""

    biomass: Array
    b_bmsy: Array
    f_fmsy: Array
    # By index, up to the year after the last catch.
    expected: Mapping[str, Array]

    @staticmethod
    def of(stocks: Stocks, data: StockData) -> Trajectory:
        yearly = [stocks.biomass, stocks.b_bmsy, stocks.f_fmsy(data.removals)]
        yearly += [stocks.q[one.name] * np.exp(one.measured(np.log(stocks.biomass))) for one in data.indices]
        biomass, b_bmsy, f_fmsy, *expected = (_quantiles(draws, 0.5)[0] for draws in yearly)
        names = (index.name for index in data.indices)
        return Trajectory(biomass, b_bmsy, f_fmsy, dict(zip(names, expected, strict=True)))


@dataclass(frozen=True)
class PriorShift:
    """A quantity before and after the data."""

    prior: Interval
    posterior: Interval


@dataclass(frozen=True)
class Evidence:
    """Everything that the checklist asks of a fit. `None` or empty means that the model has no such thing."""

    data: StockData
    trajectory: Trajectory
    # The same model on fewer years, for the retrospective and hindcast checks.
    refit: Callable[[StockData], Trajectory]
    converged: bool
    # The MSY of every start that fits about as well as the best one.
    rival_msy: tuple[float, ...]
    # The names of the parameters that stopped at a bound.
    at_bounds: tuple[str, ...]
    msy: Interval
    # In the last year with a catch.
    b_bmsy: Interval
    f_fmsy: Interval
    # Twice the log of the likelihood ratio, or Bayes factor, against a stock that the catches do not dent.
    fishing_signal: float | None
    # By index, one value a year; NaN where there is no observation.
    residuals: Mapping[str, Array]
    priors: Mapping[str, PriorShift] = field(default_factory=dict)
    # For a bootstrap: the span that each of the three intervals would have without its runaway replicates.
    bulk_spans: tuple[float, ...] = ()


@dataclass(frozen=True)
class Parameter:
    """An estimate that only some models have."""

    quantity: str
    interval: Interval
    unit: str = ""
    series: str = ""


@dataclass(frozen=True)
class StockFit:
    """Estimates are medians over `centre`: the one optimum of a likelihood, or a posterior's own draws."""

    centre: Stocks
    draws: Stocks
    evidence: Evidence
    parameters: tuple[Parameter, ...] = ()

    @property
    def data(self) -> StockData:
        return self.evidence.data

    def interval(self, quantity: Callable[[Stocks], Array]) -> Interval:
        return Interval.of(*self._versions(quantity))

    def yearly(self, quantity: Callable[[Stocks], Array]) -> dict[int, Interval]:
        return dict(enumerate(Interval.by_row(*self._versions(quantity)), self.data.first_year))

    def _versions(self, quantity: Callable[[Stocks], Array]) -> tuple[Array, Array | None]:
        return quantity(self.draws), None if self.centre is self.draws else quantity(self.centre)


def headline(stocks: Stocks, data: StockData) -> tuple[Array, Array, Array]:
    """MSY, and B/Bmsy and F/Fmsy in the last year with a catch."""
    return stocks.msy, stocks.b_bmsy[-2], stocks.f_fmsy(data.removals)[-1]


class CatchDrivenModel(Protocol):
    """A model that takes known removals from a stock and fits it to the indices."""

    def __call__(self, data: StockData, options: StockOptions) -> StockFit: ...
