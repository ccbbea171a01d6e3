"""Choose the caution of the season's limit, in closed loop on simulated stocks.

    python -m tools.fit_season_rule [--stocks 48]

It takes the pair with the most yield less a price on risk, for `CAUTION` in forecasting/season/limit.py.
Then it scores that pair, and the ranges of the stock at the opening, on stocks that it did not see.
"""

import argparse
from collections.abc import Iterable, Sequence
from itertools import product

import numpy as np
import pandas as pd

from forecasting.season.depletion import REPORTED, Experience, learn
from forecasting.season.evidence import SeasonEvidence
from forecasting.season.limit import Caution
from forecasting.season.periods import FishedSeason, fished_seasons
from forecasting.season.settings import SeasonOptions
from tools.simulated_seasons import FIRST_YEAR, ShortLivedStock

CHANCES, POOR_SEASONS = (0.425, 0.5), (0.25, 0.5)
# One more season in a hundred that leaves too few spawners costs as much as this many hundredths of yield.
PRICE_OF_RISK = 2
TOO_FEW_SPAWNERS = 0.2
UNSEEN = 10_000


class Reviewer:
    """The review's rule. It learns from earlier seasons once a season, which makes a trial much quicker."""

    def __init__(self, stock: ShortLivedStock, caution: Caution) -> None:
        self.options, self.caution = SeasonOptions(natural_mortality=stock.guessed_mortality), caution
        self.learnt: dict[int, Experience] = {}
        self.last: dict[int, SeasonEvidence] = {}

    def learn(
        self, earlier: Sequence[FishedSeason], current: FishedSeason | None, rates: np.ndarray
    ) -> Experience:
        if (last := int(earlier[-1].opening)) not in self.learnt:
            self.learnt[last] = learn(earlier, current, rates)
        return self.learnt[last]

    def __call__(self, landings: pd.DataFrame, today: pd.Timestamp) -> float:
        day = (today - pd.Timestamp(0)).days
        self.last[today.year] = SeasonEvidence(
            fished_seasons(landings, 1), today.year, day, self.options, self.learn
        )
        return self.last[today.year].safe_catch(self.caution)


def scores(caution: Caution, seeds: Iterable[int]) -> "pd.Series[float]":
    rows = []
    for stock in map(ShortLivedStock, seeds):
        reviewer = Reviewer(stock, caution)
        got, best, wild = stock.fish(reviewer)[0], stock.fish(None)[0], stock.fish(None, fleet=0)[0]
        share = sum(each.catch for each in got) / max(sum(each.catch for each in best), 1e-9)
        for year, (season, ideal, unfished) in enumerate(zip(got, best, wild, strict=True)):
            evidence = reviewer.last[FIRST_YEAR + stock.past + year]
            row = {
                # A stock that the ideal manager hardly fishes would otherwise outweigh the rest.
                "yield": min(share, 1.5),
                "risk": float(season.spawners < TOO_FEW_SPAWNERS * unfished.spawners),
                "ideal manager's risk": float(ideal.spawners < TOO_FEW_SPAWNERS * unfished.spawners),
                "depletion shown": float(evidence.verdict == "depletion"),
            }
            if evidence.verdict == "depletion" and evidence.current and evidence.has_rates:
                tonnes = evidence.stock.opening * evidence.current.weight[0]
                value, lower, upper = np.quantile(tonnes, REPORTED)
                row["95% range holds the stock"] = float(lower <= season.opening <= upper)
                row["log error"] = np.log(value / season.opening)
                row["absolute log error"] = abs(row["log error"])
            rows.append(row)
    return pd.DataFrame(rows).mean()


def main(count: int) -> None:
    worth = {}
    for caution in (Caution(*pair) for pair in product(CHANCES, POOR_SEASONS)):
        found = scores(caution, range(count))
        worth[caution] = found["yield"] - PRICE_OF_RISK * found["risk"]
        print(f"{caution}: yield {found['yield']:.3f}, risk {found['risk']:.3f}", flush=True)
    best = max(worth, key=lambda caution: worth[caution])
    print(f"\n{best}, on stocks that it did not see")
    print(scores(best, range(UNSEEN, UNSEEN + count)).round(3).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=48)
    main(parser.parse_args().stocks)
