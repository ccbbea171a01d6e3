"""Excel workbooks, read a row at a time.

python-calamine gives neither a cell's format nor its formula. The first may show thousands or a
unit, and without the second an uncalculated cell would pass for an empty one.
"""

import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date, timedelta
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import openpyxl
from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]
from openpyxl.cell import Cell as FullCell
from openpyxl.cell import MergedCell
from openpyxl.cell.read_only import EmptyCell, ReadOnlyCell
from openpyxl.utils import column_index_from_string

from phrasing import Text, say
from storage.readers.account import Refusal, names_of, quoted
from storage.readers.cells.numbers import UNCALCULATED
from storage.readers.cells.spelling import TYPED, fold
from storage.readers.files.decoding import BLOCK_BYTES, check_rows
from storage.readers.files.grid import CellGrid, Range, Rows, uncovered

Cell = ReadOnlyCell | EmptyCell | FullCell | MergedCell
_TRUE = ("1", "true")
DAYS_TO_1904 = 1462
_DAMAGED = say(
    "the workbook is damaged or was not copied whole. Copy it again, or open it and save it as .xlsx."
)
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"')
_HIDDEN = re.compile(rb'row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d{1,7})"')


def sheet_grids(path: Path, wanted: str | None) -> list[CellGrid]:
    with damage_refused(), zipfile.ZipFile(path) as archive:
        main = next(part for kind, part in _related(archive, "").values() if kind == "officeDocument")
        book, parts = fromstring(archive.read(main)), _related(archive, main)
        stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
        is_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
        sheets = {
            each.attrib["name"]: (each.get("state", "visible") == "visible", parts[value][1])
            for each in book.iterfind("{*}sheets/{*}sheet")
            for key, value in each.attrib.items()
            if key.endswith("}id") and parts[value][0] == "worksheet"
        }
        return [
            sheet_grid(name, partial(_rows, path, name, stale), *_outline(archive, sheets[name][1]), is_1904)
            for name in chosen_sheets({name: shown for name, (shown, _) in sheets.items()}, wanted)
        ]


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The type and the path of each part that this one points to. Programs name their parts as they like."""
    folder, name = posixpath.split(part)
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    }


def sheet_grid(
    name: str, rows: Callable[[], Rows], merged: list[Range], hidden: list[int], is_1904: bool = False
) -> CellGrid:
    description = say("sheet {name} of a workbook", name=quoted(name))
    shown = partial(uncovered, rows, merged)
    return CellGrid(
        "sheet", description, shown, name, merged=merged, hidden=hidden, days_short=DAYS_TO_1904 * is_1904
    )


def chosen_sheets(visible: dict[str, bool], wanted: str | None) -> list[str]:
    """The sheet that was asked for, or else every visible one."""
    if wanted is None or wanted == "*":
        return [name for name in visible if visible[name]]
    alike = [wanted] if wanted in visible else [name for name in visible if fold(name) == fold(wanted)]
    alike += [name for number, name in enumerate(visible, 1) if str(number) == wanted]
    if not alike:
        raise Refusal.say(
            "there is no sheet {wanted}. --sheet can be {items}.",
            wanted=quoted(wanted),
            items=names_of(visible),
        )
    return alike[:1]


@contextmanager
def damage_refused(fault: Text = _DAMAGED) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    # On a damaged file the libraries let through whatever their parsers raise.
    except Exception as error:
        raise Refusal(fault) from error


def _cells(path: Path, name: str, values: bool) -> Generator[tuple[int, Sequence[Cell]], None, None]:
    # Given an open file, openpyxl does not mind what the file is called.
    with path.open("rb") as file:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=values, keep_links=False)
        with closing(book):
            sheet: Any = book[name]
            # Some programs record a wrong size, and the rows past it would be lost.
            sheet.reset_dimensions()
            rows = enumerate(sheet.iter_rows(), 1)
            while True:
                with warnings.catch_warnings(action="ignore"):
                    row = next(rows, None)
                if row is None:
                    return
                yield row


def _rows(path: Path, name: str, stale: bool) -> Rows:
    # openpyxl gives either formulas or their results, so a second pass starts at the first formula.
    with (
        damage_refused(),
        closing(_cells(path, name, values=False)) as written,
        closing(_cells(path, name, values=True)) as calculated,
    ):
        for number, cells in written:
            check_rows(number)
            has_formula = any(cell.data_type == "f" for cell in cells)
            results = next(row for at, row in calculated if at == number) if has_formula else cells
            yield number, [_text(cell, result, stale) for cell, result in zip(cells, results, strict=True)]


def _outline(archive: zipfile.ZipFile, part: str) -> tuple[list[Range], list[int]]:
    """Merged cells and hidden rows. Reading a row at a time, openpyxl gives neither."""
    merged, hidden, tail = set(), set[bytes](), b""
    with archive.open(part) as source:
        while block := source.read(BLOCK_BYTES):
            merged.update(_MERGE.findall(tail + block))
            hidden.update(_HIDDEN.findall(tail + block) if b"hidden" in tail + block else ())
            tail = block[-256:]
    ranges = ((int(top), int(bottom), _index(left), _index(right)) for left, top, right, bottom in merged)
    return sorted(ranges), sorted(map(int, hidden))


def _index(letters: bytes) -> int:
    return column_index_from_string(letters.decode()) - 1


def _text(cell: Cell, result: Cell, stale: bool) -> str:
    if cell.data_type == "f":
        # A program that writes formulas without calculating them leaves no result, or a zero.
        if (result.value is None and result.data_type != "str") or (stale and result.value == 0):
            return UNCALCULATED
        cell = result
    return "" if cell.value is None else cell_text(cell.value, cell.number_format or "")


def cell_text(value: object, number_format: str) -> str:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if number_format.endswith("%"):
        return f"{value * 100:.15g}{TYPED}%"
    divisor, unit = _shown_as(number_format)
    number = value / divisor
    return (str(int(number)) if number.is_integer() and abs(number) < 1e15 else f"{number!r}{TYPED}") + unit


@lru_cache(maxsize=256)
def _shown_as(number_format: str) -> tuple[int, str]:
    """The headers speak of what is shown, and a format may show thousands (#,##0,) or a unit (0 "kg")."""
    positive = number_format.partition(";")[0]
    thousands = re.fullmatch(r"[#0,.]*[#0](,+)(_.)?", positive)
    unit = re.fullmatch(r'[#0,.]*[#0][\\ ]*" ?(kgs?|lbs?|t|tm)\.?"', positive, re.I)
    return 1000 ** len(thousands[1]) if thousands else 1, f" {unit[1]}" if unit else ""
