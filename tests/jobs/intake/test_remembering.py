"""One memory of layouts, for `import`, the sources and the desk."""

import os

import pytest

CATCHES = "SELECT catch FROM monthly_data ORDER BY month"
FIRST = "Año,Mes,Captura\n2023,1,12000\n2023,2,13000\n"
NOTED = "Año,Mes,Captura (t)\n2023,{month},120\nNota: {note}\n"


@pytest.mark.parametrize(
    "later",
    [
        "Año,Mes,Captura\n2023,3,14000\n",
        "Año,Mes,Captura,Observaciones\n2023,3,14000,lluvia\n",
        "Año,Mes,Notas,Captura\n2023,3,,14000\n",
    ],
)
def test_a_unit_is_remembered_and_both_readings_are_named(local, later):
    local.load(FIRST, "--unit", "catch=kg")
    said = local.load(later).out
    assert local.column(CATCHES) == [12, 13, 14]
    assert "Warning" not in said and "14 t" in said and "14,000 t" in said


def test_an_odd_cell_is_asked_about_and_the_unit_stays(local):
    local.load(FIRST, "--unit", "catch=kg")
    later = "Año,Mes,Captura\n2023,3,14000\n2023,4,pendiente\n"
    assert "Stores catch: 14 t in all" in local.load(later, status=2).err
    local.load(later, "--set", "missing=pendiente")
    assert local.column(CATCHES) == [12, 13, 14]


@pytest.mark.parametrize("options", [(), ("--unit", "catch=t")])
def test_a_script_that_was_right_without_the_memory_stays_right(local, options):
    local.load(FIRST, "--unit", "catch=kg")
    said = local.load("Año,Mes,Captura\n2023,3,14\n", *options).out
    assert local.column(CATCHES) == [12, 13, 14]
    assert ("The second was taken" in said) == (not options)


def test_a_layout_that_no_longer_fits_says_what_changed(local):
    local.load(FIRST, "--unit", "catch=kg")
    said = local.load("Año,Mes,Desembarque\n2023,3,14000\n").out
    assert "Warning: This file is much like an earlier one" in said and "It lacks 'Captura'" in said


def test_a_typed_year_and_a_last_row_are_not_remembered(local):
    local.load("Mes,Captura (t)\nene,5\nfeb,6\n", "--year", "2022", "--set", "last_row=2")
    assert "--year" in local.load("Mes,Captura (t)\nene,7\nfeb,8\n", status=2).err
    local.load("Mes,Captura (t)\nene,7\nfeb,8\n", "--year", "2023")
    assert local.column(CATCHES) == [5, 7, 8]


def test_a_layout_that_two_variables_share_is_asked_about(local):
    table = "Año,Ene,Feb\n{},{},50\n"
    local.load(table.format(2022, 40), "--variable", "catch")
    local.load(table.format(2022, 30), "--variable", "effort")
    assert "does not say what its figures are" in local.load(table.format(2023, 35), status=2).err


def test_an_undone_import_is_forgotten(local):
    local.load(FIRST, "--unit", "catch=lb")
    local("imports", "undo", 1)
    local.load(FIRST)
    assert local.column(CATCHES) == [12000, 13000]


def test_a_confirmation_holds_until_something_new_is_unexplained(cardumen):
    said = cardumen.load(NOTED.format(month=1, note="sin la flota menor")).out
    assert "Warning: These titles" in said and "imports confirm 1" in said and "in row 2" in said
    assert "Warning" in cardumen.load(NOTED.format(month=2, note="sin la flota menor")).out
    assert "1, 2" in cardumen("imports", "confirm", 2).out
    assert "Warning" not in cardumen.load(NOTED.format(month=3, note="sin la flota menor")).out
    assert "cientos" in cardumen.load(NOTED.format(month=4, note="cifras en cientos")).out
    assert "nothing to confirm" in cardumen("imports", "confirm", 3).out


def test_a_source_reads_as_an_import_did(local, tmp_path):
    local.load(FIRST, "--unit", "catch=kg")
    (folder := tmp_path / "incoming").mkdir()
    local("source", "add", "agency", folder)
    for month, remarks in ((3, ""), (4, ",Observaciones")):
        (path := folder / f"{month}.csv").write_text(
            f"Año,Mes,Captura{remarks}\n2023,{month},14000\n", "utf-8"
        )
        os.utime(path, (month, month))
        assert "Warning" not in local("run", "ingest").out
    assert local.column(CATCHES) == [12, 13, 14, 14]


def test_a_port_is_never_given_the_other_ports_rows(local):
    header = "Mes,Puerto,Captura\n"
    first = "2023-01,Ilo,1000\n2023-01,Paita,2000\n2023-01,Total,3000\n"
    local.load(header + first, "--split", "Puerto", "--unit", "catch=kg", fishery="pe")
    refusal = local.load(header + "2023-02,Paita,5000\n2023-02,Pisco,6000\n", fishery="pe-ilo", status=2).err
    assert "no rows for pe-ilo" in refusal
    local.load(header + "2023-02,Ilo,3000\n2023-02,Paita,5000\n", fishery="pe-ilo")
    local.load(header + "2023-03,Paita,4000\n", "--split", "Puerto", fishery="pe")
    totals = local.rows("SELECT fishery, sum(catch) AS t FROM monthly_data GROUP BY 1 ORDER BY 1")
    assert totals == [{"fishery": "pe-ilo", "t": 4}, {"fishery": "pe-paita", "t": 6}]


def test_each_answer_says_what_it_stores_and_drops(local):
    table = "Año,Especie,Captura (t)\n2020,Jurel,5\n2021,Jurel,6\n2020,Caballa,7\n2020,Bonito,1\n"
    refusal = local.load(table, status=2).err
    assert "Stores catch: 11 t in all. Leaves out 50% of the figures." in refusal
    assert "Stores catch: 19 t in all. Leaves out 0% of the figures." in refusal
    assert "  * " not in refusal
    assert "  * only 'Caballa'" in local.load(table, fishery="caballa", status=2).err
