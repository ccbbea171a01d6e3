"""OpenDocument spreadsheets (.ods), read a row at a time."""

import re
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]

from storage.readers.cells.numbers import UNCALCULATED
from storage.readers.files.decoding import check_rows
from storage.readers.files.grid import CellGrid, Range, Rows, check_columns
from storage.readers.files.workbook import cell_text, chosen_sheets, damage_refused, sheet_grid

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


def open_document_grids(path: Path, wanted: str | None) -> list[CellGrid]:
    visible: dict[str, bool] = {}
    merged: dict[str, list[Range]] = {}
    for name, is_visible, number, cells in _walk(path):
        visible[name] = is_visible
        for i, cell in cells:
            down, over = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            merged.setdefault(name, []).extend(
                [(number, number + down - 1, i, i + over - 1)] * (down * over > 1)
            )
    return [
        sheet_grid(name, partial(_rows, path, name), merged[name]) for name in chosen_sheets(visible, wanted)
    ]


def _walk(path: Path) -> Iterator[tuple[str, bool, int, list[tuple[int, Element]]]]:
    """Each row that holds something: its sheet, whether that is visible, its number and its cells."""
    hidden, style, sheet, number = set(), None, Element(""), 0
    with damage_refused(), zipfile.ZipFile(path) as archive, archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                style = element.get(f"{_STYLE}name", style)
                hidden |= {style} if element.get(f"{_TABLE}display") == "false" else set()
                sheet, number = (element, 0) if element.tag == f"{_TABLE}table" else (sheet, number)
            elif element.tag == f"{_TABLE}table-row":
                # A sheet's empty rest is one row, repeated a million times.
                times = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if cells := _cells(element, number + 1):
                    check_rows(number + times)
                    name, is_visible = (
                        sheet.attrib[f"{_TABLE}name"],
                        sheet.get(f"{_TABLE}style-name", "") not in hidden,
                    )
                    yield from ((name, is_visible, number + row, cells) for row in range(1, times + 1))
                number += times
                element.clear()


def _cells(row: Element, number: int) -> list[tuple[int, Element]]:
    cells: list[tuple[int, Element]] = []
    position = 0
    for cell in row:
        times = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if _text(cell):
            check_columns(position + times, number)
            cells += [(position + i, cell) for i in range(times)]
        position += times
    return cells


def _rows(path: Path, name: str) -> Rows:
    for sheet, _, number, cells in _walk(path):
        if sheet == name:
            texts = {i: _text(cell) for i, cell in cells}
            yield number, [texts.get(i, "") for i in range(max(texts) + 1)]


def _text(cell: Element) -> str:
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if value is not None and not shown.startswith(("#", "Err:")):
        unit = re.search(r"\d ?(kgs?|lbs?|t|tm)\.?$", shown, re.I)
        return cell_text(float(value), "%" if kind == "percentage" else f'0"{unit[1]}"' if unit else "")
    if clock := re.fullmatch(r"PT(\d+)H(\d\d)M(\d\d).*", cell.get(f"{_OFFICE}time-value", "")):
        return ":".join(clock.groups())
    written = cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}boolean-value") or shown
    is_bare_formula = cell.get(f"{_TABLE}formula") and not (written or kind or len(cell))
    return UNCALCULATED if is_bare_formula else written
