"""A saved source's files, each read by the plan that the source keeps."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from jobs.intake.importing import review_all
from phrasing import joined, say
from storage.errors import BadInput
from storage.readers.applying.fitting import Changed
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft, draft_file, read_by_plan
from storage.readers.plan import Plan
from storage.readers.plan_text import read_plan, write_plan
from storage.readers.reading import Reading
from storage.sources import Source

# Opens a plan that came from a source's first file, and which nobody wrote.
_LEARNT = "# From the first file.\n"


def read_from(source: Source, path: Path, name: str, today: date) -> tuple[list[Reading], Source]:
    """The file's readings, and the source with the plan to keep. One from the first release keeps none."""
    if not source.plan:
        readings = draft_file(path, source.options, today, name).settled()
        if source.plan is not None and readings[0].plan:
            source = replace(source, plan=_LEARNT + write_plan(readings[0].plan))
    else:
        plan, is_learnt = read_plan(source.plan, source.name), source.plan.startswith(_LEARNT)
        found = read_by_plan(path, plan, ReadOptions() if is_learnt else source.options, today, name)
        if (
            found.fault
            and is_learnt
            and _follows(plan, found, afresh := draft_file(path, source.options, today, name))
        ):
            found = afresh
        if isinstance(found.fault, Changed):
            remedy = say(
                "If the source's files are to be like this from now on, save '{source}' again with "
                "`cardumen source add`.",
                source=source.name,
            )
            raise BadInput(joined([*found.objections(), remedy]))
        readings = found.settled()
    review_all(None, "fishery", readings, name)
    return [reading.marked for reading in readings], source


def _follows(kept: Plan, found: FileDraft, afresh: FileDraft) -> bool:
    """Whether a new guess only settles what the first file did not show, or is of other variables."""
    new = afresh.plan
    if afresh.questions or afresh.fault:
        return False
    if isinstance(found.fault, Changed):
        return not set(kept.values) & set(new.values) and not kept.having("variable")
    same = all(
        getattr(old, name) in (None, getattr(column, name))
        for old, column in zip(kept.columns, new.columns, strict=False)
        for name in ("decimal", "date_order", "unit")
    )
    return same and list(kept.values) == list(new.values) and kept.keys == new.keys
