"""Recruitment: the outlook, how well it has been predicted, and by which curve."""

import math
from collections.abc import Iterator, Sequence

import phrasing
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Block, Chart, Grid, KeyFigure, Section, notices, prose, remarks
from jobs.outputs.charts.plot import BLUE, INK, ORANGE, YEARS, Axis, Line, Mark, Marker, Plot, Ranges
from jobs.outputs.issue import Issue
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import assessment_notices
from jobs.outputs.passages.rounding import about, between, recorded
from jobs.outputs.passages.yearly import by_year
from jobs.outputs.subject import ADVICE_TAB, Subject


def _recruits_axis(say: Language) -> Axis:
    return Axis(say("Recruits (index)"), low=0)


def _by_year(found: Lookup, model: str, say: Language) -> Plot:
    marks: list[Mark] = [
        Line(*by_year(found.all(model, "recruits")), INK, say("Observed"), marker="circle"),
        Line(*by_year(found.all(model, "expected_recruits")), ORANGE, say("Fitted"), dash="dashed"),
    ]
    predictions: tuple[tuple[str, str, Marker, str, str], ...] = (
        (model, "hindcast_recruits", "square", BLUE, say("Predicted beforehand (95%)")),
        ("recruitment", "outlook", "diamond", ORANGE, say("Outlook (95%)")),
    )
    for source, quantity, marker, colour, label in predictions:
        if estimates := found.all(source, quantity):
            years, values = by_year(estimates)
            marks += [
                Ranges(years, by_year(estimates, "lower")[1], by_year(estimates, "upper")[1], colour),
                Line(years, values, colour, label, width=0, marker=marker, hollow=True, size=2.6),
            ]
    return Plot(marks, YEARS, _recruits_axis(say))


def _by_spawners(found: Lookup, model: str, say: Language) -> Plot:
    spawners = {row.year: row.value for row in found.all(model, "spawner_biomass")}

    def points(quantity: str) -> tuple[list[float | None], list[float]]:
        rows = found.all(model, quantity)
        return [spawners.get(row.year) for row in rows], [row.value for row in rows]

    marks = [
        Line(*points("recruits"), INK, say("Observed"), width=0, marker="circle", size=2.6),
        Line(*points("expected_recruits"), ORANGE, say("Fitted"), width=0, marker="diamond", hollow=True),
    ]
    return Plot(marks, Axis(say("Spawners (index)"), low=0), _recruits_axis(say))


def _curves_grid(found: Lookup, models: Sequence[str], say: Language) -> Grid:
    errors = {capital(say.name(model)): found.value(model, "loo_error") for model in models}
    errors[say("The plain average")] = found.value("recruitment", "baseline_loo_error")
    return Grid(
        "recruitment-curves",
        say("How well each model predicts"),
        [say("Model"), say("Typical error")],
        [[name, f"×{say.number(math.exp(error), 2)}"] for name, error in errors.items() if error is not None],
        say("Each year is predicted from the others. ×2 is twice or half of what happened; ×1 is exact."),
    )


def _concentration_grid(found: Lookup, say: Language) -> Iterator[Grid]:
    rows = [
        [
            f"{row.year}: {say.number(float(series.partition('=')[2]))}",
            about(row.value, say),
            between(row.lower, row.upper, say),
        ]
        for series in found.series("recruitment", "outlook")
        if series.startswith("concentration=")
        for row in found.all("recruitment", "outlook", series)
    ]
    if rows:
        yield Grid(
            "concentrations",
            say("The outlook at other concentrations of spawners"),
            [say("Concentration"), say("Recruits"), say("95% range")],
            rows,
            say("1 is the average concentration."),
        )


def _latest(found: Lookup, model: str, say: Language) -> str:
    recruits = found.all(model, "recruits")
    return say(
        "The index of recruitment for {year} was {n}, against a mean of {mean} since {first}.",
        year=recruits[-1].year,
        n=recorded(recruits[-1].value, say),
        mean=about(sum(row.value for row in recruits) / len(recruits), say),
        first=recruits[0].year,
    )


def latest_recruitment(issue: Issue, say: Language) -> list[KeyFigure]:
    """What the institute's index shows of a fishery that has no landings."""
    if issue.annual is None:
        return []
    found = Lookup(issue.annual.findings)
    years = [year for model in found.models("loo_error") for year in found.all(model, "recruits")]
    return [
        KeyFigure(say("Recruitment in {year}", year=year.year), recorded(year.value, say))
        for year in years[-1:]
    ]


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    if issue.annual is None or "recruitment" not in issue.annual.inputs.tables:
        return
    found = Lookup(issue.annual.findings)
    models = sorted(found.models("loo_error"), key=lambda model: found.value(model, "loo_error") or 0)
    outlook = [say.sentence(note.finding) for note in found.notes("recruitment", "outlook")]
    told = [*(_latest(found, model, say) for model in models[:1]), *outlook]
    blocks: list[Block] = [*prose(*told, style="lead"), *notices(assessment_notices(issue, say), say)]
    others = [note for note in found.notes("recruitment") if note.code != "outlook"]
    blocks += remarks((note for note in others if note.severity != "info" or not models), say)
    technical: list[Block] = [*remarks(others, say)]
    if models:
        best, caption = models[0], say("Recruitment by year")
        blocks += remarks((note for note in found.notes(best) if note.severity != "info"), say)
        blocks.append(Chart("recruitment", caption, " ".join(told), _by_year(found, best, say), wide=True))
        caption = say("Recruits against spawners, by year")
        blocks.append(
            Chart("stock-recruitment", caption, f"{caption}. {told[0]}", _by_spawners(found, best, say))
        )
        blocks += _concentration_grid(found, say)
        technical.append(_curves_grid(found, models, say))
    yield from blocks
    yield Section("recruitment-models", say("Annex: the models of recruitment"), technical, technical=True)


SUBJECT = Subject("recruitment", phrasing.say("Recruitment"), ADVICE_TAB, 80, _blocks, jobs=("annual",))
