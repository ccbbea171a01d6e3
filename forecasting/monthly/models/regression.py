"""`regression`: log10(CPUE+1) on log10(effort+1), earlier upwelling and SST (Lelevier Grijalva 1982, III.5).

The fit uses each month's own effort and SST, which are not known in advance. So the model forecasts them too,
as their calendar month's mean plus an AR(1) anomaly, and includes their uncertainty.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit
from statsmodels.regression.linear_model import OLS, RegressionResults

from forecasting.monthly.estimation.refit import refitted_yearly
from forecasting.monthly.history import (
    YEAR,
    Array,
    History,
    Positions,
    months_ahead,
    never_varies,
    too_few_months,
    values_at,
)
from forecasting.results import CannotFit

# Two years: the regressors' own forecasts need a season to be estimated.
FEWEST_MONTHS = 24
LARGEST_PERSISTENCE = 0.98
# A regressor that the others explain to within this share of its spread adds nothing of its own.
COLLINEAR = 1e-6
# No real CPUE has this many digits. The cap stops an extreme regressor from causing an overflow.
ABSURD_LOG_CPUE = 30


@dataclass(frozen=True)
class Regressor:
    """`values` are by the month in which they were measured, and act `lag` months later."""

    name: str
    values: Array
    lag: int

    def acting(self) -> Array:
        return values_at(self.values, np.arange(len(self.values)) - self.lag)


def regressors(history: History) -> tuple[Regressor, ...]:
    """In the paper's order, which is also the order in which they are kept when their months differ."""
    return (
        Regressor("log_effort", log_plus_one(history.effort), 0),
        Regressor("upwelling", history.upwelling, history.upwelling_lag),
        Regressor("sst", history.sst, 0),
    )


def log_plus_one(values: Array) -> Array:
    return np.log10(values + 1)


@dataclass(frozen=True)
class SeasonalAr1:
    """The model that forecasts a regressor. `variance` is the long-run variance of its anomalies."""

    means: Array
    persistence: float
    variance: float

    def anomalies(self, values: Array) -> Array:
        return np.asarray(values - self.means[np.arange(len(values)) % YEAR])

    def forecast(self, regressor: Regressor, origins: Positions, horizon: int) -> tuple[Array, Array]:
        """Mean and standard deviation by origin and horizon. A value already measured has no error."""
        wanted = months_ahead(origins, horizon) - regressor.lag
        measured = np.where(np.isnan(regressor.values), 0, np.arange(len(regressor.values)))
        latest = np.maximum.accumulate(measured)[np.clip(wanted, 0, origins[:, None])]
        carry = self.persistence ** (wanted - latest)
        mean = self.means[wanted % YEAR] + carry * np.nan_to_num(self.anomalies(regressor.values)[latest])
        return mean, np.sqrt(self.variance * (1 - carry**2))


def _fit_seasonal_ar1(values: Array) -> SeasonalAr1:
    known = ~np.isnan(values)
    slots = np.arange(len(values)) % YEAR
    counts = np.bincount(slots[known], minlength=YEAR)
    totals = np.bincount(slots[known], values[known], minlength=YEAR)
    means = np.where(counts > 0, totals / np.maximum(counts, 1), np.nan)
    anomalies = np.nan_to_num(values - means[slots])
    squares = float(anomalies @ anomalies)
    persistence = float(anomalies[1:] @ anomalies[:-1]) / squares if squares else 0.0
    freedom = max(int(known.sum() - (counts > 0).sum()), 1)
    return SeasonalAr1(means, min(max(persistence, 0.0), LARGEST_PERSISTENCE), squares / freedom)


@dataclass(frozen=True)
class Regression:
    """`names` are the regressors kept; `correlation` is between their anomalies."""

    names: tuple[str, ...]
    ols: RegressionResults
    futures: tuple[SeasonalAr1, ...]
    correlation: Array

    def predict(self, history: History, origins: Positions, horizon: int, levels: Array) -> Array:
        kept = [regressor for regressor in regressors(history) if regressor.name in self.names]
        pairs = [
            future.forecast(regressor, origins, horizon)
            for future, regressor in zip(self.futures, kept, strict=True)
        ]
        means, sds = (np.stack(part, axis=-1) for part in zip(*pairs, strict=True))
        row = np.insert(means, 0, 1.0, axis=-1)
        coefficients, covariance = self.ols.params, self.ols.cov_params()
        # Var(x'b) for independent x and b is x' Var(b) x plus the sum of Var(x) times E[b b'].
        products = (np.outer(coefficients, coefficients) + covariance)[1:, 1:] * self.correlation
        variance = (
            self.ols.scale + (row @ covariance * row).sum(axis=-1) + (sds @ products * sds).sum(axis=-1)
        )
        logs = (row @ coefficients)[..., None] + np.sqrt(variance)[..., None] * stdtrit(
            self.ols.df_resid, levels
        )
        if (logs > ABSURD_LOG_CPUE).any():
            raise CannotFit.say(
                "The regression's forecast is absurdly large. Check its data for a mistyped value."
            )
        return np.asarray(np.maximum(10.0**logs - 1, 0.0))


def fit_regression(history: History) -> Regression:
    if history.target != "cpue":
        raise CannotFit.say("The regression forecasts CPUE only. Choose another model.")
    if history.seen.sum() < FEWEST_MONTHS:
        raise too_few_months(FEWEST_MONTHS, int(history.seen.sum()))
    kept = _usable(history)
    design = np.column_stack([np.ones(len(history)), *(regressor.acting() for regressor in kept)])
    rows = history.seen & ~np.isnan(design).any(axis=1)
    if np.ptp(history.values[rows]) == 0:
        raise never_varies()
    ols = OLS(log_plus_one(history.values[rows]), design[rows], hasconst=True).fit()
    futures = tuple(_fit_seasonal_ar1(regressor.values) for regressor in kept)
    anomalies = np.column_stack(
        [
            Regressor(regressor.name, future.anomalies(regressor.values), regressor.lag).acting()[rows]
            for future, regressor in zip(futures, kept, strict=True)
        ]
    )
    units = anomalies / np.maximum(np.linalg.norm(anomalies, axis=0), np.finfo(float).tiny)
    return Regression(tuple(regressor.name for regressor in kept), ols, futures, units.T @ units)


def _usable(history: History) -> list[Regressor]:
    """Keep each regressor in turn, if enough months have it and it is neither constant nor collinear."""
    kept: list[Regressor] = []
    rows = history.seen
    for regressor in regressors(history):
        shared = rows & ~np.isnan(regressor.acting())
        if shared.sum() < FEWEST_MONTHS:
            continue
        columns = np.column_stack([each.acting()[shared] for each in (*kept, regressor)])
        if np.ptp(columns, axis=0).min() == 0:
            continue
        centred = columns - columns.mean(axis=0)
        if np.linalg.matrix_rank(centred / np.linalg.norm(centred, axis=0), tol=COLLINEAR) > len(kept):
            kept.append(regressor)
            rows = shared
    if not kept:
        raise CannotFit.say(
            "The regression needs effort, upwelling or sea temperature beside CPUE in {needed} months.",
            needed=FEWEST_MONTHS,
        )
    return kept


regression = refitted_yearly(fit_regression)
