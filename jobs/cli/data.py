"""Commands that bring data in: import, imports and source."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jobs import clock
from jobs.cli import asking
from jobs.cli.arguments import (
    DEFAULT_STORE,
    AnyFishery,
    FisheryOption,
    FormOption,
    reading,
    the_store,
    writing,
)
from jobs.cli.terminal import print_lines, print_table
from jobs.cli.usage import argument, group, option
from jobs.locale.language import spoken
from jobs.outputs.tables import DataTable
from phrasing import say, template
from storage.readers.instructions import ReadOptions

if TYPE_CHECKING:
    from storage.readers.reading import Reading

app = group()

Named = Annotated[str, option(say("The fishery, which is made on first use."), "--fishery", metavar="NAME")]
Kind = Annotated[str | None, option(say("The kind of data, if the headers do not show it."), metavar="NAME")]
Variable = Annotated[str | None, option(say("What a table of one variable holds."), metavar="NAME")]
Column = Annotated[
    list[str] | None,
    option(
        say("Which column is what. HEADER may be a column's number, or none; effort=rows counts rows."),
        metavar="NAME=HEADER",
    ),
]
Where = Annotated[
    list[str] | None,
    option(say("Take only these rows; HEADER!=VALUE leaves rows out."), metavar="HEADER=VALUE"),
]
Unit = Annotated[list[str] | None, option(say("A variable's unit in the file."), metavar="NAME=UNIT")]
Year = Annotated[int | None, option(say("The year of a table that names only months."), metavar="YYYY")]
Sheet = Annotated[str | None, option(say("The sheet of a workbook."), metavar="NAME")]
DateOrder = Annotated[str | None, option(say("The order of the parts of a date."), metavar="dmy|mdy|ymd")]
Decimal = Annotated[str | None, option(say("The decimal mark."), metavar=".|,")]
Dash = Annotated[str | None, option(say("What a dash in a cell means."), metavar="zero|missing")]
Encoding = Annotated[str | None, option(say("The encoding of a text file."), metavar="NAME")]
Repeats = Annotated[
    str | None, option(say("Add repeated rows or efforts, or count them once."), metavar="keep|drop")
]
Setting = Annotated[
    list[str] | None,
    option(say("Another part of the plan, such as header_rows=3."), "--set", metavar="NAME=VALUE"),
]
Split = Annotated[
    str | None, option(say("Make one fishery for each value of this column."), metavar="HEADER")
]
PlanFile = Annotated[Path | None, option(say("Read by this plan, with no guessing."), metavar="FILE")]


def _read_options(context: typer.Context) -> ReadOptions:
    """From the flags that `import` and `source add` share."""
    given = context.params
    lists = {"columns": "column", "where": "where", "units": "unit", "settings": "setting"}
    given = given | {field: tuple(given[flag] or ()) for field, flag in lists.items()}
    return ReadOptions(**{field: given[field] for field in vars(ReadOptions())})


@app.command("import", help=say("Read a file of data into a fishery, all or nothing.").en)
def import_file(
    context: typer.Context,
    file: Annotated[Path, argument(say("CSV, text, a workbook or NetCDF, packed or not."), "FILE")],
    fishery: Named,
    dry_run: Annotated[bool, option(say("Show what would happen; write nothing."), "--dry-run")] = False,
    variable: Variable = None,
    column: Column = None,
    where: Where = None,
    unit: Unit = None,
    year: Year = None,
    sheet: Sheet = None,
    kind: Kind = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    dash: Dash = None,
    encoding: Encoding = None,
    repeats: Repeats = None,
    setting: Setting = None,
    split: Split = None,
    plan: PlanFile = None,
    save_plan: Annotated[
        Path | None, option(say("Write how the file was read, for you to edit."), metavar="FILE")
    ] = None,
) -> None:
    from jobs.intake import drafts
    from jobs.intake.importing import confirmed
    from jobs.intake.remembering import Memory, Recalled, memory_of, own_readings, read_remembering
    from storage.database.opening import NoStore
    from storage.fisheries import clean_name

    name, given = clean_name(fishery), drafts.load_plan(plan) if plan else None
    is_split = bool(split or (given and given.is_split))
    memory = Memory(name, is_split=is_split)
    with suppress(NoStore), reading(context) as connection:
        memory = memory_of(connection, name, is_split=is_split)

    def read(options: ReadOptions) -> Recalled:
        return read_remembering(file, options, memory, clock.today(), str(file), given)

    recalled = read(_read_options(context))
    # A store that the environment names may have a password, which is not to be printed.
    is_typed = context.obj != os.environ.get("CARDUMEN_DB", DEFAULT_STORE)
    path = f"./{file}" if str(file).startswith("-") else str(file)
    command = ["cardumen", *["--db", context.obj] * is_typed, "import", path, "--fishery", name]
    if is_asked := bool(recalled.draft.questions) and asking.is_terminal():
        recalled = asking.settle(recalled, read)
    found = recalled.draft
    if save_plan:
        drafts.save_plan(found, save_plan, spoken().code)
    if found.questions or found.fault:
        print_lines([recalled.change] if recalled.change else [])
        raise asking.refusal(
            found, command, ["--save-plan", str(save_plan)] * bool(save_plan) + ["--dry-run"] * dry_run
        )
    readings = own_readings(recalled, name)
    if (is_asked or (readings[0].unconfirmed and asking.is_terminal())) and not dry_run:
        asking.confirm(found, command)
        readings = confirmed(readings)
    _import(context, name, readings, str(file), dry_run)


def _import(
    context: typer.Context, name: str, readings: "Sequence[Reading]", file: str, dry_run: bool
) -> None:
    from jobs.intake.importing import account_of, import_readings, new_fishery_notice, review_all
    from storage.database.opening import NoStore, open_store
    from storage.fisheries import all_fisheries

    # Whatever is wrong with the file shows before a store is made for it.
    checked = readings if dry_run else [replace(each, logbook=None) for each in readings]
    reports, notice = review_all(None, name, checked, file), []
    if dry_run:
        with suppress(NoStore), reading(context) as connection:
            notice = [] if readings[0].part else new_fishery_notice(connection, name)
            reports = review_all(connection, name, readings, file)
        print_lines([*account_of(reports), *notice, say("Dry run: nothing was written.")])
        return
    with open_store(context.obj, clock.now(), create=True) as store, store.write() as connection:
        notice = [] if readings[0].part else new_fishery_notice(connection, name)
        if not all_fisheries(connection):
            notice = [say("Started a new store at {store}", store=store.address)]
        reports = import_readings(connection, name, readings, file)
    numbers = [report.import_id for report in reports if report.import_id]
    if len(numbers) > 1:
        saved = say(
            "Saved as imports {first} to {last}. Undoing one undoes them all.",
            first=numbers[0],
            last=numbers[-1],
        )
    elif numbers:
        saved = say(
            "Saved in {fishery} as import {number}.",
            fishery=next(each.fishery for each in reports if each.import_id),
            number=numbers[0],
        )
    if numbers and readings[0].unconfirmed:
        notice.append(
            say(
                "This import is unconfirmed. If it was read rightly, run `cardumen imports confirm "
                "{number}`. If not, undo it, and import the file with the options that it needs.",
                number=numbers[0],
            )
        )
    print_lines([*account_of(reports), *notice, saved if numbers else say("Nothing to save.")])


imports = group(say("List imports, or confirm or undo one."))
app.add_typer(imports, name="imports")


@imports.command("list", help=say("List the imports, oldest first.").en)
def list_imports(context: typer.Context, fishery: AnyFishery = None, form: FormOption = "table") -> None:
    from storage.fisheries import get_fishery
    from storage.record import observations
    from storage.record.kinds import KINDS

    with reading(context) as connection:
        found = observations.list_imports(connection, get_fishery(connection, fishery) if fishery else None)
    columns = ("id", "fishery", "kind", "file", "imported_at", "new", "changed", "unchanged", "undone")
    print_table(
        DataTable.of(columns, (vars(each) | {"kind": KINDS[each.kind].label} for each in found)), form
    )


@imports.command("confirm", help=say("Say that an import was read rightly, and so will files like it be.").en)
def confirm_import(context: typer.Context, number: Annotated[int, typer.Argument(metavar="ID")]) -> None:
    from jobs.intake.importing import system_user
    from storage import layouts
    from storage.record.observations import find_import

    with writing(context) as connection:
        confirmed = layouts.confirm_import(connection, find_import(connection, number).id, system_user())
    done = say("Confirmed imports: {numbers}.", numbers=", ".join(map(str, confirmed)))
    print_lines([done if confirmed else say("Import {number} has nothing to confirm.", number=number)])


@imports.command("undo", help=say("Leave the record as if that file had never been imported.").en)
def undo_import(context: typer.Context, number: Annotated[int, typer.Argument(metavar="ID")]) -> None:
    from storage.record import observations

    with writing(context) as connection:
        undone = observations.undo_imports(connection, number, clock.now())
    done = template("Undid import {number} ({file}) of {fishery}. Its values stay in the history.")
    print_lines(done.fill(number=each.id, file=each.file, fishery=each.fishery) for each in undone)


sources = group(say("Save the folders and URLs that the ingest job reads."))
app.add_typer(sources, name="source")
SourceName = Annotated[str, argument(say("Your name for the source."), "NAME")]


@sources.command(
    "add", help=say("Save a source with its import options, in place of any of the same name.").en
)
def add_source(
    context: typer.Context,
    name: SourceName,
    location: Annotated[str, typer.Argument(metavar="FOLDER_OR_URL")],
    fishery: FisheryOption = None,
    variable: Variable = None,
    column: Column = None,
    where: Where = None,
    unit: Unit = None,
    year: Year = None,
    sheet: Sheet = None,
    kind: Kind = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    dash: Dash = None,
    encoding: Encoding = None,
    repeats: Repeats = None,
    setting: Setting = None,
    split: Split = None,
    plan: PlanFile = None,
) -> None:
    from jobs.ingest import check_location
    from jobs.intake.drafts import load_plan
    from storage.fisheries import add_fishery, clean_name, find_fishery, get_fishery
    from storage.readers.choices import amended, check_names
    from storage.readers.plan_text import write_plan
    from storage.sources import Source, save_source, taken_by

    options, given = _read_options(context), load_plan(plan) if plan else None
    check_names(options)
    is_split = split or (given and amended(given, options).is_split)
    with the_store(context) as store, store.write() as connection:
        # The fisheries of a split file are named after one that need hold nothing itself.
        if is_split and fishery and not find_fishery(connection, fishery):
            add_fishery(connection, clean_name(fishery), clock.now())
        owner, place = get_fishery(connection, fishery), check_location(location, store.address)
        source = Source(
            owner.id, clean_name(name, "source"), place, options, write_plan(given) if given else ""
        )
        save_source(connection, source)
        taken = taken_by(connection, source).latest
    saved = template("Saved source {name} of {fishery}. To read it now: cardumen run ingest")
    print_lines([saved.fill(name=source.name, fishery=owner.name)])
    if taken:
        kept = template(
            "Files that it has already read ({n}) are not read again unless they change. "
            "To read one with these options, use `cardumen import`."
        )
        print_lines([kept.fill(n=len(taken))])


@sources.command("list", help=say("List the saved sources.").en)
def list_sources(context: typer.Context, fishery: AnyFishery = None, form: FormOption = "table") -> None:
    from storage import sources as saved
    from storage.database.secrets import without_secrets
    from storage.fisheries import all_fisheries, get_fishery

    with reading(context) as connection:
        names = {owner.id: owner.name for owner in all_fisheries(connection)}
        found = saved.list_sources(connection, get_fishery(connection, fishery) if fishery else None)
    rows = [
        (names[source.fishery_id], source.name, without_secrets(source.location), _flags(source.options))
        for source in found
    ]
    print_table(DataTable(("fishery", "name", "location", "options"), rows), form)


def _flags(options: ReadOptions) -> str:
    given = {name: value for name, value in vars(options).items() if value}
    return "; ".join(f"{name}: {', '.join(v) if isinstance(v, tuple) else v}" for name, v in given.items())


@sources.command("remove", help=say("Stop reading a source. What it brought stays.").en)
def remove_source(context: typer.Context, name: SourceName, fishery: FisheryOption = None) -> None:
    from storage import sources as saved
    from storage.fisheries import clean_name, get_fishery

    with writing(context) as connection:
        saved.remove_source(connection, get_fishery(connection, fishery), clean_name(name, "source"))
    print_lines([say("Removed source {name}.", name=name)])
