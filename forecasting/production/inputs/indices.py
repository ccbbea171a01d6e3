"""Every measure of abundance in a fishery's records, with its timing, its errors and its breaks."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from forecasting.production.dynamics import Array
from forecasting.production.settings import StockOptions
from forecasting.results import spell_years
from phrasing import Text, say

SUPPLIED_INDEX = "index"
DERIVED_INDEX = "cpue"
PREFIXES = ("index_", "biomass_")

# A relative index spends one value on its catchability and one on its error.
_FEWEST_RELATIVE_VALUES = 3
# A measure taken no later in its year than this can stand for the year's start, when its catch is unknown.
_EARLY = 0.25
# Finding nothing counts as this share of a series' median, or as half of its lowest value if that is less.
_NOTHING = 0.02
# A zero between two values that are both over this share of the median stands for a year with no survey.
_ORDINARY = 0.2

Value = TypeVar("Value")


@dataclass(frozen=True)
class Index:
    """One measure of the stock in each year with a catch, and in the year after the last; NaN if none."""

    name: str
    values: Array
    absolute: bool = False
    # The share of its year that has passed when it is measured.
    timing: float = 0.0
    # The sampling variance of each value's log, where it is given.
    variances: Array | None = None
    # For the part of a series after a break, the whole series' name.
    part_of: str = ""
    # The years in which it found nothing. A log cannot take a zero, so `values` has a very low figure.
    zeros: tuple[int, ...] = ()

    @cached_property
    def seen(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values)

    @property
    def from_fishery(self) -> bool:
        return (self.part_of or self.name) in (SUPPLIED_INDEX, DERIVED_INDEX)

    @property
    def usable(self) -> bool:
        return int(self.seen.sum()) >= (1 if self.absolute else _FEWEST_RELATIVE_VALUES)

    def within(self, years: slice) -> Index:
        return replace(
            self,
            values=self.values[years],
            variances=None if self.variances is None else self.variances[years],
        )

    def measured(self, log_biomass: Array) -> Array:
        """From log biomass at the start of each year (the first axis), that at the time of the measure."""
        if not self.timing:
            return log_biomass
        return log_biomass + self.timing * np.diff(log_biomass, axis=0, append=log_biomass[-1:])


def abundance_series(annual: pd.DataFrame, surveys: pd.DataFrame | None) -> dict[str, pd.DataFrame]:
    """Each series' `value` and `cv` by year. The fishery's own is supplied or derived, never a mix."""
    values = {}
    if SUPPLIED_INDEX in annual and annual[SUPPLIED_INDEX].notna().any():
        values[SUPPLIED_INDEX] = annual[SUPPLIED_INDEX]
    elif DERIVED_INDEX in annual:
        values[DERIVED_INDEX] = annual[DERIVED_INDEX]
    elif "effort" in annual and "catch" in annual:
        values[DERIVED_INDEX] = annual["catch"] / annual["effort"].where(annual["effort"] > 0)
    values |= {name: annual[name] for name in sorted(annual.columns) if name.startswith(PREFIXES)}
    values = {name: column for name, column in values.items() if column.notna().any()}
    # The errors of the fishery's own index go by either of its names.
    stems = {name: [SUPPLIED_INDEX, DERIVED_INDEX] if "_" not in name else [name] for name in values}
    errors = {f"{stem}_{kind}" for each in stems.values() for stem in each for kind in ("cv", "se")}
    series = {
        name: _with_errors(column, annual, [f"{stem}_" for stem in stems[name]])
        for name, column in values.items()
        if name not in errors
    }
    if surveys is not None and not surveys.empty:
        for name, rows in surveys.set_index("year").groupby("survey"):
            label = f"survey_{name!s}" if name in (*series, SUPPLIED_INDEX, DERIVED_INDEX) else str(name)
            series[label] = _with_errors(rows["biomass"], rows, ["", "biomass_"])
    return {name: rows for name, rows in series.items() if not rows.empty}


def _with_errors(values: pd.Series[float], table: pd.DataFrame, stems: list[str]) -> pd.DataFrame:
    cv = values * np.nan
    for stem in stems:
        if f"{stem}cv" in table:
            given = table[f"{stem}cv"]
            # No survey's typical error is over three times its value, so such a column is in percent.
            cv = cv.fillna(given / 100 if given.notna().any() and given.median() > 3 else given)
        if f"{stem}se" in table:
            cv = cv.fillna(table[f"{stem}se"] / values.where(values > 0))
    return pd.DataFrame({"value": values, "cv": cv}).dropna(subset="value")


def _is_called(name: str, asked: str) -> bool:
    """A setting may leave out a column's prefix, and call the fishery's own index by either name."""
    own = (SUPPLIED_INDEX, DERIVED_INDEX)
    return name in (asked, *(prefix + asked for prefix in PREFIXES)) or (name in own and asked in own)


def _setting_of(name: str, setting: Mapping[str, Value]) -> Value | None:
    return next((value for asked, value in setting.items() if _is_called(name, asked)), None)


def line_up(
    series: Mapping[str, pd.DataFrame], years: range, options: StockOptions, idle: Collection[int] = ()
) -> tuple[tuple[Index, ...], list[Text]]:
    """The series over these years of catch, and what had to be done to them. `idle` years had no fishing."""
    indices: list[Index] = []
    repairs: list[Text] = []
    for name, rows in series.items():
        if name in options.ignored_surveys:
            continue
        if options.assessment_years:
            rows = rows[rows.index.to_series().between(*options.assessment_years)]
        month = _setting_of(name, options.index_month)
        timing = 0.0 if month is None else ((month - options.assessment_year_start) % 12 + 0.5) / 12
        reached = rows[rows.index.isin(range(years[0], years[-1] + 1 + (timing <= _EARLY)))]
        reach = range(years[0], years[-1] + 2)
        values, cv = reached.reindex(reach).to_numpy(float).T
        given = cv > 0
        unmeasured = idle if name in (SUPPLIED_INDEX, DERIVED_INDEX) else ()
        values, empty, blank = _with_zeros(values, reach, unmeasured)
        index = Index(
            name,
            values,
            name.startswith("biomass_") or name in options.absolute_surveys,
            timing,
            np.log1p(np.where(given, cv, np.median(cv[given])) ** 2) if given.any() else None,
            zeros=empty,
        )
        parts = list(_broken(index, years[0], _setting_of(name, options.index_breaks) or ()))
        repairs += [zeros_as_missing(name, blank)] if blank else []
        repairs += _repairs(index, parts, rows.index.difference(reached.index))
        indices += [part for part in parts if part.usable]
    return tuple(indices), [*repairs, *_unknown_names(series, options)]


def _with_zeros(
    values: Array, years: range, idle: Collection[int]
) -> tuple[Array, tuple[int, ...], list[int]]:
    """The values, the years that found nothing, and those whose zero says only that nothing was measured."""
    positive, zero = np.where(values > 0, values, np.nan), values <= 0
    if not (zero.any() and (values > 0).any()):
        return positive, (), list(compress(years, zero))
    before, after = pd.Series(positive).ffill().to_numpy(), pd.Series(positive).bfill().to_numpy()
    median = np.nanmedian(positive)
    between = (before > _ORDINARY * median) & (after > _ORDINARY * median)
    empty = zero & (before > 0) & ~between & ~np.isin(years, list(idle))
    positive[empty] = min(_NOTHING * median, np.nanmin(positive) / 2)
    return positive, tuple(compress(years, empty)), list(compress(years, zero & ~empty))


def _broken(index: Index, first_year: int, breaks: Iterable[int]) -> Iterator[Index]:
    """After each break a series is another one, with its own catchability."""
    years = first_year + np.arange(len(index.values))
    seen = years[index.seen]
    inner = sorted({year for year in breaks if len(seen) and seen[0] < year <= seen[-1]})
    for start, stop in pairwise([first_year, *inner, years[-1] + 1]):
        part = replace(index, values=np.where((years >= start) & (years < stop), index.values, np.nan))
        later = replace(part, name=f"{index.name} {start}+", absolute=False, part_of=index.name)
        yield part if start == first_year else later


def zeros_as_missing(name: str, years: Iterable[int]) -> Text:
    return say(
        "The series '{name}' is zero in {years}, which cannot be a measure of the stock; it was treated as "
        "missing.",
        name=name,
        years=spell_years(years),
    )


def _repairs(index: Index, parts: list[Index], outside: pd.Index[int]) -> Iterator[Text]:
    if index.zeros:
        yield say(
            "The series '{name}' found nothing in {years}, which was taken as a very low stock.",
            name=index.name,
            years=spell_years(index.zeros),
        ).with_remedy(say("If nothing was measured then, leave those years blank."), imports=True)
    if len(outside):
        yield say(
            "The series '{name}' was not used for {years}, which the catch record does not reach.",
            name=index.name,
            years=spell_years(outside),
        )
    for part in parts:
        if not part.usable:
            yield say(
                "The series '{name}' has too few values in the years assessed and was left out.",
                name=part.name,
            )


def _unknown_names(series: Mapping[str, object], options: StockOptions) -> Iterator[Text]:
    unknown = [name for name in (*options.absolute_surveys, *options.ignored_surveys) if name not in series]
    described = (*options.index_month, *options.index_breaks)
    unknown += [asked for asked in described if not any(_is_called(name, asked) for name in series)]
    for name in dict.fromkeys(unknown):
        yield say(
            "The settings name a survey '{name}' that is not in the data, which has: {known}.",
            name=name,
            known=", ".join(series) or "-",
        )
