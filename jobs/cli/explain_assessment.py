"""The annual results as a person reads them in a terminal."""

from collections.abc import Iterable
from dataclasses import replace

from forecasting.results import Check, Curve, Estimate, Findings, Note
from jobs.cli.codes import word
from jobs.cli.explain import print_notes
from jobs.cli.explain_limit import cells, print_figures, print_limit, print_opening
from jobs.cli.terminal import harmless, print_lines, print_prose, print_table
from jobs.locale.language import spoken
from jobs.outputs.exports.contents import choose, estimate_table
from jobs.outputs.issue import LIMIT, Issue
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import assessment_notices
from jobs.outputs.tables import DataTable
from phrasing import Text, say, template

# An optimal policy, by series and quantity.
_POLICY = {
    ("golden-rule", "optimal_biomass"): say("optimal biomass"),
    ("golden-rule", "optimal_effort"): say("steady effort that holds it"),
    ("golden-rule", "optimal_catch"): say("its yearly catch"),
    ("", "effort_msy"): say("MSY effort"),
    ("viability", "max_viable_effort"): say("collapse limit, not an option"),
    ("plan", "planned_effort"): say("the plan's first effort"),
    ("plan", "planned_catch"): say("the plan's first catch"),
    ("plan", "years_to_optimum"): say("time to reach the optimum"),
    ("plan", "present_value"): say("present value of the plan"),
    ("plan", "present_value_unchanged"): say("present value at the last year's effort"),
}
# The few numbers that stand for each biological analysis. --model shows them all.
_BIOLOGY = {
    "a", "b", "aicc", "loo_error", "outlook", "l_inf", "w_inf", "k", "optimal_age", "optimal_length",
    "equivalent_length", "yield_to_peak", "f_max", "f_0.1", "z", "reach_spawning", "spawning_potential",
    "mean_length", "young_share", "undersize_share", "spawning_biomass",
}  # fmt: skip


def of_model(findings: Findings, model: str) -> Findings:
    items: list[Estimate | Curve | Check | Note] = [
        *findings.estimates,
        *findings.curves,
        *findings.checks,
        *findings.notes,
    ]
    choose(model, [item.model for item in items], "--model")
    return Findings.of(item for item in items if item.model == model)


def _print_checks(findings: Findings, model: str) -> None:
    checks = [check for check in findings.checks if check.model == model]
    if checks:
        print_lines(["", say("Checklist of {model}", model=model)])
    width = 1 + max(len(harmless(word(outcome))) for outcome in ("passed", "doubtful", "failed", "skipped"))
    for check in checks:
        outcome, name = harmless(word(check.outcome)), harmless(word(check.name))
        print_prose(f"{outcome:<{width}}{name}: {harmless(check.text)}")


def explain_model(findings: Findings) -> None:
    if findings.estimates:
        table = estimate_table(findings)
        print_table(DataTable(table.columns[1:], [row[1:] for row in table.rows]))
    _print_checks(findings, findings.checks[0].model if findings.checks else "")
    print_notes(findings.notes)


def _print_advice(found: Lookup, effort_unit: Text) -> None:
    print_figures(found, "advice", say("The stock by the model alone"), effort_unit)
    options = [
        (
            option,
            *(
                spoken().number(found.value("advice", name, option))
                for name in ("effort", "catch", "biomass")
            ),
            *(
                spoken().chance(found.value("advice", f"{term}collapse_risk", option))
                for term in ("", "long_term_")
            ),
        )
        for option in found.series("advice", "collapse_risk")
    ]
    columns = (
        "option",
        harmless(say("effort ({unit})", unit=effort_unit)),
        "catch (t)",
        "biomass (t)",
        "collapse risk",
        "in 10 years",
    )
    print_table(DataTable(columns, options, harmless(say("Options by effort"))))


