"""Reconcile the sum of a total's parts with a direct forecast of the summed series.

Landings move between ports, and a small port's forecast has a long upper tail, so the plain sum runs a little
high and narrow. It is moved half way to the direct forecast, and every part is scaled to match.
"""

from collections.abc import Mapping

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.events.allowance import margins_allowing_for_events
from forecasting.monthly.history import YEAR, Array, Mask, Positions
from forecasting.monthly.models.ensemble import ensemble
from forecasting.monthly.models.structural import FEWEST_MONTHS_TO_REFINE
from forecasting.monthly.normals import FINE_LEVELS
from forecasting.monthly.paths.chance import PATHS, even_levels
from forecasting.monthly.paths.single import Paths
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read

# The summed series knows nothing of one part's closure, quota or late report. It is not used in a month where
# such parts make more than this share of the last two years' catch.
NEGLIGIBLE_SHARE = 0.05


def toward_the_whole(situation: FisheryAtOrigin, total: Paths, parts: Mapping[str, Paths]) -> Array:
    """By path and month, the factor for every part's catch that is yet to be reported."""
    factors, count = np.ones(total.values.shape), len(situation)
    members, past = [situation.members[name] for name in parts], situation.first + np.arange(count)
    sizes = np.array([_size(part, past[-2 * YEAR :]) for part in members])
    negligible = NEGLIGIBLE_SHARE * sizes.sum()
    whole = sizes @ [~_is_ordinary(part, past - part.first) for part in members] < negligible
    told = [
        paths.altered | (part.open_share(total.months - part.first) < 1)
        for part, paths in zip(members, parts.values(), strict=True)
    ]
    steps, catch = total.months - past[-1], np.where(whole, situation.column("catch")[:-1], np.nan)
    free = np.flatnonzero((steps > 0) & (sizes @ told < negligible))
    if not len(free) or np.isnan(catch[-1]) or (~np.isnan(catch)).sum() < FEWEST_MONTHS_TO_REFINE:
        return factors
    history = situation.history("catch", catch, situation.column("effort")[:-1])
    margins = ensemble(history, history.last, int(steps[-1]), FINE_LEVELS)[0]
    margins = margins_allowing_for_events(read(situation, "catch"), margins, pending=0)
    for at in free:
        more = total.values[:, at] - total.reported[at]
        opinion = np.interp(even_levels(PATHS), FINE_LEVELS, margins[steps[at] - 1]) - total.reported[at]
        factors[:, at] = (1 + divide(opinion.clip(min=0)[more.argsort().argsort()], more, 1.0)) / 2
    return factors


def _size(part: FisheryAtOrigin, months: Positions) -> float:
    """The part's mean monthly catch, over the months that it has reported."""
    reported, final = read(part, "catch").settled(months - part.first)
    return float(reported[final].mean()) if final.any() else float(reported.max())


def _is_ordinary(part: FisheryAtOrigin, positions: Positions) -> Mask:
    final = read(part, "catch").settled(positions)[1]
    return np.asarray(
        final & (part.open_share(positions) == 1) & ~part.named(part.options.one_off, positions)
    )
