"""Simulated stocks with a known truth, for the other stock benchmarks.

The dynamics are written out here, apart from the package's, and the truths are not drawn from its priors.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

K = 100_000.0

# Fishing as a multiple of Fmsy: ranges at the start, at 60% of the record and at its end.
HISTORIES = {
    "fished down, then eased": ((0.1, 0.4), (1.3, 2.0), (0.4, 1.0)),
    "ever harder": ((0.1, 0.4), (0.8, 1.2), (1.3, 2.0)),
    "steady": ((0.8, 0.8), (0.8, 0.8), (0.8, 0.8)),
    "barely fished": ((0.01, 0.03), (0.03, 0.1), (0.03, 0.1)),
}


@dataclass(frozen=True)
class Simulated:
    annual: pd.DataFrame
    msy: float
    b_bmsy: float


def simulate(seed: int, history: str, creep: float = 0.0) -> Simulated:
    """A Schaefer stock of 20 to 45 years. `creep` is a yearly rise in catchability that no one reports."""
    rng = np.random.default_rng(seed)
    years = int(rng.integers(20, 46))
    r = float(np.exp(rng.uniform(np.log(0.15), np.log(1.0))))
    process_sd, observation_sd = rng.uniform(0.03, 0.2), rng.uniform(0.1, 0.3)
    corners = [rng.uniform(*ends) for ends in HISTORIES[history]]
    harvest = (
        r / 2 * np.interp(np.linspace(0, 1, years), [0, 0.6, 1], corners) * rng.lognormal(0, 0.15, years)
    )
    harvest = np.minimum(harvest, 0.9)
    biomass = [K * (1 - corners[0] / 2) * rng.lognormal(0, process_sd)]
    for rate in harvest[:-1]:
        now = biomass[-1]
        biomass.append(now * max(1 + r * (1 - now / K) - rate, 0.05) * rng.lognormal(0, process_sd))
    index = (
        0.001 * np.array(biomass) * np.exp(creep * np.arange(years)) * rng.lognormal(0, observation_sd, years)
    )
    annual = pd.DataFrame({"catch": harvest * biomass, "index": index}, range(1980, 1980 + years))
    return Simulated(annual, r * K / 4, biomass[-1] / (K / 2))
