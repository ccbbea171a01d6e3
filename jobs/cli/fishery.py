"""The `fishery` commands: list, rename or remove fisheries, and show or change one's settings."""

import logging
import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from jobs import clock
from jobs.cli.arguments import FisheryOption, Form, FormOption, reading, the_store, writing
from jobs.cli.terminal import harmless, print_lines, print_table
from jobs.cli.usage import argument, group, option
from jobs.locale.language import spoken
from jobs.outputs.tables import DataTable
from phrasing import joined, say
from storage.errors import BadInput

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from storage.fisheries import Fishery

log = logging.getLogger(__name__)

SETTING_COLUMNS = ("setting", "value", "source", "meaning")

app = group()
commands = group(say("List, rename or remove fisheries, and show or change their settings."))
app.add_typer(commands, name="fishery")


def _title(typed: Mapping[str, str], form: Form) -> str | None:
    """What programs read is the same in every language."""
    in_spanish = form == "table" and spoken().code.startswith("es")
    return (typed.get("title_es") if in_spanish else None) or typed.get("title")


@commands.command("list", help=say("List the fisheries and the data that each holds.").en)
def list_fisheries(context: typer.Context, form: FormOption = "table") -> None:
    from jobs.service.status import freshness
    from storage.fisheries import all_fisheries, read_settings
    from storage.record.kinds import KINDS
    from storage.record.observations import kinds_held

    with reading(context) as connection:
        records = [
            vars(freshness(connection, fishery, clock.now()))
            | {
                "title": _title(read_settings(connection, fishery), form),
                "data": joined((KINDS[name].label for name in sorted(kinds_held(connection, fishery))), ", "),
            }
            for fishery in all_fisheries(connection)
        ]
    print_table(DataTable.of(("fishery", "title", "last_month", "last_year", "data"), records), form)


@commands.command("show", help=say("Show every setting of a fishery, with its meaning.").en)
def show_settings(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(metavar="[FISHERY]")] = None,
    fishery: FisheryOption = None,
    form: FormOption = "table",
) -> None:
    from jobs.settings.fishery import EMBEDDED, FisherySettings
    from jobs.settings.typed import describe
    from storage.fisheries import get_fishery, read_settings

    with reading(context) as connection:
        typed = read_settings(connection, get_fishery(connection, name or fishery))
    for setting in typed.keys() & EMBEDDED:
        kind = typed[setting].partition(";")[0].removeprefix("data:") if setting == "logo" else "Word"
        held = say("({kind}, in the store)", kind=kind)
        typed[setting] = harmless(held) if form == "table" else held.en
    print_table(DataTable(SETTING_COLUMNS, describe(FisherySettings, typed)), form)


def _change(connection: "Connection", fishery: "Fishery", words: list[str]) -> bool:
    """Whether anything changed. What looks like a slip is saved with a warning, as a script may mean it."""
    from jobs.settings.doubts import doubts_about
    from jobs.settings.fishery import FisherySettings, change_settings
    from jobs.settings.typed import read_assignments
    from storage.record.history import read_record

    before = read_record(connection, fishery)
    revised = change_settings(connection, fishery, words)
    for name, doubt in doubts_about(before, read_assignments(FisherySettings, words, "")).items():
        log.warning(say("Warning: {warning}", warning=joined([fishery.name, name, doubt], ": ")))
    return revised.revision > fishery.revision


@commands.command(
    "set", help=say("Change settings, as in: cardumen fishery set sardina closed_months=8,9 horizon=12").en
)
def set_settings(
    context: typer.Context,
    words: Annotated[
        list[str],
        argument(say("An empty value brings back the default."), "FISHERY NAME=VALUE..."),
    ],
    fishery: FisheryOption = None,
    everywhere: Annotated[bool, option(say("Change every fishery, and name none."), "--all")] = False,
) -> None:
    from jobs.settings.fishery import fishery_to_set
    from storage.fisheries import all_fisheries, find_fishery

    with writing(context) as connection:
        first = words[0]
        if fishery is None and not everywhere and ("=" not in first or find_fishery(connection, first)):
            fishery, *words = words
        if not words or (everywhere and fishery):
            raise BadInput.say(
                "Give one fishery or --all, and then settings as NAME=VALUE, such as horizon=12."
            )
        chosen = all_fisheries(connection) if everywhere else [fishery_to_set(connection, fishery, words)]
        changed = [_change(connection, each, words) for each in chosen]
    print_lines(
        say("{fishery}: settings saved; they apply from the next run.", fishery=each.name)
        if saved
        else say("{fishery}: already set so.", fishery=each.name)
        for each, saved in zip(chosen, changed, strict=True)
    )


@commands.command(
    "rename", help=say("Give a fishery another name. Its data, results and issues follow it.").en
)
def rename(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="FISHERY")],
    new: Annotated[str, typer.Argument(metavar="NAME")],
) -> None:
    from jobs.engine.runner import turn_at
    from jobs.service.fisheries import rename_fishery

    with the_store(context) as store, turn_at(store):
        print_lines([rename_fishery(store, name, new)])


@commands.command("remove", help=say("Remove a fishery with its data and results, after a backup.").en)
def remove(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="FISHERY")],
    yes: Annotated[bool, option(say("Do not ask for the name again."), "--yes")] = False,
) -> None:
    from jobs.engine.runner import turn_at
    from jobs.service.fisheries import remove_fishery
    from storage.fisheries import get_fishery, normal_name

    with reading(context) as connection:
        name = get_fishery(connection, name).name
    if not yes:
        print_lines([say("To remove '{name}' with all its data, type its name again.", name=name)])
        if normal_name(sys.stdin.readline() if sys.stdin else "") != name:
            raise BadInput.say("Nothing was removed. Type the name exactly, or give --yes.")
    with the_store(context) as store, turn_at(store):
        print_lines([remove_fishery(store, name)])
