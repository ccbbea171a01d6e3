"""Real processes: the scheduler, kills, races and workers."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from functools import partial
from itertools import count
from pathlib import Path

import pytest

from jobs import clock
from jobs.engine.job import RunOutcome
from jobs.engine.workers import Workers
from storage.database.locks import job_lock
from storage.database.opening import open_store

PROGRAM = [sys.executable, "-m", "jobs"]
NUMBERS = "SELECT fishery, target, model, month, lo95, median, hi95 FROM forecasts ORDER BY 1, 2, 3, 4"


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)


@contextmanager
def signalled(store, number, *arguments):
    command = [
        sys.executable,
        Path(__file__).with_name("kill_at.py"),
        str(int(number)),
        "--db",
        store.db,
        *arguments,
    ]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}, **pipes) as parent:

        def at(step):
            print(step, file=parent.stdin, flush=True)
            return int(parent.stdout.readline())

        yield at


@pytest.mark.slow
def test_sigkill_at_any_step_leaves_a_whole_run_or_none(cardumen):
    cardumen.load_months(30)
    results = " + ".join(
        f"(SELECT count(*) FROM {table})" for table in ("forecast", "estimate", "skill", "note")
    )
    with signalled(cardumen, signal.SIGKILL, "run", "monthly") as killed_at:
        for step in count(0, 2):
            status = killed_at(step)
            succeeded = cardumen.value("SELECT count(*) FROM job_runs WHERE status = 'succeeded'")
            assert bool(cardumen.value(f"SELECT {results}")) == bool(succeeded)
            if status != -signal.SIGKILL:
                break
    assert (status, step > 20) == (0, True)
    assert set(cardumen.column("SELECT status FROM job_runs")) == {"abandoned", "succeeded"}
    undisturbed = cardumen.on(cardumen.folder / "other.db")
    undisturbed.load_months(30)
    undisturbed("run", "monthly")
    assert cardumen.rows(NUMBERS) == undisturbed.rows(NUMBERS)


@pytest.mark.slow
def test_sigterm_stops_a_run_cleanly_and_status_tells_a_killed_run_from_a_live_one(cardumen):
    cardumen.load_months(30)
    for number, exit_status, left in ((signal.SIGTERM, 1, "abandoned"), (signal.SIGKILL, -9, "running")):
        before = cardumen.value("SELECT count(*) FROM job_runs")
        with signalled(cardumen, number, "run", "monthly") as stopped_at:
            for step in count(10, 3):
                status = stopped_at(step)
                if cardumen.value("SELECT count(*) FROM job_runs") > before:
                    break
        assert status == exit_status
        assert cardumen.column("SELECT status FROM job_runs ORDER BY run_id")[-1] == left
    assert "abandoned" in cardumen("status", status=1).out
    with open_store(cardumen.db, clock.now()) as store, job_lock(store, 5):
        assert "running" in cardumen("status").out
        cardumen("run", "due")  # gives way to the holder of the lock
    assert cardumen.rows(NUMBERS) == []


@pytest.mark.slow
def test_racing_runs_never_double_a_result(cardumen):
    for name in "ab":
        cardumen.load_months(30, fishery=name)
    for job in ("annual", "publish"):
        cardumen("schedule", "set", job, "off")
    racers = [subprocess.Popen([*PROGRAM, "--db", cardumen.db, "run", job]) for job in ("monthly", "due") * 2]
    assert [racer.wait() for racer in racers] == [0] * 4
    assert cardumen.column("SELECT count(DISTINCT run_id) FROM forecasts GROUP BY fishery") == [1, 1]
    assert set(cardumen.column("SELECT status FROM job_runs")) == {"succeeded"}


@pytest.mark.slow
def test_first_imports_may_race_to_make_the_store(cardumen, tmp_path):
    (tmp_path / "a.csv").write_text("month,catch\n2020-01,1\n")
    command = [*PROGRAM, "--db", cardumen.db, "import", tmp_path / "a.csv", "--fishery", "x"]
    assert [racer.wait() for racer in [subprocess.Popen(command) for _ in range(3)]] == [0] * 3
    assert cardumen.value("SELECT count(*) FROM observations") == 1


class Scheduler:
    """The real process, with its clock (and its children's) read from a file."""

    def __init__(self, store):
        self.store, self.dial = store, store.folder / "time"
        (store.folder / "sitecustomize.py").write_text(
            "import datetime, pathlib, jobs.clock\n"
            "def now():\n"
            f"    with open({str(store.folder / 'looks')!r}, 'a') as looks: looks.write('.')\n"
            f"    return datetime.datetime.fromisoformat(pathlib.Path({str(self.dial)!r}).read_text())\n"
            "jobs.clock.now = now\n"
        )

    def set(self, moment):
        self.dial.with_suffix(".new").write_text(moment)
        self.dial.with_suffix(".new").replace(self.dial)

    @contextmanager
    def up(self, moment):
        self.set(moment)
        environment = os.environ | {"PYTHONPATH": str(self.store.folder), "CARDUMEN_DB": self.store.db}
        with subprocess.Popen([*PROGRAM, "scheduler", "--poll", "0.1"], env=environment) as process:
            try:
                yield
            finally:
                process.terminate()
        assert process.returncode == 0

    def expect(self, moment, *runs):
        """At this time it makes these runs and no others, however often it looks."""
        seen = len(self.runs())
        self.set(moment)
        wait_until(lambda: len(self.runs()) >= seen + len(runs))
        looks = self.store.folder / "looks"
        enough = looks.stat().st_size + 5
        wait_until(lambda: looks.stat().st_size > enough)
        assert self.runs()[seen:] == list(runs)

    def runs(self):
        return self.store.column(
            "SELECT job || ' ' || status FROM job_runs WHERE status <> 'running' ORDER BY run_id"
        )


@pytest.mark.slow
def test_the_scheduler_through_a_run_downtime_daylight_saving_and_a_failure(cardumen, set_clock, tmp_path):
    set_clock("2026-03-07T11:00Z")
    cardumen.load_months(30)
    cardumen("schedule", "set", "all", "off", "--timezone", "America/Tijuana")
    cardumen("schedule", "set", "monthly", "default")
    cardumen("schedule", "set", "backup", "30 2 * * *")
    scheduler = Scheduler(cardumen)
    with scheduler.up("2026-03-07T12:00Z"):
        scheduler.expect("2026-03-07T12:00Z", "monthly succeeded", "backup succeeded")
        scheduler.expect("2026-03-08T09:59Z")  # 01:59, and the next minute is 03:00
        scheduler.expect("2026-03-08T10:00Z", "backup succeeded")
        scheduler.expect("2026-03-08T10:31Z")
    cardumen("schedule", "set", "backup", "30 1 * * *")
    with scheduler.up("2026-10-31T12:00Z"):
        scheduler.expect("2026-10-31T12:00Z", "backup succeeded")  # once, for eight months
        scheduler.expect("2026-11-01T08:30Z", "backup succeeded")
        scheduler.expect("2026-11-01T09:31Z")  # 01:31 again
        (tmp_path / "blocked").touch()
        cardumen(
            "config", "set", f"backup_dir={tmp_path / 'blocked'}", f"on_failure=tee {tmp_path / 'heard'}"
        )
        scheduler.expect("2026-11-02T09:30Z", "backup failed")
        (tmp_path / "blocked").unlink()
        scheduler.expect("2026-11-02T09:35Z", "backup succeeded")
    assert '"job": "backup"' in (tmp_path / "heard").read_text()


def modules_after(*arguments):
    code = "import sys, jobs.cli; status = jobs.cli.invoke(sys.argv[1:]); print(status, *sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
    )
    status, *modules = done.stdout.splitlines()[-1].split()
    assert status == "0"
    return set(modules)


