"""Each file here says that 485 t were landed in January 1972 and 1,226 t in February."""

import pytest

LANDED = {"1972-01": 485, "1972-02": 1226}
PLAIN = "Año,Mes,Captura\n1972,enero,485\n1972,febrero,1226\n"
MONTHS = "Ene,Feb,Mar,Abr,May,Jun,Jul,Ago,Set,Oct,Nov,Dic"

LONG = {
    "tabs": PLAIN.replace(",", "\t"),
    "bars": "| month | catch |\n|---|---|\n| 1972-01 | 485 |\n| 1972-02 | 1226 |\n",
    "a separator hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "doubled line ends": PLAIN.replace("\n", "\r\r\n"),
    "a DOS end mark": PLAIN + "\x1a",
    "padded and quoted cells": '"month" , "catch"\n "1972-01", " 485 "\n"1972-02",\u00a01226\n',
    "cells kept as text": 'month,catch\n="1972-01",\'485\n="1972-02",="1226"\n',
    "empty rows and columns": ",,,,\n,month,,catch,\n,,,,\n,1972-01,,485,\n\n,1972-02,,1226,\n",
    "a title with commas": "Anchoveta, Ensenada, B.C.\nCaptura por mes, año 1972\n\n" + PLAIN,
    "a title of names and values": "Especie:,Anchoveta\nAño:,1972\nFecha:,12/03/2024\n\n" + PLAIN,
    "a title that looks like a header": "Mes y año,Captura\n" + PLAIN,
    "comments": "# catch by month\n# year,month\nmonth,catch\n1972-01,485\n# revised\n1972-02,1226\n",
    "a commented header": "# year month catch\n1972 1 485\n1972 2 1226\n",
    "notes below": PLAIN + "\nFuente: Anuario, 1973, 45\n* preliminar\nDatos de la oficina de pesca, 1973\n",
    "a total row": PLAIN + "Total,,1711\n",
    "a total for the year": PLAIN + "1972,Total,1711\nPromedio,,855.5\n",
    "a total on top": "month,catch\nTOTAL 1972,1711\n1972-01,485\n1972-02,1226\n",
    "a total without a name": PLAIN + ",,1711\n",
    "a header on each page": PLAIN.replace("1972,febrero", "\nAño,Mes,Captura\n1972,febrero"),
    "a row of units": "Año,Mes,Captura\n,,kg\n1972,1,485000\n1972,2,1226000\n",
    "a header of two lines": 'month,"Captura\n(kg)"\n1972-01,485000\n1972-02,1226000\n',
    "a group above the header": ",,Captura\nAño,Mes,(t)\n1972,1,485\n1972,2,1226\n",
    "a total among groups": "Mes,Captura (t),,\n,Industrial,Artesanal,Total\n1972-01,400,85,485\n"
    "1972-02,1200,26,1226\n",
    "the year written once": "Año,Mes,Captura\n1972,ene,485\n,feb,1226\n",
    "the year on a row of its own": "Año,Mes,Captura\n1972,,\n,ene,485\n,feb,1226\n",
    "the year as a heading": "Mes,Captura\nAño 1972,\nene,485\nfeb,1226\n",
    "the year in the title": "Desembarques de 1972\nActualizado: 15/01/2024\nMes,Captura\nene,485\n"
    "feb,1226\n",
    "the month twice": "Año,Mes,Mes nombre,Captura\n1972,1,Enero,485\n1972,2,Febrero,1226\n",
    "an unnamed column of months": ",catch\n1972-01-01,485\n1972-02-01,1226\n",
    "row numbers": '"","month","catch"\n"1","1972-01",485\n"2","1972-02",1226\n',
    "row numbers without a header": '"month" "catch"\n"1" "1972-01" 485\n"2" "1972-02" 1226\n',
    "a flagged row": "month,catch\n1972-01,485\n*1972-02,1226\n",
    "a rule under the header": "month,catch\n-,-\n1972-01,485\n1972-02,1226\n",
    "a note on prices": PLAIN + "Nota: precio en pesos por kg\n",
    "a title about vessels": "Barcos de más de 2000 kg de bodega\n" + PLAIN,
    "the catch in two units": "month,catch_t,catch_kg\n1972-01,490,485000\n1972-02,1200,1226000\n",
    "fortnights": "Año,Mes,Quincena,Captura\n1972,1,1,485\n1972,2,1,613\n1972,2,2,613\n",
    "a table for each port": "Puerto: Ilo\nmonth,catch\n1972-01,400\nPuerto: Paita\n1972-01,85\n"
    "1972-02,1226\n",
    "units that look like headers": "month,catch,sst\nYYYY-MM,kg,°C\n1972-01,485000,15\n1972-02,1226000,16\n",
    "an error in the first column": "price,month,catch\n#DIV/0!,1972-01,485\n#12,1972-02,1226\n",
    "remarks in the first column": "Notas,Mes,Captura\nFuente: oficina,1972-01,485\n,1972-02,1226\n",
    "whole numbers with decimals": "year,month,day,catch\n1972.0,1.0,2.0,400\n1972.0,1.0,3.0,85\n"
    "1.972E+03,2E+00,9.0,1226\n",
    "newest first": "month,catch\n1972-02,1226\n1972-01,485\n",
    "a period that is a month": "Ejercicio,Periodo,Toneladas\n1972,Enero,485\n1972,Febrero,1226\n",
    "a price beside the catch": "Mes,Desembarque (t),Valor de la captura,Captura acumulada\n"
    "1972-01,485,9,485\n1972-02,1226,8,1711\n",
    "a column of variables": "month,variable,value\n1972-01,catch,485\n1972-01,effort,31\n"
    "1972-02,catch,1226\n",
    "a column of units": "month,catch,unit\n1972-01,485,t\n1972-02,1226000,kg\n",
    "spaces": "Año   Mes   Captura (t)\n----  ---   -----------\n1972  ene           485\n"
    "1972  feb         1 226\n",
    "single spaces": "year month catch\n1972 1 485\n1972 2 1226\n",
    "spaces inside cells": "Mes         Puerto        Captura total\nene 1972    El Sauzal     485\n"
    "feb 1972    Ensenada      1226\n",
    "spaces with a gap": "month    effort  catch  sst\n1972-01            485  13.3\n"
    "1972-02      82   1226\n",
    "spaces with an empty column": "month    effort  catch\n1972-01            485\n1972-02           1226\n",
    "spaces under a title": "Captura de anchoveta 1972\n\nmonth    catch\n1972-01    485\n"
    "1972-02   1226\n\nFuente: INP 1982\n",
}
WIDE = {
    "names": f"Año,{MONTHS}\n1972,485,1226,,,,,,,,,,\n",
    "a year cut short": f"Año,{MONTHS}\n1972,485,1226\n",
    "initials": "AÑO E F M A M J J A S O N D\n1972 485 1226" + " s/d" * 10 + "\n",
    "English initials": "Year,J,F,M,A,M,J,J,A,S,O,N,D,Total\n1972,485,1226,,,,,,,,,,,1711\n",
    "numbers": "year,1,2,3,4,5,6,7,8,9,10,11,12\n1972,485,1226,,,,,,,,,,\n",
    "an empty corner": ",Jan,Feb\n1972,485,1226\n",
    "a corner that names both": "Año/Mes;Ene.;Feb. (p);Total\n1972*;485;1226;1711\nTotal;485;1226;1711\n",
    "a merged header": "Año,Meses,,Total\n,Enero,Febrero,\n1972,485,1226,1711\n",
    "years above the months": "Puerto,1971,1972,\n,Dic,Ene,Feb\nEnsenada,,485,1226\n",
    "years across": "Mes,1971,1972\nEnero,,485\nFebrero,,1226\nTotal,,1711\n",
    "dates across": "Puerto,dic-71,ene-72,feb-72\nEnsenada,,400,1200\nEl Sauzal,,85,26\n",
    "ports": "Año,Puerto,Ene,Feb\n1972,Ensenada,400,1200\n,Todos Santos,85,26\n",
    "ports and their total": "Desembarque 1972\nPuerto,Total,Ene,Feb\nTotal,1711,485,1226\n"
    "Paita,1600,400,1200\nIlo,111,85,26\n",
    "a row for each variable": "Año,Concepto,Ene,Feb\n1972,Captura (kg),485000,1226000\n1972,Viajes,31,82\n",
    "a table for each variable": "Captura (t)\nAño,Ene,Feb\n1972,485,1226\n\nEsfuerzo\nAño,Ene,Feb\n"
    "1972,31,82\n",
    "a table for each year": "1971\nPuerto,Ene,Feb\nIlo,,\n\n1972\nPuerto,Ene,Feb\nIlo,485,1226\n",
    "units under the months": "Año,Ene,Feb\n,kg,kg\n1972,485000,1226000\n",
    "a misspelt month": "Año,Enero,Febero\n1972,485,1226\n",
    "a row of percentages": "Año 1972\nPuerto,Ene,Feb\nIlo,485,1226\nVar. %,33,67\n",
    "a season": "Temporada,Nov,Dic,Ene,Feb\n1971-72,,,485,1226\n",
    "thousands of tonnes": "Desembarque\n(Miles de toneladas métricas brutas)\nAño;Ene;Feb\n"
    "1972;0,485;1,226\n",
    "no header": "1972 1972\n1972 485 1226" + " -999" * 10 + "\n-999\nLandings at 32 N\n",
    "a date and a value without a header": "1972-01,485\n1972-02,1226\n",
}


