"""Read this month's file as an earlier one of the same fishery was read."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection

from jobs.intake import drafts
from jobs.intake.importing import fisheries_of
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft
from storage.readers.plan_text import read_plan
from storage.record.observations import import_plan, list_imports

# A fishery has a few kinds of file, and each plan that is tried reads the file again.
PLANS_TRIED = 8


@dataclass(frozen=True)
class Fitting:
    import_id: int
    draft: FileDraft
    # The name to import under. For one part of a split file, it is the name that the parts share.
    fishery: str


def kept_plans(connection: Connection, fishery: Fishery) -> dict[str, int]:
    """Each plan's text with the last standing import that used it, newest first."""
    plans: dict[str, int] = {}
    for entry in reversed(list_imports(connection, fishery)):
        if len(plans) < PLANS_TRIED and not entry.undone and (text := import_plan(connection, entry.id)):
            plans.setdefault(text, entry.id)
    return plans


def first_fitting(plans: dict[str, int], path: Path, name: str, fishery: str) -> Fitting | None:
    for text, import_id in plans.items():
        with suppress(BadInput):
            found = drafts.draft(path, ReadOptions(), fishery, read_plan(text, name), name)
            endings = [each.removeprefix("x") for each in fisheries_of("x", found.settled())]
            if fitting := [ending for ending in endings if fishery.endswith(ending)]:
                return Fitting(import_id, found, fishery.removesuffix(max(fitting, key=len)))
    return None
