"""Short-lived stocks, fished week by week, on which the season's rule is fitted and tested.

Each stock draws its own life and its own mix of troubles, and none is just what the review assumes: recruits
come in a bell of any width, fish come into or out of reach during the season, and rates may be hyperdepleted.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

FIRST_YEAR, MANAGED = 2000, 8
REVIEW_WEEKS = 4
# Millions of recruits to the unfished stock.
RECRUITS = 1000.0

# From the landings so far and the day, the limit for the whole season.
Rule = Callable[[pd.DataFrame, pd.Timestamp], float]


def wandering(rng: np.random.Generator, shape: tuple[int, ...], sd: float, memory: float) -> np.ndarray:
    """An autoregression along the last axis."""
    shocks = rng.normal(0, sd, shape)
    shocks[..., 1:] *= np.sqrt(1 - memory**2)
    return np.asarray(lfilter([1], [1, -memory], shocks))


@dataclass(frozen=True)
class SeasonOutcome:
    """Tonnes landed, tonnes at the opening, and millions of spawners."""

    catch: float
    opening: float
    spawners: float


class ShortLivedStock:
    def __init__(self, seed: int) -> None:
        rng = np.random.default_rng(seed)
        self.mortality = float(np.exp(rng.uniform(np.log(0.6), np.log(4))))
        self.weeks, self.past = int(rng.integers(12, 37)), int(rng.integers(3, 15))
        self.steepness = rng.uniform(0.55, 0.95)
        dies_spawning = self.mortality > 1.5 and rng.random() < 0.6
        self.winter = 0.0 if dies_spawning else np.exp(-self.mortality * (1 - self.weeks / 52))
        years, week = self.past + MANAGED, np.arange(self.weeks)
        age = rng.uniform(0.25, 1.2) + week / 52
        self.weight = 50 * (1 - np.exp(-1.5 * self.mortality * age - 0.7)) ** 3
        spread = rng.uniform(0.3, 0.9)
        self.luck = np.exp(wandering(rng, (years,), spread, rng.uniform(0, 0.5)) - spread**2 / 2)
        late = rng.uniform(0, 0.55, (years, 1)) * (rng.random() < 0.3)
        peak = rng.uniform(0.2, 0.65, (years, 1)) * self.weeks
        self.arriving = np.diff(1 - late + late * ndtr((week - peak) / rng.uniform(0.3, 3)), prepend=0)
        self.power = rng.choice([1, rng.uniform(0.55, 0.9), rng.uniform(1, 1.15)], p=[0.6, 0.3, 0.1])
        pressure = np.r_[
            rng.uniform(0.15, 1.3) * np.exp(wandering(rng, (self.past,), 0.2, 0.6)),
            np.full(MANAGED, rng.uniform(1, 2.2)),
        ]
        self.effort = pressure[:, None] / self.weeks * rng.gamma(10, 0.1, (years, self.weeks))
        creep = rng.uniform(0, 0.035) * (rng.random() < 0.4) * np.arange(years)
        self.catchability = np.exp(
            (creep + wandering(rng, (years,), rng.uniform(0.05, 0.25), 0.4))[:, None]
            + rng.normal(0, 0.15) * (week / self.weeks - 0.5)
            + wandering(rng, (years, self.weeks), rng.uniform(0.1, 0.35), rng.uniform(0.1, 0.7))
        )
        self.weighed = self.weight * rng.lognormal(0, 0.06, (years, self.weeks))
        if rng.random() < 0.2:
            self.weighed[:] = np.nan
        self.guessed_mortality = self.mortality * float(rng.lognormal(0, 0.3))

    def fish(self, rule: Rule | None, fleet: float = 1) -> tuple[list[SeasonOutcome], pd.DataFrame]:
        """The managed seasons, and all the landings. With no rule, a manager who knows the stock leaves 40%
        of the spawners of an average unfished year."""
        weekly = np.exp(-self.mortality / 52)
        unfished = RECRUITS * weekly**self.weeks / (1 - weekly**self.weeks * self.winter)
        spawners, outcomes, steepness = unfished, [], self.steepness
        rows: list[tuple[float, ...]] = []
        for year, luck in enumerate(self.luck):
            share, first = spawners / unfished, (np.datetime64(f"{FIRST_YEAR + year}-02-01").astype(int))
            recruits = luck * RECRUITS * share / (share + (1 - share) * (1 - steepness) / (4 * steepness))
            coming = recruits * self.arriving[year] * weekly ** np.arange(self.weeks)
            alive, landed, limit = spawners * self.winter, 0.0, np.inf
            opening = (alive + coming[0]) * self.weight[0]
            for week, weight in enumerate(self.weight):
                alive += coming[week]
                if year >= self.past and rule is None:
                    all_come = alive + recruits * self.arriving[year, week + 1 :].sum() * weekly**week
                    limit = landed + (all_come - 0.4 * unfished / weekly ** (self.weeks - week)) * weight
                elif year >= self.past and rule and week % REVIEW_WEEKS == 0:
                    limit = rule(_landings(rows), pd.Timestamp(first + 7 * week, unit="D"))
                effort = fleet * self.effort[year, week]
                schooling = max(alive / (RECRUITS / 2), 0.05) ** (self.power - 1)
                could = alive * weight * -np.expm1(-effort * self.catchability[year, week] * schooling)
                if (catch := min(could, limit - landed)) > 1e-6:
                    rows.append(
                        (first + 7 * week, catch, 1000 * effort * catch / could, self.weighed[year, week])
                    )
                    alive, landed = alive - catch / weight, landed + catch
                alive *= weekly
            spawners = alive
            outcomes.append(SeasonOutcome(landed, opening, spawners))
        return outcomes[self.past :], _landings(rows)


def _landings(rows: list[tuple[float, ...]]) -> pd.DataFrame:
    day, catch, effort, weight = np.array(rows).reshape(-1, 4).T
    dates = day.astype(int).astype("datetime64[D]")
    return pd.DataFrame({"date": dates, "days": 7, "catch": catch, "effort": effort, "mean_weight": weight})
