import os
import resource
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from jobs import clock
from storage.database.address import locate
from storage.database.opening import open_store
from storage.database.secrets import without_secrets
from storage.errors import BadInput, StoreError
from storage.results import read_results, write_results
from storage.runs import find_run, start_run


@pytest.mark.parametrize("command", ["status", "run due", "run backup", "scheduler", "fishery list", "sql x"])
def test_only_import_and_demo_make_a_store(local, command):
    assert "There is no store" in local(*command.split(), status=2).err
    assert list(local.folder.iterdir()) == []


def test_an_empty_postgresql_database_is_not_a_store(local, postgres):
    assert "There is no store" in local.on(postgres)("run", "due", status=2).err


def test_another_programs_database_is_left_alone(local):
    with closing(sqlite3.connect(local.db)) as other:
        other.execute("CREATE TABLE theirs (x)")
    before = Path(local.db).read_bytes()
    assert "not a cardumen store" in local.load("month,catch\n2020-01,1", status=2).err
    assert Path(local.db).read_bytes() == before


def test_a_store_may_have_any_path_and_is_in_wal_mode(local):
    odd = local.on(local.folder / "100% año?#" / "a b.db")
    odd.load_months(3)
    with closing(sqlite3.connect(odd.db)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert local.on(f"sqlite:///{local.folder}/x.db").load_months(1).status == 0


def test_foreign_keys_are_enforced(db):
    with (
        open_store(db, clock.now(), create=True) as store,
        pytest.raises(StoreError, match=r"(?i)foreign key"),
        store.write() as connection,
    ):
        connection.exec_driver_sql("INSERT INTO observation VALUES (7, 'a', 'b', 1)")


def test_numpy_numbers_and_offsets_survive_the_store(db):
    moment = datetime.fromisoformat("2020-06-01T23:30-07:00")
    skill = {
        "target": "cpue",
        "model": "m",
        "horizon": np.int64(2),
        "n": np.True_,
        "wis": np.float32(0.5),
        "mase": np.nan,
    }
    with open_store(db, moment, create=True) as store, store.write() as connection:
        run = start_run(connection, "monthly", None, version="1", inputs="", as_of=None, now=moment)
        write_results(connection, run, {"skill": [skill]})
        (row,) = read_results(connection, run, "skill")
        assert find_run(connection, run).started_at == moment
    assert (row["horizon"], row["n"], row["wis"], row["mase"]) == (2, 1, 0.5, None)


def test_an_open_reader_neither_blocks_a_job_nor_sees_it(cardumen):
    cardumen.load_months()
    count = "SELECT count(*) FROM forecasts"
    with open_store(cardumen.db, clock.now()) as store, store.read() as reader:
        unfinished = reader.exec_driver_sql("SELECT * FROM monthly_data")
        unfinished.fetchone()
        cardumen("run", "monthly")
        assert reader.exec_driver_sql(count).scalar() == 0
    assert cardumen.value(count) > 0


@pytest.mark.parametrize("start", [0, 4096])
def test_a_corrupt_store_gives_a_clear_error_and_is_not_written_to(local, start):
    local.load_months()
    path = Path(local.db)
    path.write_bytes(damaged := path.read_bytes()[:start] + b"\xa5" * (path.stat().st_size - start))
    assert "cardumen restore" in local("run", "monthly", status=1).err
    assert path.read_bytes() == damaged


@pytest.mark.slow
def test_a_full_disk_gives_a_clear_error_and_leaves_no_half_run(local):
    local.load_months()

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (45_000, 45_000))

    command = [sys.executable, "-B", "-m", "jobs", "--db", local.db, "run", "monthly"]
    done = subprocess.run(command, preexec_fn=fill_the_disk, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "full" in done.stderr
    assert "Traceback" not in done.stderr
    assert local.value("SELECT count(*) FROM forecasts") == 0
    local("run", "monthly")
    assert local.value("SELECT count(DISTINCT run_id) FROM forecasts") == 1


def test_a_read_only_store_gives_a_clear_error(local):
    with tempfile.TemporaryDirectory() as folder:
        locked = local.on(Path(folder) / "cardumen.db")
        locked.load_months(3)
        locked("fishery", "set", "sardina", "horizon=2")
        Path(folder).chmod(0o777)
        Path(locked.db).chmod(0o444)
        me = os.geteuid()
        os.seteuid(me or 65534)  # root may write anything
        try:
            assert "read-only" in locked("fishery", "set", "sardina", "horizon=3", status=1).err
        finally:
            os.seteuid(me)
        assert locked.value("SELECT count(*) FROM monthly_data") == 3


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ana:hunter2@/none?host={folder}",
        "postgresql://ana@/none?host={folder}&password=hunter2",
        "postgresql://ana:x@hunter2@/none?host={folder}",
        "postgresql://ana:hunter2@:port/none?host={folder}",
        "postgresql:/ana:hunter2@/none?host={folder}",
        "mysql://ana:hunter2@/none?host={folder}",
    ],
)
def test_a_password_never_appears_in_an_error(local, url, caplog):
    url = url.format(folder=local.folder)
    for arguments in (["status"], [url], ["run", url]):
        status = (
            1
            if arguments == ["status"]
            and url.count("@") == 1
            and url.startswith("postgresql://ana")
            and ":port" not in url
            else 2
        )
        result = local.on(url)(*arguments, status=status)
        assert result.err
        assert "hunter2" not in result.out + result.err + caplog.text


def test_a_password_never_appears_in_a_working_stores_output(local, postgres):
    local.load_months(3)
    printed = local("copy", postgres).out + local("copy", postgres, status=2).err
    assert "tester:***@" in printed
    assert "s3cr" not in printed


@pytest.mark.parametrize(
    "text",
    [
        "ana:hunter2@server/pesca",
        "postgresql//ana:hunter2@server/pesca",
        "postgresql://ana:my hunter2@server/pesca",
        "postgresql://ana:x@hunter2?y@server/pesca",
        "https://hunter2@server/a.csv",
        "https://server/a.csv?x=1&key=hunter2",
    ],
)
def test_a_secret_is_blanked_however_its_url_is_written(text):
    assert "hunter2" not in without_secrets(text)
    with suppress(BadInput):
        assert "hunter2" not in str(locate(text))


@pytest.mark.parametrize("text", [r"C:\Users\ana@inst\a.db", "http://server:80/a failed; write to ana@inst"])
def test_what_only_looks_like_a_secret_is_left_alone(text):
    assert without_secrets(text) == text


@pytest.mark.parametrize(("path", "status"), [("~nobody-of-this-name/a.db", 2), ("a" * 300, 1)])
def test_an_impossible_path_is_explained(local, path, status):
    assert path in local.on(path)("status", status=status).err


def test_whoever_may_write_the_store_may_take_its_lock(local):
    local.load_months(3)
    Path(local.db).chmod(0o660)
    os.chown(local.db, os.geteuid() or 65534, -1)
    local("status")
    store, lock = Path(local.db).stat(), Path(f"{local.db}.lock").stat()
    assert (lock.st_mode, lock.st_uid) == (store.st_mode, store.st_uid)


@pytest.mark.parametrize(
    ("command", "name"), [("bulletin", "a.pdf"), ("export", "a.xls"), ("export", "a.png")]
)
def test_no_file_is_written_under_the_ending_of_another_format(local, command, name):
    assert "would not be" in local(command, "--out", local.folder / name, status=2).err