def _print_models(found: Lookup) -> None:
    """A fit that is not identifiable shows its verdict and no number."""
    rows = []
    for model in found.models("msy"):
        own = found.last(model, "msy")
        if own and model not in ("advice", LIMIT):
            shown = None if own.status == "not identifiable" else found.last("comparison", "msy", model)
            rows.append((model, own.status, *cells(shown)))
    if rows:
        title = harmless(say("The models' MSY, as the whole stock's live weight"))
        print_table(DataTable(("model", "status", "MSY (t)", "95% range"), rows, title))
    for note in [note for note in found.findings.notes if note.code == "equilibrium"][:1]:
        print_prose(say("Equilibrium models: {note}", note=note.text))


def _print_policies(found: Lookup, adviser: str | None) -> None:
    """The adviser's, and the best Gompertz-Fox form's. With no adviser, a doubtful form has none."""
    if adviser and (own := found.last(adviser, "max_viable_effort", "viability")):
        _print_policy(found, own)
        print_notes(note for note in found.notes(adviser) if note.series in ("golden-rule", "plan"))
    forms = [fit for model in found.models("variance_explained") for fit in found.all(model, "aicc")]
    if usable := [fit for fit in forms if fit.status == "accepted" or (adviser and fit.status == "doubtful")]:
        best = min(usable, key=lambda fit: (fit.status != "accepted", fit.value))
        _print_policy(found, best)
        print_notes(
            note for note in found.notes(best.model) if note.code != "status" or note.severity != "info"
        )
    elif forms:
        print()
        print_prose(say("No Gompertz-Fox fit is sound, so the data identify no cycle in the stock's growth."))


def _print_policy(found: Lookup, best: Estimate) -> None:
    rows = [
        (meaning, estimate.year, *cells(estimate), estimate.unit)
        for (series, quantity), meaning in _POLICY.items()
        for estimate in found.all(best.model, quantity, series)[:1]
    ]
    title = harmless(say("Optimal control by {model} ({status})", model=best.model, status=word(best.status)))
    print_table(DataTable(("", "year", "value", "95% range", "unit"), rows, title))
    print_prose(say("This is no part of the advice: it allows for no good or bad years."))


def _print_biology(estimates: Iterable[Estimate]) -> None:
    newest: dict[tuple[str, str, str], Estimate] = {}
    for estimate in sorted(estimates, key=lambda item: item.year or 10_000):
        newest[estimate.model, estimate.series, estimate.quantity] = estimate
    rows = [
        (e.model, e.series, word(e.quantity), e.year, *cells(e), e.unit, e.status)
        for e in sorted(newest.values(), key=lambda item: item.model)
    ]
    if rows:
        print_table(
            DataTable(
                ("model", "series", "quantity", "year", "value", "95% range", "unit", "status"),
                rows,
                harmless(say("Biology")),
            )
        )


def explain_assessment(issue: Issue) -> None:
    part = issue.need_annual()
    findings, found = part.findings, Lookup(part.findings)
    heading = (
        template("{title}: assessment from data up to {origin} (run {run})")
        if part.run.origin
        else template("{title}: assessment (run {run})")
    )
    print_lines([heading.fill(title=issue.title, origin=part.run.origin, run=part.run.id)])
    print_opening(found)
    for notice in assessment_notices(issue, spoken()):
        print_prose(say("Warning: {notice}", notice=notice))
    print_limit(found, part.inputs.units.effort)
    verdicts, advice = found.notes("advice", "advice", "no-advice"), found.notes("advice", "advice")
    for note in verdicts:
        print()
        print_prose(note.text)
    if advice:
        _print_advice(found, part.inputs.units.effort)
    _print_models(found)
    adviser = advice[0].series if advice else "state-space"
    _print_checks(findings, adviser)
    _print_policies(found, adviser if advice else None)
    side_models = {note.model for note in findings.notes if note.code == "status"} - {adviser}
    skipped = side_models | {adviser, "allen-sensitivity"}
    _print_biology(e for e in findings.estimates if e.quantity in _BIOLOGY and e.model not in skipped)
    print_notes(
        replace(note, series="") if note.code == "leave-one-out" else note
        for note in findings.notes
        if note not in verdicts
        and note.code != "status"
        and note.model != LIMIT
        and note.series not in ("golden-rule", "plan", "viability")
        and (note.model not in side_models or note.severity == "failure" or note.code == "data-repair")
    )
    print_lines(["", say("--model NAME shows one model in full, with the reasons for its status.")])
