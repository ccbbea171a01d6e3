"""Put what was read from a file into a fishery's record, and give an account of it."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from jobs import clock
from jobs.level_shift import level_warnings
from jobs.settings import Presentation
from jobs.typed_settings import parse
from storage.errors import BadInput
from storage.fisheries import Fishery, add_fishery, find_fishery, read_settings, write_settings
from storage.frames import values_of
from storage.observations import Counts, Record, add_import, compare, read_record
from storage.readers.reading import Reading
from storage.readers.units import effort_unit
from storage.tallies import Values, supplies


@dataclass(frozen=True)
class ImportReport:
    file: str
    reading: Reading
    values: Values
    counts: Counts
    warnings: tuple[str, ...]
    import_id: int | None = None

    @property
    def tally(self) -> str:
        return f"{self.counts.new} new, {self.counts.changed} changed, {self.counts.unchanged} unchanged"

    def lines(self) -> list[str]:
        reading = self.reading
        variables = {
            name: None for row in self.values.values() for name in row if name != "catch_with_effort"
        }
        ends = dict.fromkeys((min(self.values), max(self.values)))
        span = f", {' to '.join(ends)}" if reading.kind in ("monthly", "annual") else ""
        return [
            f"Read {self.file} as {reading.kind} data: {', '.join(variables)}{span}.",
            *(f"  {line}" for line in reading.how),
            *([f"Ignored columns: {', '.join(reading.ignored)}."] if reading.ignored else []),
            *(f"Warning: {warning}" for warning in self.warnings),
            f"Values: {self.tally}.",
        ]


def _mixed_cpue(kind: str, stored: Values, incoming: Values) -> list[str]:
    if kind != "monthly" or not (supplies(stored, "cpue") or supplies(incoming, "cpue")):
        return []
    # A first index ends the derived CPUE of every stored month; afterwards only the file's own are news.
    concerned = incoming if supplies(stored, "cpue") else stored | incoming
    rows = [stored.get(month, {}) | incoming.get(month, {}) for month in concerned]
    without = sum("cpue" not in row and "catch" in row and bool(row.get("effort")) for row in rows)
    if not without or not any(supplies(incoming, name) for name in ("catch", "effort", "cpue")):
        return []
    return [
        f"Months with catch and effort but no CPUE: {without}. This fishery has a supplied index, "
        "which is never mixed with catch over effort. Import the index for those months too."
    ]


def _one_spelling(unit: str) -> str:
    return effort_unit(unit) or unit.casefold()


def _changed_units(reading: Reading, settings: dict[str, str]) -> list[str]:
    warnings = []
    for variable, unit in reading.units.items():
        known = [settings[name] for name in (f"{variable}_unit", f"{variable}_unit_es") if name in settings]
        if known and _one_spelling(unit) not in map(_one_spelling, known):
            warnings.append(
                f"The file gives {variable} in '{unit}', and the fishery's unit is '{known[0]}'. "
                "Nothing was converted: if these differ, undo this import."
            )
    return warnings


def review(
    connection: Connection | None, fishery: Fishery | None, reading: Reading, file: str
) -> ImportReport:
    """What importing would do. With no store or no fishery yet, everything is new."""
    record, settings = Record(), {}
    if connection is not None and fishery is not None:
        record, settings = read_record(connection, fishery), read_settings(connection, fishery)
    stored = record.of(reading.kind)
    counts, values = compare(stored, values_of(reading.kind, reading.table))
    if not values:
        raise BadInput(f"{file} has no values: every cell is blank or marked as missing. Check the file.")
    warnings = [*reading.warnings, *_changed_units(reading, settings)]
    if counts.new or counts.changed:
        warnings += [
            *level_warnings(reading.kind, stored, values),
            *_mixed_cpue(reading.kind, stored, values),
        ]
    return ImportReport(file, reading, values, counts, tuple(warnings))


def import_reading(connection: Connection, name: str, reading: Reading, file: str) -> ImportReport:
    """Makes the fishery on first use. A file that brings nothing new leaves no trace."""
    now = clock.now()
    fishery = find_fishery(connection, name) or add_fishery(connection, name, now)
    report = review(connection, fishery, reading, file)
    if not (report.counts.new or report.counts.changed):
        return report
    fishery = _adopt_units(connection, fishery, reading)
    import_id = add_import(
        connection,
        fishery,
        kind=reading.kind,
        values=report.values,
        counts=report.counts,
        file=file,
        report="\n".join(report.lines()).replace("\0", ""),
        now=now,
    )
    return replace(report, import_id=import_id)


def _adopt_units(connection: Connection, fishery: Fishery, reading: Reading) -> Fishery:
    """The first file to name a unit gives it to the fishery."""
    settings = read_settings(connection, fishery)
    stated = {f"{variable}_unit": unit for variable, unit in reading.units.items()}
    fresh = {
        name: unit for name, unit in stated.items() if name in Presentation.model_fields.keys() - settings
    }
    parse(Presentation, fresh)
    return write_settings(connection, fishery, fresh, clock.now())
