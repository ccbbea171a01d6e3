"""Simulated logbooks with a known abundance, for the tests and benchmarks of the standardised index."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def simulated_trips(
    seed: int,
    abundance: NDArray[np.float64],
    *,
    vessels: int = 30,
    trips: int = 400,
    renewal: float = 0.0,
    drift: float = 0.0,
    habit: float = 0.0,
    schools: bool = False,
) -> pd.DataFrame:
    """`trips` a year from 2001 on, by about `vessels` vessels that each stay for ten years.

    A vessel is better by `renewal` for each year later that it was built, and has good and bad years of
    deviation `habit`. Grounds walk apart by `drift` a year, and the fleet prefers the best. Errors are
    lognormal with a fifth of zeros, or with `schools` the catch is a count.
    """
    rng, years, grounds = np.random.default_rng(seed), len(abundance), 6
    year, month = np.repeat(np.arange(years), trips), rng.integers(12, size=years * trips)
    berth = rng.integers(vessels, size=len(year))
    built = year - (year + berth) % 10
    vessel = (built + 10) * vessels + berth
    power = rng.normal(0, 0.3, vessel.max() + 1)[vessel] + renewal * built
    power += rng.normal(0, habit, (years, vessels))[year, berth]

    local = np.exp(rng.normal(0, 0.3, grounds) + rng.normal(0, drift, (years, grounds)).cumsum(axis=0))
    local /= local.mean(axis=1, keepdims=True)
    area = (1.5 * np.log(local[year]) + rng.gumbel(size=(len(year), grounds))).argmax(axis=1)
    season = np.exp(0.4 * np.sin(np.arange(12) * np.pi / 6) + rng.normal(0, 0.1, (years, 12)))
    season /= season.mean(axis=1, keepdims=True)
    gear, effort = rng.random(len(year)) < 0.3, rng.lognormal(1.5, 0.5, len(year))

    mean = abundance[year] * local[year, area] * season[year, month] * np.exp(power + 0.4 * gear)
    mean *= effort / (1 + effort / 20)
    noise = rng.lognormal(-0.18, 0.6, len(year)) * (rng.random(len(year)) > 0.2) / 0.8
    months = ((31 + year) * 12 + month).astype("datetime64[M]")
    return pd.DataFrame(
        {
            "date": months.astype("datetime64[D]") + rng.integers(28, size=len(year)),
            "vessel": np.char.add("Boat ", vessel.astype(str)),
            "area": np.char.add("Ground ", area.astype(str)),
            "gear": np.where(gear, "seine", "gillnet"),
            "catch": rng.poisson(mean).astype(float) if schools else mean * noise,
            "effort": effort,
        }
    )
