import csv
import io
import json
import re
from xml.etree import ElementTree

import docx
import openpyxl
import pytest

from jobs.outputs.files import slug
from jobs.outputs.tables import DataTable, to_csv

ANCHOVY = ("--fishery", "ensenada-anchovy")
HOSTILE = "=1+1 ../<script>alert('x')</script>\"$a$"


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_csv_and_json_hold_the_numbers_of_the_view(demo):
    def numbers(rows):
        return {
            (r["model"], r["target"], r["month"]): [float(r[c]) for c in ("lo95", "median", "hi80")]
            for r in rows
        }

    view = numbers(demo.rows("SELECT * FROM latest_forecasts WHERE fishery = 'ensenada-anchovy'"))
    assert numbers(read_csv(demo("export", *ANCHOVY, "--format", "csv").out)) == view
    assert numbers(json.loads(demo("export", *ANCHOVY, "--format", "json").out)["forecasts"]) == view
    assert numbers(json.loads(demo("show", "forecast", *ANCHOVY, "--format", "json").out)) == view


def test_hubverse_has_its_columns_and_one_row_for_each_quantile(demo):
    text = demo("export", *ANCHOVY, "--format", "hubverse").out
    assert text.startswith(
        "origin_date,target,horizon,location,target_date,output_type,output_type_id,value\n"
    )
    rows = read_csv(text)
    view = demo.rows(
        "SELECT * FROM forecast_quantiles WHERE fishery = 'ensenada-anchovy' AND model = 'ensemble'"
    )
    assert sorted(
        (r["target"], r["target_date"], float(r["output_type_id"]), float(r["value"])) for r in rows
    ) == sorted((r["target"], f"{r['month']}-01", r["level"], r["value"]) for r in view)
    assert {(row["origin_date"], row["output_type"]) for row in rows} == {("1978-12-01", "quantile")}


