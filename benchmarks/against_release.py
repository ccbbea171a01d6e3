"""What the jobs cost here and in the last release, on the real series of ../shared/bench/series.

Each job is the real command in a process of its own, start-up included. The two versions run at the same
time, so that whatever else the machine is doing slows both alike. Time is processor time.

    python benchmarks/against_release.py [--series N] [--jobs monthly,annual,publish]
"""

import argparse
import compileall
import io
import os
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

RELEASE = "89d0140"
ROOT = Path(__file__).resolve().parent.parent
SERIES = ROOT.parent / "shared" / "bench" / "series"
# How many times cheaper a job must be, and the most memory.
CHEAPER = {"annual": 2.0}
MEGABYTES = 500
NUMBERS = ["value", "lower", "upper"]

IMPORT_ALL = """
import pathlib, sys, jobs.cli
for file in sys.argv[1:]:
    assert jobs.cli.invoke(["import", file, "--fishery", pathlib.Path(file).stem]) == 0, file
import matplotlib.font_manager  # its cache is built once on a machine, and is no part of a job
"""


@dataclass(frozen=True)
class Version:
    code: Path
    folder: Path

    def python(self, *arguments):
        """The processor seconds and peak megabytes of one process."""
        environment = os.environ | {"PYTHONPATH": str(self.code), "CARDUMEN_DB": str(self.folder / "a.db")}
        child = subprocess.Popen(
            [sys.executable, "-P", *arguments],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        assert child.returncode == 0, (self.code, arguments)
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024

    def published(self):
        return [path for path in (self.folder / "published").rglob("*") if path.is_file()]

    def estimates(self):
        with closing(sqlite3.connect(self.folder / "a.db")) as store:
            rows = pd.read_sql("select * from latest_estimates", store)
        return rows.fillna({"year": 0}).set_index(["fishery", "model", "series", "quantity", "year"])

    def names(self):
        return {path.relative_to(self.folder) for path in self.published()}


def check_out_release(folder, release=RELEASE):
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def verdict(met):
    return "met" if met else "NOT MET"


def compare_estimates(old, new):
    before, after = old.estimates(), new.estimates()
    lost = before.index.difference(after.index)
    print(f"estimates of the release that are missing: {len(lost)} of {len(before)} ({verdict(lost.empty)})")
    before, after = before.align(after, join="inner")
    print(f"estimates with another status: {(before['status'] != after['status']).sum()}")
    change = (after[NUMBERS] / before[NUMBERS] - 1).abs().max(axis=1)
    for status, largest in change.groupby(before["status"]).max().items():
        print(f"largest relative change, {status}: {largest:.1e}")


def compare(files, jobs):
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        old = Version(check_out_release(Path(scratch) / "code"), Path(scratch) / "old")
        new = Version(ROOT, Path(scratch) / "new")

        def both(*arguments):
            return list(pool.map(lambda version: version.python(*arguments), (old, new)))

        for package in (*old.code.glob("*/__init__.py"), *new.code.glob("*/__init__.py")):
            compileall.compile_dir(package.parent, quiet=1)
        both("-c", IMPORT_ALL, *files)
        print(f"{len(files)} series; {RELEASE}, then this code")
        for job in jobs:
            (before, peak_before), (after, peak) = both("-m", "jobs", "run", job)
            line = f"run {job}: {before:.1f} s, {after:.1f} s: {before / after:.2f} times cheaper"
            memory = f"; peak {peak_before:.0f} MB, {peak:.0f} MB ({verdict(peak < MEGABYTES)})"
            if job in CHEAPER:
                line += f" ({verdict(before / after >= CHEAPER[job])})"
            print(line + memory, flush=True)
        if "annual" in jobs:
            compare_estimates(old, new)
        if "publish" in jobs:
            before, after = (sum(path.stat().st_size for path in each.published()) for each in (old, new))
            print(f"published: {before / 1e6:.1f} MB, {after / 1e6:.1f} MB")
            lost = sorted(old.names() - new.names())
            print(
                f"files of the release that are missing: {len(lost)} ({verdict(not lost)})",
                *lost[:20],
                sep="\n  ",
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--series", type=int, default=20, help="how many, evenly spread over the folder")
    parser.add_argument("--jobs", default="monthly,annual,publish")
    given, found = parser.parse_args(), sorted(SERIES.glob("*.csv"))
    if found:
        compare(found[:: max(1, len(found) // given.series)][: given.series], given.jobs.split(","))
    else:
        print("Skipped: it needs the third-party series in ../shared, which are not distributed with us.")
