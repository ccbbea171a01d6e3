import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from jobs.intake.typed_month import typed_number
from jobs.locale.language import Language
from jobs.web.previews import answer_in_words
from storage.errors import BadInput
from storage.readers.account import word
from storage.readers.questions import Answer

MONTHS = "month,catch\n2020-01,500\n2020-02,600\n"
PORTS = "month,port,catch\n2020-01,Arica,5\n2020-01,Iquique,7\n"


@pytest.mark.parametrize("dropped_twice", [False, True])
def test_two_tabs_never_double_an_import(open_tab, cardumen, dropped_twice):
    tab = open_tab(cardumen)
    first = tab.drop(MONTHS)
    second = tab.drop(MONTHS) if dropped_twice else tab.get(first.request.path)

    def confirm(page):
        other = tab.app.test_client()
        other.get(f"/?token={tab.desk.token}")
        return other.post(
            page.request.path, data=dict(re.findall(r'name="(\w+)" value="([^"]*)"', page.text))
        )

    with ThreadPoolExecutor() as pool:
        statuses = sorted(each.status_code for each in pool.map(confirm, (first, second)))
    assert statuses == [303, 422 if dropped_twice else 303]
    assert "already stored" in tab.send(tab.drop(MONTHS)).text
    assert cardumen.value("SELECT count(*) FROM data_import") == 1
    assert cardumen.column("SELECT catch FROM monthly_data ORDER BY month") == [500, 600]
    for _ in range(2):
        assert "is undone" in tab.post("/data/imports/1").text
    assert cardumen.rows("SELECT * FROM monthly_data") == []


def test_only_what_was_shown_is_saved(tab, local):
    page = tab.drop(MONTHS)
    local.load("month,catch\n2020-02,650.25")
    again = tab.send(page, 422)
    assert "changed since you looked" in tab.mistakes(again)[""]
    assert "<td>650.25</td><td>600</td>" in again.text
    tab.send(again, action="roles", **{"role-1": "effort"})
    assert "another tab" in tab.mistakes(tab.send(again, 422))[""]
    assert local.column("SELECT catch FROM monthly_data") == [650.25]


def test_a_columns_role_can_be_changed_and_a_choice_taken_back(tab, local):
    page = tab.drop("month,catch,zzz\n2020-01,500,20\n2020-02,600,30\n")
    page = tab.send(page, action="roles", **{"role-2": "effort"})
    page = tab.send(tab.send(page, action="apply", **{"unit-catch": "kg"}), action="back")
    tab.send(page)
    assert local.column("SELECT cpue FROM monthly_data ORDER BY month") == [25, 20]


def test_a_split_files_plan_is_kept_for_any_of_its_fisheries(tab, local):
    tab.send(tab.send(tab.drop(PORTS, "cl"), action="roles", **{"role-1": "split"}))
    page = tab.drop(PORTS.replace("-01", "-02"), "cl-iquique")
    assert "plan kept from import 2" in page.text
    tab.send(page)
    totals = local.rows("SELECT fishery, sum(catch) AS t FROM monthly_data GROUP BY 1 ORDER BY 1")
    assert totals == [{"fishery": "cl-arica", "t": 10}, {"fishery": "cl-iquique", "t": 14}]


def test_a_file_of_another_layout_is_guessed_afresh(tab, local):
    tab.send(tab.drop(MONTHS))
    page = tab.drop("month,sst\n2020-01,17.5\n")
    assert "plan kept" not in page.text
    tab.send(page)
    assert "plan kept from import 1" in tab.drop(MONTHS.replace("2020", "2021")).text


@pytest.mark.parametrize("text", ["", "%PDF-1.4", "month,catch\n2020-01,-5\n", "\0\1\2", "just words"])
def test_a_file_that_cannot_be_read_says_why_and_makes_no_store(tab, local, tmp_path, text):
    page = tab.drop(text)
    assert "landings.csv" in tab.mistakes(page)[""]
    assert "Confirm and save" not in page.text
    tab.send(page, 422, action="confirm")
    assert not (tmp_path / "cardumen.db").exists()


