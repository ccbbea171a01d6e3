"""A plan laid over a file: its header found, its columns matched, and its cells loaded."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest

import numpy as np

from storage.readers.account import Refusal, listing, names_of, quoted
from storage.readers.cells.dates import IS_KEY, as_hours, full_year, month_name
from storage.readers.cells.numbers import is_number
from storage.readers.cells.spelling import TYPED, fold, without_footnote
from storage.readers.cells.units import stored_in, units_in, units_in_prose, without_brackets
from storage.readers.cells.vocabulary import variables_in
from storage.readers.files.grid import CellGrid
from storage.readers.files.table import Column, Table, load
from storage.readers.plan import ADDITIVE, OTHER_ROLES, UNNAMED, ColumnPlan, Plan

# The words of a column of lengths, and what they stand for.
_LENGTH_WORDS = {
    r"(?i)^(menos de|menor(es)? (a|de|que)|under|less than) ": "<",
    r"(?i)^(m[aá]s de|mayor(es)? (a|de|que)|over|more than) ": ">",
    r"(?i)^((talla|longitud) (media|promedio)|mean length).*": "Media",
}
# A cell's last year, and what stands around it. The day of the year may be stuck to it: 2023045.
_YEAR = re.compile(r"(.*)(?<![0-9])([0-9]{4})([0-9]{3}$|(?![0-9]).*)")


@dataclass(frozen=True)
class Placed:
    plan: Plan
    grid: CellGrid
    titles: tuple[str, ...]


def header_texts(rows: Sequence[list[str]]) -> list[str]:
    """Each column's words, from the top down. A merged cell's text is in its first column only."""
    texts, carried = [], [""] * len(rows)
    for *upper, low in zip_longest(*rows, fillvalue=""):
        carried = [cell or (before if low else "") for cell, before in zip(upper, carried, strict=False)]
        texts.append(" ".join(filter(None, [*carried, low])).replace(TYPED, ""))
    return texts


def placed_on(plan: Plan, grid: CellGrid) -> Placed:
    # Above columns that run across, the header's upper row is a title too.
    top = plan.header_rows[-1 if plan.across else 0] if plan.header_rows else plan.first_row or 1
    return Placed(
        plan, grid, tuple(" ".join(filter(None, cells)) for line, cells in grid.head[0] if line < top)
    )


def title_says(titles: Sequence[str]) -> list[str]:
    units = {
        str(unit.name) for line in titles for stored in ("t", "°C") for unit in units_in_prose(line, stored)
    }
    return sorted(variables_in(" ".join(titles)) | units)


class Changed(Refusal):
    """The file is not laid out as the plan has it."""


def fit(plan: Plan, grids: list[CellGrid]) -> Placed:
    """The plan as it falls on this file, whose header may stand lower, or run further across."""
    _check(plan)
    found = [placed_on(fitted, grid) for grid in grids if (fitted := _fitted(plan, grid))]
    if len(sheets := {each.grid.sheet for each in found}) > 1:
        raise Refusal.say(
            "several sheets fit the plan: {sheets}. Choose one with --sheet.", sheets=names_of(sorted(sheets))
        )
    if not found:
        rows, fault = grids[0].head if grids else ([], None)
        seen = header_texts([cells for line, cells in rows if line in plan.header_rows])
        raise fault or Changed.say(
            "the layout has changed. The plan expects the headers {expected}, and the file has {seen} "
            "there. Import it without the plan, and save the new one with --save-plan.",
            at=min(plan.header_rows, default=None),
            expected=names_of((column.header for column in plan.columns if not column.made), 40),
            seen=names_of(seen, 40),
        )
    if plan.title_says is not None and sorted(plan.title_says) != title_says(found[0].titles):
        raise Changed.say(
            "the layout has changed. The title was to name [{expected}], and it names [{seen}]. Import it "
            "without the plan, and save the new one with --save-plan.",
            expected=listing(plan.title_says),
            seen=listing(title_says(found[0].titles)),
        )
    return found[0]


def _check(plan: Plan) -> None:
    size = len(plan.columns)
    if plan.unanswered:
        raise Refusal.say(
            "the plan has open questions. Check what it says of them, and remove its line 'unanswered'."
        )
    for number, column in enumerate(plan.columns, 1):
        role, is_value = column.role, number - 1 in plan.value_columns
        is_single = plan.is_key(role) or role in ("split", "variable", "factor")
        alike = [i for i in plan.having(role) if plan.columns[i].at == column.at or is_single]
        is_single |= is_value and role not in (*ADDITIVE, UNNAMED)
        is_across = all((plan.is_key(key) or key == "split") and key not in plan.keys for key in column.at)
        faults = {
            "role": not (is_value or role in OTHER_ROLES or plan.is_key(role))
            or (is_single and alike[0] != number - 1)
            or (role == UNNAMED) != (is_value and bool(plan.having("variable"))),
            "at": is_value and not (is_across and column.at.keys() == plan.slots[0].keys()),
            "unit": column.unit and (stored := stored_in(role)) and len(units_in(column.unit, stored)) != 1,
            "unit_column": column.unit_column not in (None, *range(1, size + 1)),
            "scale": column.scale == "cumulative" and (role not in ADDITIVE or plan.kind != "monthly"),
        }
        for key in (key for key, is_wrong in faults.items() if is_wrong):
            raise Refusal.say(
                "in the plan, column {number} cannot have {key} = {value} in this table of the kind {kind}. "
                "The comments in a saved plan say what it may be.",
                number=number,
                key=key,
                value=quoted(str(getattr(column, key))),
                kind=plan.kind,
            )
    if (
        not (plan.values or plan.count_rows)
        or (plan.count_rows and not plan.holding.holds(plan.count_rows))
        or (plan.year_inside or 0) not in range(size + 1)
    ):
        raise Refusal.say(
            "the plan gives no figures for a table of the kind {kind}. Check its columns.", kind=plan.kind
        )


def _fitted(plan: Plan, grid: CellGrid) -> Plan | None:
    rows = dict(grid.head[0])
    if not plan.header_rows:
        first = rows.get(plan.first_row or 1, [])
        keys = [IS_KEY[key](first[i]) for key, i in plan.keys.items() if key in IS_KEY and i < len(first)]
        above = [cells for line, cells in rows.items() if line < (plan.first_row or 1)]
        # With no header to go by, a row of figures above the first would be lost.
        is_lost = any(sum(map(is_number, cells)) == len(first) > 2 for cells in above)
        return plan if any(keys) and not is_lost else None
    for shift in dict.fromkeys([0, *(line - plan.header_rows[0] for line in rows)]):
        headers = header_texts([rows.get(line + shift, []) for line in plan.header_rows])
        if any(headers) and (columns := _matched(plan, headers)):
            # Rows that the plan gives by number would be other rows now.
            if shift and (plan.first_row or plan.last_row or plan.skip_rows):
                return None
            return replace(plan, columns=columns, header_rows=[line + shift for line in plan.header_rows])
    return None


def plain_header(header: str) -> str:
    return fold(without_footnote(header))


def _matched(plan: Plan, headers: list[str]) -> list[ColumnPlan] | None:
    """The plan's columns, one for each header."""
    written = [column for column in plan.columns if not column.made]
    headers = headers + [""] * (len(written) - len(headers)) * (not plan.across)
    expected = [plain_header(column.header) for column in written]
    if list(map(plain_header, headers[: len(written)])) == expected and not any(headers[len(written) :]):
        columns = [replace(column, header=header) for column, header in zip(written, headers, strict=False)]
    else:
        fixed, columns = [column for column in written if not column.at], []
        for header in headers:
            if fixed and plain_header(fixed[0].header) == plain_header(header):
                columns.append(fixed.pop(0))
            elif plan.across and (further := _further(written, header)):
                columns.append(further)
            elif header or fixed:
                return None
        if any(column.header for column in fixed) or not any(column.at for column in columns):
            return None
        columns += fixed
    before = [column for column in plan.columns if column.made == "numbers"]
    after = [column for column in plan.columns if column.made in ("year", "headings")]
    # A column of units that stood after those across has moved with them.
    moved = len(columns) - len(written)
    last = max((n for n, column in enumerate(plan.columns, 1) if column.at), default=0)
    return [
        replace(c, unit_column=c.unit_column + moved) if c.unit_column and c.unit_column > last else c
        for c in (*before, *columns, *after)
    ]


