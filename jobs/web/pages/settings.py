"""A fishery's settings as a form. The store's own, such as `on_failure` and its folders, have no page."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, get_args, get_origin

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forecasting.biology.settings import BiologyOptions
from forecasting.monthly.settings import MonthlyOptions
from forecasting.production.settings import StockOptions
from forecasting.season.settings import SeasonOptions
from forecasting.setting_types import Options
from jobs.locale.glossary import EVERYDAY_SETTINGS, SETTING_VALUES, SETTINGS
from jobs.outputs.subjects import all_subjects
from jobs.settings.fishery import EMBEDDED, FisherySettings, Presentation, change_settings
from jobs.settings.typed import as_typed, describe, parse
from jobs.web.background import Task
from jobs.web.desk import (
    FISHERY,
    Mistakes,
    beside_its_field,
    go,
    reading,
    the_desk,
    the_fishery,
    the_language,
    the_store,
)
from jobs.web.pages.fishery import opened
from phrasing import Text, say
from storage.errors import BadInput
from storage.fisheries import read_settings

pages = Blueprint("settings", __name__, url_prefix=FISHERY)

# Where a setting's own description speaks of codes that the form does not show.
_MEANINGS = {
    "sections": say("With none ticked, the bulletin has all but the annex."),
    "decimal_mark": say("For bulletins in Spanish. Mexico and Peru write a point."),
    "season_start": say("The season's total counts twelve months from this one."),
    "approval": say("If not, each bulletin is published as soon as it is made."),
}
_GROUPS: dict[Text, type[Options]] = {
    say("More about the bulletin"): Presentation,
    say("Monthly forecasts"): MonthlyOptions,
    say("Stock models"): StockOptions,
    say("Size limit and recruitment"): BiologyOptions,
    # Last, since it inherits the three above and takes only the settings that they leave.
    say("Catch limit"): SeasonOptions,
}


@dataclass(frozen=True)
class Field:
    name: str
    label: Text | str
    meaning: Text
    # As the form first showed it. Only what differs is saved, so a stale tab undoes no one's change.
    was: str
    default: str
    choices: dict[str, Text | str]
    is_file: bool


def _choices(name: str) -> dict[str, Text | str]:
    declared = FisherySettings.model_fields[name].annotation
    if name == "sections":
        return {name: subject.title for name, subject in all_subjects().items()}
    if name in ("season_start", "assessment_year_start"):
        return {str(number): the_language().month_name(number) for number in range(1, 13)}
    literals = [each for each in (declared, *get_args(declared)) if get_origin(each) is Literal]
    codes = get_args(literals[0]) if literals and get_origin(declared) is not tuple else ()
    unset = {"": say("not set")} if codes and type(None) in get_args(declared) else {}
    return unset | {
        code: SETTING_VALUES.get(code, code) for code in (("true", "false") if declared is bool else codes)
    }


def _fields(typed: dict[str, str]) -> dict[str, Field]:
    fields, settings = {}, parse(FisherySettings, typed)
    for name, default, _, meaning in describe(FisherySettings, {}):
        choices, is_file = _choices(name), name in EMBEDDED
        value = as_typed(getattr(settings, name)) if choices else typed.get(name, "")
        was = request.form.get(f"was-{name}", "set" if is_file and value else value)
        fields[name] = Field(
            name, SETTINGS.get(name, name), _MEANINGS.get(name, meaning), was, default, choices, is_file
        )
    return fields


def _changes(folder: Path) -> dict[str, str]:
    """A file's setting is only ever the path of what was uploaded, never words from the form."""
    changes, form = {}, request.form
    for name in FisherySettings.model_fields:
        if name == "sections":
            ticked = list(filter(None, form.getlist(name)))
            if name in form and set(ticked) != set(filter(None, form.get(f"was-{name}", "").split(","))):
                changes[name] = ",".join(ticked)
        elif name not in EMBEDDED:
            if name in form and form[name].splitlines() != form.get(f"was-{name}", "").splitlines():
                changes[name] = "\n".join(form[name].splitlines())
        elif file := request.files.get(name):
            file.save(folder / name)
            changes[name] = str(folder / name)
        elif form.get(f"remove-{name}"):
            changes[name] = ""
    return changes


def _refusal(fishery_id: int, changes: dict[str, str], *, keep: bool) -> Text | None:
    try:
        with the_store().write() as connection:
            assignments = [f"{name}={value}" for name, value in changes.items()]
            change_settings(connection, the_fishery(connection, fishery_id), assignments)
            if not keep:
                connection.rollback()
    except BadInput as error:
        told = error.text if keep else beside_its_field(error)
        words = [told.en, told.es]
        for name in filter(changes.get, EMBEDDED):
            words = [each.replace(changes[name], request.files[name].filename or "") for each in words]
        return Text(*words)
    return None


def _save(fishery_id: int) -> Mistakes:
    """All or none. After a refusal each change is tried alone, to find the fields at fault."""
    with TemporaryDirectory(dir=the_desk().scratch) as folder:
        changes = _changes(Path(folder).resolve())
        if (whole := _refusal(fishery_id, changes, keep=True)) is None:
            return {}
        alone = {name: _refusal(fishery_id, {name: value}, keep=False) for name, value in changes.items()}
    return {name: words for name, words in alone.items() if words} or {"": whole}


@pages.route("/settings", methods=["GET", "POST"])
def show(fishery_id: int) -> ResponseReturnValue:
    mistakes = _save(fishery_id) if request.method == "POST" else {}
    with reading(fishery_id) as (connection, fishery):
        fields = _fields(read_settings(connection, fishery))
    if request.method == "POST" and not mistakes:
        the_desk().background.add(Task("change", fishery.name))
        return go("settings.show", say("The settings are saved."), fishery_id=fishery_id)
    everyday = [fields.pop(name) for name in EVERYDAY_SETTINGS]
    groups = {
        title: [fields.pop(name) for name in group.model_fields if name in fields]
        for title, group in _GROUPS.items()
    }
    page = render_template(
        "settings.html", heading=opened(fishery_id)[2], everyday=everyday, groups=groups, mistakes=mistakes
    )
    return page, 422 if mistakes else 200
