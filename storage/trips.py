"""A fishery's trips, days and weeks as they stood at `fishery.revision`, up to the month `until`."""

import pandas as pd
from sqlalchemy import Connection, select

from phrasing.slips.slip import Slip
from storage import schema
from storage.fisheries import Fishery
from storage.record.history import read_record
from storage.record.spellings import NAMES, one_spelling
from storage.record.standing_trips import FIGURES, sets_until, slips_in_trips

_SETS_AT_A_TIME = 12


def _mended(trips: pd.DataFrame, slips: list[Slip]) -> pd.DataFrame:
    """As their months are: converted, or else with the figure left blank."""
    for slip in slips:
        slipped = trips["date"].dt.to_period("M").isin(pd.PeriodIndex(slip.periods, freq="M"))
        trips.loc[slipped, slip.series] /= slip.factor if slip.converted else float("nan")
    return trips


def read_trips(connection: Connection, fishery: Fishery, until: str | None = None) -> pd.DataFrame:
    """Columns date, days, vessel, area, gear, catch (t), effort and mean_weight (g), in order of date.

    A row covers `days` days from its date: 1 for a trip or a day, 7 for a week, and its whole month where the
    day is impossible or unknown. A month that came as a total has no rows. A month with no figure may have
    some: the weeks that cover a part of it, or trips that caught nothing. A slip's figures are blank.
    """
    ids, trip = [each.id for each in sets_until(connection, fishery, until)], schema.trip.c
    columns = ["date", "days", *NAMES, *FIGURES, "week"]
    query = select(*(trip[name] for name in columns)).order_by(trip.trip_set_id, trip.position)
    types = {"date": "datetime64[ns]", "days": "int64"} | dict.fromkeys(FIGURES, "float64")
    types |= dict.fromkeys((*NAMES, "week"), "object")
    pieces = []
    for start in range(0, len(ids) or 1, _SETS_AT_A_TIME):
        rows = connection.execute(query.where(trip.trip_set_id.in_(ids[start : start + _SETS_AT_A_TIME])))
        piece = pd.DataFrame(map(tuple, rows.all()), columns=columns).astype(types)
        # Rows then share one copy of each name, where the driver made one for each.
        pieces.append(piece.assign(**{name: piece[name].astype("category").astype(object) for name in NAMES}))
    trips = _mended(pd.concat(pieces, ignore_index=True), slips_in_trips(read_record(connection, fishery)))
    # The parts of a total may each spell a name in their own way.
    trips = trips.assign(**{name: one_spelling(trips[name], name, {}).astype(object) for name in NAMES})
    return _whole_weeks(trips).sort_values("date", kind="stable", ignore_index=True)


def _whole_weeks(trips: pd.DataFrame) -> pd.DataFrame:
    """A week that crosses the end of a month is stored as a piece for each month, and is joined here."""
    is_piece, rest = trips["week"].notna(), trips.drop(columns="week")
    if not is_piece.any():
        return rest
    pieces = trips[is_piece].assign(last=trips["date"] + pd.to_timedelta(trips["days"] - 1, unit="D"))
    pieces["nth"] = pieces.groupby(["date", *NAMES], dropna=False).cumcount()
    groups = pieces.groupby(["week", "nth", *NAMES], dropna=False)
    weeks = groups[["catch", "effort"]].sum(min_count=1)
    weeks = weeks.assign(date=groups["date"].min(), mean_weight=groups["mean_weight"].mean())
    weeks["days"] = (groups["last"].max() - weeks["date"]).dt.days + 1
    joined = weeks.reset_index()[rest.columns].astype(rest.dtypes.to_dict())
    return pd.concat([rest[~is_piece], joined], ignore_index=True)
