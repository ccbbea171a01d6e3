"""Commands for whoever looks after the store: status, schedule, config, restore, copy and prune."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jobs import clock
from jobs.cli.arguments import AnyFishery, Assignments, FormOption, reading, the_store, writing
from jobs.cli.fishery import SETTING_COLUMNS
from jobs.cli.terminal import harmless, print_lines, print_prose, print_table
from jobs.cli.usage import argument, group, option
from jobs.locale.glossary import code_of
from jobs.locale.language import spoken
from jobs.outputs.tables import DataTable, to_json
from phrasing import joined, plural, say
from storage.errors import BadInput

if TYPE_CHECKING:
    from jobs.service.status import ServiceStatus

app = group()


@app.command(
    help=say("Show data freshness and each job's last and next run. Exits 1 if any is overdue or failed.").en
)
def status(
    context: typer.Context,
    form: Annotated[Literal["table", "json"], option(say("How to print the result."), "--format")] = "table",
    fail_on_stale: Annotated[
        bool, option(say("Count old data and outdated results as problems too."), "--fail-on-stale")
    ] = False,
) -> None:
    from jobs.service.status import status_of

    with the_store(context) as store:
        found = status_of(store, clock.now())
    well = not found.problems and not (fail_on_stale and (found.stale or found.outdated))
    data = DataTable.of(
        ("fishery", "last_month", "last_year", "months_missing", "stale"),
        map(vars, found.data),
        harmless(say("Data")),
    )
    if form == "json":
        jobs, drafts = ([vars(entry) for entry in entries] for entries in (found.jobs, found.drafts))
        limits = [{"fishery": name} | review.in_public() for name, review in found.limits.items()]
        whole = {"ok": well, "data": data.records(), "jobs": jobs, "drafts": drafts, "limits": limits}
        print(to_json(whole), end="")
    else:
        print_table(data)
        rows = [
            vars(entry)
            | {"state": code_of(entry.state)}
            | {"next_run": entry.next_run or (say("on new data") if entry.state == "ok" else say("by hand"))}
            for entry in found.jobs
        ]
        print_table(
            DataTable.of(
                ("job", "fishery", "state", "last_run", "next_run"),
                rows,
                harmless(say("Jobs (times are UTC)")),
            )
        )
        print()
        _remark_on(found)
    raise typer.Exit(0 if well else 1)


def _remark_on(found: "ServiceStatus") -> None:
    from jobs.outputs.passages.closing import closing_sentences

    for name, review in found.limits.items():
        print_prose(" ".join([f"{name}:", *closing_sentences(review, spoken())]))
    for entry in found.problems:
        advice = say("Start `cardumen scheduler`, or call `cardumen run due`.")
        if entry.state == "stuck":
            advice = say(
                "It has been running for over an hour. Stop its process, and it will be tried again."
            )
        subject = " ".join(filter(None, (entry.job, entry.fishery)))
        detail = entry.message if entry.state == "failed" else advice
        print_prose(joined((f"{subject}:", joined((code_of(entry.state), detail), ". "))))
    for entry in found.outdated:
        print_prose(
            say(
                "{job} {fishery}: its results do not reflect the latest data or settings. "
                "To refit now: cardumen run {job}",
                job=entry.job,
                fishery=entry.fishery,
            )
        )
    print_lines([joined((f"{entry.job} {entry.fishery}:", entry.message)) for entry in found.warned])
    for old in found.stale:
        print_prose(
            say(
                "{fishery}: the data are old; they end in {month}.",
                fishery=old.fishery,
                month=old.last_month,
            )
        )
    for draft in found.drafts:
        print_prose(
            say(
                "{fishery}: draft {id} is waiting for `cardumen approve`.",
                fishery=draft.fishery,
                id=draft.draft,
            )
        )
    if not found.problems:
        print_prose(say("No run has failed or is overdue."))


schedule = group(say("Show or change when each job runs."))
app.add_typer(schedule, name="schedule")


@schedule.command("list", help=say("Show each job's cron expression, time zone and next time.").en)
def list_schedule(context: typer.Context, form: FormOption = "table") -> None:
    from jobs.engine.schedule import schedule_of
    from jobs.registry import JOBS

    with reading(context) as connection:
        plans = {name: schedule_of(connection, job) for name, job in JOBS.items()}
    rows = [
        (
            name,
            plan.cron,
            plan.timezone,
            None if plan.is_off else plan.next_after(clock.now()),
            JOBS[name].pure,
        )
        for name, plan in plans.items()
    ]
    print_table(DataTable(("job", "cron", "timezone", "next_time", "only_on_changes"), rows), form)


@schedule.command(
    "set",
    help=say(
        'Change a schedule, as in: cardumen schedule set backup "0 3 * * 1" --timezone America/Tijuana'
    ).en,
)
def set_schedule(
    context: typer.Context,
    job: Annotated[str, argument(say("A job's name, or all."), "JOB")],
    cron: Annotated[str | None, argument(say("Five fields in quotes, or off, or default."), "[CRON]")] = None,
    timezone: Annotated[str | None, option(say("Such as America/Tijuana."), metavar="ZONE")] = None,
) -> None:
    from jobs.engine.schedule import change_schedule
    from jobs.registry import JOBS

    if job != "all" and job not in JOBS:
        raise BadInput.say(
            "There is no job '{job}'. Choose from: {jobs}, all.", job=job, jobs=", ".join(JOBS)
        )
    if not (cron or timezone):
        raise BadInput.say("Give a cron expression in quotes, a --timezone, or both.")
    with writing(context) as connection:
        for chosen in JOBS.values() if job == "all" else [JOBS[job]]:
            change_schedule(connection, chosen, cron, timezone, clock.now())
    list_schedule(context)


config = group(say("Show or change the settings of the whole store."))
app.add_typer(config, name="config")


@config.command("show", help=say("Show the store's settings, with their meaning.").en)
def show_config(context: typer.Context, form: FormOption = "table") -> None:
    from jobs.settings.store import Configuration
    from jobs.settings.typed import describe
    from storage.configuration import read_configuration
    from storage.database.secrets import without_secrets

    with reading(context) as connection:
        typed = {name: without_secrets(value) for name, value in read_configuration(connection).items()}
    print_table(DataTable(SETTING_COLUMNS, describe(Configuration, typed)), form)


@config.command("set", help=say("Change them, as in: cardumen config set backups_kept=12").en)
def set_config(context: typer.Context, assignments: Assignments) -> None:
    from jobs.settings.store import change_configuration

    with writing(context) as connection:
        change_configuration(connection, assignments)
    print_prose(say("Settings saved."))


@app.command(help=say("Bring a backup back, and keep what it replaces.").en)
def restore(context: typer.Context, backup: Annotated[Path, typer.Argument(metavar="BACKUP")]) -> None:
    from jobs.engine.runner import turn_at
    from storage import backups
    from storage.database.address import locate
    from storage.database.connections import Store

    with Store(locate(context.obj)) as store, turn_at(store):
        kept = backups.restore(store, backup, clock.now())
    print_lines([say("Restored {store} from {backup}", store=store.address, backup=backup)])
    if kept:
        print_lines([say("What it replaced is kept in {path}", path=kept)])


@app.command(help=say("Copy the whole store into an empty PostgreSQL database, or into a new file.").en)
def copy(context: typer.Context, to: Annotated[str, typer.Argument(metavar="PATH_OR_URL")]) -> None:
    from jobs.engine.runner import turn_at
    from storage.database.opening import open_store
    from storage.database.transfer import holds_data, replace_rows

    with (
        the_store(context) as store,
        turn_at(store),
        open_store(to, clock.now(), create=True) as other,
        store.read() as source,
        other.write() as target,
    ):
        if holds_data(target):
            raise BadInput.say(
                "{store} already holds data. Copy into an empty database.", store=other.address
            )
        rows = replace_rows(source, target)
    print_lines(
        [
            say(
                "Copied {rows:,} rows to {store}. To use it, give that address to --db or CARDUMEN_DB.",
                rows=rows,
                store=other.address,
            )
        ]
    )


@app.command(help=say("Remove old published folders, but for each year's last. Never data or forecasts.").en)
def prune(
    context: typer.Context,
    days: Annotated[int, option(say("Keep every issue of this many days."), min=0, metavar="N")] = 365,
    fishery: AnyFishery = None,
    dry_run: Annotated[bool, option(say("List the folders, and remove nothing."), "--dry-run")] = False,
) -> None:
    from jobs.outputs.publishing import pruning

    sizes = []
    with the_store(context) as store:
        for gone in pruning.prune(store, clock.today(), days, fishery, dry_run=dry_run):
            print_lines([str(gone.folder)])
            sizes.append(gone.size / 1e6)
    if dry_run:
        total = plural(
            "Would remove {n} folder, {size:,.1f} MB.",
            "Would remove {n} folders, {size:,.1f} MB.",
            len(sizes),
        )
    else:
        total = plural(
            "Removed {n} folder, {size:,.1f} MB.", "Removed {n} folders, {size:,.1f} MB.", len(sizes)
        )
    print_lines([total.fill(size=float(sum(sizes)))])
