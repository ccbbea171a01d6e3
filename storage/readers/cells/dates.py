"""One cell's date, month or year, as typed in Spanish or English."""

import calendar
import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from storage.readers.cells.months import usual_months
from storage.readers.cells.numbers import is_number, is_value
from storage.readers.cells.spelling import TYPED, fold, starts_note, without_footnote
from storage.readers.instructions import FIRST_YEAR, LAST_YEAR
from storage.readers.plan import Order

ORDERS: tuple[Order, ...] = ("dmy", "mdy", "ymd")

INITIALS = ("efmamjjasond", "jfmamjjasond")
# A three-month season belongs to its middle month.
_SEASONS = {(letters[-1] + letters + letters[0])[i : i + 3]: i + 1 for letters in INITIALS for i in range(12)}
_ROMAN = dict(
    zip(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"], range(1, 13), strict=True)
)
_FILLER = re.compile(
    "[年月日]|del?|of|m|st|nd|rd|th|ro|lun(es)?|martes|mie(rcoles)?|jue(ves)?|vie(rnes)?|sab(ado)?|dom(ingo)?"
    "|(mon|tue|tues|wed|wednes|thu|thurs|fri|sat|satur|sun)(day)?"
)
_CLOCK = re.compile(
    r"(?:T|,? )(\d\d?)(?::(\d\d)(?::\d\d(?:[.,]\d+)?)?|(?=Z)) ?([ap])?(?:\.? ?m\.?)? ?(?:Z|UTC|GMT"
    r"|[-+]\d\d:?\d{0,2})?$",
    re.I,
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\dZ?)?", re.A)
# A letter after a year is a footnote.
_YEAR = re.compile(r"(?:(?:ano|year) )?(\d{4}(?=[a-e]?$)|\d\d$|\d \d{3}$)[a-e]?", re.A)
_SPAN = re.compile(r"(\d{4}) ?[-/–] ?(\d{4}|\d\d)", re.A)
# Spreadsheets count days from here; five digits reach from 1927 to 2173.
_SERIAL_ORIGIN = date(1899, 12, 30)
_SERIAL = re.compile(rf"(\d{{5}})(?:[.,]\d+{TYPED}?)?", re.A)
_QUARTERS = {
    word.replace("_", " "): number
    for words in (
        "1 2 3 4",
        "i ii iii iv",
        "primer segundo tercer cuarto",
        "efm amj jas ond",
        "jfm amj jas ond",
        "ene_mar abr_jun jul_sep oct_dic",
        "jan_mar apr_jun jul_set oct_dec",
    )
    for number, word in enumerate(words.split(), 1)
}
LONGEST_DATE = 60


class When(NamedTuple):
    """A year under 100 was typed with two digits. A day of 0 means the whole month."""

    year: int
    month: int
    day: int = 0
    minute: int = 0


def month_name(text: str) -> int | None:
    return usual_months().get(fold(without_footnote(text)))


def in_digits(text: str) -> str:
    """An age group such as IV as 4. Any other cell stays as it is."""
    return str(_ROMAN.get(fold(text), text))


def is_roman(text: str) -> bool:
    return fold(text) in _ROMAN


def season(text: str) -> int | None:
    return _SEASONS.get(fold(text))


def _whole(text: str) -> str:
    """A cell's words, with a whole number that a program wrote as 3.0 or 3E+00 in plain digits."""
    text = without_footnote(text)
    if re.fullmatch(r"\d{1,4}[.,]00?|\d([.,]\d+)?[eE]\+?0?\d", text, re.A):
        return f"{float(text.replace(',', '.')):.10g}"
    return "" if text.startswith("-") else fold(text.rstrip("年月日년월일"))


def day_number(text: str) -> int | None:
    words = _whole(text)
    return int(words) if re.fullmatch("[0-9]{1,2}", words) and 1 <= int(words) <= 31 else None


def month_number(text: str) -> int | None:
    """A month that stands without its year: marzo, 3, 03, III, 03-Mar or FMA."""
    words = _whole(text)
    numbered = re.fullmatch(r"(?:mes ?|month ?|m)?(\d\d?)(?: (\w+))?", words, re.A)
    if not numbered:
        return usual_months().get(words) or _SEASONS.get(words) or _ROMAN.get(words)
    number = int(numbered[1])
    return (
        number
        if 1 <= number <= 12 and (not numbered[2] or usual_months().get(numbered[2]) == number)
        else None
    )


def year_number(text: str) -> int | None:
    digits = _YEAR.fullmatch(_whole(text))
    if not digits:
        return None
    year = int(digits[1].replace(" ", ""))
    return year if len(digits[1]) == 2 or FIRST_YEAR <= year <= LAST_YEAR else None


def full_year(text: str) -> int | None:
    year = year_number(text)
    return year if year and year >= FIRST_YEAR else None


def season_start(text: str) -> int | None:
    """The first year of a season such as 1972-73."""
    years = _SPAN.fullmatch(without_footnote(text))
    follows = years and str(int(years[1]) + 1).endswith(years[2])
    return full_year(years[1]) if years and follows else None


def is_serial(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text))


