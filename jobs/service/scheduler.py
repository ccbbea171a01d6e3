"""The process that stays up. APScheduler wakes it; the run table says whether anything is owed.

The work itself is `run due` in a child process, so that a crash or a leak cannot outlive one round.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from datetime import UTC, datetime

from apscheduler.executors.debug import DebugExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from sqlalchemy import Connection

from jobs import clock
from jobs.engine.job import Job
from jobs.engine.owed import owed, trouble
from jobs.engine.runner import Report
from jobs.registry import JOBS
from jobs.settings.store import configuration_of
from phrasing import say
from storage.database.opening import open_store

log = logging.getLogger(__name__)

# A round that fails and leaves work owed, as on a full disk, would otherwise be repeated at every wake-up.
FIRST_PAUSE_SECONDS = 15
LONGEST_PAUSE_SECONDS = 900
# For a round to stop by itself. A kill loses nothing either, and only leaves the tidying to the next.
GRACE_SECONDS = 20
# A look goes through every fishery. On a large coast, an idle scheduler would otherwise take a whole core.
LOOKING_SHARE = 0.1


def _needs_a_round(connection: Connection, job: Job, now: datetime) -> bool:
    try:
        return bool(trouble(connection, job) or owed(connection, job, now))
    except Exception:  # the round will meet it again, report it, and go on to the other jobs
        return True


class Rounds:
    def __init__(self, where: str, options: Sequence[str]) -> None:
        self._where = where
        self._options = options
        self._guard = threading.Lock()
        self._child: subprocess.Popen[bytes] | None = None
        self._stopped = False
        self._in_trouble = False
        # Remembered, because it is needed most when the store cannot be read.
        self._on_failure = ""
        self._killed = False
        self._pause = 0
        self._resume_at = 0.0

    def _anything_owed(self) -> bool:
        """The store is opened anew each time: it may have been restored, or its server restarted."""
        now = clock.now()
        try:
            with open_store(self._where, now) as store, store.read() as connection:
                self._on_failure = configuration_of(connection).on_failure
                found = any(_needs_a_round(connection, job, now) for job in JOBS.values())
        except Exception as error:
            if not self._in_trouble:
                log.error(say("{error} The scheduler will keep trying.", error=error))
                Report.of_store(error).sound(self._on_failure, self._where)
            self._in_trouble = True
            return False
        self._in_trouble = False
        return found

    def make_one(self) -> None:
        if time.monotonic() < self._resume_at:
            return
        start = time.thread_time()
        if not (self._anything_owed() or self._killed):
            self._resume_at = time.monotonic() + (time.thread_time() - start) * (1 / LOOKING_SHARE - 1)
            return
        # -P keeps a folder named `jobs` in the working directory from being taken for ours. The address
        # goes in the environment because other users can read a command line.
        command = [sys.executable, "-P", "-m", "jobs", "run", "due", *self._options]
        with self._guard:
            if self._stopped:
                return
            self._child = subprocess.Popen(command, env=os.environ | {"CARDUMEN_DB": self._where})
        log.info(say("Running what is owed."))
        status = self._child.wait()
        # It may have died between a job's last run and what follows it, which leaves nothing owed.
        self._killed = status < 0
        if failed := status != 0 and not self._stopped:
            log.error(say("The round ended with exit status {status}. See `cardumen status`.", status=status))
        stuck = failed and (self._killed or self._anything_owed())
        self._pause = min(max(2 * self._pause, FIRST_PAUSE_SECONDS), LONGEST_PAUSE_SECONDS) if stuck else 0
        self._resume_at = time.monotonic() + self._pause

    def stop(self) -> None:
        with self._guard:
            self._stopped = True
        if self._child:
            self._child.terminate()
            try:
                self._child.wait(GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                self._child.kill()


def serve(where: str, poll_seconds: float, options: Sequence[str]) -> None:
    """Until SIGTERM or Ctrl-C. `options` are passed on to `run due`."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    rounds = Rounds(where, options)
    # This executor works in the scheduler's own daemon thread, so a look at a locked store delays no exit.
    scheduler = BackgroundScheduler(timezone=UTC, executors={"default": DebugExecutor()})
    scheduler.add_job(
        rounds.make_one,
        "interval",
        seconds=poll_seconds,
        next_run_time=datetime.now(UTC),
        coalesce=True,
        misfire_grace_time=None,
    )
    scheduler.start()
    log.info(
        say("The scheduler is up, and looks for owed runs every {seconds:g} seconds.", seconds=poll_seconds)
    )
    while not stop.wait(0.5):  # Windows delivers no signal during a wait without a time-out
        pass
    rounds.stop()
    log.info(say("The scheduler has stopped."))
