import numpy as np
import pandas as pd
import pytest

from forecasting.production import registry
from forecasting.production.inputs import records

MSY = "SELECT value FROM latest_estimates WHERE model = 'schaefer' AND quantity = 'msy' AND series = ''"
ECONOMICS = ("price=100", "cost=150", "discount_rate=0.05")
ADVICE = "SELECT count(*) FROM latest_estimates WHERE model = 'advice'"


@pytest.fixture
def stock():
    """A Schaefer stock with r = 0.5 and K = 10,000, so an MSY of 1,250, fished down and let recover."""
    effort = np.interp(np.arange(24), [0, 11, 15, 23], [50, 520, 80, 160])
    biomass = [10_000.0]
    for trips in effort[:-1]:
        biomass.append(biomass[-1] * (1 + 0.5 * (1 - biomass[-1] / 10_000) - 0.001 * trips))
    catch = 0.001 * effort * biomass
    noisy = effort * np.random.default_rng(1).lognormal(0, 0.05, 24)
    return pd.DataFrame({"year": range(2000, 2024), "catch": catch, "effort": noisy})


def test_a_fishery_with_only_catch_and_an_index_gets_advice_once(cardumen, stock):
    cardumen.load(stock.assign(index=stock["catch"] / stock.pop("effort")).to_csv(index=False))
    cardumen("run", "annual")
    assert cardumen.value(MSY) == pytest.approx(1250, rel=0.05)
    assert "harvest-rule" in cardumen("show", "assessment", "--model", "advice").out
    assert "Unchanged" in cardumen("run", "annual").out


def test_a_fishery_with_only_months_is_assessed_from_its_complete_years(local, stock):
    rows = [f"{y}-{m:02},{c / 12},{e / 12}" for y, c, e in stock.to_numpy(dtype=object) for m in range(1, 13)]
    catch, effort = stock[["catch", "effort"]].iloc[-1] / 12
    local.load("month,catch,effort\n" + "\n".join(rows) + f"\n2024-01,{4 * catch},{effort}")
    local("run", "annual")
    assert local.value(MSY) == pytest.approx(1250, rel=0.05)
    assert local.value("SELECT origin FROM job_runs") == "2023"
    assert "price" in local.value(
        "SELECT text_en FROM latest_notes WHERE model = 'advice' AND code = 'no-economics'"
    )
    local.load(f"month,catch,effort\n2024-02,{catch},{effort}")
    assert "Unchanged" in local("run", "annual").out


def test_a_hindcast_of_too_few_years_rests_on_catches_and_displaces_nothing(local, stock):
    local.load(stock.to_csv(index=False))
    local("run", "annual", "--as-of", "2003-06")
    assert local.value("SELECT origin FROM job_runs") == "2002"
    assert "catches alone" in local("show", "assessment", "--run", 1).out
    assert local.rows("SELECT * FROM latest_notes") == []


def test_catches_alone_fit_no_model_and_say_what_would_help(local):
    local.load_months(120)
    local("run", "annual")
    assert local.value(ADVICE) == 0
    assert "What would help" in local("show", "assessment").out


def test_the_optimal_policy_reaches_the_store_and_the_terminal(local, stock, monkeypatch):
    for name in registry.MODELS.keys() - {"state-space", "gompertz-fox"}:
        monkeypatch.delitem(registry.MODELS, name)
    monkeypatch.setattr(records, "FORMS", records.FORMS[:1])
    local.load(stock.to_csv(index=False))
    local("fishery", "set", local.value("SELECT fishery FROM annual_data LIMIT 1"), *ECONOMICS)
    local("run", "annual")
    value = local.value(
        "SELECT value FROM latest_estimates WHERE quantity = 'present_value' AND model = 'gompertz-fox'"
    )
    shown = local("show", "assessment", "--model", "gompertz-fox").out
    assert "gompertz-fox: plan" in shown
    assert f"{value:,.0f}" in shown