def _further(written: list[ColumnPlan], header: str) -> ColumnPlan | None:
    """A column like one of those that run across, for another month or year."""

    def stem(text: str) -> list[str]:
        return [each for each in re.findall(r"[^\W\d]+", plain_header(text)) if not month_name(each)]

    text = without_footnote(header)
    words = [text, without_brackets(text).strip(), *re.findall(r"[^\W_]+", text)]
    for like in (column for column in written if column.at and stem(column.header) == stem(header)):
        at = {key: next(filter(IS_KEY.get(key, bool), words), "") for key in like.at}
        if all(at.values()):
            return replace(like, header=header, at=at)
    return None


def loaded(placed: Placed, headers: Sequence[str]) -> Table:
    plan = placed.plan
    table = load(placed.grid, headers, plan.first_row or max(plan.header_rows, default=0) + 1)
    kept = (table.lines <= (plan.last_row or np.inf)) & ~np.isin(table.lines, plan.skip_rows)
    return _year_apart(table.take(kept), plan.year_inside - 1) if plan.year_inside else table.take(kept)


def _year_apart(table: Table, index: int) -> Table:
    """As in 30N 119W 1972, or a pivot table's 2018, ene, feb, where the year serves the months below it."""
    column = table.columns[index]
    years = column.rewritten(lambda text: found[2] if (found := _YEAR.match(text)) else "")
    rest = column.rewritten(lambda text: _YEAR.sub(r"\1\3", text).strip(" -:/"))
    if rest.where(month_name).any():
        # A year that stands alone carries the total of its months, or nothing. Notes take no year.
        alone = column.where(full_year)
        rest = Column.of(rest.header, [*rest.texts, "Total"], np.where(alone, len(rest.texts), rest.codes))
        rows = np.arange(len(table.lines))
        years = years.take(
            np.where(rest.where(month_name), np.maximum.accumulate(rows * years.filled()), rows)
        )
    return table.with_column(index, rest).with_column(len(table.columns), replace(years, header="year"))


def as_planned(table: Table, plan: Plan) -> Table:
    """With the cells that the plan reads otherwise, and nothing of another table that stands beside ours."""
    marks = {text: "NA" for text in plan.missing if not is_number(text)} | dict.fromkeys(plan.zero, "0")
    for i, (column, cells) in enumerate(zip(plan.columns, table.columns, strict=False)):
        means = column.means if column.role != "variable" else {}
        if means := (marks if i in plan.value_columns else {}) | means:
            cells = cells.rewritten(
                partial(_meant, {text.casefold(): meant for text, meant in means.items()})
            )
        for words, meant in _LENGTH_WORDS.items() if column.role == "length" else ():
            cells = cells.rewritten(partial(re.sub, words, meant))
        if column.role == "effort" and (np.strings.find(cells.texts, ":") > 0).any():
            cells = cells.rewritten(as_hours)
        table = table.with_column(
            i, Column.of(cells.header, [""], cells.codes * 0) if column.role == "outside" else cells
        )
    return table.take(np.logical_or.reduce([column.filled() for column in (*table.columns, table.overflow)]))


def _meant(means: dict[str, str], text: str) -> str:
    return means.get(text.casefold(), text)
