import io
import re

import openpyxl
import pytest

from jobs import clock
from jobs.on_demand.attention import failed_runs, late_data
from jobs.outputs.subjects import all_subjects
from jobs.service.status import status_of
from jobs.settings.fishery import FisherySettings
from jobs.web.pages import issue, queries
from storage.database.locks import job_lock
from storage.database.opening import open_store
from storage.fisheries import get_fishery
from storage.runs import finish_run, start_run

TABS = ("", "season", "record", "forecast", "advice", "what-if", "issue/", "settings")


@pytest.mark.slow
def test_every_page_of_the_demo_opens_with_the_stores_own_figures(demo, open_tab):
    tab = open_tab(demo)
    for language, n in (("es", 1), ("en", 2)):
        for path in ("/", "/attention", "/data/", *(f"/fishery/{n}/{each}" for each in TABS)):
            assert f'<html lang="{language}">' in tab.get(path, lang=language).text
    home = tab.get("/").text
    landed = demo.value("SELECT catch FROM monthly_data WHERE month = '1978-12'")
    assert f"{landed:,.0f}\N{NO-BREAK SPACE}t" in home
    assert "Forecast for" in home
    assert "Advised limit for 1988" in home
    supposed = tab.get("/fishery/1/what-if", effort="", quota="50000").text
    assert re.search(r"As supposed</dt><dd[^>]*>50,000", supposed)
    refused = tab.get("/fishery/1/what-if", 422, effort="80%", closures="soon")
    assert tab.mistakes(refused).keys() == {"closures"}
    assert "may not reflect" not in tab.get("/queries", ready=0, fishery="ensenada-anchovy").text
    month = {"fishery": "ensenada-anchovy", "year": "1979", "month": "01", "catch": "9", "effort": "3"}
    typed = tab.confirm(tab.post("/data/month", 422, **month), **month)
    assert '<p class="notice">Warning: Months with catch and effort but no CPUE' in typed.text
    assert "may not reflect" in tab.get("/queries", ready=0, fishery="ensenada-anchovy").text


@pytest.mark.slow
def test_with_no_store_every_page_leads_to_the_start_and_the_demo_loads_once(tab, local):
    for path in ("/", "/queries", "/fishery/1/", "/data/month"):
        assert "Start from a file" in tab.get(path).text
    assert "Peruvian anchoveta" in tab.post("/demo").text
    assert "was not loaded" in tab.post("/demo").text
    assert tab.desk.background.progress.busy
    for each in TABS:
        tab.get(f"/fishery/1/{each}")


def test_what_needs_attention_agrees_with_status(cardumen, open_tab, set_clock):
    set_clock("2016-06-15T12:00Z")
    for name, months in {"fresh": 16, "edge": 14, "late": 13, "lenient": 6, "strict": 16, "shut": 12}.items():
        cardumen.load_months(months, name)
    cardumen("fishery", "set", "lenient", "stale_after_months=24")
    cardumen("fishery", "set", "strict", "stale_after_months=0")
    cardumen.load("month,closed\n2016-01,1\n2016-02,1\n2016-03,1", fishery="shut")
    with open_store(cardumen.db, clock.now()) as store:
        with store.write() as connection:
            for name, status in (("edge", "failed"), ("edge", "succeeded"), ("fresh", "failed")):
                facts = {"version": "", "inputs": "", "as_of": None, "now": clock.now()}
                run = start_run(connection, "monthly", get_fishery(connection, name), **facts)
                finish_run(connection, run, status, "No luck.", clock.now(), {})
        with store.read() as connection:
            late = [fishery.name for fishery, _ in late_data(connection, clock.now())]
            assert [each.id for each in failed_runs(connection)] == [run]
        assert late == [each.fishery for each in status_of(store, clock.now()).data if each.stale]
    assert late == ["late", "strict"]
    home = open_tab(cardumen).get("/").text
    assert "<strong>fresh.</strong> Working out the forecast: it failed. No luck." in home
    assert "<strong>late.</strong> The data are 4 months late" in home


def test_the_home_page_shows_a_page_of_fisheries_and_finds_one_by_its_title(tab, local):
    local.load("month,port,catch\n" + "\n".join(f"2020-01,p{n:02},5" for n in range(12)), "--split", "port")
    local("fishery", "set", "sardina-p03", "title=Bahía Magdalena")

    def shown(**query):
        return re.findall(r"<h2><a [^>]*>([^<]*)", tab.get("/", **query).text)

    assert len(shown()) == 10
    assert shown(page=2) == ["sardina-p10", "sardina-p11"]
    assert shown(find="bahia") == ["Bahía Magdalena"]


