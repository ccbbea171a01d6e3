"""From the arguments of `assess` and `advise` to the records that the models take."""

import difflib
from collections.abc import Mapping
from datetime import date
from typing import TypeVar

from pydantic import ValidationError

from forecasting.production.inputs.records import Records
from forecasting.production.inputs.slips import screened
from forecasting.production.inputs.user_tables import checked_annual, checked_tidy
from forecasting.production.settings import StockOptions
from phrasing import Text, say

Settings = TypeVar("Settings", bound=StockOptions)

# What a year that is not over can give only in part. A survey of that year is whole.
SO_FAR = ["catch", "effort", "other_catch", "index", "cpue"]


def checked_options(kind: type[Settings], settings: Mapping[str, object], function: str) -> Settings:
    for name in settings.keys() - kind.model_fields.keys():
        near = difflib.get_close_matches(name, kind.model_fields, n=1)
        hint = f"; did you mean '{near[0]}'?" if near else ""
        raise TypeError(f"{function} has no setting '{name}'{hint}")
    try:
        return kind.model_validate(dict(settings))
    except ValidationError as error:
        faults = (": ".join([*map(str, fault["loc"][:1]), fault["msg"]]) for fault in error.errors())
        raise ValueError("; ".join(faults)) from None


def user_records(
    annual: object, options: StockOptions, surveys: object, fleet: object, *, needs_catch: bool = True
) -> tuple[Records, list[Text]]:
    """With a word on what was left out: any slip, and the last year if it is the one in course."""
    yearly, today = checked_annual(annual, needs_catch=needs_catch), date.today()
    if "cpue" in yearly and yearly["cpue"].isna().all():
        yearly = yearly.drop(columns="cpue")
    classes = checked_tidy(fleet, "fleet", "vessel_class", ("catch", "effort"))
    current, left_out = today.year - (today.month < options.assessment_year_start), []
    if "catch" in yearly and yearly["catch"].last_valid_index() == current:
        yearly.loc[current, yearly.columns.intersection(SO_FAR)] = float("nan")
        classes = classes if classes.empty else classes[classes["year"] != current]
        left_out.append(say("{year} is not over, so its catch and effort were left out.", year=current))
    yearly, surveyed, slips = screened(
        yearly, checked_tidy(surveys, "surveys", "survey", ("biomass",)), options
    )
    return Records(yearly, options, surveyed, classes), [*(slip.text for slip in slips), *left_out]
