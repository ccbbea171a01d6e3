"""Any shape of table as one record for each row, or for each cell where a key runs across."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phrasing import Text, joined, say, template
from storage.readers.account import Account, Refusal, listing, n_rows, period, quoted, refuse_first, word
from storage.readers.applying.checks import check_records
from storage.readers.applying.figures import ParsedCells, read_numbers, refuse_cell, refuse_text
from storage.readers.applying.periods import read_time, refuse_unless
from storage.readers.applying.totals import NAMELESS_ROW
from storage.readers.applying.values import (
    Measure,
    SourceTable,
    converted,
    measures_of,
    read_values,
    suffixes,
)
from storage.readers.cells.dates import in_digits, quarter_number, years_in
from storage.readers.cells.spelling import TYPED, is_provisional, says_summary
from storage.readers.files.table import Column, Floats, Integers, Mask, Table, identity, mixed
from storage.readers.plan import ADDITIVE, RAISED, TIME, UNNAMED, ColumnPlan, Plan
from storage.record.kinds import FISHING
from storage.record.tallies import MARKED_MONTHS

NO_VALUES = say("there are no values to import: every cell of figures is empty or marked as missing.")
_AGE_WORDS = re.compile(r"^(age|edad) ?|^[>≥]=? ?| ?(\+|a[nñ]os?|years?|y m[aá]s)$", re.I)
_AND_OVER = re.compile(r"^[>≥]|(\+|y m[aá]s|plus)$", re.I)
_LENGTH_CLASS = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?(?:[-–]|a|to) ?([0-9]+(?:[.,][0-9]+)?)")


@dataclass(frozen=True)
class TidyRows:
    """`frame` has time, keys and variables, with each record's `row` in `table` and `line` in the file.

    Records of one `group` give one row of the result. `split` tells the fisheries of a split file apart.
    """

    frame: pd.DataFrame
    variables: list[str]
    source: SourceTable

    @property
    def plan(self) -> Plan:
        return self.source.plan

    @property
    def table(self) -> Table:
        return self.source.data

    @property
    def keys(self) -> list[str]:
        keys = [
            part for key in self.plan.holding.keys for part in (("year", key) if key == "month" else (key,))
        ]
        return keys + [key for key in ("quarter", "split") if key in self.frame and key not in keys]

    def cells(self, index: int) -> Column:
        """One for each record."""
        return self.table.columns[index].take(self.frame["row"].to_numpy())

    def numbered(self, first: Any, indices: Iterable[int]) -> Integers:
        """One number for the records that agree in `first` and in these columns."""
        return mixed(np.asarray(first), (self.cells(i).identities() for i in indices))

    def describe(self, record: "pd.Series[Any]") -> Text:
        """A record's key, for a message."""
        named: list[object] = [self.table.columns[i][int(record["row"])] for i in self.plan.having("split")]
        named += [self.plan.slots[int(record["slot"])].get("split", "")]
        if record["year"]:
            named.append(period(record["year"], record["month"] if "month" in self.keys else 0))
        for key in self.keys:
            if key not in ("year", "month", "split") and (value := record[key]) != "":
                named.append(joined((word(key), f"{value:g}" if isinstance(value, float) else value)))
        return joined(named, ", ")


