"""Where a stock stands, as many equally likely versions: a model's, widened, or borrowed, or some of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.random import Generator

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.management.advice.status.borrowed import DEPLETED, Lessons
from forecasting.production.dynamics import Array, a_year_on, most_productive
from forecasting.production.fit import Interval, StockFit
from forecasting.production.settings import StockOptions
from forecasting.production.state_space.priors import Prior

VERSIONS = 4000
# A single year hides the danger of a choice that wears a stock down slowly.
LONG_TERM_YEARS = 10
_SEED = 1987
# Doubt alone takes no stock above this B/Bmsy, which is about twice an unfished one's.
_FULLEST = 4.0
# A borrowed stock's good and bad years, as a share of its growth rate and within these limits. Fast
# stocks are made of few year classes, and so vary more.
_LUCK_PER_GROWTH, _LUCK_RANGE = 0.35, (0.05, 0.3)


@dataclass(frozen=True)
class StockStatus:
    """At the start of a year, with `f_fmsy` that of the last catch. Weights are landed, of all fleets."""

    b_bmsy: Array
    f_fmsy: Array
    msy: Array
    # The catch that fishing at Fmsy would take in the year.
    fmsy_catch: Array
    r: Array
    shape: Array
    process_sd: Array

    @staticmethod
    def of_fit(fit: StockFit) -> StockStatus:
        stocks, factor = fit.draws, fit.data.live_weight_factor
        status = StockStatus(
            stocks.b_bmsy[-1],
            stocks.f_fmsy(fit.data.removals)[-1],
            stocks.msy / factor,
            stocks.f_msy * stocks.biomass[-1] / factor,
            stocks.r,
            stocks.shape,
            stocks.process_sd,
        )
        return status.sample(VERSIONS)

    @staticmethod
    def borrowed(
        record: CatchAndIndex, last_catch: float, options: StockOptions, lessons: Lessons
    ) -> StockStatus:
        signals, rng = lessons.signals(record)[0], np.random.default_rng(_SEED)
        log_status = lessons.log_status(signals[None], (np.arange(VERSIONS) + 0.5) / VERSIONS)[0]
        surprise = log_status - np.median(log_status)
        fmsy_catch, msy = (
            record.mean_catch
            * np.exp(row[0] + row[1:-2] @ signals + row[-2] * surprise + row[-1] * even_noise(rng))
            for row in lessons.yields
        )
        return StockStatus.of(np.exp(log_status), msy, fmsy_catch, last_catch, options, rng)

    @staticmethod
    def of(
        b_bmsy: Array, msy: Array, fmsy_catch: Array, last_catch: float, options: StockOptions, rng: Generator
    ) -> StockStatus:
        """With growth rates from their prior."""
        prior = Prior.spanning(*options.prior_r)
        r = np.exp(prior.mean + prior.sd * even_noise(rng))
        shape, luck = np.full(VERSIONS, options.production_shape), np.clip(_LUCK_PER_GROWTH * r, *_LUCK_RANGE)
        return StockStatus(b_bmsy, last_catch / fmsy_catch, msy, fmsy_catch, r, shape, luck)

    @staticmethod
    def pooled(parts: Sequence[StockStatus]) -> StockStatus:
        names = (field.name for field in fields(StockStatus))
        return StockStatus(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))

    def sample(self, count: int, weights: Array | None = None) -> StockStatus:
        """Versions at even steps through B/Bmsy, each as often as its weight says."""
        order = np.argsort(self.b_bmsy)
        reached = np.arange(1, len(order) + 1) if weights is None else weights[order].cumsum()
        picked = order[
            np.searchsorted(reached, (np.arange(count) + 0.5) * reached[-1] / max(count, 1), "right")
        ]
        return StockStatus(*(getattr(self, field.name)[picked] for field in fields(self)))

    def widened(self, widening: Array) -> StockStatus:
        """A model knows only its own doubts. Official assessments differ from it by this much more."""
        rng = np.random.default_rng(_SEED)
        size, other = even_noise(rng), even_noise(rng)
        # A stock that is smaller than was thought is also being fished harder.
        pressure = np.exp(widening[1] * (other - size) / np.sqrt(2))
        return replace(
            self,
            b_bmsy=np.minimum(self.b_bmsy * np.exp(widening[0] * size), np.maximum(self.b_bmsy, _FULLEST)),
            f_fmsy=self.f_fmsy * pressure,
            fmsy_catch=self.fmsy_catch / pressure,
            msy=self.msy * np.exp(widening[2] * even_noise(rng)),
        )

    def mixed(self, other: StockStatus, share: float) -> StockStatus:
        """With this share of its own versions."""
        own = round(share * VERSIONS)
        return StockStatus.pooled([self.sample(own), other.sample(VERSIONS - own)])

    @property
    def p_depleted(self) -> float:
        return float((self.b_bmsy < DEPLETED).mean())

    @property
    def intervals(self) -> dict[str, Interval]:
        return {name: _shortest(getattr(self, name)) for name in ("b_bmsy", "f_fmsy", "msy")}

    def luck(self, rng: Generator) -> Array:
        return np.asarray(self.process_sd * rng.standard_normal(len(self.r)))

    def after(self, catch: Array | float, luck: Array | float) -> StockStatus:
        """A year on, once all fleets have taken this catch."""
        now = self.b_bmsy * most_productive(self.shape)
        change = a_year_on(now, self.r, self.shape, catch / self.biomass) * np.exp(luck) / now
        return replace(self, b_bmsy=self.b_bmsy * change, fmsy_catch=self.fmsy_catch * change)

    @property
    def biomass(self) -> Array:
        return self.b_bmsy * self.msy * self.shape / self.r


def even_noise(rng: Generator) -> Array:
    """Standard normal values in opposite pairs, so that their median is exact."""
    half = rng.standard_normal(VERSIONS // 2)
    return np.column_stack([half, -half]).ravel()


def _shortest(draws: Array) -> Interval:
    """The median, in the 95% interval with the least upper over lower. A status is often lopsided."""
    ordered, inside = np.sort(draws), round(0.95 * len(draws))
    start = int(np.argmin(ordered[inside:] / ordered[:-inside])) if ordered[0] > 0 else 0
    return Interval(float(np.median(ordered)), float(ordered[start]), float(ordered[start + inside]))
