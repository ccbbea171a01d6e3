"""Choose the constants of the closing date, on simulated daily landings.

    python -m tools.fit_closing_date [--fisheries 500]

It takes the memory and the anchor with the least quantile loss, and then the spread at which the 80% range
holds 80%, for `PACING` in forecasting/season/closing.py. It scores them on fisheries that it did not see.
"""

import argparse
from collections.abc import Iterable
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from forecasting.monthly.settings import MonthlyOptions
from forecasting.season.closing import LEVELS, RECENT_DAYS, Pacing, remaining_catch
from forecasting.season.days import DailyCatch, daily_catch
from tools.simulated_seasons import FIRST_YEAR, wandering

MEMORIES, ANCHORS, SPREADS = (15, 30, 60), (10, 30, 90), (1.0, 1.1, 1.2, 1.3, 1.4, 1.5)
# Any later date counts as this many days away.
LATEST = 150
UNSEEN = 10_000

# The record so far, the tonnes left of the quota, and the days that they took.
Question = tuple[DailyCatch, float, int]


def question(seed: int) -> Question:
    """A season of any length and shape, whose timing and level change by year, with weather and Sundays."""
    rng = np.random.default_rng(seed)
    years, length = int(rng.integers(1, 10)), rng.uniform(90, 300)
    opening = rng.uniform(15, 350 - length) + rng.normal(0, rng.uniform(0, 12), (years, 1))
    into = (np.arange(365) - opening) / (length * rng.lognormal(0, 0.08, (years, 1)))
    inside = into.clip(0, 1)
    shape = inside ** rng.uniform(0, 1) * (1 - inside) ** rng.uniform(0, 1.5) * (into > 0) * (into < 1)
    level = wandering(rng, (years,), rng.uniform(0.1, 0.6), 0.4)[:, None]
    spells = wandering(rng, (years, 365), rng.uniform(0.15, 0.5), np.exp(-1 / rng.uniform(5, 40)))
    catch = shape * np.exp(level + spells) * rng.gamma(rng.uniform(1, 10), 1, (years, 365))
    catch[:, ::7] *= rng.integers(2)
    firsts = np.array([f"{FIRST_YEAR + year}-01-01" for year in range(years)], "datetime64[D]")
    dates = firsts[:, None] + np.arange(365)
    landings = pd.DataFrame({"date": dates.ravel(), "days": 1, "catch": catch.ravel()})
    taken = catch[-1].cumsum()
    quota = taken[-1] * rng.uniform(0.4, 1.1)
    today = int(taken.searchsorted(min(quota, taken[-1]) * rng.uniform(0.15, 0.85)))
    record = daily_catch(
        landings[landings["date"] < dates[-1, today]], MonthlyOptions(), dates[-1, today].item()
    )
    truth = int(taken.searchsorted(quota)) - today if quota < taken[-1] else LATEST
    return record, quota - record.so_far.sum(), min(truth, LATEST)


def scores(pacing: Pacing, questions: Iterable[Question]) -> "pd.Series[float]":
    rows, levels = [], np.array(LEVELS)
    for record, left, truth in questions:
        days = np.quantile(remaining_catch(record, pacing).days_to(left).clip(0, LATEST), levels)
        pace = max(record.so_far[-RECENT_DAYS:].mean(), 1e-9)
        rows.append(
            {
                "quantile loss": np.maximum(levels * (truth - days), (levels - 1) * (truth - days)).mean(),
                "error in days": abs(days[1] - truth),
                "error of the recent pace": abs(min(left / pace, LATEST) - truth),
                "80% range holds the day": float(days[0] <= truth <= days[2]),
            }
        )
    return pd.DataFrame(rows).mean()


def main(count: int) -> None:
    questions = [question(seed) for seed in range(count)]
    tried = [Pacing(*each) for each in product(MEMORIES, ANCHORS, [SPREADS[2]])]
    best = min(tried, key=lambda pacing: scores(pacing, questions)["quantile loss"])
    tried = [replace(best, spread=spread) for spread in SPREADS]
    best = min(tried, key=lambda pacing: abs(scores(pacing, questions)["80% range holds the day"] - 0.8))
    print(f"{best}, on fisheries that it did not see")
    print(scores(best, map(question, range(UNSEEN, UNSEEN + 2 * count))).round(2).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fisheries", type=int, default=500)
    main(parser.parse_args().fisheries)
