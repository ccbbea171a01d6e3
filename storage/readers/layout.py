"""Where the table starts, what its columns are called, and whether months, years or ages run across it."""

import re
from dataclasses import dataclass
from itertools import accumulate, zip_longest

from storage.readers.account import Refusal, listing, quoted
from storage.readers.across import Across, find_across
from storage.readers.dates import full_year, looks_like_time, month_name, month_number
from storage.readers.grid import Grid, Row
from storage.readers.numbers import is_number, is_value
from storage.readers.options import ReadOptions, split_pairs
from storage.readers.spelling import fold
from storage.readers.vocabulary import TIME, meaning

# A header may be followed by this many headings or rows of units before the first row of figures.
GAP_ROWS = 4
# Rows enough to tell a good way of cutting the text from a bad one.
TRIAL_ROWS = 100
_KEYS = frozenset({*TIME, "age", "length"}) - {"hour"}


@dataclass(frozen=True)
class Layout:
    grid: Grid
    titles: tuple[str, ...]
    header_rows: tuple[Row, ...]
    headers: tuple[str, ...]
    first_line: int
    across: Across | None
    # Whether keys and variables were recognised (2), keys or variables alone (1), or neither (0).
    recognised: int
    # The share of the first rows that have figures and as many cells as the header.
    fit: float


def find_table(grids: list[Grid], options: ReadOptions) -> Layout:
    heads = [(grid, *grid.head()) for grid in grids]
    found = [layout for grid, rows, _ in heads if (layout := _locate(grid, rows, options))]
    fault = next((fault for _, _, fault in heads if fault), None)
    best = max(found, key=lambda layout: (layout.recognised, layout.fit), default=None)
    if fault and (not best or best.recognised < 2 or best.grid.form in ("sheet", "aligned")):
        raise fault
    if not best:
        raise Refusal(
            "no table was found. It needs a row of headers, such as month,catch, with rows of figures under it."
            if any(rows for _, rows, _ in heads)
            else "the file is empty. Save or copy it again."
        )
    sheets = [
        layout.grid.sheet for layout in found if layout.grid.sheet and layout.recognised == best.recognised
    ]
    if len(sheets) > 1:
        raise Refusal(f"several sheets hold tables: {listing(map(quoted, sheets))}. Choose one with --sheet.")
    return best


def _locate(grid: Grid, rows: list[Row], options: ReadOptions) -> Layout | None:
    named = {fold(header): name for name, header in split_pairs(options.columns)}
    figures = [_has_figures(cells) for _, cells in rows]
    found: list[Layout] = []
    for i, (_, cells) in enumerate(rows):
        is_header = not figures[i] or find_across(cells)
        if is_header and any(figures[i + 1 : i + 2 + GAP_ROWS]) and any(cells):
            found += _under_header(grid, rows, i, named)
    best = max(found, key=lambda layout: layout.recognised, default=None)
    if best and best.recognised == 2:
        # Of two headers over the same figures, the upper is a line of the title.
        start = next(
            (line for (line, _), has in zip(rows, figures, strict=True) if has and line >= best.first_line), 0
        )
        rivals = [layout for layout in found if layout.recognised == 2 and layout.first_line <= start]
        return max(
            rivals or [best], key=lambda layout: (layout.fit, len(layout.header_rows), layout.first_line)
        )
    bare = _without_header(grid, rows)
    if bare and (not best or bare.across or best.fit < 0.5):
        return bare
    return max(
        found, key=lambda layout: (layout.recognised, layout.fit, len(layout.header_rows)), default=None
    )


def _has_figures(cells: list[str]) -> bool:
    return any(is_number(cell) or (looks_like_time(cell) and any(map(is_value, cells))) for cell in cells)


def _under_header(grid: Grid, rows: list[Row], i: int, named: dict[str, str]) -> list[Layout]:
    """The table whose header starts in row i: of that row alone, or with the next."""
    upper, lower = rows[i][1], rows[i + 1][1]
    joined = _joined(upper, lower, grid, named)
    headers, depth = (joined, 2) if joined else (upper, 1)
    across = find_across(headers)
    meanings = {named.get(fold(h)) or (found.name if (found := meaning(h)) else "") for h in headers if h}
    body = [cells for _, cells in rows[i + depth : i + depth + TRIAL_ROWS]]
    if not body or (sum(map(bool, headers)) < 2 and not meanings - _KEYS - {""} and "length" not in meanings):
        return []
    has_key = bool(meanings & _KEYS) or any(looks_like_time(cells[0]) for cells in body[:GAP_ROWS])
    has_variable = bool(meanings - set(TIME) - {"", "age"})
    recognised = 2 if across else has_key + has_variable
    fit = _fit(headers, body, grid)
    if len(headers) == 1 and not fit:
        return []
    titles = _titles(rows[: i + (depth == 2 and across is not None)])
    if grid.form == "sheet":
        headers = headers + [""] * (max(map(len, body)) - len(headers))
    header_rows = tuple(rows[i : i + depth])
    return [
        Layout(grid, titles, header_rows, tuple(headers), header_rows[-1][0] + 1, across, recognised, fit)
    ]


