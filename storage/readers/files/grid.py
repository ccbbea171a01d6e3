"""A file, or one sheet of it, as numbered rows of text cells."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from typing import Any, Literal

from phrasing import Text
from storage.readers import instructions as limits
from storage.readers.account import Refusal
from storage.readers.cells.months import english_months
from storage.readers.cells.spelling import clean

# The header is looked for in this many rows. The longest preamble that we have met has 46.
HEAD_ROWS = 400

Row = tuple[int, list[str]]
Rows = Generator[Row, None, None]
# The first and last row, numbered from 1, and the first and last column, from 0.
Range = tuple[int, int, int, int]


@dataclass(frozen=True)
class CellGrid:
    form: Literal["commas", "delimited", "aligned", "sheet"]
    description: Text
    rows: Callable[[], Rows]
    sheet: str = ""
    # Whether the last line is finished, which it is not in a file that was cut off.
    ends_whole: Callable[[], bool] = lambda: True
    merged: list[Range] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    separator: Any = None
    # Old Macintosh workbooks count their days from 1904, so their day numbers are this much smaller.
    days_short: int = 0
    loaded: dict[object, Any] = field(default_factory=dict, init=False)

    @cached_property
    def head(self) -> tuple[list[Row], Refusal | None]:
        """The first rows that are not empty, and the fault that cut them short, if any."""
        found: list[Row] = []
        try:
            with closing(self.rows()) as rows:
                for number, cells in rows:
                    check_columns(len(cells), number)
                    if any(map(str.strip, cells)):
                        found.append((number, [clean(cell) for cell in cells]))
                    if len(found) == HEAD_ROWS:
                        break
        except Refusal as fault:
            return found, fault
        return found, None


def recut(grid: CellGrid, recast: Callable[[list[str]], list[str]], **changes: Any) -> CellGrid:
    """With each row's cells passed through `recast`."""

    def rows() -> Rows:
        with closing(grid.rows()) as written:
            yield from ((number, recast(cells)) for number, cells in written)

    return replace(grid, rows=rows, **changes)


def in_english(grid: CellGrid, language: str) -> CellGrid:
    """With the months' names of another language put into English."""
    translate = lru_cache(maxsize=10_000)(partial(english_months, language=language))
    return recut(grid, lambda cells: list(map(translate, cells)))


def uncovered(rows: Callable[[], Rows], merged: list[Range]) -> Rows:
    """A merged range shows its first cell only, though the others may still hold what they once did."""
    coming = sorted(merged, reverse=True)
    covering: list[Range] = []
    with closing(rows()) as written:
        for number, cells in written:
            while coming and coming[-1][0] <= number:
                covering.append(coming.pop())
            covering = [each for each in covering if each[1] >= number]
            for top, _, left, right in covering:
                for i in range(left + (number == top), min(right + 1, len(cells))):
                    cells[i] = ""
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells


def check_columns(count: int, row: int) -> None:
    if count > limits.MAX_COLUMNS:
        raise Refusal.say(
            "there are more than {max_columns:,} columns, which is the limit. Keep only those needed.",
            at=row,
            max_columns=limits.MAX_COLUMNS,
        )
