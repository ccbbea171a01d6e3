"""Each record's year, month and day."""

import re
from datetime import date
from functools import partial

import numpy as np
import pandas as pd

from phrasing import Text, say, template
from storage.readers.account import Account, Refusal, quoted
from storage.readers.applying.figures import ParsedCells, refuse_cell
from storage.readers.applying.rows import iso_dates
from storage.readers.applying.values import SourceTable
from storage.readers.cells.dates import (
    INITIALS,
    ORDERS,
    When,
    day_number,
    full_year,
    is_date,
    is_serial,
    month_number,
    season,
    season_start,
    when,
    year_number,
    years_in,
)
from storage.readers.cells.spelling import fold
from storage.readers.cells.vocabulary import identifies
from storage.readers.files.table import Column, Integers, Mask
from storage.readers.plan import ADDITIVE
from storage.record.kinds import COUNTED_TIME

ORDER_NAMES = {"dmy": say("day first"), "mdy": say("month first"), "ymd": say("year first")}
# Two-digit years that would span more than this have run past the present, not back a century.
LONGEST_SPAN = 90
NO_YEAR = say(
    "the table does not give its year. Give it with --year, or name its column with --column year=HEADER."
)
_OF_ONE_TRIP = ("trip", "ticket", "vessel")
_NOT_A_DATE = (-1, 0, 0, 0)


def read_time(
    keys: dict[str, Column], lines: Integers, source: SourceTable, today: date, account: Account
) -> pd.DataFrame:
    """Columns year, month, day and minute, each 0 where the table does not give it."""
    plan = source.plan
    parts: Integers = np.zeros((len(lines), 4), np.int32)
    order = next((column.date_order for column in plan.columns if column.date_order), None)
    may_lack_day = of_single_trips(source, lines)
    if "date" in keys and not {"year", "month"} <= set(keys):
        parts = _dates(keys["date"], lines, order, source.placed.grid.days_short, may_lack_day, account)
        parts[:, 0] = _in_the_past(parts[:, 0], today)
        if "year" in keys:
            # A day and month such as 03/15 would pass for March 2015.
            beside = keys["year"].each(lambda text: full_year(text) or 0, np.int64)
            wrong = (beside > 0) & (np.abs(beside - parts[:, 0]) > 1)
            refuse_unless(~wrong, keys["year"], lines, say("the year of this row's date"))
    else:
        if "month" in keys:
            parts[:, 1] = _months(keys["month"], lines, source, account)
        parts[:, 0] = _years(keys.get("year"), parts[:, 1], lines, source, today, account)
        if "date" in keys:
            parts[:, 2:] = date_parts(keys["date"], order or "ymd")[:, 2:]
    if "day" in keys and ("month" in keys or "date" in keys) and not parts[:, 2].any():
        parts[:, 2] = keys["day"].each(lambda text: day_number(text) or 0, np.int64)
        if parts[:, 2].any():
            refuse_unless((parts[:, 2] > 0) | may_lack_day, keys["day"], lines, say("a day of the month"))
    if isinstance(plan.year, int) and (other := parts[:, 0] != plan.year).any():
        raise Refusal.say(
            "this row is of {found}, but --year says {year}. --year is for a table without years; to choose "
            "rows, use --where.",
            at=lines[other][0],
            found=parts[other][0, 0],
            year=plan.year,
        )
    frame = pd.DataFrame(parts, columns=["year", "month", "day", "minute"], copy=False)
    if "day_of_year" in keys and not parts[:, 1].any():
        frame = _from_days(frame, keys["day_of_year"], lines)
    elif "week" in keys and not parts[:, 1].any():
        return _from_weeks(frame, keys["week"], lines, account)
    if plan.period == "end":
        account.how.say("Each date was read as the end of the time before it.")
        return dated(frame, days_of(frame) - 1)
    return frame


def of_single_trips(source: SourceTable, lines: Integers) -> Mask:
    """Records of a logbook. In any other table, a row without a real day may be a month's total."""
    plan, table = source.plan, source.data
    named = [
        table.columns[i].filled()
        for i, column in enumerate(plan.columns)
        if column.use == "vessel" or column.tells == "trip" or identifies(column.header) in _OF_ONE_TRIP
    ]
    if plan.kind != "monthly" or not plan.having("catch") or plan.across or not named:
        return np.full(len(lines), plan.count_rows == "effort")
    is_named: Mask = np.logical_or.reduce(named)
    return is_named[np.searchsorted(table.lines, lines)]


