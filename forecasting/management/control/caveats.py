"""What every optimal policy says of itself, whichever model it comes from."""

from collections.abc import Sequence

from forecasting.results import spell_years
from phrasing import Text, say


def collapse_limit(effort: float, threshold: float) -> Text:
    return say(
        "A lasting effort of {effort} a year would take the stock down to its collapse threshold, "
        "{percent}% of carrying capacity. It is a limit to stay far from, never an option.",
        effort=effort,
        percent=100 * threshold,
    )


def assumed_fleet_limit(limit: float) -> Text:
    return say(
        "With no fleet_limit set, the plan allows an effort of {limit} a year: the most on record, "
        "or what the optimum needs if that is more.",
        limit=limit,
    )


def past_effort(years_above: Sequence[int]) -> Text:
    if years_above:
        return say("Effort was above the economic optimum in {years}.", years=spell_years(years_above))
    return say("Effort was above the economic optimum in no year on record.")
