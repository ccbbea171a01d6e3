"""A slip, what is said of it, and the record without it."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from phrasing import Assignment, Invalid, Text, joined, say, template

# Each series' figures by period: a month as 2025-03, or a year as 2024.
Table = Mapping[str, Mapping[str, float]]

_PERIOD = r"[0-9]{4}(?:-(?:0[1-9]|1[0-2]))?"
_NAMES = {
    "catch": say("the catch"),
    "other_catch": say("the other fleets' catch"),
    "effort": say("the effort"),
    "cpue": say("the CPUE"),
    "index": say("the index"),
}


@dataclass(frozen=True)
class Slip:
    """Figures of one series that are about `factor` times what the rest of it implies."""

    series: str
    periods: tuple[str, ...]
    factor: float
    # Whether they are divided by the factor. Otherwise they are left out.
    converted: bool = False
    # Where the series changes unit for good, the first period in the new one.
    changes_in: str | None = None

    @property
    def span(self) -> str:
        """What to list in `confirmed`, if the figures are right."""
        return self.changes_in or "..".join(dict.fromkeys((self.periods[0], self.periods[-1])))

    @property
    def text(self) -> Text:
        first, last, size = self.periods[0], self.periods[-1], round(max(self.factor, 1 / self.factor))
        series = _NAMES.get(self.series) or say("the series '{name}'", name=self.series)
        when = (
            say("In {period}", period=first)
            if first == last
            else say("From {first} to {last}", first=first, last=last)
        )
        found = (
            template("{when}, {series} is about {size:,} times too high, as if in another unit.")
            if self.factor > 1
            else template("{when}, {series} is about {size:,} times too low, as if in another unit.")
        ).fill(when=when, series=series, size=size)
        change = (
            say("The unit seems to change in {period}.", period=self.changes_in) if self.changes_in else ""
        )
        done = (
            say("The results use those figures converted to the unit of the rest.")
            if self.converted
            else say("The results do not use it.")
        )
        remedy = say(
            "Import the correction or, if the record is right, add {setting}.",
            setting=Assignment("confirmed", self.span),
        )
        return joined([found, change, done]).with_remedy(remedy, imports=True)


def checked_periods(value: object) -> tuple[str, ...]:
    """The setting `confirmed`, from typed text or from any number of years, texts and pandas periods."""
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    spans = {"".join(span.split()) for item in items for span in str(item).split(",")} - {""}
    for span in spans:
        if not re.fullmatch(rf"{_PERIOD}(\.\.{_PERIOD})?", span) or not _holds(span, span.split("..")[0]):
            raise Invalid.say("write years or months, as in 2024,2025-03 or 2019..2021")
    return tuple(sorted(spans))


def _holds(span: str, period: str) -> bool:
    first, last = span.split("..")[0], span.split("..")[-1]
    return first <= period and period[: len(last)] <= last


def is_confirmed(slip: Slip, confirmed: Collection[str]) -> bool:
    """A run is confirmed by its first period, so that a boom which goes on is not asked about again."""
    return any(_holds(span, slip.changes_in or slip.periods[0]) for span in confirmed)
