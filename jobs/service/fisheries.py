"""Rename a fishery, or remove it. The caller holds the job lock, since a run finds its fishery by name."""

from sqlalchemy import Connection

from jobs import clock
from jobs.outputs.files import write_file
from jobs.outputs.publishing.folders import STALE, Shelf
from jobs.outputs.publishing.institute import refresh_index
from jobs.settings.parts import check_totals
from phrasing import Text, joined, listed, say
from storage.backups import backup_folder, take_backup
from storage.database.connections import Store
from storage.fisheries import (
    clean_name,
    delete_fishery,
    get_fishery,
    next_revision,
    read_settings,
    set_name,
    write_settings,
)
from storage.record.parts import all_totals, matches, pattern_for, patterns_in, unpin
from storage.record.shared_indices import share_indices
from storage.record.upkeep import parts_first, settings_changed


def _revise(connection: Connection, name: str, changes: dict[str, str | None]) -> None:
    fishery, now = get_fishery(connection, name), clock.now()
    revised = write_settings(connection, fishery, changes, now)
    settings_changed(
        connection, revised if revised != fishery else next_revision(connection, fishery, now), now
    )


def _follow_in_totals(connection: Connection, old: str, new: str | None) -> Text | str:
    """A total keeps a part that is renamed, and takes in one whose new name its patterns match."""
    changed = []
    for total in parts_first(all_totals(connection)):
        patterns = patterns_in(read_settings(connection, total)["parts"])
        was_part, kept = (
            any(matches(old, each) for each in patterns),
            [p for p in patterns if p != pattern_for(old)],
        )
        is_part = any(matches(new, each) for each in kept) if new else False
        if total.name != new and (was_part or is_part):
            kept += [pattern_for(new)] if new and not is_part else []
            _revise(connection, total.name, {"parts": ",".join(kept) or None})
            changed.append(total.name)
    check_totals(connection)
    return say("These totals were summed again: {names}.", names=listed(changed)) if changed else ""


def rename_fishery(store: Store, name: str, new: str) -> Text:
    with store.write() as connection:
        fishery, new = get_fishery(connection, name), clean_name(new)
        old_shelf, shelf = (Shelf.of(store, connection, each) for each in (fishery.name, new))
        set_name(connection, fishery, new)
        totals = _follow_in_totals(connection, fishery.name, new)
        _revise(connection, new, {})
    told = [say("'{old}' is now called '{new}'.", old=fishery.name, new=new), totals]
    if shelf != old_shelf:
        old_shelf.clear_draft(None)
        if old_shelf.home.is_dir():
            told.append(say("New issues will have a new address, in {folder}.", folder=shelf.home))
    return joined(told)


def remove_fishery(store: Store, name: str) -> Text:
    """After a backup. What it has published stays on the disk, and leaves the index."""
    with store.write() as connection:
        fishery = get_fishery(connection, name)
        shelf = Shelf.of(store, connection, fishery.name)
        backup = take_backup(store, backup_folder(store), "before-removal", clock.now())
        delete_fishery(connection, fishery)
        unpin(connection, fishery)
        share_indices(connection, [], clock.now())
        totals = _follow_in_totals(connection, fishery.name, None)
    shelf.clear_draft(None)
    if shelf.home.is_dir():
        write_file(shelf.root / STALE, b"")
        refresh_index(store)
    removed = say(
        "'{name}' is removed. The store as it was is kept in {path}.", name=fishery.name, path=backup
    )
    return joined([removed, totals])
