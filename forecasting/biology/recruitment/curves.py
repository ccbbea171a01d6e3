"""Three stock-recruitment curves, R = aB × survival, fitted by least squares on ln(R/B).

Ricker's survival is exp(−bB), Beverton and Holt's is 1/(1 + bB), and Csirke's is exp(−bBQ), where the
concentration Q is the spawners' density over what their biomass would give in an average year (eq. 5-7).
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import minimize_scalar

from forecasting.biology.growth.curve import Floats

# a, b and the error variance.
PARAMETERS = 3
# Beverton-Holt's b is sought from where no year feels crowding to where every year is saturated.
FAINTEST, STRONGEST = 1e-4, 1e4


@dataclass(frozen=True)
class Spawners:
    """Biomass B and concentration Q of each year."""

    biomass: Floats
    concentration: Floats

    @staticmethod
    def of(rows: pd.DataFrame, p: float) -> "Spawners":
        """A year that lacks biomass or density is taken to be of average concentration, as in the paper."""
        expected = rows["spawner_density"].to_numpy(float) / p
        measured = rows["spawner_biomass"].to_numpy(float)
        biomass = np.where(np.isnan(measured), expected, measured)
        return Spawners(biomass, np.nan_to_num(expected / biomass, nan=1.0))


def density_per_biomass(rows: pd.DataFrame) -> float:
    """Csirke's p (eq. 6). With no biomass at all, density stands in for it; otherwise it needs both."""
    both = rows.dropna(subset=["spawner_density", "spawner_biomass"])
    if not both.empty:
        return float(both["spawner_density"].sum() / both["spawner_biomass"].sum())
    return 1.0 if rows["spawner_biomass"].isna().all() else math.nan


class Relation(Protocol):
    """How crowding lowers the young's survival."""

    @property
    def name(self) -> str: ...

    def loss(self, b: float, spawners: Spawners) -> Floats:
        """−ln survival."""

    def loss_slope(self, b: float, spawners: Spawners) -> Floats:
        """The derivative of `loss` in b."""

    def best_b(self, spawners: Spawners, log_ratio: Floats) -> float:
        """The least-squares b, or zero if the data would have it negative."""


@dataclass(frozen=True)
class Ricker:
    name: str
    with_concentration: bool

    def loss(self, b: float, spawners: Spawners) -> Floats:
        return b * self.loss_slope(b, spawners)

    def loss_slope(self, b: float, spawners: Spawners) -> Floats:
        return spawners.biomass * spawners.concentration if self.with_concentration else spawners.biomass

    def best_b(self, spawners: Spawners, log_ratio: Floats) -> float:
        crowding = self.loss_slope(0.0, spawners)
        return max(0.0, -float(stats.linregress(crowding, log_ratio).slope)) if np.ptp(crowding) else 0.0


@dataclass(frozen=True)
class BevertonHolt:
    name: str

    def loss(self, b: float, spawners: Spawners) -> Floats:
        return np.log1p(b * spawners.biomass)

    def loss_slope(self, b: float, spawners: Spawners) -> Floats:
        return spawners.biomass / (1 + b * spawners.biomass)

    def best_b(self, spawners: Spawners, log_ratio: Floats) -> float:
        def error(log_b: float) -> float:
            return float(np.var(log_ratio + self.loss(math.exp(log_b), spawners)))

        biomass = spawners.biomass
        grid = np.linspace(math.log(FAINTEST / biomass.max()), math.log(STRONGEST / biomass.min()), 30)
        best = int(np.argmin(np.var(log_ratio + np.log1p(np.outer(np.exp(grid), biomass)), axis=1)))
        if best == 0 or not np.ptp(biomass):
            return 0.0
        around = (grid[best - 1], grid[min(best + 1, len(grid) - 1)])
        return math.exp(minimize_scalar(error, bounds=around, method="bounded", options={"xatol": 1e-9}).x)


