"""Copy every row of one store to another of the same schema, on either database."""

from sqlalchemy import Connection, MetaData, Table, func, select

from storage.errors import StoreError
from storage.schema import metadata

_ROWS_AT_A_TIME = 5_000


def _tables(connection: Connection) -> list[Table]:
    """Our tables as this store has them, which for an old schema is not as the code has them."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in metadata.tables)
    return found.sorted_tables


def _count(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def holds_data(connection: Connection) -> bool:
    return any(_count(connection, table) for table in _tables(connection))


def replace_rows(source: Connection, target: Connection) -> int:
    """Make the target's rows those of the source, and return how many they are."""
    tables = _tables(target)
    for table in reversed(tables):
        target.execute(table.delete())
    total = 0
    for table in tables:
        rows = source.execute(select(table).execution_options(yield_per=_ROWS_AT_A_TIME))
        for batch in rows.mappings().partitions():
            target.execute(table.insert(), [dict(row) for row in batch])
        count = _count(source, table)
        if _count(target, table) != count:
            raise StoreError.say(
                "The copy of table {table} is incomplete, so nothing was kept. Try again.", table=table.name
            )
        total += count
    advance_sequences(target)
    return total


def advance_sequences(connection: Connection) -> None:
    """Past every id in use, and never back: `setval` stands even if its transaction is rolled back."""
    if connection.dialect.name != "postgresql":
        return
    for table in _tables(connection):
        if "id" in table.c:
            sequence = func.pg_get_serial_sequence(table.name, "id")
            ahead = func.max(table.c.id) > func.coalesce(func.pg_sequence_last_value(sequence), 0)
            connection.execute(select(func.setval(sequence, func.max(table.c.id))).having(ahead))
