"""The empty document that a bulletin is written into, with every style that it uses."""

import io
from copy import deepcopy
from functools import lru_cache
from importlib.resources import files

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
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
            if link.reltype.endswith(("thumbnail", "customXml", "numbering")):
                del links[key]
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")  # or Word opens it as a document of 2010
    _add_missing_styles(document)
    section = document.sections[0]
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(2)
    section.header_distance = section.footer_distance = Cm(1)
    return document


def _number_pages(document: Document) -> None:
    """Unless the design does so already, in a header or a footer."""
    page = document.sections[0]
    sides = [(page.header, page.footer)]
    if document.settings.odd_and_even_pages_header_footer:
        sides.append((page.even_page_header, page.even_page_footer))
    for header, footer in sides:
        parts = (each._element for each in (header, footer) if not each.is_linked_to_previous)
        fields = (code for each in parts for code in each.xpath(".//w:instrText/text() | .//@w:instr"))
        if not any(code.upper().split()[:1] == ["PAGE"] for code in fields):
            paragraph = footer.paragraphs[0] if footer.is_linked_to_previous else footer.add_paragraph()
            paragraph._p.style = style_ids(document)["footer"]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            add_field(paragraph, "PAGE", "1")


@lru_cache(maxsize=2)
def _blank(template: bytes) -> bytes:
    document = open_template(template, "word_template") if template else _our_own()
    _add_missing_styles(document)
    for key, link in list(document.part.rels.items()):
        if link.reltype.endswith("stylesWithEffects"):  # Word 2010's copy of the styles, which lacks ours
            del document.part.rels[key]
    _number_pages(document)
    for columns in document.element.body.xpath("w:sectPr/w:cols"):  # tables and charts need the whole width
        columns.getparent().remove(columns)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def blank_document(template: bytes) -> Document:
    """On our own design if `template` is empty."""
    return docx.Document(io.BytesIO(_blank(template)))
