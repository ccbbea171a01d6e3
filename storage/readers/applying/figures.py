"""A column's cells as numbers, with the decimal mark settled from the whole column."""

import numpy as np

from phrasing import Text, joined, say, template
from phrasing.text import Message
from storage.readers.account import Account, Refusal, names_of, quoted
from storage.readers.cells.numbers import PLAIN, UNCALCULATED, CellKind, figure, mark_of
from storage.readers.cells.spelling import fold
from storage.readers.files.table import Column, Floats, Integers, Mask

_OTHER = {".": ",", ",": "."}
MARK_NAMES = {".": say("decimal point"), ",": say("decimal comma")}
TRUTH = dict.fromkeys(
    ("true", "verdadero", "yes", "si", "y", "s", "t", "x", "1", "1 0", "veda", "closed"), 1.0
) | (dict.fromkeys(("false", "falso", "no", "n", "f", "0", "0 0", "open", "abierta"), 0.0))


class ParsedCells:
    """What each cell is, and its value under a decimal point and under a decimal comma."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self._marks, point, comma = column.by_text(_parsed, np.float64, 3).T
        self._values = {".": point, ",": comma}

    def marked(self, mark: CellKind) -> Mask:
        return self.column.holding(self._marks == mark)

    def belonging(self) -> Mask:
        """As `is_value`, without parsing the cells again."""
        is_value = ~np.isin(self._marks, (CellKind.EMPTY, CellKind.TEXT))
        return self.column.holding(is_value | (self.column.texts == UNCALCULATED))

    def under(self, mark: str) -> Floats:
        return np.asarray(self._values[mark][self.column.codes])

    def least(self) -> Floats:
        """To judge the figures by before their decimal mark is known."""
        least: Floats = np.fmin(*self._values.values())[self.column.codes]
        return least

    def showing(self, mark: str) -> Mask:
        """Cells that are numbers only under this decimal mark."""
        return self.column.holding(~np.isnan(self._values[mark]) & np.isnan(self._values[_OTHER[mark]]))

    def open(self) -> Mask:
        """Cells such as 1.234, which are a thousand times larger under one mark than under the other."""
        return self.column.holding(np.abs(self._values["."] - self._values[","]) > 0)


def _parsed(text: str) -> tuple[float, float, float]:
    if PLAIN.fullmatch(text):
        return CellKind.NUMBER, float(text), np.nan if "." in text else float(text)
    mark = mark_of(text)
    number = figure(text) if mark is CellKind.NUMBER else None
    return (mark, number.point, number.comma) if number else (mark, np.nan, np.nan)


def read_numbers(cells: ParsedCells, lines: Integers, planned: str | None, account: Account) -> Floats:
    """A plan that names no decimal mark serves only where the column can be read in one way."""
    shown = {mark: np.count_nonzero(cells.showing(mark)) for mark in ".,"}
    if not planned and not any(shown.values()) and cells.open().any():
        row = int(cells.open().argmax())
        raise Refusal(
            joined((two_numbers(cells, row), say("Name the decimal mark with --decimal."))), int(lines[row])
        )
    mark = planned or max(shown, key=shown.__getitem__)
    fault = template(
        "{cell} is not a number with a {mark}, as the column is read (see --decimal). Write every "
        "number in the same way."
    )
    refuse_cell(cells.showing(_OTHER[mark]), cells.column, lines, fault.fill(mark=MARK_NAMES[mark]))
    if cells.open().any() or (mark == "," and shown[mark]):
        account.how.say("Numbers were read with a {mark}.", mark=MARK_NAMES[mark])
    return cells.under(mark)


def two_numbers(cells: ParsedCells, row: int) -> Text:
    return say(
        "{cell} may be {point:.10g} or {comma:.10g}, and no other number in the column settles it.",
        cell=cell_under(cells.column, row),
        point=cells.under(".")[row],
        comma=cells.under(",")[row],
    )


def refuse_text(column: Column, wrong: Mask, lines: Integers) -> None:
    fault = template("{cell} is not a number. Correct it, or leave the cell empty if it was not reported.")
    if wrong.any() and column[wrong.argmax()] == UNCALCULATED:
        fault = template(
            "a formula here has no stored result. Open the workbook in a spreadsheet program and save it "
            "again."
        )
    refuse_cell(wrong, column, lines, fault)


def refuse_cell(wrong: Mask, column: Column, lines: Integers, fault: Message) -> None:
    """At the first wrong row, if there is one. `fault` may speak of its {cell} and {header}."""
    if wrong.any():
        row = int(wrong.argmax())
        raise Refusal(fault.fill(cell=cell_under(column, row), header=quoted(column.header)), int(lines[row]))


def cell_under(column: Column, row: int) -> Text | str:
    cell, header = quoted(column[row]), names_of([column.header])
    return say("{cell} under {header}", cell=cell, header=header) if column.header else cell


def read_truths(column: Column, lines: Integers) -> Floats:
    values = column.each(lambda text: TRUTH.get(fold(text), np.nan), np.float64)
    is_stated = column.where(lambda text: mark_of(text) in (CellKind.TEXT, CellKind.NUMBER, CellKind.CLOSED))
    fault = template("{cell} is neither true nor false. Write one of those.")
    refuse_cell(np.isnan(values) & is_stated, column, lines, fault)
    return values
