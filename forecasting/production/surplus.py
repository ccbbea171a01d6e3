"""What a stock produced each year, and what share of it was caught, straight from the surveys.

González-Dávila 1988, Tables XIII and XIV. Call `surplus_production(surveys, data)`, with the `StockData` of
the dynamic models, so that both count the same removals.
"""

from collections.abc import Iterator

import pandas as pd

from forecasting.production.logistic import survey_series, zero_notes
from forecasting.production.stock_data import StockData
from forecasting.results import Estimate, Findings, Note, spell_years
from phrasing import say, term

MODEL = "surplus"
BASIS = term("live weight of all fleets, on what the survey measures")


def surplus_production(surveys: pd.DataFrame, data: StockData) -> Findings:
    """`surveys` has year, survey and biomass. A year whose catch had to be guessed is left out."""
    removals = pd.Series(data.removals, range(data.first_year, data.last_year + 1))
    removals = removals.drop(list(data.guessed_years))
    items = [item for name, biomass in survey_series(surveys) for item in _of_survey(name, biomass, removals)]
    if unknown := set(data.guessed_years) & set(surveys["year"]):
        text = say(
            "The catch is missing for {years}, which therefore have no production or exploitation rate.",
            years=spell_years(unknown),
        )
        items.append(Note(MODEL, "years-left-out", text))
    return Findings.of([*items, *zero_notes(MODEL, surveys)])


def _of_survey(
    name: str, biomass: "pd.Series[float]", removals: "pd.Series[float]"
) -> Iterator[Estimate | Note]:
    # Aligned by year, so that surveys three years apart are not taken for neighbours.
    production = (biomass.set_axis(biomass.index - 1) - biomass + removals).dropna()
    exploitation = (removals / biomass).dropna()
    for quantity, values, unit in (
        ("production", production, "t"),
        ("exploitation_rate", exploitation, term("fraction")),
    ):
        for year, value in zip(values.index, values, strict=True):
            yield Estimate(MODEL, quantity, float(value), unit=unit, series=name, year=int(year), basis=BASIS)
    if production.empty:
        text = say(
            "The series '{name}' gives no yearly production: that needs two successive years and the catch "
            "of the first.",
            name=name,
        )
        yield Note(MODEL, "no-successive-years", text, series=name)
    else:
        yield Estimate(MODEL, "mean_production", float(production.mean()), unit="t", series=name, basis=BASIS)
    if (exploitation > 1).any():
        text = say(
            "In {years} the catch exceeded the biomass of the series '{name}', which may miss part of the "
            "stock or not be in tonnes.",
            years=spell_years(exploitation.index[exploitation > 1]),
            name=name,
        )
        yield Note(MODEL, "catch-exceeds-survey", text, "warning", name)
