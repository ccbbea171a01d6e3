"""Which rows belong to one trip, as when each species or each set has a row."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from storage.readers.grain import Grouped
from storage.readers.recognition import mostly
from storage.readers.spelling import fold
from storage.readers.table import SAMPLE, Column, Integers, Mask, mixed
from storage.readers.vocabulary import Label, identifies, label_of

# After this many days without a row, the same number is another trip: vessels start again from 1 each season.
LONGEST_PAUSE = 15


@dataclass(frozen=True)
class Trips:
    # The positions of the records that share a trip with another, and the number of their set, day and trip.
    records: Integers
    numbers: dict[str, Integers]
    # The headers of the columns that tell trips apart; none if only the date does.
    known_by: list[str]
    by_species: bool


def find_trips(frame: pd.DataFrame, rows: Grouped) -> Trips | None:
    roles, columns = rows.source.roles, rows.table.columns
    if roles.trip == []:
        return None
    named = {i: identifies(columns[i].header) for i in roles.labels if columns[i].filled().any()}
    ids = roles.trip or [i for i, what in named.items() if what == "trip" and not _is_tide(columns[i])]
    ids = ids or [i for i, what in named.items() if what == "ticket"]
    vessels, sets, ports = ([i for i in named if named[i] == what] for what in ("vessel", "set", "port"))
    species = [i for i in named if _holds_several_species(columns[i], roles.labels[i], i in roles.parts)]
    if not (ids or sets or species):
        return None
    at = frame["row"].to_numpy()

    def with_cells(first: Integers, indices: list[int]) -> Integers:
        return mixed(first, (columns[i].identities()[at] for i in indices))

    day = (frame["year"].to_numpy() * 12 + frame["month"].to_numpy()) * 31 + frame["day"].to_numpy()
    if ids:
        trip = with_cells(at * 0, vessels or ports)
        lasts_days = named.get(ids[0]) != "ticket" and not _counts_daily(columns[ids[0]].take(at), trip, day)
        trip = _numbered(mixed(trip, (columns[i].each(_id_number, np.int64)[at] for i in ids)))
        trip = _between_pauses(trip, day) if lasts_days and frame["day"].any() else mixed(trip, [day])
        is_known = columns[ids[0]].where(_id_number)[at]
    else:
        # With no number to go by, a species or a set that comes again opens the day's next trip.
        parts = vessels + ports if vessels else [i for i in rows.parts() if i not in species + sets]
        trip = with_cells(mixed(day, [frame["group"].to_numpy()]), parts)
        turn = pd.Series(at).groupby(with_cells(trip, species + sets), sort=False).cumcount()
        trip = mixed(trip, [turn.to_numpy()])
        is_known = columns[vessels[0]].filled()[at] if vessels else np.ones(len(at), bool)
    trip = _numbered(trip)
    shared = (np.bincount(trip) > 1)[trip] & is_known
    if not shared.any():
        return None
    at, trip = at[shared], _numbered(trip[shared])
    day = _numbered(mixed(trip, [day[shared]]))
    one_set = _numbered(with_cells(mixed(day, [frame["minute"].to_numpy()[shared]]), sets + _hour(rows)))
    return Trips(
        np.flatnonzero(shared).astype(np.int32),
        {"set": one_set, "day": day, "trip": trip},
        [columns[i].header for i in ids or (vessels if frame["day"].any() else [])],
        bool(species),
    )


def _hour(rows: Grouped) -> list[int]:
    return [i for name, i in rows.source.roles.keys.items() if name == "hour"]


def _holds_several_species(column: Column, label: Label, is_part: bool) -> bool:
    if is_part:
        label = label_of(column.header, column.distinct(SAMPLE))
    return label is Label.SPECIES and len(column.distinct(SAMPLE)) > 1


def _is_tide(column: Column) -> bool:
    """Marea is a trip, and also the tide: alta, 1.2 or 06:40."""
    is_tide = re.compile(r"\D+|-?\d[.,]\d\d?|\d\d?:[\d:]+").fullmatch
    return "marea" in fold(column.header) and mostly(is_tide, column.distinct(SAMPLE))


def _id_number(text: str) -> int:
    """Zero for what stands in place of a number: nothing, 0, S/N, SIN FOLIO."""
    return 0 if re.fullmatch(r"[0\W]*|s\W?[ndfi]\W?|n\W?[ad]\W?|sin .*|no .*", text, re.I) else hash(text)


def _counts_daily(ids: Column, vessel: Integers, day: Integers) -> bool:
    """Whether the numbers are the first, second and third trip of each day, and so come back to 1."""
    if not all(len(text) == 1 and text.isdigit() for text in ids.distinct(SAMPLE)):
        return False
    is_first = ids.where("1".__eq__)
    days = pd.DataFrame({"first": np.where(is_first, day, np.nan), "later": np.where(is_first, np.nan, day)})
    months = days.groupby([vessel, (day - 1) // 31])
    return bool(is_first.all() or (months["first"].max() > months["later"].min()).any())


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
