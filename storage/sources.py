"""Saved sources: the folders and URLs that ingest reads, and the files that it has already taken."""

import json
from dataclasses import asdict, dataclass

from sqlalchemy import Connection, func, select

from storage import schema
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.readers.instructions import ReadOptions


@dataclass(frozen=True)
class Source:
    fishery_id: int
    name: str
    location: str
    options: ReadOptions
    # Empty until it has read a file. None for one that the first release saved, with options only.
    plan: str | None = None

    @property
    def is_url(self) -> bool:
        return self.location.lower().startswith(("http://", "https://"))


def list_sources(connection: Connection, fishery: Fishery | None = None) -> list[Source]:
    table = schema.source
    query = select(table).order_by(table.c.fishery_id, table.c.name)
    rows = connection.execute(query.where(table.c.fishery_id == fishery.id) if fishery else query)
    return [
        Source(**{**row, "options": ReadOptions(**json.loads(row["options"]))}) for row in rows.mappings()
    ]


def save_source(connection: Connection, source: Source) -> None:
    """Replaces a source of the same name. A folder's files stay taken, and a URL is read afresh."""
    _delete(connection, source.fishery_id, source.name)
    if source.is_url:
        connection.execute(schema.ingested_file.delete().filter_by(**_owner(source)))
    row = vars(source) | {"options": json.dumps(asdict(source.options))}
    connection.execute(schema.source.insert().values(row))


def keep_plan(connection: Connection, source: Source, plan: str) -> None:
    change = schema.source.update().filter_by(fishery_id=source.fishery_id, name=source.name)
    connection.execute(change.values(plan=plan.replace("\0", "")))


def remove_source(connection: Connection, fishery: Fishery, name: str) -> None:
    if not _delete(connection, fishery.id, name):
        raise BadInput.say(
            "{fishery} has no source '{name}'. `cardumen source list` shows the sources.",
            fishery=fishery.name,
            name=name,
        )


def _delete(connection: Connection, fishery_id: int, name: str) -> int:
    table = schema.source
    return connection.execute(table.delete().filter_by(fishery_id=fishery_id, name=name)).rowcount


@dataclass(frozen=True)
class Taken:
    """What a source has had: every content, and the latest under each file's name."""

    contents: set[str]
    latest: dict[str, str]
    # The position of each file's latest entry.
    order: dict[str, int]

    def is_new(self, file: str, digest: str) -> bool:
        """A copy under another name is no news. A file that goes back to what it once was is."""
        return self.latest[file] != digest if file in self.latest else digest not in self.contents

    def add(self, file: str, digest: str) -> None:
        self.contents.add(digest)
        self.latest[file] = digest


def _owner(source: Source) -> dict[str, object]:
    return {"fishery_id": source.fishery_id, "source": source.name}


def taken_by(connection: Connection, source: Source) -> Taken:
    table = schema.ingested_file
    rows = connection.execute(select(table).filter_by(**_owner(source)).order_by(table.c.position)).all()
    latest, order = {row.file: row.digest for row in rows}, {row.file: row.position for row in rows}
    return Taken({row.digest for row in rows}, latest, order)


def mark_taken(connection: Connection, source: Source, file: str, digest: str) -> None:
    table = schema.ingested_file
    if source.is_url:  # only its last answer matters
        connection.execute(table.delete().filter_by(**_owner(source)))
    last = connection.scalar(select(func.max(table.c.position)).filter_by(**_owner(source))) or 0
    connection.execute(table.insert().values(position=last + 1, file=file, digest=digest, **_owner(source)))
