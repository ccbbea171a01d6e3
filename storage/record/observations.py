"""Imports and their undoing. An import adds rows and an undoing marks it; nothing is overwritten."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import datetime
from typing import TYPE_CHECKING

from sqlalchemy import ColumnElement, Connection, func, or_, select

from phrasing import Text
from storage import schema
from storage.errors import BadInput
from storage.fisheries import Fishery, get_fishery, next_revision, read_settings, standing_imports
from storage.record.changes import Counts
from storage.record.history import keep_ledger, read_ledger, statements
from storage.record.kinds import FISHING, KINDS, Values
from storage.record.parts import parts_of
from storage.record.revising import Ledger, Statement
from storage.record.tallies import end_of_record
from storage.record.upkeep import retally, update_totals

if TYPE_CHECKING:
    from storage.record.trip_rows import IncomingSet


@dataclass(frozen=True)
class Import:
    id: int
    fishery: str
    kind: str
    file: str
    imported_at: datetime
    new: int
    changed: int
    unchanged: int
    undone: bool
    # The first of the imports that were made together with this one.
    batch: int | None


@dataclass
class Batch:
    first: int | None = None
    changed: list[Fishery] = field(default_factory=list)


@contextmanager
def one_batch(connection: Connection, now: datetime) -> Iterator[Batch]:
    """Imports that are given this batch are undone as one, and their totals are summed once."""
    batch = Batch()
    yield batch
    update_totals(connection, batch.changed, now)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _digest_of(values: Values, trips: Sequence["IncomingSet"]) -> str:
    return _digest(json.dumps(values, sort_keys=True) + "".join(each.summary.digest for each in trips))


def was_imported(
    connection: Connection,
    fishery: Fishery,
    kind: str,
    values: Values,
    now: datetime | None = None,
    trips: Sequence["IncomingSet"] = (),
) -> bool:
    """Whether a standing import stated just these values. A year in course is worth stating again `now`."""
    if now and kind == "annual":
        ledger, said = read_ledger(connection, fishery), Statement(0, kind, "", schema.stamp(now), values, [])
        if any(ledger.redates(said, year, row) for year, row in values.items()):
            return False
    same = select(schema.data_import.c.id).filter_by(kind=kind, digest=_digest_of(values, trips))
    return connection.scalar(same.where(standing_imports(fishery)).limit(1)) is not None


def came_late(connection: Connection, fishery: Fishery, revision: int, origin: str | None) -> bool:
    """Whether an import after this revision filled a gap in the data up to `origin`, a month or a year."""
    imports = schema.data_import.c
    later = standing_imports(fishery), imports.revision > revision, imports.kind != "climate_index"
    periods = filter(None, connection.scalars(select(imports.first_new).where(*later).distinct()).all())
    # Only months bear on a run whose origin is a month.
    if any(not origin or (len(each) >= len(origin) and each[: len(origin)] <= origin) for each in periods):
        return True
    parts = parts_of(connection, fishery)
    then = (
        {p.id: p.revision for p in parts_of(connection, replace(fishery, revision=revision))} if parts else {}
    )
    changed = (part for part in parts if then.get(part.id) != part.revision)
    return any(came_late(connection, part, then.get(part.id, 0), origin) for part in changed)


def _keep_plan(connection: Connection, plan: str) -> str:
    """A daily source reads by one plan for years, so each text is kept once."""
    digest, table = _digest(plan), schema.import_plan
    if not connection.scalar(select(table.c.digest).filter_by(digest=digest)):
        connection.execute(table.insert(), {"digest": digest, "text": plan.replace("\0", "")})
    return digest


def _keep_rows(connection: Connection, import_id: int, rows: Values) -> None:
    cells = [
        {"data_import_id": import_id, "row_key": key, "variable": variable, "value": value}
        for key, row in rows.items()
        for variable, value in row.items()
    ]
    if cells:
        connection.execute(schema.observation.insert(), cells)


def check_own_figures(connection: Connection, fishery: Fishery, kind: str, values: Values) -> None:
    fished = kind == "monthly" and any(row.keys() & FISHING for row in values.values())
    if fished and "parts" in read_settings(connection, fishery):
        raise BadInput.say(
            "{total} is the total of its `parts`, and takes no monthly catch, effort or CPUE of its own. "
            "Import these into one of the parts.",
            total=fishery.name,
        )


def add_import(
    connection: Connection,
    fishery: Fishery,
    *,
    kind: str,
    values: Values,
    counts: Counts,
    first_new: str | None,
    file: str,
    units: Mapping[str, str],
    report: Text | str,
    now: datetime,
    plan: str = "",
    batch: Batch | None = None,
    trips: Sequence["IncomingSet"] = (),
) -> int:
    """Rows that change nothing are only noted, which is enough to keep them if an earlier import goes."""
    check_own_figures(connection, fishery, kind, values)
    fishery = next_revision(connection, fishery, now)
    ledger, table = read_ledger(connection, fishery), schema.data_import
    said = Statement(0, kind, file, schema.stamp(now), values, [])
    rows, repeats = ledger.thinned(said)
    entry = {
        "fishery_id": fishery.id,
        "revision": fishery.revision,
        "kind": kind,
        "first_new": first_new,
        "file": file,
        "units": json.dumps(units),
        "imported_at": now,
        "digest": _digest_of(values, trips),
        "repeats": json.dumps(repeats) if repeats else None,
        "plan": _keep_plan(connection, plan) if plan else None,
        **asdict(counts),
        **schema.in_both_languages("report", report),
    }
    import_id: int = connection.execute(table.insert().returning(table.c.id), entry).scalar_one()
    _keep_rows(connection, import_id, rows)
    if trips:
        from storage.record.trip_rows import keep_trips  # it loads pandas, which an idle run must not

        keep_trips(connection, fishery, import_id, trips)
    ledger.apply(replace(said, rows=rows))
    keep_ledger(connection, fishery, ledger)
    retally(connection, fishery, yearly=bool(rows) and KINDS[kind].is_assessed)
    if batch is None:
        update_totals(connection, [fishery], now)
    else:
        batch.first = batch.first or import_id
        batch.changed.append(fishery)
        connection.execute(table.update().filter_by(id=import_id).values(batch=batch.first))
    return import_id


def _imports(connection: Connection, *conditions: ColumnElement[bool]) -> list[Import]:
    table = schema.data_import
    extra = {"fishery": schema.fishery.c.name, "undone": table.c.undone_revision.is_not(None)}
    columns = [extra[item.name] if item.name in extra else table.c[item.name] for item in fields(Import)]
    query = select(*columns).join_from(table, schema.fishery).where(*conditions).order_by(table.c.id)
    return [Import(*row) for row in connection.execute(query)]


def list_imports(connection: Connection, fishery: Fishery | None) -> list[Import]:
    return _imports(connection, *([schema.data_import.c.fishery_id == fishery.id] if fishery else []))


def find_import(connection: Connection, import_id: int) -> Import:
    if 0 < import_id < 2**31 and (found := _imports(connection, schema.data_import.c.id == import_id)):
        return found[0]
    raise BadInput.say("Import {id} does not exist. `cardumen imports list` shows the imports.", id=import_id)


def import_report(connection: Connection, import_id: int) -> Text:
    """The account that was given of an import. The first release kept it in English only."""
    row = connection.execute(select(schema.data_import).filter_by(id=import_id)).one()
    return Text(row.report, row.report_es or row.report)


def import_plan(connection: Connection, import_id: int) -> str | None:
    """None for an import of the first release, which had no plans."""
    imports, plans = schema.data_import.c, schema.import_plan.c
    query = select(plans.text).where(plans.digest == imports.plan, imports.id == import_id)
    plan: str | None = connection.scalar(query)
    return plan


def undo_imports(
    connection: Connection, import_id: int, now: datetime, *, alone: bool = False
) -> list[Import]:
    """The record becomes what it would be had the file never been imported.

    The rest of the import's batch goes with it, unless it is to go `alone`.
    """
    found, imports = find_import(connection, import_id), schema.data_import.c
    together = imports.id == import_id if alone or not found.batch else imports.batch == found.batch
    if not (undone := _imports(connection, together, imports.undone_revision.is_(None))):
        raise BadInput.say(
            "Import {id} has already been undone. `cardumen imports list` shows the imports.", id=import_id
        )
    update_totals(connection, [_undo(connection, entry, now) for entry in reversed(undone)], now)
    return undone


def _undo(connection: Connection, entry: Import, now: datetime) -> Fishery:
    """Later imports that leant on this one for a row that they repeated are given that row as their own."""
    fishery = next_revision(connection, get_fishery(connection, entry.fishery), now)
    with_it, without, keys = Ledger(), Ledger(), set[str]()
    for said in statements(connection, fishery):
        leant = with_it.repeated(said, keys if said.kind == entry.kind else ())
        owed = {key: row for key, row, names in leant if not without.is_repeat(said, key, row, names)}
        _keep_rows(connection, said.id, owed)
        with_it.apply(said)
        if said.id == entry.id:
            keys = set(said.rows)
        else:
            without.apply(replace(said, rows=said.rows | owed))
            keys = {k for k in keys if with_it.state_of(entry.kind, k) != without.state_of(entry.kind, k)}
    change = schema.data_import.update().filter_by(id=entry.id)
    connection.execute(change.values(undone_revision=fishery.revision))
    keep_ledger(connection, fishery, without)
    retally(connection, fishery, yearly=KINDS[entry.kind].is_assessed)
    return fishery


def last_fishing_month(connection: Connection, fishery: Fishery) -> str | None:
    table = schema.month_record
    own, fished = table.c.fishery_id == fishery.id, or_(*(table.c[name].is_not(None) for name in FISHING))
    last = connection.scalar(select(func.max(table.c.month)).where(own, fished))
    closed = select(table.c.month).where(own, table.c.closed == 1, table.c.month > (last or ""))
    imports = schema.data_import.c
    made = select(imports.imported_at).where(standing_imports(fishery), imports.kind == "monthly")
    newest = connection.scalar(made.order_by(imports.revision.desc()).limit(1))
    return end_of_record(last, set(connection.scalars(closed)), f"{newest:%Y-%m}" if newest else None)


def last_catch_year(connection: Connection, fishery: Fishery) -> int | None:
    table = schema.year_record
    query = select(func.max(table.c.year)).where(table.c.fishery_id == fishery.id, table.c.catch.is_not(None))
    year: int | None = connection.execute(query).scalar()
    return year


def kinds_held(connection: Connection, fishery: Fishery) -> set[str]:
    query = select(schema.data_import.c.kind).filter_by(fishery_id=fishery.id, undone_revision=None)
    return set(connection.execute(query.distinct()).scalars())
