"""The von Bertalanffy curve fitted by least squares, to lengths or weights at age."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import least_squares

from forecasting.biology.growth.curve import FARTHEST_ASYMPTOTE, Floats, Growth, grown_share
from forecasting.biology.growth.weights import MeanWeights
from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit, Curve, Estimate, Findings, Note, NotIdentifiable, Status
from phrasing import say, term

MODEL = "von-bertalanffy"
WEIGHT = "weight"
# One more than the parameters, so that there is an error to measure.
FEWEST_AGES = 4
# Bounds on k × the span of ages. Past them the data are a straight line or already level.
SLOWEST, FASTEST = 0.05, 50.0


@dataclass(frozen=True)
class SizeCurve:
    """Size = `asymptote` (1 − exp(−k(t − t0)))^`power`. `margins` are half-widths of the 95% intervals."""

    asymptote: float
    k: float
    t0: float
    power: int
    margins: tuple[float, ...]
    ages: Floats
    sizes: Floats

    @property
    def status(self) -> Status:
        return "accepted" if self.margins[0] < self.asymptote and self.margins[1] < self.k else "doubtful"

    def growth(self, l_inf: float) -> Growth:
        """By the cube law. A curve of lengths gives weights as shares of W∞."""
        return Growth(self.asymptote if self.power == 3 else 1.0, l_inf, self.k, self.t0, self.t0)


def fit_sizes(ages: Floats, sizes: Floats, counts: Floats, power: int) -> SizeCurve:
    """Fit the means, weighted by their counts. This gives the same curve as fitting the individual fish."""
    if len(np.unique(ages)) < FEWEST_AGES:
        raise CannotFit.say(
            "A least-squares growth curve needs sizes at {least} ages or more.", least=FEWEST_AGES
        )
    scale, span, root_counts = sizes.max(), np.ptp(ages), np.sqrt(counts / counts.mean())

    def residuals(parameters: Floats) -> Floats:
        asymptote, k, t0 = parameters
        return np.asarray(root_counts * (asymptote * (-np.expm1(-k * (ages - t0))) ** power - sizes / scale))

    start = _start(ages, (sizes / scale) ** (1 / power), power)
    bounds = ([0, SLOWEST / span / 2, -np.inf], [np.inf, 2 * FASTEST / span, ages.max()])
    with np.errstate(over="ignore"):
        found = least_squares(residuals, start, bounds=bounds, xtol=1e-12, ftol=1e-12, gtol=1e-12)
    asymptote, k, t0 = map(float, found.x)
    if not (SLOWEST < k * span < FASTEST and asymptote < FARTHEST_ASYMPTOTE):
        raise _no_asymptote()
    freedom, jacobian = len(ages) - 3, np.asarray(found.jac)
    variances = np.diag(np.linalg.pinv(jacobian.T @ jacobian)) * 2 * found.cost / freedom
    margins = stats.t.ppf(0.975, freedom) * np.sqrt(variances) * [scale, 1, 1]
    return SizeCurve(float(asymptote * scale), k, t0, power, tuple(margins.tolist()), ages, sizes)


def fit_weights(weights: MeanWeights) -> SizeCurve:
    return fit_sizes(weights.ages, weights.weights, weights.samples, power=3)


def fit_lengths(length_at_age: pd.DataFrame) -> SizeCurve:
    rows = length_at_age.fillna({"count": 1.0}).query("length > 0 and count > 0 and age >= 0")
    ages, lengths, counts = rows.sort_values("age")[["age", "length", "count"]].to_numpy(float).T
    return fit_sizes(ages, lengths, counts, power=1)


def describe(curve: SizeCurve, series: str, options: BiologyOptions) -> Findings:
    """The parameters, the curve and its data, and Allen's optimum on this curve where M is set."""
    size, name, unit = (WEIGHT, "w_inf", "g") if curve.power == 3 else ("length", "l_inf", "mm")
    parameters = [(name, curve.asymptote, unit, 0.0), ("k", curve.k, term("1/year"), 0.0)]
    items: list[Estimate | Curve | Note] = [
        Estimate(MODEL, quantity, value, max(value - margin, least), value + margin, value_unit, series)
        for (quantity, value, value_unit, least), margin in zip(
            [*parameters, ("t0", curve.t0, term("years"), -math.inf)], curve.margins, strict=True
        )
    ]
    ages = np.linspace(0, curve.ages.max(), 61)
    fitted = curve.asymptote * grown_share(ages, curve.k, curve.t0) ** curve.power
    for quantity, x, y in ((f"{size}_by_age", ages, fitted), (f"mean_{size}", curve.ages, curve.sizes)):
        items.append(Curve(MODEL, quantity, "age", tuple(x.tolist()), tuple(y.tolist()), unit, series))
    l_inf = options.asymptotic_length if size == WEIGHT else curve.asymptote
    if options.natural_mortality and l_inf:
        growth = curve.growth(l_inf)
        age = growth.optimal_age(options.natural_mortality)
        if age >= curve.ages.min():
            length = float(growth.length(age))
            items.append(Estimate(MODEL, "optimal_age", age, unit=term("years"), series=series))
            items.append(Estimate(MODEL, "optimal_length", length, unit="mm", series=series))
        else:
            text = say(
                "This curve puts a cohort's peak before the youngest age sampled, where it is no guide, so "
                "it gives no best length."
            )
            items.append(Note(MODEL, "peak-unobserved", text, series=series))
    if curve.status != "accepted":
        text = say(
            "The data barely determine this growth curve. Samples of younger and older fish would help."
        )
        items.append(Note(MODEL, "wide-interval", text, "warning", series))
    return Findings.of(items).with_status(curve.status)


def _start(ages: Floats, roots: Floats, power: int) -> list[float]:
    """For a given k the curve is a straight line in exp(−kt), so scan k for the straightest."""
    rates = np.geomspace(SLOWEST, FASTEST, 40) / np.ptp(ages)
    if np.cov(ages, roots)[0, 1] <= 0 or np.ptp(roots) == 0:
        raise CannotFit.say("Size does not rise with age, so there is no growth curve. Check the columns.")
    lines = [stats.linregress(np.exp(-k * (ages - ages.min())), roots) for k in rates]
    best = int(np.argmin([line.rvalue for line in lines]))
    line, k = lines[best], rates[best]
    if line.intercept <= 0 or line.slope >= 0:
        raise _no_asymptote()
    return [line.intercept**power, k, ages.min() + math.log(-line.slope / line.intercept) / k]


def _no_asymptote() -> NotIdentifiable:
    return NotIdentifiable.say(
        "The sizes do not trace a growth curve that rises and then levels off. Samples of younger and "
        "older fish would help."
    )
