"""Which rows belong to one trip, and whether the effort that they repeat is the trip's."""

import re
from typing import Any

import numpy as np
import pandas as pd

from phrasing import say
from storage.readers.account import listing, names_of
from storage.readers.applying.effort import Joining, warn_of_added
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.trips import Trips
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import effort_unit
from storage.readers.cells.vocabulary import Label, identifies, label_of
from storage.readers.choices import typed_units
from storage.readers.files.table import SAMPLE, Column, Floats
from storage.readers.guessing.context import Guess, mostly
from storage.readers.plan import LEVELS, Tells
from storage.readers.questions import Answer, Open, option, setting

# Effort is a trip's, and not a row's, if the rows agree on it in this share of trips. The rest are slips.
AGREEING_SHARE = 0.9
# Each column of parts costs a pass over the table, and a summary has few of them.
MOST_DIVISIONS = 8
_OF_DAYS = re.compile(r"\b(dias?|days?)\b")
_OF_A_TRIP = re.compile(r"\b(dias?|days?|viajes?|trips?|mareas?|salidas|fuera|ausencia|sea|mar)\b")
_OF_GEAR = re.compile(
    r"\b(lances?|calas|sets?|hauls?|tows?|arrastre|anzuelos|hooks|trampas|nasas|traps|pots)\b"
)


def name_trips(guess: Guess, records: TidyRows) -> None:
    """Mark the columns that tell one trip's rows from another's."""
    plan, columns = guess.plan, records.table.columns
    named = {i: identifies(columns[i].header) for i in guess.labelled(*Label) if columns[i].filled().any()}
    named |= {i: "vessel" for i in named if plan.columns[i].gives == "vessel"}
    ids = plan.telling("trip") or [
        i for i, what in named.items() if what == "trip" and not _is_tide(columns[i])
    ]
    ids = ids or [i for i, what in named.items() if what == "ticket"]
    vessels, sets, ports = ([i for i in named if named[i] == what] for what in ("vessel", "set", "port"))
    species = [i for i in named if _holds_several_species(columns[i], guess.labels[i], i in guess.parts)]
    if not (ids or sets or species or vessels) and "effort" in records.variables:
        species = _sharing_effort(guess, records)
    vessels = vessels if ids or sets or species or records.frame["day"].any() else []
    tells: dict[Tells, list[int]] = {"vessel": vessels, "set": sets, "species": species}
    if ids:
        is_daily = named.get(ids[0]) == "ticket" or _counts_daily(records, ids[0], vessels or ports)
        tells |= {"place": [] if vessels else ports, "ticket" if is_daily else "trip": ids}
    elif vessels or sets or species:
        tells["place"] = ports if vessels else [i for i in plan.having("part") if i not in species + sets]
    for what, indices in tells.items():
        for i in indices:
            plan.columns[i].tells = what


def _sharing_effort(guess: Guess, records: TidyRows) -> list[int]:
    """A column, as of sizes or uses, whose rows divide the catch and each repeat the whole effort."""
    frame, parts = records.frame, guess.plan.having("part")
    for index in parts if guess.plan.effort_of != "row" and len(parts) < MOST_DIVISIONS else ():
        rows = frame["effort"].groupby(
            records.numbered(frame["group"] * 32 + frame["day"], set(parts) - {index})
        )
        found = rows.agg(["count", "min", "max"]).query("count > 1")
        if found["max"].nunique() > 1 and (found["min"] == found["max"]).mean() >= AGREEING_SHARE:
            if guess.plan.effort_of:
                return [index]
            text = say(
                "the rows of each {header} give the same effort, which may be that of them all or each "
                "one's own.",
                header=guess.shown(index),
            )
            raise Open(text, _once_or_added("set"))
    return []


def _once_or_added(level: str) -> list[Answer]:
    return [
        setting(say("count it once"), "effort_of", level),
        setting(say("add them up"), "effort_of", "row"),
    ]


def _holds_several_species(column: Column, label: Label, is_part: bool) -> bool:
    label = label_of(column.header, column.distinct(SAMPLE)) if is_part else label
    return label is Label.SPECIES and column.is_varied


