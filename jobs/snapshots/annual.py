"""All that the annual job reads from a fishery's record and settings."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from forecasting.management.advice.settings import LimitOptions
from forecasting.results import Note
from jobs.engine.job import digest
from jobs.settings.fishery import Presentation, Units, units_of
from jobs.settings.typed import parse
from jobs.snapshots.year_notes import year_notes, years_estimated, years_left_out
from storage.fisheries import Fishery, read_settings
from storage.record.history import Record, read_record
from storage.record.kinds import Values
from storage.record.row_keys import year_of
from storage.record.standing_trips import trips_digest
from storage.record.tallies import supplies
from storage.record.years import IN_COURSE, Year, yearly_cpue_is_supplied

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class AnnualInputs:
    """All that the assessment depends on. `tables` has every kind of data but the monthly."""

    years: list[Year]
    # Whether the years' CPUE is something other than their catch over their effort.
    has_own_index: bool
    fished: bool
    tables: dict[str, Values]
    options: LimitOptions
    units: Units
    # Which years and months were completed or left out, and why.
    remarks: tuple[Note, ...] = ()
    # The years that are over and have no catch, because of a slip.
    left_out: tuple[int, ...] = ()
    # The years whose total includes an estimate of the months that have not been reported.
    estimated: tuple[int, ...] = ()
    # Whether the years' CPUE was imported as an index, and so owes nothing to the catches.
    index_is_supplied: bool = False
    # The digest of the trips, which are read only when the job has work to do. Empty if there are none.
    trips: str = ""

    @property
    def origin(self) -> str | None:
        """The last year with a catch or, where there is none, with any data."""
        caught = [year.year for year in self.years if year.catch is not None and year.source != IN_COURSE]
        others = (year_of(kind, key) for kind, values in self.tables.items() for key in values)
        last = max([*caught, *self.left_out] or others, default=0)
        return str(last) if last else None

    @property
    def fingerprint(self) -> str:
        return digest(vars(self) | {"options": self.options.model_dump()})


def annual_inputs(record: Record, settings: dict[str, str], trips: str) -> AnnualInputs:
    annual, monthly = record.of("annual"), record.of("monthly")
    supplied = yearly_cpue_is_supplied(annual, monthly)
    labels = parse(Presentation, settings)
    if not supplied and supplies(monthly, "cpue"):
        # The CPUE unit names the months' index, and the years' CPUE is not that index.
        labels = labels.model_copy(update={"cpue_unit": "", "cpue_unit_es": ""})
    years = record.years()
    return AnnualInputs(
        years,
        supplied or supplies(monthly, "catch_with_effort"),
        any(year.catch is not None for year in years)
        or any(month.closed or month.has_figures for month in record.months()),
        record.yearly_tables(),
        parse(LimitOptions, settings),
        units_of(labels, supplied_cpue=supplied),
        tuple(year_notes(years, record)),
        tuple(years_left_out(years, record)),
        tuple(years_estimated(years, record)),
        supplied,
        trips,
    )


def read_annual_inputs(connection: Connection, fishery: Fishery, as_of: str | None = None) -> AnnualInputs:
    record, settings = read_record(connection, fishery).until(as_of), read_settings(connection, fishery)
    return annual_inputs(record, settings, trips_digest(connection, fishery, as_of))


def trips_of(
    connection: Connection, fishery: Fishery, inputs: AnnualInputs, as_of: str | None = None
) -> "pd.DataFrame | None":
    from storage.trips import read_trips

    return read_trips(connection, fishery, as_of) if inputs.trips else None
