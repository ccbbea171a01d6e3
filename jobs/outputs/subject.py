"""A subject is written once, as blocks, for the bulletin, the desk and the terminal."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Section
from jobs.outputs.issue import Issue
from jobs.outputs.tables import DataTable
from phrasing import Text, say


@dataclass(frozen=True)
class Tab:
    """A page of the desk. `name` ends its address, and the tabs stand in order of `place`."""

    name: str
    title: Text
    place: int
    # A subject that comes first here, though the bulletin has it later.
    opens_with: str = ""


SUMMARY = Tab("summary", say("Summary"), 10)
RECORD = Tab("record", say("Record"), 20)
FORECAST = Tab("forecast", say("Forecast"), 30)
ADVICE_TAB = Tab("advice", say("Advice"), 40, opens_with="stock")


@dataclass(frozen=True)
class Shown:
    """A `show` command. Its functions take `model` and `target` by name, where the user gave them."""

    name: str
    about: Text
    # For --format csv and json, from the issue. It raises BadInput if there is nothing to show.
    table: Callable[..., DataTable]
    # From the issue, the language and the sections of the subject's tab. If unset, the subject's own.
    blocks: Callable[..., Iterable[Block | Section]] | None = None
    # Besides --fishery, --format and --run.
    options: tuple[Literal["model", "target", "origin"], ...] = ()


@dataclass(frozen=True)
class Subject:
    # Its file's name, with hyphens. The `sections` setting takes it.
    name: str
    title: Text
    tab: Tab | None
    # The bulletin has its subjects in this order.
    place: int
    # Loose blocks make the subject's own section. Any further sections follow it.
    blocks: Callable[[Issue, Language], Iterable[Block | Section]]
    # The jobs whose results it shows, for the footer to credit.
    jobs: tuple[str, ...] = ()
    shown: Shown | None = None

    def sections(self, issue: Issue, say: Language) -> list[Section]:
        written = list(self.blocks(issue, say))
        own = Section(self.name, say.label(self.title), [b for b in written if not isinstance(b, Section)])
        further = (each for each in written if isinstance(each, Section))
        return [replace(each, jobs=each.jobs or self.jobs) for each in (own, *further) if each.blocks]
