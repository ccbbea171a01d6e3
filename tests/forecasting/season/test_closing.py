import numpy as np
import pandas as pd
import pytest

from forecasting import review_season


def steady(first, last, tonnes=10.0):
    return pd.DataFrame({"date": pd.date_range(first, last), "catch": tonnes})


def near(day, expected, days=3):
    return abs((day - pd.Timestamp(expected)).days) <= days


def test_a_steady_pace_reaches_the_quota_when_arithmetic_says():
    early, median, late = review_season(steady("2024-03-01", "2024-04-19"), quota=800).closing
    assert near(median, "2024-05-19", 1) and early < median < late


@pytest.mark.parametrize("closure", [{"closed_months": [5]}, {"closures": "2024-04-25..2024-05-25"}])
def test_closed_days_put_the_date_back(closure):
    review = review_season(steady("2024-03-01", "2024-04-19"), quota=800, **closure)
    assert near(review.closing[0.5], "2024-06-19", 2)


def test_a_closure_just_past_does_not_slow_the_pace():
    review = review_season(steady("2024-03-01", "2024-04-30"), "2024-06-01", quota=810, closed_months=[5])
    assert near(review.closing[0.5], "2024-06-20", 1)


def test_a_quota_already_reached_gives_its_day_and_one_out_of_reach_gives_none():
    landings = steady("2024-03-01", "2024-04-19")
    assert (review_season(landings, quota=100).closing == "2024-03-10").all()
    assert review_season(landings, quota=50_000).closing.isna().all()


def test_the_season_ends_when_earlier_ones_did():
    years = [steady(f"{year}-03-01", f"{year}-06-30") for year in (2021, 2022, 2023)]
    landings = pd.concat([*years, steady("2024-03-01", "2024-04-19")])
    assert near(review_season(landings, quota=900).closing[0.5], "2024-05-29")
    assert review_season(landings, quota=2000).closing.isna().all()
    assert near(review_season(landings, "2024-01-10", quota=300).closing[0.5], "2024-03-30")


def test_a_season_that_closed_early_does_not_slow_this_one():
    years = [steady("2022-03-01", "2022-08-31"), steady("2023-03-01", "2023-04-15")]
    review = review_season(pd.concat([*years, steady("2024-03-01", "2024-04-19")]), quota=1300)
    assert near(review.closing[0.5], "2024-07-08", 5)


def test_a_fleet_that_rests_at_weekends_does_not_close_on_one():
    days = steady("2024-03-01", "2024-04-19")
    review = review_season(days[days["date"].dt.day_of_week < 5], quota=500)
    assert (review.closing.dt.day_of_week < 5).all() and near(review.closing[0.5], "2024-05-09", 1)


def test_a_season_across_the_new_year_counts_from_its_own_start():
    review = review_season(steady("2023-09-01", "2024-01-31"), season_start=11, quota={2023: 1200})
    assert review.landed == 920 and near(review.closing[0.5], "2024-02-28", 1)


@pytest.mark.parametrize(
    ("step", "today"), [("7D", "2024-03-25"), ("MS", "2025-01-01"), ("ME", "2025-01-01")]
)
def test_today_follows_the_last_week_or_month(step, today):
    landings = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=12, freq=step), "catch": 70.0})
    assert review_season(landings).today == pd.Timestamp(today).date()


def test_the_squid_closes_within_four_days_of_when_it_did(shared):
    landings = pd.read_csv(shared / "season" / "squid_1990.csv").query("date <= '1990-04-10'")
    assert near(review_season(landings, quota=55_000).closing[0.5], "1990-04-16", 4)


def test_the_chance_of_reaching_the_quota_agrees_with_the_dates():
    landings = steady("2024-10-01", "2024-10-31")
    for quota in np.linspace(600, 1400, 9):
        review = review_season(landings, quota=quota)
        chance = review.remaining.chance_of(quota - review.landed)
        assert review.closing.notna().tolist() == [chance >= level for level in review.closing.index]


def test_seasons_that_their_quota_closed_do_not_end_a_slower_one():
    landings = pd.concat([steady("2023-03-01", "2023-04-19", 20), steady("2024-03-01", "2024-04-09")])
    assert (
        pd.Timestamp("2024-05-10")
        < review_season(landings, quota=1000).closing[0.5]
        < pd.Timestamp("2024-06-12")
    )
