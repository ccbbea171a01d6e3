"""A user's file to tidy tables: guess a plan, or take the one given, and apply it."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import pandas as pd

from phrasing import Text, joined, say, template
from storage.errors import BadInput, unreadable
from storage.readers.account import Refusal, placed, word
from storage.readers.applying.readings import apply_plan
from storage.readers.cells.units import stored_in
from storage.readers.choices import amended, with_settings
from storage.readers.files.formats import File
from storage.readers.guessing.stages import guess_plan
from storage.readers.instructions import ReadOptions
from storage.readers.plan import ADDITIVE, Plan
from storage.readers.plan_text import write_plan
from storage.readers.questions import PRINTED_ANSWERS, Open, Question
from storage.readers.reading import Reading
from storage.record.kinds import BOOKKEEPING, KINDS

# No real file raises more questions than this.
MOST_QUESTIONS = 40
# Trying an answer reads the table again, so in a larger file only the first is tried.
ANSWERS_TRIED, MOST_BYTES_TRIED = 8, 10_000_000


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
    # The options that it was guessed with, among them those remembered from an earlier file.
    tried: ReadOptions | None = None

    @property
    def is_settled(self) -> bool:
        return not (self.questions or self.fault)

    @property
    def total(self) -> Text:
        """Its figures in a few words: sums of what can be added, and means of the rest."""
        table = pd.concat(each.table.iloc[:, len(KINDS[each.kind].keys) :] for each in self.readings)
        parts = []
        for name in [each for each in table.columns if each not in BOOKKEEPING][:3]:
            text = (
                template("{name}: {value:,.7g}{unit} in all")
                if name in ADDITIVE
                else template("{name}: {value:,.4g}{unit} on average")
            )
            value = table[name].sum() if name in ADDITIVE else table[name].mean()
            unit = {"t": " t", "°C": " °C"}.get(stored_in(name) or "", "")
            parts.append(text.fill(name=word(name), value=float(value), unit=unit))
        return joined(parts, ", ")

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
            for mark, line, answer in zip(marks, question.lines(), question.answers, strict=False):
                lines += [
                    joined((mark, line), ""),
                    *([joined(("      ", answer.effect), "")] if answer.effect else []),
                ]
        return lines + ([placed(self.name, self.fault).text] if self.fault else [])

    def settled(self) -> tuple[Reading, ...]:
        """The readings, or BadInput with all that is open."""
        if self.questions or self.fault:
            raise BadInput(joined(self.objections(), "\n"))
        return self.readings


@dataclass(frozen=True)
class Reader:
    """An open file, whose cells are loaded once however many ways it is read."""

    file: File
    name: str
    today: date
    fishery: str = ""

    def guess(self, options: ReadOptions) -> FileDraft:
        """Each question is given its first answer for the time being, to find those behind it."""
        name, trying = self.name, options
        questions: list[Question] = []
        while True:
            plan = with_settings(Plan(), trying)
            try:
                readings = guess_plan(
                    self.file, plan, trying, self.today, f"{Path(name).stem} {self.fishery}"
                )
                return FileDraft(name, options, plan, tuple(questions), tuple(readings), tried=options)
            except Refusal as fault:
                answers = fault.question.answers if isinstance(fault, Open) else ()
                before, trying = trying, trying.plus(answers[0].flags if answers else ())
                if not isinstance(fault, Open) or trying == before or len(questions) == MOST_QUESTIONS:
                    # An answer that had no grounds may itself be the cause.
                    is_real = all(each.has_likeliest for each in questions)
                    left = _with_way_out(fault, plan) if is_real else None
                    return FileDraft(name, options, plan, tuple(questions), fault=left, tried=options)
                questions.append(fault.question)

    def by_plan(self, plan: Plan, options: ReadOptions) -> FileDraft:
        """With no guessing. The options replace the parts of the plan that they speak of."""
        try:
            plan = amended(plan, options)
            readings = tuple(apply_plan(plan, self.file, self.today))
            return FileDraft(self.name, options, readings[0].plan or plan, readings=readings)
        except Refusal as fault:
            return FileDraft(self.name, options, plan, fault=fault)

    def with_effects(self, found: FileDraft) -> FileDraft:
        """Each answer that is shown, with what it would store and what it would drop."""
        options, questions = found.tried or found.options, list[Question]()
        for question in found.questions:
            size = self.file.path.stat().st_size
            most = 1 if size > MOST_BYTES_TRIED else PRINTED_ANSWERS if questions else ANSWERS_TRIED
            others = (self.guess(options.plus(each.flags)) for each in question.answers[1:most])
            drafts = [replace(found, questions=found.questions[len(questions) + 1 :]), *others]
            held = max((each.readings[0].figures[1] for each in drafts if each.readings), default=0)
            answers = [
                replace(answer, effect=_effect(each, held))
                for answer, each in zip(question.answers, drafts, strict=False)
            ]
            questions.append(replace(question, answers=(*answers, *question.answers[most:])))
            options = options.plus(question.answers[0].flags)
        return replace(found, questions=tuple(questions))


def _effect(found: FileDraft, held: int) -> Text | None:
    if not found.readings:
        return None
    # A share that is not nothing is never shown as 0%.
    share = math.ceil(round(100 * (1 - found.readings[0].figures[0] / max(held, 1)), 6)) if held else 0
    text = say("Stores {total}. Leaves out {share}% of the figures.", total=found.total, share=share)
    return joined(
        (text, say("That is with the first answer to each later question.") if found.questions else "")
    )


def _with_way_out(fault: Refusal, plan: Plan) -> Refusal:
    is_of_data = plan.columns and (fault.row or 0) > max(plan.header_rows, default=0)
    if not is_of_data or fault.text != fault.text.finding:
        return Refusal(fault.text, fault.row)
    rows = ",".join(map(str, [*plan.skip_rows, fault.row]))
    return Refusal(
        fault.text.with_remedy(say("To leave the row out, give --set skip_rows={rows}.", rows=rows)),
        fault.row,
    )


@contextmanager
def opened(path: Path, name: str, today: date, fishery: str = "") -> Iterator[Reader]:
    try:
        with closing(File(Path(path))) as file:
            yield Reader(file, name, today, fishery)
    except Refusal as refusal:
        raise placed(name, refusal) from None
    except OSError as error:
        raise unreadable(name, error) from None


def draft_file(
    path: Path, options: ReadOptions, today: date, name: str | None = None, fishery: str = ""
) -> FileDraft:
    with opened(path, name or str(path), today, fishery) as reader:
        return reader.guess(options)


def read_by_plan(
    path: Path, plan: Plan, options: ReadOptions, today: date, name: str | None = None
) -> FileDraft:
    with opened(path, name or str(path), today) as reader:
        return reader.by_plan(plan, options)


def read_file(path: Path, options: ReadOptions, today: date, name: str | None = None) -> Reading:
    """The main table of a file that leaves nothing open; else BadInput. Messages call the file `name`."""
    return draft_file(path, options, today, name).settled()[0]
