"""Effort in units of one vessel class, so that a fleet of growing boats has one measure over the years.

González-Dávila 1988, section 3.2.3. `standardise(fleet, options.reference_class)` gives a `StandardEffort`:
store its `findings`, and pass its `yearly` and `basis` to the equilibrium fits.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from forecasting.production.stock_data import StockData
from forecasting.results import EFFORT_UNIT, CannotFit, Estimate, Findings, Note
from phrasing import say, term

MODEL = "standard-effort"


@dataclass(frozen=True)
class StandardEffort:
    """`yearly` is indexed by year, with the whole fleet's `catch` and its standard `effort`."""

    yearly: pd.DataFrame
    basis: str
    findings: Findings


def standardise(fleet: pd.DataFrame, reference_class: str | None = None) -> StandardEffort:
    """`fleet` has year, vessel_class, catch and effort, and may have vessels and hold_capacity (their total).

    With no reference class, it takes the one that fished in most years, and among those the most numerous.
    """
    fleet = fleet.reindex(columns=["year", "vessel_class", "catch", "effort", "vessels", "hold_capacity"])
    fleet = fleet.astype({"year": int, "vessel_class": str}).sort_values(["year", "vessel_class"])
    fleet["cpue"] = fleet["catch"] / fleet["effort"].where(fleet["effort"] > 0)
    reference = _reference(fleet[fleet["cpue"] > 0], reference_class)
    reference_cpue = fleet[(fleet["vessel_class"] == reference) & (fleet["cpue"] > 0)].set_index("year")[
        "cpue"
    ]
    fleet["reference_cpue"] = fleet["year"].map(reference_cpue)
    fleet["fishing_power"] = fleet["cpue"] / fleet["reference_cpue"]
    fleet["efficiency"] = fleet["cpue"] / (fleet["hold_capacity"] / fleet["vessels"])
    # Power × effort (eq. 43), in the form that also holds for a class that reported no effort.
    fleet["standard"] = fleet["catch"] / fleet["reference_cpue"]

    idle = (fleet["effort"] == 0) & fleet["catch"].isna()
    totals = fleet[~idle].groupby("year")[["catch", "standard"]].sum(skipna=False)
    yearly = totals.dropna().rename(columns={"standard": "effort"})
    basis = term("landed weight of this fleet, effort of class {name}", name=reference)
    items: list[Estimate | Note] = [
        *(
            Estimate(MODEL, "effort", float(effort), unit=EFFORT_UNIT, year=int(year), basis=basis)
            for year, effort in zip(yearly.index, yearly["effort"], strict=True)
        ),
        *_by_class(fleet, basis),
        *_notes(reference, totals.index.difference(yearly.index).tolist()),
    ]
    return StandardEffort(yearly, basis, Findings.of(items))


def with_standard_effort(data: StockData, standard: "pd.Series[float]") -> StockData:
    """Effort in units of the latest boats, which are those that a cost or a limit is set for.

    A year outside the table of classes takes the fishing power of the nearest year in it.
    """
    nominal = pd.Series(data.effort, range(data.first_year, data.last_year + 1))
    power = (standard / nominal.where(nominal > 0)).reindex(nominal.index)
    if not (power > 0).any():
        return data
    power = power.where(power > 0).interpolate(limit_direction="both")
    return replace(data, effort=np.asarray(nominal * power / power.iloc[-1], dtype=np.float64))


def _reference(fishing: pd.DataFrame, asked: str | None) -> str:
    classes = fishing.groupby("vessel_class").agg(
        years=("year", "size"), vessels=("vessels", "sum"), effort=("effort", "sum")
    )
    if classes.empty:
        raise CannotFit.say(
            "No vessel class has both catch and effort in any year, so effort cannot be standardised."
        )
    if asked is None:
        return str(classes.sort_values(["years", "vessels", "effort"]).index[-1])
    if asked not in classes.index:
        raise CannotFit(
            say("The vessel class '{asked}' has no catch and effort.", asked=asked).with_remedy(
                say("Set {reference_class} to one of: {known}.", known=", ".join(classes.index))
            )
        )
    return asked


def _by_class(fleet: pd.DataFrame, basis: str) -> Iterator[Estimate]:
    for quantity, column, unit in (
        ("fishing_power", "fishing_power", term("ratio")),
        ("efficiency", "efficiency", term("fraction of hold")),
        ("class_effort", "standard", EFFORT_UNIT),
    ):
        for year, name, value in zip(fleet["year"], fleet["vessel_class"], fleet[column], strict=True):
            if np.isfinite(value):
                yield Estimate(MODEL, quantity, float(value), None, None, unit, name, int(year), basis)


def _notes(reference: str, left_out: list[int]) -> Iterator[Note]:
    text = say(
        "Standard effort is the effort that vessels of class {name} would need to land the fleet's catch.",
        name=reference,
    )
    yield Note(MODEL, "reference-class", text)
    if left_out:
        text = say(
            "There is no standard effort for {years}: class {name} did not fish, or some catch is missing.",
            years=", ".join(map(str, left_out)),
            name=reference,
        )
        yield Note(MODEL, "years-left-out", text, "warning")
