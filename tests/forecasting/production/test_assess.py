import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

import forecasting
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare

# The simulated stocks carry their true biomass, which no model may read.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*not used. 'true_biomass';")


@pytest.fixture
def annual(simulate):
    return simulate(process_sd=0.03, observation_sd=0.1, years=25)


@pytest.mark.parametrize("model", ["state-space", "schaefer"])
def test_results_do_not_depend_on_units(annual, model):
    plain = forecasting.assess(annual, model)
    scaled = forecasting.assess(annual.assign(catch=annual["catch"] * 1000, index=annual["index"] / 7), model)
    assert scaled.status == plain.status
    for quantity, factor in {"K": 1000, "msy": 1000, "r": 1}.items():
        np.testing.assert_allclose(
            scaled.estimates.loc[quantity], factor * plain.estimates.loc[quantity], rtol=1e-4
        )
    for quantity, factor in {"biomass": 1000, "b_bmsy": 1, "f_fmsy": 1}.items():
        np.testing.assert_allclose(
            scaled.yearly.loc[quantity], factor * plain.yearly.loc[quantity], rtol=1e-4
        )


def test_the_same_data_give_the_same_answer_in_any_row_order(annual):
    shuffled = annual.sample(frac=1, random_state=0).reset_index()
    assert forecasting.assess(shuffled).findings == forecasting.assess(annual).findings


def test_an_absent_year_is_a_gap_and_the_reasons_name_it(annual):
    blank = annual.copy()
    blank.loc[1990] = np.nan
    result = forecasting.assess(annual.drop(1990))
    assert result.findings == forecasting.assess(blank).findings
    assert any("1990" in reason and "interpolated" in reason for reason in result.reasons)


def test_a_zero_index_is_treated_as_missing_and_the_reasons_name_it(annual):
    annual.loc[1995, "index"] = 0
    result = forecasting.assess(annual)
    assert result.status != "not identifiable"
    assert any("1995" in reason and "treated as missing" in reason for reason in result.reasons)


@pytest.mark.parametrize("model", ["state-space", "fox"])
def test_too_few_years_are_not_identifiable_and_the_reason_names_them(annual, model):
    result = forecasting.assess(annual.iloc[:5], model)
    assert result.status == "not identifiable"
    assert "1980-1984 has 5" in result.reasons[0]
    assert result.estimates.empty
    assert result.yearly.empty


def test_removals_are_all_fleets_live_weight_with_no_gap_taken_for_zero():
    frame = pd.DataFrame(
        {"catch": [None, 10, None, 30], "other_catch": [4, 4, 8, None]}, range(2000, 2004), dtype=float
    )
    data = prepare(frame, StockOptions(live_weight_factor=1.25))
    assert data.removals.tolist() == [5, 17.5, 35, 47.5]
    assert len(data.repairs) == 3


def test_a_supplied_index_is_never_mixed_with_catch_over_effort(annual):
    annual["effort"] = 5.0
    annual.loc[1985, "index"] = np.nan
    (index,) = prepare(annual, StockOptions()).indices
    assert index.name == "index"
    assert np.isnan(index.values[5])


def test_a_peel_removes_calendar_years_rather_than_observations(annual):
    annual["index_survey"] = annual["index"][::4]
    peeled = prepare(annual, StockOptions()).peeled(3)
    assert peeled.last_year == 2001
    assert [int(index.seen.sum()) for index in peeled.indices] == [22, 6]


