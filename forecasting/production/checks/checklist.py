"""The named checks that give every dynamic fit its status.

A failed check means that the data do not determine the answer. A doubtful one means that they do, if the
model is right, and that something suggests it is not. docs/science/stock-models.md lists the thresholds.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from forecasting.production.checks import objections as words
from forecasting.production.checks import residuals, retrospective
from forecasting.production.checks.retrospective import Peel
from forecasting.production.dynamics import LEAST_SURVIVAL
from forecasting.production.fit import Evidence, Interval
from forecasting.production.stock_data import StockData
from forecasting.results import Check, Status, spell_years
from phrasing import Text, listed

Outcome = Literal["passed", "doubtful", "failed", "skipped"]


@dataclass(frozen=True)
class Thresholds:
    """A measure above `doubtful` casts doubt on a fit, and one above `failed` rejects it."""

    doubtful: float
    failed: float = math.inf

    def judge(self, value: float) -> Outcome:
        if math.isnan(value) or value > self.failed:
            return "failed"
        return "doubtful" if value > self.doubtful else "passed"

    def margin(self, value: float) -> float:
        """1 up to the doubtful limit, falling to 0 at the failed one."""
        return float(np.interp(value, [self.doubtful, self.failed], [1, 0]))


# The share of the years whose catch was interpolated.
_GUESSED_CATCH = Thresholds(0.1, 1 / 3)
# Years from the last measure of abundance to the last catch.
_STALE_YEARS = Thresholds(2, 9)
# A typical year's catch over an absolute survey. Few stocks can yield their own weight in a year.
_CATCH_OVER_SURVEY = Thresholds(1, 3)
# The largest MSY over the smallest, among starts that fit equally well.
_RIVAL_MSY = Thresholds(1.25, 2)
# Kass and Raftery's scale: under 2 is "not worth more than a bare mention", and over 6 is "strong".
_NO_SIGNAL, _STRONG_SIGNAL = 2.0, 6.0
# A stock never seen above this share of Bmsy says nothing of where its production peaks.
_LEAST_B_BMSY = 0.5
# The upper end of an interval over the lower. MSY should be known to a factor of two each way; SPiCT's
# guidelines allow stock status an order of magnitude.
_MSY_SPAN, _STATUS_SPAN = Thresholds(4, 10), Thresholds(10, 100)
# The width of MSY's posterior interval over its prior's, on the log scale.
_PRIOR_SHARE = Thresholds(0.5, 0.8)
# Shared among all the residual tests of a fit.
_SIGNIFICANCE = 0.05
# Mohn's rho: the range for short-lived species, and beyond it a stock status revised by a factor of two.
_RHO_RANGE, _RHO_FAILURE = (-0.22, 0.30), (-0.5, 1.0)
# Five forecasts cannot tell a scaled error of 1 from 1.3, so only a clear loss to "no change" counts.
_HINDCAST = Thresholds(1.5)
_FEWEST_REFITS = 3


@dataclass(frozen=True)
class Result:
    """A check's outcome, before it is given its model and name."""

    outcome: Outcome
    text: Text
    value: float | None = None
    threshold: float | None = None


@dataclass(frozen=True)
class Verdict:
    checks: tuple[Check, ...]
    peels: tuple[Peel, ...] = ()

    @property
    def objections(self) -> list[Check]:
        """The checks that did not pass, failures first."""
        return [check for worst in ("failed", "doubtful") for check in self.checks if check.outcome == worst]

    @property
    def reasons(self) -> list[Text]:
        return [check.text for check in self.objections]

    @property
    def status(self) -> Status:
        if not self.objections:
            return "accepted"
        return "not identifiable" if self.objections[0].outcome == "failed" else "doubtful"


def judge(model: str, evidence: Evidence, *, with_refits: bool = True) -> Verdict:
    """Run the checklist. A fit that has already failed is spared the refits."""

    def named(name: str, result: Result) -> Check:
        value = result.value if result.value is not None and math.isfinite(result.value) else None
        return Check(model, name, result.outcome, result.text, value, result.threshold)

    verdict = Verdict(tuple(named(name, check(evidence)) for name, check in _CHECKS.items()))
    if not with_refits:
        return verdict
    failed = verdict.status == "not identifiable"
    peels = [] if failed else retrospective.peel(evidence)
    later = (
        named(name, Result("skipped", words.ALREADY_FAILED) if failed else check(evidence, peels))
        for name, check in _REFIT_CHECKS.items()
    )
    return Verdict((*verdict.checks, *later), tuple(peels))


