"""The table's shape: what runs across, what stands beside it, and what is written once for many rows."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from phrasing import say, template
from storage.readers.account import Refusal, names_of, quoted, word
from storage.readers.applying.fitting import placed_on
from storage.readers.applying.rows import SECTION, Sorted, gaps_in
from storage.readers.applying.values import SourceTable
from storage.readers.cells.dates import IS_KEY, full_year, is_roman, month_name, month_number, years_in
from storage.readers.cells.spelling import fold
from storage.readers.cells.vocabulary import Label, label_of, meaning, variables_in
from storage.readers.files.table import SAMPLE, Table
from storage.readers.guessing.across import Across, find_across
from storage.readers.guessing.context import Guess, mostly
from storage.readers.instructions import split_pairs
from storage.readers.plan import OTHER_KEYS, TIME, ColumnPlan
from storage.readers.questions import Open, option, setting

# A column is written only where it changes, as under merged cells, if at least this share of it is empty.
OUTLINE_SHARE = 0.25
# No table of ages starts later than this.
OLDEST_FIRST_AGE = 5

_OPENS_YEAR = re.compile(r"([0-9]{4})(?: ?[-:]? ([^\W\d]{3,}\.?))?")
_ENDS_IN_YEAR = re.compile(r".*\S (19|20)[0-9]{2}")
_YEAR_AND_DAY = re.compile(r"[0-9]{4}\W?[0-9]{3}")
_YEAR_AND_PART = re.compile(r"[0-9]{4}\W?([QT][1-4]|W[0-9]{2})|[QT][1-4]\W[0-9]{4}", re.I)


def year_inside(table: Table, across: Across | None) -> int | None:
    """The number of a column that holds the year beside a station, among the months, or with its part."""
    if across:
        for number, column in enumerate(table.columns[: min(across.cells) * (across.key == "month")], 1):
            cells = column.distinct(SAMPLE)
            if sum(map(bool, map(_ENDS_IN_YEAR.fullmatch, cells))) > len(cells) / 2 and not any(
                map(full_year, cells)
            ):
                return number
        return None
    cells = table.columns[0].distinct(SAMPLE)
    opening = cells and _OPENS_YEAR.fullmatch(table.columns[0][0])
    if opening and full_year(opening[1]) and any(map(month_name, cells)):
        return 1
    for number, column in enumerate(table.columns[:5], 1):
        is_ordinal = meaning(column.header) == ("day_of_year", True)
        if mostly((_YEAR_AND_DAY if is_ordinal else _YEAR_AND_PART).fullmatch, column.distinct(20)):
            return number
    return None


def one_of_several_tables(guess: Guess, named: set[int]) -> None:
    """Tables that stand side by side each start with the same key."""
    headers, plan = [fold(header) for header in guess.table.headers], guess.plan
    key = next(
        (h for h in guess.table.headers if (found := meaning(h)) and found.name in TIME and found.exact), ""
    )
    starts = [
        i
        for i, header in enumerate(headers)
        if key and header == fold(key) and plan.columns[i].role != "outside"
    ]
    if len(starts) < 2 or min(np.diff(starts)) < 2 or key == "MM":
        return
    edges = [0, *(start - starts[0] for start in starts[1:]), len(headers)]
    blocks = [range(*ends) for ends in pairwise(edges)]
    if ours := [block for block in blocks if named & set(block)]:
        for i in (i for block in blocks if block not in ours for i in block):
            plan.columns[i].role = "outside"
        return
    above = [row for line, row in guess.placed.grid.head[0] if line < min(plan.header_rows, default=0)]
    ranges = {block: f"{block.start + 1}:{block.stop}" for block in blocks}
    names = {
        b: " ".join(cell for row in above[-1:] for cell in row[b.start : b.stop] if cell) or ranges[b]
        for b in blocks
    }
    answers = []
    for block in sorted(blocks, key=lambda block: -guess.likeness(names[block])):
        others = (f"outside={ranges[other]}" for other in blocks if other != block)
        answers.append(option(say("only {name}", name=quoted(names[block])), "--column", *others))
    text = template("several tables stand side by side: {names}. Which is to be read?")
    raise Open(text.fill(names=names_of(names.values())), answers, max(map(guess.likeness, names.values())))


def settle_across(guess: Guess, chosen: dict[str, list[int]]) -> Across | None:
    plan, across = guess.plan, guess.across
    if outside := plan.having("outside"):
        across = find_across(["" if i in outside else header for i, header in enumerate(guess.table.headers)])
    if across:
        # Once the user names a column of figures, years or ages in the header are only headers.
        is_named = any(at and name not in (*TIME, *OTHER_KEYS, "length") for name, at in chosen.items())
        by_stem = {fold(header) for _, header in split_pairs(guess.options.columns)} & set(
            map(fold, across.stems.values())
        )
        # Beside a column of months, columns headed 1, 2 and 3 are regions.
        is_numbered = across.key in ("month", "age") and all(guess.header(i).isdigit() for i in across.cells)
        has_months = any(
            meaning(header) == ("month", True) and mostly(month_number, guess.sample(i))
            for i, header in enumerate(guess.table.headers)
        )
        if (
            (is_named and not by_stem)
            or plan.across == "none"
            or (is_numbered and has_months and not plan.across and guess.options.variable in (None, "catch"))
        ):
            across = None
    if across and plan.across in IS_KEY:
        across = replace(across, key=plan.across)
    elif across:
        across = _checked(guess, across)
    guess.across, plan.across = across, across.key if across else None
    guess.placed = placed_on(plan, guess.placed.grid)
    if across:
        guess.said = {i: across.stems.get(i, "") for i in across.cells}
    return across


def _checked(guess: Guess, across: Across) -> Across:
    title, cells = fold(" ".join([*guess.titles, guess.options.kind or ""])), list(across.cells.values())
    if len({(across.stems.get(i), fold(cell)) for i, cell in across.cells.items()}) < len(cells):
        raise Refusal.say(
            "the same {key} heads several columns. Write the year or the variable above each, or leave some "
            "out with --column outside=FIRST:LAST.",
            key=word(across.key),
        )
    if across.key == "age":
        says_ages = re.search(r"\b(edad|age)", title + " " + fold(" ".join(guess.table.headers)))
        if re.search(r"\b(talla|length|longitud)", title) and not says_ages:
            return replace(across, key="length")
        if int(cells[0]) > OLDEST_FIRST_AGE and not says_ages:
            text = say(
                "the columns {first} to {last} may be lengths or ages.", first=cells[0], last=cells[-1]
            )
            raise Open(text, (setting(word(key), "across", key) for key in ("length", "age")))
    if across.key == "month" and all(map(is_roman, cells)):
        # Chile numbers its regions from I to XVI.
        says_months = re.search(r"\b(mes|meses|mensual\w*|month\w*)\b", title)
        if {"xiv", "xv", "xvi", "rm"} & set(map(fold, guess.table.headers)) or (
            "region" in title and not says_months
        ):
            answers = [setting(say("regions"), "across", "none"), setting(say("months"), "across", "month")]
            raise Open(say("the columns I to XII seem to be regions, not months."), answers)
        if not says_months:
            guess.account.warnings.say(
                "The columns I to XII were read as months. If they are regions, use --column."
            )
    return across


def guess_outline(guess: Guess, rows: Sorted) -> None:
    """Which names are written only where they change, and what the headings between the rows tell apart."""
    plan = guess.plan
    for i, column, gaps in gaps_in(rows, plan):
        filled = column.filled()
        is_sparse = filled.any() and gaps.mean() >= OUTLINE_SHARE
        if is_sparse and not gaps[: filled.argmax() + 1].any():
            plan.columns[i].fill_down = not (filled[1:] & (column.codes[1:] == column.codes[:-1])).any()
    if rows.heading.any():
        plan.columns.append(ColumnPlan(SECTION, made="headings"))


def ask_of_last_row(source: SourceTable, fault: Refusal) -> None:
    """Rows that cannot be read, under the table's last total, are likely no part of it."""
    table, plan = source.whole.table, source.plan
    totals = table.lines[source.whole.summary & (table.lines < (fault.row or 0))]
    below = table.take(table.lines > totals.max(initial=0))
    tests = [below.columns[i].where(IS_KEY[name]) for name, i in plan.keys.items() if name in IS_KEY]
    if len(totals) and tests and not np.any(tests):
        text = say(
            "the rows under the total are not like those above it, as {text} shows.",
            text=quoted(below.text(0)),
        )
        raise Open(
            text, [setting(say("the table ends at the total"), "last_row", totals.max())], row=fault.row
        )


def label_headings(guess: Guess, index: int) -> None:
    """Headings such as "Puerto: Ilo" say what they tell apart."""
    texts = list(guess.table.columns[index].texts[:SAMPLE])
    said = label_of(fold(texts[-1]).partition(" ")[0], texts)
    is_place = (
        said in (Label.STATION, Label.PART) and len(set(map(frozenset, map(variables_in, texts[1:])))) < 2
    )
    is_added = ("part", SECTION) in split_pairs(guess.options.columns)
    guess.parts |= {index} if is_added else set()
    said = said if is_place or said is Label.SPECIES else label_of(SECTION, texts)
    guess.label(index, Label.PART if is_added else said)
    guess.plan.columns[index].why = "asked" if is_added else guess.plan.columns[index].why
    years = [years_in([text]) for text in texts]
    if not {"year", "date"} & {*guess.plan.keys, guess.plan.across} and (
        any(years[1:]) or (len(years) == 1 and years[0])
    ):
        guess.plan.year = "headings"
