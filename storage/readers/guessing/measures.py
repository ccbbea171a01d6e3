"""The unit and the scale of each variable, from its header, its column of units or the words around it."""

import re
import shlex
from collections.abc import Sequence

import numpy as np

from phrasing import listed, say
from storage.readers.account import Refusal, names_of, quoted, word
from storage.readers.applying.tidy_rows import key_cells, plain_key
from storage.readers.applying.values import (
    OWN_UNITS,
    Measure,
    SourceTable,
    one_unit,
    suffixes,
    unknown_unit,
)
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import (
    TONS,
    UNIT_CHOICES,
    Unit,
    bracketed,
    effort_unit,
    has_odd_scale,
    has_scale,
    is_not_weight,
    stored_in,
    units_in,
    units_in_prose,
)
from storage.readers.cells.vocabulary import Label, logarithm_in, species_in, variables_in
from storage.readers.choices import typed_columns, typed_scales, typed_units
from storage.readers.files.table import SAMPLE, Floats, Table
from storage.readers.guessing.context import Guess, in_units, numbers_in
from storage.readers.guessing.temperatures import ask_of_temperatures
from storage.readers.plan import Scale
from storage.readers.questions import Answer, Open, option

_NO_UNIT = re.compile(
    r"\w?|\d+|.*\b(totale?s?|prel\w*|prov\w*|estim\w*|vivo|live|desembarcado|landed|round|industrial|artesanal)\b.*"
)
# Words that make a figure something else than the variable itself.
_TRANSFORMED = re.compile(
    r"\b(sqrt|raiz|z ?scores?|anom\w*|residu\w+|desvi\w+|deviat\w+|diff\w*|change|cambio|variacion"
    r"|lag(ged|\d*)|(12|twelve|doce) (months?|meses)|rolling|moving|movil|per capita|hhmm)\b"
)
_NO_WEIGHTS = re.compile(
    r"\b(in|en|em) (thousands|millions|miles|millones|milhares|numbers?|numeros?)\b"
    r"|^(value|valor) (of|del?)\b"
)
_MULTIPLIER = re.compile(r"scalar factor|unit mult\w*|multiplier|multiplicador|escala|scale")
# A fraction a little over 1 is a slip; values past this can only be percentages.
CLEARLY_PERCENT = 5
# Few landed species stay under this many millimetres, and many under as many centimetres.
SMALL_LENGTH = 40


def guess_unit_of_classes(guess: Guess, source: SourceTable, notes: Sequence[str]) -> None:
    plan = guess.plan
    every = np.arange(len(source.data.lines) * len(plan.slots))
    cells = key_cells(source, every)["length"].rewritten(plain_key)
    unit, sizes = _stated(guess, "length", cells.header, notes), numbers_in(cells)
    if not unit and not suffixes(cells, "length") and len(sizes) and sizes.max() < SMALL_LENGTH:
        text = say("no unit is stated for the lengths, which reach {most:g}.", most=sizes.max())
        raise Open(text, in_units("length", "cm", "mm", "inches"))
    for i in [plan.keys["length"]] if "length" in plan.keys else plan.value_columns:
        plan.columns[i].unit = str(unit.name) if unit else None


def guess_units(guess: Guess, measure: Measure, table: Table, numbers: Floats, source: SourceTable) -> None:
    plan, name = guess.plan, measure.variable
    around = [*guess.titles, *source.body.notes]
    if guess.across:
        around += map(guess.header, sorted({0, *plan.having("total"), *plan.anchors, *guess.across.cells}))
    # A column that says the same in every row speaks as a title does.
    for i in guess.labelled(Label.OTHER):
        cells = table.columns[i].distinct(SAMPLE)
        if len(cells) == 1 and bracketed(cells[0]) and (plan.columns[i].keep or units_in(cells[0], "t")):
            around += cells
    if stored_in(name) == "t" and name not in typed_units(guess.options):
        _ask_of_multiplier(guess, name, table)
    by_row = _column_of_units(guess, measure, table)
    naming = [plan.columns[i] for i in plan.having("variable")]
    meant = next((text for column in naming for text, means in column.means.items() if means == name), None)
    found: dict[str, str | None] = {}
    for i in measure.columns:
        column, header = plan.columns[i], meant or guess.said.get(i, guess.table.columns[i].header)
        if header not in found:
            column.scale = _scale(guess, name, header, bool(meant))
            found[header] = _unit(guess, name, header, around, numbers, by_row is not None)
        else:
            column.scale = plan.columns[measure.columns[0]].scale
        column.unit = None if meant else found[header]
        # The user's word explains whatever else the header says.
        is_named = not stored_in(name) and name in dict(typed_columns(guess.options))
        column.why = "asked" if is_named or name in typed_units(guess.options) else None
        column.unit_column = None if by_row is None else by_row + 1
    if meant:
        naming[0].means[meant] = f"{name} {found[meant] or ''}".strip()


