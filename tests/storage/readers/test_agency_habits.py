"""Small files in the manner of real ones. The figures are invented."""

from datetime import datetime

import pytest

ROMAN = "I,II,III,IV,V,VI,VII,VIII,IX,X,XI,XII"
TWELVE = ",5" * 12
DAYS = ",".join(map(str, range(1, 32)))
CATCH = "--variable catch"


@pytest.mark.parametrize(
    ("content", "flags", "expected"),
    [
        ("Country,Unit,[2018],S,[2019],S\nPeru,Tonnes,61,,35,E\n", CATCH, {2018: 61, 2019: 35}),
        ("Country,2018,2019\nPeru,6 194,3 504 F\n", CATCH, {2018: 6194, 2019: 3504}),
        ("Area,Units,2020,2019,2018\n27.9,TLW,0 c,7,0\n", CATCH, {2018: 0, 2019: 7}),
        ("geo\t2018\t2019\t2020\nES\t25 bp\t: c\t:\n", CATCH, {2018: 25}),
        ("Year,Flag,Catch\n2019,ECU,5\n2019,MEX,5\n", "", {2019: 10}),
        ("Year,Recruitment,SSB,Catches\n2019,500,210,15\n", "--column catch=Catches", {2019: 15}),
        ("Especie,2009-10,2010-11\nSardina,10,20\n", CATCH, {2009: 10, 2010: 20}),
        ("Mes,2010-11,2011-12\nDic,1,3\nEne,2,\n", CATCH, {"2010-12": 1, "2011-01": 2, "2011-12": 3}),
        ("Mes,99,00\nEne,1,3\nFeb,2,\n", CATCH, {"1999-01": 1, "1999-02": 2, "2000-01": 3}),
        (f"Año,Mes,{DAYS}\n2020,Marzo{',5' * 31}\n", CATCH, {"2020-03": 155}),
        ("Mes,Captura\nEne,1\nFeb,2\nEne-Dic,3\n", "--year 2019", {"2019-01": 1, "2019-02": 2}),
        (
            "Row Labels,Catch\n2018,3\nJan,1\nFeb,2\n2019,4\nJan,4\n",
            "",
            {"2018-01": 1, "2018-02": 2, "2019-01": 4},
        ),
        ("Periodo,Captura\n2018 Nov,1\nDic,2\n2019 Ene,4\n", "", {"2018-11": 1, "2018-12": 2, "2019-01": 4}),
        (
            "Captura\nAño 2018\nPuerto,Ene\nIlo,1\nAño 2019\nPuerto,Ene\nIlo,2\n",
            "",
            {"2018-01": 1, "2019-01": 2},
        ),
        ("Captura 2019\nEspecie,Ene,Feb,Total\nSardina,1980,,1980\n", "", {"2019-01": 1980}),
        ("Zarpe,Arribo,Barco,Captura\n30/01/2020,13/02/2020,A,10\n", "", {"2020-02": 10}),
        ("Ano;Mês;Desembarque\n2019;Outubro;3\n", "", {"2019-10": 3}),
        ("Año,N° de desembarques,Toneladas\n2018,61,900\n", "", {2018: 900}),
        ('Year,Landings ($),Landings (lbs)\n2018,"61,000","220,462"\n', "", {2018: 100}),
        ("Year,Catch_THS_T\n2018,12.5\n", "", {2018: 12500}),
        ("Year,Catch_000t\n2018,12.5\n", "", {2018: 12500}),
        ("Year,Landings_klbs\n2018,220.46\n", "", {2018: 100}),
        ("anio,capturakg\n2018,3500\n", "", {2018: 3.5}),
    ],
)
def test_catch_is_read_as_its_agency_means_it(series, content, flags, expected):
    assert series(content, flags) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("content", "flags", "variable", "value"),
    [
        ("YYYYMMDD  Index\n20190301   101\n20190302   103\n", "--variable upwelling", "upwelling", 102),
        (" Week        SST\n 06MAR2019   20.0\n 13MAR2019   21.0\n", "", "sst", 20.5),
        ("Month,Upwelling\n2019-01,9999\n2019-02,-32767\n2019-03,48\n", "", "upwelling", 48),
        ("SEA SURFACE TEMPERATURES\nYEAR,FEB,MAR\n2019,999.99,8.5\n", "", "sst", 8.5),
        ("Mes,Captura (kg/trampa)\n2019-03,3.5\n", "", "cpue", 3.5),
    ],
)
def test_other_series_are_read_as_their_agency_means_them(series, content, flags, variable, value):
    assert series(content, flags, variable) == {"2019-03": value}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"Desembarque por región, 1995\nEspecie,{ROMAN}\nJurel{TWELVE}\n", "regions"),
        (f"Desembarque 2020\nEspecie,XV,{ROMAN}\nJurel,1{TWELVE}\n", "regions"),
        (f"Captura 2020\nPuerto,{DAYS}\nIlo{',5' * 31}\n", "their month"),
        ("Year,Landings (M lb)\n2018,12.5\n", "--unit"),
        ("Year,Catch (10^4 t)\n2018,12.5\n", "--unit"),
        ("Captura (MM TM)\nAño,Ene,Feb\n2018,1.5,2\n", "--unit"),
        ("Year,Catch_n\n2018,12\n", "--unit"),
        ("time (days since 1970-01-01),sst\n18000,15.1\n", "origin"),
        ("date,catch\n2019-01-01,5\n2019-04-01,6\n2019-07-01,7\n2019-10-01,8\n", "3 months apart"),
        (
            "Fecha,Nivel,TSM\n2018-01-05,0,20\n2018-01-05,50,14\n2018-01-06,0,21\n2018-01-06,50,15\n",
            "Nivel=0",
        ),
        ("Fecha,Barco,COD_ESP,Captura\n2018-01-13,A,114,10\n2018-01-13,A,220,5\n", "2 species"),
    ],
)
def test_a_table_that_only_looks_plain_is_refused(refusal, content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"Captura\nAño,{ROMAN}\n2019{TWELVE}\n", "read as months"),
        ("Year,Catch (Mt)\n2018,6.1\n", "million t"),
        ("Fiscal year,Month,Catch\n2019,July,1\n", "calendar year"),
    ],
)
def test_a_reading_that_may_be_wrong_is_warned_of(read, content, words):
    assert words in " ".join(read(content).warnings)


