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
        say("The limit in force, in tonnes or as in 2025:900; if unset, the quota or the last advice."),
    )
    interim_catch: TonnesByYear = setting(
        None,
        say("Tonnes assumed for the year after the data, as in 2026:900. The advice is then for the next."),
    )
    max_change: float = setting(
        0.3,
        say("The fraction by which the catch limit may change in a year. It lifts when the stock is low."),
        gt=0,
    )
    catch_options: Annotated[tuple[NonNegativeFloat, ...], AS_LIST] = setting(
        (), say("Further catches, in tonnes, whose risks to show beside the limit's.")
    )
    reference_years: YearSpan | None = setting(
        None, say("First and last year from which ICES's rules take their reference levels; all if unset.")
    )
    first_capture_length: PositiveFloat | None = setting(
        None,
        say("Length at first capture for ICES's rules, in mm; if unset, it comes from the length samples."),
    )
    growth_k: PositiveFloat | None = setting(
        None,
        say("Von Bertalanffy's k for ICES's rules, per year; if unset, that of the fitted growth curve."),
    )
