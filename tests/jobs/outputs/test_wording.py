"""What the bulletin says of a record, and how it rounds."""

import re
from html import unescape
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasting.management.advice.reasons import likely_overfishing
from forecasting.monthly.results import LEVELS
from forecasting.results import Note
from jobs.locale.language import Language
from jobs.outputs.passages.cautions import for_readers
from jobs.outputs.passages.rounding import Expected, between
from jobs.outputs.subjects.landings import compared

ENGLISH = Language("en")
# A season that opens nearly empty and peaks in April.
SEASON = (100, 1500, 30000, 40000, 28000, 12000, 3000, 500, 200, 800, 4000, 2500)


def record(months=60, column="catch"):
    """From January 2014, with years that differ by up to a fifth."""
    rows = (
        f"{2014 + n // 12}-{n % 12 + 1:02},{SEASON[n % 12] * (1, 0.8, 1.2, 0.9, 1.1, 1)[n // 12]:.0f}"
        for n in range(months)
    )
    return "\n".join([f"month,{column}", *rows])


@pytest.fixture
def told(local, set_clock):
    """The words of the bulletin, after a forecast with these settings."""
    set_clock("2019-01-10T00:00Z")

    def read(*settings, lang="en"):
        if settings:
            local("fishery", "set", "sardina", *settings)
        local("run", "monthly")
        local("bulletin", "--lang", lang, "--out", local.folder / "b.html")
        page = (local.folder / "b.html").read_text(encoding="utf-8").partition("<body>")[2]
        return " ".join(unescape(re.sub("<[^>]+>", " ", page)).split())

    return read


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (12276, 65479, "12,000 – 65,000"),
        (1283, 1371, "1,280 – 1,370"),
        (0.4, 190, "0 – 190"),
        (0.068, 5.7, "0.07 – 5.7"),
        (210.2, 211.4, "210.2 – 211.4"),
    ],
)
def test_a_range_has_the_digits_that_are_known(low, high, expected):
    assert between(low, high, ENGLISH).replace("\xa0", " ") == expected


@given(st.lists(st.floats(0.001, 1e7), min_size=len(LEVELS), max_size=len(LEVELS)))
def test_rounding_keeps_a_forecast_in_order(quantiles):
    expected = Expected.of(sorted(quantiles), ENGLISH)
    figures = [expected.lo95, expected.lo80, expected.median, expected.hi80, expected.hi95]
    numbers = [float(figure.replace(",", "")) for figure in figures]
    assert numbers == sorted(numbers)


@pytest.mark.parametrize(
    ("now", "before", "ending"),
    [
        (1500, 1000, ", un 50 % más que en 1977 (1 000 t)."),
        (750, 1000, ", un 25 % menos que en 1977 (1 000 t)."),
        (9360, 1000, ", frente a 1 000 t en 1977."),
        (30, 20, ", frente a 20 t en 1977."),
        (1000.2, 1000, ", lo mismo que en 1977."),
        (5, 0, "; en 1977 no hubo desembarque."),
        (5, None, "."),
    ],
)
def test_a_percentage_is_given_only_where_it_informs(now, before, ending):
    assert compared("", now, before, "en 1977", 100, Language("es")).replace("\xa0", " ") == ending


def test_the_first_page_gives_the_last_month_and_the_next_before_the_peak(local, told):
    local.load(record())
    words = told()
    assert "In December 2018, 2,750 t were landed, 22% more than in December 2017 (2,250 t)." in words
    assert "That is above normal for December (2,200 to 2,700 t)." in words
    assert re.search(
        "Outlook. For January 2019, .* Of the months forecast, April 2019 should have the", words
    )
    assert "Summary Forecast for January 2019" in words
    assert words.index("Outlook.") < words.index("Landings.")
    assert "Caution" not in words


def test_the_month_in_course_is_told_once_and_the_next_one_leads(local, told):
    local.load(record() + "\n2019-01,40")
    words = told()
    assert "Summary Forecast for February 2019" in words
    assert "The month should end at" in words and "For January 2019, landings are forecast" not in words


def test_a_plain_quota_binds_the_coming_season_and_a_named_one_its_own(local, told):
    local.load(record())
    words = told("quota=100000")
    assert "chance of reaching the quota of 100,000 t" in words
    assert "exceeded" not in words and "of the quota of" not in words
    assert "The quota of 100,000 t has been exceeded by 34,860 t." in told("quota=2018:100000")


def test_next_seasons_quota_is_told_as_soon_as_it_is_set(local, told):
    local.load(record(52))
    assert re.search(
        r"The 2019 season has a quota of 20,000 t\. .* about 9\d ?%, probably by March 2019",
        told("quota=2019:20000"),
    )


def test_no_month_is_rounded_past_what_is_left_of_the_quota(local, told, set_clock):
    set_clock("2019-03-10T00:00Z")
    local.load(record(62))
    words = told("quota=13176.6")
    assert "11,576 t remain" in words
    assert "Mar 2019 11,576 11,576" in words.replace("*", "")
    assert "12,000" not in words.partition("Landings (t): forecast")[2].partition("against normal")[0]


