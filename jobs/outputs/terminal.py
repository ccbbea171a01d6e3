"""Blocks as lines of text, with no charts. Users' text is never taken for markup or for terminal codes."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Literal

from jobs.outputs.blocks import Block, Grid, KeyFigures, Paragraph, Section

_PROSE_WIDTH = 100
_UNBOUNDED = 100_000
_GAP = 2
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"(?!\d{4}-\d)[<>×+−–-]?[\d,.%\s–−e+-]*")
# Once the lines are broken, only the space within a number needs to stay one that never breaks.
_BESIDE_A_WORD = re.compile(r"(?<!\d)\xa0|\xa0(?!\d)")
# Stands for a no-break space in a table, since Rich would break a line at one.
_GLUE = "\ue000"


def printable(words: str) -> str:
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", words)


def _wrapped(words: str, width: int | None) -> list[str]:
    if width is None:
        return [printable(words)] if words else []
    return textwrap.wrap(printable(words), min(width, _PROSE_WIDTH), break_on_hyphens=False)


def _holds_figures(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(_FIGURE.fullmatch(cell.replace(_GLUE, " ")) is not None for cell in filled) >= len(filled)


def _fixed_widths(columns: Sequence[Sequence[str]], room: int) -> list[int | None]:
    """Of the columns of figures, with headings of as few lines as will fit. Rich shares out the rest."""
    for lines in (1, 2, 3):
        widths = [max([_heading_width(heading, lines), *map(len, cells)]) for heading, *cells in columns]
        if sum(widths) + _GAP * (len(widths) - 1) <= room:
            break
    return [width if _holds_figures(each[1:]) else None for width, each in zip(widths, columns, strict=True)]


def _heading_width(heading: str, lines: int) -> int:
    least = max(map(len, heading.split()), default=1)
    return next(width for width in count(least) if len(textwrap.wrap(heading, width)) <= lines)


def _table(grid: Grid, width: int | None) -> list[str]:
    """Where it is too wide, headings and words take several lines. A figure never does."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text as Verbatim

    header, *rows = (
        [printable(cell).replace("\xa0", _GLUE) for cell in row] for row in (grid.header, *grid.rows)
    )
    columns = list(zip(header, *rows, strict=True))
    room = width or _UNBOUNDED
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for (heading, *cells), fixed in zip(columns, _fixed_widths(columns, room), strict=True):
        side: Literal["left", "right"] = "right" if _holds_figures(cells) else "left"
        table.add_column(Verbatim(heading), justify=side, overflow="fold", width=fixed)
    for row in rows:
        table.add_row(*map(Verbatim, row))
    console = Console(width=room, color_system=None)
    with console.capture() as captured:
        console.print(table)
    return [line.rstrip().replace(_GLUE, "\xa0") for line in captured.get().splitlines()]


def _lines(block: Block | Section, width: int | None) -> Iterator[str]:
    if isinstance(block, Section):
        if lines := as_lines(block.blocks, width):
            yield from (*_wrapped(block.title.upper(), width), *lines)
    elif isinstance(block, Paragraph):
        yield from _wrapped(f"{block.head} {block.text}".lstrip(), width)
    elif isinstance(block, KeyFigures):
        for each in block.figures:
            yield from _wrapped(f"{each.label}: {each.value}. {each.detail}".rstrip(), width)
    elif isinstance(block, Grid):
        yield from (*_wrapped(block.caption, width), *_table(block, width), *_wrapped(block.footnote, width))


def as_lines(blocks: Iterable[Block | Section], width: int | None) -> list[str]:
    """With no `width`, as for a pipe or a file, each paragraph and each row takes one line."""
    lines: list[str] = []
    follows_prose = False
    for block in blocks:
        if written := [_BESIDE_A_WORD.sub(" ", line) for line in _lines(block, width)]:
            is_prose = isinstance(block, Paragraph)
            lines += written if not lines or (is_prose and follows_prose) else ["", *written]
            follows_prose = is_prose
    return lines
