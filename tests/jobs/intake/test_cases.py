"""Invented files in forms that agencies publish, each of which must come in at once or after one round."""

import csv
import re
import shlex
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))


def stored(cardumen, variable, when):
    if variable == "pdo":
        return cardumen.value(f"SELECT value FROM climate_indices WHERE name = 'pdo' AND month = '{when}'")
    if "-" in when:
        return cardumen.value(f"SELECT {variable} FROM monthly_data WHERE month = '{when}'")
    if variable == "cpue":
        return cardumen.value(
            f"SELECT value FROM observations WHERE variable = 'index' AND row_key = '{when}'"
        )
    return cardumen.value(f"SELECT {variable} FROM annual_data WHERE year = {when}")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_case_gives_its_value_at_once_or_by_the_refusals_command(local, pasted, case):
    arguments = (CASES / case["file"], "--fishery", "f", *shlex.split(case["options"]))
    if case["may_refuse_naming"] and case["file"] not in (
        "galician-months-across.csv",
        "weekly-landings.csv",
    ):
        refusal = pasted(*arguments)
        assert all(word in refusal for word in case["may_refuse_naming"].split())
    else:
        local("import", *arguments)
    expected = pytest.approx(float(case["value"]), rel=1e-3) if case["value"] else None
    assert stored(local, case["variable"], case["month"]) == expected


def test_a_long_heading_is_chosen_by_a_command_that_can_be_pasted(local, pasted):
    pasted(CASES / "long-section-titles.csv", "--fishery", "anchoveta", "--where", "Especie=ANCHOVETA")
    assert stored(local, "catch", "2020") == 7400


def test_several_indices_keep_their_names(local):
    local("import", CASES / "jabba-indices.csv", "--fishery", "f", "--variable", "index")
    rows = local.rows("SELECT variable, value FROM observations WHERE row_key = '2017' ORDER BY variable")
    assert [row["value"] for row in rows] == [1.18, 0.87, 2.4] and rows[0]["variable"] == "index_nor_ll1"
    assert not local.column("SELECT catch FROM annual_data WHERE catch IS NOT NULL")


def test_landings_are_never_added_to_the_catches_that_hold_them(local, pasted):
    assert "add them up" not in pasted(CASES / "landings-and-catches.csv", "--fishery", "f")
    assert stored(local, "catch", "2017") == 9400


@pytest.mark.parametrize(
    ("file", "undersize"), [("lengths-by-sex.csv", 0.75), ("lengths-open-classes.csv", 0.6)]
)
def test_a_length_sample_counts_its_fish_and_not_its_classes(local, file, undersize):
    local("import", CASES / file, "--fishery", "f")
    counts = {
        float(re.findall(r"[\d.]+", row["row_key"])[-1]): row["value"]
        for row in local.rows("SELECT * FROM observations")
    }
    assert sum(n for length, n in counts.items() if length < 135) / sum(counts.values()) == undersize
