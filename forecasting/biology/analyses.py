"""The biological analyses, each of which runs where a fishery has the data for it."""

from functools import partial

import pandas as pd

from forecasting.analysis import Analysis, Tables
from forecasting.biology import catch_curve, egg_production, indicators, spawning_ratio
from forecasting.biology.composition import MODEL as AGES
from forecasting.biology.composition import age_shares
from forecasting.biology.growth import von_bertalanffy
from forecasting.biology.growth.weights import mean_weights
from forecasting.biology.recruitment import fitting as recruitment
from forecasting.biology.recruitment.outlook import assess_recruitment
from forecasting.biology.settings import BiologyOptions
from forecasting.biology.size_limit import allen
from forecasting.biology.size_limit.comparison import best_cohort, compare_size_limits
from forecasting.results import CannotFit, Findings, attempt


def _ages(tables: Tables) -> pd.DataFrame:
    return (
        age_shares(tables["age_composition"]).single_ages if "age_composition" in tables else pd.DataFrame()
    )


def _age_notes(tables: Tables, _: BiologyOptions) -> Findings:
    return Findings(notes=age_shares(tables["age_composition"]).notes)


def _allen(tables: Tables, options: BiologyOptions) -> Findings:
    return allen.assess_allen(mean_weights(tables["weight_at_age"], options), options)


def _growth(tables: Tables, options: BiologyOptions) -> Findings:
    """One curve for weight, and one for the length of each sex and of both together."""

    def curve(series: str) -> Findings:
        if series == von_bertalanffy.WEIGHT:
            fitted = von_bertalanffy.fit_weights(mean_weights(tables["weight_at_age"], options))
        else:
            rows = tables["length_at_age"]
            fitted = von_bertalanffy.fit_lengths(rows[rows["sex"] == series] if series else rows)
        return von_bertalanffy.describe(fitted, series, options)

    names = [von_bertalanffy.WEIGHT] if "weight_at_age" in tables else []
    names += sorted({"", *tables["length_at_age"]["sex"]}) if "length_at_age" in tables else []
    return sum((attempt(von_bertalanffy.MODEL, partial(curve, name), name) for name in names), Findings())


def _mean_lengths(tables: Tables, options: BiologyOptions) -> Findings:
    means = indicators.mean_lengths(tables.get("lengths"), tables.get("length_sample"))
    return indicators.assess_lengths(means, _optimal_length(tables, options), options)


def _young_share(tables: Tables, options: BiologyOptions) -> Findings:
    shares = age_shares(tables["age_composition"]).shares
    return Findings() if shares.empty else indicators.assess_young_share(shares, options)


def _catch_curve(tables: Tables, options: BiologyOptions) -> Findings:
    ages = age_shares(tables["age_composition"])
    return Findings() if ages.shares.empty else catch_curve.assess_catch_curve(ages.single_ages, options)


def _optimal_length(tables: Tables, options: BiologyOptions) -> float | None:
    try:
        cohort = best_cohort(tables, options)
    except CannotFit:
        return None
    # A doubtful optimum is no yardstick, and neither is that of a cohort with no peak.
    if cohort.status != "accepted" or cohort.growth.optimal_age(cohort.mortality) == 0:
        return None
    return allen.optimal_length(cohort.growth, cohort.mortality)


ANALYSES: tuple[Analysis[BiologyOptions], ...] = (
    Analysis(AGES, ("age_composition",), _age_notes),
    Analysis(allen.MODEL, ("weight_at_age",), _allen),
    Analysis(von_bertalanffy.MODEL, ("weight_at_age", "length_at_age"), _growth),
    Analysis(indicators.MODEL, ("lengths", "length_sample"), _mean_lengths),
    Analysis(indicators.MODEL, ("age_composition",), _young_share),
    Analysis(catch_curve.MODEL, ("age_composition",), _catch_curve),
    Analysis(
        indicators.CLOSURE,
        ("length_sample",),
        lambda tables, options: indicators.assess_closure(tables["length_sample"], options),
    ),
    Analysis(spawning_ratio.MODEL, ("length_sample",), spawning_ratio.assess_spawning_ratio),
    Analysis(
        "biology",
        ("weight_at_age", "length_at_age", "maturity"),
        lambda tables, options: compare_size_limits(tables, _ages(tables), options),
    ),
    Analysis(
        recruitment.MODEL,
        ("recruitment",),
        lambda tables, options: assess_recruitment(tables["recruitment"], options),
    ),
    Analysis(
        egg_production.MODEL,
        ("egg_survey",),
        lambda tables, _: egg_production.assess_egg_production(tables["egg_survey"], tables.get("surveys")),
    ),
)


def assess_biology(tables: Tables, options: BiologyOptions) -> Findings:
    held = {kind: table for kind, table in tables.items() if not table.empty}
    return sum((analysis.run(held, options) for analysis in ANALYSES), Findings())
