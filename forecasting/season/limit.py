"""The catch that leaves enough spawners."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.season.depletion import NODES, StockDraws
from forecasting.season.periods import YEAR, FishedSeason
from forecasting.season.settings import SeasonOptions

# Where natural_mortality is unset, its median by resilience; and the sd of its log, when set and when not.
MORTALITY = {"high": 1.5, "medium": 0.5, "low": 0.25, "very-low": 0.1, None: 0.8}
GIVEN_SD, GUESSED_SD = 0.3, 0.7
# From this natural mortality up, much of a season's stock is new, and the season knows more than the years.
SHORT_LIVED = 0.6
# Without weights the model runs in tonnes, where growth makes up for some deaths: the share left, and its sd.
NET_OF_GROWTH, NET_SD = 0.75, 0.3
# What may still be landed is taken to be caught, on average, this many days from now.
DAYS_AHEAD = 14
# A season without catch rates gets this share of its expected limit. What was caught cannot be put back.
OPENING_SHARE = 0.6
# Even a poor season is fished a little, or no catch rate would ever show the stock's recovery.
MOST_LEFT = 0.9


@dataclass(frozen=True)
class Caution:
    """`chance` is that of leaving too few spawners.

    A stock of x times the average size leaves x ** -`poor_season` times the share of spawners, and never less
    than `escapement` of this season's.
    """

    chance: float
    poor_season: float


# From tools/fit_season_rule.py.
CAUTION = Caution(0.425, 0.5)


def natural_mortality(options: SeasonOptions) -> float:
    return options.natural_mortality or MORTALITY[options.resilience]


def loss_rates(options: SeasonOptions, *, weighed: bool) -> np.ndarray:
    """The yearly rate at which an unfished stock shrinks, at each of the grid's NODES."""
    rates = natural_mortality(options) * np.exp(
        NODES * (GIVEN_SD if options.natural_mortality else GUESSED_SD)
    )
    return np.asarray(rates if weighed else rates * (NET_OF_GROWTH + NET_SD / 2 * NODES))


def survivors(earlier: Sequence[FishedSeason], opening: float, mortality: float) -> float:
    """The fish caught in earlier seasons that would otherwise have lived to this opening."""
    return float(
        sum(
            each.numbers @ np.exp(-mortality * ((opening - each.opening) / YEAR - each.time))
            for each in earlier
        )
    )


def room(
    stock: StockDraws,
    missing: float,
    time: float,
    weight: float,
    escapement: float,
    caution: Caution = CAUTION,
) -> float:
    """The tonnes that may still be landed, `time` years after the opening; negative if too much has been.

    `missing` are the `survivors`. They count among the spawners that there would be without fishing.
    """
    wanted = (stock.total + missing) * (stock.average / stock.total) ** caution.poor_season
    to_leave = np.clip(
        escapement * wanted, escapement * stock.total, max(escapement, MOST_LEFT) * stock.total
    )
    spare = stock.total - stock.removed - to_leave
    return float(
        np.quantile(spare * np.exp(-stock.mortality * (time + DAYS_AHEAD / YEAR)), caution.chance) * weight
    )
