"""The annex's last part: the diagnostic plots of the monthly models, and the stock model's retrospective."""

from collections.abc import Iterator
from statistics import NormalDist

import phrasing
from forecasting.results import Curve
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Chart, Section, remarks
from jobs.outputs.charts.plot import (
    GREY,
    INK,
    MID_BLUE,
    ORANGE,
    YEARS,
    Axis,
    Bars,
    Line,
    Mark,
    Plot,
    Ranges,
    Rule,
)
from jobs.outputs.exports.contents import findings_table
from jobs.outputs.issue import Issue
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages.findings import findings_in_full
from jobs.outputs.passages.yearly import by_year, with_range
from jobs.outputs.subject import Shown, Subject

ARIMA = "arima110"
LAGS_SHOWN = 24
_ZERO = Rule(0, GREY, dash="solid")


def _pair_plot(pair: dict[str, Curve], noise: float | None, say: Language) -> Plot:
    marks: list[Mark] = [
        Bars([lag + shift for lag in curve.x[:LAGS_SHOWN]], curve.y[:LAGS_SHOWN], colour, label, width=0.4)
        for (label, curve), shift, colour in zip(pair.items(), (-0.2, 0.2), (MID_BLUE, INK), strict=False)
    ]
    marks += [Rule(side * noise, ORANGE, say("Chance (95%)")) for side in (1, -1) if noise]
    return Plot([*marks, _ZERO], Axis(say("Lag (months)"), whole=True), Axis(say("Correlation")))


def _pair_chart(
    name: str, caption: str, curves: dict[str, Curve | None], noise: float | None, say: Language
) -> Iterator[Chart]:
    if pair := {label: curve for label, curve in curves.items() if curve}:
        peaks = []
        for label, curve in pair.items():
            value, lag = max(zip(curve.y, curve.x, strict=True), key=lambda point: abs(point[0]))
            strongest = say("{n} at lag {lag:g}", n=say.number(value, 2), lag=lag)
            peaks.append(f"{label}: {strongest}")
        alt = say("{c}. Strongest: {p}.", c=caption, p="; ".join(peaks))
        yield Chart(name, caption, alt, _pair_plot(pair, noise, say))


def _monthly(found: Lookup, target: str, say: Language) -> Iterator[Block]:
    residuals = found.curve(ARIMA, "residuals", target)
    noise = NormalDist().inv_cdf(0.975) / len(residuals.x) ** 0.5 if residuals else None
    for name, caption in (
        ("acf", say("Autocorrelation (ACF): {t}", t=say.name(target))),
        (
            "pacf",
            say("Partial autocorrelation (PACF): {t}", t=say.name(target)),
        ),
    ):
        curves = {
            say("Standardised"): found.curve(ARIMA, name, target),
            say("Differenced"): found.curve(ARIMA, f"{name}_differenced", target),
        }
        yield from _pair_chart(name, caption, curves, noise, say)
    curves = {
        say("Raw"): found.curve("regression", "cross_correlation", "cpue"),
        say("Anomalies"): found.curve("regression", "cross_correlation_anomalies", "cpue"),
    }
    caption = say("CPUE against earlier upwelling")
    yield from _pair_chart("cross-correlation", caption, curves, None, say)
    if residuals:
        caption = say("Residuals of ARIMA(1,1,0): {t}", t=say.name(target))
        alt = f"{caption}. {say.span(min(residuals.y), max(residuals.y))}."
        marks: list[Mark] = [Ranges(residuals.x, [0] * len(residuals.x), residuals.y, width=1), _ZERO]
        yield Chart(
            "residuals", caption, alt, Plot(marks, YEARS, Axis(say("Residual (standard deviations)")))
        )


def _peels(found: Lookup, model: str, peels: list[str], say: Language) -> Plot:
    marks, label = (
        with_range(found.all(model, "biomass"), say("All years"), say),
        say("Without the last years"),
    )
    for years, values in (by_year(found.all(model, "biomass", peel)) for peel in peels):
        marks.append(Line(years, values, ORANGE, label, width=1, dash="dashed"))
        marks.append(Line(years[-1:], values[-1:], ORANGE, marker="circle"))
    return Plot(marks, YEARS, Axis(say("Biomass (t)"), low=0))


def _retrospective(found: Lookup, say: Language) -> Iterator[Block]:
    for model in (note.series for note in found.notes("advice", "advice")):
        if peels := [series for series in found.series(model, "biomass") if series.startswith("peel ")]:
            caption = say("Retrospective: biomass as years are removed")
            rho = say(
                "Mohn's rho of B/Bmsy: {n}.", n=say.number(found.value(model, "mohns_rho", "B/Bmsy"), 2)
            )
            yield Chart(
                "retrospective",
                caption,
                f"{caption}. {rho}",
                _peels(found, model, peels, say),
                rho,
            )
        yield from remarks(found.notes(model, "status", "leave-one-out"), say)


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    blocks: list[Block] = []
    if issue.monthly and issue.monthly.targets:
        blocks += _monthly(Lookup(issue.monthly.outlook.findings), issue.monthly.targets[0], say)
    if issue.annual:
        blocks += _retrospective(Lookup(issue.annual.findings), say)
    yield Section("annex", say("Annex: diagnostics"), blocks, technical=True)


SUBJECT = Subject(
    "annex",
    phrasing.say("Technical annex"),
    None,
    100,
    _blocks,
    jobs=("monthly",),
    shown=Shown(
        "diagnostics",
        phrasing.say("Correlations, coefficients and residual tests of the monthly models."),
        lambda issue: findings_table(issue.need_monthly().outlook.findings),
        lambda issue, say, _: findings_in_full(issue.need_monthly().outlook.findings, say),
        options=("origin",),
    ),
)
