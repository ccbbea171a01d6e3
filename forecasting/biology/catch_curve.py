"""Total mortality Z from the fall of log numbers with age in the catch (Baranov's catch curve)."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit, Curve, Estimate, Findings, Note, NotIdentifiable, Status
from phrasing import say, term

MODEL = "catch-curve"
RECENT = "recent"
# Enough years to average out strong and weak year classes, and few enough to describe today's fishery.
RECENT_YEARS = 5
FEWEST_AGES = 3


@dataclass(frozen=True)
class CatchCurve:
    z: float
    standard_error: float
    ages: tuple[float, ...]

    @property
    def margin(self) -> float:
        return float(stats.t.ppf(0.975, len(self.ages) - 2)) * self.standard_error

    def estimate(self, series: str = "", year: int | None = None) -> Estimate:
        lower, upper = self.z - self.margin, self.z + self.margin
        basis = term("ages {first:g} to {last:g}", first=self.ages[0], last=self.ages[-1])
        status: Status = "accepted" if lower > 0 else "doubtful"
        return Estimate(
            MODEL, "z", self.z, max(lower, 0.0), upper, term("1/year"), series, year, basis, status
        )


def fit_catch_curve(shares: "pd.Series[float]", ages: tuple[float, float] | None = None) -> CatchCurve:
    """Over the given ages, or all past the commonest, which the gear may not yet catch in full."""
    if ages is None:
        used = shares[shares.index > shares.idxmax()]
    else:
        used = shares[(shares.index >= ages[0]) & (shares.index <= ages[1])]
    # Past the first empty age, fish appear in the sample only by chance, which would flatten the line.
    used = used[(used > 0).cummin()]
    if len(used) < FEWEST_AGES:
        raise CannotFit.say(
            "A catch curve needs fish in {least} successive ages past the commonest, or within "
            "catch_curve_ages, and there are {count}.",
            least=FEWEST_AGES,
            count=len(used),
        )
    line = stats.linregress(used.index.to_numpy(float), np.log(used.to_numpy(float)))
    if not line.slope < 0:
        raise NotIdentifiable(
            say("Numbers in the catch do not fall with age, so they give no mortality.").with_remedy(
                say("Check {catch_curve_ages}.")
            )
        )
    return CatchCurve(-float(line.slope), float(line.stderr), tuple(used.index.astype(float)))


def recent_catch_curve(shares: pd.DataFrame, options: BiologyOptions) -> CatchCurve:
    recent = shares[shares.index > shares.index.max() - RECENT_YEARS]
    return fit_catch_curve(recent.mean(), options.catch_curve_ages)


def assess_catch_curve(shares: pd.DataFrame, options: BiologyOptions) -> Findings:
    """Z of all years together, of the recent ones, and of each year that allows it."""
    mean = shares.mean()
    pooled = fit_catch_curve(mean, options.catch_curve_ages)
    items: list[Estimate | Curve | Note] = [
        pooled.estimate(),
        Estimate(MODEL, "z_standard_error", pooled.standard_error, unit=term("1/year")),
        Curve(MODEL, "share_by_age", "age", tuple(mean.index.astype(float)), tuple(mean), term("fraction")),
    ]
    if shares.index.max() - shares.index.min() >= RECENT_YEARS:
        with suppress(CannotFit):
            items.append(recent_catch_curve(shares, options).estimate(RECENT))
    for year in shares.index[shares.index > 0]:
        of_year = shares.T[year]
        with suppress(CannotFit):
            curve = fit_catch_curve(of_year, options.catch_curve_ages)
            # If the year's commonest age is older, its slope reflects a strong year class, not mortality.
            if of_year.idxmax() in of_year.index[of_year.index <= curve.ages[0]]:
                items.append(curve.estimate(year=int(year)))
    if options.natural_mortality and pooled.z < options.natural_mortality:
        text = say(
            "Over all years, total mortality ({z} a year) comes out below natural mortality ({m}), which "
            "cannot be. Recruitment may have varied, or natural_mortality may be too high.",
            z=pooled.z,
            m=options.natural_mortality,
        )
        return Findings.of([*items, Note(MODEL, "below-natural", text, "warning")]).with_status("doubtful")
    return Findings.of(items)
