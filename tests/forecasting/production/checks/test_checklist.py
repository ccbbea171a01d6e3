from dataclasses import replace

import numpy as np
import pytest

import forecasting
from forecasting.production.checks import retrospective
from forecasting.production.checks.checklist import judge
from forecasting.production.fit import Interval
from forecasting.production.observation_error import ObservationErrorModel
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare


@pytest.fixture(scope="module")
def sound(simulate):
    """The evidence of a good fit, whose refits change nothing."""
    evidence = ObservationErrorModel(2)(prepare(simulate(), StockOptions()), StockOptions()).evidence
    return replace(evidence, refit=shifted(evidence))


def shifted(evidence, status=1.0, index=1.0):
    def refit(data):
        full, years = evidence.trajectory, len(data.catch)
        expected = {"index": index * full.expected["index"]}
        return replace(
            full, b_bmsy=status * full.b_bmsy[: years + 1], f_fmsy=full.f_fmsy[:years], expected=expected
        )

    return refit


def objections(evidence):
    return {check.name: check.outcome for check in judge("model", evidence).objections}


def test_a_sound_fit_meets_no_objection(sound):
    assert judge("model", sound).status == "accepted"


@pytest.mark.parametrize(
    ("change", "name", "outcome"),
    [
        ({"converged": False}, "convergence", "failed"),
        ({"rival_msy": (100.0, 140.0)}, "starts", "doubtful"),
        ({"rival_msy": (100.0, 300.0)}, "starts", "failed"),
        ({"at_bounds": ("K",)}, "bounds", "failed"),
        ({"at_bounds": ("shape",)}, "bounds", "doubtful"),
        ({"fishing_signal": 4.0}, "fishing-signal", "doubtful"),
        ({"fishing_signal": 0.5}, "fishing-signal", "failed"),
        ({"msy": Interval(100, 40, 250)}, "precision", "doubtful"),
        ({"msy": Interval(100, 20, 900), "bulk_spans": ()}, "precision", "failed"),
        ({"msy": Interval(100, 90, 9000)}, "precision", "doubtful"),
        ({"msy": Interval(100, np.nan, np.nan), "bulk_spans": ()}, "precision", "failed"),
        ({"residuals": {"index": np.sin(np.arange(35) / 3)}}, "residuals", "doubtful"),
    ],
)
def test_each_fault_trips_its_own_check(sound, change, name, outcome):
    assert objections(replace(sound, **change)) == {name: outcome}


@pytest.mark.parametrize(("factor", "outcome"), [(1.4, "doubtful"), (0.7, "doubtful"), (2.5, "failed")])
def test_mohns_rho_measures_a_steady_revision(sound, factor, outcome):
    revised = replace(sound, refit=shifted(sound, status=factor))
    rhos = retrospective.mohns_rho(revised.trajectory, retrospective.peel(revised))
    assert rhos == pytest.approx({"B/Bmsy": factor - 1, "F/Fmsy": 0})
    assert objections(revised) == {"retrospective": outcome}


def test_predictions_worse_than_no_change_cast_doubt(sound):
    assert objections(replace(sound, refit=shifted(sound, index=1.5))) == {"hindcast": "doubtful"}


def test_a_stock_never_seen_near_its_peak_is_an_extrapolation(sound):
    tiny = replace(sound.trajectory, b_bmsy=sound.trajectory.b_bmsy / 10)
    assert objections(replace(sound, trajectory=tiny)) == {"extrapolation": "failed"}


@pytest.mark.parametrize("model", ["state-space", "schaefer"])
def test_a_barely_fished_stock_is_not_identifiable_and_offers_no_effort(simulate, model):
    annual = simulate(peak=0.02, process_sd=0.05, observation_sd=0.15, years=20)
    result = forecasting.assess(annual.assign(effort=annual["catch"] / annual["index"]), model)
    assert result.status == "not identifiable"
    assert result.checks.loc["fishing-signal", "outcome"] == "failed"
    assert "msy" in result.estimates.index
    assert "effort_msy" not in result.estimates.index


def test_tight_priors_cannot_pass_for_information(simulate):
    annual = simulate(peak=0.3, process_sd=0.1, observation_sd=0.3, years=15)
    result = forecasting.assess(annual, prior_r=(0.35, 0.45), prior_k=(900, 1100))
    assert result.status == "not identifiable"
    assert result.checks.loc["priors", "outcome"] == "failed"


def test_a_prior_that_the_data_contradict_is_named(simulate):
    result = forecasting.assess(simulate(), prior_r=(0.02, 0.2))
    assert any("growth rate r" in reason and "prior range" in reason for reason in result.reasons)


def test_a_survey_in_the_wrong_unit_is_named(simulate):
    annual = simulate(years=15)
    result = forecasting.assess(annual.assign(biomass_eggs=annual["true_biomass"] / 1000))
    assert result.status == "not identifiable"
    assert "'biomass_eggs'" in result.reasons[0]


def test_an_index_that_stopped_years_ago_casts_doubt(simulate):
    annual = simulate()
    annual.loc[2010:, "index"] = np.nan
    result = forecasting.assess(annual)
    assert result.status == "doubtful"
    assert "last measured in 2009" in result.reasons[0]


@pytest.mark.parametrize("model", ["state-space", "schaefer", "fox"])
@pytest.mark.parametrize("name", ["winter_flounder", "peru_anchoveta"])
def test_the_classic_runaway_stocks_are_not_identifiable(classic, name, model):
    assert forecasting.assess(classic(name), model).status == "not identifiable"


def test_the_anchovy_is_not_identifiable_from_catch_and_trips_alone(bundled):
    annual = bundled("annual").set_index("year").loc[1972:, ["catch", "effort"]]
    assert forecasting.assess(annual).status == "not identifiable"


def test_a_last_catch_larger_than_the_stock_is_named(simulate):
    annual = simulate()
    annual.loc[2014, "catch"] = 2000
    evidence = ObservationErrorModel(2)(prepare(annual, StockOptions()), StockOptions()).evidence
    assert "the catch of 2014" in judge("model", evidence, with_refits=False).reasons[0].en
