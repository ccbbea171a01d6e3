import numpy as np
import pandas as pd
import pytest

MODEL = "catch-curve"
COUNTS = {"age": range(7), "count": [200, 900, 1000, 400, 200, 100, 50]}


def test_it_meets_miranda_and_bettoli(assess, shared):
    table = pd.read_csv(shared / "stocks" / "catch_curve.csv").rename(columns={"catch": "count"})
    results = assess(age_composition=table)
    assert results.row(MODEL, "z").basis == "ages 3 to 10"
    assert results.value(MODEL, "z") == pytest.approx(0.51122, abs=1e-5)
    assert results.value(MODEL, "z_standard_error") == pytest.approx(0.0156, abs=5e-5)


def test_ages_up_to_the_commonest_are_left_out_unless_asked_for(assess):
    assert assess(age_composition=COUNTS).value(MODEL, "z") == pytest.approx(np.log(2))
    assert assess({"catch_curve_ages": "2,4"}, age_composition=COUNTS).value(MODEL, "z") == pytest.approx(
        np.log(5) / 2
    )


def test_a_stray_old_fish_past_an_empty_age_is_ignored(assess):
    table = {"age": range(9), "count": [*COUNTS["count"], 0, 40]}
    assert assess(age_composition=table).value(MODEL, "z") == pytest.approx(np.log(2))


def test_the_anchovys_recent_mortality_is_above_its_long_run_figure(anchovy):
    assert anchovy.value(MODEL, "z", "recent") > 1.5 > anchovy.value(MODEL, "z")
    assert "below natural mortality" in anchovy.notes(MODEL)["below-natural"]
    # Age 3 was the commonest in 1975, so ages 2 to 4 show no mortality.
    assert 1975 not in anchovy.yearly(MODEL, "z")


@pytest.mark.parametrize(
    ("counts", "reason"), [([5, 9, 4, 2], "there are 2"), ([90, 10, 20, 30], "do not fall with age")]
)
def test_a_composition_with_no_slope_gets_a_reason(assess, counts, reason):
    results = assess(age_composition={"age": range(4), "count": counts})
    assert reason in "".join(results.notes(MODEL).values())
    assert not results.has(MODEL)


def test_shares_that_do_not_add_to_100_lose_only_their_year(assess, bundled):
    table = bundled("age_composition")
    table.loc[(table["year"] == 1980) & (table["age"] == 1), "percent"] = 8.54
    results = assess(age_composition=table)
    assert "1980 are left out: their percentages add to 70" in results.notes("age-composition")["bad-shares"]
    assert set(range(1975, 1988)) - set(results.yearly("size-indicators", "young_share")) == {1980}
