"""One variable's cells as numbers in the store's unit."""

import shlex
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from phrasing import Text, listed, say
from storage.readers.account import Account, Refusal, listing, n_cells, names_of, quoted, refuse_first, word
from storage.readers.applying.figures import ParsedCells, read_numbers, read_truths, refuse_text
from storage.readers.applying.fitting import Placed
from storage.readers.applying.ragged import matching
from storage.readers.applying.rows import Body
from storage.readers.applying.totals import Sums, check_totals, zero_dashes
from storage.readers.cells.numbers import FILL_VALUE, CellKind, figure
from storage.readers.cells.spelling import fold, says_sum, says_summary
from storage.readers.cells.units import (
    UNIT_CHOICES,
    Unit,
    effort_unit,
    has_odd_scale,
    has_scale,
    is_not_weight,
    stored_in,
    units_in,
)
from storage.readers.files.table import Column, Floats, Mask, Table
from storage.readers.plan import ADDITIVE, TRUTHS, UNNAMED, ColumnPlan, Plan

# Codes for no data that could be real values of another variable: upwelling is often -99.
_CODES = {
    "sst": (-99, -9.99, 99.9, 99.99, 999, 999.9, 999.99, 9999, -32767, -32768),
    "upwelling": (9999, 99999, -32767, -32768),
    "climate": (-99, -9.99, -9.9, 99.9, 99.99, 999, 999.9, 9999),
}
# The fishery's own units, which are recorded and never converted.
OWN_UNITS = ("effort", "cpue", "upwelling")


@dataclass(frozen=True)
class SourceTable:
    """The table being read: `body` has the rows that the plan keeps, and `whole` all of them."""

    placed: Placed
    body: Body
    whole: Body

    @property
    def plan(self) -> Plan:
        return self.placed.plan

    @cached_property
    def data(self) -> Table:
        return self.body.table.take(~self.body.summary)


@dataclass(frozen=True)
class Measure:
    """One variable's cells: these columns, in these rows of the body."""

    variable: str
    columns: list[int]
    rows: Mask
    # Where each row names its variable, the unit that goes with the name.
    unit: str | None = None


def measures_of(source: SourceTable) -> list[Measure]:
    plan, body = source.plan, source.body
    if not plan.having("variable"):
        return [Measure(name, at, np.ones(len(body.summary), bool)) for name, at in plan.values.items()]
    index = plan.having("variable")[0]
    column, known = body.table.columns[index], body.summary.copy()
    measures: list[Measure] = []
    for text, meant in plan.columns[index].means.items():
        rows, (name, _, unit) = matching(column, text, False), meant.partition(" ")
        known |= rows
        if name != "ignore" and (
            not plan.holding.holds(name) or name in [each.variable for each in measures]
        ):
            raise Refusal.say(
                "in the plan, {text} cannot mean {meant}. Give it a variable of its own, or ignore.",
                text=quoted(text),
                meant=quoted(meant),
            )
        if name != "ignore" and rows.any():
            measures.append(Measure(name, plan.having(UNNAMED), rows, unit or None))
    fault = say(
        "nothing says what the figures of this row are. Name them, or leave the row out with --where."
    )
    refuse_first(~known, body.table.lines, fault)
    return measures


def read_values(measure: Measure, source: SourceTable, account: Account) -> tuple[Floats, Mask, Mask]:
    """Rows of data by columns: their numbers, which say closed, and which are dashes taken for zero."""
    plan, body, name = source.plan, source.body.take(measure.rows), measure.variable
    table, data = body.table, ~body.summary
    if name in TRUTHS:
        truths = np.column_stack(
            [read_truths(table.columns[i].take(data), table.lines[data]) for i in measure.columns]
        )
        return truths, np.zeros(truths.shape, bool), np.zeros(truths.shape, bool)
    cells = [ParsedCells(table.columns[i]) for i in measure.columns]
    for each in cells:
        # A total may be any text.
        refuse_text(each.column, each.marked(CellKind.TEXT) & data, table.lines)
    numbers = np.column_stack([_numbers(i, table, plan, account) for i in measure.columns])
    dashes, closures = (
        np.column_stack([each.marked(mark) & data for each in cells])
        for mark in (CellKind.DASH, CellKind.CLOSED)
    )
    declared = [number.point for text in plan.missing if (number := figure(text))]
    numbers = _without_codes(name, numbers, declared, account)
    if name in ADDITIVE or name == "percent":
        shown = check_totals(_sums(name, numbers, body, source, account), account)
        dashes = zero_dashes(name, dashes, shown, plan.dash, account)
        numbers[dashes] = 0
    elif dashes.any():
        account.how.say(
            "A dash was read as missing in {cells} of {name}.",
            cells=n_cells(int(dashes.sum())),
            name=word(name),
        )
    numbers = numbers[data]
    for j, i in enumerate(measure.columns):
        column = replace(plan.columns[i], unit=measure.unit or plan.columns[i].unit)
        units = suffixes(table.columns[i], name) or (
            table.columns[column.unit_column - 1] if column.unit_column else None
        )
        numbers[:, j] = converted(name, numbers[:, j], column, units and units.take(data), account)
    return numbers, closures[data], dashes[data]


def _numbers(index: int, table: Table, plan: Plan, account: Account) -> Floats:
    return read_numbers(ParsedCells(table.columns[index]), table.lines, plan.columns[index].decimal, account)


