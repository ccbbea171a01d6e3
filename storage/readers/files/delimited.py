"""Text whose cells are set apart by a character."""

import csv
from functools import partial

from phrasing import say
from storage.readers.account import Refusal
from storage.readers.cells.dates import looks_like_time
from storage.readers.cells.numbers import is_number
from storage.readers.files.decoding import TextFile
from storage.readers.files.grid import CellGrid, Rows, recut

# In order of preference: a comma comes last because it also stands inside numbers.
DELIMITERS = {"\t": say("tabs"), ";": say("semicolons"), "|": say("bars"), ",": say("commas")}


def delimited_grid(text: TextFile, delimiter: str) -> CellGrid:
    return CellGrid(
        "commas" if delimiter == "," else "delimited",
        say("{encoding} text separated by {marks}", encoding=text.name, marks=DELIMITERS[delimiter]),
        partial(_rows, text, delimiter),
        ends_whole=text.ends_whole,
        separator=delimiter,
    )


def lines_in_cells(sheet: CellGrid, delimiter: str) -> CellGrid:
    """A text that a spreadsheet opened with another separator has each whole line in its first cell."""

    def cut(cells: list[str]) -> list[str]:
        return next(csv.reader([" ".join(";".join(cells).splitlines())], delimiter=delimiter), [])

    return recut(sheet, cut, form="commas" if delimiter == "," else "delimited", separator=delimiter)


def _rows(text: TextFile, delimiter: str) -> Rows:
    reader = csv.reader(text.lines(), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise Refusal.say(
            'a quotation mark (") opens here and is not closed. Close it or remove it.', at=line
        ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds rows of the table, which would be lost without a word."""
    for cell in cells:
        for line in cell.split("\n")[1:]:
            fields = [field.strip() for field in line.split(delimiter)]
            if sum(is_number(field) or looks_like_time(field) for field in fields) >= 2:
                return True
    return False
