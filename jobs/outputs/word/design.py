"""The empty document that a bulletin is written into, with every style that it uses."""

import io
from copy import deepcopy
from functools import lru_cache
from importlib.resources import files

import docx
from docx.document import Document
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Cm
from docx.text.paragraph import Paragraph

from jobs.settings.word_template import open_template


def style_ids(document: Document) -> dict[str, str]:
    """By name, in lower case. Word translates a style's id, and never the name in the file."""
    return {(style.name_val or "").lower(): style.styleId for style in document.styles.element.style_lst}


def add_field(paragraph: Paragraph, code: str, shown: str) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): code})
    field.append(paragraph.add_run(shown)._r)
    paragraph._p.append(field)


def _add_missing_styles(document: Document) -> None:
    ours = parse_xml((files("jobs.outputs.word") / "styles.xml").read_bytes())
    known = style_ids(document)
    for style in map(deepcopy, ours.findall(qn("w:style"))):
        if (name := style.name_val.lower()) not in known:
            while style.styleId in known.values():
                style.styleId += "X"
            if style.basedOn_val:
                style.basedOn_val = known["normal"]
            document.styles.element.append(style)
            known[name] = style.styleId


def _our_own() -> Document:
    """python-docx's blank document, less the hundreds of styles that make it slow to open and to save."""
    document = docx.Document()
    styles = document.styles.element
    styles[:] = styles.findall(qn("w:docDefaults"))
    for links in (document.part.rels, document.part.package.rels):
        for key, link in list(links.items()):
            if link.reltype.endswith(("stylesWithEffects", "thumbnail", "customXml", "numbering")):
                del links[key]
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it as a document of 2010
    _add_missing_styles(document)
    section = document.sections[0]
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(2)
    section.header_distance = section.footer_distance = Cm(1)
    add_field(section.footer.paragraphs[0], "PAGE", "1")
    return document


@lru_cache(maxsize=2)
def _blank(template: bytes) -> bytes:
    document = open_template(template, "word_template") if template else _our_own()
    _add_missing_styles(document)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def blank_document(template: bytes) -> Document:
    """On our own design if `template` is empty."""
    return docx.Document(io.BytesIO(_blank(template)))