def test_a_mistyped_survey_name_is_reported(annual):
    surveys = pd.DataFrame({"year": [1990, 1995, 2000], "survey": "eggs", "biomass": [500.0, 400, 600]})
    result = forecasting.assess(annual, surveys=surveys, absolute_surveys="egs")
    assert any("'egs'" in reason and "eggs" in reason for reason in result.reasons)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda frame: frame.rename(columns={"catch": "Catch"}), "rename 'Catch' to 'catch'"),
        (lambda frame: pd.concat([frame, frame.loc[[1984]]]), "more than one row for 1984"),
        (lambda frame: frame.assign(catch=frame["catch"].mask(frame.index == 1991, -1)), "negative in 1991"),
        (
            lambda frame: frame.assign(index=frame["index"].mask(frame.index == 1992, np.inf)),
            "finite number in 1992",
        ),
        (lambda frame: frame.assign(catch="n/a"), "not a finite number in 1980-2004"),
        (lambda frame: frame.set_axis(frame.index + 0.5), "whole years"),
        (lambda frame: frame.rename(index={2004: 20004}), "mistyped year"),
        (lambda frame: frame.assign(catch=0), "no yearly catch"),
    ],
)
def test_malformed_input_is_refused_with_the_cause(annual, spoil, message):
    with pytest.raises(ValueError, match=message):
        forecasting.assess(spoil(annual))


def test_mistaken_arguments_name_the_remedy(annual):
    with pytest.raises(ValueError, match="choose one of state-space"):
        forecasting.assess(annual, "shaefer")
    with pytest.raises(TypeError, match="did you mean 'prior_r'"):
        forecasting.assess(annual, priors_r=(0.1, 0.5))
    with pytest.raises(ValueError, match=r"prior_r.*low end must be below"):
        forecasting.assess(annual, prior_r=(0.5, 0.1))
    with pytest.raises(ValueError, match="needs yearly effort"):
        forecasting.assess(annual, "gompertz-fox")


@pytest.mark.parametrize(
    ("model", "quantity"),
    [
        ("gompertz-fox", "msy"),
        ("schaefer-equilibrium", "msy"),
        ("fox-equilibrium", "msy"),
        ("surplus", "mean_production:biomass_survey"),
    ],
)
def test_the_papers_models_are_reached_by_name(annual, model, quantity):
    annual = annual.assign(effort=annual["catch"] / annual["index"], biomass_survey=annual["true_biomass"])
    assert forecasting.assess(annual, model).estimates.loc[quantity, "value"] == pytest.approx(100, rel=0.35)


def test_settings_parse_from_typed_text():
    options = StockOptions(prior_k="1e5, 2e6", price_by_year="1988:50,1992:65", absolute_surveys="a,b")
    assert (options.prior_k, options.price_by_year) == ((1e5, 2e6), {1988: 50, 1992: 65})
    with pytest.raises(ValidationError, match="harvest_rule_floor must be below"):
        StockOptions(harvest_rule_floor="1.2")


def test_no_effort_is_a_closure_without_a_catch_and_a_gap_with_one():
    frame = pd.DataFrame(
        {"catch": [10, None, 30, 40], "effort": [1, 0, 3, 0]}, range(2000, 2004), dtype=float
    )
    data = prepare(frame, StockOptions())
    assert data.catch.tolist() == [10, 0, 30, 40]
    np.testing.assert_array_equal(data.effort, [1, 0, 3, np.nan])
    assert "Effort is zero in 2003" in data.repairs[0].en


@pytest.mark.parametrize("model", ["fox-equilibrium", "logistic"])
def test_too_few_years_are_not_identifiable_in_the_descriptive_models_too(annual, model):
    short = annual.assign(effort=annual["catch"] / annual["index"], biomass_survey=500.0).iloc[:3]
    assert forecasting.assess(short, model).status == "not identifiable"


@pytest.mark.parametrize(
    ("model", "column"),
    [("fox-equilibrium", "catch"), ("logistic", "biomass_a"), ("surplus", "biomass_a"), ("surplus", "catch")],
)
def test_the_descriptive_models_name_the_year_that_they_leave_out(annual, model, column):
    annual = annual.assign(effort=annual["catch"] / annual["index"], biomass_a=np.linspace(500, 900, 25))
    annual.loc[1991, column] = np.nan if column == "catch" else 0
    assert any("1991" in reason for reason in forecasting.assess(annual, model).reasons)
