"""Learn how status goes with the shape of a record, and how much too sure a fit that passes is.

    python -m tools.fit_borrowed_status

It writes the advice's `status/learnt_status.py`, and prints the figures of `../shared/advice/score.py`, with
and without surveys: as learnt, and with each stock's species left out of everything learnt.
"""

import runpy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import softmax
from scipy.stats import norm

from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.settings import LimitOptions
from forecasting.management.advice.status import borrowed
from forecasting.management.advice.status.adviser import adviser_of
from forecasting.management.advice.status.borrowed import MIXTURES, Lessons
from forecasting.management.advice.status.stock_status import StockStatus
from forecasting.production.dynamics import Array
from forecasting.production.inputs.records import Records
from tools.assessed_stocks import FOLDER, Example, examples

KINDS, ROUNDS = 18, 25
# A real index differs from a roughened one in ways that matter, so its stock counts for more.
REAL_WEIGHT = 12
# Added to each kind's variances, of standardised signals and of ln B/Bmsy, so that none is one stock.
BLUR, STATUS_BLUR = 0.15, 0.015
# Beyond these no decision changes, and official figures stop being comparable.
STATUS_RANGE, PRESSURE_RANGE = (0.08, 3.5), (0.02, 8)
RIDGE = 0.02
# The stock models are fitted to the real stocks at these cuts, to see how those that pass compare.
FITTED_CUTS = (0, 6, 12, 18)

# The advising model's own status, if one passed, and its say.
Fitted = tuple[StockStatus | None, float]


@dataclass(frozen=True)
class Table:
    """A row an example. `truths` has ln B/Bmsy, and then the two targets of `Lessons.yields`."""

    signals: Array
    truths: Array
    weights: Array
    species: "pd.Series[str]"
    real: "pd.Series[bool]"
    # For each fit that passed: its species, and the error and own standard deviation of its three logs.
    passed: list[tuple[str, Array, Array]]


def tabulate(found: list[Example], fitted: Callable[[Records], Fitted]) -> Table:
    signals, truths, passed = [], [], []
    for example in found:
        record, last = example.record, example.records.data.catch[-1]
        signals.append(np.concatenate([*record.status_signals().values()]))
        official = np.array(
            [np.clip(example.b_bmsy, *STATUS_RANGE), np.clip(example.f_fmsy, *PRESSURE_RANGE), example.msy]
        )
        yields = np.array([last / official[1] if last else np.nan, example.msy]) / record.mean_catch
        truths.append(np.log([official[0], *yields]))
        if (
            example.real
            and example.years_back in FITTED_CUTS
            and last
            and (own := fitted(example.records)[0])
        ):
            logs = np.log([own.b_bmsy, own.f_fmsy, own.msy])
            passed.append((example.species, np.median(logs, axis=1) - np.log(official), logs.std(axis=1)))
    about = pd.DataFrame(
        [(each.stock, each.species, each.real) for each in found], columns=["stock", "species", "real"]
    )
    weights = np.where(about["real"], REAL_WEIGHT, 1) / about.groupby("stock")["stock"].transform("size")
    return Table(
        np.array(signals), np.array(truths), np.asarray(weights), about["species"], about["real"], passed
    )


def mixture(points: Array, weights: Array, seed: int) -> Array:
    """Gaussians with no correlations, by expectation and maximisation."""
    start = np.random.default_rng(seed).choice(len(points), KINDS, replace=False, p=weights / weights.sum())
    means, variances, shares = points[start], np.ones((KINDS, points.shape[1])), np.ones(KINDS)
    blur = np.append(np.full(points.shape[1] - 1, BLUR), STATUS_BLUR)
    for _ in range(ROUNDS):
        distance = points**2 @ (1 / variances).T - 2 * points @ (means / variances).T
        distance += (means**2 / variances + np.log(variances)).sum(axis=1)
        belonging = softmax(np.log(shares) - distance / 2, axis=1) * weights[:, None]
        shares = belonging.sum(axis=0)
        means = belonging.T @ points / shares[:, None]
        variances = belonging.T @ points**2 / shares[:, None] - means**2 + blur
    return np.column_stack([shares / shares.sum(), means, variances])


