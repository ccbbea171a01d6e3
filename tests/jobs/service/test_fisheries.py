import io
import sys

from sqlalchemy import func, select

from jobs import clock
from storage import schema
from storage.database.opening import open_store
from storage.fisheries import _rows_of, get_fishery

OF_THE_WHOLE_STORE = {"store_setting", "import_plan", "climate_state"}


def counts(store):
    with open_store(store.db, clock.now()) as opened, opened.read() as connection:
        return {
            name: connection.scalar(select(func.count()).select_from(table))
            for name, table in schema.metadata.tables.items()
            if name not in OF_THE_WHOLE_STORE
        }


def test_every_table_is_reached_from_a_fishery_or_is_the_whole_stores(local):
    local.load_months(3)
    with open_store(local.db, clock.now()) as store, store.read() as connection:
        fishery = get_fishery(connection, "sardina")
    apart = {name for name, table in schema.metadata.tables.items() if _rows_of(table, fishery) is None}
    assert apart == OF_THE_WHOLE_STORE, "Removing a fishery follows foreign keys. Give the table one"


def test_removal_asks_for_the_name_backs_up_and_takes_only_its_own_rows(cardumen, tmp_path, monkeypatch):
    cardumen.load("month,catch\n2020-01,5", fishery="kept")
    before = counts(cardumen)
    cardumen.load_months(12)
    cardumen("source", "add", "web", "http://127.0.0.1:9/never-read.csv", "--fishery", "sardina")
    for job in ("monthly", "publish"):
        cardumen("run", job, "--fishery", "sardina")
    (index,) = tmp_path.rglob("published/index.html")
    assert "sardina" in index.read_text()
    monkeypatch.setattr(sys, "stdin", io.StringIO("Sardina\nsardina\n"))
    assert "Nothing was removed" in cardumen("fishery", "remove", "sardina", status=2).err
    cardumen("fishery", "remove", "sardina")
    assert counts(cardumen) == before
    assert "sardina" not in index.read_text()
    assert list(index.parent.glob("sardina/*/index.html"))
    cardumen("restore", next(tmp_path.rglob("*before-removal*.db")))
    assert cardumen.value("SELECT count(*) FROM monthly_data") == 13


def test_a_renamed_fishery_keeps_its_issues_and_their_numbering(local):
    local.load_months(12)
    local("run", "due")
    assert "new address" in local("fishery", "rename", "sardina", "Sardina crinuda").out
    local.load_months(13, "Sardina crinuda")
    for job in ("monthly", "publish"):
        local("run", job)
    issues = local.rows("SELECT fishery, number FROM issues ORDER BY number")
    assert issues == [{"fishery": "Sardina crinuda", "number": n} for n in (1, 2)]


def test_totals_follow_a_part_that_is_renamed_or_removed(local):
    for port, catch in {"cl-a": 1, "cl-b": 2, "cl_c": 4, "pe": 8}.items():
        local.load(f"month,catch\n2020-01,{catch}", fishery=port)
    local("fishery", "set", "chile", "parts=cl-*")
    local("fishery", "set", "all", "parts=chile,pe")

    def totals():
        return local.column("SELECT catch FROM monthly_data WHERE fishery IN ('chile', 'all') ORDER BY catch")

    local("fishery", "rename", "cl-a", "arica")
    local("fishery", "rename", "chile", "cl-total")
    local("fishery", "rename", "cl-total", "chile")
    assert totals() == [3, 11]
    assert "chile" in local("fishery", "rename", "cl_c", "cl-c").out
    assert totals() == [7, 15]
    assert "twice" in local("fishery", "rename", "pe", "cl-pe", status=2).err
    local("fishery", "remove", "cl-b", "--yes")
    local("fishery", "remove", "pe", "--yes")
    assert totals() == [5, 5]
