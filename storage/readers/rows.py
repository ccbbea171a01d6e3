"""Which rows are data, and which are totals, headings or notes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from storage.readers.account import Account, Refusal, counted, listing, quoted
from storage.readers.dates import full_year, is_date, month_number, season_start, year_number
from storage.readers.headers import is_uncut
from storage.readers.layout import Layout
from storage.readers.numbers import is_number, is_value
from storage.readers.roles import SECTION, Roles
from storage.readers.spelling import fold, says_summary, starts_note
from storage.readers.table import SAMPLE, Column, Mask, Table
from storage.readers.vocabulary import Label, label_of, variables_in

# A column is written only where it changes, as under merged cells, if at least this share of it is empty.
OUTLINE_SHARE = 0.25

_NAMES = (Label.SPECIES, Label.STATION, Label.PART, Label.TRIP, Label.OTHER)
_ENDS_IN_YEAR = re.compile(r"(.*\S) ([0-9]{4})")
_IS_KEY: dict[str, Callable[[str], object]] = {
    "year": lambda cell: year_number(cell) is not None or season_start(cell),
    "month": lambda cell: month_number(cell) or is_date(cell) or len(cell) == 1,
    "date": is_date,
    "day": is_number,
    "age": lambda cell: re.fullmatch(r"\D{0,6}\d[\d.,]*\D{0,7}", cell),
    "length": lambda cell: cell[:1].isdigit(),
}


@dataclass(frozen=True)
class Body:
    """The rows that hold figures. `summary` marks the totals and means among them."""

    table: Table
    summary: Mask
    notes: tuple[str, ...]

    def take(self, rows: Mask) -> "Body":
        return replace(self, table=self.table.take(rows), summary=self.summary[rows])


def split_year(table: Table, layout: Layout) -> Table:
    """Give the year a column of its own where it shares one with a name, as in 30N 119W 1972."""
    if not layout.across or layout.across.key != "month":
        return table
    for i, column in enumerate(table.columns[: min(layout.across.cells)]):
        cells = column.distinct(SAMPLE)
        dated = [found for cell in cells if (found := _ENDS_IN_YEAR.fullmatch(cell)) and full_year(found[2])]
        if len(dated) > len(cells) / 2 and not any(map(full_year, cells)):
            parts = [_ENDS_IN_YEAR.fullmatch(text) for text in column.texts]
            names = [part[1] if part else text for part, text in zip(parts, column.texts, strict=True)]
            years = Column.of("year", [part[2] if part else "" for part in parts], column.codes)
            table = table.with_column(i, Column.of(column.header, names, column.codes))
            return table.with_column(len(table.columns), years)
    return table


def sort_rows(table: Table, layout: Layout, roles: Roles, account: Account) -> Body:
    table = table.take(~_repeated_headers(table, layout, roles))
    values = [table.columns[i] for i in roles.value_columns]
    figures = _count([column.where(is_value) for column in values], table)
    words = _count([column.filled() for column in values], table) - figures
    keyed = _keyed(table, roles) if roles.anchors else (figures > 0) & (figures >= words)
    first = _first_cells(table)
    # An asterisk may flag a row of data, and Fuentes may be a port.
    is_sentence = first.where(lambda cell: cell[:1] == "#" or ": " in f"{cell} " or cell.count(" ") > 2)
    remark = first.where(starts_note) & (is_sentence | ~keyed | (figures == 0) | (words > 0))
    summary = _summaries(table, roles)
    is_data = keyed & ~remark & ~summary
    if not is_data.any() and not (figures > 0).any():
        raise Refusal("there are no figures under the header. Check that the file was saved whole.")
    below = table.lines > table.lines[is_data].max(initial=0) if is_data.any() else np.zeros_like(keyed)
    # Prose that a separator has cut into cells may leave a number under a header.
    prose = (words > figures) | (figures == 0) | is_sentence
    note = remark | (~keyed & ~summary & below & prose)
    # Dashes with no key or name beside them are a rule, or a row of units with nothing to say.
    note |= ~keyed & (figures > 0) & ~_has_number(table, roles) & ~first.where(fold)
    heading = ~keyed & ~summary & ~note & (figures == 0) & ((words == 0) | (layout.grid.form == "aligned"))
    _refuse_uncut(table.take(~remark & ~summary & (figures == 0)))
    _check_shapes(table.take(~note & ~heading & ~summary), layout, roles)
    notes = tuple(_text(table, row) for row in np.flatnonzero(note)[:SAMPLE])
    if note.any():
        account.how.append(
            f"Passed over {counted(int(note.sum()), 'row')} of notes: {listing(table.lines[note], 5)}."
        )
    table = _filled_down(table, roles, ~note & ~summary, account)
    table = _with_sections(table, layout, roles, heading & ~below)
    has_cells = figures + words > 0 if values else keyed | ~heading
    return Body(table, summary, notes).take(~note & ~heading & (has_cells | is_data))


def _count(masks: list[Mask], table: Table) -> np.ndarray[tuple[int, ...], np.dtype[np.int16]]:
    total = np.zeros(len(table.lines), np.int16)
    for mask in masks:
        total += mask
    return total


def _text(table: Table, row: int | np.integer) -> str:
    return " ".join(filter(None, table.cells(row)))


def _first_cells(table: Table) -> Column:
    """The first column, or where a row is empty there, the second."""
    both = Column.stacked("", table.columns[:2])
    count = len(table.lines)
    return both.take(np.arange(count) + count * (~table.columns[0].filled() & (len(table.columns) > 1)))


def _repeated_headers(table: Table, layout: Layout, roles: Roles) -> Mask:
    """Rows that repeat the header, as at the top of each printed page. A different header is refused."""
    repeated = np.zeros(len(table.lines), bool)
    suspects = np.zeros(len(table.lines), bool)
    for _, cells in layout.header_rows:
        for i in [*roles.anchors, *roles.value_columns[:1], 0]:
            if i < len(cells) and cells[i] and not is_number(cells[i]):
                suspects |= (np.strings.lower(table.columns[i].texts) == cells[i].lower())[
                    table.columns[i].codes
                ]
    known = [fold(" ".join(cells)) for _, cells in layout.header_rows]
    for row in np.flatnonzero(suspects):
        repeated[row] = fold(_text(table, row)) in known
        if (
            not repeated[row]
            and layout.header_rows[0][1][0] == table.columns[0][row]
            and sum(map(bool, table.cells(row))) > 1
        ):
            raise Refusal(
                "a second table with other headers starts here. Put each table in a file or sheet of its own.",
                int(table.lines[row]),
            )
    return repeated


def _keyed(table: Table, roles: Roles) -> Mask:
    """Rows with a date, a year or an age where one belongs."""
    tests = [table.columns[i].where(_IS_KEY[name]) for name, i in roles.keys.items() if name in _IS_KEY]
    return _count(tests or [table.columns[roles.anchors[0]].filled()], table) > 0


def _summaries(table: Table, roles: Roles) -> Mask:
    """Totals stand in place of a key. One that has a date of its own is an "all ports" row, judged later."""
    summary = _count([table.columns[i].where(_summarises) for i in roles.anchors], table) > 0
    undated = ~table.columns[roles.anchors[-1]].filled() if roles.anchors else np.ones_like(summary)
    names = [table.columns[i].take(undated) for i, label in roles.labels.items() if label is not Label.REMARK]
    rest = table.take(undated)
    labelled = _count([column.where(_summarises) for column in names], rest) > 0
    nameless = _count([column.filled() for column in names], rest) == 0
    # A row of figures without any name is a total if it adds up, which is checked with the other totals.
    summary[undated] |= labelled | (
        nameless & (bool(roles.anchors) or not nameless.all()) & _has_number(rest, roles)
    )
    return summary


def _summarises(cell: str) -> bool:
    # Dates are many and never totals, so they skip the slower test.
    return (cell[:1] + cell[-1:]).strip("0123456789Z") != "" and says_summary(cell)


def _has_number(table: Table, roles: Roles) -> Mask:
    return _count([table.columns[i].where(is_number) for i in roles.value_columns], table) > 0


def _refuse_uncut(table: Table) -> None:
    uncut = _first_cells(table).where(lambda cell: is_uncut(cell) and not is_date(cell))
    if uncut.any():
        raise Refusal(
            "this row's cells are not separated as the header's are. Separate them in the same way.",
            int(table.lines[uncut][0]),
        )


def _check_shapes(table: Table, layout: Layout, roles: Roles) -> None:
    """Refuse rows whose cells may have slid into the wrong columns."""
    form, width = layout.grid.form, len(layout.headers)
    if form == "sheet" or not len(table.lines):
        return
    long = table.overflow.filled()
    if form == "commas" and not layout.headers[-1] and layout.headers.index("", 1) - 1 in roles.value_columns:
        long |= table.columns[layout.headers.index("", 1)].where(str.isdigit)
    if form == "aligned":
        long = table.overflow.where(is_value)
    if long.any():
        advice = (
            "If its numbers hold commas, put them in quotes"
            if form == "commas"
            else "Give each column a header"
        )
        raise Refusal(
            f"this row has more cells than the header. {advice}, or save it as .xlsx.",
            int(table.lines[long][0]),
        )
    needed = max(i for i in [*roles.value_columns, *roles.keys.values(), 0] if i < width) + 1
    short = (table.widths < (width if form == "aligned" else needed)) & (table.widths > 1)
    # The year in course stops early.
    if roles.across and form == "aligned":
        short[-1] = False
    if short.any() and form == "aligned":
        raise Refusal(
            "this row has fewer cells than the header, and the spaces do not show which is missing. Write NA there.",
            int(table.lines[short][0]),
        )
    if (
        short[-1]
        and short.sum() == 1
        and len(short) > 1
        and not roles.across
        and not layout.grid.ends_whole()
    ):
        raise Refusal(
            "the file stops in the middle of this row. Copy it again, or complete the row.",
            int(table.lines[-1]),
        )


def _filled_down(table: Table, roles: Roles, usable: Mask, account: Account) -> Table:
    """Repeat a year or a name that is written only where it changes."""
    names = sorted([*roles.keys.values(), *(i for i, label in roles.labels.items() if label in _NAMES)])
    rows = np.flatnonzero(usable)
    named_further_on = np.zeros(len(rows), bool)
    for i in reversed(names):
        column = table.columns[i].take(rows)
        filled = column.filled()
        gaps = ~filled & named_further_on
        named_further_on |= filled
        if not gaps.any() or gaps.mean() < OUTLINE_SHARE or gaps[: filled.argmax() + 1].any():
            continue
        if (filled[1:] & (column.codes[1:] == column.codes[:-1])).any() or not filled.any():
            continue
        above = np.maximum.accumulate(np.where(filled, np.arange(len(rows)), 0))
        source = np.arange(len(usable))
        source[rows[gaps]] = rows[above[gaps]]
        table = table.with_column(i, table.columns[i].take(source))
        account.how.append(f"Empty cells of {quoted(column.header)} repeat the cell above.")
    return table


def _with_sections(table: Table, layout: Layout, roles: Roles, heading: Mask) -> Table:
    """Make the headings between blocks of rows a column, since they may name a year, a port or a species."""
    if not heading.any():
        return table
    texts = [] if heading[0] else [" ".join(layout.titles[-2:])]
    starts = heading & ~np.r_[False, heading[:-1]]
    for row in np.flatnonzero(heading):
        texts.append(_text(table, row) if starts[row] else f"{texts.pop()} {_text(table, row)}"[-SAMPLE:])
    roles.section = len(table.columns)
    roles.labels[roles.section] = Label.PART if roles.adds_sections else _label_of_headings(texts[:SAMPLE])
    return table.with_column(len(table.columns), Column.of(SECTION, texts, np.cumsum(starts) - heading[0]))


def _label_of_headings(texts: list[str]) -> Label:
    """Headings such as "Puerto: Ilo" say what they tell apart."""
    said = label_of(fold(texts[-1]).partition(" ")[0], texts)
    is_place = (
        said in (Label.STATION, Label.PART) and len(set(map(frozenset, map(variables_in, texts[1:])))) < 2
    )
    return said if is_place or said is Label.SPECIES else label_of(SECTION, texts)
