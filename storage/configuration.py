"""Settings of the whole store, as text: the schedule, folders, and what to call on failure."""

from collections.abc import Mapping

from sqlalchemy import Connection, select

from storage.schema import store_setting


def read_configuration(connection: Connection) -> dict[str, str]:
    return {row.name: row.value for row in connection.execute(select(store_setting))}


def write_configuration(connection: Connection, changes: Mapping[str, str | None]) -> None:
    """None returns a setting to its default."""
    connection.execute(store_setting.delete().where(store_setting.c.name.in_(changes)))
    for name, value in changes.items():
        if value is not None:
            connection.execute(store_setting.insert().values(name=name, value=value))
