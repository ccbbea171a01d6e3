import pytest

PORTS = "Mes,Puerto,Captura,Viajes\n2020-01,Paita,10,1\n2020-01,Ilo,20,4\n2020-02,Ilo,5,2\n"
TRIPS = """Fecha;Barco;Captura (kg);Horas de pesca;CPUE
13/01/2020;Rosa;1000;4;250
13/01/2020;Lupe;3000;6;500
20/01/2020;Rosa;6000;0;#¡DIV/0!
28/02/2020;Rosa;500;;
"""


def test_catch_is_summed_over_ports_and_the_account_says_so(read):
    reading = read(PORTS)
    assert reading.table[["catch", "effort"]].to_numpy().tolist() == [[30, 5], [5, 2]]
    assert any("Summed" in line and "'Puerto'" in line for line in reading.how)


def test_where_chooses_among_values_or_leaves_them_out(series, refusal):
    assert series(PORTS, "--where puerto=PAITA") == {"2020-01": 10}
    assert series(PORTS, "--where Puerto!=Paita") == {"2020-01": 20, "2020-02": 5}
    assert series(PORTS, "--where Puerto=Paita --where Puerto=Ilo") == series(PORTS)
    assert "'Paita', 'Ilo'" in refusal(PORTS, "--where Puerto=Callao")


def test_a_port_that_did_not_report_is_warned_of(read):
    reading = read("Mes,Puerto,Captura\n2020-01,Paita,s/d\n2020-01,Ilo,20\n2020-02,Ilo,s/d\n")
    assert reading.table.to_dict("list") == {"month": ["2020-01"], "catch": [20]}
    assert "2020-01" in reading.warnings[0] and "incomplete" in reading.warnings[0]


@pytest.mark.parametrize("name", ["Total", "Todos los puertos", "All ports", "TOTAL NACIONAL"])
def test_an_all_ports_row_among_its_parts_is_refused_until_where_chooses(series, refusal, name):
    text = PORTS + f"2020-01,{name},30,5\n"
    assert "row 5" in refusal(text) and "--where" in refusal(text)
    assert series(text, f"--where 'Puerto={name}'") == {"2020-01": 30}
    assert series(text, f"--where 'Puerto!={name}'") == series(PORTS)


def test_a_total_under_another_name_is_known_by_its_sums(series, refusal):
    text = "month,region,catch\n" + "".join(
        f"2020-0{m},Norte,{m}\n2020-0{m},Sur,{m * m + 7}\n2020-0{m},Perú,{m + m * m + 7}\n" for m in (1, 2, 3)
    )
    assert "'Perú'" in refusal(text)
    assert series(text, "--column part=region")["2020-01"] == 18


@pytest.mark.parametrize("header", ["Especie", "NOMBRE PRINCIPAL", "Pesquería", "Nombre"])
def test_several_species_are_refused_even_in_different_months(series, refusal, header):
    text = f"Mes,{header},Captura\n2020-01,Sardina,10\n2020-02,Anchoveta,20\n"
    assert "'Sardina', 'Anchoveta'" in refusal(text)
    assert series(text, f"--where '{header}=sardina'") == {"2020-01": 10}


def test_a_species_written_once_above_its_rows_keeps_them_all(series):
    text = "Especie,Año,Ene,Feb\nJurel,2019,1,2\n,2020,3,4\nCaballa,2019,5,6\n,2020,7,8\n"
    assert list(series(text, "--variable catch --where Especie=Jurel").values()) == [1, 2, 3, 4]


def test_species_named_in_headings_are_chosen_as_sections(series, refusal):
    text = "Jurel\nAño,Ene,Feb\n2019,1,2\n\nCaballa\nAño,Ene,Feb\n2020,7,8\n"
    assert "--where section=" in refusal(text, "--variable catch")
    assert series(text, "--variable catch --where section=Caballa") == {"2020-01": 7, "2020-02": 8}


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("time,latitude,sst\n2020-01-16,30.0,15\n2020-01-16,-30.0,22\n", "latitude=30"),
        ("month,station,sst\n2020-01,A,15\n2020-02,B,22\n", "station=A"),
        ("month,Playa,sst\n2020-01,A,15\n2020-01,B,22\n", "Playa=A"),
        ("month,Puerto,sst\n2020-01,A,15\n2020-02,B,22\n", "Puerto=A"),
        ("POSITION,JAN,FEB\n30N 119W 2020,15,\n33N 119W 2020,22,\n", "'POSITION=30N 119W'"),
    ],
)
def test_several_stations_are_refused_until_where_chooses(series, refusal, text, choice):
    assert "--where" in refusal(text, "--variable sst")
    assert series(text, f"--variable sst --where {choice}", "sst") == {"2020-01": 15}


