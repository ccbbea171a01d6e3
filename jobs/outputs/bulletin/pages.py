"""Pages of HTML, each one file with no script and nothing remote."""

import base64
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from jobs.outputs.tables import xml_safe

if TYPE_CHECKING:
    from jobs.outputs.blocks import Bulletin
    from jobs.outputs.bulletin.figures import Figures

_TEMPLATES = Environment(
    loader=PackageLoader("jobs.outputs.bulletin"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
# Those that blocks.html needs, here and on the desk.
FILTERS = {
    "data_uri": lambda svg: f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}",
    "kind": lambda block: type(block).__name__,
}
_TEMPLATES.filters.update(FILTERS)


def page(name: str, /, **values: object) -> bytes:
    return xml_safe(_TEMPLATES.get_template(name).render(values)).encode()


def as_html(bulletin: "Bulletin", figures: "Figures") -> bytes:
    return page("bulletin.html", bulletin=bulletin, say=bulletin.say, figures=figures)
