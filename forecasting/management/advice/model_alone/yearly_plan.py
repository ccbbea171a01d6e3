"""The optimal policy of the catch-driven model that advises, under the series of the Gompertz-Fox one.

Each version of the stock takes the most rapid approach to its own golden rule, in yearly steps and with no
good or bad years. A figure is the median of the versions, within their central 95%.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.management.advice.model_alone.by_effort import EffortAdvice, terms_in
from forecasting.management.control import caveats as words
from forecasting.management.control.economic_optimum import Terms, optimal_biomass
from forecasting.management.control.optimal_policy import GOLDEN_RULE, MONEY_UNIT, PLAN, VIABILITY
from forecasting.production.dynamics import Array, a_year_on
from forecasting.production.fit import Interval
from forecasting.production.fit_findings import FLEET_EFFORT, FLEET_LANDINGS, WHOLE_STOCK, estimate
from forecasting.results import EFFORT_UNIT, Estimate, Findings, Note
from phrasing import say, term

_HALVINGS = 25
# A stock this near its target has arrived.
_NEAR = 1e-3


@dataclass(frozen=True)
class YearlyPath:
    """A row a year and a column a version. `biomass` has one more row, for the end."""

    biomass: Array
    effort: Array
    catch: Array
    present_value: Array


@dataclass(frozen=True)
class YearlyPlan:
    model: str
    advice: EffortAdvice

    def findings(self) -> Findings:
        """Nothing without effort, and only the collapse limit without price, cost and discount rate."""
        advice = self.advice
        if not advice.in_effort:
            return Findings()
        limit, threshold = advice.collapse_effort, advice.options.collapse_threshold
        items: list[Estimate | Note] = [
            estimate(self.model, "max_viable_effort", limit, EFFORT_UNIT, FLEET_EFFORT, series=VIABILITY),
            Note(
                self.model, "collapse-limit", words.collapse_limit(limit.value, threshold), series=VIABILITY
            ),
        ]
        return Findings.of([*items, *self._golden_rule(), *self._plan()] if self.terms else items)

    @cached_property
    def terms(self) -> list[Terms]:
        """Of each year of the plan."""
        years = range(self.advice.year, self.advice.year + self.advice.options.planning_years)
        terms = [found for year in years if (found := terms_in(year, self.advice.options))]
        return terms if len(terms) == len(years) else []

    @cached_property
    def golden(self) -> Array:
        fleet, threshold = self.advice.fleet, self.advice.options.collapse_threshold
        by_terms = {terms: optimal_biomass(fleet, terms, threshold) for terms in set(self.terms)}
        return np.array([by_terms[terms] for terms in self.terms])

    @cached_property
    def fleet_limit(self) -> float:
        advice = self.advice
        most = max(float(np.nanmax(advice.fit.data.effort)), advice.optimal_effort.value)
        return advice.options.fleet_limit or most

    def _rested(self, biomass: Array) -> Array:
        """A year on, if this fleet stays in port."""
        fleet, stocks = self.advice.fleet, self.advice.fleet.stocks
        return stocks.K * a_year_on(biomass / stocks.K, stocks.r, stocks.shape, fleet.others)

    def _targets(self) -> Array:
        """For each year's end: the golden rule, or more where `final_biomass` could not else be reached."""
        targets = np.vstack([self.golden[1:], self.golden[-1:]])
        if final := self.advice.options.final_biomass:
            targets[-1] = needed = np.full(targets.shape[1], final)
            for row in targets[-2::-1]:
                low, high = 1e-9 * needed, needed
                for _ in range(_HALVINGS):
                    middle = (low + high) / 2
                    enough = self._rested(middle) >= needed
                    low, high = np.where(enough, low, middle), np.where(enough, middle, high)
                needed = high
                row[:] = np.maximum(row, needed)
        return targets

    def follow(self, targets: Array, most: float) -> YearlyPath:
        """Fish each year's surplus over its target, with no more than this effort."""
        fleet = self.advice.fleet
        biomass, efforts, catches = [fleet.stocks.biomass[-1]], [], []
        value, discount = np.zeros_like(biomass[0]), 1.0
        for target, terms in zip(targets, self.terms, strict=True):
            now, rested = biomass[-1], self._rested(biomass[-1])
            efforts.append(np.clip((rested - target) / (fleet.catchability * now), 0, most))
            catches.append(efforts[-1] * fleet.landings_per_effort(now))
            biomass.append(np.maximum(rested - catches[-1] * fleet.live_weight_factor, 1e-9 * fleet.stocks.K))
            value = value + discount * (terms.price * catches[-1] - terms.cost * efforts[-1])
            discount /= 1 + terms.discount
        return YearlyPath(np.array(biomass), np.array(efforts), np.array(catches), value)

    def _golden_rule(self) -> Iterator[Estimate | Note]:
        advice, biomass = self.advice, self.golden[0]
        catch = advice.fleet.landings(advice.fleet.effort_holding(biomass), biomass)
        for quantity, interval, unit, basis in (
            ("optimal_biomass", Interval.of(biomass), "t", WHOLE_STOCK),
            ("optimal_effort", advice.optimal_effort, EFFORT_UNIT, FLEET_EFFORT),
            ("optimal_catch", Interval.of(catch), "t", FLEET_LANDINGS),
        ):
            yield estimate(self.model, quantity, interval, unit, basis, series=GOLDEN_RULE)
        for year, (effort, optimum) in advice.past_efforts.items():
            yield estimate(
                self.model,
                "optimal_effort",
                optimum,
                EFFORT_UNIT,
                FLEET_EFFORT,
                series=GOLDEN_RULE,
                year=year,
            )
            yield Estimate(self.model, "actual_effort", effort, None, None, EFFORT_UNIT, GOLDEN_RULE, year)
            if optimum.value:
                ratio = effort / optimum.value
                yield Estimate(
                    self.model, "effort_to_optimal", ratio, None, None, term("ratio"), GOLDEN_RULE, year
                )
        above = [year for year, (effort, optimum) in advice.past_efforts.items() if effort > optimum.value]
        yield Note(self.model, "past-effort", words.past_effort(above), series=GOLDEN_RULE)

    def _plan(self) -> Iterator[Estimate | Note]:
        advice, targets = self.advice, self._targets()
        path = self.follow(targets, self.fleet_limit)
        for quantity, rows, unit, basis in (
            ("planned_effort", path.effort, EFFORT_UNIT, FLEET_EFFORT),
            ("planned_catch", path.catch, "t", FLEET_LANDINGS),
            ("planned_biomass", path.biomass, "t", WHOLE_STOCK),
        ):
            for year, row in enumerate(rows, advice.year):
                yield estimate(self.model, quantity, Interval.of(row), unit, basis, series=PLAN, year=year)
        unchanged = self.follow(0 * targets, advice.current_effort)
        for quantity, each in (("present_value", path), ("present_value_unchanged", unchanged)):
            yield estimate(self.model, quantity, Interval.of(each.present_value), MONEY_UNIT, "", series=PLAN)
        arrived = np.abs(path.biomass[1:] / targets - 1) < _NEAR
        years = float(np.median(np.where(arrived.any(axis=0), arrived.argmax(axis=0) + 1, np.inf)))
        if np.isfinite(years):
            yield Estimate(self.model, "years_to_optimum", years, unit=term("years"), series=PLAN)
        yield Estimate(self.model, "fleet_limit", self.fleet_limit, unit=EFFORT_UNIT, series=PLAN)
        if advice.options.fleet_limit is None:
            yield Note(self.model, "fleet-limit", words.assumed_fleet_limit(self.fleet_limit), series=PLAN)
        if (final := advice.options.final_biomass) and np.median(path.biomass[-1]) < final * (1 - _NEAR):
            text = say("Even with no fishing the stock is unlikely to reach final_biomass.").with_remedy(
                say("Lower it.")
            )
            yield Note(self.model, "final-out-of-reach", text, "warning", PLAN)
