"""`ensemble`: a weighted mean of its members' quantiles, weighted by their out-of-sample scores."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from forecasting.monthly.estimation.fading import divide, fading_mean
from forecasting.monthly.evaluation.scores import STANDARD_LEVELS, weighted_interval_score
from forecasting.monthly.history import Array, History, Model, Positions, months_ahead, values_at
from forecasting.monthly.models.analogue import analogue
from forecasting.monthly.models.baselines import same_month_before
from forecasting.monthly.models.hurdle import hurdle
from forecasting.monthly.models.ocean import ocean
from forecasting.monthly.models.seasonal_ratio import seasonal_ratio
from forecasting.monthly.models.structural import FEWEST_MONTHS_TO_REFINE, structural
from forecasting.results import CannotFit


@dataclass(frozen=True)
class Member:
    """A member `on_trial` has no weight until it has clearly beaten the first member in this fishery."""

    name: str
    model: Model
    starting_weight: float
    on_trial: bool = False


# The first member needs the least data, and the others are scored relative to it.
MEMBERS = (
    Member("structural", structural, 0.6),
    Member("seasonal-ratio", seasonal_ratio, 0.15),
    Member("analogue", analogue, 0.25),
    Member("hurdle", hurdle, 0.5),
    Member("ocean", ocean, 0.5, on_trial=True),
)

# Members are scored on their forecasts of the last eight years, up to three months ahead.
RECORD_MONTHS = 96
RECORD_HORIZON = 3
# Weight is proportional to (relative score)^-SHARPNESS, so scoring 3.5% worse halves it.
SHARPNESS = 20.0
# With this many scored months, the exponent is half of SHARPNESS.
HALF_TRUSTED_MONTHS = 24.0
# Without this floor, a perfect score (as in a fishery that has stopped) would give an infinite weight.
BEST_RELATIVE_SCORE = 0.01
# A member on trial needs this many scored months, and a relative score no higher than this.
TRIAL_MONTHS = 24
TRIAL_SCORE = 0.97

# Where the latest month or the same month last year was empty, a quantile below this share of an ordinary
# month is zero. Otherwise one member's tiny positive quantile would exclude zero, the likeliest outcome.
NEGLIGIBLE_SHARE = 0.01
ORDINARY_HALF_LIFE = 48.0
# Given three years of data, a quantile above the record month has its ratio to it raised to this power.
# Errors that grow with the level otherwise reach far past what the fleet has ever been able to land.
BEYOND_THE_RECORD = 0.8


def ensemble(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    weights = member_weights(history, origins)[..., None, None]
    forecasts = member_forecasts(history, origins, horizon, levels)
    quantiles = np.where(weights == 0, 0.0, weights * forecasts).sum(axis=0)
    quantiles = _tempered(history, origins, quantiles)
    return np.where(quantiles < _negligible(history, origins, horizon)[..., None], 0.0, quantiles)


def member_forecasts(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    """Quantiles by member, origin, horizon and level; NaN where a member has none."""
    forecasts = np.full((len(MEMBERS), len(origins), horizon, len(levels)), np.nan)
    for place, member in enumerate(MEMBERS):
        try:
            forecasts[place] = member.model(history, origins, horizon, levels)
        except CannotFit:
            if place == 0:
                raise
    return forecasts


def latest_weights(history: History) -> dict[str, float]:
    """The weights of the members used in the forecast from the last month."""
    weights = member_weights(history, history.last)[:, 0]
    return {member.name: float(weight) for member, weight in zip(MEMBERS, weights, strict=True) if weight > 0}


def member_weights(history: History, origins: Positions) -> Array:
    """Weights by member and origin, from the outcomes known at that origin. NaN where none can forecast."""
    first, weights = _earned.get(history, (0, np.empty((len(MEMBERS), 0))))
    if origins[0] < first or origins[-1] >= first + weights.shape[1]:
        first = int(origins[0])
        _, weights = _earned[history] = first, _weights(history, np.arange(first, origins[-1] + 1))
    return weights[:, origins - first]


# A cache: for each history, the first origin last requested and the weights from that origin on.
_earned: WeakKeyDictionary[History, tuple[int, Array]] = WeakKeyDictionary()


def _weights(history: History, origins: Positions) -> Array:
    start = max(0, int(origins[0]) - RECORD_MONTHS - RECORD_HORIZON)
    past = np.arange(start, origins[-1] + 1)
    forecasts = member_forecasts(history, past, RECORD_HORIZON, STANDARD_LEVELS)
    due = months_ahead(past, RECORD_HORIZON)
    scores = weighted_interval_score(forecasts, values_at(history.values, due))
    relative, months = _records(scores, due, origins)
    starting = np.array([[member.starting_weight] for member in MEMBERS])
    weights = starting * relative ** (-SHARPNESS * months / (months + HALF_TRUSTED_MONTHS))
    on_trial = np.array([[member.on_trial] for member in MEMBERS])
    weights[on_trial & ((months < TRIAL_MONTHS) | (relative > TRIAL_SCORE))] = 0.0
    weights[np.isnan(forecasts[:, origins - start, 0, 0])] = 0.0
    return divide(weights, weights.sum(axis=0))


def _records(scores: Array, due: Positions, origins: Positions) -> tuple[Array, Array]:
    """By member and origin: its score relative to the first member's, and the number of months scored.

    `scores` are by member, past origin and horizon, and `due` gives the month that each was for.
    """
    age = origins - due.reshape(-1, 1)
    known = ((age >= 0) & (age < RECORD_MONTHS)).astype(float)
    scores = scores.reshape(len(MEMBERS), -1)
    scored = ~np.isnan(scores)
    own, first = (np.where(scored, each, 0.0) @ known for each in (scores, scores[0]))
    return np.maximum(divide(own, first, 1.0), BEST_RELATIVE_SCORE), scored @ known / RECORD_HORIZON


def _tempered(history: History, origins: Positions, quantiles: Array) -> Array:
    record = np.fmax.accumulate(history.values)[origins, None, None]
    beyond = (np.cumsum(history.seen)[origins, None, None] >= FEWEST_MONTHS_TO_REFINE) & (quantiles > record)
    return np.where(beyond & (record > 0), record * divide(quantiles, record) ** BEYOND_THE_RECORD, quantiles)


def _negligible(history: History, origins: Positions, horizon: int) -> Array:
    earlier, _ = same_month_before(history, origins, horizon)
    lately_empty = (earlier[..., 0] == 0) | (history.values[origins, None] == 0)
    ordinary = fading_mean(np.where(history.values > 0, history.values, np.nan), ORDINARY_HALF_LIFE)
    return np.where(lately_empty, NEGLIGIBLE_SHARE * ordinary[origins, None], 0.0)
