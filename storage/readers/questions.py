"""What a file leaves open, as plain data that a terminal or a web page can put to its user."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from phrasing import Text, joined
from storage.readers.account import Refusal
from storage.readers.instructions import as_typed

# A question keeps this many answers, of which a refusal prints the first few.
MOST_ANSWERS = 200
PRINTED_ANSWERS = 5


@dataclass(frozen=True)
class Answer:
    label: Text | str
    # For `ReadOptions.plus`, which is how an answer sets its part of the plan.
    flags: tuple[str, ...]
    # What would be stored, if it has been tried.
    effect: Text | None = None


@dataclass(frozen=True)
class Question:
    text: Text
    answers: tuple[Answer, ...]
    # Whether the file gives grounds to prefer the first answer. Without them, nothing is proposed.
    has_likeliest: bool = True
    row: int | None = None

    def lines(self, limit: int = PRINTED_ANSWERS) -> list[Text]:
        return [joined((each.label, as_typed(each.flags)), ": ") for each in self.answers[:limit]]


class Open(Refusal):
    """Stops a guess at a question."""

    def __init__(
        self,
        text: Text,
        answers: Iterable[Answer],
        sure: object = True,
        row: "int | np.integer | None" = None,
    ) -> None:
        super().__init__(text, None if row is None else int(row))
        self.question = Question(text, tuple(islice(answers, MOST_ANSWERS)), bool(sure), self.row)


def option(label: Text | str, flag: str, *values: object) -> Answer:
    """The answer that gives a flag, once for each value."""
    return Answer(label, tuple(word for value in values for word in (flag, str(value))))


def setting(label: Text | str, name: str, *values: object) -> Answer:
    return option(label, "--set", *(f"{name}={value}" for value in values))
