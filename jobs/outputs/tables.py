"""A table of results, and its CSV and JSON forms."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from jobs.locale.language import Language, decimals_for
from jobs.outputs.blocks import Grid
from phrasing import Text
from phrasing.conventions import formatted
from storage.schema import stamp

# A spreadsheet runs text that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
# Excel splits a CSV at semicolons where the decimal mark is a comma, and takes no notice of our quotes
# there. So a cell may also begin after a semicolon, a tab or a line break.
_INNER_FORMULA = re.compile(r"""([;\t\r\n][ "]*)(?=[=+\-@])""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class DataTable:
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]
    title: str = ""

    @staticmethod
    def of(columns: Sequence[str], records: Iterable[Mapping[str, object]], title: str = "") -> "DataTable":
        return DataTable(columns, [[record.get(name) for name in columns] for record in records], title)

    def records(self) -> list[dict[str, object]]:
        """A repeated column name gets a number, so that no value is lost."""
        names: list[str] = []
        for name in self.columns:
            free = (name if copy == 1 else f"{name}_{copy}" for copy in range(1, len(self.columns) + 1))
            names.append(next(candidate for candidate in free if candidate not in names))
        return [dict(zip(names, map(plain, row), strict=True)) for row in self.rows]

    def as_grid(self, say: Language, *, ours: bool = True) -> Grid:
        """For a person to read. The columns of a table of `ours` take their headings from the glossary."""
        header = [say.heading(name) if ours else name for name in self.columns]
        return Grid("", self.title, header, [[_in_words(cell, say) for cell in row] for row in self.rows])


def _in_words(value: object, say: Language) -> str:
    """Whole numbers, which are years and counts, stand as they are. Others get four figures or more."""
    if isinstance(value, Text | str):
        return say.label(value)
    value = plain(value)
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if isinstance(value, float):
        if value and not 1e-4 <= abs(value) < 1e15:
            return formatted(value, ".4g", say.code)
        digits = f"{value:z.{decimals_for([value]) + (abs(value) < 1000)}f}"
        return say.number(value, len(digits.partition(".")[2].rstrip("0")))
    return "" if value is None else str(value)


def plain(value: object) -> object:
    """As text, a finite number or None, which every format can hold."""
    if isinstance(value, (float, Decimal)):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, datetime):
        return stamp(value)
    return value.hex() if isinstance(value, bytes) else str(value)


def xml_safe(text: str) -> str:
    """One control character would make a whole SVG, workbook or Word file unreadable."""
    return _NOT_IN_XML.sub(" ", text)


def _csv_cell(value: object) -> object:
    value = plain(value)
    if isinstance(value, str):
        value = _INNER_FORMULA.sub(r"\1'", value)
    if isinstance(value, str) and (value.startswith(_FORMULA_STARTS) or value.lstrip().startswith("=")):
        return f"'{value}"
    return int(value) if isinstance(value, bool) else value


def to_csv(table: DataTable) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(_csv_cell, row) for row in (table.columns, *table.rows))
    return text.getvalue()


def to_json(document: object) -> str:
    return json.dumps(document, ensure_ascii=False, indent=2, allow_nan=False, default=plain) + "\n"
