"""The most rapid approach to the optimal biomass, and its present value (Borbón González 2002, III.5.2).

Eq. 44 closes the fishery under the golden rule's path and fishes at the fleet's limit above it. That is
optimal only while the fleet can follow the path. Ahead of a spell when it cannot (a fast rise in K or in
price, or the end of the plan) it pays to leave the path early. So the plan here approaches a *target*: the
zero of the switching function (eq. 34), worked back from the end. Elsewhere the target is the golden rule.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from forecasting.management.golden_rule import Market, golden_biomass, marginal_value
from forecasting.management.gompertz import WEIGHTS, Floats, GompertzStock, Steps, node_times
from forecasting.results import CannotFit, say

# Effort can change twice a month; finer steps move the present value by less than 0.01%.
STEPS_A_YEAR = 24
STEP = 1 / STEPS_A_YEAR
# The switching function is held at levels of ln biomass about this far apart.
SPACING = 0.01
# Rounding allowed in ln biomass when asking whether a level was reached.
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Plan:
    """`biomass` is at the start of each year and at the end of the last; the rest are yearly totals."""

    first_year: int
    biomass: Floats
    effort: Floats
    catch: Floats
    present_value: float
    # Years until the stock first meets its target; None if it does not before the plan ends.
    arrival: float | None = None


def follow(stock: GompertzStock, market: Market, first_year: int, biomass: float, effort: Floats) -> Plan:
    """What comes of fishing at these yearly rates of effort, one for each `STEP` (eq. 32)."""
    path = stock.project(first_year, biomass, effort, STEP)
    catch_rate = stock.q * effort[:, None] * path.inside
    inner = node_times(first_year, len(effort), STEP)
    profit_rate = market.price.at(inner) * catch_rate - market.cost * effort[:, None]
    discounted = _discount_factor(market, first_year, inner) * profit_rate
    return Plan(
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
) -> Plan:
    """The plan of greatest present value from `biomass` at the start of `first_year`.

    It leaves at least `final_biomass`, and never fishes the stock under `collapse_threshold` × K. With no
    final biomass it ends on the golden rule, or as near as it can get, rather than fish the stock out.
    """
    if stock.r <= stock.cycle.r_amplitude:
        raise CannotFit(
            say(
                "The growth rate is zero or negative in part of its cycle, so no fishing plan is optimal.",
                "La tasa de crecimiento es cero o negativa en parte de su ciclo, así que ningún plan de "
                "pesca es óptimo.",
            )
        )
    times = first_year + STEP * np.arange(years * STEPS_A_YEAR + 1)
    steps = stock.steps(first_year, len(times) - 1, STEP)
    final = _final_biomass(stock, market, times, biomass, final_biomass)
    floors = _floors(steps, math.log(final), math.log(collapse_threshold * stock.K))
    targets = _targets(stock, market, times, steps, floors, fleet_limit, biomass)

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


def _final_biomass(
    stock: GompertzStock, market: Market, times: Floats, biomass: float, asked: float | None
) -> float:
    most = float(stock.project(times[0], biomass, np.zeros(len(times) - 1), STEP).edges[-1])
    if asked is None:
        return min(float(golden_biomass(stock, market, times[-1])), most)
    if asked > most * (1 + TOLERANCE):
        raise CannotFit(
            say(
                "Even with no fishing the stock reaches only {most} t by {year}, short of the {asked} t "
                "asked for. Lower final_biomass or raise planning_years.",
                "Aun sin pesca la población solo llega a {most} t en {year}, menos que las {asked} t "
                "pedidas. Reduzca final_biomass o aumente planning_years.",
                most=most,
                asked=float(asked),
                year=round(times[-1]),
            )
        )
    return asked


def _floors(steps: Steps, final: float, collapse: float) -> Floats:
    """The least ln biomass at each time from which a closure still keeps both promises."""
    floors = [max(final, collapse)]
    for decay, growth in zip(steps.decay[::-1], steps.growth[::-1], strict=True):
        floors.append(max((floors[-1] - growth) / decay, collapse))
    return np.array(floors[::-1])


def _targets(
    stock: GompertzStock,
    market: Market,
    times: Floats,
    steps: Steps,
    floors: Floats,
    fleet_limit: float,
    biomass: float,
) -> Floats:
    """The best ln biomass at each time after the first, given what the fleet can do afterwards."""
    # An unfished stock never passes the larger of its start and the greatest K; the margin is for roots.
    top = max(math.log(biomass), math.log(stock.K) + stock.cycle.k_amplitude, floors.max()) + 0.5
    weights = _discount_factor(market, round(times[0]), times)

    def gain_now(i: int, levels: Floats) -> Floats:
        tonnes = np.exp(levels)
        return np.asarray(STEP * weights[i] * tonnes * marginal_value(stock, market, times[i], tonnes))

    # `gain` is the present value of being a little higher. At the end, fish left in the sea are profit lost.
    levels = np.append(np.arange(floors[-1], top, SPACING), top)
    lost = weights[-1] * (market.price.at(times[-1]) * np.exp(levels) - market.cost / stock.q)
    gain = gain_now(-1, levels) / 2 - lost
    targets = np.full(len(times), np.nan)
    for i in reversed(range(len(times) - 1)):
        split, target = _best_level(levels, gain)
        targets[i + 1] = target
        # Lower levels come of a closure and higher ones of full effort. From any level in between the target
        # is within reach, so there today's level makes no difference to the future.
        reach = steps.exposure[i] * fleet_limit
        unfished = np.concatenate([levels[:split], [target, target + reach], levels[split:] + reach])
        later = steps.decay[i] * np.concatenate([gain[:split], [0, 0], gain[split:]])
        levels, later = _fill((unfished - steps.growth[i]) / steps.decay[i], later, floors[i], top)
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
