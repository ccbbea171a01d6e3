"""What a reading does not account for and could change a figure, and a few figures traced to their cells.

Words are unexplained unless they are known, so nothing here lists the words that mean trouble.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from phrasing import Text, joined, say
from storage.readers.account import Unexplained, listing, n_cells, names_of, quoted, word
from storage.readers.applying.figures import ParsedCells, cell_under
from storage.readers.applying.repeats import MOST_STATUSES, is_mixed
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.cells.dates import full_year, looks_like_time, month_name
from storage.readers.cells.numbers import CellKind, is_number
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import (
    bracketed,
    has_scale,
    is_unit,
    spaced,
    stored_in,
    units_in,
    units_in_prose,
)
from storage.readers.cells.vocabulary import (
    STATUS,
    Label,
    label_of,
    meaning,
    names_part,
    says_something_else,
    species_in,
    variables_in,
)
from storage.readers.files.table import SAMPLE, Column
from storage.readers.plan import ADDITIVE

# Of each sort, so that a confirmation stays a few lines long.
SHOWN = 4
# The words of titles and headers that say nothing of what a figure measures.
_PLAIN = re.compile(
    r"de|del|la|el|los|las|en|al|y|por|para|segun|entre|desde|hasta|son|estan?|se|of|the|in|at|and|by|for|to|"
    r"from|per|on|are|is|all|tod[oa]s|tabla|cuadro|table|hoja|sheet|pagina|page|notas?|notes?|cifras|figures|"
    r"datos|data|anuario|yearbook|informe|reporte?|boletin|bulletin|resumen|summary|estadistic\w+|statistic\w+|"
    r"pesca|pesquer\w+|fish\w*|peces|na[ct]ional\w*|mensual\w*|monthly|an+ual\w*|yearly|diari\w+|daily|years|"
    r"registr\w+|recorded|reported|actualiza\w+|updated|generad[oa]|generated|expresad\w+|expressed|metric\w*|"
    r"totale?s?|units?|unidad|short|long|cortas|largas|mar|sea|surface|superficial|grados|degrees?|deg|nr|nro"
    r"|num|no"
)
_SOURCE = re.compile(r"(fuentes?|sources?|elabora\w+)\b[^.;(]*", re.I)


def _is_known(text: str) -> bool:
    return bool(
        _PLAIN.fullmatch(text)
        or (len(text) == 1 and text != "x")
        or any(test(text) for test in (full_year, month_name, is_unit, names_part, variables_in))
        or STATUS.fullmatch(text)
        or species_in([text])
        or ((found := meaning(text)) and found.name not in ("percent", "value", "count"))
        or label_of(text, []) is not Label.OTHER
    )


def _unknown_words(line: str, names: set[str], *, is_prose: bool) -> list[str]:
    """In a sentence, a word with a capital is the name of a place or an agency, unless it is in brackets."""
    line = " ".join(each for each in _SOURCE.sub(" ", line).split() if not looks_like_time(each))
    words = re.findall(r"[^\W\d_]+|(?<![\d.,/:-])10+\b", line if is_prose else spaced(line))
    has_names = is_prose and any(each.islower() for each in words)
    asides = " ".join(bracketed(line))
    proper = {each for each in words[1:] if has_names and each[0].isupper() and each not in asides}
    plain = dict.fromkeys(fold(each) for each in words if each not in proper)
    # A word of scale, such as "thousands", counts only if it has been joined to a unit.
    is_scaled = has_scale(line) and bool(units_in(line, "t"))
    return [
        each
        for each in plain
        if each not in names and not (is_scaled if has_scale(each) else _is_known(each))
    ]


def _of_words(records: TidyRows) -> Iterator[Unexplained]:
    plan, source = records.plan, records.source
    names = {part for column in plan.columns for name in column.keep for part in fold(name).split()}
    lines = [*source.placed.titles, *source.whole.notes]
    lines += records.cells(plan.section).distinct(SAMPLE) if plan.section is not None else []
    margins = [
        cells for cells in source.whole.table.columns if not cells.header and cells.filled().mean() < 0.5
    ]
    lines += [cell for cells in margins for cell in cells.distinct(SAMPLE) if " " in cell]
    prose = {line: _unknown_words(line, names, is_prose=True) for line in lines}
    # A note may name a unit that is known, and is not the one that was taken.
    taken = {unit.scale for i in plan.having("catch") for unit in units_in(plan.columns[i].unit or "", "t")}
    for line in source.whole.notes if taken else ():
        prose[line] += [str(unit.name) for unit in units_in_prose(line, "t") if unit.scale not in taken]
    if odd := [line for line, words in prose.items() if words]:
        text = say("These titles or notes were not understood: {lines}.", lines=names_of(odd, SHOWN))
        yield Unexplained.of("note", (each for line in odd for each in prose[line]), text)
    used = [plan.columns[i] for i in plan.value_columns if plan.columns[i].why != "asked"]
    labels = [
        column.header for column in used if not column.at and len(plan.values.get(column.role, ())) == 1
    ]
    labels = [
        each for each in labels if not ((found := meaning(each)) and found.exact and not bracketed(each))
    ]
    for number in {column.unit_column for column in used if column.unit_column} - {(plan.section or -2) + 1}:
        labels += records.cells(number - 1).distinct(SAMPLE)
    labels += [cell for i in plan.having("variable") for cell in records.cells(i).distinct(SAMPLE)]
    own = {part for column in used if not stored_in(column.role) for part in fold(column.unit or "").split()}
    heads = {each: words for each in labels if (words := _unknown_words(each, names | own, is_prose=False))}
    if heads:
        items = (joined((quoted(each), f"({' '.join(words)})")) for each, words in heads.items())
        text = say(
            "Some words that describe the figures were not understood: {items}.", items=listing(items, SHOWN)
        )
        yield Unexplained.of("header", (each for words in heads.values() for each in words), text)


def _with_names(column: Column) -> Text:
    return joined((quoted(column.header), joined(("(", names_of(column.distinct(SAMPLE), 3), ")"), "")))


def _holds_figures(column: Column) -> bool:
    cells = column.distinct(20)
    return 2 * sum(map(is_number, cells)) > len(cells)


def _spare_figures(records: TidyRows, *why: str) -> list[int]:
    """Prices, errors and codes say what they are."""
    plan, columns = records.plan, records.table.columns
    return [
        i
        for i in plan.having("ignore")
        if plan.columns[i].why in why
        and plan.columns[i].use == "ignore"
        and not (plan.columns[i].keep or says_something_else(columns[i].header))
        and _holds_figures(columns[i])
    ]


def _of_columns(records: TidyRows) -> Iterator[Unexplained]:
    plan, groups = records.plan, records.frame["group"].to_numpy()
    pooled = []
    for i in plan.having("part", "ignore") if len(groups) > groups.max() + 1 else ():
        column = plan.columns[i]
        is_open = column.why in (None, "unknown") and column.use == column.role and not column.keep
        if not is_open or column.tells or label_of(column.header, []) is not Label.OTHER:
            continue
        cells = records.cells(i)
        is_names = not (
            _holds_figures(cells) or meaning(column.header) or any(map(looks_like_time, cells.distinct(3)))
        )
        if is_names and (is_mixed(records, cells) or 0 < cells.filled().mean() < 1):
            pooled.append(cells)
    if pooled:
        pooled.sort(key=lambda cells: len(cells.distinct(SAMPLE)))
        # A status that a later file brings is new, and another company's name is not.
        few = [(cells, cells.distinct(MOST_STATUSES + 1)) for cells in pooled]
        keys = [
            f"{cells.header}={name}" for cells, held in few if len(held) <= MOST_STATUSES for name in held
        ]
        text = say(
            "Rows were taken together whatever they say under {columns}.",
            columns=listing(map(_with_names, pooled), SHOWN),
        )
        yield Unexplained.of("over", [*keys, *(cells.header for cells in pooled)], text)
    if spare := [records.table.columns[i].header or str(i + 1) for i in _spare_figures(records, "unknown")]:
        text = say("These columns of figures were left out: {columns}.", columns=names_of(spare, 3 * SHOWN))
        yield Unexplained.of("left", spare, text)


def _of_rows(records: TidyRows) -> Iterator[Unexplained]:
    plan, source = records.plan, records.source
    if len(hidden := np.intersect1d(source.placed.grid.hidden, records.table.lines)):
        text = say(
            "These rows are hidden in the workbook, and were counted: {rows}.", rows=listing(hidden, 10)
        )
        yield Unexplained.of("hidden", map(str, hidden), text)
    for column, cells in zip(plan.columns, source.whole.table.columns, strict=True):
        chosen = [set(fold(name).split()) for name in column.keep if not is_number(name)]
        others = {name: set(fold(name).split()) for name in cells.distinct()} if chosen else {}
        alike = [
            name
            for name, words in others.items()
            if words and words not in chosen and any(each and _is_alike(each, words) for each in chosen)
        ]
        if alike:
            text = say(
                "Rows with like names under {header} were left out: {names}.",
                header=quoted(cells.header),
                names=names_of(alike, SHOWN),
            )
            yield Unexplained.of("alike", alike, text)


def _is_alike(one: set[str], other: set[str]) -> bool:
    """Whether one name has all the words of the other, singular or plural."""
    one, other = ({re.sub(r"(?<=\w{3})e?s?$", "", each) for each in words} for words in (one, other))
    return one <= other or other <= one


def unexplained_in(records: TidyRows, assumed: dict[str, Text | str]) -> list[Unexplained]:
    """`assumed` has the unit that was taken for each variable that states none."""
    found = [*_of_words(records), *_of_columns(records), *_of_rows(records)]
    # The store's own table of months, under its own names, is in its own units.
    plan = records.plan
    if [plan.columns[i].header for i in plan.keys.values()] == ["month"]:
        own = {each.role for each in plan.columns if each.role == each.header}
        assumed = {name: unit for name, unit in assumed.items() if name not in own}
    if assumed:
        items = (say("{name} in {unit}", name=word(name), unit=unit) for name, unit in assumed.items())
        text = say("The file states no unit, so it was assumed: {items}.", items=listing(items))
        found.insert(0, Unexplained.of("unit", assumed, text))
    return found


def figures_used(records: TidyRows) -> tuple[int, int]:
    """How many numbers are used, and how many stand in the columns that are read or might have been."""
    whole, used = records.source.whole, records.plan.value_columns or records.plan.anchors[-1:]
    table, spare = whole.table.take(~whole.summary), _spare_figures(records, "unknown", "unused")
    is_read = np.isin(table.lines, records.frame["line"])
    numbers = {i: ParsedCells(table.columns[i]).marked(CellKind.NUMBER) for i in used}
    others = sum(int(table.columns[i].filled().sum()) for i in spare)
    return sum(int(each[is_read].sum()) for each in numbers.values()), others + sum(
        map(np.count_nonzero, numbers.values())
    )


def traces(records: TidyRows, combined: pd.DataFrame) -> Iterator[Text]:
    """The first, middle and last figures of the main variable. `combined` has one row for each key."""
    plan, frame, keys = records.plan, records.frame, records.keys
    name = min(records.variables, key=lambda each: each not in ADDITIVE, default="count")
    given = combined[combined[name].notna()]
    for place in sorted({0, len(given) // 2, len(given) - 1}) if len(given) else ():
        stored = given.iloc[place]
        is_own = np.logical_and.reduce([frame[key] == stored[key] for key in keys if key in given])
        rows = frame[is_own & frame[name].notna()] if name in frame else frame[is_own]
        if rows.empty:
            continue
        first = rows.iloc[0]
        at = plan.slots[int(first["slot"])]
        columns = [i for i in plan.values.get(name, plan.value_columns) if plan.columns[i].at == at]
        cell = cell_under(records.table.columns[(columns or plan.anchors[-1:] or [0])[0]], int(first["row"]))
        origin = say("{cell} in row {row}", cell=cell, row=int(first["line"]))
        if (count := len(rows) * max(len(columns), 1)) > 1:
            origin = say("{cells}, starting with {first}", cells=n_cells(count), first=origin)
        unit = stored_in(name) if stored_in(name) in ("t", "g", "mm", "°C", "%") else ""
        yield say(
            "{when}: {name} {value:,.6g}{unit}, from {origin}.",
            when=replace(records, frame=given).describe(first),
            name=word(name),
            value=float(stored[name]),
            unit=f" {unit}".rstrip(),
            origin=origin,
        )
