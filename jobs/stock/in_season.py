"""From a fishery's landings to the review that is stored, with the monthly forecast's own closing date."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from forecasting.monthly.season import catch_by_day, season_total
from forecasting.results import CannotFit, Curve, Findings, Note
from forecasting.season.closing import LEVELS, RemainingCatch
from forecasting.season.results import MODEL, EarlierReview, SeasonReview
from forecasting.season.review import review
from forecasting.season.settings import SeasonOptions
from jobs.snapshots.season import SeasonInputs
from phrasing import Assignment, say
from phrasing.calendar.months import Season, season_name
from storage.reviews import IssuedReview

# The catch still to come is kept for every so many days, which is enough to draw it.
DRAWN_DAYS = 3


def _earlier(issued: IssuedReview | None, inputs: SeasonInputs) -> EarlierReview | None:
    if not issued or issued.first_month != Season.holding(inputs.today, inputs.options.season_start).first:
        return None
    limit, stock = (math.nan if x is None else x for x in (issued.catch_limit, issued.initial_biomass))
    return EarlierReview(
        date.fromisoformat(issued.as_of) + timedelta(1), issued.landed, limit, issued.basis, stock
    )


def _as_forecast(found: SeasonReview, inputs: SeasonInputs) -> SeasonReview:
    """The catch to come is taken from the paths that give the chance of reaching the quota, so both agree.

    A record that is too short for a monthly forecast keeps the recent pace.
    """
    if inputs.monthly.months and (found.quota is not None or not math.isnan(found.catch_limit)):
        with suppress(CannotFit):
            situation = inputs.monthly.situation()
            season_total(situation)  # which refuses a season that it cannot complete
            days = catch_by_day(situation, found.today, found.season.last)
            return replace(found, remaining=RemainingCatch(found.today, days))
    return found


def _days_of(tonnes: float, found: SeasonReview, taken: Curve | None) -> list[str | None]:
    """By LEVELS, the day on which the season's catch reaches this much."""
    if taken and taken.y and found.landed >= tonnes:
        day = taken.x[min(int(np.searchsorted(taken.y, tonnes)), len(taken.y) - 1)]
        return [str(date.fromisoformat(f"{found.season.first}-01") + timedelta(day))] * len(LEVELS)
    days = found.remaining.dates_of(tonnes - found.landed)
    return [None if pd.isna(day) else f"{day:%Y-%m-%d}" for day in days]


def _catch_to_come(found: SeasonReview) -> list[Curve]:
    """The season's running total at each of LEVELS, by days since its first, if fishing is not stopped."""
    if not found.remaining.catch.size:
        return []
    running = found.landed + found.remaining.catch.cumsum(axis=1)
    drawn = np.unique([*range(0, running.shape[1], DRAWN_DAYS), running.shape[1] - 1])
    days = drawn + (found.today - date.fromisoformat(f"{found.season.first}-01")).days
    return [
        Curve(MODEL, "catch_to_come", "day", tuple(days.tolist()), tuple(totals.tolist()), "t", str(level))
        for level, totals in zip(LEVELS, np.quantile(running[:, drawn], LEVELS, axis=0), strict=True)
    ]


def _on_the_calendar(found: SeasonReview, options: SeasonOptions) -> list[Note]:
    if found.basis != "yearly" or options.assessment_year_start == options.season_start:
        return []
    text = say("The yearly limit was set for a year that starts in another month than the season does.")
    remedy = say("Set {setting}.", setting=Assignment("assessment_year_start", str(options.season_start)))
    return [Note(MODEL, "other-year", text.with_remedy(remedy), "warning")]


def reviewed(
    inputs: SeasonInputs, trips: pd.DataFrame, earlier: IssuedReview | None
) -> tuple[IssuedReview, Findings]:
    landings = inputs.landings(trips)
    found = review(landings, inputs.options, inputs.today, inputs.yearly_limit, _earlier(earlier, inputs))
    found = _as_forecast(found, inputs)
    taken = next((each for each in found.findings.curves if each.quantity == "cumulative_catch"), None)
    target = found.catch_limit if found.quota is None else found.quota
    early, closing, late = _days_of(target, found, taken)
    chance = 1.0 if found.landed >= target else found.remaining.chance_of(target - found.landed)
    issued = IssuedReview(
        season=season_name(found.season.first),
        first_month=found.season.first,
        as_of=str(inputs.last_day),
        dated=int((trips["date"] >= pd.Timestamp(found.season.first)).any()),
        landed=found.landed,
        catch_limit=found.catch_limit,
        basis=found.basis,
        quota=found.quota,
        closing_date=closing,
        closing_early=early,
        closing_late=late,
        p_closing=None if math.isnan(target) else chance,
        limit_date=_days_of(found.catch_limit, found, taken)[1],
        **{name: found.estimates["value"][name] for name in ("initial_biomass", "biomass", "escapement")},
    )
    to_come = [] if math.isnan(target) else _catch_to_come(found)
    return issued, found.findings + Findings.of([*to_come, *_on_the_calendar(found, inputs.options)])
