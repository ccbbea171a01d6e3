"""How often real series are taken for slips, and how many slips are found when they are put in.

python benchmarks/slips.py [SHARED]
"""

import random
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from phrasing.slips.finding import find_slips, is_screened
from phrasing.slips.slip import Table

FEWEST_CATCHES = 24


def table_of(frame: pd.DataFrame) -> Table:
    frame = frame.set_index("year" if "year" in frame else "month").rename(index=str)
    return {name: frame[name].dropna().to_dict() for name in frame.columns if is_screened(name)}  # type: ignore[misc]


def records(shared: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    for path in sorted([*shared.glob("stocks/*.csv"), *shared.glob("bench/series/*.csv")]):
        if {"year", "month"} & set(frame := pd.read_csv(path)):
            yield path.stem, frame
    yield "northern anchovy", pd.read_csv(shared / "advice/northern_anchovy.csv")
    for file, keys in {
        "advice/series.csv": ["stock"],
        "bench/coast/series.csv.gz": ["series"],
        "bench/coast/chile_ports.csv.gz": ["species", "port"],
    }.items():
        yield from ((str(name), frame) for name, frame in pd.read_csv(shared / file).groupby(keys))


def found(table: Table, factor: float, rng: random.Random) -> bool | None:
    """Whether one catch is named when it is out by this factor."""
    periods = [period for period, catch in table["catch"].items() if catch > 0]
    if len(periods) < FEWEST_CATCHES:
        return None
    period = rng.choice(periods)
    slipped = {**table, "catch": {**table["catch"], period: table["catch"][period] * factor}}
    return any(period in slip.periods for slip in find_slips(slipped))


def main(shared: Path) -> None:
    rng, rows = random.Random(1), []
    for name, frame in records(shared):
        if "catch" in (table := table_of(frame)):
            slips = find_slips(table)
            for slip in slips:
                print(name, slip.text.finding)
            by = "year" if "year" in frame else "month"
            rows.append((by, bool(slips), found(table, 1000, rng), found(table, 0.001, rng)))
    results = pd.DataFrame(rows, columns=["by", "named", "high", "low"]).set_index("by").astype(float)
    print(results.groupby("by").agg({"named": ["size", "sum"], "high": "mean", "low": "mean"}).round(2))


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "../shared"))
