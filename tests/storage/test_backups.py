import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from jobs import clock
from storage.database.opening import open_store

MONTHS = "SELECT count(*) FROM monthly_data"
NEED_OTHER_DATA = (
    "climate_indices",
    "latest_advice",
    "latest_provisional",
    "latest_parts",
    "latest_index",
    "issues",
    "trips",
)


def backups(folder, label="backup"):
    return sorted(folder.rglob(f"*-{label}-*.db"))


def test_a_backup_holds_what_a_live_store_has_committed(cardumen, tmp_path):
    cardumen.load_months(3)
    with open_store(cardumen.db, clock.now()) as store, store.read() as reader:
        reader.exec_driver_sql(MONTHS)  # keeps the next import in the write-ahead log
        cardumen.load_months(5)
        cardumen("run", "backup")
    (copy,) = backups(tmp_path)
    assert list(copy.parent.iterdir()) == [copy]
    assert cardumen.on(copy).value(MONTHS) == 5


def test_rotation_removes_only_this_stores_oldest_backups(cardumen, tmp_path, set_clock):
    cardumen.load_months(3)
    cardumen("config", "set", "backups_kept=2", f"backup_dir={tmp_path / 'safe'}")
    (tmp_path / "safe").mkdir()
    foreign = tmp_path / "safe" / "other-backup-19990101T000000Z-01.db"
    foreign.touch()
    for day in (1, 2, 3, 3):
        set_clock(f"2025-01-0{day}T00:00Z")
        cardumen("run", "backup")
    assert foreign.exists()
    assert [path.name[-22:] for path in backups(tmp_path) if path != foreign] == [
        "20250103T000000Z-01.db",
        "20250103T000000Z-02.db",
    ]


def test_restore_brings_a_backup_back_and_keeps_what_it_replaces(cardumen, tmp_path):
    cardumen.load_months(3)
    cardumen("run", "backup")
    cardumen.load_months(5)
    cardumen("restore", *backups(tmp_path))
    assert cardumen.value(MONTHS) == 3
    assert cardumen.column("SELECT status FROM job_runs") == ["succeeded"]
    assert cardumen.on(*backups(tmp_path, "before-restore")).value(MONTHS) == 5
    cardumen.load_months(4, fishery="another")
    assert cardumen.value(MONTHS) == 7


def test_restore_replaces_a_corrupt_or_lost_store(local, tmp_path):
    local.load_months(3)
    local("run", "backup")
    Path(local.db).write_bytes(b"ruined" * 1000)
    local("restore", *backups(tmp_path))
    assert local.value(MONTHS) == 3
    assert backups(tmp_path, "damaged")[0].read_bytes() == b"ruined" * 1000
    Path(local.db).unlink()
    local("restore", *backups(tmp_path))
    with closing(sqlite3.connect(local.db)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert local.value(MONTHS) == 3


def test_a_damaged_backup_is_refused(cardumen, tmp_path):
    cardumen.load_months(3)
    cardumen("run", "backup")
    (copy,) = backups(tmp_path)
    copy.write_bytes(copy.read_bytes()[:20_000])
    assert "damaged" in cardumen("restore", copy, status=2).err
    assert cardumen.value(MONTHS) == 3


def test_a_backup_that_fails_its_check_displaces_no_good_one(local, tmp_path):
    local.load_months(3)
    local("config", "set", "backups_kept=1")
    local("run", "backup")
    good = backups(tmp_path)
    with closing(sqlite3.connect(local.db)) as connection:
        (page,) = connection.execute(
            "SELECT rootpage FROM sqlite_master WHERE name = 'observation'"
        ).fetchone()
    with Path(local.db).open("rb+") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xa5" * 4096)
    assert "failed its check" in local("run", "backup", status=1).err
    assert list(good[0].parent.iterdir()) == good


def test_a_store_copied_into_postgresql_has_the_same_views_and_goes_on_working(demo, postgres):
    demo.load("month,catch,effort,cpue\n1979-01,5000,90,400", fishery="ensenada-anchovy")
    demo("copy", postgres)
    shared = demo.on(postgres)
    for view in demo.column("SELECT name FROM sqlite_master WHERE type = 'view'"):
        here, there = (sorted(store.rows(f"SELECT * FROM {view}"), key=str) for store in (demo, shared))
        assert here or view in NEED_OTHER_DATA
        # PostgreSQL works out a score's constants in decimal, which can move its last binary digit.
        assert there == [
            row | {"wis": pytest.approx(row["wis"], rel=1e-12)} if "error" in row else row for row in here
        ]
    shared("run", "monthly")
    origins = "SELECT DISTINCT origin FROM latest_forecasts WHERE fishery = 'ensenada-anchovy'"
    assert shared.column(origins) == ["1979-01"]
    assert "already holds data" in demo("copy", postgres, status=2).err


def test_a_store_and_its_copy_never_rotate_each_others_backups(local, tmp_path):
    local.load_months(3)
    local("config", "set", "backups_kept=1", f"backup_dir={tmp_path / 'safe'}")
    local("copy", tmp_path / "trial" / "cardumen.db")
    Path(local.db).chmod(0o600)
    for store in (local, local.on(tmp_path / "trial" / "cardumen.db"), local):
        store("run", "backup")
    assert sorted(path.stat().st_mode & 0o777 == 0o600 for path in backups(tmp_path)) == [False, True]


def test_restore_takes_neither_a_folder_nor_a_locked_store_for_a_damaged_one(local, tmp_path, monkeypatch):
    local.load_months(3)
    local("run", "backup")
    (copy,) = backups(tmp_path)
    assert "is a folder" in local.on(copy.parent)("restore", copy, status=2).err
    monkeypatch.setattr("storage.database.connections.BUSY_SECONDS", 0)
    with closing(sqlite3.connect(local.db)) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        assert "locked" in local("restore", copy, status=1).err
    assert backups(tmp_path, "damaged") == []


def test_a_backup_put_to_work_by_hand_enters_wal_mode(local, tmp_path):
    local.load_months(3)
    local("run", "backup")
    local.on(*backups(tmp_path)).load_months(4)
    with closing(sqlite3.connect(*backups(tmp_path))) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)
