"""What a size limit leaves to spawn: the reproductive argument of González-Dávila (1990), in numbers.

Fish spawn once a year, on their birthday, and lay eggs in proportion to their weight.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from forecasting.biology.growth.curve import Floats
from forecasting.biology.size_limit.per_recruit import Cohort
from forecasting.results import CannotFit, Curve, Estimate, Findings, Note
from phrasing import term

MODEL = "spawning"
# Sums run this many mean lifetimes (1/M) past the oldest age given, when two fish in a billion are left.
LIFETIMES = 20


@dataclass(frozen=True)
class Maturity:
    """The fraction mature by age: none a year before the first age given, and level after the last."""

    ages: Floats
    mature: Floats

    @staticmethod
    def of(maturity: pd.DataFrame) -> "Maturity":
        ages, mature = maturity[["age", "mature"]].dropna().sort_values("age").to_numpy(float).T
        if not (mature > 0).any() or ((mature < 0) | (mature > 1)).any():
            raise CannotFit.say(
                "Maturity must be a fraction from 0 to 1 (not percent), and above zero at some age."
            )
        return Maturity(np.append(ages[0] - 1, ages), np.append(0.0, mature))

    def at(self, age: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(age, dtype=float), self.ages, self.mature))


def spawning_potential(cohort: Cohort, maturity: Maturity, fishing: ArrayLike, length: float) -> Floats:
    """Spawning biomass per recruit, over that with no fishing."""
    ages = _spawning_ages(cohort, maturity)
    spawn = maturity.at(ages) * cohort.growth.cohort_biomass(ages, cohort.mortality)
    return _share_spared(spawn, ages, fishing, cohort.growth.age_at(length))


def share_reaching_spawning(cohort: Cohort, maturity: Maturity, fishing: ArrayLike, length: float) -> Floats:
    """Of the fish that would live to spawn once if there were no fishing, the share that still do."""
    ages = _spawning_ages(cohort, maturity)
    maturing = np.diff(np.maximum.accumulate(maturity.at(ages)), prepend=0)
    first_spawners = maturing * np.exp(-cohort.mortality * ages)
    return _share_spared(first_spawners, ages, fishing, cohort.growth.age_at(length))


def assess_spawning(
    cohort: Cohort, maturity: Maturity, limits: tuple[float, ...], fishing: float | None
) -> Findings:
    """At each size limit: the share mature, and both measures over F and at `fishing`, if known."""
    if not limits:
        raise CannotFit.say(
            "This analysis needs legal_length or proposed_lengths, under the length that fish approach."
        )
    items: list[Estimate | Curve | Note] = []
    rates = cohort.fishing_range()
    for length in limits:
        series = f"length={length:g}"
        values = {"mature_at_limit": maturity.at(cohort.growth.age_at(length))}
        for name, measure in (
            ("reach_spawning", share_reaching_spawning),
            ("spawning_potential", spawning_potential),
        ):
            shares = tuple(measure(cohort, maturity, rates, length).tolist())
            items.append(
                Curve(MODEL, f"{name}_by_f", "F", tuple(rates.tolist()), shares, term("fraction"), series)
            )
            if fishing is not None:
                values[name] = measure(cohort, maturity, fishing, length)
        items.extend(
            Estimate(MODEL, name, float(value), unit=term("fraction"), series=series, basis=cohort.basis)
            for name, value in values.items()
        )
    return Findings.of(items).with_status(cohort.status)


def _spawning_ages(cohort: Cohort, maturity: Maturity) -> Floats:
    return np.arange(1.0, math.ceil(maturity.ages[-1] + LIFETIMES / cohort.mortality) + 1)


def _share_spared(amounts: Floats, ages: Floats, fishing: ArrayLike, first_caught: float) -> Floats:
    years_fished = np.maximum(ages - first_caught, 0)
    return np.asarray(np.exp(-np.multiply.outer(fishing, years_fished)) @ amounts / amounts.sum())
