"""The trips, days or weeks that a table's months are summed from, each with its vessel, ground and gear."""

import re

import numpy as np
import pandas as pd

from storage.readers.account import Account, Refusal, listing, quoted
from storage.readers.applying.figures import ParsedCells
from storage.readers.applying.periods import dated, days_in_month, days_of
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.trips import Trips
from storage.readers.cells.spelling import TYPED, fold
from storage.readers.cells.units import units_in
from storage.readers.files.table import Column, Floats, Integers, mixed
from storage.record.spellings import NAMES

_NO_NAME = re.compile(
    r"|s [ndi]|n ?[ad]|nan|null|none|unknown|desconocid[oa]|sin (nombre|matricula|datos?|informacion)"
    r"|no (especificad|identificad|determinad)[oa]"
)


def logged_rows(records: TidyRows, trips: Trips | None) -> pd.DataFrame:
    """One for each record, with the number of its `trip`, and with `day` 0 where it is unknown."""
    plan, frame = records.plan, records.frame
    rows = frame.filter(["year", "month", "day", "line", "split", "catch", "effort"]).reset_index(drop=True)
    rows["day"] = rows["day"].where(rows["day"] <= days_in_month(rows), 0)
    rows["trip"] = _trip_numbers(records, trips)
    for i, column in enumerate(plan.columns):
        if column.gives in NAMES:
            rows[column.gives] = _names(records.cells(i), plan.missing + ["0"] * (column.gives == "vessel"))
        elif column.gives == "mean_weight":
            rows["mean_weight"] = _grams(records, i)
    return rows


def _trip_numbers(records: TidyRows, trips: Trips | None) -> Integers:
    plan, frame = records.plan, records.frame
    if plan.having("variable") and "part" in frame:
        # The catch and the effort of one day stand in rows of their own.
        return mixed(days_of(frame), [frame[name].to_numpy() for name in ("group", "moment", "part")])
    numbers = np.arange(len(frame), dtype=np.int32)
    # Rows that share only a vessel and a day stay apart, since a boat may go out twice.
    if trips and trips.known_by and plan.telling("trip", "ticket", "set", "species"):
        numbers[trips.records] = len(frame) + trips.numbers["trip"]
    return numbers


def _names(column: Column, missing: list[str]) -> pd.Categorical:
    def name(text: str) -> str | None:
        plain = text.replace(TYPED, "")
        return None if plain in missing or _NO_NAME.fullmatch(fold(plain)) else plain

    codes, names = pd.factorize(pd.Series(column.by_text(name, np.object_)).where(column.used))
    return pd.Categorical.from_codes(codes[column.codes], pd.Index(names, dtype=object))


def _grams(records: TidyRows, index: int) -> Floats:
    """A cell that is no weight is taken as not measured, so that it never costs the row its catch."""
    plan, cells = records.plan, ParsedCells(records.cells(index))
    column = plan.columns[index]
    units = units_in(column.unit or column.header, "g")
    if column.unit and not units:
        raise Refusal.say("the mean weight cannot be in {unit}. Use g, kg or lb.", unit=quoted(column.unit))
    shown = [mark for mark in ".," if cells.showing(mark).any()]
    marks = (column.decimal, *shown, *(each.decimal for each in plan.columns), ".")
    weights = cells.under(next(filter(None, marks)))
    is_weight = (weights > 0) & ~cells.column.where(lambda text: text.replace(TYPED, "") in plan.missing)
    return np.where(is_weight, weights * next((unit.factor for unit in units), 1.0), np.nan)


def list_undated(rows: pd.DataFrame, account: Account) -> None:
    lines = rows.loc[(rows["day"] == 0) & rows["catch"].notna(), "line"].unique()
    if len(lines) and rows["day"].any():
        account.warnings.say(
            "Rows with an impossible or missing day, which still count in their month: {lines}.",
            lines=listing(lines, 20),
        )


def as_trips(rows: pd.DataFrame, period: str | None, is_weekly: bool) -> pd.DataFrame:
    """As the store takes them. A trip has a row for each day, ground and gear that it reports a catch of."""
    rows = _joined(rows)
    rows = rows[rows["catch"].notna()]
    if "effort" in rows:
        rows = rows.assign(effort=rows["effort"].mask((rows["effort"] == 0) & (rows["catch"] > 0)))
    if is_weekly:
        rows = _cut_at_months(dated(rows, days_of(rows) - 6 * (period == "week-end")))
    else:
        rows = rows.assign(days=np.where(rows["day"] > 0, 1, days_in_month(rows)).astype(np.int8))
    kept = rows.filter(["days", *NAMES, "catch", "effort", "mean_weight", "week"])
    # Each fishery of a split file has few of the file's names.
    kept = kept.assign(**{name: kept[name].cat.remove_unused_categories() for name in NAMES if name in kept})
    return kept.assign(date=days_of(rows).astype("M8[D]").astype("M8[s]"), is_dated=rows["day"] > 0)


def _joined(rows: pd.DataFrame) -> pd.DataFrame:
    if rows["trip"].is_unique:
        return rows
    places = (rows[name].cat.codes.to_numpy() for name in ("area", "gear") if name in rows)
    unit = pd.factorize(mixed(rows["trip"].to_numpy(), [days_of(rows), *places]))[0]
    joined = rows.iloc[np.unique(unit, return_index=True)[1]].reset_index(drop=True)
    sums = rows.filter(["catch", "effort"]).groupby(unit).sum(min_count=1)
    if "mean_weight" in rows:
        # The mean weight of all the fish is their weight over their number.
        weighed = pd.DataFrame({"catch": rows["catch"].where(rows["mean_weight"].notna())})
        totals = weighed.assign(fish=rows["catch"] / rows["mean_weight"]).groupby(unit).sum()
        plain = rows["mean_weight"].groupby(unit).mean()
        sums["mean_weight"] = (totals["catch"] / totals["fish"]).fillna(plain)
    return joined.assign(**{str(name): sums[name] for name in sums})


def _cut_at_months(weeks: pd.DataFrame) -> pd.DataFrame:
    """A week that crosses the end of a month gives each month its days' share, as it does in their sums."""
    start = days_of(weeks)
    within = np.minimum(7, days_in_month(weeks) - weeks["day"].to_numpy() + 1)
    weeks = weeks.assign(week=pd.Series(start.astype("M8[D]").astype(str), weeks.index).where(within < 7))
    rest = dated(weeks, start + within).assign(days=7 - within)[within < 7]
    pieces = pd.concat([weeks.assign(days=within), rest], ignore_index=True)
    shared = pieces.columns.intersection(["catch", "effort"])
    pieces[shared] = pieces[shared].mul(pieces["days"] / 7, axis=0)
    return pieces
