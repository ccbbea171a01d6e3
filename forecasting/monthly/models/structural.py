"""`structural`: the Kalman filters' forecast. It allows gaps and short records, so it is always used."""

from functools import lru_cache

import numpy as np

from forecasting.monthly.estimation.fading import divide, fading_mean, profile_ahead, seasonal_profile
from forecasting.monthly.estimation.kalman import Filtered, predict, run_filters
from forecasting.monthly.estimation.spread import (
    LARGEST_SURPRISE,
    Prediction,
    calibrated,
    quantiles_around,
    remembered,
    working_scale,
)
from forecasting.monthly.history import (
    YEAR,
    Array,
    History,
    Mask,
    Positions,
    never_varies,
    too_few_months,
    when_due,
    window_counts,
)
from forecasting.results import CannotFit

# Three months give two forecast errors, the fewest from which their size can be estimated.
FEWEST_MONTHS = 3
# The other members estimate a season without a prior, which takes three years.
FEWEST_MONTHS_TO_REFINE = 36

# CPUE is a mean over the month's effort, so its noise variance is inversely proportional to that effort.
USUAL_EFFORT_HALF_LIFE = 24.0
NOISINESS_LIMITS = (0.1, 30.0)
# A month still to come is taken to be as noisy as that time of year has been.
USUAL_EFFORT_WIDTH = 0.6
USUAL_EFFORT_PRIOR_YEARS = 0.5


def structural(history: History, origins: Positions, horizon: int, levels: Array) -> Array:
    counts = np.cumsum(history.seen)[origins]
    if counts[-1] < FEWEST_MONTHS:
        raise too_few_months(FEWEST_MONTHS, int(counts[-1]))
    quantiles = quantiles_around(structural_prediction(history, horizon), origins, levels)
    return only_where(counts >= FEWEST_MONTHS, quantiles)


@lru_cache(maxsize=4)
def filtered(history: History) -> Filtered:
    return run_filters(working_scale(history), np.nan_to_num(_noisiness(history), nan=1.0))


@remembered
def structural_prediction(history: History, horizon: int) -> Prediction:
    bank = bank_prediction(history, horizon)
    return calibrated(history, bank.centre, bank.error)


@remembered
def bank_prediction(history: History, horizon: int) -> Prediction:
    """The filters' own forecast, on which the other members build."""
    usual = seasonal_profile(
        np.log(_noisiness(history)), USUAL_EFFORT_HALF_LIFE, USUAL_EFFORT_WIDTH, USUAL_EFFORT_PRIOR_YEARS
    )
    centre, error = predict(filtered(history), np.exp(np.nan_to_num(profile_ahead(usual, horizon))))
    centre[np.cumsum(history.seen) == 0] = np.nan
    return Prediction(centre, error)


def ordinary_range(history: History) -> tuple[Array, Array]:
    """For each month, the working-scale limits beyond which it is an outlier. NaN in the first year."""
    prediction = bank_prediction(history, 1)
    centre, error = (when_due(each)[:, 0] for each in (prediction.centre, prediction.error))
    reach = np.where(np.cumsum(history.seen) > YEAR, LARGEST_SURPRISE * error, np.nan)
    return centre - reach, centre + reach


def _noisiness(history: History) -> Array:
    if history.target != "cpue":
        return np.ones(len(history))
    effort = np.where(history.seen, history.effort, np.nan)
    usual = fading_mean(effort, USUAL_EFFORT_HALF_LIFE)
    least, most = NOISINESS_LIMITS
    return np.maximum(divide(usual, np.maximum(effort, usual / most)), least)


def refinable(history: History, origins: Positions, window: int) -> Mask:
    """The reported origins with 36 reported months in the last `window`, if the series has varied."""
    counts = window_counts(history.seen, origins, window)
    able = (counts >= FEWEST_MONTHS_TO_REFINE) & history.seen[origins] & history.varied[origins]
    if able.any():
        return np.asarray(able)
    if counts[-1] < FEWEST_MONTHS_TO_REFINE:
        raise too_few_months(FEWEST_MONTHS_TO_REFINE, int(counts[-1]))
    if not history.varied[origins[-1]]:
        raise never_varies()
    raise CannotFit.say(
        "The model starts from the latest month, and {month} is closed or unreported.",
        month=history.label(int(origins[-1])),
    )


def only_where(able: Mask, quantiles: Array) -> Array:
    return np.where(able[:, None, None], quantiles, np.nan)
