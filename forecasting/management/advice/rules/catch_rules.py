"""The rules that turn an index, a survey or lengths into a catch. Each column is a stock.

`tools/fit_catch_rules.py` fits their constants in closed loop, on simulated stocks.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecasting.biology.settings import TARGET_RATIO
from forecasting.management.advice.catch_and_index import CatchAndIndex, recent_catch
from forecasting.management.advice.lengths import CatchAndLengths
from forecasting.management.advice.rules.learnt import index, lengths, survey
from forecasting.management.advice.survey import Survey
from forecasting.production.dynamics import Array

# Spawning ratios, and the least share of the recent catch that each allows. A ratio at the target may well be
# an overfished stock's, so it does not spare the catch a cut.
_LEAST_KEPT = (0.2, TARGET_RATIO), (0.5, 0.7)
# Between these ratios the fish come to be clearly large and old. That vouches for the catches under which
# they grew up: the mean of this many years, and this much more.
_CLEARLY_OLD, _GROWING_YEARS, _LEEWAY = (0.55, 0.7), 20, 1.1
# A survey fixes the harvest rate within a factor of about two, so a stock near its peak can give this
# share of the catch at Fmsy, however lightly it has been fished.
_LEAST_OF_FMSY = 0.45


@dataclass(frozen=True)
class Multiplier:
    constant: float
    # By signal: its slope in the log of the multiplier, its mean, and the range within which it was tried.
    signals: Mapping[str, tuple[float, float, float, float]]

    def at(self, found: Mapping[str, Array]) -> Array:
        terms = (
            slope * (np.nan_to_num(found[name], nan=mean).clip(lowest, highest) - mean)
            for name, (slope, mean, lowest, highest) in self.signals.items()
        )
        return np.asarray(np.exp(self.constant + sum(terms)))


@dataclass(frozen=True)
class IndexRule:
    """catch = the usual harvest rate × the index's level × a multiplier × a safeguard."""

    multiplier: Multiplier
    # The safeguard is (level / (trigger × peak)) ** steepness, and never above 1.
    trigger: float
    steepness: float
    # What a unit of a life's pace adds to the steepness.
    quickening: float

    def health(self, record: CatchAndIndex) -> Array:
        """1 down to the trigger, and then the index's share of it."""
        return np.asarray(np.minimum(np.exp(record.from_peak) / self.trigger, 1))

    def catch(self, record: CatchAndIndex) -> Array:
        safeguard = self.health(record) ** (self.steepness + self.quickening * record.life.pace)
        return np.asarray(record.usual_catch * self.multiplier.at(record.fishing_signals) * safeguard)


@dataclass(frozen=True)
class SurveyRule:
    """catch = the catch at Fmsy that the survey implies × a multiplier."""

    multiplier: Multiplier

    @staticmethod
    def signals(seen: Survey) -> dict[str, Array]:
        """`by_index` lets the record speak against a biased survey, but little after light fishing."""
        shapes, by_index = seen.record.fishing_signals, INDEX_RULE.catch(seen.record)
        return {
            "by_index": np.log(np.nan_to_num(by_index) / seen.fmsy_catch + 0.3),
            "from_peak": seen.record.from_peak,
            **{name: shapes[name] for name in ("surprise", "trend", "response", "spread", "pace")},
        }

    def catch(self, seen: Survey) -> Array:
        least = _LEAST_OF_FMSY * INDEX_RULE.health(seen.record) ** 2
        return seen.fmsy_catch * np.maximum(self.multiplier.at(self.signals(seen)), least)


@dataclass(frozen=True)
class LengthRule:
    """catch = the recent catch × a multiplier."""

    multiplier: Multiplier

    def catch(self, seen: CatchAndLengths) -> Array:
        found, recent = seen.signals(), recent_catch(seen.catch)
        # A ratio that has been falling is taken to fall as far again.
        ratio = np.exp(seen.level + np.minimum(found["change"], 0))
        vouched = np.minimum(recent, _LEEWAY * np.nanmean(seen.catch[-_GROWING_YEARS:], axis=0))
        least = np.maximum(
            np.interp(ratio, *_LEAST_KEPT) * recent, np.interp(ratio, _CLEARLY_OLD, (0, 1)) * vouched
        )
        return np.asarray(np.maximum(recent * self.multiplier.at(found), least))


INDEX_RULE = IndexRule(
    Multiplier(index.CONSTANT, index.SIGNALS), index.TRIGGER, index.STEEPNESS, index.QUICKENING
)
SURVEY_RULE = SurveyRule(Multiplier(survey.CONSTANT, survey.SIGNALS))
LENGTH_RULE = LengthRule(Multiplier(lengths.CONSTANT, lengths.SIGNALS))
