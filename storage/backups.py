"""Verified copies of a live store, their rotation, and restoring one. A backup is always a SQLite file."""

import hashlib
import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from sqlalchemy import Connection

from phrasing import Text, as_text, say
from storage.configuration import read_configuration
from storage.database.address import locate
from storage.database.connections import Patience, Store
from storage.database.scratch import scratch, sweep
from storage.database.sqlite_files import connect
from storage.database.transfer import replace_rows
from storage.database.upgrade import migrate, schema_of
from storage.errors import BadInput, OutOfReach, StoreError, system_reason
from storage.fisheries import all_fisheries
from storage.runs import finish_run, running_runs

ROUTINE = "backup"
# A few megabytes, between which signals are handled.
_PAGES_AT_A_TIME = 1_000


def default_folder(store: Store, name: str) -> Path:
    """Beside a SQLite store. A PostgreSQL store has no folder, so it gets one in the user's home."""
    path = store.address.path
    return (path.parent if path else Path.home() / "cardumen" / _stem(store)) / name


def backup_folder(store: Store) -> Path:
    with store.read() as connection:
        chosen = read_configuration(connection).get("backup_dir")
    return Path(chosen) if chosen else default_folder(store, "backups")


def _stem(store: Store) -> str:
    path = store.address.path
    return path.stem if path else re.sub(r"\W+", "_", store.address.url.database or "cardumen")


def routine_label(store: Store) -> str:
    """Its mark keeps two stores of one name, or a store and its copy, from rotating each other's backups."""
    with store.read() as connection:
        born = min((fishery.created_at for fishery in all_fisheries(connection)), default=None)
    return f"{hashlib.sha256(f'{store.address} {born}'.encode()).hexdigest()[:6]}-{ROUTINE}"


def _free_name(store: Store, folder: Path, label: str, now: datetime) -> Path:
    """Names sort by age, even within one second."""
    start = f"{_stem(store)}-{label}-{now.astimezone(UTC):%Y%m%dT%H%M%SZ}"
    taken = [path.name for path in folder.iterdir() if path.name.startswith(start)]
    names = (f"{start}-{number:02}.db" for number in count(1))
    return folder / next(name for name in names if all(name > other for other in taken))


