"""What keeping the trips adds to an import, against the last release, which kept only their months.

    python benchmarks/import_trips.py [TRIPS]

Writes a seeded logbook of 1.7 million trips by default. Each import is the real command in a process of its
own, and the two run at the same time. Time is processor time. Needs Linux.
"""

import sqlite3
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
from against_release import RELEASE, ROOT, Version, check_out_release, verdict

MOST_TIMES = 3
# Fifteen whole years, so that the last month is not one in course.
DAYS = 5479


def write(path: Path, count: int) -> None:
    draw = np.random.default_rng(1)
    trips = {
        "date": np.datetime64("2000-01-01") + np.sort(draw.integers(DAYS, size=count)),
        "vessel": np.char.add("V", draw.integers(10_000, size=count).astype(str)),
        "area": np.char.add("G", draw.integers(12, size=count).astype(str)),
        "catch": draw.lognormal(1, 1, count).round(3),
        "effort": np.ceil(draw.gamma(4, 2, count)),
    }
    pd.DataFrame(trips).to_csv(path, index=False)


def ask(version: Version, query: str) -> list[tuple]:
    with closing(sqlite3.connect(version.folder / "a.db")) as store:
        return store.execute(query).fetchall()


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        folder = Path(scratch)
        write(path := folder / "logbook.csv", count)
        old, new = Version(check_out_release(folder / "code"), folder / "old"), Version(ROOT, folder / "new")
        command = ("-m", "jobs", "import", path, "--fishery", "fleet")
        for version in (old, new):
            version.python("-m", "jobs", "--help")  # compiles the code, which is no part of an import
        (before, peak_before), (after, peak) = pool.map(lambda each: each.python(*command), (old, new))
        months = "SELECT * FROM monthly_data ORDER BY month"
        assert ask(old, months) == ask(new, months)
        assert ask(new, "SELECT count(*) FROM trips") == [(count,)]
        print(
            f"{count:,} trips: {before:.1f} s at {RELEASE}, {after:.1f} s here: {after / before:.2f} times "
            f"({verdict(after < MOST_TIMES * before)}); peak {peak_before:.0f} MB, {peak:.0f} MB"
        )
        again, _ = new.python(*command)
        size = (new.folder / "a.db").stat().st_size / 1e6
        print(f"the same file again: {again / before:.2f} times; the store has {size:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_700_000)