def test_a_month_is_typed_in_marked_and_unmarked(tab, local):
    local.load(MONTHS)
    march, state = {"fishery": "sardina", "year": "2020", "month": "03"}, "catch, provisional, closed"

    def stored(month):
        return tuple(local.rows(f"SELECT {state} FROM monthly_data WHERE month = '2020-{month}'")[0].values())

    tab.post("/data/month", **march, catch="1 200,5")
    assert stored("03") == (1200.5, 0, 0)
    for mark, flag in (("provisional", 1), ("final", 0)) * 2:
        tab.post("/data/month", **march, mark=mark)
        assert stored("03") == (1200.5, flag, 0)
    tab.post("/data/month", **march | {"month": "04"}, mark="closed")
    assert stored("04")[2] == 1


def test_a_mistake_in_a_typed_month_shows_beside_its_field_and_keeps_what_was_typed(tab, local):
    local.load(MONTHS)
    page = tab.post(
        "/data/month", 422, fishery="sardina", year="2190", month="03", catch="-4", effort="31", sst="99"
    )
    assert tab.mistakes(page).keys() == {"year", "catch", "sst"}
    assert "--" not in tab.mistakes(page)["sst"]
    assert 'value="31"' in page.text
    assert local.value("SELECT count(*) FROM data_import") == 1


@pytest.mark.parametrize(
    ("typed", "value"), [("12500", 12500), ("12,5", 12.5), ("0,125", 0.125), ("1.2340", 1.234)]
)
def test_a_typed_number_takes_either_decimal_mark(typed, value):
    assert float(typed_number(typed)) == value


@pytest.mark.parametrize("typed", ["12.500", "1,234", "1.234,5", "5 t", "nan", "1e9", "5,\n6,7"])
def test_a_typed_number_is_never_guessed(typed):
    with pytest.raises(BadInput):
        typed_number(typed)


def test_an_answer_names_the_column_that_it_would_read():
    def told(label, *flags):
        return answer_in_words(Answer(label, flags), Language("es"))

    assert told(word("catch"), "--column", "catch=Menge (kg)") == "Captura, en la columna 'Menge (kg)'"
    assert told(word("climate_oni"), "--variable", "climate_oni") == "Índice ONI"
    assert told("'Menge'", "--column", "catch=Menge") == "'Menge'"


def test_trips_can_be_counted(tab, local):
    page = tab.drop("date,vessel,catch\n2020-01-13,A,5\n2020-01-20,B,7\n2020-02-27,A,4\n")
    assert "Count the trips" in page.text
    tab.send(tab.send(page, action="apply", counted="rows"))
    assert local.column("SELECT effort FROM monthly_data ORDER BY month") == [2, 1]


def test_the_month_to_type_is_the_one_after_the_last(tab, local):
    local.load(MONTHS)
    page = tab.get("/data/month").text
    assert '<option value="03" selected>' in page
    assert 'value="2020"' in page


def test_a_logbooks_columns_can_be_named_and_unnamed(tab, local):
    page = tab.drop("date,boat,zzz,zone,catch\n2020-01-03,Ana,net,N,5\n2020-01-09,Luz,pot,S,6\n")
    assert '<option value="vessel" selected>Vessel' in page.text
    tab.send(tab.send(page, action="roles", **{"role-2": "gear", "role-3": "part"}))
    kept = local.rows("SELECT vessel, area, gear FROM trips ORDER BY date")
    assert [list(row.values()) for row in kept] == [["Ana", None, "net"], ["Luz", None, "pot"]]


@pytest.mark.slow
def test_an_agencys_logbook_arrives_whole(tab, local, shared):
    with (shared / "trips" / "urchin.csv.gz").open("rb") as file:
        page = tab.post("/data/", file=(file, "urchin.csv.gz"), new="urchin")
    tab.send(tab.send(page, action="answer", answer=0))
    assert local.value("SELECT count(*) FROM trips") == 20_819
    assert local.value("SELECT sum(catch) FROM trips") == pytest.approx(180_068.443)
    tab.work()
    assert local.value("SELECT count(*) FROM latest_index WHERE month IS NULL") >= 15
    assert any(
        "standardised index" in page.read_text("utf-8") for page in local.folder.rglob("bulletin-en.html")
    )
    assert "standardised index" in tab.get("/fishery/1/advice").text
