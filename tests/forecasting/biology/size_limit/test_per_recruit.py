import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from forecasting.biology.growth.curve import Growth
from forecasting.biology.size_limit.per_recruit import Cohort, fishing_at_slope, yield_per_recruit
from forecasting.biology.size_limit.spawning import Maturity, share_reaching_spawning, spawning_potential

MODEL = "yield-per-recruit"
COHORT = Cohort(Growth(21.36, 150, 0.917, -0.215, -0.0205), mortality=1.0)


@given(k=st.floats(0.1, 2), mortality=st.floats(0.1, 2), fishing=st.floats(0, 5), length=st.floats(10, 140))
def test_yield_agrees_with_numerical_integration(k, mortality, fishing, length):
    growth = Growth(21, 150, k, -0.2, -0.02)
    first = growth.age_at(length)

    def caught(age):
        return fishing * np.exp(-mortality * age - fishing * (age - first)) * growth.weight(age)

    expected = quad(caught, first, np.inf, epsabs=0)[0]
    assert yield_per_recruit(Cohort(growth, mortality), fishing, length) == pytest.approx(expected, rel=1e-6)


def test_fmax_and_f01_agree_with_a_fine_grid():
    rates = np.linspace(0, 6, 60_001)
    yields = yield_per_recruit(COHORT, rates, 70)
    slopes = np.diff(yields)
    assert fishing_at_slope(COHORT, 70, 0) == pytest.approx(rates[yields.argmax()], abs=1e-3)
    assert fishing_at_slope(COHORT, 70, 0.1) == pytest.approx(
        rates[np.argmax(slopes < slopes[0] / 10)], abs=1e-3
    )


def test_limitless_fishing_takes_allens_cohort_biomass():
    at_limit = COHORT.growth.cohort_biomass(COHORT.growth.age_at(100), 1)
    assert yield_per_recruit(COHORT, 1e6, 100) == pytest.approx(at_limit, rel=1e-4)


def test_a_limit_past_the_optimum_has_no_fmax_and_says_so(anchovy):
    assert (MODEL, "length=117", "f_max", None) not in anchovy.rows
    assert "117" in anchovy.notes(MODEL)["no-f-max"]


def test_spawning_agrees_with_following_a_cohort_year_by_year():
    maturity, fishing = Maturity(np.arange(5.0), np.array([0, 0.25, 0.5, 0.5, 1])), 0.8
    first = COHORT.growth.age_at(100)

    def follow(fishing):
        alive, spawn, first_timers = 1.0, 0.0, 0.0
        for age, (mature, new) in enumerate(
            [(0.25, 0.25), (0.5, 0.25), (0.5, 0), (1, 0.5)] + [(1, 0)] * 30, 1
        ):
            alive *= np.exp(-1 - fishing * np.clip(age - first, 0, 1))
            spawn += alive * mature * COHORT.growth.weight(age)
            first_timers += alive * new
        return np.array([spawn, first_timers])

    found = [
        measure(COHORT, maturity, fishing, 100) for measure in (spawning_potential, share_reaching_spawning)
    ]
    assert found == pytest.approx(follow(fishing) / follow(0))


def test_a_higher_limit_leaves_more_to_spawn(anchovy):
    for quantity in ("mature_at_limit", "reach_spawning", "spawning_potential"):
        shares = [anchovy.value("spawning", quantity, f"length={length}") for length in (100, 105, 117)]
        assert 0 < shares[0] < shares[1] < shares[2] < 1


def test_fishing_mortality_from_the_catch_curve_is_doubtful_and_a_set_one_is_not(
    assess, anchovy, paper, anchovy_tables
):
    rough = anchovy.row(MODEL, "f", "length=100")
    assert (rough.value, rough.status) == (anchovy.value("catch-curve", "z", "recent") - 1, "doubtful")
    known = assess(paper | {"fishing_mortality": 0}, **anchovy_tables).row(
        "spawning", "spawning_potential", "length=100"
    )
    assert (known.value, known.status) == (pytest.approx(1), "accepted")


def test_with_no_fishing_mortality_there_are_curves_but_no_single_figure(assess, paper, bundled):
    results = assess(paper, weight_at_age=bundled("weight_at_age"), maturity=bundled("maturity"))
    assert results.notes(MODEL)["fishing-mortality"].endswith("Set fishing_mortality for single figures.")
    assert "spawning_potential_by_f" in {curve.quantity for curve in results.findings.curves}
    assert "spawning_potential" not in {key[2] for key in results.rows}


def test_lengths_at_age_alone_are_enough(assess):
    ages = np.arange(1.0, 9)
    table = {"age": ages, "length": COHORT.growth.length(ages)}
    results = assess({"natural_mortality": 1, "legal_length": 70}, length_at_age=table)
    isometric = Cohort(Growth(1, 150, 0.917, -0.0205, -0.0205), 1)
    assert results.value(MODEL, "f_0.1", "length=70") == pytest.approx(fishing_at_slope(isometric, 70, 0.1))


def test_maturity_alone_asks_for_growth(assess, bundled):
    results = assess({"natural_mortality": 1}, maturity=bundled("maturity"))
    assert "import weights or lengths at age" in results.notes("spawning")["cannot-fit"]