def _month_alone(text: str, order: str | None) -> When | None:
    """The month of a date whose day does not exist, such as 30/02/2005 or 2005-08-00."""
    if not (found := re.match(r"(\d{1,4})[-/.](\w+)[-/.](\d{1,4})\b", text)):
        return None
    first, middle, last = found.groups()
    orders = ["ymd"] if len(first) == 4 else [order] if order else ["dmy", "mdy"]
    mended = {"ymd": f"{first}-{middle}-01", "dmy": f"01/{middle}/{last}", "mdy": f"{first}/01/{last}"}
    months = {When(day[0], day[1], 0) for each in orders if (day := when(mended[each], each))}
    return months.pop() if len(months) == 1 else None


def days_of(frame: pd.DataFrame) -> Integers:
    """Days since 1970."""
    months = (frame["year"].to_numpy(np.int64) - 1970) * 12 + frame["month"].to_numpy() - 1
    if not len(months):
        return np.zeros(0, np.int64)
    # Millions of records fall in a few hundred months.
    firsts = np.arange(months.min(), months.max() + 1).astype("M8[M]").astype("M8[D]").astype(np.int64)
    return np.asarray(firsts[months - months.min()] + frame["day"].to_numpy().clip(1) - 1)


def dated(frame: pd.DataFrame, days: Integers) -> pd.DataFrame:
    found = pd.DatetimeIndex(days.astype("M8[D]").astype("M8[s]"))
    return frame.assign(year=found.year, month=found.month, day=found.day)


def days_in_month(frame: pd.DataFrame) -> Integers:
    first = frame[["year", "month"]].assign(day=1)
    return days_of(first.assign(month=first["month"] + 1)) - days_of(first)


def _from_days(frame: pd.DataFrame, column: Column, lines: Integers) -> pd.DataFrame:
    """1 January is day 1, and a fraction is the time of day."""
    days = np.nan_to_num(ParsedCells(column).least()).clip(0, 367).astype(np.int64)
    found = dated(frame, days_of(frame.assign(month=1)) + days - 1)
    refuse_unless((found["year"] == frame["year"]).to_numpy(), column, lines, say("a day of its year"))
    return found


def _from_weeks(frame: pd.DataFrame, column: Column, lines: Integers, account: Account) -> pd.DataFrame:
    weeks = column.each(
        lambda text: int(n[1]) if (n := re.fullmatch(r"\D*(\d\d?)", text, re.A)) else 0, np.int64
    )
    refuse_unless((weeks >= 1) & (weeks <= 53), column, lines, say("the number of a week"))
    account.how.say("Weeks start on Monday, and week 1 is the one with 4 January.")
    fourth = days_of(frame.assign(month=1, day=4))
    return dated(frame, fourth - (fourth + 3) % 7 + 7 * (weeks - 1))


def refuse_unless(is_right: Mask, column: Column, lines: Integers, what: Text) -> None:
    fault = (
        template("{cell} is not {what}. Correct it, or remove the row.")
        if is_right.all() or column[is_right.argmin()]
        else template("the cell under {header} is empty. It needs {what}. Correct it, or remove the row.")
    )
    refuse_cell(~is_right, column, lines, fault.fill(what=what))


def date_parts(column: Column, order: str | None) -> Integers:
    """With no order, only the dates that are the same in every order that fits them."""
    parts = iso_dates(column).astype(np.int32)
    rest = parts[:, 0] == 0
    read = partial(when, order=order) if order else _only_way
    parts[rest] = column.take(rest).each(lambda text: read(text) or _NOT_A_DATE, np.int32, 4)
    return parts


def _only_way(text: str) -> When | None:
    orders = ORDERS[: 1 if text[:4].isdigit() and not text[4:5].isdigit() else 2]
    ways = {when(text, order) for order in orders} - {None}
    return ways.pop() if len(ways) == 1 else None


