"""A fishery's settings as a form. The store's own, such as `on_failure` and its folders, have no page."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args, get_origin

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from forecasting.biology.settings import BiologyOptions
from forecasting.monthly.settings import MonthlyOptions
from forecasting.production.settings import StockOptions
from forecasting.season.settings import SeasonOptions
from forecasting.setting_types import Options
from jobs.locale.setting_labels import EVERYDAY_SETTINGS, SETTING_VALUES, SETTINGS
from jobs.outputs.subjects import all_subjects
from jobs.settings.doubts import doubts_about
from jobs.settings.fishery import EMBEDDED, USUAL_EFFORT, FisherySettings, Presentation, change_settings
from jobs.settings.typed import BadSetting, as_typed, describe, parse
from jobs.settings.word_template import template_warning
from jobs.web.background import Task
from jobs.web.desk import FISHERY, go, reading, the_desk, the_fishery, the_language, the_store
from jobs.web.forms import WHOLE, Form, the_form
from jobs.web.pages.fishery import opened
from phrasing import Text, joined, say
from storage.errors import BadInput
from storage.fisheries import read_settings
from storage.record.history import Record, read_record

pages = Blueprint("settings", __name__, url_prefix=FISHERY)

TICKED = ("sections", "closed_months")
# Where a setting's own description speaks of codes that the form does not show.
_MEANINGS = {
    "sections": say("With none ticked, the bulletin has all but the annex."),
    "decimal_mark": say("For bulletins in Spanish. Mexico and Peru write a point."),
    "season_start": say("The season's total counts twelve months from this one."),
    "effort_unit": say("It names the figures of effort, and converts none of them."),
    "closed_months": say("For a closure of one year only, use the closures by date."),
    "resilience": say("As FishBase gives it."),
    "parts": say("Their names, with commas between them. An asterisk stands for any letters."),
    "approval": say("If not, each bulletin is published as soon as it is made."),
}
_GROUPS: dict[Text, type[Options]] = {
    say("More about the bulletin"): Presentation,
    say("Monthly forecasts"): MonthlyOptions,
    say("Stock models"): StockOptions,
    say("Size limit and recruitment"): BiologyOptions,
    # Each of these inherits some of the above, and takes only the settings that they leave.
    say("Catch limit"): SeasonOptions,
    say("Other settings"): FisherySettings,
}


@dataclass(frozen=True)
class Field:
    name: str
    label: Text | str
    meaning: Text
    stored: str
    default: str
    choices: dict[str, Text | str]
    is_file: bool

    @property
    def is_ticked(self) -> bool:
        return self.name in TICKED

    @property
    def was(self) -> str:
        """As the form first showed it. Only what differs is saved, so a stale tab undoes no one's change."""
        return request.form.get(f"was-{self.name}", self.stored)


def _choices(name: str, typed: str) -> dict[str, Text | str]:
    declared = FisherySettings.model_fields[name].annotation
    if name == "sections":
        return {name: subject.title for name, subject in all_subjects().items()}
    if name in ("season_start", "assessment_year_start", "closed_months"):
        return {str(number): the_language().month_name(number) for number in range(1, 13)}
    if name == "effort_unit":
        usual = {english: Text(english, spanish) for english, spanish in USUAL_EFFORT.items()}
        return {"": say("not set"), **usual} | ({typed: typed} if typed and typed not in usual else {})
    literals = [each for each in (declared, *get_args(declared)) if get_origin(each) is Literal]
    codes = get_args(literals[0]) if literals and get_origin(declared) is not tuple else ()
    unset = {"": say("not set")} if codes and type(None) in get_args(declared) else {}
    return unset | {
        code: SETTING_VALUES.get(code, code) for code in (("true", "false") if declared is bool else codes)
    }


def _fields(typed: dict[str, str]) -> dict[str, Field]:
    fields, settings = {}, parse(FisherySettings, typed)
    for name, default, _, meaning in describe(FisherySettings, {}):
        choices, is_file = _choices(name, typed.get(name, "")), name in EMBEDDED
        value = as_typed(getattr(settings, name)) if choices else typed.get(name, "")
        stored = "set" if is_file and value else "\n".join(value.splitlines())
        fields[name] = Field(
            name, SETTINGS.get(name, name), _MEANINGS.get(name, meaning), stored, default, choices, is_file
        )
    return fields


