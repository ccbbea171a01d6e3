import pytest

CASES = {
    "annual in Spanish": (
        "Año;Captura (t);Viajes;CPUE;Biomasa acústica (miles de t);index_trawl\n1980;10;2;5;3;0,5\n",
        "",
        "annual",
        {
            "year": [1980],
            "catch": [10],
            "effort": [2],
            "index": [5],
            "biomass_acustica": [3000],
            "index_trawl": [0.5],
        },
    ),
    "annual over fleets": (
        "Año,Flota,Captura\n1980,A,1\n1980,B,2\n",
        "",
        "annual",
        {"year": [1980], "catch": [3]},
    ),
    "annual by season": (
        "Season,catch\n2000-01,1\n2001-02,2\n2002-03,3\n",
        "",
        "annual",
        {"year": [2000, 2001, 2002], "catch": [1, 2, 3]},
    ),
    "annual by date": (
        "date,catch\n2000-01-01,1\n2001-01-01,2\n2002-01-01,3\n",
        "--kind annual",
        "annual",
        {"year": [2000, 2001, 2002], "catch": [1, 2, 3]},
    ),
    "annual with years across": (
        "Especie,2019,2020\nJurel,1,2\nCaballa,3,4\nTotal,4,6\n",
        "--variable catch --where Especie=Jurel",
        "annual",
        {"year": [2019, 2020], "catch": [1, 2]},
    ),
    "annual whose catch looks like years": (
        "year,catch,effort\n1980,1981,1982\n1981,5,6\n",
        "",
        "annual",
        {"year": [1980, 1981], "catch": [1981, 5], "effort": [1982, 6]},
    ),
    "fleet": (
        "Año,Clase,Captura,Viajes,N° de barcos,Capacidad de bodega (t)\n1982,I,7,3,2,50\n"
        "1982,Total,7,3,2,50\n",
        "",
        "fleet",
        {
            "year": [1982],
            "vessel_class": ["I"],
            "catch": [7],
            "effort": [3],
            "vessels": [2],
            "hold_capacity": [50],
        },
    ),
    "fleet with classes across": (
        "Año,I,II,Total\n1982,3,4,7\n",
        "--kind fleet --variable effort",
        "fleet",
        {"year": [1982, 1982], "vessel_class": ["I", "II"], "effort": [3, 4]},
    ),
    "surveys across": (
        "year,acoustic,larval\n1980,5,\n1981,6,7\n",
        "--kind surveys",
        "surveys",
        {"year": [1980, 1981, 1981], "survey": ["acoustic", "acoustic", "larval"], "biomass": [5, 6, 7]},
    ),
    "recruitment": (
        "year,spawners,recruits,sst\n1960,1.4,2.4,11\n",
        "",
        "recruitment",
        {"year": [1960], "spawner_biomass": [1.4], "recruits": [2.4]},
    ),
    "weight at age": (
        "Año,Trimestre,Edad,Peso medio (kg),Imputado\n1975,II,5+,0.02,sí\n",
        "",
        "weight_at_age",
        {"year": [1975], "quarter": [2], "age": [5], "weight": [20], "imputed": [1]},
    ),
    "weight at age alone": (
        "age,weight\n1,8.5\n",
        "",
        "weight_at_age",
        {"year": [0], "quarter": [0], "age": [1], "weight": [8.5]},
    ),
    "ages across": (
        "Año,0,1,2+,Total\n1975,20,50,30,100\n",
        "--variable percent",
        "age_composition",
        {"year": [1975] * 3, "age": [0, 1, 2], "percent": [20, 50, 30]},
    ),
    "a catch curve": (
        "age,catch\n1,90\n2,164\n",
        "",
        "age_composition",
        {"year": [0, 0], "age": [1, 2], "count": [90, 164]},
    ),
    "mean lengths at age": (
        "age,length,sex\n3.3,41.2,F\n3.3,42.2,M\n",
        "",
        "length_at_age",
        {"sex": ["F", "M"], "age": [3.3, 3.3], "length": [41.2, 42.2]},
    ),
    "aged fish": (
        "Edad,Talla (cm)\n1,10\n1,10\n1,13\n2,14\n",
        "",
        "length_at_age",
        {"sex": ["", ""], "age": [1, 2], "length": [110, 140], "count": [3, 1]},
    ),
    "measured fish": (
        "length\n100\n100\n120\n",
        "--year 2020",
        "length_sample",
        {"year": [2020] * 2, "length": [100, 120], "count": [2, 1]},
    ),
    "numbered fish": (
        "N°,Talla\n1,100\n2,100\n3,100\n",
        "",
        "length_sample",
        {"year": [0], "length": [100], "count": [3]},
    ),
    "a longitude": (
        "Fecha,Latitud,Longitud,Peso\n2020-01-31,30,-119,4\n",
        "",
        "monthly",
        {"month": ["2020-01"], "catch": [4]},
    ),
    "a rate": ("Mes,Captura (t/viaje)\n2020-01,25\n", "", "monthly", {"month": ["2020-01"], "cpue": [25]}),
    "classes of length": (
        "Talla (cm);Frecuencia\n10-10,5;4\n10,5-11;6\n",
        "",
        "length_sample",
        {"year": [0, 0], "length": [102.5, 107.5], "count": [4, 6]},
    ),
    "maturity in percent": (
        "Edad,% maduros\n0,0\n1,45\n",
        "",
        "maturity",
        {"age": [0, 1], "mature": [0, 0.45]},
    ),
    "maturity of single fish": (
        "age,mature\n1,0\n1,1\n2,1\n",
        "",
        "maturity",
        {"age": [1, 2], "mature": [0.5, 1]},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_kind_is_recognised_and_its_table_is_tidy(read, case):
    text, flags, kind, columns = CASES[case]
    reading = read(text, flags)
    assert reading.kind == kind
    assert list(reading.table.to_dict("list").items()) == list(columns.items())


@pytest.mark.parametrize(
    ("text", "flags", "remedy"),
    [
        ("age,length,weight\n1,100,9\n", "", "--kind weight_at_age or length_at_age"),
        ("year,0,1,2\n1975,20,50,30\n", "", "--variable"),
        ("date,catch\n2000-01-01,1\n2001-01-01,2\n2002-01-01,3\n", "", "--kind annual"),
        ("month,catch\n2000-01,1\n2000-02,2\n", "--kind annual", "complete years"),
        ("year,catch\n2000,1\n", "--kind monthly", "--column month="),
        ("year,catch\n2000,1\n", "--kind fleet", "--column vessel_class="),
        ("age,mature\n1,0.5\n2,1.2\n", "", "more than 1"),
        ("year,age,weight\n1975,1,8\n1975,1,9\n", "", "two different values"),
        ("periodo,captura\n1911,5\n1912,6\n2001,7\n", "", "year in full"),
        ("mes,Captura por embarcación\n2000-01,5\n", "", "--column"),
        ("year,age,weight\n1975,uno,8\n", "", "row 2"),
    ],
)
def test_a_table_of_doubtful_kind_or_content_is_refused(refusal, text, flags, remedy):
    assert remedy in refusal(text, flags)
