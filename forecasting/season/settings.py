"""The settings of the review within the season."""

from forecasting.management.advice.settings import LimitOptions
from forecasting.monthly.settings import MonthlyOptions
from forecasting.setting_types import setting
from phrasing import say


class SeasonOptions(LimitOptions, MonthlyOptions):
    escapement: float = setting(
        0.4, say("The share of spawners to leave at the season's end, as a fraction."), gt=0, lt=1
    )
