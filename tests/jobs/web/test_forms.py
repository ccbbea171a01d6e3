"""A form loses nothing to a mistake, and questions a slip before it is saved."""

import io

import pytest

from jobs.locale.setting_labels import EVERYDAY_SETTINGS, SETTINGS
from jobs.settings.fishery import FisherySettings
from jobs.web.wording import DeskLanguage
from phrasing import Assignment, Text, say

MONTHS = "month,catch,effort\n2020-01,500,10\n2020-02,45.5,5\n"
FEBRUARY = {"fishery": "sardina", "year": "2020", "month": "02"}
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>'


def settings_of(store):
    return {row["name"]: row["value"] for row in store.rows("SELECT * FROM setting ORDER BY revision")}


def test_every_setting_has_a_label():
    lacking = FisherySettings.model_fields.keys() - SETTINGS.keys()
    assert not lacking, "Give each a label in SETTINGS, in jobs/locale/setting_labels.py, and translate it"
    assert len(set(SETTINGS.values())) == len(SETTINGS)
    assert len(EVERYDAY_SETTINGS) == 12


def test_a_chosen_file_outlives_a_mistake_in_another_field(tab, local):
    refused = tab.drop(MONTHS, fishery="", status=422)
    tab.send(tab.send(refused, new="sardina"))
    refused = tab.post("/fishery/1/settings", 422, horizon="many", logo=(io.BytesIO(SVG), "mine.svg"))
    assert "mine.svg" in refused.text
    tab.send(tab.send(refused, 422, horizon="more"), horizon="3")
    assert settings_of(local)["logo"].startswith("data:image/")


def test_a_large_logo_and_settings_that_clash_are_told_beside_their_fields(tab, local):
    local.load(MONTHS)
    typed = {"title": "T", "harvest_rule_floor": "0.9", "harvest_rule_trigger": "0.8"}
    typed |= {"price": "x", "cost": "x", "logo": (io.BytesIO(b"\x89PNG" + bytes(5_000_000)), "big.png")}
    mistakes = tab.mistakes(tab.post("/fishery/1/settings", 422, **typed))
    assert mistakes.keys() - {""} == typed.keys() - {"title"}
    assert "“Biomass at which fishing closes” must be below" in mistakes["harvest_rule_trigger"]
    tab.post("/fishery/1/settings", harvest_rule_floor="1.2", harvest_rule_trigger="1.5")


def test_a_setting_changed_in_another_tab_is_shown_before_it_is_replaced(tab, local):
    local.load(MONTHS)
    page = tab.get("/fishery/1/settings")
    local("fishery", "set", "sardina", "quota=700")
    asked = tab.send(page, 422, quota="900")
    assert "“700”" in tab.doubts(asked)["quota"]
    tab.confirm(asked, quota="900")
    assert settings_of(local) == {"quota": "900"}


@pytest.mark.parametrize(
    ("name", "typed", "told"),
    [
        ("max_change", "30", "3,000%. For 30%, write 0.3"),
        ("fleet_limit", "1.000", "write 1000"),
        ("closures", "2020-02", "1 month that has landings: 45.5 t in"),
        ("closed_months", "1,2", "2 months that have landings"),
    ],
)
def test_a_likely_slip_is_questioned_on_the_desk_and_warned_of_in_a_script(
    tab, local, caplog, name, typed, told
):
    local.load(MONTHS)
    asked = tab.post("/fishery/1/settings", 422, **{name: typed})
    assert told in tab.doubts(asked)[name]
    assert settings_of(local) == {}
    tab.confirm(asked, **{name: typed})
    assert settings_of(local) == {name: typed}
    local.load(MONTHS, fishery="other")
    local("fishery", "set", "other", f"{name}={typed}")
    assert told in caplog.text


def test_a_sure_slip_is_refused_and_what_only_resembles_it_is_not(tab, local, caplog):
    local.load_months(36)
    for slip in ("catch_options=90,000", "closures=2015-01..2026-01", "closures=2016-11..2027-01"):
        local("fishery", "set", "sardina", slip, status=2)
    refused = tab.post("/fishery/1/settings", 422, catch_options="90,000")
    assert "write 90000" in tab.mistakes(refused)["catch_options"]
    assert (
        "write 90500"
        in tab.doubts(tab.post("/fishery/1/settings", 422, catch_options="90,500"))["catch_options"]
    )
    local("fishery", "set", "sardina", "catch_options=0,9000,12000", "closures=2018-01..2019-12")
    assert caplog.text == ""
    local.load("month,catch\n" + "\n".join(f"2016-{month:02},3" for month in range(1, 13)))
    local("fishery", "set", "sardina", "closures=2016-01..2016-12")


