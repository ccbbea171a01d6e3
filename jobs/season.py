"""The season job: review the limit and the closing date whenever new landings arrive."""

from functools import partial
from typing import TYPE_CHECKING

from sqlalchemy import Connection, select

from jobs.engine.fitting import provenance, stored
from jobs.engine.job import Computation, Job, Request, RunOutcome, revision_and_version, unchanged
from jobs.engine.result_rows import rows_of
from jobs.snapshots.season import SeasonInputs, season_inputs
from phrasing import Text, say
from storage import schema
from storage.fisheries import Fishery, read_settings
from storage.record.history import read_record
from storage.results import standing_advice
from storage.reviews import IssuedReview, review_of
from storage.runs import newest_results

if TYPE_CHECKING:
    import pandas as pd


def _lacks(connection: Connection, fishery: Fishery) -> Text | None:
    month = schema.month_record.c
    landed = select(month.month).where(month.fishery_id == fishery.id, month.catch.is_not(None)).limit(1)
    if (standing := newest_results(connection, "season", fishery)) and standing.origin:
        return None
    if not connection.scalar(landed):
        return say("It has no catches by trip, day, week or month. Import some with `cardumen import`.")
    advice = standing_advice(connection, fishery)
    if (
        connection.scalar(landed.where(month.cpue.is_not(None)))
        or connection.scalar(
            select(schema.trip_record.c.trip_set_id).filter_by(fishery_id=fishery.id).limit(1)
        )
        or "quota" in read_settings(connection, fishery)
        or (advice and connection.scalar(landed.where(month.month >= advice[-1]["first_month"])))
    ):
        return None
    return say(
        "It has no effort, no quota, and no landings under a yearly limit. Import effort, or set quota."
    )


def _inputs(connection: Connection, fishery: Fishery | None) -> str:
    """The yearly limit may change with no new data."""
    yearly = fishery and newest_results(connection, "annual", fishery)
    return f"{revision_and_version(connection, fishery)} {yearly.id if yearly else ''}"


def _prepare(connection: Connection, request: Request) -> Computation | RunOutcome:
    from storage.trips import read_trips

    fishery, as_of = request.subject, request.as_of
    inputs = season_inputs(connection, fishery, read_record(connection, fishery), as_of)
    if inputs is None and as_of:
        return RunOutcome(
            say("There are no data up to {as_of}. Give a later --as-of.", as_of=as_of), failed=True
        )
    if inputs is None:
        withdrawn = RunOutcome(say("There are no landings, so no review stands."), facts={"fingerprint": "-"})
        return unchanged(connection, "season", request, "-") or withdrawn
    if standing := unchanged(connection, "season", request, inputs.fingerprint):
        return standing
    earlier = None if as_of else review_of(connection, newest_results(connection, "season", fishery))
    return partial(_compute, inputs, read_trips(connection, fishery, as_of), earlier)


def _compute(inputs: SeasonInputs, trips: "pd.DataFrame", earlier: IssuedReview | None) -> RunOutcome:
    from jobs.stock.in_season import reviewed

    review, findings = reviewed(inputs, trips, earlier)
    summary = say(
        "Reviewed the {season} season from landings up to {day}.", season=review.season, day=review.as_of
    )
    facts = provenance(review.as_of, inputs.fingerprint, inputs.options, inputs.monthly.units)
    return stored(
        summary, findings, rows_of(findings, inputs.monthly.units) | {"review": [vars(review)]}, facts
    )


SEASON = Job("season", "* * * * *", _prepare, _lacks, pure=True, inputs=_inputs, hindcasts=True)
