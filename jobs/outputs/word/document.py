"""Write a bulletin's blocks as Word's own paragraphs, tables and pictures."""

import base64
import io
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from xml.sax.saxutils import escape, quoteattr

from docx.document import Document
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shape import InlineShape
from docx.shared import Cm, Length, Pt, Twips
from docx.table import _Cell
from docx.text.paragraph import Paragraph as WordParagraph

from jobs.outputs.blocks import Block, Bulletin, Chart, Grid, KeyFigures, Paragraph
from jobs.outputs.bulletin.figures import Figures
from jobs.outputs.charts.layout import NARROW, WIDE
from jobs.outputs.tables import xml_safe
from jobs.outputs.word.design import add_field, blank_document, style_ids
from jobs.settings.logo import logo_as_png

_STYLES = {
    "plain": "bulletin text",
    "lead": "bulletin lead",
    "notice": "bulletin caution",
    "aside": "bulletin aside",
    "editor": "bulletin note",
}
# A longer table may break across pages, under its repeated header.
_ROWS_KEPT_TOGETHER = 16
_LOGO_HEIGHT = Cm(1.5)
# Two blocks stand side by side, with the gap that their style gives, where the text is at least so wide.
_GAP, _ROOM_FOR_TWO = Twips(200), Cm(13)
# Generous for a table's type, since a template may bring a wide font.
_LETTER = Pt(6)
_LONGEST_PROPERTY = 255


def _make_a_pair(blocks: Sequence[Block]) -> bool:
    """A half-width chart, and another or a half-width table. Two tables read better at full width."""
    halves = [each for each in blocks if isinstance(each, Chart | Grid) and not each.wide]
    return len(halves) == 2 and any(isinstance(each, Chart) for each in halves)