def margin(evidence: Evidence, peels: Sequence[Peel]) -> float:
    """How far a fit is from failing its nearest check: from 0, at the edge, to 1 where none is in doubt."""
    data, rhos = evidence.data, retrospective.mohns_rho(evidence.trajectory, list(peels))
    rho_limits = [_RHO_FAILURE[0], *_RHO_RANGE, _RHO_FAILURE[1]]
    margins = [
        _GUESSED_CATCH.margin(len(data.guessed_years) / len(data.catch)),
        _STALE_YEARS.margin(data.last_year - data.observed_years[-1]),
        _MSY_SPAN.margin(evidence.msy.span),
        _STATUS_SPAN.margin(max(evidence.b_bmsy.span, evidence.f_fmsy.span)),
        _PRIOR_SHARE.margin(_prior_share(evidence) if evidence.priors else 0),
        np.interp(
            math.inf if evidence.fishing_signal is None else evidence.fishing_signal,
            [_NO_SIGNAL, _STRONG_SIGNAL],
            [0, 1],
        ),
        (len(peels) + 1) / (_FEWEST_REFITS + 1),
        *(np.interp(rho, rho_limits, [0, 1, 1, 0]) for rho in rhos.values()),
    ]
    return float(min(margins))


def _records(evidence: Evidence) -> Result:
    data = evidence.data
    share = len(data.guessed_years) / len(data.catch)
    last_seen = data.observed_years[-1]
    guessed = words.GUESSED_CATCH.fill(years=spell_years(data.guessed_years))
    stale = words.STALE_INDEX.fill(seen=last_seen, last=data.last_year)
    return _worst(
        Result("passed", words.RECORDS_COMPLETE),
        _against(_GUESSED_CATCH, share, guessed),
        _against(_STALE_YEARS, data.last_year - last_seen, stale),
        *_survey_scales(data),
        *_emptying_catch(evidence),
    )


def _emptying_catch(evidence: Evidence) -> Iterator[Result]:
    """No index follows the last year's catch, so nothing else would object to one larger than the stock."""
    biomass = evidence.trajectory.biomass
    survival = biomass[1:] / biomass[:-1]
    if survival.min() < LEAST_SURVIVAL:
        text = words.CATCH_EMPTIES_STOCK.fill(year=evidence.data.first_year + int(survival.argmin()))
        yield Result("doubtful", text, float(survival.min()), LEAST_SURVIVAL)


def _survey_scales(data: StockData) -> Iterator[Result]:
    for index in data.indices:
        if index.absolute and index.seen[:-1].any():
            ratio = float(np.nanmedian(data.removals / index.values[:-1]))
            yield _against(
                _CATCH_OVER_SURVEY, ratio, words.SURVEY_TOO_SMALL.fill(name=index.name, ratio=ratio)
            )


def _convergence(evidence: Evidence) -> Result:
    return Result("passed", words.CONVERGED) if evidence.converged else Result("failed", words.NOT_CONVERGED)


def _starts(evidence: Evidence) -> Result:
    if len(evidence.rival_msy) < 2:
        return Result("passed", words.NO_RIVAL)
    low, high = min(evidence.rival_msy), max(evidence.rival_msy)
    ratio = high / low if low > 0 else math.inf
    result = _against(_RIVAL_MSY, ratio, words.STARTS_DISAGREE.fill(low=low, high=high))
    return replace(result, text=words.STARTS_AGREE) if result.outcome == "passed" else result


def _bounds(evidence: Evidence) -> Result:
    if not evidence.at_bounds:
        return Result("passed", words.OFF_BOUNDS)
    names = listed(words.PARAMETERS.get(name, name) for name in evidence.at_bounds)
    # The curve's shape is rarely estimable, and MSY often is without it.
    outcome: Outcome = "doubtful" if evidence.at_bounds == ("shape",) else "failed"
    return Result(outcome, words.AT_BOUNDS.fill(names=names))


def _fishing_signal(evidence: Evidence) -> Result:
    signal = evidence.fishing_signal
    if signal is None:
        return Result("skipped", words.SIZE_IS_SURVEYED)
    if signal >= _STRONG_SIGNAL:
        return Result("passed", words.STRONG_SIGNAL, signal, _STRONG_SIGNAL)
    if signal >= _NO_SIGNAL:
        return Result("doubtful", words.WEAK_SIGNAL, signal, _STRONG_SIGNAL)
    return Result("failed", words.NO_SIGNAL, signal, _NO_SIGNAL)


def _extrapolation(evidence: Evidence) -> Result:
    years = np.array(evidence.data.observed_years) - evidence.data.first_year
    highest = float(evidence.trajectory.b_bmsy[years].max())
    if highest >= _LEAST_B_BMSY:
        return Result("passed", words.PEAK_IN_VIEW, highest, _LEAST_B_BMSY)
    return Result("failed", words.PEAK_OUT_OF_VIEW.fill(percent=100 * highest), highest, _LEAST_B_BMSY)


