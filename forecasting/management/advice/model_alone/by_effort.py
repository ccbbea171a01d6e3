"""Next year's options by effort from one fit that passed its checks, in the fleet's own units."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from forecasting.management.advice.model_alone import reasons as words
from forecasting.management.advice.model_alone import scenarios
from forecasting.management.advice.rules.harvest_rule import harvest_rule
from forecasting.management.advice.status.stock_status import LONG_TERM_YEARS
from forecasting.management.control import economic_optimum
from forecasting.management.control.economic_optimum import Terms
from forecasting.management.control.golden_rule import YearlyValues
from forecasting.production.checks.checklist import Verdict
from forecasting.production.dynamics import Array
from forecasting.production.fit import Interval, StockFit
from forecasting.production.fit_findings import FLEET_EFFORT, FLEET_LANDINGS, WHOLE_STOCK, estimate
from forecasting.production.inputs.fleet_share import FleetShare, has_effort
from forecasting.production.settings import StockOptions
from forecasting.results import EFFORT_UNIT, Curve, Estimate, Findings, Note
from phrasing import joined, term

MODEL = "advice"
HARVEST_RULE, ECONOMIC_OPTIMUM = "harvest-rule", "economic-optimum"

_CURVE_POINTS = 61
# The most long-term risk of collapse that passes without a warning: the usual one in twenty.
_TOLERABLE_RISK = 0.05


def terms_in(year: int, options: StockOptions) -> Terms | None:
    """The year's price, cost and discount rate, or None unless all three are set."""

    def value(constant: float | None, by_year: dict[int, float]) -> float | None:
        if constant is None and by_year:
            return float(YearlyValues.of(by_year).at(year + 0.5))
        return by_year.get(year, constant)

    price = value(options.price, options.price_by_year)
    discount = value(options.discount_rate, options.discount_by_year)
    if price is None or options.cost is None or discount is None:
        return None
    return Terms(price, options.cost, discount)


