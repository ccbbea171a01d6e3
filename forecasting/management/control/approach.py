"""The most rapid approach to the optimal biomass, and its present value (Borbón González 2002, III.5.2).

Eq. 44 closes the fishery under the golden rule's path and fishes at the fleet's limit above it. That is
optimal only while the fleet can follow the path. Ahead of a spell when it cannot (a fast rise in K or in
price, or the end of the plan) it pays to leave the path early. So the plan here approaches a *target*: the
zero of the switching function (eq. 34), worked back from the end. Elsewhere the target is the golden rule.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from forecasting.management.control.golden_rule import Market, marginal_value
from forecasting.production.gompertz_fox.dynamics import WEIGHTS, Floats, GompertzStock, Steps, node_times
from forecasting.results import CannotFit
from phrasing import say

# Effort can change twice a month; finer steps move the present value by less than 0.01%.
STEPS_A_YEAR = 24
STEP = 1 / STEPS_A_YEAR
# The switching function is held at levels of ln biomass about this far apart.
SPACING = 0.01
# Targets are sought this far in ln biomass above the most that the stock can reach.
HEADROOM = 0.5
# Rounding allowed in ln biomass when asking whether a level was reached.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class EffortPlan:
    """`biomass` is at the start of each year and at the end of the last; the rest are yearly totals."""

    first_year: int
    biomass: Floats
    effort: Floats
    catch: Floats
    present_value: float
    # Years until the stock first meets its target; None if it does not before the plan ends.
    arrival: float | None = None


@dataclass(frozen=True)
class _Room:
    """The least ln biomass at each time, the greatest worth a look, and the most effort."""

    floors: Floats
    top: float
    fleet_limit: float


def follow(
    stock: GompertzStock, market: Market, first_year: int, biomass: float, effort: Floats
) -> EffortPlan:
    """What comes of fishing at these yearly rates of effort, one for each `STEP` (eq. 32)."""
    path = stock.project(first_year, biomass, effort, STEP)
    catch_rate = stock.q * effort[:, None] * path.inside
    inner = node_times(first_year, len(effort), STEP)
    profit_rate = market.price.at(inner) * catch_rate - market.cost * effort[:, None]
    discounted = _discount_factor(market, first_year, inner) * profit_rate
    return EffortPlan(
        first_year,
        biomass=path.edges[::STEPS_A_YEAR],
        effort=effort.reshape(-1, STEPS_A_YEAR).mean(axis=1),
        catch=(catch_rate @ WEIGHTS).reshape(-1, STEPS_A_YEAR).mean(axis=1),
        present_value=float(STEP * (discounted @ WEIGHTS).sum()),
    )


def most_rapid_approach(
    stock: GompertzStock,
    market: Market,
    first_year: int,
    biomass: float,
    *,
    years: int,
    fleet_limit: float,
    final_biomass: float | None = None,
    collapse_threshold: float = 0.1,
) -> EffortPlan:
    """The plan of greatest present value from `biomass` at the start of `first_year`.

    It leaves at least `final_biomass`, and never fishes the stock under `collapse_threshold` × K. With no
    final biomass, the fish left at the end keep their value, so it does not close by fishing them out.
    """
    if stock.r <= stock.cycle.r_amplitude:
        raise CannotFit.say(
            "The growth rate is zero or negative in part of its cycle, so no fishing plan is optimal."
        )
    times = first_year + STEP * np.arange(years * STEPS_A_YEAR + 1)
    steps = stock.steps(first_year, len(times) - 1, STEP)
    closed = stock.project(first_year, biomass, np.zeros(len(times) - 1), STEP).edges
    if final_biomass is not None:
        _require_reachable(final_biomass, float(closed[-1]), first_year + years)
    collapse = collapse_threshold * stock.K
    floors = _floors(steps, np.log(closed), math.log(final_biomass or collapse), math.log(collapse))
    room = _Room(floors, math.log(closed.max()) + HEADROOM, fleet_limit)
    targets = _targets(stock, market, times, steps, room, leftover_counts=final_biomass is None)

    effort, arrival, level = np.empty(len(times) - 1), None, math.log(biomass)
    for i, target in enumerate(targets[1:]):
        unfished = steps.decay[i] * level + steps.growth[i]
        wanted = (unfished - target) / steps.exposure[i]
        effort[i] = min(max(wanted, 0.0), fleet_limit)
        level = unfished - steps.exposure[i] * effort[i]
        # Meeting the floor that leads to the final biomass is no arrival at the optimum.
        if arrival is None and abs(level - target) < TOLERANCE and target > floors[i + 1] + TOLERANCE:
            arrival = (i + 1) * STEP
    return replace(follow(stock, market, first_year, biomass, effort), arrival=arrival)


def _discount_factor(market: Market, first_year: int, time: Floats) -> Floats:
    """exp(−∫δ) from the start of the plan (eq. 30)."""
    edges = first_year + STEP * np.arange(math.ceil((time.max() - first_year) / STEP) + 1)
    accumulated = np.append(0.0, np.cumsum(STEP * market.discount.at(edges[:-1] + STEP / 2)))
    return np.asarray(np.exp(-np.interp(time, edges, accumulated)))


def _require_reachable(final_biomass: float, most: float, year: int) -> None:
    if final_biomass > most * (1 + TOLERANCE):
        raise CannotFit(
            say(
                "Even with no fishing the stock reaches only {most} t by {year}, short of the {asked} t "
                "asked for.",
                most=most,
                asked=float(final_biomass),
                year=year,
            ).with_remedy(say("Lower {final_biomass} or raise {planning_years}."))
        )


def _floors(steps: Steps, closed: Floats, final: float, collapse: float) -> Floats:
    """The least ln biomass at each time from which a closure still keeps both promises.

    No floor can ask for more than `closed`, the path with no fishing at all.
    """
    floors = closed.copy()
    floors[-1] = min(max(final, collapse), closed[-1])
    for i in reversed(range(len(closed) - 1)):
        floors[i] = min(max((floors[i + 1] - steps.growth[i]) / steps.decay[i], collapse), closed[i])
    return floors


def _targets(
    stock: GompertzStock,
    market: Market,
    times: Floats,
    steps: Steps,
    room: _Room,
    leftover_counts: bool,
) -> Floats:
    """The best ln biomass at each time after the first, given what the fleet can do afterwards."""
    weights = _discount_factor(market, round(times[0]), times)

    def gain_now(i: int, levels: Floats) -> Floats:
        tonnes = np.exp(levels)
        return np.asarray(STEP * weights[i] * tonnes * marginal_value(stock, market, times[i], tonnes))

    # `gain` is the present value of being a little higher.
    levels = np.append(np.arange(room.floors[-1], room.top, SPACING), room.top)
    gain = gain_now(-1, levels) / 2
    if not leftover_counts:
        gain -= weights[-1] * (market.price.at(times[-1]) * np.exp(levels) - market.cost / stock.q)
    targets = np.full(len(times), np.nan)
    for i in reversed(range(len(times) - 1)):
        split, target = _best_level(levels, gain)
        targets[i + 1] = target
        # Lower levels come of a closure and higher ones of full effort. From any level in between the target
        # is within reach, so there today's level makes no difference to the future.
        reach = steps.exposure[i] * room.fleet_limit
        unfished = np.concatenate([levels[:split], [target, target + reach], levels[split:] + reach])
        later = steps.decay[i] * np.concatenate([gain[:split], [0, 0], gain[split:]])
        levels, later = _fill((unfished - steps.growth[i]) / steps.decay[i], later, room.floors[i], room.top)
        gain = gain_now(i, levels) + later
    return targets


def _best_level(levels: Floats, gain: Floats) -> tuple[int, float]:
    """Where the gain from rising further turns to a loss, and how many levels lie below there."""
    if gain[0] <= 0:
        return 0, float(levels[0])
    if gain.min() > 0:
        return len(levels), float(levels[-1])
    i = int(np.argmax(gain <= 0))
    return i, float(np.interp(0.0, gain[[i, i - 1]], levels[[i, i - 1]]))


def _fill(levels: Floats, values: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Cut a broken line to [low, high] and add levels in its gaps. A fixed grid would blur its jumps."""
    inside = (levels > low) & (levels < high)
    ends = np.interp([low, high], levels, values)
    levels = np.concatenate([[low], levels[inside], [high]])
    values = np.concatenate([ends[:1], values[inside], ends[1:]])
    grid = np.arange(low, high - SPACING, SPACING)[1:]
    places = np.searchsorted(levels, grid)
    in_gap = levels[places] - levels[places - 1] > 2 * SPACING
    places, added = places[in_gap], grid[in_gap]
    return np.insert(levels, places, added), np.insert(values, places, np.interp(added, levels, values))
