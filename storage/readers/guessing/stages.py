"""One guess at a plan, from the header down. It stops at the first open question.

Each stage settles a part of the plan, and then applies that part, so that the next sees what the plan gives.
"""

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from datetime import date

from storage.readers.account import Refusal, names_of, quoted
from storage.readers.applying.fitting import header_texts, loaded, placed_on, title_says
from storage.readers.applying.ragged import matching
from storage.readers.applying.readings import readings_of
from storage.readers.applying.repeats import identified, preferred
from storage.readers.applying.rows import body_of, select, sort_rows
from storage.readers.applying.tidy_rows import read_records
from storage.readers.applying.trips import find_trips
from storage.readers.applying.values import SourceTable
from storage.readers.cells.spelling import TYPED, fold, says_all, says_sum
from storage.readers.choices import choose_rows, recognise_trip_columns, with_notation
from storage.readers.files.formats import File
from storage.readers.guessing.across import other_language
from storage.readers.guessing.context import Guess
from storage.readers.guessing.effort import name_trips, whose_effort
from storage.readers.guessing.grain import guess_grain, without_row_cpue
from storage.readers.guessing.layout import find_table
from storage.readers.guessing.mixtures import ask_of_names, ask_of_repeats, ask_of_species
from storage.readers.guessing.notation import guess_figures
from storage.readers.guessing.outline import ask_of_last_row, guess_outline, label_headings, year_inside
from storage.readers.guessing.periods import ask_of_spans, guess_periods, months_or_dates
from storage.readers.guessing.roles import assign_roles
from storage.readers.guessing.subtotals import ask_of_totals
from storage.readers.guessing.variables import ask_of_other_figures, find_figures, name_figures
from storage.readers.instructions import ReadOptions
from storage.readers.plan import ColumnPlan, Plan
from storage.readers.questions import Open
from storage.readers.reading import Reading


def guess_plan(file: File, plan: Plan, options: ReadOptions, today: date, about: str) -> list[Reading]:
    """Completes `plan`, which holds what the options say of the whole table, as far as it gets."""
    given = deepcopy(plan)
    try:
        return _guess(file, plan, options, today, about)
    except Refusal:
        rows = [row for grid in ([] if given.language else file.made()) for row in grid.head[0]]
        if not (language := other_language(rows)):
            raise
    vars(plan).update(vars(replace(given, language=language)))
    return _guess(file, plan, options, today, about)


def _guess(file: File, plan: Plan, options: ReadOptions, today: date, about: str) -> list[Reading]:
    guess = _open(file, plan, options, today, about)
    spare = assign_roles(guess)
    months_or_dates(guess)
    find_figures(guess, spare)
    source = _rows(guess)
    name_figures(guess, source.body)
    ask_of_other_figures(guess)
    try:
        guess_periods(guess, source)
        guess_figures(guess, source)
        records = read_records(source, today, guess.account)
    except Refusal as fault:
        ask_of_last_row(source, fault)
        if not isinstance(fault, Open):
            ask_of_species(guess, source)
        raise
    ask_of_spans(guess, records)
    guess_grain(guess, records)
    name_trips(guess, records)
    ask_of_names(guess, records)
    records = without_row_cpue(guess, preferred(identified(records), guess.account))
    ask_of_totals(guess, records)
    ask_of_repeats(guess, records)
    trips = find_trips(records)
    whose_effort(guess, records, trips)
    recognise_trip_columns(plan, options)
    return readings_of(records, trips, today, guess.account)


def _open(file: File, plan: Plan, options: ReadOptions, today: date, about: str) -> Guess:
    grids = file.grids(plan)
    layout = find_table(grids, plan, options, about)
    grid, across = layout.grid, layout.across
    is_dated = across and across.key in ("month", "date")
    if is_dated and not plan.language and other_language(list(layout.header_rows)):
        raise Refusal.say("some months are named in another language. Name it with --set language=CODE.")
    # A workbook's only sheet is often named after its year, so the plan does not hold to the name.
    plan.sheet = plan.sheet or (grid.sheet if len({each.sheet for each in grids}) > 1 else None)
    plan.separator, plan.header_rows = grid.separator, [line for line, _ in layout.header_rows]
    plan.first_row = plan.first_row or (None if plan.header_rows else layout.first_line)
    written = (
        header_texts([cells for _, cells in layout.header_rows]) if plan.header_rows else list(layout.headers)
    )
    is_numbered = bool(written and written[0] and not layout.headers[0])
    plan.columns = [ColumnPlan(made="numbers")] * is_numbered + [ColumnPlan(header) for header in written]
    plan.columns += [ColumnPlan() for _ in layout.headers[len(plan.columns) :]]
    placed = placed_on(plan, grid)
    plan.year_inside = year_inside(loaded(placed, layout.headers), across)
    plan.columns += [ColumnPlan("year", made="year")] * bool(plan.year_inside)
    guess = Guess(options, today, about, placed, across, loaded(placed, layout.headers))
    if plan.language:
        guess.account.how.say(
            "The months' names were read in the language '{language}'.", language=plan.language
        )
    return guess


def _rows(guess: Guess) -> SourceTable:
    plan = guess.plan
    plan.title_says = title_says(guess.placed.titles)
    # A choice by the headings has to wait for them, and any other shows which rows' faults do not matter.
    with suppress(Refusal):
        choose_rows(plan, guess.table.headers, replace(guess.options, split=None))
    rows = sort_rows(guess.table, guess.placed, guess.account)
    guess_outline(guess, rows)
    whole = body_of(rows, guess.placed, guess.account)
    guess.table = whole.table
    if plan.section is not None:
        label_headings(guess, plan.section)
    choose_rows(with_notation(plan, guess.options), whole.table.headers, guess.options)
    # A later file may lack a name that the plan chooses by, but one that is typed for this file is a slip.
    for i, (column, cells) in enumerate(zip(plan.columns, whole.table.columns, strict=True)):
        for value in column.keep + column.drop:
            if not matching(cells, value, i == plan.section).any():
                alike = [
                    cell for cell in cells.distinct() if fold(value)[:5] in fold(cell)
                ] or cells.distinct()
                raise Refusal.say(
                    "no row has {value} under {header}. --where can choose {items}.",
                    value=quoted(value),
                    header=guess.shown(i),
                    items=names_of(alike),
                )
    for i in (i for i in plan.having("split") if not plan.columns[i].keep):
        names = whole.table.take(~whole.summary).columns[i].distinct()
        totals = [each.replace(TYPED, "") for each in names if says_sum(each) or says_all(each)]
        plan.columns[i].drop = list(dict.fromkeys(plan.columns[i].drop + totals * (len(totals) < len(names))))
    return SourceTable(guess.placed, select(whole, plan, guess.account), whole)
