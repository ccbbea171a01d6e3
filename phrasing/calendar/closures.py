"""When fishing is closed: every year in some calendar months, by date, or by the record's own word."""

from collections.abc import Iterable
from datetime import date

from phrasing.calendar.months import days_in, label, ordinal
from phrasing.calendar.spans import days_of, shares


class Closures:
    """Months are ordinals. `every_year` and `spans` are the settings closed_months and closures."""

    def __init__(
        self, every_year: Iterable[int] = (), spans: Iterable[str] = (), recorded: Iterable[int] = ()
    ) -> None:
        self._every_year, self._spans = frozenset(every_year), tuple(spans)
        # The share of each month that is closed by date or by the record.
        self.dated = shares(self._spans) | dict.fromkeys(recorded, 1.0)
        self.dated_in_full = [month for month, share in self.dated.items() if share == 1]

    def every_year(self, month: int) -> bool:
        """Whether the month lies in the closed season."""
        return month % 12 + 1 in self._every_year

    def share(self, month: int) -> float:
        return 1.0 if self.every_year(month) else self.dated.get(month, 0.0)

    def closes(self, month: int) -> bool:
        """A month is closed only if all its days are."""
        return self.share(month) == 1

    def closes_day(self, day: date) -> bool:
        return self.closes(ordinal(str(day))) or any(day.toordinal() in days_of(span) for span in self._spans)

    def open_days(self, month: int) -> list[bool]:
        first = date.fromisoformat(f"{label(month)}-01")
        return [not self.closes_day(first.replace(day=day + 1)) for day in range(days_in(label(month)))]
