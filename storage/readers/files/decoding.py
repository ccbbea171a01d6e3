"""Bytes to lines of text."""

import codecs
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from io import StringIO
from itertools import chain
from pathlib import Path

from storage.readers import instructions as limits
from storage.readers.account import Refusal

BLOCK_BYTES = 1 << 20
BLOCK_CHARACTERS = 1 << 14
# Far longer than a row of the widest table allowed.
MAX_LINE_CHARACTERS = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS = "cardumen-windows-1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Falling back byte by byte also reads a file that was pasted together from both encodings.
codecs.register_error(_WINDOWS, _as_windows)


@dataclass(frozen=True)
class TextFile:
    path: Path
    codec: str
    errors: str
    name: str

    def lines(self) -> Iterator[str]:
        """Each line, ending in a line feed whatever it ended in, unless the file stops short of one."""
        return chain.from_iterable(map(StringIO, self._blocks()))

    def _blocks(self) -> Iterator[str]:
        """Whole lines, many at a time, since checking millions one by one is slow."""
        with self.path.open(encoding=self.codec, errors=self.errors) as file:
            try:
                while block := file.read(BLOCK_CHARACTERS):
                    rest = file.readline(MAX_LINE_CHARACTERS)
                    if "\0" in block + rest or len(rest) == MAX_LINE_CHARACTERS:
                        raise Refusal.say(
                            "this is not a table of text, or it is damaged. Save it again as CSV or .xlsx."
                        )
                    yield block + rest
            except UnicodeError:
                raise Refusal.say(
                    "the text is not valid {name}. Copy the file again, or name its encoding with "
                    "--encoding.",
                    name=self.name,
                ) from None

    def ends_whole(self) -> bool:
        return deque(self._blocks(), maxlen=1)[0].endswith("\n")


def open_text(path: Path, encoding: str | None) -> TextFile:
    with path.open("rb") as file:
        start = file.read(4096)
    codec = encoding or _wide_codec(start)
    is_utf8, has_utf8 = _survey(path)
    if codec:
        return TextFile(path, codec, "strict", codec.upper())
    if not is_utf8 and not has_utf8:
        return TextFile(path, "cp1252", "replace", "Windows-1252")
    return TextFile(path, "utf-8-sig", _WINDOWS, "UTF-8" if is_utf8 else "Windows-1252")


def _wide_codec(start: bytes) -> str | None:
    for mark, codec in _MARKS:
        if start.startswith(mark):
            return codec
    # Without a mark, UTF-16 shows in the zero byte that each Latin letter has.
    for zeros, codec in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return codec
    return None


def _survey(path: Path) -> tuple[bool, bool]:
    """Whether all of the file is UTF-8, and whether any accent is. This also refuses too many rows."""
    decoder, lenient = (codecs.getincrementaldecoder("utf-8")(errors) for errors in ("strict", "ignore"))
    is_utf8, has_utf8, feeds, returns = True, False, 0, 0
    with path.open("rb") as file:
        while block := file.read(BLOCK_BYTES):
            feeds, returns = feeds + block.count(b"\n"), returns + block.count(b"\r")
            check_rows(feeds or returns)
            has_utf8 = has_utf8 or not lenient.decode(block).isascii()
            try:
                if is_utf8:
                    decoder.decode(block)
            except UnicodeDecodeError:
                is_utf8 = False
    return is_utf8, has_utf8


def check_rows(count: int) -> None:
    if count > limits.MAX_ROWS:
        raise Refusal.say(
            "there are more than {max_rows:,} rows, which is the limit. Split the file.",
            max_rows=limits.MAX_ROWS,
        )
