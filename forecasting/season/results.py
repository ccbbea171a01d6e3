"""What a review of the season hands back."""

import math
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

import pandas as pd

from forecasting.results import Findings
from forecasting.season.closing import RemainingCatch
from phrasing.calendar.months import Season

MODEL = "season"
QUANTITIES = ("initial_biomass", "biomass", "escapement", "catchability")

# Only "depletion" replaces a yearly limit. With "none", the limit is NaN.
LimitBasis = Literal["depletion", "yearly", "quota", "none"]


@dataclass(frozen=True)
class EarlierReview:
    """The figures of the same season's last review. Those that it did not give are NaN."""

    today: date
    landed: float
    catch_limit: float
    basis: str
    initial_biomass: float = math.nan


@dataclass(frozen=True)
class SeasonReview:
    """Tonnes are landed ones, for the whole season that holds `today`.

    `findings` has the notes, such of QUANTITIES as the data support, and three curves: `cumulative_catch`
    by days since the season's first, and `catch_rate` and `fitted_catch_rate` by cumulative catch.
    """

    season: Season
    today: date
    landed: float
    catch_limit: float
    basis: LimitBasis
    quota: float | None
    # By level (0.1, 0.5, 0.9), the day on which the quota, or else the limit, is reached; NaT if it is not.
    closing: "pd.Series[pd.Timestamp]" = field(repr=False)
    remaining: RemainingCatch = field(repr=False)
    findings: Findings = field(repr=False)

    @property
    def reasons(self) -> list[str]:
        return [note.text.en for note in self.findings.notes]

    @property
    def estimates(self) -> pd.DataFrame:
        """Value, lower and upper (95%) of each of QUANTITIES; NaN where unknown."""
        rows = {one.quantity: (one.value, one.lower, one.upper) for one in self.findings.estimates}
        values = [rows.get(name, (math.nan,) * 3) for name in QUANTITIES]
        return pd.DataFrame(values, pd.Index(QUANTITIES, name="quantity"), ["value", "lower", "upper"], float)
