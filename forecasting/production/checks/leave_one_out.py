"""How a fit moves when each index is left out in turn."""

from dataclasses import replace
from functools import partial

from forecasting.production.checks.checklist import judge
from forecasting.production.fit import CatchDrivenModel, StockFit
from forecasting.production.fit_findings import fit_findings
from forecasting.production.settings import StockOptions
from forecasting.results import Findings, Note, attempt
from phrasing import say

_KEPT = ("msy", "r", "K", "b_msy", "biomass", "b_bmsy", "f_fmsy")


def leave_each_out(name: str, model: CatchDrivenModel, fit: StockFit, options: StockOptions) -> Findings:
    """Each refit is the series "without <index>", with its own status from the checks that need no refits."""
    if len(fit.data.indices) < 2:
        return Findings()
    refits = (
        attempt(name, partial(_without, index.name, name, model, fit, options), f"without {index.name}")
        for index in fit.data.indices
    )
    findings = sum(refits, Findings())
    # That too little is left without an index is a finding about the index, not a failure of the model.
    notes = (
        replace(note, severity="info") if note.code == "not-identifiable" else note for note in findings.notes
    )
    return replace(findings, notes=tuple(notes))


def _without(
    index: str, name: str, model: CatchDrivenModel, full: StockFit, options: StockOptions
) -> Findings:
    series = f"without {index}"
    fit = model(full.data.without(index), options)
    verdict = judge(name, fit.evidence, with_refits=False)
    rows = [
        replace(one, series=series)
        for one in fit_findings(name, fit, verdict).estimates
        if one.quantity in _KEPT
    ]
    if verdict.status == "not identifiable":
        text = say("Without the series '{index}' the other data do not determine the answer.", index=index)
    else:
        text = say(
            "Without the series '{index}' the maximum sustainable yield is {msy} t instead of {full_msy} t, "
            "and the stock's relative size (B/Bmsy) {status} instead of {full_status}.",
            index=index,
            msy=fit.evidence.msy.value,
            full_msy=full.evidence.msy.value,
            status=fit.evidence.b_bmsy.value,
            full_status=full.evidence.b_bmsy.value,
        )
    return Findings.of([*rows, Note(name, "leave-one-out", text, series=series)])
