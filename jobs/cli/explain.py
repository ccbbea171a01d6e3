"""The monthly results as a person reads them in a terminal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from forecasting.monthly.results import (
    HEADLINE,
    Comparison,
    PartForecast,
    ProvisionalMonth,
    Scenario,
    SeasonTotal,
)
from forecasting.results import Curve, Findings, Note
from jobs.cli.arguments import Form
from jobs.cli.codes import series_name
from jobs.cli.terminal import harmless, print_aside, print_lines, print_prose, print_table
from jobs.locale.language import capital, decimals_for, spoken
from jobs.on_demand.what_if import WhatIf
from jobs.outputs.exports.contents import BAND, band, skill_table
from jobs.outputs.issue import Issue, MonthlyPart
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import forecast_notices, headline_warnings
from jobs.outputs.passages.forecast import outlook_sentences
from jobs.outputs.passages.rounding import GREATEST_RATIO
from jobs.outputs.tables import DataTable
from phrasing import Text, joined, say, sense, template

LAGS_SHOWN = 13
CURVES_ACROSS = 4
_PREFIX = {"info": say("Note"), "warning": say("Warning"), "failure": say("No result")}


def print_notes(notes: Iterable[Note]) -> None:
    """A note that holds for several series is printed once."""
    subjects: dict[tuple[str, str, str], list[str]] = {}
    for note in notes:
        subjects.setdefault((note.severity, note.model, harmless(note.text)), []).append(
            harmless(series_name(note.series))
        )
    if subjects:
        print()
    for (severity, model, text), series in subjects.items():
        print_prose(f"{harmless(_PREFIX[severity])} ({', '.join(filter(None, (model, *series)))}): {text}")


def _target_table(part: MonthlyPart, target: str) -> DataTable:
    decimals = decimals_for(forecast.quantiles[-1] for forecast in part.forecasts(target))
    others = [model for model in ("arima110", "regression") if part.forecasts(target, model)]
    medians = {(m, f.month): band(f.quantiles)["median"] for m in others for f in part.forecasts(target, m)}
    rows = []
    for month, forecast in part.months(target):
        limits = band(forecast.quantiles) if forecast else dict.fromkeys(BAND)
        chances = (month.p_below, month.p_near, month.p_above)
        informs = 1 + (month.change or 0) <= GREATEST_RATIO
        rows.append(
            [
                say("{month} closed", month=month.month)
                if month.closed
                else month.month + "*" * month.indicative,
                spoken().number(limits["median"], decimals),
                *(_span(limits, level, decimals) for level in (80, 95)),
                "–" if None in chances else "/".join(f"{100 * (chance or 0):.0f}" for chance in chances),
                spoken().percent(month.change if informs else None, signed=True),
                *(spoken().number(medians.get((model, month.month)), decimals) for model in others),
            ]
        )
    title = f"{capital(spoken().name(target))} ({harmless(part.inputs.units.of(target))})"
    return DataTable(
        (
            "month",
            HEADLINE,
            "80% range",
            "95% range",
            "chances",
            harmless(sense("change on last year", "year")),
            *others,
        ),
        rows,
        title,
    )


def _weights(findings: Findings, target: str) -> Text:
    weights = (e for e in findings.estimates if e.quantity.startswith("weight_") and e.series == target)
    shares = (f"{weight.quantity.removeprefix('weight_')} {weight.value:.0%}" for weight in weights)
    return say("Members: {shares}", shares=", ".join(shares) or say("those of each part"))


def _span(limits: Mapping[str, float | None], level: int, decimals: int) -> str:
    return spoken().span(limits[f"lo{level}"], limits[f"hi{level}"], decimals).replace("\xa0– ", "–")


def _season(season: SeasonTotal, advised: float | None) -> Text:
    language = spoken()
    figures = {name: language.number(value) for name, value in band(season.quantiles).items()}
    total = (
        template("Season {first} to {last}: {median} t in all.")
        if figures["lo80"] == figures["hi80"]
        else template("Season {first} to {last}: {median} t in all (80% range {lo80} to {hi80}).")
    )
    sentences: list[Text] = [total.fill(first=season.first_month, last=season.last_month, **figures)]
    if season.observed:
        sentences.append(say("{n} t have been landed so far.", n=language.number(season.observed)))
    if season.quota is not None:
        used, quota = language.percent(season.quota_used), language.number(season.quota, 0)
        sentences.append(
            say("That is {used} of the quota of {quota} t.", used=used, quota=quota)
            if season.observed
            else say("The quota is {quota} t.", quota=quota)
        )
        if season.observed < season.quota:
            sentences.append(
                say("The chance of reaching it is {chance}.", chance=language.chance(season.p_quota))
            )
            if season.quota_month:
                sentences.append(
                    say("If it is reached, the likely month is {month}.", month=season.quota_month)
                )
    if advised is not None:
        sentences.append(
            say(
                "The chance of passing the advised limit of {limit} t is {chance}.",
                limit=language.number(advised, 0),
                # The stored quantiles say nothing finer of the tails.
                chance=language.likelihood(season.chance_above(advised), 0.05),
            )
        )
    return joined(sentences)


def _estimates(title: Text, rows: Sequence[ProvisionalMonth | PartForecast], *names: str) -> None:
    decimals, cells = decimals_for(row.quantiles[-1] for row in rows), []
    for row in rows:
        limits = band(row.quantiles)
        figures = (spoken().number(value, decimals) for value in (row.reported, limits["median"]))
        cells.append([*(getattr(row, name) for name in names), *figures, _span(limits, 80, decimals)])
    headings = {"part": harmless(say("part")), "month": "month"}
    columns = (*map(headings.__getitem__, names), harmless(say("reported")), HEADLINE, "80% range")
    if rows:
        print_table(DataTable(columns, cells, harmless(title)))


def _print_catch(part: MonthlyPart) -> None:
    if season := part.outlook.season:
        print_prose(_season(season, part.advised_limit))
    _estimates(say("Provisional catch, and its likely final figure (t)"), part.outlook.provisional, "month")
    _estimates(say("Catch by part (t)"), part.outlook.parts, "part", "month")


def explain_forecast(issue: Issue, only: str | None = None) -> None:
    part = issue.need_monthly()
    heading = template("{title}: outlook from data up to {origin} (run {run})")
    print_lines([heading.fill(title=issue.title, origin=part.outlook.origin, run=part.run.id)])
    print_prose(outlook_sentences(part, spoken()))
    for notice in (*forecast_notices(issue, spoken()), *headline_warnings(issue, spoken())):
        print_prose(say("Warning: {notice}", notice=notice))
    for target in (target for target in part.targets if only in (None, target)):
        print_table(_target_table(part, target))
        print_prose(_weights(part.outlook.findings, target))
    print()
    print_prose(say("chances: % below/near/above normal. year: change on last year. *: indicative only."))
    if only in (None, "catch"):
        _print_catch(part)
    notes = [note for note in part.outlook.findings.notes if only in (None, note.series)]
    # The headline's warnings stand at the top, and the other models' remarks belong to `show diagnostics`.
    print_notes(n for n in notes if (n.severity == "info" if n.model == HEADLINE else n.severity != "info"))


def explain_skill(issue: Issue) -> None:
    part = issue.need_monthly()
    found, table = Lookup(part.outlook.findings), skill_table(issue)
    if not table.rows:
        print_prose(
            say("The record is too short for backtests, so every month of the forecast is indicative.")
        )
        return
    print_prose(
        say(
            "Backtests: each model refitted at past origins. WIS is the weighted interval score (lower "
            "is better), "
            "and relative_wis is over the better baseline's. cover80 and cover95 should be near 0.8 and 0.95."
        )
    )
    for target in part.targets:
        rows = [row[1:] for row in table.rows if row[0] == target]
        rounded = [
            [*row[:4], *(spoken().number(v, 2) if isinstance(v, float) else v for v in row[4:])]
            for row in rows
        ]
        if rows:
            print_table(DataTable(table.columns[1:], rounded, capital(spoken().name(target))))
            months = found.value(HEADLINE, "skilful_months", target) or 0
            print_prose(say("Months ahead to which the ensemble has beaten the baselines: {n:g}.", n=months))
            print_prose(_weights(part.outlook.findings, target))


def _lag_table(curves: list[Curve], subject: str) -> DataTable:
    lags = sorted({lag for curve in curves for lag in curve.x if 0 <= lag < LAGS_SHOWN})
    points = [dict(zip(curve.x, curve.y, strict=True)) for curve in curves]
    rows = [[int(lag), *(spoken().number(point.get(lag), 3) for point in points)] for lag in lags]
    title = harmless(say("{subject}, by lag in months", subject=subject))
    return DataTable(("lag", *(curve.quantity for curve in curves)), rows, title)


def explain_diagnostics(findings: Findings) -> None:
    by_lag = [curve for curve in findings.curves if curve.x_name == "lag"]
    for subject in dict.fromkeys((estimate.model, estimate.series) for estimate in findings.estimates):
        title = harmless(joined((subject[0], series_name(subject[1])), ": "))
        estimates = (vars(e) for e in findings.estimates if (e.model, e.series) == subject)
        print_table(DataTable.of(("quantity", "value", "lower", "upper"), estimates, title))
        curves = [curve for curve in by_lag if (curve.model, curve.series) == subject]
        for first in range(0, len(curves), CURVES_ACROSS):
            print_table(_lag_table(curves[first : first + CURVES_ACROSS], title))
    print_notes(findings.notes)


def _scenario_rows(scenario: Scenario, name: str, question: WhatIf) -> Iterator[dict[str, object]]:
    for forecast in scenario.forecasts:
        unit = question.inputs.units.of(forecast.target).en
        yield {"scenario": name, "unit": unit} | vars(forecast) | band(forecast.quantiles)
    if season := scenario.season:
        limit = question.advised.get(season.first_month)
        whole = {"target": "season", "month": f"{season.first_month}..{season.last_month}", "unit": "t"}
        chance = None if limit is None else season.chance_above(limit)
        yield {"scenario": name, "p_over_advice": chance} | whole | vars(season) | band(season.quantiles)


def _side_by_side(comparison: Comparison, target: str, unit: Text) -> DataTable:
    sides = [
        [f for f in each.forecasts if f.target == target]
        for each in (comparison.standing, comparison.supposed)
    ]
    decimals = decimals_for(forecast.quantiles[-1] for side in sides for forecast in side)
    rows = []
    for pair in zip(*sides, strict=False):
        before, after = (band(forecast.quantiles) for forecast in pair)
        cells = [
            cell
            for each in (before, after)
            for cell in (spoken().number(each["median"], decimals), _span(each, 80, decimals))
        ]
        change = after["median"] / before["median"] - 1 if before["median"] else None
        rows.append([pair[0].month, *cells, spoken().percent(change, signed=True)])
    standing, supposed, change_word = (
        harmless(word) for word in (sense("outlook", "standing"), say("what if"), say("change"))
    )
    columns = ("month", standing, "80% range", supposed, "80% range", change_word)
    return DataTable(columns, rows, f"{capital(spoken().name(target))} ({harmless(unit)})")


def explain_what_if(question: WhatIf, comparison: Comparison, form: Form) -> None:
    if form != "table":
        scenarios = {"standing": comparison.standing, "what-if": comparison.supposed}
        rows = (row for name, each in scenarios.items() for row in _scenario_rows(each, name, question))
        rules = ("quota", "p_quota", "quota_month", "p_over_advice")
        print_table(DataTable.of(("scenario", "target", "month", *BAND, "unit", *rules), rows), form)
        for note in comparison.notes:
            print_aside(note.text)
        return
    print_prose(say("What if, from data up to {origin}. Nothing is stored.", origin=comparison.origin))
    for target in ("catch", "effort"):
        if (table := _side_by_side(comparison, target, question.inputs.units.of(target))).rows:
            print_table(table)
    for words, scenario in (
        (template("As it stands. {season}"), comparison.standing),
        (template("As supposed. {season}"), comparison.supposed),
    ):
        if season := scenario.season:
            print()
            print_prose(words.fill(season=_season(season, question.advised.get(season.first_month))))
    print_notes(comparison.notes)