def _without_codes(variable: str, numbers: Floats, declared: list[float], account: Account) -> Floats:
    coded = np.isin(numbers, [*declared, *_CODES.get(variable.partition("_")[0], ())]) | (
        np.abs(numbers) > FILL_VALUE
    )
    if coded.any():
        codes = listing(f"{code:g}" for code in np.unique(numbers[coded]))
        account.warnings.say(
            "{codes} was read as a code for no data in {cells} of {variable}.",
            codes=codes,
            cells=n_cells(int(coded.sum())),
            variable=word(variable),
        )
        numbers[coded] = np.nan
    return numbers


def _sums(variable: str, numbers: Floats, body: Body, source: SourceTable, account: Account) -> Sums:
    plan, (named, nameless) = source.plan, np.zeros((2, len(numbers)), bool)
    totals = [_numbers(i, body.table, plan, account) for i in plan.having("total") if len(plan.values) == 1]
    names = [body.table.columns[i].take(body.summary) for i in [*plan.anchors, *plan.labels]]
    if names and body.summary.any():
        # Once rows are left out, a total no longer covers the same rows.
        is_whole = len(source.body.summary) == len(source.whole.summary)
        named[body.summary] = np.logical_or.reduce([column.where(says_sum) for column in names]) & is_whole
        nameless[body.summary] = ~np.logical_or.reduce([column.where(says_summary) for column in names])
    across = totals[0] if totals else np.broadcast_to(np.nan, len(numbers))
    return Sums(word(variable), numbers, body.table.lines, across, body.summary, named, nameless)


def suffixes(cells: Column, variable: str) -> Column | None:
    """The units typed after the numbers, as in 485 kg. FAO marks its own estimates with an F."""
    found = cells.rewritten(_suffix) if cells.saying(_suffix).any() else None
    return None if found and found.distinct() == ["F"] and variable != "sst" else found


def _suffix(text: str) -> str:
    return number.unit if not text[-1:].isdigit() and (number := figure(text)) else ""


def converted(
    name: str, values: Floats, column: ColumnPlan, by_row: Column | None, account: Account
) -> Floats:
    """In the unit that each row states, or else in the column's."""
    variable, stored = word(name), stored_in(name)
    if column.scale in ("log", "log10"):
        account.how.say("The {variable} was brought back from its logarithms.", variable=variable)
        values = np.exp(
            np.minimum(values * (np.log(10) if column.scale == "log10" else 1), np.log(FILL_VALUE))
        )
    if column.scale == "hh.mm":
        if (wrong := values[(values % 1).round(6) >= 0.6]).size:
            raise Refusal.say("{value:g} cannot be hours and minutes. Correct it.", value=wrong[0])
        account.how.say("The {variable} was read as hours and minutes.", variable=variable)
        values = values // 1 + values % 1 / 0.6
    texts = by_row.take(~np.isnan(values)).distinct() if by_row else []
    if stored is None:
        if name in OWN_UNITS and len({effort_unit(text) or fold(text) for text in texts}) > 1:
            raise Refusal.say(
                "the {variable} is in several units: {items}. Choose one with --where.",
                variable=variable,
                items=names_of(texts),
            )
        if name in OWN_UNITS and (own := column.unit or next(iter(texts), None)):
            account.units[name] = (name == "effort" and effort_unit(own)) or own
        return values
    plain = units_in(UNIT_CHOICES[stored][0], stored)[0]
    usual = one_unit(name, column.unit) if column.unit else None
    units = {fold(text): unit for text in texts if (unit := one_unit(name, text))}
    if not usual and (unknown := [text for text in texts if fold(text) not in units]):
        raise Refusal(unknown_unit(name, unknown[0]))
    if by_row and units:
        if not usual and not by_row.filled()[~np.isnan(values)].all():
            raise Refusal.say(
                "only some rows give the unit of {variable}. State it in each, or give --unit.",
                variable=variable,
            )
        account.how.say(
            "The {variable} is in {items}, as each row says.",
            variable=variable,
            items=listing(dict.fromkeys(each.name for each in units.values())),
        )
        pairs = by_row.each(lambda text: units.get(fold(text), usual or plain).scale, np.float64, 2)
        return np.multiply(values + pairs[:, 0], pairs[:, 1])
    if not usual and stored in ("t", "g", "mm"):
        account.assumed[name] = plain.name
        account.how.say(
            "No unit is stated for {variable}: it was read as {store_unit} (see --unit).",
            variable=variable,
            store_unit=plain.name,
        )
    elif usual and usual.scale != plain.scale:
        account.how.say(
            "The {variable} was converted from {name} to {store_unit}.",
            variable=variable,
            name=usual.name,
            store_unit=plain.name,
        )
    return (values + usual.offset) * usual.factor if usual else values


def one_unit(variable: str, text: str) -> Unit | None:
    stored = stored_in(variable) or ""
    found = {unit.scale: unit for unit in units_in(text, stored)}
    is_odd = has_odd_scale(text) or (not found and (has_scale(text) or is_not_weight(text)))
    if len(found) > 1 or (stored == "t" and is_odd):
        raise Refusal(unknown_unit(variable, text))
    return next(iter(found.values()), None)


def unknown_unit(variable: str, text: str) -> Text:
    choices = listed(map(shlex.quote, UNIT_CHOICES[stored_in(variable) or ""]), "or")
    return say(
        "{text} does not give the {what} in a unit that can be converted. If it is in {choices}, say which "
        "with --unit {variable}=UNIT.",
        text=quoted(text),
        what=word(variable),
        choices=choices,
        variable=variable,
    )
