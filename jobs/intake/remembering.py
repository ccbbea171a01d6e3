"""Read a file as the fishery's earlier ones were read. The desk, the sources and `import` all come here."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import numpy as np
from sqlalchemy import Connection

from jobs.intake.importing import fisheries_of
from phrasing import Text, joined, say
from storage.fisheries import all_fisheries, find_fishery
from storage.layouts import Layout, layouts_of
from storage.readers.account import Refusal, Unexplained
from storage.readers.choices import amended
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft, Reader, opened
from storage.readers.plan import Plan
from storage.readers.reading import Reading
from storage.readers.recall import answers_in, lasting, likeness, signature
from storage.record.frames import values_of
from storage.record.history import read_record
from storage.record.kinds import BOOKKEEPING, Values

# Each layout that is tried goes through the whole file.
MOST_TRIED = 3
# Between one period and the next, a level may change by this factor and prove nothing.
USUAL_CHANGE = 3
# New periods are compared with this many of the last stored.
RECENT = 12


@dataclass(frozen=True)
class Memory:
    """What the store knows of a fishery's files, so that one can be read with no transaction open."""

    fishery: str = ""
    layouts: tuple[Layout, ...] = ()
    stored: dict[str, Values] = field(default_factory=dict)
    # Whether the file is to be split among fisheries that are named after this one.
    is_split: bool = False


@dataclass(frozen=True)
class Recalled:
    draft: FileDraft
    # The name to import under. For one part of a split file, it is the name that the parts share.
    fishery: str
    layout: Layout | None = None
    # What has changed, if the file is much like an earlier one and could not be read in the same way.
    change: Text | None = None
    # Whether some layout could read it, though a fresh guess may have been preferred.
    has_fitted: bool = False


def memory_of(connection: Connection, name: str, *, is_split: bool = False) -> Memory:
    """A file that `is_split` is remembered by its parts."""
    fishery = find_fishery(connection, name)
    parts = (
        [each for each in all_fisheries(connection) if each.name.startswith(f"{name}-")] if is_split else []
    )
    layouts = [each for each in layouts_of(connection, [part.id for part in parts]) if each.plan.is_split]
    layouts += layouts_of(connection, [fishery.id]) if fishery else []
    return Memory(
        name,
        tuple(layouts),
        dict(read_record(connection, fishery).values) if fishery and layouts else {},
        is_split,
    )


def read_remembering(
    path: Path, options: ReadOptions, memory: Memory, today: date, name: str, plan: Plan | None = None
) -> Recalled:
    """By `plan`, or else by a layout that fits, unless a fresh guess agrees better with the record."""
    with opened(path, name, today, memory.fishery) as reader:
        found = (
            Recalled(reader.by_plan(plan, options), memory.fishery)
            if plan
            else _recall(reader, options, memory)
        )
        return _with_confirmations(found, reader, memory)


def read_by_layout(
    path: Path, options: ReadOptions, memory: Memory, layout: Layout | None, today: date, name: str
) -> Recalled:
    """By this layout or by none, whatever the record holds."""
    with opened(path, name, today, memory.fishery) as reader:
        found = (
            _by_layout(reader, layout, options, memory)
            if layout
            else Recalled(reader.guess(options), memory.fishery)
        )
        return _with_confirmations(found, reader, memory)


