"""What an import would do to the trips that stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection

from phrasing import Text, say
from storage.fisheries import Fishery
from storage.readers.account import listing
from storage.readers.reading import Reading
from storage.record.frames import values_of
from storage.record.kinds import Values
from storage.record.revising import revised
from storage.record.spellings import name_key
from storage.record.standing_trips import vessels_of
from storage.record.trip_rows import IncomingSet, by_month
from storage.record.trip_sets import TripSet, agreeing, stated_sets

_SHOWN = 6


@dataclass(frozen=True)
class TripChanges:
    sets: Sequence[IncomingSet] = ()
    # How many of their rows are in months whose trips are new or differ from those that stand.
    fresh: int = 0
    warnings: tuple[Text, ...] = ()

    def lines(self) -> list[Text]:
        count = sum(each.summary.size for each in self.sets)
        return (
            [
                say(
                    "Trips, days or weeks: {count:,}, with {fresh:,} in new or changed months.",
                    count=count,
                    fresh=self.fresh,
                )
            ]
            if count
            else []
        )


def trip_changes(
    connection: Connection | None, fishery: Fishery | None, reading: Reading, stored: Values, values: Values
) -> TripChanges:
    """`values` are the months to be imported. One that was held back leaves its trips behind too."""
    if reading.kind != "monthly":
        return TripChanges()
    stated = stated_sets(connection, fishery) if connection and fishery else []
    months = stored | {month: revised(stored.get(month, {}), row) for month, row in values.items()}
    book, sets = reading.logbook, []
    for each in by_month(book.trips, values_of("monthly", book.sums)) if book else ():
        month, is_summed = each.summary.month, each.summary.catch is not None
        if each.summary.agrees_with(months.get(month, {})) and is_summed == (
            "catch" in values.get(month, {})
        ):
            sets.append(each)
    before = agreeing(stated, stored)
    after = agreeing([*stated, *(each.summary for each in sets)], months)
    fresh = [e for e in sets if e.summary.digest != getattr(before.get(e.summary.month), "digest", None)]
    warnings = list(_left_or_lost(before, after, sets))
    if connection:
        warnings += _replaced(connection, before, fresh)
    return TripChanges(sets, sum(each.summary.size for each in fresh), tuple(warnings))


def _left_or_lost(
    before: dict[str, TripSet], after: dict[str, TripSet], sets: Sequence[IncomingSet]
) -> Iterator[Text]:
    if lost := sorted(before.keys() - after.keys()):
        yield say(
            "The trips, days or weeks stored for {months} do not add up to the new figures, and are no "
            "longer used. To keep them, undo this import and import their corrected file.",
            months=listing(lost, _SHOWN),
        )
    given = {each.summary.month for each in sets}
    if given and (left := [m for m in sorted(after.keys() - given) if min(given) < m < max(given)]):
        yield say(
            "The file has no rows for {months}, so the figures and trips that were stored for then stay. If "
            "they are wrong, import a catch and an effort of 0.",
            months=listing(left, _SHOWN),
        )


def _replaced(connection: Connection, before: dict[str, TripSet], fresh: list[IncomingSet]) -> Iterator[Text]:
    """A month that loses trips, or most of its vessels, may have been taken for one that the file adds to."""
    months = []
    for new in fresh:
        if old := before.get(new.summary.month):
            names = new.trips["vessel"].take(new.rows).dropna().unique() if "vessel" in new.trips else ()
            held = {name_key(name, "vessel") for name in vessels_of(connection, old)}
            gone = held - {name_key(name, "vessel") for name in names}
            months += [old.month] * (new.summary.size < old.size or 2 * len(gone) > len(held))
    if months:
        yield say(
            "The file replaces the trips of {months}, and lacks some that were stored. If it is of another "
            "port or fleet, undo this import, give each a fishery of its own, and add them up with `parts`.",
            months=listing(months, _SHOWN),
        )
