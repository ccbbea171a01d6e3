"""Whether a file has the layout of an earlier one's plan, and the answers that this plan holds."""

import re
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

from phrasing import Text, joined, say
from storage.readers.account import Refusal, names_of
from storage.readers.applying.fitting import fit, header_texts, placed_on, plain_header, title_says
from storage.readers.choices import EACH_COLUMN, typed_columns, typed_scales, typed_units
from storage.readers.files.formats import File
from storage.readers.instructions import ReadOptions, split_pairs
from storage.readers.plan import UNNAMED, ColumnPlan, Plan

_SETTLED = ("member", "language", "season_start", "season_year", "period", "effort_of")


@dataclass(frozen=True)
class Likeness:
    """Of a file to a plan, when they share most of their headers."""

    # What stops the file from being read as the plan says. More columns or rows do not.
    change: Text | None


def lasting(plan: Plan) -> Plan:
    """Without what held for one file only: a year that was typed, and rows given by their numbers."""
    year = None if isinstance(plan.year, int) else plan.year
    return deepcopy(replace(plan, year=year, last_row=None, skip_rows=[]))


def _is_needed(column: ColumnPlan) -> bool:
    is_idle = column.role in ("ignore", "outside", "total", "part", "same") and not (
        column.keep or column.drop
    )
    return bool(column.header) and not (column.made or column.at or is_idle)


def signature(plan: Plan) -> str:
    """The same for the plans of one layout, however many months or remarks its files gain."""
    needed = (f"{each.role}={plain_header(each.header)}" for each in plan.columns if _is_needed(each))
    return "|".join([plan.across or "", *sorted(plan.values), *needed])


def likeness(file: File, plan: Plan) -> Likeness | None:
    """None for a file of another sort. Only the top of the file is read."""
    try:
        grids = file.grids(plan)
    except Refusal:
        return None
    with suppress(Refusal):
        fit(plan, grids)
        return Likeness(None)
    expected = {plain_header(each.header): each for each in plan.columns if each.header and not each.made}
    found = []
    for grid in grids if plan.header_rows else ():
        rows = dict(grid.head[0])
        for line in rows:
            lines = [line + row - plan.header_rows[0] for row in plan.header_rows]
            seen = {
                plain_header(each): each for each in header_texts([rows.get(n, []) for n in lines]) if each
            }
            if 2 * len(shared := seen.keys() & expected.keys()) >= max(len(expected), 1):
                found.append((len(shared), seen, placed_on(replace(plan, header_rows=lines), grid).titles))
    if not found:
        return None
    _, seen, titles = max(found, key=lambda each: each[0])
    if lost := [each.header for name, each in expected.items() if name not in seen and _is_needed(each)]:
        new = [header for name, header in seen.items() if name not in expected]
        gone = say("It lacks {headers}.", headers=names_of(lost))
        return Likeness(joined((gone, say("It has {headers}.", headers=names_of(new)) if new else "")))
    if plan.title_says is not None and sorted(plan.title_says) != title_says(titles):
        return Likeness(
            say("Its title is now {title}.", title=names_of(titles, 3)) if titles else say("It has no title.")
        )
    return Likeness(None)


def answers_in(plan: Plan, given: ReadOptions, *, with_notation: bool = True) -> ReadOptions:
    """The options that lead a guess to this plan, but for whatever `given` speaks of."""
    named = typed_columns(given)
    roles, headers = (
        {role for role, _ in named} - {"ignore", "part", "outside"},
        [each.header for each in plan.columns],
    )
    taken = {header for _, header in named} | {given.split}
    columns, units, where, split = [], [], [], given.split
    for number, column in enumerate(plan.columns, 1):
        is_plain = headers.count(column.header) == 1 and not re.search("=|!$|^[0-9#]|^$", column.header)
        name, role = column.header if is_plain else f"#{number}", column.role
        is_free = not taken & {column.header, f"#{number}"}
        is_value = role in plan.values and role != UNNAMED
        # A unit belongs to its column, and goes when another is put in its place.
        stays = (
            is_free
            and (role not in roles or bool(column.at and plan.across))
            and (not is_value or given.variable in (None, role))
        )
        is_asked = column.why == "asked" and role in ("part", "ignore")
        is_said = is_asked or plan.is_key(role) or role in ("version", "factor", "outside")
        if stays and not (column.made or (column.at and plan.across)) and (is_value or is_said):
            columns.append(f"{role}={name}")
        elif is_free and column.made == "headings" and column.why == "asked":
            columns.append(f"part={name}")
        if column.use != role and is_free and column.use not in roles:
            columns.append(f"{column.use}={name}")
        if (stays or {(role, column.header), (role, f"#{number}")} & set(named)) and (
            is_value or role == "length"
        ):
            units += [f"{role}={column.unit}"] * bool(column.unit and role not in typed_units(given))
            units += [f"{role}={column.scale}"] * bool(column.scale and role not in typed_scales(given))
        if not any(
            plain_header(each.rstrip("!")) == plain_header(name) for each, _ in split_pairs(given.where)
        ):
            where += [f"{name}={each}" for each in column.keep] + [f"{name}!={each}" for each in column.drop]
            split = split or (name if role == "split" and is_free else None)
    columns += [f"{plan.count_rows}=rows"] * bool(plan.count_rows and plan.count_rows not in roles)
    split = split or (EACH_COLUMN if "split" in plan.slots[0] else None)
    settings = [f"{name}={getattr(plan, name)}" for name in _SETTLED if getattr(plan, name)]
    settings += [
        f"{name}={each}"
        for name in ("missing", "zero", "prefer")
        for each in getattr(plan, name)
        if each.strip()
    ]
    settings += [f"box={','.join(map(str, plan.box))}"] * bool(plan.box)
    is_across = plan.across and len(plan.values) == 1 and UNNAMED not in plan.values
    marks = {
        name: next(filter(None, (getattr(each, name) for each in plan.columns)), None)
        for name in ("decimal", "date_order")
    }
    single: dict[str, Any] = {name: getattr(plan, name) for name in ("sheet", "encoding", "dash", "repeats")}
    single |= {"variable": min(plan.values) if is_across else None, **(marks if with_notation else {})}
    single = {name: getattr(given, name) or value for name, value in single.items()} | {"split": split}
    earlier = ReadOptions(
        columns=tuple(columns), units=tuple(units), where=tuple(where), settings=tuple(settings)
    )
    return earlier.plus(replace(given, **single).flags())
