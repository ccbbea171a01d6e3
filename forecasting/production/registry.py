"""Every production model by name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from forecasting.production import equilibrium
from forecasting.production.checks.checklist import Verdict, judge
from forecasting.production.dynamics import FOX, SCHAEFER
from forecasting.production.fit import CatchDrivenModel
from forecasting.production.fit_findings import fit_findings, judged, status_note
from forecasting.production.gompertz_fox import findings as gompertz_fox_findings
from forecasting.production.gompertz_fox import model as gompertz_fox
from forecasting.production.gompertz_fox.checks import verdict_of
from forecasting.production.inputs.records import Outcome, Records
from forecasting.production.inputs.standard_effort import standardise
from forecasting.production.logistic import fit_logistic
from forecasting.production.observation_error import ObservationErrorModel
from forecasting.production.state_space.model import fit_state_space
from forecasting.production.stock_data import prepare
from forecasting.production.surplus import surplus_production
from forecasting.results import Findings, Note, NotIdentifiable, Status, failure_note
from phrasing import Text, joined, say

HEADLINE = "state-space"

# In the order in which they are trusted with the advice.
CATCH_DRIVEN: dict[str, CatchDrivenModel] = {
    HEADLINE: fit_state_space,
    "schaefer": ObservationErrorModel(SCHAEFER),
    "fox": ObservationErrorModel(FOX),
    "pella-tomlinson": ObservationErrorModel(None),
}


@dataclass(frozen=True)
class Need:
    """A kind of data without which a model is not run, and how to ask for it."""

    met_by: Callable[[Records], bool]
    text: Text


@dataclass(frozen=True)
class ProductionModel:
    run: Callable[[Records], Outcome]
    need: Need | None = None


_EFFORT = Need(
    lambda records: records.has_effort,
    say("yearly effort (the column effort)"),
)
_ANY_EFFORT = replace(_EFFORT, met_by=lambda records: records.has_effort or not records.fleet.empty)
_FLEET = Need(
    lambda records: not records.fleet.empty,
    say("catch and effort by vessel class (the table fleet)"),
)
_SURVEYS = Need(
    lambda records: not records.all_surveys.empty,
    say("a survey in tonnes (a column biomass_NAME)"),
)


def _catch_driven(name: str, model: CatchDrivenModel, records: Records) -> Outcome:
    fit = model(records.data, records.options)
    verdict = judge(name, fit.evidence)
    reasons = (*verdict.reasons, *fit.data.repairs)
    return Outcome(fit_findings(name, fit, verdict), verdict.status, reasons, None, fit, verdict)


def _effort_driven(form: gompertz_fox.GompertzFoxModel, records: Records) -> Outcome:
    # A form that could not be fitted is run again, to raise its reason.
    fit = records.gompertz_fits.get(form.name) or form(records.effort_data, records.options)
    verdict = verdict_of(fit, records.gompertz_fits.values())
    findings, reasons = gompertz_fox_findings.describe(fit, verdict), (*verdict.reasons, *fit.data.repairs)
    return Outcome(findings, verdict.status, reasons, None, fit, verdict)


def _equilibrium(curve: equilibrium.YieldCurve, records: Records) -> Outcome:
    """On standard effort where there are vessel classes, since growing boats hide a falling catch rate."""
    yearly, basis, years = records.annual, equilibrium.NOMINAL_BASIS, records.options.equilibrium_years
    if not records.fleet.empty:
        standard = standardise(records.fleet, records.options.reference_class)
        yearly, basis = standard.yearly, standard.basis
    outcome = _described(curve.name, equilibrium.fit_equilibrium(curve, yearly, years, basis))
    fished = yearly.index[yearly["effort"] > 0]
    return replace(outcome, fleet_years=years or (int(fished.min()), int(fished.max())))


def _standard_effort(records: Records) -> Outcome:
    return _described("standard-effort", standardise(records.fleet, records.options.reference_class).findings)


def _logistic(records: Records) -> Outcome:
    return _described("logistic", fit_logistic(records.all_surveys))


def _surplus(records: Records) -> Outcome:
    every_year = prepare(records.annual, records.options.model_copy(update={"assessment_years": None}))
    return _described("surplus", surplus_production(records.all_surveys, every_year))


def _described(name: str, findings: Findings) -> Outcome:
    """For a model that sets its own status and has no checklist of the dynamic kind."""
    if not findings.estimates:
        raise NotIdentifiable(joined([note.text for note in findings.notes]))
    status: Status = findings.estimates[0].status
    objections = Verdict(findings.checks).reasons
    reasons = (*objections, *(note.text for note in findings.notes))
    if status == "accepted":
        return Outcome(findings, status, reasons)
    doubts = [*objections, *(note.text for note in findings.notes if note.severity == "warning")]
    notes = (*findings.notes, status_note(name, status, doubts)) if doubts else findings.notes
    return Outcome(judged(replace(findings, notes=notes), status), status, reasons)


MODELS: dict[str, ProductionModel] = {
    **{name: ProductionModel(partial(_catch_driven, name, model)) for name, model in CATCH_DRIVEN.items()},
    **{form.name: ProductionModel(partial(_effort_driven, form), _EFFORT) for form in gompertz_fox.FORMS},
    **{
        curve.name: ProductionModel(partial(_equilibrium, curve), _ANY_EFFORT)
        for curve in (equilibrium.SCHAEFER, equilibrium.FOX)
    },
    "standard-effort": ProductionModel(_standard_effort, _FLEET),
    "logistic": ProductionModel(_logistic, _SURVEYS),
    "surplus": ProductionModel(_surplus, _SURVEYS),
}


def outcome_of(name: str, records: Records) -> Outcome | Note:
    """Run a model once for these records. Its failure is a note, and stops no other."""
    if name not in records.outcomes:
        run = MODELS[name].run if name in MODELS else partial(_catch_driven, name, CATCH_DRIVEN[name])
        try:
            records.outcomes[name] = run(records)
        except Exception as error:
            records.outcomes[name] = failure_note(name, error)
    return records.outcomes[name]
