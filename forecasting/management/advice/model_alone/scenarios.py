"""What a choice of effort would do, over everything that the fit does not know about the stock."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forecasting.management.advice.status.stock_status import LONG_TERM_YEARS
from forecasting.production.dynamics import Array, a_year_on
from forecasting.production.fit import Interval
from forecasting.production.inputs.fleet_share import FleetShare

_SEED = 2002

# The effort in the years after the first, from each version's B/Bmsy at the time.
Policy = Callable[[Array], Array | float]


@dataclass(frozen=True)
class Consequences:
    """`biomass` and `collapse_risk` are at the end of the year fished."""

    catch: Interval
    biomass: Interval
    collapse_risk: float
    long_term_collapse_risk: float


def project(
    fleet: FleetShare, effort: float, collapse_threshold: float, later: Policy | None = None
) -> Consequences:
    """Fish at `effort` in the coming year, and after it by `later` or else at the same effort."""
    stocks = fleet.stocks
    # Every option meets the same good and bad years, so that they differ only by the choice.
    luck = np.random.default_rng(_SEED).standard_normal((LONG_TERM_YEARS, len(stocks.K))) * stocks.process_sd
    path = [stocks.biomass[-1] / stocks.K]
    for year, shock in enumerate(luck):
        chosen = later(path[-1] * stocks.K / stocks.b_msy) if later and year else effort
        path.append(a_year_on(path[-1], stocks.r, stocks.shape, fleet.harvest_rate(chosen)) * np.exp(shock))
    collapsed = np.array(path[1:]) < collapse_threshold
    return Consequences(
        catch=Interval.of(fleet.landings(effort, stocks.biomass[-1])),
        biomass=Interval.of(stocks.K * path[1]),
        collapse_risk=float(collapsed[0].mean()),
        long_term_collapse_risk=float(collapsed.any(axis=0).mean()),
    )
