"""What a table's dates mean: the order of their parts, their year, and the time that they cover."""

import re
from typing import Any

import numpy as np
import pandas as pd

from phrasing import Text, say, template
from storage.readers.account import Refusal, names_of, quoted, word
from storage.readers.applying.checks import PARTS_OF_YEARS
from storage.readers.applying.periods import NO_YEAR, ORDER_NAMES, date_parts, days_of, refuse_unless
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.values import SourceTable
from storage.readers.cells.dates import (
    IS_KEY,
    ORDERS,
    full_year,
    is_date,
    is_serial,
    month_number,
    season_start,
    years_in,
)
from storage.readers.cells.spelling import fold, says_summary
from storage.readers.cells.vocabulary import PART_OF_YEAR, PARTS_IN_A_YEAR, Label
from storage.readers.choices import typed_columns, typed_scales
from storage.readers.files.table import Column, Integers, mixed
from storage.readers.guessing.context import Guess, in_units, mostly
from storage.readers.plan import ADDITIVE
from storage.readers.questions import Open, option, setting
from storage.record.kinds import COUNTED_TIME

_ORDER_IN_HEADER = {
    "dmy": r"\bdd? ?mm? ?(yy|aa)",
    "mdy": r"\bmm? ?dd? ?(yy|aa)",
    "ymd": r"(yy|aa) ?mm? ?dd?\b",
}
_STARTS = re.compile(r"\b(start\w*|begin\w*|commenc\w+|inicio|inicial|desde|from)\b")
_ENDS = re.compile(r"\b(end|ends|ending|ended|fin|final|hasta|termin\w+)\b")
_RUNNING = re.compile(r"\b(anom|acum|ac?cumul|cumul|ytd|to date|a la fecha)\w*")
_OWN_MONTH = setting(say("the month that it opens"), "period", "day")
# Fewer rows than this may fall into a pattern by chance.
FEWEST_ROWS = 3


def months_or_dates(guess: Guess) -> None:
    """A column of months may hold whole dates."""
    plan = guess.plan
    for i in plan.having("month"):
        months = [text for text in guess.sample(i) if month_number(text)]
        if sum(is_date(text) and text not in months for text in guess.sample(i)) >= max(len(months), 1):
            guess.leave_out(plan.having("date"), "unused")
            plan.columns[i].role = "date"
        # Assessment programs number the seasons of a year from 1.
        is_season = fold(guess.header(i)).startswith("seas") and months and set(months) <= set("1234")
        if is_season and "month" not in dict(typed_columns(guess.options)):
            yearly = guess.naming(say("the table is yearly"), "part", i)
            raise Open(_may_be_months(guess, i, months), [yearly, guess.naming(say("months"), "month", i)])


def ask_of_months(guess: Guess, spare: list[int]) -> None:
    """Under a header in another language, the numbers 1 to 12 beside a year are likely its months."""
    keys = guess.plan.keys
    if guess.plan.kind != "annual" or guess.options.kind or guess.across or "year" not in keys:
        return
    is_finer = "quarter" not in keys and len(guess.sample(keys["year"])) < len(guess.table.lines) / 2
    for i in (i for i in spare if is_finer and guess.labels.get(i) is Label.OTHER):
        cells = [cell for cell in guess.sample(i) if not says_summary(cell)]
        if 4 < len(cells) <= 12 and all(map(month_number, cells)) and max(map(len, cells)) < 3:
            yearly = option(say("the table is yearly"), "--kind", "annual")
            raise Open(_may_be_months(guess, i, cells), [guess.naming(say("months"), "month", i), yearly])


def _may_be_months(guess: Guess, index: int, cells: list[str]) -> Text:
    return say(
        "{header} holds {cells}, which may be months.", header=guess.shown(index), cells=names_of(cells)
    )


