"""Check a total's `parts` against the fisheries in the store."""

from collections.abc import Callable, Iterator, Mapping

from sqlalchemy import Connection

from phrasing import say
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.record.history import read_ledger, read_record
from storage.record.parts import all_totals, matches, patterns_in
from storage.record.upkeep import parts_first

# The unit of effort that a fishery's settings name, if any.
UnitOf = Callable[[Mapping[str, str]], str]


def _within(total: Fishery, totals: Mapping[Fishery, list[Fishery]]) -> Iterator[Fishery]:
    for part in totals.get(total, ()):
        yield part
        yield from _within(part, totals)


def check_totals(connection: Connection) -> None:
    """Refuses a cycle, and a total that counts a fishery twice."""
    totals = all_totals(connection)
    for total in parts_first(totals):
        counted = set[Fishery]()
        for part in _within(total, totals):
            if part in counted:
                twice = say(
                    "{total} would count {part} twice, through a part that is a total. Change `parts`.",
                    total=total.name,
                    part=part.name,
                )
                raise BadInput(twice)
            counted.add(part)


def check_parts(connection: Connection, total: Fishery, typed: str, effort_unit: UnitOf) -> None:
    """Called once the setting is written, in the transaction that a refusal rolls back."""
    parts = all_totals(connection).get(total, [])
    for pattern in patterns_in(typed):
        if pattern == total.name:
            raise BadInput.say("{total} cannot be a part of itself: that is a cycle.", total=total.name)
        if not any(matches(part.name, pattern) for part in parts):
            raise BadInput.say(
                "No fishery matches '{name}'. `cardumen fishery list` shows their names.", name=pattern
            )
    if read_ledger(connection, total).revisions:
        raise BadInput.say(
            "{total} has monthly figures of its own, so it cannot be a total. Give the total a new name.",
            total=total.name,
        )
    check_totals(connection)
    _check_units(connection, total, parts, effort_unit)


def _check_units(connection: Connection, total: Fishery, parts: list[Fishery], effort_unit: UnitOf) -> None:
    """Effort is summed, so the parts that have any and name its unit must agree."""
    first_with: dict[str, tuple[str, str]] = {}
    for part in parts:
        record = read_record(connection, part)
        unit = effort_unit(record.settings)
        if unit and any(month.effort is not None for month in record.months()):
            first_with.setdefault(unit.casefold(), (part.name, unit))
    if len(first_with) > 1:
        (one, unit), (other, other_unit), *_ = first_with.values()
        raise BadInput.say(
            "{total} cannot add up unlike units of effort: {one} has '{unit}' and {other} has "
            "'{other_unit}'. Change `parts`, or their effort_unit if it is the same unit.",
            total=total.name,
            one=one,
            unit=unit,
            other=other,
            other_unit=other_unit,
        )
