import json
from pathlib import Path

import pandas as pd
import pytest

from jobs import clock
from jobs.snapshots.monthly import scored_forecasts
from storage.database.opening import open_store
from storage.fisheries import get_fishery
from storage.record.history import read_record

ANCHOVY = Path(__file__).parents[2] / "data" / "monthly.csv"
HEADLINE = (
    "SELECT month, median FROM latest_forecasts WHERE model = 'ensemble' AND target = 'catch' ORDER BY month"
)


def test_a_second_run_adds_nothing_and_a_correction_keeps_the_old_forecast(cardumen):
    cardumen.load_months()
    cardumen("run", "monthly")
    issued, first = cardumen.rows("SELECT * FROM forecasts"), cardumen.rows(HEADLINE)
    assert "Unchanged" in cardumen("run", "monthly").out
    assert cardumen.rows("SELECT * FROM forecasts") == issued
    assert cardumen.rows(HEADLINE) == first
    cardumen.load("month,catch\n2018-12,2500")
    cardumen("run", "monthly")
    assert cardumen.rows("SELECT * FROM forecasts WHERE run_id = 1") == issued
    assert cardumen.rows(HEADLINE)[0]["median"] > first[0]["median"]


def test_only_settings_that_bear_on_the_forecast_make_a_new_one(cardumen):
    cardumen.load_months()
    cardumen("run", "monthly")
    cardumen("fishery", "set", "sardina", "editor_note=Hola", "price=3")
    assert "Unchanged" in cardumen("run", "monthly").out
    cardumen("fishery", "set", "sardina", "horizon=2", "closed_months=2")
    cardumen("run", "monthly")
    assert [row["median"] > 0 for row in cardumen.rows(HEADLINE)] == [True, False]
    assert json.loads(cardumen.value("SELECT settings FROM job_runs WHERE run_id = 3"))["horizon"] == 2


def test_a_hindcast_is_marked_sees_no_later_data_and_stays_out_of_the_latest_and_the_scores(cardumen):
    cardumen.load_months(36, fishery="then")
    cardumen.load_months(48, fishery="now")
    cardumen("run", "monthly", "--fishery", "then")
    cardumen("run", "monthly", "--fishery", "now", "--as-of", "2017-12")
    numbers = (
        "SELECT model, month, lo95, median, hi95 FROM forecasts WHERE hindcast = {} ORDER BY model, month"
    )
    assert cardumen.rows(numbers.format(1)) == cardumen.rows(numbers.format(0)) != []
    for view in ("latest_forecasts", "latest_estimates", "forecast_scores"):
        assert cardumen.rows(f"SELECT * FROM {view} WHERE fishery = 'now'") == []
    assert "hindcast" in cardumen("show", "forecast", "--fishery", "now", "--run", 2).out
    assert "Unchanged" in cardumen("run", "monthly", "--fishery", "now", "--as-of", "2017-12").out


@pytest.mark.parametrize(
    ("month", "status", "words"),
    [("1978-13", 2, "YYYY-MM"), ("2999-01", 2, "future"), ("1990-01", 2, "no data")],
)
def test_an_impossible_as_of_is_explained(local, month, status, words):
    local.load_months(3)
    assert words in local("run", "monthly", "--as-of", month, status=status).err


def test_every_forecast_of_a_month_is_scored_when_it_arrives(cardumen):
    for count in (46, 47):
        cardumen.load_months(count)
        cardumen("run", "monthly")
    cardumen.load("month,catch\n2018-12,900")
    scores = cardumen.rows("SELECT * FROM forecast_scores WHERE month = '2018-12'")
    assert len(scores) == cardumen.value("SELECT count(*) FROM forecasts WHERE month = '2018-12'")
    score = next(row for row in scores if (row["model"], row["horizon"]) == ("ensemble", 2))
    issued = cardumen.rows(
        "SELECT * FROM forecast_quantiles WHERE model = 'ensemble' AND horizon = 2 AND run_id = 1"
    )
    q = {row["level"]: row["value"] for row in issued}
    # The interval form of the score, Bracher et al. (2021), eq. 1.
    total = abs(900 - q[0.5]) / 2
    for low, high in ((0.025, 0.975), (0.05, 0.95), (0.1, 0.9), (0.25, 0.75)):
        total += low * (q[high] - q[low]) + max(0, q[low] - 900) + max(0, 900 - q[high])
    assert score["wis"] == pytest.approx(total / 4.5)
    assert (score["observed"], score["in80"]) == (900, q[0.1] <= 900 <= q[0.9])


def test_a_run_of_misses_warns_that_the_fishery_has_changed(local):
    local.load_months()
    local("run", "monthly")
    local.load("month,catch\n" + "\n".join(f"2019-0{month},{month}" for month in range(1, 6)))
    local("run", "monthly")
    warning = local.value("SELECT text_en FROM latest_notes WHERE code = 'run-of-misses'")
    assert warning[-30:] in local("show", "forecast").out


def test_a_month_still_in_progress_is_not_taken_for_a_poor_one(local, set_clock):
    set_clock("2018-12-04T00:00Z")
    local.load_months()
    local("run", "monthly")
    assert local.column("SELECT DISTINCT origin FROM latest_forecasts") == ["2018-11"]
    assert local.rows("SELECT * FROM forecast_scores") == []
    assert "before the month had ended" in local("show", "forecast").out


