"""One fishery's `latest_forecasts`, before and after ten years of monthly runs for 100 fisheries.

One real run's forecasts are copied to 120 runs of each fishery. The time is the median of 50 queries, each
on a new connection.

    python benchmarks/store_queries.py
"""

import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from coast import make_coast

from jobs.cli import invoke

FISHERIES, MONTHS = 100, 120
RUN = "job, status, message, version, inputs, started_at, finished_at, revision, origin, fingerprint"
FORECAST = "position, target, model, month, horizon, q025, q050, q100, q250, q500, q750, q900, q950, q975"


def milliseconds(path):
    times = []
    for _ in range(50):
        start = time.perf_counter()
        with closing(sqlite3.connect(path)) as connection:
            assert connection.execute(
                "SELECT * FROM latest_forecasts WHERE fishery = 'fishery-50'"
            ).fetchall()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "cardumen.db"
    make_coast(path, FISHERIES)
    assert invoke(["--db", str(path), "run", "monthly", "--fishery", "fishery-50"]) == 0
    before = milliseconds(path)
    with closing(sqlite3.connect(path)) as connection, connection:
        for _ in range(MONTHS):
            connection.execute(
                f"INSERT INTO run (fishery_id, {RUN}) "
                f"SELECT f.id, r.* FROM fishery f, (SELECT {RUN} FROM run WHERE id = 1) r"
            )
        copied = connection.execute(
            f"INSERT INTO forecast (run_id, {FORECAST}) "
            f"SELECT r.id, {FORECAST} FROM run r CROSS JOIN forecast x WHERE r.id > 1 AND x.run_id = 1"
        ).rowcount
    after = milliseconds(path)
    print(f"one run: {before:.1f} ms; {copied:,} forecasts: {after:.1f} ms; ratio {after / before:.2f}")
