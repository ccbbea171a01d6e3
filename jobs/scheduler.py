"""The process that stays up. APScheduler wakes it; the run table says whether anything is owed.

The work itself is `run due` in a child process, so that a crash or a leak cannot outlive one round.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler

from jobs import clock
from jobs.owed import owed
from jobs.registry import JOBS
from storage.errors import BadInput, StoreError
from storage.opening import open_store

log = logging.getLogger(__name__)


class Rounds:
    def __init__(self, where: str, options: Sequence[str]) -> None:
        self._where = where
        self._options = options
        self._guard = threading.Lock()
        self._child: subprocess.Popen[bytes] | None = None
        self._stopped = False
        self._trouble = ""

    def _anything_owed(self) -> bool:
        """The store is opened anew each time: it may have been restored, or its server restarted."""
        now = clock.now()
        try:
            with open_store(self._where, now) as store, store.read() as connection:
                found = any(owed(connection, job, now) for job in JOBS.values())
        except (BadInput, StoreError) as error:
            if str(error) != self._trouble:
                log.error("%s The scheduler will keep trying.", error)
            self._trouble = str(error)
            return False
        self._trouble = ""
        return found

    def make_one(self) -> None:
        if not self._anything_owed():
            return
        # -P keeps a folder named `jobs` in the working directory from being taken for ours. The address
        # goes in the environment because other users can read a command line.
        command = [sys.executable, "-P", "-m", "jobs", "run", "due", *self._options]
        with self._guard:
            if self._stopped:
                return
            self._child = subprocess.Popen(command, env=os.environ | {"CARDUMEN_DB": self._where})
        log.info("Running what is owed.")
        if (status := self._child.wait()) and not self._stopped:
            log.error("The round ended with exit status %s. See `cardumen status`.", status)

    def stop(self) -> None:
        with self._guard:
            self._stopped = True
            if self._child:
                self._child.terminate()


def serve(where: str, poll_seconds: float, options: Sequence[str]) -> None:
    """Until SIGTERM or Ctrl-C. `options` are passed on to `run due`."""
    stop = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: stop.set())
    # It would otherwise warn at every wake-up that falls within a long round.
    logging.getLogger("apscheduler.scheduler").setLevel(logging.ERROR)
    rounds = Rounds(where, options)
    scheduler = BackgroundScheduler(timezone=UTC)
    scheduler.add_job(
        rounds.make_one,
        "interval",
        seconds=poll_seconds,
        next_run_time=datetime.now(UTC),
        coalesce=True,
        max_instances=1,
        misfire_grace_time=None,
    )
    scheduler.start()
    log.info("The scheduler is up, and looks for owed runs every %g seconds.", poll_seconds)
    while not stop.wait(0.5):  # Windows delivers no signal during a wait without a time-out
        pass
    rounds.stop()
    scheduler.shutdown()
    log.info("The scheduler has stopped.")
