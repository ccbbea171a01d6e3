"""A fishery's record as it stood at any revision, from the imports that stood then."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from sqlalchemy import Connection, select

from phrasing.calendar.months import Season, add_months
from phrasing.climate import Climate, means_over
from phrasing.slips.slip import Slip
from storage import schema
from storage.fisheries import Fishery, read_settings, standing_imports
from storage.record.kinds import KINDS, Row, Values
from storage.record.month_in_course import stops_early
from storage.record.parts import parts_of
from storage.record.revising import Ledger, Revision, Statement
from storage.record.row_keys import decode_key, encode_key, period_of
from storage.record.screening import mended_rows, mended_year, monthly_slips, yearly_slips
from storage.record.shared_indices import shared_indices
from storage.record.tallies import Month, closures_of, tally_months, tally_total
from storage.record.trip_sets import TripSet, agreeing, stated_sets
from storage.record.years import Year, first_month, tally_years, yearly_cpue_is_supplied


@dataclass(frozen=True)
class Record:
    """All that a fishery holds at one revision. A total's months of fishing are the sum of its parts'.

    `months`, `years` and `yearly_tables` have its slips left out or converted.
    """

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
    # The climate indices of the whole store.
    shared: Climate = field(default_factory=dict)

    def of(self, kind: str) -> Values:
        return self.values.get(kind, {})

    @cached_property
    def monthly_slips(self) -> list[Slip]:
        """A total's are its parts' to find."""
        return [] if self.parts else monthly_slips(self.of("monthly"), self.reported_months, self.settings)

    @cached_property
    def yearly_slips(self) -> list[Slip]:
        given = self.of("annual") or self.of("surveys")
        return yearly_slips(self.values, self.reported_years, self.settings) if given else []

    @property
    def slips(self) -> list[Slip]:
        return [*self.monthly_slips, *self.yearly_slips]

    @cached_property
    def reported_months(self) -> list[Month]:
        """With its own slips as they were given. No total is made from a part's."""
        if self.parts:
            parts = {name: part.months() for name, part in self.parts.items()}
            return tally_total(parts, self.of("monthly"), self.settings)
        return tally_months(self.of("monthly"), self.unfinished, self.settings)

    def months(self) -> list[Month]:
        if not self.monthly_slips:
            return self.reported_months
        rows = mended_rows("monthly", self.of("monthly"), self.monthly_slips)
        return tally_months(rows, self.unfinished, self.settings)

    @cached_property
    def reported_years(self) -> list[Year]:
        """With its yearly slips as they were given. No year is made from a month's."""
        return tally_years(self.of("annual"), self.months(), self.settings, self.known_in, self.stated_in)

    def climate(self) -> Climate:
        """Its own indices, completed from the store's."""
        indices = {name: dict(values) for name, values in self.shared.items() if values}
        for key, row in self.of("climate_index").items():
            month, name = decode_key("climate_index", key)
            indices.setdefault(str(name).lower(), {})[str(month)] = row["value"]
        return dict(sorted(indices.items()))

    def years(self) -> list[Year]:
        supplied = yearly_cpue_is_supplied(self.of("annual"), self.of("monthly"))
        return [mended_year(year, self.yearly_slips, supplied) for year in self.reported_years]

    def all_slips(self) -> Iterator[tuple[str, Slip]]:
        """Its own, under no name, and those in each part's months."""
        yield from (("", slip) for slip in self.slips)
        for name, part in self.parts.items():
            yield from (
                (inner or name, slip) for inner, slip in part.all_slips() if slip not in part.yearly_slips
            )

    def yearly_tables(self) -> dict[str, Values]:
        """What the yearly analyses read: each kind that is kept by year, with lengths summed by year."""
        tables = {kind: rows for kind, rows in self.values.items() if "month" not in KINDS[kind].keys}
        tables |= {
            kind: mended_rows(kind, self.of(kind), self.yearly_slips) for kind in ("annual", "surveys")
        }
        tables["length_sample"] = _samples_by_year(self.of("length_sample"), self.of("monthly_length_sample"))
        tables["annual"] = self._with_climate(tables["annual"])
        return {kind: rows for kind, rows in tables.items() if rows}

    def _with_climate(self, annual: Values) -> Values:
        """With each index's mean, as climate_oni and the like, in the years that have a catch."""
        indices, rows, opening = self.climate(), dict(annual), first_month(self.settings)
        for year in (each.year for each in self.years() if each.catch is not None) if indices else ():
            if means := means_over(indices, Season(year, opening).months):
                key = encode_key("annual", [year])
                rows[key] = rows.get(key, {}) | {f"climate_{name}": mean for name, mean in means.items()}
        return rows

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
        shared = {name: {m: v for m, v in each.items() if m <= month} for name, each in self.shared.items()}
        return replace(self, values=kept, shared=shared, parts=parts, revisions=revisions, known_in=known_in)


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
    return Record(
        unfinished=unfinished,
        last_day=last_day,
        settings=settings,
        parts=parts,
        shared=shared_indices(connection, fishery),
        **vars(ledger),
    )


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
