"""A dropped file before it is saved: its cells, its open questions, and what it would change."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from jobs.engine.job import digest
from jobs.intake.importing import ImportReport, account_of, confirmed, import_readings, review_all
from jobs.settings.fishery import change_settings
from jobs.web.background import Task
from jobs.web.desk import first_settings, go, the_desk, the_language, the_store
from jobs.web.forms import Form, the_form
from jobs.web.pages.data import follow_change
from jobs.web.previews import answer_in_words, cells_of, charts_of, corrections_of, named, role_choices
from jobs.web.reading_controls import chosen_options, shown_values, unit_choices
from jobs.web.uploads import Upload
from phrasing import Text, say
from storage.database.opening import NoStore
from storage.errors import BadInput
from storage.fisheries import find_fishery, get_fishery
from storage.readers.cells.spelling import fold
from storage.readers.instructions import ReadOptions
from storage.record.kinds import BOOKKEEPING

pages = Blueprint("review", __name__, url_prefix="/data/files")


def _reviewed(connection: Connection | None, upload: Upload) -> list[ImportReport]:
    return review_all(connection, upload.fishery, upload.draft.settled(), upload.name)


def _effect(reports: Sequence[ImportReport]) -> str:
    return digest([(report.fishery, report.changes.differences) for report in reports])


def _state(upload: Upload) -> str:
    """Which reading a form was showing."""
    return digest(upload.draft.options, upload.kept_from)


def _amend(form: Form, upload: Upload, action: str) -> bool:
    """Whatever was changed anywhere on the page is applied, whichever button was pressed. Whether any was."""
    found = upload.draft
    options = chosen_options(form, found.plan, found.options)
    answers = dict(enumerate(found.questions[0].answers)) if found.questions else {}
    answer = answers.get(request.form.get("answer", -1, type=int))
    if action == "answer" and not answer and options == found.options:
        form.mistakes["answer"] = say("Choose one of the answers.")
    options = options.plus(answer.flags if answer else ())
    if is_changed := form.is_sound and options != found.options:
        upload.read_with(options)
    return is_changed


def _confirm(upload: Upload) -> None:
    """Only what was shown is saved."""
    _reviewed(None, upload)  # whatever is wrong with the file shows before a store is made for it
    with the_store(create=True).write() as connection:
        reports = _reviewed(connection, upload)
        if _effect(reports) != request.form.get("effect"):
            raise BadInput.say(
                "The record has changed since you looked. Check again what this file would do."
            )
        new = {each.fishery for each in reports if not find_fishery(connection, each.fishery)}
        reports = import_readings(connection, upload.fishery, confirmed(upload.draft.readings), upload.name)
        upload.keep_source(connection)
        for name in new:
            change_settings(connection, get_fishery(connection, name), first_settings())
    upload.is_saved, upload.import_id = True, next((r.import_id for r in reports if r.import_id), None)
    upload.path.unlink(missing_ok=True)
    if upload.source:
        the_desk().background.add(Task("asked", upload.fishery))
    upload.attempts.clear()
    follow_change([each.fishery for each in reports])


def _act(form: Form, upload: Upload) -> Text | None:
    """Any news for the page that follows."""
    action = form.text("action")
    moved = say("This file's reading was changed in another tab. This is how it stands now.")
    if not form.expect(_state(upload), moved):
        return None
    with form.checking():
        if action == "back":
            upload.attempts = upload.attempts[:-1] or upload.attempts
        elif action == "afresh":
            upload.read_with(ReadOptions(), afresh=True)
        elif _amend(form, upload, action) and action == "confirm":
            return say(
                "Your changes have been applied, and nothing is saved yet. Check the result, and confirm."
            )
        elif action == "confirm" and form.is_sound:
            _confirm(upload)
    return None


def _account(reports: Sequence[ImportReport]) -> list[Text]:
    """Without what the page shows apart."""
    bare = [
        replace(each, warnings=(), reading=replace(each.reading, unexplained=(), ignored=()))
        for each in reports
    ]
    return account_of(bare) if bare else []


def _page(form: Form, upload: Upload) -> ResponseReturnValue:
    found, language, reports, new = upload.draft, the_language(), [], []
    answers = [answer_in_words(each, language) for first in found.questions[:1] for each in first.answers]
    fault = found.objections()[-1] if found.fault and not found.questions else None
    if not (found.questions or found.fault):
        try:
            reports = _reviewed(None, upload)
            new = [each.fishery for each in reports]
            with suppress(NoStore), the_store().read() as connection:
                reports = _reviewed(connection, upload)
                new = [name for name in new if not find_fishery(connection, name)]
        except BadInput as error:
            fault, reports = error.text, []
    return form.page(
        "review.html",
        upload=upload,
        state=_state(upload),
        effect=_effect(reports),
        fault=fault,
        reports=reports,
        new=list(dict.fromkeys(new)),
        warnings=list(dict.fromkeys(each for report in reports for each in report.warnings)),
        account=[line for each in _account(reports) if (line := language.told(each))],
        blocks=[*charts_of(reports, language), *corrections_of(reports, language)],
        language=language,
        answers=answers,
        sorted_answers=sorted(enumerate(answers), key=lambda pair: fold(pair[1])),
        values=shown_values(found.options),
        units=unit_choices(found.plan, found.options, language),
        variables={
            name: named(name, language) for name in found.plan.holding.variables if name not in BOOKKEEPING
        },
        rows=cells_of(upload),
        roles=role_choices(found.plan, language),
    )


@pages.route("/<key>", methods=["GET", "POST"])
def show(key: str) -> ResponseReturnValue:
    form, upload = the_form(), the_desk().uploads.get(key) or abort(404)
    with upload.turn:
        news = _act(form, upload) if form.is_sent and not upload.is_saved else None
        if upload.import_id:
            return go("data.account", say("The data are saved."), import_id=upload.import_id)
        if upload.is_saved:
            return go("data.start", say("These figures are already stored, so nothing was added."))
        if form.is_sent and form.is_sound:
            return go("review.show", news, key=key)
        return _page(form, upload)