def iso_date(text: str) -> tuple[int, int, int, int]:
    """The parts of a `When`, or zeros. A daily source has thousands, and `when` is slow."""
    try:
        if _ISO.fullmatch(text) and FIRST_YEAR <= (at := datetime.fromisoformat(text)).year <= LAST_YEAR:
            return at.year, at.month, at.day, at.hour * 60 + at.minute
    except ValueError:
        pass
    return 0, 0, 0, 0


def when(text: str, order: str) -> When | None:
    """The date in a cell. `order` decides only what the cell itself leaves open."""
    if any(plain := iso_date(text)):
        return When(*plain)
    # The pattern finds a negative number, or a date with the next cell stuck to it.
    if len(text) > LONGEST_DATE or re.search(r"^-|[;|]|\d,\d\d?$|-\d\d \d+$", text):
        return None
    if serial := _SERIAL.fullmatch(text):
        day = _SERIAL_ORIGIN + timedelta(int(serial[1]))
        return When(day.year, day.month, day.day)
    # A fraction of the year is a month only in the middle of one: programs count the edges differently.
    if re.fullmatch(rf"\d{{4}}\.\d{{3,}}{TYPED}?", text, re.A):
        months = float(text[4:].removesuffix(TYPED)) * 12
        return _checked(text[:4], str(int(months) + 1), "", 0) if abs(months % 1 - 0.5) < 0.1 else None
    # 1972.1 may be January, October or a fraction of the year.
    if re.fullmatch(r"\d{4}[.,]\d", text) or TYPED in text:
        return None
    text, minute = _without_clock(without_footnote(text))
    words = [word for word in re.findall(r"[0-9]+|[^\W0-9]+", fold(text)) if not _FILLER.fullmatch(word)]
    if len(words) == 1 and len(words[0]) in (10, 12, 14) and re.fullmatch("[0-9]+", words[0]):
        words, minute = [words[0][:8]], int(words[0][8:10]) * 60 + int(words[0][10:12] or 0)
    parts = _year_month_day(words, order)
    return _checked(*parts, minute) if parts else None


def is_date(text: str) -> bool:
    return any(when(text, order) for order in ORDERS)


def looks_like_time(text: str) -> bool:
    """Whether a cell is a date or a month in a form that no plain number has."""
    return bool(month_name(text) or season(text)) or (
        not re.fullmatch(r"\d*[.,]?\d*", text) and is_date(text)
    )


def _without_clock(text: str) -> tuple[str, int]:
    clock = _CLOCK.search(text)
    if not clock:
        return text, 0
    hour = int(clock[1]) % 12 + 12 * (clock[3] in "pP") if clock[3] else int(clock[1])
    return text[: clock.start()], hour * 60 + int(clock[2] or 0)


def _year_month_day(words: list[str], order: str) -> tuple[str, str, str] | None:
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    names = [word for word in words if word not in numbers]
    if not names:
        return _from_numbers(_unpacked(numbers[0], order) if len(numbers) == 1 else numbers, order)
    # Without a day, 2020-II is a season or a semester.
    month = usual_months().get(names[0]) or (_ROMAN.get(names[0]) if len(numbers) == 2 else None)
    if len(names) > 1 or not month or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        # 20-mar is more often a day without its year than March 2020.
        may_be_day = words[0] == numbers[0] and int(numbers[0]) <= 31 and order != "ymd"
        return None if may_be_day else (numbers[0], str(month), "")
    first, last = numbers
    year_first = len(first) == 4 or (order == "ymd" and len(last) < 4 and words[0] == first)
    return (first, str(month), last) if year_first else (last, str(month), first)


