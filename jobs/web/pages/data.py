"""Bring data: take a file, list the imports, and undo one."""

from collections.abc import Sequence
from contextlib import suppress

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.intake.importing import system_user
from jobs.intake.remembering import Memory, memory_of, read_remembering
from jobs.web.background import Task
from jobs.web.desk import ID, go, the_desk, the_language, the_store
from jobs.web.forms import Form, the_form
from jobs.web.pages.home import fishery_choices, title_of
from jobs.web.uploads import ChosenFile, Upload
from phrasing import say
from storage.database.opening import NoStore
from storage.errors import BadInput
from storage.fisheries import clean_name, find_fishery, get_fishery, lookalike
from storage.layouts import confirm_import, unconfirmed
from storage.readers import instructions as limits
from storage.record.observations import find_import, import_report, list_imports, undo_imports
from storage.sources import Source

pages = Blueprint("data", __name__, url_prefix="/data")

IMPORTS_SHOWN = 25
# Files that were dropped and never confirmed are cleared, oldest first.
UPLOADS_KEPT = 20


def follow_change(fisheries: Sequence[str]) -> None:
    the_desk().background.add(Task("change", fisheries[0] if len(set(fisheries)) == 1 else None))


def receive(file: ChosenFile, fishery: str, source: Source | None = None) -> str:
    """The key of the new upload."""
    desk, options, memory = the_desk(), source.options if source else limits.ReadOptions(), Memory(fishery)
    with suppress(NoStore), the_store().read() as connection:
        memory = memory_of(connection, fishery, is_split=bool(options.split))
    found = read_remembering(file.path, options, memory, clock.today(), file.name)
    upload = Upload(file.path, file.name, memory, [found], source)
    desk.files.pop(file.key, None)
    desk.uploads[file.key] = upload
    for old in list(desk.uploads)[:-UPLOADS_KEPT]:
        desk.uploads.pop(old).path.unlink(missing_ok=True)
    return file.key


def doubt_name(form: Form, field: str, name: str, besides: str = "") -> None:
    with suppress(NoStore), the_store().read() as connection:
        if (alike := lookalike(connection, name)) and alike != besides:
            form.doubts[field] = say(
                "There is already a fishery called “{alike}”. This would be another, apart from it.",
                alike=alike,
            )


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
            doubt_name(form, "new", fishery)
        if file and form.is_sound:
            with form.checking("file"):
                return go("review.show", key=receive(file, fishery))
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


@pages.route(f"/imports/<{ID}:import_id>", methods=["GET", "POST"])
def account(import_id: int) -> ResponseReturnValue:
    if request.form.get("action") == "confirm":
        with the_store().write() as connection:
            confirm_import(connection, find_import(connection, import_id).id, system_user())
        return go("data.account", say("The reading is confirmed."), import_id=import_id)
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
            waiting=[each for each in unconfirmed(connection, fishery) if each.import_id == import_id],
            fishery=fishery,
            title=title_of(connection, fishery),
            lines=the_language().told(import_report(connection, import_id)).splitlines(),
        )
