"""One month's figures as a person types them, put through the same checks as a file's."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from jobs import clock
from jobs.locale.language import capital
from phrasing import Text
from storage.errors import BadInput
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import draft_file
from storage.readers.reading import Reading

MARKS = {
    "provisional": {"provisional": 1.0},
    "closed": {"closed": 1.0},
    "final": {"provisional": 0.0, "closed": 0.0},
}
_NUMBER = re.compile(r"-?[0-9]{1,15}([.,][0-9]{1,15})?")
_THOUSANDS_OR_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")


def typed_number(typed: str) -> str:
    """With a decimal point. Either mark is taken for decimals, and none for thousands."""
    digits = "".join(typed.split()).replace("−", "-")
    if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
        raise BadInput.say(
            "{typed} can be read in two ways. Write {whole} if it is thousands, "
            "or {fraction} if it has decimals.",
            typed=digits,
            fraction=digits.rstrip("0").rstrip(".,") if digits.endswith("0") else f"{digits}0",
            whole=re.sub("[.,]", "", digits),
        )
    if not _NUMBER.fullmatch(digits):
        raise BadInput.say("Write a number, with no unit and no mark for thousands, as in 12500.")
    return digits.replace(",", ".")


def _read(month: str, figures: Mapping[str, str]) -> Reading:
    cells = {"month": month} | {name: typed_number(typed) for name, typed in figures.items()}
    with TemporaryDirectory() as folder:
        path = Path(folder) / "month.csv"
        path.write_text(f"{','.join(cells)}\n{','.join(cells.values())}\n", encoding="utf-8")
        found = draft_file(path, ReadOptions(kind="monthly", decimal="."), clock.today(), month)
    if objection := next(iter(found.questions), found.fault):
        # The remedies name flags of `cardumen import`, which are of no use to someone who types.
        finding = objection.text.finding
        raise BadInput(Text(capital(finding.en), capital(finding.es)))
    return replace(found.readings[0].marked, plan=None, how=(), unexplained=())


def typed_reading(month: str, figures: Mapping[str, str], mark: str = "") -> Reading:
    """`figures` are as typed, and `mark` is one of `MARKS`. It has no plan, since no file will be like it."""
    reading = _read(month, figures) if figures else Reading("monthly", pd.DataFrame({"month": [month]}))
    return replace(reading, table=reading.table.assign(**MARKS.get(mark, {})))
