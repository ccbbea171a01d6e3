import numpy as np
import pandas as pd
import pytest

import forecasting

pytestmark = pytest.mark.filterwarnings("error")


def surveyed(annual, years=6, bias=1.0):
    """Only the last years have a survey, which is too few for a model. The fixture's index is in tonnes."""
    return pd.DataFrame({"catch": annual["catch"], "biomass_trawl": bias * annual["index"].iloc[-years:]})


def size(advice):
    return advice.estimates.loc["b_bmsy", "value"]


def test_a_stock_that_collapsed_and_recovered_reads_as_recovered(schaefer):
    annual = schaefer(0.2, 0.6, 0.7, 0.01, 0.02, 0.02, years=40)
    assert annual["index"].min() < 500 < 7000 < annual["index"].iloc[-1]
    advice = forecasting.advise(surveyed(annual), resilience="medium")
    assert (advice.basis, size(advice) > 1.2, advice.p_depleted < 0.1) == ("survey", True, True)
    assert 3 * annual["catch"].iloc[-1] < advice.catch_limit < 1250 * 1.6


def test_a_stock_that_is_collapsing_reads_as_depleted(schaefer):
    annual = schaefer(0.1, 0.3, 0.6)
    advice = forecasting.advise(surveyed(annual), resilience="medium")
    assert size(advice) < 0.5 < advice.p_depleted
    assert advice.catch_limit < 0.4 * annual["catch"].iloc[-1]


def test_a_survey_in_tonnes_narrows_the_harvest_rate_about_the_truth(schaefer):
    annual = surveyed(schaefer(0.1, 0.1), years=7)
    relative = annual.rename(columns={"biomass_trawl": "index"})
    tonnes, index = (
        forecasting.advise(each, natural_mortality=0.4).estimates.loc["f_fmsy"] for each in (annual, relative)
    )
    assert tonnes["lower"] < 0.1 / 0.25 < tonnes["upper"]
    assert tonnes["upper"] / tonnes["lower"] < 0.6 * index["upper"] / index["lower"]


def test_natural_mortality_sets_the_share_that_may_be_taken(schaefer):
    annual = surveyed(schaefer(0.2, 0.2))
    slow, quick = (forecasting.advise(annual, natural_mortality=m, max_change=9) for m in (0.08, 0.5))
    assert slow.catch_limit < 0.7 * quick.catch_limit


def test_a_lone_survey_has_less_weight_than_several(schaefer):
    def effect(years):
        annual = schaefer(0.1, 0.2)
        low, high = (forecasting.advise(surveyed(annual, years, bias), max_change=9) for bias in (0.5, 2))
        return high.catch_limit / low.catch_limit

    assert 1 < effect(1) < effect(4) < 3.5


def test_a_survey_that_always_finds_less_than_is_caught_counts_only_as_an_index(schaefer):
    annual = surveyed(schaefer(0.2, 0.2), years=7, bias=0.05)
    advice = forecasting.advise(annual)
    assert advice.basis == "index"
    assert advice.catch_limit == forecasting.advise(annual.set_axis(["catch", "index"], axis=1)).catch_limit
    assert any("miss part of the stock" in reason for reason in advice.reasons)


def test_no_survey_lifts_the_limit_past_the_cap_and_the_best_catch(schaefer):
    annual = surveyed(schaefer(0.1, 0.2), bias=1000)
    advice = forecasting.advise(annual)
    assert advice.held_by == "cap"
    assert advice.catch_limit <= max(annual["catch"].max(), 1.3 * annual["catch"].iloc[-1])


@pytest.fixture(scope="module")
def anchovy(shared):
    return pd.read_csv(shared / "advice" / "northern_anchovy.csv", index_col="year")


def test_the_northern_anchovy_reads_as_collapsed_in_2011_and_recovered_in_2021(anchovy):
    then, now, acoustic = (
        forecasting.advise(each, resilience="high")
        for each in (anchovy.loc[:2011], anchovy, anchovy.filter(regex="catch|biomass"))
    )
    assert size(then) < 0.6
    assert size(now) > 1.5
    assert now.p_depleted < 0.1
    assert 100_000 < now.catch_limit < 780_000
    assert acoustic.p_depleted < 0.2


@pytest.mark.slow
def test_the_northern_anchovy_s_limit_does_not_leap_in_the_1980s(anchovy):
    limits = [
        forecasting.advise(anchovy.loc[:year], resilience="high").catch_limit for year in range(1984, 1989)
    ]
    assert np.abs(np.diff(np.log(limits))).max() < np.log(2)
