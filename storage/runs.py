"""The run table: what was started, how it ended, and which runs hold results."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, Connection, func, select

from phrasing import Text
from storage.errors import StoreError
from storage.fisheries import Fishery
from storage.schema import in_both_languages
from storage.schema import run as table


@dataclass(frozen=True)
class Run:
    id: int
    job: str
    fishery_id: int | None
    status: str
    message: str
    message_es: str | None
    version: str
    # A short account of what the run had to work on. The job is owed again when this would differ.
    inputs: str
    started_at: datetime
    finished_at: datetime | None
    as_of: str | None
    revision: int | None
    # The last month or year of data that it used.
    origin: str | None
    fingerprint: str | None
    settings: str | None
    effort_unit: str | None
    cpue_unit: str | None
    # Whether a monthly run's CPUE was a supplied index.
    cpue_supplied: int | None
    # Whether an ingest run's message holds warnings.
    warned: int | None

    @property
    def text(self) -> Text:
        """The message. The first release kept it in English only."""
        return Text(self.message, self.message_es or self.message)


def _runs(connection: Connection, *conditions: ColumnElement[bool], newest: int | None = None) -> list[Run]:
    query = select(table).where(*conditions).order_by(table.c.id.desc()).limit(newest)
    return [Run(**row) for row in connection.execute(query).mappings()]


def _newest(connection: Connection, *conditions: ColumnElement[bool]) -> Run | None:
    return next(iter(_runs(connection, *conditions, newest=1)), None)


def _of(job: str, fishery: Fishery | None, as_of: str | None = None) -> ColumnElement[bool]:
    owner = table.c.fishery_id == (fishery.id if fishery else None)
    return owner & (table.c.job == job) & (table.c.as_of == as_of)


def start_run(
    connection: Connection,
    job: str,
    fishery: Fishery | None,
    *,
    version: str,
    inputs: str,
    as_of: str | None,
    now: datetime,
) -> int:
    entry = table.insert().values(
        job=job,
        fishery_id=fishery.id if fishery else None,
        revision=fishery.revision if fishery else None,
        status="running",
        message="",
        version=version,
        inputs=inputs,
        as_of=as_of,
        started_at=now,
    )
    run_id: int = connection.execute(entry.returning(table.c.id)).scalar_one()
    return run_id


def finish_run(
    connection: Connection,
    run_id: int,
    status: str,
    message: Text | str,
    now: datetime,
    facts: Mapping[str, object],
) -> None:
    """`facts` are further fields of `Run`. Call this in the transaction that writes the results."""
    change = table.update().where(table.c.id == run_id, table.c.status == "running")
    change = change.values(status=status, finished_at=now, **in_both_languages("message", message), **facts)
    if not connection.execute(change).rowcount:
        raise StoreError.say(
            "Run {id} lost its lock and another run took over, so its results were dropped.", id=run_id
        )


def running_runs(connection: Connection) -> list[Run]:
    return _runs(connection, table.c.status == "running")


def abandon_running(
    connection: Connection, message: Text | str, now: datetime, only: Container[int] | None = None
) -> list[Run]:
    """Without `only`, this is for the holder of the job lock, who knows that no other run is alive."""
    dead = [entry for entry in running_runs(connection) if only is None or entry.id in only]
    for entry in dead:
        finish_run(connection, entry.id, "abandoned", message, now, {})
    return dead


def find_run(connection: Connection, run_id: int) -> Run | None:
    return _newest(connection, table.c.id == run_id) if 0 < run_id < 2**31 else None


def newest_results(
    connection: Connection,
    job: str,
    fishery: Fishery,
    *,
    as_of: str | None = None,
    until_run: int | None = None,
) -> Run | None:
    """The newest run that wrote results, from data no later than `fishery.revision`."""
    conditions = [_of(job, fishery, as_of), table.c.fingerprint.is_not(None)]
    if until_run is not None:
        conditions.append(table.c.id <= until_run)
    return _newest(connection, *conditions, table.c.revision <= fishery.revision)


def newest_at_origin(connection: Connection, job: str, fishery: Fishery, origin: str) -> Run | None:
    """The newest run that made something from data that end at this origin."""
    return _newest(connection, _of(job, fishery), table.c.fingerprint.is_not(None), table.c.origin == origin)


def first_start_at_origin(connection: Connection, success: Run, fishery: Fishery | None) -> datetime:
    """When the job first ran on data that end where this run's did."""
    same = _of(success.job, fishery) & (table.c.origin == success.origin) & (table.c.status == "succeeded")
    first: datetime = connection.execute(select(func.min(table.c.started_at)).where(same)).scalar_one()
    return first


def since_last_success(connection: Connection, job: str, fishery: Fishery | None) -> list[Run]:
    """Newest first, ending with the last success if there is one. Hindcasts do not count."""
    newest = _newest(connection, _of(job, fishery))
    if newest is None or newest.status == "succeeded":
        return [newest] if newest else []
    success = _newest(connection, _of(job, fishery), table.c.status == "succeeded")
    return _runs(connection, _of(job, fishery), table.c.id >= (success.id if success else 0))
