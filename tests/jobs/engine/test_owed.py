import json
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from jobs import clock
from jobs.engine.alarm import raise_alarm
from jobs.engine.job import RunOutcome
from jobs.engine.runner import running
from jobs.engine.workers import Workers
from jobs.service import scheduler
from storage.database.opening import open_store
from storage.fisheries import get_fishery
from storage.issues import Entry, add_entry
from storage.runs import start_run


@pytest.fixture
def due(cardumen, set_clock):
    """Start a store with only these jobs on; return a function that calls `run due` at a given time."""

    def call(time, status=0):
        before = cardumen.value("SELECT count(*) FROM job_runs")
        set_clock(f"2025-{time}Z")
        cardumen("run", "due", status=status)
        return cardumen.column(f"SELECT job FROM job_runs WHERE run_id > {before} ORDER BY run_id")

    def start(**schedules):
        set_clock("2025-03-03T12:00Z")
        cardumen.load_months(24)
        cardumen("schedule", "set", "all", "off")
        for job, cron in schedules.items():
            cardumen("schedule", "set", job, cron)
        return call

    return start


def test_jobs_run_in_dependency_order_and_then_nothing_is_owed(cardumen, due, tmp_path):
    call = due(all="default")
    (tmp_path / "inbox").mkdir()
    cardumen("source", "add", "inbox", tmp_path / "inbox")
    assert call("03-03T12:00") == ["ingest", "monthly", "annual", "publish", "backup"]
    assert call("03-03T12:00") == call("03-04T05:59") == []
    assert call("03-04T06:00") == ["ingest"]
    cardumen("status")


def test_missed_runs_are_made_up_once(due):
    call = due(backup="0 6 * * *")
    assert [call(time) for time in ("03-03T12:00", "04-20T09:00", "04-20T09:01")] == [
        ["backup"],
        ["backup"],
        [],
    ]


def test_new_data_are_forecast_at_the_next_call(cardumen, due):
    call = due(monthly="default")
    assert call("03-03T12:00") == ["monthly"]
    cardumen.load_months(25)
    assert call("03-03T12:00") == ["monthly"]
    assert call("06-01T00:00") == []


def test_early_data_wait_for_the_schedule_and_late_data_do_not(cardumen, due):
    call = due(monthly="0 6 5 * *")
    assert call("03-03T12:00") == ["monthly"]
    cardumen.load("month,catch\n2016-12,1")
    assert call("03-04T12:00") == []
    assert call("03-05T06:10") == ["monthly"]  # on the correction alone
    assert call("03-07T12:00") == []
    cardumen.load("month,catch\n2017-01,900")
    assert call("03-07T12:05") == ["monthly"]
    cardumen.load("month,catch\n2017-02,900")
    assert call("03-08T12:00") == []


def test_data_that_fill_a_gap_in_what_was_already_fitted_do_not_wait(cardumen, due):
    call = due(monthly="0 6 5 * *", annual="default")
    assert call("03-03T12:00") == ["monthly", "annual"]
    cardumen.load("month,catch,sst\n2017-01,900,15")
    assert call("03-03T12:05") == []
    cardumen.load("year,index\n2016,0.7")
    assert call("03-03T12:10") == ["annual"]
    cardumen.load("month,effort\n2016-12,40")
    assert call("03-03T12:15") == ["monthly", "annual"]
    assert call("03-03T12:20") == []


def test_a_hindcast_pays_no_debt(cardumen, due):
    call = due(monthly="default")
    cardumen("run", "monthly", "--as-of", "2016-10")
    assert call("03-03T12:00") == ["monthly"]


def test_a_run_dated_by_a_wrong_clock_does_not_stop_the_schedule(due):
    call = due(backup="0 6 * * *")
    assert call("12-31T00:00") == call("03-04T00:00") == ["backup"]
    assert call("03-04T00:01") == []


def test_a_failed_run_is_retried_with_back_off_a_bounded_number_of_times(cardumen, due, tmp_path):
    call = due(backup="0 6 * * 1")
    (tmp_path / "blocked").touch()
    cardumen("config", "set", f"backup_dir={tmp_path / 'blocked'}", "retries=2")
    for time, tries in [("12:00", 1), ("12:04", 0), ("12:05", 1), ("12:24", 0), ("12:25", 1), ("23:59", 0)]:
        assert len(call(f"03-03T{time}", status=tries)) == tries
    (state,) = [
        job
        for job in json.loads(cardumen("status", "--format", "json", status=1).out)["jobs"]
        if job["job"] == "backup"
    ]
    assert (state["state"], state["next_run"]) == ("failed", "2025-03-10T06:00:00Z")
    (tmp_path / "blocked").unlink()
    assert call("03-10T06:00") == ["backup"]
    cardumen("status")


def test_a_failed_fit_stops_being_retried_until_its_data_change(cardumen, due, monkeypatch):
    call = due(monthly="default")
    cardumen("config", "set", "retries=1")
    monkeypatch.setattr("forecasting.monthly.outlook.monthly_outlook", lambda *_: 1 / 0)
    assert call("03-03T12:00", 1) == call("03-03T12:05", 1) == ["monthly"]
    assert call("05-01T00:00") == []
    cardumen.load_months(25)
    assert call("05-01T00:00", 1) == ["monthly"]


def test_the_failure_command_gets_the_details_as_data(local, tmp_path):
    name = f"$(touch {tmp_path.name}); `x` 'y'"
    script = tmp_path / "my alarm.py"
    script.write_text(
        "import os, pathlib, sys\n"
        "heard = sys.stdin.read() + os.environ['CARDUMEN_FISHERY'] + sys.argv[2]\n"
        "pathlib.Path(sys.argv[1]).write_text(heard)"
    )
    local.load_months(3, fishery=name)
    local("config", "set", f"on_failure={sys.executable} '{script}' {tmp_path / 'heard'} ;$HOME")
    local("run", "monthly", "--as-of", "2015-01", status=1)
    details, rest = (tmp_path / "heard").read_text().splitlines()
    assert json.loads(details).items() >= {"job": "monthly", "fishery": name, "status": "failed"}.items()
    assert rest == f"{name};$HOME"


