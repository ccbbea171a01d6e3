"""A file and a plan to tidy tables: one for each kind of data, and for each fishery of a split file."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from phrasing import say, template
from storage.readers.account import Account, Lines, Refusal, Unexplained, period
from storage.readers.applying.checks import warn_of_doubts
from storage.readers.applying.combining import combine, summands
from storage.readers.applying.figures import refuse_cell
from storage.readers.applying.fitting import fit, loaded
from storage.readers.applying.logbook import as_trips, list_undated, logged_rows
from storage.readers.applying.repeats import identified, preferred
from storage.readers.applying.rows import body_of, select, sort_rows
from storage.readers.applying.tidy_rows import NO_VALUES, TidyRows, read_records
from storage.readers.applying.trips import Trips, find_trips
from storage.readers.applying.uses import columns_read
from storage.readers.applying.values import SourceTable
from storage.readers.applying.zeros import rows_of_all_species, with_zeros
from storage.readers.cells.spelling import TYPED
from storage.readers.files.formats import File
from storage.readers.files.table import Column
from storage.readers.plan import Plan
from storage.readers.reading import Logbook, Reading
from storage.readers.unexplained import figures_used, traces, unexplained_in
from storage.record.kinds import BOOKKEEPING, DAYS, KINDS, Kind

# Rounding here drops the noise of conversion and summation, so that the same figures in another unit or order
# are the same values to the store.
SIGNIFICANT_DIGITS = 12


def apply_plan(plan: Plan, file: File, today: date) -> list[Reading]:
    account = Account()
    placed = fit(deepcopy(plan), file.grids(plan))
    table = loaded(placed, placed.plan.headers)
    if len(table.columns) + (placed.plan.section is not None) != len(placed.plan.columns):
        raise Refusal.say(
            "the plan's last columns must be those that are made: one for year_inside, and then the headings."
        )
    whole = body_of(sort_rows(table, placed, account), placed, account)
    source = SourceTable(placed, select(whole, placed.plan, account), whole)
    records = preferred(identified(read_records(source, today, account)), account)
    return readings_of(records, find_trips(records), today, account)


def readings_of(records: TidyRows, trips: Trips | None, today: date, account: Account) -> list[Reading]:
    summed, trips = summands(records, trips, account)
    plan, combined = records.plan, combine(summed, account)
    logs = _logs(summed, trips, today, account)
    unexplained = (*unexplained_in(records, account.assumed), *account.unexplained)
    traced, figures = tuple(traces(summed, combined)), figures_used(records)
    if "month" in plan.holding.keys:
        combined["month"] = [period(*each) for each in zip(combined["year"], combined["month"], strict=True)]
    taken, ignored = columns_read(records)
    how = tuple(dict.fromkeys([*taken, *account.how]))
    parts = {"": (combined, logs.get(0))}
    if plan.is_split:
        firsts = records.frame["split"].reset_index(drop=True).drop_duplicates()
        across = [at.get("split", "") for at in plan.slots]
        by_row = [records.cells(i) for i in plan.having("split")]
        names = by_row[0] if by_row else Column.of("", across, records.frame["slot"].to_numpy())
        fault = template(
            "the cell under {header} is empty, so the row belongs to no fishery. Fill it in, or leave "
            "such rows out with --where."
        )
        refuse_cell(~names.filled(), names, records.frame["line"].to_numpy(), fault)
        parts = {
            names[row].replace(TYPED, ""): (combined[combined["split"] == code], logs.get(code))
            for row, code in zip(firsts.index, firsts, strict=True)
        }
    readings = []
    for part, (rows, log) in parts.items():
        for kind, table, marks in _tables(rows, plan.holding):
            own = Account(warnings=Lines(account.warnings))
            warn_of_doubts(table, kind, today, own)
            warnings = tuple(dict.fromkeys(own.warnings))
            logbook = Logbook(log, table) if log is not None and len(log) and kind.name == "monthly" else None
            found = Reading(
                kind.name, table, how, ignored, warnings, account.units, plan, marks, part, logbook
            )
            readings.append(replace(found, unexplained=unexplained, traces=traced, figures=figures))
    if not readings:
        raise Refusal(NO_VALUES)
    return readings


def _logs(records: TidyRows, trips: Trips | None, today: date, account: Account) -> dict[int, pd.DataFrame]:
    """The trips, days or weeks of each fishery, by its number in the split."""
    plan = records.plan
    if not plan.is_logbook or "catch" not in records.variables:
        if plan.kind == "monthly" and any(column.use != column.role for column in plan.columns):
            account.warnings.say(
                "The rows are not trips, days or weeks with a catch, so no vessel, area, gear or mean "
                "weight is kept."
            )
        return {}
    rows, every = logged_rows(records, trips), rows_of_all_species(records, today, account)
    list_undated(rows, account)
    parts = dict(iter(rows.groupby("split"))) if "split" in rows else {0: rows}
    if every is not None:
        parts = {code: with_zeros(part, every) for code, part in parts.items()}
        account.how.say(
            "Trips that list only other species are kept with a catch of 0, if their vessel ever lands this "
            "one. They add no effort to the months."
        )
        if "effort" in records.variables and sum(map(len, parts.values())) > len(rows):
            text = say("The months' effort leaves out the trips that caught only other species.")
            account.unexplained.append(Unexplained.of("effort", ["zeros"], text))
    is_weekly = plan.is_weekly and bool(rows["day"].all())
    return {int(str(code)): as_trips(part, plan.period, is_weekly) for code, part in parts.items()}


def _tables(rows: pd.DataFrame, kind: Kind) -> Iterator[tuple[Kind, pd.DataFrame, pd.DataFrame]]:
    indices = {name: name.removeprefix("climate_") for name in rows.columns if name.startswith("climate_")}
    tables = {kind: rows}
    if kind.name == "recruitment":
        tables[KINDS["annual"]] = rows
    if indices:
        tables[KINDS["climate_index"]] = (
            rows[["month", *indices]].rename(columns=indices).melt("month", var_name="name")
        )
    for each, table in tables.items():
        marks = [name for name in table.columns if name in BOOKKEEPING and name != "catch_with_effort"]
        further = [name for name in table.columns if name.startswith(each.prefixes)]
        variables = [
            name
            for name in (*each.variables, *further)
            if name in table and name not in marks and table[name].notna().any()
        ]
        table = table.dropna(how="all", subset=variables).reset_index(drop=True)
        for name in variables:
            table[name] = np.array([float(f"{value:.{SIGNIFICANT_DIGITS}g}") for value in table[name]])
        for name in sorted(DAYS.keys() & table.columns) if each.name == "monthly" and marks else ():
            table[DAYS[name]] = table.get(DAYS[name], np.nan) + 0 * table[name]
        whole = {key: "int64" for key in each.keys if key in ("year", "quarter")}
        if variables:
            yield each, table[[*each.keys, *variables]].astype(whole), table[marks]
