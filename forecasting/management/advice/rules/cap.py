"""The cap on a limit's yearly change, and when it lifts. Each column is a stock."""

import numpy as np

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.management.advice.rules.catch_rules import INDEX_RULE, SURVEY_RULE, IndexRule, SurveyRule
from forecasting.management.advice.survey import Survey
from forecasting.production.dynamics import Array

Amount = Array | float

# Years of fishing that a limit may return to after a deep cut or a closure.
_REMEMBERED_YEARS = 10
# How fast the cap gives way: at half of the trigger, an eighth of it is left.
_LIFT = 3
# After a deep cut, a limit may go straight back to this share of what the rule allows a healthy stock:
# with an index, and with a survey in tonnes.
_REOPENING = (0.67, 0.78)
# One year's index may be noise. So the cap lifts as if the rule's figure had moved by at most this factor in
# a year, or by less where that year's stated error is large.
_IN_ONE_YEAR = 3.0
# A fall too deep for noise still counts: no limit is held above this many times the rule's figure for it.
_MOST_HELD = 6


def best_catch(catch: Array, survey_weight: Amount = 0.0) -> Array:
    """The highest of the latest years that had any or, as far as a survey counts, of the whole record."""
    fished = catch > 0
    recent = fished & (fished[::-1].cumsum(axis=0)[::-1] <= _REMEMBERED_YEARS)
    lately, ever = (np.where(years, catch, 0).max(axis=0) for years in (recent, fished))
    return np.asarray(lately + survey_weight * (ever - lately))


def capped(
    wanted: Amount,
    steady: Amount,
    last: Amount,
    taken: Amount,
    top: Amount,
    health: Amount,
    max_change: float,
    survey_weight: Amount = 0.0,
) -> Array:
    """Hold a limit near the `last`, of which `taken` was caught.

    The cap lifts when the stock is low, and again on the way back to the `top` of past catches. It lifts
    only as far as `steady`, which is the wanted catch without what may be one year's noise.
    """
    held = max(1 - max_change, 0) * taken
    lowest = np.clip(steady, held * health**_LIFT, held)
    share = np.interp(survey_weight, (0, 1), _REOPENING)
    reopened = np.minimum(share * np.minimum(wanted, steady) * health, top)
    return np.asarray(np.clip(wanted, lowest, np.maximum((1 + max_change) * last, reopened)))


def _by_rule(seen: CatchAndIndex | Survey, by_index: IndexRule, by_survey: SurveyRule) -> Array:
    if isinstance(seen, Survey):
        otherwise = np.nan_to_num(by_index.catch(seen.record))
        return np.asarray(otherwise + seen.weight * (by_survey.catch(seen) - otherwise))
    return by_index.catch(seen)


def steadying(
    seen: CatchAndIndex | Survey, by_index: IndexRule = INDEX_RULE, by_survey: SurveyRule = SURVEY_RULE
) -> Array:
    """The factor that takes from the rule's figure any change since last year that may be noise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        change = _by_rule(seen, by_index, by_survey) / _by_rule(seen.until(-1), by_index, by_survey)
    change = np.where(np.isfinite(change) & (change > 0), change, 1.0)
    most = _IN_ONE_YEAR ** (seen.record if isinstance(seen, Survey) else seen).weights[-1]
    return np.asarray(np.minimum(change.clip(1 / most, most) / change, _MOST_HELD))


def follow(
    seen: CatchAndIndex | Survey,
    max_change: float,
    by_index: IndexRule = INDEX_RULE,
    by_survey: SurveyRule = SURVEY_RULE,
) -> Array:
    """The next limit of a fishery that took its last one in full."""
    record, weight = (seen.record, seen.weight) if isinstance(seen, Survey) else (seen, 0.0)
    wanted, last = _by_rule(seen, by_index, by_survey), record.catch[-1]
    steady, top = wanted * steadying(seen, by_index, by_survey), best_catch(record.catch, weight)
    return capped(wanted, steady, last, last, top, by_index.health(record), max_change, weight)
