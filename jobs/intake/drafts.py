"""A file on its way in, for any front: settle its questions, see how it is read, and keep its plan."""

from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from storage.errors import BadInput, system_reason, unreadable
from storage.readers.applying.fitting import fit
from storage.readers.cells.spelling import TYPED
from storage.readers.choices import COLUMN_ONLY
from storage.readers.files.formats import File
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft
from storage.readers.plan import OF_TRIPS, Plan
from storage.readers.plan_text import read_plan

# Far larger than the plan of the widest table.
MAX_PLAN_BYTES = 5_000_000


def with_role(options: ReadOptions, column: int, role: str) -> ReadOptions:
    """For the next draft, with the column at this position, from 0, in one of `roles_for`."""
    name = f"#{column + 1}"
    others = tuple(pair for pair in options.columns if pair.partition("=")[2] != name)
    return replace(options, columns=(*others, f"{role}={name}"))


def roles_for(plan: Plan) -> list[str]:
    """Those that `with_role` can give a column of this table."""
    of_trips = OF_TRIPS if plan.kind == "monthly" else ()
    return list(dict.fromkeys([*plan.holding.keys, *plan.holding.variables, *of_trips, *COLUMN_ONLY]))


@dataclass(frozen=True)
class ShownRow:
    number: int
    cells: list[str]
    # The columns' parts are in the plan's `columns`, in the same order.
    part: Literal["title", "header", "body", "skipped"]


def first_rows(path: Path, plan: Plan) -> list[ShownRow]:
    """The file's first few hundred rows as the plan cuts them into cells, to show it marked on them."""
    with closing(File(path)) as file:
        try:
            grids = file.grids(plan)
        except BadInput:
            return []
        grid = grids[0] if grids else None
        with suppress(BadInput):
            placed = fit(plan, grids)
            plan, grid = placed.plan, placed.grid
        rows = grid.head[0] if grid else []
    first = plan.first_row or max(plan.header_rows, default=0) + 1

    def part(number: int) -> Literal["title", "header", "body", "skipped"]:
        if number < first:
            return "header" if number in plan.header_rows else "title"
        return "skipped" if number in plan.skip_rows or number > (plan.last_row or number) else "body"

    return [
        ShownRow(number, [cell.replace(TYPED, "") for cell in cells], part(number)) for number, cells in rows
    ]


def load_plan(path: Path) -> Plan:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_PLAN_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None
    # Notepad may have saved it with a mark, or in Windows's own encoding.
    for encoding in ("utf-8-sig", "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "cp1252"):
        with suppress(UnicodeError):
            return read_plan(content.decode(encoding), str(path))
    return read_plan(content.decode(errors="replace"), str(path))


def save_plan(found: FileDraft, path: Path, language: str) -> None:
    """Never over a file that is no plan, such as the table itself or the store."""
    try:
        if path.is_file() and path.stat().st_size and path.suffix != ".toml":
            with path.open("rb") as file:
                if b"--plan" not in file.readline(200):
                    raise BadInput.say(
                        "{path} exists, and is no plan. Give --save-plan another name.", path=path
                    )
        path.write_text(found.plan_text(language), encoding="utf-8")
    except OSError as error:
        raise BadInput.say(
            "{path} cannot be written: {reason}. Check the path and its permissions.",
            path=path,
            reason=system_reason(error),
        ) from None
