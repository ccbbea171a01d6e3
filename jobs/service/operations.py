"""What a front asks of the engine: one job, every job, or whatever the schedule owes.

Each takes the runner of `with running(store, Workers()) as runner`, and does its work as its steps are read.
To stop between two runs, stop reading.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from jobs import clock
from jobs.engine.cluster import ClusterDown
from jobs.engine.job import Job
from jobs.engine.owed import owed
from jobs.engine.runner import Report, Runner
from jobs.registry import JOBS
from phrasing import say
from storage.errors import BadInput
from storage.fisheries import Fishery, all_fisheries, get_fishery
from storage.record.history import read_record

log = logging.getLogger(__name__)

Subjects = Sequence[Fishery | None]


@dataclass(frozen=True)
class Step:
    """How far a job has come, and the run that has just ended. A job's first step has no report."""

    job: str
    done: int
    total: int
    report: Report | None = None


def check_request(job: str, fishery: str | None, as_of: str | None) -> None:
    """Refuse what makes no sense, before any wait for the lock. `job` may be `due`."""
    if as_of is not None:
        if job == "due" or not JOBS[job].hindcasts:
            raise BadInput.say("--as-of goes with `run monthly`, `run annual` and `run season` only.")
        if clock.check_month(as_of, "--as-of") > f"{clock.today():%Y-%m}":
            raise BadInput.say(
                "--as-of {month} is in the future. Give a past month, or leave it out.", month=as_of
            )
    if fishery is not None and job == "backup":
        raise BadInput.say("A backup holds the whole store. Leave out --fishery.")


def run_job(
    runner: Runner, name: str, fishery: str | None = None, as_of: str | None = None
) -> Iterator[Step]:
    """One job now, owed or not, for one fishery or for all."""
    job = JOBS[name]
    subjects = _with_work(runner, job, fishery, as_of, tell=True)
    try:
        yield from _pass(runner, job, subjects, as_of)
    except ClusterDown as error:
        runner.fail(job, error)
        raise
    except Exception as error:
        yield Step(name, 0, 0, runner.fail(job, error))


def run_all(runner: Runner, fishery: str | None = None, names: Sequence[str] = tuple(JOBS)) -> Iterator[Step]:
    """These jobs now, one after another, passing in silence over a fishery that gives one nothing to do."""
    _fisheries(runner, fishery)
    for job in (JOBS[name] for name in names):
        yield from _isolated(runner, job, partial(_with_work, runner, job, fishery, None, tell=False))


def run_owed(runner: Runner, fishery: str | None = None) -> Iterator[Step]:
    """Each job's debts are worked out after the jobs before it have run.

    What keeps killing its process waits for a second pass, so that it cannot starve the jobs after it.
    """
    only = None if fishery is None else _fisheries(runner, fishery)[0].id
    put_off: list[Job] = []

    def due(job: Job, first_pass: bool) -> Subjects:
        with runner.store.read() as connection:
            debts = owed(connection, job, clock.now())
        debts = [debt for debt in debts if only is None or (debt.fishery and debt.fishery.id == only)]
        if first_pass and any(debt.keeps_dying for debt in debts):
            put_off.append(job)
        return [debt.fishery for debt in debts if not (first_pass and debt.keeps_dying)]

    for first_pass in (True, False):
        for job in JOBS.values() if first_pass or put_off else ():
            yield from _isolated(runner, job, partial(due, job, first_pass))


def _isolated(runner: Runner, job: Job, choose: Callable[[], Subjects]) -> Iterator[Step]:
    """Whatever befalls one job, the next still runs: the last is the backup."""
    try:
        yield from _pass(runner, job, choose())
    except Exception as error:
        yield Step(job.name, 0, 0, runner.fail(job, error))


def _pass(runner: Runner, job: Job, subjects: Subjects, as_of: str | None = None) -> Iterator[Step]:
    if subjects:
        yield Step(job.name, 0, len(subjects))
    for done, report in enumerate(runner.run(job, subjects, as_of), 1):
        yield Step(job.name, done, len(subjects), report)
    if job.afterwards:
        job.afterwards(runner.store)
    runner.recover(job)


def _fisheries(runner: Runner, name: str | None) -> list[Fishery]:
    with runner.store.read() as connection:
        return all_fisheries(connection) if name is None else [get_fishery(connection, name)]


def _with_work(runner: Runner, job: Job, name: str | None, as_of: str | None, *, tell: bool) -> Subjects:
    if job.lacks is None:
        return [None]
    chosen = _fisheries(runner, name)
    with runner.store.read() as connection:
        lacking = {fishery: job.lacks(connection, fishery) for fishery in chosen}
        if as_of:
            early = [
                each for each in chosen if not any(read_record(connection, each).until(as_of).values.values())
            ]
            if len(early) == len(chosen):
                raise BadInput.say("There are no data up to {month}. Give a later --as-of.", month=as_of)
            lacking |= dict.fromkeys(early, say("It has no data up to {month}.", month=as_of))
    for fishery, reason in lacking.items():
        if reason and tell:
            log.info(
                say(
                    "Nothing for {job} to do for {fishery}. {reason}",
                    job=job.name,
                    fishery=fishery.name,
                    reason=reason,
                )
            )
    return [fishery for fishery in chosen if not lacking[fishery]]
