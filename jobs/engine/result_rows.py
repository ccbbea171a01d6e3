"""Between the models' results and the store's rows, in both directions."""

import json
from collections.abc import Sequence

from sqlalchemy import Connection

from forecasting.monthly.results import (
    Forecast,
    MonthOutlook,
    Outlook,
    PartForecast,
    ProvisionalMonth,
    SeasonTotal,
    Skill,
)
from forecasting.results import CPUE_UNIT, EFFORT_UNIT, Check, Curve, Estimate, Findings, Note
from jobs.settings.fishery import Units
from phrasing import Term, Text, as_text
from phrasing.stored import from_json, to_json
from storage.results import Row, read_results
from storage.runs import Run
from storage.schema import QUANTILE_COLUMNS, in_both_languages


def _with_units(value: object, units: Units) -> object:
    """Words with the fishery's units in place of their stand-ins. Any other value is left as it is."""
    text = as_text(value)
    if text.values:
        return text.replacing(lambda each: _with_units(each, units))
    if EFFORT_UNIT not in text.en and CPUE_UNIT not in text.en:
        return value

    def named(code: str) -> str:
        parts = text.into(code).split(EFFORT_UNIT)
        return units.effort.into(code).join(part.replace(CPUE_UNIT, units.cpue.into(code)) for part in parts)

    return Text(named("en"), named("es"))


def _row(result: object, units: Units) -> Row:
    row = dict(vars(result))
    if "quantiles" in row:
        row |= dict(zip(QUANTILE_COLUMNS, row.pop("quantiles"), strict=True))
    if "text" in row:
        text = as_text(_with_units(row.pop("text"), units))
        wording = json.dumps(text, default=to_json, ensure_ascii=False)
        row |= {"text_en": text.en, "text_es": text.es, "wording": wording}
    for name in row.keys() & {"unit", "basis"} if isinstance(result, Estimate | Curve) else ():
        row |= in_both_languages(name, as_text(_with_units(row[name], units)))
    for name in row.keys() & {"x", "y"}:
        row[name] = json.dumps([float(value) for value in row[name]])
    return row


def _fields(row: Row) -> Row:
    if QUANTILE_COLUMNS[0] in row:
        row["quantiles"] = tuple(row.pop(name) for name in QUANTILE_COLUMNS)
    if "text_en" in row:
        whole, wording = Text(row.pop("text_en"), row.pop("text_es")), row.pop("wording")
        row["text"] = json.loads(wording, object_hook=from_json) if wording else whole
    for name in ("unit", "basis"):
        if spanish := row.pop(f"{name}_es", None):
            row[name] = Term.of(Text(row[name], spanish))
    row |= {name: tuple(json.loads(row[name])) for name in row.keys() & {"x", "y"}}
    return row | {name: bool(row[name]) for name in row.keys() & {"closed", "indicative"}}


def rows_of(findings: Findings, units: Units, outlook: Outlook | None = None) -> dict[str, list[Row]]:
    tables: dict[str, Sequence[object]] = {
        "estimate": findings.estimates,
        "curve": findings.curves,
        "fit_check": findings.checks,
        "note": findings.notes,
    }
    if outlook:
        tables |= {
            "forecast": outlook.forecasts,
            "month_outlook": outlook.months,
            "season_total": [outlook.season] if outlook.season else [],
            "skill": outlook.skill,
            "provisional_month": outlook.provisional,
            "part_forecast": outlook.parts,
        }
    return {name: [_row(result, units) for result in results] for name, results in tables.items()}


def _read(connection: Connection, run: Run, table: str) -> list[Row]:
    return [_fields(row) for row in read_results(connection, run.id, table)]


def read_findings(connection: Connection, run: Run) -> Findings:
    return Findings(
        tuple(Estimate(**row) for row in _read(connection, run, "estimate") if row["value"] is not None),
        tuple(Curve(**row) for row in _read(connection, run, "curve")),
        tuple(Check(**row) for row in _read(connection, run, "fit_check")),
        tuple(Note(**row) for row in _read(connection, run, "note")),
    )


def read_outlook(connection: Connection, run: Run) -> Outlook | None:
    """None for a run that withdrew the forecasts, because their data were gone."""
    if run.origin is None:
        return None
    return Outlook(
        run.origin,
        tuple(Forecast(**row) for row in _read(connection, run, "forecast")),
        tuple(MonthOutlook(**row) for row in _read(connection, run, "month_outlook")),
        next((SeasonTotal(**row) for row in _read(connection, run, "season_total")), None),
        tuple(Skill(**row) for row in _read(connection, run, "skill")),
        read_findings(connection, run),
        tuple(ProvisionalMonth(**row) for row in _read(connection, run, "provisional_month")),
        tuple(PartForecast(**row) for row in _read(connection, run, "part_forecast")),
    )
