"""A stock's catches and one index of its abundance, and what their shapes say.

Years run down the first axis. Each column is a stock, so that a simulation can take thousands at once.
Every signal is free of the units of catch and index.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.production.dynamics import Array
from forecasting.production.settings import Resilience
from forecasting.production.stock_data import StockData


@dataclass(frozen=True)
class Life:
    """How quickly a stock changes."""

    # The weight of the newest value in the index's level: a fast stock's past soon stops counting.
    gain: float
    # The share of a catch's dent that the stock makes good in a year.
    recovery: float
    # Near the log of its growth rate over a middling stock's.
    pace: float
    # Natural mortality that is typical of such stocks, for one that has no figure of its own.
    mortality: float


LIVES: dict[Resilience | None, Life] = {
    "very-low": Life(0.35, 0.06, -1.5, 0.06),
    "low": Life(0.4, 0.12, -1.0, 0.13),
    "medium": Life(0.6, 0.3, 0.0, 0.3),
    "high": Life(0.8, 0.6, 1.0, 0.9),
    None: Life(0.55, 0.2, -0.3, 0.2),
}

# In the smoothed past, a year counts for this much of its neighbour.
_SMOOTHING = 0.65
# The sampling variance taken for an index that gives none, and added to one that does.
_USUAL_VARIANCE, _LEAST_VARIANCE = 0.09, 0.04
# How strongly neighbouring years are tied when series are joined: enough to bridge a break, and no more.
_BRIDGE = 0.1


def recent_catch(catch: Array) -> Array:
    """The mean of the last three years or the last five, whichever is less."""
    return np.asarray(np.minimum(catch[-3:].mean(axis=0), catch[-5:].mean(axis=0)))


def _precisions(data: StockData) -> Array:
    """Of each index's log in each year; zero where it was not measured."""
    return np.array(
        [
            index.seen / (_USUAL_VARIANCE if index.variances is None else index.variances + _LEAST_VARIANCE)
            for index in data.indices
        ]
    )


def joined_index(data: StockData) -> Array:
    """All the indices as one, in each year with a catch and the year after; NaN where none was measured.

    Each series gets the scale that best fits it to the others. Across a break, the stock is taken not to
    have jumped.
    """
    years, count = len(data.catch) + 1, len(data.indices)
    if not count:
        return np.full(years, np.nan)
    logs = np.nan_to_num(np.log([index.values for index in data.indices]))
    weights = _precisions(data)
    steps = np.diff(np.eye(years), axis=0)
    by_year = np.diag(weights.sum(axis=0)) + _BRIDGE / _USUAL_VARIANCE * steps.T @ steps
    normal = np.block([[by_year, weights[1:].T], [weights[1:], np.diag(weights[1:].sum(axis=1))]])
    totals = np.append((weights * logs).sum(axis=0), (weights * logs)[1:].sum(axis=1))
    scales = np.append(0.0, np.linalg.solve(normal, totals)[years:])
    with np.errstate(invalid="ignore"):
        return np.asarray(np.exp((weights * (logs - scales[:, None])).sum(axis=0) / weights.sum(axis=0)))