def test_help_and_an_idle_run_due_import_no_numeric_library(demo):
    demo("schedule", "set", "backup", "off")
    numeric = {"numpy", "pandas", "scipy", "statsmodels", "matplotlib"}
    assert not modules_after("--help") & numeric
    assert not modules_after("--db", demo.db, "run", "due") & numeric


@pytest.mark.parametrize("place", ["processes", "dask"])
@pytest.mark.slow
def test_workers_give_the_results_of_one_process(local, place):
    from distributed import LocalCluster

    spread = local.on(local.folder / "spread.db")
    for store in (local, spread):
        for seed in range(3):
            store.load_months(40, fishery=f"f{seed}", seed=seed)
        store("config", "set", f"publish_dir={store.db}-published")

    def work(run):
        run("monthly")
        run("publish", "--fishery", "f0")

    def elsewhere(*where):
        work(lambda *job: subprocess.run([*PROGRAM, "--db", spread.db, "run", *job, *where], check=True))

    def charts(store):
        return {path.name: path.read_bytes() for path in Path(f"{store.db}-published").rglob("*.svg")}

    work(partial(local, "run"))
    if place == "processes":
        elsewhere("--workers", "2")
    else:
        with LocalCluster(
            n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            elsewhere("--dask", cluster.scheduler_address)
    assert charts(spread) == charts(local) != {}
    for query in (NUMBERS, "SELECT * FROM latest_estimates", "SELECT * FROM latest_season"):
        assert spread.rows(query) == local.rows(query) != []


@pytest.mark.slow
def test_a_worker_that_dies_fails_only_its_own_computation():
    computations = [partial(os._exit, 1), partial(RunOutcome, "done")]
    with closing(Workers(2)) as workers:
        assert [outcome.failed for outcome in workers.outcomes(computations)] == [True, False]
