"""Where the table starts, and what its columns are called."""

import re
from dataclasses import dataclass
from enum import IntEnum
from itertools import zip_longest

from phrasing import say
from storage.readers.account import Refusal, names_of, quoted
from storage.readers.applying.fitting import header_texts
from storage.readers.cells.dates import (
    full_year,
    is_uncut,
    looks_like_time,
    month_name,
    month_number,
    years_in,
)
from storage.readers.cells.months import english_month
from storage.readers.cells.numbers import is_value
from storage.readers.cells.spelling import fold
from storage.readers.cells.vocabulary import meaning
from storage.readers.files.grid import CellGrid, Row
from storage.readers.guessing.across import Across, find_across
from storage.readers.guessing.headers import Names, as_one, has_figures
from storage.readers.instructions import ReadOptions, split_pairs
from storage.readers.plan import Plan
from storage.readers.questions import Open, option

# A header may be followed by this many headings or rows of units before the first row of figures.
GAP_ROWS = 4
# Rows enough to tell a good separator from a bad one. Spaces fail only now and then, so they need more.
TRIAL_ROWS = 60


class Recognised(IntEnum):
    """Of a table's keys and its variables, how much its header names."""

    NEITHER = 0
    ONE = 1
    BOTH = 2


@dataclass(frozen=True)
class TableShape:
    grid: CellGrid
    header_rows: tuple[Row, ...]
    headers: tuple[str, ...]
    first_line: int
    across: Across | None
    recognised: Recognised
    # Of the first rows that have figures, the share that have a cell for each header and no more.
    fit: float


def find_table(grids: list[CellGrid], plan: Plan, options: ReadOptions, about: str) -> TableShape:
    names = Names({fold(header): name.lower() for name, header in split_pairs(options.columns)})
    found: list[TableShape] = []
    faults: list[Refusal] = []
    is_empty = True
    for grid in grids:
        rows, fault = grid.head
        rows = [row for row in rows if row[0] not in plan.skip_rows and row[0] <= (plan.last_row or row[0])]
        is_empty &= not rows
        faults += [fault] if fault else []
        if layout := _as_given(grid, rows, plan, names) if plan.header_rows else _locate(grid, rows, names):
            found.append(layout)
            is_text = grid.form in ("commas", "delimited") and not grid.sheet
            if is_text and layout.recognised is Recognised.BOTH and layout.fit == 1:
                break
    best = max(found, key=lambda layout: (layout.recognised, layout.fit), default=None)
    if faults and (not best or best.recognised < Recognised.BOTH or best.grid.form in ("sheet", "aligned")):
        raise faults[0]
    if any(
        {"horizon", "target"} <= set(layout.headers) and {"origin", "origin_date"} & set(layout.headers)
        for layout in found
    ):
        raise Refusal.say(
            "these are forecasts, as cardumen exports them, and they would pass for what was landed. Import "
            "the records that they were made from."
        )
    if is_empty:
        raise Refusal.say("the file is empty. Save or copy it again.")
    if not best:
        raise Refusal.say(
            "no table was found. It needs headers, such as month,catch, with rows of figures under them."
        )
    sheets = {
        each.grid.sheet: each for each in found if each.grid.sheet and each.recognised is best.recognised
    }
    if len(sheets) > 1:
        _ask_of_sheets(sheets, about)
    return best


def _ask_of_sheets(sheets: dict[str, TableShape], about: str) -> None:
    names = sorted(sheets, key=lambda name: not set(fold(name).split()) & set(fold(about).split()))
    answers = [option(say("only {name}", name=quoted(name)), "--sheet", name) for name in names]
    is_by_year = False
    if len({each.headers for each in sheets.values()}) == 1:
        is_by_year = all(years_in([name]) for name in names)
        answers.insert(0 if is_by_year else 1, option(say("all of them, one under another"), "--sheet", "*"))
    raise Open(
        say("several sheets hold tables: {items}. Which is to be read?", items=names_of(sheets)),
        answers,
        is_by_year or set(fold(names[0]).split()) & set(fold(about).split()),
    )


def _as_given(grid: CellGrid, rows: list[Row], plan: Plan, names: Names) -> TableShape | None:
    given = tuple((line, dict(rows).get(line, [])) for line in plan.header_rows)
    cells, body = [row for _, row in given], [row for line, row in rows if line > plan.header_rows[-1]]
    headers = (len(cells) == 2 and all(cells) and as_one(cells[0], cells[1], names)) or header_texts(cells)
    recognised = Recognised(bool(names.keys(headers)) + (len(headers) > 1))
    across, fit = find_across(headers), _fit(headers, body, grid)
    layout = TableShape(grid, given, tuple(headers), given[-1][0] + 1, across, recognised, fit)
    return layout if headers and body else None


