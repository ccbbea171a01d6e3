"""A dropped file before it is saved: its cells, its open questions, and what it would change."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection

from jobs.engine.job import digest
from jobs.intake import drafts
from jobs.intake.importing import ImportReport, account_of, import_readings, review_all
from jobs.settings.fishery import change_settings
from jobs.web.background import Task
from jobs.web.desk import first_settings, go, the_desk, the_language, the_store
from jobs.web.forms import WHOLE, Form, the_form
from jobs.web.pages.data import follow_change
from jobs.web.previews import answer_in_words, cells_of, charts_of, corrections_of, role_choices
from jobs.web.uploads import Upload
from phrasing import say
from storage.database.opening import NoStore
from storage.errors import BadInput
from storage.fisheries import find_fishery, get_fishery
from storage.readers.cells.spelling import fold
from storage.readers.instructions import ReadOptions
from storage.readers.plan import Plan

pages = Blueprint("review", __name__, url_prefix="/data/files")

# The flags of `cardumen import` that the reader's messages may ask for.
_ONE_VALUE = ("sheet", "variable", "decimal", "date_order", "dash", "encoding", "split")
_PAIRS = ("columns", "where", "units", "settings")


def _reviewed(connection: Connection | None, upload: Upload) -> list[ImportReport]:
    return review_all(connection, upload.fishery, upload.draft.settled(), upload.name)


def _effect(reports: Sequence[ImportReport]) -> str:
    return digest([(report.fishery, report.changes.differences) for report in reports])


def _state(upload: Upload) -> str:
    """Which reading a form was showing."""
    return digest(upload.draft.options, upload.kept_from)


def _typed_options(options: ReadOptions) -> ReadOptions:
    form, year = request.form, request.form.get("year", "").strip()
    if year and not (len(year) == 4 and year.isdecimal()):
        raise BadInput.say("Give the year with all four digits, as in 2023.")
    given: dict[str, object] = {name: form.get(name, "").strip() or None for name in _ONE_VALUE}
    given |= {name: tuple(filter(str.strip, form.get(name, "").splitlines())) for name in _PAIRS}
    return replace(options, year=int(year) if year else None, **given)  # type: ignore[arg-type]


def _chosen_roles(plan: Plan, options: ReadOptions) -> ReadOptions:
    chosen = [request.form.get(f"role-{number}", column.use) for number, column in enumerate(plan.columns)]
    if "split" not in chosen:
        options = replace(options, split=None)
    for number, (column, role) in enumerate(zip(plan.columns, chosen, strict=True)):
        if role == "split" != column.role:
            options = replace(options, split=f"#{number + 1}")
        elif role != column.use:
            if column.use != column.role and column.use not in chosen:
                options = replace(options, columns=(*options.columns, f"{column.use}=none"))
            options = drafts.with_role(options, number, role)
    return options


def _amend(upload: Upload, action: str) -> None:
    found, options = upload.draft, upload.draft.options
    if action == "back":
        upload.attempts = upload.attempts[:-1] or upload.attempts
    elif action == "afresh":
        upload.read_afresh()
    elif action == "answer":
        answers = dict(enumerate(found.questions[0].answers)) if found.questions else {}
        if (answer := answers.get(request.form.get("answer", -1, type=int))) is None:
            raise BadInput.say("Choose one of the answers.")
        upload.read_with(options.plus(answer.flags))
    elif action == "roles":
        upload.read_with(_chosen_roles(found.plan, options))
    else:
        upload.read_with(_typed_options(options))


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
        reports = import_readings(connection, upload.fishery, upload.draft.readings, upload.name)
        upload.keep_source(connection)
        for name in new:
            change_settings(connection, get_fishery(connection, name), first_settings())
    upload.is_saved, upload.import_id = True, next((r.import_id for r in reports if r.import_id), None)
    upload.attempts.clear()
    upload.path.unlink(missing_ok=True)
    if upload.source:
        the_desk().background.add(Task("asked", upload.fishery))
    follow_change([each.fishery for each in reports])


def _act(form: Form, upload: Upload) -> None:
    action = form.text("action")
    moved = say("This file's reading was changed in another tab. This is how it stands now.")
    if form.expect(_state(upload), moved):
        with form.checking(action if action in ("answer", "roles", "options") else WHOLE):
            _confirm(upload) if action == "confirm" else _amend(upload, action)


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
        account=account_of([replace(each, warnings=()) for each in reports]) if reports else [],
        blocks=[*charts_of(reports, language), *corrections_of(reports, language)],
        language=language,
        answers=answers,
        sorted_answers=sorted(enumerate(answers), key=lambda pair: fold(pair[1])),
        rows=cells_of(upload),
        roles=role_choices(found.plan, language),
    )


@pages.route("/<key>", methods=["GET", "POST"])
def show(key: str) -> ResponseReturnValue:
    form, upload = the_form(), the_desk().uploads.get(key) or abort(404)
    with upload.turn:
        if form.is_sent and not upload.is_saved:
            _act(form, upload)
        if upload.import_id:
            return go("data.account", say("The data are saved."), import_id=upload.import_id)
        if upload.is_saved:
            return go("data.start", say("These figures are already stored, so nothing was added."))
        if form.is_sent and form.is_sound:
            return go("review.show", key=key)
        return _page(form, upload)
