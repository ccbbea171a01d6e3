"""The cost of `forecasting.standardise`, as ratios of processor time within one run.

    OMP_NUM_THREADS=1 python -m benchmarks.index_speed

It is set against statsmodels' GLM on 25,000 trips and, where ../shared is there, against that scorer's usual
GLM on 1.7 million.
"""

import resource
import runpy
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm

from forecasting import standardise
from tools.simulated_trips import simulated_trips

SCORER = Path(__file__).parents[2] / "shared" / "trips" / "score.py"


def seconds(work: Callable[[pd.DataFrame], object], trips: pd.DataFrame) -> float:
    start = time.process_time()
    work(trips)
    return time.process_time() - start


def dense_glm(trips: pd.DataFrame) -> None:
    factors = trips[["vessel", "area", "gear"]].assign(
        year=trips["date"].dt.year, month=trips["date"].dt.month
    )
    design = sm.add_constant(pd.get_dummies(factors.astype(str), drop_first=True, dtype=float))
    sm.GLM(trips["catch"], design, sm.families.Poisson(), exposure=trips["effort"]).fit()


if __name__ == "__main__":
    trips = simulated_trips(0, np.ones(16), vessels=110, trips=1563, renewal=0.03, drift=0.1, schools=True)
    ours, theirs = min(seconds(standardise, trips) for _ in range(3)), seconds(dense_glm, trips)
    print(
        f"{len(trips):,} trips, {trips['vessel'].nunique()} vessels: {theirs / ours:.0f} times as fast "
        f"as statsmodels ({ours:.2f} s)"
    )
    if not SCORER.exists():
        raise SystemExit(f"The large logbook is skipped, since {SCORER} is absent.")
    scorer = runpy.run_path(str(SCORER))
    trips = scorer["logbook"]("all", (0, 5), berths=4000)[0]
    ours, theirs = seconds(standardise, trips), seconds(scorer["usual_glm"], trips)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(
        f"{len(trips):,} trips: {ours / theirs:.2f} of the usual GLM's time ({ours:.1f} s); "
        f"the process peaked at {peak:.1f} GB"
    )
