"""A user's trips, checked and numbered, with those that cannot be used set aside."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from forecasting.results import CannotFit, say
from forecasting.trips.regression import Array, Codes
from phrasing import term

FACTORS = ("vessel", "area", "gear")
NO_DATE, NO_CATCH, NO_EFFORT = term("no date"), term("no catch figure"), term("no effort")
ABSURD_EFFORT, ABSURD_RATE = term("absurd effort"), term("absurd catch rate")

# If fewer trips than this have an effort, each trip counts as one unit of it.
_LEAST_WITH_EFFORT = 0.1
# An absurd figure is this many times the usual one, and also this many deviations above it in logs.
_ABSURD_TIMES, _ABSURD_DEVIATIONS = 25.0, 4.5
# With fewer trips than this, a vessel or a ground cannot say what is usual for it.
_FEWEST_FOR_USUAL = 5


@dataclass(frozen=True)
class Logbook:
    """The usable trips. `levels` numbers each factor that was recorded, busiest first; a blank is -1."""

    # Where they stand in the user's frame.
    rows: Codes
    days: NDArray[np.datetime64]
    catch: Array
    effort: Array
    levels: dict[str, Codes]
    by_trip: bool
    set_aside: pd.DataFrame


def read_logbook(trips: pd.DataFrame) -> Logbook:
    _check_columns(trips)
    days, catch = _days(trips["date"]), _numbers(trips["catch"])
    effort = _numbers(trips["effort"]) if "effort" in trips else np.zeros(len(trips))
    by_trip = bool(np.sum(effort > 0) < _LEAST_WITH_EFFORT * len(trips))
    effort = np.ones(len(trips)) if by_trip else effort
    levels = {name: _numbered(trips[name]) for name in FACTORS if name in trips}

    reasons = np.array(["", NO_DATE, NO_CATCH, NO_EFFORT, ABSURD_EFFORT, ABSURD_RATE], dtype=object)
    fault = np.select([np.isnat(days), ~(catch >= 0), ~(effort > 0)], [1, 2, 3])
    groups = [days.astype("datetime64[M]").astype(np.intp), *levels.values()]
    with np.errstate(all="ignore"):
        fault[_absurd(np.log(effort), fault == 0, groups)] = 4
        fault[_absurd(np.log(catch / effort), (fault == 0) & (catch > 0), groups)] = 5
    rows, aside = np.flatnonzero(fault == 0), np.flatnonzero(fault)
    if len(rows) < 2 or not catch[rows].any():
        raise CannotFit(
            say(
                "There are no usable trips. An index needs at least two with a date and a catch, not all of "
                "them zero. It is better with each trip's effort, vessel, area and gear."
            )
        )
    kept = {name: _busiest_first(codes[rows]) for name, codes in levels.items() if codes[rows].max() >= 0}
    set_aside = trips.iloc[aside].assign(reason=reasons[fault[aside]])
    return Logbook(rows, days[rows], catch[rows], effort[rows], kept, by_trip, set_aside)


def _check_columns(trips: object) -> None:
    if not isinstance(trips, pd.DataFrame):
        raise TypeError(
            f"trips must be a pandas DataFrame with a row for each trip, not {type(trips).__name__}"
        )
    names = [str(name) for name in trips.columns]
    if missing := [name for name in ("date", "catch") if name not in names]:
        raise CannotFit(
            say(
                "Trips need the columns date and catch, and may have effort, vessel, area and gear. "
                "These lack {missing}, and have: {names}.",
                missing=", ".join(missing),
                names=", ".join(names) or "-",
            )
        )
    if twice := [name for name in ("date", "catch", "effort", *FACTORS) if names.count(name) > 1]:
        raise ValueError(f"trips has more than one column named '{twice[0]}'; keep one")


def _days(column: pd.Series) -> NDArray[np.datetime64]:
    """Text must put the year first, since 03/04/2020 is March to some and April to others."""
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    elif not pd.api.types.is_datetime64_any_dtype(column):
        written = column.astype(str).str.slice(stop=10).str.strip()
        dates = pd.to_datetime(written, format="ISO8601", errors="coerce")
        if dates.count() < column.count() / 2:
            unread = written[dates.isna()].dropna().iloc[0]
            raise ValueError(
                f"date must hold dates, or text such as 2020-03-31, not '{unread}'; "
                "convert it with pandas.to_datetime"
            )
        column = dates
    return np.asarray(column.dt.tz_localize(None).to_numpy(), "datetime64[D]")


def _numbers(column: pd.Series) -> Array:
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    if (unread := column.notna().to_numpy() & np.isnan(values)).sum() > len(column) / 2:
        raise ValueError(f"{column.name} must hold numbers, not '{column.iloc[unread.argmax()]}'")
    return np.where(np.isfinite(values), values, np.nan)


def _numbered(column: pd.Series) -> Codes:
    """Names that differ only in capitals or spaces are one."""
    codes, names = pd.factorize(column)
    plain = np.array([" ".join(str(name).casefold().split()) for name in names] + [""])
    # The blank sorts first.
    return np.asarray(np.unique(plain, return_inverse=True)[1][codes] - 1)


def _busiest_first(codes: Codes) -> Codes:
    ranks = np.argsort(np.argsort(-np.bincount(codes[codes >= 0]), kind="stable"))
    return np.where(codes >= 0, ranks[codes], -1)


def _absurd(logs: Array, among: NDArray[np.bool_], groups: list[Codes]) -> Codes:
    """The rows far above what is usual for their month, vessel, ground and gear, by Tukey's median polish."""
    rows = np.flatnonzero(among)
    if len(rows) < _FEWEST_FOR_USUAL:
        return rows[:0]
    excess = logs[rows] - np.median(logs[rows])
    for codes in groups:
        levels = codes[rows] - codes[rows].min()
        counts, usual = np.bincount(levels), np.zeros(levels.max() + 1)
        usual[counts > 0] = pd.Series(excess).groupby(levels).median()
        excess -= np.where(counts >= _FEWEST_FOR_USUAL, usual, 0.0)[levels]
    # One deviation above the median of a normal distribution lies its 84th percentile.
    deviation = np.quantile(excess, 0.84, method="lower")
    return rows[excess > max(np.log(_ABSURD_TIMES), _ABSURD_DEVIATIONS * deviation)]
