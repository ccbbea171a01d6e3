import json
import math
import os
import re
import shutil
import subprocess
from html import unescape

import docx
import pytest

from forecasting.results import Text
from jobs.locale.language import Language


def published(demo_folder, fishery, lang):
    (path,) = demo_folder.glob(f"published/{fishery}/*/bulletin-{lang}.html")
    return path


def words_of(page):
    return unescape(re.sub(r"<style>.*?</style>|<[^>]+>", " ", page, flags=re.DOTALL))


def numbers_in(page, table, lang):
    """For each row, every number after its heading."""
    body = re.search(rf'id="table-{table}".*?<tbody>(.*?)</tbody>', page, re.DOTALL)[1]
    rows = [" ".join(re.findall(r"<td[^>]*>(.*?)</td>", row)) for row in body.split("</tr>")[:-1]]
    plain = [re.sub(r"(?<=\d)\xa0(?=\d)", "", row).replace(",", "." if lang == "es" else "") for row in rows]
    return [[float(n) for n in re.findall(r"-?\d+\.?\d*", unescape(row).replace("−", "-"))] for row in plain]


def sections(page):
    return re.findall(r'<section id="([\w-]+)"', page)


@pytest.fixture
def bulletin(local, tmp_path):
    def write(*options):
        local("bulletin", "--out", tmp_path / "b.html", *options)
        return (tmp_path / "b.html").read_text(encoding="utf-8").replace("\xa0t", " t")

    return write


@pytest.mark.parametrize("lang", ["es", "en"])
def test_the_bulletins_numbers_are_those_of_the_views(demo, demo_folder, lang):
    page = published(demo_folder, "ensenada-anchovy", lang).read_text(encoding="utf-8")

    def check(table, query, columns=slice(None), rows=slice(None), **tolerance):
        expected = [list(row.values()) for row in demo.rows(query)]
        assert expected
        shown = [row[columns] for row in numbers_in(page, table, lang)[rows]]
        assert shown == [pytest.approx(row, **tolerance) for row in expected]

    for target in ("cpue", "catch", "effort"):
        where = f"WHERE fishery = 'ensenada-anchovy' AND target = '{target}' AND model = 'ensemble'"
        query = f"SELECT median, lo80, hi80, lo95, hi95 FROM latest_forecasts {where} ORDER BY month"
        check(f"forecast-{target}", query, rel=0.05, abs=5 if target == "catch" else 0.5)  # two figures
    ahead = "FROM latest_outlook WHERE fishery = 'ensenada-anchovy' AND target = 'catch' ORDER BY month"
    check("normal-catch", f"SELECT last_year, normal {ahead}", slice(2), rel=0.05)
    check("normal-catch", f"SELECT 100 * p_below, 100 * p_near, 100 * p_above {ahead}", slice(2, 5), abs=1)
    year = "FROM monthly_data WHERE fishery = 'ensenada-anchovy' AND month LIKE '{}%'"
    months = slice(12)
    check("months", f"SELECT catch {year.format(1978)} ORDER BY month", slice(1), months, abs=0.5)
    check("months", f"SELECT catch {year.format(1977)} ORDER BY month", slice(1, 2), months, abs=0.5)
    check("months", f"SELECT effort, cpue {year.format(1978)} ORDER BY month", slice(3, 5), months, abs=0.5)
    check("months", f"SELECT sum(catch) {year.format(1978)}", slice(1), slice(12, 13), abs=0.5)


def test_the_advice_is_that_of_the_views_and_one_figure_throughout(demo, demo_folder):
    page = published(demo_folder, "ensenada-anchovy", "en").read_text(encoding="utf-8")
    (advice,) = demo.rows("SELECT * FROM latest_advice WHERE fishery = 'ensenada-anchovy'")
    limit, words = float(f"{advice['catch_limit']:.3g}"), " ".join(words_of(page).split())
    assert f"Advised limit for {advice['year']} {limit:,.0f} t" in words
    assert f"Advice. The advised catch limit for {advice['year']} is {limit:,.0f} t, for this fleet" in words
    first_page = words.partition("Advice. ")[2].partition(" Caution.")[0]
    wanted = demo.value(
        "SELECT value FROM latest_estimates WHERE quantity = 'limit_before_cap' AND year = 1988"
    )
    assert first_page.count(". ") == 2
    assert f"the method gives {float(f'{wanted:.3g}'):,.0f} t, but warning signs hold" in first_page
    assert "The last survey" in words and "The last survey" not in first_page
    risks = demo.column(
        "SELECT 100 * value FROM latest_estimates WHERE fishery = 'ensenada-anchovy' "
        "AND model = 'catch-limit' AND series = 'limit' "
        "AND unit = 'probability' ORDER BY quantity DESC"
    )
    catch, effort, *shown = numbers_in(page, "catch-options", "en")[0]
    assert (catch, effort) == (limit, pytest.approx(advice["effort_limit"], rel=0.05))
    assert shown == pytest.approx(risks, abs=1)


