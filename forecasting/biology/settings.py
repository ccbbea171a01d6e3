"""Settings of the recruitment, growth and size-limit analyses. No default belongs to any one species."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from forecasting.results import CannotFit
from forecasting.setting_types import AS_LIST, Options, YearSpan, setting
from phrasing import Invalid, say

# The spawning ratio that stands in for fishing at Fmsy.
TARGET_RATIO = 0.4


def _younger_first(ages: tuple[float, float]) -> tuple[float, float]:
    if ages[0] >= ages[1]:
        raise Invalid.say("write two different ages, the younger first, as in 1.5,5.5")
    return ages


AgePair = Annotated[tuple[NonNegativeFloat, NonNegativeFloat], AS_LIST, AfterValidator(_younger_first)]
Fraction = Annotated[float, Field(gt=0, lt=1)]


class BiologyOptions(Options):
    birth_weight: PositiveFloat | None = setting(
        None, say("Weight at hatching, in g; if unset, it follows from birth_length.")
    )
    birth_length: PositiveFloat | None = setting(None, say("Length at hatching, in mm."))
    asymptotic_length: PositiveFloat | None = setting(
        None, say("Mean length that very old fish approach (L∞), in mm.")
    )
    growth_k: PositiveFloat | None = setting(
        None,
        say("Von Bertalanffy's k, per year. If it is unset, ICES's rules take that of the fitted curve."),
    )
    maturity_length: PositiveFloat | None = setting(
        None, say("Length at which half of the fish are mature, in mm.")
    )
    natural_mortality: float | None = setting(
        None, say("Instantaneous natural mortality (M), per year."), ge=0.001, le=50
    )
    fishing_mortality: NonNegativeFloat | None = setting(
        None,
        say(
            "Yearly fishing mortality (F) for comparing size limits. The default is the catch curve's recent"
            " total mortality minus natural_mortality."
        ),
    )
    anchor_ages: AgePair | None = setting(
        None,
        say(
            "Two ages, in years. The growth curve passes through their mean weights. The default is the pair"
            " that fits all ages best."
        ),
    )
    age_class_offset: float = setting(
        0.5, say("Years to add to an age class to get the mean age of its fish."), ge=0, le=1
    )
    class_zero_age: float | None = setting(
        None,
        say("Mean age, in years, of the fish weighed in age class 0; if unset, age_class_offset."),
        gt=0,
        lt=1,
    )
    legal_length: PositiveFloat | None = setting(None, say("Minimum legal length, in mm."))
    proposed_lengths: Annotated[tuple[PositiveFloat, ...], AS_LIST] = setting(
        (), say("Other minimum lengths to compare with the legal one, in mm.")
    )
    undersize_threshold: Fraction | None = setting(
        None, say("A ground closes when more than this fraction of sampled fish are under legal_length.")
    )
    oldest_young_age: int = setting(
        1, say("Oldest age class, in years, that counts as young fish in the catch."), ge=0
    )
    young_share_threshold: Fraction | None = setting(
        None, say("The assessment warns when more than this fraction of the catch is young fish.")
    )
    catch_curve_ages: AgePair | None = setting(
        None,
        say("First and last age class of the catch curve. The default is all ages above the commonest one."),
    )
    recruitment_years: YearSpan | None = setting(
        None, say("First and last year of recruits to fit; if unset, all.")
    )
    outlook_concentrations: Annotated[tuple[PositiveFloat, ...], AS_LIST] = setting(
        (0.5, 1.0, 1.5, 2.0),
        say("The recruitment outlook is repeated for each of these spawner concentrations (1 is average)."),
    )

    @model_validator(mode="after")
    def _smaller_than_grown(self) -> Self:
        if self.birth_length and self.asymptotic_length and self.birth_length >= self.asymptotic_length:
            raise Invalid.say("birth_length must be less than asymptotic_length")
        if self.maturity_length and self.asymptotic_length and self.maturity_length >= self.asymptotic_length:
            raise Invalid.say("maturity_length must be less than asymptotic_length")
        return self

    @property
    def length_unit(self) -> str:
        """No setting, since every length is converted to this on import."""
        return "mm"

    @property
    def size_limits(self) -> tuple[float, ...]:
        """The legal length, if there is one, and then each proposed length, once."""
        legal = () if self.legal_length is None else (self.legal_length,)
        return tuple(dict.fromkeys(legal + self.proposed_lengths))

    def required(self, *names: str) -> tuple[float, ...]:
        """The values of these numeric settings. Raises `CannotFit`, naming all those that are unset."""
        missing = [name for name in names if getattr(self, name) is None]
        if missing:
            raise CannotFit.say(
                "This analysis needs a value for these settings: {names}.", names=", ".join(missing)
            )
        return tuple(getattr(self, name) for name in names)
