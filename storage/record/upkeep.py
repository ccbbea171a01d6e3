"""Keep the tables behind the views in step with the record, and each total in step with its parts."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from graphlib import CycleError, TopologicalSorter

from sqlalchemy import Connection, Table, bindparam, select

from phrasing import joined
from storage import schema
from storage.errors import BadInput
from storage.fisheries import Fishery, next_revision
from storage.record.history import read_record, standing_sets
from storage.record.parts import all_totals, pin_parts
from storage.record.row_keys import decode_key
from storage.record.shared_indices import share_indices


def retally(connection: Connection, fishery: Fishery, *, yearly: bool) -> None:
    """`yearly` says that the change bears on the yearly analyses even if no year's tally moves."""
    record = read_record(connection, fishery)
    indices = (
        dict(zip(("month", "name"), decode_key("climate_index", key), strict=True)) | row
        for key, row in record.of("climate_index").items()
    )
    _rewrite(connection, schema.climate_record, fishery, indices)
    _rewrite(connection, schema.month_record, fishery, map(vars, record.reported_months))
    sets = ({"trip_set_id": each.id} for each in standing_sets(connection, fishery, record))
    yearly |= _rewrite(connection, schema.trip_record, fishery, sets)
    if _rewrite(connection, schema.year_record, fishery, map(vars, record.reported_years)) or yearly:
        connection.execute(
            schema.fishery.update().filter_by(id=fishery.id).values(yearly_revision=fishery.revision)
        )


def _rewrite(
    connection: Connection, table: Table, fishery: Fishery, rows: Iterable[Mapping[str, object]]
) -> bool:
    """Only the rows that differ are touched. Returns whether there were any."""
    names = [name for name in table.c.keys() if name != "fishery_id"]  # noqa: SIM118
    own = select(*(table.c[name] for name in names)).filter_by(fishery_id=fishery.id)
    held = set(map(tuple, connection.execute(own)))
    wanted = dict.fromkeys(tuple(row[name] for name in names) for row in rows)

    def as_row(values: tuple[object, ...]) -> dict[str, object]:
        plain = (int(value) if isinstance(value, bool) else value for value in values)
        return dict(zip(names, plain, strict=True), fishery_id=fishery.id)

    if stale := [as_row(values) for values in held if values not in wanted]:
        connection.execute(table.delete().where(*(c == bindparam(c.name) for c in table.primary_key)), stale)
    if fresh := [as_row(values) for values in wanted if values not in held]:
        connection.execute(table.insert(), fresh)
    return bool(stale or fresh)


def parts_first(totals: Mapping[Fishery, list[Fishery]]) -> list[Fishery]:
    try:
        return [fishery for fishery in TopologicalSorter(totals).static_order() if fishery in totals]
    except CycleError as error:
        names = joined((fishery.name for fishery in reversed(error.args[1])), " > ")
        raise BadInput.say(
            "These totals would form a cycle, each a part of the last: {names}. Change `parts`.", names=names
        ) from None


def update_totals(connection: Connection, changed: Collection[Fishery], now: datetime) -> None:
    """A change in a part is a revision of every total above it, and one in a climate index of all."""
    totals = all_totals(connection)
    newest = {fishery.id: fishery for fishery in changed}
    for total in parts_first(totals):
        if any(part.id in newest for part in totals[total]):
            newest[total.id] = revision = next_revision(connection, total, now)
            parts = [newest[p.id] if p in totals and p.id in newest else p for p in totals[total]]
            pin_parts(connection, revision, parts)
            retally(connection, revision, yearly=False)
    share_indices(connection, newest.values(), now)


def settings_changed(connection: Connection, fishery: Fishery, now: datetime) -> None:
    """Call this with the revision that the settings made."""
    for total, parts in all_totals(connection).items():
        if total.id == fishery.id:
            pin_parts(connection, fishery, parts)
    retally(connection, fishery, yearly=True)
    update_totals(connection, [fishery], now)
