"""Whatever a reader, a pooler or a killed restore does, the service can go on writing."""

import codecs
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

import pytest
from sqlalchemy import Engine, event, make_url

from jobs import clock
from storage.database.address import locate
from storage.database.connections import Store
from storage.database.locks import Busy, job_lock
from storage.database.opening import open_store
from storage.database.upgrade import migrate
from storage.errors import StoreError
from storage.runs import start_run

SERVICE, GUEST = 61_001, 61_002
MONTHS = "SELECT count(*) FROM monthly_data"
HOLD = f"""
import sqlite3, sys
store = sqlite3.connect(sys.argv[1])
print(store.execute("{MONTHS}").fetchall(), flush=True)
sys.stdin.read()
"""


def start(work, user=None):
    """Do it in a process of its own, which takes SIGTERM as the command line does."""
    if child := os.fork():
        return child
    try:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        if user:
            os.setgroups([]), os.setgid(user), os.setuid(user)
        work()
        os._exit(0)
    except BaseException as error:
        os.write(2, repr(error).encode())
        os._exit(1)


def status_of(child, seconds=60):
    deadline = time.monotonic() + seconds
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        if time.monotonic() > deadline:
            os.kill(child, signal.SIGKILL)
        time.sleep(0.01)
    return os.waitstatus_to_exitcode(ended[1])


@pytest.fixture
def served(local):
    """A store of one user's, in a folder where anyone may make files and only their owner may remove them."""
    if os.geteuid():
        pytest.skip("only root can act as two users")
    with tempfile.TemporaryDirectory() as folder:
        store = local.on(Path(folder) / "cardumen.db")
        store.load_months(3)
        # Load the code now: those users may be unable to read it.
        store("status"), serve(store), store.value(MONTHS), codecs.lookup("ascii")
        Path(f"{store.db}.lock").unlink(missing_ok=True)
        Path(folder).chmod(0o1777), Path(store.db).chmod(0o644), os.chown(store.db, SERVICE, SERVICE)
        yield store


def serve(store):
    store("config", "set", "retries=3")
    with open_store(store.db, clock.now()) as opened, job_lock(opened, 0):
        pass


def test_a_user_who_may_only_read_leaves_nothing_behind(served):
    def look():
        assert served.value(MONTHS) == 3
        served("status")
        assert "read-only" in served("run", "backup", status=1).err

    assert status_of(start(look, GUEST)) == 0
    assert list(Path(served.db).parent.iterdir()) == [Path(served.db)]
    assert status_of(start(lambda: serve(served), SERVICE)) == 0


