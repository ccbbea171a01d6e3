"""The issue: its draft to read, reword and approve, and the files of those that are published."""

import io
from contextlib import suppress
from pathlib import Path

from flask import Blueprint, abort, render_template, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug import Response

from jobs.locale.language import LANGUAGES
from jobs.outputs.files import slug
from jobs.outputs.publishing.approval import DraftIssue, approve, edit_draft, find_draft
from jobs.outputs.publishing.folders import Shelf
from jobs.web.desk import FISHERY, ID, go, reading, the_language, the_store
from jobs.web.forms import the_form
from jobs.web.guards import BULLETIN_POLICY
from jobs.web.pages.fishery import opened
from phrasing import Text, say
from storage.database.locks import Busy, job_lock
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.issues import Entry, published_issues

pages = Blueprint("issue", __name__, url_prefix=f"{FISHERY}/issue")

# A page waits this long for a job to end. The command line would wait for as long as it took.
PATIENCE_SECONDS = 20
# Windows takes media types from its registry, where they may be missing or wrong.
MEDIA = {
    ".html": "text/html",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".csv": "text/csv",
}


def _offered(code: str) -> dict[str, str]:
    return {f"bulletin-{code}.docx": "Word", f"workbook-{code}.xlsx": "Excel", "forecast.csv": "CSV"}


# No other name is ever looked for on the disk.
_SERVED = {name for code in LANGUAGES for name in (*_offered(code), f"bulletin-{code}.html")}


def _code() -> str:
    return the_language().code if the_language().code in LANGUAGES else "en"


def _waiting(fishery: Fishery) -> DraftIssue | None:
    with suppress(BadInput):
        return find_draft(the_store(), fishery.name)
    return None


def _published(shelf: Shelf, entry: Entry, name: str) -> Path | None:
    path = (shelf.root / entry.folder / name).resolve()
    return path if path.is_relative_to(shelf.root.resolve()) and path.is_file() else None


def _lines(text: str) -> list[str]:
    return text.strip().splitlines()


def _reworded(draft: DraftIssue) -> dict[str, str]:
    """A summary that was left as it was shown stays automatic."""
    shown = {"summary": draft.summary(_code()), "note": draft.entry.note.into(_code())}
    return {
        name: request.form[name]
        for name in shown
        if _lines(request.form.get(name, shown[name])) != _lines(shown[name])
    }


def _act(draft: DraftIssue) -> Text:
    """What was done. New words are never approved unread, nor dropped: they are saved, for another look."""
    store, name, action = the_store(), draft.fishery.name, request.form.get("action")
    with job_lock(store, PATIENCE_SECONDS):
        pass
    words = {"summary": ""} if action == "automatic" else _reworded(draft)
    if words:
        edit_draft(store, name, **words, lang=_code(), reviewed=draft.entry.id)
        return say("Your words are in the draft. Read it again, and then approve it.")
    if action != "approve":
        return say("Nothing was changed. To publish the draft, press 'Approve and publish'.")
    approve(store, name, by=request.form["by"], reviewed=draft.entry.id)
    return say("Issue no. {n} is approved and published.", n=draft.entry.number)


def _objections(draft: DraftIssue | None) -> dict[str, Text]:
    if draft is None or request.form.get("draft") != str(draft.entry.id):
        return {"": say("The draft has changed since you opened it. Read the one that stands now.")}
    if request.form.get("action") == "approve" and not request.form.get("by", "").strip():
        return {"by": say("Write the name of whoever approves it.")}
    return {}


@pages.route("/", methods=["GET", "POST"])
def show(fishery_id: int) -> ResponseReturnValue:
    issue, _, heading = opened(fishery_id)
    draft = _waiting(heading.fishery)
    mistakes = the_form().mistakes = _objections(draft) if request.method == "POST" else {}
    if request.method == "POST" and draft and not mistakes:
        try:
            return go("issue.show", _act(draft), fishery_id=fishery_id, by=request.form.get("by", ""))
        except Busy:
            mistakes[""] = say("A job is running. Nothing was changed: try again when it ends.")
        except BadInput as error:
            mistakes[""] = error.text
    with reading(fishery_id) as (connection, fishery):
        shelf, entries = (
            Shelf.of(the_store(), connection, fishery.name),
            published_issues(connection, fishery),
        )
    offered, web_page = _offered(_code()), f"bulletin-{_code()}.html"
    held = {e.id: {name for name in (*offered, web_page) if _published(shelf, e, name)} for e in entries}
    if draft:
        held[draft.entry.id] = set(shelf.draft_files(draft.entry, marked=True) or ())
    page = render_template(
        "issue.html",
        heading=heading,
        draft=draft,
        entries=entries,
        held=held,
        offered=offered,
        web_page=web_page,
        code=_code(),
        approval=issue.settings.approval,
    )
    return page, 422 if mistakes else 200


@pages.get(f"/<{ID}:entry_id>/<name>")
def file(fishery_id: int, entry_id: int, name: str) -> Response:
    if name not in _SERVED:
        abort(404)
    with reading(fishery_id) as (connection, fishery):
        shelf = Shelf.of(the_store(), connection, fishery.name)
        entry = next((each for each in published_issues(connection, fishery) if each.id == entry_id), None)
    if entry:
        content, mark = (_published(shelf, entry, name) or abort(404)).read_bytes(), ""
    elif (draft := _waiting(fishery)) and draft.entry.id == entry_id:
        content, mark = draft.files().get(name) or abort(404), f"-{the_language().label(say('draft'))}"
        entry = draft.entry
    else:
        abort(404)
    response = send_file(
        io.BytesIO(content),
        MEDIA[Path(name).suffix],
        as_attachment=not name.endswith(".html"),
        download_name=f"{slug(fishery.name.lower())}-{entry.number}{mark}-{name}",
    )
    response.headers.update({"Content-Security-Policy": BULLETIN_POLICY, "Cache-Control": "no-store"})
    return response
