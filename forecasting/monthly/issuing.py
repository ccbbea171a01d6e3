"""A model's forecast as it is issued: after the provisional months, and under the closures and the quota."""

from functools import partial

import numpy as np

from forecasting.monthly.evaluation.scores import STANDARD_LEVELS
from forecasting.monthly.events.allowance import allowing_for_events
from forecasting.monthly.history import Array
from forecasting.monthly.models import issue
from forecasting.monthly.normals import FINE_LEVELS
from forecasting.monthly.paths.projection import project, within_quota
from forecasting.monthly.paths.single import Paths, under_shares
from forecasting.monthly.results import HEADLINE, Forecast
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.closures import past_patterns
from forecasting.monthly.screening.usable_months import read
from phrasing.calendar.months import label


def _needs_paths(situation: FisheryAtOrigin) -> bool:
    options = situation.options
    told = situation.parts or situation.effort or options.one_off or options.quota is not None
    return bool(told or situation.provisional[-2:].any() or past_patterns(situation, options.horizon))


def _paths_ahead(situation: FisheryAtOrigin, target: str) -> Paths:
    first, horizon = situation.following, situation.options.horizon
    return project(situation, target, horizon).paths.between(first, first + horizon)


def issued(situation: FisheryAtOrigin, target: str, model: str, levels: Array) -> Array:
    """Quantiles by horizon and level. CPUE is that of a month which is fished, and NaN in a closed one."""
    if model != HEADLINE and target == "catch" and situation.options.quota is not None:
        return _in_step_to_the_quota(situation, model, levels)
    if model != HEADLINE or target == "cpue" or not _needs_paths(situation):
        return _without_paths(situation, target, model, levels)
    paths = _paths_ahead(situation, target)
    quantiles = np.quantile(paths.values, levels, axis=0).T
    if paths.altered.all():
        return quantiles
    return np.where(paths.altered[:, None], quantiles, _without_paths(situation, target, model, levels))


def forecasts_of(situation: FisheryAtOrigin, target: str, model: str) -> list[Forecast]:
    """As they are stored. A closed month has no CPUE."""
    return [
        Forecast(target, model, label(situation.following + step), step + 1, tuple(row.tolist()))
        for step, row in enumerate(issued(situation, target, model, STANDARD_LEVELS))
        if not np.isnan(row).any()
    ]


def _without_paths(situation: FisheryAtOrigin, target: str, model: str, levels: Array) -> Array:
    """Each month on its own, and no less than it has reported."""
    reading, ahead = read(situation, target), situation.ahead
    made = partial(issue, model, reading.history, reading.pending + len(ahead))
    quantiles = allowing_for_events(reading, made, levels) if model == HEADLINE else made(levels)
    quantiles = quantiles[reading.pending :]
    if target == "cpue":
        return quantiles
    quantiles *= (situation.open_share(ahead) * under_shares(reading, situation.first + ahead))[:, None]
    if situation.so_far:
        quantiles[0] = quantiles[0].clip(min=reading.settled(ahead[:1])[0][0])
    return quantiles


def _in_step_to_the_quota(situation: FisheryAtOrigin, model: str, levels: Array) -> Array:
    """The catch of a model that has no paths of its own: its months are taken as high or low together."""
    ahead = situation.ahead
    positions = np.arange(situation.season_of(len(situation)), ahead[-1] + 1)
    reported = read(situation, "catch").settled(positions)[0]
    values = np.tile(reported, (len(FINE_LEVELS), 1))
    values[:, -len(ahead) :] = _without_paths(situation, "catch", model, FINE_LEVELS).T
    kept = within_quota(situation, situation.first + positions, values, reported)
    cut = np.quantile(reported + kept * (values - reported), levels, axis=0).T[-len(ahead) :]
    binds = np.asarray(((kept < 1) & (values > reported)).any(axis=0))[-len(ahead) :]
    return np.where(binds[:, None], cut, _without_paths(situation, "catch", model, levels))


def chance_closed(situation: FisheryAtOrigin) -> Array:
    """By horizon, the chance of no fishing at all."""
    ahead = situation.ahead
    if not situation.has("catch"):
        patterns = past_patterns(situation, len(ahead))
        return np.where(
            situation.open_share(ahead) == 0, 1, patterns.weights @ patterns.closed if patterns else 0.0
        )
    if _needs_paths(situation):
        return np.asarray(_paths_ahead(situation, "catch").shut.mean(axis=0))
    reported, final = read(situation, "catch").settled(ahead)
    return np.asarray(final & (reported == 0), dtype=float)
