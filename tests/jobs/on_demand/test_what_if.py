import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
QUOTA = ROOT / "tests" / "forecasting" / "monthly" / "cases" / "quota.csv"


def answer(store, *options):
    rows = json.loads(store("what-if", *options, "--format", "json").out)
    return {(row["scenario"], row["target"], row["month"]): row for row in rows}


def dump(store):
    with closing(sqlite3.connect(store.db)) as connection:
        return list(connection.iterdump())


def test_the_standing_side_is_the_issued_forecast_and_nothing_is_stored(local):
    local.load_months()
    local("run", "monthly")
    before = dump(local)
    rows = answer(local, "--closure", "2018-11..2019-02")
    assert dump(local) == before
    for row in local.rows("SELECT month, median FROM latest_forecasts WHERE model = 'ensemble'"):
        medians = [rows[side, "catch", row["month"]]["median"] for side in ("standing", "what-if")]
        assert medians == pytest.approx([row["median"], row["median"] * (row["month"] > "2019-02")])


def test_a_greater_quota_reopens_a_season_that_had_spent_its_own(local):
    local("import", QUOTA, "--fishery", "sardina")
    local.load("month,catch\n2026-04,574\n2026-05,0\n2026-06,0\n2026-07,0")
    local("fishery", "set", "sardina", "quota=10000")
    rows = answer(local, "--quota", "15000")
    assert rows["standing", "catch", "2026-08"]["hi95"] == 0
    assert rows["what-if", "catch", "2026-08"]["median"] > 1000
    assert rows["what-if", "season", "2026-01..2026-12"]["hi95"] == 15000


def test_a_given_effort_comes_with_its_backtest_in_either_language(local, monkeypatch):
    local("import", ROOT / "data" / "monthly.csv", "--fishery", "anchoveta")
    rows = answer(local, "--effort", "50%")
    standing, halved = (rows[side, "effort", "1979-05"]["median"] for side in ("standing", "what-if"))
    assert halved == pytest.approx(standing / 2)
    printed = " ".join(local("what-if", "--effort", "99999").out.split())
    assert "really made" in printed
    assert "outside the record" in printed
    monkeypatch.setenv("CARDUMEN_LANG", "es")
    assert "esfuerzo" in local("what-if", "--effort", "50%").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "Give an effort"),
        (("--quota", "-5"), "zero or more"),
        (("--quota", "2017:5"), "open in 2019"),
        (("--closure", "2018-05"), "from 2019-01 to 2019-12"),
        (("--closure", "2020-01"), "outside the outlook"),
        (("--effort", "80%"), "Import the effort"),
    ],
)
def test_a_question_that_has_no_answer_says_why(local, options, words):
    local.load_months()
    assert words in " ".join(local("what-if", *options, status=2).err.split())
