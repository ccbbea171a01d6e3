import numpy as np
import pandas as pd
import pytest

from forecasting import advise

YEARS = np.arange(1980, 2020)


def stock(warm, cool, last=1.0, seed=0):
    """A stock that makes `warm` or `cool` tonnes a year, surveyed at each year's start."""
    random = np.random.default_rng(seed)
    sea = np.append(random.permutation(np.resize([1.0, -1.0], len(YEARS) - 1)), last)
    made = np.where(sea > 0, warm, cool) * random.lognormal(0, 0.1, len(YEARS))
    biomass = [800_000.0]
    for production in made[:-1]:
        biomass.append(0.8 * biomass[-1] + production)
    surveyed = np.array(biomass) * random.lognormal(0, 0.02, len(YEARS))
    return pd.DataFrame(
        {"catch": 0.2 * np.array(biomass), "biomass_survey": surveyed, "sst": 17 + sea}, YEARS
    )


def advice(frame):
    return advise(frame, model="schaefer")


def test_the_production_of_warm_and_cool_years_is_recovered_and_cuts_the_limit():
    frame = stock(142_000, 200_000)
    told, blind = advice(frame), advice(frame.drop(columns="sst"))
    found = {one.quantity: one for one in told.findings.estimates}
    for name, truth in (("warm_production", 142_000), ("cool_production", 200_000)):
        assert found[name].lower < truth < found[name].upper < found[name].lower + 40_000
    assert told.held_by == "warning" and told.catch_limit < blind.catch_limit
    assert told.options.loc["as-in-warm-years", "catch"] < told.catch_limit
    assert not any("warm" in reason for reason in blind.reasons)


def test_a_stock_that_ignores_the_sea_has_the_option_and_keeps_its_limit():
    frame = stock(170_000, 170_000)
    told = advice(frame.rename(columns={"sst": "oni"}).assign(oni=lambda f: f["oni"] - 17))
    assert told.catch_limit == pytest.approx(advice(frame.drop(columns="sst")).catch_limit)
    assert "as-in-warm-years" in told.options.index
    assert any("could be chance" in reason and "ONI" in reason for reason in told.reasons)


def test_a_cool_year_has_no_option_and_no_cut():
    told = advice(stock(142_000, 200_000, last=-1.0))
    assert "as-in-warm-years" not in told.options.index and told.held_by != "warning"
