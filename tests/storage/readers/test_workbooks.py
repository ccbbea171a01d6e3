import io
import zipfile
from datetime import date, datetime

ROWS = [["month", "catch"], ["1972-01", 485], ["1972-02", 1226]]
LANDED = {"1972-01": 485, "1972-02": 1226}


def edited(content, old, new):
    """The workbook with a piece of its XML replaced, as another program would have written it."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as target:
        # openpyxl writes an empty element in another way where lxml is installed.
        parts = {name: source.read(name).replace(b"<v></v>", b"<v />") for name in source.namelist()}
        assert any(old in part for part in parts.values())
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return saved.getvalue()


def test_dates_and_numbers_stored_as_such_are_never_ambiguous(series, workbook):
    rows = [["Fecha", "Captura"], [date(1972, 1, 1), 1.226], [datetime(1972, 2, 1), 485], ["mar-72", "2,5"]]
    assert series(workbook(Datos=rows)) == {"1972-01": 1.226, "1972-02": 485, "1972-03": 2.5}


def test_merged_titles_headers_and_years_are_understood(series, workbook):
    rows = [
        [None, "Desembarques de anchoveta"],
        [],
        [None, "Año", "Mes", "Captura", None],
        [None, None, None, "kg", "% del año"],
        [None, 1972, "Enero", 485000, 28.3, None, "revisar"],
        [None, None, "Febrero", 1226000, 71.7],
    ]

    def merge(sheet):
        for cells in ("B1:E1", "B3:B4", "C3:C4", "D3:E3", "B5:B6"):
            sheet.merge_cells(cells)

    assert series(workbook(merge, Datos=rows)) == LANDED


def test_the_one_sheet_with_a_table_is_found(series, workbook):
    assert series(workbook(Portada=[["Anuario"], ["Edición", 3]], Vacía=[], Datos=ROWS)) == LANDED


def test_several_tables_are_refused_until_a_sheet_is_chosen(series, refusal, workbook):
    content = workbook(**{"1971": [["Mes", "Captura"], ["dic", 7]], "Año 1972": ROWS})
    assert "'1971', 'Año 1972'" in refusal(content) and "--sheet" in refusal(content)
    assert series(content, "--sheet 1971") == {"1971-12": 7}
    assert series(content, "--sheet 2") == series(content, "--sheet 'ano 1972'") == LANDED
    assert "'Año 1972'" in refusal(content, "--sheet Otra")


def test_a_formula_without_a_result_is_refused_and_not_read_as_missing(series, refusal, workbook):
    content = workbook(Datos=[*ROWS[:2], ["1972-02", "=1200+26"]])
    assert "row 3" in refusal(content) and "formula" in refusal(content)
    assert "formula" in refusal(edited(content, b"<v />", b"<v>0</v>"))
    assert series(edited(content, b"<v />", b"<v>1226</v>")) == LANDED


def test_totals_without_results_do_no_harm(series, workbook):
    rows = [["Año", "Ene", "Feb", "Total"], [1972, 485, 1226, "=B2+C2"], ["Total", "=B2", "=C2", "=D2"]]
    assert series(workbook(Captura=rows)) == LANDED


def test_a_cell_shown_as_a_percentage_is_one(read, workbook):
    def as_percent(sheet):
        sheet["B2"].number_format = sheet["B3"].number_format = "0.0%"

    content = workbook(as_percent, Datos=[["age", "percent"], [0, 0.255], [1, 0.745]])
    assert list(read(content).table["percent"]) == [25.5, 74.5]


def test_rows_past_a_wrongly_recorded_size_are_read(series, workbook):
    assert series(edited(workbook(Datos=ROWS), b'ref="A1:B3"', b'ref="A1:B2"')) == LANDED


def test_a_damaged_or_oversized_workbook_is_refused(refusal, workbook, monkeypatch):
    content = workbook(Datos=ROWS)
    assert "damaged" in refusal(content[: len(content) // 2])
    assert "damaged" in refusal(edited(content, b"</sheetData>", b"<"))
    monkeypatch.setattr("storage.readers.instructions.MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to more than 1,000 bytes" in refusal(content)


def test_a_merged_closure_covers_its_months_and_a_merged_figure_is_refused(series, refusal, workbook):
    def merged(cell):
        rows = [["Año", "Ene", "Feb", "Mar", "Abr"], [1972, 485, cell, None, 7]]
        return workbook(lambda sheet: sheet.merge_cells("C2:D2"), Captura=rows)

    assert series(merged("VEDA"), variable="closed") == {"1972-02": 1, "1972-03": 1}
    assert "merged over 2 columns" in refusal(merged(900))
