"""The health of a store: how fresh its data are, and where each job stands."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection

from jobs.clock import months_missing
from jobs.engine.owed import Standing, standings, trouble
from jobs.engine.runner import STUCK_SECONDS
from jobs.engine.schedule import schedule_of
from jobs.registry import JOBS
from jobs.settings.fishery import Presentation
from jobs.settings.store import configuration_of
from jobs.settings.typed import parse
from phrasing import Text, as_text
from storage.database.connections import Store
from storage.database.locks import is_held
from storage.fisheries import Fishery, all_fisheries, read_settings
from storage.issues import waiting_drafts
from storage.record.observations import last_catch_year, last_fishing_month
from storage.reviews import IssuedReview, near_their_limit

PROBLEMS = ("failed", "abandoned", "overdue", "stuck")


@dataclass(frozen=True)
class Freshness:
    fishery: str
    last_month: str | None
    last_year: int | None
    months_missing: int | None
    stale: bool


@dataclass(frozen=True)
class JobState:
    job: str
    fishery: str | None
    # ok, owed, running, off, outdated, or one of PROBLEMS.
    state: str
    last_run: datetime | None
    # None when the job waits for new data, or has used up its retries.
    next_run: datetime | None
    message: Text


@dataclass(frozen=True)
class Waiting:
    fishery: str
    draft: int
    period: str
    made_at: datetime


@dataclass(frozen=True)
class ServiceStatus:
    data: list[Freshness]
    jobs: list[JobState]
    drafts: list[Waiting]
    # Those of `jobs` whose last run went well, but gave warnings.
    warned: list[JobState]
    # By fishery, the reviews whose limit or quota is reached, or will be within two weeks.
    limits: dict[str, IssuedReview]

    @property
    def stale(self) -> list[Freshness]:
        return [entry for entry in self.data if entry.stale]

    @property
    def outdated(self) -> list[JobState]:
        return [entry for entry in self.jobs if entry.state == "outdated"]

    @property
    def problems(self) -> list[JobState]:
        return [entry for entry in self.jobs if entry.state in PROBLEMS]


def freshness(connection: Connection, fishery: Fishery, now: datetime) -> Freshness:
    month = last_fishing_month(connection, fishery)
    missing = months_missing(month, now) if month else None
    limit = parse(Presentation, read_settings(connection, fishery)).stale_after_months
    return Freshness(
        fishery.name, month, last_catch_year(connection, fishery), missing, (missing or 0) > limit
    )


def _state(standing: Standing, alive: bool, overdue_before: datetime, stuck_before: datetime) -> str | None:
    last = standing.last
    if last and last.status == "running":
        return "abandoned" if not alive else "stuck" if last.started_at < stuck_before else "running"
    if last and last.status in PROBLEMS:
        return last.status
    return "overdue" if standing.is_owed(overdue_before) else None


def _outdated(standing: Standing) -> bool:
    """As in the `latest_` views: the data or settings have changed since a fit last looked at them."""
    fishery, last = standing.fishery, standing.last
    if fishery is None or last is None:
        return False
    needed = {"monthly": fishery.revision, "annual": fishery.yearly_revision, "season": fishery.revision}
    return (last.revision or 0) < needed.get(standing.job.name, 0)


def _calm_state(connection: Connection, standing: Standing, now: datetime) -> str:
    if standing.is_owed(now):
        return "owed"
    if _outdated(standing):
        return "outdated"
    return "off" if schedule_of(connection, standing.job).is_off else "ok"


def status_of(store: Store, now: datetime) -> ServiceStatus:
    alive = is_held(store)
    with store.read() as connection:
        data = [freshness(connection, fishery, now) for fishery in all_fisheries(connection)]
        overdue_before = now - timedelta(minutes=configuration_of(connection).overdue_minutes)
        found = [
            (standing, _calm_state(connection, standing, now))
            for job in JOBS.values()
            for standing in standings(connection, job, now)
        ]
        troubles = [run for job in JOBS.values() if (run := trouble(connection, job))]
        limits = {
            fishery.name: review for fishery, review in near_their_limit(connection, now.astimezone().date())
        }
        drafts = [
            Waiting(name, each.id, each.period, each.made_at)
            for name, each in waiting_drafts(connection).items()
        ]
    # A run may have started since the first look.
    alive = alive or is_held(store)
    jobs = [
        JobState(
            standing.job.name,
            standing.fishery.name if standing.fishery else None,
            _state(standing, alive, overdue_before, now - timedelta(seconds=STUCK_SECONDS)) or calm,
            standing.last.started_at if standing.last else None,
            standing.due_at,
            standing.last.text if standing.last else as_text(""),
        )
        for standing, calm in found
    ]
    lasts = (standing.last for standing, _ in found)
    warned = [
        job for job, last in zip(jobs, lasts, strict=True) if last and last.warned and job.state != "failed"
    ]
    jobs += [JobState(run.job, None, "failed", run.started_at, now, run.text) for run in troubles]
    return ServiceStatus(data, jobs, drafts, warned, limits)
