"""Find the events in a signal, and the stage of each that is most like today."""

from dataclasses import dataclass

import numpy as np

from forecasting.monthly.estimation.spread import HALF_YEAR
from forecasting.monthly.events.signals import Signal
from forecasting.monthly.history import YEAR

# NOAA's rule is five months running beyond 0.5, to one decimal. An event that reaches 1 counts at once.
THRESHOLD = 0.45
LASTING_MONTHS = 5
MODERATE = 0.95
# A lull of up to this many months does not make two events of one.
LULL_MONTHS = 2
# Stages are compared by the signal's last six months, and by its peak so far. Events and fisheries follow the
# calendar, so each month's difference in the time of year counts as this much difference in the signal.
COMPARED_MONTHS = 6
CALENDAR_COST = 0.25


@dataclass(frozen=True)
class Episode:
    """Its months are those in which it was known. `peak` is on the ONI's scale, and negative if cold."""

    first: int
    last: int
    peak: float
    peak_month: int

    @property
    def warm(self) -> bool:
        return self.peak > 0


@dataclass(frozen=True)
class Stage:
    """A month of an episode, and how far the signal then differed from today's."""

    episode: Episode
    month: int
    distance: float


def episodes(signal: Signal) -> list[Episode]:
    """Warm and cold, oldest first."""
    found = []
    for sign in (1, -1):
        beyond = np.flatnonzero(sign * signal.warmth >= THRESHOLD)
        for run in np.split(beyond, np.flatnonzero(np.diff(beyond) > LULL_MONTHS + 1) + 1):
            warmth, months = signal.warmth[run], (signal.first + run).tolist()
            if len(run) >= LASTING_MONTHS or (np.abs(warmth) >= MODERATE).any():
                top = int(np.abs(warmth).argmax())
                found.append(Episode(months[0], months[-1], float(warmth[top]), months[top]))
    return sorted(found, key=lambda episode: episode.first)


def stages_like(signal: Signal, origin: int) -> list[Stage]:
    """The event under way, then each earlier one of its sign, the most alike first. Empty if none is."""
    found = episodes(signal)
    if (now := next((each for each in found if each.last == signal.last), None)) is None:
        return []
    earlier = (
        _same_stage(signal, each, now, origin) for each in found if each != now and each.warm == now.warm
    )
    over = (stage for stage in earlier if stage.month + HALF_YEAR <= origin)
    return [Stage(now, origin, 0.0), *sorted(over, key=lambda stage: stage.distance)]


def _same_stage(signal: Signal, episode: Episode, current: Episode, origin: int) -> Stage:
    months = np.arange(episode.first - LULL_MONTHS, episode.last + LULL_MONTHS + 1)
    recent = signal.last - origin - np.arange(COMPARED_MONTHS)
    then, now = (np.nan_to_num(signal.at(each + recent)) for each in (months[:, None], np.array(origin)))
    peak_so_far = np.maximum.accumulate(np.sign(episode.peak) * then[:, 0])
    distance = np.sqrt((((then - now) ** 2).mean(axis=1) + (peak_so_far - abs(current.peak)) ** 2) / 2)
    seasons_apart = np.abs((months - origin + YEAR // 2) % YEAR - YEAR // 2)
    best = int(np.argmin(distance + CALENDAR_COST * seasons_apart))
    return Stage(episode, int(months[best]), float(distance[best]))