def _is_tide(column: Column) -> bool:
    """Marea is a trip, and also the tide: alta, 1.2 or 06:40."""
    is_tide = re.compile(r"\D+|-?\d[.,]\d\d?|\d\d?:[\d:]+").fullmatch
    return "marea" in fold(column.header) and mostly(is_tide, column.distinct(SAMPLE))


def _counts_daily(records: TidyRows, index: int, owners: list[int]) -> bool:
    """Whether the numbers are the first, second and third trip of each day, and so come back to 1."""
    ids, frame = records.cells(index), records.frame
    if not all(len(text) == 1 and text.isdigit() for text in ids.distinct(SAMPLE)):
        return False
    is_first, day = ids.where("1".__eq__), frame["day"]
    days = pd.DataFrame({"first": np.where(is_first, day, np.nan), "later": np.where(is_first, np.nan, day)})
    months = days.groupby(records.numbered(frame["year"] * 12 + frame["month"], owners))
    return bool(is_first.all() or (months["first"].max() > months["later"].min()).any())


def whose_effort(guess: Guess, records: TidyRows, trips: Trips | None) -> None:
    """The rows of a set, then the sets of a day, then the days of a trip, for as long as they agree."""
    plan, typed = guess.plan, typed_units(guess.options).get("effort", "")
    if plan.count_rows == "effort" and typed:
        level: Any = {"sets": "set", "days": "day"}.get(effort_unit(typed) or "")
        plan.effort_of, guess.account.units["effort"] = plan.effort_of or level, typed
    if plan.effort_of or not trips or not plan.having("effort"):
        return
    plan.effort_of, joining = "row", Joining(records.frame, trips)
    varies = records.frame["effort"].max() > records.frame["effort"].min()
    for level in LEVELS[1:] if trips.known_by or varies else ():
        found = joining.compare(level)
        repeated = joining.lines(level, found.repeats)
        is_usual = found.agrees.sum() >= AGREEING_SHARE * (found.agrees | found.differs).sum()
        if not plan.telling("trip", "ticket", "set", "species"):
            # Only the vessel and the day join these rows, and a boat may well go out twice.
            headers = [guess.header(i) for i in plan.having("effort")]
            is_telling = (
                varies or _OF_DAYS.search(fold(headers[0])) or found.effort[found.repeats].max(initial=0) > 1
            )
            if len(repeated) and is_telling and found.repeats.sum() >= found.differs.sum():
                text = say(
                    "rows of one vessel and day give the same effort ({lines}) under {header}, which may be "
                    "the day's or each row's own.",
                    header=names_of(headers),
                    lines=listing(repeated, 4),
                )
                raise Open(text, _once_or_added("day")[:: 1 if is_usual else -1], row=repeated[0])
            return
        if not is_usual and found.repeats.sum() > found.differs.sum():
            warn_of_added(repeated, say("give the same effort"), guess.account)
        if not is_usual or (
            len(repeated) and not _is_one_effort(found.effort[found.repeats], level, guess, repeated[0])
        ):
            return
        joining.join(level, found)
        plan.effort_of = level


def _is_one_effort(figures: Floats, level: str, guess: Guess, line: int) -> bool:
    """Whether equal figures are one effort written again, and not the like efforts of several sets."""
    plan = guess.plan
    name = fold(
        " ".join([*map(guess.header, plan.having("effort")), typed_units(guess.options).get("effort", "")])
    )
    if level == "trip" and _OF_DAYS.search(name) and figures.max() <= 1:
        # A logbook with a row a day.
        return False
    if (level == "set" and plan.telling("species")) or (
        not _OF_GEAR.search(name) and (_OF_A_TRIP.search(name) or np.ptp(figures) > 0)
    ):
        return True
    if plan.repeats:
        return plan.repeats == "drop"
    answers = [
        option(say("add them up"), "--repeats", "keep"),
        option(say("count it once"), "--repeats", "drop"),
    ]
    text = say("the rows of each trip give the same effort, which may be the trip's or each row's own.")
    raise Open(text, answers[:: 1 if _OF_GEAR.search(name) and plan.telling("set") else -1], row=line)
