"""Where issues and drafts are kept, and how a folder comes to appear whole."""

import hashlib
import json
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection

from jobs.outputs.files import fill_folder, slug, writing
from jobs.settings.store import configuration_of
from storage.backups import default_folder
from storage.database.connections import Store
from storage.errors import BadInput
from storage.issues import Entry

Files = Mapping[str, bytes]

# Names what a folder was made from. A run killed after the folder appeared leaves the next nothing to redo.
MARKER = ".issue"
# In the published folder while its index is behind the issues.
STALE = ".stale"
_UNFINISHED = ".unfinished"
_DATED = re.compile(r"(\d{4}-\d\d-\d\d)(?:_(\d+))?")
# In a draft's folder: the names of its files, and the unmarked twin of each one that is marked as a draft.
_LISTING = ".draft"
_UNMARKED = ".unmarked/"


def published_root(store: Store, connection: Connection) -> Path:
    chosen = configuration_of(connection).publish_dir
    return Path(chosen) if chosen else default_folder(store, "published")


def _age(folder: Path) -> tuple[str, int]:
    found = _DATED.fullmatch(folder.name)
    return (found[1], int(found[2] or 1)) if found else ("", 0)


def issue_folders(home: Path) -> list[Path]:
    """A fishery's issues, oldest first."""
    return sorted(
        (marker.parent for marker in home.glob(f"*/{MARKER}") if _DATED.fullmatch(marker.parent.name)),
        key=_age,
    )


@contextmanager
def _staged(scratch: Path, files: Files) -> Iterator[Path]:
    with writing(scratch.parent):
        shutil.rmtree(scratch, ignore_errors=True)
        try:
            fill_folder(scratch, files)
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _digest(files: Files) -> str:
    sums = [(name, hashlib.sha256(content).hexdigest()) for name, content in sorted(files.items())]
    return hashlib.sha256(json.dumps(sums).encode()).hexdigest()


@dataclass(frozen=True)
class Marked:
    """A published folder, as it describes itself."""

    folder: Path
    fingerprint: str
    number: int


@dataclass(frozen=True)
class Shelf:
    """One fishery's places."""

    root: Path
    drafts: Path
    name: str

    @staticmethod
    def of(store: Store, connection: Connection, fishery: str) -> "Shelf":
        return Shelf(published_root(store, connection), default_folder(store, "drafts"), slug(fishery))

    @property
    def home(self) -> Path:
        return self.root / self.name

    @property
    def draft(self) -> Path:
        return self.drafts / self.name

    def holds(self, entry: Entry) -> bool:
        return bool(entry.folder) and (self.root / entry.folder / MARKER).is_file()

    def highest(self) -> Marked | None:
        """Of the last few, as a wrong clock may have misdated one. The first release's have no number."""
        found = []
        for folder in issue_folders(self.home)[-12:]:
            fingerprint, _, number = (folder / MARKER).read_text(errors="replace").partition(" ")
            found.append(Marked(folder, fingerprint, int(number) if number.isdecimal() else 0))
        return max(found, key=lambda marked: marked.number, default=None)

    def folder_of(self, entry: Entry) -> Path | None:
        """Where it already is, if a process died between putting it there and recording that."""
        marked = self.highest()
        same = marked and (marked.fingerprint, marked.number) == (entry.fingerprint, entry.number)
        return marked.folder if marked and same else None

    def put(self, entry: Entry, files: Files, now: datetime) -> Path:
        day, marker = f"{now.astimezone():%Y-%m-%d}", f"{entry.fingerprint} {entry.number}".encode()
        with _staged(self.home / _UNFINISHED, {**files, MARKER: marker}) as staged:
            copy = 1 + max((_age(folder)[1] for folder in self.home.glob(f"{day}*")), default=0)
            return staged.rename(self.home / (day if copy == 1 else f"{day}_{copy:02}"))

    def check_apart(self) -> None:
        if self.draft.resolve().is_relative_to(self.root.resolve()):
            raise BadInput.say(
                "Drafts are kept in {drafts}, which is inside the published folder, so they would be "
                "public. Choose another with `cardumen config set publish_dir=FOLDER`.",
                drafts=self.drafts,
            )

    def _read_draft(self, entry: Entry) -> dict[str, bytes] | None:
        """None unless it is just as it was written."""
        try:
            names = (self.draft / _LISTING).read_text(encoding="utf-8").splitlines()
            files = {name: (self.draft / name).read_bytes() for name in names}
        except (OSError, ValueError):
            return None
        return files if _digest(files) == entry.contents else None

    def draft_files(self, entry: Entry, *, marked: bool) -> dict[str, bytes] | None:
        """As they are reviewed or, unmarked, as they will be published."""
        files = self._read_draft(entry)
        if files is None:
            return None
        names = (name for name in files if not name.startswith(_UNMARKED))
        return {name: files[name] if marked else files.get(_UNMARKED + name, files[name]) for name in names}

    def put_draft(self, marked: Files, unmarked: Files, old: Entry | None) -> str:
        """The digest of its files."""
        files = {**marked} | {
            _UNMARKED + name: content for name, content in unmarked.items() if content != marked[name]
        }
        with _staged(self.drafts / _UNFINISHED, files | {_LISTING: "\n".join(files).encode()}) as staged:
            self.clear_draft(old)
            staged.rename(self.draft)
        return _digest(files)

    def clear_draft(self, entry: Entry | None) -> None:
        """One that someone has edited by hand is set aside, not lost."""
        if not self.draft.exists():
            return
        with writing(self.draft):
            if entry and entry.status == "draft" and self._read_draft(entry) is None:
                with suppress(OSError):
                    self.draft.rename(self.drafts / f"{self.name}.edited-{entry.id}")
                    return
            shutil.rmtree(self.draft)
