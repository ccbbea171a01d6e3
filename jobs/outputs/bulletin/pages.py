"""Pages of HTML, each one file with no script and nothing remote."""

import base64
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from jobs.outputs.tables import xml_safe

if TYPE_CHECKING:
    from jobs.outputs.blocks import Bulletin, Grid
    from jobs.outputs.bulletin.figures import Figures

_TEMPLATES = Environment(
    loader=PackageLoader("jobs.outputs.bulletin"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
# In a table's small type, within the desk's preview on a screen of 360 px.
_LETTERS_ON_A_PHONE = 40


def _folds(grid: "Grid") -> bool:
    """Whether it is too wide for a phone, even with every cell broken at its spaces."""
    return grid.dense or sum(grid.least_widths) > _LETTERS_ON_A_PHONE


# Those that blocks.html needs, here and on the desk.
FILTERS = {
    "data_uri": lambda svg: f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}",
    "folds": _folds,
    "kind": lambda block: type(block).__name__,
}
_TEMPLATES.filters.update(FILTERS)


def page(name: str, /, **values: object) -> bytes:
    return xml_safe(_TEMPLATES.get_template(name).render(values)).encode()


def as_html(bulletin: "Bulletin", figures: "Figures") -> bytes:
    return page("bulletin.html", bulletin=bulletin, say=bulletin.say, figures=figures)
