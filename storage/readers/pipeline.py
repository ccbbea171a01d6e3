"""A user's file to tidy tables: guess a plan, or take the one given, and apply it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from phrasing import Text, joined
from storage.errors import BadInput, unreadable
from storage.readers.account import Refusal, placed
from storage.readers.applying.readings import apply_plan
from storage.readers.choices import amended, with_settings
from storage.readers.files.formats import File
from storage.readers.guessing.stages import guess_plan
from storage.readers.instructions import ReadOptions
from storage.readers.plan import Plan
from storage.readers.plan_text import write_plan
from storage.readers.questions import PRINTED_ANSWERS, Open, Question
from storage.readers.reading import Reading

# No real file raises more questions than this.
MOST_QUESTIONS = 40


@dataclass(frozen=True)
class FileDraft:
    """A file as far as it is understood. The plan and the readings take the first answer to each question."""

    name: str
    options: ReadOptions
    plan: Plan
    questions: tuple[Question, ...] = ()
    readings: tuple[Reading, ...] = ()
    # What no answer mends.
    fault: Refusal | None = None

    @property
    def likeliest(self) -> ReadOptions:
        return self.options.plus(
            [flag for each in self.questions if each.has_likeliest for flag in each.answers[0].flags]
        )

    def plan_text(self, language: str) -> str:
        """For a person to edit. One that rests on an answer without grounds cannot be used as it stands."""
        unanswered = [each.text.into(language) for each in self.questions if not each.has_likeliest]
        return write_plan(replace(self.plan, unanswered=unanswered), language, self.objections())

    def objections(self) -> list[Text]:
        lines = []
        for question in self.questions:
            lines.append(placed(self.name, Refusal(question.text, question.row)).text)
            marks = ["  * " if question.has_likeliest else "    ", *["    "] * PRINTED_ANSWERS]
            lines += [joined(pair, "") for pair in zip(marks, question.lines(), strict=False)]
        return lines + ([placed(self.name, self.fault).text] if self.fault else [])

    def settled(self) -> tuple[Reading, ...]:
        """The readings, or BadInput with all that is open."""
        if self.questions or self.fault:
            raise BadInput(joined(self.objections(), "\n"))
        return self.readings


@contextmanager
def _opened(path: Path, name: str) -> Iterator[File]:
    try:
        with closing(File(Path(path))) as file:
            yield file
    except Refusal as refusal:
        raise placed(name, refusal) from None
    except OSError as error:
        raise unreadable(name, error) from None


def draft_file(
    path: Path, options: ReadOptions, today: date, name: str | None = None, fishery: str = ""
) -> FileDraft:
    """Guess a plan. Each question is given its first answer for the time being, to find those behind it."""
    name, trying = name or str(path), options
    questions: list[Question] = []
    with _opened(path, name) as file:
        while True:
            plan = with_settings(Plan(), trying)
            try:
                readings = guess_plan(file, plan, trying, today, f"{Path(name).stem} {fishery}")
                return FileDraft(name, options, plan, tuple(questions), tuple(readings))
            except Refusal as fault:
                answers = fault.question.answers if isinstance(fault, Open) else ()
                before, trying = trying, trying.plus(answers[0].flags if answers else ())
                if not isinstance(fault, Open) or trying == before or len(questions) == MOST_QUESTIONS:
                    # An answer that had no grounds may itself be the cause.
                    is_real = all(each.has_likeliest for each in questions)
                    left = Refusal(fault.text, fault.row) if is_real else None
                    return FileDraft(name, options, plan, tuple(questions), fault=left)
                questions.append(fault.question)


def read_by_plan(
    path: Path, plan: Plan, options: ReadOptions, today: date, name: str | None = None
) -> FileDraft:
    """With no guessing. The options replace the parts of the plan that they speak of."""
    name = name or str(path)
    with _opened(path, name) as file:
        try:
            plan = amended(plan, options)
            return FileDraft(name, options, plan, readings=tuple(apply_plan(plan, file, today)))
        except Refusal as fault:
            return FileDraft(name, options, plan, fault=fault)


def read_file(path: Path, options: ReadOptions, today: date, name: str | None = None) -> Reading:
    """The main table of a file that leaves nothing open; else BadInput. Messages call the file `name`."""
    return draft_file(path, options, today, name).settled()[0]
