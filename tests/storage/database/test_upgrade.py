import gzip
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from jobs import clock
from storage.database import upgrade
from storage.database.address import locate
from storage.database.connections import Store
from storage.database.opening import open_store
from storage.database.transfer import replace_rows
from storage.schema import metadata

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    """Give the code one more migration, with this body."""

    def add(body):
        folder = shutil.copytree(upgrade.MIGRATIONS, tmp_path / "100% later")
        (folder / "versions" / "9000_later.py").write_text(
            "import sqlalchemy as sa\nfrom alembic import op\n"
            f"revision, down_revision = '9000', '{upgrade.known_schemas()[-1]}'\n"
            f"def upgrade():\n    {body}\n"
        )
        monkeypatch.setattr(upgrade, "MIGRATIONS", folder)

    return add


def test_the_migrations_make_the_tables_that_the_code_expects(db):
    with open_store(db, clock.now(), create=True) as store, store.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_the_files_names_give_alembics_order():
    history = ScriptDirectory(str(upgrade.MIGRATIONS)).walk_revisions()
    assert upgrade.known_schemas() == [script.revision for script in history][::-1]


# The newest schema has no store until it is released, and may still change until then.
RELEASED_SCHEMAS = sorted({*upgrade.known_schemas()[:-1], *(path.name[:4] for path in RELEASED.glob("*.gz"))})


@pytest.mark.parametrize("schema", RELEASED_SCHEMAS)
def test_a_store_of_each_released_schema_opens_whole(local, schema):
    Path(local.db).write_bytes(gzip.decompress((RELEASED / f"{schema}.db.gz").read_bytes()))
    with closing(sqlite3.connect(local.db)) as old:
        assert old.execute("SELECT version_num FROM alembic_version").fetchone() == (schema,)
        old.row_factory = sqlite3.Row
        views = [row["name"] for row in old.execute("SELECT name FROM sqlite_master WHERE type = 'view'")]
        before = {view: [dict(row) for row in old.execute(f"SELECT * FROM {view}")] for view in views}
    for view, rows in before.items():
        assert rows, f"the fixture leaves {view} empty"
        found = local.rows(f"SELECT {', '.join(rows[0])} FROM {view}")
        assert sorted(map(str, found)) == sorted(map(str, rows))
    for command in ("show forecast", "show assessment", "fishery show", "source list"):
        assert local(*command.split(), "--fishery", "ensenada-anchovy").out


def test_the_first_releases_store_keeps_the_editors_views_and_knows_its_files(cardumen, tmp_path):
    (tmp_path / "old.db").write_bytes(gzip.decompress((RELEASED / "0001.db.gz").read_bytes()))
    with Store(locate(tmp_path / "old.db")) as old, Store(locate(cardumen.db)) as store:
        upgrade.migrate(store, "0001")
        with old.read() as source, store.write() as target:
            replace_rows(source, target)
            target.exec_driver_sql(
                "CREATE VIEW mine AS SELECT f.month, f.median, m.catch FROM latest_forecasts f "
                "JOIN monthly_data m ON m.fishery = f.fishery AND m.month = f.origin"
            )
            before = target.exec_driver_sql("SELECT count(*) FROM mine").scalar()
            if not store.address.path:
                target.exec_driver_sql("GRANT SELECT ON latest_estimates TO PUBLIC")
    assert cardumen.value("SELECT count(*) FROM mine") == before > 0
    if "://" in cardumen.db:
        public = "SELECT table_name FROM information_schema.table_privileges WHERE grantee = 'PUBLIC'"
        assert sorted(cardumen.column(f"{public} AND table_schema = 'public'")) == [
            "latest_advice",
            "latest_estimates",
            "latest_index",
        ]
    assert "Nothing to save" in cardumen.load("month,catch\n1979-01,5000", fishery="ensenada-anchovy").out
    cardumen("imports", "undo", 12)
    assert cardumen.value("SELECT max(month) FROM monthly_data WHERE catch > 0") == "1978-12"


def test_an_upgrade_backs_up_first_and_keeps_children_and_the_editors_views(
    cardumen, later_release, tmp_path
):
    cardumen.load_months(3)
    with open_store(cardumen.db, clock.now()) as store, store.write() as connection:
        connection.exec_driver_sql("CREATE VIEW mine AS SELECT fishery, catch FROM monthly_data")
    rebuild = "auto" if "://" in cardumen.db else "always"
    later_release(
        f"with op.batch_alter_table('fishery', recreate='{rebuild}') as t: "
        "t.add_column(sa.Column('x', sa.Text))"
    )
    assert cardumen.value("SELECT count(*) FROM mine") == 3
    assert cardumen.value("SELECT version_num FROM alembic_version") == "9000"
    (backup,) = tmp_path.rglob("*-before-upgrade-*.db")
    with closing(sqlite3.connect(backup)) as old:
        assert old.execute("SELECT version_num FROM alembic_version").fetchone() != ("9000",)
        assert old.execute("SELECT count(*) FROM monthly_data").fetchone() == (3,)


def test_an_upgrade_that_fails_leaves_no_trace(cardumen, later_release, monkeypatch):
    cardumen.load_months(3)
    released = upgrade.MIGRATIONS
    later_release("op.execute('DROP VIEW monthly_data'); op.execute('SELECT * FROM nowhere')")
    assert "nowhere" in cardumen("status", status=1).err
    assert list(cardumen.folder.rglob("*-before-upgrade-*")) == []
    monkeypatch.setattr(upgrade, "MIGRATIONS", released)
    assert cardumen.value("SELECT count(*) FROM monthly_data") == 3


def test_a_store_from_a_newer_release_is_refused(cardumen):
    cardumen.load_months(3)
    with open_store(cardumen.db, clock.now()) as store, store.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert "newer release" in cardumen("run", "monthly", status=1).err
    assert "newer release" in cardumen.load("month,catch\n2020-01,1", status=1).err


def test_the_words_in_an_older_stores_issues_become_versions(cardumen, tmp_path):
    (tmp_path / "old.db").write_bytes(gzip.decompress((RELEASED / "0002.db.gz").read_bytes()))
    with closing(sqlite3.connect(tmp_path / "old.db")) as old, old:
        columns = "fishery_id, run_id, number, period, fingerprint, basis, contents, figures, folder, made_at"
        for summary, note in (("Uno", ""), ("Uno", "Mal tiempo"), ("", "Mal tiempo"), ("Dos", "Mal tiempo")):
            old.execute(
                f"INSERT INTO issue ({columns}, status, summary_es, note_es, summary_en, note_en) "
                f"SELECT {columns}, 'superseded', ?, ?, '', '' FROM issue LIMIT 1",
                (summary, note),
            )
    with Store(locate(tmp_path / "old.db")) as old, Store(locate(cardumen.db)) as store:
        upgrade.migrate(store, "0002")
        with old.read() as source, store.write() as target:
            replace_rows(source, target)
    assert cardumen.column("SELECT text FROM editor_text ORDER BY id") == ["Uno", "Mal tiempo", "", "Dos"]
    cardumen("fishery", "set", "ports", "approval=true", "title=Puertos")
    cardumen("run", "publish", "--fishery", "ports")
    assert cardumen("draft", "--lang", "es").out.split()[-3:] == ["Dos", "Mal", "tiempo"]
