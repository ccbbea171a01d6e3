"""A note keeps its values and its remedy apart, through the store and up to each reader."""

import ast
import gzip
import json
import pickle
import sqlite3
from contextlib import closing
from pathlib import Path
from string import Formatter

import pytest

from forecasting.biology.spawning_ratio import SETTINGS as LIFE_HISTORY
from forecasting.results import EFFORT_UNIT, Curve, Estimate, Findings, Note
from jobs import clock
from jobs.engine.result_rows import read_findings, rows_of
from jobs.locale.language import Language
from jobs.outputs.blocks import remarks
from jobs.outputs.passages.cautions import for_readers
from jobs.settings.fishery import FisherySettings, Units
from phrasing import Assignment, Text, as_text, joined, listed, plural, say, term
from phrasing.stored import from_json, to_json
from storage.database.opening import open_store
from storage.results import write_results
from storage.runs import _runs, table
from tools.update_catalogues import PACKAGES, ROOT

EN, ES = Language("en"), Language("es")
UNFINISHED = Note(
    "ensemble",
    "looks-unfinished",
    say(
        "The {target} of {month} is far below what was expected.", target=say("catch"), month="1979-01"
    ).with_remedy(
        say(
            "If reports are still to come, set {setting}, or the forecast will take it for a fall.",
            setting=Assignment("provisional", "1979-01"),
        )
    ),
    "warning",
)


def stored(text):
    return json.loads(json.dumps(text, default=to_json), object_hook=from_json)


def old_store(local):
    Path(local.db).write_bytes(gzip.decompress((ROOT / "tests/storage/released/0002.db.gz").read_bytes()))
    return closing(sqlite3.connect(local.db))


def findings_of_last_run(local, written=None):
    with open_store(local.db, clock.now()) as store, store.write() as connection:
        run = max(_runs(connection, table.c.id > 0), key=lambda run: run.id)
        write_results(connection, run.id, written or {})
        return read_findings(connection, run)


def test_the_operator_is_told_what_to_type_and_the_reader_what_follows():
    assert UNFINISHED.text.en == (
        "The catch of 1979-01 is far below what was expected. If reports are still to come, set "
        "provisional=1979-01, or the forecast will take it for a fall."
    )
    assert for_readers([UNFINISHED], EN) == [
        "The catch of January 1979 is far below what was expected. If reports are still to come, the "
        "forecast may be too low."
    ]
    assert UNFINISHED.values == {"target": say("catch"), "month": "1979-01"}


def test_a_bulletins_remarks_give_no_orders():
    assert [each.text for each in remarks([UNFINISHED], EN)] == [
        "The catch of January 1979 is far below what was expected."
    ]


def test_a_front_can_word_a_remedys_settings_in_its_own_way():
    text = say("A.").with_remedy(say("Check {anchor_ages}."), imports=True)
    (remedy,) = Note("allen", "poor-fit", stored(text)).remedies
    assert remedy.imports
    labelled = remedy.replacing(lambda each: f"[{each.name}]" if isinstance(each, Assignment) else each)
    assert (remedy.es, labelled.es) == ("Revise anchor_ages.", "Revise [anchor_ages].")


def test_every_setting_that_a_remedy_names_exists():
    named = set(LIFE_HISTORY)
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for call in (each for each in ast.walk(ast.parse(path.read_bytes())) if isinstance(each, ast.Call)):
            if getattr(call.func, "id", "") == "Assignment" and isinstance(call.args[0], ast.Constant):
                named.add(call.args[0].value)
            elif getattr(call.func, "attr", "") == "with_remedy" and isinstance(
                inner := call.args[0], ast.Call
            ):
                holes = {name for _, name, _, _ in Formatter().parse(inner.args[0].value) if name}
                named |= holes - {each.arg for each in inner.keywords}
    assert {"provisional", "closed_months", "anchor_ages"} <= named <= set(FisherySettings.model_fields)


def test_only_values_are_spelled_out_and_a_ports_name_becomes_its_title():
    text = say(
        "{part}: the fox of {model} in {months}.",
        part="el-sauzal",
        model="fox",
        months=joined(["1978-12", "1979-01", "1979-03"], ", "),
    )
    assert for_readers([Note("ensemble", "any", text)], EN, {"el-sauzal": as_text("El Sauzal")}) == [
        "El Sauzal: the fox of Fox in December 1978, January and March 1979."
    ]


