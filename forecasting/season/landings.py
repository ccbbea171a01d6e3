"""The landings that people pass to `review_season`, checked, and with their effort standardised."""

import difflib
from datetime import date, timedelta

import numpy as np
import pandas as pd

from forecasting.results import CannotFit
from forecasting.trips.effects import standard_effort

FACTORS = ("vessel", "area", "gear")
AMOUNTS = ("catch", "effort", "mean_weight")


def checked_landings(landings: object) -> pd.DataFrame:
    """With `date`, `days` (how many a row covers, from its date), AMOUNTS and such FACTORS as it has."""
    if not isinstance(landings, pd.DataFrame):
        raise TypeError(f"landings must be a pandas DataFrame, not {type(landings).__name__}")
    if "date" not in landings and isinstance(landings.index, pd.DatetimeIndex | pd.PeriodIndex):
        landings = landings.rename_axis("date").reset_index()
    names = [str(name) for name in landings.columns]
    for name in ("date", "catch", *AMOUNTS, *FACTORS):
        if names.count(name) > 1:
            raise ValueError(f"landings has more than one column named '{name}'; keep one")
        if name in ("date", "catch") and name not in names:
            near = difflib.get_close_matches(name, names, n=1)
            hint = f"rename '{near[0]}'" if near else f"its columns are {', '.join(names) or 'none'}"
            raise ValueError(f"landings has no column '{name}': {hint}")
    if landings.empty:
        raise ValueError("landings has no rows")
    dates = _dates(landings["date"])
    starts, days = _spans(dates)
    if isinstance(landings["date"].dtype, pd.PeriodDtype):
        starts, days = dates, (_dates(landings["date"].dt.end_time) - dates).astype(int) + 1
    columns = {name: _amounts(landings, name, dates) for name in AMOUNTS}
    factors = {name: landings[name].to_numpy() for name in FACTORS if name in names}
    return pd.DataFrame({"date": starts.astype("datetime64[s]"), "days": days, **columns, **factors})


def checked_day(today: object) -> date:
    is_date = isinstance(today, date) and not pd.isna(today)
    return date.fromisoformat(str(today if is_date else _dates(pd.Series([today]))[0])[:10])


def day_after(landings: pd.DataFrame) -> date:
    """The first day that checked landings do not cover."""
    last = landings.iloc[int(landings["date"].argmax())]
    return date.fromordinal(last["date"].toordinal()) + timedelta(int(last["days"]))


def with_standard_effort(landings: pd.DataFrame) -> pd.DataFrame | None:
    """With each trip's effort as an average vessel's, or None if there are no vessels to compare.

    Where trips mostly lack effort, each counts as one unit, and the effort of any monthly totals is dropped.
    """
    if "vessel" not in landings or landings["vessel"].nunique() < 2:
        return None
    landings = landings.reset_index(drop=True)
    named = landings["vessel"].notna()
    is_trip = named | landings["days"].isin(landings["days"][named].unique())
    try:
        effort = standard_effort(landings[is_trip])
    except CannotFit:
        return None
    same_unit = np.isclose(effort.sum(), landings["effort"][effort.dropna().index].sum())
    return landings.assign(
        effort=effort.reindex(landings.index).mask(~is_trip & same_unit, landings["effort"])
    )


def _dates(column: pd.Series) -> np.ndarray:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    elif not pd.api.types.is_datetime64_any_dtype(column):
        # Only ISO text is read, since 03/04/2024 is March to some and April to others.
        parsed = pd.to_datetime(column.astype(str), format="ISO8601", errors="coerce")
        if (bad := parsed.isna() | pd.api.types.is_numeric_dtype(column)).any():
            raise ValueError(f"'{column[bad].iloc[0]}' is not a date; write dates as 2024-04-03")
        column = parsed
    if column.isna().any():
        raise ValueError(f"landings has {column.isna().sum()} rows with no date; date them or leave them out")
    local = column.dt.tz_localize(None) if isinstance(column.dtype, pd.DatetimeTZDtype) else column
    return np.asarray(local.to_numpy(), "datetime64[D]")


def _amounts(landings: pd.DataFrame, name: str, dates: np.ndarray) -> np.ndarray:
    if name not in landings:
        return np.full(len(landings), np.nan)
    column = landings[name]
    numbers = column if pd.api.types.is_numeric_dtype(column) else pd.to_numeric(column, errors="coerce")
    values = numbers.to_numpy(float, na_value=np.nan)
    if (bad := pd.notna(column.array) & ~(np.isfinite(values) & (values >= 0))).any():
        raise ValueError(
            f"{name} on {dates[bad.argmax()]} is '{column.iloc[bad.argmax()]}'; it must be a number, zero or "
            "more, or NaN if it was not reported"
        )
    return values


def _spans(dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's first day and length. Rows are months or weeks if that is the usual step between dates."""
    distinct = np.unique(dates)
    step = np.median(np.diff(distinct).astype(int)) if len(distinct) > 1 else 1
    months = dates.astype("datetime64[M]")
    if len(np.unique(months)) == len(distinct) > 1 and (28 <= step <= 31 or (dates == months).all()):
        starts = months.astype("datetime64[D]")
        return starts, ((months + 1).astype("datetime64[D]") - starts).astype(int)
    return dates, np.full(len(dates), 7 if step == 7 else 1)