def test_the_text_the_table_and_the_kobe_plot_give_one_status(demo, demo_folder):
    (advice,) = demo.rows("SELECT * FROM latest_advice WHERE fishery = 'ensenada-anchovy'")
    page = published(demo_folder, "ensenada-anchovy", "en").read_text(encoding="utf-8")
    size, pressure, msy = (float(f"{advice[name]:.2g}") for name in ("b_bmsy", "f_fmsy", "msy"))
    assert f"put at {100 * size:.0f}% of its most productive size" in words_of(page)
    assert [row[0] for row in numbers_in(page, "status", "en")] == [size, pressure, msy]
    assert f"the stock is {size} times its most productive size. Fishing was last {pressure} times" in page
    assert "model alone" not in page


def test_the_figures_of_a_doubtful_fit_are_set_apart_from_the_advice(demo, tmp_path):
    demo("bulletin", "--fishery", "ensenada-anchovy", "--annex", "--lang", "en", "--out", tmp_path / "b.html")
    advice, _, alone = words_of((tmp_path / "b.html").read_text(encoding="utf-8")).rpartition(
        "Annex: what each model alone would say"
    )
    assert "Biomass of the stock" not in advice
    assert "Collapse risk" not in advice
    assert "This advice is doubtful" in alone.partition("Biomass of the stock, by the model alone")[0]


def assert_word_matches(path):
    page, document = path.read_text(encoding="utf-8"), docx.Document(path.with_suffix(".docx"))

    def texts(tags, html):
        return [
            unescape(re.sub("<[^>]+>", "", text))
            for text in re.findall(rf"<(?:{tags})\b[^>]*>(.*?)</(?:{tags})>", html)
        ]

    for pair in document.element.body.xpath("w:tbl[w:tblPr/w:tblStyle/@w:val='BulletinPair']"):
        for block in pair.xpath("w:tr/w:tc/w:p | w:tr/w:tc/w:tbl"):  # read in order, as if stacked
            pair.addprevious(block)
        pair.getparent().remove(pair)
    key_figures, *tables = document.tables
    assert [cell.text for column in key_figures.columns for cell in column.cells] == texts("dt|dd", page)
    assert [[cell.text for row in table.rows for cell in row.cells] for table in tables] == [
        texts("th|td", table) for table in re.findall("<table.*?</table>", page, re.DOTALL)
    ]
    paragraphs = ["".join(each._p.xpath(".//w:t/text()")) for each in document.paragraphs]
    assert [text for text in paragraphs if text] == texts("p|h1|h2|figcaption", page)
    assert [each.text for each in document.paragraphs if each.style.name == "Heading 1"] == texts("h2", page)
    alternatives = [shape._inline.docPr.get("descr") for shape in document.inline_shapes]
    assert alternatives == list(map(unescape, re.findall(r'<img [^>]*alt="([^"]*)"', page)))


@pytest.mark.parametrize("lang", ["es", "en"])
def test_word_has_the_words_tables_and_figures_of_the_page(demo_folder, lang):
    assert_word_matches(published(demo_folder, "ensenada-anchovy", lang))


