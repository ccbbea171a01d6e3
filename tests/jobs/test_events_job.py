"""Warm and cold events, from NOAA's files to the first page."""

import numpy as np
import pandas as pd
import pytest

MONTHS = pd.period_range("2000-01", "2012-10", freq="M")
SEASONS = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
PEAKS = [pd.Period(f"{year}-12").ordinal for year in (2003, 2007, 2012)]


def noaa(last="2012-09"):
    months = MONTHS[last >= MONTHS]
    oni = sum(2.2 * np.exp(-(((months.asi8 - peak) / 5.5) ** 2)) for peak in PEAKS)
    rows = (
        f" {SEASONS[m.month - 1]} {m.year} {27 + x:.2f} {x:.2f}" for m, x in zip(months, oni, strict=True)
    )
    return "\n".join([" SEAS YR TOTAL ANOM", *rows])


def squid():
    """It grows, so that its next months would be called above normal, and collapses in each event."""
    catch = np.linspace(500, 3000, len(MONTHS)) * np.random.default_rng(1).lognormal(0, 0.1, len(MONTHS))
    catch[np.isin(MONTHS.asi8, [peak + step for peak in PEAKS for step in range(-1, 5)])] *= 0.03
    return pd.DataFrame({"month": MONTHS, "catch": catch.round()}).to_csv(index=False)


def shown(cardumen, *options):
    return " ".join(cardumen("show", "forecast", "--fishery", "squid", *options).out.split())


def test_one_index_serves_every_fishery_and_a_past_run_keeps_what_it_knew(cardumen):
    cardumen.load(squid(), fishery="squid")
    cardumen("run", "monthly")
    assert "probably above normal" in shown(cardumen)
    cardumen.load(noaa("2012-08"), fishery="noaa")
    cardumen("run", "monthly", "--fishery", "squid")
    words = shown(cardumen)
    assert "the ONI index for August 2012" in words and "2003–2004" in words and "2007–2008" in words
    assert "probably above normal" not in words and "will prove too high" in words
    before = cardumen.value("SELECT max(run_id) FROM job_runs WHERE job = 'monthly'")

    cardumen.load(noaa("2012-09"), fishery="noaa")
    assert "have changed since" in shown(cardumen)
    cardumen("run", "monthly", "--fishery", "squid")
    assert "the ONI index for September 2012" in shown(cardumen)
    words = shown(cardumen, "--run", before)
    assert "the ONI index for August 2012" in words and "have changed since" not in words

    # October's is centred on a month after the origin.
    cardumen.load(noaa("2012-10"), fishery="noaa")
    assert "Unchanged" in cardumen("run", "monthly", "--fishery", "squid").out
    for number in (4, 3, 2):
        cardumen("imports", "undo", number)
    cardumen("run", "monthly", "--fishery", "squid")
    assert "El Niño" not in shown(cardumen)


def test_a_later_fishery_has_the_index_in_its_hindcast(local):
    local.load(noaa(), fishery="noaa")
    local.load(squid(), fishery="squid")
    local("run", "monthly", "--fishery", "squid", "--as-of", "2007-10")
    words = shown(local, "--run", local.value("SELECT max(run_id) FROM job_runs"))
    assert "the ONI index for September 2007" in words and "the only earlier event" in words


def test_what_if_replays_a_past_event(local):
    local.load(squid(), fishery="squid")
    answer = " ".join(local("what-if", "--fishery", "squid", "--like", "2007-11").out.split())
    assert "From November 2007 to April 2008" in answer
    assert "not a month" in local("what-if", "--fishery", "squid", "--like", "2007", status=2).err


def test_noaas_tables_give_their_anomalies_and_temperatures_are_refused(local):
    local.load("SEAS YR TOTAL ANOM\nOND 1997 29.12 2.40\nNDJ 1997 28.97 2.39")
    local.load("YR MON NINO1+2 ANOM NINO3.4 ANOM\n1997 11 25.5 3.6 28.8 2.2\n1997 12 26.5 3.7 28.7 2.1")
    rows = local.rows("SELECT name, value FROM climate_indices WHERE month = '1997-12'")
    assert {row["name"]: row["value"] for row in rows} == {"oni": 2.39, "nino12": 3.7, "nino34": 2.1}
    refused = local.load("month,oni\n1998-01,28.8", status=2)
    assert "choose the column of their anomalies" in refused.err


@pytest.mark.slow
def test_the_yearly_job_cuts_the_limit_by_a_saved_sources_index(local, tmp_path):
    years, biomass, rows = range(1990, 2016), 800.0, []
    warm = {year: year % 5 in (0, 4) for year in years}
    for year in years:
        rows.append(f"{year},{0.2 * biomass:.0f},{biomass:.0f}")
        biomass += (100 if warm[year] else 220) + year % 3 * 9 - 0.2 * biomass
    local.load("\n".join(["year,catch,biomass_survey", *rows]))
    (inbox := tmp_path / "inbox").mkdir()
    lines = (f"{season} {year} 27.0 {1 if warm[year] else -0.7}\n" for year in years for season in SEASONS)
    (inbox / "oni.ascii.txt").write_text("SEAS YR TOTAL ANOM\n" + "".join(lines))
    local("source", "add", "oni", inbox, "--fishery", "sardina")
    local("run", "ingest")
    local("run", "annual")
    assert local.value("SELECT held_by FROM latest_advice") == "warning"
    words = " ".join(local("show", "assessment").out.split())
    assert "2015 is among the warm years" in words and "As in warm years" in words