def _ask_of_multiplier(guess: Guess, name: str, table: Table) -> None:
    """Statistical offices give the unit in one column, and its power of ten in another."""
    for i in (i for i in guess.labels if _MULTIPLIER.fullmatch(fold(guess.header(i)))):
        if any(has_scale(cell) or cell in ("3", "6") for cell in table.columns[i].distinct(SAMPLE)):
            text = say(
                "{header} holds {names}, which may multiply the figures. What is their whole unit?",
                header=guess.shown(i),
                names=names_of(table.columns[i].distinct(SAMPLE)),
            )
            usual = ("thousand t", "million t", "t", "thousand lb", "kg")
            stated = _multiplied_unit(guess, table, table.columns[i].distinct(SAMPLE))
            raise Open(text, in_units(name, *dict.fromkeys((*stated, *usual))), stated)


def _multiplied_unit(guess: Guess, table: Table, multipliers: list[str]) -> list[str]:
    """The whole unit, if the table has one multiplier in words and one unit of weight."""
    cells = {cell for i in guess.labelled(Label.UNIT) for cell in table.columns[i].distinct(SAMPLE)}
    whole = [units_in(f"{multipliers[0]} {cell}", "t") for cell in cells if units_in(cell, "t")]
    is_plain = len(whole) == len(multipliers) == 1 and has_scale(multipliers[0])
    return [str(whole[0][0].name)] if is_plain else []


def _column_of_units(guess: Guess, measure: Measure, table: Table) -> int | None:
    plan, name, stored = guess.plan, measure.variable, stored_in(measure.variable)
    is_typed = name in typed_units(guess.options)
    for i in guess.labelled(Label.UNIT):
        cells, said = table.columns[i].distinct(SAMPLE), variables_in(guess.header(i))
        is_of_effort = not said and "effort" in plan.values and bool(cells) and all(map(effort_unit, cells))
        # Unless it says otherwise, a column of units speaks for the one variable, or for the catch.
        said = said or {"effort" if is_of_effort else name if len(plan.values) == 1 else "catch"}
        if name not in said or cells in (["unique"], ["NA"]):
            continue
        scales = {text: units_in(text, stored)[:1] if stored else [] for text in cells}
        known = [text for text in cells if scales[text]]
        different = {(not stored and effort_unit(text)) or fold(text) for text in cells}
        if len(different) > 1 and len(known) < len(cells):
            rows = {text: table.columns[i].where(text.__eq__).sum() for text in cells}
            order = sorted(cells, key=lambda text: (text not in known, -rows[text]))
            text = say(
                "{header} gives the {name} in units that cannot be added: {names}.",
                header=guess.shown(i),
                name=word(name),
                names=names_of(cells),
            )
            answers = [guess.only(i, each) for each in order]
            every = [guess.where(listed(map(quoted, known)), i, *known)] * (len(known) > 1)
            # To choose the rows of one effort would lose the others' catch.
            raise Open(text, (every if stored else guess.leaving(name)) + answers)
        # The user's word stands against the file's, but not for rows that differ among themselves.
        return None if is_typed and len({scales[text][0].scale for text in known}) < 2 else i
    if plan.section is None or stored != "t" or plan.having("variable"):
        return None
    asides = (" ".join(bracketed(heading)) for heading in guess.sample(plan.section))
    is_spoken = len({unit.scale for aside in asides for unit in units_in(aside, "t")}) > is_typed
    return plan.section if is_spoken and (name == "catch" or len(plan.values) == 1) else None


def _scale(guess: Guess, name: str, header: str, is_by_row: bool) -> Scale | None:
    typed = typed_scales(guess.options)
    logarithm = logarithm_in(header) or (
        guess.across and next(filter(None, map(logarithm_in, guess.titles)), "")
    )
    if name in typed and not (is_by_row and typed[name]):
        scale: Scale | None = typed[name]
        return scale
    is_relative = name == "catch" and re.search(r"\b(index|indice)\b|= ?100\b", header, re.I)
    is_changed = _TRANSFORMED.search(fold(header)) and name != "sst" and not name.startswith("climate_")
    if logarithm or is_changed or is_relative:
        bases = (
            sorted(["log", "log10"], key=lambda base: base != logarithm)
            if logarithm and not is_by_row
            else []
        )
        text = say(
            "{header} says more than {name}: its figures may not be plain values.",
            header=quoted(header or " ".join(guess.titles)),
            name=word(name),
        )
        raise Open(text, in_units(name, *bases, "plain"), bases)
    return None


