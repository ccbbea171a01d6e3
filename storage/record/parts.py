"""Totals: which fisheries the `parts` setting names, and which of their revisions a total stood on."""

import json
from collections.abc import Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from glob import escape

from sqlalchemy import Connection, select

from storage import schema
from storage.fisheries import Fishery, all_fisheries, normal_name


def patterns_in(typed: str) -> list[str]:
    return [normal_name(pattern) for pattern in typed.split(",") if pattern.strip()]


def pattern_for(name: str) -> str:
    """A comma would end it."""
    return escape(name).replace(",", "?") if "," in name else name


def matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern)


def all_totals(connection: Connection) -> dict[Fishery, list[Fishery]]:
    """Each total with the fisheries that its setting names today. A pattern never takes in the total."""
    table = schema.setting
    query = select(table.c.fishery_id, table.c.value).filter_by(name="parts").order_by(table.c.revision)
    patterns = {row.fishery_id: patterns_in(row.value or "") for row in connection.execute(query)}
    fisheries = all_fisheries(connection) if any(patterns.values()) else []
    return {
        total: [
            part
            for part in fisheries
            if part != total and any(matches(part.name, pattern) for pattern in patterns[total.id])
        ]
        for total in fisheries
        if patterns.get(total.id)
    }


def parts_of(connection: Connection, total: Fishery) -> list[Fishery]:
    """In order of name, each at the revision that it had at `total.revision`."""
    table = schema.membership
    query = select(table.c.parts).where(table.c.fishery_id == total.id, table.c.revision <= total.revision)
    revisions = json.loads(connection.scalar(query.order_by(table.c.revision.desc()).limit(1)) or "{}")
    parts = all_fisheries(connection, list(map(int, revisions))) if revisions else []
    return [replace(part, revision=revisions[str(part.id)]) for part in parts]


def pin_parts(connection: Connection, total: Fishery, parts: Iterable[Fishery]) -> None:
    revisions = json.dumps({part.id: part.revision for part in parts}, separators=(",", ":"))
    row = {"fishery_id": total.id, "revision": total.revision, "parts": revisions}
    connection.execute(schema.membership.insert(), row)


def unpin(connection: Connection, part: Fishery) -> None:
    """From every revision of every total, since SQLite may give a removed fishery's id to a new one."""
    table = schema.membership
    for row in connection.execute(select(table).where(table.c.parts.contains(f'"{part.id}"'))).all():
        rest = {key: revision for key, revision in json.loads(row.parts).items() if key != str(part.id)}
        change = table.update().filter_by(fishery_id=row.fishery_id, revision=row.revision)
        connection.execute(change.values(parts=json.dumps(rest)))
