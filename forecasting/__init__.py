"""The science of cardumen: frames in, results out.

The names in `__all__` are the public interface. They load on first use, so that reading a setting
does not pay for importing statsmodels.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from forecasting.results import CannotFit, NotIdentifiable
from phrasing.catalogues import register

if TYPE_CHECKING:
    from forecasting.management.advice.advise import advise, spawning_ratio
    from forecasting.monthly.forecast import forecast
    from forecasting.production.assess import assess
    from forecasting.season.review import review_season
    from forecasting.trips.standardise import standardise

register(__name__)

__all__ = [
    "CannotFit",
    "NotIdentifiable",
    "advise",
    "assess",
    "forecast",
    "review_season",
    "spawning_ratio",
    "standardise",
]

_HOMES = {
    "advise": "forecasting.management.advice.advise",
    "spawning_ratio": "forecasting.management.advice.advise",
    "forecast": "forecasting.monthly.forecast",
    "assess": "forecasting.production.assess",
    "review_season": "forecasting.season.review",
    "standardise": "forecasting.trips.standardise",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
