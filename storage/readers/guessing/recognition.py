"""What a table's headers and cells suggest: each column's meaning, and the kind of data."""

import re

import numpy as np

from storage.readers.applying.figures import ParsedCells
from storage.readers.cells.dates import (
    IS_KEY,
    ORDERS,
    as_hours,
    day_number,
    full_year,
    is_date,
    looks_like_time,
    month_name,
    month_number,
    names_quarter,
    season_start,
    when,
)
from storage.readers.cells.numbers import is_value
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import bracketed, units_in
from storage.readers.cells.vocabulary import PART_OF_YEAR, meaning, species_in, subject
from storage.readers.files.table import SAMPLE, Column, Table
from storage.readers.guessing.across import Across
from storage.readers.guessing.context import mostly, numbers_in
from storage.readers.plan import TIME, UNNAMED

# For each name, the positions of the columns that may hold it.
Found = dict[str, list[int]]

# Real figures do not rise by exactly one more often than this.
LONGEST_CHANCE_RUN = 6
HIGHEST_MORTALITY = 5


def recognise(table: Table, free: list[int], across: Across | None) -> Found:
    fits: dict[str, dict[int, bool]] = {}
    for i in free:
        found = meaning(table.columns[i].header)
        if not found or (across and found.name == across.key):
            continue
        cells = table.columns[i].distinct(SAMPLE)
        if _is_lookalike(found.name, cells, table, i):
            continue
        name = _time_name(found.name, found.exact, cells) if found.name in TIME else found.name
        if name and (found.exact or name in TIME or mostly(lambda cell: is_value(as_hours(cell)), cells)):
            fits.setdefault(name, {})[i] = found.exact
    # Beside years that run across, a first column in centimetres holds lengths, whatever it is called.
    is_measured = units_in(" ".join(bracketed(table.headers[0])), "mm")
    if across and across.key == "year" and is_measured and 0 in free and not fits:
        fits["length"] = {0: True}
    # One date beside several years is the day on which the report was made.
    if "year" in fits and "date" in fits and table.columns[min(fits["year"])].is_varied:
        fits["date"] = {i: exact for i, exact in fits["date"].items() if table.columns[i].is_varied}
    return {name: _best(name, is_exact, table) for name, is_exact in fits.items() if is_exact}


def _is_lookalike(name: str, cells: list[str], table: Table, index: int) -> bool:
    """N° or index may number the rows, and beside a latitude, longitud is no length."""
    # FLR writes "all" under each key that a series does not have.
    if cells in (["all"], ["unique"]) or (name == UNNAMED and not mostly(is_value, cells)):
        return True
    if fold(table.columns[index].header) == "harvest":
        # FLR's harvest is a fishing mortality.
        return bool(numbers_in(table.columns[index]).max(initial=0) < HIGHEST_MORTALITY)
    if name == "month" and fold(table.columns[index].header).startswith("seas"):
        return not mostly(IS_KEY["month"], cells)
    if name == "week":
        return not mostly(re.compile(r"\D*\d\d?").fullmatch, cells)
    if name == "length":
        return fold(table.columns[index].header).startswith("longitud") and any(
            fold(column.header).startswith("lat") for column in table.columns
        )
    is_run = any(cells == [str(n) for n in range(start, start + len(cells))] for start in (0, 1))
    is_number = (is_run and index == 0) or (name == "count" and is_serial_number(table.columns[index]))
    return name in ("count", "index") and is_number


def is_serial_number(column: Column) -> bool:
    """Whether the figures rise by one from row to row, though they may start again with each sample."""
    steps = np.diff(ParsedCells(column).least())
    return len(steps) > LONGEST_CHANCE_RUN and bool(np.mean(steps == 1) > 0.75)


def _best(name: str, is_exact: dict[int, bool], table: Table) -> list[int]:
    headers = {i: table.columns[i].header for i in is_exact}
    # Beside the catches of several species, "Captura total" mixes them.
    if len(species_in(headers.values())) > 1:
        return list(headers)
    best = [i for i in headers if is_exact[i]] or list(headers)
    factors = {unit.factor: i for i in best for unit in units_in(headers[i], "t")}
    # Of one catch given in two units, the smaller unit has more digits.
    if name == "catch" and len(factors) == len(best) and len({subject(headers[i]) for i in best}) == 1:
        return [factors[min(factors)]]
    return best


def _time_name(name: str, exact: bool, cells: list[str]) -> str | None:
    """What a column of time holds, which its cells show better than its header: Periodo may be anything."""
    if name == "hour" or (name == "date" and mostly(re.compile(r"\d\d?:[\d:]+.{0,6}").fullmatch, cells)):
        return "hour"
    # 2000-01 is a month, but followed by 2001-02 and 2002-03 it is a season.
    if mostly(season_start, cells) and (name == "year" or sum(map(bool, map(season_start, cells))) > 2):
        return "year"
    if mostly(is_date, cells):
        return "month" if name == "month" else "date"
    if name == "date" and mostly(re.compile(r"W\d\d").fullmatch, cells):
        return "week"
    if name == "date" and mostly(full_year, cells):
        return "year"
    if name == "date" and (mostly(month_name, cells) or mostly(names_quarter, cells)):
        return "month" if mostly(month_name, cells) else "quarter"
    fits = {"year": full_year, "month": month_number, "day": day_number}.get(name)
    return name if exact or (fits and mostly(fits, cells)) else None


def guess_time(table: Table, found: Found, free: list[int], across: Across | None) -> Found:
    """Time from a column whose header says nothing, where the table would otherwise have none."""
    have = {*found, across.key if across else ""}
    named = {i for indices in found.values() for i in indices}
    guessed: Found = {}
    for i in free:
        column = table.columns[i]
        if (
            i in named
            or "date" in have
            or ("year" in have and len(table.lines) > 2 and not column.is_varied and is_date(column[0]))
        ):
            continue
        cells = column.distinct(SAMPLE)
        # Week 1972-03 is not March, but a week may be named by its day.
        if PART_OF_YEAR.search(fold(column.header)) and not mostly(_is_day, cells):
            continue
        # After the months, 1,980 t is a total and not a year.
        is_placed = (
            i < min(across.cells) if across else i == free[0] and (not column.header or is_anonymous(column))
        )
        is_year = mostly(lambda cell: full_year(cell) or season_start(cell), cells) and (
            across or not mostly(is_date, cells)
        )
        if "year" not in have and is_year and (is_placed or (not across and _is_run_of_years(cells))):
            guessed.setdefault("year", [i])
        elif (
            "month" not in have
            and mostly(looks_like_time, cells)
            and (across or i == free[0] or "year" not in have or mostly(month_name, cells))
        ):
            guessed.setdefault("month", [i])
        elif "quarter" not in have and mostly(names_quarter, cells):
            guessed.setdefault("quarter", [i])
    return guessed


def _is_run_of_years(cells: list[str]) -> bool:
    """Catches may lie between 1,700 and 2,200 t, but not at every whole number in turn."""
    years = sorted(year for cell in cells if (year := full_year(cell) or season_start(cell)))
    return len(years) > 1 and years[0] > 1850 and years[-1] - years[0] < 1.5 * len(years)


def _is_day(cell: str) -> bool:
    return any((found := when(cell, order)) and found.day for order in ORDERS)


def is_anonymous(column: Column) -> bool:
    """Whether a column is one of a table without a header."""
    return bool(re.fullmatch(r"column \d+", column.header))