def test_years_side_by_side_are_stacked_and_their_totals_checked(read):
    reading = read(
        "Mes,2019,,2020,\n,Captura (kg),Viajes,Captura (kg),Viajes\n"
        "Ene,1000,5,3000,7\nFeb,2000,6,,\nTotal,3000,11,3000,7\nFuente: propia\n"
    )
    assert reading.table.to_numpy().tolist() == [["2019-01", 1, 5], ["2019-02", 2, 6], ["2020-01", 3, 7]]
    assert not reading.warnings


@pytest.mark.parametrize(("shown", "header"), [("#,##0.0,", "Captura (t)"), ('#,##0\\ "kg"', "Captura")])
def test_a_cell_is_read_in_the_unit_that_its_format_shows(series, workbook, shown, header):
    content = workbook(lambda s: setattr(s["B2"], "number_format", shown), A=[["Año", header], [2019, 98500]])
    assert series(content) == {2019: 98.5}


@pytest.mark.parametrize(
    "dates",
    [
        [datetime(2020, day, 3) if day < 13 else f"{day}/03/2020" for day in range(8, 17)],
        [datetime(2020, month, year) for year in (18, 19) for month in range(1, 13)],
    ],
    ids=["day and month swapped", "year taken for a day"],
)
def test_dates_that_a_spreadsheet_mangled_are_refused(series, refusal, workbook, dates):
    content = workbook(Datos=[["Fecha", "Captura"], *([day, 1] for day in dates)])
    assert "spreadsheet" in refusal(content)
    assert sum(series(content, "--date-order dmy").values()) == len(dates)


@pytest.mark.parametrize(
    ("title", "flags", "stored"),
    [
        ("Mean weight at age (kg)", "--variable weight", [91, 128]),
        ("Weight at age", "--variable weight --unit weight=kg", [91, 128]),
        ("Mean weight at age (g)", "--variable weight", [0.091, 0.128]),
    ],
)
def test_ages_across_keep_the_unit_of_their_figures(read, title, flags, stored):
    table = read(f"{title}\nYear,2,3,4\n2012,0.091,0.128,0.18\n2013,0.09,0.13,0.2\n", flags).table
    assert table["weight"].iloc[:2].tolist() == pytest.approx(stored)


def test_a_days_mean_is_proposed_before_its_readings(refusal):
    rows = "".join(f"2023-01-{day:02},18.1,20.3,19.0,19.1\n" for day in range(1, 29))
    assert "* 'Promedio'" in refusal("Fecha,TSM 08:00,TSM 12:00,TSM 18:00,Promedio\n" + rows)


