"""Bring data: take a file or a typed month, list the imports, and undo one."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.intake import drafts
from jobs.intake.importing import import_reading
from jobs.intake.kept_plans import first_fitting, kept_plans
from jobs.intake.typed_month import MARKS, typed_reading
from jobs.service.status import freshness
from jobs.web.background import Task
from jobs.web.desk import ID, go, the_desk, the_language, the_store
from jobs.web.forms import Form, the_form
from jobs.web.pages.home import fishery_choices, title_of
from jobs.web.uploads import ChosenFile, Upload
from phrasing import Text, say
from phrasing.calendar.months import add_months
from storage.database.opening import NoStore
from storage.errors import BadInput
from storage.fisheries import clean_name, find_fishery, get_fishery
from storage.readers import instructions as limits
from storage.record.history import read_record
from storage.record.kinds import MEASURED
from storage.record.observations import find_import, import_report, list_imports, undo_imports
from storage.record.tallies import MARKED_MONTHS

pages = Blueprint("data", __name__, url_prefix="/data")

IMPORTS_SHOWN = 25
# Files that were dropped and never confirmed are cleared, oldest first.
UPLOADS_KEPT = 20


def follow_change(fisheries: Sequence[str]) -> None:
    the_desk().background.add(Task("change", fisheries[0] if len(set(fisheries)) == 1 else None))


def _receive(file: ChosenFile, fishery: str) -> str:
    """The key of the new upload."""
    desk, plans = the_desk(), {}
    with suppress(NoStore), the_store().read() as connection:
        plans = kept_plans(connection, known) if (known := find_fishery(connection, fishery)) else {}
    if kept := first_fitting(plans, file.path, file.name, fishery):
        upload = Upload(file.path, file.name, kept.fishery, [kept.draft], kept.import_id)
    else:
        first = drafts.draft(file.path, limits.ReadOptions(), fishery, name=file.name)
        upload = Upload(file.path, file.name, fishery, [first])
    desk.files.pop(file.key, None)
    desk.uploads[file.key] = upload
    for old in list(desk.uploads)[:-UPLOADS_KEPT]:
        desk.uploads.pop(old).path.unlink(missing_ok=True)
    return file.key


def _fishery_named(form: Form) -> str:
    if not (form.text("new") or form.text("fishery")):
        raise BadInput.say("Give the fishery a name.")
    return clean_name(form.text("new") or form.text("fishery"))


@pages.route("/", methods=["GET", "POST"])
def start() -> ResponseReturnValue:
    form = the_form()
    if form.is_sent:
        if not (file := form.file("file")):
            form.mistakes.setdefault("file", say("Choose a file."))
        with form.checking("new"):
            fishery = _fishery_named(form)
        if file and form.is_sound:
            with form.checking("file"):
                return go("review.show", key=_receive(file, fishery))
    fisheries, imports, page = {}, [], max(request.args.get("page", 1, type=int), 1)
    with suppress(NoStore), the_store().read() as connection:
        fisheries = fishery_choices()
        imports = list_imports(connection, find_fishery(connection, request.args.get("fishery", "")))[::-1]
    return form.page(
        "data.html",
        fisheries=fisheries,
        imports=imports[(page - 1) * IMPORTS_SHOWN : page * IMPORTS_SHOWN],
        page=page,
        last=-(-len(imports) // IMPORTS_SHOWN),
    )


def _typed_month(mistakes: dict[str, Text]) -> tuple[str, dict[str, str]]:
    """Each figure is read alone first, so that a mistake shows beside its own field."""
    form = request.form
    month = f"{form.get('year', '').strip()}-{form.get('month', '')}"
    try:
        clock.check_month(month, "")
        if form.get("mark") != "closed":  # a closure may be announced ahead
            typed_reading(month, {"catch": "1"})
    except BadInput:
        mistakes["year"] = say("Give a year of four digits, and a month that has already begun.")
        month = f"{clock.now():%Y-%m}"
    figures = {name: form[name] for name in MEASURED if form.get(name, "").strip()}
    for name, typed in figures.items():
        try:
            typed_reading(month, {name: typed})
        except BadInput as error:
            mistakes[name] = error.text
    if not (figures or form.get("mark") in MARKS):
        mistakes["catch"] = say("Type a figure, or mark the month.")
    return month, figures


def _save_month(name: str, month: str, figures: dict[str, str]) -> int | None:
    mark, label = request.form.get("mark", ""), the_language().label(say("{month}, typed in", month=month))
    reading = typed_reading(month, figures, mark)
    with the_store().write() as connection:
        report = import_reading(connection, get_fishery(connection, name).name, reading, label)
        months = read_record(connection, get_fishery(connection, name)).months()
        if mark == "provisional" and not any(m.provisional for m in months if m.month == month):
            raise BadInput.say(
                "Only one of the last {n} months with figures can be marked here. "
                "For an earlier one, use 'Provisional months' in the settings.",
                n=MARKED_MONTHS,
            )
    return report.import_id


def _month_due(fisheries: Collection[str]) -> str:
    """The one after the fishery's last, where the fishery is known, and never past the month just ended."""
    ended = add_months(f"{clock.now():%Y-%m}", -1)
    name = next(iter(fisheries)) if len(fisheries) == 1 else request.args.get("fishery", "")
    if name not in fisheries:
        return ended
    with the_store().read() as connection:
        last = freshness(connection, get_fishery(connection, name), clock.now()).last_month
    return min(ended, add_months(last, 1)) if last else ended


@pages.route("/month", methods=["GET", "POST"])
def month() -> ResponseReturnValue:
    mistakes = the_form().mistakes
    if request.method == "POST":
        name, typed = request.form.get("fishery", ""), _typed_month(mistakes)
        if not name:
            mistakes["fishery"] = say("Choose a fishery.")
        try:
            if not mistakes:
                if (import_id := _save_month(name, *typed)) is None:
                    return go("data.start", say("These figures are already stored, so nothing was added."))
                follow_change([name])
                return go("data.account", say("The data are saved."), import_id=import_id)
        except BadInput as error:
            mistakes[""] = error.text
    fisheries = fishery_choices()
    months = {f"{number:02}": the_language().month_name(number) for number in range(1, 13)}
    return the_form().page("month.html", fisheries=fisheries, months=months, usual=_month_due(fisheries))


@pages.route(f"/imports/<{ID}:import_id>", methods=["GET", "POST"])
def account(import_id: int) -> ResponseReturnValue:
    if request.method == "POST":
        with the_store().write() as connection:
            is_standing = not find_import(connection, import_id).undone
            undone = undo_imports(connection, import_id, clock.now()) if is_standing else []
        if undone:
            follow_change([each.fishery for each in undone])
        return go("data.account", import_id=import_id)
    with the_store().read() as connection:
        entry = find_import(connection, import_id)
        fishery = get_fishery(connection, entry.fishery)
        return render_template(
            "import.html",
            entry=entry,
            fishery=fishery,
            title=title_of(connection, fishery),
            lines=the_language().label(import_report(connection, import_id)).splitlines(),
        )
