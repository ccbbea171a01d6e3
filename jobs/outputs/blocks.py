"""One description of a bulletin, in one language, with every figure already in words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from forecasting.results import Note
from jobs.locale.language import Language
from jobs.outputs.charts.plot import Plot

Style = Literal["plain", "lead", "notice", "aside", "editor"]


@dataclass(frozen=True)
class Paragraph:
    """`head` opens it, in bold."""

    text: str
    style: Style = "plain"
    head: str = ""


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[KeyFigure]


@dataclass(frozen=True)
class Grid:
    """A table whose first cell in each row is that row's heading. If `totalled`, its last row is a total."""

    name: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    footnote: str = ""
    wide: bool = False
    totalled: bool = False

    @property
    def dense(self) -> bool:
        """Whether it needs smaller type to fit a page."""
        return len(self.header) > 8

    @property
    def least_widths(self) -> list[int]:
        """In letters: each column's longest word, and a space."""
        columns = zip(self.header, *self.rows, strict=True)
        return [1 + max(len(word) for cell in column for word in cell.split(" ")) for column in columns]


@dataclass(frozen=True)
class Chart:
    """`name` names its image files, and `alt` tells it to whoever cannot see it."""

    name: str
    caption: str
    alt: str
    plot: Plot
    footnote: str = ""
    wide: bool = False


Block = Paragraph | KeyFigures | Grid | Chart


@dataclass(frozen=True)
class Section:
    """One that is `technical` belongs to the annex, whichever subject it comes from."""

    name: str
    title: str
    blocks: Sequence[Block]
    technical: bool = False
    # The jobs whose results it shows, if they are not its subject's.
    jobs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Bulletin:
    say: Language
    # Its number and period, above the title.
    kicker: str
    title: str
    institute: str
    # A data URI, or nothing.
    logo: str
    # When it was issued, and which issue it replaces.
    dateline: str
    # What marks a draft. An issue that may be circulated has none.
    banner: str
    sections: Sequence[Section]
    footer: Sequence[str]


def charts_in(sections: Iterable[Section]) -> list[Chart]:
    return [block for section in sections for block in section.blocks if isinstance(block, Chart)]


def prose(*sentences: str, style: Style = "plain", head: str = "") -> list[Paragraph]:
    """One paragraph of the sentences that are not empty, or none."""
    text = " ".join(filter(None, sentences))
    return [Paragraph(text, style, head)] if text else []


def notices(texts: Iterable[str], say: Language) -> list[Paragraph]:
    return [Paragraph(text, "notice", say("Caution.")) for text in dict.fromkeys(texts)]


def remarks(notes: Iterable[Note], say: Language) -> Iterator[Paragraph]:
    for text, severity in dict.fromkeys((say.sentence(note.finding), note.severity) for note in notes):
        yield from prose(text) if severity == "info" else notices([text], say)