def _unpacked(digits: str, order: str) -> list[str]:
    if len(digits) not in (6, 8):
        return []
    if FIRST_YEAR <= int(digits[:4]) <= LAST_YEAR and int(digits[4:6]) <= 12:
        return [part for part in (digits[:4], digits[4:6], digits[6:]) if part]
    return [] if order == "ymd" else [part for part in (digits[:2], digits[2:-4], digits[-4:]) if part]


def _from_numbers(numbers: list[str], order: str) -> tuple[str, str, str] | None:
    if len(numbers) not in (2, 3):
        return None
    if len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) < 4):
        return numbers[0], numbers[1], "".join(numbers[2:])
    if len(numbers) == 2:
        return numbers[1], numbers[0], ""
    first, second, year = numbers
    return {"dmy": (year, second, first), "mdy": (year, first, second)}.get(order)


def _checked(year: str, month: str, day: str, minute: int) -> When | None:
    number = year_number(year)
    if number is None or len(month) > 2 or not 1 <= int(month) <= 12:
        return None
    if day and not 1 <= int(day) <= calendar.monthrange(number or 2000, int(month))[1]:
        return None
    return When(number, int(month), int(day or 0), minute)


def quarter_number(text: str) -> int | None:
    """0 stands for the whole year."""
    word = re.sub(
        r"^[tq] ?(?=\d|i)|(?<=\d)(er|do|ro|to|st|nd|rd|th|o|t)\b|trim\w*|quarter|qtr",
        "",
        fold(text).removesuffix(" 0"),
    ).strip()
    return 0 if word == "0" else _QUARTERS.get(word)


def names_quarter(text: str) -> bool:
    """Q1, Ene-Mar or 1er trimestre, but not a bare 1."""
    return bool(quarter_number(text) and re.search("[qt]|^[a-z]{3} [a-z]{3}$", fold(text)))


def as_hours(text: str) -> str:
    """A duration such as 6:30 as a number of hours. Any other cell stays as it is."""
    parts = re.fullmatch(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?", text, re.A)
    return f"{int(parts[1]) + int(parts[2]) / 60 + int(parts[3] or 0) / 3600!r}{TYPED}" if parts else text


def years_in(titles: Iterable[str]) -> set[int]:
    """The years that a title gives for its table, which a date of printing or a citation does not."""
    lines = [
        line
        for line in titles
        if not starts_note(line) and not re.search("fecha|date|consult|impres|print", fold(line))
    ]
    words = re.sub(r"\d+[-/.]\d+[-/.]\d+|\d\d? de \w+ del? \d+", " ", " ".join(lines))
    words = re.sub(r"(\d\d)(\d\d) ?[-/–] ?(\d\d)\b", r"\1\2 \1\3", words)
    return {year for word in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", words) if (year := full_year(word))}


# Whether a cell can stand for each key.
IS_KEY: dict[str, Callable[[str], object]] = {
    "year": lambda cell: year_number(cell) is not None or season_start(cell),
    "quarter": quarter_number,
    "month": lambda cell: month_number(cell) or is_date(cell) or len(cell) == 1,
    "date": is_date,
    "day": is_number,
    "day_of_year": is_number,
    "age": lambda cell: re.fullmatch(r"\D{0,6}\d[\d.,]*\D{0,7}", in_digits(cell)),
    "length": lambda cell: cell.lstrip("<>≤≥= ")[:1].isdigit(),
}


def is_uncut(cell: str) -> bool:
    """Whether one cell holds a whole row of data, written with another separator."""
    first, *rest = re.split(r"[;,| ]+", cell, maxsplit=20)[:20]
    is_time = full_year(first) or (looks_like_time(first) and not month_name(first))
    return bool(is_time and any(map(is_number, rest))) and all(
        not word or is_value(word) or month_name(word) for word in rest
    )
