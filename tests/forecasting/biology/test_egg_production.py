import numpy as np
import pandas as pd
import pytest

from forecasting.biology.egg_production import with_egg_survey


def eggs_of(surveys):
    return surveys[surveys["survey"] == "egg_production"].set_index("year")["biomass"]


def test_it_gives_the_recomputed_biomass_and_flags_the_papers_1983(anchovy):
    biomass = anchovy.yearly("egg-production", "spawning_biomass")
    assert list(biomass.values()) == pytest.approx([873e3, 634e3, 414e3, 707e3, 305e3], abs=500)
    assert anchovy.notes("egg-production")["differs-from-survey"].startswith("For 1983 the")


def test_years_already_in_the_series_are_not_counted_twice(bundled):
    pd.testing.assert_frame_equal(
        with_egg_survey(bundled("surveys"), bundled("egg_survey")), bundled("surveys")
    )


def test_absent_and_blank_years_are_filled(bundled):
    surveys = (
        bundled("surveys")
        .query("not (survey == 'egg_production' and year == 1981)")
        .astype({"biomass": float})
    )
    surveys.loc[surveys["year"] == 1983, "biomass"] = np.nan
    eggs = eggs_of(with_egg_survey(surveys, bundled("egg_survey")))
    assert eggs.index.is_unique
    assert eggs.loc[1980:1983].tolist() == pytest.approx([870e3, 634e3, 415e3, 707e3], abs=500)


def test_an_egg_survey_alone_makes_the_series(bundled):
    assert eggs_of(with_egg_survey(None, bundled("egg_survey"))).index.tolist() == list(range(1980, 1985))


@pytest.mark.parametrize("fraction", [14.2, 0, np.nan])
def test_a_year_with_an_impossible_input_is_left_out_and_named(assess, bundled, fraction):
    table = bundled("egg_survey")
    table.loc[0, "spawning_fraction"] = fraction
    assert "1980" in assess(egg_survey=table).notes("egg-production")["years-left-out"]
    assert 1980 not in eggs_of(with_egg_survey(None, table))
