"""A figure that cannot be right sets nothing, and every front names it."""

from pathlib import Path

import pandas as pd
import pytest

from forecasting import advise, assess, forecast

CASES = Path(__file__).parent / "cases"
LIMIT = "SELECT year, catch_limit FROM latest_advice"


@pytest.fixture(autouse=True)
def _today(set_clock):
    set_clock("2026-12-20T12:00+00:00")


@pytest.fixture
def stock():
    annual = pd.read_csv(CASES / "year_in_kg.csv", index_col="year").astype(float)
    annual.loc[2024, "catch"] /= 1000
    return annual


@pytest.fixture
def months():
    frame = pd.read_csv(CASES / "month_in_kg.csv", index_col="month")
    frame.loc["2025-03"] /= 1000
    return frame.set_axis(pd.PeriodIndex(frame.index, freq="M", name="month"))


def test_a_month_in_kilograms_is_named_at_import_and_sets_no_limit_until_confirmed(local):
    assert (
        "In 2025-03, the catch is about 1,000 times too high"
        in local.load((CASES / "month_in_kg.csv").read_text()).out
    )
    local("run", "annual")
    assert local.rows(LIMIT) == [{"year": 2026, "catch_limit": pytest.approx(9600, rel=0.1)}]
    assert "times too high" in local("show", "assessment").out
    assert local.value("SELECT catch FROM monthly_data WHERE month = '2025-03'") > 1e6
    assert local.value("SELECT catch FROM annual_data WHERE year = 2025") < 15_000
    local("fishery", "set", "confirmed=2025-03")
    assert local.value("SELECT catch FROM annual_data WHERE year = 2025") > 1e6


def test_the_correction_of_a_slip_draws_no_warning(local):
    local.load((CASES / "month_in_kg.csv").read_text())
    assert "Warning" not in local.load("month,catch\n2025-03,1500").out


def test_a_year_of_months_in_kilograms_moves_neither_forecast_nor_limit(local, months):
    wrong = months.copy()
    wrong.loc["2025"] *= 1000
    pd.testing.assert_frame_equal(
        forecast(wrong, "catch")[[0.5]], forecast(months, "catch")[[0.5]], rtol=0.15
    )
    assert "2025-01 to 2025-12" in local.load(wrong.to_csv()).out
    local("run", "annual")
    assert local.rows(LIMIT) == [{"year": 2026, "catch_limit": pytest.approx(9600, rel=0.15)}]


def test_a_parts_slip_is_in_no_total(local, months):
    local.load(months.to_csv(), fishery="north")
    local.load((CASES / "month_in_kg.csv").read_text(), fishery="south")
    local("fishery", "set", "parts=north,south", "--fishery", "coast")
    year = local.value("SELECT catch FROM annual_data WHERE fishery = 'coast' AND year = 2025")
    assert year == pytest.approx(2 * months.loc["2025", "catch"].sum(), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "years", "factor"),
    [("catch", [2025], 1000), ("catch", [2024], 0.001), ("index", range(2012, 2026), 100)],
)
def test_the_job_and_the_function_name_the_same_slip_and_give_the_sound_limit(
    local, stock, column, years, factor
):
    wrong = stock.copy()
    wrong.loc[list(years), column] *= factor
    advice = advise(wrong)
    (named,) = [reason for reason in advice.reasons if "another unit" in reason]
    assert f"confirmed={years[0]}" in named
    assert (advice.year, advice.catch_limit) == (2026, pytest.approx(advise(stock).catch_limit, rel=0.15))
    assert named in local.load(wrong.to_csv()).out.replace("\n", " ")
    local("run", "annual")
    assert local.rows(LIMIT) == [{"year": 2026, "catch_limit": pytest.approx(advice.catch_limit, rel=0.02)}]


def test_a_last_year_in_kilograms_is_not_the_last_catch(stock):
    wrong = stock[["catch"]].copy()
    wrong.loc[2025] *= 1000
    advice = advise(wrong)
    assert advice.year == 2026
    assert advice.options.loc["last-catch", "catch"] == stock.loc[2024, "catch"]


def test_a_survey_in_kilograms_is_named(stock):
    surveys = pd.DataFrame({"year": stock.index, "survey": "sonar", "biomass": stock["index"] * 1000})
    surveys.loc[2020, "biomass"] *= 1000
    result = assess(stock, "schaefer", surveys=surveys)
    assert any("In 2020" in reason and "sonar" in reason for reason in result.reasons)
    assert 2020 not in result.fitted.loc["sonar"].index
    assert 2020 in assess(stock, "schaefer", surveys=surveys, confirmed=[2020]).fitted.loc["sonar"].index
