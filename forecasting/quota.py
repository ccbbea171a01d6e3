"""The quota, which the monthly outlook and the catch limit both heed, and amounts that are typed like it."""

import re
from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field, TypeAdapter

from forecasting.setting_types import AS_PAIRS, Options, setting
from phrasing import Invalid, say

# To whoever writes 10.000 it may be ten thousand.
POINTED = re.compile(r"(?<![\d.])[1-9]\d{0,2}\.\d{3}(?!\d)")


def _tonnes(value: object) -> float | dict[int, float] | None:
    """One complaint serves for both forms, where pydantic would give one for each."""
    by_season = isinstance(value, Mapping) or ":" in str(value)
    try:
        # As ten tonnes, 10.000 would close the fishery.
        if isinstance(value, str) and POINTED.search(value):
            raise ValueError(value)
        if isinstance(value, str) and by_season and value.count(":") != len(_SEASONS.validate_python(value)):
            raise ValueError(value)
        return _SEASONS.validate_python(value) if by_season else _TONNES.validate_python(value)
    except ValueError:
        raise Invalid.say(
            "write tonnes, zero or more and with no separator of thousands, as in 10000, or once for "
            "each season, as in 2026:10000,2027:8000"
        ) from None


Tonnes = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_TONNES: TypeAdapter[float | None] = TypeAdapter(Tonnes | None)
_SEASONS: TypeAdapter[dict[int, float]] = TypeAdapter(
    Annotated[dict[Annotated[int, Field(ge=1800, le=2199)], Tonnes], AS_PAIRS]
)
TonnesByYear = Annotated[float | dict[int, float] | None, BeforeValidator(_tonnes)]


class QuotaSetting(Options):
    quota: TonnesByYear = setting(
        None,
        say("The quota in tonnes: 10000 from this season on, or 2026:10000,2027:8000 by opening year."),
    )
