"""The settings of the stock models and of the advice."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from forecasting.setting_types import AS_LIST, AS_PAIRS, ConfirmedSetting, YearSpan, setting
from phrasing import Invalid, say


def _two_ends(value: object) -> object:
    ends = value.split(",") if isinstance(value, str) else value
    if isinstance(ends, list | tuple) and len(ends) != 2:
        raise Invalid.say("write the low and the high end with a comma between them, as in 0.2,0.8")
    return ends


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise Invalid.say("the low end must be below the high end")
    return ends


# The central 95% of a lognormal prior.
PriorRange = Annotated[
    tuple[PositiveFloat, PositiveFloat], BeforeValidator(_two_ends), AfterValidator(_rising)
]
DiscountRate = Annotated[float, Field(ge=0, lt=1)]
CalendarMonth = Annotated[int, Field(ge=1, le=12)]

Resilience = Literal["very-low", "low", "medium", "high"]
# FishBase's classes as ranges of r (Froese and others 2017).
GROWTH_RATES: dict[Resilience, tuple[float, float]] = {
    "very-low": (0.015, 0.1),
    "low": (0.05, 0.5),
    "medium": (0.2, 0.8),
    "high": (0.6, 1.5),
}


def _as_class(value: object) -> object:
    """FishBase itself writes "Very low"."""
    return "-".join(value.lower().replace("_", " ").split()) if isinstance(value, str) else value


def _breaks(value: object) -> object:
    """An index may be named more than once, as in cpue:2005,cpue:2016."""
    if isinstance(value, dict):
        return {name: [years] if isinstance(years, int | str) else years for name, years in value.items()}
    if not isinstance(value, str):
        return value
    breaks: dict[str, list[str]] = {}
    for name, _, year in (part.rpartition(":") for part in value.split(",") if part.strip()):
        if not name.strip():
            raise Invalid.say("write each index and year with a colon, as in cpue:2016,acoustic:2009")
        breaks.setdefault(name.strip(), []).append(year.strip())
    return breaks


Breaks = Annotated[dict[str, tuple[Annotated[int, Field(ge=1000, le=9999)], ...]], BeforeValidator(_breaks)]


class StockOptions(ConfirmedSetting):
    # What is fitted.
    live_weight_factor: float = setting(
        1.0, say("Tonnes of live fish removed from the stock per tonne landed."), gt=0
    )
    assessment_years: YearSpan | None = setting(
        None, say("First and last year of the dynamic stock models; all years if unset.")
    )
    equilibrium_years: YearSpan | None = setting(
        None, say("First and last year of the equilibrium yield fits; all years if unset.")
    )
    reference_class: str | None = setting(
        None, say("The vessel class whose effort is the unit of standard effort.")
    )
    absolute_surveys: Annotated[tuple[str, ...], AS_LIST] = setting(
        (), say("Surveys that measure the whole stock in tonnes; others give only its trend.")
    )
    ignored_surveys: Annotated[tuple[str, ...], AS_LIST] = setting(
        (),
        say(
            "Surveys or indices to leave out of the dynamic stock models. The trips' index is 'standardised'."
        ),
    )
    assessment_year_start: CalendarMonth = setting(
        1,
        say(
            "The month in which the assessment year starts. A year that starts in October 2024 is called "
            "2024."
        ),
    )
    index_month: Annotated[dict[str, CalendarMonth], AS_PAIRS] = setting(
        {},
        say(
            "The month in which each index is measured, as in acoustic:11. The default is the start of the "
            "year."
        ),
    )
    index_breaks: Breaks = setting(
        {}, say("Years from which an index has a new catchability, as in cpue:2016.")
    )
    resilience: Annotated[Resilience | None, BeforeValidator(_as_class)] = setting(
        None,
        say(
            "The species' resilience in FishBase: very-low, low, medium or high. It gives the default "
            "prior_r."
        ),
    )

    # The dynamic models.
    unfished_start: bool = setting(
        False, say("Whether the stock was at carrying capacity in the first year assessed.")
    )
    production_shape: float = setting(
        2.0,
        say("Shape of the state-space model's production curve: 2 is Schaefer's and 1 is Fox's."),
        ge=0.5,
        le=4,
    )
    catchability_drift: bool = setting(
        False, say("Whether the state-space model lets the fleet's catchability drift at a steady rate.")
    )
    sst_effect: bool = setting(
        False, say("Whether the state-space model lets the year's SST affect the stock's growth.")
    )
    zero_mean_growth: bool = setting(
        False, say("Whether the Gompertz-Fox models' periodic growth rate has mean zero, as published.")
    )

    # The state-space priors. docs/science/stock-models.md gives the reason for each default.
    prior_r: PriorRange = setting((0.05, 1.5), say("95% prior range of the intrinsic growth rate, per year."))
    prior_k: PriorRange | None = setting(
        None,
        say(
            "95% prior range of carrying capacity, in live tonnes. The default is 1 to 100 times the top "
            "catch."
        ),
    )
    prior_initial_depletion: PriorRange = setting(
        (0.2, 1.5), say("95% prior range of the first year's biomass over carrying capacity.")
    )
    prior_process_sd: PriorRange = setting(
        (0.02, 0.5), say("95% prior range of the yearly standard deviation of log biomass.")
    )
    prior_observation_sd: PriorRange = setting(
        (0.05, 0.8), say("95% prior range of the standard deviation of each log index.")
    )

    # The advice.
    collapse_threshold: float = setting(
        0.1, say("The fraction of carrying capacity below which a stock has collapsed."), gt=0, lt=1
    )
    harvest_rule_floor: float = setting(
        0.5, say("The B/Bmsy at or below which the harvest rule closes the fishery."), ge=0
    )
    harvest_rule_trigger: float = setting(
        1.0, say("The B/Bmsy below which the harvest rule starts to cut fishing."), gt=0
    )
    harvest_rule_fraction: float = setting(
        0.75, say("The fraction of Fmsy that the harvest rule allows above its trigger."), gt=0, le=1
    )

    # The economics.
    price: PositiveFloat | None = setting(None, say("Price of a landed tonne."))
    cost: float | None = setting(None, say("Cost of one unit of effort, in the currency of the price."), ge=0)
    discount_rate: DiscountRate | None = setting(None, say("Yearly discount rate as a fraction: 0.05 is 5%."))
    price_by_year: Annotated[dict[int, PositiveFloat], AS_PAIRS] = setting(
        {}, say("Prices of a landed tonne in particular years, as in 1988:50,1992:65.")
    )
    discount_by_year: Annotated[dict[int, DiscountRate], AS_PAIRS] = setting(
        {}, say("Discount rates in particular years, as in 1988:0.05,1992:0.08.")
    )
    fleet_limit: PositiveFloat | None = setting(
        None, say("The most effort that the fleet can make in a year.")
    )
    final_biomass: PositiveFloat | None = setting(
        None, say("Tonnes of stock that the optimal policy must leave at the end of its plan.")
    )
    planning_years: int = setting(20, say("Years that the optimal policy looks ahead."), ge=1, le=200)

    @model_validator(mode="before")
    @classmethod
    def _growth_from_resilience(cls, given: object) -> object:
        if isinstance(given, dict) and "prior_r" not in given:
            for name, rates in GROWTH_RATES.items():
                if name == _as_class(given.get("resilience")):
                    return given | {"prior_r": rates}
        return given

    @model_validator(mode="after")
    def _floor_below_trigger(self) -> Self:
        if self.harvest_rule_floor >= self.harvest_rule_trigger:
            raise Invalid.say("harvest_rule_floor must be below harvest_rule_trigger")
        return self
