"""`forecasting.review_season`: the stock, the limit and the closing date of the season in course."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np
import pandas as pd

from forecasting.production.inputs.user_records import checked_options
from forecasting.results import CPUE_UNIT, Curve, Estimate, Findings, Note
from forecasting.season import reasons
from forecasting.season.closing import closing_dates, remaining_catch
from forecasting.season.days import daily_catch
from forecasting.season.depletion import REPORTED
from forecasting.season.evidence import SeasonEvidence
from forecasting.season.landings import checked_day, checked_landings, day_after, with_standard_effort
from forecasting.season.periods import fished_seasons
from forecasting.season.results import MODEL, EarlierReview, LimitBasis, SeasonReview
from forecasting.season.settings import SeasonOptions
from phrasing import Text, plural, say
from phrasing.calendar.months import Season, ordinal


def review_season(
    landings: pd.DataFrame,
    today: date | str | None = None,
    *,
    yearly_limit: float | None = None,
    previous: SeasonReview | None = None,
    **settings: object,
) -> SeasonReview:
    """The limit and the closing date of the season that holds `today`, by default the day after the landings.

    `landings` has `date` and `catch` (t), and any of `effort`, `mean_weight` (g), `vessel`, `area`, `gear`.
    Rows are trips, days, weeks (dated by their first day) or months. Those from `today` on are left out.
    `settings` are a fishery's, such as `natural_mortality=2`, `quota=55000` or `closed_months=[8, 9]`.

    `yearly_limit`, as from `advise`, stands unless the season is the better basis. With the `previous`
    review of the season, the reasons say what has changed. Malformed input raises `ValueError`.
    """
    options, checked = checked_options(SeasonOptions, settings, "review_season"), checked_landings(landings)
    day = day_after(checked) if today is None else checked_day(today)
    if yearly_limit is not None and not 0 <= yearly_limit < math.inf:
        raise ValueError(f"yearly_limit must be tonnes, zero or more, not {yearly_limit}")
    earlier = None
    if previous and previous.season == Season.holding(day, options.season_start):
        stock = previous.estimates["value"]["initial_biomass"]
        earlier = EarlierReview(previous.today, previous.landed, previous.catch_limit, previous.basis, stock)
    return review(checked, options, day, yearly_limit, earlier)


def review(
    landings: pd.DataFrame,
    options: SeasonOptions,
    today: date,
    yearly_limit: float | None = None,
    earlier: EarlierReview | None = None,
) -> SeasonReview:
    """From landings as `checked_landings` gives them. They count as complete up to `today`."""
    season = Season.holding(today, options.season_start)
    landings = landings[landings["date"].to_numpy() < np.datetime64(today)]
    record = daily_catch(landings, options, today)
    standard = with_standard_effort(landings)
    seasons = fished_seasons(landings if standard is None else standard, options.season_start)
    evidence = SeasonEvidence(seasons, season.year, (today - date(1970, 1, 1)).days, options)
    yearly_limit = None if yearly_limit is None else float(yearly_limit)
    quota = options.quota_of(ordinal(season.first))
    basis, limit = _limit(evidence, yearly_limit, quota, earlier)
    estimates = list(_estimates(evidence))

    notes = [reasons.basis_note(evidence, basis, limit, yearly_limit)]
    if evidence.verdict == "depletion":
        notes += reasons.about_the_stock(evidence, sets_limit=basis == "depletion")
    else:
        notes.insert(0, reasons.why_no_stock_size(evidence))
    if basis == "depletion":
        notes += reasons.against_the_limit(evidence.landed, evidence.safe_catch(), quota)
    if earlier:
        stock = next((each.value for each in estimates if each.quantity == "initial_biomass"), math.nan)
        notes += reasons.change_note(earlier, basis, limit, stock, evidence.has_rates)
    if standard is not None and evidence.has_rates:
        text = say(
            "Catch rates are standardised, so a change of vessels, grounds or gear does not move them."
        )
        notes.append(Note(MODEL, "standardised", text))
    this_season = landings["date"].to_numpy() >= np.datetime64(record.first)
    notes += _about_the_record(int(np.isnan(landings["catch"].to_numpy(float)[this_season]).sum()), evidence)

    remaining = remaining_catch(record)
    closing = closing_dates(record, remaining, limit if quota is None else quota)
    taken = _curve("cumulative_catch", "day", np.arange(len(record.so_far)), record.so_far.cumsum(), "t")
    findings = Findings.of([*estimates, taken, *_rate_curves(evidence), *notes])
    return SeasonReview(season, today, evidence.landed, limit, basis, quota, closing, remaining, findings)


def _limit(
    evidence: SeasonEvidence, yearly: float | None, quota: float | None, earlier: EarlierReview | None
) -> tuple[LimitBasis, float]:
    if evidence.verdict == "depletion" and (evidence.short_lived or yearly is None):
        # A review does not take back what was landed within the last limit.
        allowed = min(evidence.landed, earlier.catch_limit) if earlier and earlier.catch_limit >= 0 else 0
        return "depletion", max(evidence.safe_catch(), allowed)
    if yearly is not None:
        return "yearly", yearly
    if quota is not None:
        return "quota", quota
    return ("catch_rate", evidence.safe_catch()) if evidence.follows_rates else ("none", math.nan)


def _estimates(evidence: SeasonEvidence) -> Iterator[Estimate]:
    """The stock is given only once the season has catch rates of its own."""
    if evidence.verdict != "depletion":
        return
    stock, draws = evidence.stock, {}
    if evidence.current and evidence.has_rates:
        left = stock.total - stock.removed
        draws = {
            "initial_biomass": (stock.opening * evidence.current.weight[0], "t"),
            "biomass": (left * np.exp(-stock.mortality * evidence.time) * evidence.weight, "t"),
            "escapement": (left / stock.total, ""),
        }
    for quantity, (values, unit) in (draws | {"catchability": (stock.catchability, "")}).items():
        value, lower, upper = np.quantile(values, REPORTED).tolist()
        yield Estimate(MODEL, quantity, value, lower, upper, unit)


def _curve(quantity: str, x_name: str, x: np.ndarray, y: np.ndarray, unit: str) -> Curve:
    return Curve(MODEL, quantity, x_name, tuple(x.astype(float).tolist()), tuple(y.tolist()), unit)


def _rate_curves(evidence: SeasonEvidence) -> Iterator[Curve]:
    if (season := evidence.current) and evidence.has_rates:
        rated = season.rated
        yield _curve("catch_rate", "cumulative_catch", season.taken[rated], season.rate[rated], CPUE_UNIT)
        if evidence.verdict == "depletion":
            yield _curve(
                "fitted_catch_rate", "cumulative_catch", season.taken, evidence.stock.fitted, CPUE_UNIT
            )


def _about_the_record(blanks: int, evidence: SeasonEvidence) -> Iterator[Note]:
    if blanks:
        text: Text = plural(
            "{n} record of this season has no catch, so more may have been landed than is counted.",
            "{n} records of this season have no catch, so more may have been landed than is counted.",
            blanks,
        )
        yield Note(MODEL, "unreported", text, "warning")
    if evidence.other_unit:
        text = say("Catch rates are far above those of any earlier season, so they were not used.")
        yield Note(
            MODEL,
            "other-unit",
            text.with_remedy(say("Check that effort is in the same unit throughout.")),
            "warning",
        )
