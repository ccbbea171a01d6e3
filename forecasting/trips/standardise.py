"""`forecasting.standardise`, and its result."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from forecasting.display import Displayed, Synopsis, panels
from forecasting.results import Note
from forecasting.trips.logbook import read_logbook
from forecasting.trips.model import CatchModel
from forecasting.trips.remarks import remarks

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class StandardisedIndex(Displayed):
    """`yearly` and `monthly` have value, lower, upper (95%) and nominal, in catch per unit of effort.

    `influence` has the factor by which each of vessel, area, gear, month and effort raised each year's
    nominal rate. `set_aside` has the rows that were not used, each with its `reason`.
    """

    yearly: pd.DataFrame
    monthly: pd.DataFrame
    influence: pd.DataFrame
    set_aside: pd.DataFrame
    residuals: pd.DataFrame
    notes: tuple[Note, ...]

    def _synopsis(self) -> Synopsis:
        return Synopsis(
            "Standardised index", {}, {"By year": self.yearly}, [note.text for note in self.notes]
        )

    def plot(self) -> "Figure":
        """The index beside the nominal one, each factor's influence, and the residuals."""
        from matplotlib.ticker import MaxNLocator

        figure, (index, influence, residuals) = panels(3, share_x=False)
        yearly, years = self.yearly, self.yearly.index
        index.fill_between(years, yearly["lower"], yearly["upper"], alpha=0.2, label="95% range")
        index.plot(years, yearly["value"], marker="o", label="Standardised")
        index.plot(years, yearly["nominal"], "--", marker=".", color="grey", label="Nominal")
        index.set(ylabel="Catch rate", ylim=(0, None))
        for name, column in self.influence.items():
            influence.plot(years, column, marker=".", label=str(name))
        influence.axhline(1, color="grey", linewidth=0.8)
        influence.set(ylabel="Influence on the nominal rate", xlim=index.get_xlim())
        residuals.errorbar(self.residuals.index, self.residuals["mean"], self.residuals["deviation"], fmt="o")
        residuals.axhline(0, color="grey", linewidth=0.8)
        residuals.set(xlabel="Tenth of the trips, by expected catch", ylabel="Residual: mean ± deviation")
        for panel in (index, influence):
            panel.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
            panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        return figure


def standardise(
    trips: pd.DataFrame, *, assessment_year_start: int = 1, main_effects_only: bool = False
) -> StandardisedIndex:
    """An index of abundance from trips with a date, a catch, and any of effort, vessel, area and gear.

    A year opens in the month `assessment_year_start`, and is named by the calendar year in which it opens.
    `main_effects_only` gives the usual quasi-Poisson GLM, with effort as an offset and nothing shrunk.
    Raises `CannotFit`, saying what is needed, if no trips can be used.
    """
    if assessment_year_start not in range(1, 13):
        raise ValueError(f"assessment_year_start must be a month from 1 to 12, not {assessment_year_start!r}")
    model = CatchModel(read_logbook(trips), int(assessment_year_start), main_effects_only)
    (yearly, monthly), influence = model.indices(), model.influence()
    notes = tuple(remarks(model, yearly, influence))
    return StandardisedIndex(yearly, monthly, influence, model.book.set_aside, model.residuals(), notes)
