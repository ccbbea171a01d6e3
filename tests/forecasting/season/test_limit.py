import math

import pandas as pd
import pytest

from forecasting import review_season


def note(review, code):
    return next((each.text.en for each in review.findings.notes if each.code == code), "")


def test_the_limit_opens_low_and_rises_with_a_usual_season(fished, history):
    landings = pd.concat([history(), fished()])
    opening = review_season(landings, "2020-03-01", natural_mortality=1)
    later = review_season(landings, "2020-03-29", natural_mortality=1, previous=opening)
    assert (
        opening.landed == 0 and note(opening, "opening") and math.isnan(opening.estimates["value"]["biomass"])
    )
    assert 0 < opening.catch_limit < later.catch_limit < 6000
    assert "rises from" in note(later, "change") and "cautious opening" in note(later, "change")


def test_a_season_stopped_at_its_limit_leaves_the_spawners_asked_for(fished, history):
    now = fished(mortality=4, pressure=2)
    landings = pd.concat([history(mortality=4), now])
    for escapement in (0.4, 0.6):
        for week in now.itertuples():
            day = week.date + pd.Timedelta(weeks=1)
            review = review_season(landings, day, natural_mortality=4, escapement=escapement)
            if review.landed >= review.catch_limit:
                break
        unfished = 10_000 * math.exp(-4 * (week.Index + 1) / 52)
        assert week.left / unfished == pytest.approx(escapement, abs=0.08)


def test_a_poor_season_is_fished_more_lightly(fished, history):
    usual, poor = (
        review_season(pd.concat([history(), fished(tonnes=tonnes, weeks=4)]), natural_mortality=1)
        for tonnes in (10_000, 4000)
    )
    assert poor.catch_limit / 4000 < 0.9 * usual.catch_limit / 10_000
    assert note(poor, "poor-season") and not note(usual, "poor-season")


def test_the_review_replaces_the_yearly_limit_of_a_short_lived_stock_only(history):
    short = review_season(history(), natural_mortality=1, yearly_limit=1234)
    assert short.basis == "depletion" and "replaces the yearly limit of 1,230" in note(
        short, "basis-depletion"
    )
    long = review_season(history(mortality=0.2), natural_mortality=0.2, yearly_limit=1234)
    assert (long.basis, long.catch_limit) == ("yearly", 1234) and "long-lived" in note(long, "basis-yearly")


def test_a_review_does_not_take_back_what_the_last_one_allowed(fished, history):
    landings = pd.concat([history(), fished(tonnes=2000, weeks=12)])
    opening = review_season(landings, "2020-03-01", natural_mortality=1)
    alone, following = (
        review_season(landings, natural_mortality=1, previous=each) for each in (None, opening)
    )
    assert alone.catch_limit < alone.landed == following.catch_limit < opening.catch_limit
    assert note(following, "overshot") and "falls from" in note(following, "change")


def test_a_quota_above_the_limit_is_warned_of_and_sets_the_date(fished, history):
    landings = pd.concat([history(), fished(weeks=4)])
    free, bound = (review_season(landings, natural_mortality=1, quota=quota) for quota in (None, 5500))
    assert bound.catch_limit == free.catch_limit and note(bound, "quota-above-limit")
    assert bound.closing[0.1] > free.closing[0.1]


def test_without_depletion_the_limit_is_the_quota_or_follows_catch_rates_or_is_unknown(history):
    flat = history().assign(catch=lambda table: table["effort"])
    assert review_season(flat, quota=700).catch_limit == 700
    unknown = review_season(flat)
    assert unknown.basis == "none" and math.isnan(unknown.catch_limit) and unknown.closing.isna().all()
    scaled = review_season(flat, resilience="high")
    assert scaled.basis == "catch_rate" and scaled.estimates.isna().all(axis=None)
    assert 0 < scaled.catch_limit < 1.5 * flat["catch"].tail(60).sum() / 3