def guess_periods(guess: Guess, source: SourceTable) -> None:
    plan, table = guess.plan, source.whole.table.take(~source.whole.summary)
    whole = {name: table.columns[i] for name, i in plan.keys.items()}
    whole |= {
        key: Column.of("", [at[key] for at in plan.slots], np.arange(len(plan.slots)))
        for key in plan.slots[0]
    }
    if "date" in whole:
        order: Any = guess.options.date_order
        if not order and {"year", "month"} <= set(whole):
            months = whole["month"].each(lambda text: month_number(text) or 0, np.int64)
            agreeing = {
                each: (date_parts(whole["date"], each)[:, 1] == months).sum()
                for each in ORDERS
                if not plan.across
            }
            order = max(agreeing, key=agreeing.__getitem__, default="dmy")
        elif not order:
            order = _date_order(whole["date"], table.lines if "date" in plan.keys else None, guess)
        for i in plan.having("date") or plan.value_columns:
            plan.columns[i].date_order = order
    elif "month" in whole and not whole["month"].where(IS_KEY["month"]).any():
        refuse_unless(np.zeros(1, bool), whole["month"], table.lines, say("a month"))
    elif "year" not in whole and plan.year != "headings":
        _single_year(guess, bool({"month", *COUNTED_TIME} & set(whole)) or plan.holding.adds_to_years)
    if "year" in whole and "month" in whole:
        _seasons(guess, whole)
    elif "year" in whole:
        years = np.unique([year for cell in whole["year"].distinct() if (year := full_year(cell))])
        # 1911, 1912, 2001, 2002 are the months from November 2019 on, and not four years.
        if np.isin(years % 100, range(1, 13)).all() and (np.diff(years) == 2001 - 1912).any():
            raise Refusal.say(
                "{header} looks like two digits of a year and two of a month. Write the year in full, as in "
                "2019-11.",
                header=quoted(whole["year"].header),
            )


def _single_year(guess: Guess, is_needed: bool) -> None:
    titled, plan = years_in(guess.titles), guess.plan
    if plan.year and titled and plan.year not in titled:
        guess.account.warnings.say(
            "--year says {year}, but the title speaks of {titled}.", year=plan.year, titled=min(titled)
        )
    elif not plan.year and len(titled) == 1:
        plan.year = "title"
    elif not plan.year and is_needed:
        named = years_in([guess.about])
        answers = (
            option(str(year), "--year", year) for year in sorted(named or titled or {guess.today.year - 1})
        )
        raise Open(NO_YEAR, answers, len(named) == 1)


def _seasons(guess: Guess, whole: dict[str, Column]) -> None:
    """In a table that runs from July to June, January belongs to the season's second year."""
    plan, months = guess.plan, whole["month"].each(lambda text: month_number(text) or 0, np.int64)
    order = pd.unique(months[months > 0])
    wraps = len(order) > 1 and (np.diff(order) % 12 == 1).all() and (np.diff(order) < 0).any()
    is_fiscal = re.search(r"fiscal|biologic|fishing|pesquero|\bfy\b", fold(whole["year"].header))
    if plan.season_start:
        return
    if whole["year"].where(season_start).any():
        plan.season_start = int(order[0]) if wraps else None
        return
    if plan.across not in ("year", "month"):
        years = whole["year"].identities()
        in_one_year = (years[:-1] == years[1:])[(months[:-1] == 12) & (months[1:] == 1)]
        wraps = wraps and in_one_year.any() and in_one_year.all()
        wraps = wraps and len(np.unique(mixed(years, [months]))) == len(years)
    if wraps:
        labels = {"first": say("the year when it starts"), "last": say("the year when it ends")}
        answers = [
            option(labels[end], "--set", f"season_start={order[0]}", f"season_year={end}") for end in labels
        ]
        text = say(
            "the months run past December under one year, which may be the year when the season starts or "
            "ends, as 1972 or 1973 for 1972-73."
        )
        raise Open(text, [*answers, setting(say("each month's calendar year"), "season_start", 1)], False)
    if is_fiscal:
        guess.account.warnings.say(
            "{header} was read as each month's calendar year.", header=quoted(whole["year"].header)
        )


