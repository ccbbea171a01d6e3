"""The catch limit: each rung's figure in proportion to its say, then the cap, and then any warning."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.rules.harvest_rule import harvest_rule
from forecasting.management.advice.rules.index_rule import IndexRule, capped, recent_top
from forecasting.production.dynamics import Array

# ICES's buffer for stocks with catches alone, and the years that pass between one such cut and the next.
PRECAUTIONARY_CUT, YEARS_BETWEEN_CUTS = 0.2, 3
# The chances of depletion between which a reopening comes to be held to the catch at Fmsy.
_SUSPECT = (0.25, 0.5)


@dataclass(frozen=True)
class Limit:
    """`wanted` is what the rungs ask for. `held_by` says what else, if anything, set the catch."""

    catch: float
    wanted: float
    held_by: Literal["", "cap", "warning"]
    stock_is_low: bool


def recent_catch(catch: Array) -> Array:
    """The mean of the last three years or the last five, whichever is less."""
    return np.asarray(np.minimum(catch[-3:].mean(axis=0), catch[-5:].mean(axis=0)))


def standing_cut(evidence: StockEvidence) -> float | None:
    """The limit from catches alone that was advised last year, while it is too soon to cut it again."""
    earlier = [evidence.past.get(evidence.year - back) for back in range(1, YEARS_BETWEEN_CUTS + 1)]
    last = earlier[0]
    if last is None or last.basis != "catch" or not last.catch or all(each == last for each in earlier):
        return None
    return last.catch


def _from_catches(evidence: StockEvidence) -> float:
    recent, standing = float(recent_catch(evidence.data.catch)), standing_cut(evidence)
    return (1 - PRECAUTIONARY_CUT) * recent if standing is None else min(standing, recent)


def _reopening_top(evidence: StockEvidence) -> float:
    """The best recent catch. For a stock that may be depleted, no more than it likely gives at Fmsy."""
    top, status = float(recent_top(evidence.catches)), evidence.status
    if status is None:
        return top
    bearable = min(float(np.median(status.fmsy_catch)) * evidence.fleet_share, top)
    return float(np.interp(status.p_depleted, _SUSPECT, (top, bearable)))


def limit_of(evidence: StockEvidence, *, warned: bool) -> Limit:
    options, share = evidence.options, evidence.fleet_share
    wanted, health, informed = _from_catches(evidence), 1.0, evidence.index_weight
    if informed:
        rule, record = IndexRule.learnt(), evidence.record
        by_index = rule.catch(record).item() * share * evidence.interim_change
        wanted, health = wanted + informed * (by_index - wanted), rule.health(record).item()
    if (own := evidence.fitted) is not None:
        weight, b_bmsy = evidence.model_weight, np.median(own.b_bmsy)
        by_model = float(harvest_rule(b_bmsy, options) * np.median(own.fmsy_catch)) * share
        wanted += weight * (by_model - wanted)
        health += weight * (min(float(b_bmsy) / options.harvest_rule_trigger, health) - health)
        informed += weight * (1 - informed)
    previous, catches = evidence.previous, evidence.catches
    # The cap props up no limit that went uncaught. Catches alone neither prop one up nor reopen it.
    taken = informed * min(previous, float(catches[-3:].max()))
    top = max(informed * _reopening_top(evidence), float(catches[-1]))
    catch = float(capped(wanted, previous, taken, top, health, options.max_change))
    if warned and catch > previous:
        return Limit(previous, wanted, "warning", health < 1)
    return Limit(catch, wanted, "" if catch == wanted else "cap", health < 1)
