import numpy as np
import pandas as pd
import pytest
from scipy.stats import truncnorm

import forecasting

pytestmark = pytest.mark.filterwarnings("error")

BIOLOGY = {"asymptotic_length": 500, "growth_k": 0.2, "natural_mortality": 0.3, "maturity_length": 280}


def fished(f_m, years=(2019,), width=10):
    """A steady catch and its true spawning ratio, from fish of many growth curves followed by age."""
    ages = np.arange(0.005, 25, 0.01)[:, None]
    lengths = truncnorm.ppf(np.linspace(0.01, 0.99, 60), -2, 2, 500, 50) * -np.expm1(-0.2 * ages)
    selected = 1 / (1 + 19 ** ((220 - lengths) / 40))
    alive = np.exp(-0.3 * ages - 0.3 * f_m * 0.01 * selected.cumsum(axis=0))
    eggs = lengths**3 / (1 + 19 ** ((0.56 * lengths[-1] - lengths) / 40))
    counts, edges = np.histogram(lengths, np.arange(0, 700, width), weights=alive * selected)
    sample = pd.DataFrame({"length": edges[1:] - width / 2, "count": (2000 * counts / counts.sum()).round()})
    table = pd.concat(sample[sample["count"] > 0].assign(year=year) for year in years)
    return table, (alive * eggs).sum() / (np.exp(-0.3 * ages) * eggs).sum()


@pytest.mark.parametrize(("f_m", "width"), [(0.3, 10), (1, 1), (1, 30), (3, 10)])
def test_it_finds_the_fishing_of_a_stock_followed_by_age(f_m, width):
    lengths, truth = fished(f_m, width=width)
    found = forecasting.spawning_ratio(lengths, **BIOLOGY).loc[2019]
    assert found["f_m"] == pytest.approx(f_m, rel=0.1, abs=0.05)
    assert found["sl50"] == pytest.approx(220, rel=0.03)
    assert found["spr"] == pytest.approx(truth, rel=0.12)


@pytest.mark.parametrize(
    "wrong", [{"asymptotic_length": 535}, {"natural_mortality": 0.45}, {"growth_k": 0.28}]
)
def test_the_range_allows_for_a_wrong_guess_at_growth_or_mortality(wrong):
    lengths, truth = fished(1)
    found = forecasting.spawning_ratio(lengths, **BIOLOGY | wrong).loc[2019]
    assert found["spr"] != pytest.approx(truth, rel=0.15)
    assert found["spr_lower"] < truth < found["spr_upper"]


def test_the_pouting_agrees_with_the_r_package(shared):
    lengths = pd.read_csv(shared / "advice" / "pouting_lengths.csv")
    lbspr = pd.read_csv(shared / "advice" / "pouting_lbspr.csv", index_col="year")
    biology = {"asymptotic_length": 467, "growth_k": 0.21, "natural_mortality": 0.37, "maturity_length": 192}
    ratios = (forecasting.spawning_ratio(lengths, **biology) / lbspr).median()
    assert ratios["f_m"] == pytest.approx(1, abs=0.2)
    assert ratios["sl50"] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("factor", "words"), [(0.1, "too short"), (2, "longer than this species")])
def test_lengths_in_another_unit_are_refused(factor, words):
    lengths, _ = fished(1)
    with pytest.raises(forecasting.CannotFit, match=words):
        forecasting.spawning_ratio(lengths.assign(length=lengths["length"] * factor), **BIOLOGY)


def test_a_year_with_few_fish_is_left_out_with_a_warning():
    lengths = pd.concat([fished(1)[0], pd.DataFrame({"year": 2020, "length": [200, 300], "count": 5})])
    with pytest.warns(UserWarning, match="2020"):
        assert list(forecasting.spawning_ratio(lengths, **BIOLOGY).index) == [2019]


def test_a_lacking_setting_is_named():
    lengths, partial = fished(1)[0], BIOLOGY | {"maturity_length": None}
    with pytest.raises(forecasting.CannotFit, match="maturity_length"):
        forecasting.spawning_ratio(lengths, **partial)
    with pytest.warns(UserWarning, match="Set maturity_length"):
        assert forecasting.advise(LANDINGS, lengths=lengths, **partial).basis == "catch"


LANDINGS = pd.DataFrame({"catch": 1000.0}, range(2005, 2020))


def test_landings_and_lengths_give_a_status_and_large_old_fish_are_not_cut():
    light, heavy = (
        forecasting.advise(LANDINGS, lengths=fished(f_m, range(2016, 2020))[0], **BIOLOGY) for f_m in (0.2, 4)
    )
    assert light.basis == heavy.basis == "lengths"
    assert heavy.catch_limit < 800 < 1000 <= light.catch_limit
    assert light.p_depleted < 0.15 < 0.5 < heavy.p_depleted
    assert light.estimates.loc["f_fmsy", "value"] < 1 < heavy.estimates.loc["f_fmsy", "value"]


def test_the_annual_job_runs_it_and_says_which_setting_is_lacking(local):
    local.load(LANDINGS.rename_axis("year").to_csv())
    local.load(fished(0.2, range(2016, 2020))[0].rename(columns={"length": "length_mm"}).to_csv(index=False))
    local("fishery", "set", "sardina", *(f"{name}={BIOLOGY[name]}" for name in list(BIOLOGY)[:3]))
    local("run", "annual")
    assert "maturity_length" in local("show", "assessment").out
    local("fishery", "set", "sardina", "maturity_length=280")
    local("run", "annual")
    (advice,) = local.rows("SELECT basis, catch_limit, b_bmsy FROM latest_advice")
    assert (advice["basis"], advice["catch_limit"] >= 1000, advice["b_bmsy"] > 1) == ("lengths", True, True)
    assert "By their lengths" in local("show", "assessment").out
