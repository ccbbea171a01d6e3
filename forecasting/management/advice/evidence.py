"""All that is known of a stock when its limit is set, and how far each kind of evidence reaches."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from forecasting.biology.spawning_ratio import Z95
from forecasting.management.advice.catch_and_index import LIVES, CatchAndIndex, joined_index, recent_catch
from forecasting.management.advice.lengths import CatchAndLengths
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.advice.status.adviser import Adviser
from forecasting.management.advice.status.borrowed import Lessons
from forecasting.management.advice.status.stock_status import StockStatus
from forecasting.management.advice.status.weighing import LengthReading, SurveyReading, weighed
from forecasting.management.advice.survey import ANY_RATE_SD, CLASS_RATE_SD, OWN_RATE_SD, Survey, tonnes_of
from forecasting.production.dynamics import Array
from forecasting.production.inputs.fleet_share import recent_fishing
from forecasting.production.stock_data import StockData
from forecasting.results import Estimate

Basis = Literal["model", "survey", "index", "lengths", "catch"]

# An index's weight grows from nothing to all of it between these counts: of its values, of those with a catch
# beside them, and of years since the last. One more year then never makes the limit leap.
FEWEST_VALUES = 5
_VALUES, _FISHED, _STALE = (FEWEST_VALUES - 1, 8), (2, 4), (2, 7)
# Likewise for lengths: the years with a spawning ratio, and the years since the last.
_SAMPLES, _STALE_SAMPLE = (0, 2), (2, 6)
# A limit from more years back than this is no longer the one in force.
_LIMIT_LASTS = 3
_SEED = 1988


@dataclass(frozen=True)
class PastLimit:
    catch: float
    basis: str


@dataclass(frozen=True)
class StockEvidence:
    """`past` has the limits that were advised before, by year. Catches are this fleet's landed weight."""

    data: StockData
    options: LimitOptions
    adviser: Adviser | None = None
    past: Mapping[int, PastLimit] = field(default_factory=dict)
    # The spawning ratios from the lengths, in order of year.
    ratios: Sequence[Estimate] = ()
    lessons: Lessons = field(default_factory=Lessons.learnt)
    # The years whose catch is partly an estimate.
    estimated: Collection[int] = ()

    @cached_property
    def interim(self) -> list[float]:
        """The catches assumed for the years between the data and the advice."""
        given, catches = self.options.interim_catch, list[float]()
        if not isinstance(given, dict):
            return [] if given is None else [given]
        while (year := self.data.last_year + 1 + len(catches)) in given:
            catches.append(given[year])
        return catches

    @property
    def year(self) -> int:
        return self.data.last_year + 1 + len(self.interim)

    @cached_property
    def catches(self) -> Array:
        return np.append(self.data.catch, self.interim)

    def _in_force(self, given: float | Mapping[int, float] | None) -> float | None:
        if given is None or isinstance(given, float):
            return given
        years = [year for year in given if self.year - _LIMIT_LASTS <= year < self.year]
        return given[max(years)] if years else None

    @cached_property
    def last_limit(self) -> float | None:
        """The user's word comes first, then their quota, and then what was last advised."""
        advised = {year: limit.catch for year, limit in self.past.items()}
        limits = map(self._in_force, (self.options.last_limit, self.options.quota, advised))
        return next((limit for limit in limits if limit is not None), None)

    @property
    def follows_quota(self) -> bool:
        """Whether the last limit is the quota."""
        return (
            self._in_force(self.options.last_limit) is None and self._in_force(self.options.quota) is not None
        )

    @property
    def previous(self) -> float:
        """The last limit or, with none, the last catch."""
        return float(self.catches[-1]) if self.last_limit is None else self.last_limit

    @cached_property
    def fleet_share(self) -> float:
        """Of all fleets' catch, in this one's latest years of fishing."""
        recent = recent_fishing(self.data, self.data.last_year)
        own = self.data.catch[recent].sum()
        return float(own / (own + self.data.other_catch[recent].sum()))

    @cached_property
    def catch_rate(self) -> float | None:
        """Of a unit of effort: lately or in the last year, whichever allows less effort."""
        data = self.data
        fished = [at for at in recent_fishing(data, data.last_year) if data.effort[at] > 0][-3:]
        if not fished:
            return None
        return float(
            max(data.catch[years].sum() / data.effort[years].sum() for years in (fished, fished[-1:]))
        )

    @cached_property
    def index(self) -> Array:
        return joined_index(self.data)

    @cached_property
    def record(self) -> CatchAndIndex:
        return CatchAndIndex.of(self.data, self.options.resilience)

    @property
    def index_age(self) -> int:
        return self.data.last_year - self.data.observed_years[-1]

    @property
    def _freshness(self) -> float:
        return float(np.interp(self.index_age, _STALE, (1, 0)))

    @property
    def _index_weight(self) -> float:
        if not self.data.indices:
            return 0.0
        seen = ~np.isnan(self.index)
        fished = seen[:-1] & (self.data.removals > 0)
        return float(
            min(
                np.interp(seen.sum(), _VALUES, (0, 1)),
                np.interp(fished.sum(), _FISHED, (0, 1)),
                self._freshness,
            )
        )

    @cached_property
    def any_survey(self) -> Survey | None:
        if not self.data.has_absolute_survey:
            return None
        tonnes = tonnes_of(self.data)[: len(self.record.catch), None]
        return Survey(self.record, tonnes, self.options.natural_mortality or self.record.life.mortality)

    @property
    def survey(self) -> Survey | None:
        """None unless it has some weight."""
        found = self.any_survey
        return found if found and found.weight.item() and self._freshness else None

    @cached_property
    def _sampled(self) -> dict[int, Estimate]:
        """By position in the record. A sample with no year, or a later one, counts in the last year."""
        first, last = self.data.first_year, self.data.last_year
        return {
            min(one.year or last, last) - first: one for one in self.ratios if (one.year or last) >= first
        }

    @cached_property
    def _length_weight(self) -> float:
        if not self._sampled or not recent_catch(self.data.catch):
            return 0.0
        age = len(self.data.catch) - 1 - max(self._sampled)
        return float(np.interp(len(self._sampled), _SAMPLES, (0, 1)) * np.interp(age, _STALE_SAMPLE, (1, 0)))

    @cached_property
    def lengths(self) -> CatchAndLengths | None:
        """None unless the lengths have some weight."""
        if not self._length_weight:
            return None
        logs, catch = np.full(len(self.data.catch), np.nan), self.data.catch + self.data.other_catch
        logs[list(self._sampled)] = np.log([one.value for one in self._sampled.values()])
        return CatchAndLengths(catch[:, None], logs[:, None], LIVES[self.options.resilience])

    @cached_property
    def weights(self) -> dict[Basis, float]:
        """From the best basis down: each one's weight beside those below it."""
        return {
            "model": self.adviser.trust if self.adviser else 0.0,
            "survey": self.survey.weight.item() * self._freshness if self.survey else 0.0,
            "index": self._index_weight,
            "lengths": self._length_weight,
            "catch": 1.0,
        }

    @property
    def basis(self) -> Basis:
        return next(name for name, weight in self.weights.items() if weight)

    @property
    def has_sound_model(self) -> bool:
        return (
            self.basis == "model" and self.adviser is not None and self.adviser.verdict.status == "accepted"
        )

    @cached_property
    def _fitted_now(self) -> StockStatus | None:
        return StockStatus.of_fit(self.adviser.fit) if self.adviser else None

    @cached_property
    def _status_now(self) -> StockStatus | None:
        if self.basis == "catch":
            return None
        options, catch = self.options, self.data.catch + self.data.other_catch
        by_survey, by_lengths, last = self._survey_reading, self.length_reading, float(catch[-1])
        priors: list[tuple[StockStatus, float]] = []
        if by_lengths and self.basis == "lengths":
            priors.append((by_lengths.prior(float(recent_catch(catch)), last, options), 1.0))
        elif self.weights["index"] or self._fitted_now:
            status = StockStatus.borrowed(self.record, last, options, self.lessons)
            if own := self._fitted_now:
                status = own.widened(self.lessons.widening).mixed(status, self.weights["model"])
            priors.append((status, 1 - by_survey.share if by_survey else 1.0))
        if by_survey:
            msy = np.median(priors[0][0].msy) if priors else catch.mean()
            priors.append((by_survey.prior(float(msy), last, options), by_survey.share))
        return weighed(priors, [reading for reading in (by_survey, by_lengths) if reading])

    @property
    def _survey_reading(self) -> SurveyReading | None:
        known = CLASS_RATE_SD if self.options.resilience else ANY_RATE_SD
        rate_sd = OWN_RATE_SD if self.options.natural_mortality else known
        return SurveyReading(self.survey, rate_sd, self.weights["index"]) if self.survey else None

    @property
    def length_reading(self) -> LengthReading | None:
        """More samples do not narrow it, since its doubt is mostly that of growth and mortality."""
        if self.lengths is None:
            return None
        latest = self._sampled[max(self._sampled)]
        sd = np.log(latest.value / (latest.lower or latest.value)) / Z95
        return LengthReading(self.lengths.level.item(), float(sd), self.weights["lengths"])

    def _carried(self, status: StockStatus | None) -> StockStatus | None:
        rng = np.random.default_rng(_SEED)
        for catch in self.interim:
            status = status and status.after(catch + self.data.other_catch[-1], status.luck(rng))
        return status

    @cached_property
    def fitted(self) -> StockStatus | None:
        """The model's own view of the stock as the advice's year begins."""
        return self._carried(self._fitted_now)

    @cached_property
    def status(self) -> StockStatus | None:
        """The view from all the evidence, at the same time. None from catches alone."""
        return self._carried(self._status_now)

    @property
    def path(self) -> tuple[Array, Array, Array]:
        """Past years, with the B/Bmsy and F/Fmsy that the status implies if the stock followed its index."""
        if (now := self._status_now) is None or self.basis == "lengths":
            return np.empty(0), np.empty(0), np.empty(0)
        relative = self.record.past_over_now[: len(self.data.catch), 0]
        at = np.flatnonzero(~np.isnan(relative))
        pressure = self.record.catch[at, 0] / (np.median(now.fmsy_catch) * relative[at])
        return (at + self.data.first_year).astype(float), np.median(now.b_bmsy) * relative[at], pressure

    @property
    def interim_change(self) -> float:
        """What the assumed catches leave of the stock. Growth that nobody has measured is not counted on."""
        if self.status is None or self._status_now is None:
            return 1.0
        return min(float(np.median(self.status.b_bmsy / self._status_now.b_bmsy)), 1.0)