def _unit(
    guess: Guess, name: str, header: str, around: list[str], numbers: Floats, is_by_row: bool
) -> str | None:
    typed, stored = typed_units(guess.options).get(name), stored_in(name)
    header = re.sub(r"(?i)\b(log ?10|log|ln)\b", "", header)
    if stored is None:
        if typed and name not in OWN_UNITS:
            raise Refusal.say(
                "{variable} is stored as it is, without a unit. Leave out --unit {variable}.", variable=name
            )
        written = [
            part for part in bracketed(header) if not _NO_UNIT.fullmatch(fold(part)) or effort_unit(part)
        ]
        own = typed or next(iter(written), None)
        return (name == "effort" and not is_by_row and effort_unit(own or header)) or (
            own if name in OWN_UNITS else None
        )
    unit = _stated(guess, name, header, around)
    if unit is TONS:
        guess.account.warnings.say(
            "'tons' was read as tonnes. For US tons give --unit '{variable}=short tons'.", variable=name
        )
    if stored == "t" and not typed and re.search(r"\bMt\b", header):
        guess.account.warnings.say(
            "'Mt' was read as tonnes. For millions give --unit '{variable}=million t'.", variable=name
        )
    if name == "sst" and not typed and (not unit or unit.scale == (0, 1)):
        ask_of_temperatures(header, around, numbers[np.abs(numbers) < 320])
    if not unit and stored in ("fraction", "ratio") and numbers.max(initial=0) > CLEARLY_PERCENT:
        # One very poor year may have a CV of 5.
        return "percent" if stored == "fraction" or np.median(numbers) > 1 else None
    if not unit and stored == "%" and 0 < numbers.max(initial=0) <= 1:
        return "fraction"
    return str(unit.name) if unit else None


def _stated(guess: Guess, name: str, header: str, around: Sequence[str]) -> Unit | None:
    stored, typed = stored_in(name) or "", typed_units(guess.options).get(name)
    answers = in_units(name, *UNIT_CHOICES[stored])
    if typed:
        units, written = units_in(typed, stored), units_in(header, stored)
        if len(units) != 1:
            raise Refusal.say(
                "--unit cannot convert {variable} from {typed}. Use {items}.",
                variable=name,
                typed=quoted(typed),
                items=listed(map(shlex.quote, UNIT_CHOICES[stored]), "or"),
            )
        if len(written) == 1 and written[0] is not TONS and written[0].scale != units[0].scale:
            guess.account.warnings.say(
                "The {variable} was read in {name}, but its header says {other}.",
                variable=word(name),
                name=units[0].name,
                other=written[0].name,
            )
        return units[0]
    try:
        if unit := one_unit(name, header):
            return unit
    except Refusal as refusal:
        raise Open(refusal.text, answers, False) from None
    unknown = [
        part for part in bracketed(header) if not _NO_UNIT.fullmatch(fold(part)) and not species_in([part])
    ]
    if unknown and stored == "t":
        raise Open(unknown_unit(name, header), answers, False)
    return _stated_around(name, around, answers)


def _stated_around(name: str, around: Sequence[str], answers: list[Answer]) -> Unit | None:
    stored = stored_in(name) or ""
    found: dict[object, Unit] = {}
    if name == "hold_capacity":
        around = [f"({aside})" for line in around for aside in bracketed(line) if len(aside.split()) < 3]
    for line in around:
        units, asides = units_in_prose(line, stored), bracketed(line) * (stored == "t")
        is_odd = any(
            has_odd_scale(aside) for aside in asides if len(aside.split()) < 4 and aside[0].isalnum()
        )
        if is_odd or (not units and any(is_not_weight(aside) or has_scale(aside) for aside in asides)):
            raise Open(unknown_unit(name, line), answers, False)
        found |= {unit.scale: unit for unit in units}
    for line in around if stored == "t" and not found else ():
        if _NO_WEIGHTS.search(fold(line)):
            raise Open(unknown_unit(name, line), answers, False)
    if len(found) > 1:
        text = say(
            "the title and notes speak of {names}. Which is the unit of {variable}?",
            names=listed(unit.name for unit in found.values()),
            variable=word(name),
        )
        raise Open(
            text, (option(unit.name, "--unit", f"{name}={unit.name}") for unit in found.values()), False
        )
    return next(iter(found.values()), None)
