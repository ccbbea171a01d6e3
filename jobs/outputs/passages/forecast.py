"""The outlook in plain sentences: the next month, any peak in sight, and how sure we are."""

from collections.abc import Sequence
from typing import NamedTuple

from forecasting.monthly.results import HEADLINE, Forecast, MonthOutlook
from jobs.locale.language import Language
from jobs.outputs.exports.contents import band
from jobs.outputs.issue import MonthlyPart
from jobs.outputs.passages.events import strayed
from jobs.outputs.passages.months import month_list
from jobs.outputs.passages.rounding import Expected
from jobs.outputs.passages.season import expected_month

# The least chance that is called "probably". With no knowledge each third has 33%.
CLEAR_LEAN = 0.6
# A month ahead that should land this many times the next one's catch is told too.
PEAK = 2


class Ahead(NamedTuple):
    outlook: MonthOutlook
    forecast: Forecast

    @property
    def median(self) -> float:
        return band(self.forecast.quantiles)["median"]


def probably_closed(month: MonthOutlook) -> bool:
    return not month.closed and (month.p_closed or 0) >= 0.5


def fished_months(part: MonthlyPart, target: str) -> list[Ahead]:
    return [
        Ahead(month, forecast)
        for month, forecast in part.months(target)
        if forecast and not month.closed and not probably_closed(month)
    ]


def leading_month(part: MonthlyPart) -> Ahead | None:
    """The next month of fishing. One that is in course is told with the landings, if another follows."""
    fished, in_course = fished_months(part, part.lead), {each.month for each in part.outlook.provisional}
    return min(fished, key=lambda month: month.outlook.month in in_course, default=None)


def in_words(part: MonthlyPart, forecast: Forecast, say: Language) -> Expected:
    return expected_month(forecast, part.outlook.season, part.inputs.options, say)


def _with_lean(forecast: str, month: MonthOutlook, part: MonthlyPart, say: Language) -> str:
    """None that the fishery's earlier events contradict."""
    fell_short, went_over = strayed(part)
    if (month.p_below or 0) >= CLEAR_LEAN and not went_over:
        return say("{forecast}, probably below normal.", forecast=forecast)
    if (month.p_near or 0) >= CLEAR_LEAN and not (fell_short or went_over):
        return say("{forecast}, probably within normal.", forecast=forecast)
    if (month.p_above or 0) >= CLEAR_LEAN and not fell_short:
        return say("{forecast}, probably above normal.", forecast=forecast)
    return f"{forecast}."


def with_unit(figure: str, target: str, part: MonthlyPart, say: Language) -> str:
    """A supplied index has none to name in a sentence."""
    units = part.inputs.units
    if target == "cpue" and units.cpue.en == "index":
        return figure
    if target == "effort" and not units.effort_is_named:
        return say("{n} units", n=figure)
    return f"{figure}\N{NO-BREAK SPACE}{say.label(units.of(target))}"


def expectation(part: MonthlyPart, month: Ahead, say: Language, *, peak: bool = False) -> str:
    expected, target = in_words(part, month.forecast, say), month.forecast.target
    values = vars(expected) | {
        "month": say.month(month.outlook.month),
        "amount": with_unit(expected.median, target, part, say),
    }
    if target == "cpue":
        text = say("For {month}, CPUE is forecast at about {amount} (80% range: {lo80} to {hi80})", **values)
    elif target == "effort":
        text = say("Effort in {month} should be about {amount} (80% range: {lo80} to {hi80})", **values)
    elif expected.hi80 == "0":
        return say("No landings are expected in {month}.", **values)
    elif expected.median == "0":
        return say("Little or nothing should be landed in {month} (80% range: up to {hi80} t).", **values)
    elif peak:
        text = say(
            "Of the months forecast, {month} should have the greatest landings: about {amount} "
            "(80% range: {lo80} to {hi80} t)",
            **values,
        )
    else:
        text = say(
            "For {month}, landings are forecast at about {amount} (80% range: {lo80} to {hi80} t)", **values
        )
    return _with_lean(text, month.outlook, part, say)


def is_tested(part: MonthlyPart, target: str) -> bool:
    return any((skill.target, skill.model) == (target, HEADLINE) for skill in part.outlook.skill)


def _trust(part: MonthlyPart, told: Sequence[Ahead], say: Language) -> str:
    """Only where it bears on a month that has been told."""
    if not any(month.outlook.indicative for month in told):
        return ""
    if not is_tested(part, part.lead):
        return say("The forecast is only indicative, as the record is too short to test it.")
    if trusted := [month for month in fished_months(part, part.lead) if not month.outlook.indicative]:
        return say(
            "After {month}, the forecast is only indicative.", month=say.month(trusted[-1].outlook.month)
        )
    return say("The forecast is only indicative: in tests on past years it did no better than a simple rule.")


def outlook_sentences(part: MonthlyPart, say: Language) -> str:
    months, sentences = [month for month, _ in part.months(part.lead)], []
    told = []
    if first := leading_month(part):
        peak = max(fished_months(part, part.lead), key=lambda month: month.median)
        is_news = peak.outlook.month > first.outlook.month and peak.median > PEAK * first.median
        told = [first, peak] if part.lead == "catch" and is_news else [first]
        sentences += [expectation(part, month, say, peak=month != first) for month in told]
    if closed := [month.month for month in months if month.closed]:
        sentences.append(say("Fishing is closed {when}.", when=month_list(closed, say)))
    if idle := [month.month for month in months if probably_closed(month)]:
        sentences.append(say("There will probably be no fishing {when}.", when=month_list(idle, say)))
    return " ".join(filter(None, [*sentences, _trust(part, told, say)]))
