"""The settings of the stock models and of the advice."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from forecasting.options import AS_LIST, AS_PAIRS, Options, YearSpan


def _two_ends(value: object) -> object:
    ends = value.split(",") if isinstance(value, str) else value
    if isinstance(ends, list | tuple) and len(ends) != 2:
        raise ValueError("write the low and the high end with a comma between them, as in 0.2,0.8")
    return ends


def _rising(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] >= ends[1]:
        raise ValueError("the low end must be below the high end")
    return ends


# The central 95% of a lognormal prior.
PriorRange = Annotated[
    tuple[PositiveFloat, PositiveFloat], BeforeValidator(_two_ends), AfterValidator(_rising)
]
DiscountRate = Annotated[float, Field(ge=0, lt=1)]


class StockOptions(Options):
    # What is fitted.
    live_weight_factor: float = Field(
        default=1.0, gt=0, description="Tonnes of live fish removed from the stock per tonne landed."
    )
    assessment_years: YearSpan | None = Field(
        default=None, description="First and last year of the dynamic stock models; all years if unset."
    )
    equilibrium_years: YearSpan | None = Field(
        default=None, description="First and last year of the equilibrium yield fits; all years if unset."
    )
    reference_class: str | None = Field(
        default=None, description="The vessel class whose effort is the unit of standard effort."
    )
    absolute_surveys: Annotated[tuple[str, ...], AS_LIST] = Field(
        default=(), description="Surveys that measure the whole stock in tonnes; others give only its trend."
    )
    ignored_surveys: Annotated[tuple[str, ...], AS_LIST] = Field(
        default=(), description="Surveys or indices to leave out of the dynamic stock models."
    )

    # The dynamic models.
    unfished_start: bool = Field(
        default=False, description="Whether the stock was at carrying capacity in the first year assessed."
    )
    production_shape: float = Field(
        default=2.0,
        ge=0.5,
        le=4,
        description="Shape of the state-space model's production curve: 2 is Schaefer's and 1 is Fox's.",
    )
    catchability_drift: bool = Field(
        default=False,
        description="Whether the state-space model lets the fleet's catchability drift at a steady rate.",
    )
    sst_effect: bool = Field(
        default=False,
        description="Whether the state-space model lets the year's SST affect the stock's growth.",
    )
    zero_mean_growth: bool = Field(
        default=False,
        description="Whether the Gompertz-Fox models' periodic growth rate has mean zero, as published.",
    )

    # The state-space priors. docs/stock-models.md gives the reason for each default.
    prior_r: PriorRange = Field(
        default=(0.05, 1.5), description="95% prior range of the intrinsic growth rate, per year."
    )
    prior_k: PriorRange | None = Field(
        default=None,
        description="95% prior range of carrying capacity in live tonnes; 1 to 100 top catches if unset.",
    )
    prior_initial_depletion: PriorRange = Field(
        default=(0.2, 1.5), description="95% prior range of the first year's biomass over carrying capacity."
    )
    prior_process_sd: PriorRange = Field(
        default=(0.02, 0.5), description="95% prior range of the yearly standard deviation of log biomass."
    )
    prior_observation_sd: PriorRange = Field(
        default=(0.05, 0.8), description="95% prior range of the standard deviation of each log index."
    )

    # The advice.
    collapse_threshold: float = Field(
        default=0.1,
        gt=0,
        lt=1,
        description="The fraction of carrying capacity below which a stock has collapsed.",
    )
    harvest_rule_floor: float = Field(
        default=0.5, ge=0, description="The B/Bmsy at or below which the harvest rule closes the fishery."
    )
    harvest_rule_trigger: float = Field(
        default=1.0, gt=0, description="The B/Bmsy below which the harvest rule starts to cut fishing."
    )
    harvest_rule_fraction: float = Field(
        default=0.75,
        gt=0,
        le=1,
        description="The fraction of Fmsy that the harvest rule allows above its trigger.",
    )

    # The economics.
    price: PositiveFloat | None = Field(default=None, description="Price of a landed tonne.")
    cost: float | None = Field(
        default=None, ge=0, description="Cost of one unit of effort, in the currency of the price."
    )
    discount_rate: DiscountRate | None = Field(
        default=None, description="Yearly discount rate as a fraction: 0.05 is 5%."
    )
    price_by_year: Annotated[dict[int, PositiveFloat], AS_PAIRS] = Field(
        default={}, description="Prices of a landed tonne in particular years, as in 1988:50,1992:65."
    )
    discount_by_year: Annotated[dict[int, DiscountRate], AS_PAIRS] = Field(
        default={}, description="Discount rates in particular years, as in 1988:0.05,1992:0.08."
    )
    fleet_limit: PositiveFloat | None = Field(
        default=None, description="The most effort that the fleet can make in a year."
    )
    final_biomass: PositiveFloat | None = Field(
        default=None, description="Tonnes of stock that the optimal policy must leave at the end of its plan."
    )
    planning_years: int = Field(
        default=20, ge=1, le=200, description="Years that the optimal policy looks ahead."
    )

    @model_validator(mode="after")
    def _floor_below_trigger(self) -> Self:
        if self.harvest_rule_floor >= self.harvest_rule_trigger:
            raise ValueError("harvest_rule_floor must be below harvest_rule_trigger")
        return self
