"""A Gompertz-Fox fit as estimates, with jackknife errors and the test of its cycle."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import stats

from forecasting.management.gompertz import WEIGHTS, FittedStock
from forecasting.production import gompertz_fox_jackknife as jackknife
from forecasting.production.checklist import Verdict, judge
from forecasting.production.dynamics import Array
from forecasting.production.fit import Interval
from forecasting.production.fit_findings import verdict_findings
from forecasting.production.gompertz_fox import BASIS, GompertzFit
from forecasting.production.gompertz_fox_likelihood import SHORTEST_PERIOD
from forecasting.results import EFFORT_UNIT, Check, Estimate, Findings, Note, say

ERROR_SUFFIX = "_standard_error"
SIGNIFICANCE = 0.05

Quantity = tuple[str, str, Callable[[FittedStock], float]]
YearlyQuantity = tuple[str, str, Callable[[FittedStock], Array]]


def verdict_of(fit: GompertzFit, *, with_refits: bool = True) -> Verdict:
    """The checklist of every dynamic model, and a periodic form's own checks."""
    own = (*_cycle_check(fit), *_growth_check(fit))
    if fit.evidence is None:
        return Verdict(own)
    verdict = judge(fit.name, fit.evidence, with_refits=with_refits)
    return replace(verdict, checks=verdict.checks + own)


def describe(fit: GompertzFit, verdict: Verdict) -> Findings:
    """All that the fit stores, under the verdict's status."""
    # An effort is what a reader would act on, so a fit that failed does not offer one.
    withheld = "effort_msy" if verdict.status == "not identifiable" else None
    estimates = [each for each in _parameters(fit) if each.quantity.removesuffix(ERROR_SUFFIX) != withheld]
    repairs = [Note(fit.name, "effort-record", repair, "warning") for repair in fit.data.repairs]
    if fit.evidence is None:
        reason = Note(fit.name, "status", verdict.objections[0].text, "warning")
        judgement = Findings.of([*verdict.checks, reason])
    else:
        judgement = verdict_findings(fit.name, fit.evidence, verdict)
    return (Findings.of([*estimates, *_yearly(fit), *repairs]) + judgement).with_status(verdict.status)


def _estimate(
    fit: GompertzFit, quantity: str, unit: str, found: Interval, year: int | None = None
) -> Estimate:
    bounded = math.isfinite(found.upper) and not fit.ran_away
    lower, upper = (float(found.lower), float(found.upper)) if bounded else (None, None)
    return Estimate(fit.name, quantity, float(found.value), lower, upper, unit, year=year, basis=BASIS)


def _parameters(fit: GompertzFit) -> Iterator[Estimate]:
    free = fit.likelihood.names
    quantities: list[Quantity] = [
        ("r", "1/year", lambda each: each.stock.r),
        ("K", "t", lambda each: each.stock.K),
        ("q", f"1/{EFFORT_UNIT}", lambda each: each.stock.q),
        ("initial_biomass", "t", lambda each: each.first_biomass),
    ]
    if "r" in free:
        quantities += [
            ("msy", "t", lambda each: each.stock.msy),
            ("b_msy", "t", lambda each: each.stock.b_msy),
            ("f_msy", "1/year", lambda each: each.stock.r),
            ("effort_msy", EFFORT_UNIT, lambda each: each.stock.effort_msy),
        ]
    if "frequency" in free:
        quantities += [
            ("frequency", "radians/year", lambda each: each.stock.cycle.frequency),
            ("period", "years", lambda each: 2 * math.pi / each.stock.cycle.frequency),
        ]
    if "r_sin" in free:
        quantities.append(("r_amplitude", "1/year", lambda each: each.stock.cycle.r_amplitude))
    if "k_sin" in free:
        quantities.append(("k_amplitude", "log", lambda each: each.stock.cycle.k_amplitude))
    for name, unit, quantity in quantities:
        yield _estimate(fit, name, unit, fit.interval(quantity))
        if not fit.ran_away:
            error = jackknife.standard_error(np.array([*map(quantity, fit.replicates)]))
            yield Estimate(fit.name, name + ERROR_SUFFIX, error, unit=unit, basis=BASIS)
    yield Estimate(fit.name, "variance_explained", fit.variance_explained, unit="fraction", basis=BASIS)
    yield Estimate(fit.name, "aicc", fit.aicc, basis=BASIS)


