"""The user's options, each as the part of a plan that it sets."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, get_args

from storage.readers.account import Refusal, listing, names_of, quoted
from storage.readers.cells.spelling import TYPED, clean, fold
from storage.readers.cells.units import stored_in, units_in, without_brackets
from storage.readers.cells.vocabulary import describes, meaning
from storage.readers.instructions import ReadOptions, split_pairs
from storage.readers.plan import LABEL_ROLES, OF_TRIPS, TIME, UNNAMED, Plan, Scale
from storage.readers.plan_text import plan_from
from storage.record.kinds import COUNTED_TIME, KINDS

_STORED_NAMES = frozenset(name for kind in KINDS.values() for name in (*kind.keys, *kind.variables))
EVERY_NAME = _STORED_NAMES - {"name", UNNAMED}
COLUMN_ONLY = (*TIME, *COUNTED_TIME, "factor", "part", "trip", "version", "ignore", "outside")
# The words that --column takes in place of a header, to count rows.
COUNTING = ("rows", "count", "filas")
# What --split takes in place of a header, for a fishery for each column of figures.
EACH_COLUMN = "columns"
# The parts of a plan that have no flag of their own, for --set.
_SETTINGS = (
    "member separator box language header_rows first_row last_row skip_rows across season_start season_year "
    "period missing zero effort_of prefer"
)
# A registration tells vessels apart better than a name does, and any vessel better than its skipper.
_BEST_FIRST = (r"\b(matricula|rnp|cfr|id|registration)\b", r"^(?!.*(pescador|fisher))", "")
_SCALES = {scale: scale for scale in get_args(Scale)} | {"ln": "log", "plain": None}


def known_name(typed: str, option: str, others: tuple[str, ...] = ()) -> str:
    name = typed.strip().lower()
    if name in EVERY_NAME or name in others or any(kind.holds(name) for kind in KINDS.values()):
        return name
    found = meaning(typed)
    if found and found.exact and (found.name in (*EVERY_NAME, *others) or found.name.startswith("climate_")):
        return found.name
    raise _unknown(option, typed, sorted({*EVERY_NAME, *others}))


def _unknown(option: str, typed: str, known: list[str]) -> Refusal:
    return Refusal.say(
        "{option} does not know {typed}. Use one of: {items}.",
        option=option,
        typed=quoted(typed),
        items=", ".join(known),
    )


def check_names(options: ReadOptions) -> None:
    """Refuse a mistyped name in options that are saved for files still to come."""
    if options.variable:
        known_name(options.variable, "--variable")
    typed_columns(options)
    typed_units(options)
    with_settings(Plan(), options)


def _named(pairs: tuple[str, ...], option: str, others: tuple[str, ...] = ()) -> list[tuple[str, str]]:
    return [(known_name(name, option, others), value) for name, value in split_pairs(pairs)]


def typed_columns(options: ReadOptions) -> list[tuple[str, str]]:
    return _named(options.columns, "--column", (*COLUMN_ONLY, *OF_TRIPS))


def typed_units(options: ReadOptions) -> dict[str, str]:
    return {name: unit for name, unit in _named(options.units, "--unit") if unit not in _SCALES}


def typed_scales(options: ReadOptions) -> dict[str, Any]:
    return {name: _SCALES[unit] for name, unit in _named(options.units, "--unit") if unit in _SCALES}


def with_settings(plan: Plan, options: ReadOptions) -> Plan:
    """With the options that concern the whole table."""
    given: dict[str, Any] = {}
    for name, value in split_pairs(options.settings):
        if name not in _SETTINGS.split():
            raise _unknown("--set", name, _SETTINGS.split())
        if name in ("missing", "zero", "prefer"):
            given[name] = [*given.get(name, getattr(plan, name)), value]
        else:
            given[name] = value.split(",") if isinstance(getattr(plan, name), list) else value
    for name in ("kind", "sheet", "encoding", "year", "dash", "repeats"):
        given |= {name: getattr(options, name)} if getattr(options, name) is not None else {}
    return plan_from(asdict(plan) | given)


def find_columns(headers: Sequence[str], header: str, option: str) -> list[int]:
    """The column that an option names, by its header or its number; or those of a range such as 3:8."""
    simplifiers = (clean, fold, lambda text: fold(without_brackets(text)))
    for simplify in simplifiers[: 1 if header.startswith("#") else None]:
        found = [i for i, text in enumerate(headers) if simplify(text) == simplify(header)]
        if len(found) == 1:
            return found
        if found and not header.isdigit():
            raise Refusal.say(
                "columns {items} are all called {header}. Give {option} the number of the one that you mean.",
                items=listing(i + 1 for i in found),
                header=quoted(header),
                option=option,
            )
    # With #, a number is a position even where the headers are numbers too.
    ends = re.fullmatch(r"#?([0-9]{1,4})(?::([0-9]{1,4}))?", header)
    if not ends or not 0 < int(ends[1]) <= int(ends[2] or ends[1]) <= len(headers):
        raise Refusal.say(
            "{option} names the column {header}, but the headers are {headers}.",
            option=option,
            header=quoted(header),
            headers=names_of(headers, 40),
        )
    return list(range(int(ends[1]) - 1, int(ends[2] or ends[1])))


def choose_rows(plan: Plan, headers: Sequence[str], options: ReadOptions) -> None:
    """Values given for one column are alternatives; HEADER!=VALUE leaves rows out."""
    chosen: dict[tuple[int, str], list[str]] = {}
    for header, value in split_pairs(options.where):
        index = find_columns(headers, header.removesuffix("!").strip(), "--where")[0]
        chosen.setdefault((index, "drop" if header.endswith("!") else "keep"), []).append(value)
    for (index, rule), values in chosen.items():
        setattr(plan.columns[index], rule, values)
    if options.split == EACH_COLUMN and EACH_COLUMN not in map(fold, headers):
        if len(plan.values) != 1 or len(plan.value_columns) < 2 or plan.across:
            raise Refusal.say(
                "a fishery for each column needs several columns of one variable, and no other."
            )
        for i in plan.value_columns:
            plan.columns[i].at = {"split": headers[i].replace(TYPED, "")}
    elif options.split:
        column = plan.columns[find_columns(headers, options.split, "--split")[0]]
        if column.role not in LABEL_ROLES:
            raise Refusal.say(
                "{header} is read as {role}. Give --split a column of names.",
                header=quoted(column.header),
                role=column.role,
            )
        column.role, column.why = "split", None


def amended(plan: Plan, options: ReadOptions) -> Plan:
    """A whole plan, with whatever the options say in place of what it said."""
    plan = with_settings(plan, options)
    headers = [column.header for column in plan.columns]
    chosen = [(name, header) for name, header in typed_columns(options) if name not in OF_TRIPS]
    before = {id(column): column.role for column in plan.columns}
    for i in plan.having(*{name for name, _ in chosen} - {"part", "ignore", "outside"}):
        plan.columns[i].role, plan.columns[i].why = "ignore", "asked"
    for name, header in chosen:
        if header in COUNTING and header not in headers:
            plan.count_rows, plan.rows = ("effort", "trips") if name == "effort" else ("count", "fish")
        elif header != "none":
            for column in (plan.columns[i] for i in find_columns(headers, header, "--column")):
                if name in plan.holding.variables and before[id(column)] != name:
                    column.unit, column.scale = _unit_in(column.header, name), None
                column.role, column.tells = ("part", "trip") if name == "trip" else (name, column.tells)
                column.why = "asked" if name in ("part", "ignore") else None
        elif name == "trip":
            plan.effort_of = "row"
    wanted = known_name(options.variable, "--variable") if options.variable else None
    for column, is_alone in [(plan.columns[i], len(plan.values) == 1) for i in plan.value_columns if wanted]:
        column.role = wanted if wanted and (is_alone or column.role == wanted) else "ignore"
    for column in plan.columns:
        column.unit = typed_units(options).get(column.role, column.unit)
        column.why = (
            "asked" if column.role in typed_units(options) and column.role in plan.values else column.why
        )
        column.scale = typed_scales(options).get(column.role, column.scale)
    choose_rows(plan, headers, options)
    name_trip_columns(plan, options)
    recognise_trip_columns(plan, options)
    return with_notation(plan, options)


def _unit_in(header: str, variable: str) -> str | None:
    """A column that takes another role is in the unit that its own header states."""
    units = units_in(header, stored) if (stored := stored_in(variable)) else []
    return str(units[0].name) if len(units) == 1 else None


def name_trip_columns(plan: Plan, options: ReadOptions) -> None:
    """The columns that --column gives for the vessel, area, gear and mean weight. The last given holds."""
    headers = [column.header for column in plan.columns]
    chosen: dict[Any, str] = {name: header for name, header in typed_columns(options) if name in OF_TRIPS}
    for name, header in chosen.items():
        for column in plan.columns:
            if column.gives == name or (not column.gives and describes(column.header) == name):
                column.gives = "nothing"
        if header != "none":
            plan.columns[find_columns(headers, header, "--column")[0]].gives = name


def recognise_trip_columns(plan: Plan, options: ReadOptions) -> None:
    """By their headers, so that a plan from before trips were kept gives their vessels too."""
    labels = (plan.columns[i] for i in plan.having("part", "same", "ignore"))
    free = [each for each in labels if not each.gives and (each.role, each.why) != ("ignore", "asked")]
    wanted: set[Any] = {*OF_TRIPS} - {column.gives for column in plan.columns}
    for name in wanted if plan.is_logbook else ():
        found = [column for column in free if describes(column.header) == name]
        for column in [each for p in _BEST_FIRST for each in found if re.search(p, fold(each.header))][:1]:
            column.gives = name
    typed: Any = options
    for column in plan.columns:
        if column.gives == "mean_weight":
            column.unit = typed_units(options).get("weight", column.unit)
            column.decimal = typed.decimal or column.decimal


def with_notation(plan: Plan, options: ReadOptions) -> Plan:
    typed: Any = options
    for i, column in enumerate(plan.columns):
        if column.role == "date" or "date" in column.at:
            column.date_order = typed.date_order or column.date_order
        if column.role in ("total", "factor", "age", "length") or i in plan.value_columns:
            column.decimal = typed.decimal or column.decimal
    return plan
