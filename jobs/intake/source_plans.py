"""A saved source's files, read by the plan that it was given, or else as the fishery's files have been."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from jobs.intake.importing import review_all
from jobs.intake.remembering import Memory, own_readings, read_remembering
from phrasing import Text, joined, say
from storage.errors import BadInput
from storage.layouts import Layout
from storage.readers.applying.fitting import Changed
from storage.readers.plan import Plan
from storage.readers.plan_text import read_plan, write_plan
from storage.readers.reading import Reading
from storage.sources import Source

# Opens a plan that came from a source's first file, and which nobody wrote.
_LEARNT = "# From the first file.\n"


def learnt(plan: Plan) -> str:
    """As a source keeps it, to know which of the fishery's layouts is its own."""
    return _LEARNT + write_plan(plan)


def is_split(source: Source) -> bool:
    with suppress(BadInput):
        return bool(source.options.split) or read_plan(source.plan or "", source.name).is_split
    return False


def read_from(
    source: Source, path: Path, name: str, today: date, memory: Memory
) -> tuple[list[Reading], Source]:
    """The file's readings, and the source with the plan to keep. One from the first release keeps none."""
    own = read_plan(source.plan, source.name) if source.plan else None
    is_learnt = (source.plan or "").startswith(_LEARNT)
    if own and is_learnt:
        layouts = sorted([Layout(own), *memory.layouts], key=lambda each: not each.confirmed_by)
        memory = replace(memory, layouts=tuple(layouts))
    found = read_remembering(path, source.options, memory, today, name, None if is_learnt else own)
    if isinstance(found.draft.fault, Changed):
        raise _changed(source, joined(found.draft.objections()))
    # Nobody is there to see that its figures now come from other columns, or in another unit.
    is_replaced = own and (own.values.keys() & found.draft.plan.values.keys() or own.having("variable"))
    if is_learnt and is_replaced and not found.has_fitted:
        raise _changed(
            source, joined((say("{name}: the layout has changed.", name=name), found.change or ""))
        )
    readings = own_readings(found, memory.fishery)
    if source.plan == "":
        source = replace(source, plan=learnt(found.draft.plan))
    review_all(None, "fishery", readings, name)
    return [reading.marked for reading in readings], source


def _changed(source: Source, fault: Text) -> BadInput:
    remedy = say(
        "If the source's files are to be like this from now on, save '{source}' again with "
        "`cardumen source add`.",
        source=source.name,
    )
    return BadInput(joined([fault, remedy]))
