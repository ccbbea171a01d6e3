"""The fishery's own harvest rule, from its settings."""

import numpy as np

from forecasting.production.dynamics import Array
from forecasting.production.settings import StockOptions


def harvest_rule(b_bmsy: Array | float, options: StockOptions) -> Array:
    """The share of MSY effort allowed: none at the floor, rising in a line to the fraction at the trigger."""
    corners = [options.harvest_rule_floor, options.harvest_rule_trigger]
    return np.asarray(np.interp(b_bmsy, corners, [0, options.harvest_rule_fraction]))
