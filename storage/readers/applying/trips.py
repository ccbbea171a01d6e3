"""Which rows belong to one trip, as when each species or each set has a row."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage.readers.applying.periods import days_of
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.files.table import Integers, Mask, mixed

# After this many days without a row, the same number is another trip: vessels start again from 1 each season.
LONGEST_PAUSE = 15
_NO_NUMBER = re.compile(r"[0\W]*|s\W?[ndfi]\W?|n\W?[ad]\W?|sin .*|no .*", re.I)


@dataclass(frozen=True)
class Trips:
    # The positions of the records that share a trip with another, and the number of their set, day and trip.
    records: Integers
    numbers: dict[str, Integers]
    # The headers of the columns that tell trips apart; none if only the date does.
    known_by: list[str]


def find_trips(records: TidyRows) -> Trips | None:
    plan, frame, columns = records.plan, records.frame, records.table.columns
    ids, vessels, sets = plan.telling("trip", "ticket"), plan.telling("vessel"), plan.telling("set")
    if not (ids or vessels or plan.telling("set", "species")):
        return None
    at = frame["row"].to_numpy()

    def with_cells(first: Integers, indices: list[int]) -> Integers:
        return mixed(first, (columns[i].identities()[at] for i in indices))

    day: Integers = days_of(frame).astype(np.int32)
    trip = with_cells(at * 0, plan.telling("vessel", "place") + plan.having("split"))
    if ids:
        trip = _numbered(mixed(trip, (columns[i].each(_id_number, np.int64)[at] for i in ids)))
        trip = (
            _between_pauses(trip, day) if plan.telling("trip") and frame["day"].any() else mixed(trip, [day])
        )
        is_known = (columns[ids[0]].each(_id_number, np.int64) != 0)[at]
    else:
        trip = mixed(trip, [day, frame["group"].to_numpy()])
        if within := plan.telling("set", "species"):
            # With no number to go by, a species or a set that comes again opens the day's next trip.
            trip = mixed(
                trip, [pd.Series(at).groupby(with_cells(trip, within), sort=False).cumcount().to_numpy()]
            )
        is_known = columns[vessels[0]].filled()[at] if vessels else np.ones(len(at), bool)
    trip = _numbered(trip)
    shared = (np.bincount(trip) > 1)[trip] & is_known
    if not shared.any():
        return None
    at, trip = at[shared], _numbered(trip[shared])
    day = _numbered(mixed(trip, [day[shared]]))
    one_set = _numbered(
        with_cells(mixed(day, [frame["minute"].to_numpy()[shared]]), sets + plan.having("hour"))
    )
    return Trips(
        np.flatnonzero(shared).astype(np.int32),
        {"set": one_set, "day": day, "trip": trip},
        [columns[i].header for i in ids or (vessels if frame["day"].any() else [])],
    )


def _id_number(text: str) -> int:
    """Zero for what stands in place of a number: nothing, 0, S/N, SIN FOLIO."""
    return 0 if _NO_NUMBER.fullmatch(text) else hash(text)


def _between_pauses(trip: Integers, day: Integers) -> Integers:
    order = np.lexsort((day, trip))
    return _runs(order, (np.diff(trip[order]) != 0) | (np.diff(day[order]) > LONGEST_PAUSE))


def _numbered(keys: Integers) -> Integers:
    """From 0 up, by sorting, which for millions of rows takes far less memory than hashing."""
    order = np.argsort(keys)
    keys = keys[order]
    return _runs(order, keys[1:] != keys[:-1])


def _runs(order: Integers, breaks: Mask) -> Integers:
    numbers = np.zeros(len(order), np.int32)
    numbers[order[1:]] = np.cumsum(breaks, dtype=np.int32)
    return numbers
