"""Catch for a given effort, by a transfer function from effort to catch, as Lelevier Grijalva (1982) advises.

Two series that share a season and a trend are correlated even if neither affects the other. So the response
is measured on the residuals of each, after regression on the calendar month and the previous month.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.estimation.refit import refitted_yearly
from forecasting.monthly.evaluation.backtest import backtest_origins
from forecasting.monthly.evaluation.scores import STANDARD_LEVELS, coverage, weighted_interval_score
from forecasting.monthly.history import YEAR, Array, History, Positions, months_ahead, values_at
from forecasting.monthly.models.ensemble import ensemble
from forecasting.results import CannotFit, NotIdentifiable
from phrasing import say

WINDOW = 120
FEWEST_MONTHS = 30
MEDIAN = np.array([0.5])


@dataclass(frozen=True)
class Response:
    """Catch is proportional to effort ** elasticity. `lower` and `upper` are its uncapped 95% interval."""

    elasticity: float
    lower: float
    upper: float

    def catch(self, history: History, origins: Positions, effort: Array, levels: Array) -> Array:
        """Quantiles by origin, horizon and level, for an effort by origin and horizon.

        The range is that of the catch rate. Its median is the forecast catch over the forecast effort, so
        that less effort than is forecast never gives more catch.
        """
        horizon = effort.shape[1]
        rate = replace(history, target="cpue", values=divide(history.values, history.effort**self.elasticity))
        usual_catch, usual_effort, usual_rate = (
            ensemble(each, origins, horizon, MEDIAN)
            for each in (history, replace(history, target="effort", values=history.effort), rate)
        )
        # A month in which no effort is forecast has only its rate to go by.
        shift = np.nan_to_num(divide(usual_catch, usual_rate * usual_effort**self.elasticity, 1.0), nan=1.0)
        return shift * ensemble(rate, origins, horizon, levels) * effort[..., None] ** self.elasticity

    def predict(self, history: History, origins: Positions, horizon: int, levels: Array) -> Array:
        """The catch forecast given each month's actual effort."""
        return self.catch(history, origins, values_at(history.effort, months_ahead(origins, horizon)), levels)


@lru_cache(maxsize=1)
def fit_response(history: History) -> Response:
    fished = (history.values > 0) & (history.effort > 0)
    catch, effort = (np.log(np.where(fished, each, np.nan)) for each in (history.values, history.effort))
    rows = (np.flatnonzero(fished[1:] & fished[:-1]) + 1)[-WINDOW:]
    if len(rows) < FEWEST_MONTHS:
        raise CannotFit(
            say(
                "Catch for a given effort needs {needed} months in a row with both, and the record has "
                "{found}.",
                needed=FEWEST_MONTHS,
                found=len(rows),
            ).with_remedy(say("Import the effort of more months."), imports=True)
        )
    known = np.column_stack([np.eye(YEAR)[rows % YEAR], catch[rows - 1], effort[rows - 1]])
    both = np.column_stack([effort[rows], catch[rows]])
    coefficients, _, rank, _ = np.linalg.lstsq(known, both)
    x, y = (both - known @ coefficients).T
    freedom, slope, margin = len(rows) - int(rank) - 1, 0.0, np.inf
    if x.std() > np.sqrt(np.finfo(float).eps):
        slope = float(x @ y / (x @ x))
        margin = float(stdtrit(freedom, 0.975) * np.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x)))
    if slope <= margin:
        raise NotIdentifiable.say(
            "The record shows no clear response of catch to effort, so it cannot say what an effort yields."
        )
    # A slope above 1 only shows that boats go out when fishing is good, so it is capped.
    return Response(min(slope, 1.0), slope - margin, slope + margin)


@dataclass(frozen=True)
class EffortSkill:
    """Over `n` past forecasts: the score given the actual effort relative to the usual, and coverage."""

    n: int
    relative_wis: float
    cover80: float
    cover95: float


def effort_skill(history: History, horizon: int) -> EffortSkill | None:
    origins = backtest_origins(history)
    try:
        told = refitted_yearly(fit_response)(history, origins, horizon, STANDARD_LEVELS)
    except CannotFit:
        return None
    outcomes = values_at(history.values, months_ahead(origins, horizon))
    untold = ensemble(history, origins, horizon, STANDARD_LEVELS)
    scores = np.array([weighted_interval_score(each, outcomes) for each in (told, untold)])
    # Months with no effort are not scored, since their zero catch is trivial to forecast.
    rows = np.isfinite(scores).all(axis=0) & (told[..., -1] > 0)
    if rows.sum() < YEAR:
        return None
    covers = (coverage(told[rows], outcomes[rows], *ends) for ends in ((0.1, 0.9), (0.025, 0.975)))
    return EffortSkill(int(rows.sum()), float(scores[0, rows].sum() / scores[1, rows].sum()), *covers)
