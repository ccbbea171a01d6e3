"""The cells under a header, held compactly: a national landings file has 14 million of them."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, dropwhile, islice, zip_longest
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from storage.readers.cells.spelling import clean, fold
from storage.readers.files.grid import CellGrid, check_columns

Mask = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]
Floats = NDArray[np.float64]
# Arrays of StringDType, for which numpy has no scalar type.
Texts = NDArray[Any]
Scalar = TypeVar("Scalar", bound=np.generic)

# The different cells of a column that are looked at to judge what it holds.
SAMPLE = 300
# Few enough that they are freed before the garbage collector takes an interest in them.
ROWS_AT_A_TIME = 200
# Cells are numbered in batches of this many, over all columns.
CELLS_AT_A_TIME = 2_000_000
# A column's texts that are remembered from batch to batch, so as to store each only once.
REMEMBERED_TEXTS = 500_000


@dataclass(frozen=True)
class Column:
    """Each row's cell is `texts[codes[row]]`, so a cell that recurs is stored and parsed once."""

    header: str
    texts: Texts
    codes: NDArray[np.int32]
    # What each named function made of the texts, and of which, since guessing and applying ask the same.
    known: dict[object, Any] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, header: str, texts: Sequence[str], codes: NDArray[np.integer]) -> "Column":
        return cls(header, np.array(texts, dtype=StringDType()), codes.astype(np.int32))

    def __getitem__(self, row: int | np.integer) -> str:
        return str(self.texts[self.codes[row]])

    def take(self, rows: Mask | Integers) -> "Column":
        return self if rows.dtype == bool and rows.all() else replace(self, codes=self.codes[rows])

    @cached_property
    def used(self) -> Mask:
        """Which texts some row holds."""
        used = np.zeros(len(self.texts), bool)
        used[self.codes] = True
        return used

    def by_text(
        self, read: Callable[[str], object], dtype: type[Scalar], width: int = 0, only: Mask | bool = True
    ) -> NDArray[Scalar]:
        """`read` of each text that is used; it returns one value, or `width` of them."""
        size, shape = len(self.texts), (width,) if width else ()
        blank = np.zeros((size, *shape), dtype), np.zeros(size, bool)
        is_named = "<" not in getattr(read, "__qualname__", "<")
        results, done = self.known.setdefault((read, dtype), blank) if is_named else blank
        wanted = self.used & ~done & only
        found: Iterable[Any] = map(read, self.texts[wanted])
        flat = chain.from_iterable(found) if width else map(bool, found) if dtype is np.bool_ else found
        results[wanted] = np.fromiter(flat, dtype).reshape(-1, *shape)
        done |= wanted
        return np.asarray(results, dtype)

    def each(self, read: Callable[[str], object], dtype: type[Scalar], width: int = 0) -> NDArray[Scalar]:
        return self.by_text(read, dtype, width).take(self.codes, axis=0)

    def holding(self, texts: Mask) -> Mask:
        """The rows that hold these texts. Most tests fit every row or none."""
        held = texts[self.used]
        return np.full(len(self.codes), held.any()) if held.all() or not held.any() else texts[self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        return self.holding(self.by_text(test, np.bool_))

    def saying(self, test: Callable[[str], object]) -> Mask:
        """`where`, for a test of words. Bare numbers and dates, which are many, are spared it."""
        if "words" not in self.known:
            self.known["words"] = np.strings.lstrip(self.texts, "0123456789-:.,TZ") != ""
        has_words = self.known["words"]
        return self.holding(self.by_text(test, np.bool_, only=has_words) & has_words)

    def rewritten(self, rewrite: Callable[[str], str]) -> "Column":
        return Column.of(self.header, [rewrite(text) for text in self.texts], self.codes)

    def filled(self) -> Mask:
        return self.holding(self.texts != "")

    def identities(self) -> Integers:
        """A number for each cell, the same for cells that differ only in case or accents."""
        return self.each(_identity_number, np.int64)

    @property
    def is_varied(self) -> bool:
        return len(self.distinct(SAMPLE)) > 1

    def distinct(self, limit: int | None = None) -> list[str]:
        """The different cells that are not empty, in the file's order, among the first `limit` stored."""
        used = np.flatnonzero(self.used)[:limit]
        texts = {identity(text): text for text in self.texts[used] if text}
        return list(texts.values())


def mixed(first: NDArray[np.integer], others: Iterable[Integers]) -> Integers:
    """One number for each combination of several identities, by polynomial hashing in 64 bits."""
    result = first.astype(np.int64)
    for other in others:
        result *= 1_000_003
        result += other
    return result


def _identity_number(text: str) -> int:
    return hash(identity(text))


def identity(text: str) -> str:
    # Folding drops the sign, and 30°S is not 30°N.
    return "-" * text.startswith("-") + fold(text)


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    # Each row's number in the file, how many cells it has there, and its first cell past the header's end.
    lines: Integers
    widths: Integers
    overflow: Column

    def take(self, rows: Mask | Integers) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        columns = tuple(column.take(rows) for column in self.columns)
        return Table(columns, self.lines[rows], self.widths[rows], self.overflow.take(rows))

    def with_column(self, index: int, column: Column) -> "Table":
        """With one column replaced, or added if `index` is past the last."""
        return replace(self, columns=(*self.columns[:index], column, *self.columns[index + 1 :]))

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def cells(self, row: int | np.integer) -> list[str]:
        return [column[row] for column in self.columns]

    def text(self, row: int | np.integer) -> str:
        return " ".join(filter(None, self.cells(row)))

    def first_cells(self) -> Column:
        """The first column, or where a row is empty there, the second."""
        first, second = self.columns[0], self.columns[:2][-1]
        if first.filled().all():
            return first
        codes = np.where(first.filled(), first.codes, second.codes + len(first.texts))
        return Column("", np.concatenate([first.texts, second.texts]), codes)


class _Coder:
    """Numbers a column's different cells by their 64-bit hashes, which is faster than a dictionary."""

    def __init__(self) -> None:
        self.texts: list[Texts] = []
        self.codes = array("i")
        self.known = np.zeros(0, np.int64)
        # The batch: each cell's hash, and the cells set apart by NUL, which no grid holds.
        self.hashes = array("q")
        self.cells: list[str] = []

    def add(self, cells: Sequence[str]) -> None:
        self.hashes.fromlist(list(map(hash, cells)))
        self.cells.append("\0".join(cells))

    def store(self) -> None:
        old = self.known if len(self.known) < REMEMBERED_TEXTS else self.known[:0]
        codes, self.known = pd.factorize(np.concatenate([old, np.frombuffer(self.hashes, np.int64)]))
        self.codes.frombytes(
            (codes[len(old) :] + sum(map(len, self.texts)) - len(old)).astype(np.int32).tobytes()
        )
        # Each new text takes the next number.
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1)[len(old) :]).tolist()
        cells = "\0".join(self.cells).split("\0") if firsts else []
        self.texts.append(np.array([clean(cells[i]) for i in firsts], StringDType()))
        self.hashes, self.cells = array("q"), []

    def column(self) -> Column:
        self.store()
        texts, self.texts = np.concatenate(self.texts), []
        return Column("", texts, np.frombuffer(self.codes, np.int32))


