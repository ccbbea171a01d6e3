"""A bulletin's charts as images, each drawn once however many files show it."""

from dataclasses import dataclass, field
from typing import Literal

from jobs.locale.language import Language
from jobs.outputs.blocks import Chart
from jobs.outputs.charts.layout import lay_out
from jobs.outputs.charts.png import as_png
from jobs.outputs.charts.shapes import Picture
from jobs.outputs.charts.svg import as_svg

Form = Literal["svg", "png"]


@dataclass(frozen=True)
class Figures:
    say: Language
    _pictures: dict[tuple[str, bool], Picture] = field(default_factory=dict)
    _images: dict[tuple[str, bool, Form], bytes] = field(default_factory=dict)

    def picture(self, chart: Chart, *, narrow: bool = False) -> Picture:
        """`narrow` gives a wide chart the shape that suits a phone."""
        if (key := (chart.name, narrow)) not in self._pictures:
            self._pictures[key] = lay_out(chart.plot, self.say, wide=chart.wide and not narrow)
        return self._pictures[key]

    def image(self, chart: Chart, form: Form, *, narrow: bool = False) -> bytes:
        if (key := (chart.name, narrow, form)) not in self._images:
            paint = as_svg if form == "svg" else as_png
            self._images[key] = paint(self.picture(chart, narrow=narrow), chart.caption)
        return self._images[key]

    def file_name(self, chart: Chart, form: Form) -> str:
        return f"{chart.name}-{self.say.code}.{form}"
