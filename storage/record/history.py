"""A fishery's record as it stood at any revision, from the imports that stood then."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from sqlalchemy import Connection, select

from phrasing.calendar.months import Season, add_months
from storage import schema
from storage.fisheries import Fishery, read_settings, standing_imports
from storage.record.kinds import KINDS, Row, Values
from storage.record.month_in_course import stops_early
from storage.record.parts import parts_of
from storage.record.revising import Ledger, Revision, Statement
from storage.record.row_keys import decode_key, encode_key, period_of
from storage.record.tallies import Month, closures_of, tally_months, tally_total
from storage.record.trip_sets import TripSet, agreeing, stated_sets
from storage.record.years import Year, first_month, tally_years


@dataclass(frozen=True)
class Record:
    """All that a fishery holds at one revision. A total's months of fishing are the sum of its parts'."""

    values: dict[str, Values] = field(default_factory=dict)
    unfinished: str | None = None
    # As they were typed.
    settings: dict[str, str] = field(default_factory=dict)
    parts: dict[str, "Record"] = field(default_factory=dict)
    # These are as in `Ledger`.
    early: dict[str, list[str]] = field(default_factory=dict)
    revisions: dict[str, list[Revision]] = field(default_factory=dict)
    imported_in: str | None = None
    known_in: str = ""
    stated_in: dict[str, str] = field(default_factory=dict)
    # The day on which the unfinished month's rows stop, if they are dated.
    last_day: str | None = None

    def of(self, kind: str) -> Values:
        return self.values.get(kind, {})

    def months(self) -> list[Month]:
        if self.parts:
            parts = {name: part.months() for name, part in self.parts.items()}
            return tally_total(parts, self.of("monthly"), self.settings)
        return tally_months(self.of("monthly"), self.unfinished, self.settings)

    def years(self) -> list[Year]:
        return tally_years(self.of("annual"), self.months(), self.settings, self.known_in, self.stated_in)

    def yearly_tables(self) -> dict[str, Values]:
        """What the yearly analyses read: each kind that is kept by year, with lengths summed by year."""
        tables = {kind: rows for kind, rows in self.values.items() if "month" not in KINDS[kind].keys}
        tables["length_sample"] = _samples_by_year(self.of("length_sample"), self.of("monthly_length_sample"))
        return {kind: rows for kind, rows in tables.items() if rows}

    def until(self, month: str | None) -> "Record":
        """As if the record ended with this month. Rows of a year that had not ended by then are left out."""
        if month is None:
            return self
        opening = first_month(self.settings)

        def ends(period: str) -> str:
            return period if "-" in period else Season(int(period), opening).last

        kept = {
            kind: {key: row for key, row in values.items() if ends(period_of(kind, key)) <= month}
            for kind, values in self.values.items()
        }
        parts = {name: part.until(month) for name, part in self.parts.items()}
        revisions = {key: made for key, made in self.revisions.items() if key <= month}
        known_in = min(self.known_in, add_months(month, 1))
        return replace(self, values=kept, parts=parts, revisions=revisions, known_in=known_in)


def _samples_by_year(yearly: Values, monthly: Values) -> Values:
    """A year given both ways may be the same fish twice, so it takes whichever way has more of them."""
    summed: Values = {}
    for key, row in monthly.items():
        month, length = decode_key("monthly_length_sample", key)
        total = summed.setdefault(encode_key("length_sample", [str(month)[:4], length]), {"count": 0.0})
        total["count"] += row["count"]
    lead: dict[str, float] = {}
    for sign, samples in ((1, summed), (-1, yearly)):
        for key, row in samples.items():
            year = period_of("length_sample", key)
            lead[year] = lead.get(year, 0) + sign * row["count"]
    return {
        key: row
        for by_month, samples in ((False, yearly), (True, summed))
        for key, row in samples.items()
        if (lead[period_of("length_sample", key)] > 0) == by_month
    }


def statements(connection: Connection, fishery: Fishery, kind: str | None = None) -> Iterator[Statement]:
    """The standing imports, oldest first."""
    imports, cells = schema.data_import.c, schema.observation.c
    standing = [standing_imports(fishery), *([imports.kind == kind] if kind else [])]
    rows: dict[int, Values] = {}
    query = select(imports.id, cells.row_key, cells.variable, cells.value)
    for import_id, key, variable, value in connection.execute(
        query.join_from(schema.data_import, schema.observation).where(*standing)
    ):
        rows.setdefault(import_id, {}).setdefault(key, {})[variable] = value
    entries = select(imports.id, imports.kind, imports.file, imports.imported_at, imports.repeats)
    for entry in connection.execute(entries.where(*standing).order_by(imports.revision)).all():
        repeats = json.loads(entry.repeats) if entry.repeats else []
        when = schema.stamp(entry.imported_at)
        yield Statement(entry.id, entry.kind, entry.file, when, rows.get(entry.id, {}), repeats)


def read_ledger(connection: Connection, fishery: Fishery) -> Ledger:
    """The newest is kept ready, so that ten years of imports need not be gone through each day."""
    table = schema.ledger
    own = select(table.c.contents).filter_by(fishery_id=fishery.id)
    if kept := connection.scalar(own.where(table.c.revision <= fishery.revision)):
        saved = json.loads(kept)
        revisions = {month: [Revision(*each) for each in made] for month, made in saved["revisions"].items()}
        return Ledger(**saved | {"revisions": revisions})
    ledger = Ledger()
    for said in statements(connection, fishery):
        ledger.apply(said)
    return ledger


def keep_ledger(connection: Connection, fishery: Fishery, ledger: Ledger) -> None:
    contents = json.dumps(vars(ledger), separators=(",", ":"))
    connection.execute(schema.ledger.delete().filter_by(fishery_id=fishery.id))
    row = {"fishery_id": fishery.id, "revision": fishery.revision, "contents": contents}
    connection.execute(schema.ledger.insert(), row)


def read_record(connection: Connection, fishery: Fishery) -> Record:
    """The record as it stood at `fishery.revision`."""
    ledger, settings = read_ledger(connection, fishery), read_settings(connection, fishery)
    members = parts_of(connection, fishery) if "parts" in settings else []
    parts = {part.name: read_record(connection, part) for part in members}
    if parts:
        ledger.imported_in = max(part.imported_in or "" for part in parts.values()) or None
        ledger.known_in = max(ledger.known_in, *(part.known_in for part in parts.values()))
    sets = agreeing(stated_sets(connection, fishery), ledger.values.get("monthly", {}))
    last = max(ledger.revisions, default="")
    unfinished = ledger.unfinished or (last if stops_early(last, sets, closures_of(settings)) else None)
    last_day = sets[last].last_day if unfinished in sets else None
    return Record(unfinished=unfinished, last_day=last_day, settings=settings, parts=parts, **vars(ledger))


def standing_sets(connection: Connection, fishery: Fishery, record: Record | None = None) -> list[TripSet]:
    """By month. A total has its parts' trips, in the months when every part that landed fish has them."""
    if record is None:
        if connection.scalar(select(schema.trip_set.c.id).limit(1)) is None:
            return []
        record = read_record(connection, fishery)
    if not record.parts:
        found = list(agreeing(stated_sets(connection, fishery), record.of("monthly")).values())
        return sorted(found, key=lambda each: each.month)
    found, lacking, parts = [], set(), parts_of(connection, fishery)
    summed = {month.month for month in record.months() if month.catch is not None}
    of_parts = {part.name: standing_sets(connection, part, record.parts[part.name]) for part in parts}
    for name, sets in of_parts.items() if any(of_parts.values()) else ():
        found += [each for each in sets if each.catch is not None or each.month not in summed]
        lacking |= {m.month for m in record.parts[name].months() if m.catch} - {each.month for each in sets}
    return sorted((each for each in found if each.month not in lacking), key=lambda each: each.month)


def stated_by(connection: Connection, fishery: Fishery, kind: str, files: Collection[str]) -> Values:
    """All that the standing imports of these files said, whether or not it was news."""
    ledger, stated = Ledger(), dict[str, Row]()
    for said in statements(connection, fishery, kind):
        if said.file in files:
            repeated = {key: row for key, row, _ in ledger.repeated(said, ledger.values.get(kind, {}))}
            stated |= {key: stated.get(key, {}) | row for key, row in (repeated | said.rows).items()}
        ledger.apply(said)
    return stated
