"""Mean weight at each age, from samples by year and quarter, and the growth curves anchored on it."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from forecasting.biology.growth.curve import FARTHEST_ASYMPTOTE, Anchors, Floats, Growth, anchored_growth
from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit
from phrasing import Text, say


@dataclass(frozen=True)
class MeanWeights:
    """By rising age in years. `samples` is the number of rows behind each mean."""

    ages: Floats
    weights: Floats
    samples: Floats

    @property
    def falling_ages(self) -> list[float]:
        """The ages that weigh less than the one before."""
        return [float(age) for age in self.ages[1:][np.diff(self.weights) < 0]]

    def anchors(self, ages: tuple[float, float]) -> Anchors:
        matches = [self.weights[np.isclose(self.ages, age)] for age in ages]
        if not all(map(len, matches)):
            raise CannotFit.say(
                "anchor_ages must be two of the ages that have weights: {ages}.",
                ages=", ".join(f"{age:g}" for age in self.ages),
            )
        return Anchors(ages, (float(matches[0][0]), float(matches[1][0])))

    def squared_error(self, growth: Growth) -> float:
        return float(self.samples @ (growth.weight(self.ages) - self.weights) ** 2)

    def doubts(self, growth: Growth, mortality: float) -> dict[str, Text]:
        """Reasons to doubt a curve or its optimal age, given these weights. The keys are note codes."""
        doubts = {}
        if self.falling_ages:
            doubts["weights-fall"] = say(
                "Mean weight falls at age {ages}, which no growth curve can follow.",
                ages=", ".join(f"{age:g}" for age in self.falling_ages),
            ).with_remedy(say("Check those samples."), imports=True)
        spread = self.samples @ (self.weights - np.average(self.weights, weights=self.samples)) ** 2
        if self.squared_error(growth) > spread:
            doubts["poor-fit"] = say(
                "The growth curve fits the weights worse than their plain average does."
            ).with_remedy(say("Check {anchor_ages}."))
        if growth.w_inf > FARTHEST_ASYMPTOTE * self.weights.max():
            doubts["asymptote-unobserved"] = say(
                "The growth curve levels off at {w_inf} g, far above any weight sampled. Older fish would "
                "help.",
                w_inf=growth.w_inf,
            )
        if growth.optimal_age(mortality) < self.ages[0]:
            doubts["peak-unobserved"] = say(
                "The best age comes before the youngest sampled, {age} years, so no weight bears it out.",
                age=float(self.ages[0]),
            )
        return doubts


def mean_weights(weight_at_age: pd.DataFrame, options: BiologyOptions) -> MeanWeights:
    """Imputed rows count, as in the paper: they keep an unsampled season from biasing the mean.

    Whole ages are age classes, placed within their year by the options. Any fraction marks all ages as exact.
    """
    weighed = weight_at_age[(weight_at_age["weight"] > 0) & (weight_at_age["age"] >= 0)]
    by_age = weighed.groupby("age")["weight"].agg(["mean", "size"])
    ages, weights = by_age.index.to_numpy(float), by_age["mean"].to_numpy(float)
    if len(ages) < 2:
        raise CannotFit.say("A growth curve needs weights at two ages or more.")
    if weights[-1] <= weights[0] or np.cov(ages, weights)[0, 1] <= 0:
        raise CannotFit.say(
            "Mean weight does not rise with age, so there is no growth curve. Check the age and weight "
            "columns."
        )
    if (ages == ages.round()).all():
        youngest = options.class_zero_age or options.age_class_offset
        ages = np.where(ages == 0, youngest, ages + options.age_class_offset)
    return MeanWeights(ages, weights, by_age["size"].to_numpy(float))


def growth_by_anchors(
    weights: MeanWeights, l_inf: float, birth_length: float, birth_weight: float | None
) -> dict[tuple[float, float], Growth]:
    """The curve of every pair of ages that has one."""
    curves = {}
    for ages in combinations(weights.ages.tolist(), 2):
        with suppress(CannotFit):
            curves[ages] = anchored_growth(weights.anchors(ages), l_inf, birth_length, birth_weight)
    return curves
