"""Advise on simulated stocks whose fleet is renewed, from the nominal and from the standardised index.

    python -m benchmarks.index_loop [--stocks 20] [--renewal 0.05]

Each stock is a Schaefer model, fished for 15 years at a rising rate and then for 20 by `forecasting.advise`,
which is asked every second year. Both indices meet the same stocks, luck and logbooks.
"""

import argparse

import numpy as np
import pandas as pd

import forecasting
from forecasting.trips.report import TripsReport
from tools.simulated_trips import simulated_trips

HISTORY, MANAGED, FIRST_YEAR = 15, 20, 2001
CAPACITY = 10_000.0
# No fleet takes more of a stock than this in a year.
GREATEST_SHARE = 0.7


def observed(trips: pd.DataFrame, catches: list[float], standardised: bool) -> pd.DataFrame:
    sums = trips.groupby(trips["date"].dt.year)[["catch", "effort"]].sum()
    annual = pd.DataFrame({"catch": catches, "index": sums["catch"] / sums["effort"]})
    if not standardised:
        return annual
    index = TripsReport(trips, 1).assessed(annual["index"], annual.index)
    return annual.assign(index=index.values, index_cv=index.cv)


def manage(seed: int, renewal: float, standardised: bool) -> dict[str, float]:
    rng, years = np.random.default_rng(seed), HISTORY + MANAGED
    r, pressure, luck = rng.uniform(0.2, 0.8), rng.uniform(0.8, 1.8), rng.lognormal(-0.005, 0.1, years)
    logbook = simulated_trips(seed, np.ones(years), vessels=20, trips=200, renewal=renewal)
    at = logbook["date"].dt.year.to_numpy() - FIRST_YEAR
    biomass, catches, limit = [0.9 * CAPACITY], [], None
    for year in range(years):
        now = biomass[-1]
        if year >= HISTORY and (year - HISTORY) % 2 == 0:
            trips = logbook[at < year]
            trips = trips.assign(catch=trips["catch"] * np.array(biomass)[at[at < year]] / CAPACITY)
            settings = {} if limit is None else {"last_limit": limit}
            limit = forecasting.advise(observed(trips, catches, standardised), **settings).catch_limit
        wanted = pressure * r / 2 * min(1, (year + 2) / 10) * now if limit is None else limit
        catches.append(min(wanted, GREATEST_SHARE * now))
        biomass.append((now + r * now * (1 - now / CAPACITY) - catches[-1]) * luck[year])
    status = np.array(biomass[HISTORY + 1 :]) / (CAPACITY / 2)
    return {
        "years under half of Bmsy": np.mean(status < 0.5),
        "catch over MSY": np.mean(catches[HISTORY:]) / (r * CAPACITY / 4),
        "final B/Bmsy": status[-1],
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=20)
    parser.add_argument("--renewal", type=float, default=0.05, help="how much better each year's vessels are")
    asked = parser.parse_args()
    nominal, standardised = (
        pd.DataFrame([manage(seed, asked.renewal, each) for seed in range(asked.stocks)])
        for each in (False, True)
    )
    columns = {"nominal": nominal.mean(), "standardised": standardised.mean()}
    print(pd.DataFrame(columns | {"error of the difference": (nominal - standardised).sem()}).round(3))
