"""Put what was read from a file into a fishery's record, and give an account of it."""

import getpass
import re
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from sqlalchemy import Connection

from jobs import clock
from jobs.intake.level_shift import level_warnings
from jobs.intake.trip_changes import TripChanges, trip_changes
from jobs.settings.fishery import Presentation
from jobs.settings.typed import parse
from phrasing import Text, joined, say
from storage.errors import BadInput
from storage.fisheries import Fishery, add_fishery, all_fisheries, clean_name, find_fishery, read_settings
from storage.layouts import confirm_keys, keep_layout
from storage.readers.account import listing, quoted, unless_implied, word
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import effort_unit
from storage.readers.plan_text import write_plan
from storage.readers.reading import Reading
from storage.record.changes import Preview, preview
from storage.record.frames import values_of
from storage.record.history import Record, read_record
from storage.record.kinds import BOOKKEEPING, FISHING, KINDS, Values
from storage.record.observations import Batch, add_import, check_own_figures, one_batch, was_imported
from storage.record.revising import revised
from storage.record.tallies import supplies

# Letters that have no accent to lose.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "đ": "d", "ð": "d", "þ": "th", "ł": "l", "ı": "i"}
)


@dataclass(frozen=True)
class ImportReport:
    file: str
    reading: Reading
    changes: Preview
    warnings: tuple[Text, ...]
    fishery: str = ""
    import_id: int | None = None
    trips: TripChanges = field(default_factory=TripChanges)

    @property
    def tally(self) -> Text:
        return say(
            "{new} new, {changed} changed, {unchanged} unchanged",
            new=self.changes.counts.new,
            changed=self.changes.counts.changed,
            unchanged=self.changes.counts.unchanged,
        )

    def lines(self) -> list[Text]:
        reading, kind = self.reading, KINDS[self.reading.kind]
        table = reading.table
        variables = [word(name) for name in table.columns[len(kind.keys) :] if name not in BOOKKEEPING]
        variables = list(table["name"].unique()) if "name" in kind.keys else variables
        first, last = table.iloc[:, 0].min(), table.iloc[:, 0].max()
        span = first if first == last else say("{first} to {last}", first=first, last=last)
        held = joined([*variables, span if kind.is_series else ""], ", ")
        return [
            say("Read {file} as {kind} data: {held}.", file=self.file, kind=kind.label, held=held),
            *(joined(("  ", line), "") for line in reading.how),
            *(
                [say("Ignored columns: {items}.", items=joined(map(unless_implied, reading.ignored), ", "))]
                if reading.ignored
                else []
            ),
            *(say("Warning: {warning}", warning=warning) for warning in self.warnings),
            *confirmation_of(reading),
            *self.trips.lines(),
            say("Values: {tally}.", tally=self.tally),
        ]


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "?"


def confirmed(readings: Sequence[Reading]) -> tuple[Reading, ...]:
    """By the person at this computer, who has seen how they were read."""
    return tuple(replace(each, confirmed_by=system_user()) for each in readings)


def confirmation_of(reading: Reading) -> list[Text]:
    """What is unexplained and not yet confirmed, beside some figures to check against the file."""
    if not reading.unconfirmed:
        return []
    return [
        *(say("Warning: {warning}", warning=each) for each in reading.unconfirmed),
        say("Check these figures against the file:"),
        *(joined(("  ", each), "") for each in reading.traces),
    ]


def account_of(reports: Sequence[ImportReport]) -> list[Text]:
    """The fisheries of a split file were all read in one way, which is told once."""
    if not reports[0].reading.part:
        return [line for report in reports for line in report.lines()]
    shared = [each for each in reports[0].warnings if all(each in report.warnings for report in reports)]
    lines = replace(reports[0], warnings=tuple(shared), trips=TripChanges()).lines()[:-1]
    for report in reports:
        lines.append(joined((report.fishery, report.tally), ": "))
        lines += [
            joined(("  ", say("Warning: {warning}", warning=each)), "")
            for each in report.warnings
            if each not in shared
        ]
    return lines