def _changes(form: Form) -> dict[str, str]:
    """A file's setting is only ever the path of what was uploaded, never words from the form."""
    changes = {}
    for name in FisherySettings.model_fields:
        was = form.text(f"was-{name}")
        if name in TICKED:
            ticked = list(filter(None, request.form.getlist(name)))
            if name in request.form and set(ticked) != set(filter(None, was.split(","))):
                changes[name] = ",".join(ticked)
        elif name not in EMBEDDED:
            if name in request.form and form.text(name) != was:
                changes[name] = form.text(name)
        elif file := form.file(name):
            changes[name] = str(file.path.resolve())
        elif form.text(f"remove-{name}"):
            changes[name] = ""
    if other := form.text("other-effort_unit"):
        changes["effort_unit"] = other
    if "effort_unit" in changes:  # the old unit's Spanish would still be printed
        changes.setdefault("effort_unit_es", "")
    return changes


def _apply(fishery_id: int, changes: dict[str, str], *, keep: bool) -> None:
    with the_store().write() as connection:
        assignments = [f"{name}={value}" for name, value in changes.items()]
        change_settings(connection, the_fishery(connection, fishery_id), assignments)
        if not keep:
            connection.rollback()


def _refusal(form: Form, fishery_id: int, changes: dict[str, str]) -> Text | None:
    try:
        _apply(fishery_id, changes, keep=False)
    except BadSetting as error:
        return say("This cannot be used: {reason}.", reason=error.reason)
    except BadInput as error:
        called: dict[object, str] = {str(file.path.resolve()): file.name for file in form.files.values()}
        return error.text.replacing(lambda value: called.get(value, value))
    return None


def _check(form: Form, fishery_id: int, changes: dict[str, str]) -> None:
    """A refusal is the mistake of each change without which it would be another, or none."""
    while changes and (refusal := _refusal(form, fishery_id, changes)):
        rest = {name: {other: changes[other] for other in changes if other != name} for name in changes}
        at_fault = [name for name in changes if _refusal(form, fishery_id, rest[name]) != refusal]
        if not at_fault:  # two fields have the same fault
            at_fault = [n for n in changes if _refusal(form, fishery_id, {n: changes[n]}) == refusal]
        form.mistakes |= dict.fromkeys(at_fault or [WHOLE], refusal)
        changes = {name: value for name, value in changes.items() if at_fault and name not in at_fault}


def _question(form: Form, record: Record, fields: dict[str, Field], changes: dict[str, str]) -> None:
    valid = {name: value for name, value in changes.items() if not form.mistakes.keys() & {name, WHOLE}}
    form.doubts |= doubts_about(record, valid)
    if (path := valid.get("word_template")) and (warning := template_warning(Path(path).read_bytes())):
        form.doubts["word_template"] = warning
    for field in (fields[name] for name in valid):
        if field.stored not in (field.was, changes[field.name]) and not field.is_file:
            moved = say(
                "Since you opened this page, this was changed to “{value}”. Saving replaces that.",
                value=field.choices.get(field.stored, field.stored),
            )
            form.doubts[field.name] = joined([moved, form.doubts.get(field.name, "")])


@pages.route("/settings", methods=["GET", "POST"])
def show(fishery_id: int) -> ResponseReturnValue:
    form = the_form()
    with reading(fishery_id) as (connection, fishery):
        fields, record = _fields(read_settings(connection, fishery)), read_record(connection, fishery)
    if form.is_sent:
        with form.checking():
            _check(form, fishery_id, changes := _changes(form))
            _question(form, record, fields, changes)
            if form.is_sound:
                _apply(fishery_id, changes, keep=True)
                the_desk().background.add(Task("change", fishery.name))
                return go("settings.show", say("The settings are saved."), fishery_id=fishery_id)
    everyday = [fields.pop(name) for name in EVERYDAY_SETTINGS]
    groups = {
        title: [fields.pop(name) for name in group.model_fields if name in fields]
        for title, group in _GROUPS.items()
    }
    return form.page("settings.html", heading=opened(fishery_id)[2], everyday=everyday, groups=groups)
