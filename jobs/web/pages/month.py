"""One month typed in or marked. Whatever it would replace is shown before it is saved."""

from collections.abc import Collection
from dataclasses import replace

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from jobs import clock
from jobs.intake.importing import ImportReport, import_reading, review
from jobs.intake.typed_month import MARKS, typed_reading
from jobs.service.status import freshness
from jobs.settings.fishery import change_settings
from jobs.web.desk import go, the_language, the_store
from jobs.web.forms import WHOLE, Form, the_form
from jobs.web.pages.data import follow_change
from jobs.web.pages.home import fishery_choices
from jobs.web.previews import in_full
from phrasing import joined, say
from phrasing.calendar.months import add_months, months_between, ordinal
from phrasing.calendar.spans import checked_days, without_month
from storage.errors import BadInput
from storage.fisheries import Fishery, get_fishery
from storage.record.history import Record, read_record
from storage.record.kinds import MEASURED
from storage.record.tallies import MARKED_MONTHS, closures_of, supplies

pages = Blueprint("month", __name__)

# A month further than this from the record is likelier to have a mistyped year.
NEAR_MONTHS = 11


def _typed(form: Form) -> tuple[str, dict[str, str]]:
    """Each figure is read alone first, so that a mistake shows beside its own field."""
    month = f"{form.text('year')}-{form.text('month')}"
    figures = {name: form.text(name) for name in MEASURED if form.text(name)}
    try:
        clock.check_month(month, "")
        if figures or form.text("mark") == "provisional":  # a closure may be announced or lifted ahead
            typed_reading(month, {"catch": "1"})
    except BadInput:
        form.mistakes["year"] = say("Give a year of four digits, and a month that has already begun.")
        month = f"{clock.today():%Y-%m}"
    for name, typed in figures.items():
        with form.checking(name):
            typed_reading(month, {name: typed})
    if not (figures or form.text("mark") in MARKS):
        form.mistakes["catch"] = say("Type a figure, or mark the month.")
    if not form.text("fishery"):
        form.mistakes["fishery"] = say("Choose a fishery.")
    return month, figures


def _question(form: Form, record: Record, month: str, report: ImportReport) -> None:
    language, held = the_language(), record.of("monthly")
    for each in report.changes.differences:
        if each.variable in MEASURED and each.before is not None:
            form.doubts[each.variable] = say(
                "For {month}, {old} is stored. It would become {new}.",
                month=language.month(month),
                old=in_full(each.before, language),
                new=in_full(each.after, language),
            )
    if form.text("cpue") and not supplies(held, "cpue") and supplies(held, "effort"):
        form.doubts["cpue"] = say(
            "This fishery's CPUE is worked out from catch and effort. One that you type ends that, and "
            "leaves every other month without CPUE."
        )
    if held and max(months_between(month, min(held)), months_between(max(held), month)) > NEAR_MONTHS:
        form.doubts["year"] = say(
            "{month} is far from this fishery's record, which runs {months}.",
            month=language.month(month).capitalize(),
            months=language.months(min(held), max(held)),
        )
    if report.warnings:
        form.doubts[WHOLE] = joined(report.warnings, "\n")


def _unmark(connection: Connection, fishery: Fishery, record: Record, month: str) -> bool:
    """Take the month out of the settings that mark it. Returns whether any did."""
    if closures_of(record.settings).every_year(ordinal(month)):
        raise BadInput.say("That month is closed every year. Change that in the fishery's settings.")
    spans = {name: checked_days(record.settings.get(name, "")) for name in ("closures", "provisional")}
    left = {name: without_month(each, month) for name, each in spans.items()}
    changes = [f"{name}={','.join(left[name])}" for name in spans if left[name] != list(spans[name])]
    return change_settings(connection, fishery, changes) != fishery


def _save(form: Form, month: str, figures: dict[str, str]) -> ResponseReturnValue | None:
    mark, label = form.text("mark"), the_language().label(say("{month}, typed in", month=month))
    reading = typed_reading(month, figures, mark)
    with the_store().write() as connection:
        fishery = get_fishery(connection, form.text("fishery"))
        record = read_record(connection, fishery)
        if mark == "final":  # a figure that came before its month had ended is final once it is given again
            early = {name: record.of("monthly")[month][name] for name in record.early.get(month, ())}
            reading = replace(reading, table=reading.table.assign(**early | dict(reading.table.iloc[0])))
        _question(form, record, month, review(connection, fishery, reading, label))
        if not form.is_sound:
            return None
        is_lifted = mark == "final" and _unmark(connection, fishery, record, month)
        # Opening a month that has no row would make an empty one.
        is_needed = figures or mark != "final" or month in record.of("monthly")
        import_id = import_reading(connection, fishery.name, reading, label).import_id if is_needed else None
        months = read_record(connection, get_fishery(connection, fishery.name)).months()
        is_provisional = any(each.provisional for each in months if each.month == month)
        if mark == "provisional" and not is_provisional:
            raise BadInput.say(
                "Only one of the last {n} months with figures can be marked here. "
                "For an earlier one, use 'Provisional months' in the settings.",
                n=MARKED_MONTHS,
            )
    if not (import_id or is_lifted):
        return go("data.start", say("These figures are already stored, so nothing was added."))
    follow_change([fishery.name])
    if import_id:
        still = say("The month is still provisional. Once all its figures are complete, mark it as final.")
        news = joined([say("The data are saved."), still if is_provisional and not mark else ""])
        return go("data.account", news, import_id=import_id)
    return go("settings.show", say("The settings no longer mark that month."), fishery_id=fishery.id)


def _month_due(fisheries: Collection[str]) -> str:
    """The one after the fishery's last, where the fishery is known, and never past the month just ended."""
    ended = add_months(f"{clock.today():%Y-%m}", -1)
    name = next(iter(fisheries)) if len(fisheries) == 1 else request.args.get("fishery", "")
    if name not in fisheries:
        return ended
    with the_store().read() as connection:
        last = freshness(connection, get_fishery(connection, name), clock.now()).last_month
    return min(ended, add_months(last, 1)) if last else ended


@pages.route("/data/month", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    form, fisheries = the_form(), fishery_choices()
    if form.is_sent:
        month, figures = _typed(form)
        with form.checking(WHOLE if figures else "mark"):
            if form.is_sound and (saved := _save(form, month, figures)):
                return saved
    months = {f"{number:02}": the_language().month_name(number) for number in range(1, 13)}
    return form.page("month.html", fisheries=fisheries, months=months, usual=_month_due(fisheries))
