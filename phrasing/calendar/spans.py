"""Months and days as a setting names them: 2026-10, 2025-11..2026-04 or 2026-11-15..2026-12-31."""

import re
from calendar import monthrange
from collections import Counter
from collections.abc import Iterable
from datetime import date

from phrasing import Invalid
from phrasing.calendar.months import days_in, label, ordinal

_END = r"((?:1[89]|2[01])[0-9]{2})-([0-9]{2})(?:-([0-9]{2}))?"
_SPAN = re.compile(rf"{_END}(?:\.\.{_END})?")


def days_of(span: str) -> range:
    """As `date.toordinal` counts them."""
    try:
        found = _SPAN.fullmatch(span)
        if not found:
            raise ValueError(span)
        first, last = found.groups()[:3], found.groups()[3:] if found[4] else found.groups()[:3]
        start = date(int(first[0]), int(first[1]), int(first[2] or 1))
        year, month = int(last[0]), int(last[1])
        end = date(year, month, int(last[2] or monthrange(year, month)[1]))
    except ValueError:
        raise Invalid.say(
            "'{span}' is not a date or a range; write 2026-10 or 2025-11..2026-04", span=span
        ) from None
    if end < start:
        raise Invalid.say("the range {span} runs backward; write the earlier date first", span=span)
    return range(start.toordinal(), end.toordinal() + 1)


def checked_days(value: object) -> tuple[str, ...]:
    """From typed text, or from any number of texts, dates and pandas periods."""
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    spans = (re.sub(r"\s*\.\.\s*", "..", span.strip()) for item in items for span in str(item).split(","))
    return tuple(sorted({span for span in spans if span}, key=lambda span: (days_of(span).start, span)))


def checked_months(value: object) -> tuple[str, ...]:
    spans = checked_days(value)
    if any(end.count("-") > 1 for span in spans for end in span.split("..")):
        raise Invalid.say("write whole months, as in 2026-10 or 2025-11..2026-04")
    return spans


def without_month(spans: Iterable[str], month: str) -> list[str]:
    """The same days but for this month's. A span that holds it may be left in two."""
    cut, left = days_of(month), []
    for span in spans:
        days = days_of(span)
        pieces = (range(days.start, min(days.stop, cut.start)), range(max(days.start, cut.stop), days.stop))
        left += [span if piece == days else _written(piece) for piece in pieces if piece]
    return left


def _written(days: range) -> str:
    first, last = (date.fromordinal(day).isoformat() for day in (days[0], days[-1]))
    months = first[:7] if first[:7] == last[:7] else f"{first[:7]}..{last[:7]}"
    return months if days_of(months) == days else f"{first}..{last}"


def shares(spans: Iterable[str]) -> dict[int, float]:
    """The share of each month's days that the spans cover, by the month's ordinal."""
    days = map(date.fromordinal, {day for span in spans for day in days_of(span)})
    counts = Counter(day.isoformat()[:7] for day in days)
    return {ordinal(month): count / days_in(month) for month, count in sorted(counts.items())}


def whole_months(spans: Iterable[str]) -> set[str]:
    """The months that the spans cover in full."""
    return {label(month) for month, share in shares(spans).items() if share == 1}
