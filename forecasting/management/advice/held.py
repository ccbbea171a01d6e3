"""Why a limit is not what the methods gave, or moved further than the cap."""

import math

from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.ladder import Limit
from forecasting.management.advice.reasons import rounded
from phrasing import Text, joined, say, template


def _previous(evidence: StockEvidence) -> Text:
    catch = rounded(evidence.previous)
    if evidence.last_limit is None:
        if evidence.interim or evidence.data.last_year in evidence.estimated:
            return say("last year's estimated total ({catch} t)", catch=catch)
        return say("the last catch ({catch} t)", catch=catch)
    return (
        say("the quota ({catch} t)", catch=catch)
        if evidence.follows_quota
        else say("the last limit ({catch} t)", catch=catch)
    )


def held_text(evidence: StockEvidence, signs: list[Text]) -> Text:
    hold = say("Because of these signs, the limit may not exceed {previous}.", previous=_previous(evidence))
    return joined([*signs, hold])


def _is_beyond_cap(evidence: StockEvidence, limit: Limit) -> bool:
    previous = evidence.previous
    return abs(limit.catch - previous) > evidence.options.max_change * previous * (1 + 1e-9)


def cap_text(evidence: StockEvidence, limit: Limit) -> Text | None:
    cap, previous, beyond = evidence.options.max_change, evidence.previous, _is_beyond_cap(evidence, limit)
    if limit.is_negligible:
        return None
    if limit.held_by == "warning":
        words = template("The method gives {wanted} t, but warning signs hold the limit at {previous}.")
    elif limit.held_by and math.isclose(abs(limit.catch - previous), cap * previous):
        words = template(
            "The method gives {wanted} t, but the limit moves by at most {cap}% from {previous}."
        )
    elif limit.held_by and limit.catch < limit.wanted:
        words = template(
            "The method gives {wanted} t. That is far above {previous}, so the limit rises only part of the "
            "way, and no higher than the fishery has landed before."
        )
    elif limit.held_by:
        words = template(
            "The method gives {wanted} t, but the limit falls only part of the way from {previous}."
        )
    elif beyond and limit.stock_is_low and limit.catch < previous:
        words = template(
            "Abundance is well under its peak, so the limit may fall by more than {cap}% from {previous}."
        )
    else:
        return None
    return words.fill(cap=round(100 * cap), previous=_previous(evidence), wanted=rounded(limit.wanted))


def disagreement(evidence: StockEvidence, limit: Limit) -> Text | None:
    """A deep cut beside a status that looks healthy needs a word on which to believe."""
    status = evidence.status
    deep = limit.stock_is_low and limit.catch < evidence.previous and _is_beyond_cap(evidence, limit)
    if not (
        deep and status and evidence.basis in ("model", "index") and status.intervals["b_bmsy"].value > 1
    ):
        return None
    return say(
        "The index is less hopeful: it is at {share}% of its peak. The limit follows the index, which is "
        "measured.",
        share=round(100 * math.exp(evidence.record.from_peak.item())),
    )
