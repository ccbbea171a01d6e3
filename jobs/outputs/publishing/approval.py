"""What an editor does with a draft: read it, change its words, and approve it."""

import getpass
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection

from jobs import clock
from jobs.engine.runner import turn_at
from jobs.locale.language import LANGUAGES
from jobs.outputs.issue import Issue, load_issue
from jobs.outputs.publishing.folders import Files, Shelf
from jobs.outputs.publishing.institute import announce, refresh_index
from jobs.outputs.publishing.numbering import as_entered, basis_of
from phrasing import Text, listed, say
from storage.database.connections import Store
from storage.errors import BadInput
from storage.fisheries import Fishery, get_fishery
from storage.issues import Entry, add_entry, latest_entry, mark_approved, waiting_drafts
from storage.runs import find_run

LONGEST_TEXT = 10_000
LONGEST_NAME = 200
_NAMES_LISTED = 10


@dataclass(frozen=True)
class DraftIssue:
    fishery: Fishery
    # Its `id` is new at every change, so it tells which draft was reviewed.
    entry: Entry
    shelf: Shelf
    # As it was when the draft was made.
    issue: Issue
    # Whether data, settings or results have changed since.
    outdated: bool

    def summary(self, lang: str) -> str:
        """The editor's, or else the one that was written for them, a paragraph to a line."""
        from jobs.outputs.subjects.summary import written_summary

        written = (
            f"{each.head} {each.text}" for each in written_summary(self.issue, self.issue.language(lang))
        )
        return self.entry.summary.into(lang) or "\n".join(written)

    def files(self, *, marked: bool = True) -> Files:
        files = self.shelf.draft_files(self.entry, marked=marked)
        if files is None:
            raise BadInput.say(
                "The files in {folder} were changed or removed after the draft was made. Make it again "
                "with `cardumen run publish`, and change its words with `cardumen draft`.",
                folder=self.shelf.draft,
            )
        return files


def _whose(connection: Connection, name: str | None) -> Fishery:
    """With no name, the one fishery that has a draft."""
    waiting = [] if name else list(waiting_drafts(connection))
    if len(waiting) > 1:
        others = len(waiting) - _NAMES_LISTED
        names = listed([*waiting[:_NAMES_LISTED], *[say("{n} more", n=others)] * (others > 0)])
        raise BadInput.say("Drafts are waiting for {names}. Choose one with --fishery.", names=names)
    if not (name or waiting):
        raise BadInput.say(
            "No draft is waiting. With the setting approval=true, "
            "`cardumen run publish` makes one from new results."
        )
    return get_fishery(connection, name or waiting[0])


def find_draft(store: Store, name: str | None, reviewed: int | None = None) -> DraftIssue:
    with store.read() as connection:
        fishery, now = _whose(connection, name), clock.now()
        entry = latest_entry(connection, fishery)
        if entry is None or entry.status not in ("draft", "approved"):
            raise BadInput.say(
                "{fishery} has no draft waiting. With the setting approval=true, "
                "`cardumen run publish` makes one from new results.",
                fishery=fishery.name,
            )
        if reviewed not in (None, entry.id):
            raise BadInput.say(
                "The draft that is waiting is {id}, not {reviewed}. Review it first.",
                id=entry.id,
                reviewed=reviewed,
            )
        then = load_issue(connection, fishery, now, find_run(connection, entry.run_id))
        outdated = entry.basis != basis_of(connection, load_issue(connection, fishery, now))
        return DraftIssue(
            fishery,
            entry,
            Shelf.of(store, connection, fishery.name),
            as_entered(connection, then, entry),
            outdated,
        )


def _checked(text: str, longest: int, what: Text) -> str:
    if len(text) > longest or not "".join(text.split()).isprintable():
        raise BadInput.say("{what} must be plain text of up to {n:,} characters.", what=what, n=longest)
    return "\n".join(text.splitlines()).strip()


def _reworded(old: Text, new: str | None, lang: str | None, what: Text) -> Text:
    if new is None:
        return old
    new = _checked(new, LONGEST_TEXT, what)
    return Text(**{code: new if lang in (None, code) else old.into(code) for code in LANGUAGES})


def leave_draft(
    connection: Connection, shelf: Shelf, entry: Entry, old: Entry | None, marked: Files, unmarked: Files
) -> Entry:
    shelf.check_apart()
    return add_entry(connection, replace(entry, contents=shelf.put_draft(marked, unmarked, old)))


def edit_draft(
    store: Store,
    name: str | None,
    *,
    summary: str | None = None,
    note: str | None = None,
    lang: str | None = None,
    reviewed: int | None = None,
) -> DraftIssue:
    """None leaves a text as it is, and an empty one clears it. With no `lang`, it serves for both."""
    from jobs.outputs.publishing.edition import Edition

    with turn_at(store):
        draft = find_draft(store, name, reviewed)
        old = draft.entry
        if old.status == "approved":
            raise BadInput.say(
                "This draft is already approved. Finish publishing it with `cardumen approve`."
            )
        words = _reworded(old.summary, summary, lang, say("The summary"))
        added = _reworded(old.note, note, lang, say("The note"))
        issue = replace(draft.issue, imprint=replace(draft.issue.imprint, summary=words, note=added))
        entry = replace(old, summary_en=words.en, summary_es=words.es, note_en=added.en, note_es=added.es)
        edition = Edition(issue)
        marked, unmarked = edition.files(draft=True), edition.files(draft=False)
        with store.write() as connection:
            entry = leave_draft(connection, draft.shelf, entry, old, marked, unmarked)
    return replace(draft, entry=entry, issue=issue)


def _system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        raise BadInput.say("The system does not know your name. Give it with --by.") from None


def deliver(connection: Connection, shelf: Shelf, entry: Entry, files: Files, now: datetime) -> Path:
    """It can be called again after a kill at any point, and publishes once."""
    folder = shelf.folder_of(entry) or shelf.put(entry, files, now)
    announce(connection, shelf, entry, folder, now)
    return folder


def approve(
    store: Store, name: str | None, *, by: str | None = None, force: bool = False, reviewed: int | None = None
) -> Path:
    """The published folder. The approval is committed before any file goes near it."""
    who = " ".join(_checked(by or "", LONGEST_NAME, say("The approver's name")).split()) or _system_user()
    with turn_at(store):
        draft = find_draft(store, name, reviewed)
        files = draft.files(marked=False)
        if draft.entry.status == "draft":
            if draft.outdated and not force:
                raise BadInput.say(
                    "The data, settings or results of {fishery} have changed since this draft was made. "
                    "Make a new one with `cardumen run due` and review it, "
                    "or publish this one with --force.",
                    fishery=draft.fishery.name,
                )
            with store.write() as connection:
                mark_approved(connection, draft.entry, who, clock.now())
        with store.write() as connection:
            folder = deliver(connection, draft.shelf, draft.entry, files, clock.now())
        refresh_index(store)
        with suppress(BadInput):  # as when Word still has it open; the next draft clears it
            draft.shelf.clear_draft(None)
    return folder