def _joined(upper: list[str], lower: list[str], grid: Grid, named: dict[str, str]) -> list[str] | None:
    """Two rows as one header, if the second holds units or the parts of merged cells."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    spread = list(accumulate((top for top, _ in pairs), lambda left, top: top or left))
    if find_across(lower) and not find_across([top for top in upper if not full_year(top)]):
        months = any(map(month_name, lower))
        if not any((top and not low) or (months and full_year(top)) for top, low in pairs):
            return None
        return [
            f"{low} {year}" if month_name(low) and full_year(year) else low or (top if len(upper) > 1 else "")
            for (top, low), year in zip(pairs, spread, strict=True)
        ]
    if (
        _has_figures(lower)
        or find_across(upper)
        or sum(map(bool, upper)) < 2 - (not upper[0])
        or not any(lower[1:])
    ):
        return None
    if any(map(looks_like_time, lower)) or (grid.form == "aligned" and len(lower) != len(upper)):
        return None
    if _names_key(lower, named) and not _names_key(upper, named):
        # Only a row that leaves the keys' columns empty groups the headers under it; any other is a title.
        if upper[0] or not any(upper):
            return None
        return [f"{top} {low}".strip() for top, (_, low) in zip(spread, pairs, strict=True)]
    if sum(meaning(low) is not None and meaning(low) == meaning(top) for top, low in pairs) == len(pairs):
        return None
    return [
        _with_unit(top or (group if low else ""), low)
        for (top, low), group in zip(pairs, spread, strict=True)
    ]


def _names_key(cells: list[str], named: dict[str, str]) -> bool:
    return any(named.get(fold(c)) in _KEYS or ((found := meaning(c)) and found.name in _KEYS) for c in cells)


def _with_unit(top: str, low: str) -> str:
    if not (top and low):
        return top or low
    return f"{top} {low}" if low[0] in "([" else f"{top} ({low})"


def _titles(rows: list[Row]) -> tuple[str, ...]:
    return tuple(" ".join(filter(None, cells)) for _, cells in rows)


def _fit(headers: list[str], body: list[list[str]], grid: Grid) -> float:
    def fits(cells: list[str]) -> bool:
        unnamed = any(cell and not header for header, cell in zip_longest(headers[1:], cells[1:]))
        is_short = grid.form != "sheet" and len(cells) < len(headers)
        # Two numbers in one cell show that the row was cut in the wrong places.
        fused = any(
            re.search(r"\d +-?\d", cell) and not is_value(cell)
            for cell in cells[1:]
            if grid.form == "aligned"
        )
        return _has_figures(cells) and not (unnamed or is_short or fused)

    return sum(map(fits, body)) / max(sum(map(_has_figures, body)), 1)


def _without_header(grid: Grid, rows: list[Row]) -> Layout | None:
    """NOAA's year and twelve months; or a date and a value; or a year, a month and a value."""
    for i, (line, cells) in enumerate(rows):
        first, *rest = cells
        if not rest or not all(is_value(cell) or not cell for cell in rest):
            continue
        if full_year(first) and len(rest) == 12:
            headers = [
                "year",
                *["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"],
            ]
        elif full_year(first) and len(rest) == 2 and month_number(rest[0]):
            headers = ["year", "month", "column 3"]
        elif looks_like_time(first) and not month_name(first):
            headers = ["date", *(f"column {number}" for number in range(2, len(cells) + 1))]
        else:
            continue
        fit = _fit(headers, [cells for _, cells in rows[i : i + TRIAL_ROWS]], grid)
        across = find_across(headers)
        if i and len(rows[i - 1][1]) == len(cells) and not across and not _has_figures(rows[i - 1][1]):
            return None
        return Layout(grid, _titles(rows[:i]), (), tuple(headers), line, across, 2 if across else 1, fit)
    return None