def test_status_is_nonzero_once_a_run_is_overdue(cardumen, due, set_clock):
    call = due(backup="0 6 * * *")
    call("03-03T12:00")
    set_clock("2025-03-04T06:30Z")
    assert "owed" in cardumen("status").out
    assert "the data are old" in cardumen("status", "--fail-on-stale", status=1).out
    set_clock("2025-03-04T07:30Z")
    assert "overdue" in cardumen("status", status=1).out


def begin_run(store, job):
    with store.write() as connection:
        fishery = get_fishery(connection, None)
        start_run(connection, job, fishery, version="1", inputs="", as_of=None, now=clock.now())


def test_a_job_that_keeps_dying_goes_after_all_the_others(cardumen, due, tmp_path):
    call = due(ingest="default", backup="default")
    (tmp_path / "inbox").mkdir()
    cardumen("source", "add", "inbox", tmp_path / "inbox")
    with open_store(cardumen.db, clock.now()) as store:
        for _ in range(2):
            begin_run(store, "ingest")
    assert call("03-03T12:00") == ["backup", "ingest"]


def test_a_runner_that_is_stopped_abandons_no_run_of_another(local):
    local.load_months(3)
    with open_store(local.db, clock.now()) as store, suppress(KeyboardInterrupt), running(store, Workers()):
        begin_run(store, "monthly")
        raise KeyboardInterrupt
    assert local.column("SELECT status FROM job_runs") == ["running"]


def test_a_correction_a_setting_or_an_undoing_makes_the_assessment_owed_at_once(cardumen, due, monkeypatch):
    monkeypatch.setattr(
        "jobs.annual._compute", lambda inputs, *_: RunOutcome("", facts={"origin": inputs.origin})
    )
    call = due(annual="default")
    assert call("03-03T12:00") == ["annual"]
    for change in (
        lambda: cardumen.load("month,catch\n2016-12,1"),
        lambda: cardumen("fishery", "set", "sardina", "natural_mortality=0.8"),
        lambda: cardumen("imports", "undo", 2),
    ):
        change()
        assert (call("03-03T12:05"), call("03-03T12:05")) == (["annual"], [])
    cardumen.load("year,catch\n2017,12000")
    assert call("03-03T12:10") == []


def test_status_tells_when_results_are_outdated(local, set_clock):
    set_clock("2017-02-03T12:00Z")
    local.load_months(24)
    local("run", "annual")
    local.load("month,catch\n2017-01,900")
    local("status", "--fail-on-stale")
    local.load("month,catch\n2016-12,1")
    local("schedule", "set", "annual", "off")
    assert "cardumen run annual" in local("status").out
    assert "outdated" in local("status", "--fail-on-stale", status=1).out


def test_the_scheduler_pauses_ever_longer_after_rounds_that_get_nowhere(local, monkeypatch):
    local.load_months(3)
    rounds, starts = scheduler.Rounds(local.db, []), []
    dead = SimpleNamespace(wait=lambda: -9, returncode=-9)
    monkeypatch.setattr(scheduler.subprocess, "Popen", lambda *_, **__: starts.append(second) or dead)
    monkeypatch.setattr(scheduler, "time", SimpleNamespace(monotonic=lambda: second, thread_time=float))
    for second in range(0, 120, 5):  # noqa: B007
        rounds.make_one()
    assert starts == [0, 15, 45, 105]


def test_an_idle_scheduler_spends_a_tenth_of_its_time_looking(monkeypatch):
    rounds, looks = scheduler.Rounds("unused", []), []
    monkeypatch.setattr(rounds, "_anything_owed", lambda: looks.append(second))
    timer = SimpleNamespace(monotonic=lambda: second, thread_time=lambda: 20 * len(looks))
    monkeypatch.setattr(scheduler, "time", timer)
    for second in range(0, 400, 10):  # noqa: B007
        rounds.make_one()
    assert looks == [0, 180, 360]


def test_the_scheduler_raises_one_alarm_when_its_store_is_lost(local, tmp_path, monkeypatch):
    monkeypatch.setattr(scheduler, "LOOKING_SHARE", 1)
    local.load_months(3)
    local("schedule", "set", "all", "off")
    local("config", "set", f"on_failure=tee -a {tmp_path / 'heard'}")
    rounds = scheduler.Rounds(local.db, [])
    for _ in range(3):
        rounds.make_one()
        Path(local.db).unlink(missing_ok=True)
    assert json.loads((tmp_path / "heard").read_text())["job"] == "store"


def test_the_arguments_of_a_failure_command_are_never_logged(caplog):
    raise_alarm("false --user ana:hunter2", {})
    assert "exit status 1" in caplog.text
    assert "hunter2" not in caplog.text


def test_status_lists_a_draft_as_waiting_and_is_well(local):
    local.load_months(3)
    local("schedule", "set", "all", "off")
    with open_store(local.db, clock.now()) as store, store.write() as connection:
        fishery = get_fishery(connection, None)
        run = start_run(
            connection, "annual", fishery, version="1", inputs="", as_of="2015-01", now=clock.now()
        )
        add_entry(connection, Entry(fishery.id, 1, "2015-03", None, "", "", clock.now(), run_id=run))
    assert "draft 1 is waiting" in local("status").out
    assert [each["fishery"] for each in json.loads(local("status", "--format", "json").out)["drafts"]] == [
        "sardina"
    ]
