"""What the reader has to say about a file: how it read it, what it doubts, and why it refuses."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Self

import numpy as np

from phrasing import Text, joined, plural, say, sense
from phrasing.text import Message
from storage.errors import BadInput
from storage.readers.cells.spelling import fold

# A listing or a quoted cell is cut to what a person will read in a terminal.
LISTED = 20
QUOTED_CHARACTERS = 60


class Refusal(BadInput):
    """A fault in the file, at a row if there is one. The pipeline adds the file's name."""

    def __init__(self, reason: Text, row: int | None = None) -> None:
        super().__init__(reason)
        self.row = row

    @classmethod
    def say(cls, english: str, /, at: "int | np.integer | None" = None, **values: Any) -> Self:
        return cls(Message(english, values), None if at is None else int(at))


def refuse_first(wrong: Any, lines: Any, fault: Text) -> None:
    """At the first wrong row, if there is one. `lines` has each row's number in the file."""
    if wrong.any():
        raise Refusal(fault, int(np.asarray(lines)[wrong.argmax()]))


class Lines(list[Text]):
    def say(self, english: str, /, **values: object) -> None:
        self.append(Message(english, values))


@dataclass(frozen=True)
class Unexplained:
    """Something in a file that could change a figure, and that its reading does not account for."""

    # What it is about. These stay the same in next month's file, so that it is confirmed only once.
    keys: frozenset[str]
    text: Text
    is_confirmed: bool = False

    @classmethod
    def of(cls, sort: str, names: Iterable[str], text: Text) -> Self:
        return cls(frozenset(f"{sort}:{fold(name)}" for name in names), text)


@dataclass
class Account:
    how: Lines = field(default_factory=Lines)
    warnings: Lines = field(default_factory=Lines)
    units: dict[str, str] = field(default_factory=dict)
    # The unit taken for each variable that states none.
    assumed: dict[str, Text | str] = field(default_factory=dict)
    unexplained: list[Unexplained] = field(default_factory=list)


def quoted(text: str) -> str:
    shown = "".join(filter(str.isprintable, text[: 2 * QUOTED_CHARACTERS]))
    return f"'{shown[:QUOTED_CHARACTERS]}…'" if len(shown) > QUOTED_CHARACTERS else f"'{shown}'"


def unless_implied(header: str) -> Text | str:
    """A header, or the words for a column that has none in the file."""
    return (
        say("column {number}", number=int(found[1]))
        if (found := re.fullmatch(r"column (\d+)", header))
        else header
    )


def listing(items: Iterable[object], limit: int = LISTED) -> Text:
    remaining = iter(items)
    shown = joined(islice(remaining, limit), ", ")
    more = len(items) - min(limit, len(items)) if isinstance(items, np.ndarray) else sum(1 for _ in remaining)
    return say("{shown} and {more:,} more", shown=shown, more=more) if more else shown


def n_rows(count: int) -> Text:
    return plural("{n:,} row", "{n:,} rows", count)


def n_cells(count: int) -> Text:
    return plural("{n:,} cell", "{n:,} cells", count)


def names_of(texts: Iterable[str], limit: int = LISTED) -> Text:
    return listing(
        (quoted(own) if isinstance(own := unless_implied(each), str) else own for each in texts), limit
    )


def period(year: float, month: float) -> str:
    return f"{int(year)}-{int(month):02d}" if month else str(int(year))


_WORDS = {
    "year": say("year"), "quarter": say("quarter"), "month": say("month"), "week": say("week"),
    "day": say("day"), "date": say("date"), "hour": say("hour"), "age": say("age"), "sex": say("sex"),
    "length": sense("of a fish", "length"), "weight": say("weight"), "count": sense("of fish", "count"),
    "catch": say("catch"), "effort": say("effort"), "upwelling": say("upwelling"), "index": say("index"),
    "sst": sense("in running text", "sst"), "cpue": sense("in running text", "cpue"), "trip": say("trip"),
    "set": sense("of gear", "set"), "biomass": say("biomass"), "percent": say("percent"),
    "vessel": say("vessel"), "area": sense("of fishing", "area"), "gear": say("gear"),
    "mean_weight": say("mean weight"), "other_catch": say("other fleets' catch"), "survey": say("survey"),
    "vessel_class": say("vessel class"), "vessels": say("vessels"), "hold_capacity": say("hold capacity"),
    "min_length": say("least length"), "mean_length": say("mean length"), "mature": say("share mature"),
    "max_length": say("greatest length"), "daily_eggs": say("daily eggs"), "recruits": say("recruits"),
    "spawning_fraction": say("spawning fraction"), "female_fraction": say("female fraction"),
    "batch_fecundity": say("batch fecundity"), "female_weight": say("female weight"), "value": say("value"),
    "spawner_biomass": say("spawner biomass"), "spawner_density": say("spawner density"), "name": say("name"),
    "day_of_year": say("day of the year"), "factor": say("raising factor"), "split": say("fishery"),
    "closed": say("closure"),
    "imputed": say("mark of an imputed figure"),
}  # fmt: skip


def word(name: str) -> Text | str:
    """A key or a variable in running text, where it is no flag to be typed."""
    return _WORDS.get(name, name)


def placed(file: str, fault: Refusal) -> BadInput:
    place = say("{name}, row {row}", name=file, row=fault.row) if fault.row else file
    return BadInput(joined((place, fault.text), ": "))