def load(grid: CellGrid, headers: Sequence[str], first_line: int) -> Table:
    """Every row from `first_line` on that is not empty. The grid keeps them, for the next guess."""
    if (key := (len(headers), first_line)) not in grid.loaded:
        grid.loaded.clear()
        grid.loaded[key] = _load(grid, *key)
    table: Table = grid.loaded[key]
    named = (replace(column, header=header) for column, header in zip(table.columns, headers, strict=True))
    return replace(table, columns=tuple(named))


def _load(grid: CellGrid, width: int, first_line: int) -> Table:
    coders = [_Coder() for _ in range(width + 1)]
    lines, widths = array("i"), array("i")
    with closing(grid.rows()) as rows:
        body = chain(islice(dropwhile(lambda row: row[0] < first_line, rows), 1), rows)
        while chunk := list(islice(body, ROWS_AT_A_TIME)):
            numbers, trimmed = zip(*chunk, strict=True)
            lines.fromlist(list(numbers))
            widths.fromlist(counts := list(map(len, trimmed)))
            # The last coder takes the first cell past the header's end.
            if max(counts) > width:
                trimmed = tuple(_trimmed(line, cells, width) for line, cells in chunk)
            for coder, cells in zip_longest(coders, zip_longest(*trimmed, fillvalue="")):
                coder.add(cells or [""] * len(chunk))
                if len(coder.hashes) * len(coders) > CELLS_AT_A_TIME:
                    coder.store()
    *columns, overflow = (coder.column() for coder in coders)
    table = Table(tuple(columns), np.frombuffer(lines, np.int32), np.frombuffer(widths, np.int32), overflow)
    filled = np.logical_or.reduce([column.filled() for column in (*columns, overflow)])
    return table.take(filled)


def _trimmed(line: int, cells: list[str], width: int) -> list[str]:
    check_columns(len(cells), line)
    return [*cells[:width], next(filter(str.strip, cells[width:]), "")]
