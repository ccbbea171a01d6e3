"""A user's yearly frames without the figures that cannot be right."""

import numpy as np
import pandas as pd

from forecasting.production.settings import StockOptions
from phrasing.slips.finding import find_slips, is_screened, survey_series
from phrasing.slips.slip import Slip

# A yearly column that is 1 where the catch was left out. The record still reaches that year.
LEFT_OUT = "left_out"


def _figures(years: list[int], values: "pd.Series[float]") -> dict[str, float]:
    return {str(year): value for year, value in zip(years, values.tolist(), strict=True) if value >= 0}


def screened(
    annual: pd.DataFrame, surveys: pd.DataFrame, options: StockOptions
) -> tuple[pd.DataFrame, pd.DataFrame, list[Slip]]:
    """The store does the same for a job."""
    table = {
        name: _figures(annual.index.tolist(), annual[name]) for name in annual.columns if is_screened(name)
    }
    for name, rows in () if surveys.empty else surveys.groupby("survey"):
        table[survey_series(name)] = _figures(rows["year"].tolist(), rows["biomass"])
    breaks = [str(year) for years in options.index_breaks.values() for year in years]
    slips = find_slips(table, options.confirmed, breaks=breaks)
    for slip in slips:
        years, divisor = list(map(int, slip.periods)), slip.factor if slip.converted else np.nan
        annual, surveys = annual.copy(), surveys.copy()
        if slip.series in annual:
            annual.loc[years, annual.columns.intersection([slip.series, f"{slip.series}_se"])] /= divisor
        else:
            own = (surveys["survey"].map(survey_series) == slip.series) & surveys["year"].isin(years)
            surveys.loc[own, surveys.columns.intersection(["biomass", "se", "biomass_se"])] /= divisor
        if slip.series == "catch" and not slip.converted:
            annual.loc[years, LEFT_OUT] = 1.0
    return annual, surveys, slips
