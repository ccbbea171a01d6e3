from datetime import date

import pandas as pd
import pytest

from phrasing import Invalid
from phrasing.calendar.closures import Closures
from phrasing.calendar.months import Season, add_months, days_in, label, months_from, ordinal, season_name
from phrasing.calendar.spans import checked_days, shares, whole_months


def test_months_are_counted_as_pandas_counts_them():
    periods = pd.period_range("1899-11", "2101-02", freq="M")
    months = [str(period) for period in periods]
    assert [ordinal(month) for month in months] == [period.ordinal for period in periods]
    assert [label(period.ordinal) for period in periods] == months == months_from(months[0], months[-1])
    assert [days_in(month) for month in months] == list(periods.days_in_month)
    assert add_months("1970-01", -13) == "1968-12"


@pytest.mark.parametrize(("opening", "frequency"), [(1, "Y-DEC"), (4, "Y-MAR"), (12, "Y-NOV")])
def test_the_season_that_holds_a_day_is_the_fiscal_year_of_pandas(opening, frequency):
    for day in pd.date_range("1968-01-01", "1972-01-01", freq="SME"):
        year, season = day.to_period(frequency), Season.holding(day.date(), opening)
        assert (season.first, season.last) == (f"{year.start_time:%Y-%m}", f"{year.end_time:%Y-%m}")
        assert season == Season.holding(f"{day:%Y-%m}", opening)


def test_a_season_is_named_by_its_years():
    assert [season_name(first) for first in ("2024-01", "2024-10", "1999-04")] == [
        "2024",
        "2024/25",
        "1999/00",
    ]


def test_spans_cover_each_day_once_and_two_halves_make_a_whole_month():
    spans = checked_days("2024-02-15 .. 2024-03-10, 2024-02-01..2024-02-20,")
    assert shares(spans) == {ordinal("2024-02"): 1, ordinal("2024-03"): 10 / 31}
    assert whole_months(spans) == {"2024-02"}


@pytest.mark.parametrize("typed", ["2024-13", "2023-02-29", "2024-05..2024-04", "May"])
def test_what_is_no_span_is_refused(typed):
    with pytest.raises(Invalid, match=typed):
        checked_days(typed)


def test_a_month_is_closed_only_if_all_its_days_are():
    closures = Closures([8], ["2024-10-15..2024-11-30"], recorded=[ordinal("2024-03")])
    closed = [month for month in months_from("2024-01", "2025-12") if closures.closes(ordinal(month))]
    assert closed == ["2024-03", "2024-08", "2024-11", "2025-08"]
    assert closures.share(ordinal("2024-10")) == 17 / 31
    days = {(10, 14): False, (10, 15): True, (11, 30): True, (12, 1): False, (8, 1): True, (3, 31): True}
    assert {day: closures.closes_day(date(2024, *day)) for day in days} == days
