"""Score the month in course, and the season job's closing date, on the sea urchin's real landings.

Run as: python benchmarks/month_in_course.py
"""

import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.monthly.inputs import checked
from forecasting.monthly.paths.projection import project
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.season import catch_by_day
from forecasting.monthly.settings import MonthlyOptions
from forecasting.season.closing import LEVELS, RemainingCatch

SCORER = Path(__file__).parents[2] / "shared" / "season" / "closing.py"


def situation(days, today, *, dated=True):
    known = days[days["date"] < today]
    months = known.groupby(known["date"].dt.to_period("M"))[["catch"]].sum()
    months = months.reindex(pd.period_range(months.index[0], today, freq="M"), fill_value=0.0)
    so_far, last_day = {"catch": months["catch"].iloc[-1]}, today.day - 1 if dated else None
    return FisheryAtOrigin(checked(months.iloc[:-1]), MonthlyOptions(), so_far=so_far, last_day=last_day)


def score_months(days, day, dated):
    totals = days.groupby(days["date"].dt.to_period("M"))["catch"].sum()
    rows = []
    # The seasons open in March and close in September, on days that the data do not give.
    for month, total in totals[totals.index.month.isin(range(4, 9))]["2006":].items():
        known = situation(days, month.start_time + pd.Timedelta(days=day), dated=dated)
        paths = project(known, "catch", 1).paths.between(month.ordinal, month.ordinal + 1)
        rows.append((*np.quantile(paths.values, LEVELS), total))
    low, median, high, total = np.array(rows).T
    covered = (low <= total * (1 + 1e-9)) & (total <= high * (1 + 1e-9))
    return (
        f"{len(rows)} months, error {abs(median - total).sum() / total.sum():.0%}, cover {covered.mean():.2f}"
    )


def closing_days(days, today, quota):
    left = quota - days.loc[days["date"].dt.year == today.year, "catch"].sum()
    paths = catch_by_day(situation(days, today), today.date(), f"{today.year}-12")
    return np.quantile(RemainingCatch(today.date(), paths).days_to(left), LEVELS, method="lower")


if __name__ == "__main__":
    if not SCORER.exists():
        sys.exit("This needs the third-party data in ../shared.")
    scorer = runpy.run_path(str(SCORER))
    for day in (10, 20):
        for name, dated in (("as a lower bound", False), ("from its days", True)):
            print(f"Day {day}, {name}: {score_months(scorer['urchin'](), day, dated)}")
    for method in (scorer["recent_pace"], closing_days):
        print(method.__name__, {name: round(float(x), 2) for name, x in scorer["score"](method).items()})
