"""The settings of the catch limit."""

from typing import Annotated

from pydantic import NonNegativeFloat, PositiveFloat

from forecasting.biology.settings import BiologyOptions
from forecasting.production.settings import StockOptions
from forecasting.quota import QuotaSetting, TonnesByYear
from forecasting.setting_types import AS_LIST, YearSpan, setting
from phrasing import say


class LimitOptions(BiologyOptions, StockOptions, QuotaSetting):
    last_limit: TonnesByYear = setting(
        None,
        say(
            "The limit in force, in tonnes: 900, or 2025:900. The default is the quota, or else the last "
            "advice."
        ),
    )
    interim_catch: TonnesByYear = setting(
        None,
        say(
            "The catch expected in the year after the data, in tonnes. With 2026:900, the advice is for 2027."
        ),
    )
    max_change: float = setting(
        0.3,
        say("The largest yearly change in the limit, as a fraction. A low stock may get a larger cut."),
        gt=0,
    )
    catch_options: Annotated[tuple[NonNegativeFloat, ...], AS_LIST] = setting(
        (), say("Other catches, in tonnes, to add to the table of options.")
    )
    reference_years: YearSpan | None = setting(
        None, say("First and last year from which ICES's rules take their reference levels; all if unset.")
    )
    first_capture_length: PositiveFloat | None = setting(
        None,
        say("Length at first capture for ICES's rules, in mm; if unset, it comes from the length samples."),
    )
