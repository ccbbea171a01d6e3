"""Numbers as typed, and the marks that stand in their place."""

import math
import re
from dataclasses import dataclass
from enum import IntEnum

from storage.readers.cells.spelling import TYPED, fold, without_footnote

# Stands for a workbook's formula that has no stored result.
UNCALCULATED = "=(a formula)"


class CellKind(IntEnum):
    NUMBER = 0
    EMPTY = 1
    MISSING = 2
    DASH = 3
    CLOSED = 4
    TEXT = 5


@dataclass(frozen=True, slots=True)
class Figure:
    """A number's value if the decimal mark is a point, and if it is a comma; NaN where it cannot be."""

    point: float
    comma: float
    unit: str = ""


# Without their spaces and punctuation: s/d, n.d., N/A.
_MISSING = re.compile(
    "s[dir]|n[acdr]|nan|null|none|mm|missing|sinf|sin(datos?|informacion|registro)|no(disponible|reportado|data)"
    "|not(available|reported)|conf(iden[ct]ial)?"
)
# Eurostat writes a colon, perhaps with a flag, and ICES writes 0 c for a confidential catch.
_WITHHELD = re.compile(r":( ?@?[a-zC]{1,3})?|0 c")
_CLOSED = re.compile(r"(en )?veda( \w+)?|vedad[oa]|defeso|closed( season)?|closure|cerrad[oa]")
_SPREADSHEET_ERROR = re.compile(r"#.?[^\W\d_][\w/¡¿]*[!?]?|Err:\d+")
_FIGURE = re.compile(
    r"([-+]?) ?([.,]?\d[\d.,' ]*?)([eE][-+]?\d{1,3})?" + f"({TYPED})?" + r" ?(%|°? ?[A-Za-z]{1,10}\.?)?", re.A
)
# Most cells are of this form, which is quicker to read.
PLAIN = re.compile(r"\d{1,15}(?:\.(?:\d\d?|\d{4,15}))?", re.A)
_SIGNS = str.maketrans("−–’´º", "--''°")
# Only a unit may follow a number: 12O is a slip.
_UNIT = re.compile("%|t|tm|mt|tons?|tonnes|toneladas|kgs?|kilos|lbs?|g|mm|cm|c|f")
_DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}](\d*))?", re.A)
    for mark, group in (".,", ",.")
}
# The agencies' codes for no data are written with a point even in a file of decimal commas.
_CODE = re.compile(r"-(99[.,]99+|999+([.,][90]+)?|99[.,]90*)0*" + f"{TYPED}?")
# NetCDF's fill values are far past anything measured.
FILL_VALUE = 1e19
LONGEST_NUMBER = 60
# Past any fill value, and small enough that no sum or conversion overflows.
_LARGEST = 1e100


def figure(text: str) -> Figure | None:
    if len(text) > LONGEST_NUMBER:
        return None
    parts = _FIGURE.fullmatch(without_footnote(text).translate(_SIGNS))
    if not parts:
        return None
    sign, digits, exponent, typed, unit = parts.groups("")
    if unit and not _UNIT.fullmatch(fold(unit)):
        return None
    point = _value(sign, digits.rstrip(), exponent, ".")
    comma = point if typed else _value(sign, digits.rstrip(), exponent, ",")
    return None if math.isnan(point) and math.isnan(comma) else Figure(point, comma, unit)


def _value(sign: str, digits: str, exponent: str, mark: str) -> float:
    parts = _DIGITS[mark].fullmatch(digits)
    # Mexico and Peru mark millions with an apostrophe, and the thousands after it with a comma.
    if not parts or (mark == "," and "'" in digits and len(parts[2] or "") == 3):
        return math.nan
    # Nobody groups thousands before an exponent.
    if exponent and parts[1] and not parts[1].isdigit():
        return math.nan
    whole = "".join(filter(str.isdigit, parts[1]))
    value = float(f"{sign}{whole or 0}.{parts[2] or 0}{exponent}")
    # Adding zero turns the -0 of NOAA's tables into 0.
    return value + 0.0 if abs(value) < _LARGEST else math.nan


def mark_of(text: str) -> CellKind:
    if not text:
        return CellKind.EMPTY
    if PLAIN.fullmatch(text):
        return CellKind.NUMBER
    if _CODE.fullmatch(text.replace("−", "-")) or _WITHHELD.fullmatch(text):
        return CellKind.MISSING
    if figure(text):
        return CellKind.NUMBER
    if not text.strip("-–—−‒ "):
        return CellKind.DASH
    words = fold(without_footnote(text))
    if (
        not text.strip(".…?*")
        or _MISSING.fullmatch(words.replace(" ", ""))
        or _SPREADSHEET_ERROR.fullmatch(text)
    ):
        return CellKind.MISSING
    return CellKind.CLOSED if _CLOSED.fullmatch(words) else CellKind.TEXT


def is_number(text: str) -> bool:
    return bool(PLAIN.fullmatch(text)) or figure(text) is not None


def is_value(text: str) -> bool:
    """Whether a cell holds something that belongs in a column of numbers."""
    return text == UNCALCULATED or mark_of(text) not in (CellKind.EMPTY, CellKind.TEXT)
