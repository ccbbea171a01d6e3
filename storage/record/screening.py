"""The slips in a fishery's stored figures, and those figures without them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from phrasing.calendar.months import Season, label
from phrasing.calendar.spans import checked_days, shares
from phrasing.slips.finding import find_slips, is_screened, survey_series
from phrasing.slips.slip import Slip, checked_periods
from storage.record.kinds import FISHING, Values
from storage.record.row_keys import decode_key
from storage.record.tallies import Month
from storage.record.years import CLOSED, IN_COURSE, Year, first_month, yearly_cpue_is_supplied

_FROM_YEARS = ("catch", "effort", "other_catch")


def _confirmed(settings: Mapping[str, str]) -> tuple[str, ...]:
    return checked_periods(settings.get("confirmed", ""))


def monthly_slips(monthly: Values, months: Sequence[Month], settings: Mapping[str, str]) -> list[Slip]:
    table = {name: {month: row[name] for month, row in monthly.items() if name in row} for name in FISHING}
    named = shares(checked_days([settings.get("closures", ""), settings.get("one_off", "")]))
    low = {month.month for month in months if month.closed or month.provisional}
    return find_slips(table, _confirmed(settings), low | set(map(label, named)))


def _cells(kind: str, values: Values) -> Iterator[tuple[str, str, str, str]]:
    """The key and variable of each figure, with the series and the period that it belongs to."""
    for key, row in values.items():
        if kind == "surveys":
            year, survey = decode_key(kind, key)
            yield from ((key, name, survey_series(survey), str(year)) for name in row.keys() - {"cv"})
        else:
            for name in row:
                yield key, name, "catch" if name == "catch_with_effort" else name.removesuffix("_se"), key


def yearly_slips(
    values: Mapping[str, Values], years: Sequence[Year], settings: Mapping[str, str]
) -> list[Slip]:
    """A series that only the months give has been judged by its months. Here it can bear out another."""
    annual, table = values.get("annual", {}), defaultdict[str, dict[str, float]](dict)
    for kind in ("annual", "surveys"):
        for key, name, series, year in _cells(kind, values.get(kind, {})):
            if is_screened(name):
                table[series][year] = values[kind][key][name]
    given = set(table)
    by_month = "index" not in given and yearly_cpue_is_supplied(annual, values.get("monthly", {}))
    for name in (*_FROM_YEARS, *(["cpue"] if by_month else [])):
        table[name] = {
            str(each.year): figure for each in years if (figure := getattr(each, name)) is not None
        }
    confirmed, opening = _confirmed(settings), first_month(settings)
    of_months = [str(Season.holding(span[:7], opening).year) for span in confirmed if span[4:5] == "-"]
    low = {str(each.year) for each in years if each.source in (CLOSED, IN_COURSE)}
    breaks = re.findall(r"\b\d{4}\b", settings.get("index_breaks", ""))
    return [slip for slip in find_slips(table, [*confirmed, *of_months], low, breaks) if slip.series in given]


def mended_rows(kind: str, values: Values, slips: Sequence[Slip]) -> Values:
    if not slips:
        return values
    at = {(slip.series, period): slip for slip in slips for period in slip.periods}
    rows = {key: dict(row) for key, row in values.items()}
    for key, name, series, period in _cells(kind, values):
        if slip := at.get((series, period)):
            figure = rows[key].pop(name)
            if slip.converted:
                rows[key][name] = figure / slip.factor
    return rows


def mended_year(year: Year, slips: Sequence[Slip], cpue_supplied: bool) -> Year:
    for slip in (slip for slip in slips if str(year.year) in slip.periods):
        cpue = {"index": 1} if cpue_supplied else {"catch": 1, "effort": -1}
        powers = {slip.series: 1} if slip.series in _FROM_YEARS else {}
        powers |= {"cpue": cpue[slip.series]} if slip.series in cpue else {}
        for name, power in powers.items():
            if (figure := getattr(year, name)) is not None:
                year = replace(year, **{name: figure / slip.factor**power if slip.converted else None})  # type: ignore[arg-type]
    return year
