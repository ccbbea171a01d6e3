"""The settings of the monthly forecasts."""

from typing import Annotated

from pydantic import AfterValidator, Field

from forecasting.options import AS_LIST, Options

# Two years: by then every model has gone back to its seasonal profile, and no backtest could vouch for more.
LONGEST_HORIZON = 24
LONGEST_UPWELLING_LAG = 12

CalendarMonth = Annotated[int, Field(ge=1, le=12)]


def _leave_a_season(months: tuple[int, ...]) -> tuple[int, ...]:
    if len(set(months)) == 12:
        raise ValueError("leave at least one month of the year open")
    return tuple(sorted(set(months)))


class MonthlyOptions(Options):
    horizon: int = Field(6, ge=1, le=LONGEST_HORIZON, description="How many months ahead to forecast.")
    upwelling_lag: int = Field(
        2,
        ge=0,
        le=LONGEST_UPWELLING_LAG,
        description="Months between upwelling and its effect on the fishery.",
    )
    closed_months: Annotated[tuple[CalendarMonth, ...], AS_LIST, AfterValidator(_leave_a_season)] = Field(
        (), description="Calendar months (1 to 12) in which fishing is closed every year, as in 8,9."
    )
    season_start: CalendarMonth = Field(
        1, description="The calendar month (1 to 12) that opens the twelve months of a season's total catch."
    )