def _yearly(fit: GompertzFit) -> Iterator[Estimate]:
    free, first = fit.likelihood.names, fit.data.first_year
    starts = first + np.arange(len(fit.data.effort) + 1)
    quantities: list[YearlyQuantity] = [
        ("biomass", "t", lambda each: each.path.edges),
        ("unfished_biomass", "t", lambda each: replace(each, effort=0 * each.effort).path.edges),
        ("expected_cpue", f"t/{EFFORT_UNIT}", lambda each: each.stock.q * each.path.inside @ WEIGHTS),
    ]
    if "r" in free:
        quantities += [
            ("b_bmsy", "ratio", lambda each: each.path.edges / each.stock.b_msy),
            ("f_fmsy", "ratio", lambda each: each.effort / each.stock.effort_msy),
        ]
    if "k_sin" in free:
        quantities.append(("capacity", "t", lambda each: each.stock.capacity(starts)))
    if "r_sin" in free:
        quantities.append(("growth_rate", "1/year", lambda each: each.stock.growth_rate(starts)))
    for name, unit, quantity in quantities:
        interval = jackknife.interval if name == "growth_rate" else jackknife.log_interval
        replicates = np.transpose([*map(quantity, fit.replicates)])
        for year, (value, refits) in enumerate(zip(quantity(fit.best), replicates, strict=True), first):
            yield _estimate(fit, name, unit, interval(value, refits), year)


def _cycle_check(fit: GompertzFit) -> Iterator[Check]:
    """An F test against constant r and K. Noise fits some frequency well, so it counts those searched."""
    likelihood = fit.likelihood
    if "frequency" not in likelihood.names:
        return
    waves = sum(name.endswith(("_sin", "_cos")) for name in likelihood.names)
    freedom = fit.observations - likelihood.unknowns
    ratio = (fit.steady_squares - fit.squares) / waves / (fit.squares / freedom)
    # The search is continuous, which is worth about twice the independent frequencies in its range.
    searched = 2 * len(likelihood.effort) / SHORTEST_PERIOD
    p_value = min(1.0, searched * float(stats.f.sf(ratio, waves, freedom)))
    period = 2 * math.pi / fit.best.stock.cycle.frequency
    if p_value < SIGNIFICANCE:
        en = "A cycle of {period} years fits clearly better than constant conditions."
        es = "Un ciclo de {period} años ajusta claramente mejor que unas condiciones constantes."
    else:
        en = "The cycle of {period} years could be chance: constant conditions fit about as well."
        es = "El ciclo de {period} años podría ser casual: unas condiciones constantes ajustan casi igual."
    text = say(en, es, period=period)
    yield Check(
        fit.name, "cycle", "passed" if p_value < SIGNIFICANCE else "doubtful", text, p_value, SIGNIFICANCE
    )


def _growth_check(fit: GompertzFit) -> Iterator[Check]:
    if "r_sin" not in fit.likelihood.names:
        return
    lowest = fit.best.stock.r - fit.best.stock.cycle.r_amplitude
    if fit.best.stock.r == 0:
        text = say(
            "With zero_mean_growth the stock shrinks as much as it grows, so it has no sustainable yield.",
            "Con zero_mean_growth la población decrece tanto como crece, así que no tiene rendimiento "
            "sostenible.",
        )
        yield Check(fit.name, "positive-growth", "failed", text, lowest, 0.0)
        return
    if lowest > 0:
        en = "The growth rate stays above zero throughout its cycle."
        es = "La tasa de crecimiento es mayor que cero durante todo su ciclo."
    else:
        en = "The growth rate is negative in part of its cycle, when a small stock would shrink and an "
        en += "overcrowded one grow."
        es = "La tasa de crecimiento es negativa en parte de su ciclo, cuando una población pequeña "
        es += "menguaría y una excesiva crecería."
    yield Check(fit.name, "positive-growth", "passed" if lowest > 0 else "doubtful", say(en, es), lowest, 0.0)
