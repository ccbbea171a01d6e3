"""The advice: the limit, what it rests on, the options with their risks, and the stock behind them."""

from collections.abc import Iterator, Sequence

import phrasing
from jobs.locale.language import MISSING, Language, capital
from jobs.outputs.blocks import Block, Grid, Section, notices, prose, remarks
from jobs.outputs.issue import LIMIT, AnnualPart, Issue, column_heading
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import assessment_notices
from jobs.outputs.passages import model_alone, stock_charts
from jobs.outputs.passages.assessment import ASSESSMENT
from jobs.outputs.passages.brief_advice import advice_in_brief, far_over_limit, status_in_brief
from jobs.outputs.passages.cautions import for_readers
from jobs.outputs.passages.closing import own_limit_sentence
from jobs.outputs.passages.rounding import about, advised, between, exact, recorded
from jobs.outputs.subject import ADVICE_TAB, Subject
from phrasing.calendar.months import add_months

# The options that a manager chooses among, in their order. The user's own, such as "500 t", follow them.
CHOICES = ("limit", "as-in-warm-years", "quota", "last-limit", "last-catch", "minus-20", "plus-20", "zero")
_STEPS = {"minus-20": -0.2, "plus-20": 0.2}
# Notes that change how the limit should be used. The other informative ones go to the annex.
_PROVISOS = ("cap", "interim-catch", "other-fleets")
_TOLD = ("limit", "no-directed-fishing", "status", "basis", "warm-years", *_PROVISOS)


def _is_choice(option: str) -> bool:
    """The others are other institutes' rules, for comparison."""
    return option in CHOICES or option.endswith(" t")


def limit_warnings(issue: Issue, say: Language) -> list[str]:
    part = issue.need_annual()
    notes = Lookup(part.findings).notes(LIMIT)
    found = for_readers((note for note in notes if note.severity == "warning"), say)
    if part.limit and part.limit.year and part.run.origin and not (part.outdated or part.run.as_of):
        opening = f"{part.limit.year}-{part.inputs.options.assessment_year_start:02}"
        if (issue.landings.last or "") >= add_months(opening, 12):
            gaps = say(
                "The limit is for a year that has passed: after {year}, too many months have no figure.",
                year=part.name_of(int(part.run.origin)),
            )
            found.append(gaps)
    return [*far_over_limit(issue, say), *_unfinished(part, say), *found]


def _unfinished(part: AnnualPart, say: Language) -> Iterator[str]:
    """Why the last year's total is not the one in the table of months."""
    if part.ends_in_estimate:
        yield say(
            "The record of {year} is unfinished, so the advice uses an estimate of its total.",
            year=part.name_of(max(part.inputs.estimated)),
        )


def said(part: AnnualPart, say: Language, *codes: str) -> list[str]:
    found = Lookup(part.findings)
    return [say.sentence(note.text) for code in codes for note in found.notes(LIMIT, code)]


def advice_sentences(part: AnnualPart, say: Language) -> list[str]:
    """With no limit, as in an assessment by the first release, the fit's own advice stands in."""
    if part.limit:
        return said(part, say, "limit", "no-directed-fishing", "basis", "other-fleets", "status")
    return [say.sentence(note.text) for note in Lookup(part.findings).notes(model_alone.ADVICE, "advice")]


def standing_sentences(issue: Issue, say: Language) -> list[str]:
    """The advice to follow, in brief: the season's own limit, the yearly one, or each for its own year."""
    review, part = issue.review, issue.annual
    own = [own_limit_sentence(review, say)] if review and review.own_limit is not None else []
    if part is None:
        return own
    if issue.is_reviewed:
        return own + ([status_in_brief(part, say)] if Lookup(part.findings).last(LIMIT, "b_bmsy") else [])
    return own + (advice_in_brief(part, say) if part.limit else advice_sentences(part, say))


def _catch_options(
    part: AnnualPart, name: str, caption: str, options: Sequence[str], say: Language
) -> Iterator[Grid]:
    found = Lookup(part.findings)
    columns = {
        "catch": say("Catch (t)"),
        "effort": column_heading("effort", part.inputs.units, say),
        "p_overfishing": say("Risk of overfishing"),
        "p_depleted": say("Risk of depletion"),
        "long_term_p_depleted": say("Risk of depletion in 10 years"),
    }
    columns = {
        key: words for key, words in columns.items() if any(found.last(LIMIT, key, each) for each in options)
    }

    def cell(key: str, option: str) -> str:
        value = found.value(LIMIT, key, option)
        if key == "catch":
            return exact(value, say) if option == "quota" or option.endswith(" t") else advised(value, say)
        return about(value, say) if key == "effort" else say.chance(value)

    def heading(option: str) -> str:
        if option in _STEPS:
            base = "last-limit" if "last-limit" in options else "last-catch"
            return f"{heading(base)} {say.percent(_STEPS[option], signed=True)}"
        if option == "last-catch" and part.ends_in_estimate:
            return say("Last year's estimated total")
        return say("Another catch") if option.endswith(" t") else capital(say.name(option))

    meaning = say(
        "Overfishing is fishing harder than gives the maximum sustainable yield. A depleted stock is "
        "under half of its most productive size. That risk is given for the end of the year, and after "
        "ten years of the same catch."
    )
    if options:
        rows = [[heading(option), *(cell(key, option) for key in columns)] for option in options]
        risks = "p_depleted" in columns
        yield Grid(
            name,
            caption,
            [say("Option"), *columns.values()],
            rows,
            meaning if risks else "",
            wide=len(columns) > 2,
        )