def _date_order(whole: Column, lines: Integers | None, guess: Guess) -> str | None:
    """None if every date can be read in only one way, as those that start with a year of four digits."""
    if whole.where(is_serial).any() and re.search(
        r"\b(since|desde)\b(?! 1899)|julian|mjd", fold(whole.header)
    ):
        raise Refusal.say(
            "{header} counts days from an origin of its own. Write them as dates.",
            header=quoted(whole.header),
        )
    rows = np.flatnonzero(whole.where(lambda text: text and not re.match(r"\d{4}\D", text)))
    rows = rows[np.sort(np.unique(whole.codes[rows], return_index=True)[1])]
    readings: dict[str, Integers] = {order: date_parts(whole.take(rows), order) for order in ORDERS}
    is_read = np.logical_or.reduce([parts[:, 0] >= 0 for parts in readings.values()])
    readings, rows = {order: parts[is_read] for order, parts in readings.items()}, rows[is_read]
    possible = _possible_orders(readings, whole.take(rows))
    differs = np.logical_or.reduce(
        [(readings[order] != readings[possible[0]]).any(axis=1) for order in possible]
    )
    order = _settled_order(possible, readings, whole.header) if differs.any() else possible[0]
    if not order:
        is_american = bool(re.search(r"\b(pounds|lbs?)\b", fold(" ".join(guess.table.headers))))
        possible.sort(key=lambda each: (*_disorder(readings[each]), (each == "mdy") != is_american))
        answers, row = (
            [option(ORDER_NAMES[each], "--date-order", each) for each in possible],
            rows[differs.argmax()],
        )
        text = template("{text} can be read in several ways, and no other date in the column settles it.")
        raise Open(text.fill(text=quoted(whole[row])), answers, row=None if lines is None else lines[row])
    if lines is not None:
        _ask_of_mangled(whole, order, lines)
    return order if (readings["dmy"] != readings["mdy"]).any() or order == "ymd" else None


def _disorder(dates: Integers) -> tuple[bool, int]:
    """Whether the day of the month varies, and how many steps go against the others."""
    year, month, day, _ = dates.T
    steps = np.diff((year * 12 + month) * 31 + day)
    return bool(np.ptp(day)), int(min((steps < 0).sum(), (steps > 0).sum()))


def _possible_orders(readings: dict[str, Integers], example: Column) -> list[str]:
    """The orders that fit every date; if none does, the one that fits most, for the refusal to go by."""
    failures = {order: int((parts[:, 0] < 0).sum()) for order, parts in readings.items()}
    fitting: list[str] = [order for order in ORDERS if not failures[order]]
    if "ymd" in fitting and len(example.codes):
        years = readings["ymd"][:, 0]
        # 15/03/20 may be 2015 only if that makes a shorter record; 15-03-20 if it makes no longer one.
        rivals = [np.ptp(readings[order][:, 0]) for order in fitting if order != "ymd"]
        is_likely = (
            np.ptp(years) < min(rivals) + bool(re.fullmatch(r"\d\d-\d\d-\d\d", example[0]))
            if rivals
            else years.max() > 31
        )
        fitting = fitting if is_likely else fitting[:-1]
    return fitting or [min(("dmy", "mdy"), key=failures.__getitem__)]


def _settled_order(possible: list[str], readings: dict[str, Integers], header: str) -> str | None:
    for order in possible:
        if re.search(_ORDER_IN_HEADER[order], fold(header)):
            return order
    # The same day of month after month, into a second year, is not the first twelve days of each January.
    monthly = []
    for order in possible:
        year, month, day, _ = readings[order].T
        steps = np.diff(np.unique(year * 12 + month))
        if not np.ptp(day) and np.ptp(year) and len(steps) > 2 and np.median(steps) == 1:
            monthly.append(order)
    return monthly[0] if len(monthly) == 1 else None


