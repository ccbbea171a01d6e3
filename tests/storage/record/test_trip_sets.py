"""Trips in the store: they are kept beside the months, and always add up to them."""

import re
import zipfile
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from sqlalchemy import Engine, event

from jobs import clock
from storage.database.opening import open_store
from storage.fisheries import get_fishery
from storage.record.standing_trips import sets_until, trips_digest
from storage.trips import read_trips

HEAD = "date,vessel,area,catch,effort\n"
JANUARY = "2020-01-05,Ana,North,10,2\n2020-01-05,Ana,North,10,2\n2020-01-20,Luz,South,5,0\n"
FEBRUARY = "2020-02-03,Ana,North,7,1\n2020-02-10,Luz,,3,4\n"
LOG = HEAD + JANUARY + FEBRUARY
TWICE = ("--column", "trip=none")


def trips(cardumen, columns="vessel, catch", fishery="sardina"):
    """The view's rows, once it is shown that they add up to their months."""
    summed = f"SELECT substr(date, 1, 7), sum(catch) FROM trips WHERE fishery = '{fishery}' GROUP BY 1"
    months = f"SELECT month, catch FROM monthly_data WHERE fishery = '{fishery}' AND catch IS NOT NULL"
    sums, figures = (dict(row.values() for row in cardumen.rows(query)) for query in (summed, months))
    assert all(sums[month] == pytest.approx(figures[month]) for month in sums.keys() & figures.keys())
    query = f"SELECT {columns} FROM trips WHERE fishery = '{fishery}' ORDER BY date, vessel, catch"
    return [tuple(row.values()) for row in cardumen.rows(query)]


def last_dated_day(connection, fishery, until):
    return date.fromisoformat(max(each.last_day or "" for each in sets_until(connection, fishery, until)))


def ask(cardumen, function, until=None, fishery="sardina", **then):
    with open_store(cardumen.db, clock.now()) as store, store.read() as connection:
        return function(connection, replace(get_fishery(connection, fishery), **then), until)


def test_a_repeated_or_longer_file_doubles_nothing_and_is_undone(cardumen):
    cardumen.load(HEAD + JANUARY, *TWICE)
    first = [("Ana", 10, 2), ("Ana", 10, 2), ("Luz", 5, None)]
    assert trips(cardumen, "vessel, catch, effort") == first
    cardumen.load(HEAD + "".join(reversed(JANUARY.upper().splitlines(keepends=True))), *TWICE)
    assert cardumen.value("SELECT count(*) FROM data_import") == 1
    assert "weeks: 5, with 2 in new or changed months" in cardumen.load(LOG, *TWICE).out
    assert len(trips(cardumen)) == cardumen.value("SELECT count(*) FROM trip") == 5
    cardumen("imports", "undo", 1)
    assert len(trips(cardumen)) == 5
    assert ask(cardumen, read_trips, revision=1)["catch"].tolist() == [10, 10, 5]
    cardumen("imports", "undo", 2)
    assert trips(cardumen) == []
    assert ask(cardumen, trips_digest) == "" and ask(cardumen, read_trips).empty


def test_a_correction_replaces_its_months_trips_even_if_no_sum_changes(local):
    local.load(LOG, *TWICE)
    before, revision = ask(local, trips_digest), local.value("SELECT yearly_revision FROM fishery")
    local.load(LOG.replace("02-10,Luz", "02-10,Sol"), *TWICE)
    assert trips(local)[-1] == ("Sol", 3)
    assert local.value("SELECT yearly_revision FROM fishery") > revision
    assert ask(local, trips_digest) != before == ask(local, trips_digest, revision=1)
    assert ask(local, trips_digest, "2020-01") == ask(local, trips_digest, "2020-01", revision=1)
    local.load(LOG, *TWICE)
    assert ask(local, trips_digest) == before
    dropped = local.load(LOG.replace("2020-01-20,Luz,South,5,0\n", ""), *TWICE)
    assert "replaces the trips of 2020-01, and lacks some" in dropped.out + dropped.err
    assert trips(local) == [("Ana", 10), ("Ana", 10), ("Ana", 7), ("Luz", 3)]


def test_a_months_figure_sets_its_trips_aside_only_if_it_differs(local):
    local.load(LOG, *TWICE)
    local.load("month,catch,sst\n2020-01,25,17\n2020-02,10,18")
    assert len(trips(local)) == 5 and ask(local, last_dated_day) == date(2020, 2, 10)
    for figure in ("catch\n2020-02,11", "effort\n2020-02,9"):
        typed = local.load(f"month,{figure}")
        assert "stored for 2020-02 do not add up" in typed.out + typed.err
        assert len(trips(local)) == 3 and ask(local, last_dated_day) == date(2020, 1, 20)
        local("imports", "undo", local.value("SELECT max(id) FROM data_import"))
        assert len(trips(local)) == 5


def test_a_store_that_has_only_the_months_takes_their_file_again(local):
    local.load("month,catch,effort,catch_with_effort\n2020-01,25,4,20\n2020-02,10,5,10")
    assert "0 new, 0 changed" in local.load(LOG, *TWICE).out
    assert len(trips(local)) == 5


def test_ports_add_up_in_a_total_while_each_has_its_trips(local):
    local.load(HEAD + FEBRUARY, fishery="port-a")
    other = HEAD + "2020-02-04,Mar,East,1,1\n2020-02-05,Sol,East,2,1\n2020-02-06,ANA,East,4,1"
    mistaken = local.load(other.replace("ANA", "Paz"), "--dry-run", fishery="port-a")
    assert "another port" in mistaken.out + mistaken.err
    local.load(other, fishery="port-b")
    local("fishery", "set", "all", "parts=port-*")
    assert len(trips(local, fishery="all")) == 5
    assert ask(local, read_trips, fishery="all")["vessel"].nunique() == 4
    local.load("month,catch\n2020-02,100", fishery="port-b")
    assert trips(local, fishery="all") == []


