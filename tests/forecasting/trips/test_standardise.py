import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from forecasting import CannotFit, standardise
from forecasting.trips.effects import covariate, standard_effort, unshrunk
from forecasting.trips.regression import Regression, Term
from tools.simulated_trips import simulated_trips

STOCK = np.exp(np.array([0.0, 0.2, 0.1, -0.1, -0.3, -0.2, -0.5, -0.4, -0.6, -0.7]))


def error(values):
    return np.std(np.log(values.to_numpy() / STOCK))


def told(index):
    return {note.code: note.text.en for note in index.notes}


@pytest.fixture(scope="module")
def trips():
    return simulated_trips(0, STOCK, vessels=20, trips=300)


def test_main_effects_are_those_of_statsmodels():
    trips = simulated_trips(1, STOCK[:5], vessels=10, trips=150, schools=True)
    data = trips.assign(year=trips["date"].dt.year, month=trips["date"].dt.month)
    formula = "catch ~ C(year) + C(month) + vessel + area + gear"
    fit = smf.glm(formula, data, family=sm.families.Poisson(), exposure=data["effort"]).fit(scale="X2")
    index = standardise(trips, main_effects_only=True)
    years, months = (np.log(each["value"].to_numpy()) for each in (index.yearly, index.monthly[:12]))
    assert years[1:] - years[0] == pytest.approx(fit.params.filter(like="year").to_numpy(), abs=1e-5)
    assert months[1:] - months[0] == pytest.approx(fit.params.filter(like="month").to_numpy(), abs=1e-5)
    names = fit.params.filter(like="year").index
    about_mean = (np.eye(5) - 0.2)[:, 1:]
    errors = np.sqrt(np.diag(about_mean @ fit.cov_params().loc[names, names].to_numpy() @ about_mean.T))
    assert np.log(index.yearly["upper"] / index.yearly["value"]).to_numpy() == pytest.approx(
        1.96 * errors, rel=0.01
    )


def test_the_hilsas_month_effects_are_those_of_the_courses_model(shared):
    trips = pd.read_csv(shared / "trips" / "hilsa.csv").query(
        "Nlength < 750 and Year == 1992 and 8 <= Month <= 10 "
        "and Area in ('BayofBengal', 'LowerMeghna', 'LowerPadma')"
    )
    fit = smf.glm("Catch ~ Area + Nlength + TripDays + C(Month)", trips, family=sm.families.Poisson()).fit()
    assert round(fit.aic) == 11_939
    terms = {name: covariate(trips[name].to_numpy(float), 1) for name in ("Nlength", "TripDays")}
    terms |= {name: Term(pd.factorize(trips[name], sort=True)[0], 3, 1) for name in ("Month", "Area")}
    plain = {name: unshrunk(term) for name, term in terms.items()}
    months = Regression(trips["Catch"].to_numpy(float), np.ones(len(trips)), plain, plain=True)["Month"]
    assert months[1:] - months[0] == pytest.approx(fit.params.filter(like="Month").to_numpy(), abs=1e-5)


def test_a_renewed_fleet_is_seen_through_and_named_as_the_cause():
    index = standardise(simulated_trips(2, STOCK, trips=800, renewal=0.08))
    assert error(index.yearly["value"]) < 0.05 and error(index.yearly["nominal"]) > 0.2
    assert np.polyfit(range(10), np.log(index.influence["vessel"]), 1)[0] == pytest.approx(0.08, abs=0.015)
    assert "Changes in which vessels fish raised catch over effort" in told(index)["cause"]


def test_the_index_is_of_the_grounds_and_not_of_where_the_fleet_went():
    trips = simulated_trips(3, STOCK, trips=2000, drift=0.3, schools=True)
    assert error(standardise(trips).yearly["value"]) < 0.5 * error(
        standardise(trips, main_effects_only=True).yearly["value"]
    )


def test_the_ranges_hold_the_truth_about_as_often_as_they_say():
    held = []
    for seed in range(12):
        miss = np.log(
            standardise(simulated_trips(seed, STOCK, vessels=20, trips=100, drift=0.1)).yearly.div(
                STOCK, axis=0
            )
        )
        miss -= miss["value"].mean()
        held += [*((miss["lower"] < 0) & (miss["upper"] > 0))]
    assert 0.88 < np.mean(held) < 1


