"""Excel workbooks of before 2007 (.xls), which are read a sheet at a time."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from pathlib import Path

import xlrd
from xlrd.biffh import XLRDError
from xlrd.compdoc import SIGNATURE, CompDoc, CompDocError

from storage.readers import instructions as limits
from storage.readers.account import Refusal
from storage.readers.files.grid import CellGrid, Rows
from storage.readers.files.workbook import cell_text, chosen_sheets, damage_refused, sheet_grid

# The container of Excel 5 to 2003, and the bare sheets of Excel 2 to 4, which database programs still write.
SIGNATURES = (SIGNATURE[:4], b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")
# The format keeps a stream smaller than this in short sectors.
SHORT_STREAM_BYTES = 4096


def old_sheet_grids(path: Path, wanted: str | None) -> list[CellGrid]:
    if path.stat().st_size > limits.MAX_XLS_BYTES:
        raise Refusal.say(
            "it is larger than {max_xls_bytes:,} bytes, which is the limit for .xls. Save it as .xlsx or "
            "CSV.",
            max_xls_bytes=limits.MAX_XLS_BYTES,
        )
    with damage_refused():
        _check_chain(path.read_bytes())
    visible, merged, hidden = {}, {}, {}
    with _opened(path) as book:
        for name in book.sheet_names():
            sheet = book.sheet_by_name(name)
            visible[name] = not sheet.visibility
            merged[name] = [
                (top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells
            ]
            hidden[name] = [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden]
            book.unload_sheet(name)
    names = chosen_sheets(visible, wanted)
    return [
        sheet_grid(name, partial(_rows, path, name), merged[name], hidden[name], bool(book.datemode))
        for name in names
    ]


def _check_chain(content: bytes) -> None:
    """In a small, damaged workbook the chain of sectors may be a loop, which xlrd would follow for ever."""
    if not content.startswith(SIGNATURE):
        return
    document = CompDoc(content, logfile=io.StringIO())
    for stream in document.dirlist:
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < SHORT_STREAM_BYTES:
            sector = stream.first_SID
            for _ in document.SSAT:
                sector = document.SSAT[sector] if sector >= 0 else sector
            if sector >= 0:
                raise CompDocError("the chain of sectors does not end")


@contextmanager
def _opened(path: Path) -> Iterator[xlrd.Book]:
    with damage_refused():
        try:
            book = xlrd.open_workbook(
                str(path), logfile=io.StringIO(), on_demand=True, ragged_rows=True, formatting_info=True
            )
        except XLRDError as error:
            if "encrypted" not in str(error) and "find workbook" not in str(error):
                raise
            raise Refusal.say(
                "this is a workbook with a password, or another kind of Office file. Save the table as "
                ".xlsx or CSV, without a password."
            ) from None
        with book:
            yield book


def _rows(path: Path, name: str) -> Rows:
    with _opened(path) as book:
        for number, cells in enumerate(book.sheet_by_name(name).get_rows(), 1):
            yield number, [_text(cell, book) for cell in cells]


def _text(cell: xlrd.sheet.Cell, book: xlrd.Book) -> str:
    if isinstance(cell.value, str):
        return cell.value.replace("\0", "")
    # An error, a truth and a date are each stored as a number.
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(int(cell.value), "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    is_styled = cell.xf_index is not None and cell.xf_index < len(book.xf_list)
    style = book.format_map.get(book.xf_list[cell.xf_index or 0].format_key) if is_styled else None
    shown = (style and style.format_str) or ""
    if shown.lower().startswith("[h"):
        return cell_text(timedelta(cell.value), "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        except OverflowError:
            return "#VALUE!"
        return cell_text(moment.time() if 0 <= cell.value < 1 else moment, "")
    return cell_text(cell.value, shown)
