"""The state-space model's priors, each normal on the scale on which its parameter is sampled."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from forecasting.production.fit import Interval
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import StockData

_Z95 = 1.959964

# In multiples of the largest yearly removal: from a stock that one year could empty to one barely touched.
_K_RANGE = (1.0, 100.0)
# Fleets gain a few percent a year; this allows ten either way.
_DRIFT_SD = 0.05
# One standard deviation of SST may change a year's biomass by up to about 40%.
_SST_EFFECT_SD = 0.2
# A factor of 400 each way, which is as good as flat.
_SCALE_SD = 3.0

# A parameter's quantity and, if it belongs to an index, the index's name.
Key = tuple[str, str]


@dataclass(frozen=True)
class Prior:
    mean: float
    sd: float
    on_log_scale: bool = True

    @staticmethod
    def spanning(lower: float, upper: float) -> Prior:
        """The lognormal whose central 95% is this range."""
        return Prior((math.log(lower) + math.log(upper)) / 2, math.log(upper / lower) / (2 * _Z95))

    @property
    def interval(self) -> Interval:
        points = [self.mean + z * self.sd for z in (0, -_Z95, _Z95)]
        return Interval(*(map(math.exp, points) if self.on_log_scale else points))


def priors_for(data: StockData, options: StockOptions) -> dict[Key, Prior]:
    """K comes first, because the sampler follows the posterior's bend along its first parameter."""
    top = float(data.removals.max())
    priors = {
        ("K", ""): Prior.spanning(*(options.prior_k or (_K_RANGE[0] * top, _K_RANGE[1] * top))),
        ("r", ""): Prior.spanning(*options.prior_r),
        ("process_sd", ""): Prior.spanning(*options.prior_process_sd),
    }
    if not options.unfished_start:
        priors["initial_depletion", ""] = Prior.spanning(*options.prior_initial_depletion)
    if options.sst_effect:
        priors["sst_effect", ""] = Prior(0, _SST_EFFECT_SD, on_log_scale=False)
    for index in data.indices:
        priors["observation_sd", index.name] = Prior.spanning(*options.prior_observation_sd)
        if not index.absolute:
            # The index at carrying capacity, qK, centred on a stock that averaged half of it.
            priors["scale", index.name] = Prior(float(np.nanmean(np.log(2 * index.values))), _SCALE_SD)
        if index.from_fishery and options.catchability_drift:
            priors["catchability_drift", index.name] = Prior(0, _DRIFT_SD, on_log_scale=False)
    return priors