@pytest.mark.parametrize("form", LONG)
def test_a_row_a_month_is_read_in_any_layout(series, form):
    assert series(LONG[form]) == LANDED


@pytest.mark.parametrize("form", WIDE)
def test_months_across_are_read_in_any_layout(series, form):
    assert series(WIDE[form], "--variable catch") == LANDED


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"],
)
def test_the_encoding_is_found(series, encoding):
    assert series(PLAIN.encode(encoding)) == LANDED


def test_accents_survive_in_a_file_pasted_from_two_encodings(series):
    mixed = "Mes,Puerto,Captura\n1972-01,Bahía,485\n".encode() + "1972-02,Bahía,1226\n".encode("cp1252")
    assert series(mixed, "--where puerto=BAHIA") == LANDED


def test_utf8_once_garbled_as_latin1_is_still_understood(series):
    assert series(PLAIN.encode().decode("latin-1")) == LANDED


def test_a_named_encoding_is_used(series, refusal):
    text = "Mes,Puerto,Captura\n1972-01,Cañas,485\n1972-02,Cañas,1226\n".encode("cp850")
    assert series(text, "--encoding cp850 --where Puerto=Cañas") == LANDED
    assert "--encoding" in refusal(text, "--encoding utf-8")


def test_a_table_of_variables_gives_them_all(read):
    reading = read(WIDE["a table for each variable"])
    assert reading.table.to_dict("list") == {"month": list(LANDED), "catch": [485, 1226], "effort": [31, 82]}


