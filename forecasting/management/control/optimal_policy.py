"""The optimal policy of a fitted Gompertz-Fox stock, as findings (Borbón González 2002, chapter V).

Call `optimal_policy(fit.best, options, fit.replicates)`, and give the result the fit's status. It is advice:
never call it for a fit that is not identifiable.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecasting.management.control import caveats as words
from forecasting.management.control.approach import STEPS_A_YEAR, follow, most_rapid_approach
from forecasting.management.control.golden_rule import (
    Market,
    SteadyOptimum,
    golden_biomass,
    holding_effort,
    moments_of,
    steady_optimum,
)
from forecasting.management.control.viability import greatest_viable_effort
from forecasting.production.gompertz_fox.dynamics import FittedStock, Floats, GompertzStock
from forecasting.production.gompertz_fox.jackknife import log_interval
from forecasting.production.gompertz_fox.model import BASIS
from forecasting.production.settings import StockOptions
from forecasting.results import EFFORT_UNIT, CannotFit, Estimate, Findings, Note, attempt, spell_years
from phrasing import Text, say, term

# The series under which the three parts are stored.
GOLDEN_RULE, PLAN, VIABILITY = "golden-rule", "plan", "viability"
MONEY_UNIT = term("currency of the price")

Item = Estimate | Note


def optimal_policy(
    fitted: FittedStock, options: StockOptions, replicates: Sequence[FittedStock] = (), basis: str = BASIS
) -> Findings:
    """The collapse limit and, given price, cost and discount rate, the golden rule and the plan to reach it.

    `replicates` are jackknife refits, which give the single figures their intervals.
    """
    policy = _Policy(fitted, options, replicates, basis)
    findings = Findings.of(policy.viability())
    try:
        market = _market(options, policy.years)
    except CannotFit as error:
        return findings + Findings(notes=(Note(fitted.name, "no-economics", error.text, series=GOLDEN_RULE),))
    findings += attempt(fitted.name, lambda: Findings.of(policy.golden_rule(market)), GOLDEN_RULE)
    return findings + attempt(fitted.name, lambda: Findings.of(policy.plan(market)), PLAN)


def _market(options: StockOptions, years: range) -> Market:
    """A year with no value of its own takes the constant setting or, without that, its neighbours' values."""

    def by_year(constant: float | None, particular: dict[int, float]) -> dict[int, float]:
        return particular if constant is None else dict.fromkeys(years, constant) | particular

    price = by_year(options.price, options.price_by_year)
    discount = by_year(options.discount_rate, options.discount_by_year)
    if not price or not discount or options.cost is None:
        settings = {"price": bool(price), "cost": options.cost is not None, "discount_rate": bool(discount)}
        raise CannotFit.say(
            "The economic optimum needs these settings: {names}. Without them, the guide is the effort "
            "that gives the maximum sustainable yield.",
            names=", ".join(name for name, is_set in settings.items() if not is_set),
        )
    return Market.of(price, options.cost, discount)


