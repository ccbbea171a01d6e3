"""The ingest job: import what is new in a fishery's saved folders and URLs."""

from datetime import date
from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from sqlalchemy import Connection

from jobs.engine.job import Computation, Job, Request, RunOutcome
from jobs.intake.arrivals import Arrival, FileMark, arrivals
from phrasing import Text, joined, say
from storage.database.address import Address, full_path
from storage.database.secrets import without_secrets
from storage.errors import BadInput
from storage.fisheries import Fishery, find_fishery
from storage.sources import Source, Taken, keep_plan, list_sources, mark_taken, taken_by

if TYPE_CHECKING:
    from jobs.intake.remembering import Memory


def check_location(location: str, store: Address) -> str:
    """A source's place as it is saved: a URL as typed, or a folder's full path."""
    if "://" in location:
        try:
            parts = urlsplit(location)
            if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
                return location
        except ValueError:
            pass
        raise BadInput.say(
            "{url} is not an http:// or https:// address. Check it.", url=without_secrets(location)
        )
    folder = full_path(location)
    if not folder.is_dir():
        raise BadInput.say(
            "{folder} is not a folder. Make it first, or give an http:// or https:// address.", folder=folder
        )
    if store.path and folder == store.path.parent:
        raise BadInput.say(
            "{folder} holds the store, and every file in it would be read as data. "
            "Make a folder for incoming files only.",
            folder=folder,
        )
    return str(folder)


def _gather(
    fishery: str, sources: "list[tuple[Source, Taken, Memory]]", today: date, store: Address
) -> RunOutcome:
    found = [
        item for source, taken, memory in sources for item in arrivals(source, taken, today, memory, store)
    ]
    return RunOutcome("", save=partial(_save, fishery, found))


def _save(fishery: str, found: list[FileMark | Text], connection: Connection, _: int) -> RunOutcome:
    """A file that the store refuses blocks no other."""
    warned = False
    lines, faults = list[Text](), [item for item in found if isinstance(item, Text)]
    for item in (item for item in found if isinstance(item, FileMark)):
        try:
            with connection.begin_nested():
                told, warnings = _take(connection, fishery, item) if isinstance(item, Arrival) else ([], [])
                mark_taken(connection, item.source, item.name, item.digest)
            lines += [*told, *(say("Warning: {warning}", warning=each) for each in dict.fromkeys(warnings))]
            warned |= bool(warnings)
        except BadInput as error:
            faults.append(joined([item.name, error], ": "))
    message = joined(lines + faults or [say("Nothing new.")], "\n")
    return RunOutcome(message, failed=bool(faults), facts={"warned": int(warned)})


def _take(connection: Connection, name: str, arrival: Arrival) -> tuple[list[Text], list[Text]]:
    """What it brought, and the warnings."""
    from jobs.intake.importing import fisheries_of, import_readings
    from jobs.intake.precedence import deferring

    readings, tallies, warnings = [], list[Text](), list[Text]()
    for owner, reading in zip(fisheries_of(name, arrival.readings), arrival.readings, strict=True):
        if fishery := find_fishery(connection, owner):
            reading, held = deferring(connection, fishery, reading, arrival.later, mid_line=arrival.mid_line)
            warnings += held
        readings += [reading] * bool(len(reading.table))
    for report in import_readings(connection, name, readings, arrival.name, keep_fuller=True):
        owner = report.fishery if report.reading.part else ""
        tallies.append(joined([arrival.name, owner, joined([report.tally, "."], "")], ": "))
        warnings += [*report.warnings, *report.reading.unconfirmed]
    if arrival.source.plan:
        keep_plan(connection, arrival.source, arrival.source.plan)
    return tallies or [joined([arrival.name, say("Nothing new.")], ": ")], warnings


def _lacks(connection: Connection, fishery: Fishery) -> Text | None:
    return (
        None
        if list_sources(connection, fishery)
        else say("It has no saved source. See `cardumen source add`.")
    )


def _prepare(connection: Connection, request: Request) -> Computation:
    from jobs.intake.remembering import memory_of
    from jobs.intake.source_plans import is_split

    sources = [
        (
            each,
            taken_by(connection, each),
            memory_of(connection, request.subject.name, is_split=is_split(each)),
        )
        for each in list_sources(connection, request.subject)
    ]
    return partial(
        _gather, request.subject.name, sources, request.now.astimezone().date(), request.store.address
    )


INGEST = Job("ingest", "0 6 * * *", _prepare, _lacks)
