"""The register of issues: drafts, approvals and publications. An edited draft is a new entry."""

from dataclasses import asdict, dataclass, replace
from datetime import datetime
from typing import Literal

from sqlalchemy import ColumnElement, Connection, func, select

from phrasing import Text
from storage import schema
from storage.fisheries import Fishery
from storage.schema import issue as table

# `approved` lasts from the approval until the folder is in place.
IssueStatus = Literal["draft", "superseded", "approved", "published"]
_WAITING = table.c.status.in_(("draft", "approved"))


@dataclass(frozen=True)
class Entry:
    fishery_id: int
    number: int
    period: str
    # The number of the issue for the same period that this one corrects.
    replaces: int | None
    # Digests: of its results and presentation, of those and the data behind them, and of a draft's files.
    fingerprint: str
    basis: str
    made_at: datetime
    contents: str = ""
    # What the institute's index shows of it, as JSON.
    figures: str = "{}"
    # The editor's words that it prints. `storage.editor_texts` has every version.
    summary_en: str = ""
    summary_es: str = ""
    note_en: str = ""
    note_es: str = ""
    status: IssueStatus = "draft"
    # Under the published folder, once it is there.
    folder: str = ""
    approved_at: datetime | None = None
    approved_by: str | None = None
    published_at: datetime | None = None
    # Set on a superseded draft that the editor threw out.
    discarded_at: datetime | None = None
    run_id: int = 0
    id: int = 0

    @property
    def summary(self) -> Text:
        return Text(self.summary_en, self.summary_es)

    @property
    def note(self) -> Text:
        return Text(self.note_en, self.note_es)


def _entries(
    connection: Connection, *conditions: ColumnElement[bool], newest: int | None = None
) -> list[Entry]:
    query = select(table).where(*conditions).order_by(table.c.id.desc()).limit(newest)
    return [Entry(**row) for row in connection.execute(query).mappings()]


def _newest(connection: Connection, fishery: Fishery, *conditions: ColumnElement[bool]) -> Entry | None:
    return next(iter(_entries(connection, table.c.fishery_id == fishery.id, *conditions, newest=1)), None)


def _by_name(connection: Connection, condition: ColumnElement[bool]) -> dict[str, Entry]:
    query = select(schema.fishery.c.name, table).join_from(table, schema.fishery).where(condition)
    rows = map(dict, connection.execute(query).mappings())
    return dict(sorted((row.pop("name"), Entry(**row)) for row in rows))


def latest_entry(connection: Connection, fishery: Fishery) -> Entry | None:
    return _newest(connection, fishery)


def find_entry(connection: Connection, fishery: Fishery, entry_id: int) -> Entry | None:
    return _newest(connection, fishery, table.c.id == entry_id) if 0 < entry_id < 2**31 else None


def entry_of_run(connection: Connection, fishery: Fishery, run_id: int) -> Entry | None:
    return _newest(connection, fishery, table.c.run_id == run_id)


def last_published(
    connection: Connection, fishery: Fishery, *, before_run: int | None = None, origin: str | None = None
) -> Entry | None:
    conditions = [table.c.status == "published"]
    if before_run is not None:
        conditions.append(table.c.run_id < before_run)
    if origin is not None:
        runs = select(schema.run.c.id).filter_by(fishery_id=fishery.id, origin=origin)
        conditions.append(table.c.run_id.in_(runs))
    return _newest(connection, fishery, *conditions)


def published_issues(connection: Connection, fishery: Fishery) -> list[Entry]:
    """Newest first."""
    return _entries(connection, table.c.fishery_id == fishery.id, table.c.status == "published")


def newest_of_each(connection: Connection) -> dict[str, Entry]:
    """Each fishery's last published issue, by the fishery's name."""
    newest = select(func.max(table.c.id)).filter_by(status="published").group_by(table.c.fishery_id)
    return _by_name(connection, table.c.id.in_(newest))


def waiting_drafts(connection: Connection) -> dict[str, Entry]:
    """By the fishery's name. One whose approval was cut short is among them."""
    return _by_name(connection, _WAITING)


def supersede_draft(connection: Connection, fishery_id: int) -> None:
    waiting = table.update().where(table.c.fishery_id == fishery_id, _WAITING)
    connection.execute(waiting.values(status="superseded"))


def mark_discarded(connection: Connection, entry: Entry, now: datetime | None) -> None:
    """None takes the mark off, so that the draft may be made again."""
    connection.execute(table.update().filter_by(id=entry.id).values(status="superseded", discarded_at=now))


def add_entry(connection: Connection, entry: Entry) -> Entry:
    """It supersedes any draft of its fishery."""
    supersede_draft(connection, entry.fishery_id)
    values = {name: value for name, value in asdict(entry).items() if name != "id"}
    return replace(
        entry, id=connection.execute(table.insert().values(values).returning(table.c.id)).scalar_one()
    )


def mark_approved(connection: Connection, entry: Entry, by: str, now: datetime) -> None:
    connection.execute(
        table.update().filter_by(id=entry.id).values(status="approved", approved_by=by, approved_at=now)
    )


def mark_published(connection: Connection, entry: Entry, folder: str, now: datetime) -> None:
    connection.execute(
        table.update().filter_by(id=entry.id).values(status="published", folder=folder, published_at=now)
    )
