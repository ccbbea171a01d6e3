from pathlib import Path

MONTHS = (Path(__file__).parents[1] / "cases" / "month_in_kg.csv").read_text()
FOUND = "In March 2025, the catch is about 1,000 times too high"


def test_the_desk_names_a_slip_until_it_is_confirmed(local, tab, set_clock):
    set_clock("2026-12-20T12:00+00:00")
    local.load(MONTHS)
    local("fishery", "set", "confirmed=2019")
    local("run", "annual")
    assert FOUND in tab.get("/attention").text
    page = tab.get("/fishery/1/record").text
    assert FOUND in page
    assert "Seems to be in another unit" in page
    assert "year=2025&amp;month=03" in page
    assert "no longer in doubt" in tab.post("/fishery/1/confirm", span="2024-03").text
    assert "are confirmed" in tab.post("/fishery/1/confirm", span="2025-03").text
    assert "2019,2025-03" in local("fishery", "show").out
    assert FOUND not in tab.get("/attention").text
