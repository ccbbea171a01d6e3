"""Commands that run jobs: demo, run and scheduler."""

import logging
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jobs import clock
from jobs.cli.arguments import AnyFishery, the_store
from jobs.cli.terminal import harmless, print_aside, print_blocks, print_lines
from jobs.cli.usage import argument, group, option
from jobs.locale.language import spoken
from phrasing import joined, say

if TYPE_CHECKING:
    from jobs.service.operations import Step

log = logging.getLogger(__name__)
app = group()

JobName = Literal["ingest", "monthly", "annual", "season", "publish", "backup", "due"]
WorkersOption = Annotated[int, option(say("Processes to use."), "--workers", min=1, max=256, metavar="N")]
DaskOption = Annotated[
    str | None, option(say("Compute on the Dask cluster at this address."), "--dask", metavar="ADDRESS")
]


def _with_bar(steps: Iterable["Step"]) -> Iterator["Step"]:
    if not sys.stderr.isatty():
        yield from steps
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("", visible=False)
        for step in steps:
            bar.update(
                task, description=step.job, completed=step.done, total=step.total, visible=step.total > 1
            )
            yield step


def _follow(steps: Iterable["Step"], as_of: str | None = None) -> list[bool]:
    """Report each run as it ends. Whether each succeeded."""
    well = []
    for report in filter(None, (step.report for step in _with_bar(steps))):
        subject = joined(
            (report.job, report.fishery or "", say("as of {month}", month=as_of) if as_of else "")
        )
        account = harmless(report.message).replace("\n", "\n  ")
        text = say(
            "Run {run}, {subject}: {account}", run=report.run_id or "-", subject=subject, account=account
        )
        well.append(report.status == "succeeded")
        if well[-1]:
            print_lines([text])
        else:
            print_aside(say("FAILED. {account}", account=text))
    return well


@app.command(
    help=say("Load a simulated fishery and the anchovy records, run every job, and print the results.").en
)
def demo(
    out: Annotated[Path, option(say("The folder for the store and its files."), metavar="DIR")] = Path(
        "demo"
    ),
) -> None:
    from jobs.engine.runner import running
    from jobs.engine.workers import Workers
    from jobs.intake.demo import ANCHOVY, FILES, SIMULATED, load_demo
    from jobs.outputs.issue import load_issue
    from jobs.outputs.subjects import shown_blocks
    from jobs.registry import JOBS
    from jobs.service.operations import run_all
    from storage.database.opening import open_store
    from storage.fisheries import get_fishery

    with open_store(out / "cardumen.db", clock.now(), create=True) as store:
        n = len(list(load_demo(store)))
        log.info(say("Loaded {n} files into {store}. Fitting the models.", n=n, store=store.address))
        with running(store, Workers()) as runner:
            # The anchovy goes first, since the manual's examples name its runs by number.
            jobs = [name for name in JOBS if name != "backup"]
            steps = [run_all(runner, name, jobs) for name in (*FILES, SIMULATED)]
            well = _follow(chain(*steps, run_all(runner, names=["backup"])))
        with store.read() as connection:
            simulated, anchovy = (
                load_issue(connection, get_fishery(connection, name), clock.now())
                for name in (SIMULATED, ANCHOVY)
            )
    for name, issue, part in (
        ("season", simulated, simulated.season),
        ("forecast", anchovy, anchovy.monthly),
    ):
        if part:
            print()
            print_blocks(shown_blocks(name, issue, issue.language(spoken().code)))
    print_lines(
        [
            "",
            say("Bulletins and exports: open the index.html of a folder in {path}", path=out / "published"),
            say(
                "Next: {command}",
                command=f"cardumen --db {out / 'cardumen.db'} show assessment --fishery {ANCHOVY}",
            ),
        ]
    )
    raise typer.Exit(0 if all(well) else 1)


@app.command(help=say("Run a job now or, with `due`, whatever the schedule still owes.").en)
def run(
    context: typer.Context,
    job: Annotated[JobName, argument(say("ingest, monthly, annual, season, publish, backup or due."), "JOB")],
    fishery: AnyFishery = None,
    as_of: Annotated[
        str | None, option(say("Make a hindcast from the data up to this month."), metavar="YYYY-MM")
    ] = None,
    workers: WorkersOption = 1,
    dask: DaskOption = None,
) -> None:
    from jobs.engine.cluster import Cluster
    from jobs.engine.runner import running
    from jobs.engine.workers import Workers
    from jobs.service.operations import check_request, run_job, run_owed
    from storage.database.locks import Busy

    check_request(job, fishery, as_of)
    hired = Workers(workers) if dask is None else Cluster(dask)
    try:
        with the_store(context) as store, running(store, hired, wait=job != "due") as runner:
            steps = run_owed(runner, fishery) if job == "due" else run_job(runner, job, fishery, as_of)
            well = _follow(steps, as_of)
    except Busy:
        log.info(say("Another run is under way on this store. What is still owed waits for the next call."))
        return
    except KeyboardInterrupt:
        log.warning(say("Stopped. Finished runs are saved, and the others wrote nothing."))
        well = [False]
    # Silent under cron, which mails whatever a command prints.
    if job == "due" and not well and sys.stderr.isatty():
        log.info(say("Nothing is owed."))
    raise typer.Exit(0 if all(well) else 1)


@app.command(help=say("Stay up, and run the jobs on their schedule.").en)
def scheduler(
    context: typer.Context,
    workers: WorkersOption = 1,
    dask: DaskOption = None,
    poll: Annotated[
        float, option(say("How often to look for owed runs."), min=0.1, max=3600, metavar="SECONDS")
    ] = 10,
) -> None:
    from jobs.service.scheduler import serve

    with the_store(context):
        pass  # a mistyped store is an error now, not a line in a log later
    for handler in logging.getLogger().handlers:
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    serve(context.obj, poll, ["--workers", str(workers), *(["--dask", dask] if dask else [])])