def _mixed_cpue(kind: str, stored: Values, incoming: Values) -> list[Text]:
    if kind != "monthly" or not (supplies(stored, "cpue") or supplies(incoming, "cpue")):
        return []
    # A first index ends the derived CPUE of every stored month; afterwards only the file's own are news.
    concerned = incoming if supplies(stored, "cpue") else stored | incoming
    rows = [stored.get(month, {}) | incoming.get(month, {}) for month in concerned]
    without = sum("cpue" not in row and "catch" in row and bool(row.get("effort")) for row in rows)
    if not without or not any(supplies(incoming, name) for name in ("catch", "effort", "cpue")):
        return []
    return [
        say(
            "Months with catch and effort but no CPUE: {without}. This fishery has a supplied index, which "
            "is never mixed with catch over effort. Import the index for those months too.",
            without=without,
        )
    ]


def _closed_with_catch(stored: Values, incoming: Values) -> Iterator[Text]:
    closed = (month for month, row in incoming.items() if row.get("closed"))
    if months := sorted(m for m in closed if revised(stored.get(m, {}), incoming[m]).get("catch")):
        yield say(
            "Months that are marked closed and still have a catch: {count}, the first being {month}. "
            "The catch stays; if it is wrong, import a catch of 0 for them.",
            count=len(months),
            month=months[0],
        )


def _left_unfinished(month: str | None, incoming: Values) -> Iterator[Text]:
    fished = [key for key, row in incoming.items() if row.keys() & FISHING]
    if month and month not in fished and max(fished, default="") > month:
        yield say(
            "The figures for {month} were imported before that month had ended, and they now count as "
            "the whole month. If they were partial, import its final figures.",
            month=month,
        )


def _unit_settings(reading: Reading) -> dict[str, str]:
    stated = {f"{variable}_unit": unit for variable, unit in reading.units.items()}
    return {name: unit for name, unit in stated.items() if name in Presentation.model_fields}


def _one_spelling(unit: str) -> str:
    return effort_unit(unit) or unit.casefold()


def _changed_units(reading: Reading, settings: dict[str, str]) -> list[Text]:
    warnings = []
    for variable, unit in reading.units.items():
        known = [settings[name] for name in (f"{variable}_unit", f"{variable}_unit_es") if name in settings]
        if known and _one_spelling(unit) not in map(_one_spelling, known):
            warnings.append(
                say(
                    "The file gives {variable} in '{unit}', and the fishery's unit is '{known}'. Nothing "
                    "was converted: if these differ, undo this import.",
                    variable=variable,
                    unit=unit,
                    known=known[0],
                )
            )
    return warnings


def new_fishery_notice(connection: Connection, name: str) -> list[Text]:
    """A mistyped name would otherwise start a fishery unnoticed."""
    names = {fishery.name.casefold(): fishery.name for fishery in all_fisheries(connection)}
    if find_fishery(connection, name):
        return []
    close = get_close_matches(name.casefold(), names, n=1, cutoff=0.8)
    guess = (
        say("If you meant '{name}', undo this import and repeat it.", name=names[close[0]]) if close else ""
    )
    return [joined((say("'{name}' is a new fishery.", name=name), guess))]


def _thinner(changes: Preview, held_back: bool) -> Iterator[Text]:
    months = listing(dict.fromkeys(figure.key for figure in changes.thinner), 6)
    if changes.thinner and held_back:
        yield say(
            "The file has fewer days of {months} than the stored figures rest on, so those stay. To replace "
            "them, use `cardumen import`.",
            months=months,
        )
    elif changes.thinner:
        yield say(
            "The file has fewer days of {months} than the figures that it replaces. If those were better, "
            "undo this import.",
            months=months,
        )


