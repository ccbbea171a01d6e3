"""The sizes in the catch, this month and this season, against the legal length."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Block, Chart, Grid, prose
from jobs.outputs.charts.plot import INK, MID_BLUE, ORANGE, Axis, Bars, Line, Mark, Plot, Rule
from jobs.outputs.issue import Issue
from jobs.outputs.passages.rounding import exact
from phrasing.calendar.months import season_name

# Fish counted, by length class.
Sample = Mapping[float, float]


def _mean(sample: Sample) -> float:
    return sum(length * count for length, count in sample.items()) / sum(sample.values())


def _undersize(sample: Sample, legal: float) -> float:
    """As the closure rule counts it: a class is under if its stated length is."""
    return sum(count for length, count in sample.items() if length < legal) / sum(sample.values())


def _pooled(samples: Mapping[str, Sample]) -> Sample:
    pooled: dict[float, float] = defaultdict(float)
    for sample in samples.values():
        for length, count in sample.items():
            pooled[length] += count
    return pooled


def _sentences(issue: Issue, sample: Sample, when: str, season: Sample | None, say: Language) -> list[str]:
    legal, unit = issue.settings.legal_length, issue.settings.length_unit
    sentences = [
        say(
            "The fish sampled in {when} averaged {n} {unit}.",
            when=when,
            n=say.number(_mean(sample)),
            unit=unit,
        )
    ]
    if legal is not None:
        values = {"share": say.percent(_undersize(sample, legal)), "legal": exact(legal, say), "unit": unit}
        sentences.append(say("Of them, {share} were under the legal length of {legal} {unit}.", **values))
        if season:
            sentences.append(
                say(
                    "Over the season's samples, that share is {share}.",
                    share=say.percent(_undersize(season, legal)),
                )
            )
    return sentences


def _chart(issue: Issue, sample: Sample, when: str, season: Sample | None, alt: str, say: Language) -> Chart:
    lengths = sorted(season or sample)
    step = min((after - before for before, after in pairwise(lengths)), default=1)

    def shares(counts: Sample) -> list[float]:
        total = sum(counts.values())
        return [100 * counts.get(length, 0) / total for length in lengths]

    # A class is named by its lower edge, so its bar stands to the right of that length.
    middles = [length + step / 2 for length in lengths]
    marks: list[Mark] = [Bars(middles, shares(sample), MID_BLUE, capital(when), width=0.9 * step)]
    if season:
        marks.append(Line(middles, shares(season), INK, say("Season")))
    if (legal := issue.settings.legal_length) is not None:
        marks.append(Rule(legal, ORANGE, say("Legal length"), upright=True))
    plot = Plot(
        marks,
        Axis(say("Length ({u})", u=issue.settings.length_unit)),
        Axis(say("Share of the fish sampled (%)"), low=0),
    )
    return Chart("sizes", say("Sizes in the catch"), alt, plot)


def _grid(issue: Issue, samples: Mapping[str, Sample], first: str, say: Language) -> Grid:
    legal = issue.settings.legal_length
    named = {say.short_month(month): sample for month, sample in samples.items()} | {
        say("Season"): _pooled(samples)
    }
    header = [say("Month"), say("Fish measured"), say("Mean length ({u})", u=issue.settings.length_unit)]
    rows = [
        [name, say.number(sum(sample.values()), 0), say.number(_mean(sample))]
        + ([] if legal is None else [say.percent(_undersize(sample, legal))])
        for name, sample in named.items()
    ]
    return Grid(
        "sizes",
        say("Samples of the {season} season", season=season_name(first)),
        header if legal is None else [*header, say("Under the legal length")],
        rows,
        say("The season pools the fish measured, and is not weighted by landings."),
        totalled=True,
    )


def sample_blocks(issue: Issue, say: Language) -> Iterator[Block]:
    """Of the latest sample, which is a month's or a year's."""
    if not issue.length_samples:
        return
    latest = max(issue.length_samples)
    sample, monthly = issue.length_samples[latest], "-" in latest
    months = issue.landings.season_to(latest) if monthly else []
    samples = {month: issue.length_samples[month] for month in months if month in issue.length_samples}
    season = _pooled(samples) if len(samples) > 1 else None
    when = say.month(latest) if monthly else latest or say("the latest sampling")
    sentences = _sentences(issue, sample, when, season, say)
    yield from prose(*sentences, style="lead")
    yield _chart(issue, sample, when, season, " ".join(sentences), say)
    if season:
        yield _grid(issue, samples, months[0], say)
