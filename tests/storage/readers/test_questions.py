"""What could change a table's meaning is asked, and the likeliest answer is right or is not proposed."""

from datetime import date

import pytest

from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import draft_file, read_file

TODAY = date(2025, 6, 20)


@pytest.fixture
def path(tmp_path):
    def write(lines):
        (tmp_path / "data").write_text(lines.replace("|", "\n") + "\n", encoding="utf-8")
        return tmp_path / "data"

    return write


def trips(header, good, bad):
    return (
        f"Fecha,Barco,Captura (t),{header}|2022-01-04,A,1,{good}|2022-01-05,B,5,{bad}|2022-02-04,A,2,{good}"
    )


@pytest.mark.parametrize(
    ("lines", "variable", "values"),
    [
        (trips("Statut", "Validé", "Supprimé"), "catch", [1, 2]),
        (trips("Anulado", 0, 1), "catch", [1, 2]),
        (trips("Envase", "toneladas", "cajas"), "catch", [1, 2]),
        ("Año,Captura nacional (t),Captura Sonora (t)|2019,100,60|2020,110,50", "catch", [100, 110]),
        ("Desembarque (t)|Año,1er semestre,2do semestre|2019,100,200", "catch", [300]),
        ("Mes,Arte,Captura,Effort,EffortType|2024-01,A,9,50,FDAYS|2024-01,B,1,4000,HOOKS", "catch", [10]),
        ("time,time_bnds_0,sst|2023-02-01,2023-01-01,14.1", "month", ["2023-01"]),
        ("Year,Catch,Type|2022,100,Observed|2023,150,Projected", "catch", [100]),
        ("Año,Concepto,Toneladas|2022,Cuota,100|2022,Desembarque,90", "catch", [90]),
        (
            "Month,Status,Catch|2022-01,Provisional,100|2022-01,Final,110|2022-02,Provisional,9",
            "catch",
            [110, 9],
        ),
        ("Year,Season,Catch|2020,1,100|2020,2,110|2021,1,120|2021,2,95", "catch", [210, 215]),
        ("Mes,Captura a la fecha (t)|2018-01,10|2018-02,25|2018-03,40|2018-04,47", "catch", [10, 15, 15, 7]),
        (
            "Mes,Destino,Captura,Viajes|2022-01,A,9,30|2022-01,B,5,30|2022-02,A,8,41|2022-02,B,2,41",
            "effort",
            [30, 41],
        ),
        ("Mes,Viajes,Menge (kg)|2022-01,3,9000|2022-02,4,8000", "catch", [9, 8]),
        ("Desembarque por puerto (t)|Mes,Ilo,Pisco|2020-01,100,50|2020-02,110,60", "catch", [150, 170]),
        ("unit,geo,TIME_PERIOD,OBS_VALUE|TLW,ES,2018,32.5|TLW,ES,2019,28", "catch", [32.5, 28]),
        ("Year,Live weight (t),Landed weight (t)|2022,117,100|2023,234,200", "catch", [117, 234]),
        ("Year,Month,Quota (t),Catch to date (t)|2021,Jan,900,347|2021,Feb,900,555", "catch", [347, 208]),
        ("Tahun,Bulan,Jumlah Trip,Produksi (Kg)|2021,1,313,1500|2021,2,194,2500", "effort", [313, 194]),
        ("Date,Hooks,RETAINED_KG,DISCARDED_KG|2023-01-23,1601,500,25", "catch", [0.5]),
        ("Mes,Captura|2018-01,48792300|2018-02,33767880", "catch", [48792.3, 33767.88]),
        ("Year,Redskap,Catch|2020,Trål,100|2020,Garn,40", "catch", [140]),
        ("Year,Catch north,Catch south|2020,100,40", "catch", [140]),
        ("Mes,Captura,Temp (50 m)|2020-01,100,12.5", "catch", [100]),
        ("time,depth,temp|2020-01-01,50,11|2020-01-01,1,17|2020-02-01,50,12", "sst", [17]),
        ("Fecha,Captura,Horas de pesca|2020-01-13,5,6.30|2020-01-14,7,2.45", "effort", [9.25]),
        ("2015" + " -1.5" * 12 + "|Multivariate ENSO Index (MEI.v2)", "value", [-1.5] * 12),
        (
            "Volume (t)|Species,2015 Quarter 1,2015 Annual,2016 Quarter 1,2016 Annual|Tuna,2,9,3,8",
            "catch",
            [9, 8],
        ),
    ],
)
def test_the_likeliest_answers_give_the_right_data_in_one_round(path, lines, variable, values):
    found = draft_file(path(lines), ReadOptions(), TODAY)
    assert found.questions and all(question.has_likeliest for question in found.questions)
    assert read_file(path(lines), found.likeliest, TODAY).table[variable].tolist() == values


