"""Each job's cron expression and time zone, kept in the store.

`cronsim` reads an expression as Debian's cron does, changes of the clock included. APScheduler's own
`from_crontab` does not: it counts weekdays from Monday, and it skips or doubles runs at those changes.
"""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from sqlalchemy import Connection

from jobs.engine.job import Job
from phrasing import Text, say
from storage.configuration import read_configuration, write_configuration
from storage.errors import BadInput

OFF = "off"
_NICKNAMES = {
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
    "@monthly": "0 0 1 * *",
    "@weekly": "0 0 * * 0",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@hourly": "0 * * * *",
}
# The library's own complaints.
_CRON_FAULTS: dict[object, Text] = {
    "Bad minute": say("Bad minute"),
    "Bad hour": say("Bad hour"),
    "Bad day-of-month": say("Bad day-of-month"),
    "Bad month": say("Bad month"),
    "Bad day-of-week": say("Bad day-of-week"),
}
# Clocks change by an hour or two, so from this far back every later time is met in its true order.
_BEFORE_ANY_CLOCK_CHANGE = timedelta(hours=4)


@dataclass(frozen=True)
class Schedule:
    cron: str
    timezone: str

    @property
    def is_off(self) -> bool:
        return self.cron == OFF

    def _times(self, start: datetime, *, reverse: bool = False) -> CronSim:
        local = start.astimezone(ZoneInfo(self.timezone))
        return CronSim(_NICKNAMES.get(self.cron, self.cron), local, reverse=reverse)

    def next_after(self, moment: datetime) -> datetime:
        times = (time.astimezone(UTC) for time in self._times(moment - _BEFORE_ANY_CLOCK_CHANGE))
        return next(time for time in times if time > moment)

    def last_until(self, moment: datetime) -> datetime:
        start = moment - _BEFORE_ANY_CLOCK_CHANGE
        last = next(self._times(start, reverse=True)).astimezone(UTC)
        for time in self._times(start - timedelta(seconds=1)):
            if time.astimezone(UTC) > moment:
                break
            last = time.astimezone(UTC)
        return last


def schedule_of(connection: Connection, job: Job) -> Schedule:
    saved = read_configuration(connection)
    return Schedule(saved.get(f"{job.name}.cron", job.default_cron), saved.get(f"{job.name}.timezone", "UTC"))


def change_schedule(
    connection: Connection, job: Job, cron: str | None, timezone: str | None, now: datetime
) -> None:
    """What is not given stays. `default` brings back the job's own expression."""
    current = schedule_of(connection, job)
    cron = " ".join((cron or current.cron).lower().split())
    wanted = Schedule(job.default_cron if cron == "default" else cron, timezone or current.timezone)
    _check(wanted, now)
    write_configuration(connection, {f"{job.name}.{name}": value for name, value in vars(wanted).items()})


def _check(schedule: Schedule, now: datetime) -> None:
    try:
        ZoneInfo(schedule.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise BadInput.say(
            "'{zone}' is not a time zone. Use a name such as America/Tijuana or America/Lima.",
            zone=schedule.timezone,
        ) from None
    if schedule.is_off:
        return
    try:
        if len(_NICKNAMES.get(schedule.cron, schedule.cron).split()) != 5:
            raise CronSimError(say("it must have five fields"))
        schedule.next_after(now), schedule.last_until(now)
    except (CronSimError, StopIteration) as error:
        why = error.args[0] if error.args else say("no such date")
        raise BadInput.say(
            "'{cron}' is not a cron expression that ever comes round ({why}). "
            "Give minute, hour, day, month and weekday in quotes, as in '0 6 * * 1', or off, or default.",
            cron=schedule.cron,
            why=_CRON_FAULTS.get(why, why),
        ) from None
