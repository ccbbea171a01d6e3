"""The season: what it has landed, the quota, and where its total should end."""

from collections.abc import Sequence
from itertools import accumulate, takewhile

from forecasting.monthly.results import HEADLINE, NEXT_QUOTA, Forecast, SeasonTotal
from forecasting.monthly.settings import MonthlyOptions
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Chart
from jobs.outputs.charts.plot import BLUE, INK, ORANGE, PALE, Axis, Line, Mark, Plot, Ranges, Rule
from jobs.outputs.exports.contents import band
from jobs.outputs.issue import Issue, MonthlyPart
from jobs.outputs.landings import Landings
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.months import month_names
from jobs.outputs.passages.rounding import SAME, Expected, advised, at_most, change, exact, recorded
from phrasing.calendar.months import Season, add_months, months_from, ordinal, season_name

EARLIER_SEASONS = 10


def compared(
    statement: str, now: float, before: float | None, when: str, nearly_empty: float, say: Language
) -> str:
    """End a sentence that gives tonnes landed with those of `when`, such as 'in March 1978'."""
    if before is None:
        return f"{statement}."
    share = change(now, before, nearly_empty)
    values = {"statement": statement, "when": when, "n": recorded(before, say)}
    if not before:
        if now:
            return say("{statement}; nothing was landed {when}.", **values)
        return say("{statement}, just as {when}.", **values)
    if values["n"] == recorded(now, say):
        return say("{statement}, the same as {when}.", **values)
    if share is None:
        return say("{statement}, against {n} t {when}.", **values)
    if abs(share) <= SAME:
        return say("{statement}, much the same as {when} ({n} t).", **values)
    if share > 0:
        return say("{statement}, {share} more than {when} ({n} t).", share=say.percent(share), **values)
    return say("{statement}, {share} less than {when} ({n} t).", share=say.percent(-share), **values)


def quota_of(landings: Landings, months: Sequence[str]) -> float | None:
    """Of the season whose months so far are these. It is not over while its last month is being forecast."""
    has_ended = len(months) == 12 and months[-1] <= (landings.origin or months[-1])
    return landings.options.quota_of(ordinal(months[0]), has_ended=has_ended)


def share_of_quota(landed: float, quota: float, say: Language) -> str:
    """A quota with tonnes still to land is never shown as spent."""
    return say.percent(min(landed / quota, 0.99) if landed < quota else landed / quota)


def _quota_used(landed: float, quota: float | None, say: Language, *, final: bool, ended: bool) -> str:
    if quota is None:
        return ""
    rest = at_most(quota - landed, say) if landed < quota else recorded(landed - quota, say)
    values = {"quota": exact(quota, say), "rest": rest}
    if landed > quota:
        return say("The quota of {quota} t has been exceeded by {rest} t.", **values)
    if landed == quota:
        return say("The quota of {quota} t is spent.", **values)
    values["share"] = share_of_quota(landed, quota, say)
    if not final:
        return say(
            "What is reported is {share} of the quota of {quota} t, so at most {rest} t remain.", **values
        )
    if ended:
        return say("It used {share} of the quota of {quota} t.", **values)
    return say("Of the quota of {quota} t, {share} has been used, and {rest} t remain.", **values)


def _so_far(landings: Landings, months: Sequence[str], say: Language) -> str:
    landed = landings.reported(months)
    values = {
        "season": season_name(months[0]),
        "n": recorded(landed, say),
        "when": say.months(months[0], months[-1]),
    }
    if len(months) == 1:
        return say(
            "The {season} season began in {month}.", month=say.month_name(int(months[0][5:])), **values
        )
    if landings.total(months) is None:
        return capital(say("{when}, landings of {n} t have been reported.", **values))
    if not landed:
        return say("Nothing was landed {when}.", **values)
    if len(months) == 12:
        statement = say("The {season} season ended with {n} t", **values)
        before = say("in {month}", month=season_name(add_months(months[0], -12)))
    else:
        statement = capital(say("{when}, landings came to {n} t", **values))
        before = say("in the same months of the season before")
    return compared(
        statement, landed, landings.total(months, 1), before, landings.nearly_empty * len(months), say
    )


def so_far_sentences(issue: Issue, say: Language) -> list[str]:
    landings = issue.landings
    if landings.last is None:
        return []
    months = landings.season_to(landings.last)
    sentences = [_so_far(landings, months, say)]
    if unreported := landings.unreported(months):
        sentences.append(say("The record has no figure for {months}.", months=month_names(unreported, say)))
    unfinished = [month for month in months if landings.provisional(month) and month not in unreported]
    if set(unfinished) - {landings.last}:
        sentences.append(say("The data for {months} are provisional.", months=month_names(unfinished, say)))
    final, quota = landings.total(months) is not None, quota_of(landings, months)
    return [
        *sentences,
        _quota_used(landings.reported(months), quota, say, final=final, ended=len(months) == 12),
    ]


def expected_total(season: SeasonTotal, say: Language) -> Expected:
    return Expected.of(season.quantiles, say, floor=season.observed, cap=season.quota)


