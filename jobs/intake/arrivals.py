"""What is new in a saved folder or URL, read and ready to be written, in the order in which it applies."""

import shutil
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from jobs.engine.workers import failure
from jobs.intake.wholeness import digest_of, ends_mid_line
from phrasing import Text, joined, say
from storage.database.address import Address
from storage.database.scratch import scratch
from storage.database.secrets import without_secrets
from storage.errors import BadInput, system_reason, unreadable
from storage.sources import Source, Taken

if TYPE_CHECKING:
    from jobs.intake.remembering import Memory
    from storage.readers.reading import Reading

# A file must have been left alone this long, or the longer time if it stops in the middle of a line.
QUIET_SECONDS = 2
COPYING_SECONDS = 240
# What browsers, office programs and copying tools call a file that they have not finished, and system litter.
_PASSED_OVER = (".*", "~*", "*~", "*.part", "*.partial", "*.filepart", "*.crdownload", "*.tmp")
_LITTER = ("thumbs.db", "desktop.ini")
# Put before a file's last digest, it marks the file as held back, and so keeps its place in the order.
_HELD = "held:"


@dataclass(frozen=True)
class FileMark:
    """What to record of a file, so that the next run knows it."""

    source: Source
    name: str
    digest: str


@dataclass(frozen=True)
class Arrival(FileMark):
    readings: "list[Reading]"
    # The source's files that come after this one, though they were imported before it.
    later: frozenset[str] = frozenset()
    mid_line: bool = False


def arrivals(
    source: Source, taken: Taken, today: date, memory: "Memory", store: Address
) -> Iterator[FileMark | Text]:
    """A `Text` says why a file, or the whole source, could not be read."""
    try:
        yield from (
            _from_url(source, taken, today, memory, store)
            if source.is_url
            else _from_folder(source, taken, today, memory)
        )
    except BadInput as error:
        yield error.text
    except OSError as error:
        yield (
            say(
                "Source '{name}' cannot be read ({error}). Check that it is there.",
                name=source.name,
                error=system_reason(error),
            )
        )
    except Exception as error:
        yield (say("Source '{name}': {why}", name=source.name, why=failure(error).message))


def _read(path: Path, name: str, digest: str, source: Source, today: date, memory: "Memory") -> Arrival:
    from jobs.intake.source_plans import read_from

    readings, with_plan = read_from(source, path, name, today, memory)
    return Arrival(with_plan, name, digest, readings)


def _from_url(
    source: Source, taken: Taken, today: date, memory: "Memory", store: Address
) -> Iterator[Arrival]:
    from jobs.intake.download import DownloadLimits, download

    with scratch(store) as folder:
        path, name = folder / "download", without_secrets(source.location)
        if download(source.location, path, DownloadLimits()) and taken.is_new(
            name, digest := digest_of(path)
        ):
            yield _read(path, name, digest, source, today, memory)


@dataclass(frozen=True)
class _File:
    path: Path
    name: str
    changed: float
    # Its place among the files taken, if it was held back.
    place: int | None


def _listing(source: Source, taken: Taken) -> list[_File]:
    """Those held back first, and then the oldest, so that a correction comes after what it corrects."""
    files = []
    for path in Path(source.location).iterdir():
        if path.is_file() and not any(map(PurePosixPath(path.name.lower()).match, _PASSED_OVER + _LITTER)):
            name = str(path).encode(errors="replace").decode()
            place = taken.order[name] if taken.latest.get(name, "").startswith(_HELD) else None
            files.append(_File(path, name, path.stat().st_mtime, place))
    return sorted(files, key=lambda file: (file.place is None, file.place, file.changed, file.name))


def _from_folder(source: Source, taken: Taken, today: date, memory: "Memory") -> Iterator[FileMark | Text]:
    new: dict[_File, str] = {}
    settled: list[_File] = []
    for file in _listing(source, taken):
        try:
            digest = digest_of(file.path)
        except OSError as error:
            yield _fault(file, error)
            continue
        if taken.is_new(file.name, digest):
            new[file] = digest
        else:
            settled.append(file)
    for file, digest in new.items():
        before = taken.latest.get(file.name, "")
        if not taken.is_new(file.name, digest) or before == _HELD + digest:
            yield FileMark(source, file.name, digest)
            continue
        try:
            arrival = _read_whole(file, digest, source, today, memory)
        except Exception as error:
            yield _fault(file, error)
            if file.place is None and abs(time.time() - file.changed) < COPYING_SECONDS:
                yield FileMark(source, file.name, _HELD + before)
            continue
        # A time in the future is a wrong clock's, and must not overrule every file until then.
        later = {other.name for other in settled if file.changed < other.changed <= time.time()}
        later |= {name for name, place in taken.order.items() if file.place and place > file.place}
        taken.add(file.name, digest)
        source = arrival.source
        yield replace(arrival, later=frozenset(later))


def fetch_sample(source: Source, taken: Taken, target: Path) -> str:
    """Copy the file by which to try a source: the newest of those that it has not taken, if any. Its name."""
    from jobs.intake.download import DownloadLimits, download

    if source.is_url:
        if not download(source.location, target, DownloadLimits()):
            raise BadInput.say("The address answers, and has no data to try yet.")
        return without_secrets(source.location)
    try:
        if not (files := _listing(source, taken)):
            raise BadInput.say("The folder has no file to try yet.")
        file = max(files, key=lambda each: (taken.is_new(each.name, digest_of(each.path)), each.changed))
        shutil.copyfile(file.path, target)
    except OSError as error:
        raise unreadable(error.filename or source.location, error) from None
    return Path(file.name).name


def _read_whole(file: _File, digest: str, source: Source, today: date, memory: "Memory") -> Arrival:
    age = time.time() - file.changed
    time.sleep(min(QUIET_SECONDS, max(0, QUIET_SECONDS - age)))
    mid_line = ends_mid_line(file.path)
    if mid_line and abs(age) < COPYING_SECONDS:
        raise BadInput.say(
            "{path} ends in the middle of a line, so it may be half copied. "
            "It will be imported once it has stayed unchanged for {minutes} minutes.",
            path=file.path,
            minutes=COPYING_SECONDS // 60,
        )
    arrival = _read(file.path, file.name, digest, source, today, memory)
    if digest_of(file.path) != digest:
        raise BadInput.say("{name} is still being copied. It is left for the next run.", name=file.name)
    return replace(arrival, mid_line=mid_line)


def _fault(file: _File, error: Exception) -> Text:
    if isinstance(error, BadInput):
        return error.text
    if isinstance(error, OSError):
        why = system_reason(error)
        return say("{name} cannot be read ({why}). Check its permissions.", name=file.name, why=why)
    return joined([file.name, failure(error).message], ": ")
