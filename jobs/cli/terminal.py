"""Print results to standard output. Users' text is never taken for markup or for terminal codes."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable

from jobs.cli.arguments import Form
from jobs.cli.codes import CODED, HEADINGS
from jobs.locale.language import decimals_for, spoken
from jobs.outputs.tables import DataTable, plain, to_csv, to_json
from phrasing import Text, say
from phrasing.conventions import formatted

_PROSE_WIDTH = 100
# Into a pipe or a file, a table takes the room that it needs.
_UNBOUNDED = 100_000
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def harmless(text: Text | str) -> str:
    """In the user's language, and with nothing that a terminal would obey."""
    words = text if isinstance(text, str) else spoken().label(text)
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", words)


def print_lines(lines: Iterable[Text | str]) -> None:
    for line in lines:
        print(harmless(line), flush=True)


def print_aside(text: Text | str) -> None:
    print(harmless(text), file=sys.stderr)


def print_prose(text: Text | str) -> None:
    width = min(_PROSE_WIDTH, shutil.get_terminal_size().columns)
    wrap = sys.stdout.isatty()
    print_lines(
        textwrap.wrap(harmless(text), width, subsequent_indent="  ", break_on_hyphens=False)
        if wrap
        else [text]
    )


def figure(value: object) -> str:
    """Whole numbers, which are years and counts, stand as they are; others get four figures or more."""
    if isinstance(value, Text):
        return harmless(value)
    value = plain(value)
    if isinstance(value, bool):
        return harmless(say("yes") if value else say("no"))
    if isinstance(value, float):
        if value and not 1e-4 <= abs(value) < 1e15:
            return formatted(value, ".4g", spoken().code)
        digits = f"{value:z.{decimals_for([value]) + (abs(value) < 1000)}f}"
        return formatted(value, f"z,.{len(digits.partition('.')[2].rstrip('0'))}f", spoken().code)
    return "" if value is None else harmless(str(value))


def _is_numeric(value: object) -> bool:
    if isinstance(value, str):
        return re.fullmatch(r"[<>+−–-]?[\d,.%\s–−()-]*", value) is not None and not re.match(
            r"\d{4}-\d", value
        )
    return not isinstance(value, bool) and isinstance(value, int | float | None)


def print_table(table: DataTable, form: Form = "table", *, ours: bool = True) -> None:
    """The headings and codes of a table of `ours` are translated. CSV and JSON never are."""
    if form != "table":
        print(to_csv(table) if form == "csv" else to_json(table.records()), end="")
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text as Verbatim

    if table.title:
        print_lines(["", table.title])
    headings, coded = (HEADINGS, CODED) if ours else ({}, {})
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(table.columns):
        numeric = all(_is_numeric(plain(row[index])) for row in table.rows)
        grid.add_column(
            Verbatim(harmless(headings.get(name, name))),
            justify="right" if numeric else "left",
            overflow="fold",
        )
    for row in table.rows:
        cells = zip(table.columns, row, strict=True)
        worded = (
            coded[name](cell) if name in coded and isinstance(cell, str) else cell for name, cell in cells
        )
        grid.add_row(*(Verbatim(figure(cell)) for cell in worded))
    console = Console(width=None if sys.stdout.isatty() else _UNBOUNDED)
    with console.capture() as captured:
        console.print(grid)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