def key_cells(source: SourceTable, records: Integers) -> dict[str, Column]:
    """Each key's cell in these records, which are numbered along each row and then down."""
    plan, slots = source.plan, source.plan.slots
    named = plan.keys | dict(zip(["split"], plan.having("split"), strict=False))
    keys = {name: source.data.columns[i].take(records // len(slots)) for name, i in named.items()}
    keys |= {key: Column.of("", [at[key] for at in slots], records % len(slots)) for key in slots[0]}
    if plan.year == "headings" and plan.section is not None:
        sections = source.data.columns[plan.section].take(records // len(slots))
        keys["year"] = sections.rewritten(
            lambda text: str(min(found)) if len(found := years_in([text])) == 1 else text
        )
    return keys


def read_records(source: SourceTable, today: date, account: Account) -> TidyRows:
    plan, table, width = source.plan, source.data, len(source.plan.slots)
    measures = measures_of(source)
    values, dashes = _variables(measures, source, account)
    _account_for_summaries(source, measures, account)
    reported = values.notna().any(axis=1).to_numpy() | (not measures)
    # A row that reports nothing is needed only to show a gap, which takes all its keys.
    is_keyed = np.logical_and.reduce([table.lines > 0, *(table.columns[i].filled() for i in plan.anchors)])
    kept = np.flatnonzero(reported | np.repeat(is_keyed, width)).astype(np.int32)
    if not reported.any():
        raise Refusal(NO_VALUES)
    keys, lines = key_cells(source, kept), table.lines[kept // width]
    frame = read_time(keys, lines, source, today, account)
    frame["row"], frame["line"] = kept // width, lines
    frame["slot"] = (kept % width).astype(np.int16)
    for name in [key for key in plan.holding.keys if key not in TIME]:
        frame[name] = _key(name, keys.get(name), frame, plan, account)
    if "quarter" in keys and plan.holding.adds_to_years and not frame["month"].any():
        frame["quarter"] = _key("quarter", keys["quarter"], frame, plan, account)
    variables = [str(name) for name in values]
    for name in variables:
        frame[name] = values.pop(name).to_numpy()[kept]
    _mark(frame, keys, kept, source)
    for i in plan.having("factor"):
        _multiply(frame, table.columns[i].take(kept // width), plan, account)
    if "split" in keys:
        frame["split"] = pd.factorize(keys["split"].identities())[0].astype(np.int32)
    records = TidyRows(_without_dashes_to_come(frame, dashes[kept], today), variables, source)
    records.frame["group"] = records.frame.groupby(records.keys).ngroup().astype("int32")
    check_records(records.frame, variables, plan, today)
    return records


def _variables(measures: list[Measure], source: SourceTable, account: Account) -> tuple[pd.DataFrame, Mask]:
    """Each variable for every record, and which records hold nothing but dashes."""
    plan, data, slots = source.plan, ~source.body.summary, source.plan.slots
    found: dict[str, Floats] = {}
    closed, reported = np.zeros((2, int(data.sum()), len(slots)), bool)
    for measure in measures:
        numbers, closures, dashes = read_values(measure, source, account)
        rows, found[measure.variable] = measure.rows[data], np.full(closed.shape, np.nan)
        places = np.array([slots.index(plan.columns[i].at) for i in measure.columns])
        for slot in np.unique(places):
            parts = numbers[:, places == slot]
            # A sum keeps a part that is negative, for the checks to refuse, and is missing if every part is.
            lowest = np.fmin.reduce(parts, axis=1)
            found[measure.variable][rows, slot] = np.where(lowest >= 0, np.nansum(parts, axis=1), lowest)
            closed[rows, slot] |= closures[:, places == slot].all(axis=1)
            reported[rows, slot] |= ~np.isnan(lowest) & ~dashes[:, places == slot].all(axis=1)
    if closed.any() and plan.kind == "monthly":
        found["closed"] = np.where(closed, 1.0, found.get("closed", np.nan))
    # A year has no mark for a closure, in which nothing was caught.
    for name in {"catch", "effort"} & set(found) if plan.kind != "monthly" else ():
        found[name][closed & ~reported & np.isnan(found[name])] = 0
    flat = pd.DataFrame(
        {name: cells.ravel() for name, cells in found.items()}, range(closed.size), copy=False
    )
    return flat, (~reported & ~closed).ravel() & bool(measures)


def _multiply(frame: pd.DataFrame, column: Column, plan: Plan, account: Account) -> None:
    """By a raising factor. The records keep it, for the rows that are yet to be counted."""
    lines, names = frame["line"].to_numpy(), sorted(RAISED & {*frame.columns})
    if not names and plan.count_rows != "count":
        raise Refusal.say("a factor multiplies a catch or a count, and the table has neither. Leave it out.")
    decimal = plan.columns[plan.having("factor")[0]].decimal
    frame["factor"] = factors = read_numbers(ParsedCells(column), lines, decimal, account)
    is_needed = (frame[names] > 0).any(axis=1).to_numpy() | (not names)
    refuse_unless((factors > 0) | ~is_needed, column, lines, say("a factor above zero"))
    frame[names] = frame[names].mul(np.where(is_needed, factors, 1), axis=0)
    account.how.say("Each row's catch or count was multiplied by {header}.", header=quoted(column.header))


def _mark(frame: pd.DataFrame, keys: dict[str, Column], kept: Integers, source: SourceTable) -> None:
    """Months whose figure or name is marked as provisional, and a last age that stands for all older fish."""
    plan, slots = source.plan, source.plan.slots
    is_by_age = plan.kind == "age_composition" and "plus" not in frame
    if is_by_age and (older := keys["age"].where(_AND_OVER.search)).any():
        frame["plus"] = np.where(older, 1.0, np.nan)
    if plan.kind != "monthly" or "provisional" in frame or not frame.columns.isin(FISHING).any():
        return
    marked = np.zeros((len(source.data.lines), len(slots)), bool)
    for i in plan.having(*FISHING, UNNAMED):
        column = plan.columns[i]
        cells = [source.data.columns[j].saying(is_provisional) for j in (i, *plan.having("month", "date"))]
        marked[:, slots.index(column.at)] |= np.logical_or.reduce(cells) | bool(
            column.at and is_provisional(column.header)
        )
    if marked.any():
        # On an older month, a mark is a footnote.
        months = frame["year"] * 12 + frame["month"]
        is_recent = months > months[frame.filter(FISHING).notna().any(axis=1)].max() - MARKED_MONTHS
        frame["provisional"] = np.where(marked.ravel()[kept] & is_recent, 1.0, np.nan)


def _account_for_summaries(source: SourceTable, measures: list[Measure], account: Account) -> None:
    body = source.body
    summaries = body.table.take(body.summary)
    if not any(measure.variable in (*ADDITIVE, "percent") for measure in measures):
        is_named = [any(map(says_summary, summaries.cells(row))) for row in range(len(summaries.lines))]
        refuse_first(~np.array(is_named, bool), summaries.lines, NAMELESS_ROW)
    if len(lines := summaries.lines):
        account.how.say(
            "Passed over {rows} of totals or means: {items}.",
            rows=n_rows(len(lines)),
            items=listing(lines, 5),
        )


def _key(
    name: str, column: Column | None, frame: pd.DataFrame, plan: Plan, account: Account
) -> NDArray[np.generic]:
    lines = frame["line"].to_numpy()
    if column is None:
        if name not in ("sex", "quarter"):
            raise Refusal.say(
                "a table of the kind {kind} needs a column of {name}. Name it with --column {name}=HEADER.",
                kind=plan.kind,
                name=name,
            )
        return (
            np.full(len(frame), "", object) if name == "sex" else (frame["month"].to_numpy(np.int64) + 2) // 3
        )
    if name != "sex":
        fault = say("the {name} is empty. Fill it in, or remove the row.", name=word(name))
        refuse_first(~column.filled(), lines, fault)
    if name == "quarter":
        quarters = column.each(lambda text: -1 if (n := quarter_number(text)) is None else n, np.int64)
        refuse_cell(quarters < 0, column, lines, template("{cell} is not a quarter. Write 1, 2, 3 or 4."))
        return quarters
    if name in ("age", "length"):
        planned = plan.columns[plan.keys[name] if name in plan.keys else plan.value_columns[0]]
        return _measured_key(name, column, lines, planned, account)
    # One spelling for names that differ only in case or accents.
    spellings = {identity(text): text.replace(TYPED, "") for text in column.distinct()}
    return column.each(lambda text: spellings.get(identity(text), ""), np.object_)


def plain_key(text: str) -> str:
    """An age or a class of lengths as one number."""
    if ends := _LENGTH_CLASS.fullmatch(text):
        return f"{sum(float(end.replace(',', '.')) for end in ends.groups()) / 2}{TYPED}"
    return in_digits(_AGE_WORDS.sub("", text.lstrip("<≤= ")))


def _measured_key(
    name: str, column: Column, lines: Integers, planned: ColumnPlan, account: Account
) -> Floats:
    is_class = column.where(_LENGTH_CLASS.fullmatch)
    refuse_text(column, (is_class | column.where(re.compile("[<≤]").match)) & (name == "age"), lines)
    cells = ParsedCells(column.rewritten(plain_key))
    numbers = read_numbers(cells, lines, planned.decimal if planned.role == name else None, account)
    refuse_text(column, np.isnan(numbers), lines)
    if name == "age":
        return numbers
    if is_class.any():
        account.how.say("A class of lengths stands at its midpoint.")
    beyond = column.each(lambda text: {"<": -1, ">": 1}.get(text[:1], 0) * (text[1:2] != "="), np.int64)
    if beyond.any():
        # Fish under 12.5 are not of the class 12.5, but of the one before it.
        steps = np.diff(np.unique(numbers[beyond == 0]))
        numbers = numbers + beyond * (steps.min() if len(steps) else 1) / np.where(is_class.any(), 2, 1)
        account.how.say("An open class of lengths stands as the next one beyond its limit.")
    return converted(name, numbers, replace(planned, scale=None), suffixes(column, name), account).round(6)


def _without_dashes_to_come(frame: pd.DataFrame, dashes: Mask, today: date) -> pd.DataFrame:
    """In the year in course, dashes after the last figure are months yet to come, whatever the total."""
    months = frame["year"].to_numpy() * 12 + frame["month"].to_numpy()
    to_come = dashes & (frame["year"].to_numpy() >= today.year) & (months > months[~dashes].max(initial=0))
    return frame[~to_come].copy() if to_come.any() else frame
