"""What the reader must know about the years: which were completed or left out, and what would mend that."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import fsum

from forecasting.results import Note, spell_years
from phrasing import joined, say
from phrasing.calendar.months import Season
from storage.record.history import Record
from storage.record.years import COMPLETED, IN_COURSE, Year, first_month

MODEL = "years"
# A slip is told with the limit, on the first page.
_LIMIT = "catch-limit"
# With fewer months than this in hand, a year in course is no news.
_MUCH_OF_A_YEAR = 6


def years_left_out(years: Sequence[Year], record: Record) -> list[int]:
    """Those that are over, and that a slip leaves with no catch."""
    opening = first_month(record.settings)
    last = max((month.month for month in record.reported_months if month.has_figures), default="")
    touched = {
        Season.holding(period, opening).year if "-" in period else int(period)
        for _, slip in record.all_slips()
        for period in slip.periods
        if slip.series == "catch"
        # A year whose months stop early would have had no catch anyway.
        if "-" not in period or Season.holding(period, opening).last <= last
    }
    touched -= {year.year for year in years if year.catch is not None or year.source == IN_COURSE}
    return sorted(year for year in touched if Season(year, opening).last < record.known_in)


def years_estimated(years: Sequence[Year], record: Record) -> Iterator[int]:
    """A year that was completed for its effort alone has a true catch."""
    opening, reported = first_month(record.settings), {month.month: month.catch for month in record.months()}
    for year in (year for year in years if year.source == COMPLETED):
        if (year.catch or 0) > fsum(reported.get(month) or 0 for month in Season(year.year, opening).months):
            yield year.year


def year_notes(years: Sequence[Year], record: Record) -> Iterator[Note]:
    for part, slip in record.all_slips():
        yield Note(_LIMIT, "slip", joined([part, slip.text], ": "), "warning")
    if early := [year.year for year in years if year.source == IN_COURSE]:
        text = say(
            "The catch of {years} was given before the year was over, so it was left out.",
            years=spell_years(early),
        ).with_remedy(say("Import the whole year's once it has ended."), imports=True)
        yield Note(MODEL, "year-in-course", text, "warning")
    if completed := [year.year for year in years if year.source == COMPLETED]:
        text = say(
            "Some months are missing or provisional in {years}, and were completed from the other months.",
            years=spell_years(completed),
        )
        yield Note(MODEL, "completed", text)
    whole = {year.year for year in years if year.catch is not None}
    yield from _unused_months(whole.union(years_left_out(years, record)), record)


def _unused_months(whole: set[int], record: Record) -> Iterator[Note]:
    opening, unused = first_month(record.settings), defaultdict[int, list[str]](list)
    for month in record.months():
        if month.catch is not None and (year := Season.holding(month.month, opening).year) not in whole:
            unused[year].append(month.month)
    latest = max(unused, default=0)
    if latest > max(whole, default=0) and Season(latest, opening).last >= record.known_in:
        months = unused.pop(latest)
        text = say(
            "The months from {first} to {last} are not used, because their year is not over.",
            first=months[0],
            last=months[-1],
        ).with_remedy(say("If the fishing year opens in another month, set {assessment_year_start}."))
        yield Note(MODEL, "months-in-course", text, "warning" if len(months) >= _MUCH_OF_A_YEAR else "info")
    if unused:
        text = say(
            "Too many months are missing in {years} to give a yearly catch.", years=spell_years(unused)
        ).with_remedy(
            say(
                "Import them, or the year's total. If they were closed, set {closed_months} or "
                "{closures}; if the fishing year opens in another month, set {assessment_year_start}."
            ),
            imports=True,
        )
        yield Note(MODEL, "incomplete", text, "warning")