def test_a_unit_is_picked_or_named_and_holds_in_both_languages(tab, local):
    local.load(MONTHS)
    local("fishery", "set", "sardina", "effort_unit=boats", "effort_unit_es=barcos")
    tab.send(tab.get("/fishery/1/settings"), effort_unit="sets")
    assert "Esfuerzo (lances)" in tab.get("/fishery/1/record", lang="es").text
    tab.post("/fishery/1/settings", **{"other-effort_unit": "mareas"})
    assert "Esfuerzo (mareas)" in tab.get("/fishery/1/record").text


def test_a_stored_month_shows_old_and_new_and_a_tick_confirms_only_what_was_shown(tab, local):
    local.load(MONTHS)
    asked = tab.post("/data/month", 422, **FEBRUARY, catch="20", effort="5")
    assert tab.doubts(asked) == {"catch": "For February 2020, 45.5 is stored. It would become 20."}
    local.load("month,catch\n2020-02,50")
    again = tab.confirm(asked, 422, **FEBRUARY, catch="20")
    assert "50 is stored" in tab.doubts(again)["catch"]
    tab.confirm(again, **FEBRUARY, catch="20")
    assert local.column("SELECT catch FROM monthly_data ORDER BY month") == [500, 20]


def test_a_first_cpue_and_a_far_year_are_questioned_before_saving(tab, local):
    local.load(MONTHS)
    doubts = tab.doubts(tab.post("/data/month", 422, **FEBRUARY, cpue="9"))
    assert "but no CPUE: 1." in doubts[""]
    assert "every other month without CPUE" in doubts["cpue"]
    far = tab.post("/data/month", 422, **FEBRUARY | {"year": "1926"}, catch="90")
    assert "runs from January to February 2020" in tab.doubts(far)["year"]
    assert local.value("SELECT count(*) FROM data_import") == 1


def test_an_announced_closure_is_lifted_from_the_months_form(tab, local, set_clock):
    set_clock("2020-03-10T12:00Z")
    local.load(MONTHS)
    local("fishery", "set", "sardina", "closures=2020-06-15..2020-09", "closed_months=12")
    tab.post("/data/month", **FEBRUARY | {"month": "05"}, mark="closed")
    for month in ("05", "08"):
        tab.post("/data/month", **FEBRUARY | {"month": month}, mark="final")
    assert local.column("SELECT month FROM monthly_data WHERE closed = 1") == ["2020-07", "2020-09"]
    assert settings_of(local)["closures"] == "2020-06-15..2020-07-31,2020-09"
    yearly = tab.post("/data/month", 422, **FEBRUARY | {"month": "12"}, mark="final")
    assert "every year" in tab.mistakes(yearly)["mark"]


@pytest.mark.parametrize(("today", "mark"), [("2020-03-20", ""), ("2020-04-02", "provisional")])
def test_a_month_that_is_provisional_by_its_effort_says_so_and_can_be_made_final(
    tab, local, set_clock, today, mark
):
    set_clock(f"{today}T12:00Z")
    local.load(MONTHS)
    march = FEBRUARY | {"month": "03"}
    answer = tab.post("/data/month", 200 if mark else 422, **march, effort="8", mark=mark)
    if not mark:
        assert "is not over" in tab.doubts(answer)[""]
        tab.confirm(answer, **march, effort="8")
    set_clock("2020-04-10T12:00Z")
    assert "still provisional" in tab.post("/data/month", **march, catch="300").text
    tab.post("/data/month", **march, mark="final")
    assert local.rows("SELECT catch, effort, provisional FROM monthly_data WHERE month = '2020-03'") == [
        {"catch": 300, "effort": 8, "provisional": 0}
    ]


def test_a_name_like_another_is_questioned(tab, local):
    local.load(MONTHS, fishery="Corvina")
    asked = tab.drop(MONTHS, "corvina", status=422)
    assert "“Corvina”" in tab.doubts(asked)["new"]
    assert "Check the reading" in tab.confirm(asked, new="corvina").text


@pytest.mark.parametrize(
    ("browser", "written"), [("es-MX,es;q=0.9", "45.5"), ("es-CL", "45,5"), ("es-?", "45,5")]
)
def test_a_new_fishery_writes_decimals_as_the_browsers_country_does(tab, browser, written):
    tab.client.environ_base["HTTP_ACCEPT_LANGUAGE"] = browser
    tab.send(tab.drop("month,catch\n2020-02,45.5\n"))
    assert f"<td>{written}</td>" in tab.get("/fishery/1/record", lang="es").text


def test_a_remedy_names_a_setting_by_its_label_and_a_command_by_its_page():
    told = DeskLanguage("en").told
    remedy = say("If that is not expected to recur, set {setting}.", setting=Assignment("one_off", "2020-01"))
    assert told(remedy) == "If that is not expected to recur, set “Exceptional months” (2020-01)."
    stored = "It lacks legal_length. See `cardumen status`. Use `cardumen import`.\nOr give --year."
    assert told(Text(stored, stored)) == "It lacks “Legal size limit”. Use “Bring data”."
    for own in ("/data/one_off/prior_k.csv is empty.", "'--x' and 'one_off' are not dates."):
        assert told(own) == own
