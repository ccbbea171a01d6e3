"""The season job and the month in course, from a file of days to the views and the pages."""

import json

import docx
import numpy as np
import pandas as pd
import pytest

REVIEW = "SELECT * FROM latest_review"


def days(last, first="2021-01-01", keep=lambda dates: dates.notna()):
    """About 10 t a day, with no effort."""
    dates = pd.date_range(first, last)
    catch = np.random.default_rng(0).gamma(20, 0.5, len(dates)).round(1)
    return pd.DataFrame({"date": dates, "catch": catch})[keep(dates)].to_csv(index=False)


def depleted(last):
    """A stock of 3,000 t on each 1 January, fished for five months by a fleet whose size changes yearly."""
    random, rows = np.random.default_rng(1), []
    for date in pd.date_range("2019-01-01", last):
        if date.day_of_year == 1:
            stock = 3000.0
        if date.month <= 5:
            boats = (5, 20, 10, 25, 14)[date.year - 2019]
            catch = stock * 0.0006 * boats * random.gamma(100, 0.01)
            stock = (stock - catch) * np.exp(-1.5 / 365)
            rows.append((date, round(catch, 2), boats))
    return pd.DataFrame(rows, columns=["date", "catch", "effort"]).to_csv(index=False)


def said(store, *arguments, status=0):
    return " ".join(store(*arguments, status=status).out.split())


def provisional(store):
    return store.column("SELECT month FROM monthly_data WHERE provisional = 1")


def test_a_month_that_stops_on_the_tenth_is_completed_from_its_days_years_later(local):
    local.load(days("2023-04-10"))
    local("run", "monthly")
    (month,) = local.rows("SELECT * FROM latest_provisional")
    assert (month["month"], month["basis"]) == ("2023-04", "days")
    assert month["median"] == pytest.approx(300, rel=0.05)
    assert local.value("SELECT median FROM latest_season") == pytest.approx(3650, rel=0.04)
    assert "stops on day 10" in said(local, "show", "forecast")
    local.load(days("2023-04-30"))
    assert provisional(local) == []


@pytest.mark.parametrize(
    ("last", "keep", "is_cut"),
    [
        ("2023-04-30", lambda dates: dates.day_of_week < 5, False),
        ("2023-04-20", lambda dates: dates.day <= 20, False),
        ("2023-04-09", lambda dates: dates.day <= 20, True),
        ("2023-04-10", lambda dates: dates.day_of_year <= 100, False),
        ("2023-03-10", lambda dates: dates.day_of_year <= 100, True),
        ("2023-04-30", lambda dates: dates.day_of_year % 16 == 0, False),
    ],
    ids=["weekend", "moon", "before-the-moon", "season's-end", "mid-season", "sparse"],
)
def test_a_month_that_ends_as_quietly_as_usual_is_whole(local, last, keep, is_cut):
    local.load(days(last, keep=keep))
    assert provisional(local) == [last[:7]] * is_cut


def test_a_closure_of_the_remaining_days_makes_the_month_whole(local):
    local.load(days("2023-04-10", first="2023-01-01"))
    local("fishery", "set", "sardina", "closures=2023-04-11..2023-04-30")
    assert provisional(local) == []


@pytest.mark.parametrize("quota", [1100, 2135, 3640, 3700, 5000])
def test_the_closing_date_agrees_with_the_monthly_forecast(local, quota):
    local.load(days("2023-04-10", first="2022-01-01"))
    local("fishery", "set", "sardina", f"quota={quota}", "horizon=1")
    local("run", "monthly")
    local("run", "season")
    (review,), (season,) = local.rows(REVIEW), local.rows("SELECT * FROM latest_season")
    assert review["landed"] == pytest.approx(season["observed"])
    assert review["p_closing"] == pytest.approx(season["p_quota"], abs=1e-3)
    month = review["closing_date"] and review["closing_date"][:7]
    assert month == (season["quota_month"] if season["p_quota"] >= 0.5 else None)


