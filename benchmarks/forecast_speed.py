"""Time `forecasting.forecast` beside statsforecast's AutoARIMA, and against the length of the series.

statsforecast holds pandas back, so this runs in an environment of its own, on the checkout's source:

    python -m venv ../peer
    ../peer/bin/pip install -r benchmarks/forecast_requirements.txt
    PYTHONPATH=. ../peer/bin/python benchmarks/forecast_speed.py

Both forecast six months, with the same intervals, from the last 240 months of each series: the bundled
anchovy record, and those of ../shared/bench where that folder is present. Gaps are interpolated for
AutoARIMA, which cannot take them. Times are CPU seconds on one thread, after one untimed call of each; the
ensemble's are short enough to be noisy, so they are the median of several calls.
"""

import time
import timeit
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from statsforecast.models import AutoARIMA
from threadpoolctl import threadpool_limits

from forecasting import forecast
from forecasting.monthly.inputs import checked
from forecasting.monthly.outlook import monthly_outlook
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.settings import MonthlyOptions

ROOT = Path(__file__).parent.parent
BENCH = ROOT.parent / "shared" / "bench" / "series"
MONTHS = 240


def cpu_seconds(call: Callable[[], object], repeats: int = 1) -> float:
    return float(np.median(timeit.repeat(call, timer=time.process_time, repeat=repeats, number=1)))


def load(path: Path) -> tuple[pd.DataFrame, str]:
    frame = pd.read_csv(path)
    frame.index = pd.PeriodIndex(frame.pop("month"), freq="M")
    return frame.iloc[-MONTHS:], "cpue" if "cpue" in frame else "catch"


def peer(frame: pd.DataFrame, target: str) -> None:
    values = frame[target].interpolate().dropna().to_numpy(dtype=float)
    with warnings.catch_warnings(action="ignore"):
        AutoARIMA(season_length=12, approximation=True).forecast(values, h=6, level=[50, 80, 90, 95])


def simulated(months: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    season = np.sin(2 * np.pi * np.arange(months) / 12)
    columns = {name: np.exp(3 + season + random.normal(0, 0.3, months)) for name in ("cpue", "effort", "sst")}
    return pd.DataFrame(columns, pd.period_range("1800-01", periods=months, freq="M"))


def main() -> None:
    paths = sorted(BENCH.glob("*.csv"))
    if not paths:
        print("../shared/bench is absent, so only the bundled record is timed")
    series = {path.stem: load(path) for path in paths or [ROOT / "data" / "monthly.csv"]}
    for warm_up in (forecast, peer):
        warm_up(*next(iter(series.values())))
    times = pd.DataFrame(
        {
            name: {
                "ensemble": cpu_seconds(partial(forecast, frame, target), repeats=5),
                "AutoARIMA": cpu_seconds(partial(peer, frame, target)),
                "whole outlook": cpu_seconds(
                    partial(monthly_outlook, FisheryAtOrigin(checked(frame), MonthlyOptions()))
                ),
            }
            for name, (frame, target) in series.items()
        }
    ).T
    ratios = times["AutoARIMA"] / times["ensemble"]
    print(
        times.round(3).assign(ratio=ratios.round()), times.median().round(3).to_string(), sep="\n\nMedians\n"
    )
    print(
        f"\nAutoARIMA takes {times['AutoARIMA'].sum() / times['ensemble'].sum():.0f} times as long in all; "
        f"{ratios.median():.0f} on the median series, {ratios.min():.0f} on the closest"
    )
    # In turns, so that a busy spell on the machine slows both lengths alike.
    calls = [partial(forecast, simulated(months)) for months in (MONTHS, 10 * MONTHS)]
    short, long = np.median([[cpu_seconds(call) for call in calls] for _ in range(15)], axis=0)
    print(f"{10 * MONTHS} months take {long / short:.1f} times as long as {MONTHS}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
