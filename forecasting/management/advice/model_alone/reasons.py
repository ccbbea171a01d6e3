"""The advice in words that a bulletin can print."""

from collections.abc import Sequence

from forecasting.production.checks.objections import DOUBTS
from forecasting.production.fit import Interval
from forecasting.production.stock_data import FEWEST_YEARS, StockData
from forecasting.results import Check
from phrasing import Text, joined, listed, say

# Under this many years, length is the first thing that a record lacks.
_SHORT_RECORD = 15


def allowance(by_rule: float, most_profitable: float | None) -> Text:
    """Catches to two figures, which is more than any of these models knows."""
    if by_rule <= 0:
        return say("the harvest rule allows no fishing")
    allowed = say("the harvest rule allows landings of up to about {catch} t", catch=float(f"{by_rule:.2g}"))
    if most_profitable is None or most_profitable >= by_rule:
        return allowed
    if most_profitable <= 0:
        return say("{allowed}, though fishing would not pay", allowed=allowed)
    return say(
        "{allowed}, though about {catch} t would pay best in the long run",
        allowed=allowed,
        catch=float(f"{most_profitable:.2g}"),
    )


def advice(model: str, year: int, b_bmsy: Interval, action: Text) -> Text:
    return say(
        "By the {model} model, the stock begins {year} at {value}% of its most productive size (likely "
        "between {lower}% and {upper}%), and {action}.",
        model=model,
        year=year,
        action=action,
        value=round(100 * b_bmsy.value),
        lower=round(100 * b_bmsy.lower),
        upper=round(100 * b_bmsy.upper),
    )


def doubt(objections: Sequence[Check], allows_more: bool) -> Text:
    why = _why(objections)
    if allows_more:
        return say(
            "This advice is doubtful, because {why}, and is no ground for fishing harder than now.", why=why
        )
    return say("This advice is doubtful, because {why}.", why=why)


def no_advice(reason: Text, data: StockData | None) -> Text:
    opening = say("No stock model can advise on catch or effort.")
    remedy = say("What would help: {wants}.", wants=listed(_wants(data)))
    return joined([opening, reason, remedy])


def nothing_passed(objections: Sequence[Check]) -> Text:
    return say(
        "The main stock model failed its checks, because {why}, and no other can stand in for it.",
        why=_why([check for check in objections if check.outcome == "failed"]),
    )


def _why(objections: Sequence[Check]) -> Text:
    return listed([DOUBTS[check.name] for check in objections])


def _wants(data: StockData | None) -> list[Text]:
    if data is None or not data.indices:
        return [
            say(
                "{least} or more years of catch together with effort or an index of abundance",
                least=FEWEST_YEARS,
            )
        ]
    surveyed = any(not index.from_fishery for index in data.indices)
    wanted = {
        say("more years of records"): len(data.observed_years) < _SHORT_RECORD,
        say("the missing catches"): bool(data.guessed_years),
        say("a recent measure of abundance"): (data.observed_years[-1] < data.last_year - 2),
        say("a survey of the whole stock in tonnes"): (not data.has_absolute_survey),
        say("an index independent of the fleet"): not surveyed,
        say("the catches of any other fleet on this stock"): (not data.other_catch.any()),
        say("years of both light and heavy fishing"): True,
    }
    return [text for text, lacking in wanted.items() if lacking]


def beyond_experience(most: float) -> Text:
    return say(
        "Some options need more effort than the most on record ({most}), so their results are "
        "extrapolations.",
        most=most,
    )


def risky_rule(risk: float, unfished: float, years: int) -> Text:
    return say(
        "Under the harvest rule the stock has a {risk}% chance of falling below the collapse threshold "
        "within {years} years, against {unfished}% if this fleet did not fish.",
        risk=round(100 * risk),
        unfished=round(100 * unfished),
        years=years,
    )


NOT_THE_LIMIT = say("That is the view of the model alone: the advice to follow is the catch limit.")
OTHER_FLEETS = say(
    "Catch and effort are this fleet's alone; other fleets are assumed to keep taking their recent share of "
    "the stock."
)
NO_ROOM = say(
    "Other fleets alone already fish as hard as the stock can bear, which leaves no share for this one."
)
NO_PROCESS_ERROR = say(
    "The main model gave no usable fit. The one that stands in allows for no good or bad years, so it "
    "understates the risk of collapse."
)
NO_EFFORT = say(
    "No recent effort is on record, so the options are given as catches, with no economic optimum."
)
NO_ECONOMICS = say(
    "The optimal effort shown is that of maximum sustainable yield, because an economic optimum needs all of "
    "the settings price, cost and discount_rate."
)
UNPROFITABLE = say(
    "At this price the fishery cannot pay its costs at any lasting level of effort, so the economic optimum "
    "is not to fish."
)
OPTIMUM_AT_COLLAPSE = say(
    "At this price and discount rate, profit alone would drive the stock to the collapse threshold; the "
    "economic optimum is no safe option."
)
