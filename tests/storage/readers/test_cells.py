import pytest


def column(header, *cells, separator=";"):
    rows = (f"1972-{month:02d}{separator}{cell}" for month, cell in enumerate(cells, 1))
    return "\n".join([f"month{separator}{header}", *rows, ""])


def dated(*dates, header="Fecha"):
    return "\n".join([f"{header};catch", *(f"{date};{i}" for i, date in enumerate(dates, 1)), ""])


@pytest.mark.parametrize(
    "typed",
    [
        *[
            "1972-03",
            "1972/3",
            "03/1972",
            "3-1972",
            "03.1972",
            "1972.03",
            "197203",
            "1972M03",
            "03/72",
            "72-03",
        ],
        *[
            "mar-72",
            "Mar.72",
            "MARZO 1972",
            "marzo de 1972",
            "1972 Mar",
            "Mar-1972*",
            "72-mar",
            "15-III-1972",
        ],
        *["15/03/1972", "3/15/1972", "15.03.72", "19720315", "15031972", "Mar 15, 1972", "March 15th 1972"],
        *["15-mar-72", "15MAR1972", "miércoles, 15 de marzo de 1972", "26373", "1972-03-15T06:00:00Z"],
        *["1972-03-31 23:30:00-08:00", "3/15/1972 1:05 PM", "15/03/1972 12:00:00 a. m.", "197203151200"],
    ],
)
def test_march_1972_is_read_however_it_is_typed(series, typed):
    assert series(dated(typed)) == {"1972-03": 1}


@pytest.mark.parametrize("typed", ["set. 2020", "setiembre 2020", "set-2020", "Sept 2020", "sep-20"])
def test_september_is_read_as_peru_spells_it(series, typed):
    assert series(dated(typed)) == {"2020-09": 1}


def test_two_digit_years_are_in_the_past(series):
    assert list(series(dated("ene-50", "ene-72", "feb-00", "may-25"))) == [
        "1950-01",
        "1972-01",
        "2000-02",
        "2025-05",
    ]


def test_next_year_in_two_digits_is_not_taken_for_the_last_century(refusal):
    assert "2026-01 is in the future" in refusal(dated("may-25", "ene-26"))


def test_one_date_settles_the_order_of_its_whole_column(series):
    assert series(dated("01/02/1972", "13/03/1972")) == {"1972-02": 1, "1972-03": 2}
    assert series(dated("01/02/1972", "03/13/1972")) == {"1972-01": 1, "1972-03": 2}


def test_rows_that_where_leaves_out_still_settle_the_order(series):
    assert series("date,port,catch\n01/02/1972,A,1\n13/03/1972,B,2\n", "--where port=A") == {"1972-02": 1}


def test_an_open_order_is_refused_until_an_option_or_the_header_settles_it(series, refusal):
    dates = ("01/02/1972", "01/03/1972")
    assert "row 2" in refusal(dated(*dates)) and "--date-order dmy" in refusal(dated(*dates))
    assert series(dated(*dates), "--date-order mdy") == {"1972-01": 3}
    assert list(series(dated(*dates, header="Fecha (dd/mm/aaaa)"))) == ["1972-02", "1972-03"]


@pytest.mark.parametrize("form", ["01/{m:02d}/{y}", "{m}/1/{y}"])
def test_the_first_of_every_month_for_years_is_a_monthly_record(series, form):
    months = [(year, month) for year in (1972, 1973) for month in range(1, 13)]
    read = series(dated(*(form.format(y=year, m=month) for year, month in months)))
    assert list(read) == [f"{year}-{month:02d}" for year, month in months]


@pytest.mark.parametrize(
    "dates",
    [
        ("13/02/1972", "02/13/1972"),
        ("1972-01", "1972-13"),
        ("28/02/1973", "29/02/1973"),
        ("1972.09", "1972.1"),
        ("1972-01", "20-mar"),
        ("20-01-15", "20-02-15"),
        ("1972-01", "0072-02"),
    ],
)
def test_a_date_that_is_impossible_or_open_is_refused_by_row(refusal, dates):
    assert ", row " in refusal(dated(*dates))


