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
from storage.readers.instructions import MAX_COLUMNS

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


def open_document_grids(path: Path, wanted: str | None) -> list[CellGrid]:
    visible: dict[str, bool] = {}
    merged: dict[str, list[Range]] = {}
    hidden: dict[str, list[int]] = {}
    for name, is_visible, number, is_hidden, cells in _walk(path):
        visible[name] = is_visible
        hidden.setdefault(name, []).extend([number] * is_hidden)
        for i, cell in cells:
            down, over = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            merged.setdefault(name, []).extend(
                [(number, number + down - 1, i, i + over - 1)] * (down * over > 1)
            )
    return [
        sheet_grid(name, partial(_rows, path, name), merged[name], hidden[name])
        for name in chosen_sheets(visible, wanted)
    ]


def _walk(path: Path) -> Iterator[tuple[str, bool, int, bool, list[tuple[int, Element]]]]:
    """Each filled row: its sheet, whether that is visible, its number, whether it is hidden, its cells."""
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
                    is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
                    yield from (
                        (name, is_visible, number + row, is_hidden, cells) for row in range(1, times + 1)
                    )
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
    factors, usual = _display_factors(path, name)
    for sheet, _, number, _, cells in _walk(path):
        if sheet == name:
            styles = {i: cell.get(f"{_TABLE}style-name", usual.get(i, "")) for i, cell in cells}
            texts = {i: _text(cell, factors.get(styles[i], 1)) for i, cell in cells}
            yield number, [texts.get(i, "") for i in range(max(texts) + 1)]


def _display_factors(path: Path, name: str) -> tuple[dict[str, float], dict[int, str]]:
    """What each style divides its numbers by to show them, and the style of each column of a sheet."""
    factors: dict[str, float] = {}
    based_on: dict[str, str] = {}
    columns: list[str] = []
    style, sheet = "", None
    with damage_refused(), zipfile.ZipFile(path) as archive:
        for part in (each for each in ("styles.xml", "content.xml") if each in archive.namelist()):
            with archive.open(part) as content:
                for _, element in iterparse(content, ("start",)):
                    get = element.get
                    style = get(f"{_STYLE}name", style)
                    sheet = get(f"{_TABLE}name") if element.tag == f"{_TABLE}table" else sheet
                    if factor := get(f"{_NUMBER}display-factor"):
                        factors[style] = float(factor) or 1
                    if base := get(f"{_STYLE}data-style-name") or get(f"{_STYLE}parent-style-name"):
                        based_on[style] = base
                    if sheet == name and element.tag == f"{_TABLE}table-column":
                        times = min(
                            int(get(f"{_TABLE}number-columns-repeated", 1)), MAX_COLUMNS - len(columns)
                        )
                        columns += [get(f"{_TABLE}default-cell-style-name", "")] * times
                    if element.tag == f"{_TABLE}table-row" and (sheet == name or not factors):
                        break
    for style, base in based_on.items():
        factors[style] = factors.get(base, 1)
    return factors, dict(enumerate(columns))


def _text(cell: Element, factor: float = 1) -> str:
    shown = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if value is not None and not shown.startswith(("#", "Err:")):
        unit = re.search(r"\d ?(kgs?|lbs?|t|tm)\.?$", shown, re.I)
        return cell_text(
            float(value) / factor, "%" if kind == "percentage" else f'0"{unit[1]}"' if unit else ""
        )
    if clock := re.fullmatch(r"PT(\d+)H(\d\d)M(\d\d).*", cell.get(f"{_OFFICE}time-value", "")):
        return ":".join(clock.groups())
    written = cell.get(f"{_OFFICE}date-value") or cell.get(f"{_OFFICE}boolean-value") or shown
    is_bare_formula = cell.get(f"{_TABLE}formula") and not (written or kind or len(cell))
    return UNCALCULATED if is_bare_formula else written
