"""Which schema a store has, and the Alembic migrations that bring it to another."""

from pathlib import Path

from sqlalchemy import Connection, inspect

from storage.database.connections import Store
from storage.database.transfer import advance_sequences
from storage.errors import BadInput, StoreError, system_reason

_PACKAGED = Path(__file__).parents[1] / "_migrations"
MIGRATIONS = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "migrations"


def known_schemas() -> list[str]:
    """Oldest first. Read from the files' names, because importing Alembic would slow every command."""
    return sorted(script.name.partition("_")[0] for script in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def schema_of(store: Store) -> str | None:
    """None for an empty database. Refuses another program's database, and a newer release's."""
    with store.read() as connection:
        tables = set(inspect(connection).get_table_names())
        if {"alembic_version", "fishery"} <= tables:
            schema = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
            if schema not in known_schemas():
                raise StoreError.say(
                    "The store {store} was written by a newer release of cardumen "
                    "(schema {schema}). Upgrade cardumen; the store has not been touched.",
                    store=store.address,
                    schema=schema,
                )
            return schema
    if tables:
        raise BadInput.say(
            "{store} is a database, but not a cardumen store. Check --db.", store=store.address
        )
    return None


def migrate(store: Store, schema: str = "head") -> None:
    """All or nothing, and harmless if another process gets there first."""
    if store.address.path:
        _prepare_sqlite(store, store.address.path)
    try:
        with store.write() as connection:
            _run_alembic(connection, schema)
            advance_sequences(connection)  # a killed restore of the first release left them behind
            if store.address.path and connection.exec_driver_sql("PRAGMA foreign_key_check").first():
                raise StoreError.say(
                    "Upgrading {store} would orphan some rows, so it was left alone.", store=store.address
                )
    finally:
        store.engine.dispose()


def _prepare_sqlite(store: Store, path: Path) -> None:
    """Leave one connection in the pool, set up for schema changes."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.touch()
    except OSError as error:
        raise StoreError.say(
            "The store {path} cannot be made ({reason}). Choose another.",
            path=path,
            reason=system_reason(error),
        ) from None
    store.engine.dispose()
    with store.explained(), store.engine.connect() as connection:
        # Rebuilding a table must neither cascade to its children nor trip over the editor's own views.
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql("PRAGMA legacy_alter_table = ON")


def _run_alembic(connection: Connection, schema: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, schema)