def _recall(reader: Reader, options: ReadOptions, memory: Memory) -> Recalled:
    fresh = Recalled(reader.guess(options), memory.fishery)
    distinct: dict[object, Layout] = {}
    for layout in memory.layouts:
        distinct.setdefault((signature(layout.plan), answers_in(layout.plan, ReadOptions())), layout)
    alike = [
        (each, found.change) for each in distinct.values() if (found := likeness(reader.file, each.plan))
    ]
    tried = []
    for layout in [each for each, change in alike if not change][:MOST_TRIED]:
        is_same = fresh.draft.readings and answers_in(layout.plan, options) == answers_in(
            fresh.draft.plan, options
        )
        if is_same and fresh.draft.is_settled and (memory.is_split or not layout.plan.is_split):
            tried.append(replace(fresh, layout=layout))
        else:
            tried.append(_by_layout(reader, layout, options, memory))
    settled = [each for each in tried if each.draft.is_settled]
    if _is_either(settled, memory) and fresh.draft.questions:
        return fresh
    if settled:
        near = (
            each
            for each in settled[:-1]
            if _distance(each, memory) <= max(np.log(USUAL_CHANGE), _distance(settled[-1], memory))
        )
        return replace(_weighed(next(near, settled[-1]), fresh, memory), has_fitted=True)
    # A part of a split file is never given the other parts' rows.
    if tried and (tried[0].draft.questions or not fresh.draft.is_settled or tried[0].draft.plan.is_split):
        return replace(tried[0], has_fitted=True)
    changes = [
        (each.layout, each.draft.fault.text.finding) for each in tried if each.layout and each.draft.fault
    ]
    for layout, change in [*changes, *alike]:
        if change and (
            layout.plan.values.keys() & fresh.draft.plan.values.keys() or not fresh.draft.plan.values
        ):
            text = say(
                "This file is much like an earlier one, but could not be read in the same way. {change}",
                change=change,
            )
            is_plain = fresh.draft.is_settled and not any(
                each.keep or each.drop for each in layout.plan.columns
            )
            if is_plain and _distance(fresh, memory) < np.log(USUAL_CHANGE):
                return replace(_telling(fresh, text), change=text)
            return replace(_doubting(fresh, "changed", text), change=text)
    return fresh


def _is_either(settled: list[Recalled], memory: Memory) -> bool:
    """Whether tables of catch and of effort, say, share this layout, and the record cannot tell which."""
    if len({tuple(each.draft.plan.values) for each in settled}) < 2:
        return False
    near = [each for each in settled if _distance(each, memory) <= np.log(USUAL_CHANGE)]
    return len({tuple(each.draft.plan.values) for each in near}) != 1


def _by_layout(reader: Reader, layout: Layout, options: ReadOptions, memory: Memory) -> Recalled:
    """The plan itself if it serves. A guess that has its answers copes with what the file has gained."""
    plan = lasting(layout.plan)
    ways: list[Callable[[], FileDraft]] = [
        lambda: reader.guess(answers_in(plan, options)),
        lambda: reader.guess(answers_in(plan, options, with_notation=False)),
    ]
    is_silent = False
    with suppress(Refusal):
        is_silent = amended(deepcopy(plan), options) == plan
    if is_silent or any(column.means and column.role != "variable" for column in plan.columns):
        ways.insert(0, lambda: reader.by_plan(plan, options))
    drafts: list[FileDraft] = []
    for way in ways:
        drafts.append(replace(way(), options=options))
        if not drafts[-1].fault:
            break
    found, memory = drafts[-1], replace(memory, is_split=memory.is_split or bool(options.split))
    if not (found.is_settled and found.plan.is_split) or memory.is_split:
        return Recalled(found, memory.fishery, layout)
    if ending := _is_part(found, memory):
        return Recalled(found, memory.fishery.removesuffix(ending), layout)
    fault = Refusal.say(
        "files like this one are split among fisheries, and it has no rows for {fishery}.",
        fishery=memory.fishery,
    )
    return Recalled(replace(found, readings=(), fault=fault), memory.fishery, layout)


def _is_part(found: FileDraft, memory: Memory) -> str:
    """The end of the fishery's name that a part of the file gives it, if any."""
    endings = [each.removeprefix("x") for each in fisheries_of("x", found.readings)]
    return max(filter(memory.fishery.endswith, endings), key=len, default="")


def own_readings(found: Recalled, fishery: str) -> tuple[Reading, ...]:
    """Of a file that was split only because an earlier one was, the part that was asked for."""
    readings = found.draft.settled()
    pairs = zip(fisheries_of(found.fishery, readings), readings, strict=True)
    return (
        readings
        if found.fishery == fishery
        else tuple(replace(each, part="") for name, each in pairs if name == fishery)
    )


