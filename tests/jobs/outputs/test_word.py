"""The Word file on an institute's template, and as another program opens it."""

import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.shared import Cm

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
