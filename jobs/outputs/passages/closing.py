"""The season's limit and its closing date in words, for every page that tells of them."""

from datetime import datetime

from jobs.locale.language import Language, capital
from jobs.outputs.blocks import KeyFigure
from jobs.outputs.passages.rounding import advised, exact, recorded
from storage.reviews import IssuedReview


def day(iso: str, say: Language) -> str:
    return say.date(datetime.fromisoformat(iso))


def _day_and_month(iso: str, say: Language) -> str:
    return say("{day} {month}", day=int(iso[8:]), month=say.month_name(int(iso[5:7])))


def _the_limit(review: IssuedReview, say: Language) -> str:
    return say("the advised limit of {n} t", n=advised(review.catch_limit, say))


def _the_target(review: IssuedReview, say: Language) -> str:
    if review.quota is None:
        return _the_limit(review, say)
    return say("the quota of {n} t", n=exact(review.quota, say))


def _range(review: IssuedReview, say: Language) -> str:
    early = _day_and_month(review.closing_early or review.as_of, say)
    if review.closing_late is None:
        return say("80% range: from {early} to not at all this season", early=early)
    return say("80% range: {early} to {late}", early=early, late=_day_and_month(review.closing_late, say))


def _when(review: IssuedReview, what: str, tonnes: float, reached: str, say: Language) -> str:
    """With no full stop. Monthly totals do not tell on which day something happened."""
    if review.landed < tonnes:
        return say("landings should reach {what} around {date}", what=what, date=day(reached, say))
    if review.dated:
        return say("landings reached {what} on {date}", what=what, date=day(reached, say))
    return say("landings reached {what} in {month}", what=what, month=say.month(reached[:7]))


def _closing(review: IssuedReview, target: float, say: Language) -> str:
    what = _the_target(review, say)
    if not target:
        return say("Nothing may be landed under {what}.", what=what)
    if review.closing_date:
        when = capital(_when(review, what, target, review.closing_date, say))
        return f"{when} ({_range(review, say)})." if review.landed < target else f"{when}."
    if review.closing_early:
        return say(
            "Landings will probably not reach {what} this season, though they could from {date} on.",
            what=what,
            date=day(review.closing_early, say),
        )
    return "" if review.p_closing is None else say("Landings should not reach {what} this season.", what=what)


def closing_sentences(review: IssuedReview, say: Language) -> list[str]:
    """A quota above the limit closes the fishery too late, so the limit then has a date of its own."""
    found, limit = [] if review.target is None else [_closing(review, review.target, say)], review.advised
    if limit and review.quota is not None and limit < review.quota and review.limit_date:
        when = _when(review, _the_limit(review, say), limit, review.limit_date, say)
        found.append(say("The quota is higher than is advised: {statement}.", statement=when))
    return list(filter(None, found))


def closing_figures(review: IssuedReview, say: Language) -> list[KeyFigure]:
    if not review.target or not review.closing_date:
        return []
    month = say.short_month(review.closing_date[:7])
    when = f"{int(review.closing_date[8:])}\N{NO-BREAK SPACE}{month.split()[0]}"
    if review.landed < review.target:
        return [KeyFigure(say("Expected closing date"), when, capital(_range(review, say)))]
    label = say("Limit reached") if review.quota is None else say("Quota reached")
    over = review.landed - review.target
    detail = say("Over by {n} t", n=recorded(over, say)) if over else ""
    return [KeyFigure(label, when if review.dated else month, detail)]


def limit_figure(review: IssuedReview, say: Language) -> KeyFigure:
    return KeyFigure(
        say("Advised limit for {year}", year=review.season),
        f"{advised(review.catch_limit, say)}\N{NO-BREAK SPACE}t",
        say("From the yearly advice")
        if review.basis == "yearly"
        else say("Reviewed on {date}", date=_day_and_month(review.as_of, say)),
    )


def own_limit_sentence(review: IssuedReview, say: Language) -> str:
    return say(
        "The advised limit for the {season} season is {n} t. It comes from the fall in catch rates as the "
        "catch is taken, and takes the place of any yearly figure for this season only.",
        season=review.season,
        n=advised(review.catch_limit, say),
    )
