"""Two plain regressions on catch rates, which check the depletion model's odds."""

from collections.abc import Sequence

import numpy as np

from forecasting.season.likelihood import Scatter
from forecasting.season.periods import FishedSeason

# The calendar's effect is a curve through this many points of the season.
CALENDAR_KNOTS = 6


def trend_with_catch(seasons: Sequence[FishedSeason]) -> float:
    """How catch rates change as each season's catch is taken, in standard errors."""
    return _slope(seasons, [(each.taken / each.catch.sum())[:, None] for each in seasons])


def trend_with_effort(seasons: Sequence[FishedSeason]) -> float:
    """How catch rates change with the effort spent, beyond what the calendar explains, in standard errors.

    Where fish just move away, rates fall alike in seasons of much effort and of little, and this is zero.
    """
    into = [each.delay + each.time for each in seasons]
    knots = np.linspace(min(map(min, into)), max(map(max, into)), CALENDAR_KNOTS)
    columns = []
    for each, day in zip(seasons, into, strict=True):
        # Catch whose effort is unknown took as much effort as the rest.
        rate = np.interp(each.time, each.time[each.rated], each.rate[each.rated])
        effort = np.maximum(each.effort, each.catch / rate)
        columns.append(np.c_[effort.cumsum() - effort / 2, np.maximum(day[:, None] - knots[:-1], 0)])
    return _slope(seasons, columns)


def _slope(seasons: Sequence[FishedSeason], columns: Sequence[np.ndarray]) -> float:
    """Of log rates on the first column, given the others and a level for each season."""
    scatter = Scatter.of(seasons)
    rho = scatter.correlation
    season = np.repeat(np.arange(len(seasons)), [len(each.log_rates) for each in seasons])
    rates = np.concatenate([each.log_rates for each in seasons])
    given = np.vstack([x[each.rated] for each, x in zip(seasons, columns, strict=True)])
    table, starts = np.c_[np.ones(len(rates)), rates, given], np.flatnonzero(np.diff(season, prepend=-1))
    # Prais and Winsten's transformation for correlated errors. Then each season's level is taken out.
    firsts = table[starts] * np.sqrt(1 - rho**2)
    table[1:] -= rho * table[:-1]
    table[starts] = firsts
    products = np.add.reduceat(table * table[:, :1], starts)
    table = (table - table[:, :1] * (products / products[:, :1])[season])[:, 1:]
    pair, others = table[:, :2], table[:, 2:]
    y, x = (pair - others @ np.linalg.lstsq(others, pair)[0]).T
    if (squares := x @ x) <= 1e-9 * (pair[:, 1] @ pair[:, 1]):
        return 0.0
    return float(x @ y / (scatter.sd * np.sqrt((1 - rho**2) * squares)))
