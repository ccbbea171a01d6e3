"""Backups: where they go, and bringing one back. No page sets the store's other settings."""

from zoneinfo import ZoneInfo

from flask import Blueprint
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.backup import BACKUP
from jobs.engine.job import digest
from jobs.engine.schedule import schedule_of
from jobs.on_demand.attention import failed_runs
from jobs.settings.store import change_configuration, configuration_of
from jobs.web.background import Task
from jobs.web.desk import between_jobs, go, the_desk, the_language, the_store
from jobs.web.forms import Form, the_form
from phrasing import Text, joined, say
from storage.backups import ROUTINE, Backup, backup_folder, list_backups, restore
from storage.database.address import full_path
from storage.errors import BadInput

pages = Blueprint("backups", __name__)

_OCCASIONS = {
    ROUTINE: say("Routine backup"),
    "before-restore": say("Before restoring another"),
    "before-removal": say("Before removing a fishery"),
    "before-upgrade": say("Before an upgrade"),
}


def _in_words(backup: Backup, zone: str) -> Text:
    moment = backup.made_at.astimezone(ZoneInfo(zone))
    when = f"{the_language().date(moment, moment.tzinfo)}, {moment:%H:%M:%S %Z}"
    return joined([when, _OCCASIONS.get(backup.occasion, "")], " · ")


def _restore(form: Form, choices: dict[str, Text]) -> ResponseReturnValue | None:
    if (name := form.text("backup")) not in choices:
        raise BadInput.say("Choose one of the backups.")
    form.doubts["backup"] = say(
        "Every fishery will go back to how it stood in this backup: {backup}. What the store holds now is "
        "backed up first.",
        backup=choices[name],
    )
    if not form.is_sound:
        return None
    with between_jobs() as store:
        restore(store, backup_folder(store) / name, clock.now())
    the_desk().background.add(Task("change"))
    return go("home.home", say("The backup is restored."))


def _configure(form: Form, version: str) -> ResponseReturnValue | None:
    if not form.expect(version, say("These settings have changed since you opened them. Check them again.")):
        return None
    folder = form.text("backup_dir").strip('"')
    with the_store().write() as connection:
        with form.checking("backups_kept"):
            change_configuration(connection, [f"backups_kept={form.text('backups_kept')}"])
        with form.checking("backup_dir"):
            if folder and not full_path(folder).is_dir():
                raise BadInput.say("There is no such folder. Make it first, and give its full path.")
            change_configuration(connection, [f"backup_dir={folder}"])
        if not form.is_sound:
            connection.rollback()
            return None
    return go("backups.show", say("The settings are saved."))


@pages.route("/service/backups", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    form, store = the_form(), the_store()
    with store.read() as connection:
        kept, zone = configuration_of(connection), schedule_of(connection, BACKUP).timezone
        failures = [run.text for run in failed_runs(connection) if run.job == BACKUP.name]
    choices = {each.path.name: _in_words(each, zone) for each in list_backups(store)}
    version, is_restoring = digest(kept.backup_dir, kept.backups_kept), form.text("action") == "restore"
    with form.checking("backup" if is_restoring else "backup_dir"):
        if form.is_sent and (done := _restore(form, choices) if is_restoring else _configure(form, version)):
            return done
    return form.page(
        "backups.html",
        choices=choices,
        failures=failures,
        kept=kept,
        folder=backup_folder(store),
        version=version,
    )
