"""What a user can tell the reader about a file, and how large a file may be."""

import codecs
import os
import shlex
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass

from phrasing import say
from storage.errors import BadInput
from storage.record.kinds import KINDS

# A national landings file is about 150 MB, 400,000 rows and 35 columns. Each limit is well above that.
MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
# An .xls sheet is held whole, in several times its size.
MAX_XLS_BYTES = 100_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000

# No fishery record starts earlier, so a smaller number is a slip and not a year.
FIRST_YEAR = 1700
LAST_YEAR = 2200

_CHOICES = {
    "kind": tuple(sorted(KINDS)),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "dash": ("zero", "missing"),
    "repeats": ("keep", "drop"),
}
# The flags that may be repeated, with the form of their values and an example.
_PAIRS = {
    "columns": ("--column", say("NAME=HEADER"), "catch=Desembarque"),
    "where": ("--where", say("HEADER=VALUE"), "Especie=Anchoveta"),
    "units": ("--unit", say("NAME=UNIT"), "catch=kg"),
    "settings": ("--set", say("NAME=VALUE"), "header_rows=3"),
}


def _flag(field: str) -> str:
    return _PAIRS[field][0] if field in _PAIRS else "--" + field.replace("_", "-")


@dataclass(frozen=True)
class ReadOptions:
    """The part of a plan that the user has settled. Each field is a flag of `cardumen import`."""

    kind: str | None = None
    variable: str | None = None
    year: int | None = None
    sheet: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    dash: str | None = None
    encoding: str | None = None
    repeats: str | None = None
    columns: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    split: str | None = None

    def __post_init__(self) -> None:
        for field, allowed in _CHOICES.items():
            if (value := getattr(self, field)) not in (None, *allowed):
                choices = ", ".join(map(repr, allowed))
                raise BadInput.say(
                    "{option} cannot be '{value}'. Use one of: {choices}.",
                    option=_flag(field),
                    value=value,
                    choices=choices,
                )
        for field, (flag, form, example) in _PAIRS.items():
            object.__setattr__(self, field, tuple(getattr(self, field)))
            for pair in getattr(self, field):
                name, equals, value = pair.partition("=")
                # An empty value in --where picks the rows whose cell is empty.
                if not (name.strip() and equals and (value.strip() or field == "where")):
                    raise BadInput.say(
                        "{flag} '{pair}' must have the form {form}, as in {flag} {example}.",
                        flag=flag,
                        pair=pair,
                        form=form,
                        example=example,
                    )
        if self.year is not None and not FIRST_YEAR <= self.year <= LAST_YEAR:
            raise BadInput.say(
                "--year cannot be {year}. Give all four digits, as in --year 2023.", year=self.year
            )
        if self.encoding is not None:
            check_encoding(self.encoding)

    def plus(self, flags: Sequence[str]) -> "ReadOptions":
        """With further flags, each followed by its value."""
        given, fields = dict(vars(self)), {_flag(field): field for field in vars(self)}
        for flag, value in zip(flags[::2], flags[1::2], strict=True):
            if (field := fields[flag]) in _PAIRS:
                given[field] = tuple(dict.fromkeys((*given[field], value)))
            else:
                given[field] = int(value) if field == "year" else value
        return ReadOptions(**given)

    def flags(self) -> list[str]:
        return [
            word
            for field, given in vars(self).items()
            for value in (given if field in _PAIRS else [given] * (given is not None))
            for word in (_flag(field), str(value))
        ]


def as_typed(words: Sequence[str]) -> str:
    """As this system's shell takes them."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def split_pairs(pairs: tuple[str, ...]) -> list[tuple[str, str]]:
    parts = [pair.partition("=") for pair in pairs]
    return [(name.strip(), value.strip()) for name, _, value in parts]


def check_encoding(encoding: str) -> None:
    try:
        "a".encode(encoding)
        codecs.getincrementaldecoder(encoding)
    except (LookupError, ValueError):
        raise BadInput.say(
            "--encoding '{encoding}' is not known. The usual ones are utf-8, cp1252 (Windows) and utf-16.",
            encoding=encoding,
        ) from None