@contextmanager
def _writing_in(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise StoreError.say(
            "A backup cannot be written in {folder} ({reason}). Free space or grant permission "
            "there, or choose another folder with `cardumen config set backup_dir=FOLDER`.",
            folder=folder,
            reason=system_reason(error),
        ) from None


def take_backup(store: Store, folder: Path, label: str, now: datetime) -> Path:
    """The copy gets its name only once it is whole, verified and on the disk."""
    with _writing_in(folder), scratch(store.address, folder) as work:
        draft = work / "copy.db"
        with Store(locate(draft)) as copy:
            _copy_to_file(store, copy)
            if fault := _fault(copy):
                raise StoreError.say(
                    "The backup of {store} failed its check ({fault}), so the store may be corrupt. "
                    "Earlier backups were kept: bring one back with `cardumen restore`.",
                    store=store.address,
                    fault=fault,
                )
        with copy.explained(), closing(connect(draft)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")  # one file, readable on a read-only disk
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if store.address.path:
            with suppress(OSError):  # some disks have no permissions
                shutil.copymode(store.address.path, draft)
        return draft.rename(_free_name(store, folder, label, now))


def _copy_to_file(store: Store, copy: Store) -> None:
    if store.address.path:
        _copy_pages(store, copy)
        return
    migrate(copy, schema_of(store) or "head")
    with store.read() as source, copy.write() as target:
        replace_rows(source, target)


def _copy_pages(source: Store, target: Store) -> None:
    """SQLite's backup API: a plain copy of the file would miss what is still in the write-ahead log."""
    assert target.address.path
    patience = Patience(target.address)

    def between_steps(status: int, *_: int) -> None:
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            patience.wait()

    with (
        source.read() as snapshot,
        target.explained(),
        closing(connect(target.address.path, "rwc")) as writer,
    ):
        reader = snapshot.connection.driver_connection
        assert isinstance(reader, sqlite3.Connection)
        reader.backup(writer, pages=_PAGES_AT_A_TIME, progress=between_steps, sleep=0)


def _fault(copy: Store) -> Text | None:
    try:
        with copy.read() as connection:
            verdict = str(connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar())
            orphan = connection.exec_driver_sql("PRAGMA foreign_key_check").first()
    except OutOfReach:
        raise
    except StoreError:
        return say("its pages cannot be read")
    if verdict != "ok":
        return as_text(" ".join(verdict.split()))
    return say("table {table} has orphaned rows", table=orphan[0]) if orphan else None


def rotate(store: Store, folder: Path, keep: int, newest: Path) -> list[Path]:
    """Delete this store's oldest routine backups, and what a killed backup left. Nothing else is touched."""
    label = routine_label(store)
    routine = re.compile(rf"{re.escape(_stem(store))}-{label}-\d{{8}}T\d{{6}}Z-\d+\.db")
    with _writing_in(folder):
        # The copy just made stays even if a wrong clock has dated the others after it.
        others = (path for path in folder.iterdir() if routine.fullmatch(path.name) and path != newest)
        old = sorted(others, reverse=True)[keep - 1 :]
        for path in old:
            path.unlink()
        sweep(store.address, folder)
        for path in folder.glob(f".*-{label}-unfinished-*"):  # as the first release named them
            shutil.rmtree(path)
    return old


@dataclass(frozen=True)
class Backup:
    path: Path
    made_at: datetime
    # Why it was made: ROUTINE, or what it came before.
    occasion: str


def list_backups(store: Store) -> list[Backup]:
    """Newest first, those in the backups folder that bear this store's name."""
    occasions = rf"(?:\w{{6}}-)?({ROUTINE}|before-[a-z]+)"
    named = re.compile(rf"{re.escape(_stem(store))}-{occasions}-(\d{{8}}T\d{{6}}Z)-\d+\.db")
    found = [
        Backup(path, datetime.fromisoformat(parts[2]), parts[1])
        for path in backup_folder(store).glob("*.db")
        if (parts := named.fullmatch(path.name))
    ]
    return sorted(found, key=lambda backup: (backup.made_at, backup.path), reverse=True)


def restore(store: Store, backup: Path, now: datetime) -> Path | None:
    """Put a backup in the store's place. Returns where what it replaced was kept, if there was anything."""
    if not backup.is_file():
        raise BadInput.say(
            "There is no backup at {path}. Give one of the files in the backups folder.", path=backup
        )
    if backup.resolve() == store.address.path:
        raise BadInput.say(
            "{path} is the store itself. Give one of the files in the backups folder.", path=backup
        )
    with scratch(store.address) as work, Store(locate(work / "copy.db")) as copy:
        with Store(locate(backup)) as original:
            if fault := _fault(original):
                raise BadInput.say(
                    "{path} is damaged, or not a backup ({fault}). Choose another backup.",
                    path=backup,
                    fault=fault,
                )
            if schema_of(original) is None:
                raise BadInput.say("{path} is empty. Choose another backup.", path=backup)
            _copy_to_file(original, copy)
        migrate(copy)
        with copy.write() as connection:
            _close_runs(connection, backup, now)
        return _replace_file(store, copy, now) if store.address.path else _replace_rows(store, copy, now)


def _replace_rows(store: Store, copy: Store, now: datetime) -> Path | None:
    was_empty = schema_of(store) is None
    migrate(store)
    with copy.read() as source, store.write() as target:
        kept = None if was_empty else _keep(store, now)
        replace_rows(source, target)
    return kept


def _replace_file(store: Store, copy: Store, now: datetime) -> Path | None:
    path, kept = store.address.path, None
    if path and path.exists():
        if _fault(store):
            kept = _set_aside(store, path, now)
        elif schema_of(store):
            # Another program's write must end first, or it would be neither in the store nor in the copy.
            with store.write():
                kept = _keep(store, now)
    _copy_pages(copy, store)
    return kept


def _close_runs(connection: Connection, backup: Path, now: datetime) -> None:
    """A backup holds the run that was making it, which evidently succeeded."""
    message = say("Backed up to {path}, which was restored.", path=backup)
    for run in running_runs(connection):
        if run.job == ROUTINE:
            finish_run(connection, run.id, "succeeded", message, now, {})


def _keep(store: Store, now: datetime) -> Path:
    folder = backup_folder(store)
    sweep(store.address, folder)
    return take_backup(store, folder, "before-restore", now)


def _set_aside(store: Store, path: Path, now: datetime) -> Path:
    """A corrupt store cannot be backed up, so its files are moved away as they are."""
    store.engine.dispose()
    with _writing_in(path.parent):
        kept = _free_name(store, path.parent, "damaged", now)
        for suffix in ("-wal", "-shm", ""):
            if (part := Path(f"{path}{suffix}")).exists():
                part.rename(f"{kept}{suffix}")
    return kept
