from datetime import date

import pandas as pd
import pytest

# Later than the last month in any of the files.
TODAY = date(2027, 1, 1)


def test_agencies_files_give_their_published_values(read, shared):
    cases = pd.read_csv(shared / "files" / "expected.csv").fillna({"options": ""})
    for (file, flags), expected in cases.groupby(["file", "options"]):
        table = read(shared / "files" / file, flags, TODAY).table.set_index("month")
        if "catch_with_effort" in table:
            table["cpue"] = table["catch_with_effort"] / table["effort"]
        for case in expected.itertuples():
            value = table[case.variable].get(case.month, float("nan"))
            assert value == pytest.approx(case.value, rel=1e-3, nan_ok=True), case


def test_noaas_table_of_stations_is_refused_with_all_fifteen_listed(refusal, shared):
    message = refusal(shared / "files" / "pfel_upwelling_stations.csv", "--variable upwelling")
    assert all(f"'{latitude}N " in message for latitude in range(21, 61, 3)) and message.count("'60N ") == 2


def test_anomalies_are_not_taken_for_temperatures(refusal, shared):
    assert "anomalies" in refusal(shared / "files" / "oni.ascii.txt", "--column sst=ANOM")
