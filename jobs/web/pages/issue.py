"""The issue: its draft to read, reword and approve, and the files of those that are published."""

import io
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from flask import Blueprint, abort, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug import Response
from werkzeug.datastructures import CombinedMultiDict, MultiDict

from jobs import clock
from jobs.engine.job import digest
from jobs.locale.language import LANGUAGES
from jobs.outputs.publishing.approval import (
    LONGEST_NAME,
    DraftIssue,
    approve,
    discard,
    find_draft,
    save_texts,
)
from jobs.outputs.publishing.folders import Shelf
from jobs.outputs.publishing.words import PARTS, checked, figures_in_words, left_behind, text_for
from jobs.web.background import Task
from jobs.web.desk import FISHERY, ID, go, reading, the_desk, the_language, the_store
from jobs.web.forms import WHOLE, Form, the_form
from jobs.web.guards import BULLETIN_POLICY
from jobs.web.pages.fishery import opened
from phrasing import Text, joined, say, sense
from storage.database.locks import job_lock
from storage.editor_texts import EditorText, TextPart, add_texts, all_texts
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.issues import Entry, find_entry, latest_entry, mark_discarded, published_issues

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
# What a download is called, by how its file's name begins.
_CALLED = {
    "bulletin": sense("in a file's name", "bulletin"),
    "workbook": sense("in a file's name", "tables"),
    "forecast": sense("in a file's name", "forecast"),
}
_REPLACED = sense("in a file's name", "replaced")


def _offered(code: str) -> dict[str, str]:
    return {f"bulletin-{code}.docx": "Word", f"workbook-{code}.xlsx": "Excel", "forecast.csv": "CSV"}


# No other name is ever looked for on the disk.
_SERVED = {name for code in LANGUAGES for name in (*_offered(code), f"bulletin-{code}.html")}


def _code() -> str:
    """A form's words are in the language that it showed, whichever another tab has chosen since."""
    code = request.form.get("language") or the_language().code
    return code if code in LANGUAGES else "en"


def _waiting(fishery: Fishery) -> DraftIssue | None:
    with suppress(BadInput):
        return find_draft(the_store(), fishery.name)
    return None


def _published(shelf: Shelf, entry: Entry, name: str) -> Path | None:
    path = (shelf.root / entry.folder / name).resolve()
    return path if path.is_relative_to(shelf.root.resolve()) and path.is_file() else None


def _successor(entry: Entry, published: list[Entry]) -> Entry | None:
    return next((each for each in published if each.replaces == entry.number), None)


def _seal(text: str) -> str:
    """A browser may change a text's line endings, and nothing else."""
    return digest(text.strip().splitlines())


def _typed(form: Form) -> dict[TextPart, str]:
    """The fields that differ from what their form showed. A summary left as it was shown stays automatic."""
    typed = {}
    for part in PARTS:
        if part in request.form and _seal(form.text(part)) != form.text(f"shown-{part}"):
            with form.checking(part):
                typed[part] = checked(form.text(part))
    return typed


def _set_aside(form: Form, fishery: Fishery, typed: dict[TextPart, str]) -> None:
    """What was typed for a draft that is gone enters no other, and is not lost."""
    with the_store().write() as connection:
        shown = find_entry(connection, fishery, request.form.get("version", 0, type=int))
        if shown and any(typed.values()):
            texts = (text_for(shown, part, _code(), text, clock.now()) for part, text in typed.items())
            add_texts(connection, (replace(each, set_aside=1) for each in texts if each.text))
            kept = say("What you had typed is not in the draft. It is kept below, under 'Saved texts'.")
            form.mistakes[WHOLE] = joined([form.mistakes[WHOLE], kept])


def _new_texts(form: Form, draft: DraftIssue, typed: dict[TextPart, str]) -> list[EditorText]:
    """What was typed comes first, so that it is kept even if the button pressed replaces it."""
    entry, now = draft.entry, clock.now()
    texts = [text_for(entry, part, _code(), text, now) for part, text in typed.items()]
    if form.text("action") == "automatic":
        texts.append(text_for(entry, "summary", _code(), "", now))
    with the_store().read() as connection:
        chosen = (each for each in all_texts(connection, draft.fishery) if str(each.id) == form.text("use"))
        return [*texts, *(replace(each, period=entry.period, saved_at=now, set_aside=0) for each in chosen)]


def _act(form: Form, draft: DraftIssue, texts: list[EditorText]) -> Text:
    """What was done. New words are never approved unread, nor dropped: they are saved, for another look."""
    store, name, action = the_store(), draft.fishery.name, form.text("action")
    with job_lock(store, PATIENCE_SECONDS):
        pass
    if texts:
        draft = save_texts(store, name, texts, draft.entry.id)
    if action == "discard":
        discard(store, name, draft.entry.id)
        return say("The draft is discarded. Any text written for it is kept.")
    if texts:
        if draft.unprinted:
            return joined([say("Your words are saved."), draft.unprinted])
        return say("Your words are in the draft. Read it again, and then approve it.")
    if action != "approve":
        return say("Nothing was changed. To publish the draft, press 'Approve and publish'.")
    approve(store, name, by=form.text("by"), reviewed=draft.entry.id)
    return say("Issue no. {n} is approved and published.", n=draft.entry.number)


