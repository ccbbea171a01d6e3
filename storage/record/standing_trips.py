"""Which trips stand, known without reading them. An idle run asks this, so it loads no numeric library."""

import hashlib
from dataclasses import replace

from sqlalchemy import Connection, select

from phrasing.slips.slip import Slip
from storage import schema
from storage.fisheries import Fishery
from storage.record.history import Record, read_record, standing_sets
from storage.record.trip_sets import TripSet

FIGURES = ("catch", "effort", "mean_weight")


def sets_until(connection: Connection, fishery: Fishery, until: str | None) -> list[TripSet]:
    return [each for each in standing_sets(connection, fishery) if until is None or each.month <= until]


def slips_in_trips(record: Record) -> list[Slip]:
    """A total's trips are not told apart by port, so none of its slips are converted."""
    of_parts = [
        replace(slip, converted=False) for part in record.parts.values() for slip in slips_in_trips(part)
    ]
    return [slip for slip in (*record.monthly_slips, *of_parts) if slip.series in FIGURES]


def trips_digest(connection: Connection, fishery: Fishery, until: str | None = None) -> str:
    """Changes when the trips do, and is empty where there are none. It reads no trips."""
    digests = "".join(each.digest for each in sets_until(connection, fishery, until))
    digests += repr(slips_in_trips(read_record(connection, fishery))) if digests else ""
    return digests and hashlib.sha256(digests.encode()).hexdigest()[:32]


def vessels_of(connection: Connection, trips: TripSet) -> list[str]:
    named = select(schema.trip.c.vessel).filter_by(trip_set_id=trips.id).distinct()
    return list(filter(None, connection.scalars(named)))
