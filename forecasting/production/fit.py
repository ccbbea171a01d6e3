"""What a dynamic stock model hands to the checklist and to the advice."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Interval:
    """An estimate and its 95% interval."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Peel:
    """A refit without the last `years_removed` years.

    The yearly arrays start in the fit's first year. `forecast` is each index as predicted for the first
    year removed.
    """

    years_removed: int
    biomass: Array
    b_bmsy: Array
    f_fmsy: Array
    forecast: Mapping[str, float]


@dataclass(frozen=True)
class Evidence:
    """Everything that the checklist asks of a fit. `None` or empty means that the model has no such thing."""

    converged: bool
    # The MSY of every start that fits about as well as the best one.
    rival_msy: tuple[float, ...]
    # The names of the parameters that stopped at a bound.
    at_bounds: tuple[str, ...]
    msy: Interval
    # In the last year with a catch.
    b_bmsy: Interval
    # Twice the log of the likelihood ratio, or Bayes factor, against a stock that the catches do not dent.
    fishing_signal: float | None
    # By index, one value a year from the first, on the log scale; NaN where there is no observation.
    residuals: Mapping[str, Array]
    # The posterior's standard deviation over the prior's, on the log scale, by quantity.
    prior_share: Mapping[str, float] = field(default_factory=dict)
