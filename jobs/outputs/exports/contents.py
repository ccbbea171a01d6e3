"""The tables that every export is made of. Their columns are named as in the views."""

from collections.abc import Sequence

from forecasting.monthly.results import HEADLINE, LEVELS, TARGETS
from forecasting.results import Findings
from jobs.outputs.issue import Issue
from jobs.outputs.tables import DataTable
from storage.errors import BadInput

BAND = {"median": 0.5, "lo80": 0.1, "hi80": 0.9, "lo95": 0.025, "hi95": 0.975}
AGAINST_NORMAL = (
    "normal",
    "p_below",
    "p_near",
    "p_above",
    "last_year",
    "change",
    "closed",
    "indicative",
    "p_closed",
)


def band(quantiles: Sequence[float]) -> dict[str, float]:
    return {name: quantiles[LEVELS.index(level)] for name, level in BAND.items()}


def choose(given: str | None, present: Sequence[str], flag: str) -> None:
    if given is not None and given not in present:
        raise BadInput.say(
            "There is nothing for {flag} '{given}'. Choose from: {choices}.",
            flag=flag,
            given=given,
            choices=", ".join(dict.fromkeys(present)),
        )


def forecast_table(issue: Issue, model: str | None = None, target: str | None = None) -> DataTable:
    """The headline comes first, and it alone is set against normal and last year."""
    part = issue.need_monthly()
    forecasts = sorted(part.outlook.forecasts, key=lambda f: (f.model != HEADLINE, TARGETS.index(f.target)))
    choose(model, [forecast.model for forecast in forecasts], "--model")
    choose(target, [forecast.target for forecast in forecasts], "--target")
    outlooks = {(HEADLINE, month.target, month.month): vars(month) for month in part.outlook.months}
    shared = {
        "fishery": issue.fishery.name,
        "origin": part.outlook.origin,
        "issued_at": part.run.finished_at,
        "run_id": part.run.id,
        "hindcast": int(part.run.as_of is not None),
    }
    records = [
        shared
        | outlooks.get((forecast.model, forecast.target, forecast.month), {})
        | vars(forecast)
        | band(forecast.quantiles)
        | {"unit": part.inputs.units.of(forecast.target).en}
        for forecast in forecasts
        if model in (None, forecast.model) and target in (None, forecast.target)
    ]
    keys = ("fishery", "target", "model", "origin", "month", "horizon")
    return DataTable.of((*keys, *BAND, "issued_at", "run_id", "unit", "hindcast", *AGAINST_NORMAL), records)


def hubverse_table(issue: Issue, model: str, target: str | None = None) -> DataTable:
    """One model's quantiles. Months are dated by their first day, so that origin + horizon = target."""
    outlook = issue.need_monthly().outlook
    choose(model, [forecast.model for forecast in outlook.forecasts], "--model")
    choose(target, [forecast.target for forecast in outlook.forecasts], "--target")
    rows = [
        (
            f"{outlook.origin}-01",
            f.target,
            f.horizon,
            issue.fishery.name,
            f"{f.month}-01",
            "quantile",
            level,
            value,
        )
        for f in outlook.forecasts
        if f.model == model and target in (None, f.target)
        for level, value in zip(LEVELS, f.quantiles, strict=True)
    ]
    columns = "origin_date target horizon location target_date output_type output_type_id value"
    return DataTable(columns.split(), rows)


def season_table(issue: Issue) -> DataTable:
    part = issue.need_monthly()
    so_far = ("first_month", "last_month", "observed", "months_observed", "months_forecast")
    limits = ("quota", "quota_used", "p_quota", "quota_month", "advised_limit", "p_over_advice")
    columns = (*so_far, *BAND, "previous", "months_provisional", *limits)
    if (season := part.outlook.season) is None:
        return DataTable(columns, [])
    limit = part.advised_limit
    advice = {} if limit is None else {"advised_limit": limit, "p_over_advice": season.chance_above(limit)}
    return DataTable.of(columns, [vars(season) | band(season.quantiles) | advice])


def provisional_table(issue: Issue) -> DataTable:
    records = (vars(month) | band(month.quantiles) for month in issue.need_monthly().outlook.provisional)
    return DataTable.of(("month", "reported", "basis", *BAND), records)


def parts_table(issue: Issue) -> DataTable:
    records = (vars(part) | band(part.quantiles) for part in issue.need_monthly().outlook.parts)
    return DataTable.of(("part", "month", "reported", *BAND), records)


def skill_table(issue: Issue) -> DataTable:
    columns = ("target", "model", "horizon", "n", "wis", "relative_wis", "mase", "cover80", "cover95")
    return DataTable.of(columns, map(vars, issue.need_monthly().outlook.skill))


def data_table(issue: Issue) -> DataTable:
    columns = ("month", "catch", "effort", "cpue", "sst", "upwelling", "closed", "provisional")
    return DataTable.of(columns, map(vars, issue.need_monthly().inputs.months))


def estimate_table(findings: Findings) -> DataTable:
    columns = ("model", "series", "quantity", "year", "value", "lower", "upper", "unit", "status", "basis")
    return DataTable.of(columns, map(vars, findings.estimates))


def findings_table(findings: Findings) -> DataTable:
    """Estimates, points of curves, checks and notes, in one table whose `kind` tells them apart."""
    records = [
        *({"kind": "estimate"} | vars(estimate) for estimate in findings.estimates),
        *(
            vars(curve) | {"kind": "curve", "x": x, "value": y}
            for curve in findings.curves
            for x, y in zip(curve.x, curve.y, strict=True)
        ),
        *(
            vars(check)
            | {"kind": "check", "quantity": check.name, "status": check.outcome, "text": check.text.en}
            for check in findings.checks
        ),
        *(
            vars(note)
            | {"kind": "note", "quantity": note.code, "status": note.severity, "text": note.text.en}
            for note in findings.notes
        ),
    ]
    return DataTable.of((*estimate_table(Findings()).columns, "kind", "x_name", "x", "text"), records)
