"""Fit the widening of the ranges during events on 180 Pacific ports, and test it on 20 other series.

    python -m tools.fit_event_ranges [SHARED_FOLDER]

The constants are those of forecasting/monthly/events/. Every origin with four years behind it is forecast six
months ahead, from the ONI that was then known. A series' score is its ratio to that of the plain ensemble.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import sem

from forecasting.monthly.estimation.spread import HALF_YEAR
from forecasting.monthly.evaluation.scores import MEDIAN, STANDARD_LEVELS, coverage, weighted_interval_score
from forecasting.monthly.events.episodes import Stage, stages_like
from forecasting.monthly.events.precedents import TOTAL_RANGE, EventUnderWay, sequels, with_precedents
from forecasting.monthly.events.ranges import (
    COLD_WIDENING,
    GREATEST_RATIO,
    ORDINARY_WEIGHTS,
    WARM_WIDENING,
    stretched,
    with_repeats,
)
from forecasting.monthly.events.signals import Signal, signals
from forecasting.monthly.history import Array, months_ahead, values_at
from forecasting.monthly.inputs import checked
from forecasting.monthly.models.ensemble import ensemble
from forecasting.monthly.normals import FINE_LEVELS
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.settings import MonthlyOptions
from phrasing.calendar.months import ordinal

SHARED = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared")
PACIFIC_PORTS = ("cl_ports", "mx_bcs", "us_pacfin")
SHORTEST_HISTORY = 48
WIDENINGS = np.arange(0, 0.55, 0.05)
WEIGHTS = (2, 4, 8, 16, 32, 64, 128, 256, 1e9)
# A fishery's own past events do not improve the ports' score, so they get the most weight that costs no more.
AFFORDABLE = 1e-4


@dataclass(frozen=True)
class Backtest:
    """One series, by origin."""

    origins: list[int]
    quantiles: Array
    outcomes: Array
    events: list[EventUnderWay | None]
    misses: list[float]
    # The forecast at FINE_LEVELS, from the origins whose past events made a difference.
    fine: dict[int, tuple[EventUnderWay, Array]]

    def stretched(self, warm: float, cold: float) -> Array:
        more = [e.strength * (warm if e.episode.warm else cold) if e else 0 for e in self.events]
        return stretched(self.quantiles, self.quantiles[..., [MEDIAN]], np.array(more)[:, None, None])

    def with_repeats(self, quantiles: Array, weights: tuple[float, float]) -> Array:
        made = quantiles.copy()
        for at, (event, outcomes) in self.fine.items():
            made[at] = with_repeats(event, made[at], STANDARD_LEVELS, outcomes, weights)
        return made

    def moved(self, quantiles: Array) -> Array:
        """Scaled by the mean ratio of the past events, where two or more strayed and all to one side."""
        made = quantiles.copy()
        for at, (event, _) in self.fine.items():
            if max(len(event.short), len(event.over)) > 1 and not (event.short and event.over):
                sums = np.sum([(p.weight * p.observed, p.weight * p.forecast) for p in event.precedents], 0)
                made[at] *= np.sqrt(min(sums[0] / sums[1], GREATEST_RATIO))
        return made

    def score(self, quantiles: Array) -> float:
        own, plain = (weighted_interval_score(each, self.outcomes) for each in (quantiles, self.quantiles))
        return float(np.nansum(own) / np.nansum(plain))


@cache
def oni() -> dict[int, float]:
    anomalies = pd.read_csv(SHARED / "files/oni.ascii.txt", sep=r"\s+")["ANOM"]
    return dict(enumerate(anomalies, start=ordinal("1950-01")))


@cache
def known_at(origin: int) -> tuple[Signal, list[Stage]]:
    signal = next(signals({"oni": oni()}, np.array([]), origin))
    return signal, stages_like(signal, origin)


def backtest(table: pd.DataFrame) -> Backtest:
    frame = checked(table.set_axis(pd.PeriodIndex(table["month"], freq="M")))
    reading = read(FisheryAtOrigin(frame, MonthlyOptions()), "cpue" if "cpue" in table else "catch")
    history = reading.as_recorded
    after = sequels(reading, range(history.first, history.first + len(history)))
    positions = np.arange(SHORTEST_HISTORY - 1, len(history) - 1)
    origins = (history.first + positions).tolist()
    events = [
        with_precedents(*known_at(origin), after) if known_at(origin)[1] else None for origin in origins
    ]
    telling = {at: event for at, event in enumerate(events) if event and (event.short or event.over)}
    fine = ensemble(history, positions[[*telling]], HALF_YEAR, FINE_LEVELS) if telling else np.empty(0)
    return Backtest(
        origins,
        ensemble(history, positions, HALF_YEAR, STANDARD_LEVELS),
        values_at(history.values, months_ahead(positions, HALF_YEAR)),
        events,
        [each.miss for each in after.values()],
        {at: (event, outcomes) for (at, event), outcomes in zip(telling.items(), fine, strict=True)},
    )


def ports() -> Iterator[Backtest]:
    for name, table in pd.read_csv(SHARED / "bench/coast/series.csv.gz").groupby("series"):
        if str(name).startswith(PACIFIC_PORTS):
            yield backtest(table)


def mean_score(tests: list[Backtest], made: list[Array]) -> float:
    return float(np.exp(np.mean([np.log(test.score(each)) for test, each in zip(tests, made, strict=True)])))


def report(tests: list[Backtest], made: list[Array]) -> dict[str, float]:
    strong = np.concatenate([[oni()[origin] >= 1 for origin in test.origins] for test in tests])
    quantiles, outcomes = np.concatenate(made)[strong], np.concatenate([t.outcomes for t in tests])[strong]
    known = np.isfinite(outcomes) & np.isfinite(quantiles).all(axis=-1)
    quantiles, outcomes = quantiles[known], outcomes[known]
    return {
        "months after an ONI of 1": len(outcomes),
        "in the 80% range": coverage(quantiles, outcomes, 0.1, 0.9),
        "under 2.5%": float((outcomes < quantiles[:, 0]).mean()),
        "over 97.5%": float((outcomes > quantiles[:, -1]).mean()),
        "score, all origins": mean_score(tests, made),
        "its standard error": float(sem([test.score(each) for test, each in zip(tests, made, strict=True)])),
    }


def fit(tests: list[Backtest]) -> None:
    misses = np.concatenate([test.misses for test in tests])
    print(f"TOTAL_RANGE {TOTAL_RANGE * np.quantile(np.abs(misses), 0.8):.2f}")
    print(f"Half-years under the range {(misses < -1).mean():.3f}, and over it {(misses > 1).mean():.3f}")
    warm = min(WIDENINGS, key=lambda more: mean_score(tests, [test.stretched(more, 0) for test in tests]))
    cold = min(WIDENINGS, key=lambda more: mean_score(tests, [test.stretched(0, more) for test in tests]))
    print(f"WARM_WIDENING {warm:.2f}, COLD_WIDENING {cold:.2f}")
    general = [test.stretched(warm, cold) for test in tests]

    def cost(weights: tuple[float, float]) -> float:
        made = [test.with_repeats(each, weights) for test, each in zip(tests, general, strict=True)]
        return mean_score(tests, made) - mean_score(tests, general)

    below = next(weight for weight in WEIGHTS if cost((weight, WEIGHTS[-1])) < AFFORDABLE)
    above = next(weight for weight in WEIGHTS if cost((WEIGHTS[-1], weight)) < AFFORDABLE)
    print(f"ORDINARY_WEIGHTS {below}, {above}")


def figures(tests: list[Backtest]) -> pd.DataFrame:
    general = [test.stretched(WARM_WIDENING, COLD_WIDENING) for test in tests]
    shipped = [test.with_repeats(each, ORDINARY_WEIGHTS) for test, each in zip(tests, general, strict=True)]
    ways = {
        "plain": [test.quantiles for test in tests],
        "general": general,
        "as shipped": shipped,
        "median moved": [test.moved(each) for test, each in zip(tests, general, strict=True)],
    }
    return pd.DataFrame({name: report(tests, made) for name, made in ways.items()}).round(4)


def main() -> None:
    fitted = list(ports())
    fit(fitted)
    held_out = [backtest(pd.read_csv(path)) for path in sorted((SHARED / "bench/series").glob("*.csv"))]
    print("\nThe ports:", figures(fitted), "\nHeld out:", figures(held_out), sep="\n")


if __name__ == "__main__":
    main()
