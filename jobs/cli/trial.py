"""The `trial` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jobs.cli.arguments import FisheryOption, FormOption, reading
from jobs.cli.terminal import harmless, print_aside, print_prose, print_table
from jobs.cli.usage import group, option
from jobs.locale.language import spoken
from jobs.outputs.tables import DataTable
from phrasing import say
from storage.errors import BadInput

if TYPE_CHECKING:
    from forecasting.management.trial import Performance, Trial

app = group()

Years = Annotated[
    int, option(say("Years for which each rule is followed."), "--years", metavar="N", min=4, max=100)
]
Versions = Annotated[
    int,
    option(
        say("Versions of the stock on which to try each rule."), "--versions", metavar="N", min=20, max=20_000
    ),
]
Seed = Annotated[int, option(say("The seed of the good and bad years."), "--seed", metavar="N", min=0)]
Figure = Annotated[
    Path | None,
    option(
        say("The figure's file, .png or .svg; trial-FISHERY.png beside a table."), "--out", metavar="FILE"
    ),
]


@app.command("trial", help=say("Compare catch rules in closed loop on this fishery's own stock.").en)
def trial(
    context: typer.Context,
    fishery: FisheryOption = None,
    years: Years = 20,
    versions: Versions = 1000,
    seed: Seed = 0,
    out: Figure = None,
    form: FormOption = "table",
) -> None:
    from rich.console import Console
    from rich.progress import Progress

    from forecasting.management.trial import Trial
    from jobs.on_demand.trial import FIGURE_FORMS, snapshot, trial_figure, trial_table
    from jobs.outputs.files import slug, write_file
    from storage.fisheries import get_fishery

    if out and out.suffix.lower() not in FIGURE_FORMS:
        raise BadInput.say("{path} is no name for a figure. End it in .png or .svg.", path=out)
    with reading(context) as connection:
        subject = get_fishery(connection, fishery)
        analysis = snapshot(connection, subject)
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task(harmless(say("Fitting the stock")), total=None)
        tried = Trial(analysis.limit_report(), years, versions, seed)
        progress.update(task, description=harmless(say("Trying the rules")))
        results = [tried.run(name) for name in progress.track([*tried.rules], task_id=task)]
    if form == "table":
        _explain(tried, results)
        out = out or Path(f"trial-{slug(subject.name)}.png")
    else:
        print_table(trial_table(results), form)
    if out:
        write_file(out, trial_figure(results, out.suffix.lower(), spoken()))
        print_aside(say("The figure is in {path}.", path=out))


def _explain(tried: "Trial", results: list["Performance"]) -> None:
    from forecasting.management.advice.reasons import rounded, status_text

    words, evidence, rows = spoken(), tried.evidence, []
    for each in results:
        lower, catch, upper = each.mean_catch
        rows.append(
            (
                harmless(words.name(each.rule)),
                words.number(rounded(catch), 0 if catch >= 100 else None),
                words.span(rounded(lower, 2), rounded(upper, 2)),
                *map(words.percent, (each.relative_yield, each.risk, each.swing)),
                words.number(each.final_b_bmsy, 2),
            )
        )
    title = say(
        "Each rule followed for {years} years from {first}, on {count} versions of the stock",
        years=len(tried.luck),
        first=evidence.year,
        count=str(len(tried.stock.r)),
    )
    columns = ("rule", "catch (t)", "80% range", "yield", "risk", "swing", "final B/Bmsy")
    print_table(DataTable(columns, rows, harmless(title)))
    print_prose(
        say(
            "Catch is the yearly mean, and yield is that over MSY. Risk is the share of years with a "
            "depleted stock, in the second half of the trial; the row with no catch shows the least that "
            "it can be. Swing is the usual change from one limit to the next."
        )
    )
    print_prose(status_text(evidence, evidence.status))