def test_a_total_with_a_quota_and_a_late_port_agrees_with_the_views_in_every_file(local, set_clock):
    set_clock("2019-05-10T00:00Z")
    local.load_months(52, fishery="p-norte")
    local.load_months(51, fishery="p-sur", seed=1)
    local.load_months(14, fishery="p-viejo", seed=2)
    local("fishery", "set", "p-sur", "title=Puerto <Sur>")
    local("fishery", "set", "total", "parts=p-*", "quota=24000", "horizon=2")
    for job in ("monthly", "publish"):
        local("run", job, "--fishery", "total")
    path = published(local.folder, "total", "en")
    assert_word_matches(path)
    page = path.read_text(encoding="utf-8")
    words = " ".join(words_of(page).split())

    for row, port in zip(numbers_in(page, "ports-catch", "en"), ("p-norte", "p-sur", "total"), strict=True):
        catches = local.column(
            f"SELECT catch FROM monthly_data WHERE fishery = '{port}' AND month >= '2019' ORDER BY month"
        )
        assert row == pytest.approx([*catches, sum(catches)], abs=0.51)
    medians = local.column(
        "SELECT median FROM latest_parts WHERE month > '2019-04' AND part <> 'p-viejo' ORDER BY part, month"
    )
    assert [n for row in numbers_in(page, "ports-forecast", "en") for n in row] == pytest.approx(
        medians, rel=0.05
    )
    (season,) = local.rows("SELECT * FROM latest_season")
    assert f"is {season['quota_used']:.0%} of the quota of 24,000 t" in words
    assert f"at most {24000 - season['observed']:,.0f} t remain" in words
    assert f"reaching the quota of 24,000 t is about {season['p_quota']:.0%}" in words
    assert "Apr 2019 (p)" in words
    assert "Puerto <Sur> has yet to report" in words
    assert "no reports in this season or the last: p-viejo" in words
    assert "p-sur" not in words

    exported = json.loads(path.with_name("forecast.json").read_text(encoding="utf-8"))
    for name, records in (
        ("season", [exported["season"]]),
        *((n, exported[n]) for n in ("provisional", "parts")),
    ):
        view = local.rows(f"SELECT {', '.join(records[0])} FROM latest_{name}")
        assert sorted(map(str, records)) == sorted(map(str, view))


def test_the_bulletin_is_one_file_in_one_language_with_only_the_sections_that_have_data(demo_folder):
    anchovy, peru = (
        published(demo_folder, name, "es").read_text(encoding="utf-8")
        for name in ("ensenada-anchovy", "peru-anchoveta")
    )
    assert sections(anchovy) == [
        "summary",
        "landings",
        "size",
        "sea",
        "outlook",
        "fleet",
        "track-record",
        "stock",
    ]
    assert sections(peru) == ["recruitment"]
    index = " ".join(words_of((demo_folder / "published/index.html").read_text(encoding="utf-8")).split())
    assert re.search("diciembre de 1978 7 610 t .* Reclutamiento de 1976 392", index)
    for page in (anchovy, peru):
        assert not re.search(r"<script|<link|url\(|(src|srcset|href)=\"(?!data:)", page)
        assert all(len(alt) > 20 for alt in re.findall(r'<img [^>]*alt="([^"]*)"', page))
        assert not re.search(r"\b(the|and|of|None|nan|inf)\b|[{}]", words_of(page))
    assert not re.search("Ljung|AIC|ARIMA|p <", words_of(anchovy))
    assert "desactualizados" in anchovy
    assert "En diciembre de 1978 se desembarcaron 7\xa0610\xa0t" in anchovy


def test_sections_are_chosen_by_a_flag_or_a_setting_and_keep_their_order(demo, tmp_path):
    def chosen(*options, status=0):
        done = demo(
            "bulletin", "--fishery", "ensenada-anchovy", "--out", tmp_path / "b.html", *options, status=status
        )
        return done.err if status else sections((tmp_path / "b.html").read_text(encoding="utf-8"))

    demo("fishery", "set", "ensenada-anchovy", "sections=sea,summary")
    assert chosen() == ["summary", "sea"]
    assert chosen("--sections", "annex,landings") == [
        "landings",
        "growth",
        "forecast-models",
        "method",
        "models",
        "annex",
    ]
    assert "Choose from: summary, landings" in chosen("--sections", "mar", status=2)
    assert "no data for those sections" in chosen("--sections", "recruitment", status=2)


# On a screen of 360 px, the desk's preview is 306 px wide.
@pytest.mark.parametrize("width", [306, 360, 1100])
def test_in_a_browser_every_figure_shows_and_nothing_spills_over(demo_folder, tmp_path, require, width):
    browser = require(
        next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None),
        "Chromium",
    )
    shutil.copy(published(demo_folder, "ensenada-anchovy", "es"), tmp_path / "bulletin.html")
    # The bulletin allows no script of its own, so it is measured from a page that frames it.
    (tmp_path / "frame.html").write_text(f"""<pre></pre><iframe src="bulletin.html" width="{width}" onload="
        const page = this.contentDocument, wide = e => e.scrollWidth > e.clientWidth;
        const fan = page.getElementById('chart-forecast-catch');
        document.querySelector('pre').textContent = JSON.stringify({{
            shown: [...page.images].map(image => image.naturalWidth > 0),
            spills: [...page.querySelectorAll('html, .scroll')].filter(wide).length,
            fan: fan.width / fan.height}})"></iframe>""")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    flags += " disable-component-update allow-file-access-from-files hide-scrollbars dump-dom"
    if os.geteuid() == 0:
        flags += " no-sandbox"
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]
    dom = subprocess.run(
        [*command, (tmp_path / "frame.html").as_uri()],
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    )
    seen = json.loads(re.search(r"<pre>(.*?)</pre>", dom.stdout)[1])
    assert len(seen["shown"]) > 10
    assert all(seen["shown"])
    assert seen["spills"] == 0
    assert (seen["fan"] > 2) == (width > 640)


