import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def fished():
    """One season of a stock of known size, fished day by day and reported by week."""

    def season(
        tonnes=10_000,
        pressure=1.2,
        weeks=20,
        year=2020,
        mortality=1.0,
        growth=0.0,
        wave=0.0,
        power=1.0,
        noise=0.05,
    ):
        rng = np.random.default_rng(year)
        fish, rows = tonnes / 20, []
        for week in range(weeks):
            effort, luck = 100 * pressure * rng.uniform(0.7, 1.3), rng.lognormal(0, noise)
            weight, catch = 20 * np.exp(growth * (week + 0.5) / 52), 0
            fish += wave * tonnes / 20 * np.exp(-mortality * week / 52) * (week == 8)
            for _ in range(7):
                caught = 0.0005 * effort / 7 * luck * 500 * (fish / 500) ** power
                fish, catch = (fish - caught) * np.exp(-mortality / 365), catch + caught * weight
            rows.append(
                (pd.Timestamp(year, 3, 1) + pd.Timedelta(weeks=week), catch, effort, weight, fish * weight)
            )
        return pd.DataFrame(rows, columns=["date", "catch", "effort", "mean_weight", "left"])

    return season


@pytest.fixture
def history(fished):
    """Five such seasons, of heavy and of light fishing."""

    def seasons(**traits):
        pressures = (0.5, 1.4, 0.8, 1.6, 1.0)
        return pd.concat(fished(year=2015 + n, pressure=each, **traits) for n, each in enumerate(pressures))

    return seasons
