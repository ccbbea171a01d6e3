"""How often the state-space intervals hold the truth, and how often its status lets a wrong answer through.

    python benchmarks/stock_coverage.py [STOCKS_PER_ROW [MODEL]]

Each row is a kind of fishing history from stock_simulation.py, assessed with the default settings. "Passed"
is accepted or doubtful, which gives advice. "Misled" is a passed fit whose MSY is off by more than a factor
of two with the truth outside its 95% interval. The last two rows break the model's assumptions: in one the
fleet gains 3% a year unreported, and in the other the index belongs to a different stock, so that any fit
that passes is a false alarm.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from stock_simulation import HISTORIES, Simulated, simulate

import forecasting


def score(stock: Simulated, model: str) -> dict[str, float]:
    result = forecasting.assess(stock.annual, model)
    msy, status = result.estimates.loc["msy"], result.yearly.loc["b_bmsy"].loc[stock.annual.index[-1]]
    covered, passed = msy["lower"] <= stock.msy <= msy["upper"], result.status != "not identifiable"
    error = abs(np.log(msy["value"] / stock.msy))
    return {
        "MSY covered": covered,
        "B/Bmsy covered": status["lower"] <= stock.b_bmsy <= status["upper"],
        "accepted": result.status == "accepted",
        "passed": passed,
        "covered if passed": covered if passed else np.nan,
        "covered if accepted": covered if result.status == "accepted" else np.nan,
        "MSY error if passed": np.expm1(error) if passed else np.nan,
        "misled": passed and not covered and error > np.log(2),
    }


def unrelated(seed: int) -> Simulated:
    """The catches of a fished stock beside a random walk."""
    stock, rng = simulate(seed, "fished down, then eased"), np.random.default_rng([seed, 1])
    years = len(stock.annual)
    walk = np.exp(np.cumsum(rng.normal(0, 0.15, years)) + rng.normal(0, 0.15, years))
    return replace(stock, annual=stock.annual.assign(index=walk))


def summary(stocks: list[Simulated], model: str) -> "pd.Series[float]":
    scores = pd.DataFrame([score(stock, model) for stock in stocks], dtype=float)
    row = scores.mean()
    row["MSY error if passed"] = scores["MSY error if passed"].median()
    return 100 * row


def main(count: int, model: str = "state-space") -> None:
    rows = {
        history: summary([simulate(10_000 * kind + seed, history) for seed in range(count)], model)
        for kind, history in enumerate(HISTORIES)
    }
    covered = np.mean([row["MSY covered"] for row in rows.values()])
    rows["3% creep"] = summary(
        [simulate(50_000 + seed, "fished down, then eased", 0.03) for seed in range(count)], model
    )
    rows["unrelated index"] = summary([unrelated(60_000 + seed) for seed in range(count)], model)
    print(f"Percentages of {count} stocks a row; the error is a median.")
    print(pd.DataFrame(rows).T.round(1).to_string())
    print(f"MSY covered in the {count * len(HISTORIES)} stocks that meet the assumptions: {covered:.1f}%")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200, *sys.argv[2:3])