@dataclass(frozen=True)
class EffortAdvice:
    fit: StockFit
    options: StockOptions

    def findings(self, model: str, verdict: Verdict) -> Findings:
        if verdict.status == "not identifiable":
            raise ValueError(f"the fit of {model} is not identifiable and can give no advice")
        rows: list[Estimate | Curve | Note] = [*self.stock_status(), *self.option_rows(), *self.cautions()]
        if self.in_effort:
            rows += [*self.reference_efforts(), *self.history(), self.yield_curve()]
        catches = {name: outcome.catch.value for name, outcome in self.consequences.items()}
        action = words.allowance(catches[HARVEST_RULE], catches.get(ECONOMIC_OPTIMUM))
        sentences = [words.advice(model, self.year, self.b_bmsy, action)]
        if verdict.objections:
            sentences.append(
                words.doubt(verdict.objections, self.efforts[HARVEST_RULE] > self.current_effort)
            )
        text = joined([*sentences, words.NOT_THE_LIMIT])
        note = Note(MODEL, "advice", text, "warning" if verdict.objections else "info", model)
        return Findings.of([note, *rows]).with_status(verdict.status)

    @property
    def year(self) -> int:
        return self.fit.data.last_year + 1

    @property
    def in_effort(self) -> bool:
        """Without recent effort the options still stand, as catches."""
        return has_effort(self.fit.data, self.fit.data.last_year)

    @cached_property
    def fleet(self) -> FleetShare:
        return FleetShare.of(self.fit.draws, self.fit.data)

    @cached_property
    def terms(self) -> Terms | None:
        return terms_in(self.year, self.options) if self.in_effort else None

    @cached_property
    def b_bmsy(self) -> Interval:
        return self.fit.interval(lambda stocks: stocks.b_bmsy[-1])

    @cached_property
    def effort_msy(self) -> Interval:
        return self._of_fleet(lambda fleet: fleet.effort_msy)

    @cached_property
    def optimal_effort(self) -> Interval:
        return self._optimal_effort(self.fit.data.last_year, self.terms)

    @cached_property
    def collapse_effort(self) -> Interval:
        return self._of_fleet(
            lambda fleet: fleet.effort_holding(self.options.collapse_threshold * fleet.stocks.K)
        )

    @cached_property
    def current_effort(self) -> float:
        """The last year's, as reported or else as its catch implies."""
        data = self.fit.data
        if self.in_effort and not np.isnan(data.effort[-1]):
            return float(data.effort[-1])
        return self._of_fleet(
            lambda fleet: data.catch[-1] / fleet.landings_per_effort(fleet.stocks.biomass[-2])
        ).value

    @cached_property
    def efforts(self) -> dict[str, float]:
        """Each option is one effort, as a manager must choose one without knowing which version is true."""
        efforts = {"closure": 0.0, "current-effort": self.current_effort, "msy": self.effort_msy.value}
        if self.terms:
            efforts[ECONOMIC_OPTIMUM] = self.optimal_effort.value
        return efforts | {HARVEST_RULE: float(self._by_rule(np.asarray(self.b_bmsy.value)))}

    @cached_property
    def consequences(self) -> dict[str, scenarios.Consequences]:
        return {
            name: scenarios.project(
                self.fleet,
                effort,
                self.options.collapse_threshold,
                self._by_rule if name == HARVEST_RULE else None,
            )
            for name, effort in self.efforts.items()
        }

    def stock_status(self) -> Iterator[Estimate]:
        last = self.fit.data.last_year
        yield estimate(
            MODEL,
            "b_bmsy",
            self.b_bmsy,
            basis=term("{basis}, at the start of the year", basis=WHOLE_STOCK),
            year=self.year,
        )
        yield estimate(
            MODEL,
            "f_fmsy",
            self.fit.evidence.f_fmsy,
            basis=term("all fleets, as fished in {year}", year=last),
            year=self.year,
        )
        landings = self._of_fleet(lambda fleet: fleet.landings(fleet.effort_msy, fleet.stocks.b_msy))
        yield estimate(MODEL, "msy", landings, "t", FLEET_LANDINGS, year=self.year)

    def reference_efforts(self) -> Iterator[Estimate]:
        for quantity, effort, basis in (
            ("effort_msy", self.effort_msy, FLEET_EFFORT),
            ("optimal_effort", self.optimal_effort, self._optimal_basis),
            (
                "collapse_effort",
                self.collapse_effort,
                term("{basis}; the collapse limit, not an option", basis=FLEET_EFFORT),
            ),
        ):
            yield estimate(MODEL, quantity, effort, EFFORT_UNIT, basis, year=self.year)

    def option_rows(self) -> Iterator[Estimate]:
        year, share = self.year, self.options.collapse_threshold
        soon = term("below {share:g} K at the end of the year", share=share)
        later = term("below {share:g} K within {n} years", share=share, n=LONG_TERM_YEARS)
        for name, outcome in self.consequences.items():
            if self.in_effort:
                yield Estimate(
                    MODEL, "effort", self.efforts[name], None, None, EFFORT_UNIT, name, year, FLEET_EFFORT
                )
            yield estimate(MODEL, "catch", outcome.catch, "t", FLEET_LANDINGS, series=name, year=year)
            basis = term("{basis}, at the end of the year", basis=WHOLE_STOCK)
            yield estimate(MODEL, "biomass", outcome.biomass, "t", basis, series=name, year=year)
            for quantity, risk, when in (
                ("collapse_risk", outcome.collapse_risk, soon),
                ("long_term_collapse_risk", outcome.long_term_collapse_risk, later),
            ):
                yield Estimate(MODEL, quantity, risk, None, None, term("probability"), name, year, when)

    @cached_property
    def past_efforts(self) -> dict[int, tuple[float, Interval]]:
        """Each year's effort beside the steady optimum at the price and catchability of the time."""
        data = self.fit.data
        return {
            year: (float(effort), self._optimal_effort(year, self._past_terms(year)))
            for year, effort in enumerate(data.effort, data.first_year)
            if not np.isnan(effort) and year not in data.fleet_gaps and has_effort(data, year)
        }

    def history(self) -> Iterator[Estimate]:
        for year, (effort, optimum) in self.past_efforts.items():
            catch = self.fit.data.catch[year - self.fit.data.first_year]
            basis = term("this fleet, nominal effort")
            yield Estimate(MODEL, "effort", effort, None, None, EFFORT_UNIT, "history", year, basis)
            yield Estimate(MODEL, "catch", float(catch), None, None, "t", "history", year, FLEET_LANDINGS)
            yield estimate(
                MODEL,
                "optimal_effort",
                optimum,
                EFFORT_UNIT,
                self._optimal_basis,
                series="history",
                year=year,
            )

    def yield_curve(self) -> Curve:
        fleet = FleetShare.of(self.fit.centre, self.fit.data)
        efforts = np.linspace(0, 1.1 * max(self.collapse_effort.value, self.current_effort), _CURVE_POINTS)
        yields = (
            float(
                np.median(
                    fleet.landings(effort, fleet.stocks.equilibrium_biomass(fleet.harvest_rate(effort)))
                )
            )
            for effort in efforts
        )
        return Curve(MODEL, "equilibrium_yield", "effort", tuple(efforts.tolist()), tuple(yields), "t")

    def cautions(self) -> Iterator[Note]:
        """What a reader must know before acting on the table."""
        yield from self._economic_cautions()
        if self.fit.data.other_catch[-1] > 0:
            yield Note(MODEL, "other-fleets", words.OTHER_FLEETS)
        if self.effort_msy.value == 0:
            yield Note(MODEL, "no-room", words.NO_ROOM, "warning")
        if self.in_effort and max(self.efforts.values()) > (most := float(np.nanmax(self.fit.data.effort))):
            yield Note(MODEL, "beyond-experience", words.beyond_experience(most), "warning")
        if (risk := self.consequences[HARVEST_RULE].long_term_collapse_risk) > _TOLERABLE_RISK:
            unfished = self.consequences["closure"].long_term_collapse_risk
            yield Note(MODEL, "risky-rule", words.risky_rule(risk, unfished, LONG_TERM_YEARS), "warning")
        if not self.fit.draws.process_sd.any():
            yield Note(MODEL, "no-process-error", words.NO_PROCESS_ERROR, "warning")

    def _economic_cautions(self) -> Iterator[Note]:
        if not self.in_effort:
            yield Note(MODEL, "no-effort", words.NO_EFFORT)
        elif not self.terms:
            yield Note(MODEL, "no-economics", words.NO_ECONOMICS)
        elif self.effort_msy.value > 0 and self.optimal_effort.value == 0:
            yield Note(MODEL, "unprofitable", words.UNPROFITABLE, "warning")
        elif self.optimal_effort.value > 0.999 * self.collapse_effort.value:
            yield Note(MODEL, "optimum-at-collapse", words.OPTIMUM_AT_COLLAPSE, "warning")

    @property
    def _optimal_basis(self) -> str:
        if self.terms:
            return term("{basis}; economic optimum", basis=FLEET_EFFORT)
        return term("{basis}; MSY effort, for want of prices", basis=FLEET_EFFORT)

    def _past_terms(self, year: int) -> Terms | None:
        """The cost that is set is that of today's boats; weaker ones are taken to have cost less in step."""
        terms = terms_in(year, self.options)
        if terms is None:
            return None
        then = FleetShare.of(self.fit.draws, self.fit.data, year)
        return replace(terms, cost=terms.cost * float(np.median(then.catchability / self.fleet.catchability)))

    def _optimal_effort(self, year: int, terms: Terms | None) -> Interval:
        if terms is None:
            return self._of_fleet(lambda fleet: fleet.effort_msy, year)
        threshold = self.options.collapse_threshold
        return self._of_fleet(lambda fleet: economic_optimum.optimal_effort(fleet, terms, threshold), year)

    def _by_rule(self, b_bmsy: Array) -> Array:
        return harvest_rule(b_bmsy, self.options) * self.effort_msy.value

    def _of_fleet(self, quantity: Callable[[FleetShare], Array], year: int | None = None) -> Interval:
        return self.fit.interval(lambda stocks: quantity(FleetShare.of(stocks, self.fit.data, year)))
