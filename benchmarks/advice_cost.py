"""The cost of `forecasting.advise`, and of a default trial, over that of the first release's `assess`.

    python benchmarks/advice_cost.py [--stocks 54]

Each works through the same real stocks of `../shared/advice`, in a process of its own, and is timed in
processor time once it has warmed up on the first.
"""

import argparse
import io
import json
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parent.parent
FOLDER = ROOT.parent / "shared" / "advice"
RELEASED = "2c1f439"


def stocks(count: int) -> list[pd.DataFrame]:
    """Spread evenly through the real ones."""
    names = pd.read_csv(FOLDER / "stocks.csv").query("group == 'real'")["stock"]
    series = pd.read_csv(FOLDER / "series.csv", index_col=["stock", "year"]).sort_index()
    chosen = names.iloc[:: max(len(names) // count, 1)][:count]
    return [series.loc[name].filter(regex="^(catch|index)").dropna(axis=1, how="all") for name in chosen]


def trial(annual: pd.DataFrame) -> None:
    from forecasting.management.advice.report import LimitReport
    from forecasting.management.advice.settings import LimitOptions
    from forecasting.management.trial import Trial
    from forecasting.production.inputs.records import Records

    options = LimitOptions()
    report = LimitReport(Records(annual, options), options)
    if report.evidence.status:  # an index that is too old leaves nothing to try
        tried = Trial(report, years=20, versions=1000, seed=0)
        for name in tried.rules:
            tried.run(name)


def measure(name: str, count: int) -> None:
    import forecasting

    work, records = trial if name == "trial" else getattr(forecasting, name), stocks(count)
    work(records[0])
    start = time.process_time()
    for annual in records:
        work(annual)
    print(
        json.dumps([time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024])
    )


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(["git", "archive", RELEASED], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        costs = {}
        for name, tree in (("assess", released), ("advise", ROOT), ("trial", ROOT)):
            command = [sys.executable, __file__, "--stocks", str(count), "--measure", name]
            environment = os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
            costs[name], megabytes = json.loads(subprocess.check_output(command, env=environment))
            ratio = costs[name] / costs["assess"]
            print(f"{name:7}{costs[name] / count:6.2f} s a stock {ratio:6.2f} times {megabytes:5.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=54)
    parser.add_argument("--measure", help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if not FOLDER.is_dir():
        sys.exit("Skipped: the stocks are third-party data, read from ../shared/advice")
    measure(asked.measure, asked.stocks) if asked.measure else main(asked.stocks)