def test_rows_told_apart_by_an_unknown_column_are_added_only_on_request(series, refusal):
    text = "month,Modalidad,catch\n2020-01,a,10\n2020-01,b,10\n"
    assert "--column part=Modalidad" in refusal(text)
    assert series(text, "--column part=Modalidad") == {"2020-01": 20}


@pytest.mark.parametrize(
    "text",
    [
        "month,catch\n2020-01,10\n2020-01,12\n",
        "month,catch,notes\n2020-01,10,\n2020-01,12,revised\n",
        "month,port,catch\n2020-01,Ilo,10\n2020-01,ILO,12\n",
        "date,catch\n2020-01-01,10\n2020-01-01,12\n2020-02-01,3\n",
        "Mes,Captura,Estado\n2020-01,10,preliminar\n2020-01,12,definitivo\n",
        "month,sst\n2020-01,10\n2020-01,12\n",
        "year,catch\n2020,10\n2020,12\n",
    ],
)
def test_two_different_values_for_one_key_are_refused(refusal, text):
    assert all(word in refusal(text) for word in ("row 3", "row 2", "two different values"))


def test_undated_landings_are_added_on_request(series):
    assert series("month,catch\n2020-01,10\n2020-01,12\n2020-01,12\n", "--repeats keep") == {"2020-01": 34}


def test_a_month_given_twice_counts_once_with_a_warning(read):
    reading = read(",month,catch\n1,2020-01,10\n2,2020-01,10\n")
    assert list(reading.table["catch"]) == [10]
    assert "2020-01 (row 3)" in reading.warnings[0]


def test_trips_without_effort_count_toward_catch_and_stay_out_of_cpue(read):
    reading = read(TRIPS)
    assert reading.table.fillna(-1).to_dict("list") == {
        "month": ["2020-01", "2020-02"],
        "catch": [10, 0.5],
        "effort": [10, -1],
        "catch_with_effort": [4, -1],
    }
    assert "CPUE" in reading.ignored
    assert any("2 of 4 rows (4, 5) there is catch but no effort" in warning for warning in reading.warnings)


def test_effort_may_be_the_count_of_rows(read):
    reading = read(TRIPS, "--column effort=rows")
    assert list(reading.table["effort"]) == [3, 1]
    assert reading.units == {"effort": "trips"}


def test_trips_alike_in_every_cell_count_unless_the_user_drops_them(read, series):
    text = TRIPS + "28/02/2020;Rosa;500;;\n"
    assert series(text)["2020-02"] == 1
    assert any("--repeats drop" in warning for warning in read(text).warnings)
    assert series(text, "--repeats drop")["2020-02"] == 0.5


def test_a_month_without_trips_is_absent_and_not_zero(series):
    assert list(series("date,vessel,catch\n2020-01-31,A,1\n2020-03-30,A,2\n")) == ["2020-01", "2020-03"]


def test_a_trip_belongs_to_the_month_of_its_landing(series):
    assert series("Fecha zarpe,Fecha arribo,Nave,Captura\n2020-01-30,2020-02-02,A,4\n") == {"2020-02": 4}


def test_national_landing_notices_need_only_a_species(read, refusal):
    text = (
        "AVISOS DE ARRIBO\nCifras preliminares, sujetas a cambio\n"
        "NOMBRE ACTIVO,NOMBRE OFICINA,FOLIO AVISO,FECHA AVISO,NUMERO EMBARCACIONES,MES CORTE,AÑO "
        "CORTE,PERIODO INICIO,"
        "PERIODO FIN,NOMBRE LUGARCAPTURA,NOMBRE PRINCIPAL,NOMBRE ESPECIE,PESO DESEMBARCADO_KILOGRAMOS,"
        "PESO VIVO_KILOGRAMOS,VALOR_PESOS\n"
        "ROSA,ENSENADA,A1,01/02/2020,1,ENERO,2020,30/01/2020,31/01/2020,BAHIA,SARDINA,SARDINA ENT.,1500,"
        "1600,9\n"
        "LUPE,GUAYMAS,A2,05/01/2020,1,ENERO,2020,03/01/2020,04/01/2020,GOLFO,SARDINA,SARDINA IND.,500,550,9\n"
        "LUPE,GUAYMAS,A2,05/01/2020,1,ENERO,2020,03/01/2020,04/01/2020,GOLFO,JAIBA,JAIBA ENT.,70,70,9\n"
    ).encode("latin-1")
    assert "--where 'NOMBRE PRINCIPAL=SARDINA'" in refusal(text)
    reading = read(text, "--where 'NOMBRE PRINCIPAL=SARDINA'")
    assert reading.table.to_dict("list") == {"month": ["2020-01"], "catch": [2]}
    assert any("SARDINA IND." in warning for warning in reading.warnings)


