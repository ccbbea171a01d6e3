"""Are the intervals honest with provisional months, quotas, moving closures and totals?

    python benchmarks/forecast_rules.py [--fisheries 500] [--seed 1] [--only WORD]

Each fishery is simulated as in forecast_calibration.py, cut at a random month and forecast once. The table
has the coverage of the 80% and 95% intervals for the provisional month, the next six months and the season.

A quota or a closure puts much of the chance on one value, which every interval then holds. So an outcome that
ties with paths is given a random rank among them, and months that are certain are not counted.
"""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from forecast_calibration import HORIZON, MONTHS, TIME, ordinary

from forecasting.monthly.history import Array
from forecasting.monthly.inputs import checked
from forecasting.monthly.paths.projection import project
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.season import season_total
from forecasting.monthly.settings import MonthlyOptions

Random = np.random.Generator
FIRST = pd.Period("2000-01", "M")
PORTS = 5


def situation_of(catch: Array, closed: object = False, **settings: object) -> FisheryAtOrigin:
    frame = pd.DataFrame({"catch": catch, "closed": closed}, pd.period_range(FIRST, periods=len(catch)))
    return FisheryAtOrigin(checked(frame), MonthlyOptions.model_validate(settings))


def provisional(random: Random, end: int, *, revised: bool) -> tuple[Array, FisheryAtOrigin]:
    """The last month has 30% to 95% of its catch, by a habit of the fishery's own."""
    truth, usual = ordinary(random), random.uniform(0.4, 0.85)
    shares = np.minimum(usual * np.exp(random.normal(0, 0.12, 13)), 1.0)
    catch = np.append(truth[: end - 1], shares[0] * truth[end - 1])
    known = situation_of(catch, provisional=str(FIRST + end - 1))
    revisions = {FIRST.ordinal + end - 1: 1 / shares[1:]} if revised else {}
    return truth, FisheryAtOrigin(known.monthly, known.options, revisions=revisions)


def quota(random: Random, end: int, *, always: bool) -> tuple[Array, FisheryAtOrigin]:
    """The quota is near a recent season's catch. It has held in every season, or is new in this one."""
    free = ordinary(random).reshape(-1, 12)
    limit = free[end // 12 - 3 : end // 12].sum(axis=1).mean() * random.uniform(0.7, 1.2)
    capped = np.diff(np.minimum(free.cumsum(axis=1), limit), prepend=0.0)
    truth = np.where(always | (end // 12 <= TIME // 12), capped.ravel(), free.ravel())
    return truth, situation_of(
        truth[:end], quota=limit if always else {2000 + end // 12: limit, 2001 + end // 12: limit}
    )


def moving(random: Random, end: int) -> tuple[Array, FisheryAtOrigin]:
    """Two seasons a year of three months, each of which opens in one of three months and then tails off."""
    pace = np.zeros(MONTHS + 12)
    for opening in np.arange(3, MONTHS, 6):
        first = opening + random.choice(3, p=[0.3, 0.5, 0.2])
        pace[first : first + 3] = 1.0, 1.1, 0.5
    truth = ordinary(random) * pace[:MONTHS]
    return truth, situation_of(np.where(truth > 0, truth, np.nan)[:end], truth[:end] == 0)


def total(random: Random, end: int, *, shared: float, late: bool = False) -> tuple[Array, FisheryAtOrigin]:
    """Ports of unlike size, with this share of the variance of their logarithms in common."""
    common = ordinary(random) ** np.sqrt(shared)
    ports = [common * ordinary(random) ** np.sqrt(1 - shared) for _ in range(PORTS)]
    ports = [port / port[:end].mean() * random.uniform(200, 1000) for port in ports]
    parts = {str(n): situation_of(port[: end - (late and n < 2)]) for n, port in enumerate(ports)}
    whole = situation_of(sum(ports)[:end])
    # Marked in the record, as the store does. The setting would say that every port's figure is incomplete.
    monthly = whole.monthly.assign(provisional=late & (np.arange(end) == end - 1))
    return sum(ports), FisheryAtOrigin(monthly, whole.options, parts=parts)


KINDS: dict[str, Callable[[Random, int], tuple[Array, FisheryAtOrigin]]] = {
    "provisional, no revisions": partial(provisional, revised=False),
    "provisional, 12 revisions": partial(provisional, revised=True),
    "quota, new": partial(quota, always=False),
    "quota, in every season": partial(quota, always=True),
    "moving closures": moving,
    "total, ports independent": partial(total, shared=0.0),
    "total, half in common": partial(total, shared=0.5),
    "total, 90% in common": partial(total, shared=0.9),
    "total, two ports late": partial(total, shared=0.5, late=True),
}


def rank(draws: Array, outcome: float, random: Random) -> float:
    if np.ptp(draws) <= 1e-9 * outcome and np.isclose(draws[0], outcome):
        return np.nan
    tied = np.isclose(draws, outcome, rtol=1e-9)
    return float((~tied & (draws < outcome)).mean() + random.random() * tied.mean())


def trial(kind: str, random: Random) -> tuple[list[tuple[str, float]], tuple[float, bool] | None]:
    end = int(random.integers(168, 180))
    truth, situation = KINDS[kind](random, end)
    paths = project(situation, "catch", HORIZON).paths
    positions = paths.months - FIRST.ordinal
    ranks = [
        ("provisional" if position < end else "months", rank(draws, truth[position], random))
        for position, draws in zip(positions, paths.values.T, strict=True)
        if position < end + HORIZON
    ]
    season = positions // 12 == end // 12
    outcome = truth[positions[season]].sum()
    ranks.append(("season", rank(paths.values[:, season].sum(axis=1), outcome, random)))
    found = season_total(situation)
    is_open = found.quota is not None and found.months_forecast and found.observed < 0.999 * found.quota
    return ranks, (found.p_quota, outcome > 0.999999 * found.quota) if is_open else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fisheries", type=int, default=500, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="the kinds with this word")
    args = parser.parse_args()
    table, chances = {}, []
    for place, kind in enumerate(KINDS):
        if args.only in kind:
            random = np.random.default_rng([args.seed, place])
            trials = [trial(kind, random) for _ in range(args.fisheries)]
            ranks = pd.DataFrame([pair for pairs, _ in trials for pair in pairs]).dropna()
            table[kind] = {
                f"{what} {width}%": ((found - 0.5).abs() <= width / 200).mean()
                for what, found in ranks.groupby(0)[1]
                for width in (80, 95)
            }
            chances += [chance for _, chance in trials if chance]
    print(pd.DataFrame(table).T.round(3).to_string(na_rep=""), end="\n\n")
    if chances:
        said = pd.DataFrame(chances, columns=["chance of reaching the quota", "reached"]).astype(float)
        bins = said.groupby(pd.cut(said.iloc[:, 0], np.linspace(0, 1, 6), include_lowest=True).rename("bin"))
        print(bins.mean().round(2).assign(n=bins.size()))


if __name__ == "__main__":
    main()
