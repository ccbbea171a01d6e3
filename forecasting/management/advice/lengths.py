"""What the spawning ratios from a fishery's lengths say, beside its catches.

As in `CatchAndIndex`, years run down the first axis and each column is a stock.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.management.advice.catch_and_index import Life, recent_catch
from forecasting.production.dynamics import Array

# Outside this range, a further change in the ratio tells more about the growth curve than about fishing.
_RATIO_RANGE = (0.04, 1.0)
# The weight of the newest sample in the ratio's level. Lengths change slowly, and samples are noisy.
_GAIN = 0.45


@dataclass(frozen=True)
class CatchAndLengths:
    """`log_ratio` is ln SPR, and NaN in a year with no sample."""

    catch: Array
    log_ratio: Array
    life: Life

    @cached_property
    def _seen(self) -> Array:
        return np.asarray(~np.isnan(self.log_ratio), dtype=float)

    def _mean(self, values: Array, weights: Array) -> Array:
        return np.asarray((np.nan_to_num(values) * weights).sum(axis=0) / weights.sum(axis=0))

    def _latest(self, gain: float) -> Array:
        weights = self._seen * (1 - gain) ** np.arange(len(self._seen))[::-1, None]
        return self._mean(self.log_ratio.clip(*np.log(_RATIO_RANGE)), weights)

    @cached_property
    def level(self) -> Array:
        """ln SPR now."""
        return self._latest(_GAIN)

    def signals(self) -> dict[str, Array]:
        """A change in the ratio is surer than its level, since an error in the growth curve cancels."""
        recorded = np.asarray(~np.isnan(self.catch), dtype=float)
        usual = self._mean(self.catch, recorded)
        first = 0.6 ** self._seen.cumsum(axis=0) * self._seen

        def over_usual(catch: Array) -> Array:
            return np.asarray(np.log(catch / usual + 0.05))

        return {
            "ratio": self.level,
            "change": self.level - self._mean(self.log_ratio.clip(*np.log(_RATIO_RANGE)), first),
            "surprise": self._latest(0.9) - self.level,
            "recent_catch": over_usual(recent_catch(self.catch)),
            "last_catch": over_usual(self.catch[-1]),
            "first_catch": over_usual(self._mean(self.catch, first)),
            "pace": np.full_like(self.level, self.life.pace),
        }
