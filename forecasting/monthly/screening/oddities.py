"""Months that are no guide to the fishery, and that the figures themselves give away."""

import numpy as np

from forecasting.monthly.history import YEAR, Array, Mask
from forecasting.monthly.screening.at_origin import FisheryAtOrigin

# A season was stopped by its quota if it reached this share of it, then took next to nothing more.
QUOTA_REACHED = 0.97
QUOTA_OVERSHOOT = 1.1
AFTER_THE_STOP = 0.02
# This many seasons with totals within this share of each other may show a quota that nobody has set.
SEASONS_ALIKE = 3
SAME_TOTAL = 0.01


def before_the_fishery(values: Array) -> Mask:
    """A year or more of zeros before the first catch. Fewer may be an off-season."""
    leading = np.cumsum(values > 0) == 0
    return np.asarray(leading & (not leading.all() and (values[leading] == 0).sum() >= YEAR))


def stopped_by_quota(situation: FisheryAtOrigin) -> Mask:
    """The month in which a past season reached its quota, and the rest of that season.

    They show what was allowed, and not what could have been caught. Quotas change and are seldom all on
    record, so a season is also tried against the others', and against limits that the totals give away.
    """
    catch, quota = situation.column("catch"), situation.options.quota
    stopped = np.zeros(len(catch), dtype=bool)
    if quota is None:
        return stopped
    openings = range(situation.season_of(YEAR - 1), len(situation), YEAR)
    seasons = {first: np.nancumsum(catch[first : first + YEAR]) for first in openings}
    others = [*quota.values()] if isinstance(quota, dict) else []
    others += _evident_limits([running for running in seasons.values() if len(running) == YEAR])
    for first, running in seasons.items():
        own = situation.options.quota_of(situation.first + first)
        for limit in filter(None, [own, *others]):
            if QUOTA_REACHED * limit <= running[-1] <= QUOTA_OVERSHOOT * limit:
                at = int(np.argmax(running[-1] - running <= AFTER_THE_STOP * limit))
                # A season in course may be passing another's limit by chance.
                exact = abs(running[-1] / limit - 1) < SAME_TOTAL and (limit == own or len(running) == YEAR)
                stopped[first + at : first + YEAR] |= exact or at < len(running) - 2
    return stopped


def _evident_limits(seasons: list[Array]) -> list[float]:
    """Totals at which several seasons ended early, each in a month of its own. Nature does not do that."""
    totals = np.array([running[-1] for running in seasons])
    ends = np.array([np.argmax(running == running[-1]) for running in seasons])
    early = (totals > 0) & (ends < YEAR - 1)
    return [
        total
        for total in totals[early].tolist()
        if len(set(ends[early & (np.abs(totals / total - 1) < SAME_TOTAL)])) >= SEASONS_ALIKE
    ]
