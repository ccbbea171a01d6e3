"""A fishery's paths under its quota, and a total's as the sum of its parts'."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.history import YEAR, Array, Mask, Positions
from forecasting.monthly.models.structural import FEWEST_MONTHS
from forecasting.monthly.paths.chance import PATHS, Chance, past_errors
from forecasting.monthly.paths.reconciling import toward_the_whole
from forecasting.monthly.paths.single import Paths, single_paths
from forecasting.monthly.results import LEVELS
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.settings import LONGEST_HORIZON
from forecasting.results import CannotFit

# A part that is too new to forecast is drawn around its mean, with this deviation of its logarithm.
NEWCOMER_SPREAD = 0.7


@dataclass(frozen=True)
class Share:
    """A part's months within its total. `quantiles` are by month and LEVELS."""

    reported: Array
    final: Mask
    quantiles: Array


@dataclass(frozen=True)
class Projection:
    paths: Paths
    parts: Mapping[str, Share]
    # The paths as they would run with no quota to stop them.
    uncut: Paths


def leaves(situation: FisheryAtOrigin) -> Iterator[tuple[str, FisheryAtOrigin]]:
    for name, part in situation.members.items():
        yield from leaves(part) if part.parts else [(name, part)]


def is_summed(situation: FisheryAtOrigin, target: str) -> bool:
    """Whether the target is forecast part by part. Effort is, where every part with a catch has it."""
    landing = [part for _, part in leaves(situation) if part.has("catch")]
    return target != "cpue" and bool(landing) and all(part.has(target) for part in landing)


def has_stopped(part: FisheryAtOrigin, origin: int) -> bool:
    known = np.flatnonzero(~np.isnan(part.column("catch")))
    return not len(known) or origin - part.first - int(known[-1]) > LONGEST_HORIZON


def is_too_new(part: FisheryAtOrigin, target: str) -> bool:
    with suppress(CannotFit):
        return int(read(part, target).history.seen.sum()) < FEWEST_MONTHS
    return True


@lru_cache(maxsize=2)
def project(situation: FisheryAtOrigin, target: str, horizon: int) -> Projection:
    """From the season's opening, or a provisional month of the last year, to its end or the horizon."""
    count, opening = len(situation), situation.season_of(len(situation))
    recent = np.flatnonzero(situation.provisional)
    first = min([opening, *recent[recent >= count - YEAR].tolist()])
    months = situation.first + np.arange(first, max(opening + YEAR, count + horizon))
    origin, summed = situation.first + count - 1, is_summed(situation, target)
    active = (each for each in leaves(situation) if summed and not has_stopped(each[1], origin))
    errors = {
        name: past_errors(read(part, "catch").history, origin)
        for name, part in active
        if not is_too_new(part, "catch")
    }
    return _Projector(Chance(errors), origin).projection(situation, "", target, months)


@dataclass(frozen=True)
class _Projector:
    chance: Chance
    origin: int

    def projection(self, situation: FisheryAtOrigin, name: str, target: str, wanted: Positions) -> Projection:
        first = int(wanted[0]) - situation.first
        if not is_summed(situation, target) and situation.has(target):
            first = min(first, len(situation) - read(situation, target).pending)
        end = max(int(wanted[-1]) - situation.first, len(situation)) + 1
        if situation.options.quota is not None:
            first = situation.season_of(first)
        months = situation.first + np.arange(first, end)
        paths, parts = self._unlimited(situation, name, target, months)
        kept = np.ones(paths.values.shape)
        if situation.options.quota is not None and situation.has("catch"):
            catch = paths if target == "catch" else self._unlimited(situation, name, "catch", months)[0]
            kept = within_quota(situation, months, catch.values, catch.reported)
        shown = np.isin(months, wanted)
        shares = {
            part: Share(
                each.reported[shown], each.final[shown], _quantiles(_cut(each, kept).values[:, shown])
            )
            for part, each in parts.items()
        }
        span = int(wanted[0]), int(wanted[-1]) + 1
        return Projection(_cut(paths, kept).between(*span), shares, paths.between(*span))

    def _unlimited(
        self, situation: FisheryAtOrigin, name: str, target: str, months: Positions
    ) -> tuple[Paths, dict[str, Paths]]:
        if is_summed(situation, target):
            parts = {
                part: self.projection(each, part, target, months).paths
                for part, each in situation.members.items()
                if each.has("catch")
            }
            if target == "catch":
                factors = toward_the_whole(situation, _sum(list(parts.values())), parts)
                parts = {part: _cut(each, factors) for part, each in parts.items()}
            return _sum(list(parts.values())), parts
        if not name:
            return single_paths(read(situation, target), months, self.chance, name), {}
        stopped = has_stopped(situation, self.origin)
        if stopped or is_too_new(situation, target):
            return self._unforecast(situation, name, target, months, stopped), {}
        paths = single_paths(read(situation, target), months, self.chance, name)
        # Before its first report a part had not begun.
        unborn = months < situation.first + np.argmax(~np.isnan(situation.column(target)))
        return replace(paths, final=paths.final | unborn, lost=paths.lost & ~unborn), {}

    def _unforecast(
        self, part: FisheryAtOrigin, name: str, target: str, months: Positions, stopped: bool
    ) -> Paths:
        reading = read(part, target)
        reported, final = reading.settled(months - part.first)
        final |= stopped | (months < part.first + np.argmax(~np.isnan(reading.reported)))
        # One draw for all its months, since it is the level that is unknown.
        scores = self.chance.scores(name, np.array([self.origin]), np.eye(1))
        guess = np.maximum(
            np.nanmean(reading.reported) * np.exp(NEWCOMER_SPREAD * scores.clip(-3, 3)), reported
        )
        shut, none = np.tile(final & (reported == 0), (PATHS, 1)), np.zeros(len(months), dtype=bool)
        return Paths(months, np.where(final, reported, guess), shut, reported, final, none, ~none)


def _quantiles(values: Array) -> Array:
    return np.quantile(values, LEVELS, axis=0).T


def _sum(parts: list[Paths]) -> Paths:
    total = parts[0]
    for part in parts[1:]:
        total = Paths(
            total.months,
            total.values + part.values,
            total.shut & part.shut,
            total.reported + part.reported,
            total.final & part.final,
            total.lost | part.lost,
            total.altered,
        )
    return replace(total, altered=np.ones(len(total.months), dtype=bool))


def within_quota(situation: FisheryAtOrigin, months: Positions, catch: Array, reported: Array) -> Array:
    """By path and month from a season's opening, the share of unreported catch that the quota allows."""
    more, kept = catch - reported, np.ones(catch.shape)
    for first in range(0, len(months), YEAR):
        season, quota = slice(first, first + YEAR), situation.quota_of(int(months[first]))
        if quota is not None:
            earlier = more[:, season].cumsum(axis=1) - more[:, season]
            room = quota - reported[season].sum() - earlier
            kept[:, season] = np.where(room > 0, divide(room, more[:, season], 1.0).clip(max=1.0), 0.0)
    return kept


def _cut(paths: Paths, kept: Array) -> Paths:
    return replace(
        paths,
        values=paths.reported + kept * (paths.values - paths.reported),
        shut=paths.shut | ((kept == 0) & (paths.reported == 0)),
        altered=paths.altered | (kept < 1).any(axis=0),
    )
