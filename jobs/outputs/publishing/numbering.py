"""Which issue a set of results is: its number, the one before it, and whether it is still a draft."""

from dataclasses import replace
from datetime import datetime

from sqlalchemy import Connection

from jobs.engine.job import digest
from jobs.engine.version import VERSION
from jobs.outputs.issue import Imprint, Issue, choose_run, load_issue
from jobs.outputs.publishing.words import same_results
from jobs.settings.fishery import Presentation
from storage.fisheries import Fishery, get_fishery, read_settings
from storage.issues import Entry, entry_of_run, last_published, latest_entry
from storage.runs import find_run, newest_results

_SHOWN = Presentation.model_fields.keys() - {"approval"}


def fingerprint_of(connection: Connection, fishery: Fishery) -> str:
    """An import that changes no result makes no new issue. The times tell this store from another."""
    runs = (newest_results(connection, job, fishery) for job in ("monthly", "annual", "season"))
    looks = {name: value for name, value in read_settings(connection, fishery).items() if name in _SHOWN}
    results = [run and (run.id, run.fingerprint, str(run.started_at)) for run in runs]
    return digest(results, looks, VERSION, str(fishery.created_at))


def basis_of(connection: Connection, issue: Issue) -> str:
    """Also moves with data that the results do not reflect yet."""
    return digest(fingerprint_of(connection, issue.fishery), issue.data)


def repeats(connection: Connection, issue: Issue, entry: Entry) -> bool:
    """Whether it would say what that one did, as it does once an import is undone."""
    if entry.fingerprint == fingerprint_of(connection, issue.fishery):
        return True
    run = find_run(connection, entry.run_id)
    if run is None or (run.version, entry.period) != (VERSION, issue.period):
        return False
    then = load_issue(connection, issue.fishery, issue.date, run)
    looks = [each.settings.model_dump(include=_SHOWN) for each in (then, issue)]
    return looks[0] == looks[1] and same_results(then, issue)


def _previous(connection: Connection, issue: Issue, before_run: int | None) -> Issue | None:
    entry = last_published(connection, issue.fishery, before_run=before_run)
    if entry is None:
        return None
    then = load_issue(connection, issue.fishery, issue.date, find_run(connection, entry.run_id))
    return replace(then, date=entry.made_at)


def as_entered(connection: Connection, issue: Issue, entry: Entry) -> Issue:
    previous = _previous(connection, issue, entry.run_id or None)
    draft = entry.status in ("draft", "superseded")
    imprint = Imprint(entry.number, entry.made_at, previous, entry.replaces, draft, entry.summary, entry.note)
    return replace(issue, imprint=imprint)


def find_issue(
    connection: Connection,
    name: str | None,
    now: datetime,
    run_id: int | None = None,
    origin: str | None = None,
) -> Issue:
    """Today's or a past one. Results that are no registered issue have no number, and no approval."""
    fishery = get_fishery(connection, name)
    at = choose_run(connection, fishery, run_id, origin)
    issue = load_issue(connection, fishery, now, at)
    entry = entry_of_run(connection, issue.fishery, at.id) if at else latest_entry(connection, issue.fishery)
    if entry and (at or entry.basis == basis_of(connection, issue)):
        return as_entered(connection, issue, entry)
    last = None if at else last_published(connection, issue.fishery)
    is_behind = any(part and part.outdated for part in (issue.monthly, issue.annual))
    if last and not is_behind and repeats(connection, issue, last):
        return as_entered(connection, issue, last)
    previous = None if at and at.as_of else _previous(connection, issue, at.id if at else None)
    return replace(issue, imprint=Imprint(previous=previous, draft=issue.settings.approval))