@dataclass(frozen=True)
class CatchAndIndex:
    """`catch` is NaN before a stock's record begins, and `index` in any year without a measure."""

    catch: Array
    index: Array
    life: Life
    # Under 1 in a year whose stated error is larger than usual.
    sureness: Array | None = None

    @staticmethod
    def of(data: StockData, resilience: Resilience | None) -> CatchAndIndex:
        """A measure from the year after the last catch counts too, as if that catch had been repeated."""
        index, catch = joined_index(data), data.catch + data.other_catch
        sureness = np.minimum(_USUAL_VARIANCE * _precisions(data).sum(axis=0), 1) + 0 * index
        columns = (each[:, None] for each in (np.append(catch, catch[-1]), index, np.nan_to_num(sureness)))
        catch, index, sureness = columns
        return CatchAndIndex(catch, index, LIVES[resilience], sureness).until(
            len(index) - np.isnan(index[-1, 0])
        )

    def until(self, years: int) -> CatchAndIndex:
        return CatchAndIndex(self.catch[:years], self.index[:years], self.life, self.weights[:years])

    @cached_property
    def seen(self) -> Array:
        return np.asarray(~np.isnan(self.index), dtype=float)

    @property
    def weights(self) -> Array:
        return self.seen if self.sureness is None else self.sureness

    @cached_property
    def count(self) -> Array:
        return np.asarray(self.seen.sum(axis=0))

    def mean(self, values: Array) -> Array:
        """Over the years with an index."""
        return np.asarray((values * self.seen).sum(axis=0) / self.count)

    @cached_property
    def _logs(self) -> Array:
        return np.log(np.where(self.seen, self.index, 1.0))

    @cached_property
    def anomaly(self) -> Array:
        """The log index less its mean; zero where there is none."""
        return np.asarray((self._logs - self.mean(self._logs)) * self.seen)

    @cached_property
    def _lags(self) -> Array:
        years = np.arange(len(self.catch), dtype=float)
        return years[:, None] - years

    def _smoothed(self, values: Array, known: Array) -> Array:
        """Zero where `known` is."""
        kernel = _SMOOTHING ** np.abs(self._lags)
        return np.asarray((known > 0) * (kernel @ (values * known)) / np.maximum(kernel @ known, 1e-300))

    def _latest(self, gain: float) -> Array:
        weights = (1 - gain) ** self._lags[-1]
        return np.asarray(weights @ (self.anomaly * self.weights) / (weights @ self.weights))

    @cached_property
    def _past(self) -> Array:
        return self._smoothed(self.anomaly, self.weights)

    @cached_property
    def level(self) -> Array:
        """The stock now, as the log of its ratio to the index's mean."""
        return self._latest(self.life.gain)

    @cached_property
    def trend(self) -> Array:
        """The level over that of the last several years, as a log."""
        return self.level - self._latest(0.25)

    @cached_property
    def abundance(self) -> Array:
        """The stock now, in the index's unit."""
        return np.asarray(np.exp(self.level + self.mean(self._logs)))

    @property
    def past_over_now(self) -> Array:
        """The smoothed index of each year that has one, over the stock now."""
        return np.where(self.seen, np.exp(self._past - self.level), np.nan)

    @cached_property
    def from_peak(self) -> Array:
        return np.asarray(self.level - np.where(self.seen, self._past, -np.inf).max(axis=0))

    @cached_property
    def _landed(self) -> Array:
        return np.nan_to_num(self.catch)

    @cached_property
    def _recorded(self) -> Array:
        return np.asarray(~np.isnan(self.catch), dtype=float)

    @cached_property
    def mean_catch(self) -> Array:
        return np.asarray(self._landed.sum(axis=0) / self._recorded.sum(axis=0))

    @cached_property
    def _rates(self) -> Array:
        """Each year's catch over the smoothed index, which is a harvest rate of unknown scale."""
        return np.asarray(self._landed * self.seen * np.exp(-self._past))

    @cached_property
    def usual_catch(self) -> Array:
        """What the record's mean harvest rate would take from the stock as it is now."""
        return np.asarray(self.mean(self._rates) * np.exp(self.level))

    @cached_property
    def _spread(self) -> Array:
        return np.asarray(np.log(np.sqrt(self.mean(self.anomaly**2)) + 0.05))

    @cached_property
    def fishing_signals(self) -> dict[str, Array]:
        """What tells whether the usual harvest rate has been too high or too low."""
        rates = self._rates / self.mean(self._rates)
        early = 0.8 ** self.seen.cumsum(axis=0) * self.seen
        fading = self.life.recovery * (1 - self.life.recovery) ** np.maximum(self._lags - 1, 0)
        pressure = np.where(self._lags > 0, fading, 0) @ ((rates - 1) * self.seen)
        pressure = (pressure - self.mean(pressure)) * self.seen
        response = -(pressure * self.anomaly).sum(axis=0) / ((pressure**2).sum(axis=0) + 1)
        return {
            "surprise": self._latest(0.95) - self.level,
            "trend": self.trend,
            "highest_rate": np.log(self._smoothed(rates, self.seen).max(axis=0)),
            "first_rate": np.log((early * rates).sum(axis=0) / early.sum(axis=0) + 0.05),
            "response": np.tanh(response / 2),
            "earlier_catch": np.log(self.mean_catch / self.mean(self._landed)),
            "spread": self._spread,
            "years": np.log(self.count),
            "pace": np.full_like(self.level, self.life.pace),
        }

    def status_signals(self) -> dict[str, Array]:
        """What assessed stocks are compared by. A record's length is left out: it tells of its country."""
        top = self._smoothed(self._landed, self._recorded).max(axis=0)
        opening = self._recorded * (self._recorded.cumsum(axis=0) <= 5)
        recent = self._landed[-3:].mean(axis=0)
        return {
            "from_peak": self.from_peak,
            "spread": self._spread,
            "recent_catch": np.log(recent / self.mean_catch + 0.05),
            "recent_rate": np.log(recent / self.usual_catch + 0.05),
            "first_catch": (opening * self._landed).sum(axis=0) / opening.sum(axis=0) / top,
            "indexed_catch": np.log(self.mean(self._landed) / top + 0.03),
            "pace": np.full_like(self.level, self.life.pace),
        }
