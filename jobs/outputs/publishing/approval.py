"""What an editor does with a draft: read it, change its words, and approve or discard it."""

import getpass
from collections.abc import Sequence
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
from jobs.outputs.publishing.words import PARTS, automatic_summary, checked, overtaken, text_for, with_words
from phrasing import Text, joined, listed, say
from storage.database.connections import Store
from storage.editor_texts import EditorText, add_texts, all_texts
from storage.errors import BadInput
from storage.fisheries import Fishery, get_fishery
from storage.issues import Entry, add_entry, latest_entry, mark_approved, mark_discarded, waiting_drafts
from storage.runs import find_run

LONGEST_NAME = 200
_NAMES_LISTED = 10
OVERTAKEN = say(
    "The figures have changed since the editor's text was written. Check it against the new ones."
)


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
    # Its words that were written for other figures, each with the issue as it then was.
    overtaken: dict[EditorText, Issue]

    def summary(self, lang: str) -> str:
        """The editor's, or else the one that was written for them, a paragraph to a line."""
        own = self.entry.summary.into(lang)
        return own or "\n".join(automatic_summary(self.issue, self.issue.language(lang)))

    @property
    def unprinted(self) -> Text | None:
        """A warning, if its words have no place in the bulletin."""
        if "summary" in (self.issue.settings.sections or ["summary"]):
            return None
        return say(
            "The summary is not among the bulletin's sections, so neither it nor the note will be printed. "
            "To print them, add it in the fishery's settings."
        )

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
            overtaken(connection, then, all_texts(connection, fishery)),
        )


def leave_draft(
    connection: Connection, shelf: Shelf, entry: Entry, old: Entry | None, marked: Files, unmarked: Files
) -> Entry:
    shelf.check_apart()
    return add_entry(connection, replace(entry, contents=shelf.put_draft(marked, unmarked, old)))


def _open_draft(store: Store, name: str | None, reviewed: int | None) -> DraftIssue:
    draft = find_draft(store, name, reviewed)
    if draft.entry.status == "approved":
        raise BadInput.say("This draft is already approved. Finish publishing it with `cardumen approve`.")
    return draft


def _made_again(
    store: Store, draft: DraftIssue, entry: Entry, texts: Sequence[EditorText] = ()
) -> DraftIssue:
    """With this entry's words and date. The texts are saved in the same transaction."""
    from jobs.outputs.publishing.edition import Edition

    imprint = replace(draft.issue.imprint, summary=entry.summary, note=entry.note, dated=entry.made_at)
    edition = Edition(replace(draft.issue, imprint=imprint))
    marked, unmarked = edition.files(draft=True), edition.files(draft=False)
    with store.write() as connection:
        add_texts(connection, texts)
        leave_draft(connection, draft.shelf, entry, draft.entry, marked, unmarked)
    return find_draft(store, draft.fishery.name)


def save_texts(store: Store, name: str, texts: Sequence[EditorText], reviewed: int) -> DraftIssue:
    """The draft is made again with them, unless it is no longer the one that was reviewed."""
    with turn_at(store):
        draft = _open_draft(store, name, reviewed)
        with store.read() as connection:
            entry = with_words(draft.entry, [*all_texts(connection, draft.fishery), *texts])
        return _made_again(store, draft, entry, texts)


def edit_draft(
    store: Store,
    name: str | None,
    *,
    summary: str | None = None,
    note: str | None = None,
    lang: str | None = None,
) -> DraftIssue:
    """None leaves a text as it is, and an empty one clears it. With no `lang`, it serves for both."""
    draft = find_draft(store, name)
    texts = [
        text_for(draft.entry, part, code, checked(text), clock.now())
        for part, text in zip(PARTS, (summary, note), strict=True)
        for code in ([lang] if lang else LANGUAGES)
        if text is not None
    ]
    return save_texts(store, draft.fishery.name, texts, draft.entry.id)


def discard(store: Store, name: str, reviewed: int) -> None:
    """Its words are kept. No draft is made until the results or the bulletin's settings change."""
    with turn_at(store):
        draft = _open_draft(store, name, reviewed)
        with store.write() as connection:
            mark_discarded(connection, draft.entry, clock.now())
            draft.shelf.clear_draft(draft.entry)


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
    """The published folder. The approval is committed before any file goes near it.

    Whoever names the draft as `reviewed` has been told of any words that its figures have overtaken.
    """
    who = " ".join(checked(by or "", LONGEST_NAME).split()) or _system_user()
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
            if draft.overtaken and reviewed is None and not force:
                remedy = say(
                    "Read it with `cardumen draft`. If it is still right, approve it with --draft {id}.",
                    id=draft.entry.id,
                )
                raise BadInput(joined([OVERTAKEN, remedy]))
            # An issue bears the date of its approval.
            if draft.entry.made_at.astimezone().date() != clock.today():
                draft = _made_again(store, draft, replace(draft.entry, made_at=clock.now()))
                files = draft.files(marked=False)
            entry, now = draft.entry, clock.now()
            with store.write() as connection:
                # Approved beside these figures, the words need no second look while the figures stand.
                vouched = (text_for(entry, e.part, e.language, e.text, now) for e in draft.overtaken)
                add_texts(connection, vouched)
                mark_approved(connection, entry, who, now)
        with store.write() as connection:
            folder = deliver(connection, draft.shelf, draft.entry, files, clock.now())
        refresh_index(store)
        with suppress(BadInput):  # as when Word still has it open; the next draft clears it
            draft.shelf.clear_draft(None)
    return folder