def test_an_issue_has_the_date_of_the_place_where_it_is_made(local, told, set_clock, mexico_city):
    local.load(record(24))
    set_clock("2016-01-10T19:38-06:00")
    assert "Dated 10 January 2016." in told()
    assert "2016-01-10" in local("run", "publish").out


def test_a_warning_reaches_the_reader_without_the_operators_remedy(local, told, set_clock):
    set_clock("2019-05-10T00:00Z")
    local.load(record(63) + "\n2019-04,300")
    local("run", "monthly")
    assert "provisional=2019-04" in local("show", "forecast").out
    words = told(lang="es")
    assert "abril de 2019 está muy por debajo de lo esperado. Si aún faltan reportes, el pronóstico" in words
    assert "=" not in words


def test_months_never_reported_are_named_in_words(local, told):
    local.load("\n".join(row for row in record().splitlines() if row[5:7] not in ("02", "03")))
    words = told("decimal_mark=point", lang="es")
    assert "Nunca se ha reportado pesca en febrero y marzo" in words
    assert "=" not in words


def test_a_season_across_two_years_with_closed_and_provisional_months(local, told):
    local.load(record().replace("2018-11,4400", "2018-11,0"))
    words = told("season_start=10", "closures=2018-11", "provisional=2018-12")
    assert "For December 2018, 2,750 t have been reported so far" in words
    assert "Fishing was closed in November 2018" in words
    assert "The 2018/19 season, month by month" in words
    assert re.search(r"Nov 2018 closed .* Dec 2018 \(p\) 2,750 .* Total reported 3,630", words)


def test_a_record_of_cpue_alone_still_has_its_last_month_and_its_table(local, told):
    local.load(record(column="cpue"))
    words = told()
    assert "(CPUE) in December 2018 was 2,750, against 2,250 a year earlier." in words
    assert "Month CPUE (index) Jan 2018 110" in words
    assert "Landings" not in words


def test_sizes_and_the_climate_index_are_told(local, told):
    local.load(record(24))
    local.load("month,length,count\n2015-11,90,10\n2015-11,110,90\n2015-12,90,30\n2015-12,110,70")
    local.load("month,oni\n2015-11,2.5\n2015-12,2.6")
    words = told("legal_length=100")
    assert "December 2015 averaged 104 mm. Of them, 30% were under the legal length of 100 mm." in words
    assert "Over the season's samples, that share is 20%." in words
    assert "The ONI index for December 2015 was +2.6, in the range of El Niño." in words


def test_a_fishing_years_advice_has_its_name_and_the_users_own_options(local, told):
    local.load(record(57))
    local("fishery", "set", "sardina", "assessment_year_start=10", "season_start=10", "catch_options=77777")
    local("run", "annual")
    words = told()
    assert "Advised limit for 2018/19" in words
    assert re.search(r"Options for 2018/19 .* Last catch −20% .* Another catch 77,777", words)
    assert re.search(r"is ([\d,]+) t\. It rests on", words)[1] in re.findall(
        r"advised limit \(([\d,]+) t\)", words
    )


def test_an_unfinished_years_total_is_called_an_estimate(local, told):
    local.load(record(48) + "".join(f"\n2018-{n + 1:02},{SEASON[n] / 2}" for n in range(9)))
    local("fishery", "set", "sardina", "max_change=0.05")
    local("run", "annual")
    words = told()
    assert "from last year's estimated total (" in words
    assert "Caution. The record of 2018 is unfinished" in words.partition("month by month")[0]
    assert "Last year's estimated total −20%" in words
    assert "2018, estimated: " in (local.folder / "b.html").read_text(encoding="utf-8")
    assert "last catch" not in words.lower()
    guide = (Path(__file__).parents[3] / "docs" / "editor" / "queries.md").read_text(encoding="utf-8")
    best = re.search(r"five best years.*?```sql(.*?);", guide, re.DOTALL)[1]
    assert local.column(best.replace("ensenada-anchovy", "sardina")) == [2016, 2014, 2017, 2015]
    assert re.search(
        r"Advice\. [^.]+\. It rests on catches alone; the method gives [\d,]+ t, but the limit", words
    )


def test_a_provisional_figure_of_a_year_earlier_is_marked(local, told):
    local.load(record())
    words = told("provisional=2017-12")
    assert "no final figure for December 2017" in words
    assert "Dec 2018 2,750 2,250 (p)" in words
    assert "(p) Provisional" in words


def test_a_freak_month_may_be_right(local, told):
    local.load(record().replace("2018-12,2750", "2018-12,90000"))
    words = told()
    assert "in December 2018 is far from anything expected" in words
    assert "If it is right, the fishery may have changed" in words


def test_a_risky_limit_names_a_safer_catch():
    note = Note("catch-limit", "risky-limit", likely_overfishing(0.57, 412), "warning")
    for language, ending in (("en", "one in three."), ("es", "una entre tres.")):
        (words,) = for_readers([note], Language(language))
        assert "57" in words
        assert "410\xa0t" in words
        assert words.endswith(ending)