def _precision(evidence: Evidence) -> Result:
    results = [
        _against(limits, interval.span, _too_wide(name, interval))
        for name, interval, limits in (
            (words.MSY, evidence.msy, _MSY_SPAN),
            (words.B_BMSY, evidence.b_bmsy, _STATUS_SPAN),
            (words.F_FMSY, evidence.f_fmsy, _STATUS_SPAN),
        )
    ]
    # A few replicates that run away stretch a bootstrap's tail without making its optimum meaningless.
    for at, span in enumerate(evidence.bulk_spans):
        limits = _STATUS_SPAN if at else _MSY_SPAN
        if results[at].outcome == "failed" and span <= limits.failed:
            results[at] = replace(results[at], outcome="doubtful", threshold=limits.doubtful)
    return _worst(replace(results[0], outcome="passed", text=words.NARROW), *results)


def _too_wide(name: Text, interval: Interval) -> Text:
    wording = words.WIDE if math.isfinite(interval.upper) else words.UNBOUNDED
    return wording.fill(name=name, low=interval.lower, high=interval.upper)


def _prior_share(evidence: Evidence) -> float:
    msy = evidence.priors["msy"]
    return math.log(msy.posterior.span) / math.log(msy.prior.span)


def _priors(evidence: Evidence) -> Result:
    if not evidence.priors:
        return Result("skipped", words.NO_PRIORS)
    share = _prior_share(evidence)
    moved = _against(_PRIOR_SHARE, share, words.PRIOR_DRIVEN.fill(percent=round(100 * share)))
    conflicts = [
        Result(
            "doubtful", words.PRIOR_CONFLICT.fill(name=words.PARAMETERS[name], value=shift.posterior.value)
        )
        for name, shift in evidence.priors.items()
        if name != "msy" and not shift.prior.lower <= shift.posterior.value <= shift.prior.upper
    ]
    return _worst(replace(moved, outcome="passed", text=words.DATA_DRIVEN), moved, *conflicts)


def _residuals(evidence: Evidence) -> Result:
    tests = [
        (p, test, name)
        for name, errors in evidence.residuals.items()
        for test, p in residuals.p_values(errors).items()
    ]
    if not tests:
        return Result("skipped", words.RESIDUALS_UNTESTED)
    p, test, name = min(tests)
    threshold = _SIGNIFICANCE / len(tests)
    if p >= threshold:
        return Result("passed", words.RESIDUALS_RANDOM, p, threshold)
    return Result("doubtful", words.RESIDUAL_FAULTS[test].fill(name=name), p, threshold)


def _retrospective(evidence: Evidence, peels: list[Peel]) -> Result:
    if len(peels) < _FEWEST_REFITS:
        return Result("doubtful", words.TOO_SHORT_TO_PEEL)
    rhos = retrospective.mohns_rho(evidence.trajectory, peels)
    results = [Result("passed", words.STABLE.fill(count=len(peels)), rhos["B/Bmsy"], _RHO_RANGE[1])]
    for name, rho in rhos.items():
        if not _RHO_RANGE[0] <= rho <= _RHO_RANGE[1]:
            text = words.REVISED.fill(
                count=len(peels),
                name=words.B_BMSY if name == "B/Bmsy" else words.F_FMSY,
                percent=100 * abs(rho),
                side=words.HIGHER if rho > 0 else words.LOWER,
            )
            outcome: Outcome = "doubtful" if _RHO_FAILURE[0] <= rho <= _RHO_FAILURE[1] else "failed"
            results.append(Result(outcome, text, rho, _RHO_RANGE[rho > 0]))
    return _worst(*results)


def _hindcast(evidence: Evidence, peels: list[Peel]) -> Result:
    errors = retrospective.hindcast_errors(evidence, peels)
    if len(errors) < _FEWEST_REFITS:
        return Result("skipped", words.TOO_FEW_HINDCASTS)
    model, naive = np.sum(errors, axis=0)
    ratio = float(model / naive)
    return _against(_HINDCAST, ratio, words.HINDCAST.fill(ratio=round(ratio, 2)))


def _against(limits: Thresholds, value: float, text: Text) -> Result:
    outcome = limits.judge(value)
    return Result(outcome, text, float(value), limits.failed if outcome == "failed" else limits.doubtful)


def _worst(*results: Result) -> Result:
    """The first of those with the worst outcome."""
    return max(results, key=lambda result: ("skipped", "passed", "doubtful", "failed").index(result.outcome))


_CHECKS: dict[str, Callable[[Evidence], Result]] = {
    "records": _records,
    "convergence": _convergence,
    "starts": _starts,
    "bounds": _bounds,
    "fishing-signal": _fishing_signal,
    "extrapolation": _extrapolation,
    "precision": _precision,
    "priors": _priors,
    "residuals": _residuals,
}
_REFIT_CHECKS: dict[str, Callable[[Evidence, list[Peel]], Result]] = {
    "retrospective": _retrospective,
    "hindcast": _hindcast,
}
