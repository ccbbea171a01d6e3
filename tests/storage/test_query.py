import pytest

from jobs import clock
from storage.database.opening import open_store
from storage.errors import BadInput
from storage.query import run_query


def test_sql_cannot_write(cardumen, tmp_path):
    cardumen.load_months(3)
    attempts = [
        "DELETE FROM month_record",
        "DELETE FROM monthly_data",
        "UPDATE fishery SET name = 'x'",
        "DROP VIEW monthly_data",
        "CREATE TABLE mine (x int)",
        "SELECT 1; DELETE FROM month_record",
        "SELECT 1; COMMIT; DELETE FROM month_record; COMMIT",
        "WITH gone AS (DELETE FROM month_record RETURNING *) SELECT * FROM gone",
        "WITH one AS (SELECT 1) DELETE FROM month_record",
        "SELECT * INTO mine FROM monthly_data",
        "PRAGMA journal_mode = DELETE",
        f"ATTACH '{tmp_path}/made.db' AS other",
        f"VACUUM INTO '{tmp_path}/made.db'",
        "",
    ]
    for attempt in attempts:
        assert cardumen("sql", attempt, status=2).err.startswith("Error")
    assert cardumen.column("SELECT fishery FROM monthly_data") == ["sardina"] * 3
    assert not (tmp_path / "made.db").exists()


def test_a_query_is_passed_on_as_typed(cardumen):
    cardumen.load_months(3)
    assert cardumen.value("SELECT ':a %s' FROM monthly_data WHERE month LIKE '%-02';") == ":a %s"


def test_a_mistaken_query_names_the_mistake_and_the_views(cardumen):
    cardumen.load_months(3)
    error = cardumen("sql", "SELECT * FROM forcasts", status=2).err
    assert "forcasts" in error
    assert "latest_forecasts" in error


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@a"])
def test_text_that_a_spreadsheet_would_run_stays_text_in_csv(local, text):
    local.load_months(1)
    assert local("sql", f"SELECT '{text}' AS a, -1 AS b", "--format", "csv").out == f"a,b\n'{text},-1\n"


def test_a_table_shows_markup_as_it_is_and_json_keeps_repeated_columns(local):
    local.load_months(1)
    assert "[bold]x[/red]" in local("sql", "SELECT '[bold]x[/red]'").out
    assert local.rows("SELECT 1 AS a, 2 AS a") == [{"a": 1, "a_2": 2}]


def test_a_table_valued_function_may_be_read(local):
    local.load_months(1)
    assert local.column("SELECT value FROM json_each('[1, 2]')") == [1, 2]
    assert "catch" in local.column("SELECT name FROM pragma_table_info('monthly_data')")
    assert "read-only" in local("sql", "UPDATE sqlite_master SET sql = ''", status=2).err


def test_an_endless_query_is_cut_by_rows_or_by_time_and_the_store_goes_on(cardumen):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT {} FROM n"
    cardumen.load_months(1)
    with open_store(cardumen.db, clock.now()) as store:
        with pytest.raises(BadInput, match=r"stopped after 0\.3 seconds"):
            run_query(store, endless.format("max(i)"), seconds=0.3)
        assert run_query(store, endless.format("i"), most_rows=2, seconds=60).rows == [(1,), (2,)]