def test_french_subtotals_and_a_row_of_modes_are_no_data(read, series):
    french = "Annee,Mois,Captures (t),Nombre de sorties\n2022,1,5,2\n2022,2,6,3\n2022,Sous-total T1,11,5\n"
    assert series(french, variable="effort") == {"2022-01": 2, "2022-02": 3}
    sizes = read("LT (cm),Frecuencia\n12,3\n13,9\n14,4\nTotal,16\nModa (cm),13\n", "--kind length_sample")
    assert sizes.table["count"].tolist() == [3, 9, 4]


def test_thousands_a_day_with_no_unit_are_doubted(read, refusal):
    rows = "".join(f"2022-01-{day:02},HAVBRIS,{5000 + day}\n" for day in range(2, 29))
    assert "catch=kg" in refusal("Date,Fartøynavn,Rundvekt\n" + rows)
    assert "catch in tonnes" in str(read("Date,Zzz,Rundvekt\n" + rows).unconfirmed[0])


def test_a_multiplier_in_words_is_joined_to_its_unit(series, refusal):
    table = (
        "Date,UOM,SCALAR_FACTOR,Catch\n2022-01,Kilograms,thousands,7659\n2022-02,Kilograms,thousands,4169\n"
    )
    assert "* thousand kilograms" in refusal(table)
    assert series(table, "--unit 'catch=thousand kilograms'") == {"2022-01": 7659, "2022-02": 4169}


def test_a_scale_in_a_title_stays_with_its_own_clause(series, refusal):
    table = "\nYear,Catches\n2000,48682\n2001,78154\n"
    assert series('"Weights in tonnes, recruitment in thousands."' + table)[2000] == 48682
    assert series('"Landings, in thousands, tonnes"' + table)[2000] == 48682000
    assert "Which is the unit" in refusal('"SSB in thousand tonnes; catches in tonnes"' + table)


def test_a_standardised_index_is_taken_before_the_nominal_with_its_error(read):
    table = read("Year,Nominal CPUE,Standardized index,CV\n2001,0.63,1.04,0.22\n2002,1.52,1.18,0.28\n").table
    assert table.iloc[0].to_dict() == {"year": 2001, "index": 1.04, "index_cv": 0.22}


@pytest.mark.parametrize(
    ("headers", "name"),
    [
        ("Biomass (mt),SE (mt)", "biomass_survey_se"),
        ("Biomasa acústica (t),CV acústica", "biomass_acustica_cv"),
    ],
)
def test_a_surveys_error_goes_with_it(series, headers, name):
    assert series(f"Year,{headers}\n2008,4.5,0.25\n2009,6.5,0.5\n", variable=name) == {2008: 0.25, 2009: 0.5}


def test_mediana_among_sizes_is_no_median(read, series):
    fleet = "Año,Categoría,Viajes,Captura (t)\n2016,Menor,5,10\n2016,Mediana,7,20\n2016,Mayor,9,45\n"
    assert sorted(read(fleet).table["vessel_class"]) == ["Mayor", "Mediana", "Menor"]
    assert series("Mes,Flota,Captura (t)\n2016-01,Menor,10\n2016-01,Mediana,20\n2016-01,Mayor,45\n") == {
        "2016-01": 75
    }


def test_short_headers_of_length_are_known(read, refusal):
    by_age = read("Sex,Age,n,Mean FL (cm)\nF,1,55,19.4\nF,2,175,27.9\nM,1,83,18.9\n")
    assert (by_age.kind, by_age.table["length"].max()) == ("length_at_age", 279)
    fish = "".join(f"2023-03-14,{n},{130 + n % 3 * 5},{27 + n % 3},{n % 2 + 1}\n" for n in range(1, 30))
    assert "* each row is one fish" in refusal("fecha,n_ejemplar,long_total_mm,peso_total_g,estadio\n" + fish)


@pytest.mark.parametrize("table", ["Edad,2015,2016\n0,5,1\nI,7,1\nII,9,1\n", "Year,a0,a1,a2\n2015,5,7,9\n"])
def test_ages_may_be_roman_or_lettered(read, table):
    found = read(table, "--variable count").table.query("year == 2015")
    assert found.set_index("age")["count"].to_dict() == {0: 5, 1: 7, 2: 9}


def test_proportions_at_age_are_no_counts(read, refusal):
    table = "Catch at age\nYear,a1,a2,a3\n2014,0.2,0.5,0.3\n2015,0.1,0.3,0.6\n"
    assert "* percent" in refusal(table)
    assert read(table, "--variable percent").table["percent"].tolist() == pytest.approx(
        [20, 50, 30, 10, 30, 60]
    )
