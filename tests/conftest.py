import gc
import io
import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
import textwrap
import time
import uuid
from contextlib import closing, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pandas as pd
import pytest
import typer
from filelock import FileLock
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from jobs import cli, clock
from jobs.cli import invoke
from jobs.locale.language import spoken
from storage.database import connections, opening

ROOT = Path(__file__).parent.parent
PASSWORD = "s3cr%t@pass"
LOGIN = f"tester:{quote(PASSWORD, safe='')}"

os.environ["CARDUMEN_LANG"] = "en"  # whatever the system speaks

# As the command itself runs. NumPy is loaded by now, so it must be told apart from what loads later.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
threadpool_limits(1)
gc.set_threshold(50_000)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    """A test that needs another program (PostgreSQL, a browser) or a running desk is slow."""
    if {"require", "serve"} & set(item.fixturenames):
        item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """Spare the collector from walking the imported libraries again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def session_patch():
    with pytest.MonkeyPatch.context() as patch:
        yield patch


@pytest.fixture(scope="session", autouse=True)
def _commands_are_built_once(session_patch):
    """Typer builds every command for each command line. Keep one set for each language."""
    app = cli.app
    commands_in = cache(lambda _language: typer.main.get_command(app))
    session_patch.setattr(cli, "app", lambda *given, **named: commands_in(spoken())(*given, **named))


@pytest.fixture(scope="session", autouse=True)
def _statements_are_compiled_once(session_patch):
    """SQLAlchemy keeps compiled statements by engine and dialect. Let all SQLite stores share them."""
    create, compiled = connections.create_engine, {}
    first = create("sqlite://", poolclass=connections.NullPool)
    first.connect().close()

    def create_sharing(*given, **named):
        engine = create(*given, **named)
        if engine.name == "sqlite":
            engine.dialect = first.dialect
            engine.update_execution_options(compiled_cache=compiled)
        return engine

    session_patch.setattr(connections, "create_engine", create_sharing)


@pytest.fixture(scope="session", autouse=True)
def _new_stores_are_copies(session_patch, tmp_path_factory):
    """Run the migrations once, and copy their result wherever a test starts a SQLite store."""
    first = tmp_path_factory.mktemp("empty") / "cardumen.db"
    with opening.open_store(first, clock.now(), create=True):
        pass
    empty, migrate = first.read_bytes(), opening.migrate

    def copy_or_migrate(store):
        path = store.address.path
        if path and not os.path.lexists(path) and os.access(path.parent, os.W_OK) and path.parent.is_dir():
            path.write_bytes(empty)
        else:
            migrate(store)

    session_patch.setattr(opening, "migrate", copy_or_migrate)


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which their licences keep out of this repository."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the third-party data in ../shared, which is not distributed with the project")
    return folder


@pytest.fixture(scope="session")
def bundled():
    """Read one of the bundled anchovy tables by name."""
    return lambda name: pd.read_csv(ROOT / "data" / f"{name}.csv")


@pytest.fixture(scope="session")
def published():
    """The papers' printed results, named as rows of `latest_estimates`."""
    return pd.read_csv(ROOT / "tests" / "published.csv").fillna({"series": ""})


@pytest.fixture(scope="session")
def require():
    """Skip for want of a program, except in CI, which must run everything."""

    def check(found, what):
        if not found:
            (pytest.fail if os.environ.get("CARDUMEN_TEST_EVERYTHING") else pytest.skip)(f"needs {what}")
        return found

    return check


