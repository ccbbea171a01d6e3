"""What an import would change in a record, worked out without writing anything."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from phrasing.calendar.months import days_in
from storage.record.history import Record
from storage.record.kinds import BOOKKEEPING, DAYS, FISHING, Values
from storage.record.revising import revised
from storage.record.row_keys import period_of

# Values that differ by less than this are one value, summed in another order or through another unit.
_SAME = 1e-12
_STATES = ("closed", "provisional", "plus")


@dataclass(frozen=True)
class Counts:
    new: int
    changed: int
    unchanged: int


@dataclass(frozen=True)
class Difference:
    key: str
    variable: str
    before: float | None
    after: float | None


@dataclass(frozen=True)
class Preview:
    counts: Counts
    # The incoming values, with rounding noise set to what is stored.
    values: Values
    # The earliest month or year with a value that the store lacks.
    first_new: str | None
    differences: list[Difference]
    # Figures that rest on fewer days of their month than those which they would replace.
    thinner: list[Difference]


def compare(stored: Values, incoming: Values) -> tuple[Counts, Values]:
    """How the incoming values differ, and those values with rounding noise set to what is stored."""
    new = changed = unchanged = 0
    settled: Values = {}
    for key, row in incoming.items():
        before, news = stored.get(key, {}), new + changed
        same = {n for n in row.keys() & before.keys() if math.isclose(before[n], row[n], rel_tol=_SAME)}
        settled[key] = {name: before[name] if name in same else value for name, value in row.items()}
        figures = row.keys() - BOOKKEEPING
        unchanged += len(figures & same)
        changed += len((figures - same) & before.keys())
        new += len(figures - before.keys())
        # A row can change though no figure does: a catch ends a closure or a mark, or trips move the CPUE.
        if news == new + changed:
            after = revised(before, settled[key])
            changed += any(bool(before.get(name)) != bool(after.get(name)) for name in _STATES) or (
                before.get("catch_with_effort") != after.get("catch_with_effort")
            )
    return Counts(new, changed, unchanged), settled


def first_new_period(kind: str, stored: Values, incoming: Values) -> str | None:
    """The earliest month or year for which there is a value that the store lacks."""
    keys = (key for key, row in incoming.items() if row.keys() - BOOKKEEPING - stored.get(key, {}).keys())
    return min((period_of(kind, key) for key in keys), default=None)


def _thinner(record: Record, incoming: Values) -> Iterator[Difference]:
    """A stored figure with no count of days is the whole month's, unless it came before the month ended.

    Only a month at either end of a file is taken to fall short of one, since a mean may well lack a day.
    """
    stored, ends = record.of("monthly"), (min(incoming, default=""), max(incoming, default=""))
    for month, row in incoming.items():
        before = stored.get(month, {})
        for name, days in DAYS.items():
            if not (days in row and name in row and name in before):
                continue
            whole = month in ends and name not in record.early.get(month, ()) and row[name] != before[name]
            if row[days] < before.get(days, days_in(month) if whole else 0):
                yield Difference(month, name, before[name], row[name])


def _without(incoming: Values, figures: list[Difference]) -> Values:
    rows = dict(incoming)
    for figure in figures:
        gone = {figure.variable, DAYS[figure.variable]}
        if figure.variable in FISHING:
            gone |= {"catch_with_effort", "provisional"}
        rows[figure.key] = {name: value for name, value in rows[figure.key].items() if name not in gone}
    return {key: row for key, row in rows.items() if row}


def preview(record: Record, kind: str, incoming: Values, *, keep_fuller: bool = False) -> Preview:
    """With `keep_fuller` the thinner figures are held back, which may leave no values at all."""
    stored = record.of(kind)
    counts, values = compare(stored, incoming)
    thinner = list(_thinner(record, values)) if kind == "monthly" else []
    if thinner and keep_fuller:
        counts, values = compare(stored, _without(values, thinner))
    differences = []
    for key, row in values.items():
        before = stored.get(key, {})
        after = revised(before, row)
        differences += [
            Difference(key, name, before.get(name), after.get(name))
            for name in before | after
            if before.get(name) != after.get(name) and (name in _STATES or name not in BOOKKEEPING)
        ]
    unlike = [figure for figure in thinner if figure.before != figure.after]
    return Preview(counts, values, first_new_period(kind, stored, values), differences, unlike)