def test_a_catch_only_series_with_gaps_a_closed_season_and_a_record_of_forecasts(
    local, bulletin, tmp_path, set_clock
):
    set_clock("2019-03-10T00:00Z")
    local.load_months(20)
    local.load_months(24, first="2017-01")
    (tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    local("fishery", "set", "sardina", "closed_months=3", f"logo={tmp_path / 'logo.svg'}")
    local("run", "monthly")
    local.load("month,catch\n2019-01,1234\n2019-02,1500")
    local("run", "monthly")
    local("run", "annual")
    page = bulletin("--annex")
    assert sections(page) == [
        "summary",
        "landings",
        "outlook",
        "track-record",
        "stock",
        "forecast-models",
        "method",
        "models",
        "annex",
    ]
    assert "Hay veda en marzo de 2019" in page
    assert 'class="logo" src="data:image/svg+xml' in page
    assert "desactualizados" not in page
    assert [row[-1] for row in numbers_in(page, "scores", "es")] == [1234, 1500]
    local.load("month,catch\n2019-02,1600")
    assert "does not reflect them" in bulletin("--lang", "en")


def test_a_gap_in_the_season_is_named_and_the_months_after_it_still_count(local, bulletin):
    local.load_months(48, first="2015-01")
    local.load("month,catch\n2019-01,100\n2019-03,250")
    local("run", "monthly")
    local("run", "annual")
    page = bulletin("--lang", "en")
    assert "landings of 350 t have been reported. The record has no figure for February 2019" in page


def test_a_stock_that_is_not_identifiable_gets_reasons_and_no_options(local, bulletin):
    local.load(
        "year,catch,effort\n"
        + "\n".join(f"{2000 + n},{100 + 30 * n + n % 3 * 20},{10 + n}" for n in range(16))
    )
    local("run", "annual")
    page = bulletin("--lang", "en", "--annex")
    assert sections(page) == ["summary", "stock", "method", "models"]
    assert "In 2015, 550 t were landed" in page
    assert re.findall(r'id="chart-([\w-]+)"', page) == ["kobe", "yearly-catch", "yearly-cpue", "models"]
    assert 'id="table-options"' not in page


def test_a_recruitment_outlook_is_shown_with_its_concentrations(local, bulletin, bundled):
    local.load(bundled("peru_recruitment").to_csv(index=False) + "1977,200,6,\n")
    local("run", "annual")
    page = bulletin("--annex")
    assert "Para 1977 se espera" in page
    assert len(numbers_in(page, "concentrations", "es")) == 4
    errors = local.rows("SELECT value FROM latest_estimates WHERE quantity = 'loo_error' ORDER BY value")
    factors = [[pytest.approx(math.exp(row["value"]), abs=0.005)] for row in errors]
    assert numbers_in(page, "recruitment-curves", "es")[:-1] == factors


@pytest.mark.parametrize(
    ("say", "expected"),
    [
        (Language("en"), ["−12,345.6", "from December 1978 to February 1979", "1.5% in March 1979"]),
        (
            Language("es"),
            ["−12\xa0345,6", "de diciembre de 1978 a febrero de 1979", "1,5\xa0% en marzo de 1979"],
        ),
        (
            Language("es", True),
            ["−12\xa0345.6", "de diciembre de 1978 a febrero de 1979", "1.5\xa0% en marzo de 1979"],
        ),
    ],
)
def test_each_language_has_its_own_numbers_and_months(say, expected):
    sentence = say.sentence(Text("1.5% in {month}", "1,5 % en {month}").fill(month="1979-03"))
    assert [say.number(-12345.6, 1), say.months("1978-12", "1979-02"), sentence] == expected