@dataclass(frozen=True)
class _Policy:
    fitted: FittedStock
    options: StockOptions
    replicates: Sequence[FittedStock]
    basis: str

    @property
    def years(self) -> range:
        """Those of the record and of the plan."""
        return range(self.fitted.first_year, self.fitted.next_year + self.options.planning_years)

    def viability(self) -> Iterator[Item]:
        threshold = self.options.collapse_threshold

        def lowest(stock: GompertzStock) -> float:
            cycle = np.linspace(0, 2 * math.pi / stock.cycle.frequency, 361)
            return float(greatest_viable_effort(stock, threshold, cycle).min())

        limit = self._single(VIABILITY, "max_viable_effort", EFFORT_UNIT, lowest)
        yield limit
        if self.fitted.stock.periodic:
            schedule = greatest_viable_effort(self.fitted.stock, threshold, moments_of(self.years)).min(
                axis=1
            )
            yield from self._yearly(VIABILITY, "max_viable_effort", EFFORT_UNIT, schedule, self.years[0])
        yield self._note(VIABILITY, "collapse-limit", words.collapse_limit(limit.value, threshold))

    def golden_rule(self, market: Market) -> Iterator[Item]:
        """The optimum at mean r and K and next year's price, and then year by year."""
        coming = self.fitted.next_year + 0.5
        economics = (float(market.price.at(coming)), market.cost, float(market.discount.at(coming)))

        def steady(stock: GompertzStock) -> SteadyOptimum:
            return steady_optimum(stock.r, stock.K, stock.q, *economics, self.options.collapse_threshold)

        yield self._single(GOLDEN_RULE, "optimal_biomass", "t", lambda stock: steady(stock).biomass)
        yield self._single(GOLDEN_RULE, "optimal_effort", EFFORT_UNIT, lambda stock: steady(stock).effort)
        yield self._single(GOLDEN_RULE, "optimal_catch", "t", lambda stock: steady(stock).catch)
        if not steady(self.fitted.stock).profitable:
            text = say(
                "This fishery cannot pay its costs: even on an unfished stock, a unit of effort earns "
                "{earnings} and costs {cost}. The economic optimum is not to fish.",
                earnings=economics[0] * self.fitted.stock.q * self.fitted.stock.K,
                cost=float(market.cost),
            )
            yield replace(self._note(GOLDEN_RULE, "unprofitable", text), severity="warning")
            return
        if not steady(self.fitted.stock).viable:
            text = say(
                "At this discount rate, the most profitable stock is under the collapse threshold. Profit "
                "alone is no safe guide here, and the plan stops at the threshold."
            )
            yield replace(self._note(GOLDEN_RULE, "below-threshold", text), severity="warning")
        yield from self._golden_path(market)

    def plan(self, market: Market) -> Iterator[Item]:
        fitted, options, first = self.fitted, self.options, self.fitted.next_year
        biomass, limit = float(fitted.path.edges[-1]), options.fleet_limit or self._assumed_limit(market)
        plan = most_rapid_approach(
            fitted.stock,
            market,
            first,
            biomass,
            years=options.planning_years,
            fleet_limit=limit,
            final_biomass=options.final_biomass,
            collapse_threshold=options.collapse_threshold,
        )
        unchanged = np.full(options.planning_years * STEPS_A_YEAR, fitted.effort[-1])
        yield from self._yearly(PLAN, "planned_effort", EFFORT_UNIT, plan.effort, first)
        yield from self._yearly(PLAN, "planned_catch", "t", plan.catch, first)
        yield from self._yearly(PLAN, "planned_biomass", "t", plan.biomass, first)
        for quantity, value, unit in (
            ("present_value", plan.present_value, MONEY_UNIT),
            (
                "present_value_unchanged",
                follow(fitted.stock, market, first, biomass, unchanged).present_value,
                MONEY_UNIT,
            ),
            ("years_to_optimum", plan.arrival, term("years")),
            ("fleet_limit", limit, EFFORT_UNIT),
        ):
            if value is not None:
                yield Estimate(fitted.name, quantity, value, unit=unit, series=PLAN, basis=self.basis)
        if options.fleet_limit is None:
            yield self._note(PLAN, "fleet-limit", words.assumed_fleet_limit(limit))

    def _golden_path(self, market: Market) -> Iterator[Item]:
        stock, actual, years = self.fitted.stock, self.fitted.effort, np.array(self.years)
        with np.errstate(all="ignore"):
            biomass, needed = golden_biomass(stock, market, years), holding_effort(stock, market, years)
            effort = needed.clip(0, self.options.fleet_limit)
            ratio = actual / effort[: len(actual)]
        yield from self._yearly(GOLDEN_RULE, "optimal_biomass", "t", biomass, years[0])
        yield from self._yearly(GOLDEN_RULE, "optimal_effort", EFFORT_UNIT, effort, years[0])
        yield from self._yearly(GOLDEN_RULE, "actual_effort", EFFORT_UNIT, actual, years[0])
        yield from self._yearly(GOLDEN_RULE, "effort_to_optimal", term("ratio"), ratio, years[0])
        above = years[: len(actual)][actual > effort[: len(actual)]]
        yield self._note(GOLDEN_RULE, "past-effort", words.past_effort(above.tolist()))
        if (blocked := effort != needed).any():
            text = say(
                "In {years} no effort open to the fleet holds the stock on the optimal path: the path moves "
                "too fast, or the stock does not grow. The effort shown, if any, is the nearest possible.",
                years=spell_years(years[blocked].tolist()),
            )
            yield self._note(GOLDEN_RULE, "path-out-of-reach", text)

    def _assumed_limit(self, market: Market) -> float:
        """Not the collapse limit, which the thesis uses: a plan should never advise that effort."""
        stock, moments = self.fitted.stock, moments_of(self.years[len(self.fitted.effort) :])
        with np.errstate(all="ignore"):
            needed = stock.balancing_effort(moments, golden_biomass(stock, market, moments))
        return float(needed[np.isfinite(needed)].max(initial=self.fitted.effort.max()))

    def _single(
        self, series: str, name: str, unit: str, quantity: Callable[[GompertzStock], float]
    ) -> Estimate:
        estimate = Estimate(
            self.fitted.name, name, quantity(self.fitted.stock), unit=unit, series=series, basis=self.basis
        )
        if not self.replicates:
            return estimate
        found = log_interval(estimate.value, np.array([quantity(each.stock) for each in self.replicates]))
        return replace(estimate, lower=found.lower, upper=found.upper if math.isfinite(found.upper) else None)

    def _yearly(self, series: str, name: str, unit: str, values: Floats, first: int) -> Iterator[Estimate]:
        for year, value in enumerate(values.tolist(), int(first)):
            if math.isfinite(value):
                yield Estimate(self.fitted.name, name, value, None, None, unit, series, year, self.basis)

    def _note(self, series: str, code: str, text: Text) -> Note:
        return Note(self.fitted.name, code, text, series=series)
