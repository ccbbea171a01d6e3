"""The random draws behind the paths: a Student's t copula over months, and over the parts of a total.

Adding the months' quantiles would assume perfect correlation, and adding independent draws would assume
none. Each month has its own seed, so its paths do not depend on what else is asked for.
"""

from collections.abc import Mapping
from functools import cache
from zlib import crc32

import numpy as np
from scipy.special import ndtri, stdtrit

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.estimation.spread import TAIL_DEGREES, working_scale
from forecasting.monthly.history import YEAR, Array, History, Positions, values_at, when_due
from forecasting.monthly.models.structural import structural_prediction

# Enough to locate a total's 97.5% quantile to about a quarter of a percentage point.
PATHS = 5000
SEED = 1982
# The parts' errors are compared over the last eight years.
SHARED_MONTHS = 96


def _random(*keys: int | str) -> np.random.Generator:
    return np.random.default_rng([SEED, crc32(repr(keys).encode())])


def even_levels(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


@cache
def _even_scores() -> Array:
    return np.asarray(stdtrit(TAIL_DEGREES, even_levels(PATHS)))


def past_errors(history: History, last_month: int) -> Array:
    """The normal scores of the structural model's one-month errors, scaled to length 1. Zero if unknown."""
    prediction = structural_prediction(history, 1)
    centre, error = (when_due(each)[:, 0] for each in (prediction.centre, prediction.error))
    errors = divide(working_scale(history) - centre, error)
    errors[np.cumsum(history.seen) <= YEAR] = np.nan
    errors = values_at(errors, last_month - history.first - np.arange(SHARED_MONTHS))
    known, scores = ~np.isnan(errors), np.zeros(SHARED_MONTHS)
    if known.sum() >= YEAR:
        normal = ndtri(even_levels(int(known.sum())))
        scores[known] = (normal / np.linalg.norm(normal))[errors[known].argsort().argsort()]
    return scores


class Chance:
    """Draws for any fishery, by name. Those in `errors` are correlated as their `past_errors` are."""

    def __init__(self, errors: Mapping[str, Array] | None = None) -> None:
        known = {name: each for name, each in (errors or {}).items() if each.any()}
        self._loadings: dict[str, Array] = {}
        if known:
            # As many common factors as give those correlations exactly, however many the parts.
            loadings = np.linalg.qr(np.array([*known.values()]).T).R.T
            self._loadings = dict(zip(known, loadings, strict=True))
        self._factors: dict[int, Array] = {}

    def _normal(self, name: str, month: int) -> Array:
        if name not in self._loadings:
            return _random(name, month).standard_normal(PATHS)
        loading = self._loadings[name]
        if month not in self._factors:
            self._factors[month] = _random(month).standard_normal((PATHS, len(loading)))
        return self._factors[month] @ loading

    def scores(self, name: str, months: Positions, correlation: Array) -> Array:
        """Student's t scores by path and month. Each month uses every level once, which avoids noise."""
        normal = np.array([self._normal(name, month) for month in months.tolist()])
        drawn = np.linalg.cholesky(correlation) @ normal / np.sqrt(_random().chisquare(TAIL_DEGREES, PATHS))
        np.put_along_axis(drawn, drawn.argsort(axis=1), _even_scores(), axis=1)
        return np.asarray(drawn.T)

    def choices(self, weights: Array) -> Positions:
        """Choose a past year for each path. Parts with the same history of closures get the same year."""
        return np.searchsorted(np.cumsum(weights), _random("years").permutation(even_levels(PATHS)))
