import pytest
from scipy import stats

MODEL = "size-indicators"
RULE = {"legal_length": 100, "undersize_threshold": 0.3}


def test_the_anchovy_record_shows_the_slide_of_1975_to_1987(anchovy):
    young = anchovy.yearly(MODEL, "young_share")
    assert (young[1975], young[1987]) == pytest.approx((0.1619, 0.7258), abs=1e-3)
    assert anchovy.value(MODEL, "mean_length_to_legal", year=1987) == pytest.approx(0.959)
    assert anchovy.row(MODEL, "mean_length_trend").upper < 0 < anchovy.row(MODEL, "young_share_trend").lower
    assert anchovy.notes(MODEL).keys() == {"below-legal", "below-optimal", "falling-length", "young-share"}


def test_a_healthy_catch_gets_no_warning(assess):
    results = assess(
        {"legal_length": 100, "young_share_threshold": 0.5},
        lengths={"year": range(2000, 2006), "mean_length": [110, 112, 109, 111, 113, 110]},
        age_composition={"year": 2005, "age": range(3), "percent": [10, 30, 60]},
    )
    assert results.notes(MODEL) == {}


@pytest.mark.parametrize(("under", "code"), [(301, "close"), (300, "open")])
def test_the_ground_closes_only_past_the_threshold(assess, under, code):
    results = assess(RULE, length_sample={"length": [99.9, 100], "count": [under, 1000 - under]})
    assert "could fall on the other side" in results.notes("closure-rule")[code]


def test_the_latest_sample_decides_and_each_has_wilsons_interval(assess):
    sample = {"year": [1988, 1988, 1987, 1987], "length": [85, 110, 85, 110], "count": [70, 30, 5, 95]}
    results = assess(RULE, length_sample=sample, lengths={"year": [1987], "mean_length": [95.9]})
    share = results.row("closure-rule", "undersize_share", year=1988)
    assert (share.lower, share.upper) == pytest.approx(
        stats.binomtest(70, 100).proportion_ci(method="wilson")
    )
    assert results.notes("closure-rule")["close"].endswith("closes the ground.")
    assert results.yearly(MODEL, "mean_length") == {1987: 95.9, 1988: 92.5}


def test_no_ground_closes_by_a_threshold_that_nobody_set(assess):
    results = assess({"legal_length": 100}, length_sample={"length": [85], "count": [70]})
    assert results.notes("closure-rule").keys() == {"needs-setting"}
