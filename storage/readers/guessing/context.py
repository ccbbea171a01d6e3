"""A guess under way: the plan so far, what is known of the columns, and the answers that can be offered."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from phrasing import Text, say
from storage.readers.account import Account, Refusal, quoted
from storage.readers.applying.fitting import Placed
from storage.readers.cells.numbers import CellKind, figure, mark_of
from storage.readers.cells.spelling import TYPED, fold, says_summary, starts_note
from storage.readers.cells.vocabulary import Label
from storage.readers.choices import find_columns
from storage.readers.files.table import SAMPLE, Column, Floats, Table
from storage.readers.guessing.across import Across
from storage.readers.instructions import ReadOptions
from storage.readers.plan import TRUTHS, Plan, Why
from storage.readers.questions import MOST_ANSWERS, Answer, option

_SCALES = {
    "log": say("natural logarithms"),
    "log10": say("logarithms to base 10"),
    "cumulative": say("a running sum"),
    "hh.mm": say("hours and minutes"),
    "plain": say("plain values"),
}
_WHY_LEFT: dict[Label, Why] = {
    Label.REMARK: "remark",
    Label.COUNTER: "numbering",
    Label.UNIT: "units",
    Label.OTHER: "unknown",
}


@dataclass
class Guess:
    options: ReadOptions
    today: date
    # The names of the file and the fishery, which may show which answer is likeliest but settle nothing.
    about: str
    placed: Placed
    across: Across | None
    table: Table
    account: Account = field(default_factory=Account)
    labels: dict[int, Label] = field(default_factory=dict)
    # The columns that the user named as parts to add up.
    parts: set[int] = field(default_factory=set)
    # The words that say what a column's figures are, where those are not its header.
    said: dict[int, str] = field(default_factory=dict)

    @property
    def plan(self) -> Plan:
        return self.placed.plan

    @property
    def titles(self) -> tuple[str, ...]:
        return (*self.placed.titles, self.placed.grid.sheet)

    def header(self, index: int) -> str:
        return self.table.columns[index].header or str(index + 1)

    def shown(self, index: int) -> str:
        """A column's header, for a message."""
        return quoted(self.header(index))

    def sample(self, index: int) -> list[str]:
        return self.table.columns[index].distinct(SAMPLE)

    def labelled(self, *labels: Label) -> list[int]:
        return [
            i
            for i, label in self.labels.items()
            if label in labels and self.plan.columns[i].role in ("part", "same", "ignore")
        ]

    def label(self, index: int, label: Label) -> None:
        self.labels[index], column = label, self.plan.columns[index]
        column.role, column.why = "ignore" if label in _WHY_LEFT else "part", _WHY_LEFT.get(label)

    def leave_out(self, indices: Iterable[int], why: Why) -> None:
        for i in indices:
            self.plan.columns[i].role, self.plan.columns[i].why, self.plan.columns[i].at = "ignore", why, {}

    def name(self, index: int) -> str:
        """What an option can call a column."""
        headers = self.table.headers
        for name in (headers[index].replace(TYPED, ""), str(index + 1)):
            with suppress(Refusal):
                is_plain = name.isprintable() and not re.search("=|!$|^(none|rows|count|filas|)$", name)
                if is_plain and find_columns(headers, name, "") == [index]:
                    return name
        return f"#{index + 1}"

    def naming(self, label: Text | str, role: str, *indices: int) -> Answer:
        names = (self.said[i] if self.across and i in self.across.stems else self.name(i) for i in indices)
        return option(label, "--column", *(f"{role}={name}" for name in names))

    def where(self, label: Text | str, index: int, *values: str, sign: str = "=") -> Answer:
        pairs = (self.name(index) + sign + value.replace(TYPED, "") for value in values)
        return option(label, "--where", *pairs)

    def choices(self, index: int, names: list[str]) -> list[Answer]:
        """One answer for each name, and first any that the file or the fishery is called after."""
        names = sorted(names[:5000], key=lambda name: -self.likeness(name))[: MOST_ANSWERS - 2]
        return [self.only(index, name) for name in names]

    def only(self, index: int, name: str) -> Answer:
        return self.where(say("only {name}", name=quoted(name)), index, name)

    def leaving(self, variable: str) -> list[Answer]:
        """The answer that drops a variable, if the table has another."""
        has_others = self.plan.values.keys() - {variable, *TRUTHS} or self.plan.count_rows
        return [option(say("leave it out"), "--column", f"{variable}=none")] if has_others else []

    def likeness(self, name: str) -> float:
        words = [each for each in fold(name).split() if len(each) > 2]
        return sum(each in fold(self.about).split() for each in words) / (len(words) + 1)


def in_units(variable: str, *names: str) -> list[Answer]:
    return [option(_SCALES.get(name, name), "--unit", f"{variable}={name}") for name in names]


def mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    """Totals and notes stand in the same columns as the data, so not every cell need pass."""
    cells = [cell for cell in cells if not says_summary(cell) and not starts_note(cell)]
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= len(cells) / 2


def numbers_in(*columns: Column) -> Floats:
    """Some of the numbers, to judge their size by."""
    found = (
        figure(cell)
        for column in columns
        for cell in column.distinct(SAMPLE)
        if mark_of(cell) is CellKind.NUMBER
    )
    return np.array([np.fmin(number.point, number.comma) for number in found if number])