def test_readings_are_averaged_and_a_thin_month_is_warned_of(read):
    january = "".join(
        f"2020-01-{day:02d}T{hour}:00:00Z,{hour}\n" for day in range(1, 32) for hour in (12, 18)
    )
    reading = read(f"time,sst\nUTC,degree_C\n{january}2020-02-01T12:00:00Z,20\n2020-02-02T12:00:00Z,NaN\n")
    assert list(reading.table["sst"]) == [15, 20]
    assert len(reading.warnings) == 1 and "2020-02 (1 day)" in reading.warnings[0]


def test_a_buoys_record_is_read_with_its_own_code_for_no_data(series):
    text = (
        "#YY  MM DD hh mm  ATMP  WTMP\n#yr  mo dy hr mn  degC  degC\n2020 01 01 00 50  11.0  15.0\n"
        "2020 01 01 01 50  11.0 999.0\n2020 01 02 00 50  11.0  16.0\n"
    )
    assert series(text, variable="sst") == {"2020-01": 15.5}


def test_monthly_products_dated_mid_month_are_not_thin(read):
    assert not read(
        "time,sst\n2020-01-16T12:00:00Z,15\n2020-02-15T00:00:00Z,16\n2020-03-16T12:00:00Z,17\n"
    ).warnings


def test_one_ports_closure_does_not_close_the_month(read):
    table = read("Mes,Puerto,Captura\n2020-01,A,veda\n2020-01,B,5\n2020-02,A,veda\n2020-02,B,veda\n").table
    assert table.fillna(-1)[["catch", "closed"]].to_numpy().tolist() == [[5, -1], [-1, 1]]


def test_a_dash_is_zero_only_where_a_total_shows_it(read):
    reading = read("Año,Ene,Feb,Total\n2019,5,-,5\n2020,7,-,90\n2021,8,-,\n", "--variable catch")
    assert reading.table.set_index("month")["catch"].to_dict() == {
        "2019-01": 5,
        "2019-02": 0,
        "2020-01": 7,
        "2021-01": 8,
    }
    assert any("zero in 1 cell" in line for line in reading.how)
    assert any("missing in 2 cells" in line for line in reading.how)
    assert "row 3 gives 90 for 7" in reading.warnings[0]


def test_a_total_row_shows_a_dash_to_be_zero_and_an_option_overrides_it(series):
    text = "month,catch\n2020-01,5\n2020-02,-\n"
    assert series(text) == series(text + "Total,5\n", "--dash missing") == {"2020-01": 5}
    assert series(text + "Total,5\n") == series(text, "--dash zero") == {"2020-01": 5, "2020-02": 0}


def test_dashes_for_the_rest_of_the_year_in_course_are_not_zero(series):
    text = "Año,Ene,Feb,Mar,Abr,May,Jun,Jul,Total\n2025,-,5,-,-,-,-,-,5\n"
    assert series(text, "--variable catch") == {"2025-01": 0, "2025-02": 5}


def test_subtotals_are_checked_against_their_own_rows(read):
    text = (
        "month,catch\n2019-11,10\n2019-12,20\nTotal 2019,30\n2020-01,40\n2020-02,50\nTotal 2020,{}\n"
        "Total,120\n"
    )
    assert not read(text.format(90)).warnings
    assert "row 7 gives 99 for 90" in read(text.format(99)).warnings[0]


def test_catch_with_no_effort_is_warned_of(read):
    assert "2020-02" in read("month,catch,effort\n2020-01,5,1\n2020-02,5,0\n").warnings[0]
