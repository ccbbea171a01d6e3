"""Text whose columns are lined up with spaces, where only its position shows which cell is empty."""

import re
from functools import partial
from itertools import groupby, islice, pairwise

from phrasing import say
from storage.readers.cells.dates import looks_like_time
from storage.readers.cells.numbers import is_value
from storage.readers.cells.spelling import LONGEST_CELL, says_summary, starts_note
from storage.readers.files.decoding import TextFile
from storage.readers.files.grid import HEAD_ROWS, CellGrid, Rows

Span = tuple[int, int]

# Cells are two spaces apart where they may hold a space themselves, else one. A unit in brackets belongs to
# the word before it, and Fortran leaves no space before a minus sign: 23.4-0.4. A sign of money belongs to
# the figure after it, however far.
CELLS = {
    "wide spaces": re.compile(r"(?:[$€£] +(?=\d))?\S+(?: \S+)*"),
    "spaces": re.compile(r"^#+ *\S+|[$€£] +\d\S*|-?\d+\.\d+(?=-\d+\.\d)|\"[^\"]*\"|\S+(?: \([^)]{0,80}\))?"),
}


def aligned_grid(text: TextFile, separator: str) -> CellGrid:
    description = say("{encoding} text aligned with spaces", encoding=text.name)
    return CellGrid("aligned", description, partial(_rows, text, CELLS[separator]), separator=separator)


def _rows(text: TextFile, cell: re.Pattern[str]) -> Rows:
    head = [_spaced(line[:LONGEST_CELL]) for line in islice(text.lines(), HEAD_ROWS) if not _is_rule(line)]
    columns = _columns([list(cell.finditer(line)) for line in head])
    for number, line in enumerate(text.lines(), 1):
        if not _is_rule(line):
            yield number, _place(list(cell.finditer(_spaced(line))), columns)


def _spaced(line: str) -> str:
    """Files written for MATLAB open their comments with %."""
    return ("#" + line[1:] if line.startswith("%") else line).expandtabs()


def _is_rule(line: str) -> bool:
    return not line.strip("-=_+─═ \t\n")


def _columns(lines: list[list[re.Match[str]]]) -> list[Span]:
    """Where each column lies, from the longest run of lines of figures; nothing if they do not line up."""
    runs = [
        list(run) for figures, run in groupby(range(len(lines)), lambda i: _has_figures(lines[i])) if figures
    ]
    if not runs:
        return []
    run = max(runs, key=len)
    body = [lines[i] for i in run if not says_summary(lines[i][0][0])]
    columns = _spans(body)
    # Only the header shows a column that is empty throughout.
    header = lines[run[0] - 1] if run[0] else []
    if len(header) > len(columns) and len(with_header := _spans([header, *body])) == len(header):
        # A word close behind another with nothing under it is part of that header: Captura kg.
        close = [word for before, word in pairwise(header) if word.start() - before.end() < 2]
        if all(_slots([word], columns) for word in close):
            return with_header
    if len(columns) > len(header) == max(map(len, body), default=0):
        # Full rows have made more columns than they have cells, so they do not line up.
        return []
    return columns


def _has_figures(cells: list[re.Match[str]]) -> bool:
    figures = sum(is_value(cell[0]) or looks_like_time(cell[0]) for cell in cells)
    return figures >= len(cells) / 3 and bool(cells) and not starts_note(cells[0][0])


def _spans(lines: list[list[re.Match[str]]]) -> list[Span]:
    spans: list[Span] = []
    for start, end in sorted({cell.span() for cells in lines for cell in cells}):
        if spans and start < spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    return spans if all(_slots(cells, spans) for cells in lines) else []


def _slots(cells: list[re.Match[str]], columns: list[Span]) -> list[int]:
    """The column of each cell; nothing unless each lies in exactly one, and alone."""
    slots: list[int] = []
    for cell in cells:
        under = [i for i, (start, end) in enumerate(columns) if cell.start() < end and start < cell.end()]
        if len(under) != 1 or under == slots[-1:]:
            return []
        slots += under
    return slots


def _place(cells: list[re.Match[str]], columns: list[Span]) -> list[str]:
    slots = _slots(cells, columns) if len(cells) < len(columns) else []
    if not slots:
        return [cell[0] for cell in cells]
    placed = {slot: cell[0] for slot, cell in zip(slots, cells, strict=True)}
    return [placed.get(slot, "") for slot in range(len(columns))]
