"""The settings of the monthly forecasts."""

import re
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from forecasting.quota import QuotaSetting
from forecasting.setting_types import AS_LIST, ConfirmedSetting, setting
from phrasing import Assignment, Invalid, say
from phrasing.calendar.spans import checked_days, checked_months

# Two years: by then every model has gone back to its seasonal profile, and no backtest could vouch for more.
LONGEST_HORIZON = 24
LONGEST_UPWELLING_LAG = 12

CalendarMonth = Annotated[int, Field(ge=1, le=12)]


def _leave_a_season(months: tuple[int, ...]) -> tuple[int, ...]:
    if len(set(months)) == 12:
        raise Invalid.say("leave at least one month of the year open")
    return tuple(sorted(set(months)))


def _no_dates(value: object) -> object:
    if isinstance(value, str) and re.search(r"\d{4}-\d", value):
        raise Invalid.say("dates go in {setting}", setting=Assignment("closures", "2026-11..2027-01"))
    return value


Months = Annotated[tuple[str, ...], BeforeValidator(checked_months)]
EveryYear = Annotated[
    tuple[CalendarMonth, ...], AS_LIST, BeforeValidator(_no_dates), AfterValidator(_leave_a_season)
]


class MonthlyOptions(ConfirmedSetting, QuotaSetting):
    horizon: int = setting(6, say("How many months ahead to forecast."), ge=1, le=LONGEST_HORIZON)
    upwelling_lag: int = setting(
        2, say("Months between upwelling and its effect on the fishery."), ge=0, le=LONGEST_UPWELLING_LAG
    )
    closed_months: EveryYear = setting(
        (), say("Calendar months (1 to 12) in which fishing is closed every year, as in 8,9.")
    )
    season_start: CalendarMonth = setting(
        1, say("The month (1 to 12) in which the season starts. A season lasts twelve months.")
    )
    closures: Annotated[tuple[str, ...], BeforeValidator(checked_days)] = setting(
        (), say("Closures by date, past or announced, as in 2026-11..2027-01,2027-04-15..2027-05-31.")
    )
    provisional: Months = setting((), say("Months whose figures are still incomplete, as in 2026-10."))
    one_off: Months = setting(
        (), say("Exceptional months that the forecast should not learn from, as in 2025-11..2026-04.")
    )
    parts: Annotated[tuple[str, ...], AS_LIST] = setting(
        (), say("The fisheries that add up to this one, as in north,south or cl-*.")
    )

    def quota_of(self, first_month: int, *, has_ended: bool = False) -> float | None:
        """For the season that opens in this month, counted from January 1970.

        A quota that names no season binds none that has ended.
        """
        if isinstance(self.quota, dict):
            return self.quota.get(1970 + first_month // 12)
        return None if has_ended else self.quota
