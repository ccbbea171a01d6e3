"""Spawning biomass by the daily egg production method (González-Dávila 1988, section 1.4.1)."""

import pandas as pd

from forecasting.results import Estimate, Findings, Note
from phrasing import say, term

MODEL = "egg-production"
SURVEY = "egg_production"
FRACTIONS = ["spawning_fraction", "female_fraction"]
INPUTS = ["daily_eggs", "batch_fecundity", "female_weight", *FRACTIONS]
GRAMS_A_TONNE = 1e6
# A published biomass differs from the computed one by a percent or two through rounded inputs alone.
ROUNDING = 0.05


def spawning_biomass(egg_survey: pd.DataFrame) -> "pd.Series[float]":
    """Tonnes by year, for the years whose inputs are all there and possible."""
    table = egg_survey.set_index(egg_survey["year"].astype(int)).reindex(columns=INPUTS).sort_index()
    table = table[(table > 0).all(axis=1) & (table[FRACTIONS] <= 1).all(axis=1)]
    eggs_a_fish = table["female_fraction"] * table["spawning_fraction"] * table["batch_fecundity"]
    return table["daily_eggs"] / eggs_a_fish * table["female_weight"] / GRAMS_A_TONNE


def with_egg_survey(surveys: pd.DataFrame | None, egg_survey: pd.DataFrame | None) -> pd.DataFrame:
    """The (year, survey, biomass) table, with computed biomass in the years that `egg_production` lacks.

    A year already in that series keeps its reported value, so none counts twice. Either table may be None.
    """
    if surveys is None:
        surveys = pd.DataFrame(columns=["year", "survey", "biomass"]).astype(
            {"year": int, "survey": str, "biomass": float}
        )
    if egg_survey is None:
        return surveys
    in_series = surveys["survey"] == SURVEY
    reported = surveys.loc[in_series & surveys["biomass"].notna(), "year"]
    new = spawning_biomass(egg_survey).drop(reported.astype(int).tolist(), errors="ignore")
    if new.empty:
        return surveys
    kept = surveys[~(in_series & surveys["year"].isin(new.index))]
    added = pd.DataFrame({"year": new.index, "survey": SURVEY, "biomass": new.to_numpy()})
    return pd.concat([kept, added]).sort_values(["survey", "year"], ignore_index=True)


def assess_egg_production(egg_survey: pd.DataFrame, surveys: pd.DataFrame | None = None) -> Findings:
    """Yearly `spawning_biomass`, with a note on years left out or at odds with the reported series."""
    biomass = spawning_biomass(egg_survey)
    items: list[Estimate | Note] = [
        Estimate(MODEL, "spawning_biomass", float(value), unit="t", year=int(year), basis=term("spawners"))
        for year, value in zip(biomass.index, biomass, strict=True)
    ]
    if unusable := sorted(set(egg_survey["year"].astype(int)) - set(biomass.index)):
        text = say(
            "The egg survey gives no biomass for {years}: all five inputs must be above zero, and the two "
            "fractions at most 1 (not percent).",
            years=", ".join(map(str, unusable)),
        )
        items.append(Note(MODEL, "years-left-out", text, "failure" if biomass.empty else "warning"))
    if surveys is not None:
        reported = surveys[surveys["survey"] == SURVEY].set_index("year")["biomass"].reindex(biomass.index)
        if at_odds := biomass.index[(reported / biomass - 1).abs() > ROUNDING].tolist():
            text = say(
                "For {years} the reported egg-production biomass is more than {percent}% from the one "
                "computed here. The stock models use the reported one.",
                years=", ".join(map(str, at_odds)),
                percent=100 * ROUNDING,
            )
            items.append(Note(MODEL, "differs-from-survey", text))
    return Findings.of(items)
