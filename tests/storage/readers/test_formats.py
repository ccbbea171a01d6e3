import bz2
import gzip
import io
import lzma
import zipfile
from datetime import date

import numpy as np
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from scipy.io import netcdf_file

from storage.readers import instructions as limits

TEXT = b"month,catch\n1972-01,485\n1972-02,1226\n"
LANDED = {"1972-01": 485, "1972-02": 1226}


def zipped(files):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return saved.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


PACKERS = [gzip.compress, bz2.compress, lzma.compress, lambda text: zipped({"a.csv": text, "LEAME.txt": "x"})]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_table_is_read_unless_it_is_cut_short_or_too_large(series, refusal, monkeypatch, pack):
    assert series(pack(TEXT)) == LANDED
    assert "Copy it again" in refusal(pack(TEXT)[:-9])
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    assert "limit" in refusal(pack(TEXT + b"\n" * 2000))


def test_one_of_an_archives_tables_is_chosen(series, refusal, workbook):
    content = zipped({"a.csv": TEXT, "b.xlsx": workbook(Hoja=[["month", "catch"], ["1980-01", 7]])})
    assert "member=a.csv" in refusal(content) and "member=b.xlsx" in refusal(content)
    assert series(content, "--set member=b.xlsx") == {"1980-01": 7}


def test_an_ods_is_read_by_its_values_with_its_repeats_and_merged_cells(series):
    def cell(text, more="", tag="table-cell"):
        return f"<table:{tag} {more}><text:p>{text}</text:p></table:{tag}>"

    def number(shown, value, more=""):
        return cell(shown, f'office:value-type="float" office:value="{value}" {more}')

    rest = '<table:table-cell table:number-columns-repeated="16380"/>'
    rows = [
        [cell(name) for name in ("Año", "Mes", "Viajes", "Captura")],
        [
            number(1972, 1972, 'table:number-rows-spanned="2"'),
            cell("ene"),
            number(2, 2),
            number("1,23", 1.226),
        ],
        [
            cell(1970, tag="covered-table-cell"),
            cell("feb"),
            number(5, 5, 'table:number-columns-repeated="2"'),
        ],
    ]
    body = "".join(f"<table:table-row>{''.join(row)}{rest}</table:table-row>" for row in rows)
    body += f'<table:table-row table:number-rows-repeated="1048573">{rest}</table:table-row>'
    names = (
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    content = (
        f'<office:document-content {" ".join(names)}><table:table table:name="Hoja">{body}</table:table>'
    )
    assert series(zipped({"content.xml": content + "</office:document-content>"})) == {
        "1972-01": 1.226,
        "1972-02": 5,
    }


def test_day_numbers_of_a_1904_workbook_count_from_1904(series, workbook):
    def old_macintosh(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    days = [(date(2020, month, 1) - date(1904, 1, 1)).days for month in (1, 2)]
    content = workbook(old_macintosh, Hoja=[["Fecha", "Captura"], *([day, 5] for day in days)])
    assert series(content) == {"2020-01": 5, "2020-02": 5}


def test_a_workbooks_main_part_may_have_any_name(series, workbook):
    parts = parts_of(workbook(Hoja=[["month", "catch"], *LANDED.items()]))
    old, new = "workbook.xml", "workbook2.xml"
    renamed = {
        name.replace(old, new): part.replace(old.encode(), new.encode()) for name, part in parts.items()
    }
    assert series(zipped(renamed)) == LANDED


def fill_grid(file):
    """Two months on latitudes 0 and 60, packed in hundredths of a kelvin, with one cell of land."""
    axes = {"time": [14, 45], "lat": [0, 60], "lon": [280, 281]}
    for name, values in axes.items():
        file.createDimension(name, 2)
        file.createVariable(name, "f8", (name,))[:] = values
    file.variables["time"].units = "days since 2020-01-01"
    sst = file.createVariable("analysed_sst", "i2", tuple(axes))
    sst[:] = np.array([[[2400, 2600], [1000, -999]], [[2500, 2700], [1100, -999]]])
    sst.units, sst.scale_factor, sst.add_offset, sst.missing_value = "kelvin", 0.01, 273.15, -999


@pytest.fixture(params=["classic", "netcdf-4"])
def grid(request, tmp_path):
    opener = netcdf_file if request.param == "classic" else pytest.importorskip("h5netcdf.legacyapi").Dataset
    with opener(tmp_path / "grid.nc", "w") as file:
        fill_grid(file)
    return tmp_path / "grid.nc"


def test_a_grid_is_averaged_by_area_over_the_sea_in_its_box(series, refusal, grid):
    assert "--set box=0,60,280,281" in refusal(grid)
    # A cell at 60 degrees has half the area of one on the equator.
    whole = {"2020-01": (24 + 26 + 10 / 2) / 2.5, "2020-02": (25 + 27 + 11 / 2) / 2.5}
    assert series(grid, "--set box=0,60,280,281", "sst") == pytest.approx(whole, abs=1e-3)
    west = series(grid, "--set box=-5,5,-80.5,-79.5", "sst")
    assert west == pytest.approx({"2020-01": 24, "2020-02": 25}, abs=1e-3)
    assert "no cell" in refusal(grid, "--set box=10,20,0,5")
    assert "damaged" in refusal(grid.read_bytes()[:200])


def test_a_grid_with_only_deep_levels_is_not_taken_for_the_surface(series, refusal, tmp_path):
    for shallowest in (5, 200):
        with netcdf_file(tmp_path / f"{shallowest}.nc", "w") as file:
            axes = {"time": [14, 45], "depth": [shallowest, 300], "lat": [0], "lon": [280]}
            for name, values in axes.items():
                file.createDimension(name, len(values))
                file.createVariable(name, "f8", (name,))[:] = values
            file.variables["time"].units = "days since 2020-01-01"
            file.createVariable("temperature", "f8", tuple(axes))[:] = np.reshape(
                [18, 9, 19, 9], (2, 2, 1, 1)
            )
            file.variables["temperature"].units = "degree_C"
    assert series(tmp_path / "5.nc", "", "sst") == {"2020-01": 18, "2020-02": 19}
    assert "200 m" in refusal(tmp_path / "200.nc")


@pytest.mark.parametrize("remembered", [3, 10_000])
def test_a_table_loaded_in_many_batches_keeps_every_cell(series, monkeypatch, remembered):
    monkeypatch.setattr("storage.readers.files.table.CELLS_AT_A_TIME", 1)
    monkeypatch.setattr("storage.readers.files.table.REMEMBERED_TEXTS", remembered)
    catches = {f"{1900 + n // 12}-{n % 12 + 1:02d}": n * 7 % 311 for n in range(1000)}
    assert (
        series("month,catch\n" + "".join(f"{month},{catch}\n" for month, catch in catches.items())) == catches
    )
