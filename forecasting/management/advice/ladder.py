"""The catch limit: a weighted mean of the methods, held within the cap and under any warning."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from forecasting.management.advice.catch_and_index import recent_catch
from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.rules.cap import best_catch, capped, steadying
from forecasting.management.advice.rules.catch_rules import INDEX_RULE, LENGTH_RULE, SURVEY_RULE
from forecasting.management.advice.rules.harvest_rule import harvest_rule

HeldBy = Literal["cap", "quota", "warning"]

# ICES's buffer for stocks with catches alone, and the years that pass between one such cut and the next.
PRECAUTIONARY_CUT, YEARS_BETWEEN_CUTS = 0.2, 3
# The chances of depletion between which a reopening comes to be held to the catch at Fmsy.
_SUSPECT = (0.25, 0.5)
# Under this share of the fishery's best catch, a limit is as good as nothing.
_NEGLIGIBLE = 0.005


@dataclass(frozen=True)
class Limit:
    """`wanted` is what the methods ask for. `held_by` says what else, if anything, set the catch."""

    catch: float
    wanted: float
    held_by: HeldBy | None
    stock_is_low: bool
    is_negligible: bool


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


def _wanted(evidence: StockEvidence, steadied: float = 1.0) -> float:
    """Each method takes its weight from those below it. `steadied` multiplies those that follow the index."""
    weights, wanted = evidence.weights, _from_catches(evidence)
    ours = evidence.fleet_share * evidence.interim_change
    if evidence.lengths:
        wanted += weights["lengths"] * (LENGTH_RULE.catch(evidence.lengths).item() * ours - wanted)
    if weights["index"]:
        wanted += weights["index"] * (INDEX_RULE.catch(evidence.record).item() * ours * steadied - wanted)
    if evidence.survey:
        wanted += weights["survey"] * (SURVEY_RULE.catch(evidence.survey).item() * ours * steadied - wanted)
    if own := evidence.fitted:
        allowed = harvest_rule(float(np.median(own.b_bmsy)), evidence.options) * np.median(own.fmsy_catch)
        wanted += weights["model"] * (float(allowed) * evidence.fleet_share - wanted)
    return wanted


def _health(evidence: StockEvidence) -> float:
    """1 for a stock above its trigger, and then its share of the trigger."""
    weights = evidence.weights
    health = INDEX_RULE.health(evidence.record).item() if weights["index"] or weights["survey"] else 1.0
    if own := evidence.fitted:
        by_model = float(np.median(own.b_bmsy)) / evidence.options.harvest_rule_trigger
        health += weights["model"] * (min(by_model, health) - health)
    return health


def _reopening_top(evidence: StockEvidence) -> float:
    """The best past catch. For a stock that may be depleted, no more than it likely gives at Fmsy."""
    top, status = float(best_catch(evidence.catches, evidence.weights["survey"])), evidence.status
    if status is None:
        return top
    bearable = min(float(np.median(status.fmsy_catch)) * evidence.fleet_share, top)
    return float(np.interp(status.p_depleted, _SUSPECT, (top, bearable)))


def limit_of(evidence: StockEvidence, *, warned: bool) -> Limit:
    wanted, health = _wanted(evidence), _health(evidence)
    previous, catches = evidence.previous, evidence.catches
    measured = 1 - float(np.prod([1 - evidence.weights[name] for name in ("index", "survey", "model")]))
    steady = _wanted(evidence, steadying(evidence.survey or evidence.record).item()) if measured else wanted
    # The limit may fall faster if the last one was not caught, or if abundance is not measured.
    taken = measured * min(previous, float(catches[-3:].max()))
    top = max(measured * _reopening_top(evidence), float(catches[-1]))
    catch = float(
        capped(
            wanted,
            steady,
            previous,
            taken,
            top,
            health,
            evidence.options.max_change,
            evidence.weights["survey"],
        )
    )
    held_by: HeldBy | None = None if catch == wanted else "quota" if evidence.follows_quota else "cap"
    if warned and catch > previous:
        catch, held_by = previous, "warning"
    return Limit(catch, wanted, held_by, health < 1, max(catch, wanted) < _NEGLIGIBLE * catches.max())