def _status(found: Lookup, say: Language) -> Iterator[Grid]:
    labels = {
        "b_bmsy": say("Size over the most productive (B/Bmsy)"),
        "f_fmsy": say("Fishing over the greatest sustainable (F/Fmsy)"),
        "msy": say("Maximum sustainable yield (t a year)"),
    }
    rows = [
        [label, about(one.value, say), between(one.lower, one.upper, say)]
        for quantity, label in labels.items()
        if (one := found.last(LIMIT, quantity))
    ]
    if rows:
        header = [say("Measure"), say("Estimate"), say("95% range")]
        yield Grid("status", say("State of the stock"), header, rows)


def _track_record(part: AnnualPart, say: Language) -> Iterator[Grid]:
    found = Lookup(part.findings)
    catches = {year.year: recorded(year.catch, say) for year in part.inputs.years}
    catches |= {year: say("{n} (estimate)", n=catches[year]) for year in part.inputs.estimated}
    sizes = {one.year: one.value for one in found.all(stock_charts.PAST, "b_bmsy")}
    rows = [
        [
            part.name_of(one.year),
            advised(one.value, say),
            catches.get(one.year or 0, MISSING),
            about(sizes.get(one.year), say),
        ]
        for one in found.all(stock_charts.PAST, "catch_limit")
    ]
    if rows:
        yield Grid(
            "past-advice",
            say("The advice that each past year's data would have given"),
            [say("Year"), say("Limit (t)"), say("Catch (t)"), say("B/Bmsy")],
            rows,
            say(
                "Each row uses only the data before that year, and starts from the catch of the year before, "
                "not from the row above. It uses a stock model only if that model advises today."
            ),
        )


def _method(part: AnnualPart, say: Language) -> Iterator[Block]:
    found = Lookup(part.findings)
    yield from remarks(
        (n for n in found.notes(LIMIT) if n.severity != "warning" and n.code not in _TOLD), say
    )
    yield from remarks(found.notes("years"), say)
    yield from remarks(found.notes(stock_charts.RATIO), say)
    yield from _track_record(part, say)
    rules = [option for option in found.series(LIMIT, "catch") if option and not _is_choice(option)]
    yield from _catch_options(part, "rules", say("What other catch rules would give"), rules, say)


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    part = issue.annual
    if part is None or not part.inputs.fished:
        return
    found, limit = Lookup(part.findings), issue.yearly_limit
    advice = advice_sentences(part, say)
    blocks: list[Block] = []
    if issue.is_reviewed:
        blocks += [
            *prose(*standing_sentences(issue, say), style="lead"),
            *notices(assessment_notices(issue, say), say),
            *_status(found, say),
            *stock_charts.of_status(part, say),
        ]
    elif limit:
        given = found.series(LIMIT, "catch")
        choices = [each for each in dict.fromkeys((*CHOICES, *given)) if each in given and _is_choice(each)]
        blocks += [
            *prose(*said(part, say, "limit", "no-directed-fishing", "basis"), style="lead"),
            *prose(*said(part, say, *_PROVISOS)),
            *prose(*said(part, say, "status")),
            *prose(*said(part, say, "warm-years")),
            *notices(assessment_notices(issue, say), say),
            *notices(limit_warnings(issue, say), say),
            *_catch_options(
                part, "catch-options", say("Options for {year}", year=part.year_name), choices, say
            ),
            *_status(found, say),
            *stock_charts.of_status(part, say),
            *stock_charts.of_lengths(part, say),
        ]
    elif advice:
        blocks += [
            *prose(*advice, style="lead"),
            *notices(assessment_notices(issue, say), say),
            *model_alone.effort_options(part, say),
            *model_alone.fit_charts(part, say),
        ]
    elif part.findings.checks or issue.monthly is None:
        blocks += prose(say("The data do not yet allow a catch limit to be advised."), style="lead")
    record = list(stock_charts.of_record(part, limit, say))
    yield from [*blocks, *record] if blocks else []
    replaced = (
        prose(*advice, head=say("What the yearly data alone would advise.")) if issue.is_reviewed else []
    )
    method = [*replaced, *_method(part, say), *([] if blocks else record)]
    yield Section("method", say("Annex: how the limit was set"), method, technical=True)
    alone = [*model_alone.advising_model(part, say), *model_alone.all_models(part, say)]
    yield Section("models", say("Annex: what each model alone would say"), alone, technical=True)


SUBJECT = Subject(
    "stock", phrasing.say("Advice"), ADVICE_TAB, 70, _blocks, jobs=("annual",), shown=ASSESSMENT
)
