import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def simulate():
    """A stock with K = 1000 and q = 0.002, fished down and then eased, by dynamics written out here."""

    def stock(
        seed=0, *, r=0.4, shape=2.0, process_sd=0.0, observation_sd=0.05, years=35, peak=1.6, push=None
    ):
        rng = np.random.default_rng(seed)
        harvest = (
            r / shape * peak * np.interp(np.linspace(0, 1, years), [0, 0.45, 0.7, 1], [0.1, 1, 0.3, 0.4])
        )
        harvest *= rng.lognormal(0, 0.15, years)
        biomass = [1000.0]
        for year, rate in enumerate(harvest[:-1]):
            now = biomass[-1]
            room = np.log(1000 / now) if shape == 1 else (1 - (now / 1000) ** (shape - 1)) / (shape - 1)
            luck = rng.normal(0, process_sd) + (0 if push is None else push[year])
            biomass.append(now * (1 + r * room - rate) * np.exp(luck))
        index = 0.002 * np.array(biomass) * rng.lognormal(0, observation_sd, years)
        columns = {"catch": harvest * biomass, "index": index, "true_biomass": biomass}
        return pd.DataFrame(columns, pd.RangeIndex(1980, 1980 + years, name="year"))

    return stock


@pytest.fixture(scope="session")
def classic(shared):
    """One of the classic yearly data sets, by name."""
    return lambda name: pd.read_csv(shared / "stocks" / f"{name}.csv", index_col="year")