def test_the_title_may_name_the_variable(series):
    assert series(WIDE["thousands of tonnes"]) == LANDED


def test_columns_can_be_named_numbered_added_and_left_out(read, series):
    text = "Cuando,A,A,Costa,TSM\n1972-01,400,1,85,13\n1972-02,1200,2,26,14\n"
    flags = "--column month=Cuando --column catch=2 --column catch=costa --column sst=none"
    assert series(text, flags) == LANDED
    assert read(text, flags).ignored == ("A", "TSM")


def test_the_account_says_how_the_file_was_read(read):
    reading = read("Título\nMes;Captura (kg);Precio\nene-72;485,5;3\n".encode("cp1252"))
    said = " ".join(reading.how)
    assert all(part in said for part in ("Windows-1252", "semicolons", "row 2", "decimal comma", "kilograms"))
    assert reading.ignored == ("Precio",)


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ("", "", ["empty"]),
        ("month,catch\n", "", ["no table"]),
        ("month,catch\n1972-01,\n", "", ["no values"]),
        ("a,b\n1,2\n", "", ["'a', 'b'", "--column month="]),
        ("month,foo\n1972-01,2\n", "", ["--column catch=foo"]),
        ("month,catch,catch\n1972-01,2,3\n", "", ["--column catch=2"]),
        ("Mes,Captura industrial,Captura artesanal\n1972-01,2,3\n", "", ["add them up"]),
        (PLAIN, "--column catch=Peso", ["'Peso'", "'Captura'"]),
        (PLAIN, "--column cach=Captura", ["'cach'", "catch"]),
        (PLAIN, "--year 1973", ["row 2", "--year"]),
        (PLAIN, "--sheet 1", ["--sheet"]),
        ("Mes,Captura\nene,485\n", "", ["--year"]),
        ("Año,Ene,Feb\n1972,485,1226\n", "", ["--variable"]),
        ("Valor de la captura\nAño,Ene,Feb\n1972,485,1226\n", "", ["--variable"]),
        ("Año,Nov,Dic,Ene,Feb\n1972,1,2,3,4\n", "--variable catch", ["past December", "1972-73"]),
        ("month,catch\n1972-01,485\n1972-02,1,226\n", "", ["row 3", "more cells"]),
        ("month,catch,\n1972-01,485,\n1972-02,1,226\n", "", ["row 3", "more cells"]),
        ("month,catch,effort\n1972-01,485,31\n1972-02,12", "", ["row 3", "stops"]),
        ("month catch effort\n1972-01 485 31\n1972-02 1226\n1972-03 7 5\n", "", ["row 3", "fewer cells"]),
        ('month,catch,note\n1972-01,485,"open\n1972-02,1226,x\n', "", ["row 2", "quotation"]),
        (PLAIN + "1972,marso,5\n", "", ["row 4", "'marso'"]),
        ("month,catch\n1972-01,485\nfebrero?,12\n", "", ["row 3"]),
        ("month,catch\n1972-01,485\n1972-02,1226\n,77\n", "", ["row 4", "no date"]),
        ("month,sst\n1972-01,13\n,14\n1972-03,15\n", "", ["row 3", "no date"]),
        ("month,catch\n1972-01,485\n\nmonth,effort\n1972-02,31\n", "", ["row 4", "second table"]),
        (
            "Puerto,ene-72,feb-72\nIlo,1,2\nPuerto,mar-72,abr-72\nPaita,3,4\n",
            "--variable catch",
            ["second table"],
        ),
        ("month,catch\n1972-01,485\n1972-02;12\n1972-03,7\n", "", ["row 3", "separated"]),
        ("month,catch,effort\n1972-01,485,31\nFebrro 1972,6,x\n", "", ["row 3"]),
        ("month,catch,price\n1972-01,485,31\n", "--variable effort", ["--column effort="]),
        ("month,catch,unit\n1972-01,485,arrobas\n", "", ["'arrobas'", "--unit"]),
        ("Captura (miles)\nAño,Ene,Feb\n1972,5,12\n", "", ["--unit"]),
        ("Mes,Captura media\n1972-01,25\n", "", ["--column"]),
        ("Mes,Captura anchoveta,Captura sardina,Captura total\nene-72,1,2,3\n", "", ["Choose one"]),
        ("Fecha,Captura\n1972-01-05,5\n1972-01-07,6\nenero 1972,11\n", "", ["row 4", "whole month"]),
        ("Mes,Captura\n1972-I,5\n1972-II,6\n", "", ["row 2"]),
        ("Semana,Captura\n1972-01,5\n1972-02,6\n", "", ["--column month="]),
        ("Mes,Puerto,Captura\n1972-01,Nacional,3\n1972-01,A,1\n1972-01,B,2\n", "", ["is a total"]),
        ("1971 100 200 300\n1972" + " 7" * 12 + "\n", "--variable catch", ["no table"]),
        ("month,catch\n1972-01,abc\n", "", ["row 2", "'abc'"]),
        ("year,month,day,sst\n1972,1,1,15\n1972,1,32,16\n", "", ["row 3", "day of the month"]),
        ("year,quarter,catch\n1972,1,485\n", "", ["parts of years"]),
        (b"%PDF-1.4\n", "", ["PDF", ".xlsx"]),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "", ["damaged", "Copy it again"]),
        (b"<!DOCTYPE html><html>", "", ["web page"]),
        (PLAIN.encode() + b"\0" * 8, "", ["damaged"]),
    ],
)
def test_a_table_that_cannot_be_read_safely_is_refused_with_a_remedy(refusal, content, flags, words):
    message = refusal(content, flags)
    assert message.startswith("data")
    assert all(word in message for word in words), message


