"""A Gompertz-Fox fit as estimates, with jackknife errors."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from forecasting.production.checks.checklist import Verdict
from forecasting.production.dynamics import Array
from forecasting.production.fit import Interval
from forecasting.production.fit_findings import judged, verdict_findings
from forecasting.production.gompertz_fox import jackknife
from forecasting.production.gompertz_fox.dynamics import WEIGHTS, FittedStock
from forecasting.production.gompertz_fox.model import GompertzFit
from forecasting.results import EFFORT_UNIT, Estimate, Findings, Note
from phrasing import term

ERROR_SUFFIX = "_standard_error"

Quantity = tuple[str, str, Callable[[FittedStock], float]]
YearlyQuantity = tuple[str, str, Callable[[FittedStock], Array]]


def describe(fit: GompertzFit, verdict: Verdict) -> Findings:
    """All that the fit stores, under the verdict's status."""
    repairs = [Note(fit.name, "effort-record", repair, "warning") for repair in fit.data.repairs]
    if fit.evidence is None:
        reason = Note(fit.name, "status", verdict.objections[0].text, "warning")
        judgement = Findings.of([*verdict.checks, reason])
    else:
        judgement = verdict_findings(fit.name, fit.evidence, verdict)
    return judged(Findings.of([*_parameters(fit), *_yearly(fit), *repairs]) + judgement, verdict.status)


def _estimate(
    fit: GompertzFit, quantity: str, unit: str, found: Interval, year: int | None = None
) -> Estimate:
    bounded = math.isfinite(found.upper) and not fit.ran_away
    lower, upper = (float(found.lower), float(found.upper)) if bounded else (None, None)
    return Estimate(fit.name, quantity, float(found.value), lower, upper, unit, year=year, basis=fit.basis)


def _parameters(fit: GompertzFit) -> Iterator[Estimate]:
    free = fit.likelihood.names
    quantities: list[Quantity] = [
        ("r", term("1/year"), lambda each: each.stock.r),
        ("K", "t", lambda each: each.stock.K),
        ("q", f"1/{EFFORT_UNIT}", lambda each: each.stock.q),
        ("initial_biomass", "t", lambda each: each.first_biomass),
    ]
    if "r" in free:
        quantities += [
            ("msy", "t", lambda each: each.stock.msy),
            ("b_msy", "t", lambda each: each.stock.b_msy),
            ("f_msy", term("1/year"), lambda each: each.stock.r),
            ("effort_msy", EFFORT_UNIT, lambda each: each.stock.effort_msy),
        ]
    if "frequency" in free:
        quantities += [
            ("frequency", term("radians/year"), lambda each: each.stock.cycle.frequency),
            ("period", term("years"), lambda each: 2 * math.pi / each.stock.cycle.frequency),
        ]
    if "r_sin" in free:
        quantities.append(("r_amplitude", term("1/year"), lambda each: each.stock.cycle.r_amplitude))
    if "k_sin" in free:
        quantities.append(("k_amplitude", "log", lambda each: each.stock.cycle.k_amplitude))
    for name, unit, quantity in quantities:
        yield _estimate(fit, name, unit, fit.interval(quantity))
        if not fit.ran_away:
            error = float(jackknife.standard_error(np.array([*map(quantity, fit.replicates)])))
            yield Estimate(fit.name, name + ERROR_SUFFIX, error, unit=unit, basis=fit.basis)
    yield Estimate(
        fit.name, "variance_explained", fit.variance_explained, unit=term("fraction"), basis=fit.basis
    )
    yield Estimate(fit.name, "aicc", fit.aicc, basis=fit.basis)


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
            ("b_bmsy", term("ratio"), lambda each: each.path.edges / each.stock.b_msy),
            ("f_fmsy", term("ratio"), lambda each: each.effort / each.stock.effort_msy),
        ]
    if "k_sin" in free:
        quantities.append(("capacity", "t", lambda each: each.stock.capacity(starts)))
    if "r_sin" in free:
        quantities.append(("growth_rate", term("1/year"), lambda each: each.stock.growth_rate(starts)))
    for name, unit, quantity in quantities:
        replicates = np.transpose([*map(quantity, fit.replicates)])
        found = jackknife.intervals(quantity(fit.best), replicates, signed=name == "growth_rate")
        for year, interval in enumerate(found, first):
            yield _estimate(fit, name, unit, interval, year)
