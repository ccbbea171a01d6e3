"""`forecasting.review_season`: the stock, the limit and the closing date of the season in course."""

import math
from datetime import date, timedelta

import numpy as np
import pandas as pd

from forecasting.production.inputs.user_records import checked_options
from forecasting.results import CPUE_UNIT, Curve, Estimate, Findings, Note
from forecasting.season.closing import dates_by_level, remaining_catch
from forecasting.season.landings import checked_landings, day_after
from forecasting.season.results import MODEL, EarlierReview, LimitBasis, SeasonReview
from forecasting.season.settings import SeasonOptions
from phrasing import say
from phrasing.calendar.closures import Closures
from phrasing.calendar.months import Season, ordinal


def review_season(
    landings: pd.DataFrame,
    today: date | str | None = None,
    *,
    yearly_limit: float | None = None,
    **settings: object,
) -> SeasonReview:
    """The limit and the closing date of the season that holds `today`."""
    options, checked = checked_options(SeasonOptions, settings, "review_season"), checked_landings(landings)
    day = day_after(checked) if today is None else pd.Timestamp(today).date()
    return review(checked, options, day, yearly_limit)


def review(
    landings: pd.DataFrame,
    options: SeasonOptions,
    today: date,
    yearly_limit: float | None = None,
    earlier: EarlierReview | None = None,
) -> SeasonReview:
    """From landings as `checked_landings` gives them. They count as complete up to `today`."""
    season = Season.holding(today, options.season_start)
    first, end = (date.fromisoformat(f"{Season(season.year + n, season.opening).first}-01") for n in (0, 1))
    rows = landings[landings["date"].between(pd.Timestamp(first), pd.Timestamp(today), "left")]
    daily = np.zeros((today - first).days)
    for start, days, catch in zip(rows["date"], rows["days"], rows["catch"].fillna(0), strict=True):
        covered = daily[(start.date() - first).days :][:days]
        covered += catch / len(covered)
    taken, landed = daily.cumsum(), float(daily.sum())
    items: list[Estimate | Curve | Note] = [
        Curve(
            MODEL, "cumulative_catch", "day", tuple(map(float, range(len(daily)))), tuple(taken.tolist()), "t"
        )
    ]
    quota = options.quota_of(ordinal(season.first))
    basis: LimitBasis = "yearly" if yearly_limit is not None else "none" if quota is None else "quota"
    limit = next(each for each in (yearly_limit, quota, math.nan) if each is not None)
    sums = rows[rows["effort"] > 0].groupby("date")[["catch", "effort"]].sum()
    rate, before = (
        (sums["catch"] / sums["effort"]).to_numpy(),
        (sums["catch"].cumsum() - sums["catch"]).to_numpy(),
    )
    items.append(Curve(MODEL, "catch_rate", "cumulative_catch", tuple(before), tuple(rate), CPUE_UNIT))
    if len(sums) >= 6 and np.corrcoef(before, rate)[0, 1] < -0.7:
        slope, level = np.polyfit(before, rate, 1)
        stock = float(-level / slope)
        basis, limit = "depletion", stock * (1 - options.escapement)
        fitted = tuple(level + slope * before)
        items.append(Curve(MODEL, "fitted_catch_rate", "cumulative_catch", tuple(before), fitted, CPUE_UNIT))
        items.append(Estimate(MODEL, "initial_biomass", stock, unit="t"))
        items.append(Estimate(MODEL, "biomass", stock - landed, unit="t"))
    else:
        text = say(
            "Catch rates do not fall as the catch is taken, so the season does not show the stock's size."
        )
        items.append(Note(MODEL, "no-depletion", text))
    closures = Closures(options.closed_months, options.closures)
    is_open = np.array([not closures.closes_day(today + timedelta(n)) for n in range((end - today).days)])
    remaining, target = remaining_catch(daily, today, is_open), limit if quota is None else quota
    if len(taken) and landed >= target:
        closing = dates_by_level(first, np.full(3, (taken >= target).argmax()))
    else:
        closing = remaining.dates_of(target - landed)
    return SeasonReview(season, today, landed, limit, basis, quota, closing, remaining, Findings.of(items))
