"""The `what-if` command."""

from typing import Annotated

import typer

from jobs.cli.arguments import FisheryOption, FormOption, reading
from jobs.cli.terminal import print_aside, print_blocks, print_table
from jobs.cli.usage import group, option
from jobs.locale.language import spoken
from phrasing import say

app = group()

Effort = Annotated[
    str | None,
    option(
        say("Effort in each month: 120, a share of the forecast such as 80%, or 2027-01:120,2027-02:90."),
        "--effort",
        metavar="EFFORT",
    ),
]
Closures = Annotated[
    list[str] | None,
    option(
        say("A further closure, as in 2027-01..2027-02 or 2027-01-15..2027-02-28."),
        "--closure",
        "--closures",
        metavar="DATES",
    ),
]
Quota = Annotated[
    str | None, option(say("A quota in tonnes, in place of the one in force."), "--quota", metavar="TONNES")
]
Like = Annotated[
    str | None,
    option(
        say("A past month, as in 1997-10: the coming months go as those from then went."),
        "--like",
        metavar="YYYY-MM",
    ),
]
Horizon = Annotated[int | None, option(say("How many months ahead to forecast."), "--horizon", metavar="N")]


@app.command(
    "what-if",
    help=say("The outlook under a given effort, closure or quota, or as in a past event. Stores nothing.").en,
)
def what_if(
    context: typer.Context,
    fishery: FisheryOption = None,
    effort: Effort = None,
    closures: Closures = None,
    quota: Quota = None,
    like: Like = None,
    horizon: Horizon = None,
    form: FormOption = "table",
) -> None:
    from jobs.on_demand.what_if import Supposition, ask
    from storage.fisheries import get_fishery

    supposition = Supposition(effort, ",".join(closures or ()) or None, quota, horizon, like)
    with reading(context) as connection:
        question = ask(connection, get_fishery(connection, fishery), supposition)
    found = question.answer()
    if form == "table":
        print_blocks(question.blocks(found, spoken()))
        return
    print_table(question.table(found), form)
    for note in found.notes:
        print_aside(note.text)
