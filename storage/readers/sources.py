"""What sort of file this is, judged by its bytes and not its name, and how it may be cut into cells."""

import codecs
import stat
from itertools import islice
from pathlib import Path

from storage.readers import options as limits
from storage.readers.account import Refusal
from storage.readers.aligned import CELLS, aligned_grid
from storage.readers.decoding import open_text
from storage.readers.delimited import DELIMITERS, delimited_grid
from storage.readers.grid import HEAD_ROWS, Grid
from storage.readers.old_workbook import SIGNATURES, old_sheet_grids
from storage.readers.options import ReadOptions
from storage.readers.workbook import sheet_grids

_SAVE = "Save the table as .xlsx or CSV."
_OTHER_FORMATS = {
    (b"%PDF",): f"a PDF. {_SAVE}",
    (b"\x1f\x8b", b"BZh9", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ"): "compressed. Unpack it first.",
    (b"CDF\x01", b"CDF\x02", b"\x89HDF"): "NetCDF. Ask the server for the same data as .csv.",
    (b"<!", b"<?xml", b"<html", b"<HTML", b"<table"): f"a web page or XML. {_SAVE}",
    (b"{", b"[{", b"[\n"): f"JSON. {_SAVE}",
}


def grids(path: Path, options: ReadOptions) -> list[Grid]:
    """A workbook's sheets, or each way in which a text may be meant, the likeliest first."""
    start = _start(path)
    if start.startswith(b"PK\x03\x04"):
        return sheet_grids(path, options.sheet)
    if start.startswith(SIGNATURES):
        return old_sheet_grids(path, options.sheet)
    for signatures, what in _OTHER_FORMATS.items():
        if start.removeprefix(codecs.BOM_UTF8).lstrip().startswith(signatures):
            raise Refusal(f"this file is {what}")
    if options.sheet is not None:
        raise Refusal("this is a text file, which has no sheets. Leave out --sheet.")
    text = open_text(path, options.encoding)
    head = "".join(islice(text.lines(), HEAD_ROWS))
    delimiters = [delimiter for delimiter in DELIMITERS if delimiter in head] or [","]
    return [delimited_grid(text, mark) for mark in delimiters] + [aligned_grid(text, cell) for cell in CELLS]


def _start(path: Path) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise Refusal("this is not an ordinary file. Give the path of one file.")
    if status.st_size > limits.MAX_FILE_BYTES:
        raise Refusal(
            f"it is larger than {limits.MAX_FILE_BYTES:,} bytes, which is the limit. Split the file."
        )
    with path.open("rb") as file:
        return file.read(256)
