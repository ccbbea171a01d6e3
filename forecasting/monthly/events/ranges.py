"""The ensemble's ranges while an event is under way. The median stays where it is."""

import numpy as np

from forecasting.monthly.estimation.spread import POWER, natural_scale
from forecasting.monthly.events.precedents import EventUnderWay, Precedent
from forecasting.monthly.history import Array
from forecasting.monthly.normals import FINE_LEVELS

# How much further the range reaches below the median in any fishery, in a warm and in a cold event with an
# ONI of 1 or more. Above the median it gained nothing. tools/fit_event_ranges.py fits these and the next.
WARM_WIDENING = 0.2
COLD_WIDENING = 0.15
# Against one past event that fell outside the range, an ordinary outcome weighs as much as this many: below
# the range, and above it. Against n on one side it weighs n² times less, since one alone is usually chance.
ORDINARY_WEIGHTS = (4.0, 64.0)
# A boom where next to nothing was forecast would otherwise open the range without limit.
GREATEST_RATIO = 3.0
# The widening holds for the first of these many months, and has faded out by the second.
FADING = (9, 18)

_MIDDLE = len(FINE_LEVELS) // 2


def widened(event: EventUnderWay, quantiles: Array, levels: Array, outcomes: Array) -> Array:
    """`quantiles` are by month ahead and level. `outcomes` are the same forecast at FINE_LEVELS."""
    more = event.strength * (WARM_WIDENING if event.episode.warm else COLD_WIDENING)
    wide = stretched(quantiles, outcomes[:, [_MIDDLE]], more)
    wide = with_repeats(event, wide, levels, outcomes, ORDINARY_WEIGHTS)
    share = np.interp(1 + np.arange(len(quantiles)), FADING, (1, 0))[:, None]
    # A month whose figure is given has no range to widen.
    return np.where(np.ptp(outcomes, axis=1)[:, None] > 0, quantiles + share * (wide - quantiles), quantiles)


def stretched(quantiles: Array, medians: Array, more: float | Array) -> Array:
    """Those below the median go further from it by this share, on the working scale."""
    reach = medians**POWER - quantiles**POWER
    return np.where(reach > 0, natural_scale(quantiles**POWER - more * reach), quantiles)


def with_repeats(
    event: EventUnderWay, quantiles: Array, levels: Array, outcomes: Array, ordinary: tuple[float, float]
) -> Array:
    """On each side of the median, allow for the chance that the months go as the events that fell there."""
    for strayed, side, further, weight in (
        (event.short, levels < 0.5, np.minimum, ordinary[0]),
        (event.over, levels > 0.5, np.maximum, ordinary[1]),
    ):
        if strayed:
            others = sum(each.weight for each in event.precedents if each not in strayed)
            mixed = _mixture(outcomes, strayed, others + weight / len(strayed) ** 2, levels)
            quantiles = np.where(side, further(quantiles, mixed), quantiles)
    return quantiles


def _mixture(outcomes: Array, strayed: list[Precedent], ordinary: float, levels: Array) -> Array:
    ratios = [min(each.observed / each.forecast, GREATEST_RATIO) for each in strayed]
    values = np.hstack([outcomes * ratio for ratio in (1, *ratios)])
    weights = np.repeat([ordinary, *(each.weight for each in strayed)], len(FINE_LEVELS))
    return np.quantile(
        values, levels, axis=1, weights=np.broadcast_to(weights, values.shape), method="inverted_cdf"
    ).T