def test_a_decimal_point_spares_the_commas_of_lists():
    text = Text("", "1,5 y 12,25, con ARIMA(1,1,0) y closed_months=8,9,10.")
    assert (
        Language("es", decimal_point=True).sentence(text)
        == "1.5 y 12.25, con ARIMA(1,1,0) y closed_months=8,9,10."
    )


@pytest.mark.parametrize(
    "text",
    [
        UNFINISHED.text,
        listed([1.5, 1987, "a {brace}", plural("{n} row", "{n} rows", 1)], "or"),
        say("{parts:.2f} and {setting}", parts=1234.5, setting=float("inf")),
        Text("{open", "{abierto"),
    ],
)
def test_a_stored_text_reads_as_it_did(text):
    assert stored(text) == text
    assert stored(text).finding == text.finding


def test_a_term_is_its_english_for_programs_and_translates_for_people():
    unit = pickle.loads(pickle.dumps(term("{unit} per recruit", unit=term("share of W∞"))))
    assert json.loads(json.dumps(unit)) == unit == "share of W∞ per recruit"
    assert ES.label(unit) == "fracción de W∞ por recluta"


def test_units_bases_and_notes_come_back_from_the_store_in_both_languages(local):
    old_store(local).thing.close()
    written = Findings(
        (Estimate("outside", "q", 1.0, unit=f"1/{EFFORT_UNIT}", basis=term("whole stock, live weight")),),
        (Curve("outside", "y", "x", (1.0,), (2.0,), "a model's own"),),
        notes=(UNFINISHED, Note("outside", "own", say("{n} {unit}", "{n} {unit}", n=1.5, unit=EFFORT_UNIT))),
    )
    units = Units(Text("trips", "viajes"), Text("t/trip", "t/viaje"))
    found = findings_of_last_run(local, rows_of(written, units))
    (estimate,), (curve,) = found.estimates, found.curves
    assert (estimate.unit, estimate.basis) == ("1/trips", "whole stock, live weight")
    assert [ES.label(each) for each in (estimate.unit, estimate.basis, curve.unit)] == [
        "1/viajes",
        "toda la población, peso vivo",
        "a model's own",
    ]
    assert found.notes[0] == UNFINISHED
    assert for_readers(found.notes[:1], ES) == for_readers([UNFINISHED], ES)
    assert found.notes[1].text == Text("1.5 trips", "1,5 viajes")


def test_an_earlier_releases_notes_keep_their_text_and_give_readers_no_orders(local):
    odd = Text("{a} state-space in 1978-12, 1979-01.", "{a} state-space en 1978-12, 1979-01.")
    with old_store(local) as old, old:
        old.executemany(
            "INSERT INTO note (run_id, position, model, series, code, severity, text_en, text_es) "
            "SELECT max(id), ?, 'ensemble', '', ?, 'warning', ?, ? FROM run",
            [(0, UNFINISHED.code, UNFINISHED.text.en, UNFINISHED.text.es), (1, "odd", odd.en, odd.es)],
        )
    notes = findings_of_last_run(local).notes
    assert [note.text for note in notes] == [UNFINISHED.text, odd]
    assert for_readers(notes, ES) == [
        *for_readers([UNFINISHED], ES),
        "{a} espacio-estado en diciembre de 1978 y enero de 1979.",
    ]


def test_every_unit_and_basis_of_the_demo_has_its_spanish(demo):
    same = demo.column(
        "SELECT unit FROM estimate WHERE unit = unit_es UNION SELECT unit FROM curve WHERE unit = unit_es "
        "UNION SELECT basis FROM estimate WHERE basis = basis_es"
    )
    assert set(same) == {"", "t", "g", "mm", "log"}


def test_a_fishery_without_a_forecast_says_so_in_spanish(local, monkeypatch):
    local.load_months(3)
    monkeypatch.setenv("CARDUMEN_LANG", "es")
    assert "sardina aún no tiene pronóstico. Importe" in local("show", "forecast", status=2).err
