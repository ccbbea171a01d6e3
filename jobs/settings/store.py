"""Settings of the whole store: where its files go, and what happens when a run fails."""

import os
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path

from sqlalchemy import Connection

from forecasting.setting_types import Options, setting
from jobs.settings.typed import parse, read_assignments
from phrasing import say
from storage.configuration import read_configuration, write_configuration
from storage.database.address import full_path
from storage.errors import BadInput


class Configuration(Options):
    publish_dir: str = setting("", say("The folder for published issues. The default is `published`."))
    backup_dir: str = setting("", say("The folder for backups. The default is `backups`."))
    backups_kept: int = setting(8, say("How many routine backups to keep."), ge=1)
    on_failure: str = setting("", say("A program, with its arguments, to call when a run fails."))
    retries: int = setting(4, say("How many times a failed run is tried again."), ge=0, le=10)
    retry_minutes: float = setting(
        5, say("Minutes before the first retry. Each later wait is four times longer."), ge=0, le=1440
    )
    overdue_minutes: float = setting(
        60, say("Minutes that a run may be late before status reports it as overdue."), ge=0, le=1e6
    )


def configuration_of(connection: Connection) -> Configuration:
    return parse(Configuration, read_configuration(connection))


def split_command(command: str) -> list[str]:
    """Quotes group words as in a shell, and nothing else of a shell applies. On Windows, \\ is kept."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters, words.escape = True, "", "" if os.name == "nt" else "\\"
    try:
        return list(words)
    except ValueError:
        raise BadInput.say("on_failure cannot be read. Check its quotation marks and backslashes.") from None


def change_configuration(connection: Connection, assignments: Sequence[str]) -> None:
    """Paths are saved in full, because a scheduler does not start in the folder where they were typed."""
    changes = read_assignments(Configuration, assignments, "cardumen config show")
    for name in ("publish_dir", "backup_dir"):
        if folder := changes.get(name):
            changes[name] = str(full_path(folder))
    if command := changes.get("on_failure"):
        program, *arguments = split_command(command)
        found = shutil.which(full_path(program) if program.startswith("~") else program)
        if found is None:
            raise BadInput.say(
                "on_failure: '{name}' is not a program that can be run. Give its full path.", name=program
            )
        changes["on_failure"] = shlex.join([Path(found).absolute().as_posix(), *arguments])
    parse(Configuration, read_configuration(connection) | changes)
    write_configuration(connection, changes)
