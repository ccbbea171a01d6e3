"""Least squares of the Gompertz-Fox stock on log catch rates, with many parameter sets side by side.

A year's catch over its effort is q times that year's mean biomass, from the exact solution. The thesis's
regressions (eq. 78, 86, 87) approximate both. A survey measures the biomass at its own time of year.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from forecasting.production import least_squares
from forecasting.production.dynamics import Array
from forecasting.production.gompertz_fox.dynamics import (
    INTEGRALS,
    NODES,
    WEIGHTS,
    Cycle,
    FittedStock,
    GompertzStock,
    across_nodes,
    carry,
    solve_steps,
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
    # For a periodic form, the same record with constant r and K. The forms share it, and so its solutions.
    steady: GompertzLikelihood | None = None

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

    @cached_property
    def unfished(self) -> GompertzLikelihood:
        return replace(self, fished=False, steady=self.steady and self.steady.unfished)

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
        """The log of CPUE, then of each survey, less ln(biomass / K), by observed year, term and column.

        For CPUE it is ln qK plus an error. The terms are the value and its derivatives, for the solver.
        """
        means, edges = self._log_depletion(parameters)
        series = [(self.cpue, means), *((survey.values, survey.measured(edges)) for survey in self.surveys)]
        ratios = []
        for values, expected in series:
            seen = ~np.isnan(values)
            ratios.append(-expected[seen])
            ratios[-1][:, 0] += np.log(values[seen, None])
        return ratios

    def misfits(self, parameters: Array, left_out: NDArray[np.intp] | None = None) -> tuple[Array, Array]:
        """ln qK, and residuals with their derivatives, weighted so that each series has its own variance.

        `left_out` gives, for each column, the position of a year whose measures are not to count.
        """
        seen = [self.seen, *(survey.seen for survey in self.surveys)]
        omitted = np.full(parameters.shape[1], -1) if left_out is None else left_out
        kept = [np.flatnonzero(each)[:, None, None] != omitted for each in seen]
        ratios, counts = self.log_ratios(parameters), np.maximum([each.sum(axis=(0, 1)) for each in kept], 1)
        scales = [(ratio * used).sum(axis=0) / n for ratio, used, n in zip(ratios, kept, counts, strict=True)]
        log_k, top_f = scales[0].copy(), self.names.index("top_f")
        log_k[0] -= parameters[top_f] - math.log(self.effort.max())
        log_k[1 + top_f] -= 1
        scales[1:] = [log_k if s.absolute else own for s, own in zip(self.surveys, scales[1:], strict=True)]
        errors = [(ratio - scale) * used for ratio, scale, used in zip(ratios, scales, kept, strict=True)]
        return scales[0][0], least_squares.balanced(errors, counts) if self.surveys else errors[0]

    def solve(self, starts: Array) -> least_squares.Solutions:
        return least_squares.solve(lambda at, _: self.misfits(at)[1], starts, *self.bounds)

    @cached_property
    def solutions(self) -> least_squares.Solutions:
        """From every start."""
        starts = self._periodic_starts(self.steady) if self.steady else map(_logs, _STARTS)
        return self.solve(np.transpose([[start.get(name, 0.0) for name in self.names] for start in starts]))

    def _periodic_starts(self, steady: GompertzLikelihood) -> list[dict[str, float]]:
        """Frequencies half a cycle per record apart, closer than the surface's local optima lie."""
        low, high = (ends[self.names.index("frequency")] for ends in self.bounds)
        bases = [dict(zip(steady.names, steady.solutions.best[:, 0], strict=True))]
        if self.fished:
            # For want of the cycle, the constant fit may have run K away.
            bases.append(_logs(_MIDDLING_START))
        return [base | {"frequency": each} for each in np.arange(1.25 * low, high, low / 2) for base in bases]

    def jackknife(self, name: str, best: Array) -> tuple[FittedStock, ...]:
        """A refit without each year's catch rate and surveys. That year's effort still acts on the stock."""
        years = np.flatnonzero(self.seen)
        refits = least_squares.solve(
            lambda at, problems: self.misfits(at, years[problems])[1], np.tile(best, len(years)), *self.bounds
        )
        return tuple(self.fitted(name, refits.parameters, years))

    def fitted(
        self, name: str, parameters: Array, left_out: NDArray[np.intp] | None = None
    ) -> Iterator[FittedStock]:
        """The stock of each column of parameters."""
        named = self.named(parameters)
        for column, log_qk in enumerate(self.misfits(parameters, left_out)[0] if parameters.size else ()):
            at = {key: float(values[column]) for key, values in named.items()}
            waves = (at[key] for key in _WAVE_BOUNDS)
            cycle = Cycle(at["frequency"], self.first_year + len(self.effort) / 2, *waves)
            q = at["top_f"] / float(self.effort.max())
            stock = GompertzStock(at["r"], math.exp(log_qk) / q, q, cycle)
            first_biomass = at["initial_depletion"] * float(stock.capacity(self.first_year))
            yield FittedStock(name, stock, self.first_year, first_biomass, self.effort)

    def _log_depletion(self, parameters: Array) -> tuple[Array, Array]:
        """y = ln(biomass / K) by year, term and column: of each year's mean biomass, and at the years' edges.

        Within, arrays are by node, year and column. The equation is dy/dt = r(t) (ln K(t)/K − y) − qE. Each
        derivative of y obeys one with the same decay, pushed by the derivative of the right-hand side.
        """
        at = self.named(parameters)
        # Phase counts from the middle of the record, where it is least tied to the frequency.
        years = np.arange(len(self.effort), dtype=np.float64)[:, None] - len(self.effort) / 2
        fishing = self.fished * at["top_f"] * (self.effort / self.effort.max())[:, None]
        rate, capacity = at["r"] + np.zeros((len(NODES), len(years), 1)), np.zeros(1)
        if "frequency" in self.names:
            sin, cos = _wave(at["frequency"], years)
        if "r_sin" in self.names:
            rate = at["r"] + at["r_sin"] * sin + at["r_cos"] * cos
        if "k_sin" in self.names:
            capacity = at["k_sin"] * sin + at["k_cos"] * cos
        first_sin, first_cos = np.sin(at["frequency"] * years[0]), np.cos(at["frequency"] * years[0])
        start = np.log(at["initial_depletion"]) + at["k_sin"] * first_sin + at["k_cos"] * first_cos
        decay, gain = solve_steps(rate, rate * capacity - fishing)
        edges = carry(start, decay[-1], gain[-1])
        path = decay[:-1] * (edges[:-1] + gain[:-1])
        biomass = np.exp(path.clip(-_LOG_LIMIT, _LOG_LIMIT)) * WEIGHTS[:, None, None]
        mean, room = biomass.sum(axis=0), capacity - path

        pushes = {"r": at["r"] * room, "top_f": -fishing[None]}
        by_phase = []
        for wave, effect in (("r", room), ("k", rate)):
            if f"{wave}_sin" in self.names:
                pushes[f"{wave}_sin"], pushes[f"{wave}_cos"] = by_sin, by_cos = effect * sin, effect * cos
                by_phase.append(at[f"{wave}_sin"] * by_cos - at[f"{wave}_cos"] * by_sin)
        if by_phase:
            pushes["frequency"] = (years + NODES[:, None, None]) * sum(by_phase[1:], by_phase[0])
        at_start = {"initial_depletion": 1.0, "k_sin": first_sin, "k_cos": first_cos}
        at_start["frequency"] = years[0] * (at["k_sin"] * first_cos - at["k_cos"] * first_sin)

        # How much of a push at each node reaches the year's mean, and how much its end.
        shares = biomass * decay[:-1] * (np.abs(path) < _LOG_LIMIT) / mean
        to_mean = across_nodes(INTEGRALS[:, :-1], shares) / decay[:-1]
        to_end = WEIGHTS[:, None, None] / decay[:-1]
        means, gains = np.zeros((2, len(years), 1 + len(self.names), len(start)))
        starts = np.zeros_like(gains[0])
        for term, name in enumerate(self.names, 1):
            starts[term] = at_start.get(name, 0.0)
            if name in pushes:
                means[:, term] = np.einsum("nyc,nyc->yc", pushes[name], to_mean)
                gains[:, term] = np.einsum("nyc,nyc->yc", pushes[name], to_end)
        terms = carry(starts, decay[-1, :, None], gains)
        means += shares.sum(axis=0)[:, None] * terms[:-1]
        terms *= np.abs(edges[:, None]) < _LOG_LIMIT
        means[:, 0], terms[:, 0] = np.log(mean), edges.clip(-_LOG_LIMIT, _LOG_LIMIT)
        return means, terms


def _wave(frequency: Array, years: Array) -> tuple[Array, Array]:
    """The sine and cosine of ωt at the nodes. As a product, exp(iωt) needs one a year and not one a node."""
    turn = np.exp(1j * frequency * years) * np.exp(1j * frequency * NODES[:, None, None])
    return turn.imag.copy(), turn.real.copy()


def _logs(start: tuple[float, float, float]) -> dict[str, float]:
    return dict(zip(_LOG_BOUNDS, map(math.log, start), strict=True))
