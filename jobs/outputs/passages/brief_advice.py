"""The yearly advice as the first page gives it: the limit, what it rests on, and the stock's status."""

from collections.abc import Iterator

from jobs.locale.language import Language
from jobs.outputs.issue import LIMIT, AnnualPart, Issue
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.rounding import about, advised, recorded
from phrasing.calendar.months import add_months, months_from

# A year's landings are far over a limit at this many times it. The usual cap on a cut keeps them under that.
FAR_OVER = 1.5
# From this B/Bmsy on, a size reads better as a multiple than as a percentage.
_AS_A_MULTIPLE = 2.5


def _noted(part: AnnualPart, code: str) -> str:
    """The limit's note has the basis for its series, and the basis's note has what held the limit."""
    return next((note.series for note in Lookup(part.findings).notes(LIMIT, code)), "")


def _basis(part: AnnualPart, say: Language) -> str:
    is_sound = part.limit is not None and part.limit.status == "accepted"
    basis = {
        "model": say("the measures of abundance and a model of the stock that passed its checks")
        if is_sound
        else say("the measures of abundance and a model of the stock whose fit is doubtful"),
        "survey": say("the surveys"),
        "index": say("the index of abundance"),
        "lengths": say("recent catches and the lengths of the fish"),
        "catch": say("catches alone"),
    }[_noted(part, "limit")]
    wanted = Lookup(part.findings).value(LIMIT, "limit_before_cap")
    if wanted is None or part.is_closed:
        return say("It rests on {basis}.", basis=basis)
    held = {
        "cap": say("the limit may change only so much in one year"),
        "quota": say("the limit may move only so far from the quota"),
        "warning": say("warning signs hold the limit lower"),
    }[_noted(part, "basis")]
    return say(
        "It rests on {basis}; the method gives {n} t, but {held}.",
        basis=basis,
        n=advised(wanted, say),
        held=held,
    )


def status_in_brief(part: AnnualPart, say: Language) -> str:
    found = Lookup(part.findings)
    size, depleted = found.last(LIMIT, "b_bmsy"), found.value(LIMIT, "p_depleted")
    if size is None or depleted is None:
        return say("Catches alone do not tell the state of the stock.")
    source = {"index": say("Judging by similar stocks"), "lengths": say("Judging by the lengths alone")}
    scale = 100 if size.value < _AS_A_MULTIPLE else 1
    ends = {"value": size.value, "low": size.lower or 0, "high": size.upper or 0}
    figures = {name: about(scale * each, say) for name, each in ends.items()}
    return say(
        "{source}, the stock is at {size}, and the chance that it is depleted is {chance}.",
        source=source.get(_noted(part, "limit"), say("Judging in part by similar stocks")),
        size=say("{value}% of its most productive size (between {low}% and {high}%)", **figures)
        if scale > 1
        else say("{value} times its most productive size (between {low} and {high} times)", **figures),
        chance=say.likelihood(depleted),
    )


def advice_in_brief(part: AnnualPart, say: Language) -> list[str]:
    found = Lookup(part.findings)
    limit = say.sentence(found.notes(LIMIT, "limit")[0].text)
    if part.limit and not part.is_closed and found.notes(LIMIT, "other-fleets"):
        limit = say(
            "The advised catch limit for {year} is {n} t, for this fleet alone.",
            year=part.year_name,
            n=advised(part.limit.value, say),
        )
    return [limit, _basis(part, say), status_in_brief(part, say)]


def far_over_limit(issue: Issue, say: Language) -> Iterator[str]:
    """A caution, from the last twelve months or, where those are old, from the last whole year."""
    part, last = issue.need_annual(), issue.landings.last
    if part.limit is None:
        return
    year = max(issue.yearly_catches, default=0)
    if last and int(last[:4]) >= year:
        first = max(add_months(last, -11), issue.landings.record[0].month)
        landed, when = issue.landings.reported(months_from(first, last)), say.months(first, last)
    else:
        landed = 0 if part.ends_in_estimate else issue.yearly_catches.get(year, 0)
        when = say("in {month}", month=part.name_of(year))
    if landed > FAR_OVER * part.limit.value:
        yield say(
            "Landings {when} came to {n} t, far over the limit advised for {year} ({limit} t).",
            when=when,
            n=recorded(landed, say),
            year=part.year_name,
            limit=advised(part.limit.value, say),
        )
