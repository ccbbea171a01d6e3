"""What a choice of effort would do, over everything that the fit does not know about the stock."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forecasting.production.dynamics import Array, advance, growth_rate
from forecasting.production.fit import Interval
from forecasting.production.inputs.fleet_share import FleetShare
from forecasting.production.settings import StockOptions

# A single year hides the danger of a choice that wears a stock down slowly.
LONG_TERM_YEARS = 10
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


def harvest_rule(b_bmsy: Array, options: StockOptions) -> Array:
    """The share of MSY effort allowed: none at the floor, rising in a line to the fraction at the trigger."""
    corners = [options.harvest_rule_floor, options.harvest_rule_trigger]
    return np.asarray(np.interp(b_bmsy, corners, [0, options.harvest_rule_fraction]))


def project(
    fleet: FleetShare, effort: float, collapse_threshold: float, later: Policy | None = None
) -> Consequences:
    """Fish at `effort` in the coming year, and after it by `later` or else at the same effort."""
    stocks = fleet.stocks
    # Every option meets the same good and bad years, so that they differ only by the choice.
    luck = np.random.default_rng(_SEED).standard_normal((LONG_TERM_YEARS, len(stocks.K))) * stocks.process_sd
    path = [np.log(stocks.biomass[-1] / stocks.K)]
    for year, shock in enumerate(luck):
        now = path[-1]
        chosen = later(np.exp(now) * stocks.K / stocks.b_msy) if later and year else effort
        # In yearly steps a stock far above K would overshoot into a crash, and a closure would look risky.
        growth = np.maximum(growth_rate(now, stocks.r, stocks.shape), np.minimum(np.expm1(-now), 0))
        following, _ = advance(now, growth - fleet.harvest_rate(chosen))
        path.append(following + shock)
    collapsed = np.array(path[1:]) < np.log(collapse_threshold)
    return Consequences(
        catch=Interval.of(fleet.landings(effort, stocks.biomass[-1])),
        biomass=Interval.of(stocks.K * np.exp(path[1])),
        collapse_risk=float(collapsed[0].mean()),
        long_term_collapse_risk=float(collapsed.any(axis=0).mean()),
    )
