"""Settings as people type them: NAME=VALUE, checked against a group of options."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from forecasting.setting_types import Options
from phrasing import Text, as_text, joined, listed, say, sense, template
from phrasing.text import Message
from storage.errors import BadInput

Group = TypeVar("Group", bound=Options)

# Pydantic's own complaints, by their type.
_COMPLAINTS = {
    "greater_than": template("input should be greater than {gt}"),
    "greater_than_equal": template("input should be greater than or equal to {ge}"),
    "less_than": template("input should be less than {lt}"),
    "less_than_equal": template("input should be less than or equal to {le}"),
    "int_parsing": template("input should be a whole number"),
    "float_parsing": template("input should be a number, with a point for decimals"),
    "finite_number": template("input should be a finite number"),
    "bool_parsing": template("input should be true or false"),
    "string_too_long": template("input should have at most {max_length} characters"),
    "too_long": template("input should have at most {max_length} items"),
    "missing": template("input has too few items"),
}


class BadSetting(BadInput):
    """`reason` is enough beside a form's field, which already shows the name, the value and the meaning."""

    def __init__(self, text: Text, reason: Text) -> None:
        super().__init__(text)
        self.reason = reason


def read_assignments(group: type[Options], typed: Sequence[str], listing: str) -> dict[str, str | None]:
    """An empty value means the default. `listing` is the command that shows these settings."""
    changes: dict[str, str | None] = {}
    for assignment in typed:
        name, equals, value = assignment.partition("=")
        name = name.strip().replace("-", "_")
        if not equals:
            raise BadInput.say(
                "'{typed}' has no value. Write each setting as NAME=VALUE, "
                'and put a value with spaces in quotes: title="Sardina del golfo"',
                typed=assignment,
            )
        if name not in group.model_fields:
            close = get_close_matches(name, group.model_fields, n=1)
            problem = say("There is no setting '{name}'.", name=name)
            guess = say("Did you mean {name}?", name=close[0]) if close else ""
            raise BadInput(joined([problem, guess, say("`{command}` lists them all.", command=listing)]))
        changes[name] = value.strip() or None
    return changes


def parse(group: type[Group], typed: Mapping[str, str | None]) -> Group:
    """Names outside the group are left for other groups."""
    given = {name: value for name, value in typed.items() if value is not None and name in group.model_fields}
    try:
        return group.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        reason = _complaint(first)
        if not first["loc"]:
            raise BadInput.say("These settings disagree: {reason}.", reason=reason) from None
        name = str(first["loc"][0])
        problem = say("{name} cannot be '{value}': {reason}.", name=name, value=given[name], reason=reason)
        # Our own complaints already say what to write.
        meaning = "" if first["type"] == "value_error" else _meaning(group.model_fields[name])
        raise BadSetting(joined([problem, meaning]), reason) from None


def _complaint(error: ErrorDetails) -> Text:
    facts = error.get("ctx", {})
    if "error" in facts and error["type"] == "value_error":
        return as_text(facts["error"])
    if error["type"] == "literal_error":
        return say(
            "input should be {choices}", choices=listed(re.findall("'[^']*'", facts["expected"]), "or")
        )
    if error["type"] in _COMPLAINTS:
        return _COMPLAINTS[error["type"]].fill(**{name: as_typed(value) for name, value in facts.items()})
    return as_text(error["msg"][0].lower() + error["msg"][1:])


def _meaning(field: FieldInfo) -> Text:
    """A description is a message's English, which is looked up only now."""
    return Message(field.description or "", {})


def as_typed(value: object) -> str:
    """A default, written as a person would give it."""
    if isinstance(value, tuple):
        return ",".join(as_typed(part) for part in value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:g}"
    return "" if value is None or value == {} else str(value)


def describe(group: type[Options], typed: Mapping[str, str]) -> list[tuple[str, str, Text, Text]]:
    """Each setting's name, its value, whether it was set or is the default, and its meaning."""
    return [
        (
            name,
            typed.get(name, as_typed(field.default)),
            sense("setting", "set") if name in typed else sense("setting", "default"),
            _meaning(field),
        )
        for name, field in group.model_fields.items()
    ]
