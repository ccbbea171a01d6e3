"""A file's open questions: asked on a terminal, and elsewhere listed with a command that answers them."""

import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from jobs.cli.terminal import harmless, print_lines, print_table
from jobs.outputs.tables import DataTable
from phrasing import Text, joined, say
from storage.errors import BadInput
from storage.readers.instructions import ReadOptions, as_typed

if TYPE_CHECKING:
    from jobs.intake.remembering import Recalled
    from storage.readers.pipeline import FileDraft

SHOWN_ANSWERS = 30
SHOWN_ROWS = 6


def is_terminal() -> bool:
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty()


def refusal(found: "FileDraft", before: Sequence[str], after: Sequence[str]) -> BadInput:
    """The last line is the whole command, of which `before` and `after` stand around the reading's flags."""
    if not found.questions:
        return BadInput(joined(found.objections(), "\n"))
    options = found.likeliest
    if not all(each.has_likeliest for each in found.questions):
        # An answer without grounds may be tried, but never stored by a paste.
        options = found.options.plus([flag for each in found.questions for flag in each.answers[0].flags])
        after = [*after, *["--dry-run"] * ("--dry-run" not in after)]
        advice = say(
            "Nothing was imported. Where no answer is marked *, the file gives no grounds for one. This "
            "command only tries the first and stores nothing: put your own answer in its place, and remove "
            "--dry-run:"
        )
    elif found.fault:
        advice = say("Nothing was imported. Mend that fault, check the likeliest answers (*), and run:")
    else:
        advice = say("Nothing was imported. If the likeliest answers (*) are right, run:")
    command = as_typed([*before, *options.flags(), *after])
    return BadInput(joined([*found.objections(), advice, command], "\n"))


def _reply(prompt: Text) -> str:
    try:
        return input(harmless(prompt) + " ").strip().lower()
    except EOFError:
        raise BadInput.say("Nothing was imported.") from None


def settle(recalled: "Recalled", again: Callable[[ReadOptions], "Recalled"]) -> "Recalled":
    """One question at a time, since an answer may change those that follow."""
    while (found := recalled.draft).questions:
        question = found.questions[0]
        pairs = zip(question.lines(SHOWN_ANSWERS), question.answers, strict=False)
        lines = [joined((line, answer.effect or ""), "\n      ") for line, answer in pairs]
        print_lines(
            ["", found.objections()[0], *(joined((f"{n:4}", line), "  ") for n, line in enumerate(lines, 1))]
        )
        choices = {str(n): answer for n, answer in enumerate(question.answers[:SHOWN_ANSWERS], 1)}
        choices |= {"": question.answers[0]} if question.has_likeliest else {}
        prompt = say("Which number? [1]") if question.has_likeliest else say("Which number?")
        while (reply := _reply(prompt)) not in choices:
            pass
        recalled = again(found.options.plus(choices[reply].flags))
    return recalled


def confirm(found: "FileDraft", command: Sequence[str]) -> None:
    from jobs.intake.importing import confirmation_of

    table = found.settled()[0].table.head(SHOWN_ROWS)
    print_lines(["", say("The first rows that result:")])
    print_table(
        DataTable(
            tuple(table.columns),
            [tuple(row) for row in table.astype(object).where(table.notna(), None).to_numpy()],
        )
    )
    print_lines(confirmation_of(found.readings[0]))
    print_lines(
        [say("To import such a file without questions:"), as_typed([*command, *found.options.flags()])]
    )
    if _reply(say("Import it? [y/N]")) not in (
        "y",
        "yes",
        harmless(say("yes")),
        harmless(say("yes"))[0],
        "si",
    ):
        raise BadInput.say("Nothing was imported.")
