"""Schaefer's and Fox's yield curves, from CPUE regressed on effort (González-Dávila 1988, section 3.2).

Call `fit_equilibrium(SCHAEFER or FOX, yearly, options.equilibrium_years, basis)`. The findings carry their
own status, which is never better than doubtful: no regression can check that the stock was in equilibrium.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from forecasting.production.dynamics import Array
from forecasting.results import (
    EFFORT_UNIT,
    Check,
    Curve,
    Estimate,
    Findings,
    Note,
    NotIdentifiable,
    spell_years,
)
from phrasing import say, term

NOMINAL_BASIS: str = term("landed weight of this fleet, nominal effort")
# Two years fix the line, and two more give its error some meaning.
FEWEST_YEARS = 4
SIGNIFICANCE = 0.05
_DRAWS = 2**14


@dataclass(frozen=True)
class YieldCurve:
    """`link`(CPUE) falls in a straight line with effort, and `peak` gives the best effort for such a line."""

    name: str
    link: Callable[[Array], Array]
    inverse: Callable[[Array], Array]
    peak: Callable[[Array, Array], Array]

    def catch(self, intercept: Array, slope: Array, effort: Array) -> Array:
        return effort * self.inverse(intercept + slope * effort)


SCHAEFER = YieldCurve(
    "schaefer-equilibrium", np.asarray, np.asarray, peak=lambda intercept, slope: -intercept / (2 * slope)
)
FOX = YieldCurve("fox-equilibrium", np.log, np.exp, peak=lambda _, slope: -1 / slope)


def fit_equilibrium(
    curve: YieldCurve, yearly: pd.DataFrame, years: tuple[int, int] | None = None, basis: str = NOMINAL_BASIS
) -> Findings:
    """`yearly` is indexed by year, with `catch` and `effort`. With no peak, raises `NotIdentifiable`."""
    rows = _usable_years(yearly, years)
    catch, effort = rows["catch"].to_numpy(float), rows["effort"].to_numpy(float)
    response = curve.link(catch / effort)
    line = stats.linregress(effort, response, alternative="less")
    # A constant CPUE leaves a slope of rounding error, of either sign.
    if line.slope >= 0 or np.allclose(catch / effort, catch[0] / effort[0], rtol=1e-9, atol=0):
        raise NotIdentifiable.say(
            "Catch per unit of effort does not fall as effort rises, so yield has no maximum. If the "
            "boats have grown, effort by vessel class would help."
        )
    intercept, slope = np.asarray(line.intercept), np.asarray(line.slope)
    best = curve.peak(intercept, slope)
    msy_range, effort_range = _intervals(curve, effort, response, float(slope), float(line.stderr))
    name, basis = curve.name, term("{basis}, assuming equilibrium", basis=basis)
    efforts = np.linspace(0, max(2 * float(best), effort.max()), 61)
    yields = curve.catch(intercept, slope, efforts).clip(min=0)
    order = np.argsort(effort)
    findings = Findings.of(
        [
            Estimate(name, "msy", float(curve.catch(intercept, slope, best)), *msy_range, "t", basis=basis),
            Estimate(name, "effort_msy", float(best), *effort_range, EFFORT_UNIT, basis=basis),
            Estimate(
                name, "unfished_cpue", float(curve.inverse(intercept)), unit=f"t/{EFFORT_UNIT}", basis=basis
            ),
            Estimate(name, "r2", float(line.rvalue**2), basis=basis),
            Curve(name, "yield", "effort", tuple(efforts.tolist()), tuple(yields.tolist()), "t"),
            Curve(name, "catch", "effort", tuple(effort[order].tolist()), tuple(catch[order].tolist()), "t"),
            *_checks(name, float(line.pvalue), effort.min() <= best <= effort.max()),
            _assumption(name, rows.index.astype(int).tolist()),
            *_left_out(name, yearly, years, rows.index.astype(int).tolist()),
        ]
    )
    return findings.with_status("doubtful" if line.pvalue < SIGNIFICANCE else "not identifiable")


def _usable_years(yearly: pd.DataFrame, years: tuple[int, int] | None) -> pd.DataFrame:
    rows = yearly.reindex(columns=["catch", "effort"]).sort_index()
    if years:
        rows = rows[(rows.index >= years[0]) & (rows.index <= years[1])]
    rows = rows[(rows > 0).all(axis=1)]
    if len(rows) < FEWEST_YEARS:
        raise NotIdentifiable.say(
            "An equilibrium fit needs {least} years with catch and effort above zero, within "
            "equilibrium_years if that is set, and there are {count}.",
            least=FEWEST_YEARS,
            count=len(rows),
        )
    if rows["effort"].nunique() == 1:
        raise NotIdentifiable.say(
            "Effort is the same in every year, so the data cannot show what more or less would yield."
        )
    return rows


def _intervals(
    curve: YieldCurve, effort: Array, response: Array, slope: float, slope_error: float
) -> list[tuple[float | None, float | None]]:
    """95% intervals of MSY and its effort, from the line's Student distribution; None for an open end."""
    # Evenly spread points in polar form, as random ones leave the far end of an interval unsteady.
    share, turn = stats.qmc.Sobol(2, scramble=False).random(_DRAWS).T
    draws = np.sqrt(2 * stats.f.ppf(share, 2, len(effort) - 2)) * np.exp(2j * np.pi * turn)
    # The line's slope and its height at the mean effort are uncorrelated.
    slopes = slope + slope_error * draws.real
    intercepts = response.mean() + slope_error * effort.std() * draws.imag - slopes * effort.mean()
    with np.errstate(over="ignore"):
        best = curve.peak(intercepts, slopes)
        peaks = np.where(slopes < 0, [curve.catch(intercepts, slopes, best), best], np.inf)
    ends = np.quantile(peaks, [0.025, 0.975], axis=1, method="nearest").T.tolist()
    return [
        (low if math.isfinite(low) else None, high if math.isfinite(high) else None) for low, high in ends
    ]


def _checks(name: str, p_value: float, peak_seen: bool) -> Iterator[Check]:
    if p_value < SIGNIFICANCE:
        text = say("Catch per unit of effort clearly falls as effort rises.")
        yield Check(name, "cpue-falls", "passed", text, p_value, SIGNIFICANCE)
    else:
        text = say("The fall in catch per unit of effort could be chance, so the yield may have no maximum.")
        yield Check(name, "cpue-falls", "failed", text, p_value, SIGNIFICANCE)
    if peak_seen:
        text = say("The best effort lies within the efforts on record.")
    else:
        text = say("The best effort lies outside the efforts on record, so it is an extrapolation.")
    yield Check(name, "peak-observed", "passed" if peak_seen else "doubtful", text)


def _assumption(name: str, years: list[int]) -> Note:
    text = say(
        "This fit to {count} years of {first}-{last} assumes equilibrium: that each year's catch was just "
        "what the stock regrew. Where a stock is being fished down, it overstates the sustainable yield.",
        count=len(years),
        first=years[0],
        last=years[-1],
    )
    return Note(name, "equilibrium", text, "warning")


def _left_out(
    name: str, yearly: pd.DataFrame, years: tuple[int, int] | None, used: list[int]
) -> Iterator[Note]:
    with_effort = yearly.index[yearly["effort"].notna()]
    first, last = years or (int(with_effort.min()), int(with_effort.max()))
    if gaps := set(range(first, last + 1)) - set(used):
        text = say(
            "Catch or effort is zero or missing in {years}, which the fit leaves out.",
            years=spell_years(gaps),
        )
        yield Note(name, "years-left-out", text)
