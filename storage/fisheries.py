"""Fisheries, and their settings as typed, at any revision."""

import json
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from difflib import get_close_matches

from sqlalchemy import ColumnElement, Connection, Table, func, or_, select

from phrasing import joined, say, template
from storage import schema
from storage.errors import BadInput

MAX_NAME_LENGTH = 100
_NAMES_LISTED = 10
_NAME_RULES = {
    "fishery": template("A fishery's name needs 1 to {most} printable characters, on one line."),
    "source": template("A source's name needs 1 to {most} printable characters, on one line."),
}


@dataclass(frozen=True)
class Fishery:
    id: int
    name: str
    revision: int
    created_at: datetime
    changed_at: datetime
    # The last revision that bore on the yearly analyses.
    yearly_revision: int


def normal_name(name: str) -> str:
    """Accents are stored one way, however the keyboard made them."""
    return unicodedata.normalize("NFC", name).strip()


def clean_name(name: str, of: str = "fishery") -> str:
    name = normal_name(name)
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        raise BadInput(_NAME_RULES[of].fill(most=MAX_NAME_LENGTH))
    return name


def all_fisheries(connection: Connection, ids: Sequence[int] | None = None) -> list[Fishery]:
    query = select(schema.fishery)
    rows = connection.execute(query if ids is None else query.where(schema.fishery.c.id.in_(ids))).mappings()
    return sorted((Fishery(**row) for row in rows), key=lambda fishery: fishery.name)


def find_fishery(connection: Connection, name: str) -> Fishery | None:
    query = select(schema.fishery).where(schema.fishery.c.name == normal_name(name))
    row = connection.execute(query).mappings().first()
    return Fishery(**row) if row else None


def lookalike(connection: Connection, name: str) -> str | None:
    """The fishery that a new name may be a slip for."""
    if find_fishery(connection, name):
        return None
    names = {fishery.name.casefold(): fishery.name for fishery in all_fisheries(connection)}
    return next((names[each] for each in get_close_matches(name.casefold(), names, n=1, cutoff=0.8)), None)


def get_fishery(connection: Connection, name: str | None) -> Fishery:
    """The fishery of this name. With no name, the store's only one, or the only one with any data."""
    if name is not None and (found := find_fishery(connection, name)):
        return found
    fisheries = all_fisheries(connection)
    if name is None:
        standing = select(schema.data_import.c.fishery_id).filter_by(undone_revision=None).distinct()
        with_data = set(connection.execute(standing).scalars())
        candidates = [fishery for fishery in fisheries if fishery.id in with_data] or fisheries
        if len(candidates) == 1:
            return candidates[0]
    more = say("... (see `cardumen fishery list`)") if len(fisheries) > _NAMES_LISTED else ""
    names = joined([*(fishery.name for fishery in fisheries[:_NAMES_LISTED]), more], ", ")
    held = say("The store has: {names}.", names=names) if fisheries else say("The store has: none.")
    problem = (
        say("Choose a fishery with --fishery.")
        if name is None
        else say("There is no fishery '{name}'.", name=name)
    )
    raise BadInput(joined([problem, held, say("`cardumen import` starts a new one.")]))


def add_fishery(connection: Connection, name: str, now: datetime) -> Fishery:
    values = {
        "name": clean_name(name),
        "revision": 0,
        "yearly_revision": 0,
        "created_at": now,
        "changed_at": now,
    }
    connection.execute(schema.fishery.insert().values(values))
    return get_fishery(connection, name)


def check_free(connection: Connection, name: str) -> None:
    if find_fishery(connection, name):
        raise BadInput.say("There is already a fishery called '{name}'. Choose another name.", name=name)


def set_name(connection: Connection, fishery: Fishery, name: str) -> None:
    check_free(connection, name)
    connection.execute(schema.fishery.update().filter_by(id=fishery.id).values(name=name))


def _rows_of(table: Table, fishery: Fishery) -> ColumnElement[bool] | None:
    """Those that refer to the fishery, or to a row that does. None if no row of this table can."""
    if table is schema.fishery:
        return table.c.id == fishery.id
    owners = (key for key in table.foreign_keys if key.column.table is not table)
    references = [
        key.parent.in_(select(key.column).where(owned))
        for key in owners
        if (owned := _rows_of(key.column.table, fishery)) is not None
    ]
    return or_(*references) if references else None


def delete_fishery(connection: Connection, fishery: Fishery) -> None:
    """With all that belongs to it, which the schema's foreign keys tell."""
    for table in reversed(schema.metadata.sorted_tables):
        if (rows := _rows_of(table, fishery)) is not None:
            connection.execute(table.delete().where(rows))


def next_revision(connection: Connection, fishery: Fishery, now: datetime) -> Fishery:
    table = schema.fishery
    change = table.update().where(table.c.id == fishery.id)
    change = change.values(revision=table.c.revision + 1, changed_at=now)
    revision = connection.execute(change.returning(table.c.revision)).scalar_one()
    return replace(fishery, revision=revision, changed_at=now)


def standing_imports(fishery: Fishery) -> ColumnElement[bool]:
    """Those that had been made, and not undone, by `fishery.revision`."""
    imports = schema.data_import.c
    kept = or_(imports.undone_revision.is_(None), imports.undone_revision > fishery.revision)
    return (imports.fishery_id == fishery.id) & (imports.revision <= fishery.revision) & kept


def read_settings(connection: Connection, fishery: Fishery) -> dict[str, str]:
    """The settings at `fishery.revision`. A unit that nobody typed is that of the first file to name it."""
    imports = schema.data_import.c
    query = select(imports.units).where(standing_imports(fishery), imports.units != "{}")
    query = query.group_by(imports.units).order_by(func.min(imports.revision).desc())
    named = {name: unit for units in connection.scalars(query) for name, unit in json.loads(units).items()}
    return named | _typed_settings(connection, fishery)


def _typed_settings(connection: Connection, fishery: Fishery) -> dict[str, str]:
    table = schema.setting
    query = select(table).where(table.c.fishery_id == fishery.id, table.c.revision <= fishery.revision)
    newest = {row.name: row.value for row in connection.execute(query.order_by(table.c.revision))}
    return {name: value for name, value in newest.items() if value is not None}


def write_settings(
    connection: Connection, fishery: Fishery, changes: Mapping[str, str | None], now: datetime
) -> Fishery:
    """None returns a setting to its default. Setting what is already set is no revision."""
    current = _typed_settings(connection, fishery)
    changes = {name: value for name, value in changes.items() if current.get(name) != value}
    if not changes:
        return fishery
    fishery = next_revision(connection, fishery, now)
    owner = {"fishery_id": fishery.id, "revision": fishery.revision}
    rows = [{**owner, "name": name, "value": value} for name, value in changes.items()]
    connection.execute(schema.setting.insert(), rows)
    return fishery
