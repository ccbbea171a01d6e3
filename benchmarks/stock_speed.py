"""The cost of the stock models.

    python benchmarks/stock_speed.py

Bootstrap: the same 500 replicates of one simulated stock are refitted by the package and by a plain loop of
`scipy.optimize.minimize` (its default method, from the same start, on a likelihood in plain Python floats,
which is the fastest way to write one). Both are timed in this run, and both intervals are printed.
Then the CPU time of a state-space fit to albacore, and the CPU time and peak memory of the anchovy's report.
"""

import math
import resource
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from stock_simulation import simulate
from threadpoolctl import threadpool_limits

import forecasting
from forecasting.management.stock_report import assess_stock
from forecasting.production import observation_error
from forecasting.production.dynamics import SCHAEFER
from forecasting.production.inputs.records import Records
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import prepare

ROOT = Path(__file__).parent.parent
ALBACORE = ROOT.parent / "shared" / "stocks" / "albacore.csv"
T = TypeVar("T")


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """The result and the least CPU time."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return result, min(seconds)


def plain_deviance(parameters: np.ndarray, catches: list[float], log_index: list[float]) -> float:
    """Schaefer's model, with catches in units of the largest."""
    r, k, depletion = (math.exp(min(value, 20)) for value in parameters)
    biomass, total, squares = depletion * k, 0.0, 0.0
    for catch, observed in zip(catches, log_index, strict=True):
        ratio = observed - math.log(biomass)
        total, squares = total + ratio, squares + ratio * ratio
        biomass = max(biomass + r * biomass * (1 - biomass / k) - catch, 1e-6)
    return len(catches) * math.log(squares - total * total / len(catches))


def bootstrap(annual: pd.DataFrame) -> None:
    options = StockOptions()
    data = prepare(annual, options)
    likelihood = observation_error.ObservationErrorModel(SCHAEFER).likelihood(data, options)
    best = likelihood.maximise().best
    replicates = observation_error.replicate_indices(likelihood, best, observation_error.REPLICATES)
    top = data.removals.max()
    catches = (data.removals / top).tolist()

    def loop() -> np.ndarray:
        fits = (minimize(plain_deviance, best[:, 0], (catches, one.tolist())) for one in replicates[0].T)
        return np.transpose([fit.x for fit in fits])

    ours = timed(lambda: observation_error.refit_replicates(likelihood, best, replicates), 3)
    plain = timed(loop, 3)
    for name, (refits, seconds) in (("side by side", ours), ("minimize loop", plain)):
        r, k = np.exp(refits[:2])
        ends = {"MSY": r * k * top / 4, "r": r, "K": k * top}
        spans = (
            f"{key} {np.quantile(at, 0.025):.5g} to {np.quantile(at, 0.975):.5g}" for key, at in ends.items()
        )
        print(f"  {name:14}{seconds:7.3f} s   {'   '.join(spans)}")
    print(f"  {plain[1] / ours[1]:.0f} times faster")


def anchovy() -> None:
    annual = pd.read_csv(ROOT / "data" / "annual.csv", index_col="year")
    surveys, fleet = (pd.read_csv(ROOT / "data" / f"{name}.csv") for name in ("surveys", "fleet"))
    options = StockOptions(
        live_weight_factor=1.25,
        assessment_years=(1954, 1988),
        equilibrium_years=(1983, 1987),
        reference_class="II",
        absolute_surveys=("egg_production",),
        ignored_surveys=("stock_synthesis",),
        price=50,
        cost=3000,
        discount_rate=0.05,
    )
    _, seconds = timed(lambda: assess_stock(Records(annual, options, surveys, fleet)))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Anchovy, every model and the advice: {seconds:.1f} s, {megabytes:.0f} MB at peak")


def main() -> None:
    print("Bootstrap of a simulated stock")
    bootstrap(simulate(0, "fished down, then eased").annual)
    if ALBACORE.exists():
        albacore = pd.read_csv(ALBACORE, index_col="year")
        print("Bootstrap of albacore")
        bootstrap(albacore)
        _, seconds = timed(lambda: forecasting.assess(albacore), 3)
        print(f"Albacore, state-space with its checklist and five peels: {seconds:.2f} s")
    else:
        print("Albacore skipped: it is third-party data, read from ../shared/stocks")
    anchovy()


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
