"""For each number read, run a command in a new process that is sent a signal before that many SQL steps.

The processes are forked from this one, so that each does not pay for importing the models.
Usage: kill_at.py SIGNAL ARGUMENT... It answers each number with the process's exit status.
"""

import os
import sys
from importlib import import_module
from itertools import count

from sqlalchemy import Engine, event

from jobs.cli import main

for module in (
    "jobs.registry",
    "jobs.engine.runner",
    "forecasting.monthly.outlook",
    "storage.record.frames",
):
    import_module(module)

signal_number = int(sys.argv.pop(1))
for line in sys.stdin:
    if child := os.fork():
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
        continue
    steps = count(int(line), -1)

    def step(*_, steps=steps):
        if next(steps) == 0:
            os.kill(os.getpid(), signal_number)

    event.listen(Engine, "before_cursor_execute", step)
    event.listen(Engine, "commit", step)
    os.dup2(2, 1)
    try:
        main()
    except SystemExit as end:
        os._exit(end.code)
