import math
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from forecasting.management.stock_report import assess_stock
from forecasting.production import registry
from forecasting.production.checks.checklist import Verdict
from forecasting.production.inputs.records import Outcome, Records
from forecasting.production.settings import StockOptions
from forecasting.results import Check, Findings, Text


@pytest.fixture(scope="module")
def anchovy(bundled):
    options = StockOptions(
        live_weight_factor="1.25",
        assessment_years="1954-1988",
        equilibrium_years="1983-1987",
        reference_class="II",
        absolute_surveys="egg_production",
        ignored_surveys="stock_synthesis",
        price="50",
        cost="3000",
        discount_rate="0.05",
    )
    with warnings.catch_warnings(action="error"):
        return assess_stock(
            Records(bundled("annual").set_index("year"), options, bundled("surveys"), bundled("fleet"))
        )


@pytest.fixture(scope="module")
def rows(anchovy):
    return {(one.model, one.series, one.quantity, one.year): one for one in anchovy.estimates}


@pytest.fixture
def sound_stock():
    harvest, biomass = np.interp(np.arange(25), [0, 12, 24], [0.02, 0.35, 0.06]), [1000.0]
    for rate in harvest[:-1]:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 1000) - rate))
    index = biomass * np.random.default_rng(0).lognormal(0, 0.05, 25)
    return pd.DataFrame({"catch": harvest * biomass, "index": index}, range(2000, 2025))


def note(findings, model, code):
    (found,) = [one for one in findings.notes if (one.model, one.code) == (model, code)]
    return found


def test_the_1988_thesis_is_reproduced(rows, published):
    printed = published[published["source"].str.contains("González-Dávila 1988")]
    assert len(printed) == 14
    for row in printed.itertuples():
        year = None if math.isnan(row.year) else int(row.year)
        assert rows[row.model, row.series, row.quantity, year].value == pytest.approx(
            row.value, abs=row.tolerance
        )


def test_every_estimate_is_unique_finite_and_no_model_breaks(anchovy):
    keys = Counter((one.model, one.series, one.quantity, one.year) for one in anchovy.estimates)
    assert max(keys.values()) == 1
    assert all(math.isfinite(one.value) for one in anchovy.estimates)
    assert [one for one in anchovy.notes if one.severity == "failure"] == []


def test_the_anchovys_msy_agrees_with_other_fits(rows):
    assert 174_000 < rows["state-space", "", "msy", None].value < 223_000


def test_the_anchovy_gets_doubtful_advice_that_names_its_model(anchovy, rows):
    text = note(anchovy, "advice", "advice").text
    assert all(
        word in text.en for word in ("state-space", "1988", "doubtful", "no ground for fishing harder")
    )
    assert "dudosa" in text.es
    efforts = [
        rows["advice", "", name, 1988].value for name in ("optimal_effort", "effort_msy", "collapse_effort")
    ]
    assert efforts == sorted(efforts)


def test_more_effort_lands_more_leaves_less_and_risks_more(rows):
    names = ["closure", "current-effort", "msy", "economic-optimum", "harvest-rule"]
    quantities = ["effort", "catch", "biomass", "collapse_risk"]
    table = pd.DataFrame({q: [rows["advice", name, q, 1988].value for name in names] for q in quantities})
    table = table.sort_values("effort")
    assert table["catch"].is_monotonic_increasing
    assert table["biomass"].is_monotonic_decreasing
    assert table["collapse_risk"].is_monotonic_increasing


def test_the_runaway_effort_driven_fits_give_no_advice_anywhere(anchovy):
    for model in ("gompertz-fox", "gompertz-fox-r", "gompertz-fox-k", "gompertz-fox-rk"):
        own = [one for one in anchovy.estimates if one.model == model]
        assert {one.status for one in own} == {"not identifiable"}
        assert not any("effort" in one.quantity or one.series for one in own)
        assert not any(one.series == model for one in anchovy.estimates)


