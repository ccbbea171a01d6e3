"""What a whole coast costs: each job's time and memory, and the bytes kept, as the fisheries grow in number.

Each fishery has 240 simulated months of catch, effort, SST and upwelling. Every job is the real command in a
process of its own. Time is processor time, less that of a coast of one, so that start-up does not flatter the
larger coast. "Not spread" is the part that stays in the coordinating process however many workers there are.
With --sample JOB=N, that job runs for only the first N fisheries, in the store of the whole coast.

    python benchmarks/coast.py [SIZE ...] [--sample JOB=N ...] [--db EMPTY_POSTGRESQL_URL]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from jobs import clock

COMMANDS = ("run monthly", "run annual", "run publish", "run backup", "status --format json")


def make_coast(path, count):
    import numpy as np
    import pandas as pd

    from jobs.intake.importing import import_reading
    from storage.database.opening import open_store
    from storage.readers.reading import Reading

    months = pd.period_range("2000-01", periods=240, freq="M")
    with open_store(path, clock.now(), create=True) as store, store.write() as connection:
        for number in range(count):
            random = np.random.default_rng(number)
            season = np.sin((months.month + number) * np.pi / 6)
            effort = 200 * np.exp(0.4 * season + random.normal(0, 0.2, 240))
            level = np.cumsum(random.normal(0, 0.05, 240)) + 0.3 * season + random.normal(0, 0.25, 240)
            table = pd.DataFrame(
                {
                    "month": months.astype(str),
                    "catch": 20 * effort * np.exp(level),
                    "effort": effort,
                    "sst": 17 + 2 * season + random.normal(0, 0.7, 240),
                    "upwelling": 120 + 60 * season + random.normal(0, 25, 240),
                }
            )
            import_reading(connection, f"fishery-{number}", Reading("monthly", table), "simulated")


def measure_here(count, *arguments):
    from jobs.cli import main
    from jobs.engine import workers
    from jobs.service import operations

    computing, compute, everyone = 0.0, workers.compute, operations.all_fisheries
    operations.all_fisheries = lambda connection: everyone(connection)[: int(count)]

    def timed(computation):
        nonlocal computing
        start = time.process_time()
        outcome = compute(computation)
        computing += time.process_time() - start
        return outcome

    workers.compute, sys.argv = timed, ["cardumen", *arguments]
    try:
        main()
    except SystemExit as end:
        assert end.code == 0
    # Not getrusage, whose peak may be that of the process which started this one.
    peak = next(
        int(line.split()[1]) for line in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in line
    )
    print(json.dumps([time.process_time(), time.process_time() - computing, peak / 1024]))


def measure(db, count, *arguments):
    command = [sys.executable, __file__, "--measure", str(count), "--db", db, *map(str, arguments)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])


def stored_bytes(db):
    from storage.database.opening import open_store

    with open_store(db, clock.now()) as store, store.read() as connection:
        if store.address.path:
            return store.address.path.stat().st_size
        return connection.exec_driver_sql("SELECT pg_database_size(current_database())").scalar()


def costs(size, sample, db=None):
    """Each command, the fisheries it ran for, its seconds, those not spread, peak megabytes and new bytes."""
    with tempfile.TemporaryDirectory() as name:
        folder, db = Path(name), db or f"{name}/coast.db"
        make_coast(db, size)
        measure(db, size, "config", "set", f"publish_dir={name}/published", f"backup_dir={name}/backups")
        measure(db, size, "config", "set", "overdue_minutes=1440")
        kept = stored_bytes(db)
        print(f"{size} fisheries: their data take {kept / 1e6:.1f} MB", flush=True)
        for command in COMMANDS:
            count = min(size, sample.get(command.split()[1], size))
            figures = measure(db, count, *command.split())
            files = sum(path.stat().st_size for path in folder.glob("*/**/*") if path.is_file())
            before, kept = kept, stored_bytes(db) + files
            yield command, count, *figures, kept - before


def compare(sizes, sample, db):
    alone = {command: figures for command, _, *figures in costs(1, {})}
    for size in sizes:
        for command, count, seconds, serial, peak, added in costs(size, sample, db):
            each = 1000 * (seconds - alone[command][0]) / (count - 1)
            not_spread = 1000 * (serial - alone[command][1]) / (count - 1)
            print(
                f"  {command}, for {count}: {seconds:.1f} s, peak {peak:.0f} MB; each {each:.1f} ms, "
                f"{not_spread:.1f} ms not spread, {added / count / 1000:.0f} kB",
                flush=True,
            )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure_here(*sys.argv[2:])
    else:
        parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
        parser.add_argument("sizes", nargs="*", type=int, default=[100, 1000], help="each 2 or more")
        parser.add_argument("--sample", nargs="+", default=[], metavar="JOB=N", help="each 2 or more")
        parser.add_argument("--db", help="for one size only")
        given = parser.parse_args()
        samples = {job: int(count) for job, count in (each.split("=") for each in given.sample)}
        compare(given.sizes, samples, given.db)
