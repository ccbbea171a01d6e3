"""Arguments that several commands share, and the store that they name."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jobs import clock
from jobs.cli.usage import argument, option
from phrasing import say

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from jobs.outputs.issue import Issue
    from storage.database.connections import Store

DEFAULT_STORE = "cardumen.db"

Form = Literal["table", "csv", "json"]
FormOption = Annotated[Form, option(say("How to print the result."), "--format")]
FisheryOption = Annotated[
    str | None,
    option(say("The fishery; needed if the store has several."), "--fishery", metavar="NAME"),
]
AnyFishery = Annotated[str | None, option(say("Only this fishery."), "--fishery", metavar="NAME")]
RunOption = Annotated[
    int | None,
    option(say("A past issue or a hindcast, by the number of its run."), "--run", metavar="ID"),
]
OriginOption = Annotated[
    str | None, option(say("A past issue, by its last month of data."), "--origin", metavar="YYYY-MM")
]
ModelOption = Annotated[str | None, option(say("Only this model."), "--model", metavar="NAME")]
TargetOption = Annotated[str | None, option(say("Only cpue, catch or effort."), "--target", metavar="NAME")]
Assignments = Annotated[list[str], argument(say("An empty value brings back the default."), "NAME=VALUE...")]


def the_store(context: typer.Context) -> "Store":
    from storage.database.opening import open_store

    return open_store(context.obj, clock.now())


@contextmanager
def reading(context: typer.Context) -> Iterator["Connection"]:
    with the_store(context) as store, store.read() as connection:
        yield connection


@contextmanager
def writing(context: typer.Context) -> Iterator["Connection"]:
    with the_store(context) as store, store.write() as connection:
        yield connection


def the_issue(context: typer.Context, name: str | None, run: int | None, origin: str | None) -> "Issue":
    from jobs.outputs.issue import choose_run, load_issue
    from storage.fisheries import get_fishery

    with reading(context) as connection:
        fishery = get_fishery(connection, name)
        return load_issue(connection, fishery, clock.now(), choose_run(connection, fishery, run, origin))