def regression(inputs: Array, target: Array, weights: Array) -> Array:
    """A ridge's constant and slopes, and the standard deviation of what it leaves."""
    known = np.isfinite(target) & np.isfinite(inputs).all(axis=1)
    design, target = np.column_stack([np.ones(len(inputs)), inputs])[known], target[known]
    weights = weights[known] / weights[known].sum()
    penalty = np.diag([0, *[RIDGE] * inputs.shape[1]])
    slopes = np.linalg.solve(design.T * weights @ design + penalty, design.T * weights @ target)
    return np.append(slopes, np.sqrt(weights @ (target - design @ slopes) ** 2))


def widening(errors: Array, own: Array) -> float:
    """The likeliest standard deviation to add to the fits' own.

    Half of the fits may be wrong altogether, since the borrowed half of a status answers for those.
    """
    errors, own = errors[np.isfinite(errors)], own[np.isfinite(errors)]
    astray = norm.pdf(errors, scale=np.sqrt(np.mean(errors**2)))
    extras = np.linspace(0, 3, 301)[:, None]
    likelihood = np.log(norm.pdf(errors, scale=np.hypot(own, extras)) + astray).sum(axis=1)
    # So few fits fix it loosely, so the mean over all values is safer than the best one.
    return float(softmax(likelihood) @ extras[:, 0])


def learn(table: Table, without: str | None = None) -> Lessons:
    kept = (table.species != without).to_numpy()
    raw, truths, weights = table.signals[kept], table.truths[kept], table.weights[kept]
    ends = np.quantile(raw, [0.005, 0.995], axis=0)
    scales = np.vstack([raw.mean(axis=0), raw.std(axis=0), ends])
    signals, known = (raw.clip(*ends) - scales[0]) / scales[1], np.isfinite(truths[:, 0])
    points = np.column_stack([signals, truths[:, 0]])[known]
    kinds = np.vstack([mixture(points, weights[known], seed) for seed in range(MIXTURES)])
    errors, own = np.transpose([each[1:] for each in table.passed if each[0] != without], (1, 2, 0))
    lessons = Lessons(scales, kinds, np.empty(0), np.array([*map(widening, errors, own)]))
    medians = lessons.log_status(signals, np.array([0.5]))[:, 0]
    inputs = np.column_stack([signals, truths[:, 0] - medians])
    return replace(lessons, yields=np.array([regression(inputs, each, weights) for each in truths.T[1:]]))


def write(lessons: Lessons) -> None:
    lines = ['"""Written by `tools/fit_borrowed_status.py`. `Lessons` says what each table holds."""', ""]
    for name, values in vars(lessons).items():
        rows = [
            " ".join(f"{value:.4f}" if value < 0.01 and value > 0 else f"{value:.3f}" for value in row)
            for row in np.atleast_2d(values)
        ]
        lines += [
            f'{name.upper()} = """',
            *(row.replace("0.", ".") if name == "kinds" else row for row in rows),
            '"""',
        ]
    Path(borrowed.__file__).with_name("learnt_status.py").write_text(
        "\n".join([*lines, ""]), encoding="utf-8"
    )


def fit_models(records: Records) -> Fitted:
    adviser = adviser_of(records)
    return (StockStatus.of_fit(adviser.fit), adviser.trust) if adviser else (None, 0.0)


def main(fitted: Callable[[Records], Fitted] = fit_models) -> None:
    table = tabulate([*examples()], fitted)
    lessons_without = cache(partial(learn, table))
    write(lessons_without(None))
    judge = runpy.run_path(str(FOLDER / "score.py"))
    species = pd.read_csv(FOLDER / "stocks.csv", index_col="stock")["species"]
    for surveys in (False, True):
        rows: dict[str, list[dict[str, object]]] = {"as learnt": [], "species left out": []}
        for annual, resilience, truth in judge["cases"](FOLDER, surveys):
            options = LimitOptions(resilience=resilience)
            records = Records(annual, options)
            adviser = adviser_of(records)
            for way, without in zip(rows, (None, species[truth["stock"]]), strict=True):
                status = StockEvidence(
                    records.data, options, adviser, lessons=lessons_without(without)
                ).status
                assert status
                b, f, msy = status.intervals.values()
                found = {"b": b.value, "b_lower": b.lower, "b_upper": b.upper, "f": f.value, "msy": msy.value}
                rows[way].append(truth | found | {"p_depleted": status.p_depleted, "catch_limit": 0})
        figures = pd.DataFrame({way: judge["figures"](pd.DataFrame(each)) for way, each in rows.items()})
        print("With surveys in tonnes" if surveys else "With indices", figures.round(3).to_string(), sep="\n")


if __name__ == "__main__":
    main()