CONCENTRATION = Ricker("ricker-concentration", with_concentration=True)
RELATIONS: tuple[Relation, ...] = (
    CONCENTRATION,
    Ricker("ricker", with_concentration=False),
    BevertonHolt("beverton-holt"),
)


@dataclass(frozen=True)
class ExpectedRecruits:
    """The median and the 95% prediction interval."""

    median: float
    lower: float
    upper: float


@dataclass(frozen=True)
class RecruitmentFit:
    relation: Relation
    p: float
    log_a: float
    b: float
    spawners: Spawners
    residuals: Floats

    @property
    def freedom(self) -> int:
        return len(self.residuals) - 2

    @property
    def variance(self) -> float:
        # A perfect fit still needs a finite likelihood.
        return max(float(self.residuals @ self.residuals) / self.freedom, np.finfo(float).eps ** 2)

    @property
    def t_quantile(self) -> float:
        return float(stats.t.ppf(0.975, self.freedom))

    @property
    def aicc(self) -> float:
        """Of ln R, which all three curves share."""
        n = len(self.residuals)
        deviance = n * (math.log(2 * math.pi * self.variance * self.freedom / n) + 1)
        return deviance + 2 * PARAMETERS * n / (n - PARAMETERS - 1)

    @property
    def density_dependence_p(self) -> float:
        """One-sided, against recruits in proportion to spawners (b = 0)."""
        without = self.residuals - self.relation.loss(self.b, self.spawners)
        gain = len(without) * float(np.var(without) - np.var(self.residuals))
        return float(stats.t.sf(math.sqrt(max(gain, 0) / self.variance), self.freedom))

    @property
    def saturated(self) -> bool:
        """Whether Beverton-Holt's curve is level over all the data, which then say nothing of a."""
        return (
            isinstance(self.relation, BevertonHolt) and self.b * self.spawners.biomass.min() > STRONGEST / 10
        )

    @property
    def standard_errors(self) -> tuple[float, float]:
        """Of ln a, which is the line's height where there is no crowding, and of b."""
        return math.sqrt(self.variance * self._leverage(0.0)), math.sqrt(self.variance / self._spread)

    def log_ratio(self, spawners: Spawners) -> Floats:
        """The expected ln(R/B)."""
        return self.log_a - self.relation.loss(self.b, spawners)

    def expected(self, spawners: Spawners) -> Floats:
        """The median recruitment, as in the paper."""
        with np.errstate(over="ignore"):
            return spawners.biomass * np.exp(self.log_ratio(spawners))

    def predict(self, spawners: Spawners) -> ExpectedRecruits:
        """For one year. Exact for Ricker's curves, and linearised in b for Beverton and Holt's."""
        median = self.expected(spawners).item()
        leverage = self._leverage(self.relation.loss_slope(self.b, spawners).item())
        with np.errstate(over="ignore"):
            factor = float(np.exp(self.t_quantile * math.sqrt(self.variance * (1 + leverage))))
        return ExpectedRecruits(median, median / factor, median * factor)

    @property
    def _spread(self) -> float:
        slopes = self.relation.loss_slope(self.b, self.spawners)
        return len(slopes) * float(np.var(slopes))

    def _leverage(self, slope: float) -> float:
        distance = slope - float(self.relation.loss_slope(self.b, self.spawners).mean())
        return 1 / len(self.residuals) + (distance**2 / self._spread if self._spread else 0.0)


def fit_recruitment(relation: Relation, rows: pd.DataFrame, p: float) -> RecruitmentFit:
    """`rows` have recruits and spawner_biomass or spawner_density, all above zero."""
    spawners = Spawners.of(rows, p)
    log_ratio = np.log(rows["recruits"].to_numpy(float) / spawners.biomass)
    b = relation.best_b(spawners, log_ratio)
    uncrowded = log_ratio + relation.loss(b, spawners)
    return RecruitmentFit(relation, p, float(uncrowded.mean()), b, spawners, uncrowded - uncrowded.mean())
