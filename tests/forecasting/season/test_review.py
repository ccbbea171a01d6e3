import numpy as np
import pandas as pd
import pytest

from forecasting import review_season


@pytest.mark.parametrize(
    ("change", "settings", "error", "words"),
    [
        (lambda table: table, {"escapment": 0.3}, TypeError, "did you mean 'escapement'"),
        (lambda table: table, {"escapement": 40}, ValueError, "escapement"),
        (lambda table: table, {"yearly_limit": -1}, ValueError, "yearly_limit"),
        (lambda table: table, {"today": "03/04/2020"}, ValueError, "not a date"),
        (lambda table: table.rename(columns={"catch": "Catch"}), {}, ValueError, "rename 'Catch'"),
        (lambda table: table.assign(date=range(20)), {}, ValueError, "not a date"),
        (lambda table: table.assign(catch=-1), {}, ValueError, "catch on 2020-03-01"),
        (lambda table: table.head(0), {}, ValueError, "no rows"),
        (lambda table: table["catch"], {}, TypeError, "DataFrame"),
    ],
)
def test_a_mistake_is_named(fished, change, settings, error, words):
    with pytest.raises(error, match=words):
        review_season(change(fished()), **settings)


def test_later_landings_and_the_order_of_rows_change_nothing(fished, history):
    landings = pd.concat([history(), fished()])
    cut = review_season(landings[landings["date"] < "2020-04-26"], natural_mortality=1)
    shuffled = review_season(landings.sample(frac=1, random_state=0), "2020-04-26", natural_mortality=1)
    assert shuffled.catch_limit == pytest.approx(cut.catch_limit) and shuffled.closing.equals(cut.closing)


def test_ragged_records_always_get_a_sound_review(history):
    rng, whole = np.random.default_rng(0), history(noise=0.3).reset_index(drop=True)
    for _ in range(40):
        landings = whole.sample(int(rng.choice([1, 2, 8, 40, 100])), random_state=rng)
        for name in ("catch", "effort", "mean_weight"):
            landings.loc[rng.random(len(landings)) < rng.choice([0, 0, 0.3, 1]), name] = rng.choice(
                [0, np.nan]
            )
        today = pd.Timestamp("2014-06-01") + pd.Timedelta(days=int(rng.integers(2300)))
        review = review_season(
            landings, today, natural_mortality=rng.choice([0.001, 1, 50]), yearly_limit=500
        )
        known = review.estimates.dropna(how="all")
        assert 0 <= review.catch_limit < np.inf and review.reasons
        assert ((known["lower"] >= 0) & (known["lower"] <= known["upper"]) & (known["upper"] < np.inf)).all()


def test_a_review_shows_itself_in_words_and_in_a_figure(fished, history):
    review = review_season(pd.concat([history(), fished(weeks=6)]), natural_mortality=1)
    for shown in (repr(review), review._repr_html_()):
        assert f"{review.catch_limit:,.0f}" in shown and f"{review.closing[0.5]:%Y-%m-%d}" in shown
    catch, rates = review.plot().axes
    assert catch.lines[0].get_ydata()[-1] == pytest.approx(review.landed)
    observed, fitted = (line.get_ydata() for line in rates.lines)
    assert fitted == pytest.approx(observed, rel=0.15)
