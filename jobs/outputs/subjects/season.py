"""The season in course: the catch against the limit, the closing date, and the fall in catch rates."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import phrasing
from forecasting.results import Curve
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Chart, Grid, KeyFigure, KeyFigures, Section, notices, prose, remarks
from jobs.outputs.charts.plot import BLUE, INK, ORANGE, PALE_BLUE, Axis, Band, Line, Mark, Plot, Rule
from jobs.outputs.issue import Issue, SeasonPart
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import review_notices
from jobs.outputs.passages.closing import (
    closing_figures,
    closing_sentences,
    day,
    limit_figure,
)
from jobs.outputs.passages.months import month_names
from jobs.outputs.passages.rounding import about, between, exact, recorded, rounded
from jobs.outputs.passages.season import share_of_quota
from jobs.outputs.subject import Shown, Subject, Tab
from jobs.outputs.tables import DataTable
from phrasing.calendar.months import days_in, months_between, months_from
from storage.reviews import IssuedReview

MODEL = "season"
# The catch to come is drawn up to this multiple of the limit or the quota.
HEADROOM = 1.2


def _figures(review: IssuedReview, say: Language) -> Iterator[KeyFigure]:
    target, unit = review.target, "\N{NO-BREAK SPACE}t"
    share = share_of_quota(review.landed, target, say) if target else ""
    of_limit, of_quota = say("{share} of the limit", share=share), say("{share} of the quota", share=share)
    yield KeyFigure(
        say("Landed up to {date}", date=day(review.as_of, say)),
        recorded(review.landed, say) + unit,
        share and (of_limit if review.quota is None else of_quota),
    )
    if review.advised is not None:
        yield limit_figure(review, say)
    if target is not None and review.landed < target:
        if review.quota is None:
            yield KeyFigure(say("Left of the limit"), about(target - review.landed, say) + unit)
        else:
            whole = say("Quota: {n} t", n=exact(target, say))
            yield KeyFigure(say("Left of the quota"), recorded(target - review.landed, say) + unit, whole)
    yield from closing_figures(review, say)


def _catch_chart(part: SeasonPart, say: Language) -> Iterator[Chart]:
    """From the month of the first landing to that of the latest closing date."""
    review, found = part.review, Lookup(part.findings)
    if (taken := found.curve(MODEL, "cumulative_catch")) is None or not review.landed:
        return
    opening = date.fromisoformat(f"{review.first_month}-01")
    first = str(opening + timedelta(next(x for x, y in zip(taken.x, taken.y, strict=True) if y)))[:7]
    to_come = [found.curve(MODEL, "catch_to_come", level) for level in ("0.1", "0.5", "0.9")]
    last = max(review.as_of, review.closing_late or (review.last_month if to_come[0] else ""))[:7]
    months = months_from(first, last)
    top = HEADROOM * max(review.landed, review.quota or 0, review.advised or 0)

    def place(when: date) -> float:
        return months_between(first, str(when)) + when.day / days_in(str(when)) - 0.5

    def points(curve: Curve) -> tuple[list[float], list[float]]:
        days = ((opening + timedelta(x), y) for x, y in zip(curve.x, curve.y, strict=True))
        kept = [(place(when), min(y, top)) for when, y in days if str(when)[:7] in months]
        return [x for x, _ in kept], [y for _, y in kept]

    marks: list[Mark] = [Line(*points(taken), INK, say("Landed"), width=2)]
    if all(to_come) and review.landed < (review.target or 0):
        (x, low), (_, middle), (_, high) = (points(curve) for curve in to_come if curve)
        marks += [
            Band(x, low, high, PALE_BLUE, say("80% range")),
            Line(x, [y if y < top else None for y in middle], BLUE, say("If not closed"), dash="dashed"),
        ]
    if review.advised is not None:
        marks.append(Rule(review.advised, ORANGE, say("Advised limit")))
    if review.quota is not None:
        marks.append(Rule(review.quota, INK, say("Quota"), dash="dotted"))
    names = [say.short_month(month).split()[0] for month in months]
    plot = Plot(marks, Axis(names=names), Axis(say("Landings to date (t)"), low=0))
    caption = say("The season's landings so far")
    yield Chart("season-catch", caption, " ".join([f"{caption}.", *closing_sentences(review, say)]), plot)


def _depletion_chart(part: SeasonPart, say: Language) -> Iterator[Chart]:
    found = Lookup(part.findings)
    if (rates := found.curve(MODEL, "catch_rate")) is None or len(rates.x) < 2:
        return
    marks: list[Mark] = [Line(rates.x, rates.y, INK, say("Observed"), width=0, marker="circle")]
    if fitted := found.curve(MODEL, "fitted_catch_rate"):
        marks.append(Line(fitted.x, fitted.y, BLUE, say("Fitted"), width=2))
    caption = say("Catch rate against the catch taken")
    axes = (
        Axis(say("Landings to date (t)"), low=0),
        Axis(f"{say.name('cpue')} ({say.label(rates.unit)})", low=0),
    )
    alt = say(
        "{what}: from {first} to {last}.",
        what=caption,
        first=about(rates.y[0], say),
        last=about(rates.y[-1], say),
    )
    yield Chart("depletion", caption, alt, Plot(marks, *axes))


def _stock(part: SeasonPart, say: Language) -> Iterator[Grid]:
    found = Lookup(part.findings)
    labels = {"initial_biomass": say("Stock at the opening (t)"), "biomass": say("Stock now (t)")}
    rows = [
        [label, exact(rounded(one.value), say), between(one.lower, one.upper, say)]
        for quantity, label in labels.items()
        if (one := found.last(MODEL, quantity))
    ]
    if one := found.last(MODEL, "escapement"):
        ends = "\N{NO-BREAK SPACE}– ".join(say.percent(end) for end in (one.lower, one.upper))
        rows.append([say("Spawners left if fishing stops now"), say.percent(one.value), ends])
    if rows:
        header = [say("Measure"), say("Estimate"), say("95% range")]
        yield Grid("season-stock", say("The stock this season"), header, rows)


def review_blocks(issue: Issue, say: Language) -> Iterator[Block]:
    """Whether or not the review has enough to say for a bulletin."""
    part = issue.need_season()
    review, months = part.review, months_from(part.review.first_month, part.review.as_of[:7])
    gaps = issue.landings.unreported(months)
    yield KeyFigures(list(_figures(review, say)))
    yield from prose(*closing_sentences(review, say), style="lead")
    yield from notices(review_notices(issue, say), say)
    yield from prose(
        say("The record has no figure for {months}.", months=month_names(gaps, say)) if gaps else ""
    )
    notes = part.findings.notes
    yield from prose(*(say.sentence(note.finding) for note in notes if note.severity == "info"))
    yield from remarks((note for note in notes if note.severity != "info"), say)
    yield from _catch_chart(part, say)
    yield from _depletion_chart(part, say)
    yield from _stock(part, say)


def _blocks(issue: Issue, say: Language) -> Iterator[Block]:
    yield from review_blocks(issue, say) if issue.review else ()


def _table(issue: Issue) -> DataTable:
    row = {"fishery": issue.fishery.name} | issue.need_season().review.in_public()
    return DataTable.of(list(row), [row])


def _shown(issue: Issue, say: Language, _tab: Sequence[Section]) -> Iterator[Block]:
    yield from review_blocks(issue, say)
    remedies = (each for note in issue.need_season().findings.notes for each in note.remedies)
    yield from prose(*dict.fromkeys(map(say.sentence, remedies)), head=say("What to do."))


SUBJECT = Subject(
    "season",
    phrasing.say("The season in course"),
    Tab("season", phrasing.say("Season"), 15),
    25,
    _blocks,
    jobs=("season",),
    shown=Shown(
        "season", phrasing.say("The catch against the season's limit, and the closing date."), _table, _shown
    ),
)
