"""The annual job: refit the stock models, the advice and the biology, as far as a fishery's data go."""

from functools import partial
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from jobs.engine.fitting import provenance, stored
from jobs.engine.job import Computation, Job, Request, RunOutcome, revises_a_year, unchanged
from jobs.engine.result_rows import rows_of
from jobs.snapshots.annual import AnnualInputs, read_annual_inputs, trips_of
from phrasing import Text, joined, plural, say
from storage.fisheries import Fishery
from storage.record.observations import kinds_held, last_fishing_month
from storage.results import Row, standing_advice
from storage.runs import newest_results

if TYPE_CHECKING:
    from pandas import DataFrame


def _lacks(connection: Connection, fishery: Fishery) -> Text | None:
    if (
        kinds_held(connection, fishery) - {"monthly", "climate_index"}
        or last_fishing_month(connection, fishery)
        or newest_results(connection, "annual", fishery)
    ):
        return None
    return say("It has no catches, surveys or biological data. Import some with `cardumen import`.")


def _prepare(connection: Connection, request: Request) -> Computation | RunOutcome:
    inputs = read_annual_inputs(connection, request.subject, request.as_of)
    if outcome := unchanged(connection, "annual", request, inputs.fingerprint):
        return outcome
    # A hindcast is what the data of its day would have given, whatever was advised since.
    advised = [] if request.as_of else standing_advice(connection, request.subject)
    trips = trips_of(connection, request.subject, inputs, request.as_of)
    return partial(_compute, inputs, advised, trips)


def _compute(inputs: AnnualInputs, advised: list[Row], trips: "DataFrame | None") -> RunOutcome:
    from jobs.stock.results import YearlyResults, advice_rows

    results = YearlyResults(inputs, advised, trips)
    findings = results.findings()
    models = {estimate.model for estimate in findings.estimates}
    errors = [note.text for note in findings.notes if note.code == "error"]
    if errors and not models:
        return RunOutcome(joined(errors), failed=True)
    summary: Text = plural("Results of {n} analysis.", "Results of {n} analyses.", len(models))
    if inputs.origin:
        summary = plural(
            "Results of {n} analysis from data up to {origin}.",
            "Results of {n} analyses from data up to {origin}.",
            len(models),
            origin=inputs.origin,
        )
    if not models:
        summary = say("The data allow no yearly analysis. `cardumen show assessment` says what is lacking.")
    facts = provenance(inputs.origin, inputs.fingerprint, inputs.options, inputs.units)
    rows = rows_of(findings, inputs.units) | {"advice": advice_rows(findings, inputs.options)}
    rows["index_value"] = results.from_trips.rows
    return stored(summary, findings, rows, facts)


# In mid-January, when the year before is over. Data that come later are picked up as they arrive.
ANNUAL = Job("annual", "0 7 15 1 *", _prepare, _lacks, pure=True, hindcasts=True, urgent=revises_a_year)
