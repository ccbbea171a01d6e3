"""`arima110`: ARIMA(1,1,0), standardised by calendar month (Lelevier Grijalva 1982, III.6 and IV.5)."""

from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtri

from forecasting.monthly.estimation.differenced_ar1 import beliefs, deviance, innovations, month_on
from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.estimation.refit import refitted_yearly
from forecasting.monthly.history import (
    YEAR,
    Array,
    History,
    Positions,
    months_ahead,
    never_varies,
    too_few_months,
)

# Two years standardise to ±0.71 whatever their values, so a calendar month needs three.
FEWEST_YEARS = 3
FEWEST_MONTHS = 24
# A standard deviation below this share of the mean is rounding error.
ROUNDING = 1e-12
LARGEST_PHI = 0.999


@dataclass(frozen=True)
class Standardisation:
    """Each calendar month's mean and sample standard deviation; NaN where it has too few years."""

    means: Array
    sds: Array

    def apply(self, values: Array) -> Array:
        """A calendar month that never varies cannot be standardised, so it counts as missing."""
        slots = np.arange(len(values)) % YEAR
        return divide(values - self.means[slots], self.sds[slots])


@dataclass(frozen=True)
class Arima110:
    standardisation: Standardisation
    phi: float
    variance: float

    def predict(self, history: History, origins: Positions, horizon: int, levels: Array) -> Array:
        series = self.standardisation.apply(history.values[: origins[-1] + 1])
        belief = tuple(beliefs(series, self.phi)[origins].T)
        mean, variance = np.empty((2, len(origins), horizon))
        for step in range(horizon):
            belief = month_on(belief, self.phi)
            mean[:, step], variance[:, step] = belief[0], self.variance * belief[2]
        standard = mean[..., None] + np.sqrt(variance)[..., None] * ndtri(levels)
        slots = months_ahead(origins, horizon)[..., None] % YEAR
        quantiles = self.standardisation.means[slots] + self.standardisation.sds[slots] * standard
        return np.asarray(np.maximum(quantiles, 0.0))

    def residuals(self, history: History) -> Array:
        """One-step errors by month, scaled to a common variance, since those after a gap are larger."""
        return innovations(self.standardisation.apply(history.values), self.phi)[0]


@lru_cache(maxsize=1)  # the diagnostics follow the forecast, and ask for the same fit
def fit_arima110(history: History) -> Arima110:
    """Exact maximum likelihood. With the variance concentrated out, only φ is left to search for."""
    standardisation = _standardisation(history.values)
    series = standardisation.apply(history.values)
    usable = int((~np.isnan(series)).sum())
    if usable < FEWEST_MONTHS:
        if usable == 0 and (standardisation.sds == 0).sum() * FEWEST_YEARS >= FEWEST_MONTHS:
            raise never_varies()
        raise too_few_months(*_shortfall(history, usable))
    best = minimize_scalar(
        partial(deviance, series), bounds=(-LARGEST_PHI, LARGEST_PHI), options={"xatol": 1e-4}
    )
    phi = float(best.x)
    return Arima110(standardisation, phi, float(np.nanmean(innovations(series, phi)[0] ** 2)))


def _shortfall(history: History, usable: int) -> tuple[int, int]:
    reported = int(history.seen.sum())
    full = FEWEST_YEARS * (YEAR - len(history.closed_months))
    return (max(full, FEWEST_MONTHS), reported) if reported < full else (FEWEST_MONTHS, usable)


def _standardisation(values: Array) -> Standardisation:
    means, sds = np.full((2, YEAR), np.nan)
    for slot in range(YEAR):
        years = values[slot::YEAR]
        years = years[~np.isnan(years)]
        if len(years) >= FEWEST_YEARS:
            means[slot], sds[slot] = years.mean(), years.std(ddof=1)
    return Standardisation(means, np.where(sds < ROUNDING * means, 0.0, sds))


arima110 = refitted_yearly(fit_arima110)