@pytest.fixture(scope="session")
def cluster(require):
    """A throwaway PostgreSQL server that listens only on a socket in its own folder."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = Path(require(shutil.which("initdb") or (installed and installed[-1]), "PostgreSQL")).resolve()
    folder = Path(tempfile.mkdtemp(prefix="cardumen-pg-"))
    owner = {"user": "nobody"} if os.name == "posix" and os.geteuid() == 0 else {}  # it refuses to be root
    if owner:
        shutil.chown(folder, "nobody")
    (folder / "password").write_text(PASSWORD)

    def call(program, *arguments):
        command = [initdb.with_name(program), "-D", folder / "data", *arguments]
        subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL, **owner)

    call("initdb", "-U", "tester", "-A", "md5", "--pwfile", folder / "password", "-E", "UTF8", "--no-sync")
    call("pg_ctl", "start", "-w", "-l", folder / "log", "-o", f"-k {folder} -h '' -c fsync=off")
    yield lambda name, user=LOGIN: f"postgresql://{user}@/{name}?host={folder}"
    call("pg_ctl", "stop", "-m", "immediate")
    shutil.rmtree(folder)


@pytest.fixture
def postgres(cluster):
    """The URL of a new, empty database."""
    import psycopg

    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(cluster("postgres"), autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return cluster(name)


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def db(request, tmp_path):
    """Where a new store may be made, on each database in turn."""
    return str(tmp_path / "cardumen.db") if request.param == "sqlite" else request.getfixturevalue("postgres")


@dataclass
class Result:
    status: int
    out: str
    err: str


class CommandLine:
    """The real command line on one store, run in this process."""

    def __init__(self, db, folder):
        self.db, self.folder = str(db), folder

    def __call__(self, *arguments, status=0):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            result = Result(invoke(["--db", self.db, *map(str, arguments)]), out.getvalue(), err.getvalue())
        assert result.status == status, result
        return result

    def on(self, db):
        return CommandLine(db, self.folder)

    def rows(self, query):
        return json.loads(self("sql", query, "--format", "json").out)

    def column(self, query):
        return [next(iter(row.values())) for row in self.rows(query)]

    def value(self, query):
        (value,) = self.column(query)
        return value

    def load(self, text, *options, fishery="sardina", status=0):
        """Import a file with this text."""
        path = self.folder / f"{uuid.uuid4().hex[:8]}.csv"
        path.write_text(textwrap.dedent(text).strip() + "\n", encoding="utf-8")
        return self("import", path, "--fishery", fishery, *options, status=status)

    def load_months(self, count=48, fishery="sardina", first="2015-01", seed=0):
        """Import a seasonal series of catches. A longer one with the same seed starts the same."""
        months = pd.period_range(first, periods=count, freq="M")
        noise = np.random.default_rng(seed).lognormal(0, 0.2, count)
        catch = (1000 + 600 * np.sin(months.month * np.pi / 6)) * noise
        return self.load(
            pd.DataFrame({"month": months, "catch": catch}).round({"catch": 1}).to_csv(index=False),
            fishery=fishery,
        )


@pytest.fixture
def cardumen(db, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))  # where a PostgreSQL store's files go by default
    return CommandLine(db, tmp_path)


@pytest.fixture
def local(tmp_path):
    """The command line on SQLite alone, for what does not depend on the database."""
    return CommandLine(tmp_path / "cardumen.db", tmp_path)


@pytest.fixture
def set_clock(monkeypatch):
    return lambda text: monkeypatch.setattr(
        clock, "now", lambda: datetime.fromisoformat(text).astimezone(UTC)
    )


@pytest.fixture
def mexico_city():
    """The computer's time zone, for one test."""
    if not hasattr(time, "tzset"):
        pytest.skip("Windows cannot change the time zone of one process")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "CST6")
        time.tzset()
        yield
    time.tzset()


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory):
    """What `cardumen demo` leaves, made once however many processes run the tests. Read only."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demo"
    with FileLock(f"{folder}.lock"):
        if not (folder / "printed.txt").exists():
            printed = CommandLine("unused", base)("demo", "--out", folder).out
            (folder / "printed.txt").write_text(printed, encoding="utf-8")
    return folder


@pytest.fixture
def demo(demo_folder, tmp_path):
    """The command line on a copy of the demo's store."""
    with closing(sqlite3.connect(demo_folder / "cardumen.db")) as source:
        source.execute("VACUUM INTO ?", [str(tmp_path / "cardumen.db")])
    return CommandLine(tmp_path / "cardumen.db", tmp_path)
