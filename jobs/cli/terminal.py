"""Print results to standard output, in the user's language."""

import shutil
import sys
from collections.abc import Iterable

from jobs.cli.arguments import Form
from jobs.locale.language import spoken
from jobs.outputs.blocks import Block, Paragraph, Section
from jobs.outputs.tables import DataTable, to_csv, to_json
from jobs.outputs.terminal import as_lines, printable
from phrasing import Text


def harmless(text: Text | str) -> str:
    """In the user's language, and with nothing that a terminal would obey."""
    return printable(spoken().label(text))


def print_lines(lines: Iterable[Text | str]) -> None:
    for line in lines:
        print(harmless(line), flush=True)


def print_aside(text: Text | str) -> None:
    print(harmless(text), file=sys.stderr)


def print_blocks(blocks: Iterable[Block | Section]) -> None:
    print_lines(as_lines(blocks, shutil.get_terminal_size().columns if sys.stdout.isatty() else None))


def print_prose(text: Text | str) -> None:
    print_blocks([Paragraph(harmless(text))])


def print_table(table: DataTable, form: Form = "table", *, ours: bool = True) -> None:
    """The headings of a table of `ours` are translated. CSV and JSON never are."""
    if form == "table":
        print_lines([""] * bool(table.title))
        print_blocks([table.as_grid(spoken(), ours=ours)])
    else:
        print(to_csv(table) if form == "csv" else to_json(table.records()), end="")
