"""The greatest effort that keeps a stock above its collapse threshold (Borbón González 2002, V.2)."""

from numpy.typing import ArrayLike

from forecasting.production.gompertz_fox.dynamics import Floats, GompertzStock
from forecasting.results import CannotFit


def greatest_viable_effort(stock: GompertzStock, collapse_threshold: float, time: ArrayLike = 0.0) -> Floats:
    """The effort that holds the stock *at* `collapse_threshold` × K: a limit, never a target (eq. 113, 123).

    The threshold is a fixed biomass, so the limit rises and falls with r(t) and K(t). It is zero where the
    stock would not grow at the threshold even unfished.
    """
    if not 0 < collapse_threshold < 1:
        raise CannotFit.say(
            "The collapse threshold is a fraction of K between 0 and 1, such as 0.1, not {value}.",
            value=f"{collapse_threshold:g}",
        )
    return stock.balancing_effort(time, collapse_threshold * stock.K).clip(min=0)
