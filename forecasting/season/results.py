"""What a review of the season hands back."""

import math
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from forecasting.display import Displayed, Synopsis, panels
from forecasting.results import Findings
from forecasting.season.closing import LEVELS, RemainingCatch
from phrasing.calendar.months import Season, season_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MODEL = "season"
QUANTITIES = ("initial_biomass", "biomass", "escapement", "catchability")

# Only "depletion" replaces a yearly limit. With "none", the limit is NaN.
LimitBasis = Literal["depletion", "yearly", "quota", "catch_rate", "none"]


@dataclass(frozen=True)
class EarlierReview:
    """The figures of the same season's last review. Those that it did not give are NaN."""

    today: date
    landed: float
    catch_limit: float
    basis: str
    initial_biomass: float = math.nan


@dataclass(frozen=True, repr=False)
class SeasonReview(Displayed):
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
    closing: "pd.Series[pd.Timestamp]"
    remaining: RemainingCatch
    findings: Findings

    @property
    def reasons(self) -> list[str]:
        return [note.text.en for note in self.findings.notes]

    @property
    def estimates(self) -> pd.DataFrame:
        """Value, lower and upper (95%) of each of QUANTITIES; NaN where unknown."""
        rows = {one.quantity: (one.value, one.lower, one.upper) for one in self.findings.estimates}
        values = [rows.get(name, (math.nan,) * 3) for name in QUANTITIES]
        return pd.DataFrame(values, pd.Index(QUANTITIES, name="quantity"), ["value", "lower", "upper"], float)

    def _synopsis(self) -> Synopsis:
        early, median, late = (
            "not this season" if pd.isna(day) else f"{day:%Y-%m-%d}" for day in self.closing
        )
        facts: dict[str, object] = {
            "Landed (t)": self.landed,
            "Catch limit (t)": self.catch_limit,
            "Basis": self.basis,
            "Quota (t)": self.quota,
        }
        if self.quota is not None or self.basis != "none":
            facts["Closing date"] = median if early == late else f"{median} (80% range: {early} to {late})"
        known = self.estimates.dropna(how="all")
        title = f"Review of the {season_name(self.season.first)} season on {self.today}"
        return Synopsis(
            title, facts, {"Estimates, with 95% ranges": known} if len(known) else {}, self.reasons
        )

    def plot(self) -> "Figure":
        """The catch against the limit, and the catch rates against the catch taken."""
        curves = {curve.quantity: curve for curve in self.findings.curves}
        figure, axes = panels(1 + ("catch_rate" in curves), share_x=False)
        first, taken = np.datetime64(f"{self.season.first}-01"), np.array(curves["cumulative_catch"].y)
        shown = np.flatnonzero(taken)
        axes[0].plot(first + shown, taken[shown], color="black", label="Landed")
        targets = {"Limit": self.catch_limit if self.basis != "quota" else None, "Quota": self.quota}
        lines = {name: tonnes for name, tonnes in targets.items() if tonnes is not None and tonnes >= 0}
        for name, tonnes in lines.items():
            axes[0].axhline(tonnes, color="tab:orange" if name == "Limit" else "gray", ls=":", label=name)
        top = max(lines.values(), default=np.inf)
        if self.remaining.catch.size and self.landed < top:
            low, middle, high = self.landed + np.quantile(self.remaining.catch.cumsum(axis=1), LEVELS, axis=0)
            ahead = np.flatnonzero(low <= top * 1.05)
            days = np.datetime64(self.today) + ahead
            axes[0].fill_between(days, low[ahead], high[ahead], alpha=0.2, label="80% range")
            axes[0].plot(days, middle[ahead], ls="--", label="If not closed")
        axes[0].set(ylabel="Catch to date (t)", ylim=(0, 1.2 * max(top, self.landed, 1) if lines else None))
        axes[0].tick_params(axis="x", labelrotation=30)
        for name, style, label in (("catch_rate", "k.", "Observed"), ("fitted_catch_rate", "-", "Fitted")):
            if name in curves:
                axes[1].plot(curves[name].x, curves[name].y, style, label=label)
        if len(axes) > 1:
            axes[1].set(xlabel="Catch to date (t)", ylabel="Catch per unit of effort", ylim=(0, None))
        for panel in axes:
            panel.legend(frameon=False)
        return figure