def _figures(found: Recalled, memory: Memory) -> dict[tuple[str, str], dict[str, float]]:
    series: dict[tuple[str, str], dict[str, float]] = {}
    for reading in own_readings(found, memory.fishery):
        for key, row in values_of(reading.kind, reading.table).items():
            for name in row.keys() - BOOKKEEPING:
                series.setdefault((reading.kind, name), {})[reading.part + key] = row[name]
    return series


def _distance(found: Recalled, memory: Memory) -> float:
    """The logarithm of the factor between a reading and the record, in the variable where that is largest."""
    factors = []
    for (kind, name), new in _figures(found, memory).items():
        old = {key: row[name] for key, row in sorted(memory.stored.get(kind, {}).items()) if name in row}
        shared = [key for key in new if key in old]
        pair = (
            ([old[key] for key in shared], [new[key] for key in shared])
            if shared
            else ([*old.values()][-RECENT:], [*new.values()])
        )
        if old and min(levels := [float(np.abs(each).mean()) for each in pair]) > 0:
            factors.append(abs(np.log(levels[0] / levels[1])))
    return max(factors, default=0.0)


def _weighed(kept: Recalled, fresh: Recalled, memory: Memory) -> Recalled:
    """Where the layout and a fresh guess differ, the one that agrees with the record, with both named."""
    assert kept.layout
    how = say("It was read as an earlier file was.")
    if kept.draft is fresh.draft:
        return kept
    if not fresh.draft.is_settled:
        # Figures that the file does not name may be of another variable than last time.
        is_far = _distance(kept, memory) > np.log(USUAL_CHANGE) and not kept.layout.confirmed_by
        far = say("It was read as an earlier file was, and its figures are far from those stored.")
        return _doubting(kept, "far", far) if is_far else _telling(kept, how)
    ours, theirs = _figures(kept, memory), _figures(fresh, memory)
    if ours == theirs:
        return kept
    both = say(
        "Read as an earlier file was, it gives {kept}. Read afresh, it gives {fresh}.",
        kept=replace(kept.draft, readings=own_readings(kept, memory.fishery)).total,
        fresh=fresh.draft.total,
    )
    lead = _distance(fresh, memory) - _distance(kept, memory)
    is_repeated = _distance(fresh, memory) == 0 < -lead
    only_adds = not kept.layout.confirmed_by and all(theirs.get(name) == each for name, each in ours.items())
    if kept.fishery == memory.fishery and (lead < -np.log(USUAL_CHANGE) or is_repeated or only_adds):
        return _doubting(
            fresh, "afresh", joined((both, say("The second was taken: it agrees with the record.")))
        )
    text = joined((both, say("The first was taken.")))
    is_clear = kept.layout.confirmed_by or lead > np.log(USUAL_CHANGE) or _distance(kept, memory) == 0
    return _telling(kept, text) if is_clear else _doubting(kept, "kept", text)


def _each(found: Recalled, change: Callable[[Reading], Reading]) -> Recalled:
    return replace(found, draft=replace(found.draft, readings=tuple(map(change, found.draft.readings))))


def _telling(found: Recalled, text: Text) -> Recalled:
    return _each(found, lambda each: replace(each, how=(text, *each.how)))


def _doubting(found: Recalled, key: str, text: Text) -> Recalled:
    doubt = Unexplained.of("layout", [key], text)
    return _each(found, lambda each: replace(each, unexplained=(doubt, *each.unexplained)))


def _with_confirmations(found: Recalled, reader: Reader, memory: Memory) -> Recalled:
    """What was confirmed of this layout is not brought up again."""
    if found.draft.questions:
        return replace(found, draft=reader.with_effects(found.draft))
    if not found.draft.readings:
        return found
    ours = signature(found.draft.plan)
    confirmed = [each for each in memory.layouts if each.confirmed_by and signature(each.plan) == ours]
    keys = {key for each in confirmed for key in each.unexplained if not key.startswith("layout:")}

    def marked(reading: Reading) -> Reading:
        doubts = tuple(replace(each, is_confirmed=each.keys <= keys) for each in reading.unexplained)
        is_whole = confirmed and all(each.is_confirmed for each in doubts)
        return replace(
            reading, unexplained=doubts, confirmed_by=confirmed[0].confirmed_by if is_whole else None
        )

    return _each(found, marked)
