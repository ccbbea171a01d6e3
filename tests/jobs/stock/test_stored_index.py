import zipfile

import numpy as np
import pandas as pd
import pytest

from forecasting import standardise
from forecasting.management.advice.settings import LimitOptions
from forecasting.trips.report import TripsReport
from jobs.stock.trips import TripResults
from tools.simulated_trips import simulated_trips

TRIPS = simulated_trips(0, 0.9 ** np.arange(7), vessels=10, trips=120, renewal=0.15).round(
    {"catch": 3, "effort": 2}
)
YEAR = TRIPS["date"].dt.year
NOMINAL = TRIPS["catch"].groupby(YEAR).sum() / TRIPS["effort"].groupby(YEAR).sum()


def assess(cardumen, trips=TRIPS):
    cardumen.load(trips.to_csv(index=False), "--unit", "catch=t")
    cardumen("run", "annual")


def limit(cardumen):
    return cardumen.value("SELECT catch_limit FROM latest_advice")


def notes(cardumen):
    return " ".join(cardumen.column("SELECT text_en FROM latest_notes"))


def test_the_view_has_the_librarys_index(cardumen):
    assess(cardumen)
    rows, index = (
        pd.DataFrame(cardumen.rows("SELECT * FROM latest_index ORDER BY year, month")),
        standardise(TRIPS),
    )
    yearly = rows[rows["month"].isna()].set_index("year")[index.yearly.columns]
    pd.testing.assert_frame_equal(yearly, index.yearly, rtol=1e-4)
    assert rows["month"].dropna().iloc[0] == "2001-01"
    assert "Changes in which vessels fish" in cardumen("show", "index").out


@pytest.mark.slow
def test_the_advice_follows_the_index_unless_told_not_to_and_reads_trips_only_for_work(local, monkeypatch):
    assess(local)
    standardised, cpue = limit(local), local.column("SELECT cpue FROM monthly_data")
    with monkeypatch.context() as patch:
        patch.setattr("storage.trips.read_trips", None)
        assert "Unchanged" in local("run", "annual").out
        local("show", "index")
    local("fishery", "set", "sardina", "ignored_surveys=standardised")
    local("run", "annual")
    assert limit(local) > standardised
    assert "Catch over effort stays in use" in notes(local) and "not in the data" not in notes(local)
    assert local.column("SELECT cpue FROM monthly_data") == cpue


@pytest.mark.slow
def test_an_imported_index_comes_first(local):
    local.load("year,index\n" + "".join(f"{year},{year - 1990}\n" for year in NOMINAL.index))
    assess(local)
    assert "uses the index that was imported" in " ".join(local("show", "index").out.split())


def test_daily_totals_are_told_what_an_index_needs(local):
    assess(local, TRIPS.groupby("date", as_index=False)[["catch", "effort"]].sum())
    assert "no trip gives its vessel" in local("show", "index", status=2).err
    assert limit(local) > 0


def test_years_without_trips_keep_their_trend_and_join_without_a_step():
    report = TripsReport(TRIPS[YEAR.between(2003, 2006)], 1)
    index = report.assessed(NOMINAL, NOMINAL.index)
    assert list(index.values.loc[2003:2006]) == list(report.yearly["value"])
    correction = index.values / NOMINAL
    assert [*correction.loc[:2002]] == pytest.approx([correction.loc[2003:2004].mean()] * 2)
    assert correction[2007] == pytest.approx(correction.loc[2005:2006].mean())
    assert index.cv[2001] > index.cv[2004] and "2001-2002, 2007" in index.note.text.en


def test_a_fleet_that_changed_at_once_gets_a_new_catchability():
    changed = TRIPS.assign(vessel=TRIPS["vessel"].where(YEAR < 2005, "New " + TRIPS["vessel"]))
    results = TripResults(assessed=TripsReport(changed, 1).assessed(NOMINAL, NOMINAL.index))
    annual, options = results.applied(NOMINAL.to_frame("cpue"), LimitOptions(index_breaks="cpue:2003"))
    assert options.index_breaks == {"cpue": (2003, 2005)}
    assert annual["index_cv"].max() < 0.2


def test_a_year_or_month_of_two_vessels_is_withheld():
    few = (YEAR == 2003) | TRIPS["date"].between("2005-06-01", "2005-06-30")
    report = TripsReport(TRIPS[~few | (TRIPS.groupby(YEAR)["vessel"].rank("dense") <= 2)], 1)
    assert {row["year"] for row in report.rows()} == {2001, 2002, 2004, 2005, 2006, 2007}
    assert "2005-06" not in {row["month"] for row in report.rows()}
    assert not any(2003 in curve.x for curve in report.findings().curves)


@pytest.mark.slow
def test_the_bulletin_has_the_index_and_nothing_published_names_a_vessel(local, tmp_path):
    assess(local, TRIPS.assign(catch=TRIPS["catch"].mask(TRIPS.index == TRIPS["catch"].idxmax(), 9000)))
    # Unless it is confirmed, the whole month is left out as a slip.
    month = TRIPS.loc[TRIPS["catch"].idxmax(), "date"]
    local("fishery", "set", "sardina", "annex=true", f"confirmed={month:%Y-%m}")
    local("run", "annual")
    local("run", "publish")
    published = b""
    for path in (
        path
        for path in tmp_path.rglob("*")
        if path.is_file() and "sardina" in path.relative_to(tmp_path).parts
    ):
        published += (
            b"".join(map(zipfile.ZipFile(path).read, zipfile.ZipFile(path).namelist()))
            if path.suffix in (".docx", ".xlsx")
            else path.read_bytes()
        )
    for words in (b"uses the standardised index", b"Bentley", b"Residuals of the trips", b"absurd figures"):
        assert words in published
    assert b"Boat " not in published and "Boat " not in notes(local)