def review(
    connection: Connection | None,
    fishery: Fishery | None,
    reading: Reading,
    file: str,
    *,
    keep_fuller: bool = False,
) -> ImportReport:
    """What importing would do. With no store or no fishery yet, everything is new."""
    record, settings, incoming = Record(), {}, values_of(reading.kind, reading.marked.table)
    if not incoming:
        raise BadInput.say(
            "{file} has no values: every cell is blank or marked as missing. Check the file.", file=file
        )
    if connection is not None and fishery is not None:
        record, settings = read_record(connection, fishery), read_settings(connection, fishery)
        check_own_figures(connection, fishery, reading.kind, incoming)
    changes = preview(record, reading.kind, incoming, keep_fuller=keep_fuller)
    stored, values = record.of(reading.kind), changes.values
    parse(Presentation, _unit_settings(reading))
    warnings = [*reading.warnings, *_changed_units(reading, settings), *_thinner(changes, keep_fuller)]
    if changes.counts.new or changes.counts.changed:
        warnings += [
            *level_warnings(record, reading.kind, values),
            *_mixed_cpue(reading.kind, stored, values),
        ]
        if reading.kind == "monthly":
            warnings += [*_closed_with_catch(stored, values), *_left_unfinished(record.unfinished, values)]
    trips = trip_changes(connection, fishery, reading, stored, values)
    name = fishery.name if fishery else ""
    return ImportReport(file, reading, changes, (*warnings, *trips.warnings), name, trips=trips)


def fisheries_of(name: str, readings: Sequence[Reading]) -> list[str]:
    """The fishery of each reading: the one named, or for a part of a split file, NAME-part."""
    parts: dict[str, str] = {}
    names = []
    for part in (reading.part for reading in readings):
        suffix = "-".join(re.findall("[a-z0-9]+", fold(part).translate(_PLAIN_LETTERS)))
        if part and (not suffix or parts.setdefault(suffix, part) != part):
            raise BadInput.say(
                "{part} gives no name of its own in plain letters and digits. Rename it in the file, or "
                "import it apart with --where.",
                part=quoted(part),
            )
        names.append(clean_name(f"{name}-{suffix}" if part else name))
    return names


def review_all(
    connection: Connection | None, name: str, readings: Sequence[Reading], file: str
) -> list[ImportReport]:
    return [
        replace(
            review(connection, find_fishery(connection, each) if connection else None, reading, file),
            fishery=each,
        )
        for each, reading in zip(fisheries_of(name, readings), readings, strict=True)
    ]


def import_readings(
    connection: Connection, name: str, readings: Sequence[Reading], file: str, *, keep_fuller: bool = False
) -> list[ImportReport]:
    """All that one file gave, to be undone as one."""
    pairs = zip(fisheries_of(name, readings), readings, strict=True)
    with one_batch(connection, clock.now()) if len(readings) > 1 else nullcontext() as batch:
        return [
            import_reading(connection, *pair, file, keep_fuller=keep_fuller, batch=batch) for pair in pairs
        ]


def import_reading(
    connection: Connection,
    name: str,
    reading: Reading,
    file: str,
    *,
    keep_fuller: bool = False,
    batch: Batch | None = None,
) -> ImportReport:
    """Makes the fishery on first use. Only a repeat of an earlier import leaves no trace.

    Any other file is kept even if it changes nothing, because the import that it agrees with may be undone.
    """
    now = clock.now()
    fishery = find_fishery(connection, name) or add_fishery(connection, name, now)
    report = review(connection, fishery, reading, file, keep_fuller=keep_fuller)
    changes, keys = report.changes, {key for each in reading.unexplained for key in each.keys}
    if reading.confirmed_by and keys:
        confirm_keys(connection, [fishery.id], keys, reading.confirmed_by)
    is_news = changes.counts.new or changes.counts.changed or report.trips.fresh
    if not changes.values or (
        not is_news
        and was_imported(connection, fishery, reading.kind, changes.values, now, report.trips.sets)
    ):
        return report
    import_id = add_import(
        connection,
        fishery,
        kind=reading.kind,
        values=changes.values,
        counts=changes.counts,
        first_new=changes.first_new,
        file=file,
        units=_unit_settings(reading),
        report=joined(report.lines(), "\n"),
        now=now,
        plan=write_plan(reading.plan) if reading.plan else "",
        batch=batch,
        trips=report.trips.sets,
    )
    words = joined(reading.unconfirmed)
    keep_layout(connection, import_id, keys, words, reading.confirmed_by)
    return replace(report, import_id=import_id)
