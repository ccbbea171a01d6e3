"""Write files so that a reader finds the whole of them or nothing."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from storage.errors import BadInput

_LONGEST_SLUG = 60
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_SQLITE_HEADER = b"SQLite format 3\0"


def slug(name: str) -> str:
    """A file name that is safe everywhere. A name that had to change gets a suffix that keeps it distinct."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    safe = re.sub(r"[^a-z0-9_]+", "-", letters).strip("-")[:_LONGEST_SLUG]
    if safe == name and not _WINDOWS_DEVICES.fullmatch(safe):
        return safe
    return f"{safe or 'fishery'}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput.say(
            "{path} cannot be written ({reason}). Close it if another program has it open, check "
            "the disk's space and permissions, or choose another place.",
            path=path,
            reason=error.strerror,
        ) from None


def _write_through(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def fill_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """For a new folder that nobody sees until it is renamed."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        _write_through(folder / name, content)


def write_file(path: Path, content: bytes) -> None:
    with writing(path):
        if path.is_dir():
            raise BadInput.say("{path} is a folder. Give the name of a file to write.", path=path)
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a pipe or a device, which must not be replaced
            return
        _spare_a_store(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{uuid4().hex}.tmp")
        try:
            _write_through(draft, content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _spare_a_store(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                raise BadInput.say(
                    "{path} is a database, and would be lost. Choose another file to write.", path=path
                )


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        write_file(folder / name, content)
