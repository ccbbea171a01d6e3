"""A catch-driven fit as rows to store."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from forecasting.production.checks import objections as check_wording
from forecasting.production.checks import retrospective
from forecasting.production.checks.checklist import Verdict
from forecasting.production.fit import Evidence, Interval, StockFit
from forecasting.production.inputs.fleet_share import FleetShare, has_effort
from forecasting.production.stock_data import Index
from forecasting.results import CPUE_UNIT, EFFORT_UNIT, Estimate, Findings, Note, Status
from phrasing import Text, joined, term

WHOLE_STOCK = term("whole stock, live weight")
FLEET_LANDINGS = term("this fleet, landed weight")
FLEET_EFFORT = term("this fleet, nominal effort at recent catchability")


def estimate(
    model: str,
    quantity: str,
    interval: Interval,
    unit: str = "",
    basis: str = WHOLE_STOCK,
    *,
    series: str = "",
    year: int | None = None,
) -> Estimate:
    return Estimate(
        model, quantity, interval.value, interval.lower, interval.upper, unit, series, year, basis
    )


def fit_findings(model: str, fit: StockFit, verdict: Verdict) -> Findings:
    rows = [*_reference_points(model, fit), *_catchabilities(model, fit), *_yearly(model, fit)]
    rows += [
        estimate(model, one.quantity, one.interval, one.unit, series=one.series) for one in fit.parameters
    ]
    if has_effort(fit.data, fit.data.last_year):
        effort = fit.interval(lambda stocks: FleetShare.of(stocks, fit.data).effort_msy)
        rows.append(estimate(model, "effort_msy", effort, EFFORT_UNIT, FLEET_EFFORT))
    findings = Findings.of(rows) + verdict_findings(model, fit.evidence, verdict)
    if not fit.draws.process_sd.any():
        findings += Findings(notes=(Note(model, "exact-dynamics", check_wording.EXACT_DYNAMICS),))
    return judged(findings, verdict.status)


def judged(findings: Findings, status: Status) -> Findings:
    """Under this status. An effort is what a reader would act on, so a fit that failed does not offer one."""
    if status == "not identifiable":
        kept = (one for one in findings.estimates if not one.quantity.startswith("effort_msy"))
        findings = replace(findings, estimates=tuple(kept))
    return findings.with_status(status)


def verdict_findings(model: str, evidence: Evidence, verdict: Verdict) -> Findings:
    """The checks, Mohn's rho, and the note that gives the status with its reasons."""
    rhos = retrospective.mohns_rho(evidence.trajectory, list(verdict.peels))
    rows = [
        Estimate(model, "mohns_rho", rho, series=name, status=verdict.status) for name, rho in rhos.items()
    ]
    return Findings.of([*rows, *verdict.checks, status_note(model, verdict.status, verdict.reasons)])


def status_note(model: str, status: Status, reasons: Sequence[Text]) -> Note:
    text = joined([check_wording.VERDICTS[status], *reasons])
    return Note(model, "status", text, "info" if status == "accepted" else "warning")


def plotting_findings(model: str, fit: StockFit, verdict: Verdict) -> Findings:
    """Each index on the scale of biomass, and the biomass of each retrospective peel."""
    rows = []
    for index in fit.data.indices:
        as_biomass = index.values / np.median(fit.centre.q[index.name], axis=1)
        rows += [
            Estimate(model, "index_as_biomass", float(value), None, None, "t", index.name, year, WHOLE_STOCK)
            for year, value in enumerate(as_biomass, fit.data.first_year)
            if not np.isnan(value)
        ]
    for peel in verdict.peels:
        series = f"peel {peel.years_removed}"
        rows += [
            Estimate(model, "biomass", float(value), None, None, "t", series, year, WHOLE_STOCK)
            for year, value in enumerate(peel.trajectory.biomass[:-1], fit.data.first_year)
        ]
    return Findings.of(rows).with_status(verdict.status)


def _reference_points(model: str, fit: StockFit) -> Iterator[Estimate]:
    yield estimate(model, "msy", fit.evidence.msy, "t")
    yield estimate(model, "r", fit.interval(lambda stocks: stocks.r), term("1/year"))
    yield estimate(model, "K", fit.interval(lambda stocks: stocks.K), "t")
    yield estimate(model, "b_msy", fit.interval(lambda stocks: stocks.b_msy), "t")
    yield estimate(model, "f_msy", fit.interval(lambda stocks: stocks.f_msy), term("1/year"))


def _catchabilities(model: str, fit: StockFit) -> Iterator[Estimate]:
    """The first index's under no series, as it is the fishery's own where there is one; the rest by name."""
    for position, index in enumerate(fit.data.indices):
        q = Interval.of(fit.draws.q[index.name][-2], fit.centre.q[index.name][-2])
        basis = term("{index} over the whole stock's live weight", index=index.name)
        yield estimate(model, "q", q, _catchability_unit(index), basis, series=index.name if position else "")


def _catchability_unit(index: Index) -> str:
    return term("{unit} per t", unit=CPUE_UNIT) if index.from_fishery else term("survey units per t")


def _yearly(model: str, fit: StockFit) -> Iterator[Estimate]:
    for quantity, unit, by_year in (
        ("biomass", "t", fit.yearly(lambda stocks: stocks.biomass)),
        ("b_bmsy", "", fit.yearly(lambda stocks: stocks.b_bmsy)),
        ("f_fmsy", "", fit.yearly(lambda stocks: stocks.f_fmsy(fit.data.removals))),
    ):
        for year, interval in by_year.items():
            yield estimate(model, quantity, interval, unit, year=year)
