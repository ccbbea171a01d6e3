"""The monthly job: refit the forecasts from a fishery's months."""

from functools import partial

from sqlalchemy import Connection

from forecasting.monthly.results import HEADLINE
from forecasting.results import attempt
from jobs.engine.fitting import provenance, stored
from jobs.engine.job import Computation, Job, Request, RunOutcome, unchanged
from jobs.engine.result_rows import rows_of
from jobs.snapshots.monthly import NO_DATA, MonthlyInputs, monthly_inputs, scored_forecasts
from phrasing import Text, joined, say
from storage.fisheries import Fishery, read_settings
from storage.record.history import read_record
from storage.record.observations import last_fishing_month
from storage.results import Row
from storage.runs import newest_results

SCORE_COLUMNS = ["target", "origin", "month", "horizon", "observed", "median", "lo80", "hi80", "lo95", "hi95"]


def _lacks(connection: Connection, fishery: Fishery) -> Text | None:
    if last_fishing_month(connection, fishery):
        return None
    standing = newest_results(connection, "monthly", fishery)
    return None if standing and standing.origin else NO_DATA


def _prepare(connection: Connection, request: Request) -> Computation | RunOutcome:
    fishery = request.subject
    record = read_record(connection, fishery)
    inputs = monthly_inputs(record.until(request.as_of), read_settings(connection, fishery))
    if request.as_of and not inputs.months:
        return RunOutcome(
            say("There are no data up to {as_of}. Give a later --as-of.", as_of=request.as_of), failed=True
        )
    fingerprint = inputs.fingerprint
    if standing := unchanged(connection, "monthly", request, fingerprint):
        return standing
    facts = provenance(inputs.origin, fingerprint, inputs.options, inputs.units)
    if not inputs.months:
        return RunOutcome(say("There is no finished month of data, so no forecast stands."), facts=facts)
    facts["cpue_supplied"] = int(inputs.months[-1].cpue_supplied)
    scores = [] if request.as_of else scored_forecasts(connection, fishery, inputs.months)
    return partial(_compute, inputs, scores, facts)


def _compute(inputs: MonthlyInputs, scores: list[Row], facts: dict[str, object]) -> RunOutcome:
    import pandas as pd

    from forecasting.monthly.evaluation.verification import changed_conditions
    from forecasting.monthly.outlook import monthly_outlook

    outlook = monthly_outlook(inputs.situation())
    findings = outlook.findings
    if scores:
        findings += attempt(HEADLINE, lambda: changed_conditions(pd.DataFrame(scores, columns=SCORE_COLUMNS)))
    if not outlook.forecasts:
        reasons = dict.fromkeys(
            joined([n.model, n.text], ": ") for n in findings.notes if n.severity == "failure"
        )
        why = reasons or [say("No month has any fishing to forecast from. Import some open months.")]
        return RunOutcome(joined([say("No model could forecast."), *why]), failed=True)
    months = [forecast.month for forecast in outlook.forecasts]
    summary = say(
        "Forecast {first} to {last} from data up to {origin}.",
        first=min(months),
        last=max(months),
        origin=outlook.origin,
    )
    return stored(summary, findings, rows_of(findings, inputs.units, outlook), facts)


MONTHLY = Job("monthly", "* * * * *", _prepare, _lacks, pure=True, hindcasts=True)