def test_settings_are_saved_all_or_none_and_only_where_they_were_changed(tab, local):
    local.load_months(12)
    page = tab.get("/fishery/1/settings")
    local("fishery", "set", "sardina", "institute=Set meanwhile")
    refused = tab.send(page, 422, title="Sardina", horizon="many", logo=(io.BytesIO(b"text"), "mine.png"))
    assert tab.mistakes(refused).keys() == {"", "horizon", "logo"}
    assert "The logo mine.png is not an image" in tab.mistakes(refused)["logo"]
    assert 'value="Sardina"' in refused.text
    assert local.column("SELECT name FROM setting") == ["institute"]
    tab.send(refused, title="Sardina", institute="", logo=(io.BytesIO(b"<svg/>"), "mine.svg"))
    assert {row["name"]: row["value"] for row in local.rows("SELECT * FROM setting")} == {
        "institute": "Set meanwhile",
        "title": "Sardina",
        "logo": "data:image/svg+xml;base64,PHN2Zy8+",
    }


def test_every_setting_has_a_field(tab, local):
    local.load_months(12)
    shown = re.findall(r'name="was-(\w+)"', tab.get("/fishery/1/settings").text)
    assert sorted(shown) == sorted(FisherySettings.model_fields)


def test_a_refused_setting_gives_its_reason_once_and_no_code(tab, local):
    local.load_months(12)
    refused = tab.mistakes(tab.send(tab.get("/fishery/1/settings"), 422, quota="lots", horizon="many"))
    assert refused["horizon"] == "This cannot be used: input should be a whole number."
    assert refused["quota"].count("2026:10000") == 1


def test_the_bulletins_sections_are_ticked_and_unticked(tab, local):
    local.load_months(12)
    page = tab.get("/fishery/1/settings")
    assert re.findall(r'type="checkbox" name="sections" value="([^"]*)"', page.text) == list(all_subjects())
    page = tab.send(page, sections=["", "summary", "stock"])
    assert re.findall(r'name="sections" value="([^"]*)" checked', page.text) == ["summary", "stock"]
    page = tab.send(tab.send(page, title="Sardina"), sections=[""])
    assert " checked" not in page.text


def test_the_example_of_a_closure_can_be_tried_and_a_short_record_is_told_what_a_limit_needs(tab, local):
    local.load_months(24)
    local("run", "due")
    example = re.search(r"as in (\S+\.\.\S+)\.<", tab.get("/fishery/1/what-if").text)[1]
    assert "As supposed" in tab.get("/fishery/1/what-if", effort="", closures=example).text
    too_late = tab.get("/fishery/1/what-if", 422, effort="", closures="2099-01")
    assert tab.mistakes(too_late).keys() == {"closures"}
    advice = tab.get("/fishery/1/advice").text
    assert "catch limit needs" in advice
    assert "stock model" not in advice


def test_each_mistake_in_a_what_if_stands_beside_its_own_field(demo, open_tab):
    tab = open_tab(demo)
    wrong = {"effort": "1e308", "closures": "2099-01", "quota": "1950:5", "like": "1900-01"}
    assert tab.mistakes(tab.get("/fishery/1/what-if", 422, **wrong)).keys() == wrong.keys()
    doubted = tab.mistakes(tab.get("/fishery/1/what-if", 422, effort="1.000", closures="1979-02", lang="en"))
    assert doubted.keys() == {"effort"} and "write 1000" in doubted["effort"]
    idle = tab.get("/fishery/1/what-if", effort="0%").text
    assert re.search(r"As supposed</dt><dd[^>]*>0\s", idle) and re.search(r"Dec\s1979", idle)


def test_home_cautions_where_landings_are_far_over_the_limit(tab, local):
    local.load_months(48)
    local("run", "annual")
    assert "far over the limit" not in tab.get("/").text
    local("fishery", "set", "sardina", "last_limit=1", "max_change=0.1")
    local("run", "annual")
    assert "far over the limit advised for 2019" in tab.get("/").text


def test_only_the_draft_that_was_read_is_approved(tab, local, monkeypatch):
    local.load_months(12)
    local("fishery", "set", "sardina", "approval=true")
    local("run", "due")
    page = tab.get("/fishery/1/issue/")
    assert tab.mistakes(tab.send(page, 422, action="approve", by=" ")).keys() == {"by"}
    monkeypatch.setattr(issue, "PATIENCE_SECONDS", 0)
    with open_store(local.db, clock.now()) as store, job_lock(store, 0):
        assert "A job is running" in tab.mistakes(tab.send(page, 422, action="approve", by="Ed"))[""]
    reworded = tab.send(page, action="approve", by="Ed", summary="Not saved yet.")
    assert "Read it again" in reworded.text
    stale = tab.send(page, 422, action="approve", by="Ed", summary="From the other tab.")
    assert "From the other tab." in stale.text
    local.load_months(13)
    assert "Approve and publish" not in tab.get("/fishery/1/issue/").text
    tab.send(reworded, 422, action="approve", by="Ed")
    assert local.column("SELECT status FROM issues") == ["draft"]


