"""Run a job for some fisheries, so that each run is recorded whole or not at all."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta

from sqlalchemy import Connection, func, select

from jobs import clock
from jobs.engine.alarm import raise_alarm
from jobs.engine.job import Computation, Job, Request, RunOutcome
from jobs.engine.owed import trouble
from jobs.engine.version import VERSION
from jobs.engine.workers import Workers, compute, failure
from jobs.settings.store import configuration_of
from phrasing import Text, as_text, joined, say
from storage import schema
from storage.database.connections import Store
from storage.database.locks import Busy, job_lock
from storage.database.scratch import sweep
from storage.database.secrets import without_secrets
from storage.errors import OutOfReach, StoreError
from storage.fisheries import Fishery, all_fisheries, get_fishery
from storage.runs import abandon_running, finish_run, running_runs, start_run

log = logging.getLogger(__name__)

# `status` holds the lock for an instant to see whether it is free. A run must not take that for a rival.
GLANCE_SECONDS = 1.0
# No one run takes this long.
STUCK_SECONDS = 3600
REMINDER = timedelta(days=1)


@dataclass(frozen=True)
class Report:
    run_id: int | None
    job: str
    fishery: str | None
    status: str
    message: Text

    @classmethod
    def of_store(cls, error: Exception) -> "Report":
        """The store's own failure, which no run could record."""
        return cls(None, "store", None, "failed", as_text(error))

    def sound(self, command: str, store: object) -> None:
        raise_alarm(command, vars(self) | {"store": without_secrets(str(store))})


def _storable(text: Text) -> Text:
    """A file's name or cell may hold what no database takes."""
    return Text(*(words.encode(errors="replace").decode() for words in (text.en, text.es)))


@dataclass(frozen=True)
class Runner:
    """Exists only while the job lock is held; see `running`."""

    store: Store
    workers: Workers
    on_failure: str
    # The runs that it began and has not ended. If its lock was lost, any others are another process's.
    own: set[int] = field(default_factory=set)

    def run(
        self, job: Job, fisheries: Sequence[Fishery | None], as_of: str | None = None
    ) -> Iterator[Report]:
        size = self.workers.batch_size() if job.pure and fisheries else 1
        for first in range(0, len(fisheries), size):
            started = self._start(job, fisheries[first : first + size], as_of)
            waiting: list[tuple[int, Request]] = []
            computations: list[Computation] = []
            for run_id, request in started:
                work = self._prepare(job, request)
                if isinstance(work, RunOutcome):
                    yield self._finish(job, run_id, request, work)
                else:
                    waiting.append((run_id, request))
                    computations.append(work)
            here = (compute(computation, numeric=False) for computation in computations)
            outcomes = self.workers.outcomes(computations) if job.pure else here
            for (run_id, request), outcome in zip(waiting, outcomes, strict=True):
                yield self._finish(job, run_id, request, outcome)

    def fail(self, job: Job, error: Exception) -> Report:
        """Record what stopped a job as a whole. While it lasts, it is recorded and sounded once a day."""
        now, message = clock.now(), _storable(as_text(failure(error).message))
        report = Report(None, job.name, None, "failed", message)
        self.abandon_own()
        with suppress(StoreError), self.store.write() as connection:
            known = trouble(connection, job)
            if known and known.message == message.en and timedelta() <= now - known.started_at < REMINDER:
                return replace(report, run_id=known.id)
            report = replace(report, run_id=_record(connection, job, "failed", message))
        self.sound(report)
        return report

    def recover(self, job: Job) -> None:
        with self.store.read() as connection:
            if not trouble(connection, job):
                return
        with self.store.write() as connection:
            _record(connection, job, "succeeded", say("The job is working again."))

    def abandon_own(self) -> None:
        if self.own:
            with suppress(StoreError), self.store.write() as connection:
                abandon_running(
                    connection, say("It was stopped, and it wrote nothing."), clock.now(), self.own
                )
                self.own.clear()

    def _start(
        self, job: Job, fisheries: Sequence[Fishery | None], as_of: str | None
    ) -> list[tuple[int, Request]]:
        """Each run is pinned to its fishery's revision of this moment, whatever is imported meanwhile."""
        now, started = clock.now(), []
        with self.store.write() as connection:
            for listed in fisheries:
                fishery = get_fishery(connection, listed.name) if listed else None
                inputs = job.inputs(connection, fishery)
                run_id = start_run(
                    connection, job.name, fishery, version=VERSION, inputs=inputs, as_of=as_of, now=now
                )
                self.own.add(run_id)
                started.append((run_id, Request(self.store, fishery, as_of, now)))
        return started

    def _prepare(self, job: Job, request: Request) -> Computation | RunOutcome:
        try:
            with self.store.read() as connection:
                return job.prepare(connection, request)
        except Exception as error:
            return failure(error)

    def _finish(self, job: Job, run_id: int, request: Request, outcome: RunOutcome) -> Report:
        try:
            status, message = self._write(run_id, outcome)
        except Exception as error:
            status, message = self._write(run_id, failure(error))
        self.own.discard(run_id)
        report = Report(run_id, job.name, request.fishery.name if request.fishery else None, status, message)
        if status == "failed":
            self.sound(report)
        return report

    def _write(self, run_id: int, outcome: RunOutcome) -> tuple[str, Text]:
        with self.store.write() as connection:
            saved = outcome.save(connection, run_id) if outcome.save else None
            if isinstance(saved, RunOutcome):
                outcome, saved = saved, None
            status = "failed" if outcome.failed else "succeeded"
            message = _storable(joined([saved or "", outcome.message], "\n"))
            finish_run(connection, run_id, status, message, clock.now(), outcome.facts)
        return status, message

    def sound(self, report: Report) -> None:
        report.sound(self.on_failure, self.store.address)

    def mark_dead_runs(self) -> None:
        with self.store.read() as connection:
            if not running_runs(connection):
                return
        message = say("Its process died before it finished, and it wrote nothing.")
        with self.store.write() as connection:
            dead = abandon_running(connection, message, clock.now())
            names = {fishery.id: fishery.name for fishery in all_fisheries(connection)} if dead else {}
        for run in dead:
            log.warning(say("Run {run} ({job}) was abandoned. {why}", run=run.id, job=run.job, why=message))
            self.sound(Report(run.id, run.job, names.get(run.fishery_id or 0), "abandoned", message))