def test_later_sea_temperatures_do_not_move_the_origin(local):
    local.load_months()
    local.load("month,sst\n2019-01,15\n2019-02,16")
    local("run", "monthly")
    assert local.rows(HEADLINE)[0]["month"] == "2019-01"


def test_forecasts_are_withdrawn_with_their_data(cardumen):
    cardumen.load_months()
    cardumen("run", "monthly")
    cardumen("imports", "undo", 1)
    assert "does not reflect" in cardumen("show", "forecast").out
    cardumen("run", "monthly")
    assert cardumen.rows(HEADLINE) == []
    assert cardumen.value("SELECT count(*) FROM forecasts") > 0


def test_one_fisherys_failure_stops_no_other(cardumen, monkeypatch):
    from forecasting.monthly import outlook

    real = outlook.monthly_outlook
    monkeypatch.setattr(
        outlook, "monthly_outlook", lambda situation: real(situation) if len(situation) > 40 else 1 / 0
    )
    cardumen.load_months(40, fishery="a")
    cardumen.load_months(48, fishery="b")
    assert "ZeroDivisionError" in cardumen("run", "monthly", status=1).err
    assert cardumen.column("SELECT status FROM job_runs ORDER BY fishery") == ["failed", "succeeded"]
    assert cardumen.column("SELECT DISTINCT fishery FROM forecasts") == ["b"]


def test_arima_in_the_store_scales_with_the_units_of_cpue(local):
    table = pd.read_csv(ANCHOVY)[["month", "cpue"]]
    local.load(table.to_csv(index=False), fishery="a")
    local.load(table.assign(cpue=table["cpue"] * 10_000).to_csv(index=False), fishery="b")
    local("run", "monthly")
    query = "SELECT hi95 FROM latest_forecasts WHERE model = 'arima110' AND fishery = '{}' ORDER BY month"
    assert local.column(query.format("b")) == pytest.approx(
        [10_000 * v for v in local.column(query.format("a"))]
    )


@pytest.mark.slow
def test_the_job_forecasts_every_benchmark_series(local, shared):
    files = sorted((shared / "bench" / "series").glob("*.csv"))
    for path in files:
        local("import", path, "--fishery", path.stem)
    local("run", "monthly")
    assert (
        local.value("SELECT count(DISTINCT fishery) FROM latest_forecasts WHERE model = 'ensemble'")
        == len(files)
        == 20
    )
    assert local.rows("SELECT * FROM latest_notes WHERE code = 'error'") == []
    assert local.value("SELECT min(lo95) FROM forecasts") >= 0


def test_forecasts_of_catch_over_effort_are_not_scored_against_a_supplied_index(cardumen):
    rows = (f"2020-0{month},{40 + month % 3},{2 + month % 2}" for month in range(1, 7))
    cardumen.load("month,catch,effort\n" + "\n".join(rows))
    cardumen("run", "monthly")
    cardumen.load("month,catch,effort\n2020-07,40,2")
    targets = "SELECT DISTINCT target FROM forecast_scores"
    assert "cpue" in cardumen.column(targets)
    cardumen.load("month,cpue\n2020-07,0.9")
    with open_store(cardumen.db, clock.now()) as store, store.read() as connection:
        fishery = get_fishery(connection, None)
        scored = scored_forecasts(connection, fishery, read_record(connection, fishery).months())
    assert {row["target"] for row in scored} == set(cardumen.column(targets)) == {"catch", "effort"}


def test_a_record_of_closed_months_only_says_why_it_has_no_forecast(local):
    local.load("month,catch\n2020-01,veda\n2020-02,veda")
    assert "No model could forecast. \n" not in local("run", "monthly", status=1).err


def test_an_announced_closure_is_forecast_as_closed_and_does_not_move_the_origin(cardumen, set_clock):
    set_clock("2019-01-10T00:00Z")
    cardumen.load_months(48)
    cardumen.load("month,catch\n2019-01,70\n2019-03,veda\n2019-04,veda")
    cardumen("run", "monthly")
    rows = cardumen.rows("SELECT * FROM latest_forecasts WHERE model = 'ensemble' ORDER BY month")
    assert {row["origin"] for row in rows} == {"2018-12"}
    assert [row["month"] for row in rows if row["hi95"] == 0] == ["2019-03", "2019-04"]
    assert json.loads(cardumen("status", "--format", "json").out)["data"][0]["last_month"] == "2019-01"
    set_clock("2019-04-10T00:00Z")
    cardumen.load("month,catch\n2019-01,900\n2019-02,1400")
    cardumen("run", "monthly")
    assert cardumen.column("SELECT DISTINCT origin FROM latest_forecasts") == ["2019-03"]


def test_last_years_closure_is_warned_of_until_it_is_declared(local):
    local.load_months(36)
    local.load("month,catch\n2018-01,veda\n" + "\n".join(f"2018-{n:02},{90 * n}" for n in range(2, 13)))
    local("run", "monthly")
    assert "open in January 2019" in " ".join(local("show", "forecast").out.split())
    local("fishery", "set", "sardina", "closed_months=1")
    local("run", "monthly")
    assert local.rows("SELECT * FROM latest_notes WHERE code = 'undeclared-closure'") == []
