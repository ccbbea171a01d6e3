"""The catches that a manager may choose among, and the risks of each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.status.stock_status import LONG_TERM_YEARS, StockStatus

_SEED = 2002


@dataclass(frozen=True)
class Risks:
    """Of fishing above Fmsy, and of a depleted stock: after the year, and after ten of the same catch."""

    p_overfishing: float
    p_depleted: float
    long_term_p_depleted: float

    @staticmethod
    def of(catch: float, status: StockStatus) -> Risks:
        """For all fleets' catch. Every choice meets the same good and bad years."""
        rng, years = np.random.default_rng(_SEED), [status]
        for _ in range(LONG_TERM_YEARS):
            years.append(years[-1].after(catch, status.luck(rng)))
        return Risks(float((catch > status.fmsy_catch).mean()), years[1].p_depleted, years[-1].p_depleted)


def usual_choices(evidence: StockEvidence, limit: float) -> dict[str, float]:
    previous, options = evidence.previous, evidence.options
    choices = {"limit": limit, "zero": 0.0}
    if previous:
        last = "last-catch" if evidence.last_limit is None else "last-limit"
        choices |= {"minus-20": 0.8 * previous, last: previous, "plus-20": 1.2 * previous}
    quota = options.quota.get(evidence.year) if isinstance(options.quota, dict) else options.quota
    if quota is not None:
        choices["quota"] = quota
    return choices | {f"{catch:.12g} t": catch for catch in options.catch_options}
