import numpy as np
import pytest

from forecasting import forecast

pytestmark = pytest.mark.filterwarnings("error")


def test_a_slump_that_is_about_to_be_repeated_is_named_and_one_off_ends_it(case, notes):
    frame = case("nino_echo")
    assert "one_off=2025-11..2026-04" in notes(forecast(frame, "catch"))["slump-echo"]
    told = forecast(frame, "catch", one_off="2025-11..2026-04", season_start=1)
    assert told[0.5].sum() == pytest.approx(6700, rel=0.05)
    assert "slump-echo" not in notes(told)
    assert told.attrs["season"].observed == frame.loc["2026", "catch"].sum()


def test_another_one_off_does_not_silence_the_warning(case, notes):
    assert "slump-echo" in notes(forecast(case("nino_echo"), "catch", one_off="2019-03"))


def test_a_one_off_spell_goes_on_until_its_last_month(case):
    result = forecast(case("nino_echo").loc[:"2026-02"], "catch", one_off="2025-11..2026-04")
    assert result.loc["2026-03", 0.5] < 500
    assert result.loc["2026-05", 0.5] == pytest.approx(2106, rel=0.25)


def test_backtests_are_not_told_which_months_would_prove_one_off(case, outlook_of):
    frame = case("nino_echo")
    assert outlook_of(frame, one_off="2025-11..2026-04").skill == outlook_of(frame).skill != ()


@pytest.mark.parametrize("month", ["2003-05", "2009-02", "2009-12"])
@pytest.mark.parametrize("factor", [1000, 0.001])
def test_a_month_in_another_unit_is_named_and_leaves_the_ranges_alone(fishery, notes, month, factor):
    frame = fishery()[["catch"]]
    usual = forecast(frame, "catch")
    frame.loc[month] *= factor
    result = forecast(frame, "catch")
    assert month in notes(result)["freak-month"]
    np.testing.assert_allclose(result[0.975], usual[0.975], rtol=0.25)


def test_one_absurd_catch_is_one_warning(fishery, outlook_of):
    frame = fishery(60)[["catch", "effort"]]
    frame.loc["2004-05", "catch"] *= 1000
    assert [n.series for n in outlook_of(frame).findings.notes if n.code == "freak-month"] == ["catch"]


def test_zeros_from_before_the_fishery_are_no_part_of_its_normal(case, outlook_of):
    frame = case("leading_zeros")
    outlook = outlook_of(frame)
    january = next(month for month in outlook.months if month.month == "2027-01")
    assert january.normal == frame.loc[["2024-01", "2025-01", "2026-01"], "catch"].median()
    assert max(month.p_above or 0 for month in outlook.months) < 0.7
    assert "2024-01" in next(n.text.en for n in outlook.findings.notes if n.code == "leading-zeros")