class _Writer:
    def __init__(self, document: Document, figures: Figures) -> None:
        self.document, self.figures, self.say = document, figures, figures.say
        self.ids, self.counts = style_ids(document), Counter[str]()
        page = document.sections[0]
        self.width = Length((page.page_width or Cm(21)) - (page.left_margin or 0) - (page.right_margin or 0))
        # Where blocks now go, and how wide they may be.
        self.place: Document | _Cell = document
        self.room = self.width

    def paragraph(self, style: str, text: str = "", head: str = "") -> WordParagraph:
        paragraph = self.place.add_paragraph()
        paragraph._p.style = self.ids[style]  # by id: python-docx would search every style for a name
        if head:
            paragraph.add_run(f"{head} ")._r.style = self.ids["strong"]
        if text:
            paragraph.add_run(xml_safe(text))
        return paragraph

    def picture(self, content: bytes, alt: str, width: int, *, keep_with_next: bool = False) -> InlineShape:
        paragraph = self.paragraph("bulletin figure")
        paragraph.paragraph_format.keep_with_next = keep_with_next
        shape = paragraph.add_run().add_picture(io.BytesIO(content), Length(width))
        shape._inline.docPr.set("descr", xml_safe(alt))
        return shape

    def logo(self, png: bytes, alt: str) -> None:
        shape = self.picture(png, alt, self.width)
        if shape.height > _LOGO_HEIGHT:
            shape.width, shape.height = Length(shape.width * _LOGO_HEIGHT // shape.height), _LOGO_HEIGHT

    def _caption(self, word: str, text: str) -> None:
        """Numbered by a field, so that Word renumbers when an editor adds one."""
        self.counts[word] += 1
        paragraph = self.paragraph("caption", f"{word} ")
        paragraph.paragraph_format.keep_with_next = True  # which a template's style may not say
        add_field(paragraph, f"SEQ {word} \\* ARABIC", str(self.counts[word]))
        paragraph.add_run(f". {xml_safe(text)}")

    def _cell(self, text: str, style: str, *, right: bool = False, keep: bool = True) -> str:
        layout = "<w:keepNext/>" * keep + '<w:jc w:val="right"/>' * right
        return (
            f"<w:tc><w:p><w:pPr><w:pStyle w:val={quoteattr(self.ids[style])}/>{layout}</w:pPr>"
            f'<w:r><w:t xml:space="preserve">{escape(xml_safe(text))}</w:t></w:r></w:p></w:tc>'
        )

    def _table(
        self, style: str, rows: Sequence[str], shares: Sequence[float], grid: Grid | None = None
    ) -> None:
        """Built as XML, since python-docx is slow to fill cells one by one."""
        columns = "".join(
            f'<w:gridCol w:w="{int(self.room.twips * share / sum(shares))}"/>' for share in shares
        )
        headed, totalled = grid is not None, bool(grid and grid.totalled)
        flags = 0x600 + 0x20 * headed + 0x40 * totalled  # the same again, as older readers want it
        look = f'w:val="{flags:04X}" w:firstRow="{headed:d}" w:lastRow="{totalled:d}"'
        title = f"<w:tblCaption w:val={quoteattr(xml_safe(grid.caption))}/>" if grid else ""
        body = "".join(
            f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * (headed and not place)}</w:trPr>{row}</w:tr>"
            for place, row in enumerate(rows)
        )
        table = parse_xml(
            f"<w:tbl {nsdecls('w')}><w:tblPr><w:tblStyle w:val={quoteattr(self.ids[style])}/>"
            f'<w:tblW w:w="5000" w:type="pct"/><w:tblLayout w:type="fixed"/>'
            f"<w:tblLook {look}/>{title}</w:tblPr>"
            f"<w:tblGrid>{columns}</w:tblGrid>{body}</w:tbl>"
        )
        if isinstance(self.place, _Cell):
            self.place._tc.append(table)
        else:
            self.document.element.body.sectPr.addprevious(table)

    def _grid(self, grid: Grid) -> None:
        self._caption(self.say("Table"), grid.caption)
        is_paired = self.place is not self.document
        is_tight = grid.dense or (is_paired and sum(grid.least_widths) * _LETTER > self.room)
        style, lines = "bulletin small cell" if is_tight else "bulletin cell", [grid.header, *grid.rows]
        kept = len(lines) - (not grid.footnote) if len(lines) <= _ROWS_KEPT_TOGETHER else 2
        rows = [
            "".join(
                self._cell(text, style, right=bool(column), keep=place < kept)
                for column, text in enumerate(line)
            )
            for place, line in enumerate(lines)
        ]
        shares = [
            2 + min(18, max(map(len, (*heading.split(), *cells))))
            for heading, *cells in zip(*lines, strict=True)
        ]
        self._table("bulletin table", rows, grid.least_widths if is_paired else shares, grid)

    def _key_figures(self, block: KeyFigures) -> None:
        lines = (("label", "bulletin cell"), ("value", "bulletin key figure"), ("detail", "bulletin cell"))
        rows = [
            "".join(self._cell(getattr(each, name), style) for each in block.figures) for name, style in lines
        ]
        self._table("bulletin key figures", rows, [1] * len(block.figures))

    def _chart(self, chart: Chart) -> None:
        self._caption(self.say("Figure"), chart.caption)
        # One scale for all, so that their type is of one size.
        width = min(self.width, Pt(WIDE[0])) * (1 if chart.wide else NARROW[0] / WIDE[0])
        image, keep = self.figures.image(chart, "png"), bool(chart.footnote) and self.place is self.document
        self.picture(image, chart.alt, min(self.room, int(width)), keep_with_next=keep)

    def _side_by_side(self, *blocks: Block) -> None:
        """In a table with no lines."""
        table = self.document.add_table(1, 2)
        table.autofit = False
        table._tbl.tblStyle_val = self.ids["bulletin pair"]
        table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
        self.room = Length(self.width // 2 - _GAP)
        for cell, block in zip(table.rows[0].cells, blocks, strict=True):
            cell._tc.clear_content()
            self.place = cell
            self.block(block)
            if cell._tc[-1].tag != qn("w:p"):  # Word refuses a cell that ends in a table
                self.paragraph("bulletin gap")
        # A row whose first paragraph keeps with the next would take all that follows to its page.
        for first in table._tbl.xpath("w:tr/w:tc/w:p[1]"):
            first.get_or_add_pPr().keepNext_val = False
        self.place, self.room = self.document, self.width
        self.paragraph("bulletin gap")  # or Word would join it to a table that follows

    def blocks(self, blocks: Sequence[Block]) -> None:
        waiting = list(blocks)
        while waiting:
            if _make_a_pair(waiting[:2]) and self.width >= _ROOM_FOR_TWO:
                self._side_by_side(waiting.pop(0), waiting.pop(0))
            else:
                self.block(waiting.pop(0))

    def block(self, block: Block) -> None:
        if isinstance(block, Paragraph):
            self.paragraph(_STYLES[block.style], block.text, block.head)
        elif isinstance(block, KeyFigures):
            self._key_figures(block)
        else:
            self._chart(block) if isinstance(block, Chart) else self._grid(block)
            if block.footnote:
                self.paragraph("bulletin aside", block.footnote)


def _mark(document: Document, banner: str, style: str) -> None:
    """On every page. A draft that serves as a template loses its mark."""
    section = document.sections[0]
    headers = [section.header]
    headers += [section.first_page_header] if section.different_first_page_header_footer else []
    headers += [section.even_page_header] if document.settings.odd_and_even_pages_header_footer else []
    for header in headers:
        for paragraph in () if header.is_linked_to_previous else header.paragraphs:
            if paragraph._p.style == style:
                paragraph.clear()._p.style = None
        if banner:
            last = header.paragraphs[-1] if header.is_linked_to_previous else header.add_paragraph()
            last.add_run(banner)
            last._p.style = style


def _set_language(document: Document, code: str) -> None:
    """So that the spelling is checked in it. A template's own region stands."""
    for fonts in document.styles.element.xpath("w:docDefaults/w:rPrDefault/w:rPr"):
        language = fonts.find(qn("w:lang"))
        if language is None:
            fonts.append(language := OxmlElement("w:lang"))
        if not language.get(qn("w:val"), "").startswith(code):
            language.set(qn("w:val"), {"es": "es-MX", "en": "en-GB"}.get(code, code))


def as_docx(bulletin: Bulletin, figures: Figures, template: bytes, date: datetime) -> bytes:
    document = blank_document(template)
    writer = _Writer(document, figures)
    _mark(document, bulletin.banner, writer.ids["bulletin draft"])
    _set_language(document, bulletin.say.code)
    if bulletin.logo and (logo := logo_as_png(base64.b64decode(bulletin.logo.partition(",")[2]))):
        writer.logo(logo, bulletin.institute or bulletin.say("Logo"))
    masthead = (("subtitle", bulletin.kicker), ("title", bulletin.title), ("subtitle", bulletin.institute))
    for style, text in (*masthead, ("bulletin aside", bulletin.dateline)):
        if text:
            writer.paragraph(style, text)
    for section in bulletin.sections:
        writer.paragraph("heading 1", section.title)
        writer.blocks(section.blocks)
    for line in bulletin.footer:
        writer.paragraph("bulletin sources", line)
    about = document.core_properties
    about.title = xml_safe(f"{bulletin.title} · {bulletin.kicker}")[:_LONGEST_PROPERTY]
    about.author = about.last_modified_by = xml_safe(bulletin.institute or "cardumen")[:_LONGEST_PROPERTY]
    about.language, about.comments = bulletin.say.code, ""
    about.created = about.modified = date
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()
