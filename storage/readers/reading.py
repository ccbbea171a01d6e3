"""What reading a file gives: a tidy table, and an account of how it was made."""

from dataclasses import dataclass, field, replace

import pandas as pd

from phrasing import Text
from storage.readers.account import Unexplained
from storage.readers.plan import Plan


@dataclass(frozen=True)
class Logbook:
    """The trips, days or weeks behind a monthly table."""

    # Columns date, days, is_dated and catch, and any of vessel, area, gear, effort, mean_weight and week.
    trips: pd.DataFrame
    # The months as they were summed from them, though some may later be held back.
    sums: pd.DataFrame


@dataclass(frozen=True)
class Reading:
    kind: str
    # The kind's keys, unique, then the variables that the file holds, in the store's units.
    table: pd.DataFrame
    how: tuple[Text, ...] = ()
    ignored: tuple[str, ...] = ()
    warnings: tuple[Text, ...] = ()
    # The unit that the file or the user states for effort, cpue or upwelling, which are never converted.
    units: dict[str, str] = field(default_factory=dict)
    plan: Plan | None = None
    # For each row of the table, what qualifies its figures: `provisional`, `plus`, `sst_days` and the like.
    marks: pd.DataFrame | None = None
    # The cell of the column that the file was split by.
    part: str = ""
    logbook: Logbook | None = None
    unexplained: tuple[Unexplained, ...] = ()
    # Who has confirmed all that is unexplained, in this file or an earlier one.
    confirmed_by: str | None = None
    # Three of its figures, each with the cells that it came from.
    traces: tuple[Text, ...] = ()
    # How many of the file's figures it uses, and how many there are.
    figures: tuple[int, int] = (0, 0)

    @property
    def unconfirmed(self) -> list[Text]:
        return [each.text for each in self.unexplained if not (each.is_confirmed or self.confirmed_by)]

    @property
    def marked(self) -> "Reading":
        """With the marks as further columns of the table, as the store takes them."""
        return self if self.marks is None else replace(self, table=self.table.join(self.marks), marks=None)
