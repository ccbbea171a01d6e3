"""The review page's controls, and the options that they come to. A control that was not sent is unchanged."""

from dataclasses import replace
from typing import Any

from flask import request

from jobs.intake import drafts
from jobs.locale.language import Language, capital
from jobs.web.forms import Form
from jobs.web.previews import named
from phrasing import Text, say
from storage.errors import BadInput
from storage.readers.account import Refusal
from storage.readers.cells.units import UNIT_CHOICES, stored_in, units_in
from storage.readers.choices import EACH_COLUMN, check_names, find_columns, typed_units
from storage.readers.instructions import ReadOptions, split_pairs
from storage.readers.plan import Plan

_ONE_VALUE = ("sheet", "variable", "decimal", "date_order", "dash", "encoding", "repeats")
_ROWS = ("header_rows", "last_row", "skip_rows")
_COUNTED = "effort=rows"
_EFFORT_UNITS = {
    "trips": say("trips"), "days": say("days"), "hours": say("hours"), "sets": say("sets"),
    "hooks": say("hooks"), "traps": say("traps"),
}  # fmt: skip


def _unit_names(variable: str) -> dict[str, Text | str]:
    stored = stored_in(variable)
    found = {code: units_in(code, stored)[0].name for code in UNIT_CHOICES[stored]} if stored else {}
    return dict(_EFFORT_UNITS) if variable == "effort" else found


def unit_choices(
    plan: Plan, options: ReadOptions, language: Language
) -> dict[str, tuple[str, dict[str, str]]]:
    """For each variable that has a unit, its label and its list. The first entry says how it is read now."""
    lists: dict[str, tuple[str, dict[str, str]]] = {}
    for name in [
        *plan.values,
        *["length"] * ("length" in plan.keys),
        *["effort"] * (plan.count_rows == "effort"),
    ]:
        names, stored, typed = _unit_names(name), stored_in(name), typed_units(options).get(name)
        unit = next((plan.columns[i].unit for i in plan.having(name)), None)
        now = units_in(unit, stored)[0].name if unit and stored else names.get(unit or "", unit)
        first = say("As it is read now: {unit}", unit=now) if now and not typed else say("As the file shows")
        choices = {"": first, **names} | ({typed: typed} if typed and typed not in names else {})
        label = language.label(say("{variable}: unit", variable=named(name, language)))
        lists |= (
            {name: (label, {code: capital(language.label(each)) for code, each in choices.items()})}
            if names
            else {}
        )
    return lists


def shown_values(options: ReadOptions) -> dict[str, str]:
    settings = split_pairs(options.settings)
    return {
        **{name: getattr(options, name) or "" for name in _ONE_VALUE},
        **{name: dict(settings).get(name, "") for name in _ROWS},
        **{f"unit-{name}": unit for name, unit in typed_units(options).items()},
        "year": str(options.year or ""),
        "where": "\n".join(options.where),
        "missing": "\n".join(value for name, value in settings if name == "missing"),
        "counted": "rows" * (_COUNTED in options.columns),
        "split": EACH_COLUMN * (options.split == EACH_COLUMN),
    }


def _with_pairs(pairs: tuple[str, ...], name: str, values: list[str]) -> tuple[str, ...]:
    return (
        *(each for each in pairs if each.partition("=")[0] != name),
        *(f"{name}={each}" for each in values),
    )


def _with_field(options: ReadOptions, name: str, typed: str, shown: str) -> ReadOptions:
    lines = [line.strip() for line in typed.splitlines() if line.strip()]
    given: dict[str, Any] = {name: typed or None}
    if name == "year":
        if typed and not (len(typed) == 4 and typed.isdecimal()):
            raise BadInput.say("Give the year with all four digits, as in 2023.")
        given = {name: int(typed) if typed else None}
    elif name in _ROWS:
        numbers = typed.replace(",", " ").split()
        if not all(each.isdecimal() and int(each) for each in numbers) or (
            name == "last_row" and numbers[1:]
        ):
            raise BadInput.say("Give rows by the numbers that stand at their left.")
        rows = ",".join(map(str, sorted(set(map(int, numbers)))))
        given = {"settings": _with_pairs(options.settings, name, [rows] * bool(rows))}
    elif name == "missing":
        given = {"settings": _with_pairs(options.settings, name, lines)}
    elif name == "where":
        if not all(line.partition("=")[0].strip() and "=" in line for line in lines):
            raise BadInput.say("On each line, write a header, an equals sign and the name to take.")
        given = {name: tuple(lines)}
    elif name == "counted":
        given = {"columns": _with_pairs(options.columns, "effort", ["rows"] * bool(typed))}
    elif variable := name.partition("unit-")[2]:
        others = (each for each in options.units if each != f"{variable}={shown}")
        given = {"units": (*others, *[f"{variable}={typed}"] * bool(typed))}
    changed = replace(options, **given)
    check_names(changed)
    return changed


def _without_column(options: ReadOptions, plan: Plan, number: int) -> ReadOptions:
    """Without whatever an answer or an earlier choice said of this column."""

    def names_it(header: str) -> bool:
        try:
            return find_columns([column.header for column in plan.columns], header, "") == [number]
        except Refusal:
            return False

    return replace(
        options, columns=tuple(each for each in options.columns if not names_it(each.partition("=")[2]))
    )


def _with_roles(plan: Plan, options: ReadOptions) -> ReadOptions:
    chosen = [request.form.get(f"role-{number}", column.use) for number, column in enumerate(plan.columns)]
    for number, (column, role) in enumerate(zip(plan.columns, chosen, strict=True)):
        if role == column.use:
            continue
        options = _without_column(options, plan, number)
        if column.role == "split":
            options = replace(options, split=None)
        if column.use != column.role and column.use not in chosen:
            options = replace(options, columns=(*options.columns, f"{column.use}=none"))
        if role == "split":
            options = replace(options, split=f"#{number + 1}")
        else:
            options = drafts.with_role(options, number, role)
    return options


def chosen_options(form: Form, plan: Plan, options: ReadOptions) -> ReadOptions:
    """The options as the form has them. A mistake is left beside its field."""
    shown = {name: "" for name in request.form if name.startswith("unit-")} | shown_values(options)
    for name, before in shown.items():
        if name in request.form and form.text(name) != before:
            with form.checking(name):
                options = _with_field(options, name, form.text(name), before)
    return _with_roles(plan, options)
