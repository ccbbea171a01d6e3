"""The Word file on an institute's template, and as another program opens it."""

import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.oxml.ns import qn
from docx.shared import Cm
from PIL import Image

from jobs.settings.logo import logo_as_png

ANCHOVY = ("--fishery", "ensenada-anchovy", "--sections", "summary,landings")


def letterhead():
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Instituto de Pesca"
    document.sections[0].left_margin = Cm(4)
    document.styles["Heading 1"].font.name = "Georgia"
    document.add_paragraph("Las cifras del mes pasado")
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def altered(content, part, old, new):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return copy.getvalue()


@pytest.mark.parametrize("kind", [b".document.main", b".template.main"])
def test_a_template_lends_its_design_and_none_of_its_text(demo, tmp_path, kind):
    template, out = tmp_path / "plantilla.dotx", tmp_path / "b.docx"
    template.write_bytes(altered(letterhead(), "[Content_Types].xml", b".document.main", kind))
    demo("fishery", "set", "ensenada-anchovy", f"word_template={template}")
    template.unlink()
    demo("bulletin", *ANCHOVY, "--out", out)
    document = docx.Document(out)
    assert document.sections[0].header.paragraphs[0].text == "Instituto de Pesca"
    assert document.sections[0].left_margin.cm == pytest.approx(4, abs=0.01)
    assert document.styles["Heading 1"].font.name == "Georgia"
    assert "Resumen" in [each.text for each in document.paragraphs if each.style.name == "Heading 1"]
    assert not any("mes pasado" in each.text for each in document.paragraphs)


def test_a_bad_template_is_refused_with_its_reason_and_nothing_is_written(demo, tmp_path):
    template, out, good = tmp_path / "plantilla.docx", tmp_path / "b.docx", letterhead()
    for content, reason in (
        (b"", "not a Word document"),
        (good[: len(good) // 2], "damaged"),
        (altered(good, "word/styles.xml", b"</w:styles>", b""), "damaged"),
        (altered(good, "[Content_Types].xml", b".document.main", b".macroEnabled.main"), "macros"),
        (good + bytes(2_000_000), "too large"),
    ):
        template.write_bytes(content)
        assert reason in demo("bulletin", *ANCHOVY, "--template", template, "--out", out, status=2).err
        assert reason in demo("fishery", "set", "ensenada-anchovy", f"word_template={template}", status=2).err
    assert not out.exists()


@pytest.mark.slow
def test_libreoffice_reads_the_words_and_the_tables(demo_folder, tmp_path):
    if not (office := shutil.which("soffice")):
        pytest.skip("needs LibreOffice")
    (path,) = demo_folder.glob("published/ensenada-anchovy/*/bulletin-es.docx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        office,
        profile,
        "--headless",
        "--convert-to",
        "txt:Text (encoded):UTF8",
        "--outdir",
        tmp_path,
        path,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    words = " ".join((tmp_path / "bulletin-es.txt").read_text(encoding="utf-8-sig").split())
    assert "En diciembre de 1978 se desembarcaron 7 610 t" in words
    assert "ago 1978 33 270 29 611" in words


def image(size, form="PNG", mode="RGB", colour="red"):
    content = io.BytesIO()
    Image.new(mode, size, colour).save(content, form)
    return content.getvalue()


def svg(inside):
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 30 10">{inside}</svg>'.encode()


@pytest.mark.parametrize(
    ("logo", "shape"),
    [
        (svg('<rect width="30" height="10" fill="red"/>'), 3),
        (image((40, 20), "JPEG", "CMYK", (0, 255, 255, 0)), 2),
        (image((3000, 100)), 30),
    ],
    ids=["svg", "cmyk", "wide"],
)
def test_a_logo_is_drawn_whole_and_within_the_page_on_a_template_too(local, tmp_path, logo, shape):
    local.load("year,catch\n2017,10\n2018,12\n2019,11")
    (tmp_path / "logo").write_bytes(logo)
    (tmp_path / "t.docx").write_bytes(letterhead())
    local("fishery", "set", "sardina", f"logo={tmp_path / 'logo'}", f"word_template={tmp_path / 't.docx'}")
    local("run", "annual")
    local("bulletin", "--sections", "summary", "--out", tmp_path / "b.docx")
    document = docx.Document(tmp_path / "b.docx")
    (drawn,), page = document.inline_shapes, document.sections[0]
    assert drawn.width / drawn.height == pytest.approx(shape, rel=0.01)
    assert drawn.width <= page.page_width - page.left_margin - page.right_margin
    assert drawn.height <= Cm(1.5)
    (part,) = document.part.package.image_parts
    assert Image.open(io.BytesIO(part.blob)).getpixel((5, 5)) == pytest.approx((255, 0, 0, 255), abs=3)


def test_a_logo_that_is_cut_off_is_refused_and_an_svg_draws_no_other_file(local, tmp_path):
    local.load_months(3)
    for whole in (image((300, 300)), image((300, 300), "JPEG"), image((300, 300), "GIF"), svg("<g/>" * 50)):
        (tmp_path / "logo").write_bytes(whole[: len(whole) * 2 // 3])
        assert "cut short" in local("fishery", "set", "sardina", f"logo={tmp_path / 'logo'}", status=2).err
    (tmp_path / "photo.png").write_bytes(image((30, 10)))
    linking = svg(f'<image href="{tmp_path / "photo.png"}" width="30" height="10"/>')
    assert Image.open(io.BytesIO(logo_as_png(linking))).getbbox() is None


def test_half_width_charts_stand_side_by_side(demo_folder):
    (path,) = demo_folder.glob("published/ensenada-anchovy/*/bulletin-es.docx")
    document = docx.Document(path)
    pairs = [[cell.text for cell in table.rows[0].cells] for table in document.tables]
    assert any("Temperatura del mar" in pair[0] and "Surgencia" in pair[1] for pair in pairs)


def test_a_template_gets_one_column_and_page_numbers_and_a_letterhead_in_its_body_a_warning(
    demo, tmp_path, caplog
):
    template, out, own = tmp_path / "t.docx", tmp_path / "b.docx", docx.Document()
    own.sections[0]._sectPr.find(qn("w:cols")).set(qn("w:num"), "2")
    own.add_paragraph("Instituto de Pesca")
    own.save(template)
    summary = ("--fishery", "ensenada-anchovy", "--sections", "summary")
    demo("bulletin", *summary, "--template", template, "--out", out)
    demo("bulletin", *summary, "--template", out, "--out", template)
    assert caplog.text.count("move them to the header") == 1
    for path in (out, template):
        page = docx.Document(path).sections[0]
        assert page._sectPr.xpath("w:cols") == []
        assert page.footer._element.xpath(".//@w:instr") == ["PAGE"]


def test_an_svg_keeps_its_lettering_where_its_font_is_missing():
    lettered = svg('<text y="8" font-size="8" font-family="No Such Font">INP</text>')
    assert Image.open(io.BytesIO(logo_as_png(lettered))).getbbox()
