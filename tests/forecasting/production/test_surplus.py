import numpy as np
import pandas as pd
import pytest

from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare
from forecasting.production.surplus import surplus_production


@pytest.fixture(scope="module")
def anchovy(bundled):
    data = prepare(bundled("annual").set_index("year"), StockOptions(live_weight_factor=1.25))
    return surplus_production(bundled("surveys"), data)


def years_of(findings, series, quantity):
    return [each.year for each in findings.estimates if (each.series, each.quantity) == (series, quantity)]


def test_it_meets_the_published_tables(anchovy, published):
    values = {(each.series, each.quantity, each.year): each.value for each in anchovy.estimates}
    rows = published.query("model == 'surplus'")
    assert len(rows) == 2
    for row in rows.itertuples():
        assert values[row.series, row.quantity, row.year] == pytest.approx(row.value, abs=row.tolerance)
    assert values["stock_synthesis", "mean_production", None] == pytest.approx(159_000, abs=500)


def test_surveys_years_apart_are_not_neighbours(anchovy):
    assert years_of(anchovy, "egg_production", "production") == [*range(1954, 1966), *range(1978, 1985)]


def test_a_catch_above_the_survey_is_flagged(anchovy):
    (note,) = anchovy.notes
    assert (note.series, note.severity) == ("acoustic", "warning")
    assert "1979, 1982" in note.text.en


def test_a_missing_catch_gives_no_production():
    annual = pd.DataFrame({"catch": [10, np.nan, 30, 40]}, index=range(2000, 2004))
    surveys = pd.DataFrame({"year": range(2000, 2004), "survey": "a", "biomass": 100.0})
    findings = surplus_production(surveys, prepare(annual, StockOptions()))
    assert years_of(findings, "a", "production") == [2000, 2002]
