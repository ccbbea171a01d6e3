"""The catch limit, the status and the options, as findings."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from forecasting.analysis import Tables
from forecasting.biology.spawning_ratio import MODEL as RATIO
from forecasting.biology.spawning_ratio import Z95
from forecasting.biology.warning_signs import warning_signs
from forecasting.management.advice import held
from forecasting.management.advice import reasons as words
from forecasting.management.advice.choices import Risks, usual_choices
from forecasting.management.advice.evidence import PastLimit, StockEvidence
from forecasting.management.advice.ices_options import Sizes, ices_options
from forecasting.management.advice.ladder import Limit, limit_of
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.advice.status.adviser import adviser_of
from forecasting.management.advice.warm_years import WarmYears
from forecasting.production.checks.checklist import Verdict
from forecasting.production.fit_findings import FLEET_EFFORT, FLEET_LANDINGS, WHOLE_STOCK, estimate
from forecasting.production.inputs.records import Records
from forecasting.production.registry import CATCH_DRIVEN, outcome_of
from forecasting.results import EFFORT_UNIT, CannotFit, Curve, Estimate, Findings, Note, spell_years
from phrasing import Text, joined, say, term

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
    tables: Tables = field(default_factory=dict)
    biology: Findings = field(default_factory=Findings)
    past: Mapping[int, PastLimit] = field(default_factory=dict)
    # The stock models that may advise, in turn.
    models: Sequence[str] = tuple(CATCH_DRIVEN)
    # The years whose catch is partly an estimate.
    estimated: Collection[int] = ()

    @cached_property
    def evidence(self) -> StockEvidence:
        data = self.records.data
        years = [year for year in range(data.first_year, data.last_year + 1) if year not in data.fleet_gaps]
        if len(years) < _FEWEST_CATCHES:
            raise CannotFit(
                say(
                    "A catch limit needs at least {least} whole years of catch, and there is only {years}.",
                    least=_FEWEST_CATCHES,
                    years=spell_years(years),
                ).with_remedy(say("Import earlier years."), imports=True)
            )
        ratios = [one for one in self.biology.estimates if (one.model, one.quantity) == (RATIO, "spr")]
        adviser = adviser_of(self.records, self.models)
        return StockEvidence(data, self.options, adviser, self.past, ratios, estimated=self.estimated)

    @cached_property
    def sizes(self) -> Sizes | None:
        return Sizes.of(self.tables, self.biology, self.options)

    @cached_property
    def signs(self) -> list[Text]:
        since = self.evidence.data.last_year - _SIGNS_LAST
        return [*warning_signs(self.biology, self.tables, since), *words.empty_measures(self.evidence)]

    @cached_property
    def _warm_years(self) -> WarmYears | None:
        return WarmYears.of(self.evidence, self.records.annual)

    @cached_property
    def _in_any_sea(self) -> Limit:
        return limit_of(self.evidence, warned=bool(self.signs))

    @cached_property
    def limit(self) -> Limit:
        return self._warm_years.held(self._in_any_sea) if self._warm_years else self._in_any_sea

    @cached_property
    def _ices(self) -> dict[str, float]:
        return ices_options(self.evidence, self.sizes)

    def findings(self) -> Findings:
        found = Findings.of([*self._headline(), *self._path(), *self._choices(), *self._notes()])
        if self._warm_years:
            found += Findings.of(self._warm_years.findings(MODEL, self._in_any_sea))
        return found.with_status("accepted" if self.evidence.has_sound_model else "doubtful")

    def _amounts(self, names: tuple[str, str], catch: float, series: str = "") -> Iterator[Estimate]:
        year, rate = self.evidence.year, self.evidence.catch_rate
        yield Estimate(MODEL, names[0], catch, None, None, "t", series, year, FLEET_LANDINGS)
        if rate:
            yield Estimate(MODEL, names[1], catch / rate, None, None, EFFORT_UNIT, series, year, FLEET_EFFORT)

    def _headline(self) -> Iterator[Estimate]:
        evidence = self.evidence
        year, status = evidence.year, evidence.status
        yield from self._amounts(("catch_limit", "effort_limit"), self.limit.catch)
        if self.limit.held_by:
            yield Estimate(
                MODEL, "limit_before_cap", self.limit.wanted, unit="t", year=year, basis=FLEET_LANDINGS
            )
        if survey := evidence.survey:
            biomass, doubt = (
                survey.biomass.item() * evidence.data.live_weight_factor,
                np.exp(Z95 * survey.biomass_sd.item()),
            )
            yield Estimate(
                MODEL,
                "surveyed_biomass",
                biomass,
                biomass / doubt,
                biomass * doubt,
                "t",
                "",
                year,
                WHOLE_STOCK,
            )
        if evidence.last_limit is not None:
            yield Estimate(
                MODEL, "last_limit", evidence.last_limit, unit="t", year=year, basis=FLEET_LANDINGS
            )
        if status:
            at_start = term("{basis}, at the start of the year", basis=WHOLE_STOCK)
            described = {
                "b_bmsy": ("", at_start),
                "f_fmsy": ("", term("all fleets, as fished in {year}", year=evidence.data.last_year)),
                "msy": ("t", term("all fleets, landed weight")),
            }
            for name, interval in status.intervals.items():
                yield estimate(MODEL, name, interval, *described[name], year=year)
            yield Estimate(
                MODEL, "p_depleted", status.p_depleted, unit=term("probability"), year=year, basis=at_start
            )

    def _path(self) -> Iterator[Curve]:
        years, *paths = self.evidence.path
        for name, path in zip(("b_bmsy", "f_fmsy"), paths if len(years) else (), strict=False):
            yield Curve(MODEL, name, "year", tuple(years.tolist()), tuple(path.tolist()))

    def _risks(self, catch: float) -> dict[str, float]:
        """Other fleets take their share beside the limit, whatever this one chooses."""
        status, others = self.evidence.status, self.limit.catch * (1 / self.evidence.fleet_share - 1)
        return vars(Risks.of(catch + others, status)) if status else {}

    def _choices(self) -> Iterator[Estimate]:
        evidence = self.evidence
        warm = self._warm_years.options(self._in_any_sea) if self._warm_years else {}
        for name, catch in (usual_choices(evidence, self.limit.catch) | warm | self._ices).items():
            yield from self._amounts(("catch", "effort"), catch, name)
            for quantity, risk in self._risks(catch).items():
                yield Estimate(MODEL, quantity, risk, None, None, term("probability"), name, evidence.year)

    def _notes(self) -> Iterator[Note]:
        evidence = self.evidence
        limit = self.limit
        yield Note(MODEL, "limit", words.limit_text(evidence, limit), series=evidence.basis)
        if limit.is_negligible:
            yield Note(MODEL, "no-directed-fishing", words.negligible_text(evidence, limit))
        basis = (
            words.basis_text(evidence),
            words.measured_text(evidence, limit),
            held.cap_text(evidence, limit) if limit == self._in_any_sea else None,
        )
        yield Note(MODEL, "basis", joined(filter(None, basis)), series=limit.held_by or "")
        state = words.status_text(evidence, evidence.status), held.disagreement(evidence, self.limit)
        yield Note(MODEL, "status", joined(filter(None, state)))
        if self.signs:
            yield Note(MODEL, "held", held.held_text(evidence, self.signs), "warning")
        if partial := words.partial_survey(evidence):
            yield Note(MODEL, "partial-survey", partial, "warning")
        if old := words.old_index(evidence):
            yield Note(MODEL, "old-index", old, "warning")
        if evidence.status and (chance := self._risks(self.limit.catch)["p_overfishing"]) > _LIKELY:
            safer = float(np.quantile(evidence.status.fmsy_catch, 1 / 3)) * evidence.fleet_share
            yield Note(MODEL, "risky-limit", words.likely_overfishing(chance, safer), "warning")
        headline = outcome_of(self.models[0], self.records)
        verdict = headline if isinstance(headline, Note) else headline.verdict or Verdict(())
        yield Note(MODEL, "rung", words.rung_text(evidence, verdict))
        yield from (Note(MODEL, code, text) for code, text in words.assumptions(evidence))
        if self._ices:
            yield Note(MODEL, "ices", words.ices_text(self.sizes.k if self.sizes else self.options.growth_k))
