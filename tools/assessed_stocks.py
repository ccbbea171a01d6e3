"""Officially assessed stocks, cut at many years, as examples to learn a status from.

They are other people's data, and are read from `../shared/advice`, whose README gives the credits.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.production.inputs.records import Records
from forecasting.production.settings import StockOptions

FOLDER = Path(__file__).parents[2] / "shared" / "advice"
CUTS_BACK = range(0, 22, 3)


@dataclass(frozen=True)
class Example:
    """`real` has an index as it was measured. The others' is an assessment's biomass, with noise."""

    stock: str
    species: str
    real: bool
    years_back: int
    records: Records
    b_bmsy: float
    f_fmsy: float
    msy: float

    @property
    def record(self) -> CatchAndIndex:
        return CatchAndIndex.of(self.records.data, self.records.options.resilience)


def _roughened(annual: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """As a survey would have seen it, from a later year. A third of the catch records begin late too."""
    shocks = rng.normal(0, rng.uniform(0.15, 0.45), len(annual) + 1)
    index = annual["index"] * np.exp(shocks[1:] + 0.3 * shocks[:-1])
    surveyed = int(rng.integers(10, 45))
    rough = pd.DataFrame({"catch": annual["catch"], "index": index.iloc[-surveyed:]})
    return rough.iloc[-surveyed:] if rng.random() < 1 / 3 else rough


def examples() -> Iterator[Example]:
    rng = np.random.default_rng(0)
    series = pd.read_csv(FOLDER / "series.csv", index_col=["stock", "year"]).sort_index()
    stock: Any
    for stock in pd.read_csv(FOLDER / "stocks.csv").itertuples():
        options = StockOptions(resilience=stock.resilience if pd.notna(stock.resilience) else None)
        for back in CUTS_BACK:
            rows = series.loc[stock.stock].loc[: stock.last_year - back]
            annual = rows.filter(regex="^(catch|index)").dropna(axis=1, how="all")
            if annual.shape[1] < 2 or "catch" not in annual or annual["catch"].count() < 12:
                continue
            annual = annual if stock.group == "real" else _roughened(annual, rng)
            records = Records(annual, options)
            years = records.data.observed_years
            if len(years) >= 6 and years[-1] >= rows.index[-1] - 2:
                last = rows.iloc[-1]
                official = (
                    (last["official_b_bmsy"], last["official_f_fmsy"])
                    if back
                    else (stock.b_bmsy, stock.f_fmsy)
                )
                yield Example(
                    stock.stock, stock.species, stock.group == "real", back, records, *official, stock.msy
                )
