"""Least squares of the Gompertz-Fox stock on log catch rates, with many parameter sets side by side.

A year's catch over its effort is q times that year's mean biomass, from the exact solution. The thesis's
regressions (eq. 78, 86, 87) approximate both. A survey measures the biomass at its own time of year.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from forecasting.production import least_squares
from forecasting.production.dynamics import Array
from forecasting.production.gompertz_fox.dynamics import (
    NODES,
    WEIGHTS,
    Cycle,
    FittedStock,
    GompertzStock,
    solve_path,
)
from forecasting.production.inputs.indices import Index

# Wider than any real stock, so that a fit which reaches one has run away. `top_f` is q times the greatest
# effort: as it falls to nothing, K grows without limit. These three are fitted as logs.
_LOG_BOUNDS = {"r": (0.01, 3.0), "top_f": (0.001, 5.0), "initial_depletion": (0.01, 4.0)}
_WAVE_BOUNDS = {"r_sin": 1.5, "r_cos": 1.5, "k_sin": 2.0, "k_cos": 2.0}
# Yearly data cannot show a cycle of two years, and blur any that is shorter than three.
SHORTEST_PERIOD = 3.0
# Starts for (r, top_f, initial_depletion): slow to fast stocks, lightly to heavily fished.
_STARTS = tuple(product((0.08, 0.35, 1.2), (0.05, 0.4, 1.5), (0.4, 1.0)))
_MIDDLING_START = (0.35, 0.4, 1.0)
# Keeps hopeless trial parameters finite; no fitted stock is within many orders of it.
_LOG_LIMIT = 50.0
# Beside other series, none counts as better than this, or a short one would be fitted exactly.
_LEAST_SD = 0.05


@dataclass(frozen=True)
class GompertzLikelihood:
    """Consecutive years from `first_year`; `cpue` is NaN where unknown. `names` are the free parameters."""

    first_year: int
    effort: Array
    cpue: Array
    names: tuple[str, ...]
    fished: bool = True
    # Over the same years and the one after, in landed weight.
    surveys: tuple[Index, ...] = ()

    @cached_property
    def seen(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.cpue)

    @property
    def unknowns(self) -> int:
        """The free parameters, and qK and the surveys' catchabilities, which are solved for directly."""
        return len(self.names) + 1 + sum(not survey.absolute for survey in self.surveys)

    @property
    def observations(self) -> int:
        return int(self.seen.sum() + sum(survey.seen.sum() for survey in self.surveys))

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        limits = {name: (math.log(low), math.log(high)) for name, (low, high) in _LOG_BOUNDS.items()}
        limits |= {name: (-limit, limit) for name, limit in _WAVE_BOUNDS.items()}
        # A cycle longer than the record cannot be told from a trend.
        limits["frequency"] = (2 * math.pi / len(self.effort), 2 * math.pi / SHORTEST_PERIOD)
        lower, upper = np.transpose([limits[name] for name in self.names])
        return lower, upper

    @property
    def steady(self) -> GompertzLikelihood:
        """The same record with constant r and K."""
        return replace(self, names=tuple(name for name in _LOG_BOUNDS if name in (*self.names, "r")))

    def named(self, parameters: Array) -> dict[str, Array]:
        """Every parameter's values, one for each column. Those that are not free are switched off."""
        off = np.zeros(parameters.shape[1])
        values = dict.fromkeys(("r", *_WAVE_BOUNDS), off) | dict.fromkeys(
            ("initial_depletion", "frequency"), off + 1
        )
        for name, row in zip(self.names, parameters, strict=True):
            values[name] = np.exp(row) if name in _LOG_BOUNDS else row
        return values

    def log_ratios(self, parameters: Array) -> list[Array]:
        """The log of CPUE, then of each survey, less ln(biomass / K), by observed year and column.

        For CPUE it is ln qK plus an error.
        """
        at = {name: values[:, None, None] for name, values in self.named(parameters).items()}
        # Phase counts from the middle of the record, where it is least tied to the frequency.
        years = np.arange(len(self.effort), dtype=np.float64) - len(self.effort) / 2
        rate, log_capacity = self._waves(at, years, NODES)
        push = rate * log_capacity - self.fished * at["top_f"] * (self.effort / self.effort.max())[:, None]
        start = np.log(at["initial_depletion"]) + self._waves(at, years[:1], np.zeros(1))[1]
        path = solve_path(start.ravel(), rate, push).clip(-_LOG_LIMIT, _LOG_LIMIT)
        ratios = [np.log(self.cpue[self.seen] / (np.exp(path[:, self.seen, :-1]) @ WEIGHTS)).T]
        edges = np.vstack([start.ravel(), path[:, :, -1].T])
        for survey in self.surveys:
            ratios.append((np.log(survey.values)[:, None] - survey.measured(edges))[survey.seen])
        return ratios

    def misfits(self, parameters: Array, left_out: NDArray[np.intp] | None = None) -> tuple[Array, Array]:
        """ln qK, and residuals weighted so that each series has its own variance.

        `left_out` gives, for each column, the position of a year whose measures are not to count.
        """
        seen = [self.seen, *(survey.seen for survey in self.surveys)]
        omitted = np.full(parameters.shape[1], -1) if left_out is None else left_out
        kept = [np.flatnonzero(each)[:, None] != omitted for each in seen]
        ratios, counts = self.log_ratios(parameters), np.maximum([each.sum(axis=0) for each in kept], 1)
        scales = [(ratio * used).sum(axis=0) / n for ratio, used, n in zip(ratios, kept, counts, strict=True)]
        log_k = scales[0] - np.log(self.named(parameters)["top_f"] / self.effort.max())
        scales[1:] = [log_k if s.absolute else own for s, own in zip(self.surveys, scales[1:], strict=True)]
        errors = [(ratio - scale) * used for ratio, scale, used in zip(ratios, scales, kept, strict=True)]
        if not self.surveys:
            return scales[0], errors[0]
        errors = [np.vstack([each, _LEAST_SD * np.sqrt(n)]) for each, n in zip(errors, counts, strict=True)]
        variances = np.array([(error**2).sum(axis=0) for error in errors]) / counts
        weights = np.exp((counts * np.log(variances)).sum(axis=0) / counts.sum(axis=0)) / variances
        return scales[0], np.vstack([each * np.sqrt(w) for each, w in zip(errors, weights, strict=True)])

    def solve(self, starts: Array) -> least_squares.Solutions:
        return least_squares.solve(lambda at, _: self.misfits(at)[1], starts, *self.bounds)

    def solve_all(self) -> tuple[least_squares.Solutions, least_squares.Solutions]:
        """From every start: this model's solutions, and those with constant r and K."""
        steady = self.steady.solve(np.transpose([self.steady._column(_logs(start)) for start in _STARTS]))
        if "frequency" not in self.names:
            return steady, steady
        return self._solve_periodic(steady.parameters[:, steady.squares.argmin()]), steady

    def _solve_periodic(self, steady_best: Array) -> least_squares.Solutions:
        """From frequencies half a cycle per record apart, closer than the surface's local optima lie."""
        low, high = (ends[self.names.index("frequency")] for ends in self.bounds)
        bases = [dict(zip(self.steady.names, steady_best, strict=True))]
        if self.fished:
            # For want of the cycle, the constant fit may have run K away.
            bases.append(_logs(_MIDDLING_START))
        starts = [
            self._column(base | {"frequency": frequency})
            for frequency in np.arange(1.25 * low, high, low / 2)
            for base in bases
        ]
        return self.solve(np.transpose(starts))

    def fitted(self, name: str, parameters: Array) -> FittedStock:
        """The stock of one set of parameters."""
        return self._fitted(name, parameters, float(self.misfits(parameters[:, None])[0].item()))

    def jackknife(self, name: str, best: Array) -> tuple[FittedStock, ...]:
        """A refit without each year's catch rate and surveys. That year's effort still acts on the stock."""
        years = np.flatnonzero(self.seen)
        refits = least_squares.solve(
            lambda at, problems: self.misfits(at, years[problems])[1],
            np.tile(best[:, None], len(years)),
            *self.bounds,
        ).parameters
        scales = self.misfits(refits, years)[0]
        return tuple(self._fitted(name, *each) for each in zip(refits.T, scales, strict=True))

    def _fitted(self, name: str, parameters: Array, log_qk: float) -> FittedStock:
        at = {key: values.item() for key, values in self.named(parameters[:, None]).items()}
        waves = (at[key] for key in _WAVE_BOUNDS)
        cycle = Cycle(at["frequency"], self.first_year + len(self.effort) / 2, *waves)
        q = at["top_f"] / float(self.effort.max())
        stock = GompertzStock(at["r"], math.exp(log_qk) / q, q, cycle)
        first_biomass = at["initial_depletion"] * float(stock.capacity(self.first_year))
        return FittedStock(name, stock, self.first_year, first_biomass, self.effort)

    def _column(self, values: Mapping[str, float]) -> list[float]:
        return [values.get(name, 0.0) for name in self.names]

    def _waves(self, at: Mapping[str, Array], years: Array, within: Array) -> tuple[Array, Array]:
        """r(t) and ln(K(t)/K) by parameter set, year and moment, as `GompertzStock` has them for one set."""
        if "frequency" not in self.names:
            level = np.zeros((len(years), len(within)))
            return at["r"] + level, level
        # Sines were half the cost of a fit. As a product, exp(iωt) needs one a year and not one a moment.
        turn = np.exp(1j * at["frequency"] * years[:, None]) * np.exp(1j * at["frequency"] * within)
        sin, cos = turn.imag, turn.real
        return at["r"] + at["r_sin"] * sin + at["r_cos"] * cos, at["k_sin"] * sin + at["k_cos"] * cos


def _logs(start: tuple[float, float, float]) -> dict[str, float]:
    return dict(zip(_LOG_BOUNDS, map(math.log, start), strict=True))
