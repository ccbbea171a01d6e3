"""The `show` commands, which the subjects name: a fishery's results, as blocks or as data."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import typer

from jobs.cli.arguments import (
    FisheryOption,
    FormOption,
    ModelOption,
    OriginOption,
    RunOption,
    TargetOption,
    the_issue,
)
from jobs.cli.terminal import print_blocks, print_table
from jobs.cli.usage import SpokenGroup, group
from jobs.locale.language import spoken
from phrasing import say

if TYPE_CHECKING:
    from jobs.outputs.subject import Shown


def _command(shown: "Shown") -> Callable[..., None]:
    def show(
        context: typer.Context,
        fishery: FisheryOption = None,
        form: FormOption = "table",
        model: ModelOption = None,
        target: TargetOption = None,
        run: RunOption = None,
        origin: OriginOption = None,
    ) -> None:
        from jobs.outputs.subjects import shown_blocks

        issue = the_issue(context, fishery, run, origin)
        only = {name: value for name, value in (("model", model), ("target", target)) if value is not None}
        table = shown.table(issue, **only)  # which refuses what the issue does not have
        if form == "table":
            print_blocks(shown_blocks(shown.name, issue, issue.language(spoken().code), **only))
        else:
            print_table(table, form)

    signature, offered = inspect.signature(show), ("context", "fishery", "form", "run", *shown.options)
    kept = [each for each in signature.parameters.values() if each.name in offered]
    vars(show)["__signature__"] = signature.replace(parameters=kept)
    return show


class _ShowGroup(SpokenGroup):
    """The subjects are loaded only for a `show` command, so that no other waits for them."""

    @property
    def commands(self) -> Any:
        return _commands()

    @commands.setter
    def commands(self, _: object) -> None:
        """Typer sets those that were declared, which are none."""


@cache
def _declared() -> typer.Typer:
    from jobs.outputs.subjects import all_shown

    declared = group()
    for name, (_, shown) in all_shown().items():
        declared.command(name, help=shown.about.en)(_command(shown))
    return declared


def _commands() -> Any:
    return typer.main.get_group(_declared()).commands


app = group()
app.add_typer(
    group(say("Show a fishery's results, such as its forecast or its assessment."), _ShowGroup), name="show"
)
