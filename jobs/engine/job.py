"""The shape of every job: read a snapshot, compute with no transaction open, write in one transaction."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import Connection, func, select

from jobs.engine.version import VERSION
from phrasing import Text, say
from storage import schema
from storage.database.connections import Store
from storage.fisheries import Fishery, standing_imports
from storage.record.observations import came_late
from storage.runs import Run, newest_results


@dataclass(frozen=True)
class Request:
    """One run's charge. `fishery` is None for a job on the whole store."""

    store: Store
    fishery: Fishery | None
    as_of: str | None
    now: datetime

    @property
    def subject(self) -> Fishery:
        assert self.fishery is not None
        return self.fishery


@dataclass(frozen=True)
class RunOutcome:
    message: Text | str
    failed: bool = False
    # Fields of the run's own row, such as its origin.
    facts: Mapping[str, object] = field(default_factory=dict)
    # Called with the run's id inside the transaction that ends it. Words that it returns join the message,
    # and an outcome, which only the writing could settle, takes this one's place.
    save: Callable[[Connection, int], "Text | RunOutcome | None"] | None = None


Computation = Callable[[], RunOutcome]


def revision_and_version(connection: Connection, fishery: Fishery | None) -> str:
    return f"{fishery.revision if fishery else ''} {VERSION}"


def fills_a_gap(connection: Connection, fishery: Fishery, success: Run) -> bool:
    return came_late(connection, fishery, success.revision or 0, success.origin)


def revises_a_year(connection: Connection, fishery: Fishery, success: Run) -> bool:
    """A correction, an undoing or a new setting. Imports that only add a new year wait for the schedule."""
    since, imports = success.revision or 0, schema.data_import.c
    if fishery.yearly_revision > since:
        adding = select(func.count()).where(
            standing_imports(fishery), imports.revision > since, imports.changed == 0
        )
        if connection.scalar(adding) != fishery.revision - since:
            return True
    return fills_a_gap(connection, fishery, success)


@dataclass(frozen=True)
class Job:
    name: str
    default_cron: str
    # Reads the snapshot and returns the work to do on it, or the outcome if there is none.
    prepare: Callable[[Connection, Request], Computation | RunOutcome]
    # Why a fishery gives this job nothing to do, if so. None makes it a job on the whole store.
    lacks: Callable[[Connection, Fishery], Text | None] | None = None
    # Whether the job is a function of the store alone. If so, it is owed only when `inputs` has changed,
    # and its computation can be sent to a worker.
    pure: bool = False
    inputs: Callable[[Connection, Fishery | None], str] = revision_and_version
    hindcasts: bool = False
    # Whether a change since this successful run is one that must not wait for the schedule.
    urgent: Callable[[Connection, Fishery, Run], bool] = fills_a_gap
    # Work for all fisheries at once, such as an index. It follows every pass, even one with nothing owed.
    afterwards: Callable[[Store], None] | None = None


def _plain(value: object) -> object:
    return {"en": value.en, "es": value.es} if isinstance(value, Text) else vars(value)


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=_plain).encode()).hexdigest()


def unchanged(connection: Connection, job: str, request: Request, fingerprint: str) -> RunOutcome | None:
    """The outcome of a run whose results are already in the store."""
    last: Run | None = newest_results(connection, job, request.subject, as_of=request.as_of)
    if last is None or (last.fingerprint, last.version) != (fingerprint, VERSION):
        return None
    return RunOutcome(
        say("Unchanged: the results of run {run} stand.", run=last.id), facts={"origin": last.origin}
    )
