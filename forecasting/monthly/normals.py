"""Set each forecast month against the same month of earlier years."""

from dataclasses import replace

import numpy as np

from forecasting.monthly.history import YEAR, Array, values_at
from forecasting.monthly.models.baselines import same_month_before, sample_quantiles
from forecasting.monthly.results import MonthOutlook
from forecasting.monthly.screening.usable_months import UsableMonths

# Climate normals take thirty years, but a fishery is seldom the same fishery for so long.
NORMAL_YEARS = 10
FEWEST_NORMAL_YEARS = 3
LIKELY = 0.5
_THIRDS_AND_MEDIAN = np.array([1 / 3, 1 / 2, 2 / 3])

# Quantiles at these levels stand for the whole distribution, as equally likely outcomes around the median.
FINE_LEVELS = (np.arange(201) + 0.5) / 201


def month_outlooks(
    reading: UsableMonths, outcomes: Array, p_closed: Array, skilful: int
) -> list[MonthOutlook]:
    """`outcomes` are the ensemble's issued quantiles, by horizon and FINE_LEVELS."""
    history, pending = reading.history, reading.pending
    since_it_began = replace(history, values=np.where(reading.unborn[: len(history)], np.nan, history.values))
    earlier = same_month_before(since_it_began, history.last, pending + len(outcomes))[0][0, pending:]
    return [
        _month_outlook(
            reading, step + 1, outcomes[step], earlier[step, :NORMAL_YEARS], float(chance), skilful
        )
        for step, chance in enumerate(p_closed)
    ]


def _month_outlook(
    reading: UsableMonths, horizon: int, outcomes: Array, years: Array, p_closed: float, skilful: int
) -> MonthOutlook:
    history = reading.history
    position = history.last + reading.pending + horizon
    closed = bool(history.closed(position)[0])
    low = normal = high = below = near = above = None
    if (~np.isnan(years)).sum() >= FEWEST_NORMAL_YEARS:
        low, normal, high = sample_quantiles(years, _THIRDS_AND_MEDIAN).tolist()
    if low is not None and high is not None and p_closed < LIKELY and not closed:
        below, above = float((outcomes < low).mean()), float((outcomes > high).mean())
        near = float(((low <= outcomes) & (outcomes <= high)).mean())
    last_year = float(values_at(reading.final, position - YEAR)[0])
    return MonthOutlook(
        target=history.target,
        month=history.label(int(position[0])),
        horizon=horizon,
        closed=closed,
        indicative=reading.pending + horizon > skilful and p_closed < 1 and not closed,
        normal=normal,
        normal_low=low,
        normal_high=high,
        p_below=below,
        p_near=near,
        p_above=above,
        last_year=None if np.isnan(last_year) else last_year,
        change=float(np.median(outcomes)) / last_year - 1 if last_year > 0 and not closed else None,
        p_closed=p_closed,
    )
