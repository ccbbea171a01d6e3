"""Saved sources: the folders and URLs that ingest reads, and the files that it has already taken."""

import json
from dataclasses import asdict, dataclass

from sqlalchemy import Connection, select

from storage import schema
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.readers.options import ReadOptions


@dataclass(frozen=True)
class Source:
    fishery_id: int
    name: str
    location: str
    options: ReadOptions

    @property
    def is_url(self) -> bool:
        return self.location.lower().startswith(("http://", "https://"))


def list_sources(connection: Connection, fishery: Fishery | None = None) -> list[Source]:
    table = schema.source
    query = select(table).order_by(table.c.fishery_id, table.c.name)
    rows = connection.execute(query.where(table.c.fishery_id == fishery.id) if fishery else query)
    return [Source(row.fishery_id, row.name, row.location, _options(row.options)) for row in rows]


def _options(saved: str) -> ReadOptions:
    given = json.loads(saved)
    return ReadOptions(**given | {name: tuple(given[name]) for name in ("columns", "where", "units")})


def save_source(connection: Connection, source: Source) -> None:
    """Replaces a source of the same name. The files that it had taken stay taken."""
    _delete(connection, source.fishery_id, source.name)
    row = vars(source) | {"options": json.dumps(asdict(source.options))}
    connection.execute(schema.source.insert().values(row))


def remove_source(connection: Connection, fishery: Fishery, name: str) -> None:
    if not _delete(connection, fishery.id, name):
        raise BadInput(f"{fishery.name} has no source '{name}'. `cardumen source list` shows the sources.")


def _delete(connection: Connection, fishery_id: int, name: str) -> int:
    table = schema.source
    return connection.execute(table.delete().filter_by(fishery_id=fishery_id, name=name)).rowcount


def taken_digests(connection: Connection, source: Source) -> set[str]:
    query = select(schema.ingested_file.c.digest).filter_by(fishery_id=source.fishery_id, source=source.name)
    return set(connection.execute(query).scalars())


def mark_taken(connection: Connection, source: Source, digest: str) -> None:
    """A folder remembers every file. A URL remembers only its last answer, to which it may return."""
    table, owner = schema.ingested_file, {"fishery_id": source.fishery_id, "source": source.name}
    if source.is_url:
        connection.execute(table.delete().filter_by(**owner))
    connection.execute(table.insert().values(digest=digest, **owner))