def test_a_vessel_keeps_one_spelling_from_file_to_file(local):
    names = ["Doña Inés II", "DONA INES 2", "B/M Doña  Inés II", "Doña Inés II", "Doña Inés III", "S/N"]
    local.load(
        "date,vessel,catch\n" + "".join(f"2020-01-0{n + 2},{name},{n}\n" for n, name in enumerate(names))
    )
    local.load("date,vessel,catch\n2020-02-03,doña-inés ii,1\n2020-02-05,Doña Inés,2")
    spelt = [name for (name,) in trips(local, "vessel")]
    assert spelt == ["Doña Inés II"] * 4 + ["Doña Inés III", None, "Doña Inés II", "Doña Inés"]


def test_weeks_are_cut_at_months_in_the_view_and_read_whole(local):
    weeks = pd.date_range("2020-01-20", periods=8, freq="7D")
    rows = (f"{week:%F},{70 + 7 * n},14,{0.1 + n / 100:.2f}\n" for n, week in enumerate(weeks))
    local.load("week starting,catch,effort,mean weight (kg)\n" + "".join(rows))
    assert local.column("SELECT month FROM monthly_data") == ["2020-02"]
    assert trips(local, "date, days, catch")[1:3] == [("2020-01-27", 5, 55), ("2020-02-01", 2, 22)]
    read = ask(local, read_trips)
    assert read["date"].tolist() == list(weeks) and set(read["days"]) == {7}
    assert read["catch"].tolist() == pytest.approx(range(70, 126, 7))
    assert read["mean_weight"].tolist() == pytest.approx(range(100, 180, 10))
    assert ask(local, last_dated_day) == date(2020, 3, 15)
    local.load("month,catch\n2020-03,500")
    assert ask(local, last_dated_day) == date(2020, 2, 29)


@pytest.mark.slow
def test_trips_survive_a_copy_and_a_restore(local, postgres, tmp_path):
    local.load(LOG, *TWICE)
    held = trips(local, "*")
    local("copy", postgres)
    there = local.on(postgres)
    assert trips(there, "*") == held
    there.load(HEAD + "".join(f"2020-03-{n % 28 + 1:02},Boat {n}%,East,{n},1\n" for n in range(200)))
    assert len(trips(there)) == len(ask(there, read_trips)) == 205
    local("run", "backup")
    local("imports", "undo", 1)
    local("restore", *tmp_path.rglob("*-backup-*.db"))
    assert trips(local, "*") == held


@pytest.mark.slow
def test_the_agencys_own_files_are_kept_whole(local, shared):
    local("import", shared / "trips" / "urchin.csv.gz", "--fishery", "urchin", "--unit", "catch=kg")
    urchin = ask(local, read_trips, fishery="urchin")
    assert len(urchin) == 20_819 and urchin["catch"].sum() == pytest.approx(180_068.443)
    assert (urchin["days"] > 1).sum() == 11 and urchin["effort"].isna().mean() == pytest.approx(0.7, abs=0.05)
    assert urchin["vessel"].nunique() >= 887 and urchin["area"].nunique() >= 289
    local("import", shared / "season" / "squid_1990.csv", "--fishery", "squid")
    squid = pd.read_csv(shared / "season" / "squid_1990.csv")
    figures = ["catch", "effort", "mean_weight"]
    assert ask(local, read_trips, fishery="squid")[figures].equals(squid[figures].astype(float))


@pytest.mark.slow
def test_the_monthly_job_reads_no_trips_and_nothing_published_names_a_vessel(local, tmp_path):
    days = pd.date_range("2017-01-01", "2020-12-31", freq="2D")
    rows = (f"{day:%F},Secreta {n % 5},North,{day.month + n % 7},{1 + n % 3}\n" for n, day in enumerate(days))
    local.load(HEAD + "".join(rows))
    asked = []

    def note(_connection, _cursor, statement, *_):
        asked.append(statement)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        local("run", "monthly")
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert asked and not any(re.search(r"\btrips?\b", statement) for statement in asked)
    local("run", "publish")
    files = [path for path in (tmp_path / "published").rglob("*") if path.is_file()]
    contents = [path.read_bytes() for path in files]
    for path in filter(zipfile.is_zipfile, files):
        with zipfile.ZipFile(path) as archive:
            contents += map(archive.read, archive.namelist())
    assert files and not any(b"secreta" in each.lower() for each in contents)


def test_the_trips_of_a_month_in_kilograms_have_no_catch_until_it_is_confirmed(local):
    months = [f"{year}-{month:02}" for year in range(2020, 2024) for month in range(1, 13)]
    rows = [
        f"{month}-{day},Boat {day},{(8 + place % 5) * (1000 if month == '2023-03' else 1)}"
        for place, month in enumerate(months)
        for day in (14, 15, 28)
    ]
    local.load("\n".join(["date,vessel,catch (t)", *rows]))
    before, trips = ask(local, trips_digest), ask(local, read_trips)
    assert set(trips.loc[trips["catch"].isna(), "date"].dt.strftime("%Y-%m")) == {"2023-03"}
    local("fishery", "set", "sardina", "confirmed=2023-03")
    assert ask(local, read_trips)["catch"].notna().all()
    assert ask(local, trips_digest) != before
