import io
import shlex
import warnings
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from storage.errors import BadInput
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import read_by_plan, read_file
from storage.readers.plan_text import read_plan, write_plan

TODAY = date(2025, 6, 20)


def options_from(flags):
    return ReadOptions().plus(shlex.split(flags))


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read text, bytes or a path with the command's flags. A library's warning is an error.

    Whatever is read is read again by its saved plan, which must give the same.
    """
    scratch = tmp_path_factory.mktemp("readers") / "data"

    def run(content, flags="", today=TODAY):
        if not isinstance(content, Path):
            scratch.write_bytes(content.encode() if isinstance(content, str) else content)
        path = content if isinstance(content, Path) else scratch
        with warnings.catch_warnings(action="error"):
            reading = read_file(path, options_from(flags), today, "data")
            plan = read_plan(write_plan(reading.plan), "plan")
            again = read_by_plan(path, plan, ReadOptions(), today).readings
        assert again, read_by_plan(path, plan, ReadOptions(), today).fault
        assert again[0].table.equals(reading.table)
        return replace(reading, how=tuple(map(str, reading.how)), warnings=tuple(map(str, reading.warnings)))

    return run


@pytest.fixture(scope="session")
def series(read):
    """One variable of a file, by its first key."""

    def run(content, flags="", variable="catch"):
        table = read(content, flags).table
        return table.set_index(table.columns[0])[variable].dropna().to_dict()

    return run


@pytest.fixture(scope="session")
def refusal(read):
    def run(content, flags=""):
        with pytest.raises(BadInput) as refused:
            read(content, flags)
        return str(refused.value)

    return run


@pytest.fixture(scope="session")
def workbook():
    """The bytes of a workbook whose sheets are given as rows; `edit` may change the first one."""

    def build(edit=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(book.worksheets[0])
        saved = io.BytesIO()
        book.save(saved)
        return saved.getvalue()

    return build
