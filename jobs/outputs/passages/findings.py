"""What the models found, in full and with the remedies, for whoever runs the jobs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from forecasting.results import Curve, Estimate, Findings, Note
from jobs.locale.glossary import code_of, series_name
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Grid, Paragraph
from jobs.outputs.tables import DataTable
from phrasing import joined

LAGS_SHOWN = 13
CURVES_ACROSS = 4
_OPTIMAL_CONTROL = ("golden-rule", "plan")


def in_full(notes: Iterable[Note], say: Language) -> Iterator[Paragraph]:
    """A note that holds for several series is given once."""
    words = {"info": say("Note"), "warning": say("Warning"), "failure": say("No result")}
    about: dict[tuple[str, str, str], list[str]] = {}
    for note in notes:
        series = about.setdefault((note.severity, note.model, say.sentence(note.text)), [])
        series.append(say.label(series_name(note.series)))
    for (severity, model, text), series in about.items():
        yield Paragraph(text, head=f"{words[severity]} ({', '.join(filter(None, (model, *series)))}):")


def _estimates(estimates: Sequence[Estimate], title: str, say: Language) -> Grid:
    """Empty columns are left out. A status that all share joins the title, and bases make the footnote."""
    records = [vars(e) | {"quantity": code_of(e.quantity), "status": code_of(e.status)} for e in estimates]
    names = ("quantity", "year", "value", "lower", "upper", "unit")
    held = [name for name in names if any(record[name] not in (None, "") for record in records)]
    if len({each.status for each in estimates}) > 1:
        held.append("status")
    else:
        title += f" ({say.label(code_of(estimates[0].status))})"
    bases: dict[str, dict[str, None]] = {}
    for each in (each for each in estimates if each.basis):
        bases.setdefault(say.label(each.basis), {})[say.label(code_of(each.quantity))] = None
    footnote = " ".join(f"{', '.join(quantities)}: {basis}." for basis, quantities in bases.items())
    if estimates[0].series in _OPTIMAL_CONTROL:
        footnote += " " + say("This is no part of the advice: it allows for no good or bad years.")
    return replace(DataTable.of(held, records, title).as_grid(say), footnote=footnote.strip())


def _by_lag(curves: Sequence[Curve], title: str, say: Language) -> Grid:
    lags = sorted({lag for curve in curves for lag in curve.x if 0 <= lag < LAGS_SHOWN})
    points = [dict(zip(curve.x, curve.y, strict=True)) for curve in curves]
    return Grid(
        "lags",
        say("{subject}, by lag in months", subject=title),
        [say.heading("lag"), *(curve.quantity for curve in curves)],
        [[f"{lag:g}", *(say.number(point.get(lag), 3) for point in points)] for lag in lags],
    )


def findings_in_full(findings: Findings, say: Language) -> Iterator[Block]:
    """Every estimate, check and note. Quantities have the names that they have in the views."""
    for model, series in dict.fromkeys((each.model, each.series) for each in findings.estimates):
        title = say.label(joined((model, series_name(series)), ": "))
        yield _estimates(
            [e for e in findings.estimates if (e.model, e.series) == (model, series)], title, say
        )
        curves = [c for c in findings.curves if (c.model, c.series, c.x_name) == (model, series, "lag")]
        for first in range(0, len(curves), CURVES_ACROSS):
            yield _by_lag(curves[first : first + CURVES_ACROSS], title, say)
    for model, checks in groupby(findings.checks, lambda check: check.model):
        rows = [(code_of(check.name), code_of(check.outcome), say.sentence(check.text)) for check in checks]
        title = say("Checklist of {model}", model=model)
        yield DataTable(("check", "status", "finding"), rows, title).as_grid(say)
    yield from in_full(findings.notes, say)
