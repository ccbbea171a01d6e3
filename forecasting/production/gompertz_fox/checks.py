"""The checks that the Gompertz-Fox models take beyond those of every dynamic model."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from scipy import stats

from forecasting.production.checks.checklist import Verdict, judge
from forecasting.production.gompertz_fox.likelihood import SHORTEST_PERIOD
from forecasting.production.gompertz_fox.model import GompertzFit
from forecasting.results import Check
from phrasing import say

SIGNIFICANCE = 0.05
# A wave that has not come round twice can stand for any slow change, that of effort included.
_FEWEST_TURNS = 2.0
# The customary least difference in AICc that counts as evidence.
_CLEAR_AICC = 2.0


def verdict_of(fit: GompertzFit, forms: Iterable[GompertzFit] = (), *, with_refits: bool = True) -> Verdict:
    """`forms` are the fits of the same record against which this one must hold its own."""
    own = (*_cycle(fit), *_growth(fit), *_form(fit, forms))
    if fit.evidence is None:
        return Verdict(own)
    verdict = judge(fit.name, fit.evidence, with_refits=with_refits)
    return replace(verdict, checks=verdict.checks + own)


def _cycle_p_value(fit: GompertzFit) -> float:
    """An F test against constant r and K. Noise fits some frequency well, so it counts those searched."""
    likelihood = fit.likelihood
    waves = sum(name.endswith(("_sin", "_cos")) for name in likelihood.names)
    freedom = fit.observations - likelihood.unknowns
    steady_squares = (likelihood.steady or likelihood).solutions.squares.min()
    ratio = (steady_squares - fit.squares) / waves / (fit.squares / freedom)
    # The search is continuous, which is worth about twice the independent frequencies in its range.
    searched = 2 * len(likelihood.effort) / SHORTEST_PERIOD
    return min(1.0, searched * float(stats.f.sf(ratio, waves, freedom)))


def _cycle(fit: GompertzFit) -> Iterator[Check]:
    if "frequency" not in fit.likelihood.names:
        return
    p_value, period = _cycle_p_value(fit), 2 * math.pi / fit.best.stock.cycle.frequency
    turns = len(fit.data.effort) / period
    if p_value >= SIGNIFICANCE:
        text = say(
            "The cycle of {period} years could be chance: constant conditions fit about as well.",
            period=period,
        )
        yield Check(fit.name, "cycle", "doubtful", text, p_value, SIGNIFICANCE)
    elif turns < _FEWEST_TURNS:
        text = say("The record is too short to show that the cycle of {period} years repeats.", period=period)
        yield Check(fit.name, "cycle", "doubtful", text, turns, _FEWEST_TURNS)
    else:
        text = say("A cycle of {period} years fits clearly better than constant conditions.", period=period)
        yield Check(fit.name, "cycle", "passed", text, p_value, SIGNIFICANCE)


def _form(fit: GompertzFit, forms: Iterable[GompertzFit]) -> Iterator[Check]:
    """A cycle in r can imitate one in K with a far different stock, so AICc must single a form out.

    It must clearly lead every form that is no larger, and not clearly trail a larger one with a real cycle.
    """
    contests = []
    for rival in forms:
        larger = rival.likelihood.unknowns > fit.likelihood.unknowns
        if rival.name != fit.name and not (larger and _cycle_p_value(rival) >= SIGNIFICANCE):
            contests.append((rival.aicc - fit.aicc, -_CLEAR_AICC if larger else _CLEAR_AICC, rival))
    if not contests:
        return
    lead, needed, rival = min(contests, key=lambda contest: contest[0] - contest[1])
    if lead > needed:
        text = say("AICc supports this form over the others.")
    else:
        text = say(
            "AICc does not support this form ({own}) over {rival} ({other}).",
            own=fit.aicc,
            rival=rival.name,
            other=rival.aicc,
        )
    yield Check(fit.name, "form", "passed" if lead > needed else "doubtful", text, lead, needed)


def _growth(fit: GompertzFit) -> Iterator[Check]:
    if "r_sin" not in fit.likelihood.names:
        return
    lowest = fit.best.stock.r - fit.best.stock.cycle.r_amplitude
    if fit.best.stock.r == 0:
        text = say(
            "With zero_mean_growth the stock shrinks as much as it grows, so it has no sustainable yield."
        )
        yield Check(fit.name, "positive-growth", "failed", text, lowest, 0.0)
        return
    if lowest > 0:
        text = say("The growth rate stays above zero throughout its cycle.")
    else:
        text = say(
            "The growth rate is negative in part of its cycle, when a small stock would shrink and "
            "an overcrowded one grow."
        )
    yield Check(fit.name, "positive-growth", "passed" if lowest > 0 else "doubtful", text, lowest, 0.0)
