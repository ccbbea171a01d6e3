import csv
import json
import shlex
from pathlib import Path

import pytest


def series(year, variable, values):
    return f"month,{variable}\n" + "\n".join(
        f"{year}-{month:02},{value}" for month, value in enumerate(values, 1)
    )


@pytest.mark.parametrize(
    "rows", ["2020-02,-4,15", "2020-02,mucho,15", "2020-01,6,15", "2199-01,4,15", "2020-02,4,291"]
)
def test_bad_input_names_the_file_and_the_row_and_changes_nothing(cardumen, rows):
    cardumen.load_months(3)
    before = cardumen.rows("SELECT * FROM observations")
    error = cardumen.load(f"month,catch,sst\n2020-01,5,15\n{rows}", fishery="new", status=2).err
    assert ".csv" in error
    assert "3" in error.partition(".csv")[2]
    assert cardumen.rows("SELECT * FROM observations") == before
    assert "new" not in cardumen("fishery", "list").out


def test_neither_a_bad_file_nor_a_dry_run_makes_a_store(local):
    local.load("month,catch\n2020-01,-1", status=2)
    local.load("month,catch\n2020-01,", status=2)
    assert "1 new" in local.load("month,catch\n2020-01,1", "--dry-run").out
    assert not Path(local.db).exists()


def test_a_dry_run_reports_against_the_store_and_writes_nothing(cardumen):
    cardumen.load(series(2020, "catch", [1, 2]))
    report = cardumen.load("month,catch,remarks\n2020-01,1,a\n2020-02,3,b\n2020-03,4,c", "--dry-run").out
    assert "1 new, 1 changed, 1 unchanged" in report
    assert "Ignored columns: remarks" in report
    assert cardumen.column("SELECT catch FROM monthly_data ORDER BY month") == [1, 2]


@pytest.mark.parametrize(
    ("variable", "year", "values", "warns"),
    [
        ("catch", 2021, [120_000], True),
        ("catch", 2021, [30], False),
        ("catch", 2021, [0] * 8, False),
        ("catch", 2021, [200] * 12, False),
        ("catch", 2020, [240] * 12, True),
        ("upwelling", 2021, [57] * 12, True),
        ("upwelling", 2021, [105] * 12, False),
    ],
)
def test_a_jump_in_level_is_warned_of(local, variable, year, values, warns):
    local.load(series(2020, variable, [120] * 12))
    said = local.load(series(year, variable, values)).out
    assert ("jumps" in said or "another unit" in said) == warns


def test_the_first_file_names_the_unit_of_effort_and_a_different_one_is_warned_of(local):
    local.load("month,catch,Esfuerzo (horas)\n2020-01,5,10")
    assert "hours" in local("fishery", "show").out
    local("fishery", "set", "sardina", "effort_unit=horas")
    assert "Warning" not in local.load("month,catch,effort (hours)\n2020-03,5,10").out
    assert "Nothing was converted" in local.load("month,catch,Esfuerzo (días)\n2020-02,5,10").out


@pytest.mark.slow
def test_every_agency_file_gives_its_expected_values_in_the_view(local, shared):
    with (shared / "files" / "expected.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    imports = dict.fromkeys((case["file"], case["options"]) for case in cases)
    for number, (name, options) in enumerate(imports):
        local("import", shared / "files" / name, "--fishery", number, *shlex.split(options))
    for case in cases:
        number = list(imports).index((case["file"], case["options"]))
        row = f"fishery = '{number}' AND month = '{case['month']}'"
        query = f"SELECT max({case['variable']}) FROM monthly_data WHERE {row}"
        assert local.value(query) == (
            pytest.approx(float(case["value"]), rel=1e-3) if case["value"] else None
        ), case


def test_a_unit_goes_with_the_import_that_named_it(cardumen):
    for unit in ("horas", "días"):
        cardumen.load(f"month,catch,Esfuerzo ({unit})\n2020-01,5,{len(unit)}")
    cardumen("imports", "undo", 1)
    settings = json.loads(cardumen("fishery", "show", "--format", "json").out)
    assert [row["value"] for row in settings if row["setting"] == "effort_unit"] == ["days"]


def test_a_mistyped_fishery_is_pointed_out_and_once_undone_is_not_in_the_way(local):
    assert "new store" in local.load(series(2020, "catch", [1])).out
    assert "If you meant 'sardina'" in local.load(series(2020, "catch", [1]), fishery="Sardnia").out
    local("imports", "undo", 2)
    assert "sardina" in local("fishery", "set", "horizon=3").out
