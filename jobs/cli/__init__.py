"""The `cardumen` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from forecasting.results import CannotFit
from jobs.cli import admin, data, fishery, outputs, run, serve, show, trial, what_if
from jobs.cli.arguments import DEFAULT_STORE
from jobs.cli.terminal import harmless, print_aside
from jobs.cli.usage import complaint, group, option
from jobs.locale.language import spoken
from phrasing import Text, as_text, joined, say
from storage.database.secrets import without_secrets
from storage.errors import OUT_OF_MEMORY, BadInput, StoreError, system_reason

app = group(
    say("Monthly forecasts, stock assessments and bulletins for fisheries. Start with: cardumen demo")
)
for commands in (serve, run, data, fishery, show, trial, what_if, outputs, admin):
    app.add_typer(commands.app)


def _show_version(asked: bool) -> None:
    if asked:
        from jobs.engine.version import VERSION

        print(f"cardumen {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    db: Annotated[
        str,
        option(say("The store: a file or a PostgreSQL URL."), envvar="CARDUMEN_DB", metavar="PATH_OR_URL"),
    ] = DEFAULT_STORE,
    version: Annotated[
        bool, option(say("Print the version."), "--version", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    context.obj = db


def _in_spoken(record: logging.LogRecord) -> bool:
    if isinstance(record.msg, Text):
        record.msg = harmless(record.msg)
    return True


def _complain(message: Text | str, status: int) -> int:
    print_aside(without_secrets(spoken().label(message)))
    return status


def invoke(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        "".join(arguments).encode()
    except UnicodeEncodeError:
        return _complain(
            say("Error: an argument is not UTF-8 text. Rename the file, or type the text again."), 2
        )
    try:
        status = int(app(list(arguments), prog_name="cardumen", standalone_mode=False) or 0)
        sys.stdout.flush()
        return status
    except typer.TyperException as error:
        message = error.format_message()
        if message.startswith(spoken().label(say("Usage:"))):
            return _complain(message, 2)
        hint = (
            say("--db goes before the command.")
            if "--db" in message
            else say("Add --help to see what is accepted.")
        )
        return _complain(say("Error: {problem}", problem=joined((complaint(message), hint), "\n")), 2)
    except (BadInput, CannotFit, StoreError) as error:
        status = 2 if isinstance(error, BadInput | CannotFit) else 1
        return _complain(say("Error: {problem}", problem=as_text(error)), status)
    except MemoryError:
        return _complain(say("Error: {problem}", problem=OUT_OF_MEMORY), 1)
    except BrokenPipeError:  # as when `head` has read enough
        return 1
    except OSError as error:
        problem = say(
            "Error: {path} cannot be used ({reason}). Check the path, its permissions and the disk's space.",
            path=error.filename or say("The output"),
            reason=system_reason(error),
        )
        return _complain(problem, 1)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    logging.basicConfig(format="%(message)s", level=logging.WARNING)
    logging.getLogger().handlers[0].addFilter(_in_spoken)
    logging.getLogger("jobs").setLevel(logging.INFO)
    # SIGTERM unwinds as Ctrl-C does: open transactions roll back, and runs under way are marked.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Our matrices are small, and idle threads would only take cores from other fisheries.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The scientific libraries load some 150,000 lasting objects. By default the collector would walk them
    # again and again as they load, and once more at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    sys.exit(invoke(sys.argv[1:]))