def _locate(grid: CellGrid, rows: list[Row], names: Names) -> TableShape | None:
    figures = [has_figures(cells) for _, cells in rows]
    found: list[TableShape] = []
    for i, (_, cells) in enumerate(rows):
        # The search ends at the figures under the first convincing header.
        if figures[i] and found and found[-1].first_line <= rows[i][0] and any(map(_is_convincing, found)):
            break
        if any(figures[i + 1 : i + 2 + GAP_ROWS]) and (
            not figures[i] or find_across(cells) or _names_keys(cells)
        ):
            found += _under_header(grid, rows, i, names)
    # Of two headers over the same figures, the upper is a line of the title.
    best = max(
        found,
        key=lambda layout: (layout.recognised, layout.fit, len(layout.header_rows), layout.first_line),
        default=None,
    )
    if best and best.recognised is Recognised.BOTH:
        return best
    bare = _without_header(grid, rows)
    return bare if bare and (not best or bare.across or best.fit < 0.5) else best


def _names_keys(cells: list[str]) -> bool:
    """Regions or gears may be headed by their numbers, beside a plain Año or Mes."""
    return sum(map(bool, cells)) > 3 and any(
        meaning(cell) in (("year", True), ("month", True)) for cell in cells[:3]
    )


def _is_convincing(layout: TableShape) -> bool:
    return layout.recognised is Recognised.BOTH and layout.fit > 0


def _under_header(grid: CellGrid, rows: list[Row], i: int, names: Names) -> list[TableShape]:
    """The table whose header starts in row i: of that row alone, or with the next."""
    upper, lower = rows[i][1], rows[i + 1][1]
    both = as_one(upper, lower, names) if grid.form != "aligned" or len(upper) == len(lower) else None
    headers, depth = (both, 2) if both else (upper, 1)
    body = [cells for _, cells in rows[i + depth :][: None if grid.form == "aligned" else TRIAL_ROWS]]
    # A bank's download has one title over its figures, and none over its months.
    is_series = len(headers) == 2 and not headers[0] and any(looks_like_time(cells[0]) for cells in body[:1])
    if not body or (sum(map(bool, headers)) < 2 and not names.has_variable(headers) and not is_series):
        return []
    if grid.form != "commas" and all(
        len(cells) == len(headers) + 1 and cells[0] == str(n) for n, cells in enumerate(body, 1)
    ):
        # R writes no header for its row numbers.
        headers = ["", *headers]
    fit = _fit(headers, body, grid)
    if sum(map(bool, headers)) < 2 and (not fit or (headers[0] and names.of(headers[0]) != "length")):
        return []
    across = find_across(headers)
    has_key = bool(names.keys(headers)) or any(looks_like_time(cells[0]) for cells in body[:GAP_ROWS])
    recognised = Recognised.BOTH if across else Recognised(has_key + names.has_variable(headers))
    if grid.form == "sheet":
        headers = headers + [""] * (max(map(len, body)) - len(headers))
    header_rows = tuple(rows[i : i + depth])
    return [TableShape(grid, header_rows, tuple(headers), header_rows[-1][0] + 1, across, recognised, fit)]


def _fit(headers: list[str], body: list[list[str]], grid: CellGrid) -> float:
    def fits(cells: list[str]) -> bool:
        if any(
            is_value(cell) and not header
            for header, cell in zip_longest(headers[1:], cells[1:], fillvalue="")
        ):
            return False
        # Two numbers in one cell show that the line was cut in the wrong places.
        if grid.form == "aligned" and any(re.search(r"\d -?\d", c) and not is_value(c) for c in cells[1:]):
            return False
        return grid.form == "sheet" or len(cells) >= len(headers)

    rows = [cells for cells in body if has_figures(cells) or is_uncut(cells[0])]
    return sum(map(fits, rows)) / max(len(rows), 1)


def _without_header(grid: CellGrid, rows: list[Row]) -> TableShape | None:
    for i, (line, cells) in enumerate(rows):
        if headers := _implied_headers(cells):
            across = find_across(headers)
            # The first years of a table may have no figures yet.
            earlier = [row for _, row in rows[:i] if any(row[1:]) or not full_year(row[0])]
            above = earlier[-1] if earlier else []
            # Twelve columns that have names of their own are not months.
            is_named = len(above) == len(cells) or (
                bool(across) and len(above) == 12 and grid.form != "aligned"
            )
            is_header = is_named and not has_figures(above) and (not across or sum(map(bool, above)) > 6)
            # A row of data that does not fit must not pass for a title.
            is_data = sum(map(is_value, above)) > 2 or any(map(looks_like_time, above[:1]))
            if is_header or is_data:
                return None
            fit = _fit(headers, [cells for _, cells in rows[i:]], grid)
            recognised = Recognised.BOTH if across else Recognised.ONE
            return TableShape(grid, (), tuple(headers), line, across, recognised, fit)
    return None


def _implied_headers(cells: list[str]) -> list[str]:
    """NOAA's year and twelve months; or a year, a month and a value; or a date and its values."""
    first, *rest = cells
    filled = [cell for cell in rest if cell]
    if not filled or not all(map(is_value, filled)):
        return []
    # NOAA's first line gives the first and last years.
    if full_year(first) and len(rest) == 12 and not (len(filled) == 1 and full_year(filled[0])):
        return ["year", *map(english_month, range(1, 13))]
    if full_year(first) and len(rest) == 2 and month_number(rest[0]):
        return ["year", "month", "column 3"]
    if looks_like_time(first) and not month_name(first):
        return ["date", *(f"column {number}" for number in range(2, len(cells) + 1))]
    return []
