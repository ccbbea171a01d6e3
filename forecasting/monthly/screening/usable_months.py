"""One target's record, sorted into the months that a model may learn from and those that it may not."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.history import TARGET_NAMES, YEAR, Array, History, Mask, Positions, values_at
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.closures import (
    PACED_MONTHS,
    always_zero,
    never_reported,
    out_of_season,
    pace,
    past_patterns,
)
from forecasting.monthly.screening.oddities import before_the_fishery, stopped_by_quota
from forecasting.results import CannotFit
from phrasing import say

# A month that was open for less than this says too little of a whole one to be scaled up to it.
LEAST_OPEN_SHARE = 1 / 3


class UsableMonths:
    """The arrays are by position, as `FisheryAtOrigin.column` is."""

    def __init__(self, situation: FisheryAtOrigin, target: str) -> None:
        self.situation, self.target = situation, target
        self.reported = situation.column(target)
        positions = np.arange(len(self.reported))
        share = situation.open_share(positions)
        self.provisional = situation.provisional & (share > 0)
        self.one_off = situation.named(situation.options.one_off, positions)
        self.left_out = situation.left_out(target)
        self.unborn = before_the_fishery(self.reported)
        self._whole = divide(np.ones(len(share)), np.where(share >= LEAST_OPEN_SHARE, share, 0.0))
        self.final = np.where(self.provisional | (share == 0), np.nan, self.reported)
        self._stopped = stopped_by_quota(situation) & (target != "cpue")
        # How many months at the end are not yet known. Every model starts from the one before them.
        self.pending = int(np.cumprod((self.provisional | self.left_out)[-2::-1]).sum())

    def settled(self, positions: Positions) -> tuple[Array, Mask]:
        """What each month's catch or effort is known to reach, and whether that is its final figure."""
        reported = values_at(self.reported, positions)
        idle = values_at(out_of_season(self.situation).astype(float), positions) == 1
        idle |= np.isin((self.situation.first + positions) % YEAR + 1, self.idle_months) & np.isnan(reported)
        final = ~np.isnan(reported) & (values_at(self.provisional.astype(float), positions) == 0)
        return np.nan_to_num(reported), final | idle | (self.situation.open_share(positions) == 0)

    @cached_property
    def idle_months(self) -> tuple[int, ...]:
        """The calendar months, 1 to 12, in which nothing is ever caught."""
        zero = always_zero(self.situation, np.where(self._stopped | self.one_off, np.nan, self.reported))
        idle = (never_reported(self.situation) | zero) & (self.target != "cpue")
        return tuple((np.flatnonzero(idle) + 1).tolist())

    @cached_property
    def as_recorded(self) -> History:
        """With its one-off months, which nobody knew for such at the time. Backtests are run on this."""
        situation, end = self.situation, len(self.situation) - self.pending
        unusable = self.provisional | self.left_out
        # Until it has a year of its own, the zeros are all that tells how uncertain a new fishery is.
        if (~np.isnan(self.reported) & ~unusable & ~self.unborn).sum() >= YEAR:
            unusable |= self.unborn
        scale = np.where(unusable, np.nan, self._whole)
        values = self.reported * (np.sign(scale) if self.target == "cpue" else scale)
        if np.isnan(values[:end]).all():
            raise CannotFit(
                say("No open month has a figure for {target}.", target=TARGET_NAMES[self.target]).with_remedy(
                    say("Add that data, or forecast something else."), imports=True
                )
            )
        closed = (month - situation.first for month in situation.closures.dated_in_full)
        return replace(
            situation.history(self.target, values[:end], (situation.column("effort") * scale)[:end]),
            closed_months=situation.options.closed_months,
            closed_ahead=tuple(position for position in closed if position >= end),
            idle_months=self.idle_months,
        )

    @cached_property
    def history(self) -> History:
        """What the models learn from."""
        return without(self.as_recorded, self.one_off)

    @cached_property
    def unrestrained(self) -> History:
        """What the fleet catches while its quota lasts, at an even pace through a season that moves."""
        if self.target == "cpue":
            return self.history
        free = self.history.seen & ~self._stopped[: len(self.history)]
        history = without(self.history, self._stopped) if free.sum() >= YEAR else self.history
        if (patterns := past_patterns(self.situation, 1)) and patterns.move:
            return replace(history, values=history.values / self.pace[patterns.past_ages[: len(history)]])
        return history

    @cached_property
    def pace(self) -> Array:
        """By months since the opening. It is even unless the closures move."""
        patterns = past_patterns(self.situation, 1)
        if patterns and patterns.move:
            return pace(self.history.values, patterns.past_ages[: len(self.history)])
        return np.ones(PACED_MONTHS + 1)

    def during_one_off(self, positions: Positions) -> tuple[Mask, History]:
        """The months that go on with a one-off spell, and a history that has the spell's first months."""
        end = len(self.history)
        named = self.situation.named(self.situation.options.one_off, np.arange(end - 1, positions.max() + 1))
        length = int(np.cumprod(named).sum())
        earlier = self.one_off[:end] & (np.cumsum(~self.one_off[end - 1 :: -1])[::-1] > 0)
        return (positions >= end) & (positions < end - 1 + length), without(self.as_recorded, earlier)


def without(history: History, months: Mask) -> History:
    left_out = months[: len(history)] & history.seen
    if not left_out.any():
        return history
    if (left_out == history.seen).all():
        raise CannotFit.say("Every month on record is named in one_off. Leave some to forecast from.")
    values, effort = (np.where(left_out, np.nan, each) for each in (history.values, history.effort))
    return replace(history, values=values, effort=effort)


# The models remember their work by a history's identity, so each must be made only once.
@lru_cache(maxsize=4)
def read(situation: FisheryAtOrigin, target: str) -> UsableMonths:
    return UsableMonths(situation, target)
