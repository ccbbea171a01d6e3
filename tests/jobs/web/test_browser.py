"""The editor's whole job, in Spanish, in a real browser."""

import shutil
import subprocess
from pathlib import Path

import docx
import openpyxl
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

AGENCY_FILE = Path(__file__).parents[4] / "shared" / "files" / "sernapesca_2023.xlsx"
MONTHS = ["ENE", "FEB", "MAR", "ABR", "MAY", "JUN", "JUL", "AGO", "SEP", "OCT", "NOV", "DIC"]
PATIENCE_MS = 180_000


def yearbook(path, year, anchovy):
    """Laid out as the agency's is."""
    book = openpyxl.Workbook()
    for row in (
        [f"CHILE, DESEMBARQUE TOTAL AÑO {year}"],
        ["POR ESPECIE Y MES"],
        ["(En toneladas)"],
        [],
        ["ESPECIE", *MONTHS[: len(anchovy)], "Total"],
        ["Anchoveta", *anchovy, sum(anchovy)],
        *([f"Especie {letter}", *[40] * len(anchovy), 40 * len(anchovy)] for letter in "ABCDEFGHIJ"),
    ):
        book.active.append(row)
    book.save(path)
    return path


@pytest.fixture(scope="module")
def browser(require):
    """For this module only: while Playwright runs, nothing else in the process can use asyncio."""
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    program = require(chromium, "Chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    with browser.new_context(locale="es-CL") as context:
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()


def test_an_editor_goes_from_a_workbook_to_an_approved_bulletin_adds_a_month_and_undoes_it(
    page, serve, local, tmp_path
):
    ours = [9000, 31000, 63129, 88000, 70000, 52000, 30000, 8000, 4000, 21000, 46000, 27000]
    first = AGENCY_FILE if AGENCY_FILE.exists() else yearbook(tmp_path / "2023.xlsx", 2023, ours)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))

    def press(name):
        page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first.click()

    process, address = serve(local, language="")  # the browser's language decides
    page.goto(address)
    assert "token" not in page.url
    press("Empezar con un archivo")
    page.get_by_label("Arrastre aquí un archivo").set_input_files(first)
    page.get_by_label("Nombre de la pesquería").fill("Anchoveta de Chile")
    press("Leer el archivo")
    page.get_by_label("¿Cómo hay que leerlo?").select_option(label="Solo 'Anchoveta'")
    press("Continuar")
    expect(page.locator("#count-new")).to_have_text("12")
    expect(page.locator("tr.body td.figure").nth(2)).to_have_text("63129")
    assert not Path(local.db).exists()
    press("Confirmar y guardar")
    press("Seguir al boletín")

    expect(page.get_by_role("heading", name="Borrador del número 1")).to_be_visible()
    expect(page.locator("#progress")).to_be_hidden()
    page.get_by_label("Resumen").fill("Un año <b>flojo</b> para la flota.")
    press("Guardar el texto")
    expect(page.frame_locator("iframe").get_by_text("Un año <b>flojo</b> para la flota.")).to_be_visible()
    page.get_by_label("Aprobado por").fill("Redacción")
    press("Aprobar y publicar")
    expect(page.get_by_text("El número 1 quedó aprobado y publicado.")).to_be_visible()
    with page.expect_download() as download:
        press("Descargar Word")
    words = "\n".join(paragraph.text for paragraph in docx.Document(download.value.path()).paragraphs)
    assert "Anchoveta de Chile" in words
    assert "Un año <b>flojo</b> para la flota." in words
    assert "BORRADOR" not in words
    assert local.rows("SELECT status, approved_by FROM issues") == [
        {"status": "published", "approved_by": "Redacción"}
    ]

    record = "SELECT month, catch FROM monthly_data ORDER BY month"
    before = local.rows(record)
    assert before[2] == {"month": "2023-03", "catch": 63129}
    press("Cargar datos")
    page.get_by_label("Arrastre aquí un archivo").set_input_files(
        yearbook(tmp_path / "b.xlsx", 2024, [12345])
    )
    press("Leer el archivo")
    expect(page.get_by_text("Se leyó con el plan guardado de la importación 1.")).to_be_visible()
    press("Confirmar y guardar")
    expect(page.get_by_text("Importación 2, del")).to_be_visible()
    assert local.rows(record) == [*before, {"month": "2024-01", "catch": 12345}]
    press("Deshacer esta importación")
    expect(page.get_by_text("Esta importación está deshecha.")).to_be_visible()
    assert local.rows(record) == before

    fishery, service = ("record", "settings", "issue/", "name"), ("backups", "schedule", "fisheries")
    paths = (*(f"fishery/1/{each}" for each in fishery), *(f"service/{each}" for each in service))
    for path in ("", "data/", "data/sources", "queries", *paths):
        page.close()
        page = page.context.new_page()
        page.set_viewport_size({"width": 360, "height": 740})
        assert page.goto(address.partition("?")[0] + path).ok
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
    press("Cerrar la mesa de edición")
    expect(page.get_by_text("La mesa de edición está cerrada")).to_be_visible()
    assert process.wait(60) == 0
    assert process.stdout.read() == ""
    assert faults == []


