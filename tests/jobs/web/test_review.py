"""The review page shows this file as it will be read, and no control on it is passed over."""

import io
import re

import openpyxl

from tests.jobs.web.test_in_spanish import Page, faults_in

CATCHES = "SELECT catch FROM monthly_data ORDER BY month"


def drop_book(tab, rows, fishery="sardina"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(content := io.BytesIO())
    return tab.post("/data/", file=(io.BytesIO(content.getvalue()), "release.xlsx"), new=fishery)


def roles(page):
    lists = re.findall(r'<select name="role-\d+".*?</select>', page.text, re.S)
    return [re.search(r'value="(\w+)" selected', each)[1] for each in lists]


def answered(tab, page, words):
    return tab.send(page, action="answer", answer=re.search(rf'value="(\d+)"> {words}', page.text)[1])


def test_two_releases_of_an_agencys_workbook(tab, local):
    title = ["Desembarque de sardina sin la flota menor"]
    page = drop_book(tab, [title, ["Año", "Ene", "Feb", "Total"], [2023, 1000, 2000, 3000]])
    assert "sin la flota menor" in page.text.partition('id="unexplained"')[2]
    page = tab.send(page, **{"unit-catch": "kg"})
    assert "nothing is saved yet" in page.text and "catch 1 t" in page.text
    tab.send(page)
    rows = [title, ["Año", "Ene", "Feb", "Mar", "Abr", "Total"], [2023, 1000, 2500, 4000, 9000, 16500]]
    page = drop_book(tab, rows)
    assert 'id="unexplained"' not in page.text and "<td>2</td><td>2.5</td>" in page.text
    assert roles(page) == ["year", *["catch"] * 4, "total"]
    page = tab.send(page, action="apply", **{"role-3": "ignore", "role-4": "ignore"})
    page = tab.send(page, action="apply", **{"role-3": "catch"})
    assert roles(page) == ["year", *["catch"] * 3, "ignore", "total"]
    tab.send(page)
    assert local.column(CATCHES) == [1, 2.5, 4]
    assert "Warning" not in local.load(f"{title[0]}\nAño,Ene,Feb,Total\n2024,3000,2000,5000\n").out
    assert local.column(CATCHES)[-2:] == [3, 2]


def test_a_column_that_becomes_the_catch_brings_its_own_unit(tab, local):
    table = "Mes,Captura (t),Peso real (kg)\n2023-0{},1,986\n"
    tab.send(tab.drop(table.format(1)))
    tab.send(tab.send(tab.drop(table.format(2)), action="apply", **{"role-2": "catch"}))
    assert local.column(CATCHES) == [1, 0.986]


def test_an_odd_cell_or_new_remarks_keep_the_unit(tab, local):
    tab.send(tab.send(tab.drop("Mes,Captura\n2023-01,1000\n"), action="apply", **{"unit-catch": "kg"}))
    page = tab.drop("Mes,Captura,Observaciones\n2023-02,2000,lluvia\n2023-03,pendiente,\n")
    tab.send(answered(tab, page, "No data"))
    assert local.column(CATCHES) == [1, 2]


def test_a_column_for_each_port_gives_a_fishery_for_each(tab, local):
    head = [["Desembarque (t)"], ["Mes", "Ilo", "Puerto Pizarro", "Paita", "Total"]]
    page = drop_book(tab, [*head, ["2023-01", 1, 2, 4, 7]], "pe")
    tab.send(answered(tab, page, "A fishery for each"))
    tab.send(drop_book(tab, [*head, ["2023-02", 2, 3, 5, 10]], "pe-ilo"))
    totals = local.rows("SELECT fishery, sum(catch) AS t FROM monthly_data GROUP BY 1 ORDER BY 1")
    assert [tuple(each.values()) for each in totals] == [
        ("pe-ilo", 3),
        ("pe-paita", 9),
        ("pe-puerto-pizarro", 5),
    ]


def test_a_mistake_in_an_option_saves_nothing_and_loses_nothing(tab, local):
    page = tab.send(tab.drop("Mes,Captura\n2023-01,1000\n"), 422, last_row="x", **{"unit-catch": "kg"})
    assert list(tab.mistakes(page)) == ["last_row"] and '"kg" selected' in page.text


def test_an_unconfirmed_import_is_listed_until_it_is_confirmed(tab, local):
    local.load("Mes,Captura\n2023-01,1000\n")
    assert "not been confirmed" in tab.get("/").text
    assert "not been confirmed" in tab.get("/fishery/1/issue/").text
    tab.press(tab.get("/data/imports/1"), "It was read rightly")
    assert "not been confirmed" not in tab.get("/").text


def test_the_page_has_no_flag_code_or_english(tab):
    tab.get("/", lang="es")
    tables = (
        "2023-01,5\n2023-02,6\n",
        ",Fecha,Barco,Captura,Zzz\n1,13/01/2023,A,-,3\n2,14/01/2023,B,5,4\n",
        "Mes,Captura\n2023-01,5\n2023-01,6\n",
        "Mes,Captura\n2023-01,-5\n",
    )
    for table in tables:
        words = Page(tab.drop(table, name="a.csv").text).words
        assert not {each: found for each in words if (found := faults_in(each))}
