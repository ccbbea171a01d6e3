"""The process in which the desk's jobs run, so that pages keep answering and a crash takes no page with it.

It reads one `Task` from standard input, and prints a line of JSON for each step.
"""

import json
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress

from jobs import clock
from jobs.engine.runner import running
from jobs.engine.workers import Workers, failure
from jobs.registry import JOBS
from jobs.service.operations import Step, run_all, run_owed
from jobs.web.background import Task
from phrasing import as_text
from storage.database.locks import Busy
from storage.database.opening import NoStore, open_store


def _steps(task: Task) -> Iterator[Step]:
    with (
        open_store(os.environ["CARDUMEN_DB"], clock.now()) as store,
        running(store, Workers(), wait=task.reason != "schedule") as runner,
    ):
        if task.reason == "asked":
            yield from run_all(runner, task.fishery, [name for name in JOBS if name != "backup"])
        elif task.reason == "backup":
            yield from run_all(runner, names=["backup"])
        else:
            yield from run_owed(runner, task.fishery)


def _end_with_the_desk() -> None:
    """The system closes the desk's end of the pipe however the desk ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    task = Task(**json.loads(sys.stdin.readline()))
    threading.Thread(target=_end_with_the_desk, daemon=True).start()
    try:
        with suppress(Busy, NoStore, KeyboardInterrupt):
            for step in _steps(task):
                print(json.dumps({"job": step.job, "done": step.done, "total": step.total}), flush=True)
    except Exception as error:
        words = as_text(failure(error).message)
        print(json.dumps({"en": words.en, "es": words.es}), flush=True)


if __name__ == "__main__":
    main()
