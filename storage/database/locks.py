"""One job at a time on a store. The operating system or the server frees the lock when its holder dies."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy.exc import DBAPIError

from storage.database.connections import Store, explain
from storage.database.sqlite_files import is_forbidden
from storage.errors import StoreError, system_reason

_JOB_LOCK = 1_972_197_802
_POLL_SECONDS = 0.1
# By default the server would keep for two hours the lock of a machine that was switched off.
_HOLDING = """
    SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    SET LOCAL idle_in_transaction_session_timeout = 0;
    SET LOCAL tcp_keepalives_idle = 60
"""


class Busy(Exception):
    """Another process holds the lock."""


@contextmanager
def job_lock(store: Store, wait: float) -> Iterator[None]:
    """While this is held, any other run still marked as running is dead. `wait` is in seconds."""
    path = store.address.path
    if path and is_forbidden(path):
        # The lock file would be this user's, and the store's owner could not take it.
        raise explain("READONLY", store.address)
    with _file_lock(path, wait) if path else _advisory_lock(store, wait):
        yield


@contextmanager
def _file_lock(store_file: Path, wait: float) -> Iterator[None]:
    lock = FileLock(f"{store_file}.lock")
    try:
        lock.acquire(timeout=wait, poll_interval=_POLL_SECONDS)
    except Timeout:
        raise Busy from None
    except OSError as error:
        raise StoreError.say(
            "The lock file {path} cannot be written ({reason}). "
            "Check that this user may write both it and its folder, and that the disk is not full.",
            path=lock.lock_file,
            reason=system_reason(error),
        ) from None
    try:
        _share(store_file, lock.lock_file)
        yield
    finally:
        lock.release()


def _share(store_file: Path, lock_file: str) -> None:
    """Whoever may write the store may take its lock, even if `sudo cardumen status` made the file."""
    if os.name == "posix":
        with suppress(OSError), ExitStack() as stack:
            found, lock = store_file.stat(), os.open(lock_file, os.O_RDONLY | os.O_NOFOLLOW)
            stack.callback(os.close, lock)
            os.fchmod(lock, found.st_mode | 0o600)
            os.fchown(lock, found.st_uid if os.geteuid() == 0 else -1, found.st_gid)


@contextmanager
def _advisory_lock(store: Store, wait: float) -> Iterator[None]:
    """It belongs to an open transaction: behind a pooler, a session's lock would outlive its client.

    That transaction reads and writes nothing, so it holds up neither writers nor vacuuming.
    """
    deadline = time.monotonic() + wait
    with store.explained(), store.engine.connect() as session:
        while True:
            session.exec_driver_sql(_HOLDING)
            if session.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_JOB_LOCK})").scalar():
                break
            session.rollback()
            if time.monotonic() >= deadline:
                raise Busy
            time.sleep(_POLL_SECONDS)
        try:
            yield
        finally:
            with suppress(DBAPIError):  # a connection that was lost has taken the lock with it
                session.rollback()


def is_held(store: Store) -> bool:
    """Whether the job lock is held. A user who may only read the store leaves no file by asking."""
    path = store.address.path
    try:
        with _glance(path) if path and is_forbidden(path) else job_lock(store, 0):
            return False
    except (Busy, StoreError, OSError):  # whoever cannot tell must not cry wolf
        return True


@contextmanager
def _glance(store_file: Path) -> Iterator[None]:
    with suppress(FileNotFoundError), Path(f"{store_file}.lock").open("rb") as lock:
        if sys.platform == "win32":
            raise Busy  # there the file exists only while it is held
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
    yield
