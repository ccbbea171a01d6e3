"""Headers that are values of a key: months, dates, years or ages running across a table."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

import numpy as np
from babel.localedata import locale_identifiers

from storage.readers.applying.tidy_rows import plain_key
from storage.readers.cells.dates import (
    INITIALS,
    day_number,
    full_year,
    is_date,
    looks_like_time,
    month_name,
    month_number,
    names_quarter,
    season,
    season_start,
)
from storage.readers.cells.months import english_month, month_word, months_of, usual_months
from storage.readers.cells.numbers import figure, is_number, is_value
from storage.readers.cells.spelling import clean, fold, says_summary
from storage.readers.cells.units import without_brackets
from storage.readers.cells.vocabulary import Label, label_of, meaning
from storage.readers.files.grid import Row
from storage.readers.instructions import FIRST_YEAR
from storage.readers.plan import TIME

# Each language takes a while to load, so the others are tried only on what looks like a whole year.
_LANGUAGES = (
    "fr it gl ca eu de nl nb da sv is fo fi et lv lt pl hr sl ro bg el tr ru uk ar fa id ms fil vi th sw"
)
_AGE = re.compile(r"(?:(?:age|edad|a) ?)?([0-9]{1,2})(?: anos?| years?)?")
_CORNERS = ("variable", "etiquetas de fila", "rotulos de fila", "row labels")


@dataclass(frozen=True)
class Across:
    """Columns that each stand for one value of a key: by column, that value as text."""

    key: str
    cells: dict[int, str]
    # Where the headers say more, as in "Captura 2019", the rest of each.
    stems: dict[int, str] = field(default_factory=dict)


def find_across(headers: list[str]) -> Across | None:
    # FishStatJ writes its years as [2019].
    names = [without_brackets(header).strip() or _bracketed_year(header) for header in headers]
    for key, read in _ACROSS:
        cells = read(names)
        others = [name for i, name in enumerate(names) if i not in cells]
        # A row of figures may hold a year or two, or a date, but then it holds other numbers too.
        if cells and not any(is_number(name) or looks_like_time(name) for name in others):
            return (len(set(cells.values())) < len(cells) and _among_words(headers)) or Across(key, cells)
    return _among_words(headers)


def _among_words(headers: list[str]) -> Across | None:
    """Each name that comes again with other months or years: Captura 2019, Viajes 2019, Captura 2020."""
    finders = {
        "date": r"[^\W\d_]+\.?[ _-]?[0-9]{4}|[0-9]{4}[ _-][^\W\d_]+",
        "month": r"[^\W\d_]+",
        "year": "[0-9]+",
    }
    for key, pattern in finders.items() if not any(map(is_number, headers)) else ():
        test = {"date": is_date, "month": month_name, "year": full_year}[key]
        found = {i: list(filter(test, re.findall(pattern, header))) for i, header in enumerate(headers)}
        stems = {
            i: clean(headers[i].replace(words[0], " ").strip(" _-."))
            for i, words in found.items()
            if len(words) == 1
        }
        times = Counter(stem for stem, _ in {(stem, found[i][0]) for i, stem in stems.items()})
        if (stems := {i: stem for i, stem in stems.items() if stem and times[stem] > 1}) and min(stems) > 0:
            return Across(key, {i: found[i][0] for i in stems}, stems)
    return None


def other_language(rows: list[Row], languages: str = _LANGUAGES) -> str | None:
    """The language in which these rows name more months than they do in the usual ones."""
    words = {fold(month_word(cell)) for _, cells in rows for cell in cells} - {""}
    usual = len({usual_months()[each] for each in words & usual_months().keys()})
    if len(words - usual_months().keys()) < 1 + (not usual) * 2:
        return None
    found = {
        language: {each: months_of(language)[each] for each in words & months_of(language).keys()}
        for language in languages.split()
    }
    most = max(len(set(months.values())) for months in found.values())
    best = [language for language, months in found.items() if len(set(months.values())) == most]
    # Listopad is October in Croatian and November in Polish.
    agree = all(
        found[other].get(each, number) == number for other in best for each, number in found[best[0]].items()
    )
    if most < 12 and languages == _LANGUAGES and _lists_twelve_words(rows):
        return other_language(rows, " ".join([languages, *(c for c in locale_identifiers() if "_" not in c)]))
    return best[0] if most > max(usual, 2) and agree else None


def _lists_twelve_words(rows: list[Row]) -> bool:
    """Whether a row or a column may hold the twelve months, beside a header or a total."""
    cells = [row for _, row in rows]
    lists = (
        {month_word(cell) for cell in line} - {""} for line in (*cells, *zip_longest(*cells, fillvalue=""))
    )
    return any(12 <= len(words) <= 15 and sum(bool(month_name(w)) for w in words) < 12 for words in lists)


def _bracketed_year(header: str) -> str:
    return header[1:-1] if full_year(header[1:-1]) else ""


def _named_months(names: list[str]) -> dict[int, str]:
    months = {i: month_name(name) or season(name) for i, name in enumerate(names)}
    cells = {i: names[i] for i, month in months.items() if month}
    # A misspelt month is known by its start or its place, and must not be passed over.
    for i, name in enumerate(names):
        before, after = months.get(i - 1), months.get(i + 1)
        number = before % 12 + 1 if before else (after or 0) - 1
        fits = month_name(name[:3]) == number or (
            before and after == number % 12 + 1 and not says_summary(name)
        )
        if i not in cells and number > 0 and name.isalpha() and fits:
            cells[i] = english_month(number)
    # Where the known months all stand in their places among twelve words, the others are months too.
    if len(starts := {i - (months[i] or 0) + 1 for i in cells if months[i]}) == 1 and len(cells) > 2:
        year = dict(enumerate(names[(start := min(starts)) : start + 12], start)) if min(starts) >= 0 else {}
        others = [
            i for i, name in year.items() if name.isalpha() and not (meaning(name) or says_summary(name))
        ]
        if len(year) == 12 and year.keys() <= {*others, *cells} and max(cells) > start + 6:
            cells = {i: english_month(i - start + 1) for i in year} | cells
    cells = dict(sorted(cells.items()))
    is_lone_january = len(cells) == 1 and months[min(cells)] == 1 and min(cells) > 0
    if len(cells) > 1 or (is_lone_january and not any(map(is_value, names))):
        return cells
    return {}


def _lettered_months(names: list[str]) -> dict[int, str]:
    letters = "".join(fold(name) if len(fold(name)) == 1 else " " for name in names)
    start = max(letters.find(initials) for initials in INITIALS)
    return {start + i: str(i + 1) for i in range(12)} if start >= 0 else {}


def _numbered_months(names: list[str]) -> dict[int, str]:
    months = {i: month for i, name in enumerate(names) if (month := month_number(name))}
    is_year = len(months) == 12 and _steps(months) == {1}
    return {i: names[i] for i in months} if is_year and _has_name(names) else {}


def _dates(names: list[str]) -> dict[int, str]:
    cells = {i: name for i, name in enumerate(names) if looks_like_time(name) and not month_number(name)}
    return cells if len(cells) > 2 or (len(cells) == 2 and min(cells) > 0 and _has_name(names)) else {}


def _steps(numbers: dict[int, int]) -> set[int]:
    return {later - earlier for earlier, later in pairwise(numbers.values())}


def _years(names: list[str]) -> dict[int, str]:
    years = {i: year for i, name in enumerate(names) if (year := full_year(name.removeprefix("X")))}
    steps = _steps(years)
    is_run = steps and (min(steps) == 1 or max(steps) == -1) and min(years) > 0
    return (
        {i: str(year) for i, year in years.items()} if is_run and (len(years) > 2 or _has_name(names)) else {}
    )


def _short_years(names: list[str]) -> dict[int, str]:
    """Beside a column of months, 98, 99 and 00 are years. Smaller numbers may be days or ages."""
    years = {i: int(name) for i, name in enumerate(names) if re.fullmatch("[0-9]{2}", name)}
    is_run = {step % 100 for step in _steps(years)} == {1} and years[min(years)] > 31
    return {i: names[i] for i in years} if is_run and meaning(names[0]) == ("month", True) else {}


def _seasons(names: list[str]) -> dict[int, str]:
    """2010-11 may be a month, but not with 2011-12 beside it."""
    starts = {i: year for i, name in enumerate(names) if (year := season_start(name))}
    return {i: names[i] for i in starts} if set(map(abs, _steps(starts))) == {1} and min(starts) > 0 else {}


def _days(names: list[str]) -> dict[int, str]:
    days = {i: day for i, name in enumerate(names) if (day := day_number(name))}
    is_month = len(days) >= 28 and _steps(days) == {1} and min(days.values()) == 1 and "0" not in names
    return {i: str(day) for i, day in days.items()} if is_month and _has_name(names) else {}


def _ages(names: list[str]) -> dict[int, str]:
    ages = {i: int(age[1]) for i, name in enumerate(names) if (age := _AGE.fullmatch(fold(name)))}
    if len(ages) < 3 or _steps(ages) != {1} or not _has_name(names):
        return {}
    return {i: names[i] if names[i].endswith("+") else str(age) for i, age in ages.items()}


def _quarters(names: list[str]) -> dict[int, str]:
    cells = {i: name for i, name in enumerate(names) if names_quarter(name)}
    return cells if len(cells) > 1 else {}


def _lengths(names: list[str]) -> dict[int, str]:
    sizes = {i: np.fmin(n.point, n.comma) for i, name in enumerate(names) if (n := figure(plain_key(name)))}
    steps = np.diff(list(sizes.values()))[1:-1]
    is_even = len(steps) > 2 and steps[0] > 0 and np.allclose(steps, steps[0])
    is_dated = is_even and (first := meaning(names[0])) and first.name in TIME
    return {i: names[i] for i in sizes} if is_dated and max(sizes.values()) < FIRST_YEAR else {}


def _has_name(names: list[str]) -> bool:
    """Whether a row of numbers is a header: it starts with a known word, or an empty corner."""
    first = next(filter(None, names), "")
    is_word = (
        meaning(first) or label_of(first, []) not in (Label.OTHER, Label.COUNTER) or fold(first) in _CORNERS
    )
    return bool(is_word and not says_summary(first)) or (not names[0] and is_number(first))


_ACROSS: tuple[tuple[str, Callable[[list[str]], dict[int, str]]], ...] = (
    ("month", _named_months),
    ("month", _lettered_months),
    ("month", _numbered_months),
    ("quarter", _quarters),
    ("year", _seasons),
    ("date", _dates),
    ("year", _years),
    ("year", _short_years),
    ("day", _days),
    ("age", _ages),
    ("length", _lengths),
)
