"""What a logbook says of each trip, however untidy it is."""

from datetime import date

import pytest

from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import read_by_plan


def rows(reading, *columns):
    trips = reading.logbook.trips.assign(date=lambda trips: trips["date"].dt.strftime("%F"))
    return trips[list(columns)].astype(object).where(trips.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("year,month,day", "2021,2,{}", "2021,2,0"),
        ("year,month,day", "2021,2,{}", "2021,2,30"),
        ("year,month,day", "2021,2,{}", "2021,2,s/d"),
        ("date", "2021-02-{}", "2021-02-30"),
        ("date", "{}/02/2021", "31/02/2021"),
        ("date", "{}/02/2021", "00/02/2021"),
        ("date", "02/{}/2021", "02/30/2021"),
    ],
)
def test_a_trip_with_an_impossible_day_counts_in_its_month_and_is_listed(read, header, good, bad):
    reading = read(f"{header},vessel,catch\n{good.format(13)},A,1\n{bad},B,2\n{good.format(25)},C,4\n")
    assert reading.table.to_numpy().tolist() == [["2021-02", 7]]
    assert rows(reading, "date", "days") == [["2021-02-13", 1], ["2021-02-01", 28], ["2021-02-25", 1]]
    assert any("still count in their month: 3." in each for each in reading.warnings)


def test_a_vessels_sum_for_the_month_is_not_taken_for_a_trip(refusal):
    log = "year,month,day,vessel,catch\n2021,2,3,A,1\n2021,2,3,A,2\n2021,2,,A,3\n2021,2,4,B,5\n"
    assert "row 4: this row is a whole month" in refusal(log)


def test_columns_are_named_where_their_headers_say_nothing(read):
    log = (
        "date;k1;k2;k3;k4;catch\n2021-02-03;A;7;net;1,5;1\n2021-02-03;B;7;pot;n/d;2\n2021-02-28;A;;net;0;4\n"
    )
    named = "--column vessel=k1 --column area=k2 --column gear=k3 --column mean_weight=k4"
    reading = read(log, f"{named} --unit mean_weight=kg")
    assert rows(reading, "vessel", "area", "gear", "mean_weight", "catch") == [
        ["A", "7", "net", 1500, 1],
        ["B", "7", "pot", None, 2],
        ["A", None, "net", None, 4],
    ]
    assert not reading.warnings and not reading.ignored


def test_a_plan_that_names_no_vessel_gives_it_unless_told_not_to(read, tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "fecha,barco,caladero,captura\n2021-02-03,A,X,1\n2021-02-09,B,Y,2\n"
    )
    plan = read(path).plan
    for column in plan.columns:
        column.gives = None
    again = read_by_plan(path, plan, ReadOptions(), date(2025, 1, 1))
    assert rows(again.readings[0], "vessel", "area") == [["A", "X"], ["B", "Y"]]
    assert "vessel" not in read(path, "--column vessel=none").logbook.trips
    assert "vessel" not in read(path, "--column ignore=barco").logbook.trips


def test_monthly_rows_keep_no_trips_and_say_so(read):
    reading = read("month,k,catch\n2021-01,X,1\n2021-02,Y,2\n", "--column area=k")
    assert reading.logbook is None and "no vessel, area" in reading.warnings[0]


def test_a_trips_sets_are_one_row_with_its_effort_once(read):
    log = "date,trip,set,catch,days at sea\n2021-02-03,1,1,1,3\n2021-02-03,1,2,2,3\n2021-02-09,2,1,4,2\n"
    assert rows(read(log), "catch", "effort") == [[3, 3], [4, 2]]


SPECIES = """date,vessel,species,catch,effort
2021-02-03,A,sardine,1,5
2021-02-03,A,mackerel,2,5
2021-02-09,a,mackerel,4,6
2021-02-09,a,squid,3,6
2021-02-10,B,shrimp,1,9
2021-02-17,C,sardine,8,2
"""


def test_a_trip_that_lists_only_other_species_is_a_zero_and_changes_no_month(read):
    reading = read(SPECIES, "--where species=sardine")
    assert sorted(rows(reading, "vessel", "catch", "effort")) == [["A", 1, 5], ["C", 8, 2], ["a", 0, 6]]
    assert reading.table[["catch", "effort"]].to_numpy().tolist() == [[9, 7]]
    assert sorted(rows(read(SPECIES, "--split species"), "catch")) == [[0], [1], [8]]
    counted = read(SPECIES, "--where species=sardine --column effort=rows")
    assert sorted(rows(counted, "catch", "effort")) == [[0, 1], [1, 1], [8, 1]]


def test_a_table_of_each_trips_main_species_gives_no_zeros(read):
    main = "\n".join(line for line in SPECIES.splitlines() if ",2,5" not in line and "squid" not in line)
    assert rows(read(main, "--where species=sardine"), "catch") == [[1], [8]]


def test_a_zero_belongs_only_to_its_own_port(read):
    head, *lines = SPECIES.splitlines()
    by_port = [f"{line},{'Ilo' if '-09' in line or '-17' in line else 'Paita'}" for line in lines]
    reading = read("\n".join([f"{head},port", *by_port]), "--where species=sardine --split port")
    assert (reading.part, rows(reading, "catch")) == ("Paita", [[1]])
