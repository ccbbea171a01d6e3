"""Allen's best age and length to catch a cohort: where its biomass peaks (González-Dávila 1990)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from forecasting.biology.growth.curve import Floats, Growth, anchored_growth
from forecasting.biology.growth.weights import MeanWeights, growth_by_anchors
from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit, Curve, Estimate, Findings, Note
from phrasing import joined, say, template, term

MODEL = "allen"
SENSITIVITY = "allen-sensitivity"
CONSISTENT = "consistent"
# The paper follows 100 hatchlings.
COHORT = 100
COHORT_UNIT = term("g per 100 fish")
# Larvae are not shaped like adults, so the cube law may miss their length, but not by a factor of two.
BIRTH_MISMATCH = 2.0
# M is seldom known to better than half its value.
MORTALITY_FACTORS = (0.5, 0.75, 1.0, 1.25, 1.5)
# Curves run this many mean lifetimes (1/M) past the peak, when under 1% of its fish are left.
LIFETIMES = 5
CURVE_POINTS = 121


@dataclass(frozen=True)
class AnchoredCurve:
    """One of the two series. `birth_weight` is None where it follows from the birth length."""

    series: str
    growth: Growth
    birth_weight: float | None

    @property
    def basis(self) -> str:
        return (
            term("birth weight from birth length")
            if self.birth_weight is None
            else term("birth weight as set")
        )

    def named(self, case: str) -> str:
        return f"{self.series} {case}".strip()


@dataclass(frozen=True)
class AllenGrowth:
    """The curve as set and then, if its birth weight and length disagree, the consistent one."""

    anchor_ages: tuple[float, float]
    curves: tuple[AnchoredCurve, ...]

    @property
    def trusted(self) -> AnchoredCurve:
        return self.curves[-1]


def allen_growth(weights: MeanWeights, options: BiologyOptions) -> AllenGrowth:
    l_inf, birth_length = options.required("asymptotic_length", "birth_length")
    anchors = weights.anchors(options.anchor_ages or _best_anchor_ages(weights, options))
    growth = anchored_growth(anchors, l_inf, birth_length, options.birth_weight)
    curves = [AnchoredCurve("", growth, options.birth_weight)]
    if not 1 / BIRTH_MISMATCH <= _length_of_birth_weight(growth) / birth_length <= BIRTH_MISMATCH:
        curves.append(AnchoredCurve(CONSISTENT, anchored_growth(anchors, l_inf, birth_length, None), None))
    return AllenGrowth(anchors.ages, tuple(curves))


def optimal_length(growth: Growth, mortality: float) -> float:
    return float(growth.length(growth.optimal_age(mortality)))


def equivalent_length(growth: Growth, mortality: float, length: float) -> float | None:
    """The length past the peak that yields as much as `length`; None unless that one is before the peak."""
    if length >= optimal_length(growth, mortality):
        return None
    peak, wanted = growth.optimal_age(mortality), growth.cohort_biomass(growth.age_at(length), mortality)
    # No fish outweighs W∞, so by this age the cohort weighs less than is wanted.
    latest = math.log(growth.w_inf / wanted) / mortality + 1
    age = brentq(lambda age: float(growth.cohort_biomass(age, mortality) - wanted), peak, latest)
    return float(growth.length(age))


def assess_allen(weights: MeanWeights, options: BiologyOptions) -> Findings:
    """The optimum, the yield at each size limit, and how both M and the anchor ages move the optimum."""
    mortality, *_ = options.required("natural_mortality", "asymptotic_length", "birth_length")
    fit = allen_growth(weights, options)
    observed = Curve(MODEL, "mean_weight", "age", _floats(weights.ages), _floats(weights.weights), "g")
    findings = Findings.of([observed, _summary(fit, mortality, options), *_cautions(fit, weights, options)])
    for curve in fit.curves:
        found = Findings.of(
            [
                *_optimum(curve, mortality, options),
                *_at_limits(curve, mortality, options),
                *_curves(curve, mortality),
                *_sensitivity(curve, weights, mortality, options),
            ]
        )
        sound = curve is fit.trusted and not weights.doubts(curve.growth, mortality)
        findings += found.with_status("accepted" if sound else "doubtful")
    return findings


def _best_anchor_ages(weights: MeanWeights, options: BiologyOptions) -> tuple[float, float]:
    l_inf, birth_length = options.required("asymptotic_length", "birth_length")
    curves = growth_by_anchors(weights, l_inf, birth_length, options.birth_weight)
    # If no pair gives a curve, return the widest, because its error message is the most useful.
    widest = (float(weights.ages[0]), float(weights.ages[-1]))
    return min(curves, key=lambda ages: weights.squared_error(curves[ages]), default=widest)


def _length_of_birth_weight(growth: Growth) -> float:
    return growth.l_inf * math.cbrt(float(growth.weight(0.0)) / growth.w_inf)


def _floats(values: Floats) -> tuple[float, ...]:
    return tuple(values.tolist())


def _optimum(curve: AnchoredCurve, mortality: float, options: BiologyOptions) -> Iterator[Estimate]:
    growth, legal = curve.growth, options.legal_length
    age = growth.optimal_age(mortality)
    if age == 0:
        raise CannotFit(
            say("Deaths outweigh growth from birth, so a cohort has no peak.").with_remedy(
                say("Check {natural_mortality} and {birth_weight}.")
            )
        )
    for quantity, value, unit in (
        ("w_inf", growth.w_inf, "g"),
        ("k", growth.k, term("1/year")),
        ("t0", growth.weight_t0, term("years")),
        ("length_t0", growth.length_t0, term("years")),
        ("birth_weight", growth.weight(0.0), "g"),
        ("optimal_age", age, term("years")),
        ("optimal_weight", growth.weight(age), "g"),
        ("optimal_length", growth.length(age), "mm"),
        ("max_biomass", COHORT * growth.cohort_biomass(age, mortality), COHORT_UNIT),
        ("legal_length", legal, "mm"),
        ("equivalent_length", legal and equivalent_length(growth, mortality, legal), "mm"),
    ):
        if value is not None:
            yield Estimate(MODEL, quantity, float(value), unit=unit, series=curve.series, basis=curve.basis)


def _at_limits(curve: AnchoredCurve, mortality: float, options: BiologyOptions) -> Iterator[Estimate]:
    growth = curve.growth
    ages = {length: growth.age_at(length) for length in options.size_limits if length < growth.l_inf}
    yields = {length: float(growth.cohort_biomass(age, mortality)) for length, age in ages.items()}
    peak = float(growth.cohort_biomass(growth.optimal_age(mortality), mortality))
    for length, age in ages.items():
        rows = [
            ("age_at_limit", age, term("years")),
            ("yield_at_limit", COHORT * yields[length], COHORT_UNIT),
            ("yield_to_peak", yields[length] / peak, term("ratio")),
        ]
        if options.legal_length is not None and options.legal_length in yields:
            rows.append(("yield_to_legal", yields[length] / yields[options.legal_length], term("ratio")))
        series = curve.named(f"length={length:g}")
        for quantity, value, unit in rows:
            yield Estimate(MODEL, quantity, value, unit=unit, series=series, basis=curve.basis)


def _curves(curve: AnchoredCurve, mortality: float) -> Iterator[Curve]:
    growth, series = curve.growth, curve.series
    ages = np.linspace(0, growth.optimal_age(mortality) + LIFETIMES / mortality, CURVE_POINTS)
    lengths = np.linspace(growth.length(0.0), growth.l_inf, CURVE_POINTS, endpoint=False)
    by_length = COHORT * growth.cohort_biomass([growth.age_at(length) for length in lengths], mortality)
    yield Curve(MODEL, "cohort_biomass", "length", _floats(lengths), _floats(by_length), COHORT_UNIT, series)
    for quantity, values, unit in (
        ("cohort_biomass_by_age", COHORT * growth.cohort_biomass(ages, mortality), COHORT_UNIT),
        ("weight_by_age", growth.weight(ages), "g"),
        ("length_by_age", growth.length(ages), "mm"),
    ):
        yield Curve(MODEL, quantity, "age", _floats(ages), _floats(values), unit, series)


def _sensitivity(
    curve: AnchoredCurve, weights: MeanWeights, mortality: float, options: BiologyOptions
) -> Iterator[Estimate | Note]:
    l_inf, birth_length = options.required("asymptotic_length", "birth_length")
    by_mortality = {
        f"M={factor * mortality:g}": optimal_length(curve.growth, factor * mortality)
        for factor in MORTALITY_FACTORS
    }
    by_anchors = {
        f"anchors={young:g},{old:g}": optimal_length(growth, mortality)
        for (young, old), growth in growth_by_anchors(
            weights, l_inf, birth_length, curve.birth_weight
        ).items()
    }
    for case, length in (by_mortality | by_anchors).items():
        yield Estimate(
            SENSITIVITY, "optimal_length", length, unit="mm", series=curve.named(case), basis=curve.basis
        )
    text = say(
        "The best length runs from {low} to {high} mm if natural mortality is up to 50% higher "
        "or lower, and from {least} to {most} mm depending on the ages that anchor the growth curve.",
        low=min(by_mortality.values()),
        high=max(by_mortality.values()),
        least=min(by_anchors.values()),
        most=max(by_anchors.values()),
    )
    yield Note(SENSITIVITY, "sensitivity", text, series=curve.series)


def _summary(fit: AllenGrowth, mortality: float, options: BiologyOptions) -> Note:
    growth, legal = fit.trusted.growth, options.legal_length
    parts = [
        template(
            "The fish born in one year weigh most, all together, at {age} years of age and {length} mm long."
        )
    ]
    age = growth.optimal_age(mortality)
    values: dict[str, object] = {"age": age, "length": optimal_length(growth, mortality)}
    if legal is not None and legal < growth.l_inf:
        at_legal, peak = growth.cohort_biomass([growth.age_at(legal), age], mortality)
        values |= {"legal": legal, "percent": 100 * at_legal / peak}
        parts.append(template("Catching them at the legal {legal} mm gives {percent}% of that weight."))
        if equivalent := equivalent_length(growth, mortality, legal):
            values["equivalent"] = equivalent
            parts.append(
                template("Waiting until {equivalent} mm would give as much, and more time to spawn.")
            )
    return Note(MODEL, "summary", joined(part.fill(**values) for part in parts))


def _cautions(fit: AllenGrowth, weights: MeanWeights, options: BiologyOptions) -> Iterator[Note]:
    mortality, l_inf = options.required("natural_mortality", "asymptotic_length")
    as_set = fit.curves[0].growth
    if fit.trusted.series == CONSISTENT:
        text = say(
            "The birth weight of {weight} g is that of a fish of {implied} mm, but the birth length is "
            "{length} mm: check its unit. It gives a best length of {as_set} mm; a birth weight "
            "that fits the length gives {consistent} mm.",
            weight=options.birth_weight,
            implied=_length_of_birth_weight(as_set),
            length=options.birth_length,
            as_set=optimal_length(as_set, mortality),
            consistent=optimal_length(fit.trusted.growth, mortality),
        )
        yield Note(MODEL, "birth-size", text, "warning")
    for code, text in weights.doubts(fit.trusted.growth, mortality).items():
        yield Note(MODEL, code, text, "warning")
    if too_long := [length for length in options.size_limits if length >= l_inf]:
        text = say(
            "A limit of {lengths} mm has no yield, as fish only approach {l_inf} mm.",
            lengths=", ".join(f"{length:g}" for length in too_long),
            l_inf=l_inf,
        )
        yield Note(MODEL, "limit-out-of-reach", text, "warning")
    if options.anchor_ages is None:
        text = say(
            "The growth curve is anchored at ages {young} and {old}, the pair that fits best.",
            young=fit.anchor_ages[0],
            old=fit.anchor_ages[1],
        )
        yield Note(MODEL, "anchor-ages", text)
