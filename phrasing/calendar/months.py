"""Arithmetic on months. A month is YYYY-MM text, or its ordinal: a count from January 1970, as in pandas."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date
from typing import Self


def ordinal(month: str) -> int:
    """A day or a time in ISO form counts as its month."""
    return (int(month[:4]) - 1970) * 12 + int(month[5:7]) - 1


def label(month: int) -> str:
    return f"{1970 + month // 12:04}-{month % 12 + 1:02}"


def add_months(month: str, count: int) -> str:
    return label(ordinal(month) + count)


def months_between(earlier: str, later: str) -> int:
    return ordinal(later) - ordinal(earlier)


def months_from(first: str, last: str) -> list[str]:
    return [label(month) for month in range(ordinal(first), ordinal(last) + 1)]


def days_in(month: str) -> int:
    return monthrange(int(month[:4]), int(month[5:7]))[1]


@dataclass(frozen=True)
class Season:
    """Twelve months, known by the year in which they open: a fishing season, or an assessment's year."""

    year: int
    # The calendar month, 1 to 12.
    opening: int

    @classmethod
    def holding(cls, when: str | date, opening: int) -> Self:
        """The one that holds this month or day."""
        return cls(1970 + (ordinal(str(when)) - opening + 1) // 12, opening)

    @property
    def first(self) -> str:
        return f"{self.year:04}-{self.opening:02}"

    @property
    def last(self) -> str:
        return add_months(self.first, 11)

    @property
    def months(self) -> list[str]:
        return months_from(self.first, self.last)


def season_name(first: str) -> str:
    """Of the twelve months from this one: 2024, or 2024/25."""
    return first[:4] if first.endswith("-01") else f"{first[:4]}/{(int(first[:4]) + 1) % 100:02}"
