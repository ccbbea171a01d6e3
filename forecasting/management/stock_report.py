"""What the annual job stores about a stock's models: each fit, their comparison and the options."""

import math
from dataclasses import replace
from functools import partial

from forecasting.management import comparison
from forecasting.management.advice.model_alone import by_effort, reasons
from forecasting.management.advice.model_alone.yearly_plan import YearlyPlan
from forecasting.management.advice.status.adviser import adviser_of
from forecasting.management.control.optimal_policy import optimal_policy
from forecasting.production.checks.leave_one_out import leave_each_out
from forecasting.production.fit import StockFit
from forecasting.production.fit_findings import plotting_findings
from forecasting.production.gompertz_fox.model import GompertzFit
from forecasting.production.inputs.records import Outcome, Records
from forecasting.production.registry import CATCH_DRIVEN, HEADLINE, MODELS, outcome_of
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import StockData
from forecasting.results import CannotFit, Findings, Note, attempt


def assess_stock(records: Records) -> Findings:
    """Run every model that has its kind of data. One that fails leaves a note and stops no other."""
    results = {
        name: outcome_of(name, records)
        for name, model in MODELS.items()
        if model.need is None or model.need.met_by(records)
    }
    outcomes = {name: result for name, result in results.items() if isinstance(result, Outcome)}
    data = _data_if_any(records)
    repairs = [Note(HEADLINE, "data-repair", text, "warning") for text in (data.repairs if data else ())]
    findings = Findings.of([*(result for result in results.values() if isinstance(result, Note)), *repairs])
    for name, outcome in outcomes.items():
        findings += outcome.findings + attempt(name, partial(_further, name, outcome, records.options))
    findings += attempt(comparison.MODEL, partial(comparison.compare, outcomes, records))
    findings += attempt(by_effort.MODEL, partial(_advice, records, data))
    return _finite(findings)


def _data_if_any(records: Records) -> StockData | None:
    try:
        return records.data
    except CannotFit:
        return None


def _further(name: str, outcome: Outcome, options: StockOptions) -> Findings:
    """What only the report wants of a fit: the headline's sensitivities, and the thesis's optimal control."""
    fit = outcome.fit
    if name == HEADLINE and isinstance(fit, StockFit) and outcome.verdict:
        return plotting_findings(name, fit, outcome.verdict) + leave_each_out(
            name, CATCH_DRIVEN[name], fit, options
        )
    if isinstance(fit, GompertzFit) and outcome.status != "not identifiable":
        return optimal_policy(fit.best, options, fit.replicates, fit.basis).with_status(outcome.status)
    return Findings()


def _advice(records: Records, data: StockData | None) -> Findings:
    """The options by effort and the optimal policy, from the model that advises."""
    if adviser := adviser_of(records):
        options = by_effort.EffortAdvice(adviser.fit, records.options)
        plan = attempt(adviser.name, YearlyPlan(adviser.name, options).findings)
        return options.findings(adviser.name, adviser.verdict) + plan.with_status(adviser.verdict.status)
    headline = outcome_of(HEADLINE, records)
    if isinstance(headline, Note):
        reason = headline.text
    else:
        reason = reasons.nothing_passed(headline.verdict.objections if headline.verdict else ())
    return Findings(notes=(Note(by_effort.MODEL, "no-advice", reasons.no_advice(reason, data), "warning"),))


def _finite(findings: Findings) -> Findings:
    """A runaway fit can overflow. Such a value is no estimate, and such an end of an interval is open."""

    def end(value: float | None) -> float | None:
        return value if value is not None and math.isfinite(value) else None

    finite = (one for one in findings.estimates if math.isfinite(one.value))
    return replace(
        findings, estimates=tuple(replace(one, lower=end(one.lower), upper=end(one.upper)) for one in finite)
    )