@pytest.mark.parametrize(
    ("lines", "named"),
    [
        (trips("Estado", "Activo", "Baja"), "Baja"),
        (trips("FAO", "COD", "HAD"), "HAD"),
        ("Desembarque, 2023|Especie,Ene,Feb|Total,9,7|Peces,9,7|Jurel,4,2|Otros,5,5", "Jurel"),
        ("Year,Catch no.|2018,12500", "Catch no."),
        ("Year,Landings NOK|2018,12500", "NOK"),
        ("Year,Landings index 2015=100|2018,101", "2015=100"),
        ("Month,Landings last 12 months (t)|2018-01,1000", "12 months"),
        ("Salmon harvest in numbers of fish|Year,Catch|2020,120000", "numbers of fish"),
        ("Year,Catch|2020,120|2021,130|Note: figures in thousands", "thousands"),
        ("Year,UOM,SCALAR_FACTOR,Landings|2019,Tonnes,3,120", "SCALAR_FACTOR"),
        ("Temperatura del aire|Mes,Temperatura|2020-01,25.5", "air"),
        ("Desde,Hasta,Captura|01/01/2024,15/01/2024,70|16/01/2024,15/02/2024,170", "Hasta"),
        ("Año,Bimestre,Captura|2020,1,100|2020,2,110|2020,3,120", "parts of years"),
        ("Year,Source,Catch|2019,FAO,1000|2019,Institute,1500", "FAO"),
        ("Date,Catch|2024-01-01,7|2024-01-15,7|2024-01-29,7|2024-02-12,7|2024-02-26,7", "14 days"),
        ("Year,Series,Catch|2018,TC,100|2018,SSB,900", "SSB"),
        ("Año,Talla (cm),Number measured,Raising factor|2020,12,10,5|2020,13,20,5", "Raising factor"),
        ("Año,Talla (cm),Peso (kg)|2020,12,130|2020,13,300|2020,14,200|2020,15,100", "Peso"),
        ("Month,Ingresso|2020-01,125000|2020-02,98000", "Ingresso"),
        ("Year,harvest|2020,0.31|2021,0.28", "harvest"),
        ("Year,Grupo,Catch|2020,Chita,100|2020,Pintadilla,40", "Chita"),
        ("Year,Catch chita,Catch pintadilla|2020,100,40", "chita"),
        ("Year,Month,NumSets,BET,SKJ,YFT|2021,1,5,15,155,18", "SKJ"),
        ("Mes,Temperatura (100 m)|2020-01,12.5", "100 m"),
        ("Water temperature at 50 m|Month,Temp|2020-01,12.5", "50 m"),
        ("time,depth,temp|2020-01-01,50,11|2020-02-01,50,12", "50 m"),
        ("time,depth,temp|2020-01-01,50,11|2020-01-01,200,8", "depth"),
        ("Año,Talla (cm),Frecuencia,Factor de expansión|2020,12,10,5|2020,13,20,4", "Factor"),
    ],
)
def test_nothing_is_proposed_where_the_file_gives_no_grounds(path, lines, named):
    questions = draft_file(path(lines), ReadOptions(), TODAY).questions
    assert any(named in str(question.text) and not question.has_likeliest for question in questions)


def test_efforts_in_different_units_are_never_offered_for_adding(refusal):
    assert "add them" not in refusal("Mes,Captura,Anzuelos,Horas de pesca\n2020-01,5,500,4\n")


HUNGARIAN = (
    "január február március április május június július augusztus szeptember október november december"
)


