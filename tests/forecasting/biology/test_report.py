import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from forecasting.biology.settings import BiologyOptions


def test_it_meets_every_published_row(anchovy, peru, published):
    rows = published[published["model"].isin(["allen", "ricker-concentration"])]
    assert len(rows) == 12
    for row in rows.itertuples():
        results = anchovy if row.model == "allen" else peru
        value = results.value(row.model, row.quantity, row.series, None if np.isnan(row.year) else row.year)
        assert value == pytest.approx(row.value, abs=row.tolerance), row


def test_no_data_gives_no_findings(assess):
    found = assess(recruitment={"year": []}).findings
    assert (found.estimates, found.notes) == ((), ())


def test_with_no_settings_each_analysis_names_those_it_lacks(assess, anchovy_tables):
    results = assess(**anchovy_tables)
    assert "natural_mortality, asymptotic_length, birth_length" in results.notes("allen")["cannot-fit"]
    assert "natural_mortality" in results.notes("spawning")["cannot-fit"]
    assert all(map(results.has, ["von-bertalanffy", "catch-curve", "size-indicators", "egg-production"]))


def test_one_bad_table_stops_no_other_analysis(assess, paper, anchovy_tables):
    results = assess(paper, **anchovy_tables | {"maturity": {"age": [1, 2], "mature": [25, 100]}})
    assert "not percent" in results.notes("spawning")["cannot-fit"]
    assert results.has("yield-per-recruit")


@settings(max_examples=15)
@given(seed=st.integers(0, 10**6), size=st.integers(1, 9), holes=st.sampled_from([0, 0.2, 0.9]))
def test_any_numbers_give_finite_results_or_a_reason(assess, paper, seed, size, holes):
    rng, steps = np.random.default_rng(seed), np.arange(size)

    def column(scale=1.0):
        values = (
            scale * rng.lognormal(0, rng.choice([0, 0.1, 2]), size) * (steps + 1) ** rng.choice([-1, 0, 1.0])
        )
        return np.where(rng.random(size) < holes, rng.choice([np.nan, 0], size), values)

    results = assess(
        paper | {"anchor_ages": None, "undersize_threshold": 0.3, "young_share_threshold": 0.5},
        recruitment={
            "year": 2000 + steps,
            "spawner_density": column(),
            "spawner_biomass": column(),
            "recruits": column(),
        },
        weight_at_age={"age": steps, "weight": column(5)},
        length_at_age={"age": steps, "length": column(50), "count": column()},
        age_composition={"age": steps, "count": column(100)},
        lengths={"year": 2000 + steps, "mean_length": column(100)},
        length_sample={"length": 96 + steps, "count": column(10)},
        maturity={"age": steps, "mature": column(0.1)},
        egg_survey={"year": 2000 + steps, "daily_eggs": column(1e12)},
    )
    assert results.has("allen") or "cannot-fit" in results.notes("allen")


def test_the_order_of_rows_does_not_matter(assess, paper, anchovy_tables, bundled):
    tables = anchovy_tables | {"recruitment": bundled("peru_recruitment")}
    shuffled = {kind: table.sample(frac=1, random_state=1) for kind, table in tables.items()}
    first, second = (
        pd.Series({str(k): row.value for k, row in assess(paper, **each).rows.items()})
        for each in (tables, shuffled)
    )
    pd.testing.assert_series_equal(first, second, rtol=1e-6)


@pytest.mark.parametrize(
    "wrong",
    [
        {"anchor_ages": "5.5,1.5"},
        {"undersize_threshold": "30"},
        {"birth_length": 200, "asymptotic_length": 150},
    ],
)
def test_impossible_settings_are_refused(wrong):
    with pytest.raises(ValidationError):
        BiologyOptions(**wrong)