def test_the_closing_date_keeps_the_pace_skips_a_closure_and_is_stored_as_issued(cardumen, set_clock):
    set_clock("2023-04-12T00:00Z")
    cardumen.load(days("2023-04-10", first="2022-10-01"))
    landed = cardumen.value("SELECT sum(catch) FROM monthly_data WHERE month >= '2023'")
    cardumen("fishery", "set", "sardina", f"quota={landed + 95:.0f}")
    cardumen("run", "season")
    (first,) = cardumen.rows(REVIEW)
    assert (first["season"], first["as_of"], first["basis"]) == ("2023", "2023-04-10", "quota")
    assert (
        first["closing_early"] < "2023-04-19" <= first["closing_date"] <= "2023-04-21" < first["closing_late"]
    )
    assert "sardina: Landings should reach the quota" in said(cardumen, "status")
    assert "Unchanged" in cardumen("run", "season").out

    cardumen("fishery", "set", "sardina", "closures=2023-04-15..2023-05-31")
    assert cardumen.rows(REVIEW)[0]["outdated"] == 1
    cardumen("run", "season")
    assert "2023-06-04" <= cardumen.rows(REVIEW)[0]["closing_date"] <= "2023-06-08"
    assert json.loads(cardumen("status", "--format", "json").out)["limits"] == []
    (then,) = json.loads(cardumen("show", "season", "--run", first["run_id"], "--format", "json").out)
    assert then["closing_date"] == first["closing_date"]


def test_a_passed_quota_is_named_only_while_its_season_lasts(local, set_clock):
    set_clock("2023-04-12T00:00Z")
    local.load("date,catch\n" + "".join(f"2023-04-{day:02},10\n" for day in range(1, 11)))
    local("fishery", "set", "sardina", "quota=65")
    local("run", "season")
    assert "sardina: Landings reached the quota of 65 t on 7 April 2023." in said(local, "status")
    set_clock("2024-01-01T00:00Z")
    assert "quota" not in said(local, "status", status=1)


def test_a_hindcast_leaves_the_view_alone_and_undone_landings_withdraw_the_review(local):
    local.load(days("2023-04-10", first="2023-01-01"))
    assert "up to 2023-02-28" in local("run", "season", "--as-of", "2023-02").out
    assert local.rows(REVIEW) == []
    local("run", "season")
    assert len(local.rows(REVIEW)) == 1
    local("imports", "undo", "1")
    local("run", "season")
    assert local.rows(REVIEW) == []


def test_months_alone_are_reviewed_only_where_there_is_something_to_say(local):
    local.load_months(42)
    assert local("run", "season").out == ""
    for quota, is_told in ((90_000, False), (10_000, True)):
        local("fishery", "set", "sardina", f"quota={quota}")
        local("run", "season")
        assert local.rows(REVIEW)[0]["as_of"] == "2018-06-30"
        page = local.folder / "page.html"
        local("run", "monthly")
        local("bulletin", "--out", page, "--lang", "en")
        assert ("The season in course" in page.read_text()) == is_told


def test_a_limit_from_depletion_is_the_only_one_on_every_page(local, set_clock):
    set_clock("2023-03-22T00:00Z")
    local.load(depleted("2023-03-20"))
    local("fishery", "set", "sardina", "closed_months=6,7,8,9,10,11,12", "natural_mortality=1.5")
    for job in ("monthly", "annual", "season"):
        local("run", job)
    (review,), yearly = local.rows(REVIEW), local.value("SELECT catch_limit FROM latest_advice")
    assert review["basis"] == "depletion"
    assert review["initial_biomass"] == pytest.approx(3000, rel=0.25)
    assert local.value("SELECT advised_limit FROM latest_season") == review["catch_limit"]
    own, other = (f"{float(f'{limit:.3g}'):,.0f} t" for limit in (review["catch_limit"], yearly))
    assert own != other
    pages = [said(local, "show", name) for name in ("season", "assessment", "forecast")]
    for option in (["--notice"], []):
        local("bulletin", *option, "--lang", "en", "--out", local.folder / "page.docx")
        pages.append(
            " ".join(
                " ".join(each.text for each in docx.Document(local.folder / "page.docx").paragraphs).split()
            )
        )
    for page in pages:
        assert own in page
        assert page.count(other) == page.count(f"replaces the yearly limit of {other}")


def test_the_squid_of_1990_closes_within_four_days_of_16_april(local, shared):
    table = pd.read_csv(shared / "season" / "squid_1990.csv")
    local.load(table[table["date"] <= "1990-04-10"].to_csv(index=False))
    local("fishery", "set", "sardina", "quota=55000")
    local("run", "monthly")
    local("run", "season")
    (review,) = local.rows(REVIEW)
    assert "1990-04-12" <= review["closing_date"] <= "1990-04-20"
    assert review["closing_early"] <= "1990-04-16" <= review["closing_late"]
    assert local.value("SELECT quota_month FROM latest_season") == "1990-04"