def test_each_ready_query_runs_for_a_fishery_whose_name_has_a_quote(tab, local):
    local.load_months(12, "o'higgins")
    assert len(queries.ready_queries("es")) == len(queries.ready_queries("en")) >= 12
    pages = [tab.get("/queries", ready=n).text for n in range(len(queries.ready_queries("en")))]
    assert any("December 2015" in page for page in pages)


def test_the_ready_queries_give_the_advice_and_options_of_a_stock_with_no_model(local):
    local.load("year,catch\n" + "\n".join(f"{year},1000" for year in range(2010, 2020)))
    local("run", "annual")
    for code in ("en", "es"):
        ready = [sql.replace("ensenada-anchovy", "sardina") for _, sql in queries.ready_queries(code)]
        advice, options = (local.rows(sql) for sql in ready if "'catch-limit'" in sql)
        assert len(advice) == 3
        assert "800" in advice[0][f"text_{code}"]
        assert ("limit", 800) in [tuple(row.values())[:2] for row in options]


def test_a_querys_downloads_hold_text_as_text(tab, local):
    local.load_months(12)
    query = "SELECT '=1+1' AS formula, 0.123456789 AS share"
    assert tab.post("/queries", query=query, form="csv").text == "\ufeffformula,share\n'=1+1,0.123456789\n"
    sheet = openpyxl.load_workbook(io.BytesIO(tab.post("/queries", query=query, form="xlsx").data)).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), (0.123456789, "n")]


def test_a_ready_query_is_worded_on_the_page_and_in_excel_and_keeps_its_codes_in_csv(tab, local):
    local.load("year,catch\n" + "\n".join(f"{year},10.5" for year in range(2010, 2020)))
    local("fishery", "set", "sardina", "decimal_mark=point")
    local("run", "annual")
    ready = [sql.replace("ensenada-anchovy", "sardina") for _, sql in queries.ready_queries("es")]
    number, query = next((n, sql) for n, sql in enumerate(ready) if "AS choice" in sql)
    page = tab.get("/queries", ready=number, lang="es").text
    assert ">10.5<" in page
    assert "minus-20" not in page
    assert "<code>latest_advice</code>" in page
    sheet = openpyxl.load_workbook(io.BytesIO(tab.post("/queries", query=query, form="xlsx").data)).active
    assert [cell.value for cell in sheet[1]][:2] == ["Opción", "Captura (t)"]
    assert "minus-20" in tab.post("/queries", query=query, form="csv").text


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ("SELECT 1 LIMIT 'a'", "no es del tipo"),
        ("SELECT nada(1)", "no existe la función: nada"),
        ("SELECT 'abierta", "comillas"),
        ("SELECT month FROM monthly_data, latest_outlook", "más de una tabla"),
        ("SELECT 1 ORDER BY 3", "columna que no está"),
    ],
)
def test_a_mistaken_query_is_told_in_spanish_and_never_blames_the_store(
    open_tab, cardumen, monkeypatch, query, told
):
    cardumen.load("month,catch\n2020-01,5")
    monkeypatch.setattr(queries, "_check_role", lambda: None)  # the tests' role may read files
    tab = open_tab(cardumen)
    assert told in tab.mistakes(tab.post("/queries?lang=es", 422, query=query))["query"]
    cardumen("sql", query, status=2)


def test_an_endless_query_is_cut_short(tab, local, monkeypatch):
    local.load_months(12)
    monkeypatch.setattr(queries, "SECONDS", 0.5)
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT {} FROM n"
    assert "The first 200 are shown" in tab.post("/queries", query=endless.format("i")).text
    assert tab.mistakes(tab.post("/queries", 422, query=endless.format("max(i)"))).keys() == {"query"}


def test_home_names_a_limit_that_is_near_and_the_notice_can_be_downloaded(local, open_tab, set_clock):
    set_clock("2023-04-12T00:00Z")
    local.load("date,catch\n" + "".join(f"2023-04-{day:02},10\n" for day in range(1, 11)))
    tab = open_tab(local)
    tab.get("/fishery/1/season/notice.html", 404)
    local("fishery", "set", "sardina", "quota=150")
    local("run", "season")
    assert re.search(r'<li class="limit">.*?reach the quota of 150', tab.get("/", lang="en").text, re.S)
    assert "notice.docx" in tab.get("/fishery/1/season").text
    assert "Expected closing date" in tab.get("/fishery/1/season/notice.html").text
    assert tab.get("/fishery/1/season/notice.docx").data.startswith(b"PK")


def test_the_what_if_lists_the_past_events_and_replays_one(local, tab):
    local.load_months(60)
    local.load("month,oni\n" + "\n".join(f"2017-{month:02},{1.6 * (month < 12)}" for month in range(7, 13)))
    local("run", "monthly")
    page = tab.get("/fishery/1/what-if").text
    assert "El Niño, 2017 (strong)" in page and "like=2017-01" in page
    assert "From January 2017 to December 2017" in tab.get("/fishery/1/what-if", like="2017-01").text
    assert "like" in tab.mistakes(tab.get("/fishery/1/what-if", 422, like="2017"))
