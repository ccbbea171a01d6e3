"""The base of every group of options, and the forms in which people type their values."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from phrasing import Invalid, Text, say
from phrasing.slips.slip import checked_periods


class Options(BaseModel):
    """Each field is a fishery setting: its name is public, and its value can be given as typed text."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def setting(default: object, description: Text, **limits: Any) -> Any:
    """Pydantic keeps the description's English, by which its translation is found."""
    return Field(default, description=description.en, **limits)


class ConfirmedSetting(Options):
    confirmed: Annotated[tuple[str, ...], BeforeValidator(checked_periods)] = setting(
        (), say("Years or months whose figures look like slips and are right, as in 2024,2025-03.")
    )


def _split_list(value: object) -> object:
    if isinstance(value, str):
        return [part.strip() for part in value.split(",") if part.strip()]
    return value


def _split_pairs(value: object) -> object:
    if not isinstance(value, str):
        return value
    pairs = [part.rpartition(":") for part in value.split(",") if part.strip()]
    if not all(colon for _, colon, _ in pairs):
        raise Invalid.say("write pairs with a colon, separated by commas, as in 1:0.25,2:0.5")
    return {key.strip(): entry.strip() for key, _, entry in pairs}


def _split_years(value: object) -> object:
    if not isinstance(value, str):
        return value
    found = re.fullmatch(r"\s*(\d{4})\s*-\s*(\d{4})\s*", value)
    if not found:
        raise Invalid.say("write the first and last year, as in 1983-1987")
    return found.groups()


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise Invalid.say("the first year must not come after the last")
    return years


# For use in `Annotated`: "a,b,c" as a tuple, and "a:1,b:2" as a dict.
AS_LIST = BeforeValidator(_split_list)
AS_PAIRS = BeforeValidator(_split_pairs)

YearSpan = Annotated[tuple[int, int], BeforeValidator(_split_years), AfterValidator(_in_order)]
