"""`forecasting.forecast`: quantile forecasts from a user's own frame."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress

import numpy as np
import pandas as pd
from pydantic import ValidationError

from forecasting.monthly.events.account import event_remarks
from forecasting.monthly.history import YEAR, Array
from forecasting.monthly.inputs import checked, checked_parts, climate_in
from forecasting.monthly.issuing import issued
from forecasting.monthly.models import MODELS
from forecasting.monthly.models.ensemble import latest_weights
from forecasting.monthly.paths.projection import has_stopped, is_summed
from forecasting.monthly.remarks import remarks, remarks_on_target
from forecasting.monthly.results import HEADLINE, LEVELS, TARGETS
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.slips import screened
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.season import part_forecasts, provisional_months, season_total
from forecasting.monthly.settings import MonthlyOptions
from forecasting.monthly.what_if import effort_remarks, with_effort


def forecast(
    monthly: pd.DataFrame | None = None,
    target: str = "cpue",
    model: str = HEADLINE,
    horizon: int = 6,
    quantiles: Iterable[float] = LEVELS,
    *,
    closed_months: Iterable[int] = (),
    upwelling_lag: int = 2,
    closures: Iterable[object] = (),
    provisional: Iterable[object] = (),
    one_off: Iterable[object] = (),
    confirmed: Iterable[object] = (),
    quota: float | Mapping[int, float] | str | None = None,
    season_start: int | None = None,
    parts: Mapping[str, pd.DataFrame] | None = None,
    revisions: Iterable[float] = (),
    effort: float | Mapping[str, float] | str | None = None,
) -> pd.DataFrame:
    """Forecast the `horizon` months after the frame's last: one row a month, one column a level.

    `monthly` has a PeriodIndex of months and any of the columns catch, effort, cpue, sst and
    upwelling, NaN where unreported. With no CPUE at all, it is catch over effort. Rows that are true in an
    optional column `closed`, and the months in `closed_months` and `closures`, are left out of the fit; in
    the latter, forecast catch and effort are zero and CPUE is NaN. A column `provisional` is as the keyword.
    A column `oni` or `climate_oni`, or else the anomalies of `sst`, tells of warm and cold events. During
    one, the ensemble's ranges are wider, and the notes say what the earlier ones brought.

    The keywords up to `season_start` are the settings of those names, and take the same text, such as
    "2025-11..2026-04", or a list of months. `parts` takes the place of `monthly`: it has each part's frame,
    by name, and their total is forecast. `revisions` are past months' final catch over their provisional one.
    `effort` gives the catch for that effort, in every month or by month.

    `result.attrs` has "notes", the warnings about the record, and for the ensemble "weights", its members.
    For the ensemble's catch it has "provisional" and "parts" where there are any, and "season" if `quota` or
    `season_start` is given.

    Raises CannotFit, with the reason, when the data do not allow the model, and ValueError on bad input.
    """
    if target not in TARGETS:
        raise ValueError(f"unknown target {target!r}; choose from {', '.join(TARGETS)}")
    if model not in MODELS:
        raise ValueError(f"unknown model {model!r}; choose from {', '.join(MODELS)}")
    options = _options(
        horizon=horizon,
        closed_months=closed_months,
        upwelling_lag=upwelling_lag,
        closures=closures,
        provisional=provisional,
        one_off=one_off,
        confirmed=confirmed,
        quota=quota,
        season_start=1 if season_start is None else season_start,
    )
    levels = _levels(quantiles)
    situation = _situation(monthly, parts, options, _ratios(revisions))
    if parts is not None and not (model == HEADLINE and is_summed(situation, target)):
        raise ValueError(
            "a total is forecast by the ensemble, with target='catch', or 'effort' if all parts have it"
        )
    if effort is not None:
        if (target, model) != ("catch", HEADLINE):
            raise ValueError("effort is for the ensemble's forecast of catch; give target='catch'")
        situation = with_effort(situation, effort)
    months = pd.period_range(situation.monthly.index[-1] + 1, periods=options.horizon, name="month")
    result = pd.DataFrame(issued(situation, target, model, levels), index=months, columns=levels)
    result.attrs.update(_particulars(situation, target, model, quota is not None or season_start is not None))
    return result


def _particulars(situation: FisheryAtOrigin, target: str, model: str, with_season: bool) -> dict[str, object]:
    reading, season = read(situation, target), None
    found: dict[str, object] = {}
    if model == HEADLINE and not situation.parts:
        found["weights"] = latest_weights(reading.unrestrained)
    if (model, target) == (HEADLINE, "catch"):
        if with_season:
            found["season"] = season = season_total(situation)
        if situation.provisional.any():
            found["provisional"] = tuple(provisional_months(situation))
        if situation.parts:
            found["parts"] = tuple(part_forecasts(situation))
    notes = (*remarks_on_target(reading, True), *remarks(situation, season), *effort_remarks(situation))
    if model == HEADLINE:
        notes += tuple(event_remarks(reading))
    return found | {"notes": notes}


def _situation(
    monthly: pd.DataFrame | None,
    parts: Mapping[str, pd.DataFrame] | None,
    options: MonthlyOptions,
    ratios: tuple[float, ...],
) -> FisheryAtOrigin:
    def of(frame: pd.DataFrame, given: pd.DataFrame, options: MonthlyOptions) -> FisheryAtOrigin:
        recent = (month.ordinal for month in frame.index[-YEAR:]) if ratios else ()
        revisions = dict.fromkeys(recent, ratios)
        return screened(FisheryAtOrigin(frame, options, revisions=revisions, climate=climate_in(given)))

    if parts is None:
        frame = checked(monthly)
        assert monthly is not None
        return of(frame, monthly, options)
    if monthly is not None or not isinstance(parts, Mapping) or not parts:
        raise ValueError("give parts in place of monthly, as {'north': frame, 'south': frame}")
    own = MonthlyOptions(upwelling_lag=options.upwelling_lag, confirmed=options.confirmed)
    members = {str(name): of(frame, parts[name], own) for name, frame in checked_parts(parts).items()}
    climate = {name: values for part in members.values() for name, values in part.climate.items()}
    return FisheryAtOrigin(_summed(members.values()), options, parts=members, climate=climate)


def _summed(parts: Collection[FisheryAtOrigin]) -> pd.DataFrame:
    """A month that awaits any part is provisional."""
    frames = pd.concat(part.monthly[["catch", "effort"]] for part in parts)
    total = checked(frames.groupby(level=0).sum(min_count=1))
    months = pd.PeriodIndex(total.index).asi8
    awaited = np.zeros(len(total), dtype=bool)
    for part in (part for part in parts if not has_stopped(part, int(months[-1]))):
        began = months >= part.first + np.argmax(~np.isnan(part.column("catch")))
        awaited |= began & ~read(part, "catch").settled(months - part.first)[1]
    return total.assign(provisional=awaited)


def _ratios(revisions: Iterable[float]) -> tuple[float, ...]:
    with suppress(TypeError, ValueError):
        ratios = tuple(map(float, revisions))
        if all(0 < ratio < np.inf for ratio in ratios):
            return ratios
    raise ValueError(f"revisions must be a list of ratios above zero, such as [1.2, 1.35]; got {revisions!r}")


def _options(**values: object) -> MonthlyOptions:
    try:
        return MonthlyOptions.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])
        raise ValueError(f"{name}={values[name]!r} is not allowed: {fault['msg']}") from None


def _levels(quantiles: Iterable[float]) -> Array:
    advice = "quantiles must be a list of different levels strictly between 0 and 1, such as [0.1, 0.5, 0.9]"
    try:
        levels = np.array([float(level) for level in quantiles])
    except (TypeError, ValueError):
        raise ValueError(f"{advice}; got {quantiles!r}") from None
    if not len(levels) or len(set(levels)) < len(levels) or not ((levels > 0) & (levels < 1)).all():
        raise ValueError(f"{advice}; got {levels.tolist()}")
    return levels