@pytest.mark.parametrize(
    ("lines", "flags", "last"),
    [
        ("Год;Месяц;Вылов, тыс. т|2020;январь;12,5|2020;февраль;13,5|2020;март;9,5", "", ["2020-03", 9500]),
        ("年,月,漁獲量（トン）|2020,1,1200|2020,2,1300", "", ["2020-02", 1300]),
        ("Year,Month,Catch|" + "|".join(f"2020,{name},7" for name in HUNGARIAN.split()), "", ["2020-12", 7]),
        ("Week,Landings (t)|" + "|".join(f"2024-W0{week},70" for week in range(1, 7)), "", ["2024-01", 310]),
        ("Catch|Year,Jan,Feb,Qa,Qb,Mai,Qc,Qd,Aug,Sep,Qe,Nov,Qf|2021" + ",7" * 12, "", ["2021-12", 7]),
        ("Año,Ene-Mar,Abr-Jun,Jul-Sep,Oct-Dic|2019,1,2,3,4", "--variable catch", [2019, 10]),
        ("timeC,obsC,timeI,obsI|1990,94,1990,1.78|1991,212,1991,1.31", "", [1991, 212, 1.31]),
        ("Año,Talla (cm),N|2025,menos de 12,1|2025,12,2|2025,13,3|2025,más de 13,５", "", [2025, 140, 5]),
        ("time,sst|2020.042,15.1|2020.125,15.3", "", ["2020-02", 15.3]),
        ("% Indice costero|% yy mm icen|2020 1 -0.13|2020 2 0.21", "", ["2020-02", "icen", 0.21]),
        (
            "SEAS YR TOTAL ANOM|DJF 1950 24.72 -1.53|JFM 1950 25.17 -1.34",
            "--column oni=ANOM",
            ["1950-02", "oni", -1.34],
        ),
        ("Talla (cm),Ene,Feb|12,10,7|12.5,30,9", "--year 2024", ["2024-02", 125, 9]),
        (
            "水揚量（単位：トン）|年," + ",".join(f"{m}月" for m in range(1, 13)) + "|2018年" + ",7" * 12,
            "",
            ["2018-12", 7],
        ),
        ("Year,Catch|2020,5|2021a,6|a No survey in the west.", "", [2021, 6]),
        ("Mes,Captura|Enero,1|Febrero,2|Marzo,3|I Trimestre,6|Abril,4", "--year 2021", ["2021-04", 4]),
        ("LH (cm),Ene,Feb|24,10,7|25,30,9|Talla media,24.8,24.6", "--year 2024", ["2024-02", 250, 9]),
        ("Year  Harvest  Exvessel value|2001      959  $    6,575,400", "", [2001, 959]),
        ("N° pez,Talla (cm)|" + "|".join(f"{n},{12 + n % 2}" for n in range(1, 11)), "", [0, 130, 5]),
        ("Talla (cm),N°|" + "|".join(f"{12 + n % 2},{n}" for n in range(1, 11)), "", [0, 130, 5]),
        ("Year,DOY,SST|2020,31,14|2020,32,15|2020,60,17", "", ["2020-02", 16]),
        ("YYYYDDD,SST|2020020,14|2020061,15", "", ["2020-03", 15]),
        ("Year,Nap,Catch|2021,59,4|2021,60.5,5", "--column day_of_year=Nap", ["2021-03", 5]),
        ("Mes,Horas de pesca (hh.mm)|2020-01,6.30", "", ["2020-01", 6.5]),
        ("Mes,Horas de pesca|2020-01,6.25|2020-02,6.3", "", ["2020-02", 6.3]),
        ("Mes,Temperatura (1 m)|2020-01,15.5", "", ["2020-01", 15.5]),
        ("Año,Lance,Talla (cm),N,RF|2020,1,12,10,2.5|2020,2,12,1,4", "--column factor=RF", [2020, 120, 29]),
        ("Año,Talla (cm),RF|2020,12,2.5|2020,12,4", "--column factor=RF", [2020, 120, 6.5]),
    ],
)
def test_what_the_file_settles_is_not_asked(read, path, lines, flags, last):
    assert read(path(lines), flags).table.iloc[-1].tolist() == last


@pytest.mark.parametrize(
    ("lines", "named"),
    [
        ("Mes,Captura|2020-01,100|2020-02,99999|2020-03,120", "missing=99999"),
        ("time,sst,sst_qc|2020-01-01,15,1|2020-01-02,31,4", "sst_qc"),
    ],
)
def test_figures_that_may_be_no_measurement_are_warned_of(read, path, lines, named):
    assert any(named in warning for warning in read(path(lines)).warnings)


def test_every_column_is_used_or_left_out_for_a_reason(read):
    reading = read(
        "Mes,Puerto,Captura,Effort per vessel,Precio,Notas\n2020-01,Ilo,5,2,9,a\n2020-02,Paita,6,3,8,\n"
    )
    assert set(reading.ignored) == {"Puerto", "Effort per vessel", "Precio", "Notas"}
    assert all(f"'{header}'" in " ".join(reading.how) for header in ("Mes", "Captura", *reading.ignored))


@pytest.mark.parametrize("cell", ["9200*", "9200 p", "9200 (prov.)"])
def test_a_marked_figure_is_provisional_in_the_last_three_months_only(read, cell):
    table = read(f"Mes,Captura\n2024-01,{cell}\n2024-09,5\n2024-10,{cell}\n").marked.table
    assert table["catch"].tolist() == [9200, 5, 9200]
    assert table["provisional"].fillna(0).tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("lines", "flags", "named"),
    [
        ("Year,DOY,SST|2021,365,14|2021,366,15", "", "row 3: '366'"),
        ("Año,Talla (cm),N,RF|2020,12,10,2|2020,13,5,", "--column factor=RF", "row 3: the cell under 'RF'"),
        ("Mes,TSM,RF|2020-01,15,2", "--column factor=RF", "neither"),
        ("Mes,Horas de pesca|2020-01,6.75", "--unit effort=hh.mm", "6.75"),
        ("Mes,Captura|Enero,1|Febrero,2|I Trimestre,9", "--year 2021", "row 4"),
    ],
)
def test_a_cell_that_belies_its_column_is_refused(refusal, path, lines, flags, named):
    assert named in refusal(path(lines), flags)
