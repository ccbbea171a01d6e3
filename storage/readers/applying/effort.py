"""Effort that is written on several rows of one trip, counted once.

It is spread evenly over those rows, so that each row's catch keeps some effort and enters the CPUE, and a
trip that crosses the end of a month gives each month its part.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from phrasing import Text, say
from storage.readers.account import Account, Refusal, listing, names_of, word
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.trips import Trips
from storage.readers.files.table import Floats, Integers, Mask
from storage.readers.plan import LEVELS


@dataclass(frozen=True)
class Agreement:
    """For each set, day or trip: its first record, its largest effort, and how its rows compare."""

    first: Integers
    effort: Floats
    # Its rows give one effort; they give it more than once; they give several.
    agrees: Mask
    repeats: Mask
    differs: Mask


def counted_trips(records: TidyRows, trips: Trips | None, account: Account) -> pd.DataFrame:
    """With an effort of one for each trip, day or set."""
    frame, level = records.frame.assign(effort=1.0), records.plan.effort_of or "trip"
    account.units.setdefault("effort", {"set": "sets", "day": "days"}.get(level, "trips"))
    if level == "row" or not trips or not trips.known_by or np.bincount(trips.numbers[level]).max() < 2:
        account.how.say("The effort is the number of rows.")
        if trips and not trips.known_by and level == "trip":
            account.warnings.say(
                "Rows of several species or sets may be of one trip, but no column shows it, so each was "
                "counted. If one does, name it with --column trip=HEADER."
            )
        return frame
    account.how.say(
        "The effort is the number of {level}s: rows of one {level}, known by {items}, count once. --column "
        "trip=none would count every row.",
        level=word(level),
        items=names_of(trips.known_by),
    )
    return _spread(frame, trips.records, trips.numbers[level], 1.0)


class Joining:
    """Joins the rows of a set, the sets of a day, and the days of a trip, wherever their efforts agree."""

    def __init__(self, frame: pd.DataFrame, trips: Trips) -> None:
        self.frame, self.trips = frame, trips
        self.effort = frame["effort"].to_numpy()[trips.records]
        self.effort[self.effort <= 0] = np.nan
        # Each record points to the first of those that it is joined with, which holds their effort.
        self.joint = np.arange(len(self.effort), dtype=np.int32)

    def compare(self, level: str) -> Agreement:
        found = _compare(self.effort, self.joint, self.trips.numbers[level])
        # Where nothing names the trip, an empty cell is only an empty cell.
        return found if self.trips.known_by else replace(found, agrees=found.repeats)

    def join(self, level: str, found: Agreement) -> None:
        unit = self.trips.numbers[level]
        self.joint = np.where(found.agrees[unit], found.first[unit], self.joint)
        self.effort[found.first[found.agrees]] = found.effort[found.agrees]

    def lines(self, level: str, units: Mask) -> Integers:
        lines: Integers = self.frame["line"].to_numpy()[self.trips.records[units[self.trips.numbers[level]]]]
        return lines


def effort_once(records: TidyRows, trips: Trips, account: Account) -> pd.DataFrame:
    frame, planned, joining, widest = records.frame, records.plan.effort_of, Joining(records.frame, trips), ""
    for level in LEVELS[1 : LEVELS.index(planned or "trip") + 1]:
        found = joining.compare(level)
        if not planned and found.repeats.any():
            raise Refusal.say(
                "rows of one trip repeat an effort, and the plan does not say whose it is. Set effort_of.",
                at=joining.lines(level, found.repeats)[0],
            )
        if found.differs.any() and planned:
            warn_of_added(joining.lines(level, found.differs), say("differ in effort, unlike most"), account)
        joining.join(level, found)
        widest = level if widest or found.agrees.any() else ""
    if not widest:
        return frame
    shared = (np.bincount(joining.joint) > 1)[joining.joint]
    lines = listing(frame["line"].to_numpy()[trips.records[shared]], 4)
    if trips.known_by:
        account.how.say(
            "The effort of each {level} was counted once for all its rows ({items}), known by {columns}. "
            "--column trip=none would take each row by itself.",
            level=word(widest),
            items=lines,
            columns=names_of(trips.known_by),
        )
    else:
        account.warnings.say(
            "Rows of one date give the same effort ({items}), which was counted once. --column trip=none "
            "would add it up.",
            items=lines,
        )
    return _spread(frame, trips.records[shared], joining.joint[shared], joining.effort)


def _compare(effort: Floats, joint: Integers, unit: Integers) -> Agreement:
    size = int(unit.max()) + 1
    records = np.arange(len(unit), dtype=np.int32)
    first, highest = np.full(size, len(unit), np.int32), np.full(size, np.nan)
    np.minimum.at(first, unit, records)
    np.fmax.at(highest, unit, effort)
    leads = joint == records
    differs = np.bincount(unit[leads & (effort < highest[unit])], minlength=size) > 0
    is_one = ~differs & ~np.isnan(highest)
    agrees = is_one & (np.bincount(unit[leads], minlength=size) > 1)
    repeats = is_one & (np.bincount(unit[leads & ~np.isnan(effort)], minlength=size) > 1)
    return Agreement(first, highest, agrees, repeats, differs)


def warn_of_added(lines: Integers, fault: Text, account: Account) -> None:
    account.warnings.say(
        "Some rows of one trip {fault} ({items}), and every row's was added. If it is the trip's, keep it "
        "in one row only.",
        fault=fault,
        items=listing(lines, 4),
    )


def _spread(frame: pd.DataFrame, records: Integers, unit: Integers, wholes: Floats | float) -> pd.DataFrame:
    """`wholes` has the effort of each unit."""
    # A row without catch would take its part out of the CPUE.
    bears = frame["catch"].notna().to_numpy()[records] if "catch" in frame else np.ones(len(records), bool)
    size = int(unit.max()) + 1
    bears |= (np.bincount(unit[bears], minlength=size) == 0)[unit]
    shares = (wholes if isinstance(wholes, float) else wholes[:size]) / np.bincount(unit[bears]).clip(1)
    effort = frame["effort"].to_numpy(copy=True)
    effort[records] = shares[unit]
    effort[records[~bears]] = np.nan
    return frame.assign(effort=pd.Series(effort, frame.index, copy=False))
