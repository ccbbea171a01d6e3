"""A climate index is the same for every fishery, so one that is imported into any serves them all.

Each state of the store's indices is kept once. A change is a revision of every fishery, pinned to that state,
so that a past issue keeps the values that it was made with.
"""

import hashlib
import json
from collections.abc import Collection
from datetime import datetime

from sqlalchemy import Connection, select

from phrasing.climate import INDICES, Climate
from storage import schema
from storage.fisheries import Fishery, all_fisheries, next_revision


def shared_indices(connection: Connection, fishery: Fishery) -> Climate:
    """As they stood at `fishery.revision`."""
    pins, states = schema.climate_pin.c, schema.climate_state.c
    query = select(states.contents).where(
        states.digest == pins.digest, pins.fishery_id == fishery.id, pins.revision <= fishery.revision
    )
    found: Climate = json.loads(connection.scalar(query.order_by(pins.revision.desc()).limit(1)) or "{}")
    return found


def share_indices(connection: Connection, changed: Collection[Fishery], now: datetime) -> None:
    """Bring every fishery up to the indices as they now stand. Those `changed` have their new revision."""
    imports, pins, states = schema.data_import.c, schema.climate_pin, schema.climate_state
    standing = select(imports.id, imports.digest).filter_by(kind="climate_index", undone_revision=None)
    made = [tuple(row) for row in connection.execute(standing.order_by(imports.id))]
    digest = hashlib.sha256(repr(made).encode()).hexdigest()[:32]
    newest = select(pins.c.fishery_id, pins.c.digest).order_by(pins.c.revision)
    pinned = {row.fishery_id: row.digest for row in connection.execute(newest)}
    if not (made or pinned):
        return
    if not connection.scalar(select(states.c.digest).filter_by(digest=digest)):
        connection.execute(states.insert(), {"digest": digest, "contents": json.dumps(_latest(connection))})
    revised = {fishery.id for fishery in changed}
    for fishery in (each for each in all_fisheries(connection) if pinned.get(each.id) != digest):
        revision = (fishery if fishery.id in revised else next_revision(connection, fishery, now)).revision
        connection.execute(pins.delete().filter_by(fishery_id=fishery.id, revision=revision))
        connection.execute(pins.insert(), {"fishery_id": fishery.id, "revision": revision, "digest": digest})


def _latest(connection: Connection) -> Climate:
    """Where several fisheries hold an index, the copy that ends last prevails. Local indices stay local."""
    limits, table = {index.name: index.limit for index in INDICES}, schema.climate_record
    copies: dict[tuple[str, int], dict[str, float]] = {}
    for row in connection.execute(select(table).order_by(table.c.fishery_id, table.c.month)):
        copies.setdefault((row.name.lower(), row.fishery_id), {})[row.month] = row.value
    found: Climate = {}
    for (name, _), values in sorted(copies.items(), key=lambda copy: max(copy[1])):
        if name in limits and max(map(abs, values.values())) <= limits[name]:
            found[name] = found.get(name, {}) | values
    return found
