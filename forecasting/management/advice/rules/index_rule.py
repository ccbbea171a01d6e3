"""The rule that follows the index, and the cap on a limit's yearly change. Each column is a stock."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.production.dynamics import Array

Amount = Array | float

# Years of fishing that a limit may return to after a deep cut or a closure.
_REMEMBERED_YEARS = 10
# How fast the cap gives way: at half of the trigger, an eighth of it is left.
_LIFT = 3
# After a deep cut, a limit may go straight back to this share of what the rule allows a healthy stock.
_REOPENING = 0.67


@dataclass(frozen=True)
class IndexRule:
    """limit = the usual harvest rate × the index's level × a multiplier × a safeguard.

    `tools/fit_index_rule.py` fits the constants in closed loop, on simulated stocks.
    """

    constant: float
    # The safeguard is (level / (trigger × peak)) ** steepness, and never above 1.
    trigger: float
    steepness: float
    # What a unit of a life's pace adds to the steepness.
    quickening: float
    # By signal: its slope in the log of the multiplier, its mean, and the range within which it was tried.
    signals: Mapping[str, tuple[float, float, float, float]]

    @staticmethod
    def learnt() -> IndexRule:
        from forecasting.management.advice.rules import learnt_rule as tables

        return IndexRule(tables.CONSTANT, tables.TRIGGER, tables.STEEPNESS, tables.QUICKENING, tables.SIGNALS)

    def multiplier(self, record: CatchAndIndex) -> Array:
        found = record.fishing_signals()
        terms = (
            slope * (found[name].clip(lowest, highest) - mean)
            for name, (slope, mean, lowest, highest) in self.signals.items()
        )
        return np.asarray(np.exp(self.constant + sum(terms)))

    def health(self, record: CatchAndIndex) -> Array:
        """1 down to the trigger, and then the index's share of it."""
        return np.asarray(np.minimum(np.exp(record.from_peak) / self.trigger, 1))

    def catch(self, record: CatchAndIndex) -> Array:
        safeguard = self.health(record) ** (self.steepness + self.quickening * record.life.pace)
        return np.asarray(record.usual_catch * self.multiplier(record) * safeguard)


def recent_top(catch: Array) -> Array:
    """The highest catch of the latest years that had any."""
    fished = catch > 0
    recent = fished & (fished[::-1].cumsum(axis=0)[::-1] <= _REMEMBERED_YEARS)
    return np.asarray(np.where(recent, catch, 0).max(axis=0))


def capped(
    wanted: Amount, last: Amount, taken: Amount, top: Amount, health: Amount, max_change: float
) -> Array:
    """Hold a limit near the `last`, of which `taken` was caught.

    The cap lifts when the stock is low, and again on the way back to the `top` of recent catches.
    """
    lowest = max(1 - max_change, 0) * taken * health**_LIFT
    highest = np.maximum((1 + max_change) * last, np.minimum(_REOPENING * wanted * health, top))
    return np.asarray(np.clip(wanted, lowest, highest))


def follow(record: CatchAndIndex, rule: IndexRule, max_change: float) -> Array:
    """The next limit of a fishery that took its last one in full."""
    catch = record.catch
    return capped(
        rule.catch(record), catch[-1], catch[-1], recent_top(catch), rule.health(record), max_change
    )
