"""The outlook under a supposed effort, closure or quota, beside the standing one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from forecasting.monthly.events.replay import replay_remarks
from forecasting.monthly.history import YEAR, Array
from forecasting.monthly.issuing import forecasts_of, issued
from forecasting.monthly.paths.effort import MEDIAN, effort_skill, fit_response
from forecasting.monthly.remarks import remarks
from forecasting.monthly.results import HEADLINE, Comparison, Scenario
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.season import season_total
from forecasting.quota import POINTED
from forecasting.results import CannotFit, Note
from phrasing import Invalid, joined, listed, say
from phrasing.calendar.months import label
from phrasing.calendar.spans import checked_months, shares

# A calendar month's own record is worth consulting from this many years.
FEWEST_YEARS = 5
# An effort of this many times the record's greatest is a slip.
ABSURD = 1000
# So is one typed as 1.000, if it would be under this share of the record's median.
SLIGHT = 0.1


def compare(standing: FisheryAtOrigin, supposed: FisheryAtOrigin) -> Comparison:
    before, after = _scenario(standing), _scenario(supposed)
    notes = (*effort_remarks(supposed), *_on_response(supposed), *_on_rules(standing, supposed))
    notes += tuple(replay_remarks(supposed))
    return Comparison(
        str(standing.monthly.index[-1]), before, after, (*notes, *remarks(supposed, after.season))
    )


def _scenario(situation: FisheryAtOrigin) -> Scenario:
    forecasts, season = [], None
    for target in ("catch", "effort"):
        try:
            forecasts += forecasts_of(situation, target, HEADLINE)
            season = season or season_total(situation)
        except CannotFit:
            if not forecasts:
                raise
    return Scenario(tuple(forecasts), season, situation.options)


def with_closures(situation: FisheryAtOrigin, closures: tuple[str, ...]) -> FisheryAtOrigin:
    """Beside those in force, and from the first month that is still to come."""
    first, coming = situation.following, []
    end = first + max(situation.options.horizon, situation.months_left)
    for span in closures:
        months = shares([span])
        if max(months) < first or min(months) >= end:
            raise Invalid.say(
                "The closure {span} lies outside the outlook, which runs from {first} to {last}. "
                "Change its dates, or the horizon.",
                span=span,
                first=label(first),
                last=label(end - 1),
            )
        coming.append(span if min(months) >= first else f"{label(first)}..{span.partition('..')[2]}")
    return _with_options(situation, closures=(*situation.options.closures, *coming))


def with_quota(situation: FisheryAtOrigin, quota: float | dict[int, float]) -> FisheryAtOrigin:
    """For the seasons of the outlook. Those before keep theirs, which is what explains their catches."""
    current, options = situation.season_of(len(situation)), situation.options
    openings = range(situation.season_of(0), len(situation) + options.horizon, YEAR)
    years = {1970 + (situation.first + opening) // YEAR: opening for opening in openings}
    coming = [year for year, opening in years.items() if opening >= current]
    supposed = quota if isinstance(quota, dict) else dict.fromkeys(coming, quota)
    if beyond := supposed.keys() - coming:
        raise Invalid.say(
            "A quota was given for {year}, and the seasons of the outlook open in {years}.",
            year=min(beyond),
            years=listed(map(str, coming)),
        )
    standing = {year: options.quota_of(situation.first + opening) for year, opening in years.items()}
    return _with_options(
        situation, quota={year: each for year, each in standing.items() if each is not None} | supposed
    )


def _with_options(situation: FisheryAtOrigin, **changes: object) -> FisheryAtOrigin:
    return replace(situation, options=situation.options.model_copy(update=changes))


def with_effort(situation: FisheryAtOrigin, effort: float | Mapping[str, float] | str) -> FisheryAtOrigin:
    """One effort for each open month ahead, or one by month. As text, "80%" is of what the fleet would do.

    It holds to the season's end, whose total it changes, even where the horizon is shorter.
    """
    if situation.parts:
        raise Invalid.say("An effort cannot be supposed for a total. Ask about one of its parts.")
    whole = situation.looking_ahead(situation.months_left)
    months, reading = (whole.first + whole.ahead).tolist(), read(situation, "catch")
    wanted = _by_month(effort, months)
    fit_response(reading.history)
    # A share is of what the fleet would do while its quota lasted.
    unlimited = whole if whole.options.quota is None else with_quota(whole, np.inf)
    usual = issued(unlimited, "effort", HEADLINE, MEDIAN)[:, 0]
    fished = ~reading.settled(whole.ahead)[1]
    given = {
        month: _amount(wanted[month], float(usual[step]), reading.history.effort)
        for step, month in enumerate(months)
        if month in wanted and fished[step]
    }
    if not given:
        raise Invalid.say("There is no fishing in the months for which an effort was given.")
    amounts = {month: amount for month, (amount, _) in given.items()}
    if months[0] in given:
        amounts[months[0]] = max(amounts[months[0]], situation.so_far.get("effort", 0.0))
    scaled = {month: share for month, (_, share) in given.items() if share is not None}
    return replace(situation, effort=amounts, effort_shares=scaled)


def _by_month(effort: object, months: list[int]) -> dict[int, object]:
    if isinstance(effort, str) and ":" in effort:
        effort = dict(pair.partition(":")[::2] for pair in effort.split(","))
    if not isinstance(effort, Mapping):
        return dict.fromkeys(months, effort)
    wanted = {month: amount for span, amount in effort.items() for month in shares(checked_months(span))}
    if beyond := wanted.keys() - months:
        raise Invalid.say(
            "An effort was given for {month}, and the forecast runs from {first} to {last}.",
            month=label(min(beyond)),
            first=label(months[0]),
            last=label(months[-1]),
        )
    return wanted


def _amount(typed: object, usual: float, made: Array) -> tuple[float, float | None]:
    """With its share of the usual, if that is how it was given. `made` is the effort on record."""
    text = str(typed).strip()
    try:
        amount = float(text.removesuffix("%"))
    except ValueError:
        amount = np.nan
    # "+20%" could be meant as a change, and would be read as a fifth.
    if not 0 <= amount < np.inf or text.startswith("+"):
        raise Invalid.say(
            "'{typed}' is not an effort. Write zero or more for each month, as in 120, a share of the "
            "forecast, as in 80%, or either by month, as in 2027-01:120,2027-02..2027-04:80%.",
            typed=text,
        )
    share = amount / 100 if text.endswith("%") else None
    if (amount / np.nanmax(made) if share is None else share) > ABSURD:
        raise Invalid.say(
            "'{typed}' is far beyond any effort on record: the greatest in a month is {most}. Check it.",
            typed=text,
            most=float(np.nanmax(made)),
        )
    if isinstance(typed, str) and POINTED.fullmatch(text) and amount < SLIGHT * np.median(made[made > 0]):
        raise Invalid.say(
            "The point in {typed} would be read as a decimal point. If it marks thousands, write {whole}.",
            typed=text,
            whole=text.replace(".", ""),
        )
    return amount if share is None else share * usual, share


def effort_remarks(situation: FisheryAtOrigin) -> Iterator[Note]:
    """A warning for efforts unlike any on record, in all or at that time of year."""
    if not situation.effort:
        return
    made = read(situation, "catch").history.effort
    made = np.where(made > 0, made, np.nan)
    outside = []
    for month, effort in situation.effort.items():
        alike = made[(month - situation.first) % YEAR :: YEAR]
        alike = alike if (alike > 0).sum() >= FEWEST_YEARS else made
        whole = effort / situation.open_share(np.array([month - situation.first]))[0]
        if effort and not np.nanmin(alike) <= whole <= np.nanmax(alike):
            outside.append(label(month))
    if outside:
        text = say(
            "The effort for {months} lies outside the record for that time of year, so its catch is an "
            "extrapolation. The whole record runs from {least} to {most} a month.",
            months=joined(outside, ", "),
            least=float(np.nanmin(made)),
            most=float(np.nanmax(made)),
        )
        yield Note(HEADLINE, "effort-outside-record", text, "warning", "catch")


def _on_response(situation: FisheryAtOrigin) -> Iterator[Note]:
    if not situation.effort:
        return
    reading = read(situation, "catch")
    text = say(
        "In this record 10% more effort has come with {percent:.1f}% more catch. Boats also go out more when "
        "fishing is good, so an imposed effort may do less. The stock is taken as unchanged by it.",
        percent=100 * (1.1 ** fit_response(reading.history).elasticity - 1),
    )
    yield Note(HEADLINE, "effort-response", text, "info", "catch")
    skill = effort_skill(reading.as_recorded, situation.options.horizon)
    if skill is None:
        text = say("The record is too short to test the catch for a given effort.")
    else:
        text = say(
            "In {n} tests with the effort that was really made, the error was {ratio:.2f} of the standing "
            "forecast's, and the 80% range held the outcome {cover:.0f}% of the time.",
            n=skill.n,
            ratio=skill.relative_wis,
            cover=100 * skill.cover80,
        )
    yield Note(
        HEADLINE, "effort-skill", text, "info" if skill and skill.relative_wis < 1 else "warning", "catch"
    )


def _on_rules(standing: FisheryAtOrigin, supposed: FisheryAtOrigin) -> Iterator[Note]:
    if standing.closures.dated != supposed.closures.dated:
        text = say(
            "The catch of a closed month is taken as lost: the fleet does not make it up in other months."
        )
        yield Note(HEADLINE, "closure-not-made-up", text, "info", "catch")
    if supposed.effort and supposed.options.quota is not None:
        text = say("Less effort makes a quota last longer, so some of its catch may move to later months.")
        yield Note(HEADLINE, "quota-lasts", text, "info", "catch")
