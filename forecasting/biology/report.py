"""Run every biological analysis that a fishery has the data for."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from forecasting.biology import catch_curve, egg_production, indicators
from forecasting.biology.composition import Composition, age_shares
from forecasting.biology.growth import von_bertalanffy
from forecasting.biology.growth.weights import mean_weights
from forecasting.biology.recruitment import fitting as recruitment
from forecasting.biology.recruitment.outlook import assess_recruitment
from forecasting.biology.settings import BiologyOptions
from forecasting.biology.size_limit import allen
from forecasting.biology.size_limit.comparison import best_cohort, compare_size_limits
from forecasting.results import CannotFit, Findings, attempt


def assess_biology(tables: Mapping[str, pd.DataFrame], options: BiologyOptions) -> Findings:
    """`tables` maps a kind of data to its tidy frame. A failed analysis leaves a note and stops no other.

    The kinds read are recruitment, weight_at_age, length_at_age, age_composition, lengths, length_sample,
    maturity and egg_survey; `surveys`, if there, is checked against the egg survey.
    """
    tables = {kind: table for kind, table in tables.items() if not table.empty}
    ages = Composition(pd.DataFrame(), ())
    if "age_composition" in tables:
        ages = age_shares(tables["age_composition"])
    findings = Findings(notes=ages.notes) + _growth(tables, options) + _catch(tables, ages, options)
    if tables.keys() & {"weight_at_age", "length_at_age", "maturity"}:
        findings += compare_size_limits(tables, ages.single_ages, options)
    if "recruitment" in tables:
        findings += attempt(recruitment.MODEL, lambda: assess_recruitment(tables["recruitment"], options))
    if "egg_survey" in tables:
        eggs = partial(egg_production.assess_egg_production, tables["egg_survey"], tables.get("surveys"))
        findings += attempt(egg_production.MODEL, eggs)
    return findings


def _growth(tables: Mapping[str, pd.DataFrame], options: BiologyOptions) -> Findings:
    def weight_curve() -> Findings:
        curve = von_bertalanffy.fit_weights(weights())
        return von_bertalanffy.describe(curve, von_bertalanffy.WEIGHT, options)

    def length_curve(rows: pd.DataFrame, sex: str) -> Findings:
        return von_bertalanffy.describe(von_bertalanffy.fit_lengths(rows), sex, options)

    findings = Findings()
    if "weight_at_age" in tables:
        weights = partial(mean_weights, tables["weight_at_age"], options)
        findings += attempt(allen.MODEL, lambda: allen.assess_allen(weights(), options))
        findings += attempt(von_bertalanffy.MODEL, weight_curve, von_bertalanffy.WEIGHT)
    if "length_at_age" in tables:
        lengths = tables["length_at_age"]
        for sex in sorted({"", *lengths["sex"]}):
            rows = lengths[lengths["sex"] == sex] if sex else lengths
            findings += attempt(von_bertalanffy.MODEL, partial(length_curve, rows, sex), sex)
    return findings


def _catch(tables: Mapping[str, pd.DataFrame], ages: Composition, options: BiologyOptions) -> Findings:
    def lengths() -> Findings:
        means = indicators.mean_lengths(tables.get("lengths"), tables.get("length_sample"))
        return indicators.assess_lengths(means, _optimal_length(tables, options), options)

    findings = attempt(indicators.MODEL, lengths)
    if not ages.shares.empty:
        findings += attempt(indicators.MODEL, lambda: indicators.assess_young_share(ages.shares, options))
        findings += attempt(
            catch_curve.MODEL, lambda: catch_curve.assess_catch_curve(ages.single_ages, options)
        )
    if "length_sample" in tables:
        closure = partial(indicators.assess_closure, tables["length_sample"], options)
        findings += attempt(indicators.CLOSURE, closure)
    return findings


def _optimal_length(tables: Mapping[str, pd.DataFrame], options: BiologyOptions) -> float | None:
    try:
        cohort = best_cohort(tables, options)
    except CannotFit:
        return None
    # A doubtful optimum is no yardstick, and neither is that of a cohort with no peak.
    if cohort.status != "accepted" or cohort.growth.optimal_age(cohort.mortality) == 0:
        return None
    return allen.optimal_length(cohort.growth, cohort.mortality)
