"""Invented tables that were once misread: each gives its value, or names what it does not understand."""

import csv
import shlex
from pathlib import Path

import pytest

from jobs.cli import invoke

TABLES = Path(__file__).parent / "tables"
EXPECTED = list(csv.DictReader((TABLES / "expected.csv").read_text("utf-8").splitlines()))


def stored(local, variable, when):
    rows = local.rows("SELECT row_key, variable, value FROM observations")
    if variable == "fish_measured":
        return sum(row["value"] for row in rows if row["variable"] == "count") or None
    names = (variable, f"{variable}_survey")
    return next((row["value"] for row in rows if row["variable"] in names and row["row_key"] == when), None)


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_table_gives_its_value_or_names_its_doubt(local, capsys, case):
    command = ["import", str(TABLES / case["file"]), "--fishery", "f", *shlex.split(case["options"])]
    is_refused = invoke(["--db", local.db, *command]) != 0
    said, words = capsys.readouterr(), case["may_refuse_naming"]
    if is_refused:
        assert words and words in said.err
        if "--dry-run" in (pasted := shlex.split(said.err.splitlines()[-1])):
            return
        assert invoke(pasted[1:]) == 0
    elif case["or_warn"]:
        assert any(line.startswith("Warning") and words in line for line in said.out.splitlines())
        return
    expected = pytest.approx(float(case["value"]), rel=1e-3) if case["value"] else None
    assert stored(local, case["variable"], case["month"]) == expected
