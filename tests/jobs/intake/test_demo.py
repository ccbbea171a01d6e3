"""What `cardumen demo` leaves, against the papers."""

import json
from datetime import timedelta
from pathlib import Path

import pytest

from jobs import clock
from jobs.intake.demo import load_simulated
from jobs.intake.simulated_trips import STOCKS
from storage.database.opening import open_store

# Lelevier Grijalva (1982), Table 19: forecast, lower and upper 95% limits. March's upper is printed 337.69.
TABLE_19 = {
    "1979-01": (440.68, 264.22, 617.13),
    "1979-02": (328.75, 165.92, 491.58),
    "1979-03": (243.07, 108.46, 377.69),
    "1979-04": (626.27, 238.89, 1013.66),
    "1979-05": (803.36, 338.06, 1268.66),
}
ANCHOVY = ("--fishery", "ensenada-anchovy")


def test_the_stored_arima_forecast_meets_table_19(demo):
    rows = demo.rows(
        "SELECT * FROM latest_forecasts WHERE fishery = 'ensenada-anchovy' "
        "AND model = 'arima110' AND target = 'cpue'"
    )
    stored = {row["month"]: (row["median"], row["lo95"], row["hi95"]) for row in rows}
    for month, printed in TABLE_19.items():
        assert stored[month] == pytest.approx(printed, abs=1.5)


def test_the_stored_estimates_meet_every_published_figure(demo, published):
    rows = demo.rows("SELECT * FROM latest_estimates")
    stored = {
        (r["fishery"], r["model"], r["series"], r["quantity"], r["year"] or 0): r["value"] for r in rows
    }
    assert len(stored) == len(rows), "two estimates have one name"
    for row in published.fillna({"year": 0}).itertuples():
        value = stored[row.fishery, row.model, row.series, row.quantity, row.year]
        assert value == pytest.approx(row.value, abs=row.tolerance), row


def test_the_stored_diagnostics_meet_the_thesis(demo):
    rows = json.loads(demo("show", "diagnostics", *ANCHOVY, "--format", "json").out)
    value = {(row["quantity"], row["x"]): row["value"] for row in rows if row["series"] == "cpue"}
    printed = {
        **{("cross_correlation", lag): r for lag, r in enumerate([0.145, 0.381, 0.509, 0.491, 0.345])},
        **{("acf", lag): r for lag, r in enumerate([0.811, 0.739, 0.650], 1)},
        ("pacf", 2): 0.236,
        ("acf_differenced", 1): -0.298,
    }
    assert {key: value[key] for key in printed} == pytest.approx(printed, abs=0.006)
    assert f"{value['cross_correlation', 2]:.3f}" in demo("show", "diagnostics", *ANCHOVY).out


def test_the_demo_prints_the_outlook_and_leaves_every_file(demo_folder):
    assert "Jun 1979" in (demo_folder / "printed.txt").read_text(encoding="utf-8")
    names = {path.name for path in demo_folder.glob("published/ensenada-anchovy/*/**/*")}
    assert names >= {"forecast.csv", "forecast.json", "hubverse.csv", "workbook-es.xlsx", "kobe-en.png"}
    assert len(list(demo_folder.glob("published/*/*/bulletin-e[ns].html"))) == 6


def test_the_demo_opens_with_a_simulated_fishery_in_mid_season(demo, demo_folder):
    printed = (demo_folder / "printed.txt").read_text(encoding="utf-8")
    assert printed.index("Simulated shrimp fishery (not real data)") < printed.index("Northern anchovy")
    (review,) = demo.rows("SELECT * FROM latest_review WHERE fishery = 'demo-shrimp'")
    assert review["basis"] == "depletion"
    assert review["initial_biomass"] == pytest.approx(STOCKS[-1], rel=0.4)
    assert str(clock.now().date() - timedelta(7)) <= review["as_of"] < review["closing_date"]


def test_a_demo_of_a_later_month_replaces_the_simulated_seasons(local, set_clock):
    for moment in ("2027-01-31T00:00Z", "2027-06-01T00:00Z"):
        set_clock(moment)
        with open_store(Path(local.db), clock.now(), create=True) as store:
            load_simulated(store)
    months = local.column("SELECT month FROM monthly_data WHERE catch > 0 ORDER BY month")
    assert (months[0], months[-1]) == ("2023-03", "2027-05")
    assert local.column("SELECT month FROM monthly_data WHERE catch > 0 AND closed = 1") == []


def test_no_model_stops_on_an_unforeseen_error_and_no_placeholder_is_left(demo):
    assert demo.rows("SELECT * FROM latest_notes WHERE code = 'error' OR text_en || text_es LIKE '%{%'") == []
    assert demo.rows("SELECT * FROM latest_estimates WHERE unit || basis LIKE '%{%' OR value IS NULL") == []
    demo("status")


def test_the_assessment_is_explained_and_one_model_can_be_shown_in_full(demo):
    text = demo("show", "assessment", *ANCHOVY).out
    assert all(words in text for words in ("advised catch limit", "gompertz-fox", "allen"))
    alone = demo("show", "assessment", *ANCHOVY, "--model", "advice").out
    assert all(words in alone for words in ("alone would say", "collapse limit", "harvest-rule"))
    assert "not identifiable" in demo("show", "assessment", *ANCHOVY, "--model", "gompertz-fox").out
    assert "loo_error" in demo("show", "assessment", "--fishery", "peru-anchoveta", "--model", "ricker").out
    assert "seasonal-naive" in demo("show", "skill", *ANCHOVY).out
    assert "has no forecast" in demo("show", "forecast", "--fishery", "peru-anchoveta", status=2).err


def test_optimal_effort_needs_no_store_and_meets_the_thesis(local):
    stock = [
        "optimal-effort",
        "--r",
        0.339,
        "--K",
        4_352_177,
        "--q",
        27.1e-6,
        "--cost",
        3000,
        "--discount",
        0.05,
    ]
    found = json.loads(local(*stock, "--price", 300, "--format", "json").out)
    assert [found[name] for name in ("biomass", "effort", "max_effort")] == pytest.approx(
        [1_757_809, 11_341, 28_804], rel=1e-4
    )
    assert found["yield"] == pytest.approx(27.1e-6 * found["effort"] * found["biomass"])
    assert "cannot pay its costs" in local(*stock, "--price", 10).out
    assert "not a percentage" in local(*stock, "--price", 300, "--r", 33.9).out
    assert "price" in local(*stock, "--price", -1, status=2).err
