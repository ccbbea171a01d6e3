"""A `Text` as JSON, with its values apart from its wording, so that each front can still word them.

The wording is kept in both languages: a later release may no longer have the message.
"""

from typing import Any

from phrasing.text import Assignment, Enumeration, Remedy, Text


def to_json(text: Text) -> dict[str, object]:
    """For the `default` of `json.dumps`."""
    if isinstance(text, Assignment):
        return {"setting": text.name, "value": text.value}
    if isinstance(text, Remedy):
        return {"remedy": text.values["text"], "imports": text.imports}
    if isinstance(text, Enumeration):
        return {
            "parts": [*text.values.values()],
            "separator": text.separator,
            "conjunction": text.conjunction,
        }
    return {"en": text.wording("en"), "es": text.wording("es"), "values": [*text.values.items()]}


def from_json(fields: dict[str, Any]) -> Text:
    """For the `object_hook` of `json.loads`."""
    if "setting" in fields:
        return Assignment(fields["setting"], fields["value"])
    if "remedy" in fields:
        return Remedy(fields["remedy"], fields["imports"])
    if "parts" in fields:
        return Enumeration(**fields)
    return Text(fields["en"], fields["es"]).fill(**dict(fields["values"]))
