"""Clark's golden rule for a Gompertz-Fox stock: the biomass that maximises the present value of profit.

With cost c a unit of effort, eq. 41 of Borbón González (2002) reduces to

    p r ln(K/x) − (r + δ)(p − c/(qx)) + dp/dt = 0,

which the thesis solves numerically and which has a closed form in Wright's omega function.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import wrightomega

from forecasting.management.control.viability import greatest_viable_effort
from forecasting.production.gompertz_fox.dynamics import Floats, GompertzStock, require_positive
from forecasting.results import CannotFit

# Points in each year for yearly means. A yearly price has a kink, which a Gauss rule would not forgive.
POINTS_A_YEAR = 48


@dataclass(frozen=True)
class YearlyValues:
    """A value for each year, joined by straight lines between mid-years and level beyond the ends."""

    years: tuple[int, ...]
    values: tuple[float, ...]

    @staticmethod
    def of(value: float | Mapping[int, float]) -> "YearlyValues":
        by_year = value if isinstance(value, Mapping) else {0: value}
        years = tuple(sorted(by_year))
        return YearlyValues(years, tuple(by_year[year] for year in years))

    @property
    def constant(self) -> bool:
        return len(set(self.values)) == 1

    def at(self, time: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(time, dtype=float), np.add(self.years, 0.5), self.values))

    def slope(self, time: ArrayLike) -> Floats:
        """The yearly rate of change; at a mid-year's kink, the mean of both sides."""
        time, instant = np.asarray(time, dtype=float), 2.0**-10
        return (self.at(time + instant) - self.at(time - instant)) / (2 * instant)


@dataclass(frozen=True)
class Market:
    """Price a tonne, cost a unit of effort in the same money, and the continuous yearly discount rate δ."""

    price: YearlyValues
    cost: float
    discount: YearlyValues

    @staticmethod
    def of(
        price: float | Mapping[int, float], cost: float, discount: float | Mapping[int, float]
    ) -> "Market":
        """From constants, or from values by year. Raises `CannotFit` for impossible ones."""
        market = Market(YearlyValues.of(price), cost, YearlyValues.of(discount))
        for value in market.price.values:
            require_positive(price=value)
        for name, value in [("cost", cost), *(("discount", rate) for rate in market.discount.values)]:
            if not (math.isfinite(value) and value >= 0):
                raise CannotFit.say(
                    "{name} must be zero or more, not {value}.", name=name, value=f"{value:g}"
                )
        if max(market.discount.values) > 1:
            raise CannotFit.say("The discount rate is a fraction a year: write 0.05 for 5%.")
        return market


@dataclass(frozen=True)
class SteadyOptimum:
    """`max_effort` is the collapse limit. A stock that is not `profitable` is best left unfished, at K."""

    biomass: float
    effort: float
    catch: float
    max_effort: float
    profitable: bool

    @property
    def viable(self) -> bool:
        """False when discounting is so heavy that the optimum lies under the collapse threshold."""
        return self.effort <= self.max_effort


def steady_optimum(
    r: float, K: float, q: float, price: float, cost: float, discount: float, collapse_threshold: float = 0.1
) -> SteadyOptimum:
    """The optimum when nothing varies (eq. 96, 98 and 113). Raises `CannotFit` for impossible parameters."""
    if r < 0:
        raise CannotFit.say("r must be above zero. Borbón González (2002) prints it negative: drop the sign.")
    require_positive(r=r, K=K, q=q)
    stock, market = GompertzStock(r, K, q), Market.of(price, cost, discount)
    with np.errstate(all="ignore"):
        max_effort = float(greatest_viable_effort(stock, collapse_threshold))
        profitable = price * q * K > cost
        biomass = float(golden_biomass(stock, market, 0.0)) if profitable else K
        effort = float(stock.balancing_effort(0.0, biomass)) if profitable else 0.0
    if not math.isfinite(q * effort * biomass + max_effort):
        raise CannotFit.say("These parameters give an optimum too extreme to compute. Check their units.")
    return SteadyOptimum(biomass, effort, q * effort * biomass, max_effort, profitable)


def marginal_value(stock: GompertzStock, market: Market, time: ArrayLike, biomass: ArrayLike) -> Floats:
    """The yearly gain from leaving one more tonne in the sea. The golden rule sets it to zero."""
    r, price = stock.growth_rate(time), market.price.at(time)
    margin = price - market.cost / (stock.q * np.asarray(biomass, dtype=float))
    growth = price * stock.q * stock.balancing_effort(time, biomass)
    return np.asarray(growth - (r + market.discount.at(time)) * margin + market.price.slope(time))


def golden_biomass(stock: GompertzStock, market: Market, time: ArrayLike) -> Floats:
    """The root of `marginal_value` at each time; NaN where r(t) ≤ 0, as a root is then no maximum."""
    r = stock.growth_rate(time)
    r = np.where(r > 0, r, np.nan)
    price, impatience = market.price.at(time), 1 + market.discount.at(time) / r
    # With u = ln(K/x), the rule reads u + weight × exp(u) = costless.
    costless = impatience - market.price.slope(time) / (price * r)
    if market.cost == 0:
        return np.asarray(stock.capacity(time) * np.exp(-costless))
    log_weight = np.log(impatience * market.cost / (price * stock.q)) - stock.log_capacity(time)
    omega = wrightomega(log_weight + costless)
    # Two forms of −u. Where ω is large, the second is a difference of nearly equal numbers.
    log_share = np.where(omega > 1, log_weight - np.log(np.maximum(omega, 1)), omega - costless)
    return np.asarray(stock.capacity(time) * np.exp(log_share))


def moments_of(years: ArrayLike) -> Floats:
    """Evenly spread times within each year, one row a year."""
    return np.asarray(np.add.outer(years, (np.arange(POINTS_A_YEAR) + 0.5) / POINTS_A_YEAR))


def holding_effort(stock: GompertzStock, market: Market, years: ArrayLike) -> Floats:
    """Each year's effort that keeps the stock on the golden rule's path (eq. 43).

    It takes the stock's growth less the rise of the path, and so is negative in a year when the path rises
    faster than an unfished stock could.
    """
    start, moments = np.asarray(years, dtype=float), moments_of(years)
    balancing = stock.balancing_effort(moments, golden_biomass(stock, market, moments)).mean(axis=-1)
    rise = np.log(golden_biomass(stock, market, start + 1) / golden_biomass(stock, market, start))
    return np.asarray(balancing - rise / stock.q)
