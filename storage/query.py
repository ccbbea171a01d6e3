"""A user's own SQL, which can read anything and write nothing."""

import re
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from phrasing import Text, joined, say, template
from storage.database.connections import Store
from storage.errors import BadInput

_READING = {sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION, sqlite3.SQLITE_RECURSIVE}
_REFUSALS = ("not authorized", "cannot modify", "may not be modified", "cannot VACUUM")
# Any other is the store's fault.
_OF_THE_QUERY = ("SQLITE_ERROR", "SQLITE_MISMATCH", "SQLITE_TOOBIG", "SQLITE_RANGE")
# The commonest slips, which SQLite and PostgreSQL name in English only.
_SLIPS = {
    'no such table: (.*)|relation "(.*)" does not exist': template("no such table: {name}"),
    "no such column: (.*)|column (.*) does not exist": template("no such column: {name}"),
    r"no such function: (.*)|function (\w+).* does not exist": template("no such function: {name}"),
    "near (.*): syntax error|syntax error at or near (.*)": template("near {name}: syntax error"),
    "ambiguous column name: (.*)|column reference (.*) is ambiguous": template(
        "more than one table has the column {name}"
    ),
    "unrecognized token: (.*)|unterminated quoted .* near (.*)": template(
        "a quotation is left open, or a character is out of place, at {name}"
    ),
    r"misuse of aggregate.* (\w+)\(\)|wrong number of arguments to function (\w+)\(\)": template(
        "{name}() cannot be used so"
    ),
    "incomplete input|syntax error at end of input": template("incomplete input"),
    "datatype mismatch|invalid input syntax.*|operator does not exist.*": template(
        "a value is not of the kind that its place needs"
    ),
    ".* term out of range.*|.* position .* is not in select list": template(
        "ORDER BY or GROUP BY names a column that is not there"
    ),
}
_READ_ONLY = say("A query is read-only and takes one SELECT. Data change through `cardumen import`.")
_CHECK_VIEWS = say(
    "Check it against the views, such as monthly_data, annual_data, latest_forecasts, latest_estimates "
    "and job_runs."
)


@dataclass(frozen=True)
class QueryResult:
    columns: list[str]
    rows: list[tuple[object, ...]]


def run_query(
    store: Store, query: str, *, most_rows: int | None = None, seconds: float | None = None
) -> QueryResult:
    """Rows past `most_rows` are left out. A query that takes over `seconds` is stopped and refused."""
    if not query.strip(" \t\r\n;"):
        raise BadInput.say('The query is empty. Try: cardumen sql "SELECT * FROM latest_forecasts"')
    return (_ask_sqlite if store.address.path else _ask_postgresql)(store, query, most_rows, seconds)


def _too_slow(seconds: float) -> BadInput:
    return BadInput.say(
        "The query was stopped after {seconds:g} seconds. Narrow it with WHERE, or check its joins.",
        seconds=seconds,
    )


def _mistake(reason: object, remedy: Text = _CHECK_VIEWS) -> BadInput:
    return BadInput(joined([say("The query failed: {reason}.", reason=_reason(str(reason))), remedy]))


def _reason(words: str) -> Text | str:
    for pattern, reason in _SLIPS.items():
        if found := re.fullmatch(pattern, words, re.DOTALL):
            return reason.fill(name=next(filter(None, found.groups()), ""))
    return words


def _authorise(action: int, first: str | None, *_: str | None) -> int:
    """A read-only file is not enough: ATTACH and VACUUM INTO would still write other files."""
    describes = action == sqlite3.SQLITE_PRAGMA and (first or "").lower() in ("table_info", "table_list")
    # SQLite asks this as it sets up a table-valued function such as json_each. No statement may really do it.
    declares = action == sqlite3.SQLITE_UPDATE and first == "sqlite_master"
    return sqlite3.SQLITE_OK if action in _READING or describes or declares else sqlite3.SQLITE_DENY


@contextmanager
def _within(seconds: float | None, driver: sqlite3.Connection) -> Iterator[None]:
    if seconds is None:
        yield
        return
    late = threading.Event()

    def stop() -> None:
        late.set()
        driver.interrupt()

    timer = threading.Timer(seconds, stop)
    timer.start()
    try:
        yield
    except sqlite3.OperationalError:
        if late.is_set():
            raise _too_slow(seconds) from None
        raise
    finally:
        timer.cancel()
        timer.join()


def _ask_sqlite(store: Store, query: str, most_rows: int | None, seconds: float | None) -> QueryResult:
    with store.read() as connection:
        driver = connection.connection.driver_connection
        assert isinstance(driver, sqlite3.Connection)
        driver.set_authorizer(_authorise)
        try:
            with _within(seconds, driver), closing(driver.execute(query)) as cursor:
                rows = cursor.fetchall() if most_rows is None else cursor.fetchmany(most_rows)
                return QueryResult([column[0] for column in cursor.description or ()], rows)
        except sqlite3.ProgrammingError as error:
            raise BadInput(
                _READ_ONLY if "one statement" in str(error) else joined([error, _READ_ONLY])
            ) from None
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorname", "SQLITE_ERROR")
            if code == "SQLITE_AUTH" or any(words in str(error) for words in _REFUSALS):
                raise BadInput(_READ_ONLY) from None
            if code not in _OF_THE_QUERY:
                raise
            raise _mistake(error) from None
        finally:
            driver.set_authorizer(None)


def _ask_postgresql(store: Store, query: str, most_rows: int | None, seconds: float | None) -> QueryResult:
    import psycopg

    with store.read() as connection:
        driver = connection.connection.driver_connection
        assert isinstance(driver, psycopg.Connection)
        if seconds is not None:
            connection.exec_driver_sql(f"SET LOCAL statement_timeout = {max(1, round(1000 * seconds))}")
        try:
            # A named cursor accepts one statement, and only a query: no COMMIT, no SET, no COPY.
            with driver.cursor("query") as cursor:
                cursor.execute(query.encode())
                rows = cursor.fetchall() if most_rows is None else cursor.fetchmany(most_rows)
                return QueryResult([column.name for column in cursor.description or ()], rows)
        except (psycopg.errors.SyntaxError, psycopg.errors.ReadOnlySqlTransaction) as error:
            raise _mistake(error.diag.message_primary, _READ_ONLY) from None
        except psycopg.Error as error:
            if seconds is not None and isinstance(error, psycopg.errors.QueryCanceled):
                raise _too_slow(seconds) from None
            raise _mistake(error.diag.message_primary or error) from None
        finally:
            connection.rollback()
