"""How each variable's figures are written: their decimal mark, and the codes and words among them."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from phrasing import say
from storage.readers.account import word
from storage.readers.applying.figures import ParsedCells, cell_under, two_numbers
from storage.readers.applying.values import Measure, SourceTable, measures_of
from storage.readers.cells.numbers import CellKind
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import stored_in
from storage.readers.cells.vocabulary import describes
from storage.readers.choices import typed_scales, typed_units
from storage.readers.files.table import SAMPLE, Column, Floats, Table
from storage.readers.guessing.context import Guess, in_units
from storage.readers.guessing.measures import guess_unit_of_classes, guess_units
from storage.readers.guessing.temperatures import ask_of_depth
from storage.readers.plan import ADDITIVE, TRUTHS
from storage.readers.questions import Open, option, setting

_DECLARED_CODE = re.compile(
    r"(?:.*(?:missing|fill_?value|faltantes?|sin datos?)[^\d-]{0,20})?(-\d+\.?\d*)", re.I
)
_TRACE = re.compile(r"< ?(0[.,]\d+|1)|tr|trace|trazas?|\+|0+\+", re.I)
_MINUTES = re.compile(r"\bhh?[.,]mm?\b", re.I)
# This many decimals all stay under .60 by chance in fewer than one table in fifty.
TELLING_MINUTES = 8


def guess_figures(guess: Guess, source: SourceTable) -> None:
    plan, notes = guess.plan, (*guess.titles, *source.body.notes)
    plan.missing += [found[1] for note in notes if (found := _DECLARED_CODE.fullmatch(note))]
    for measure in (each for each in measures_of(source) if each.variable not in TRUTHS):
        table = source.body.table.take(measure.rows & ~source.body.summary)
        _ask_of_words(measure, table)
        mark = guess.options.decimal or _decimal_mark(guess, measure, table, source)
        numbers = np.concatenate([ParsedCells(table.columns[i]).under(mark or ".") for i in measure.columns])
        for i in (*measure.columns, *plan.having("total")):
            plan.columns[i].decimal = mark or plan.columns[i].decimal  # type: ignore[assignment]
        numbers = numbers[~np.isnan(numbers)]
        guess_units(guess, measure, table, numbers, source)
        _ask_of_codes(guess, measure.variable, numbers)
        if measure.variable == "effort":
            _ask_of_minutes(guess, measure, table, numbers)
        if measure.variable == "sst" and "sst" not in typed_units(guess.options):
            ask_of_depth(guess, measure.columns[0], table)
    if "length" in (*plan.keys, plan.across):
        guess_unit_of_classes(guess, source, notes)
    held = {*(measure.variable for measure in measures_of(source)), *plan.holding.keys, plan.count_rows}
    held |= {"weight" for each in plan.columns if "mean_weight" in (each.gives, describes(each.header))}
    for unused in sorted(typed_units(guess.options).keys() - held):
        guess.account.warnings.say("--unit names {unused}, which this file does not hold.", unused=unused)


def _ask_of_codes(guess: Guess, name: str, numbers: Floats) -> None:
    below = {f"{each:g}" for each in np.unique(numbers[numbers < 0])} - set(guess.plan.missing)
    if name in ADDITIVE and len(below) == 1 and re.fullmatch("-9+", code := min(below)):
        text = say("the {name} cannot be negative, and some cells give {code}.", name=word(name), code=code)
        raise Open(text, [setting(say("no data"), "missing", code)])
    top = f"{numbers.max(initial=0):.0f}"
    is_code = name in ADDITIVE and re.fullmatch("9{3,}", top) and top not in guess.plan.missing
    if is_code and 0 < 10 * numbers[numbers < numbers.max()].max(initial=0) < numbers.max():
        guess.account.warnings.say(
            "{code} was read as a figure. If it stands for no data, give --set missing={code}.", code=top
        )


def _ask_of_minutes(guess: Guess, measure: Measure, table: Table, numbers: Floats) -> None:
    """6.30 hours may be six and a half. Decimals would pass .59 sooner or later."""
    columns = [guess.plan.columns[i] for i in measure.columns]
    said = " ".join(f"{guess.header(i)} {guess.plan.columns[i].unit}" for i in measure.columns)
    typed = typed_scales(guess.options)
    if typed.get("effort") == "hh.mm" or ("effort" not in typed and _MINUTES.search(said)):
        for column in columns:
            column.scale, column.unit = "hh.mm", "hours"
    elif "effort" not in typed and re.search(r"\b(horas?|hours?|hrs?|h|heures)\b", fold(said)):
        minutes = (np.unique(numbers) % 1 * 100).round(6)
        telling = minutes[~np.isin(minutes, (0, 25, 50))]
        is_round = not (minutes % 5).any() and any(
            re.search(r"[.,](15|30|45)\D?$", cell)
            for i in measure.columns
            for cell in table.columns[i].distinct(SAMPLE)
        )
        if np.isin(minutes, range(60)).all() and (is_round or len(telling) >= TELLING_MINUTES):
            text = say("no decimal of the hours passes .59, so they may be minutes, with 6.30 for 6.5 hours.")
            raise Open(text, in_units("effort", "hh.mm", "plain"))


def _ask_of_words(measure: Measure, table: Table) -> None:
    """Agencies have marks of their own for what is withheld or too small to show. A slip has digits."""
    marks: dict[str, Column] = {}
    for column in (table.columns[i] for i in measure.columns):
        for text in np.unique(column.texts[column.take(ParsedCells(column).marked(CellKind.TEXT)).used]):
            marks.setdefault(text, column)
    if not 0 < len(marks) < 5 or any(re.search(r"\d|^=", m) and not _TRACE.fullmatch(m) for m in marks):
        return
    mark, column = next(iter(marks.items()))
    row = int(column.where(mark.__eq__).argmax())
    answers = [setting(say("no data"), "missing", mark), setting(say("zero"), "zero", mark)]
    text = say("{cell} is not a number. Correct it, or say what it stands for.", cell=cell_under(column, row))
    raise Open(text, answers[:: -1 if _TRACE.fullmatch(mark) else 1], row=table.lines[row])


def _shown(columns: Iterable[Column]) -> Counter[str]:
    figures = [ParsedCells(column) for column in columns]
    return +Counter({mark: sum(int(cells.showing(mark).sum()) for cells in figures) for mark in ".,"})


def _decimal_mark(guess: Guess, measure: Measure, table: Table, source: SourceTable) -> str | None:
    if shown := _shown(table.columns[i] for i in measure.columns):
        return shown.most_common(1)[0][0]
    cells = next(
        (cells for i in measure.columns if (cells := ParsedCells(table.columns[i])).open().any()), None
    )
    if cells is None:
        return None
    row = int(cells.open().argmax())
    written, other = ".," if "." in cells.column[row] else ",."
    # A temperature, a fraction or a climate index never runs to thousands.
    if stored_in(measure.variable) in ("°C", "fraction", "%", "ratio") or measure.variable.startswith(
        "climate_"
    ):
        return written
    # The same columns in the rows that were left out, and then the table's other columns.
    whole = [source.whole.table.columns[i] for i in (*measure.columns, *guess.plan.having("total"))]
    if len(shown := _shown(whole)) == 1:
        return min(shown)
    elsewhere = _shown(
        source.whole.table.columns[i] for i in guess.plan.value_columns if i not in measure.columns
    )
    # Programs that write decimal commas separate cells otherwise, so commas between cells imply a point.
    is_usual = written == "." and guess.placed.grid.form in ("commas", "aligned")
    # Whoever writes 485 does not write 7.610 for 7.61, so that mark groups thousands.
    bare = sum(c.where(lambda text: text.isdigit() and 0 < len(text.lstrip("0")) < 4).sum() for c in whole)
    ends_in_zero = any(
        c.take(ParsedCells(c).open()).where(lambda text: text.endswith("0")).any() for c in whole
    )
    if bare and ends_in_zero and written not in elsewhere and not is_usual:
        return other
    if len(elsewhere) == 1 and (bare < 2 or written not in elsewhere):
        return min(elsewhere)
    # Those who weigh in pounds write no decimal commas.
    if written == "," and re.search(r"\b(pounds|lbs?)\b", fold(cells.column.header)):
        return "."
    if is_usual and not bare:
        guess.account.warnings.say(
            "{cell} was read with a decimal point. If points group thousands, give --decimal ','.",
            cell=cell_under(cells.column, row),
        )
        return "."
    marks = (written, other) if is_usual and not ends_in_zero else (other, written)
    answers = (option(format(cells.under(mark)[row], ".10g"), "--decimal", mark) for mark in marks)
    raise Open(two_numbers(cells, row), answers, row=table.lines[row])