def _ask_of_mangled(column: Column, order: str, lines: Integers) -> None:
    """A spreadsheet in another language may have taken the dates for others when it opened the file."""
    year, month, day, _ = date_parts(column, order).T
    if len(day) <= 2 * FEWEST_ROWS or not day.all():
        return
    answers = [option(say("they are right"), "--date-order", order)]
    # ene-18, feb-18 ... ene-19 become the 18th and the 19th of each month of one year. A sheet of days by
    # months, stacked, runs in the same order, but has every day.
    if not np.ptp(year) and 1 < len(np.unique(day)) < 28 and (np.diff(day * 12 + month) == 1).all():
        text = say(
            "every date is in {year}, and the day changes as a year would. A spreadsheet may have taken a "
            "month such as Jan-{day:02d} for a day. If so, type them again.",
            year=year[0],
            day=day[0],
        )
        raise Open(text, answers, False, lines[0])
    # 05/03 becomes the 3rd of May, while 13/03 fits no month and stays as text.
    is_converted = column.where(re.compile(r"\d{4}-\d\d-\d\dT").match)
    may_be_swapped = is_converted & (day != month)
    if (
        min(may_be_swapped.sum(), (~is_converted).sum()) >= FEWEST_ROWS
        and (is_converted == (day <= 12)).all()
    ):
        text = say(
            "dates up to the 12th are the spreadsheet's own and later ones are text, so it has probably "
            "swapped the day and the month of the former. If so, type them again."
        )
        raise Open(text, answers, False, lines[may_be_swapped][0])


def ask_of_spans(guess: Guess, records: TidyRows) -> None:
    """A row may cover another time than the month or the day that it is dated by."""
    plan, frame = guess.plan, records.frame
    for i in guess.labels if plan.holding.adds_to_years else ():
        is_label = i not in guess.parts and i not in guess.said
        if is_label and (part := PART_OF_YEAR.search(fold(guess.header(i)))):
            counts = pd.Series(records.cells(i).identities()).groupby(frame["year"].to_numpy()).nunique()
            is_whole = counts.min() >= PARTS_IN_A_YEAR[part[0]]
            raise Open(PARTS_OF_YEARS, [guess.naming(say("add them up"), "part", i)], is_whole)
    if plan.kind != "monthly":
        return
    days = frame[["year", "month", "day"]].drop_duplicates()
    kinds = [option(say("years"), "--kind", "annual"), option(say("months"), "--kind", "monthly")]
    is_new_year = any((days[["month", "day"]] == day).all(axis=None) for day in ([1, 1], [12, 31]))
    if is_new_year and len(days) > 2 and not guess.options.kind:
        raise Open(say("every date is the same day of its year. What are the rows?"), kinds)
    # A quarter's catch is often dated by its first or last day, and would pass for one month's.
    steps = np.diff(np.unique(days["year"] * 12 + days["month"]))
    is_even = len(steps) > 2 and not np.ptp(steps) and steps[0] in (3, 4, 6)
    is_edge = (days["day"].le(1) | days["day"].ge(30)).all()
    if is_even and is_edge and "catch" in frame and not guess.options.kind:
        text = say(
            "the rows are {step} months apart, so each may be the catch of {step} months. Give the catch by "
            "month or by year, unless each is one month's.",
            step=steps[0],
        )
        raise Open(text, kinds[1:], False)
    if not plan.period and "date" in plan.keys and days["day"].all():
        _ask_of_windows(guess, records, days)
    _ask_of_running_sums(guess, records)