def test_months_down_as_initials_are_told_apart_by_their_order(series):
    text = "Mes,1972,1973\n" + "".join(f"{letter},{i},\n" for i, letter in enumerate("EFMAMJJASOND", 1))
    assert series(text, "--variable catch") == {f"1972-{month:02d}": month for month in range(1, 13)}


def test_a_three_month_season_belongs_to_its_middle_month(series, refusal):
    text = "SEAS YR TOTAL ANOM\nNDJ 1997 28.9 2.4\nDJF 1998 28.8 2.2\n"
    assert series(text, "--column sst=TOTAL", "sst") == {"1997-12": 28.9, "1998-01": 28.8}
    assert "three-month" in refusal(text, "--column catch=TOTAL")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["0,485", "1,226"], [0.485, 1.226]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["1 234,5", "1\u202f234"], [1234.5, 1234]),
        (["1'234,567", "12"], [1234567, 12]),
        (["485", "1.226", "7.610"], [485, 1226, 7610]),
        (["485", "1,226", "7,610"], [485, 1226, 7610]),
        (["1,5E+03", "+2", ",5"], [1500, 2, 0.5]),
        (["485*", "12 (p)", "7."], [485, 12, 7]),
        (["485 t", "500 kg"], [485, 0.5]),
    ],
)
def test_the_decimal_mark_is_settled_by_the_whole_column(series, cells, values):
    assert list(series(column("catch", *cells)).values()) == values


def test_another_column_may_settle_the_decimal_mark(series):
    assert series(column("catch;sst", "1.226;13,3")) == {"1972-01": 1226}


def test_a_temperature_never_has_thousands(series):
    assert list(series(column("sst", "18.500", "19.250"), variable="sst").values()) == [18.5, 19.25]


@pytest.mark.parametrize(
    "text",
    [
        column("catch", "1.226", "485"),
        column("catch", "1,226"),
        column("catch", "1.226", "485", separator=","),
    ],
)
def test_an_open_decimal_mark_is_refused_until_an_option_settles_it(series, refusal, text):
    assert "row 2" in refusal(text) and "--decimal" in refusal(text)
    assert {series(text, f"--decimal {mark}")["1972-01"] for mark in ".,"} == {1.226, 1226}


def test_points_in_a_file_of_commas_are_decimal_with_a_warning(read):
    reading = read(column("catch", "1.226", "3.925", separator=","))
    assert list(reading.table["catch"]) == [1.226, 3.925]
    assert "--decimal" in reading.warnings[0]


@pytest.mark.parametrize(
    "cell", ["12O", "muchas", "(12)", "<1", "1-2", "12 34", "1,2,3", "inf", "1e999", "$12", "3,5"]
)
def test_text_in_a_number_column_is_refused_by_row(refusal, cell):
    message = refusal(column("catch", "1.5", cell, "2.5"))
    assert "row 3" in message and cell in message


@pytest.mark.parametrize(
    "cell",
    [
        "",
        "s/d",
        "S.D.",
        "n.d.",
        "NA",
        "NaN",
        "N/A",
        "null",
        "#N/A",
        "#¡DIV/0!",
        "#VALUE!",
        "...",
        "-99.99",
        "-9999",
        "-999,0",
        "–",
    ],
)
def test_a_missing_value_is_never_zero(series, cell):
    assert series(column("catch", "0", cell, "2,5")) == {"1972-01": 0, "1972-03": 2.5}


def test_minus_99_is_real_upwelling_unless_the_file_calls_it_missing(series):
    text = column("upwelling", "−99", "-5")
    assert series(text, variable="upwelling") == {"1972-01": -99, "1972-02": -5}
    assert series("Missing value: -99\n" + text, variable="upwelling") == {"1972-02": -5}


