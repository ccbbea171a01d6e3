from dataclasses import replace

import pytest

from jobs import clock
from storage.database.opening import open_store
from storage.fisheries import get_fishery
from storage.record.history import read_record


def land(store, **catches):
    for name, catch in catches.items():
        store.load(f"month,catch\n2020-01,{catch}", fishery=name.replace("_", "-"))


def test_a_total_follows_its_parts_and_remembers_what_it_stood_on(cardumen):
    land(cardumen, cl_a=1, cl_b=2, pe=40)
    cardumen("fishery", "set", "cl-total", "parts=cl-*")
    cardumen("fishery", "set", "coast", "parts=cl-total,pe")
    land(cardumen, cl_b=3, cl_c=10)
    assert cardumen.value("SELECT catch FROM monthly_data WHERE fishery = 'coast'") == 54
    cardumen("imports", "undo", 1)
    with open_store(cardumen.db, clock.now()) as store, store.read() as connection:
        coast = get_fishery(connection, "coast")
        past = [read_record(connection, replace(coast, revision=n + 1)) for n in range(coast.revision)]
    assert [record.months()[0].catch for record in past] == [43, 44, 54, 53]
    cardumen("fishery", "set", "coast", "parts=")
    assert cardumen.rows("SELECT * FROM monthly_data WHERE fishery = 'coast'") == []


@pytest.mark.parametrize(
    ("total", "parts", "words"),
    [
        ("north", "a,all", "cycle"),
        ("new", "a,new", "itself"),
        ("new", "north,a", "count a twice"),
        ("north", "a,b", "all would count b twice"),
        ("new", "a,z*", "matches 'z*'"),
        ("b", "a", "of its own"),
    ],
)
def test_parts_that_cannot_be_summed_are_refused_by_name(local, total, parts, words):
    land(local, a=1, b=2)
    local("fishery", "set", "north", "parts=a")
    local("fishery", "set", "all", "parts=north,b")
    before = local.rows("SELECT * FROM fishery")
    assert words in local("fishery", "set", total, f"parts={parts}", status=2).err
    assert local.rows("SELECT * FROM fishery") == before


def test_parts_must_count_their_effort_in_one_unit(local):
    for name, unit in {"a": "trips", "b": "viajes", "c": "days"}.items():
        local.load("month,catch,effort\n2020-01,4,2", fishery=name)
        local("fishery", "set", name, f"effort_unit={unit}")
    local("fishery", "set", "all", "parts=a,b")
    assert "a has 'trips' and c has 'days'" in local("fishery", "set", "all", "parts=a,b,c", status=2).err


def test_a_total_takes_the_seas_data_but_no_catch_of_its_own(local):
    land(local, a=1)
    local("fishery", "set", "all", "parts=a")
    assert "one of the parts" in local.load("month,catch\n2020-01,9", fishery="all", status=2).err
    local.load("month,sst\n2020-01,15", fishery="all")
    assert local.rows("SELECT catch, sst FROM monthly_data WHERE fishery = 'all'") == [
        {"catch": 1, "sst": 15}
    ]
