"""A fishery's settings: those of the models, and how its outputs are labelled."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field
from sqlalchemy import Connection

from forecasting.season.settings import SeasonOptions
from forecasting.setting_types import AS_LIST, Options, setting
from jobs import clock
from jobs.settings.doubts import refuse_slips
from jobs.settings.logo import read_logo
from jobs.settings.parts import check_parts
from jobs.settings.pasted import cleaned
from jobs.settings.typed import parse, read_assignments
from jobs.settings.word_template import read_template
from phrasing import Text, say
from storage.database.address import full_path
from storage.fisheries import Fishery, add_fishery, find_fishery, get_fishery, read_settings, write_settings
from storage.record.history import read_record
from storage.record.upkeep import settings_changed

# Settings that hold a whole file.
EMBEDDED = ("logo", "word_template")
_WORD = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_LISTING = "cardumen fishery show"
# The units of effort that the readers recognise in a header, which need not be set in each language.
USUAL_EFFORT = {
    "trips": "viajes",
    "days": "días",
    "hours": "horas",
    "sets": "lances",
    "hooks": "anzuelos",
    "traps": "trampas",
}


def _one_line(text: str) -> str:
    return cleaned(text).replace("\n", " ")


Prose = Annotated[str, Field(max_length=10_000), AfterValidator(cleaned)]
Label = Annotated[str, Field(max_length=200), AfterValidator(_one_line)]
# Each file of that folder is a section. They are listed and not imported, since they rest on the settings.
SECTIONS = tuple(
    module.name.replace("_", "-")
    for module in iter_modules([str(Path(__file__).parents[1] / "outputs" / "subjects")])
)
if TYPE_CHECKING:
    SectionName = str
else:
    SectionName = Literal[SECTIONS]


class Presentation(Options):
    title: Label = setting("", say("The fishery's name in bulletins. The default is its name in the store."))
    title_es: Label = setting("", say("The title in Spanish, where it differs."))
    effort_unit: Label = setting("", say("The unit of effort, in the plural, such as trips."))
    effort_unit_es: Label = setting("", say("The unit of effort in Spanish, where it differs."))
    cpue_unit: Label = setting(
        "",
        say(
            "The unit of CPUE. The default is 'index' if you supply CPUE, and otherwise tonnes per unit of "
            "effort."
        ),
    )
    cpue_unit_es: Label = setting("", say("The unit of CPUE in Spanish, where it differs."))
    upwelling_unit: Label = setting("m³/s/100 m", say("The unit of the upwelling index."))
    institute: Label = setting("", say("The institute that signs the bulletin."))
    logo: str = setting("", say("A PNG, JPEG, GIF or SVG file of up to 1 MB, copied into the store."))
    word_template: str = setting(
        "", say("A Word file of up to 2 MB. The bulletin uses its styles, margins, header and footer.")
    )
    data_source: Label = setting("", say("Who supplied the data. The bulletin credits them."))
    data_source_es: Label = setting("", say("The data's source in Spanish, where it differs."))
    editor_note: Prose = setting("", say("A note that every bulletin prints after its summary."))
    editor_note_es: Prose = setting("", say("The editor's note in Spanish, where it differs."))
    approval: bool = setting(False, say("Whether issues wait as drafts until someone approves them."))
    sections: Annotated[tuple[SectionName, ...], AS_LIST] = setting(
        (), say("The bulletin's sections; if unset, all but the annex.")
    )
    annex: bool = setting(False, say("Whether every bulletin has the technical annex."))
    decimal_mark: Literal["comma", "point"] = setting(
        "comma", say("The decimal mark in Spanish outputs: comma, or point as in Mexico.")
    )
    stale_after_months: int = setting(
        3, say("After this many months without data, results warn that the data are old."), ge=0
    )


class FisherySettings(SeasonOptions, Presentation):
    """Every setting of a fishery, in one namespace."""


def in_both(plain: str, spanish: str, default: Text) -> Text:
    """Whoever writes in one language sets the plain name only, and it serves for both."""
    return Text(plain or spanish or default.en, spanish or plain or default.es)


@dataclass(frozen=True)
class Units:
    effort: Text
    cpue: Text

    @property
    def effort_is_named(self) -> bool:
        return self.effort.en != say("effort units").en

    def of(self, target: str) -> Text:
        return {"effort": self.effort, "cpue": self.cpue}.get(target, say("t"))


def units_of(labels: Presentation, *, supplied_cpue: bool) -> Units:
    effort = in_both(labels.effort_unit, labels.effort_unit_es, say("effort units"))
    if effort.es in USUAL_EFFORT:
        effort = Text(effort.en, USUAL_EFFORT[effort.es])
    elif effort.en == effort.es:
        effort = Text(next((en for en, es in USUAL_EFFORT.items() if es == effort.es), effort.en), effort.es)
    derived = Text(f"t/{_singular(effort.en)}", f"t/{_singular(effort.es)}")
    default = say("index") if supplied_cpue else derived
    return Units(effort, in_both(labels.cpue_unit, labels.cpue_unit_es, default))


def named_effort_unit(settings: Mapping[str, str]) -> str:
    """In English where we know the word, and empty if no file or setting has named it."""
    labels = parse(Presentation, settings)
    return (
        units_of(labels, supplied_cpue=False).effort.en if labels.effort_unit or labels.effort_unit_es else ""
    )


def _singular(unit: str) -> str:
    """Only of the units that we know: a user's own word is never bent."""
    if unit in USUAL_EFFORT or unit in USUAL_EFFORT.values():
        return unit.removesuffix("s")
    return {"effort units": "effort unit", "unidades de esfuerzo": "unidad de esfuerzo"}.get(unit, unit)


def change_settings(connection: Connection, fishery: Fishery, assignments: Sequence[str]) -> Fishery:
    """All are checked together with those already set, and then all are saved or none."""
    changes = read_assignments(FisherySettings, assignments, _LISTING)
    if logo := changes.get("logo"):
        changes["logo"] = _embedded(*read_logo(full_path(logo)))
    if template := changes.get("word_template"):
        changes["word_template"] = _embedded(_WORD, read_template(full_path(template)))
    parse(FisherySettings, read_settings(connection, fishery) | changes)
    if changes.keys() & {"closures", "catch_options"}:
        refuse_slips(read_record(connection, fishery), changes)
    revised = write_settings(connection, fishery, changes, clock.now())
    if revised != fishery:
        if parts := changes.get("parts"):
            check_parts(connection, revised, parts, named_effort_unit)
        settings_changed(connection, revised, clock.now())
    return revised


def fishery_to_set(connection: Connection, name: str | None, assignments: Sequence[str]) -> Fishery:
    """A total has no data of its own to start it, so `parts` does."""
    if name is not None and read_assignments(FisherySettings, assignments, _LISTING).get("parts"):
        return find_fishery(connection, name) or add_fishery(connection, name, clock.now())
    return get_fishery(connection, name)


def _embedded(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
