"""Learn the constants of the rule that follows the index, in closed loop on simulated stocks.

    python -m tools.fit_index_rule

It writes the advice's `rules/learnt_rule.py`, and prints the rule's scores on stocks that it did
not see. It seeks the most yield less a price on risk, with the yearly swing held down.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from forecasting.management.advice import rules
from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.management.advice.rules.index_rule import IndexRule, follow
from forecasting.management.advice.settings import LimitOptions
from forecasting.production.dynamics import Array
from forecasting.production.settings import Resilience
from tools.simulated_stocks import Stocks

# Resilience, years between advice, whether the rule is told the resilience, and the group's weight.
GROUPS: list[tuple[Resilience, int, bool, int]] = [
    ("high", 1, True, 5),
    ("medium", 2, True, 5),
    ("low", 3, True, 5),
    ("very-low", 3, True, 1),
    ("medium", 1, False, 1),
]
# A year in a hundred with the spawners in danger costs as much as this many hundredths of the yield.
PRICE_OF_RISK = 2.85
MOST_SWING = 0.252
RIDGE = 0.03
# Where the search starts: a plain rule, with no slopes.
PLAIN = IndexRule(-0.35, 0.65, 1.0, 0.0, {})


def simulate(each: int, seed: int) -> list[Stocks]:
    return [Stocks(name, interval, stated, each * weight, seed) for name, interval, stated, weight in GROUPS]


def scores(rule: IndexRule, groups: list[Stocks]) -> pd.DataFrame:
    advise = partial(follow, rule=rule, max_change=LimitOptions().max_change)
    return pd.concat({n: pd.DataFrame(vars(group.follow(advise))) for n, group in enumerate(groups)})


def met_signals(groups: list[Stocks]) -> pd.DataFrame:
    met = []

    def watched(record: CatchAndIndex) -> Array:
        met.append(pd.DataFrame(record.fishing_signals()))
        return follow(record, PLAIN, LimitOptions().max_change)

    for group in groups:
        group.follow(watched)
    return pd.concat(met)


def learn(groups: list[Stocks]) -> IndexRule:
    met = met_signals(groups)
    described = {name: (met[name].mean(), *met[name].quantile([0.01, 0.99])) for name in met.columns}
    # The search steps along directions in which the signals are uncorrelated.
    sizes, directions = np.linalg.eigh(met.cov())
    steps = 0.3 * directions / np.sqrt(sizes + 0.003)

    def rule_at(point: Array) -> IndexRule:
        slopes = zip(described.items(), steps @ point[4:], strict=True)
        return replace(
            PLAIN,
            constant=PLAIN.constant + 0.3 * point[0],
            trigger=PLAIN.trigger * np.exp(0.6 * point[1]),
            steepness=PLAIN.steepness + point[2],
            quickening=PLAIN.quickening + point[3],
            signals={name: (slope, *rest) for (name, rest), slope in slopes},
        )

    def loss(point: Array) -> float:
        got, slopes = scores(rule_at(point), groups).mean(), steps @ point[4:] * met.std().to_numpy()
        excess = 30 * max(got["swing"] - MOST_SWING, 0) ** 2 + RIDGE * slopes @ slopes
        return float(PRICE_OF_RISK * got["nearness"] - got["relative_yield"] + excess)

    start = np.zeros(4 + len(sizes))
    found = minimize(loss, start, method="L-BFGS-B", options={"maxiter": 18, "maxfun": 300, "eps": 0.005})
    return rule_at(found.x)


def write(rule: IndexRule) -> None:
    lines = ['"""Written by `tools/fit_index_rule.py`. `IndexRule` says what each constant does."""', ""]
    lines += [
        f"{name.upper()} = {getattr(rule, name):.3f}"
        for name in ("constant", "trigger", "steepness", "quickening")
    ]
    rows = [f'    "{name}": {tuple(round(float(x), 3) for x in row)},' for name, row in rule.signals.items()]
    text = "\n".join([*lines, "SIGNALS = {", *rows, "}", ""])
    Path(rules.__file__).with_name("learnt_rule.py").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    write(learn(simulate(250, seed=1)))
    unseen = simulate(300, seed=2)
    for title, each in (("The plain rule", PLAIN), ("The learnt rule", IndexRule.learnt())):
        table = scores(each, unseen).drop(columns="nearness")
        by_group = table.groupby(level=0).mean().set_axis([str(group[:3]) for group in GROUPS])
        print(title, pd.concat([by_group, table.mean().to_frame("all").T]).round(3), sep="\n")
