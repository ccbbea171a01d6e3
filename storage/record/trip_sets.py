"""Which trips stand. They are kept a month at a time, because a later import replaces a month whole.

A month's trips are the last that a standing import gave, of those whose sums are the month's figures. So no
correction or undoing can leave the trips at odds with the months.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from storage import schema
from storage.fisheries import Fishery, standing_imports


@dataclass(frozen=True)
class TripSet:
    """The trips, days or weeks of one month, as a file gave them."""

    month: str
    digest: str
    size: int
    # The month's figures that were summed from them. There are none if they are weeks that cover a part
    # of it, or trips that caught only other species: those stand until the month is given a catch.
    catch: float | None
    effort: float | None
    # None if no row gives its day.
    last_day: str | None
    # None until they are stored.
    id: int | None = None

    def agrees_with(self, row: Mapping[str, float]) -> bool:
        if self.catch is None:
            return "catch" not in row
        sums = {"catch": self.catch, "effort": self.effort}
        return all(x is None or math.isclose(x, row.get(name, math.nan)) for name, x in sums.items())


def stated_sets(connection: Connection, fishery: Fishery) -> list[TripSet]:
    """Those that the fishery's standing imports gave, ending with the one that was given last."""
    sets, link = schema.trip_set, schema.trip_import.c
    stated = (
        select(link.trip_set_id, func.max(schema.data_import.c.revision).label("revision"))
        .join_from(schema.data_import, schema.trip_import)
        .where(standing_imports(fishery))
        .group_by(link.trip_set_id)
        .subquery()
    )
    query = select(*(column for column in sets.c if column.name != "fishery_id"))
    query = query.join_from(stated, sets, sets.c.id == stated.c.trip_set_id).order_by(stated.c.revision)
    return [TripSet(**row) for row in connection.execute(query).mappings()]


def agreeing(stated: list[TripSet], monthly: Mapping[str, Mapping[str, float]]) -> dict[str, TripSet]:
    return {each.month: each for each in stated if each.agrees_with(monthly.get(each.month, {}))}
