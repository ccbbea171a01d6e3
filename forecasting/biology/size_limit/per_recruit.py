"""Beverton and Holt's yield per recruit, with a knife-edge length at first capture.

A recruit here is a fish at age zero, so that yields at different size limits can be compared.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from forecasting.biology.growth.curve import Floats, Growth
from forecasting.results import Curve, Estimate, Findings, Note, Status
from phrasing import say, term

MODEL = "yield-per-recruit"
# (1 − x)³ = Σ CUBE[n] xⁿ, which makes the yield's integral a sum of four exponentials.
CUBE = np.array([1.0, -3.0, 3.0, -1.0])
# Fmax is sought up to this multiple of M, since no fleet could fish harder.
HIGHEST_F = 20
# F is drawn up to this multiple of M, and yield over length at these multiples.
DRAWN_F = 5
DRAWN_MULTIPLES = (0.25, 0.5, 1.0, 2.0, 4.0)
CURVE_POINTS = 51


@dataclass(frozen=True)
class Cohort:
    """How a fish grows and dies. `basis` and `status` are those of the growth curve."""

    growth: Growth
    mortality: float
    weight_unit: str = "g"
    basis: str = ""
    status: Status = "accepted"

    def fishing_range(self) -> Floats:
        return np.linspace(0, DRAWN_F * self.mortality, CURVE_POINTS)


def yield_per_recruit(cohort: Cohort, fishing: ArrayLike, length: float) -> Floats:
    """∫ F N(t) W(t) dt from the age at `length` onward."""
    fishing = np.asarray(fishing, dtype=float)
    terms, rates = _terms(cohort, length)
    return np.asarray(fishing * (terms / (fishing[..., None] + rates)).sum(axis=-1))


def fishing_at_slope(cohort: Cohort, length: float, share: float) -> float | None:
    """The F at which yield rises at `share` of its first slope: 0 gives Fmax and 0.1 gives F0.1."""
    terms, rates = _terms(cohort, length)

    def excess(fishing: float) -> float:
        return float((terms * rates / (fishing + rates) ** 2).sum() - share * (terms / rates).sum())

    highest = HIGHEST_F * cohort.mortality
    return float(brentq(excess, 0, highest)) if excess(highest) < 0 else None


def assess_yield(cohort: Cohort, limits: tuple[float, ...], fishing: float | None) -> Findings:
    """Yield over length at first capture, and over F at each size limit; at `fishing` too, if known."""
    unit, growth = term("{unit} per recruit", unit=cohort.weight_unit), cohort.growth
    lengths = np.linspace(growth.length(0.0), growth.l_inf, CURVE_POINTS, endpoint=False).tolist()
    items: list[Estimate | Curve | Note] = []
    for rate in (multiple * cohort.mortality for multiple in DRAWN_MULTIPLES):
        yields = tuple(float(yield_per_recruit(cohort, rate, length)) for length in lengths)
        items.append(Curve(MODEL, "yield_by_length", "length", tuple(lengths), yields, unit, f"F={rate:g}"))
    for length in limits:
        items.extend(_at_limit(cohort, length, fishing, unit))
    if not limits:
        text = say(
            "Fmax and F0.1 depend on the length at first capture: set legal_length or proposed_lengths, "
            "under the length that fish approach."
        )
        items.append(Note(MODEL, "needs-setting", text))
    return Findings.of(items).with_status(cohort.status)


def _at_limit(
    cohort: Cohort, length: float, fishing: float | None, unit: str
) -> Iterator[Estimate | Curve | Note]:
    series, rates = f"length={length:g}", cohort.fishing_range()
    yields = yield_per_recruit(cohort, rates, length)
    yield Curve(MODEL, "yield_by_f", "F", tuple(rates.tolist()), tuple(yields.tolist()), unit, series)
    f_max = fishing_at_slope(cohort, length, 0.0)
    for name, rate in (("f_max", f_max), ("f_0.1", fishing_at_slope(cohort, length, 0.1)), ("f", fishing)):
        if rate is not None:
            value = float(yield_per_recruit(cohort, rate, length))
            yield Estimate(MODEL, name, rate, unit=term("1/year"), series=series, basis=cohort.basis)
            yield Estimate(MODEL, f"yield_at_{name}", value, unit=unit, series=series, basis=cohort.basis)
    if f_max is None:
        text = say(
            "With a size limit of {length} mm, yield per recruit keeps rising with fishing, so there is no "
            "Fmax. That does not make heavy fishing safe: this model ignores the loss of spawners.",
            length=length,
        )
        yield Note(MODEL, "no-f-max", text, series=series)


def _terms(cohort: Cohort, length: float) -> tuple[Floats, Floats]:
    """The four exponentials: the size of each at first capture, and its rate of decay with no fishing."""
    growth = cohort.growth
    age, rates = growth.age_at(length), growth.k * np.arange(len(CUBE))
    at_capture = growth.w_inf * math.exp(-cohort.mortality * age)
    return at_capture * CUBE * np.exp(-rates * (age - growth.weight_t0)), rates + cohort.mortality
