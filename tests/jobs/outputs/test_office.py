"""The Word and Excel files against the schemas of Office Open XML, and against Office's documented limits.

openxml-audit carries the schemas as Microsoft's Open XML SDK has them. The limits are those of Microsoft's
"Excel specifications and limits" and "Operating parameter limitations and specifications in Word".
"""

import re
import zipfile

import docx
import openpyxl
import pytest
from docx.shared import Inches
from openxml_audit import OpenXmlValidator
from PIL import Image

ANCHOVY = ("--fishery", "ensenada-anchovy")
LONG_NOTE = "\n".join(["Hubo mal tiempo. " * 400, *["= otra"] * 260])


def faults(path):
    return [f"{each.part_uri}: {each.description}" for each in OpenXmlValidator().validate(path).errors]


def check_workbook(path):
    assert faults(path) == []
    for sheet in openpyxl.load_workbook(path):
        assert len(sheet.title) <= 31 and not re.search(r"[][:*?/\\]", sheet.title)
        assert all((row.height or 0) <= 409 for row in sheet.row_dimensions.values())
        assert all(column.width <= 255 for column in sheet.column_dimensions.values())
        assert len(sheet.oddHeader.center.text or "") <= 255
        texts = [cell for row in sheet.values for cell in row if isinstance(cell, str)]
        assert all(len(text) <= 32_767 and text.count("\n") <= 253 for text in texts)


def check_document(path):
    assert faults(path) == []
    document = docx.Document(path)
    page, about = document.sections[0], document.core_properties
    assert max(page.page_width, page.page_height) <= Inches(22)
    assert all(len(each) <= 63 for each in document.element.xpath("//w:tblGrid"))
    assert all(len(each) <= 255 for each in (about.title, about.author, *(s.name for s in document.styles)))
    assert all(cell[-1].tag.endswith("}p") for cell in document.element.xpath("//w:tc"))
    pictures = document.element.xpath("//wp:docPr/@id")
    assert len(set(pictures)) == len(pictures)


@pytest.mark.slow
def test_the_demos_files_are_valid_and_a_broken_one_would_not_be(demo_folder, tmp_path):
    documents = list(demo_folder.glob("published/*/*/*-es.docx"))
    for path in documents:
        check_document(path)
        check_workbook(path.with_name(path.name.replace("bulletin", "workbook")).with_suffix(".xlsx"))
    for path, old, new in (
        (documents[0], b"<w:tblW ", b"<w:keepNext/><w:tblW "),
        (documents[0].with_name("workbook-es.xlsx"), b"<sheetData>", b"<row/><sheetData>"),
    ):
        with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / path.name, "w") as broken:
            for name in source.namelist():
                broken.writestr(name, source.read(name).replace(old, new))
        assert faults(tmp_path / path.name)


@pytest.mark.slow
def test_a_draft_with_the_longest_words_a_logo_a_template_and_the_annex_is_valid(demo, tmp_path):
    Image.new("CMYK", (900, 30)).save(tmp_path / "logo.jpg")
    template = docx.Document()
    template.settings.odd_and_even_pages_header_footer = True
    template.sections[0].different_first_page_header_footer = True
    template.save(tmp_path / "t.docx")
    settings = ["approval=true", "annex=true", f"logo={tmp_path / 'logo.jpg'}", f"editor_note={LONG_NOTE}"]
    settings += [f"title={'<&' * 100}", f"institute={'ñ' * 200}"]
    demo("fishery", "set", ANCHOVY[1], *settings, f"word_template={tmp_path / 't.docx'}")
    demo("run", "publish", *ANCHOVY)
    demo("draft", "--summary", "x" * 10_000, "--note", LONG_NOTE)
    check_document(tmp_path / "drafts" / ANCHOVY[1] / "bulletin-es.docx")
    check_workbook(path := tmp_path / "drafts" / ANCHOVY[1] / "workbook-es.xlsx")
    book = openpyxl.load_workbook(path)
    assert all("BORRADOR" in sheet.oddHeader.center.text for sheet in book)
    assert "".join(words for _, words in book["Notas"].values).count("Hubo mal tiempo.") == 800