def _dates(
    column: Column, lines: Integers, order: str | None, days_short: int, may_lack_day: Mask, account: Account
) -> Integers:
    if column.take(iso_dates(column)[:, 0] == 0).where(is_serial).any():
        account.how.say("{header} holds a spreadsheet's day numbers.", header=quoted(column.header))
        column = column.rewritten(lambda text: str(int(text[:5]) + days_short) if is_serial(text) else text)
    parts = date_parts(column, order)
    if (odd := (parts[:, 0] < 0) & may_lack_day).any():
        parts[odd] = column.take(odd).each(lambda text: _month_alone(text, order) or _NOT_A_DATE, np.int32, 4)
    wrong = parts[:, 0] < 0
    if wrong.any() and is_date(column[wrong.argmax()]):
        what = say("a date that can be read in one way only")
        what = say("a date with the {order}", order=ORDER_NAMES[order]) if order else what
        refuse_unless(~wrong, column, lines, say("{what} (see --date-order)", what=what))
    refuse_unless(~wrong, column, lines, say("a month or a date, such as 1972-03 or 15/03/1972"))
    if order:
        account.how.say("Dates were read with the {order}.", order=ORDER_NAMES[order])
    return parts


def _in_the_past(years: Integers, today: date) -> Integers:
    short = years < 100
    full = np.where(short, today.year - (today.year - years) % 100, years)
    if len(full):
        newest = full.max()
        oldest_run = full < newest - LONGEST_SPAN
        if not ((full >= newest - LONGEST_SPAN) & (full < newest - LONGEST_SPAN + 10)).any():
            full = np.where(short & oldest_run, full + 100, full)
    return full


def _months(column: Column, lines: Integers, source: SourceTable, account: Account) -> Integers:
    months = column.each(lambda text: month_number(text) or 0, np.int64)
    if not months.all() and "month" in source.plan.keys and all(len(text) == 1 for text in column.distinct()):
        whole = source.whole.table.take(~source.whole.summary)
        letters = "".join(whole.columns[source.plan.keys["month"]].each(fold, np.object_))
        if any((initials * (len(letters) // 12 + 1)).startswith(letters) for initials in INITIALS):
            # Their order is all that tells marzo from mayo.
            return np.searchsorted(whole.lines, lines) % 12 + 1
    refuse_unless(months > 0, column, lines, say("a month"))
    if column.where(season).any():
        if ADDITIVE & set(source.plan.values):
            raise Refusal.say(
                "catch or effort by three-month season cannot be brought to months. Give it by month or by "
                "year."
            )
        account.how.say("A three-month season stands for its middle month.")
    return months


def _years(
    column: Column | None,
    months: Integers,
    lines: Integers,
    source: SourceTable,
    today: date,
    account: Account,
) -> Integers:
    plan, seasons = source.plan, np.zeros(len(months), bool)
    if column is None:
        titled = years_in((*source.placed.titles, source.placed.grid.sheet) if plan.year == "title" else ())
        year = plan.year if isinstance(plan.year, int) else min(titled) if len(titled) == 1 else 0
        if not year and (months.any() or plan.year or plan.having(*COUNTED_TIME)):
            raise Refusal(NO_YEAR)
        if titled:
            account.how.say("The title says that the year is {titled}.", titled=year)
        years: Integers = np.full(len(months), year)
    else:
        seasons = column.where(season_start)
        years = column.each(
            lambda text: season_start(text) or (-1 if (n := year_number(text)) is None else n), np.int64
        )
        refuse_unless(years >= 0, column, lines, say("a year"))
        if (years >= 100).sum() > len(years) / 2:
            refuse_unless(years >= 100, column, lines, say("a year of four digits, as the others are"))
        years = _in_the_past(years, today)
    if seasons.any() and not months.any():
        account.how.say("A season such as 1972-73 is stored under its first year.")
    elif seasons.any() and not plan.season_start:
        raise Refusal.say(
            "the months do not show where a season turns the year. Give each row its calendar year, or the "
            "season's first month with --set season_start=MONTH.",
            at=lines[seasons][0],
        )
    if not months.any() or (plan.season_start or 1) == 1:
        return years
    account.how.say("Months from January on belong to the second year of their season.")
    calendar: Integers = (
        years + (months < (plan.season_start or 1)) - (~seasons & (plan.season_year == "last"))
    )
    return calendar
