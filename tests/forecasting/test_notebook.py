import warnings

import numpy as np
import pandas as pd
import pytest

from forecasting import advise, assess


@pytest.fixture(scope="module")
def stock():
    """A Schaefer stock, its true index, and one measured with an error of 10%."""
    catch, biomass = np.interp(range(30), [0, 12, 20, 29], [400, 1700, 1000, 1100]), [10_000.0]
    for taken in catch[:-1]:
        biomass.append(biomass[-1] + 0.5 * biomass[-1] * (1 - biomass[-1] / 10_000) - taken)
    truth = pd.Series(biomass, range(1991, 2021)) / 1000
    measured = truth * np.random.default_rng(0).lognormal(0, 0.1, 30)
    return pd.DataFrame({"catch": catch, "index": measured}), truth


def test_a_column_named_cpue_is_the_fisherys_index(stock):
    annual = stock[0].tail(7)
    with warnings.catch_warnings(action="error"):
        advice = advise(annual.rename(columns={"index": "cpue"}))
    assert (advice.basis, advice.catch_limit) == ("index", pytest.approx(advise(annual).catch_limit))


@pytest.mark.parametrize("column", ["CPUE", "survey", "cpue"])
def test_a_column_that_is_not_used_is_warned_of_at_the_users_line(stock, column):
    with pytest.warns(UserWarning, match=f"not used: '{column}'") as caught:
        advise(stock[0].tail(7).assign(**{column: 1.0}))
    assert caught[0].filename == __file__


def test_a_models_fitted_index_is_nearer_the_truth_than_the_observed(stock):
    annual, truth = stock
    result = assess(annual, "schaefer")
    fitted = result.fitted.loc["index"]
    np.testing.assert_allclose(fitted["observed"], annual["index"])
    assert np.log(fitted["fitted"] / truth).std() < 0.5 * np.log(annual["index"] / truth).std()
    np.testing.assert_allclose(result.residuals["index"], np.log(annual["index"] / fitted["fitted"]))
    assert "msy" in repr(result)
    assert len(result.plot().axes) == 5


def test_with_no_model_each_series_is_set_against_one_trend(stock):
    annual = stock[0].tail(7).assign(index_trawl=lambda each: 3 * each["index"])
    fitted = advise(annual).fitted["fitted"]
    np.testing.assert_allclose(fitted["index_trawl"], 3 * fitted["index"])


def test_advice_from_catches_alone_shows_and_plots_itself(stock):
    advice = advise(stock[0][["catch"]])
    assert advice.fitted.empty
    assert advice.residuals.empty
    assert f"{advice.catch_limit:,.0f}" in advice._repr_html_()
    assert advice.plot().axes[0].patches[-1].get_height() == advice.catch_limit
