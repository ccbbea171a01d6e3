import pytest

SPECIES = """Folio,Fecha,Barco,Especie,Captura (t),Días de pesca
A1,2020-01-13,Gaviota,Sardina,1,2
A1,2020-01-13,Gaviota,Macarela,2,2
A2,2020-01-13,Gaviota,Sardina,3,1
"""
BOTH = "--column part=Especie"


def sets(effort, *rows):
    return f"Viaje,Fecha,Lance,Captura (t),{effort}\n" + "".join(f"{row}\n" for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        SPECIES,
        SPECIES.replace("Macarela,2,2", "Macarela,2,"),
        SPECIES.replace("Sardina,1,2", "Sardina,1,0"),
        "\n".join(line.partition(",")[2] for line in SPECIES.splitlines()),
    ],
    ids=["repeated", "written once", "zero elsewhere", "no folio"],
)
def test_a_trip_of_several_species_gives_its_effort_once_and_all_its_catch_to_cpue(read, content):
    reading = read(content, BOTH)
    assert reading.table.iloc[0][["catch", "effort", "catch_with_effort"]].tolist() == [6, 3, 6]
    assert "counted once" in " ".join(reading.how)


def test_counting_rows_counts_trips_unless_told_not_to(series):
    flags = f"{BOTH} --column effort=rows"
    assert series(SPECIES, flags, "effort") == {"2020-01": 2}
    assert series(SPECIES, f"{flags} --column trip=none", "effort") == {"2020-01": 3}


def test_a_column_of_trips_can_be_named(series):
    content = "Clave,Fecha,Captura,Días de pesca\nA,2020-01-13,1,2\nA,2020-01-13,2,2\nB,2020-01-13,3,2\n"
    assert series(content, "--column trip=Clave", "effort") == {"2020-01": 4}


def test_rows_without_a_real_folio_are_not_one_trip(series):
    assert series(SPECIES.replace("A1", "S/N"), BOTH, "effort") == {"2020-01": 5}


@pytest.mark.parametrize(
    ("effort", "rows", "expected"),
    [
        ("Horas de pesca", ["7,2020-01-13,1,5,2", "7,2020-01-13,2,6,3"], [5]),
        ("Días de pesca", ["7,2020-01-13,1,5,3", "7,2020-01-15,2,6,3"], [3]),
        ("Días de pesca", ["7,2020-01-13,1,5,1", "7,2020-01-13,2,4,1", "7,2020-01-14,3,6,1"], [2]),
        ("Días de pesca", ["7,2020-01-30,1,5,4", "7,2020-02-02,2,6,4"], [2, 2]),
        ("Días de pesca", ["7,2020-01-03,1,5,4", "7,2020-03-20,1,6,4"], [4, 4]),
        ("Horas de pesca", ["1,2020-01-03,1,5,4", "2,2020-01-03,1,6,3", "1,2020-01-04,1,6,4"], [11]),
    ],
    ids=[
        "each set's",
        "the trip's",
        "each day's",
        "two months",
        "number used again",
        "first trip of the day",
    ],
)
def test_the_rows_show_whose_effort_it_is(series, effort, rows, expected):
    assert list(series(sets(effort, *rows), variable="effort").values()) == expected


def test_a_sets_effort_is_counted_once_for_its_species(series):
    rows = [f"7,2020-01-13,{n},{n + i},{n * 2},{name}" for n in (1, 2) for i, name in enumerate("AB")]
    assert series(sets("Horas de pesca,Especie", *rows), BOTH, "effort") == {"2020-01": 6}


def test_the_same_hooks_on_every_set_are_refused_until_the_user_says_whose_they_are(series, refusal):
    content = sets("Anzuelos", "7,2020-01-13,1,5,900", "7,2020-01-14,2,6,900")
    assert "--repeats keep" in refusal(content)
    assert series(content, "--repeats keep", "effort") == {"2020-01": 1800}
    assert series(content, "--repeats drop", "effort") == {"2020-01": 900}


def test_a_months_effort_beside_each_species_is_counted_once_with_a_warning(read):
    rows = "2020-01,A,5,7\n2020-01,B,6,7\n2020-02,A,1,9\n2020-02,B,2,9\n"
    reading = read(f"Mes,Especie,Captura,Viajes\n{rows}", BOTH)
    assert list(reading.table["effort"]) == [7, 9]
    assert "counted once" in " ".join(reading.warnings)


def test_a_tide_is_no_trip(series):
    content = "Fecha,Barco,Marea,Captura\n2020-01-13,A,alta,5\n2020-01-14,A,alta,6\n"
    assert series(content, "--column effort=rows", "effort") == {"2020-01": 2}


def test_counting_rows_of_several_species_with_nothing_to_join_them_is_warned_of(read):
    reading = read("Fecha,Especie,Captura\n2020-01-13,A,5\n2020-01-13,B,6\n", f"{BOTH} --column effort=rows")
    assert list(reading.table["effort"]) == [2]
    assert "--column trip=HEADER" in " ".join(reading.warnings)