def test_veda_is_a_closed_month_and_not_a_catch(read):
    table = read(column("catch", "5", "VEDA")).table.fillna(-1)
    assert table.to_dict("list") == {"month": ["1972-01", "1972-02"], "catch": [5, -1], "closed": [-1, 1]}


@pytest.mark.parametrize(
    ("header", "flags", "tonnes"),
    [
        ("Captura (kg)", "", 2),
        ("PESO DESEMBARCADO_KILOGRAMOS", "", 2),
        ("CapturaKg", "", 2),
        ("Kilos", "", 2),
        ("landings_lbs", "", 0.90718474),
        ("Landings (short tons)", "", 1814.36948),
        ("Landings (thousands of pounds)", "", 907.18474),
        ("Catch ('000 t)", "", 2e6),
        ("Captura (miles de t)", "", 2e6),
        ("Desembarque (TM)", "", 2000),
        ("Captura (peso vivo)", "", 2000),
        ("catch", "--unit catch=short_tons", 1814.36948),
        ("Captura (cajas)", "--unit catch=kg", 2),
    ],
)
def test_weights_are_brought_to_tonnes(series, header, flags, tonnes):
    assert series(column(header, 2000), flags) == {"1972-01": tonnes}


@pytest.mark.parametrize("title", ["Cifras en kilogramos", "Unidad: kg", "Captura (Kg.)"])
def test_the_title_or_a_note_may_give_the_unit(series, title):
    assert series(f"{title}\n" + column("Captura", 2000)) == {"1972-01": 2}
    assert series(column("Captura", 2000) + f"Nota: {title}\n") == {"1972-01": 2}


@pytest.mark.parametrize(
    "header", ["Captura (cajas)", "Captura (miles)", "Catch in numbers", "Captura (arrobas)"]
)
def test_a_unit_that_cannot_be_converted_is_refused(refusal, header):
    assert "--unit catch=" in refusal(column(header, 2000))


@pytest.mark.parametrize(
    ("header", "cell", "flags"),
    [
        ("SST (°F)", 59, ""),
        ("sst_degF", 59, ""),
        ("TSM", 59, "--unit sst=F"),
        ("sst (K)", 288.15, ""),
        ("TSM (ºC)", "15 °C", ""),
    ],
)
def test_temperatures_are_brought_to_celsius(series, header, cell, flags):
    assert series(column(header, cell), flags, "sst") == {"1972-01": 15}


def test_the_fisherys_own_units_are_reported_and_not_converted(read):
    reading = read(column("Viajes;CPUE (kg/h);Surgencia", "31;12;91"), "--unit upwelling=m2/s")
    assert reading.units == {"effort": "trips", "cpue": "kg/h", "upwelling": "m2/s"}
    assert reading.table.iloc[0].tolist() == ["1972-01", 31, 12, 91]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (column("catch", 5, -3), ["row 3", "negative"]),
        (column("effort", 5, -1), ["row 3", "negative"]),
        (column("sst", 15, 59), ["row 3", "--unit sst=F"]),
        (column("sst", 15, 16, 0), ["row 4", "empty"]),
        (column("sst", 0.4, -0.2, 1.1), ["anomalies"]),
        (column("sst", 0.4, 0.2, 2.1), ["anomalies"]),
        (column("sst", -3.4, -0.2, 1.1), ["anomalies"]),
        ("month,catch\n2025-06,1\n2025-07,2\n", ["row 3", "future"]),
        ("year,catch\n2026,1\n", ["row 2", "future"]),
    ],
)
def test_an_impossible_value_is_refused(refusal, text, words):
    assert all(word in refusal(text) for word in words)


def test_a_polar_sea_is_accepted_once_its_unit_is_confirmed(series):
    assert series(column("sst", -1.2), "--unit sst=C", "sst") == {"1972-01": -1.2}


def test_future_months_may_stand_empty_and_the_month_in_course_is_flagged(read):
    reading = read("month,catch\n2025-06,1\n2025-07,\n2025-08,s/d\n")
    assert list(reading.table["month"]) == ["2025-06"]
    assert "not over" in reading.warnings[0]
