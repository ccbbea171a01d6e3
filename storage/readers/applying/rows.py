"""Which rows are data, and which are totals, headings or notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from phrasing import listed
from storage.readers.account import Account, Refusal, listing, n_rows, quoted
from storage.readers.applying.figures import ParsedCells
from storage.readers.applying.fitting import Placed, as_planned
from storage.readers.applying.merged import with_merged_closures
from storage.readers.applying.ragged import (
    check_widths,
    matching,
    refuse_uncut,
    unasked,
    without_repeated_headers,
)
from storage.readers.cells.dates import IS_KEY, iso_date, month_name, names_quarter
from storage.readers.cells.numbers import is_number, is_value
from storage.readers.cells.spelling import LONGEST_CELL, fold, says_summary, starts_note
from storage.readers.files.table import SAMPLE, Column, Integers, Mask, Table, mixed
from storage.readers.plan import Plan

# The header of the column that is made of the headings between blocks of rows.
SECTION = "section"


@dataclass(frozen=True)
class Sorted:
    table: Table
    summary: Mask
    note: Mask
    heading: Mask
    has_values: Mask


@dataclass(frozen=True)
class Body:
    """The rows that hold figures. `summary` marks the totals and means among them."""

    table: Table
    summary: Mask
    notes: tuple[str, ...]

    def take(self, rows: Mask) -> "Body":
        return replace(self, table=self.table.take(rows), summary=self.summary[rows])


def sort_rows(table: Table, placed: Placed, account: Account) -> Sorted:
    plan = placed.plan
    table = without_repeated_headers(with_merged_closures(as_planned(table, plan), placed.grid, plan), placed)
    values = [table.columns[i] for i in plan.value_columns]
    # Under the headers of values, how many of a row's cells belong there, and how many are other text.
    figures = _count([ParsedCells(column).belonging() for column in values], table)
    words = _count([column.filled() for column in values], table) - figures
    keyed = _keyed(table, plan) if plan.anchors else (figures > 0) & (figures >= words)
    if not keyed.any() and not figures.any():
        raise Refusal.say("there are no figures under the header. Check that the file was saved whole.")
    summary = _summaries(table, plan)
    note = _notes(table, plan, figures, words, keyed, summary)
    heading = ~keyed & ~summary & ~note & (figures == 0) & ((words == 0) | (placed.grid.form == "aligned"))
    refuse_uncut(table.take(~summary & (figures == 0)))
    is_asked = ~unasked(table, plan)
    if not is_asked.all() and np.ptp(table.widths):
        # In a row whose cells have slid, the name that it seems to give may be another column's cell.
        chosen = (cells for cells, column in zip(table.columns, plan.columns, strict=False) if column.keep)
        names = mixed(table.lines * 0, (cells.identities() for cells in chosen))
        is_asked |= ~np.isin(names, names[table.widths == np.bincount(table.widths).argmax()])
    check_widths(table.take(~note & ~heading & ~summary & is_asked), placed, account)
    if note.any():
        lines = table.lines[note]
        account.how.say(
            "Passed over {rows} of notes: {items}.", rows=n_rows(len(lines)), items=listing(lines, 5)
        )
    if (doubtful := table.lines[note & keyed & (figures > 0) & (words == 0)]).size:
        account.warnings.say(
            "Rows marked as notes were left out, though they hold figures: {items}.",
            items=listing(doubtful, 5),
        )
    return Sorted(table, summary, note, heading, figures + words > 0)


def gaps_in(rows: Sorted, plan: Plan) -> Iterator[tuple[int, Column, Mask]]:
    """Each column of keys or names, and where it is empty though a column further right names the row."""
    usable = ~rows.note & ~rows.summary
    named_further_on = np.zeros(usable.sum(), bool)
    for i in sorted([*plan.keys.values(), *names_in(plan)], reverse=True):
        if i < len(rows.table.columns):
            column = rows.table.columns[i].take(usable)
            yield i, column, ~column.filled() & named_further_on
            named_further_on |= column.filled()


def names_in(plan: Plan) -> list[int]:
    return [i for i in plan.labels if plan.columns[i].why not in ("remark", "numbering", "units")]


def body_of(rows: Sorted, placed: Placed, account: Account) -> Body:
    """Names that are written once serve the rows below, and headings make a column of their own."""
    table, plan = rows.table, placed.plan
    usable = np.flatnonzero(~rows.note & ~rows.summary)
    for i, column, gaps in gaps_in(rows, plan) if any(column.fill_down for column in plan.columns) else ():
        if plan.columns[i].fill_down:
            source = np.arange(len(table.lines))
            source[usable[gaps]] = usable[
                np.maximum.accumulate(np.arange(len(usable)) * column.filled())[gaps]
            ]
            table = table.with_column(i, table.columns[i].take(source))
            if plan.columns[i].role != "ignore" or plan.columns[i].keep:
                account.how.say(
                    "Empty cells of {header} repeat the cell above.", header=quoted(column.header)
                )
    heading = rows.heading
    if plan.section is not None:
        texts = [] if heading[0] else [" ".join(placed.titles[-2:])]
        starts = heading & ~np.r_[False, heading[:-1]]
        for row in np.flatnonzero(heading):
            text = rows.table.text(row)
            texts.append(text if starts[row] else f"{texts.pop()} {text}"[-LONGEST_CELL:])
        table = table.with_column(plan.section, Column.of(SECTION, texts, np.cumsum(starts) - heading[0]))
    elif heading.any():
        raise Refusal.say(
            "this row has words and no figures, and the plan has no headings. Add it to skip_rows, or "
            "import without the plan.",
            at=table.lines[heading][0],
        )
    notes = tuple(table.text(row) for row in np.flatnonzero(rows.note)[:SAMPLE])
    return Body(table, rows.summary, notes).take(~rows.note & ~heading & (rows.has_values | ~rows.summary))


def select(body: Body, plan: Plan, account: Account) -> Body:
    rules = [(i, c.keep, True) for i, c in enumerate(plan.columns) if c.keep]
    rules += [(i, c.drop, False) for i, c in enumerate(plan.columns) if c.drop]
    before, said = int((~body.summary).sum()), []
    for index, values, keep in sorted(rules, key=lambda rule: rule[0]):
        column = body.table.columns[index]
        chosen = np.logical_or.reduce([matching(column, value, index == plan.section) for value in values])
        # Under a merged cell, a row that names nothing may belong with the row above.
        unnamed = np.r_[False, chosen][:-1] & ~chosen & ~column.filled() & ~body.summary
        if unnamed.any() and keep:
            account.warnings.say(
                "Rows with nothing under {header} follow the chosen ones, and were left out: {items}.",
                header=quoted(column.header),
                items=listing(body.table.lines[unnamed], 5),
            )
        body = body.take(chosen == keep)
        if keep and index in plan.labels and all(map(says_summary, values)):
            body = Body(body.table, np.zeros_like(body.summary), body.notes)
        said += [f"{plan.columns[index].header}{'=' if keep else '!='}{value}" for value in values]
    if said:
        rows = n_rows(int((~body.summary).sum()))
        account.how.say(
            "Kept {rows} of {before:,}, where {where}.", rows=rows, before=before, where=listed(said)
        )
    if body.summary.all():
        raise Refusal.say(
            "no rows of data are left, only totals or nothing. Check the file, and --where if it was given."
        )
    return body


def _notes(table: Table, plan: Plan, figures: Integers, words: Integers, keyed: Mask, summary: Mask) -> Mask:
    """Rows marked as notes, and prose below the last row of data. Anything else must make sense as data."""
    first = table.first_cells()
    is_sentence = first.saying(lambda cell: cell[:1] == "#" or ": " in f"{cell} " or cell.count(" ") > 2)
    # An asterisk may flag a row of data, and Fuentes may be a port.
    marked = first.saying(_is_marked) & (is_sentence | ~keyed | (figures == 0) | (words > 0))
    if plan.columns[0].why == "remark":
        marked &= ~keyed
    data = table.lines[keyed & ~marked & ~summary]
    below = table.lines > (data[-1] if len(data) else np.inf)
    # Prose that a separator has cut into cells may leave a number under a header.
    prose = ~keyed & ~summary & below & ((words > figures) | (figures == 0) | is_sentence)
    # Dashes with no key or name beside them are a rule, or a row of units with nothing to say.
    rule = ~keyed & (figures > 0)
    rule[rule] = ~first.take(rule).where(fold) & ~_has_number(table.take(rule), plan)
    notes: Mask = marked | prose | rule
    return notes


def _is_marked(cell: str) -> bool:
    # Neither #N/A nor a vessel called #12 opens a comment.
    return starts_note(cell) and not is_value(cell) and not re.fullmatch(r"# ?\d{1,3}", cell)


def _count(masks: list[Mask], table: Table) -> Integers:
    total = np.zeros(len(table.lines), np.int16)
    for mask in masks:
        total += mask
    return total


def _keyed(table: Table, plan: Plan) -> Mask:
    """Rows with a date, a year or an age where one belongs."""
    tests = {i: IS_KEY[name] for name, i in plan.keys.items() if name in IS_KEY} or {plan.anchors[0]: bool}
    keyed = _count([iso_dates(table.columns[i])[:, 0] > 0 for i in plan.having("date")], table) > 0
    for i, test in tests.items():
        keyed[~keyed] = table.columns[i].take(~keyed).where(test)
    return keyed


def iso_dates(column: Column) -> Integers:
    """The year, month, day and minute of each cell that is an ISO date, and zeros for the others."""
    return column.each(iso_date, np.int16, 4)


def _summaries(table: Table, plan: Plan) -> Mask:
    """Totals stand in place of a key. One that has a date of its own is an "all ports" row, judged later."""
    summary = _count([summaries_in(table.columns[i]) for i in plan.anchors], table) > 0
    for months in (table.columns[i] for i in plan.having("month")):
        summary |= months.saying(names_quarter) & months.where(month_name).any()
    undated = ~table.columns[plan.anchors[-1]].filled() if plan.anchors else np.ones_like(summary)
    rest = table.take(undated)
    names = [rest.columns[i] for i in plan.labels if plan.columns[i].why != "remark" and i != plan.section]
    labelled = _count([summaries_in(column) for column in names], rest) > 0
    nameless = _count([column.filled() for column in names], rest) == 0
    # A row of figures without any name is a total if it adds up, which is checked with the other totals.
    summary[undated] |= labelled | (
        nameless & (bool(plan.anchors) or not nameless.all()) & _has_number(rest, plan)
    )
    return summary


def summaries_in(column: Column) -> Mask:
    """Beside Menor or Grande, Mediana is a size and no median."""
    found = column.saying(says_summary)
    if found.any() and column.saying(_is_size).any():
        return found & ~column.saying(lambda cell: fold(cell) in ("media", "mediana"))
    return found


def _is_size(cell: str) -> bool:
    return fold(cell) in ("menor", "mayor", "grande", "pequena", "chica", "alta", "baja")


def _has_number(table: Table, plan: Plan) -> Mask:
    return _count([table.columns[i].where(is_number) for i in plan.value_columns], table) > 0
