"""What the monthly job stores. Months are YYYY-MM text, and None stands for what is undefined."""

from bisect import bisect_right
from dataclasses import dataclass

from forecasting.monthly.settings import MonthlyOptions
from forecasting.results import Findings, Note

LEVELS = (0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975)
TARGETS = ("cpue", "catch", "effort")
HEADLINE = "ensemble"
# The note on a warm or cold event, by whether earlier ones fell short of their forecasts and went over them.
EVENT_CODES = {
    (False, False): "event",
    (True, False): "event-fell-short",
    (False, True): "event-went-over",
    (True, True): "event-went-either-way",
}
PAST_EVENT = "past-event"


@dataclass(frozen=True)
class Forecast:
    """One model's forecast of one month, `horizon` months after the origin: a quantile for each of LEVELS.

    In a closed month the quantiles of catch and effort are zero, and CPUE has no Forecast.
    """

    target: str
    model: str
    month: str
    horizon: int
    quantiles: tuple[float, ...]


@dataclass(frozen=True)
class MonthOutlook:
    """The ensemble's forecast of one month, set against that calendar month in earlier years.

    `normal` is those years' median, and `normal_low` and `normal_high` bound their middle third; the chances
    are of an outcome below, within and above those bounds. `change` is the median forecast's relative change
    from `last_year`, so 0.25 is a rise of a quarter. An `indicative` month lies beyond the horizon to which
    the ensemble has beaten the baselines in this fishery's backtests. `p_closed` is the chance of no fishing
    at all, by a closure or a spent quota; where that is the likelier, nothing is set against the normal.
    """

    target: str
    month: str
    horizon: int
    closed: bool
    indicative: bool
    normal: float | None
    normal_low: float | None
    normal_high: float | None
    p_below: float | None
    p_near: float | None
    p_above: float | None
    last_year: float | None
    change: float | None
    p_closed: float | None = None


# The code of the note on next season's quota.
NEXT_QUOTA = "next-quota"


@dataclass(frozen=True)
class SeasonTotal:
    """The total catch of the twelve-month season that holds the first forecast month.

    `observed` sums the `months_observed` that were reported or closed. The other `months_forecast` are still
    to come or were never reported. `quantiles` are of the whole season's total, one for each of LEVELS.
    `previous` is the total of the season before, where all of its months are known. `observed` also holds
    what has come in for the `months_provisional`, which are among those forecast. `quota_used` is its share
    of the quota, and `quota_month` the month by which half of the paths have reached it or, if fewer do,
    half of those.
    """

    first_month: str
    last_month: str
    observed: float
    months_observed: int
    months_forecast: int
    quantiles: tuple[float, ...]
    previous: float | None
    months_provisional: int = 0
    quota: float | None = None
    quota_used: float | None = None
    p_quota: float | None = None
    quota_month: str | None = None

    def chance_above(self, limit: float) -> float:
        """Between the quantiles it is interpolated, and beyond them it is that of the outermost."""
        if limit < self.observed:
            return 1.0
        if not self.months_forecast or (self.quota is not None and limit >= self.quota):
            return 0.0
        above = bisect_right(self.quantiles, limit)
        if above in (0, len(LEVELS)):
            return 1 - LEVELS[max(above - 1, 0)]
        (low, high), (level, next_level) = (each[above - 1 : above + 1] for each in (self.quantiles, LEVELS))
        return 1 - level - (next_level - level) * (limit - low) / (high - low)


@dataclass(frozen=True)
class ProvisionalMonth:
    """The catch `reported` so far, and quantiles of the final figure.

    `basis` is `lower-bound`, `revisions` where past late reports say how much to add, `days` where the
    month's days so far do, or `parts`.
    """

    month: str
    reported: float
    basis: str
    quantiles: tuple[float, ...]


@dataclass(frozen=True)
class PartForecast:
    """One part's catch in a month of its total that is still to come, or not yet fully `reported`."""

    part: str
    month: str
    reported: float | None
    quantiles: tuple[float, ...]


@dataclass(frozen=True)
class Skill:
    """A model's scores over `n` past forecasts at one horizon.

    `relative_wis` is its weighted interval score over the better baseline's on the same months: below 1, it
    leads.
    """

    target: str
    model: str
    horizon: int
    n: int
    wis: float
    mase: float | None
    cover80: float
    cover95: float
    relative_wis: float | None


@dataclass(frozen=True)
class Outlook:
    """Everything that one monthly run finds from the data up to `origin`."""

    origin: str
    forecasts: tuple[Forecast, ...]
    months: tuple[MonthOutlook, ...]
    season: SeasonTotal | None
    skill: tuple[Skill, ...]
    findings: Findings
    provisional: tuple[ProvisionalMonth, ...] = ()
    parts: tuple[PartForecast, ...] = ()


@dataclass(frozen=True)
class Scenario:
    """The ensemble's catch and effort by month, and the season's total where it can be given."""

    forecasts: tuple[Forecast, ...]
    season: SeasonTotal | None
    options: MonthlyOptions


@dataclass(frozen=True)
class Comparison:
    """The outlook under the rules in force, and under supposed ones."""

    origin: str
    standing: Scenario
    supposed: Scenario
    notes: tuple[Note, ...]
