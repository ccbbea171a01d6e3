"""When each job runs, as days and a time of day in place of a cron expression."""

import re
from functools import cache
from zoneinfo import available_timezones

from babel.dates import get_day_names, get_timezone_location
from flask import Blueprint
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.engine.job import Job, digest
from jobs.engine.schedule import OFF, Schedule, change_schedule, schedule_of
from jobs.registry import JOBS
from jobs.web.desk import go, the_language, the_store
from jobs.web.forms import Form, the_form
from jobs.web.pages.home import DOING
from phrasing import Text, say
from storage.errors import BadInput
from storage.readers.cells.spelling import fold

pages = Blueprint("schedule", __name__)

# Its minute and hour, and then its days: all, one of the week, one of the month or one of the year.
_SIMPLE = re.compile(r"(\d+) (\d+) (\* \* [*0-6]|\d+ (?:\*|\d+) \*)")
_USUAL_DAYS = [
    "* * *",
    *(f"* * {day}" for day in "1234560"),
    *(f"{day} * *" for day in (1, 5, 10, 15, 20, 25)),
]
# These have no time of day. The last stands for any expression that the page cannot show.
_AT_ONCE = "* * * * *"
_AS_IT_IS = "kept"


def _days_in_words(days: str) -> Text:
    (day, month, weekday), language = days.split(), the_language()
    if weekday != "*":  # cron counts from Sunday, and Babel from Monday
        return say("Every {weekday}", weekday=get_day_names(locale=language.code)[(int(weekday) - 1) % 7])
    if month != "*":
        return say("Every year on {day} {month}", day=day, month=language.month_name(int(month)))
    return say("Every day") if day == "*" else say("On day {day} of each month", day=day)


def _shown(schedule: Schedule) -> tuple[str, str]:
    """Its days and its time."""
    if parts := _SIMPLE.fullmatch(schedule.cron):
        return parts[3], f"{int(parts[2]):02}:{int(parts[1]):02}"
    return schedule.cron if schedule.cron in (OFF, _AT_ONCE) else _AS_IT_IS, ""


def _day_choices(schedule: Schedule, job: Job) -> dict[str, Text]:
    own = [parts[3] for cron in (job.default_cron, schedule.cron) if (parts := _SIMPLE.fullmatch(cron))]
    choices = (
        {_AT_ONCE: say("As soon as there is something new")} if job.pure or schedule.cron == _AT_ONCE else {}
    )
    choices |= {days: _days_in_words(days) for days in (*_USUAL_DAYS, *own)} | {OFF: say("Only when asked")}
    return choices | ({_AS_IT_IS: say("As it is set now")} if _shown(schedule)[0] == _AS_IT_IS else {})


@cache
def _zones(code: str) -> dict[str, str]:
    """By their cities."""
    zones = (zone for zone in available_timezones() if re.match("(Am|At|Af|As|Au|Eu|In|Pa)[a-z]+/", zone))
    cities = {zone: get_timezone_location(zone, code, return_city=True) for zone in zones}
    return dict(sorted(cities.items(), key=lambda pair: fold(pair[1])))


def _cron(form: Form, job: str, schedule: Schedule) -> str:
    days, time = form.text(f"days-{job}"), re.fullmatch(r"(\d\d):(\d\d)", form.text(f"time-{job}"))
    if days in (OFF, _AT_ONCE, _AS_IT_IS) and form.text(f"time-{job}") not in ("", _shown(schedule)[1]):
        raise BadInput.say("To change the time, choose the days too.")
    if days in (OFF, _AT_ONCE, _AS_IT_IS):
        return schedule.cron if days == _AS_IT_IS else days
    if not time or int(time[1]) > 23 or int(time[2]) > 59:
        raise BadInput.say("Give a time of day, as in 07:30.")
    return f"{int(time[2])} {int(time[1])} {days}"


@pages.route("/service/schedule", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    form = the_form()
    with the_store().read() as connection:
        schedules = {name: schedule_of(connection, job) for name, job in JOBS.items()}
    version = digest([vars(each) for each in schedules.values()])
    if form.is_sent and form.expect(
        version, say("The schedule has changed since you opened it. Check it again.")
    ):
        crons = {}
        for name, schedule in schedules.items():
            with form.checking(f"time-{name}"):
                crons[name] = _cron(form, name, schedule)
        if form.is_sound:
            with form.checking("zone"):
                with the_store().write() as connection:
                    for name, cron in crons.items():
                        change_schedule(connection, JOBS[name], cron, form.text("zone"), clock.now())
                return go("schedule.show", say("The schedule is saved."))
    in_use = {each.timezone for each in schedules.values()}
    zone = in_use.pop() if len(in_use) == 1 else ""
    jobs = [
        (name, DOING[name], _day_choices(each, JOBS[name]), *_shown(each)) for name, each in schedules.items()
    ]
    zones = {zone: zone or say("As it is set now"), "UTC": "UTC"} | _zones(the_language().code)
    return form.page("schedule.html", jobs=jobs, zone=zone, zones=zones, version=version)
