import io
import struct
from datetime import date

import pytest
import xlwt

ROWS = [["Fecha", "Captura"], [date(1972, 1, 1), 1.226], [date(1972, 2, 1), 485]]
LANDED = {"1972-01": 1.226, "1972-02": 485}
DATE = xlwt.easyxf(num_format_str="mmm-yy")


def old_workbook(edit=None, mac=False, **sheets):
    book = xlwt.Workbook()
    book.dates_1904 = mac
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, *[DATE] * isinstance(value, date))
    if edit:
        edit(book.get_sheet(0))
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("mac", [False, True])
def test_dates_and_numbers_are_read_in_either_calendar(series, mac):
    assert series(old_workbook(mac=mac, Datos=ROWS)) == LANDED


def test_an_error_is_missing_and_not_its_code(series):
    content = old_workbook(lambda s: s.row(3).set_cell_error(1, "#DIV/0!"), Datos=[*ROWS, ["mar-72"]])
    assert series(content) == LANDED


def test_a_cell_shown_as_a_percentage_is_one(read):
    def as_percent(sheet):
        for row, share in ((1, 0.255), (2, 0.745)):
            sheet.write(row, 1, share, xlwt.easyxf(num_format_str="0.0%"))

    content = old_workbook(as_percent, Datos=[["age", "percent"], [0], [1]])
    assert list(read(content).table["percent"]) == [25.5, 74.5]


def test_a_hidden_sheet_is_read_only_when_named(series):
    content = old_workbook(lambda s: setattr(s, "visibility", 1), Viejo=ROWS[:2], Datos=ROWS)
    assert series(content) == LANDED
    assert series(content, "--sheet viejo") == {"1972-01": 1.226}


def test_a_cut_or_oversized_workbook_is_refused(refusal, monkeypatch):
    content = old_workbook(Datos=ROWS)
    assert "damaged" in refusal(content[: len(content) // 2])
    monkeypatch.setattr("storage.readers.instructions.MAX_XLS_BYTES", 1000)
    assert "larger than 1,000 bytes" in refusal(content)


def test_a_loop_in_the_chain_of_sectors_is_refused(refusal):
    def sector(form, *values):
        return struct.pack(f"<{form}", *values).ljust(512, b"\0")

    def entry(name, kind, child, start, size):
        text = name.encode("utf-16-le")
        return struct.pack("<64sHBB3i36x2i4x", text, len(text) + 2, kind, 1, -1, -1, child, start, size)

    # The header, then the sectors' table, the directory, the short sectors' table (all zeros), and them.
    header = old_workbook(Datos=ROWS)[:44] + struct.pack("<9i", 1, 1, 0, 4096, 2, 1, -2, 0, 0)
    directory = entry("Root Entry", 5, 1, 3, 512) + entry("Workbook", 2, -1, 0, 128)
    content = header.ljust(512, b"\xff") + sector("4i", -3, -2, -2, -2) + sector("256s", directory)
    assert "damaged" in refusal(content + bytes(1024))


def test_a_merged_closure_covers_its_months(series):
    rows = [*ROWS, ["mar-72"], ["abr-72"], ["may-72"]]
    content = old_workbook(lambda sheet: sheet.write_merge(3, 4, 1, 1, "veda"), Datos=rows)
    assert series(content, variable="closed") == {"1972-03": 1, "1972-04": 1}
