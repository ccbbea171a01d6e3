from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from forecasting.monthly.inputs import checked
from forecasting.monthly.outlook import monthly_outlook
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.slips import screened
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.settings import MonthlyOptions


@pytest.fixture(scope="session")
def anchovy(bundled):
    frame = bundled("monthly")
    return frame.set_index(pd.PeriodIndex(frame.pop("month"), freq="M"))


@pytest.fixture(scope="session")
def situation():
    return lambda frame, **options: screened(FisheryAtOrigin(checked(frame), MonthlyOptions(**options)))


@pytest.fixture(scope="session")
def outlook_of(situation):
    return lambda frame, **options: monthly_outlook(situation(frame, **options))


@pytest.fixture(scope="session")
def anchovy_outlook(anchovy, outlook_of):
    return outlook_of(anchovy)


@pytest.fixture(scope="session")
def history(situation):
    return lambda frame, target="catch", **options: read(situation(frame, **options), target).history


@pytest.fixture(scope="session")
def frame_of():
    """A frame of these columns that starts in January 2000."""

    def build(**columns):
        months = len(next(iter(columns.values())))
        return pd.DataFrame(columns, pd.period_range("2000-01", periods=months, freq="M"))

    return build


@pytest.fixture(scope="session")
def fishery(frame_of):
    """A seasonal lognormal fishery with every column."""

    def simulate(months=120, seed=0):
        random = np.random.default_rng(seed)
        season = np.sin(2 * np.pi * np.arange(months) / 12)

        def persistent(sd):
            return lfilter([1], [1, -0.7], random.normal(0, sd, months))

        effort = 100 * np.exp(0.4 * season + persistent(0.15))
        cpue = 10 * np.exp(0.5 * season + persistent(0.15) + random.normal(0, 0.1, months))
        sst, upwelling = 17 + 2 * season + persistent(0.6), 120 + 50 * season + persistent(20)
        return frame_of(catch=cpue * effort, effort=effort, cpue=cpue, sst=sst, upwelling=upwelling)

    return simulate


@pytest.fixture(scope="session")
def case():
    """One of the records in cases/, as a frame."""

    def load(name):
        table = pd.read_csv(Path(__file__).parent / "cases" / f"{name}.csv", dtype=str)
        columns = {
            "catch": pd.to_numeric(table["catch"], errors="coerce"),
            "closed": table["catch"] == "veda",
        }
        return pd.DataFrame(columns).set_axis(pd.PeriodIndex(table["month"], freq="M"))

    return load


@pytest.fixture(scope="session")
def notes():
    """The English of a forecast's notes, by their codes."""
    return lambda result: {note.code: note.text.en for note in result.attrs["notes"]}