def test_absurd_and_incomplete_trips_are_listed_and_move_nothing(trips):
    spoilt, rows = trips.copy(), trips.index[trips["catch"] > 1][:5]
    spoilt.loc[rows[0], "catch"] *= 1000
    spoilt.loc[rows[1], "effort"] *= 1000
    spoilt.loc[rows[2], "effort"], spoilt.loc[rows[3], "catch"], spoilt.loc[rows[4], "date"] = 0, -1, pd.NaT
    index = standardise(spoilt)
    reasons = ["absurd catch rate", "absurd effort", "no effort", "no catch figure", "no date"]
    assert index.set_aside["reason"].to_dict() == dict(zip(rows, reasons, strict=True))
    pd.testing.assert_frame_equal(index.yearly, standardise(trips.drop(rows)).yearly)


def test_a_fleet_that_changed_at_once_cannot_be_linked(trips):
    index = standardise(
        trips.assign(vessel=trips["vessel"].where(trips["date"] < "2006", "New " + trips["vessel"]))
    )
    assert "cannot be linked at 2006" in told(index)["unlinked"]
    assert (index.yearly["upper"] / index.yearly["lower"] > 2).all()
    assert "unlinked" not in told(standardise(trips))


def test_a_gear_that_went_unrecorded_at_first_makes_no_step(trips):
    index = standardise(trips.assign(gear=trips["gear"].where(trips["date"] >= "2006")))
    assert "unlinked" not in told(index)
    assert index.yearly["value"].to_numpy() == pytest.approx(
        standardise(trips).yearly["value"].to_numpy(), rel=0.06
    )


def test_units_order_and_spelling_change_nothing(trips):
    other = trips.assign(catch=trips["catch"] * 1000, date=trips["date"].astype(str)).sample(
        frac=1, random_state=0
    )
    other.loc[::2, "vessel"] = other["vessel"].str.upper() + " "
    pd.testing.assert_frame_equal(standardise(other).yearly / 1000, standardise(trips).yearly, rtol=1e-4)


def test_a_year_may_open_in_another_month(trips):
    later = trips.assign(date=trips["date"] + pd.DateOffset(months=9))
    index = standardise(later, assessment_year_start=10)
    pd.testing.assert_frame_equal(index.yearly, standardise(trips).yearly)
    assert str(index.monthly.index[0]) == "2001-10"


@pytest.mark.parametrize(
    "odd",
    [
        lambda trips: trips[["date", "catch"]],
        lambda trips: trips.assign(effort=None, vessel=None, area="", gear=pd.NA),
        lambda trips: trips[trips["catch"] > 0].head(2),
        lambda trips: trips.head(200),
        lambda trips: trips.iloc[::150],
        lambda trips: trips[~trips["date"].dt.year.isin([2003, 2004])],
        lambda trips: trips.assign(catch=2 * trips["effort"]),
        lambda trips: trips.assign(vessel=trips.index, area=trips.index % 700).head(900),
        lambda trips: trips.assign(vessel=trips["vessel"].mask(trips.index % 3 == 0).astype("category")),
        lambda trips: trips.assign(date=trips["date"].dt.tz_localize("UTC")),
    ],
)
def test_odd_frames_give_ordered_finite_ranges(trips, odd):
    index = standardise(odd(trips))
    for table in (index.yearly, index.monthly):
        assert np.isfinite(table).all(axis=None)
        assert ((table["lower"] <= table["value"]) & (table["value"] < table["upper"])).all()


def test_a_year_with_no_catch_is_zero_and_widens_no_other(trips):
    yearly = standardise(trips.assign(catch=trips["catch"].mask(trips["date"].dt.year == 2004, 0))).yearly
    assert yearly.loc[2004, "value"] == 0
    assert (yearly["upper"] / yearly["lower"]).drop(2004).max() < 1.4


@pytest.mark.parametrize(
    "spoil", [lambda t: t.head(0), lambda t: t.assign(catch=0), lambda t: t.drop(columns="date")]
)
def test_unusable_trips_are_told_what_is_needed(trips, spoil):
    with pytest.raises(CannotFit, match=r"date and (a )?catch"):
        standardise(spoil(trips))


def test_standard_effort_counts_the_better_gear_for_more():
    trips = simulated_trips(4, STOCK[:1], trips=3000, schools=True)
    ratio = (standard_effort(trips) / trips["effort"]).groupby(trips["gear"]).mean()
    assert ratio["seine"] / ratio["gillnet"] == pytest.approx(np.exp(0.4), rel=0.06)


def test_the_result_shows_itself_and_names_no_vessel(trips):
    index = standardise(trips)
    assert "No model can see" in repr(index) and "Boat" not in index._repr_html_()
    lines = {line.get_label(): line.get_ydata() for panel in index.plot().axes for line in panel.lines}
    assert list(lines["Nominal"]) == list(index.yearly["nominal"])
    assert list(lines["vessel"]) == list(index.influence["vessel"])
