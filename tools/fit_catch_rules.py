"""Learn the constants of a catch rule, in closed loop on simulated stocks.

    python -m tools.fit_catch_rules index|survey|lengths

It writes the rule's file in the advice's `rules/learnt/`, and prints its scores on stocks that it did not
see. It seeks the most yield less a price on risk, with the yearly swing held down.
Fit `survey` after `index`, whose catch is one of its signals.
"""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from forecasting.management.advice.catch_and_index import recent_catch
from forecasting.management.advice.ladder import PRECAUTIONARY_CUT
from forecasting.management.advice.rules import learnt
from forecasting.management.advice.rules.cap import capped, follow
from forecasting.management.advice.rules.catch_rules import IndexRule, LengthRule, Multiplier, SurveyRule
from forecasting.management.advice.settings import LimitOptions
from forecasting.production.dynamics import Array
from forecasting.production.settings import Resilience
from tools.simulated_stocks import Seen, Stocks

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
MAX_CHANGE = LimitOptions().max_change


@dataclass(frozen=True)
class Form:
    """A rule's signals, its limit, and where the search for its constants starts, with each one's step."""

    signals: Callable[[Seen], Mapping[str, Array]]
    limit: Callable[[Multiplier, Mapping[str, float], Seen], Array]
    start: Mapping[str, tuple[float, float]]
    # The most risk, from these stocks, if the rule is held to that of another in place of paying a price.
    most_risk: Callable[[list[Stocks]], float] | None = None


def _by_index(multiplier: Multiplier, others: Mapping[str, float], seen: Seen) -> Array:
    return follow(seen.record, MAX_CHANGE, by_index=IndexRule(multiplier, **others))


def _by_survey(multiplier: Multiplier, _: Mapping[str, float], seen: Seen) -> Array:
    return follow(seen.survey, MAX_CHANGE, by_survey=SurveyRule(multiplier))


def _by_lengths(multiplier: Multiplier, _: Mapping[str, float], seen: Seen) -> Array:
    wanted, last = LengthRule(multiplier).catch(seen.lengths), seen.lengths.catch[-1]
    return capped(wanted, wanted, last, 0.0, last, 1.0, MAX_CHANGE)


def _risk_by_index(groups: list[Stocks]) -> float:
    """A survey is spent on more yield, at the risk of a fishery that has only an index."""
    return float(scores(lambda seen: follow(seen.record, MAX_CHANGE), groups)["nearness"].mean())


def _risk_by_catches(groups: list[Stocks]) -> float:
    """Lengths may add one year in two hundred to the risk of a fishery that has only catches."""
    got = scores(lambda seen: (1 - PRECAUTIONARY_CUT) * recent_catch(seen.record.catch), groups)
    return float(got["nearness"].mean()) + 0.005


FORMS = {
    "index": Form(
        lambda seen: seen.record.fishing_signals,
        _by_index,
        {"constant": (-0.35, 0.3), "trigger": (0.8, 0.4), "steepness": (0.7, 1.0), "quickening": (0.0, 1.0)},
    ),
    "survey": Form(
        lambda seen: SurveyRule.signals(seen.survey), _by_survey, {"constant": (-0.7, 0.3)}, _risk_by_index
    ),
    "lengths": Form(
        lambda seen: seen.lengths.signals(), _by_lengths, {"constant": (-0.15, 0.15)}, _risk_by_catches
    ),
}
# A rule's constants by name, and its signals' slopes, means and ranges.
Learnt = tuple[dict[str, float], dict[str, tuple[float, float, float, float]]]


def simulate(each: int, seed: int) -> list[Stocks]:
    return [Stocks(name, interval, stated, each * weight, seed) for name, interval, stated, weight in GROUPS]


def limit_of(form: Form, rule: Learnt) -> Callable[[Seen], Array]:
    others = {name: value for name, value in rule[0].items() if name != "constant"}
    return partial(form.limit, Multiplier(rule[0]["constant"], rule[1]), others)


def scores(limit: Callable[[Seen], Array], groups: list[Stocks]) -> pd.DataFrame:
    return pd.concat({n: pd.DataFrame(vars(group.follow(limit))) for n, group in enumerate(groups)})


def plain(form: Form) -> Learnt:
    return {name: value for name, (value, _) in form.start.items()}, {}


def met_signals(form: Form, groups: list[Stocks]) -> pd.DataFrame:
    met, limit = [], limit_of(form, plain(form))

    def watched(seen: Seen) -> Array:
        met.append(pd.DataFrame(form.signals(seen)))
        return limit(seen)

    scores(watched, groups)
    return pd.concat(met)


def learn(form: Form, groups: list[Stocks]) -> Learnt:
    met, count = met_signals(form, groups), len(form.start)
    described = {name: (met[name].mean(), *met[name].quantile([0.01, 0.99])) for name in met.columns}
    # The search steps along directions in which the signals are uncorrelated.
    sizes, directions = np.linalg.eigh(met.cov())
    steps = form.start["constant"][1] * directions / np.sqrt(sizes + 0.003)

    def rule_at(point: Array) -> Learnt:
        constants = zip(form.start.items(), point[:count], strict=True)
        slopes = zip(described.items(), steps @ point[count:], strict=True)
        return (
            {name: value + step * moved for (name, (value, step)), moved in constants},
            {name: (slope, *rest) for (name, rest), slope in slopes},
        )

    most = form.most_risk(groups) if form.most_risk else None

    def loss(point: Array) -> float:
        got = scores(limit_of(form, rule_at(point)), groups).mean()
        slopes = steps @ point[count:] * met.std().to_numpy()
        excess = 30 * max(got["swing"] - MOST_SWING, 0) ** 2 + RIDGE * slopes @ slopes
        risk = 300 * max(got["nearness"] - most + 0.005, 0) ** 2 if most else PRICE_OF_RISK * got["nearness"]
        return float(risk - got["relative_yield"] + excess)

    start = np.zeros(count + len(sizes))
    found = minimize(loss, start, method="L-BFGS-B", options={"maxiter": 18, "maxfun": 300, "eps": 0.005})
    return rule_at(found.x)


def write(name: str, rule: Learnt) -> None:
    lines = [
        '"""Written by `tools/fit_catch_rules.py`. `catch_rules.py` says what each constant does."""',
        "",
    ]
    lines += [f"{constant.upper()} = {value:.3f}" for constant, value in rule[0].items()]
    rows = [f'    "{signal}": {tuple(round(float(x), 3) for x in row)},' for signal, row in rule[1].items()]
    text = "\n".join([*lines, "SIGNALS = {", *rows, "}", ""])
    Path(learnt.__file__).with_name(f"{name}.py").write_text(text, encoding="utf-8")


def main(name: str) -> None:
    form = FORMS[name]
    rule = learn(form, simulate(200, seed=1))
    write(name, rule)
    unseen = simulate(300, seed=2)
    for title, each in (("The plain rule", plain(form)), ("The learnt rule", rule)):
        table = scores(limit_of(form, each), unseen).drop(columns="nearness")
        by_group = table.groupby(level=0).mean().set_axis([str(group[:3]) for group in GROUPS])
        print(title, pd.concat([by_group, table.mean().to_frame("all").T]).round(3), sep="\n")


if __name__ == "__main__":
    main(sys.argv[1])