def expected_month(
    forecast: Forecast, season: SeasonTotal | None, options: MonthlyOptions, say: Language
) -> Expected:
    """Rounding never takes its catch past what is left of a quota."""
    if season and forecast.month <= season.last_month:
        quota, landed = season.quota, season.observed
    else:
        quota, landed = (
            options.quota_of(ordinal(Season.holding(forecast.month, options.season_start).first)),
            0,
        )
    if quota is None or forecast.target != "catch":
        return Expected.of(forecast.quantiles, say)
    # The month in course also holds what it has already landed.
    return Expected.of(forecast.quantiles, say, cap=max(quota - landed, *forecast.quantiles))


def against_limits(season: SeasonTotal, limit: float | None, say: Language) -> list[str]:
    sentences = []
    if season.quota is not None and season.p_quota is not None and season.observed < season.quota:
        values = {"chance": say.likelihood(season.p_quota), "quota": exact(season.quota, say)}
        if season.quota_month and season.p_quota >= 0.5:
            month = say.month(season.quota_month)
            sentences.append(
                say(
                    "The chance of reaching the quota of {quota} t is {chance}, probably by {month}.",
                    month=month,
                    **values,
                )
            )
        else:
            sentences.append(say("The chance of reaching the quota of {quota} t is {chance}.", **values))
    if limit is not None:
        if season.observed > limit:
            sentences.append(
                say("Landings are already over the advised limit ({limit} t).", limit=advised(limit, say))
            )
        else:
            sentences.append(
                say(
                    "The chance of exceeding the advised limit ({limit} t) is {chance}.",
                    limit=advised(limit, say),
                    chance=say.likelihood(season.chance_above(limit), 0.05),
                )
            )
    return sentences


def total_sentences(part: MonthlyPart, say: Language) -> list[str]:
    season = part.outlook.season
    if season is None:
        return []
    total = expected_total(season, say)
    values = vars(total) | {"season": season_name(season.first_month)}
    if total.lo80 == total.hi80:
        text = say("The {season} season should end with {median} t.", **values)
    else:
        text = say(
            "The {season} season should end with about {median} t (80% range: {lo80} to {hi80} t).", **values
        )
    past = months_from(season.first_month, part.outlook.origin)
    gaps = Landings(part.inputs.months, part.inputs.options).unreported(past)
    filled = say("That includes an estimate of the months with no figure.") if gaps else ""
    later = (say.sentence(note.text) for note in Lookup(part.outlook.findings).notes(HEADLINE, NEXT_QUOTA))
    return list(filter(None, [text, filled, *against_limits(season, part.advised_limit, say), *later]))


def _running(landings: Landings, first: str) -> list[float]:
    """A season's catch as it built up. It ends at the first month without a final figure."""
    months = (month for month in months_from(first, add_months(first, 11)) if month <= (landings.last or ""))
    known = takewhile(lambda catch: catch is not None, map(landings.final, months))
    return list(accumulate(catch or 0.0 for catch in known))


def _this_season(landings: Landings, first: str, say: Language) -> list[Mark]:
    name, final = season_name(first), _running(landings, first)
    marks: list[Mark] = [Line(range(len(final)), final, INK, name, width=2, marker="circle")] if final else []
    months = months_from(first, landings.last or first)[:12]
    places = [place for place in range(len(final), len(months)) if landings.catch(months[place]) is not None]
    if places:
        sums = [landings.reported(months[: place + 1]) for place in places]
        marks.append(
            Line(
                places,
                sums,
                INK,
                say("{s}, at least", s=name),
                dash="dotted",
                marker="triangle",
                hollow=True,
                size=2.6,
            )
        )
    return marks


def season_chart(issue: Issue, part: MonthlyPart, season: SeasonTotal, say: Language) -> Chart:
    firsts = [add_months(season.first_month, -12 * back) for back in range(EARLIER_SEASONS + 1)]
    last, *earlier = past = [_running(issue.landings, first) for first in firsts[1:]]
    marks: list[Mark] = [
        Line(range(len(sums)), sums, PALE, say("Earlier seasons"), width=1) for sums in earlier if sums
    ]
    if last:
        marks.append(Line(range(len(last)), last, ORANGE, season_name(firsts[1]), dash="dashed"))
    total, label = band(season.quantiles), say("{s} forecast (80% range)", s=season_name(firsts[0]))
    marks += [
        *_this_season(issue.landings, firsts[0], say),
        Line([11.25], [total["median"]], BLUE, label, width=0, marker="square", size=3.2),
        Ranges([11.25], [total["lo80"]], [total["hi80"]]),
    ]
    if season.quota is not None:
        marks.append(Rule(season.quota, INK, say("Quota"), dash="dotted"))
    names = [say.short_month(add_months(season.first_month, step)).split()[0] for step in range(12)]
    cut = any(0 < len(sums) < 12 for sums in past)
    return Chart(
        "season",
        say("The season's landings against earlier seasons"),
        " ".join(total_sentences(part, say)),
        Plot(marks, Axis(names=names), Axis(say("Landings to date (t)"), low=0)),
        say("An earlier season's line stops at its first month without a figure.") if cut else "",
        wide=True,
    )
