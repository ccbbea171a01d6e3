"""What the editor knows, from the import or the setting to the views."""

import pytest

SCORED = "SELECT DISTINCT month FROM forecast_scores"


def said(store):
    return " ".join(store("show", "forecast").out.split())


def test_a_warnings_setting_can_be_typed_as_shown_and_the_month_is_not_scored_until_final(cardumen):
    cardumen.load_months(47)
    cardumen("run", "monthly")
    cardumen.load("month,catch\n2018-12,200")
    cardumen("run", "monthly")
    assert "December 2018 is far below" in said(cardumen)
    assert "set provisional=2018-12," in said(cardumen)
    cardumen("fishery", "set", "sardina", "provisional=2018-12")
    cardumen("run", "monthly")
    assert cardumen.column("SELECT month FROM monthly_data WHERE provisional = 1") == ["2018-12"]
    (month,) = cardumen.rows("SELECT * FROM latest_provisional")
    assert (month["reported"], month["basis"]) == (200, "lower-bound")
    assert month["lo80"] < 1000 < month["hi80"]
    assert cardumen.column(SCORED) == []
    cardumen("fishery", "set", "sardina", "provisional=")
    assert cardumen.column(SCORED) == ["2018-12"]


@pytest.mark.parametrize(("day", "basis"), [(28, "revisions"), (3, "lower-bound")])
def test_revisions_of_the_same_age_say_how_much_late_reports_add(local, set_clock, day, basis):
    set_clock("2019-01-25T00:00Z")
    local.load_months()
    for month in range(1, 8):
        set_clock(f"2019-0{month + 1}-{25 if month < 7 else day:02}T00:00Z")
        final = f"2019-0{month - 1},800" if month > 1 else ""
        local.load(f"month,catch\n2019-0{month},400\n{final}")
    local("fishery", "set", "sardina", "provisional=2019-07")
    local("run", "monthly")
    (month,) = local.rows("SELECT * FROM latest_provisional")
    assert month["basis"] == basis
    assert ([month["lo80"], month["hi80"]] == pytest.approx([800, 800], rel=0.03)) == (basis == "revisions")


def test_a_closure_that_begins_this_month_does_not_move_the_origin(local, set_clock):
    set_clock("2019-01-10T00:00Z")
    local.load_months()
    local("fishery", "set", "sardina", "closures=2019-01..2019-02")
    local("run", "monthly")
    rows = local.rows("SELECT * FROM latest_outlook ORDER BY month")
    assert {row["origin"] for row in rows} == {"2018-12"}
    assert [row["p_closed"] for row in rows] == [1, 1, 0, 0, 0, 0]


def test_a_total_with_a_quota_and_a_late_port_reaches_the_views(cardumen):
    cardumen.load_months(42, fishery="cl-a")
    cardumen.load_months(41, fishery="cl-b", seed=1)
    cardumen("fishery", "set", "chile", "parts=cl-*", "quota=24000")
    cardumen("run", "monthly", "--fishery", "chile")
    (season,) = cardumen.rows("SELECT * FROM latest_season")
    landed = cardumen.value("SELECT sum(catch) FROM monthly_data WHERE fishery = 'chile' AND month > '2018'")
    assert season["quota_used"] == pytest.approx(landed / 24000)
    assert season["lo95"] < season["hi95"] == 24000
    assert 0.05 < season["p_quota"] < 0.95
    late = cardumen.rows("SELECT * FROM latest_parts WHERE month = '2018-06' ORDER BY part")
    assert [row["reported"] is None for row in late] == [False, True]
    assert late[1]["lo80"] < 1000 < late[1]["hi80"]
    total = cardumen.value("SELECT median FROM latest_provisional")
    assert total == pytest.approx(sum(row["median"] for row in late))


@pytest.mark.parametrize("setting", ["quota=-5", "quota=10.000", "one_off=2018-05..2018-01", "closures=mayo"])
def test_a_setting_that_makes_no_sense_changes_nothing(local, setting):
    local.load_months(3)
    before = local("fishery", "show", "sardina").out
    assert setting.partition("=")[2] in local("fishery", "set", "sardina", "horizon=3", setting, status=2).err
    assert local("fishery", "show", "sardina").out == before


def test_a_mark_counts_in_the_last_three_months_and_is_a_footnote_before(local):
    local.load_months(44)
    local.load("month,catch\n2018-09,400*\n2018-10,90*\n2018-11,80 p\n2018-12,70 (prov.)")
    local("run", "monthly")
    months = local.rows("SELECT * FROM latest_provisional ORDER BY month")
    assert [row["month"] for row in months] == ["2018-10", "2018-11", "2018-12"]
    assert all(row["lo95"] > 2 * row["reported"] for row in months)


def test_the_season_is_set_against_the_limit_that_the_annual_job_advised(local):
    local.load_months(12 * 8 + 3)
    local("run", "annual")
    local("run", "monthly")
    limit = local.value("SELECT catch_limit FROM latest_advice WHERE year = 2023")
    (season,) = local.rows("SELECT * FROM latest_season")
    assert season["advised_limit"] == limit
    assert (season["p_over_advice"] > 0.5) == (season["median"] > limit)
    assert f"exceeding the advised limit ({float(f'{limit:.3g}'):,.0f} t)" in said(local)
    local("fishery", "set", "sardina", f"quota={int(limit)}")
    local("run", "monthly")
    assert local.value("SELECT p_over_advice FROM latest_season") == 0
