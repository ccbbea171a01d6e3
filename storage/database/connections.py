"""Transactions on either database, with its errors put in plain words."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Self

from sqlalchemy import Connection, Engine, NullPool, QueuePool, create_engine
from sqlalchemy.exc import DBAPIError

from phrasing import joined, listed, say, template
from storage.database.address import Address
from storage.database.secrets import without_secrets
from storage.database.sqlite_files import FIRST_READ, connect, foreign_files, is_forbidden, undisturbed
from storage.errors import BadInput, OutOfReach, StoreError

log = logging.getLogger(__name__)

BUSY_SECONDS = 60
_QUIET_SECONDS = 2
_POLL_SECONDS = 0.02
_POSTGRESQL = {
    "connect_timeout": 15,
    "client_encoding": "utf8",
    # A server that has vanished is noticed in a minute, not in two hours.
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
    "tcp_user_timeout": 60_000,
    # Behind a pooler, the next transaction may be in a session that has not seen the prepared statement.
    "prepare_threshold": None,
}
_LOCK_NOT_AVAILABLE = "55P03"
# An arbitrary number that names our write lock among a PostgreSQL database's advisory locks.
_WRITE_LOCK = 1_972_197_801

_RESTORE = say("If it was a store, bring back a backup with `cardumen restore`.")
_PERMISSION = say("Give this user permission to write both the file and its folder.")
_CAUSES = {
    "POOL": (
        template("The connection pooler of {store} has no free connection."),
        say("A run needs two at once: raise its pool size, or connect to the server directly."),
    ),
    "FULL": (
        template("The store {store} cannot grow, because the disk is full."),
        say("Free some space and try again."),
    ),
    "IOERR": (
        template("The store {store} could not be read or written."),
        say("Check that the disk is sound and not full."),
    ),
    "READONLY": (template("The store {store} is read-only."), _PERMISSION),
    "CANTOPEN": (template("The store {store} cannot be opened."), _PERMISSION),
    "CORRUPT": (template("The store {store} is corrupt."), _RESTORE),
    "NOTADB": (template("The store {store} is corrupt, or not a database. Check the path."), _RESTORE),
    "BUSY": (
        template("The store {store} is locked by another program."),
        say("Close that program, or save its changes, and try again."),
    ),
}


class Patience:
    """One wait for another program's lock. It says so once, and gives up in the end."""

    def __init__(self, address: Address) -> None:
        self._address, self._start, self._told = address, time.monotonic(), False

    def wait(self) -> None:
        waited = time.monotonic() - self._start
        if waited >= BUSY_SECONDS:
            raise explain("BUSY", self._address)
        if waited > _QUIET_SECONDS and not self._told:
            self._told = True
            log.warning(
                say(
                    "Another program is writing to {store}. Waiting up to {seconds} seconds.",
                    store=self._address,
                    seconds=BUSY_SECONDS,
                )
            )
        time.sleep(_POLL_SECONDS)


def _engine(address: Address) -> Engine:
    if (path := address.path) is not None:
        # A guest's connection is good for one snapshot only.
        pool = NullPool if is_forbidden(path) else QueuePool
        return create_engine("sqlite://", creator=lambda: connect(path), poolclass=pool)
    try:
        return create_engine(
            address.url,
            pool_pre_ping=True,
            connect_args={
                name: value for name, value in _POSTGRESQL.items() if name not in address.url.query
            },
        )
    except ImportError:
        raise BadInput.say(
            "PostgreSQL needs an extra. Install it: pip install 'cardumen[postgres]'"
        ) from None


class Store:
    def __init__(self, address: Address) -> None:
        self.address = address
        self.engine = _engine(address)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.dispose()

    def read(self) -> AbstractContextManager[Connection]:
        """A snapshot: nothing committed meanwhile shows in it, and it holds up no writer."""
        return self._transaction(self._begin_reading)

    def write(self) -> AbstractContextManager[Connection]:
        """All or nothing. Writers take turns from the start, so what one reads holds until it commits."""
        return self._transaction(self._begin_writing)

    def _begin_reading(self, connection: Connection) -> None:
        if self.address.path:
            self._insist(connection, "BEGIN", FIRST_READ)
        else:
            connection.exec_driver_sql(
                f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; {_bounded()}"
            )

    def _begin_writing(self, connection: Connection) -> None:
        if path := self.address.path:
            if is_forbidden(path):
                raise explain("READONLY", self.address)
            # A new store is not yet in WAL mode, nor is a backup that was copied into place by hand.
            self._insist(connection, "PRAGMA journal_mode = WAL", "BEGIN IMMEDIATE")
            return
        connection.exec_driver_sql(_bounded())
        patience = Patience(self.address)
        while not connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITE_LOCK})").scalar():
            patience.wait()

    def _insist(self, connection: Connection, *statements: str) -> None:
        patience = Patience(self.address)
        for statement in statements:
            while True:
                try:
                    connection.exec_driver_sql(statement).close()
                    break
                except DBAPIError as error:
                    if _code(error.orig) != "BUSY":
                        raise
                patience.wait()

    @contextmanager
    def _transaction(self, begin: Callable[[Connection], None]) -> Iterator[Connection]:
        path = self.address.path
        with (
            undisturbed(path) if path else nullcontext(),
            self.explained(),
            self.engine.begin() as connection,
        ):
            begin(connection)
            yield connection

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            # SQLite swallows what a signal's handler raises, and only abandons the statement.
            if _code(cause) == "INTERRUPT":
                raise KeyboardInterrupt from None
            raise explain(_code(cause), self.address, cause) from None


def _bounded() -> str:
    return f"SET LOCAL lock_timeout = {max(1, round(1000 * BUSY_SECONDS))}"


def _code(error: BaseException | None) -> str:
    if getattr(error, "sqlstate", None) == _LOCK_NOT_AVAILABLE:
        return "BUSY"
    if "query_wait_timeout" in str(error):
        return "POOL"
    return getattr(error, "sqlite_errorname", "").removeprefix("SQLITE_").partition("_")[0]


def explain(code: str, address: Address, error: object = "") -> StoreError:
    unknown = template("The store {store} cannot be used: {reason}.")
    check = "" if address.path else say("Check the server, the URL and this user's rights.")
    cause, remedy = _CAUSES.get(code, (unknown, check))
    if code == "READONLY" and address.path and (foreign := foreign_files(address.path)):
        remedy = say(
            "Another user's program made {files}. Close it, and give those files to the store's owner.",
            files=listed(foreign),
        )
    kind = OutOfReach if code in ("FULL", "READONLY", "CANTOPEN", "BUSY", "POOL") else StoreError
    reason = without_secrets(" ".join(str(error).split()))
    return kind(joined([cause.fill(store=address, reason=reason), remedy]))
