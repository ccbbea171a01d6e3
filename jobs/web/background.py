"""The desk's jobs, one after another, each in a process that takes the same lock as cron's."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from phrasing import Text, say

# Each look at the schedule starts a process, which a laptop should not do every minute.
ROUND_SECONDS = 300
# For a job to stop by itself. A kill loses nothing either.
GRACE_SECONDS = 10
_DIED = say("The last job stopped before it had finished. What was already stored is safe.")


@dataclass(frozen=True)
class Task:
    # What was `asked` for is read and refitted now, and a `backup` made now.
    # After a `change`, and on the `schedule`, what is owed is run.
    reason: Literal["asked", "backup", "change", "schedule"]
    fishery: str | None = None


@dataclass(frozen=True)
class Progress:
    busy: bool = False
    # Empty while the process starts, or waits for another's lock.
    job: str = ""
    done: int = 0
    total: int = 0
    # Moves on with each step that may change what a page shows, so that a page can tell that it is behind.
    changes: int = 0
    # What stopped the last task, if no run could record it.
    fault: Text | None = None


class Background:
    def __init__(self, where: str) -> None:
        self._where = where
        self._changed = threading.Condition()
        self._waiting: list[Task] = []
        self._child: subprocess.Popen[str] | None = None
        self._stopped = False
        self._progress = Progress()

    @property
    def progress(self) -> Progress:
        with self._changed:
            return replace(self._progress, busy=self._progress.busy or bool(self._waiting))

    def start(self, *, on_schedule: bool) -> None:
        threading.Thread(target=self._work, args=(on_schedule,), daemon=True).start()

    def add(self, task: Task) -> None:
        with self._changed:
            if task not in self._waiting:
                self._waiting.append(task)
            self._changed.notify()

    def stop(self) -> None:
        with self._changed:
            self._stopped = True
            self._changed.notify()
        if child := self._child:
            child.terminate()
            try:
                child.wait(GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                child.kill()

    def _work(self, on_schedule: bool) -> None:
        pause = 0
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._stopped, pause if on_schedule else None)
                if self._stopped:
                    return
                task = self._waiting.pop(0) if self._waiting else Task("schedule")
                self._progress = replace(self._progress, busy=task.reason != "schedule")
            fault = self._run(task)
            with self._changed:
                self._progress = Progress(
                    changes=self._progress.changes + (task.reason != "schedule"), fault=fault
                )
            # One fishery's change may leave its totals owed.
            pause = 0 if task.reason == "change" and task.fishery else ROUND_SECONDS

    def _run(self, task: Task) -> Text | None:
        # -P keeps a folder named `jobs` in the working directory from being taken for ours. The address
        # goes in the environment because other users can read a command line.
        command = [sys.executable, "-P", "-m", "jobs.web.worker"]
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "CARDUMEN_DB": self._where}
        fault, pipe = None, subprocess.PIPE
        with (
            suppress(OSError),
            subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment) as child,
        ):
            self._child = child
            assert child.stdin and child.stdout
            print(json.dumps(vars(task)), file=child.stdin, flush=True)
            for said in (json.loads(line) for line in child.stdout if line.startswith('{"')):
                if "job" in said:
                    changes = self._progress.changes + (said["job"] != "backup")
                    self._progress = replace(self._progress, busy=True, changes=changes, **said)
                else:
                    fault = Text(**said)
            return _DIED if child.wait() else fault
        return _DIED