def test_such_a_user_sees_what_is_only_in_the_log_and_whether_a_run_is_alive(served):
    def sees(months, state, status):
        assert served.value(MONTHS) == months
        assert state in served("status", status=status).out

    with open_store(served.db, clock.now()) as store:
        served.load_months(5)
        with store.write() as connection:
            start_run(connection, "backup", None, version="1", inputs="", as_of=None, now=clock.now())
        # Keeps the log open. This process cannot, because its forks would share its view of the log.
        holder = subprocess.Popen(
            [sys.executable, "-c", HOLD, served.db], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        holder.stdout.readline()
    with holder:
        assert Path(f"{served.db}-wal").stat().st_size
        with job_lock(store, 0):
            assert status_of(start(lambda: sees(5, "running", 0), GUEST)) == 0
        assert status_of(start(lambda: sees(5, "abandoned", 1), GUEST)) == 0


def test_a_reading_without_a_lock_is_refused_if_the_file_changed_under_it(served):
    os.seteuid(GUEST)
    try:
        with pytest.raises(StoreError, match="changed while"), Store(locate(served.db)).read():
            os.seteuid(0)
            served.load_months(4)
    finally:
        os.seteuid(0)


def test_what_another_users_program_left_is_removed_or_named(served):
    def browse():
        with closing(sqlite3.connect(served.db)) as connection:
            connection.execute(MONTHS).fetchall()

    def refused():
        assert "cardumen.db-shm" in served("config", "set", "retries=3", status=1).err

    assert status_of(start(browse, GUEST)) == 0
    assert status_of(start(refused, SERVICE)) == 0
    Path(served.db).parent.chmod(0o777)
    assert status_of(start(lambda: serve(served), SERVICE)) == 0


def backed_up(store):
    store.load_months(3)
    store("run", "backup")
    store.load_months(5)
    store("run", "backup")
    return min(store.folder.rglob("*-backup-*.db"))


def test_a_restore_killed_at_its_last_moment_changes_nothing_and_is_swept(cardumen, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    backup = backed_up(cardumen)
    before = set(tmp_path.rglob("*.db"))

    def restore():
        def die_once_the_old_is_kept(connection):
            is_the_store = connection.dialect.name == locate(cardumen.db).url.get_backend_name()
            if is_the_store and any(tmp_path.rglob("*-before-restore-*.db")):
                os.kill(os.getpid(), signal.SIGKILL)

        event.listen(Engine, "commit", die_once_the_old_is_kept)
        cardumen("restore", backup)

    assert status_of(start(restore)) == -signal.SIGKILL
    assert cardumen.value(MONTHS) == 5
    cardumen.load_months(6)
    cardumen("run", "backup")
    assert all(
        "-backup-" in path.name or "-before-" in path.name for path in set(tmp_path.rglob("*.db")) - before
    )


def test_an_upgrade_mends_sequences_that_were_rewound(local, postgres):
    shared = local.on(postgres)
    shared.load_months(3)
    with Store(locate(postgres)) as store:
        with store.write() as connection:
            connection.exec_driver_sql("ALTER SEQUENCE fishery_id_seq RESTART")
        migrate(store)
    shared.load_months(3, fishery="another")
    assert shared.value(MONTHS) == 6


@contextmanager
def another_writer(db):
    """In a process of its own, since a fork of this one would share its SQLite locks."""
    ready, told = os.pipe()

    def hold():
        with Store(locate(db)) as store, store.write():
            os.write(told, b".")
            time.sleep(120)

    child = start(hold)
    os.read(ready, 1)
    try:
        yield
    finally:
        os.kill(child, signal.SIGKILL), status_of(child), os.close(ready), os.close(told)


def stopped_by_sigterm(work):
    child = start(work)
    time.sleep(1)
    assert os.waitpid(child, os.WNOHANG) == (0, 0)
    os.kill(child, signal.SIGTERM)
    return status_of(child, 20) != -signal.SIGKILL


def test_restore_behind_another_write_says_so_gives_up_and_obeys_sigterm(cardumen, monkeypatch, caplog):
    backup = backed_up(cardumen)
    with another_writer(cardumen.db):
        assert stopped_by_sigterm(lambda: cardumen("restore", backup))
        monkeypatch.setattr("storage.database.connections.BUSY_SECONDS", 1)
        monkeypatch.setattr("storage.database.connections._QUIET_SECONDS", 0)
        assert "locked by another program" in cardumen("restore", backup, status=1).err
    assert "Waiting up to" in caplog.text
    assert cardumen.value(MONTHS) == 5
    assert not list(cardumen.folder.rglob("*before-restore*"))


def test_a_runaway_query_obeys_sigterm(cardumen):
    cardumen.load_months(1)
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
    assert stopped_by_sigterm(lambda: cardumen("sql", endless))


@pytest.fixture
def pooled(postgres, require):
    """The database's URL through PgBouncer in transaction mode, by the size of its pool."""
    program, url = (
        require(shutil.which("pgbouncer", path=f"{os.defpath}:/usr/sbin"), "PgBouncer"),
        make_url(postgres),
    )
    with tempfile.TemporaryDirectory() as name:
        folder, target = Path(name), f"host={url.query['host']} dbname={url.database}"
        (folder / "users").write_text(f'"{url.username}" "{url.password}"\n')
        (folder / "ini").write_text(
            f"[databases]\nthree = {target} pool_size=3\none = {target} pool_size=1\n[pgbouncer]\n"
            f"unix_socket_dir = {folder}\nlisten_port = 5432\nauth_type = md5\nauth_file = {folder}/users\n"
            "pool_mode = transaction\nserver_round_robin = 1\nquery_wait_timeout = 2\n"
        )
        owner = {} if os.geteuid() else {"user": "nobody"}  # it refuses to be root
        if owner:
            shutil.chown(folder, "nobody")
        with subprocess.Popen([program, "-q", folder / "ini"], **owner) as pooler:
            while pooler.poll() is None and not any(folder.glob(".s.PGSQL.*")):
                time.sleep(0.02)
            yield lambda size: f"{postgres.partition('@/')[0]}@/{size}?host={folder}"
            pooler.kill()


def test_a_pooler_neither_leaks_the_job_lock_nor_shares_it(local, postgres, pooled):
    shared = local.on(pooled("three"))
    shared.load_months(3)
    shared("config", "set", f"backup_dir={local.folder}")
    shared("run", "backup")

    def die_holding_it():
        with Store(locate(shared.db)) as store, job_lock(store, 5):
            os.kill(os.getpid(), signal.SIGKILL)

    assert status_of(start(die_holding_it)) == -signal.SIGKILL
    with Store(locate(postgres)) as direct, job_lock(direct, 5):
        pass
    with Store(locate(shared.db)) as store, job_lock(store, 5), pytest.raises(Busy), job_lock(store, 0.2):
        pass
    assert "raise its pool size" in local.on(pooled("one"))("run", "backup", status=1).err


def test_sqlite_accepts_the_uri_of_a_windows_share(tmp_path):
    """Where //tmp/a/b.db is the file /tmp/a/b.db, the share \\\\tmp\\a can be simulated."""
    from storage.database.sqlite_files import uri_of

    share = PureWindowsPath(f"/{tmp_path}/año 1.db")
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(uri_of(share), uri=True)) as connection:
        connection.execute("CREATE TABLE t (x)")
    assert (tmp_path / "año 1.db").exists()
    assert unquote(uri_of(PureWindowsPath(r"C:\a b\c.db"))) == "file:///C:/a b/c.db"
