"""What sort of file this is, judged by its bytes and not its name, and how it may be cut into cells."""

import codecs
import stat
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import accumulate, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from phrasing import say, template
from storage.readers import instructions as limits
from storage.readers.account import Refusal, listing, quoted
from storage.readers.files.aligned import CELLS, aligned_grid
from storage.readers.files.archives import PACKED, ZIP, unpack, zip_contents
from storage.readers.files.decoding import open_text
from storage.readers.files.delimited import DELIMITERS, delimited_grid, lines_in_cells
from storage.readers.files.grid import HEAD_ROWS, CellGrid, Rows, in_english
from storage.readers.files.netcdf import CLASSIC, HDF, netcdf_grid
from storage.readers.files.old_workbook import SIGNATURES, old_sheet_grids
from storage.readers.files.open_document import open_document_grids
from storage.readers.files.workbook import sheet_grids
from storage.readers.plan import Plan

_SAVE = template("this file is {what}. Save the table as .xlsx or CSV.")
_OTHER_FORMATS = {
    (b"%PDF",): _SAVE.fill(what=say("a PDF")),
    (b"7z\xbc\xaf", b"Rar!", b"CDF\x05", *PACKED): _SAVE.fill(
        what=say("packed in a way that cannot be read")
    ),
    (b"<!", b"<?xml", b"<html", b"<HTML", b"<table"): _SAVE.fill(what=say("a web page or XML")),
    (b"{", b"[{", b"[\n"): _SAVE.fill(what="JSON"),
}


class File:
    """One file's grids, made once however many guesses are tried. Closing removes what was unpacked."""

    def __init__(self, path: Path) -> None:
        self.path, self._scratch = path, ExitStack()
        self._grids: dict[str, list[CellGrid]] = {}

    def close(self) -> None:
        self._scratch.close()

    def grids(self, plan: Plan) -> list[CellGrid]:
        """A workbook's sheets, or each way in which a text may be meant, as far as the plan leaves open."""
        key = repr((plan.member, plan.sheet, plan.encoding, plan.box, plan.language))
        if key not in self._grids:
            found = _grids(self._unpacked(plan.member), plan)
            self._grids = {
                key: [in_english(grid, plan.language) if plan.language else grid for grid in found]
            }
        chosen = [grid for grid in self._grids[key] if plan.separator in (None, grid.separator)]
        return chosen or self._grids[key]

    def made(self) -> list[CellGrid]:
        return [grid for grids in self._grids.values() for grid in grids]

    def _unpacked(self, member: str | None) -> Path:
        start = _start(self.path)
        if not start.startswith(PACKED) or _workbook_reader(self.path, start):
            return self.path
        target = Path(self._scratch.enter_context(TemporaryDirectory())) / "table"
        unpack(self.path, start, member, target)
        return target


def _workbook_reader(path: Path, start: bytes) -> Callable[[Path, str | None], list[CellGrid]] | None:
    parts = zip_contents(path) if start.startswith(ZIP) else {}
    if "[Content_Types].xml" in parts:
        return sheet_grids
    if "content.xml" in parts:
        return open_document_grids
    return old_sheet_grids if start.startswith(SIGNATURES) else None


def _grids(path: Path, plan: Plan) -> list[CellGrid]:
    start = _start(path)
    if reader := _workbook_reader(path, start):
        sheets = reader(path, plan.sheet)
        sheets = [_stacked(sheets)] if plan.sheet == "*" and sheets else sheets
        return [grid for sheet in sheets for grid in _ways_to_cut(sheet)]
    if plan.sheet is not None:
        raise Refusal.say("this is a text file, which has no sheets. Leave out --sheet.")
    if start.startswith((*CLASSIC, HDF)):
        return [netcdf_grid(path, start.startswith(CLASSIC), plan.box)]
    for signatures, what in _OTHER_FORMATS.items():
        if start.removeprefix(codecs.BOM_UTF8).lstrip().startswith(signatures):
            raise Refusal(what)
    text = open_text(path, plan.encoding)
    head = "".join(islice(text.lines(), HEAD_ROWS))
    delimiters = [delimiter for delimiter in DELIMITERS if delimiter in head] or [","]
    return [delimited_grid(text, mark) for mark in delimiters] + [aligned_grid(text, cell) for cell in CELLS]


def _ways_to_cut(sheet: CellGrid) -> list[CellGrid]:
    rows = [cells for _, cells in sheet.head[0]]
    marks = [
        mark for mark in ";|," if sum(len(cells) == 1 and mark in cells[0] for cells in rows) > len(rows) / 2
    ]
    return [sheet, *(lines_in_cells(sheet, mark) for mark in marks)]


def _stacked(sheets: list[CellGrid]) -> CellGrid:
    """Each sheet under a row with its name, which heads it as a year or a port would."""
    sizes = (1 + max((number for number, _ in sheet.rows()), default=0) for sheet in sheets)
    placed = list(zip(sheets, accumulate(sizes, initial=1), strict=False))

    def rows() -> Rows:
        for sheet, start in placed:
            yield start, [sheet.sheet]
            with closing(sheet.rows()) as own:
                yield from ((start + number, cells) for number, cells in own)

    merged = [
        (top + at, end + at, left, right) for sheet, at in placed for top, end, left, right in sheet.merged
    ]
    hidden = [row + at for sheet, at in placed for row in sheet.hidden]
    places = listing(f"{quoted(sheet.sheet)} {start}" for sheet, start in placed)
    description = say("all the sheets, with their rows numbered through ({places})", places=places)
    return replace(sheets[0], description=description, rows=rows, sheet="", merged=merged, hidden=hidden)


def _start(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise Refusal.say("this is not an ordinary file. Give the path of one file.")
    if status.st_size > limits.MAX_FILE_BYTES:
        raise Refusal.say(
            "it is larger than {max_file_bytes:,} bytes, which is the limit. Split the file.",
            max_file_bytes=limits.MAX_FILE_BYTES,
        )
    with path.open("rb") as file:
        return file.read(256)
