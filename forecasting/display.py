"""How a result shows itself at the prompt and in a notebook, and how it is plotted."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from html import escape
from io import BytesIO
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS = 20
_LINE_WIDTH = 100
_PANEL_INCHES = (8.0, 2.8)


@dataclass(frozen=True)
class Synopsis:
    """What a reader first wants of a result: a few labelled figures, small tables by caption, and notes."""

    title: str
    facts: Mapping[str, object] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: Sequence[object] = ()

    def text(self) -> str:
        width = max(map(len, self.facts), default=0)
        lines = [self.title, *(f"  {label:<{width}}  {readable(fact)}" for label, fact in self.facts.items())]
        for caption, table in self.tables.items():
            lines += ["", caption, table.to_string(float_format=readable, na_rep="-", max_rows=_MOST_ROWS)]
        if self.notes:
            lines += ["", *(fill(f"- {note}", _LINE_WIDTH, subsequent_indent="  ") for note in self.notes)]
        return "\n".join(lines)

    def html(self) -> str:
        facts = "".join(
            f'<tr><th style="text-align: left">{escape(label)}</th>'
            f'<td style="text-align: left">{escape(readable(fact))}</td></tr>'
            for label, fact in self.facts.items()
        )
        tables = "".join(
            f"<p><em>{escape(caption)}</em></p>"
            + table.to_html(float_format=readable, na_rep="-", max_rows=_MOST_ROWS, border=0)
            for caption, table in self.tables.items()
        )
        notes = "".join(f"<li>{escape(str(note))}</li>" for note in self.notes)
        # The classes stop a notebook from typesetting the text between two dollar signs as a formula.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(self.title)}</strong></p>'
            f"<table>{facts}</table>{tables}<ul>{notes}</ul></div>"
        )


class Displayed(ABC):
    """A result that shows itself. Declare it `@dataclass(repr=False)`, or the dataclass's `repr` wins."""

    @abstractmethod
    def _synopsis(self) -> Synopsis: ...

    @abstractmethod
    def plot(self) -> "Figure":
        """The result as a matplotlib figure, drawn on `panels`."""

    def __repr__(self) -> str:
        return self._synopsis().text()

    def _repr_html_(self) -> str:
        return self._synopsis().html()


def readable(value: object) -> str:
    """A number to three figures, or whole and grouped from 100 up; a dash for what is unknown."""
    if value is None or value is pd.NaT or (isinstance(value, float) and np.isnan(value)):
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return str(value)


def literal(label: object) -> str:
    """A user's word as a label for matplotlib, which reads dollar signs as a formula."""
    return str(label).replace("$", r"\$")


def panels(count: int, share_x: bool = True) -> tuple["Figure", list["Axes"]]:
    """A figure of `count` panels, one above another.

    pyplot does not know of it, so it needs no screen, and a notebook shows it once, as the value of its cell.
    """
    from matplotlib.figure import Figure

    width, height = _PANEL_INCHES
    figure = Figure(figsize=(width, height * count), layout="constrained")
    axes = list(figure.subplots(count, sharex=share_x, squeeze=False)[:, 0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(axis="y", alpha=0.3)
    # Until pyplot has been used, a notebook has no other way to draw a figure.
    vars(figure)["_repr_png_"] = partial(_png, figure)
    return figure, axes


def _png(figure: "Figure") -> bytes:
    image = BytesIO()
    figure.savefig(image, format="png")
    return image.getvalue()
