"""The advice that each past year's data would have given."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from forecasting.biology.analyses import assess_biology
from forecasting.biology.warning_signs import KINDS_WITH_SIGNS
from forecasting.management.advice.report import LimitReport
from forecasting.production.fit_findings import FLEET_LANDINGS, estimate
from forecasting.production.inputs.records import Records
from forecasting.results import CannotFit, Estimate, Findings

MODEL = "past-advice"
YEARS = 6


def _until(table: pd.DataFrame, year: int) -> pd.DataFrame:
    return table[table["year"] <= year] if "year" in table else table


def _as_of(report: LimitReport, year: int) -> LimitReport:
    """Models take most of the time, so only the one that advises today is fitted again."""
    # A figure that is not set by year speaks of today.
    today = ("last_limit", "quota", "interim_catch")
    undated = [
        name for name in today if name == "interim_catch" or isinstance(getattr(report.options, name), float)
    ]
    options, now = report.options.model_copy(update=dict.fromkeys(undated)), report.records
    records = Records(now.annual.loc[:year], options, _until(now.surveys, year), _until(now.fleet, year))
    tables = {kind: _until(table, year) for kind, table in report.tables.items() if kind in KINDS_WITH_SIGNS}
    models = [adviser.name] if (adviser := report.evidence.adviser) else []
    return LimitReport(records, options, tables, assess_biology(tables, options), models=models)


def track_record(report: LimitReport) -> Findings:
    """Each year is advised afresh, from the catch of the year before or a limit that was set for it."""

    def rows() -> Iterator[Estimate]:
        last = report.evidence.data.last_year
        for past in (_as_of(report, year) for year in range(last - YEARS, last)):
            with suppress(CannotFit):
                year, status = past.evidence.year, past.evidence.status
                if year - 1 == past.records.annual.index[-1]:
                    yield Estimate(
                        MODEL, "catch_limit", past.limit.catch, unit="t", year=year, basis=FLEET_LANDINGS
                    )
                    if status:
                        yield estimate(MODEL, "b_bmsy", status.intervals["b_bmsy"], year=year)

    return Findings.of(rows()).with_status("doubtful")
