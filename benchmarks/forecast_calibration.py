"""Are the ensemble's intervals, tercile chances and season totals honest on awkward fisheries?

    python benchmarks/forecast_calibration.py [--fisheries 200]

Each kind of fishery is simulated from a lognormal process that none of the members assumes, cut at a random
month, and forecast once, so the trials are independent. The table gives the share of outcomes inside the 80%
and 95% intervals, for the next six months and for the season's total, and the weighted interval score over
the better baseline's. The second table bins the tercile chances and gives how often they came true.
"""

import argparse
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from forecasting.monthly.evaluation.scores import STANDARD_LEVELS, coverage, weighted_interval_score
from forecasting.monthly.history import Array
from forecasting.monthly.inputs import checked
from forecasting.monthly.models import BASELINES, MODELS, issue
from forecasting.monthly.normals import FINE_LEVELS, month_outlooks
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.season import season_total
from forecasting.monthly.settings import MonthlyOptions
from forecasting.results import CannotFit

MONTHS = 192
TIME = np.arange(MONTHS)
HORIZON = 6


def ordinary(random: np.random.Generator) -> Array:
    season = random.uniform(0.2, 1.2) * np.sin(2 * np.pi * (TIME / 12 + random.random()))
    level = np.cumsum(random.normal(0, random.uniform(0, 0.06), MONTHS))
    anomaly = lfilter(
        [1], [1, -random.uniform(0.3, 0.85)], random.normal(0, random.uniform(0.1, 0.3), MONTHS)
    )
    return 1000 * np.exp(season + level + anomaly + random.normal(0, random.uniform(0.1, 0.3), MONTHS))


def off_season(random: np.random.Generator) -> Array:
    return ordinary(random) * (TIME % 12 >= 4)


KINDS: dict[str, Callable[[np.random.Generator], Array]] = {
    "ordinary": ordinary,
    "trending": lambda random: ordinary(random) * np.exp(random.choice([-0.012, 0.012]) * TIME),
    "collapsed": lambda random: ordinary(random) * np.where(random.integers(130, 165) < TIME, 0.05, 1),
    "recovered": lambda random: ordinary(random) * np.where(random.integers(130, 165) < TIME, 1, 0.05),
    "intermittent": lambda random: ordinary(random) * (random.random(MONTHS) < 0.6),
    "closed season": off_season,
    "undeclared closure": off_season,
    "a quarter unreported": ordinary,
    "3 to 11 months": ordinary,
    "12 to 35 months": ordinary,
}
LENGTHS = {"3 to 11 months": (3, 12), "12 to 35 months": (12, 36)}


def trial(kind: str, random: np.random.Generator) -> tuple[dict[str, float], list[tuple[float, bool]]]:
    truth = KINDS[kind](random)
    end = int(random.integers(*LENGTHS.get(kind, (168, 180))))
    catch = truth[:end].copy()
    if kind == "a quarter unreported":
        catch[random.random(end) < 0.25] = np.nan
    options = MonthlyOptions(closed_months=(1, 2, 3, 4) if kind == "closed season" else ())
    monthly = checked(pd.DataFrame({"catch": catch}, pd.period_range("2000-01", periods=end, freq="M")))
    situation = FisheryAtOrigin(monthly, options)
    reading = read(situation, "catch")
    history = reading.history
    is_open = ~history.closed(end + np.arange(HORIZON))
    outcomes = truth[end : end + HORIZON][is_open]

    quantiles = issue("ensemble", history, HORIZON, STANDARD_LEVELS)[is_open]
    total = season_total(situation)
    totals, actual = np.array([total.quantiles]), truth[end - end % 12 :][:12].sum(keepdims=True)
    row = {
        "month 80%": coverage(quantiles, outcomes, 0.1, 0.9),
        "month 95%": coverage(quantiles, outcomes, 0.025, 0.975),
        "total 80%": coverage(totals, actual, 0.1, 0.9),
        "total 95%": coverage(totals, actual, 0.025, 0.975),
    }
    for name in ("ensemble", *BASELINES):
        try:
            forecast = MODELS[name](history, history.last, HORIZON, STANDARD_LEVELS)[0, is_open]
            row[name] = weighted_interval_score(forecast, outcomes).mean() / truth[end : end + 12].mean()
        except CannotFit:
            row[name] = np.nan

    chances = []
    fine = issue("ensemble", history, HORIZON, FINE_LEVELS)
    for month in month_outlooks(reading, fine, np.zeros(HORIZON), HORIZON):
        if month.p_near is not None:
            outcome = truth[end + month.horizon - 1]
            below, above = outcome < month.normal_low, outcome > month.normal_high
            chances += [(month.p_below, below), (month.p_near, not (below or above)), (month.p_above, above)]
    return row, chances


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fisheries", type=int, default=200, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    random = np.random.default_rng(args.seed)
    table, chances = {}, []
    for kind in KINDS:
        trials = [trial(kind, random) for _ in range(args.fisheries)]
        rows = pd.DataFrame([row for row, _ in trials])
        scores = rows[["ensemble", *BASELINES]].dropna().mean()
        table[kind] = dict(rows.iloc[:, :4].mean(), wis=scores["ensemble"] / scores[list(BASELINES)].min())
        chances += [pair for _, pairs in trials for pair in pairs]
    print(pd.DataFrame(table).T.round(2), end="\n\n")
    said = pd.DataFrame(chances, columns=["chance", "came true"]).astype(float)
    bins = said.groupby(pd.cut(said["chance"], np.linspace(0, 1, 6), include_lowest=True).rename("bin"))
    print(bins.mean().round(2).assign(n=bins.size()))


if __name__ == "__main__":
    main()