def test_a_year_of_ports_folds_to_fit_a_phone(page, local, tmp_path):
    for port in ("norte", "sur"):
        local.load_months(24, fishery=f"p-{port}")
    local("fishery", "set", "total", "parts=p-*", "horizon=1")
    local("run", "monthly", "--fishery", "total")
    local("bulletin", "--fishery", "total", "--out", tmp_path / "total.html")
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((tmp_path / "total.html").as_uri())
    table = page.locator("#table-ports-catch")
    assert table.bounding_box()["width"] <= 360
    heading = table.locator("td").nth(11).evaluate("cell => getComputedStyle(cell, '::before').content")
    assert heading == '"Dic"'


def test_a_half_typed_form_and_its_file_outlive_a_change_of_language_and_a_mistake(
    page, serve, local, tmp_path
):
    local.load_months(3)
    Image.new("RGB", (40, 20)).save(tmp_path / "sello.png")
    address = serve(local, "--no-schedule", language="")[1]
    page.goto(address)
    page.goto(address.partition("?")[0] + "fishery/1/settings")
    page.get_by_label("Instituto", exact=True).fill("Centro de Ensenada")
    page.get_by_label("Unidad de esfuerzo", exact=True).select_option(label="lances")
    page.locator("#logo").set_input_files(tmp_path / "sello.png")
    page.locator("#quota").fill("mucha")
    local("fishery", "set", "sardina", "title=Set meanwhile")
    page.get_by_role("link", name="English").click()
    expect(page.get_by_label("Institute", exact=True)).to_have_value("Centro de Ensenada")
    page.get_by_role("button", name="Save the settings").click()
    expect(page.get_by_label("Quota", exact=True)).to_be_focused()
    page.get_by_role("link", name="Español").click()
    page.get_by_label("Cuota", exact=True).fill("900")
    expect(page.get_by_label("sello.png")).to_be_checked()
    page.get_by_role("button", name="Guardar los ajustes").click()
    expect(page.locator(".news")).to_be_visible()
    saved = {row["name"]: row["value"] for row in local.rows("SELECT * FROM setting")}
    assert saved.pop("logo").startswith("data:image/png")
    assert saved == {
        "title": "Set meanwhile",
        "institute": "Centro de Ensenada",
        "effort_unit": "sets",
        "quota": "900",
    }


def test_showing_a_query_twice_leaves_its_buttons_working(page, serve, local):
    local.load_months(3)
    page.goto(serve(local, "--no-schedule", language="")[1])
    page.get_by_role("link", name="Consultas").click()
    for _ in range(2):
        page.get_by_role("button", name="Mostrar").click()
        page.wait_for_url("**#answer")
    page.locator("form:has(#query) button").click()
    expect(page.locator("body[data-answered]")).to_be_attached()


def test_a_draft_left_open_through_a_correction_keeps_the_typing_and_publishes_no_old_figure(
    page, serve, local
):
    def press(name):
        page.get_by_role("button", name=name).first.click()

    local.load("month,catch\n2015-11,30\n2015-12,52\n2016-01,41\n2016-02,45.5")
    local("fishery", "set", "sardina", "approval=true", "horizon=1")
    local("run", "due")
    address = serve(local, language="")[1]
    page.goto(address)
    page.goto(f"{address.partition('?')[0]}fishery/1/issue/")
    page.get_by_label("nota para este número").fill("Hubo 45,5 t.\nY mal tiempo.")
    local.load("month,catch\n2016-02,20")
    local("run", "due")
    for language, label in (("English", "Approved by"), ("Español", "Aprobado por")):
        page.get_by_role("link", name=language).click()
        page.get_by_label(label).fill("Ana")
    press("Aprobar y publicar")
    expect(page.get_by_text("Lo que usted había escrito no entró en el borrador")).to_be_visible()
    assert "20\xa0t" in page.get_by_label("Resumen").input_value()
    press("Usarlo en el borrador")
    expect(page.locator("#moved")).to_contain_text("45,5")
    press("Aprobar y publicar")
    expect(page.locator("#checked-mistake")).to_be_visible()
    page.get_by_label("nota para este número").fill("Hubo mal tiempo.")
    press("Guardar el texto")
    expect(page.locator("#moved")).to_have_count(0)
    press("Aprobar y publicar")
    expect(page.get_by_text("El número 1 quedó aprobado y publicado.")).to_be_visible()
    published = page.frame_locator("iframe").locator("#summary")
    expect(published).to_contain_text("Hubo mal tiempo.")
    expect(published).not_to_contain_text("45,5")


def test_every_printed_page_of_a_draft_is_marked(page, demo, tmp_path, require):
    pdftotext = require(shutil.which("pdftotext"), "Poppler")
    demo("fishery", "set", "ensenada-anchovy", "approval=true", "title=Anchoa")
    demo("bulletin", "--fishery", "ensenada-anchovy", "--out", tmp_path / "draft.html")
    page.goto((tmp_path / "draft.html").as_uri())
    page.pdf(path=tmp_path / "draft.pdf")
    words = subprocess.check_output([pdftotext, "-raw", tmp_path / "draft.pdf", "-"], encoding="utf-8")
    pages = ["".join(each.split()) for each in words.split("\f")[:-1]]
    assert len(pages) > 3
    assert all("BORRADOR" in each for each in pages)
