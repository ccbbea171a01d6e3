"""ICES's published answers for western Channel plaice (ple.27.7e), as given in Fischer's cat3advice."""

import numpy as np
import pandas as pd
import pytest

import forecasting
from forecasting.management.advice.rules import ices

PREVIOUS = 1742


@pytest.fixture(scope="module")
def plaice(shared):
    return pd.read_csv(shared / "advice" / "plaice.csv", index_col="year")


@pytest.fixture
def index(plaice):
    return plaice["index"].dropna().to_numpy()


def test_rfb_and_rb(plaice, index):
    trigger, f = ices.trigger_of(index), plaice.loc[2021, "mean_length"] / ices.reference_length(264, 585)
    assert (trigger, ices.trend(index), f) == pytest.approx((0.3924721, 0.738718, 0.927225), abs=1e-6)
    wanted = ices.rfb(PREVIOUS, index, trigger, f, k=0.11), ices.rb(PREVIOUS, index, trigger)
    assert wanted == pytest.approx((1133.537, 643.423), abs=1e-3)
    assert ices.stabilised(np.array(wanted), PREVIOUS, 1) == pytest.approx(1219.4)


def test_chr(plaice, index):
    rate = ices.target_rate(*(plaice[["catch", "index", "mean_length"]] / [1, 1, 330]).to_numpy().T)
    wanted = ices.constant_rate(index[-1], rate, ices.trigger_of(index))
    assert (rate, wanted) == pytest.approx((2212.270, 1137.582), abs=1e-3)
    assert ices.stabilised(wanted, PREVIOUS, 1) == pytest.approx(1219.4)


def test_tuned_chr_escapes_the_cap_under_its_trigger(plaice):
    index, dead = plaice["tuned_index"], plaice["tuned_landings"] + plaice["tuned_discards"] / 2
    latest, trigger = index.loc[2022:].mean(), 3.7 * index[2007]
    rate = 0.66 * ices.target_rate(dead.to_numpy(), index.to_numpy(), np.ones(len(index)))
    wanted = ices.constant_rate(latest, rate, trigger, multiplier=1)
    kept = ices.stabilised(wanted, 1056.5, ices.safeguard(latest, trigger))
    discarded = (plaice["tuned_discards"] / plaice["tuned_catch"]).loc[2012:].mean()
    assert (rate, wanted, kept / (1 - discarded / 2)) == pytest.approx((1395.323, 690.475, 795.623), abs=1e-3)


def test_the_advice_offers_rb_as_published(plaice):
    options = forecasting.advise(plaice.loc[:2021, ["catch", "index"]], last_limit=PREVIOUS).options
    assert options.loc["rb", "catch"] == pytest.approx(1219.4)


def test_each_rule_by_hand():
    index = np.array([4.0, 4, 4, 3, 1])
    assert ices.rb(100, index, trigger=2) == 100 * 0.5 * 0.5 * 0.5
    assert ices.rfb(100, index, 2, f=1.1, k=0.25) == pytest.approx(100 * 0.5 * 1.1 * 0.5 * 0.9)
    assert ices.one_over_two(100, index, trigger=2) == pytest.approx(100 / 3.5 * 0.5)
    assert ices.one_over_two(100, np.array([1.0, 1, 9]), trigger=2) == pytest.approx(180)
    assert ices.statistical_trigger(np.exp([-1.0, 0, 1])) == pytest.approx(np.exp(-1.645))
    assert ices.first_capture_length(pd.Series([2, 5, 10, 7], [100, 110, 120, 130])) == 110
    stick = ices.hockey_stick(np.array([0.29, 0.4, 0.9]), np.log(1000), 0.5)
    assert stick == pytest.approx(np.array([0, 800, 1000]) * np.exp(-0.38532 * 0.5), rel=1e-5)