def test_models_are_compared_as_the_whole_stocks_live_weight(anchovy, rows):
    california = (4300 + 2956 + 1626 + 1861) / 4
    converted = rows["comparison", "schaefer-equilibrium", "msy", None].value
    assert converted == pytest.approx((115_311.7 + california) * 1.25, rel=1e-4)
    assert note(anchovy, "comparison", "disagreement").severity == "warning"


def test_each_index_is_left_out_and_only_the_absolute_survey_is_indispensable(rows):
    statuses = {series: one.status for (_, series, quantity, _), one in rows.items() if quantity == "msy"}
    assert statuses["without egg_production"] == "not identifiable"
    for name in ("cpue", "acoustic", "larval_census"):
        assert statuses[f"without {name}"] != "not identifiable"
    assert "without stock_synthesis" not in statuses


def test_the_fits_with_no_process_error_say_that_their_intervals_may_be_too_narrow(anchovy):
    warned = {one.model for one in anchovy.notes if one.code == "exact-dynamics"}
    assert warned == {"schaefer", "fox", "pella-tomlinson"}


def test_the_plots_have_their_series(rows):
    assert rows["state-space", "egg_production", "index_as_biomass", 1980].value == pytest.approx(870_000)
    assert max(year for (_, series, _, year) in rows if series == "peel 5") == 1982
    assert rows["advice", "history", "effort", 1981].value == 3364
    assert rows["advice", "history", "optimal_effort", 1987].value == pytest.approx(
        rows["advice", "", "optimal_effort", 1988].value
    )


@pytest.mark.parametrize("years", [0, 5])
def test_a_record_too_short_gets_no_advice_and_is_told_what_would_help(sound_stock, years):
    findings = assess_stock(Records(sound_stock.iloc[:years], StockOptions()))
    assert findings.estimates == ()
    assert "What would help" in note(findings, "advice", "no-advice").text.en


def test_an_uninformative_record_gets_no_advice_and_no_comparison(sound_stock):
    annual = sound_stock.iloc[:12].assign(index=np.random.default_rng(0).lognormal(0, 0.1, 12))
    findings = assess_stock(Records(annual, StockOptions()))
    assert {one.status for one in findings.estimates} == {"not identifiable"}
    assert not {"advice", "comparison"} & {one.model for one in findings.estimates}
    assert "a survey of the whole stock" in note(findings, "advice", "no-advice").text.en


@pytest.fixture
def broken_headline(monkeypatch):
    for name in ("fox", "pella-tomlinson"):
        monkeypatch.delitem(registry.MODELS, name)
    monkeypatch.setitem(registry.MODELS, "state-space", registry.ProductionModel(lambda records: 1 / 0))


def test_a_broken_headline_is_recorded_and_another_model_advises_by_name(sound_stock, broken_headline):
    findings = assess_stock(Records(sound_stock, StockOptions()))
    assert "ZeroDivisionError" in note(findings, "state-space", "error").text.en
    assert not any(one.model == "state-space" for one in findings.estimates)
    assert note(findings, "advice", "advice").series == "schaefer"
    assert note(findings, "advice", "no-process-error").severity == "warning"
    assert {one.status for one in findings.estimates if one.model == "advice"} == {"doubtful"}


def test_no_model_stands_in_where_the_headline_finds_no_effect_of_fishing(
    sound_stock, broken_headline, monkeypatch
):
    verdict = Verdict((Check("state-space", "fishing-signal", "failed", Text("", "")),))
    outcome = Outcome(Findings(), verdict.status, (), verdict=verdict)
    monkeypatch.setitem(registry.MODELS, "state-space", registry.ProductionModel(lambda records: outcome))
    findings = assess_stock(Records(sound_stock, StockOptions()))
    assert {one.status for one in findings.estimates if one.model == "schaefer"} == {"accepted"}
    assert "little effect of fishing" in note(findings, "advice", "no-advice").text.en


def test_no_model_of_constant_catchability_stands_in_where_it_drifts(sound_stock, broken_headline):
    findings = assess_stock(Records(sound_stock, StockOptions(catchability_drift=True)))
    assert note(findings, "advice", "no-advice")
    assert not any(one.model == "advice" for one in findings.estimates)
