import numpy as np
import pandas as pd
import pytest

from forecasting.production.logistic import fit_logistic


def values(surveys):
    return {(each.series, each.quantity, each.year): each.value for each in fit_logistic(surveys).estimates}


def test_it_meets_the_published_figures(bundled, published):
    found, rows = values(bundled("surveys")), published.query("model == 'logistic'")
    assert len(rows) == 2
    for row in rows.itertuples():
        year = None if np.isnan(row.year) else row.year
        assert found[row.series, row.quantity, year] == pytest.approx(row.value, abs=row.tolerance)
    assert found["egg_production", "r", None] == pytest.approx(0.255, abs=5e-4)
    assert found["stock_synthesis", "r", None] == pytest.approx(0.225, abs=5e-4)


def test_the_unsorted_fit_stands_beside_the_flattering_one(bundled):
    found = values(bundled("surveys"))
    assert found["larval_census", "r2", None] == pytest.approx(0.90, abs=0.005)
    assert found["larval_census", "r2_unsorted", None] == pytest.approx(0.80, abs=0.005)


def test_a_logistic_series_with_gaps_gives_back_its_curve():
    years = np.array([1950, 1951, 1955, 1956, 1962, 2020])
    surveys = pd.DataFrame(
        {"year": years, "survey": "a", "biomass": 900 / (1 + np.exp(-0.4 * (years - 1957)))}
    )
    found = values(surveys)
    assert (found["a", "r", None], found["a", "inflection_year", None]) == pytest.approx((0.4, 1957))


def test_a_series_that_only_falls_gets_a_note_and_stops_no_other(bundled):
    falling = pd.DataFrame({"year": range(1990, 1996), "survey": "trawl", "biomass": [9, 8, 7, 0, 5, np.nan]})
    findings = fit_logistic(pd.concat([bundled("surveys"), falling]))
    assert [note.series for note in findings.notes if note.severity == "failure"] == ["trawl"]
    assert len({each.series for each in findings.estimates}) == 4
