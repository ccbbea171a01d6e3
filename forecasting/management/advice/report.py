"""The catch limit, the status and the options, as findings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.biology.warning_signs import warning_signs
from forecasting.management.advice import reasons as words
from forecasting.management.advice.choices import Risks, usual_choices
from forecasting.management.advice.evidence import Evidence, PastLimit
from forecasting.management.advice.ices_options import Sizes, ices_options
from forecasting.management.advice.ladder import Limit, limit_of
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.status.adviser import adviser_of
from forecasting.production.checks.checklist import Verdict
from forecasting.production.fit_findings import FLEET_EFFORT, FLEET_LANDINGS, WHOLE_STOCK, estimate
from forecasting.production.inputs.records import Records
from forecasting.production.registry import HEADLINE, outcome_of
from forecasting.results import EFFORT_UNIT, CannotFit, Estimate, Findings, Note, spell_years
from phrasing import Text, joined, say

MODEL = "catch-limit"
_FEWEST_CATCHES = 3
# A sign from the biology counts for this many years after it was seen.
_SIGNS_LAST = 2
_LIKELY = 0.5


@dataclass(frozen=True)
class LimitReport:
    """`tables` are the biological data by kind, and `biology` is what was found in them."""

    records: Records
    options: LimitOptions
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    biology: Findings = field(default_factory=Findings)
    past: Mapping[int, PastLimit] = field(default_factory=dict)
    # The only stock model that may advise, if not the usual ones in turn.
    model: str | None = None

    @cached_property
    def situation(self) -> Evidence:
        data = self.records.data
        years = [year for year in range(data.first_year, data.last_year + 1) if year not in data.fleet_gaps]
        if len(years) < _FEWEST_CATCHES:
            raise CannotFit(
                say(
                    "A catch limit needs at least {least} whole years of catch, and there is only {years}. "
                    "Import earlier years.",
                    least=_FEWEST_CATCHES,
                    years=spell_years(years),
                )
            )
        return Evidence(data, self.options, adviser_of(self.records, self.model), self.past)

    @cached_property
    def sizes(self) -> Sizes | None:
        return Sizes.of(self.tables, self.biology, self.options)

    @cached_property
    def signs(self) -> list[Text]:
        since = self.situation.data.last_year - _SIGNS_LAST
        return [*warning_signs(self.biology, self.tables, since), *words.empty_measures(self.situation)]

    @cached_property
    def limit(self) -> Limit:
        return limit_of(self.situation, warned=bool(self.signs))

    @cached_property
    def _ices(self) -> dict[str, float]:
        return ices_options(self.situation, self.sizes)

    def findings(self) -> Findings:
        found = Findings.of([*self._headline(), *self._choices(), *self._notes()])
        return found.with_status("accepted" if self.situation.has_sound_model else "doubtful")

    def _amounts(self, names: tuple[str, str], catch: float, series: str = "") -> Iterator[Estimate]:
        year, rate = self.situation.year, self.situation.catch_rate
        yield Estimate(MODEL, names[0], catch, None, None, "t", series, year, FLEET_LANDINGS)
        if rate:
            yield Estimate(MODEL, names[1], catch / rate, None, None, EFFORT_UNIT, series, year, FLEET_EFFORT)

    def _headline(self) -> Iterator[Estimate]:
        situation = self.situation
        year, status = situation.year, situation.status
        yield from self._amounts(("catch_limit", "effort_limit"), self.limit.catch)
        if situation.last_limit is not None:
            yield Estimate(
                MODEL, "last_limit", situation.last_limit, unit="t", year=year, basis=FLEET_LANDINGS
            )
        if status:
            at_start = f"{WHOLE_STOCK}, at the start of the year"
            described = {
                "b_bmsy": ("", at_start),
                "f_fmsy": ("", f"all fleets, as fished in {situation.data.last_year}"),
                "msy": ("t", "all fleets, landed weight"),
            }
            for name, interval in status.intervals.items():
                yield estimate(MODEL, name, interval, *described[name], year=year)
            yield Estimate(
                MODEL, "p_depleted", status.p_depleted, unit="probability", year=year, basis=at_start
            )

    def _risks(self, catch: float) -> dict[str, float]:
        """Other fleets take their share beside the limit, whatever this one chooses."""
        status, others = self.situation.status, self.limit.catch * (1 / self.situation.fleet_share - 1)
        return vars(Risks.of(catch + others, status)) if status else {}

    def _choices(self) -> Iterator[Estimate]:
        situation = self.situation
        for name, catch in (usual_choices(situation, self.limit.catch) | self._ices).items():
            yield from self._amounts(("catch", "effort"), catch, name)
            for quantity, risk in self._risks(catch).items():
                yield Estimate(MODEL, quantity, risk, None, None, "probability", name, situation.year)

    def _notes(self) -> Iterator[Note]:
        situation = self.situation
        yield Note(MODEL, "limit", words.limit_text(situation, self.limit.catch), series=situation.basis)
        basis = words.basis_text(situation), words.cap_text(situation, self.limit)
        yield Note(MODEL, "basis", joined(filter(None, basis)))
        state = words.status_text(situation, situation.status), words.disagreement(situation, self.limit)
        yield Note(MODEL, "status", joined(filter(None, state)))
        if self.signs:
            yield Note(MODEL, "held", words.held_text(situation, self.signs), "warning")
        if old := words.old_index(situation):
            yield Note(MODEL, "old-index", old, "warning")
        if situation.status and (chance := self._risks(self.limit.catch)["p_overfishing"]) > _LIKELY:
            safer = float(np.quantile(situation.status.fmsy_catch, 1 / 3)) * situation.fleet_share
            yield Note(MODEL, "risky-limit", words.likely_overfishing(chance, safer), "warning")
        headline = outcome_of(self.model or HEADLINE, self.records)
        verdict = headline if isinstance(headline, Note) else headline.verdict or Verdict(())
        yield Note(MODEL, "rung", words.rung_text(situation, verdict))
        yield from (Note(MODEL, code, text) for code, text in words.assumptions(situation))
        if self._ices:
            yield Note(MODEL, "ices", words.ices_text(self.sizes.k if self.sizes else self.options.growth_k))
