"""Open a SQLite file so that signals are obeyed, and so that no reader can lock its writers out.

SQLite keeps a `-wal` and a `-shm` file beside an open store. They belong to whoever opened it first. A guest,
who may not write the store, would leave them there for good, and its owner could not write them.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath

from storage.errors import OutOfReach

# SQLite waits and computes in C, where Python handles no signal. These bring it back often enough.
_BUSY_SLICE_SECONDS = 0.2
_STEPS_BETWEEN_LOOKS = 100_000
# Any statement that reads the file, and so takes a snapshot.
FIRST_READ = "PRAGMA schema_version"


def uri_of(path: PurePath) -> str:
    """SQLite refuses a host in a URI, so a Windows share's goes in the path."""
    rest = path.as_uri().removeprefix("file://")
    return f"file://{rest}" if rest.startswith("/") else f"file:////{rest}"


def is_forbidden(path: Path) -> bool:
    """Whether the file is there and this user may not write it."""
    effective = os.access in os.supports_effective_ids
    return not os.access(path, os.W_OK, effective_ids=effective) and os.path.lexists(path)


def companions(path: Path) -> tuple[Path, Path]:
    return Path(f"{path}-wal"), Path(f"{path}-shm")


def foreign_files(path: Path) -> list[Path]:
    """Those that keep this user from writing a store that they may write."""
    return [] if is_forbidden(path) else list(filter(is_forbidden, companions(path)))


def _size(path: Path) -> int:
    with suppress(FileNotFoundError):
        return path.stat().st_size
    return 0


def _open(path: Path, parameters: str) -> sqlite3.Connection:
    """We issue BEGIN ourselves: left to the driver, schema changes would survive a rollback."""
    connection = sqlite3.connect(
        f"{uri_of(path)}?{parameters}",
        uri=True,
        timeout=_BUSY_SLICE_SECONDS,
        isolation_level=None,
        check_same_thread=False,
    )
    connection.set_progress_handler(lambda: None, _STEPS_BETWEEN_LOOKS)
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def connect(path: Path, mode: str = "rw") -> sqlite3.Connection:
    if is_forbidden(path):
        return _as_guest(path)
    if foreign_files(path):
        _reclaim(path)
    return _open(path, f"mode={mode}")


def _as_guest(path: Path) -> sqlite3.Connection:
    """Join the log that a writer has open, or else read the file alone; see `undisturbed`."""
    log, index = companions(path)
    if _size(log) or (log.exists() and index.exists()):
        connection = _open(path, "mode=ro&readonly_shm=1")
        try:
            connection.execute(FIRST_READ).close()
            return connection
        except sqlite3.OperationalError:
            connection.close()
            if _size(log):
                raise
            # The last writer has just left, and SQLite may have made a log in our name.
            with suppress(OSError):
                if not is_forbidden(log):
                    log.unlink()
    return _open(path, "mode=ro&immutable=1")


@contextmanager
def undisturbed(path: Path) -> Iterator[None]:
    """A guest that reads the file alone has no lock, so its reading counts only if the file stood still."""
    before = path.stat().st_mtime_ns if is_forbidden(path) else None
    try:
        yield
    finally:
        if before is not None and path.stat().st_mtime_ns != before:
            raise OutOfReach.say("The store {store} changed while it was being read. Try again.", store=path)


def _reclaim(path: Path) -> None:
    """Remove what another user's program left behind, if nobody has the store open and the log is empty."""
    log, index = companions(path)
    with suppress(OSError, sqlite3.Error), closing(_open(path, "mode=rw")) as alone:
        alone.execute("PRAGMA locking_mode = EXCLUSIVE")
        alone.execute(FIRST_READ).close()
        index.unlink(missing_ok=True)
        if not _size(log):
            log.unlink(missing_ok=True)
