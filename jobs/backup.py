"""The backup job: a verified copy of the live store, and then the oldest copies go."""

from functools import partial

from sqlalchemy import Connection

from jobs.engine.job import Computation, Job, Request, RunOutcome
from jobs.settings.store import configuration_of
from phrasing import say
from storage.backups import backup_folder, rotate, routine_label, take_backup


def _prepare(connection: Connection, request: Request) -> Computation:
    return partial(_back_up, request, configuration_of(connection).backups_kept)


def _back_up(request: Request, keep: int) -> RunOutcome:
    folder = backup_folder(request.store)
    copy = take_backup(request.store, folder, routine_label(request.store), request.now)
    removed = rotate(request.store, folder, keep, copy)
    if removed:
        return RunOutcome(say("Backed up to {copy}; older copies removed: {n}", copy=copy, n=len(removed)))
    return RunOutcome(say("Backed up to {copy}", copy=copy))


BACKUP = Job("backup", "0 8 * * 0", _prepare)