def test_the_workbook_has_numbers_as_numbers_and_a_sheet_of_notes(demo, tmp_path):
    demo("export", *ANCHOVY, "--out", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    first = next(book["Pronóstico"].iter_rows(min_row=2))
    median = (
        "SELECT median FROM latest_forecasts WHERE fishery = 'ensenada-anchovy' "
        "AND model = 'ensemble' AND target = 'cpue' AND horizon = 1"
    )
    assert [cell.value for cell in first[:4]] == ["CPUE", "1979-01", 1, pytest.approx(demo.value(median))]
    assert first[3].number_format == "#,##0"
    assert any("desactualizados" in row[1] for row in book["Notas"].iter_rows(values_only=True))


def test_a_past_issue_is_exported_as_it_was_issued(cardumen, set_clock, tmp_path):
    def issue(*choice):
        cardumen("bulletin", "--out", tmp_path / "b.html", *choice)
        texts = [cardumen("export", "--format", form, *choice).out for form in ("csv", "json", "hubverse")]
        return [*texts, (tmp_path / "b.html").read_text(encoding="utf-8")]

    set_clock("2019-01-10T00:00Z")
    cardumen.load_months(48)
    cardumen("fishery", "set", "sardina", "editor_note=Enero")
    cardumen("run", "monthly")
    january = issue()
    set_clock("2020-02-10T00:00Z")
    cardumen.load("month,catch\n2018-12,1\n2019-01,700")
    cardumen("imports", "undo", 1)
    cardumen.load_months(50, seed=1)
    cardumen("fishery", "set", "sardina", "editor_note=Febrero", "horizon=3")
    cardumen("run", "monthly")
    assert issue("--origin", "2018-12") == issue("--run", 1) == january
    assert "no issue" in cardumen("export", "--origin", "2001-01", status=2).err
    assert "not a successful" in cardumen("export", "--run", 99, status=2).err


def test_an_export_never_overwrites_a_store(demo):
    assert "is a database" in demo("export", *ANCHOVY, "--out", demo.db, status=2).err
    assert "is a folder" in demo("export", *ANCHOVY, "--out", demo.folder, status=2).err
    assert demo.value("SELECT count(*) FROM forecasts") > 0


def test_names_become_file_names_that_are_safe_and_distinct():
    names = ["sardina", "Sardina", "sardiña", "../x", "..", "con", "a/b", "a-b", "鰯", "x" * 100, HOSTILE]
    slugs = [slug(name) for name in names]
    assert len(set(slugs)) == len(names)
    assert slugs[0] == "sardina"
    assert all(name.replace("-", "").isalnum() and name.isascii() and name != "con" for name in slugs)


def test_users_text_stays_text_in_everything_published(local, tmp_path):
    local.load_months(30, fishery=HOSTILE)
    local(
        "fishery",
        "set",
        "--all",
        *(f"{name}={HOSTILE}" for name in ("editor_note", "institute", "effort_unit")),
    )
    local.load(
        "month,effort\n" + "\n".join(f"2017-0{month},{month}" for month in range(1, 7)), fishery=HOSTILE
    )
    local("fishery", "set", "--all", "cpue_unit=t\vpor viaje", "title=<r><t>x</t></r>")
    local("run", "monthly")
    local("run", "publish")
    (folder,) = (tmp_path / "published").glob("*/*")
    for page in [*(tmp_path / "published").rglob("*.html"), *folder.glob("figures/*.svg")]:
        assert not re.search("<script|<r>", page.read_text(encoding="utf-8"))
    words = "".join(ElementTree.parse(folder / "figures/forecast-cpue-es.svg").getroot().itertext())
    assert "t por viaje" in words
    assert HOSTILE in [paragraph.text for paragraph in docx.Document(folder / "bulletin-es.docx").paragraphs]
    assert "&lt;script&gt;" in (folder / "bulletin-es.html").read_text(encoding="utf-8")
    cells = [
        cell for sheet in openpyxl.load_workbook(folder / "workbook-en.xlsx") for row in sheet for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == HOSTILE} == {"s"}
    assert any("<r><t>x" in str(cell.value) for cell in cells)
    assert not any(cell.data_type == "f" for cell in cells)
    for name in ("forecast.csv", "hubverse.csv"):
        values = {
            value for row in read_csv((folder / name).read_text(encoding="utf-8")) for value in row.values()
        }
        assert {value for value in values if "script" in value and "t/" not in value[:2]} == {f"'{HOSTILE}"}


@pytest.mark.parametrize("name", ["a;=1+1;", 'a;"=1+1";', "a\t@SUM(1)", "a\n+1", "a; -1+1"])
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits_the_line(name):
    text = to_csv(DataTable(["fishery", "n"], [[name, -1.5]]))
    for separator in ",;\t":
        cells = [cell.strip('" ') for line in text.splitlines() for cell in line.split(separator)]
        assert [cell for cell in cells if cell.startswith(("=", "+", "-", "@")) and cell != "-1.5"] == []
    assert read_csv(text)[0]["fishery"].replace("'", "") == name


def test_the_spanish_workbook_gives_quantities_units_and_bases_in_spanish(demo, tmp_path):
    demo("export", "--fishery", "ensenada-anchovy", "--out", tmp_path / "libro.xlsx")
    cells = {
        cell for row in openpyxl.load_workbook(tmp_path / "libro.xlsx")["Evaluación"].values for cell in row
    }
    assert {"viajes", "esta flota, peso desembarcado", "dudoso"} <= cells
    assert not {"trips", "this fleet, landed weight", "doubtful"} & cells
    assert {"Límite de captura", "Capacidad de carga, K: error estándar", "Regla de oro"} <= cells
    codes = "SELECT model FROM latest_estimates UNION SELECT quantity FROM latest_estimates"
    assert {code.capitalize() for code in demo.column(codes) if re.search("[_-]", code)} & cells == set()
