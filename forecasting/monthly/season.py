"""What the paths of catch come to: the season's total, its quota, its provisional months and its parts."""

from datetime import date

import numpy as np

from forecasting.monthly.evaluation.scores import STANDARD_LEVELS
from forecasting.monthly.history import YEAR, Array
from forecasting.monthly.paths.late_reports import has_revisions
from forecasting.monthly.paths.projection import project
from forecasting.monthly.paths.single import Paths
from forecasting.monthly.results import PartForecast, ProvisionalMonth, SeasonTotal
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read
from forecasting.results import CannotFit
from phrasing.calendar.months import label, ordinal

# A sum of months that were cut to fit the quota may miss it by this share.
ROUNDING = 1e-9


def _quantiles(draws: Array) -> tuple[float, ...]:
    return tuple(np.quantile(draws, STANDARD_LEVELS).tolist())


def season_total(situation: FisheryAtOrigin, *, is_next: bool = False) -> SeasonTotal:
    opening = situation.season_of(len(situation)) + YEAR * is_next
    first = situation.first + opening
    horizon = situation.months_left + YEAR if is_next else situation.options.horizon
    season = project(situation, "catch", horizon).paths.between(first, first + YEAR)
    if season.lost.any():
        raise CannotFit.say(
            "The season has no total: {month} has no reported catch, and too few "
            "earlier months to estimate it.",
            month=label(int(season.months[season.lost][0])),
        )
    observed, quota = float(season.reported.sum()), situation.quota_of(first)
    last_season, known = read(situation, "catch").settled(opening - YEAR + np.arange(YEAR))
    totals = season.values.sum(axis=1).clip(observed, np.inf if quota is None else max(quota, observed))
    p_quota, quota_month = (None, None) if quota is None else _reaching(season, quota)
    return SeasonTotal(
        first_month=label(first),
        last_month=label(first + YEAR - 1),
        observed=observed,
        months_observed=int(season.final.sum()),
        months_forecast=int((~season.final).sum()),
        quantiles=_quantiles(totals),
        previous=float(last_season.sum()) if known.all() else None,
        months_provisional=int((~season.final & (season.reported > 0)).sum()),
        quota=quota,
        quota_used=observed / quota if quota else None,
        p_quota=p_quota,
        quota_month=quota_month,
    )


def _reaching(season: Paths, quota: float) -> tuple[float, str | None]:
    """The chance of reaching the quota, and the month by which that becomes as likely as not.

    If it never does, the month is the median of the paths that reach it.
    """
    reached = season.values.cumsum(axis=1) >= quota * (1 - ROUNDING)
    months = np.sort(reached.argmax(axis=1)[reached[:, -1]])
    middle = (len(reached) - 1) // 2 if 2 * len(months) >= len(reached) else len(months) // 2
    return float(reached[:, -1].mean()), label(int(season.months[months[middle]])) if len(months) else None


def catch_by_day(situation: FisheryAtOrigin, first: date, last_month: str) -> Array:
    """By path and day from `first`, the catch still to come if no quota stopped the fleet.

    These are the paths behind the season's total, with each month spread evenly over its open days.
    """
    paths, start = project(situation, "catch", situation.options.horizon).uncut, ordinal(str(first))
    more, days = paths.values - paths.reported, []
    for month in range(start, ordinal(last_month) + 1):
        is_open = np.array(situation.closures.open_days(month)[first.day - 1 if month == start else 0 :])
        catch = more[:, paths.months == month].sum(axis=1)
        days.append(np.outer(catch, is_open / max(is_open.sum(), 1)))
    # What earlier months have yet to report was caught before `first`.
    awaited = (paths.months < start) & (paths.months > ordinal(last_month) - YEAR)
    days[0][:, 0] += more[:, awaited].sum(axis=1)
    return np.hstack(days)


def provisional_months(situation: FisheryAtOrigin) -> list[ProvisionalMonth]:
    """Those of the last year."""
    paths, found = project(situation, "catch", situation.options.horizon).paths, []
    marked = situation.first + np.flatnonzero(situation.provisional & ~np.isnan(situation.column("catch")))
    for at in np.flatnonzero(np.isin(paths.months, marked) & ~paths.final & ~paths.lost):
        month, reported = int(paths.months[at]), float(paths.reported[at])
        revised = has_revisions(reported, situation.revisions.get(month, ()))
        by_days = month == situation.following and reported > 0 and situation.passed > 0
        own = "revisions" if revised else "days" if by_days else "lower-bound"
        basis = "parts" if situation.parts else own
        found.append(ProvisionalMonth(label(month), reported, basis, _quantiles(paths.values[:, at])))
    return found


def part_forecasts(situation: FisheryAtOrigin) -> list[PartForecast]:
    """Each part in the months ahead, and in earlier ones where any part is still awaited."""
    projection = project(situation, "catch", situation.options.horizon)
    months, following = projection.paths.months, situation.following
    shown = (~projection.paths.final | (months >= following)) & (
        months < following + situation.options.horizon
    )
    return [
        PartForecast(
            name,
            label(int(months[at])),
            float(part.reported[at])
            if part.reported[at] or (part.final[at] and months[at] < following)
            else None,
            tuple(part.quantiles[at].tolist()),
        )
        for name, part in projection.parts.items()
        for at in np.flatnonzero(shown)
    ]
