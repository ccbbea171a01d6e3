"""The cost of one `forecasting.review_season` over that of `forecasting.advise`, on the same fisheries.

    python -m benchmarks.season_cost [--stocks 20]

Each simulated fishery has 11 to 22 seasons of weekly landings. The review is asked in the middle of the last,
and the advice is given their yearly sums. Both are timed in processor time, after a first call.
"""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import forecasting
from tools.simulated_seasons import ShortLivedStock


def seconds(work: Callable[[], object]) -> float:
    work()
    start = time.process_time()
    work()
    return time.process_time() - start


def main(count: int) -> None:
    costs = []
    for stock in map(ShortLivedStock, range(count)):
        landings = stock.fish(None)[1].drop(columns="days")
        today = landings["date"].iloc[-1] - pd.Timedelta(weeks=stock.weeks // 3)
        yearly = landings.groupby(landings["date"].dt.year.rename("year"))[["catch", "effort"]].sum()
        review = partial(forecasting.review_season, landings, today, natural_mortality=stock.mortality)
        costs.append([seconds(review), seconds(partial(forecasting.advise, yearly, resilience="high"))])
    review_cost, advice_cost = np.mean(costs, axis=0)
    print(f"review {review_cost:.3f} s, advice {advice_cost:.3f} s: {review_cost / advice_cost:.3f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stocks", type=int, default=20)
    main(parser.parse_args().stocks)
