from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which their licences keep out of this repository."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the third-party data in ../shared, which is not distributed with the project")
    return folder


@pytest.fixture(scope="session")
def bundled():
    """Read one of the bundled anchovy tables by name."""
    return lambda name: pd.read_csv(ROOT / "data" / f"{name}.csv")


@pytest.fixture(scope="session")
def published():
    """The papers' printed results, named as rows of `latest_estimates`."""
    return pd.read_csv(ROOT / "tests" / "published.csv").fillna({"series": ""})
