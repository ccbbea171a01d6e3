"""Rows that do not have the header's shape, whose cells may have slid into the wrong columns."""

import re

import numpy as np

from phrasing import say
from storage.readers.account import Account, Refusal, listing, refuse_first
from storage.readers.applying.fitting import Placed
from storage.readers.cells.dates import is_date, is_uncut
from storage.readers.cells.numbers import figure, is_number, is_value
from storage.readers.cells.spelling import fold
from storage.readers.files.table import Column, Mask, Table, identity
from storage.readers.plan import Plan


def without_repeated_headers(table: Table, placed: Placed) -> Table:
    """The header may stand again at the top of each printed page. A different header is refused."""
    header_rows = [row for row in placed.grid.head[0] if row[0] in placed.plan.header_rows]
    suspects, repeated, other = np.zeros((3, len(table.lines)), bool)
    for _, cells in header_rows:
        for i in {0, *placed.plan.anchors, *placed.plan.value_columns[:1]}:
            if i < min(len(cells), len(table.columns)) and cells[i] and not is_number(cells[i]):
                suspects |= table.columns[i].saying(re.compile(re.escape(cells[i]), re.I).fullmatch)
    known = [fold(" ".join(cells)) for _, cells in header_rows]
    width = len(table.columns) - bool(placed.plan.year_inside)
    for row in np.flatnonzero(suspects):
        first, *rest = table.cells(row)
        repeated[row] = fold(" ".join(table.cells(row)[:width])) in known
        other[row] = not repeated[row] and first == header_rows[0][1][0] and any(rest)
    blocks = np.cumsum(repeated | other)
    is_foreign = np.isin(blocks, blocks[other])
    keys = [table.columns[i].filled() for i in placed.plan.value_columns[:1]]
    is_wanted = ~unasked(table, placed.plan) & ~other & np.logical_and.reduce([is_foreign, *keys])
    if (wrong := other & np.isin(blocks, blocks[is_wanted])).any():
        line = int(table.lines[wrong][0])
        fault = say("a second table with other headers starts here.").with_remedy(
            say("To read only the first, give --set last_row={row}.", row=line - 1)
        )
        raise Refusal(fault, line)
    return table.take(~repeated & ~is_foreign)


def unasked(table: Table, plan: Plan) -> Mask:
    """Rows that name something else than what was chosen. Their faults refuse nothing."""
    found = np.zeros(len(table.lines), bool)
    for column, cells in zip(plan.columns, table.columns, strict=False):
        if column.keep:
            found |= cells.filled() & ~np.logical_or.reduce(
                [matching(cells, each, False) for each in column.keep]
            )
    return found


def matching(column: Column, value: str, in_part: bool) -> Mask:
    """A heading may also be named by some of its words."""
    number = figure(value)

    def is_same(cell: str) -> bool:
        if number and (other := figure(cell)):
            return np.fmin(number.point, number.comma) == np.fmin(other.point, other.comma)  # type: ignore[no-any-return]
        return identity(cell) == identity(value)

    found = column.where(is_same)
    if in_part and not found.any():
        return column.where(lambda cell: f" {fold(value)} " in f" {fold(cell)} ")
    return found


def refuse_uncut(table: Table) -> None:
    uncut = table.first_cells().where(lambda cell: is_uncut(cell) and not is_date(cell))
    fault = say("this row's cells are not separated as the header's are. Separate them in the same way.")
    refuse_first(uncut, table.lines, fault)


def check_widths(table: Table, placed: Placed, account: Account) -> None:
    if placed.grid.form == "sheet" or not len(table.lines):
        if (beside := table.lines[table.overflow.where(is_number)]).size:
            account.warnings.say(
                "Figures to the right of the table, under no header, were left out in rows {rows}.",
                rows=listing(beside, 5),
            )
        return
    if placed.grid.form == "aligned":
        _check_aligned(table, placed)
        return
    long, remedy = table.overflow.filled(), say("Give each column a header.")
    after = max(placed.plan.value_columns, default=0) + 1
    if placed.grid.form == "commas":
        remedy = say("If its numbers hold commas, put them in quotes.")
        # The second half of an unquoted 1,226 may land under an empty header.
        if table.headers[after : after + 1] == [""]:
            long |= table.columns[after].where(str.isdigit)
    refuse_first(long, table.lines, say("this row has more cells than the header. {remedy}", remedy=remedy))
    # In a wide table the year in course stops early.
    short = (table.widths > 1) & (table.widths < after) & (not placed.plan.across)
    if short[-1] and short.sum() == 1 < len(short) and not placed.grid.ends_whole():
        fault = say("the file stops in the middle of this row. Copy it again, or complete the row.")
        refuse_first(short, table.lines, fault)
    if short.any():
        account.warnings.say(
            "Some rows have fewer cells than the header, and the last ones were taken to be the missing "
            "ones: {items}.",
            items=listing(table.lines[short], 5),
        )


def _check_aligned(table: Table, placed: Placed) -> None:
    fault = say("this row has more cells than the header. Give each column a header, or save it as CSV.")
    refuse_first(table.overflow.where(is_value), table.lines, fault)
    short = (table.widths > 1) & (table.widths < len(placed.plan.headers))
    # The year in course stops early.
    short[-1] &= not placed.plan.across or bool(placed.plan.having("total"))
    fault = say(
        "this row has fewer cells than the header, and the spaces do not show which is missing. Write "
        "NA there."
    )
    refuse_first(short, table.lines, fault)
