"""Open a store that is ready for use: made if asked, and upgraded after a backup if it is old."""

from contextlib import ExitStack
from datetime import datetime
from pathlib import Path

from storage.backups import backup_folder, take_backup
from storage.database.address import locate
from storage.database.connections import Store
from storage.database.upgrade import known_schemas, migrate, schema_of
from storage.errors import BadInput, StoreError


class NoStore(BadInput):
    """Nothing is at the address."""


def open_store(where: str | Path, now: datetime, *, create: bool = False) -> Store:
    with ExitStack() as on_error:
        store = on_error.enter_context(Store(locate(where)))
        path = store.address.path
        schema = None if path and not path.exists() else schema_of(store)
        if schema is None and not create:
            raise NoStore.say(
                "There is no store at {store}. Check --db or CARDUMEN_DB, "
                "or start a store with `cardumen import` or `cardumen demo`.",
                store=store.address,
            )
        if schema != known_schemas()[-1]:
            copy = take_backup(store, backup_folder(store), "before-upgrade", now) if schema else None
            try:
                migrate(store)
            except StoreError:
                # The store is as it was, and a scheduler that keeps trying would fill the disk with copies.
                if copy and schema_of(store) == schema:
                    copy.unlink()
                raise
        on_error.pop_all()
    return store
