"""How each fishery's files were read. A layout is kept with its import, and forgotten if that is undone."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from phrasing import Text
from storage import schema
from storage.fisheries import Fishery
from storage.readers.plan import Plan
from storage.readers.plan_text import read_plan

# A fishery has a few kinds of file, and a table that grows across has a new plan each month.
PLANS_KEPT = 24


@dataclass(frozen=True)
class Layout:
    plan: Plan
    # The keys of what it leaves unexplained.
    unexplained: frozenset[str] = frozenset()
    confirmed_by: str | None = None
    # The last import that was read so. None for a source's own plan.
    import_id: int | None = None


@dataclass(frozen=True)
class Unconfirmed:
    import_id: int
    fishery: str
    file: str
    words: Text


def layouts_of(connection: Connection, fishery_ids: Collection[int]) -> list[Layout]:
    """Newest first. An import of an earlier release has a plan, and nothing known to be unexplained."""
    imports, kept, plans = schema.data_import.c, schema.layout.c, schema.import_plan.c
    alike = (imports.plan, kept.unexplained, kept.confirmed_by)
    last = (
        select(*alike, func.max(imports.id).label("id"))
        .select_from(schema.data_import.outerjoin(schema.layout))
        .where(imports.fishery_id.in_(fishery_ids), imports.undone_revision.is_(None))
        .group_by(*alike)
        .subquery()
    )
    query = select(last, plans.text).where(plans.digest == last.c.plan).order_by(last.c.id.desc())
    return [
        Layout(
            read_plan(row.text, ""), frozenset(json.loads(row.unexplained or "[]")), row.confirmed_by, row.id
        )
        for row in connection.execute(query.limit(PLANS_KEPT))
    ]


def keep_layout(
    connection: Connection,
    import_id: int,
    unexplained: Collection[str],
    words: Text,
    confirmed_by: str | None,
) -> None:
    if unexplained or confirmed_by:
        row = {"unexplained": json.dumps(sorted(unexplained)), **schema.in_both_languages("words", words)}
        connection.execute(
            schema.layout.insert().values(data_import_id=import_id, confirmed_by=confirmed_by, **row)
        )


def unconfirmed(connection: Connection, fishery: Fishery | None = None) -> list[Unconfirmed]:
    """Newest first."""
    imports, kept = schema.data_import.c, schema.layout.c
    query = (
        select(imports.id, schema.fishery.c.name, imports.file, kept.words, kept.words_es)
        .select_from(schema.layout.join(schema.data_import).join(schema.fishery))
        .where(kept.confirmed_by.is_(None), imports.undone_revision.is_(None))
        .where(*([imports.fishery_id == fishery.id] if fishery else []))
    )
    rows = connection.execute(query.order_by(imports.id.desc()))
    return [Unconfirmed(number, name, file, Text(en, es)) for number, name, file, en, es in rows]


def confirm_import(connection: Connection, import_id: int, by: str) -> list[int]:
    """With the rest of its file, and the imports that leave no more unexplained. Returns their numbers."""
    imports, kept = schema.data_import.c, schema.layout.c
    keys = connection.scalar(select(kept.unexplained).filter_by(data_import_id=import_id))
    batch = select(imports.batch).filter_by(id=import_id).scalar_subquery()
    owners = select(imports.fishery_id).where((imports.id == import_id) | (imports.batch == batch))
    return confirm_keys(connection, connection.scalars(owners).all(), json.loads(keys or "[]"), by)


def confirm_keys(
    connection: Connection, fishery_ids: Sequence[int], keys: Collection[str], by: str
) -> list[int]:
    imports, kept = schema.data_import.c, schema.layout.c
    query = select(imports.id, kept.unexplained).join_from(schema.layout, schema.data_import)
    waiting = connection.execute(
        query.where(imports.fishery_id.in_(fishery_ids), kept.confirmed_by.is_(None))
    )
    numbers = [number for number, own in waiting.all() if set(json.loads(own)) <= set(keys)]
    connection.execute(schema.layout.update().where(kept.data_import_id.in_(numbers)).values(confirmed_by=by))
    return numbers
