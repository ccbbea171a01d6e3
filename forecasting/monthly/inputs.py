"""Check a user's monthly frame, once."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.history import Array
from forecasting.monthly.results import TARGETS
from phrasing.climate import INDICES

_COLUMNS = (*TARGETS, "sst", "upwelling", "closed", "provisional")


def checked(monthly: pd.DataFrame | None) -> pd.DataFrame:
    """A copy with every month and known column, as floats, NaN where absent, and CPUE supplied or derived."""
    if not isinstance(monthly, pd.DataFrame):
        raise TypeError(f"monthly must be a pandas DataFrame, not {type(monthly).__name__}")
    _check_months(monthly.index)
    columns = {name: _numbers(monthly, name) for name in _COLUMNS}
    if np.isnan(columns["cpue"]).all():
        columns["cpue"] = divide(columns["catch"], columns["effort"])
    every_month = pd.period_range(monthly.index.min(), monthly.index.max(), freq="M", name=monthly.index.name)
    return pd.DataFrame(columns, index=monthly.index).reindex(every_month)


def climate_in(monthly: pd.DataFrame) -> dict[str, dict[int, float]]:
    """Each index by month, from a column such as `oni` or `climate_oni` in a frame that has been checked."""
    months, found = pd.PeriodIndex(monthly.index).asi8.tolist(), {}
    for index in INDICES:
        for column in monthly.columns.intersection([index.name, f"climate_{index.name}"]):
            values = zip(months, _numbers(monthly, column).tolist(), strict=True)
            found[index.name] = {month: value for month, value in values if not np.isnan(value)}
    return found


def checked_parts(parts: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    frames: dict[str, pd.DataFrame] = {}
    for name, frame in parts.items():
        if twin := next((other for other in frames if parts[other] is frame), None):
            raise ValueError(f"parts {twin!r} and {name!r} are the same frame, which would be counted twice")
        try:
            frames[name] = checked(frame)
        except (TypeError, ValueError) as error:
            raise type(error)(f"part {name!r}: {error}") from None
    return frames


def _check_months(index: pd.Index) -> None:
    if not isinstance(index, pd.PeriodIndex) or index.freqstr != "M":
        raise ValueError(
            "monthly must have a PeriodIndex of months; "
            "convert it with pd.PeriodIndex(monthly.index, freq='M')"
        )
    if index.empty:
        raise ValueError("monthly has no rows; give it one row a month")
    if index.hasnans:
        raise ValueError("monthly has a row with no month (NaT); date it or drop it")
    if index.has_duplicates:
        raise ValueError(f"monthly has more than one row for {index[index.duplicated()][0]}; keep one")


def _numbers(monthly: pd.DataFrame, name: str) -> Array:
    copies = list(monthly.columns).count(name)
    if copies == 0:
        return np.full(len(monthly), np.nan)
    if copies > 1:
        raise ValueError(f"monthly has {copies} columns named {name}; keep one")
    column = monthly[name]
    values = np.asarray(pd.to_numeric(column.to_numpy(dtype=object), errors="coerce"), dtype=float)
    faults = {"not a number": np.isnan(values) & ~pd.isna(column.array), "infinite": np.isinf(values)}
    if name in TARGETS:
        faults["negative"] = values < 0
    if name in ("closed", "provisional"):
        faults["neither true nor false"] = ~np.isnan(values) & ~np.isin(values, (0, 1))
    for fault, rows in faults.items():
        if rows.any():
            row = int(rows.argmax())
            raise ValueError(
                f"{name} in {monthly.index[row]} is {fault} ({column.iloc[row]}); "
                "correct it, or use NaN for a month that was not reported"
            )
    return values