def _check_approval(form: Form, draft: DraftIssue) -> None:
    with form.checking("by"):
        if not checked(form.text("by"), LONGEST_NAME):
            raise BadInput.say("Write the name of whoever approves it.")
    if draft.overtaken and str(draft.entry.id) not in request.form.getlist("checked"):
        form.mistakes["checked"] = say("Check your text against the new figures, and then tick this box.")


def _take(form: Form, draft: DraftIssue, typed: dict[TextPart, str]) -> Text | None:
    texts = _new_texts(form, draft, typed)
    if form.text("action") == "approve" and not texts:
        _check_approval(form, draft)
    if form.is_sound:
        with form.checking():
            return _act(form, draft, texts)
    return None


def _moved_figures(draft: DraftIssue) -> tuple[list[str], list[str]]:
    """The lines that the editor had in view and that no longer hold, and those that took their place."""
    language = draft.issue.language(the_language().code)
    now = figures_in_words(draft.issue, language)
    earlier = [figures_in_words(then, language) for then in draft.overtaken.values()]
    gone = dict.fromkeys(line for then in earlier for line in then if line not in now)
    return list(gone), [line for line in now if any(line not in then for then in earlier)]


def _versions(texts: list[EditorText]) -> list[EditorText]:
    """Newest first, and each wording once."""
    newest = {(each.period, each.part, each.language, each.text): each for each in texts if each.text}
    return sorted(newest.values(), key=lambda each: -each.id)


@pages.route("/", methods=["GET", "POST"])
def show(fishery_id: int) -> ResponseReturnValue:
    issue, _, heading = opened(fishery_id)
    form, draft = the_form(), _waiting(heading.fishery)
    typed, is_stale = _typed(form), False
    if form.is_sent:
        changed = say("The draft has changed since you opened it. Read the one that stands now.")
        if is_stale := not form.expect(draft.entry.id if draft else "none", changed):
            _set_aside(form, heading.fishery, typed)
        elif draft and (news := _take(form, draft, typed)):
            return go("issue.show", news, fishery_id=fishery_id, by=form.text("by"), lang=_code())
    with reading(fishery_id) as (connection, fishery):
        shelf, texts = Shelf.of(the_store(), connection, fishery.name), all_texts(connection, fishery)
        entries, latest = published_issues(connection, fishery), latest_entry(connection, fishery)
        behind = draft and left_behind(connection, draft.issue, texts)
    offered, web_page = _offered(_code()), f"bulletin-{_code()}.html"
    held = {e.id: {name for name in (*offered, web_page) if _published(shelf, e, name)} for e in entries}
    words = {}
    if draft:
        held[draft.entry.id] = set(shelf.draft_files(draft.entry, marked=True) or ())
        words = {"summary": draft.summary(_code()), "note": draft.entry.note.into(_code())}
    if is_stale:  # the fields show the draft that stands, not what was sent
        request.values = CombinedMultiDict([MultiDict(words), request.values])
    return form.page(
        "issue.html",
        heading=heading,
        draft=draft,
        words=words,
        seals={part: _seal(text) for part, text in words.items()},
        labels=PARTS,
        is_stale=is_stale,
        moved=_moved_figures(draft) if draft and draft.overtaken else None,
        behind=behind,
        versions=_versions(texts),
        discarded=latest if latest and latest.discarded_at else None,
        entries=entries,
        successors={each.id: _successor(each, entries) for each in entries},
        held=held,
        offered=offered,
        web_page=web_page,
        code=_code(),
        approval=issue.settings.approval,
    )


@pages.post("/again")
def again(fishery_id: int) -> ResponseReturnValue:
    """Bring back the draft that was discarded."""
    with reading(fishery_id) as (connection, fishery):
        latest = latest_entry(connection, fishery)
    if latest and latest.discarded_at:
        with the_store().write() as connection:
            mark_discarded(connection, latest, None)
        the_desk().background.add(Task("asked", fishery.name))
    return go("issue.show", fishery_id=fishery_id)


@pages.get(f"/<{ID}:entry_id>/<name>")
def file(fishery_id: int, entry_id: int, name: str) -> Response:
    if name not in _SERVED:
        abort(404)
    with reading(fishery_id) as (connection, fishery):
        shelf = Shelf.of(the_store(), connection, fishery.name)
        published = published_issues(connection, fishery)
    if entry := next((each for each in published if each.id == entry_id), None):
        content = (_published(shelf, entry, name) or abort(404)).read_bytes()
        mark: Text | str = _REPLACED if _successor(entry, published) else ""
    elif (draft := _waiting(fishery)) and draft.entry.id == entry_id:
        entry, content, mark = draft.entry, draft.files().get(name) or abort(404), say("draft")
    else:
        abort(404)
    called = joined([fishery.name, _CALLED[re.split("[-.]", name)[0]], str(entry.number), mark])
    response = send_file(
        io.BytesIO(content),
        MEDIA[Path(name).suffix],
        as_attachment=not name.endswith(".html"),
        download_name=re.sub(r"\W+", "-", the_language().label(called).lower()).strip("-")
        + Path(name).suffix,
    )
    response.headers.update({"Content-Security-Policy": BULLETIN_POLICY, "Cache-Control": "no-store"})
    return response
