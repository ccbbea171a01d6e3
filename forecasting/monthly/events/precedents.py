"""What the earlier events brought, against what would have been forecast from the same stage."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import chdtrc, stdtr, stdtrit

from forecasting.monthly.estimation.spread import HALF_YEAR, POWER, TAIL_DEGREES
from forecasting.monthly.events.episodes import Episode, Stage, stages_like
from forecasting.monthly.events.signals import Signal, current_signal
from forecasting.monthly.history import YEAR, Array, months_ahead, values_at
from forecasting.monthly.models.ensemble import ensemble
from forecasting.monthly.screening.usable_months import UsableMonths
from forecasting.results import CannotFit

# Months' errors partly cancel, so the 80% range of a half-year's total is this share of the sum of theirs.
# tools/fit_event_ranges.py measures it.
TOTAL_RANGE = 0.74
# An event whose signal differed by this much, on the ONI's scale, has 0.6 of the weight of an identical one.
LIKENESS_SCALE = 0.6
# The earlier events made a difference if chance would stray so far to one side less often than this, or if
# one fell outside its range and differed from the forecast by this factor.
BY_CHANCE = 0.02
GROSS_FACTOR = 4.0
# An event with less weight than this, beside the most alike, is too unlike today's to say anything alone.
LEAST_WEIGHT = 0.05
# A forecast under this share of what came is that of a fishery which had hardly begun. It is no precedent.
NEXT_TO_NOTHING = 0.05

_RANGE = np.array([0.1, 0.5, 0.9])
# Months are skewed, so their total's median lies above the sum of theirs, and nearer to their means.
_TOTAL_CENTRE = np.array([0.15, 0.7, 0.15])
_T90 = float(stdtrit(TAIL_DEGREES, 0.9))


@dataclass(frozen=True)
class Sequel:
    """The six months after an origin: the sum of those reported, or for CPUE their mean.

    `miss` is -1 at the foot of the forecast's 80% range, and 1 at its top.
    """

    observed: float
    forecast: float
    miss: float


@dataclass(frozen=True)
class Precedent(Sequel):
    """The sequel of an earlier event's same stage. The most alike has a `weight` of 1."""

    episode: Episode
    origin: int
    weight: float


@dataclass(frozen=True)
class EventUnderWay:
    """`precedents` are the earlier events of the same sign that the record covers, the most alike first."""

    signal: Signal
    episode: Episode
    precedents: tuple[Precedent, ...]

    @property
    def strength(self) -> float:
        """Today's, up to the 1 of a moderate event."""
        return min(abs(float(self.signal.warmth[-1])), 1.0)

    @property
    def alike(self) -> list[Precedent]:
        return [each for each in self.precedents if each.weight >= LEAST_WEIGHT]

    @cached_property
    def short(self) -> list[Precedent]:
        """Those that fell below the range, unless that can be put down to chance."""
        return _strayed(self.alike, -1)

    @cached_property
    def over(self) -> list[Precedent]:
        return _strayed(self.alike, 1)


def _strayed(alike: list[Precedent], side: int) -> list[Precedent]:
    """They are tested one by one (Bonferroni) and together (Fisher's method, weighted by likeness)."""
    outside = [each for each in alike if side * each.miss > 1]
    if not outside or any(not 1 / GROSS_FACTOR < p.observed / p.forecast < GROSS_FACTOR for p in outside):
        return outside
    misses, weights = np.array([(each.miss, each.weight) for each in alike]).T
    tails = stdtr(TAIL_DEGREES, -side * misses * _T90)
    freedom = 2 * weights.sum() ** 2 / (weights**2).sum()
    together = chdtrc(freedom, freedom * np.average(-np.log(tails), weights=weights))
    return outside if min(together, tails.min() * len(alike)) < BY_CHANCE else []


def forecasts_then(reading: UsableMonths, origins: Sequence[int], horizon: int) -> tuple[Array, Array]:
    """What followed each origin, and the 10%, 50% and 90% quantiles that would have been forecast.

    Both are NaN for a month with no figure, and for an origin with less than a year of data behind it.
    """
    history = reading.as_recorded
    positions = np.array(origins, dtype=np.intp) - history.first
    able = values_at(np.cumsum(history.seen).astype(float), positions) >= YEAR
    quantiles = np.full((len(positions), horizon, len(_RANGE)), np.nan)
    if able.any():
        ascending, places = np.unique(positions[able], return_inverse=True)
        with suppress(CannotFit):
            quantiles[able] = ensemble(history, ascending, horizon, _RANGE)[places]
    observed = values_at(history.values, months_ahead(positions, horizon))
    known = np.isfinite(observed) & np.isfinite(quantiles).all(axis=-1)
    return np.where(known, observed, np.nan), np.where(known[..., None], quantiles, np.nan)


def sequels(reading: UsableMonths, origins: Sequence[int]) -> dict[int, Sequel]:
    """By origin, where the record has at least half of the open months."""
    found = {}
    for origin, observed, quantiles in zip(
        origins, *forecasts_then(reading, origins, HALF_YEAR), strict=True
    ):
        share = reading.situation.open_share(origin - reading.situation.first + 1 + np.arange(HALF_YEAR))
        known = ~np.isnan(observed)
        if not known.any() or 2 * known.sum() < (share > 0).sum():
            continue
        weights = np.full(known.sum(), 1 / known.sum()) if reading.target == "cpue" else share[known]
        total, expected = float(weights @ observed[known]), weights @ quantiles[known]
        centre, (low, _, high) = (_TOTAL_CENTRE @ expected) ** POWER, expected**POWER
        if expected[1] > NEXT_TO_NOTHING * total and (reach := TOTAL_RANGE * (high - low) / 2):
            found[origin] = Sequel(total, float(expected[1]), float((total**POWER - centre) / reach))
    return found


def with_precedents(signal: Signal, stages: Sequence[Stage], after: Mapping[int, Sequel]) -> EventUnderWay:
    """`stages` are as `stages_like` gives them."""
    now, *earlier = stages
    known = [stage for stage in earlier if stage.month in after]
    precedents = (
        Precedent(
            **vars(after[stage.month]),
            episode=stage.episode,
            origin=stage.month,
            weight=float(np.exp((known[0].distance ** 2 - stage.distance**2) / (2 * LIKENESS_SCALE**2))),
        )
        for stage in known
    )
    return EventUnderWay(signal, now.episode, tuple(precedents))


@lru_cache(maxsize=4)
def event_under_way(reading: UsableMonths) -> EventUnderWay | None:
    """None in an ordinary year, which costs no forecast."""
    situation = reading.situation
    origin = situation.following - 1
    signal = current_signal(situation.climate, situation.column("sst")[:-1], origin)
    if signal is None or not (stages := stages_like(signal, origin)):
        return None
    return with_precedents(signal, stages, sequels(reading, [stage.month for stage in stages[1:]]))
