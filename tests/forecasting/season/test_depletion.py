import numpy as np
import pandas as pd
import pytest

from forecasting import review_season


def codes(review):
    return {note.code for note in review.findings.notes}


def holds(review, quantity, truth, within):
    value, lower, upper = review.estimates.loc[quantity]
    return lower < truth < upper and value == pytest.approx(truth, rel=within)


def test_a_closed_stock_is_recovered_from_one_season(fished):
    landings = fished(mortality=0)
    review = review_season(landings, natural_mortality=0.001)
    left = landings["left"].iloc[-1]
    assert holds(review, "initial_biomass", 10_000, 0.08)
    assert holds(review, "biomass", left, 0.2)
    assert holds(review, "escapement", left / 10_000, 0.15)
    assert holds(review, "catchability", 0.0005, 0.15)
    assert review.catch_limit == pytest.approx(6000, rel=0.1)


@pytest.mark.parametrize(
    ("file", "first_row", "step", "published"),
    [("lobster.csv", 16, "D", 120.5), ("blue_crab.csv", 0, "7D", 330_300)],
)
def test_published_depletions_are_matched(shared, file, first_row, step, published):
    table = (
        pd.read_csv(shared / "season" / file).iloc[first_row:].set_axis(["date", "catch", "effort"], axis=1)
    )
    table["date"] = pd.date_range("2000-05-01", periods=len(table), freq=step)
    assert holds(review_season(table, natural_mortality=0.001), "initial_biomass", published, 0.2)


@pytest.mark.parametrize(
    ("traits", "code"),
    [
        ({"mortality": 3}, None),
        ({"growth": 2}, None),
        ({"wave": 0.6}, "new-fish"),
        ({"power": 0.6}, "schooling"),
    ],
)
def test_deaths_growth_new_fish_and_schooling_are_allowed_for(fished, history, traits, code):
    now = fished(weeks=16, **traits)
    review = review_season(pd.concat([history(**traits), now]), natural_mortality=traits.get("mortality", 1))
    assert holds(review, "initial_biomass", 10_000, 0.2)
    assert holds(review, "biomass", now["left"].iloc[-1], 0.3)
    assert codes(review) & {"new-fish", "schooling"} == {code} - {None}


def test_earlier_seasons_give_the_size_of_a_season_too_young_to_show_it(fished, history):
    now = fished(tonnes=16_000, weeks=3)
    alone = review_season(now, natural_mortality=1)
    assert alone.estimates.isna().all(axis=None) and "too-few-days" in codes(alone)
    assert holds(
        review_season(pd.concat([history(), now]), natural_mortality=1), "initial_biomass", 16_000, 0.2
    )


def test_days_weeks_and_months_give_much_the_same_stock(history):
    weeks = history()
    days = pd.concat(weeks.assign(date=weeks["date"] + pd.Timedelta(days=n)) for n in range(7))
    days[["catch", "effort"]] /= 7
    months = days.groupby(days["date"].dt.to_period("M")).agg(
        {"catch": "sum", "effort": "sum", "mean_weight": "mean"}
    )
    for landings in (weeks, days, months):
        assert holds(review_season(landings, natural_mortality=1), "initial_biomass", 10_000, 0.2)


def test_catch_without_effort_is_still_taken_from_the_stock(fished):
    landings = fished(mortality=0)
    unlogged = landings.assign(effort=np.nan)
    review = review_season(pd.concat([landings, unlogged]), natural_mortality=0.001)
    assert holds(review, "initial_biomass", 20_000, 0.08)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda table: table.drop(columns="effort"), "no-effort"),
        (lambda table: table.head(4), "too-few-days"),
        (lambda table: table.assign(catch=table["effort"]), "no-depletion"),
        (lambda table: table.assign(catch=table["effort"] * np.linspace(1, 3, 20)), "rising-rates"),
        (lambda table: table.assign(catch=table["effort"] * np.exp(-2 * np.arange(20) / 52)), "natural-fall"),
    ],
)
def test_no_stock_size_is_given_without_evidence(fished, change, code):
    review = review_season(change(fished()), natural_mortality=2, yearly_limit=9000)
    assert codes(review) == {code, "basis-yearly"}
    assert (review.basis, review.catch_limit) == ("yearly", 9000)
    assert review.estimates.isna().all(axis=None)


def test_fish_that_move_away_each_year_are_not_taken_for_a_depletion(history):
    landings = history()
    landings["catch"] = landings["effort"] * np.exp(-landings.index / 6)
    review = review_season(landings, yearly_limit=900)
    assert "calendar" in codes(review) and review.basis == "yearly"
    assert review_season(history(), yearly_limit=900).basis == "depletion"


def test_effort_in_a_new_unit_does_not_multiply_the_stock(fished, history):
    now = fished(weeks=4)
    review = review_season(pd.concat([history(), now.assign(effort=now["effort"] / 24)]), natural_mortality=1)
    assert "other-unit" in codes(review) and review.catch_limit < 6000


def test_no_monthly_series_of_the_bench_shows_a_depletion(shared):
    for file in sorted((shared / "bench" / "series").glob("*.csv")):
        landings = pd.read_csv(file).rename(columns={"month": "date"})
        assert review_season(landings, yearly_limit=1000).basis == "yearly", file.name


def test_better_vessels_that_join_late_do_not_hide_the_decline(fished):
    weeks = fished(mortality=0)
    trips = []
    for week in weeks.itertuples():
        powers = {f"old {n}": 1 for n in range(4)} | {f"new {n}": 4 for n in range(week.Index // 3)}
        for vessel, power in powers.items():
            share = 1 / sum(powers.values())
            trips.append((week.date, vessel, week.catch * share * power, week.effort * share))
    trips = pd.DataFrame(trips, columns=["date", "vessel", "catch", "effort"])
    review = review_season(trips, natural_mortality=0.001)
    assert holds(review, "initial_biomass", 10_000, 0.1) and "standardised" in codes(review)
    assert review_season(trips.drop(columns="vessel"), natural_mortality=0.001).basis == "none"
