"""A cluster, a worker or one job goes wrong, and the rest of the service carries on and says so."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import psutil
import pytest

from jobs import clock
from jobs.engine import cluster, runner
from jobs.engine.job import RunOutcome
from jobs.engine.workers import Workers
from jobs.registry import JOBS
from jobs.settings import store as store_settings
from storage.database.locks import job_lock
from storage.database.opening import open_store
from storage.runs import start_run

RUNS = "SELECT job || ' ' || status FROM job_runs ORDER BY run_id"


def listening(store, *jobs):
    """Leave only these jobs on, and return a function that gives the alarms raised so far."""
    heard = store.folder / "heard"
    heard.touch()
    store.load_months(24)
    store("schedule", "set", "all", "off")
    for job in jobs:
        store("schedule", "set", job, "default")
    store("config", "set", f"on_failure=tee -a {heard}")
    return lambda: [json.loads(line)["message"] for line in heard.read_text().splitlines()]


def local_cluster():
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp",
        processes=False,
        dashboard_address=None,
    )


@pytest.mark.slow
def test_with_the_cluster_down_the_backup_is_made_and_the_alarm_raised_once(cardumen, monkeypatch):
    alarms = listening(cardumen, "monthly", "backup")
    with local_cluster() as gone:
        address = gone.scheduler_address
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 0.3)
    for _ in range(2):
        assert address in cardumen("run", "due", "--dask", address, status=1).err
    assert cardumen.column(RUNS) == ["monthly failed", "backup succeeded"]
    assert [address in alarm for alarm in alarms()] == [True]
    assert "Dask" in cardumen("status", status=1).out
    cardumen("run", "due")
    assert cardumen.value("SELECT count(*) FROM latest_forecasts") > 0
    cardumen("status")


@pytest.mark.slow
def test_when_the_last_dask_worker_dies_the_run_gives_up_and_the_work_stays_owed(cardumen, monkeypatch):
    alarms = listening(cardumen, "monthly", "backup")
    monkeypatch.setattr(cluster, "SILENCE_SECONDS", 1.5)
    # It ends the worker's process, as the system would for lack of memory.
    monkeypatch.setitem(JOBS, "monthly", replace(JOBS["monthly"], prepare=lambda *_: partial(os._exit, 1)))
    with local_cluster() as dask:
        dask.scale(0)
        command = [sys.executable, "-m", "distributed.cli.dask_worker", dask.scheduler_address]
        options = [
            "--no-nanny",
            "--no-dashboard",
            "--host",
            "127.0.0.1",
            "--local-directory",
            cardumen.folder,
        ]
        with subprocess.Popen([*command, *options]) as worker:
            try:
                while [each.pid for each in list(dask.scheduler.workers.values())] != [worker.pid]:
                    assert worker.poll() is None
                    time.sleep(0.05)
                cardumen("run", "due", "--dask", dask.scheduler_address, status=1)
            finally:
                worker.kill()
    assert cardumen.column(RUNS) == ["monthly abandoned", "monthly failed", "backup succeeded"]
    assert ["lost its workers" in alarm for alarm in alarms()] == [True]
    cardumen("status", status=1)


@pytest.mark.parametrize("part", ["inputs", "afterwards"])
def test_an_error_in_one_job_as_a_whole_stops_neither_the_backup_nor_the_alarm(local, monkeypatch, part):
    alarms = listening(local, "monthly", "backup")
    quick = replace(JOBS["monthly"], prepare=lambda *_: RunOutcome("done"))
    monkeypatch.setitem(JOBS, "monthly", replace(quick, **{part: lambda *_: 1 / 0}))
    local("run", "due", status=1)
    assert local.column(RUNS)[-2:] == ["monthly failed", "backup succeeded"]
    assert ["ZeroDivisionError" in alarm for alarm in alarms()] == [True]
    monkeypatch.setitem(JOBS, "monthly", quick)
    local("status", status=1)
    local("run", "due")
    local("status")


BUSY_WORKERS = """
import functools, signal, time
from contextlib import closing
from jobs.engine.workers import Workers
signal.signal(signal.SIGTERM, signal.default_int_handler)
with closing(Workers(2)) as workers:
    for _ in workers.outcomes([functools.partial(time.sleep, seconds) for seconds in (0, 600, 600)]):
        print(flush=True)
"""


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_no_worker_outlives_its_run(number):
    with subprocess.Popen([sys.executable, "-c", BUSY_WORKERS], stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        workers = psutil.Process(run.pid).children(recursive=True)
        run.send_signal(number)
        # They all hold its standard output, which ends when the last has gone.
        reader = threading.Thread(target=run.stdout.read, daemon=True)
        reader.start(), reader.join(30)
        outlived = reader.is_alive()
        for worker in workers:
            with suppress(psutil.NoSuchProcess):
                worker.kill()
    assert (len(workers) >= 2, outlived) == (True, False)


def test_a_run_that_gets_nowhere_is_a_problem_and_is_not_waited_for(cardumen, set_clock, monkeypatch):
    set_clock("2025-03-03T12:00Z")
    listening(cardumen, "backup")
    with open_store(cardumen.db, clock.now()) as store, job_lock(store, 5):
        with store.write() as connection:
            start_run(connection, "backup", None, version="1", inputs="", as_of=None, now=clock.now())
        set_clock("2025-03-03T13:01Z")
        assert "over an hour" in cardumen("status", status=1).out
        monkeypatch.setattr(runner, "STUCK_SECONDS", 0.1)
        monkeypatch.setattr(runner, "GLANCE_SECONDS", 0)
        assert "got nowhere" in cardumen("run", "backup", status=1).err


def test_running_out_of_memory_is_said_plainly(local, monkeypatch):
    too_much = partial(bytearray, 2**60)
    with closing(Workers()) as workers:
        (outcome,) = workers.outcomes([too_much])
    assert outcome.failed
    assert "not enough memory" in outcome.message.en
    local.load_months(1)
    monkeypatch.setattr("storage.query.run_query", lambda *_: too_much())
    assert "not enough memory" in local("sql", "SELECT 1", status=1).err


def test_on_windows_the_failure_command_keeps_its_backslashes(local, monkeypatch):
    local.load_months(1)
    monkeypatch.setattr(store_settings, "os", SimpleNamespace(name="nt"))
    local("config", "set", r'on_failure=tee C:\logs\a.txt "\\nas\my logs\b.txt"')
    saved = local.value("SELECT value FROM store_setting WHERE name = 'on_failure'")
    assert store_settings.split_command(saved)[1:] == [r"C:\logs\a.txt", r"\\nas\my logs\b.txt"]
