"""Tables that come compressed."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any

from phrasing import say
from storage.readers import instructions as limits
from storage.readers.account import Refusal, names_of
from storage.readers.files.decoding import BLOCK_BYTES
from storage.readers.files.workbook import damage_refused
from storage.readers.questions import Open, setting

ZIP = b"PK\x03\x04"
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh91AY": bz2.open, b"\xfd7zXZ": lzma.open}
PACKED = (ZIP, *_OPENERS)
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".nc")


def zip_contents(path: Path) -> dict[str, int]:
    """The size of each file in an archive or a workbook."""
    with damage_refused(), zipfile.ZipFile(path) as archive:
        sizes = {part.filename: part.file_size for part in archive.infolist() if not part.is_dir()}
    _check_size(sum(sizes.values()), limits.MAX_UNPACKED_BYTES)
    return sizes


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Refusal.say(
            "it unpacks to more than {limit:,} bytes, which is the limit. Split it, or save the sheet as "
            "CSV.",
            limit=limit,
        )


def unpack(path: Path, start: bytes, member: str | None, target: Path) -> None:
    try:
        with _packed(path, start, member) as packed, target.open("wb") as unpacked:
            while block := packed.read(BLOCK_BYTES):
                _check_size(
                    unpacked.tell() + len(block), min(limits.MAX_FILE_BYTES, limits.MAX_UNPACKED_BYTES)
                )
                unpacked.write(block)
    except (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        # The libraries' own complaints carry no number, unlike a full disk's.
        if getattr(error, "errno", None):
            raise
        raise Refusal.say(
            "the archive is damaged, cut short or locked. Copy it again, or unpack it yourself."
        ) from None


def _packed(path: Path, start: bytes, member: str | None) -> IO[bytes]:
    for signature, opener in _OPENERS.items():
        if start.startswith(signature):
            stream: IO[bytes] = opener(path)
            return stream
    sizes = zip_contents(path)
    names = [name for name in sizes if not re.search(r"(^|/)(\.|__MACOSX)", name)]
    names.sort(key=lambda name: (not name.lower().endswith(_TABLES), -sizes[name]))
    tables = [name for name in names if name.lower().endswith(_TABLES)] or names
    if member not in names and (member or len(tables) != 1):
        text = say("the archive holds these files: {names}. Which is to be read?", names=names_of(names))
        raise Open(text, (setting(name, "member", name) for name in names if not member))
    with zipfile.ZipFile(path) as archive:
        return archive.open(member or tables[0])