def _record(connection: Connection, job: Job, status: str, message: Text) -> int:
    run_id = start_run(connection, job.name, None, version=VERSION, inputs="", as_of=None, now=clock.now())
    finish_run(connection, run_id, status, message, clock.now(), {})
    return run_id


def _newest_run(store: Store) -> int | None:
    with suppress(StoreError), store.read() as connection:
        newest: int | None = connection.scalar(select(func.max(schema.run.c.id)))
        return newest
    return None


def _wait_for_turn(store: Store, held: ExitStack) -> None:
    """For as long as the other process keeps starting runs: a whole coast may take it hours."""
    log.info(say("Another run is under way on this store. Waiting for it to end."))
    while True:
        before = _newest_run(store)
        with suppress(Busy):
            return held.enter_context(job_lock(store, STUCK_SECONDS))
        if _newest_run(store) == before:
            raise OutOfReach.say(
                "Another process has held the store {store} for {minutes} minutes and got nowhere. "
                "See `cardumen status`, stop that process, and try again.",
                store=store.address,
                minutes=round(STUCK_SECONDS / 60),
            )


@contextmanager
def turn_at(store: Store, *, wait: bool = True) -> Iterator[None]:
    """Hold the store's job lock. Raises `Busy` if another process has it and we are not to wait."""
    with ExitStack() as held:
        try:
            held.enter_context(job_lock(store, GLANCE_SECONDS))
        except Busy:
            if not wait:
                raise
            _wait_for_turn(store, held)
        sweep(store.address)
        yield


@contextmanager
def running(store: Store, workers: Workers, *, wait: bool = True) -> Iterator[Runner]:
    """The workers end with it."""
    with store.read() as connection:
        runner = Runner(store, workers, configuration_of(connection).on_failure)
    try:
        with turn_at(store, wait=wait):
            runner.mark_dead_runs()
            try:
                with closing(workers):
                    yield runner
            finally:
                runner.abandon_own()
    except StoreError as error:
        runner.sound(Report.of_store(error))
        raise
