"""What the observations amount to, month by month: the store's rules for CPUE, closures and late reports."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import fsum

from phrasing.calendar.closures import Closures
from phrasing.calendar.months import add_months, label, ordinal
from phrasing.calendar.spans import checked_days, whole_months
from storage.record.kinds import FISHING, Values

# A mark further from the end of the record than this is a footnote.
MARKED_MONTHS = 3
# A part that has been silent for longer has stopped, and is not merely late.
LONGEST_DELAY = 24
# A calendar month that has passed this often with no report is one in which the part does not fish.
YEARS_TO_KNOW = 3


@dataclass(frozen=True)
class Month:
    month: str
    catch: float | None
    effort: float | None
    cpue: float | None
    sst: float | None
    upwelling: float | None
    # For the whole month, by the record or by the settings.
    closed: bool
    # The newest month of fishing, if it was imported before it had ended or its dated rows stop early.
    unfinished: bool
    # Whether the fishery's CPUE is a supplied index, which is on another scale than catch over effort.
    cpue_supplied: bool
    # Its catch and effort are lower bounds: it is unfinished, marked, named in the settings or lacks a part.
    provisional: bool = False
    # Whether it is the settings alone that close it.
    declared: bool = False
    # The catch that goes with `effort`, where some trips reported none.
    catch_with_effort: float | None = None

    @property
    def fished_catch(self) -> float:
        return (self.catch if self.catch_with_effort is None else self.catch_with_effort) or 0.0

    @property
    def has_figures(self) -> bool:
        return any(getattr(self, name) is not None for name in FISHING)


def supplies(values: Values, variable: str) -> bool:
    return any(variable in row for row in values.values())


def ratio(catch: float | None, effort: float | None) -> float | None:
    return catch / effort if catch is not None and effort else None


def end_of_record(last_figure: str | None, closed: Collection[str], before: str | None = None) -> str | None:
    """The last month with a figure, or the end of a closure that follows straight on from it.

    A closure further off has only been announced: the months before it are still to be reported. So has one
    from the month `before` on, which had not ended when it was imported.
    """
    if last_figure is None:
        return max(closed, default=None)
    end = last_figure
    while (following := add_months(end, 1)) in closed and (not before or following < before):
        end = following
    return end


def closures_of(settings: Mapping[str, str]) -> Closures:
    """From the settings as they were typed, and checked."""
    every_year = [int(float(each)) for each in settings.get("closed_months", "").split(",") if each.strip()]
    return Closures(every_year, checked_days(settings.get("closures", "")))


def tally_months(monthly: Values, unfinished: str | None, settings: Mapping[str, str] = {}) -> list[Month]:
    """CPUE is the supplied index throughout or catch over effort throughout, never a mix.

    A month in `closures` is listed even if no file has a row for it.
    """
    supplied = supplies(monthly, "cpue")
    fished = {month for month, row in monthly.items() if row.keys() & FISHING}
    if not monthly:
        return []
    first, newest = min(monthly), max(fished, default=min(monthly))
    closures, named = closures_of(settings), whole_months(checked_days(settings.get("provisional", "")))
    listed = {month for month in map(label, closures.dated_in_full) if month > first}

    def tally(month: str, row: Mapping[str, float]) -> Month:
        declared = not row.get("closed") and (month in listed or closures.every_year(ordinal(month)))
        marked = bool(row.get("provisional")) and ordinal(newest) - ordinal(month) < MARKED_MONTHS
        return Month(
            month,
            row.get("catch"),
            row.get("effort"),
            row.get("cpue")
            if supplied
            else ratio(row.get("catch_with_effort", row.get("catch")), row.get("effort")),
            row.get("sst"),
            row.get("upwelling"),
            closed=declared or bool(row.get("closed")),
            unfinished=month == unfinished,
            cpue_supplied=supplied,
            provisional=month in fished and (marked or month == unfinished or month in named),
            declared=declared,
            catch_with_effort=row.get("catch_with_effort"),
        )

    return [tally(month, monthly.get(month, {})) for month in sorted(monthly.keys() | listed)]


class _Part:
    def __init__(self, months: Sequence[Month], newest: int) -> None:
        self.months = {ordinal(month.month): month for month in months}
        fished = [at for at, month in self.months.items() if month.catch is not None]
        self.first = min(fished)
        self.has_stopped = newest - max(fished) > LONGEST_DELAY
        self.last = max(fished) if self.has_stopped else newest
        self.slots = {at % 12 for at in fished}

    def lacks(self, at: int) -> bool:
        """Whether a catch is still to come in for this month."""
        month = self.months.get(at)
        if month and (month.catch is not None or month.closed):
            return month.provisional and not (month.unfinished and self.has_stopped)
        passed = (self.last - self.first - (at - self.first) % 12) // 12 + 1
        return self.first <= at <= self.last and (at % 12 in self.slots or passed < YEARS_TO_KNOW)


def tally_total(
    parts: Mapping[str, Sequence[Month]], own: Values, settings: Mapping[str, str]
) -> list[Month]:
    """A month that lacks a part holds the sum of the others, and is provisional.

    Effort is summed where every part that fished gives it. An index of CPUE cannot be summed, so the total's
    is catch over effort. `own` has the total's own rows, from which come its sea temperature and upwelling.
    """
    landed = [[ordinal(m.month) for m in months if m.catch is not None] for months in parts.values()]
    newest = max((max(each) for each in landed if each), default=0)
    known = [_Part(months, newest) for months, each in zip(parts.values(), landed, strict=True) if each]
    rows = {month: dict(row) for month, row in own.items()}
    lacking, unfinished = set(), None
    for at in sorted({at for part in known for at in part.months}):
        here = [part.months[at] for part in known if at in part.months]
        fished = [month for month in here if month.catch is not None]
        row = _sums(fished) if fished else {}
        active = [part.months.get(at) for part in known if part.first <= min(at, newest) <= part.last]
        if active and all(month and month.closed for month in active) and not row.get("catch"):
            row["closed"] = 1.0
        if row:
            rows[label(at)] = rows.get(label(at), {}) | row
        if fished and any(part.lacks(at) for part in known):
            lacking.add(label(at))
        if at == newest and any(month.unfinished for month in fished):
            unfinished = label(at)
    months = tally_months(rows, unfinished, settings)
    return [replace(month, provisional=True) if month.month in lacking else month for month in months]


def _sums(months: Sequence[Month]) -> dict[str, float]:
    row = {"catch": fsum(month.catch or 0.0 for month in months)}
    efforts = [month.effort for month in months if month.effort is not None]
    if efforts and all(month.effort is not None or not month.catch for month in months):
        row |= {"effort": fsum(efforts), "catch_with_effort": fsum(month.fished_catch for month in months)}
    return row
