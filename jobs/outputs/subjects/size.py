"""Sizes: the latest samples, the yearly signs, and the limits compared."""

from collections.abc import Iterator

import phrasing
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Chart, Grid, Section, prose, remarks
from jobs.outputs.charts.plot import BLUE, GREY, INK, ORANGE, YEARS, Axis, Bars, Line, Mark, Plot, Rule
from jobs.outputs.issue import AnnualPart, Issue
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.sizes import sample_blocks
from jobs.outputs.passages.yearly import by_year
from jobs.outputs.subject import ADVICE_TAB, Subject

# The growth curve whose birth weight agrees with its birth length, when the one that was set does not.
CONSISTENT = "consistent"


def _lengths_marked(part: AnnualPart, series: str, say: Language, *, upright: bool) -> Iterator[Mark]:
    if (legal := part.inputs.options.legal_length) is not None:
        yield Rule(legal, ORANGE, say("Legal length"), dash="dotted", upright=upright)
    if (best := Lookup(part.findings).value("allen", "optimal_length", series)) is not None:
        yield Rule(best, BLUE, say("Optimal length"), upright=upright)


def _cohort(part: AnnualPart, series: str, say: Language) -> Plot:
    found, marks = Lookup(part.findings), list[Mark]()
    if curve := found.curve("allen", "cohort_biomass", series):
        marks.append(Line(curve.x, curve.y, INK, say("Cohort"), width=2))
    if series and (as_set := found.curve("allen", "cohort_biomass")):
        marks.append(Line(as_set.x, as_set.y, GREY, say("With birth weight as given"), width=0.8))
    return Plot(
        [*marks, *_lengths_marked(part, series, say, upright=True)],
        Axis(say("Length ({u})", u=part.inputs.options.length_unit)),
        Axis(say("Biomass (g per 100 fish born)"), low=0),
    )


def limits_grid(part: AnnualPart, say: Language) -> Grid | None:
    found, options = Lookup(part.findings), part.inputs.options
    growth = f"{CONSISTENT} " if found.last("allen", "optimal_length", CONSISTENT) else ""
    rows = []
    for length in options.size_limits:
        series = f"length={length:g}"
        shares = [
            found.value("allen", "yield_to_peak", growth + series),
            *(found.value("spawning", name, series) for name in ("reach_spawning", "spawning_potential")),
        ]
        if any(share is not None for share in shares):
            legal = " (legal)" if length == options.legal_length else ""
            rows.append([f"{say.number(length)} {options.length_unit}{legal}", *map(say.percent, shares)])
    header = [
        say("Minimum length"),
        say("Share of the greatest yield"),
        say("Fish that reach spawning"),
        say("Spawning potential"),
    ]
    footnote = " ".join(
        [
            say("Spawning is relative to no fishing."),
            *(say.sentence(note.finding) for note in found.notes("yield-per-recruit", "fishing-mortality")),
        ]
    )
    return (
        Grid(
            "limits",
            say("Size limits compared"),
            header,
            rows,
            footnote,
        )
        if rows
        else None
    )


def _indicators(part: AnnualPart, series: str, say: Language) -> Iterator[Block]:
    found, options = Lookup(part.findings), part.inputs.options
    yield from remarks(found.notes("closure-rule", "close", "open"), say)
    yield from prose(
        *(say.sentence(note.finding) for note in found.notes("size-indicators") if note.severity == "warning")
    )
    if (means := found.all("size-indicators", "mean_length")) and means[-1].year:
        caption = say("Mean length of the catch")
        alt = f"{caption}. {means[-1].year}: {say.number(means[-1].value)} {options.length_unit}."
        marks = [Line(*by_year(means), marker="circle"), *_lengths_marked(part, series, say, upright=False)]
        yield Chart(
            "mean-length",
            caption,
            alt,
            Plot(marks, YEARS, Axis(say("Mean length ({u})", u=options.length_unit))),
        )
    if (young := found.all("size-indicators", "young_share")) and young[-1].year:
        caption = say("Fish aged {n} or less in the catch", n=options.oldest_young_age)
        alt = f"{caption}. {young[-1].year}: {say.percent(young[-1].value)}."
        years, shares = by_year(young)
        marks = [Bars(years, [share and 100 * share for share in shares])]
        if options.young_share_threshold:
            marks.append(Rule(100 * options.young_share_threshold, INK, say("Warning level")))
        yield Chart(
            "young-share", caption, alt, Plot(marks, YEARS, Axis(say("Share of fish caught (%)"), 0, 100))
        )


def _best_size(part: AnnualPart, series: str, say: Language) -> Iterator[Block]:
    found = Lookup(part.findings)
    yield from prose(*(say.sentence(note.finding) for note in found.notes("allen", "summary")))
    if (best := found.value("allen", "optimal_length", series)) is not None:
        # The summary is from the consistent birth weight, so a doubt about the other does not touch it.
        doubts = (
            n
            for n in found.notes("allen")
            if n.severity != "info" and n.code not in ("summary", "birth-size")
        )
        yield from remarks(doubts, say)
        caption = say("Biomass of a cohort as its fish grow")
        peak = say("It peaks at {n} {u}.", n=say.number(best), u=part.inputs.options.length_unit)
        yield Chart("cohort", caption, f"{caption}. {peak}", _cohort(part, series, say))
    if limits := limits_grid(part, say):
        yield limits


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    blocks, technical = list(sample_blocks(issue, say)), list[Block]()
    if part := issue.annual:
        found = Lookup(part.findings)
        series = CONSISTENT if found.last("allen", "optimal_length", CONSISTENT) else ""
        blocks += [*_indicators(part, series, say), *_best_size(part, series, say)]
        sensitivity = [
            note for note in found.notes("allen-sensitivity", "sensitivity") if note.series == series
        ]
        technical += remarks([*sensitivity, *found.notes("allen", "birth-size")], say)
    yield from blocks
    yield Section("growth", say("Annex: how firm the optimal length is"), technical, technical=True)


SUBJECT = Subject("size", phrasing.say("Sizes"), ADVICE_TAB, 30, _blocks, jobs=("annual",))