def test_a_missing_file_or_a_folder_is_bad_input(refusal, tmp_path):
    assert "No such file" in refusal(tmp_path / "absent.csv")
    assert "not an ordinary file" in refusal(tmp_path)


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_ROWS", "MAX_COLUMNS"])
def test_a_file_past_a_limit_is_refused(refusal, monkeypatch, limit):
    monkeypatch.setattr(f"storage.readers.instructions.{limit}", 2)
    assert "the limit" in refusal(PLAIN)


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("month,catch,effort\n1972-01,31\n1972-02,1226,82\n", "", "fewer cells"),
        ("Esfuerzo\nAño,Ene,Feb\n1972,31,82\n", "--variable catch", "speaks of effort"),
        ("Año 1971\nMes,Captura\nene,485\n", "--year 1972", "speaks of 1971"),
        ("month,Landings (tons)\n1972-01,485\n", "", "short tons"),
        ("month,catch\n1972-01,485\n#1972-02,1226\n", "", "marked as notes"),
        ("month,catch_kg\n1972-01,485\n", "--unit catch=t", "header says kilograms"),
        (
            "month,port,catch\n1972-01,B,1\n1972-01,A,2\n1972-02,,3\n1972-03,B,4\n",
            "--where port=A",
            "left out",
        ),
    ],
)
def test_a_reading_that_may_be_wrong_comes_with_a_warning(read, text, flags, words):
    assert any(words in warning for warning in read(text, flags).warnings)
