"""Checks on the frames that people pass to `assess`. Past here, years are whole and values are floats."""

import difflib
import warnings
from collections.abc import Collection

import numpy as np
import pandas as pd

from forecasting.production.inputs.indices import PREFIXES
from forecasting.results import spell_years
from phrasing.climate import INDICES

_COLUMNS = ("catch", "effort", "index", "cpue", "other_catch", "sst", "cpue_cv", "cpue_se")
_READ = "catch, effort, index, cpue, other_catch, sst, oni, index_* and biomass_*"
_CLIMATE = tuple(prefix + index.name for index in INDICES for prefix in ("", "climate_"))
# Longer than any fishery's record: a span beyond this comes from a mistyped year.
_LONGEST_RECORD = 1000


def checked_annual(annual: object, *, needs_catch: bool = True) -> pd.DataFrame:
    """The columns that the models know, indexed by year in order. Any other is warned of."""
    if not isinstance(annual, pd.DataFrame):
        raise TypeError(f"annual must be a pandas DataFrame indexed by year, not {type(annual).__name__}")
    if needs_catch and "catch" not in annual.columns:
        names = [str(name) for name in annual.columns]
        near = difflib.get_close_matches("catch", names, n=1)
        hint = f"rename '{near[0]}' to 'catch'" if near else f"its columns are {', '.join(names) or 'none'}"
        raise ValueError(f"annual has no column 'catch': {hint}")
    known = [name for name in annual.columns if name in _COLUMNS + _CLIMATE or str(name).startswith(PREFIXES)]
    if "cpue" in known and "index" in known and annual["index"].notna().to_numpy().any():
        known.remove("cpue")
    _warn_of_unused(annual, "annual", known, f"it reads {_READ}, and of index and cpue only the first")
    if len(set(known)) < len(known):
        raise ValueError(f"annual has more than one column named '{max(known, key=known.count)}'; keep one")
    years = _years(pd.Index(annual["year"]) if "year" in annual.columns else annual.index, "annual")
    if years.has_duplicates:
        raise ValueError(f"annual has more than one row for {spell_years(set(years[years.duplicated()]))}")
    return pd.DataFrame({name: _numbers(annual[name], years) for name in known}, years).sort_index()


def checked_tidy(table: object, name: str, key: str, required: tuple[str, ...]) -> pd.DataFrame:
    """A table with a row for each year and `key`; None is an empty one."""
    if table is None:
        return pd.DataFrame()
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"{name} must be a pandas DataFrame, not {type(table).__name__}")
    if table.empty:
        return table
    if missing := [column for column in ("year", key, *required) if column not in table.columns]:
        raise ValueError(
            f"{name} needs the columns year, {key}, {', '.join(required)}; it lacks {', '.join(missing)}"
        )
    years = _years(pd.Index(table["year"]), name)
    optional = ("vessels", "hold_capacity", "cv", "se", "biomass_cv", "biomass_se")
    numeric = [column for column in (*required, *optional) if column in table.columns]
    _warn_of_unused(table, name, [key, *numeric], f"it reads year, {key}, {', '.join(required)}")
    checked = pd.DataFrame(
        {"year": years, key: table[key].astype(str).to_numpy()}
        | {column: _numbers(table[column], years) for column in numeric}
    )
    if (repeated := checked.duplicated(["year", key])).any():
        raise ValueError(f"{name} has more than one row for a {key} in {spell_years(set(years[repeated]))}")
    return checked


def checked_lengths(table: object) -> pd.DataFrame:
    """Year, length and count. With no column of counts, each row is one fish."""
    if not isinstance(table, pd.DataFrame):
        raise TypeError(f"lengths must be a pandas DataFrame, not {type(table).__name__}")
    table = table if "year" in table.columns else table.reset_index()
    if missing := [column for column in ("year", "length") if column not in table.columns]:
        raise ValueError(f"lengths needs the columns year, length, count; it lacks {', '.join(missing)}")
    years = _years(pd.Index(table["year"]), "lengths")
    if "count" not in table.columns and not table.duplicated(["year", "length"]).any():
        raise ValueError("lengths has one row for each length and no column 'count'; give the fish in each")
    counts = _numbers(table["count"], years) if "count" in table.columns else 1.0
    rows = pd.DataFrame({"year": years, "length": _numbers(table["length"], years), "count": counts})
    return rows.dropna().groupby(["year", "length"], as_index=False).sum()


def _warn_of_unused(table: pd.DataFrame, name: str, used: Collection[str], hint: str) -> None:
    if unused := [repr(column) for column in table.columns if column not in ("year", *used)]:
        # Five frames up is the user's own call of `assess` or `advise`.
        warnings.warn(f"{name} has columns that are not used: {', '.join(unused)}; {hint}", stacklevel=5)


def _years(labels: pd.Index, table: str) -> "pd.Index[int]":
    if isinstance(labels, pd.PeriodIndex | pd.DatetimeIndex):
        labels = pd.Index(labels.year)
    years = pd.to_numeric(pd.Series(labels), errors="coerce").to_numpy(float, na_value=np.nan)
    if (bad := ~np.isfinite(years) | (years != np.round(years))).any():
        raise ValueError(f"{table} must be indexed by whole years, and '{labels[bad.argmax()]}' is not one")
    if len(years) and np.ptp(years) > _LONGEST_RECORD:
        raise ValueError(
            f"{table} runs from {years.min():.0f} to {years.max():.0f}; correct the mistyped year"
        )
    return pd.Index([int(year) for year in years], dtype=int, name="year")


def _numbers(column: pd.Series, years: "pd.Index[int]") -> np.ndarray:
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    for bad, fault in (
        (column.notna().to_numpy() & ~np.isfinite(values), "is not a finite number"),
        ((values < 0) & (column.name not in ("sst", *_CLIMATE)), "is negative"),
    ):
        if bad.any():
            raise ValueError(
                f"{column.name} {fault} in {spell_years(set(years[bad]))} ('{column.iloc[bad.argmax()]}'); "
                "correct it, or use NaN for a value that was not reported"
            )
    return values
