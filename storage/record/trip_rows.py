"""A file's trips, days or weeks on their way into the store, a month at a time."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlalchemy import Connection, select

from storage import schema
from storage.fisheries import Fishery
from storage.record.kinds import Values
from storage.record.spellings import NAMES, name_key, one_spelling
from storage.record.trip_sets import TripSet

_FIGURES = ("catch", "effort", "mean_weight")
# Figures that agree to this many binary digits are one, which came through another unit.
_BITS = 36
# Fewer than the 999 values that any SQLite takes in one statement.
_ROWS_A_STATEMENT = 90


@dataclass(frozen=True)
class IncomingSet:
    """One month of a file: `rows` are its positions in `trips`, which has all the file's months."""

    summary: TripSet
    trips: pd.DataFrame
    rows: NDArray[np.intp]


def _hashes(trips: pd.DataFrame) -> NDArray[np.uint64]:
    """Of each row, whatever the spelling of its names, and whether a column is empty or absent."""
    parts = {
        "date": trips["date"].to_numpy("M8[D]").astype(np.int64),
        "days": trips["days"].to_numpy(np.int64),
    }
    for role in NAMES:
        names = trips[role].cat if role in trips else None
        keys = [name_key(name, role) for name in (names.categories.tolist() if names else ())]
        hashes = pd.util.hash_array(np.array([*keys, ""], object))
        parts[role] = hashes[names.codes] if names else np.broadcast_to(hashes, len(trips))
    for name in _FIGURES:
        figures = trips[name].fillna(-1).to_numpy() if name in trips else np.full(len(trips), -1.0)
        fraction, exponent = np.frexp(figures)
        parts[name] = np.ldexp(np.round(fraction * 2**_BITS), exponent) + 0.0
    return np.asarray(pd.util.hash_pandas_object(pd.DataFrame(parts, copy=False), index=False), np.uint64)


def by_month(trips: pd.DataFrame, sums: Values) -> list[IncomingSet]:
    """`sums` are the months that the file gives. The order of its rows does not count."""
    hashes, starts = _hashes(trips), trips["date"].to_numpy("M8[D]")
    ends = starts + (trips["days"].to_numpy() - 1)
    is_dated, sets = trips["is_dated"].to_numpy(), []
    for number, rows in sorted(trips.groupby(starts.astype("M8[M]").astype(np.int32)).indices.items()):
        month = str(np.datetime64(int(number), "M"))  # type: ignore[call-overload]
        catch, effort = (sums.get(month, {}).get(name) for name in ("catch", "effort"))
        digest = hashlib.sha256(np.sort(hashes[rows]).tobytes() + f"{catch} {effort}".encode())
        dated = ends[rows][is_dated[rows]]
        last_day = str(dated.max()) if len(dated) else None
        summary = TripSet(month, digest.hexdigest()[:32], len(rows), catch, effort, last_day)
        sets.append(IncomingSet(summary, trips, np.asarray(rows)))
    return sets


def keep_trips(connection: Connection, fishery: Fishery, import_id: int, sets: Sequence[IncomingSet]) -> None:
    """A month that is stored already, even by an import that was undone, is only pointed to."""
    table = schema.trip_set
    stored = select(table.c.digest, table.c.id).filter_by(fishery_id=fishery.id)
    ids = {row.digest: row.id for row in connection.execute(stored)}
    fresh = [each for each in sets if each.summary.digest not in ids]
    columns = _columns(_respelt(connection, fishery, fresh[0].trips)) if fresh else {}
    for each in fresh:
        entry = {name: value for name, value in asdict(each.summary).items() if name != "id"}
        added = connection.execute(table.insert().returning(table.c.id), entry | {"fishery_id": fishery.id})
        ids[each.summary.digest] = set_id = added.scalar_one()
        _insert(connection, set_id, {name: values[each.rows] for name, values in columns.items()})
    links = [{"data_import_id": import_id, "trip_set_id": ids[each.summary.digest]} for each in sets]
    connection.execute(schema.trip_import.insert(), links)


def _respelt(connection: Connection, fishery: Fishery, trips: pd.DataFrame) -> pd.DataFrame:
    table = schema.spelling
    for role in trips.columns.intersection(list(NAMES)):
        held = set(connection.scalars(select(table.c.name).filter_by(fishery_id=fishery.id, role=role)))
        known = {name_key(name, role): name for name in held}
        trips = trips.assign(**{role: one_spelling(trips[role], role, known)})
        if new := [{"fishery_id": fishery.id, "role": role, "name": n} for n in set(known.values()) - held]:
            connection.execute(table.insert(), new)
    return trips


def _columns(trips: pd.DataFrame) -> dict[str, NDArray[Any]]:
    """As plain arrays, which are far cheaper than a frame to cut into months."""
    codes, days = pd.factorize(trips["date"].to_numpy("M8[D]").astype(np.int64))
    names = trips.columns.intersection(["days", "week", *NAMES, *_FIGURES])
    return {"date": days.astype("M8[D]").astype(str).astype(object)[codes]} | {
        name: trips[name].to_numpy() for name in names
    }


def _insert(connection: Connection, set_id: int, own: dict[str, NDArray[Any]]) -> None:
    """Through the driver and many rows a statement, since SQLAlchemy's own way takes several times longer."""
    columns = {"trip_set_id": set_id, "position": np.arange(len(own["date"])), **own}
    cells = np.empty((len(own["date"]), len(columns)), object)
    for i, values in enumerate(columns.values()):
        cells[:, i] = values
        if isinstance(values, np.ndarray):
            cells[pd.isna(values), i] = None
    row = f"({', '.join(['?' if connection.dialect.paramstyle == 'qmark' else '%s'] * len(columns))})"
    whole = len(cells) - len(cells) % _ROWS_A_STATEMENT
    for part, size in ((cells[:whole], _ROWS_A_STATEMENT), (cells[whole:], 1)):
        if len(part):
            statement = f"INSERT INTO trip ({', '.join(columns)}) VALUES {', '.join([row] * size)}"
            batches = part.reshape(-1, size * len(columns)).tolist()
            connection.exec_driver_sql(statement, list(map(tuple, batches)))
