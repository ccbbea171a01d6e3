"""Cells of figures that a workbook merges over several months."""

import numpy as np

from storage.readers.account import Refusal, quoted
from storage.readers.cells.dates import full_year
from storage.readers.cells.numbers import CellKind, mark_of
from storage.readers.cells.spelling import says_summary
from storage.readers.files.grid import CellGrid
from storage.readers.files.table import Column, Table
from storage.readers.plan import Plan


def with_merged_closures(table: Table, grid: CellGrid, plan: Plan) -> Table:
    """One `veda` closes every month that it covers. One figure for several months belongs to none."""
    closed: dict[int, list[slice]] = {}
    values = plan.value_columns
    for top, bottom, left, right in grid.merged:
        rows = slice(*np.searchsorted(table.lines, [top, bottom + 1]))
        if left not in values or rows.start == rows.stop or table.lines[rows.start] != top:
            continue
        cell, covered = table.columns[left][rows.start], [i for i in values if left <= i <= right]
        if mark_of(cell) is CellKind.CLOSED:
            for i in covered:
                closed.setdefault(i, []).append(rows)
        is_shared = plan.across and len(covered) > 1 and mark_of(cell) is CellKind.NUMBER
        if is_shared and not any(map(says_summary, table.cells(rows.start))):
            # A year that heads a block of rows is merged in the same way.
            if full_year(cell) and table.text(rows.start) == cell:
                continue
            raise Refusal.say(
                "{cell} is merged over {count} columns. Give each its own figure, or leave them empty.",
                at=top,
                cell=quoted(cell),
                count=len(covered),
            )
    for i, ranges in closed.items():
        column = table.columns[i]
        codes = column.codes.copy()
        for rows in ranges:
            codes[rows] = len(column.texts)
        table = table.with_column(i, Column.of(column.header, [*column.texts, "veda"], codes))
    return table