def _ask_of_windows(guess: Guess, records: TidyRows, days: pd.DataFrame) -> None:
    plan, index = guess.plan, guess.plan.keys["date"]
    header, steps = fold(guess.header(index)), np.diff(np.unique(days_of(days))).astype(np.int64)
    starts, ends = _STARTS.search(header), _ENDS.search(header)
    is_sum, is_trips = ADDITIVE & set(records.variables), guess.labelled(Label.TRIP)
    is_weekly = len(steps) > FEWEST_ROWS and np.median(steps) == 7 and not (steps % 7).any() and not is_trips
    if is_sum and (is_weekly or re.search(r"\b(week|semana)", header)):
        if starts or ends:
            plan.period = "week-start" if starts else "week-end"
            return
        weeks = [
            setting(say("weeks, by their first day"), "period", "week-start"),
            setting(say("weeks, by their last day"), "period", "week-end"),
        ]
        # Monday opens a week, and Saturday or Sunday closes one.
        closes = (days_of(days)[0] + 3) % 7 > 4
        answers = [*weeks[:: -1 if closes else 1], setting(say("single days"), "period", "day")]
        text = template("the dates under {header} are a week apart. What does each row cover?")
        raise Open(text.fill(header=guess.shown(index)), answers)
    # A trip may end in the next month, but a report that runs into it belongs to neither.
    if is_sum and not is_trips:
        _ask_of_ends(guess, records, steps)
    if (days["day"] == 1).all() and not starts:
        answers = [setting(say("the month before"), "period", "end"), _OWN_MONTH]
        for i in guess.labels:
            if mostly(is_date, guess.sample(i)[:FEWEST_ROWS]) and (_months_on(records, i)[0] == -1).all():
                text = template("{header} is a month after {other}. Which month is each row of?")
                raise Open(text.fill(header=guess.shown(index), other=guess.shown(i)), answers)
        if ends:
            text = template(
                "{header} is an end, and falls on the first of a month. Which month is each row of?"
            )
            raise Open(text.fill(header=guess.shown(index)), answers)


def _months_on(records: TidyRows, index: int) -> tuple[Integers, Integers]:
    """How many months after each record this column's date falls, and on which day."""
    plan, frame = records.plan, records.frame
    year, month, day, _ = date_parts(
        records.cells(index), plan.columns[plan.keys["date"]].date_order or "dmy"
    ).T
    return (year - frame["year"].to_numpy()) * 12 + month - frame["month"].to_numpy(), day


def _ask_of_ends(guess: Guess, records: TidyRows, steps: Integers) -> None:
    if len(steps) > FEWEST_ROWS and not np.ptp(steps) and steps[0] in (14, 28):
        text = say(
            "the rows are {step} days apart, so some run into another month. Give the figures by month, "
            "unless each row may count in the month of its date.",
            step=steps[0],
        )
        raise Open(text, [_OWN_MONTH], False)
    for i in (i for i in guess.labels if _ENDS.search(fold(guess.header(i)))):
        months, day = _months_on(records, i)
        if (crosses := months > (day == 1)).any():
            text = say(
                "by {header}, this row runs into another month. Give the figures by month, unless each row "
                "may count in the month that it starts.",
                header=guess.shown(i),
            )
            raise Open(text, [_OWN_MONTH], False, records.frame.loc[crosses, "line"].iloc[0])


def _ask_of_running_sums(guess: Guess, records: TidyRows) -> None:
    """The title may speak of a column that is not read, so it takes the figures to make it a question."""
    headers = " ".join(guess.said.get(i, guess.header(i)) for i in guess.plan.value_columns)
    doubt = _RUNNING.search(fold(" ".join([*guess.titles, headers])))
    if not doubt or all(name.startswith("climate_") for name in records.variables):
        return
    for name in sorted(ADDITIVE & set(records.variables) - set(typed_scales(guess.options))):
        months = records.frame.groupby(["year", "month"])[name].sum(min_count=1).dropna()
        rises = months.groupby("year").diff().dropna()
        if (rises >= 0).all() and (len(rises) >= FEWEST_ROWS or _RUNNING.search(fold(headers))):
            text = template("the table says {doubt}, and the {name} never falls within a year.")
            answers = in_units(name, "cumulative", "plain")
            raise Open(text.fill(doubt=quoted(doubt[0]), name=word(name)), answers)
