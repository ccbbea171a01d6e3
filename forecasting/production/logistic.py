"""Logistic growth of a survey series up to its greatest value (González-Dávila 1988, section 3.1).

Call `fit_logistic(surveys)`. Each survey is a series, and one that cannot be fitted leaves a note.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from forecasting.production.inputs.indices import zeros_as_missing
from forecasting.results import CannotFit, Estimate, Findings, Note, attempt
from phrasing import say, term

MODEL = "logistic"
BASIS = term("what the survey measures, with no catch removed")
FEWEST_VALUES = 4


def survey_series(surveys: pd.DataFrame) -> Iterator[tuple[str, "pd.Series[float]"]]:
    """Each survey's name and its biomass by year, from the tidy table, without missing or zero values."""
    for name, rows in surveys[surveys["biomass"] > 0].groupby("survey"):
        yield str(name), rows.set_index(rows["year"].astype(int))["biomass"].sort_index()


def zero_notes(model: str, surveys: pd.DataFrame) -> Iterator[Note]:
    """For the values that `survey_series` passes over."""
    for name, rows in surveys[surveys["biomass"] == 0].groupby("survey"):
        yield Note(
            model, "data-repair", zeros_as_missing(str(name), rows["year"].astype(int)), series=str(name)
        )


def fit_logistic(surveys: pd.DataFrame) -> Findings:
    """`surveys` has year, survey and biomass. All is doubtful, as K is a noisy series' luckiest value."""
    fits = (attempt(MODEL, partial(_fit, name, biomass), name) for name, biomass in survey_series(surveys))
    return sum(fits, Findings.of(zero_notes(MODEL, surveys))).with_status("doubtful")


def _fit(name: str, biomass: "pd.Series[float]") -> Findings:
    K, rise = float(biomass.max()), biomass.iloc[: int(biomass.argmax())]
    if len(rise) < FEWEST_VALUES or rise.nunique() == 1:
        raise CannotFit.say(
            "A logistic fit needs a rise of {least} values or more before the greatest, and the series "
            "'{name}' has none.",
            least=FEWEST_VALUES,
            name=name,
        )
    years, room = rise.index.to_numpy(float), np.log(K / rise.to_numpy(float) - 1)  # eq. 14
    ordered, observed = stats.linregress(years, np.sort(room)[::-1]), stats.linregress(years, room)
    r, last = -float(ordered.slope), float(biomass.iloc[-1])
    # Sorted values have no honest error, so only the unsorted rate gets an interval.
    rate, margin = -float(observed.slope), float(stats.t.ppf(0.975, len(years) - 2) * observed.stderr)
    projected = K / (1 + (K / last - 1) * math.exp(-r))
    estimate = partial(Estimate, MODEL, series=name, basis=BASIS)
    text = say(
        "The series '{name}' grows at {r} a year (r² {r2}) once its values are sorted, as in the source. "
        "Sorting flatters the fit: in their true order the rate is {rate} (r² {true_r2}).",
        name=name,
        r=r,
        r2=ordered.rvalue**2,
        rate=rate,
        true_r2=observed.rvalue**2,
    )
    return Findings.of(
        [
            estimate("K", K, unit="t"),
            estimate("r", r, unit=term("1/year")),
            estimate("r2", float(ordered.rvalue**2)),
            estimate("r_unsorted", rate, rate - margin, rate + margin, unit=term("1/year")),
            estimate("r2_unsorted", float(observed.rvalue**2)),
            estimate("inflection_year", float(ordered.intercept) / r, unit=term("year")),
            estimate("max_production", r * K / 4, unit="t"),
            estimate("projected_biomass", projected, unit="t", year=int(biomass.index[-1]) + 1),
            Note(MODEL, "sorted", text, series=name),
        ]
    )
