"""The publish job: each fishery's new results as an issue, in a dated folder or as a draft to approve."""

import json
from dataclasses import dataclass, replace
from functools import partial

from sqlalchemy import Connection

from jobs.engine.job import Computation, Job, Request, RunOutcome, digest
from jobs.outputs.issue import Issue, load_issue
from jobs.outputs.publishing.approval import OVERTAKEN, deliver, leave_draft
from jobs.outputs.publishing.folders import Files, Shelf
from jobs.outputs.publishing.institute import refresh_index
from jobs.outputs.publishing.numbering import as_entered, basis_of, fingerprint_of, repeats
from jobs.outputs.publishing.words import left_behind, overtaken, with_words
from jobs.settings.fishery import Presentation
from jobs.settings.store import configuration_of
from jobs.settings.typed import parse
from phrasing import Text, joined, say
from storage.editor_texts import all_texts, in_force
from storage.fisheries import Fishery, read_settings
from storage.issues import Entry, add_entry, last_published, latest_entry, supersede_draft
from storage.runs import newest_results


def _inputs(connection: Connection, fishery: Fishery | None) -> str:
    assert fishery is not None
    waiting = None
    if parse(Presentation, read_settings(connection, fishery)).approval:
        # Any import may outdate a draft, and an approval that was cut short has to be finished.
        latest = latest_entry(connection, fishery)
        waiting = fishery.revision, latest is not None and latest.status == "approved"
    return digest(fingerprint_of(connection, fishery), configuration_of(connection).publish_dir, waiting)[:16]


def _lacks(connection: Connection, fishery: Fishery) -> Text | None:
    if any(newest_results(connection, job, fishery) for job in ("monthly", "annual")):
        return None
    return say("It has no results yet. Run monthly or annual first.")


@dataclass(frozen=True)
class _Charge:
    """An issue to make, and the entry that it follows."""

    shelf: Shelf
    entry: Entry
    latest: Entry | None
    warnings: list[Text]


def _waiting(entry: Entry, shelf: Shelf) -> Text:
    return say(
        "Draft {id} is waiting in {folder}. Review it, then: cardumen approve",
        id=entry.id,
        folder=shelf.draft,
    )


def _standing(
    shelf: Shelf, latest: Entry, new: Entry, request: Request, *, approval: bool
) -> RunOutcome | None:
    """The outcome, if the latest entry leaves nothing to make."""
    if latest.status == "approved" and (files := shelf.draft_files(latest, marked=False)):
        return RunOutcome("", save=partial(_finish_approval, shelf, latest, files, request))
    if latest.discarded_at and latest.fingerprint == new.fingerprint:
        return RunOutcome(say("The draft of these results was discarded. The desk can bring it back."))
    if (
        approval
        and (latest.status, latest.basis) == ("draft", new.basis)
        and shelf.draft_files(latest, marked=True)
    ):
        return RunOutcome(_waiting(latest, shelf))
    return None


def _numbered(new: Entry, shelf: Shelf, last: Entry | None, *, approval: bool) -> Entry:
    """The folders may be ahead of the store, after a kill or a restore, and a number is never given twice."""
    number, marked = last.number + 1 if last else 1, shelf.highest()
    if marked and marked.number >= number:
        number = marked.number + (approval or marked.fingerprint != new.fingerprint)
    return replace(new, number=number, replaces=last.number if last and last.period >= new.period else None)


def _withdraw(shelf: Shelf, latest: Entry | None, connection: Connection, _run: int) -> Text | None:
    """A draft goes when what called for it is undone."""
    if latest is None or latest.status != "draft":
        return None
    supersede_draft(connection, latest.fishery_id)
    shelf.clear_draft(latest)
    return say("Draft {id} is withdrawn. Any text written for it is kept.", id=latest.id)


def _prepare(connection: Connection, request: Request) -> Computation | RunOutcome:
    fishery = request.subject
    shelf, latest = Shelf.of(request.store, connection, fishery.name), latest_entry(connection, fishery)
    issue = load_issue(connection, fishery, request.now)
    withdraw = partial(_withdraw, shelf, latest)
    if not (issue.runs and (issue.period or (issue.annual and issue.annual.findings.estimates))):
        return RunOutcome(say("No results stand, so there is nothing to publish."), save=withdraw)
    approval = issue.settings.approval
    facts: dict[str, object] = {"origin": issue.monthly.run.origin if issue.monthly else None}
    entry = Entry(
        fishery.id,
        0,
        issue.period,
        None,
        fingerprint_of(connection, fishery),
        basis_of(connection, issue),
        request.now,
    )
    if latest and (standing := _standing(shelf, latest, entry, request, approval=approval)):
        return replace(standing, facts=facts)
    last = last_published(connection, fishery)
    if last and shelf.holds(last) and repeats(connection, issue, last):
        unchanged = say("Unchanged: already published in {folder}", folder=shelf.root / last.folder)
        return RunOutcome(unchanged, facts=facts, save=withdraw)
    texts = all_texts(connection, fishery)
    doubted = overtaken(connection, issue, texts)
    warnings = list(filter(None, [OVERTAKEN if doubted else None, left_behind(connection, issue, texts)]))
    # With no approval, nobody would read old words beside new figures before they went out.
    texts = [each for each in in_force(texts) if approval or each not in doubted]
    entry = with_words(_numbered(entry, shelf, last, approval=approval), texts)
    if not approval:
        facts |= {"fingerprint": entry.fingerprint, "settings": json.dumps({"folder": str(shelf.home)})}
    charge = _Charge(shelf, entry, latest, warnings)
    return partial(_compute, as_entered(connection, issue, entry), charge, facts)


def _compute(issue: Issue, charge: _Charge, facts: dict[str, object]) -> RunOutcome:
    from jobs.outputs.publishing.edition import Edition, index_card

    edition, charge = Edition(issue), replace(charge, entry=replace(charge.entry, figures=index_card(issue)))
    files = edition.files(draft=False)
    if issue.settings.approval:
        return RunOutcome(
            "", facts=facts, save=partial(_save_draft, charge, edition.files(draft=True), files)
        )
    return RunOutcome("", facts=facts, save=partial(_publish, charge, files))


def _save_draft(charge: _Charge, marked: Files, unmarked: Files, connection: Connection, run_id: int) -> Text:
    entry = leave_draft(
        connection, charge.shelf, replace(charge.entry, run_id=run_id), charge.latest, marked, unmarked
    )
    kept = say("It keeps the summary that was written for this period.")
    return joined(
        [
            _waiting(entry, charge.shelf),
            kept if entry.summary.en or entry.summary.es else "",
            *charge.warnings,
        ],
        "\n",
    )


def _publish(charge: _Charge, files: Files, connection: Connection, run_id: int) -> Text:
    entry = add_entry(connection, replace(charge.entry, run_id=run_id))
    charge.shelf.clear_draft(charge.latest)
    return say("Published in {folder}", folder=deliver(connection, charge.shelf, entry, files, entry.made_at))


def _finish_approval(
    shelf: Shelf, entry: Entry, files: Files, request: Request, connection: Connection, _run: int
) -> Text:
    return say("Published in {folder}", folder=deliver(connection, shelf, entry, files, request.now))


PUBLISH = Job("publish", "* * * * *", _prepare, _lacks, pure=True, inputs=_inputs, afterwards=refresh_index)
