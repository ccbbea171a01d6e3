import random

import pytest

from phrasing import Invalid
from phrasing.slips.finding import find_slips
from phrasing.slips.slip import checked_periods

YEARS = [str(year) for year in range(1996, 2026)]
MONTHS = [f"{year}-{month:02}" for year in range(2016, 2026) for month in range(1, 13)]


def record(periods, names=("catch", "effort", "index")):
    rng = random.Random(1)
    season = {period: 4 if period[5:] in ("03", "04", "05") else 1 for period in periods}
    return {name: {p: 500 * season[p] * rng.lognormvariate(0, 0.15) for p in periods} for name in names}


def scaled(table, names, periods, factor):
    changed = {name: table[name] | {p: table[name][p] * factor for p in periods} for name in names.split()}
    return table | changed


@pytest.mark.parametrize("factor", [1000, 0.001])
@pytest.mark.parametrize(
    "wrong",
    [YEARS[:1], YEARS[9:11], YEARS[-1:], YEARS[-6:], YEARS[:6], MONTHS[50:51], MONTHS[-12:], MONTHS[30:60]],
)
def test_a_run_of_catches_in_another_unit_is_found_whole(wrong, factor):
    table = record(MONTHS if "-" in wrong[0] else YEARS)
    (slip,) = find_slips(scaled(table, "catch", wrong, factor))
    assert (slip.series, list(slip.periods)) == ("catch", wrong)
    assert slip.factor == pytest.approx(factor, rel=0.01)
    assert slip.converted == (len(wrong) in (6, 30))


def test_the_sound_years_between_two_slips_are_not_named():
    slips = find_slips(scaled(record(YEARS), "catch", ["2020", "2022"], 1000))
    assert [slip.span for slip in slips] == ["2020", "2022"]


@pytest.mark.parametrize("name", ["effort", "index"])
@pytest.mark.parametrize("factor", [1000, 24, 0.01, 0.001])
@pytest.mark.parametrize("since", [8, 15, 24])
def test_effort_or_an_index_that_changes_unit_is_brought_to_the_latest(name, factor, since):
    table = scaled(record(YEARS), name, YEARS[since:], factor)
    (slip,) = find_slips(table)
    assert (slip.series, slip.span, list(slip.periods)) == (name, YEARS[since], YEARS[:since])
    # The jump between two medians of three figures has a standard error of 14%.
    assert slip.factor == pytest.approx(1 / factor, rel=0.4)
    assert not find_slips(table, breaks=[YEARS[since]])


@pytest.mark.parametrize(
    ("names", "years", "factor"),
    [
        ("catch", YEARS[-4:], 0.01),
        ("catch", YEARS[10:], 0.01),
        ("catch", YEARS[-4:], 12),
        ("index", YEARS[-3:], 0.02),
        ("catch effort", YEARS[-2:], 0.001),
        ("catch index", YEARS[-8:], 0.001),
        ("catch index", YEARS[-1:], 10),
        ("catch effort", YEARS[:5], 0.001),
    ],
)
def test_collapses_and_booms_are_no_slips(names, years, factor):
    assert not find_slips(scaled(record(YEARS), names, years, factor))


def test_a_fishery_may_begin_with_next_to_nothing():
    assert not find_slips(scaled(record(YEARS, ["catch"]), "catch", YEARS[:3], 0.001))


def test_a_cpue_made_from_the_wrong_catch_does_not_bear_it_out():
    table = scaled(record(YEARS, ["catch", "effort"]), "catch", ["2010"], 0.001)
    table["cpue"] = {year: table["catch"][year] / table["effort"][year] for year in YEARS}
    assert [slip.series for slip in find_slips(table)] == ["catch", "cpue"]


def test_a_month_known_to_be_incomplete_may_be_low_and_not_high():
    low, high = (scaled(record(MONTHS), "catch", ["2025-12"], factor) for factor in (0.001, 1000))
    assert not find_slips(low, may_be_low=["2025-12"])
    assert find_slips(high, may_be_low=["2025-12"])


@pytest.mark.parametrize(
    ("typed", "stands"), [("2025-03", 0), (2025, 0), ("2024..2025", 0), ("2024,2025-04", 1), ("", 1)]
)
def test_a_confirmed_figure_is_no_slip(typed, stands):
    table = scaled(record(MONTHS), "catch", ["2025-03"], 1000)
    assert len(find_slips(table, checked_periods(typed))) == stands


@pytest.mark.parametrize("typed", ["March", "2025-13", "2025..2024", "25"])
def test_what_is_no_period_cannot_be_confirmed(typed):
    with pytest.raises(Invalid, match="2024,2025-03"):
        checked_periods(typed)
