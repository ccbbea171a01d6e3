"""Open an institute's Word template, keeping its design and dropping its text."""

import io
import logging
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING

from phrasing import Text, say
from storage.errors import BadInput

if TYPE_CHECKING:
    from docx.document import Document

log = logging.getLogger(__name__)

MAX_BYTES = 2_000_000
MAX_UNPACKED_BYTES = 30_000_000
_TYPES = "[Content_Types].xml"
# What a document's text may point to, and which would stay in the file, unseen, once that text is gone.
_OF_THE_TEXT = ("image", "hyperlink", "chart", "oleObject", "package", "comments", "aFChunk")


def _refusal(name: object, reason: Text) -> BadInput:
    return BadInput.say(
        "The template {name} cannot be used: {reason}. In Word, save it as a .docx or .dotx file "
        "of up to 2 MB, with no password or macros.",
        name=name,
        reason=reason,
    )


def _as_document(content: bytes, name: object) -> io.BytesIO:
    """A .dotx differs from a .docx in one declaration, which python-docx insists on."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > MAX_UNPACKED_BYTES:
            raise _refusal(name, say("it is too large"))
        types = source.read(_TYPES)
        if b"macroEnabled" in types:
            raise _refusal(name, say("it has macros"))
        for part in source.namelist():
            target.writestr(
                part,
                types.replace(b".template.main", b".document.main") if part == _TYPES else source.read(part),
            )
    return copy


def open_template(content: bytes, name: object) -> "Document":
    """Empty, so that last month's bulletin can serve as a template and none of its figures survive."""
    import docx

    try:
        document = docx.Document(_as_document(content, name))
        body, first = document.element.body, document.sections[0]._sectPr
        body[:] = [first]
        for key, link in list(document.part.rels.items()):
            if link.reltype.rpartition("/")[2] in _OF_THE_TEXT:
                del document.part.rels[key]
        # These are parsed only when asked for, and a fault in them must show now.
        _ = list(document.styles), document.core_properties, document.sections[0].page_width
    except BadInput:
        raise
    except Exception:  # a damaged file fails in zipfile, zlib, lxml or python-docx, each in its own way
        raise _refusal(name, say("it is not a Word document, or it is damaged")) from None
    return document


def template_warning(content: bytes) -> Text | None:
    """If what looks like its letterhead would go with its text. An earlier bulletin's text is meant to go."""
    import docx

    document = docx.Document(_as_document(content, "word_template"))
    body, page = document.element.body, document.sections[0]
    if any(each.style and each.style.name.startswith("Bulletin ") for each in document.paragraphs):
        return None
    pictures = ".//w:drawing | .//w:pict"
    heads = (
        each._element for each in (page.header, page.first_page_header) if not each.is_linked_to_previous
    )
    has_header = any(each.xpath(f".//w:t | {pictures}") for each in heads)
    if body.xpath(pictures) or (body.xpath(".//w:t") and not has_header):
        return say(
            "The text and pictures in the body of the template will be left out of the bulletin. "
            "If they are your letterhead, move them to the header or the footer in Word."
        )
    return None


def read_template(path: Path) -> bytes:
    """The file's bytes, once they are known to open."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise _refusal(path, say("it cannot be read ({reason})", reason=error.strerror)) from None
    if len(content) > MAX_BYTES:
        raise _refusal(path, say("it is too large"))
    open_template(content, path)
    if warning := template_warning(content):
        log.warning(say("Warning: {warning}", warning=warning))
    return content
