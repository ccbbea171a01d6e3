"""Run the stock models, the biology and the catch limit on one fishery's inputs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from forecasting.biology.analyses import assess_biology
from forecasting.biology.egg_production import with_egg_survey
from forecasting.management.advice import report as limit
from forecasting.management.advice import track_record
from forecasting.management.advice.advise import STATUS
from forecasting.management.advice.evidence import PastLimit
from forecasting.management.stock_report import assess_stock
from forecasting.production.inputs.records import Records
from forecasting.production.inputs.slips import LEFT_OUT
from forecasting.production.inputs.user_records import SO_FAR
from forecasting.production.settings import StockOptions
from forecasting.results import Findings, attempt, failure_note
from jobs.snapshots.annual import AnnualInputs
from jobs.stock.trips import TripResults, trip_results
from phrasing.calendar.months import Season
from storage.record.frames import table_of
from storage.record.years import IN_COURSE
from storage.results import Row


@dataclass(frozen=True)
class YearlyResults:
    """`advised` has the rows of the advice that stands for each earlier year."""

    inputs: AnnualInputs
    advised: Sequence[Row]
    trips: pd.DataFrame | None = None

    @cached_property
    def from_trips(self) -> TripResults:
        return trip_results(self.inputs, self.trips)

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        return {kind: table_of(kind, values) for kind, values in self.inputs.tables.items()}

    def _table(self, kind: str) -> pd.DataFrame:
        return self._tables[kind] if kind in self._tables else table_of(kind, {})

    @cached_property
    def _surveys(self) -> tuple[pd.DataFrame, Findings]:
        """With the egg survey's biomass, or else the reason why not."""
        surveys = self._table("surveys")
        try:
            eggs = self._tables.get("egg_survey")
            return surveys if eggs is None else with_egg_survey(surveys, eggs), Findings()
        except Exception as error:
            return surveys, Findings(notes=(failure_note("egg-production", error),))

    def _annual(self) -> pd.DataFrame:
        inputs, columns = self.inputs, ["year", "catch", "effort", "cpue", "other_catch", "sst"]
        years = pd.DataFrame([vars(year) for year in inputs.years], columns=columns).astype({"year": int})
        frame = years.set_index("year").astype(float)
        frame = frame.rename(columns={"cpue": "index"}) if inputs.has_own_index else frame
        reported = self._table("annual").astype({"year": int}).set_index("year")
        frame = frame.join(reported.drop(columns=[*frame.columns, "index"], errors="ignore"))
        early = [year.year for year in inputs.years if year.source == IN_COURSE]
        frame.loc[early, frame.columns.intersection(SO_FAR)] = float("nan")
        left_out = pd.Series(1.0, pd.Index(inputs.left_out, dtype=int, name="year"), name=LEFT_OUT)
        return frame.join(left_out, how="outer")

    @cached_property
    def _records(self) -> Records:
        fleet = self._table("fleet")
        early = [year.year for year in self.inputs.years if year.source == IN_COURSE]
        annual, options = self.from_trips.applied(self._annual(), self.inputs.options)
        return Records(annual, options, self._surveys[0], fleet[~fleet["year"].isin(early)])

    @cached_property
    def _biology(self) -> Findings:
        return assess_biology(self._tables, self.inputs.options)

    def limit_report(self) -> limit.LimitReport:
        options = self.inputs.options
        past = {
            row["year"]: PastLimit(row["catch_limit"], row["basis"])
            for row in self.advised
            if row["first_month"] == Season(row["year"], options.assessment_year_start).first
        }
        return limit.LimitReport(
            self._records, options, self._tables, self._biology, past, estimated=self.inputs.estimated
        )

    def findings(self) -> Findings:
        findings = self._surveys[1] + self.from_trips.findings
        if self.inputs.fished or self._tables.keys() & {"annual", "surveys", "fleet"}:
            findings += Findings(notes=self.inputs.remarks)
            findings += attempt("advice", lambda: assess_stock(self._records))
            report = self.limit_report()
            findings += attempt(limit.MODEL, report.findings)
            if any(one.model == limit.MODEL for one in findings.estimates):
                findings += attempt(track_record.MODEL, lambda: track_record.track_record(report))
        return findings + self._biology


def advice_rows(findings: Findings, options: StockOptions) -> list[Row]:
    """The one row of the view `latest_advice`, if a limit was set."""
    found = {one.quantity: one for one in findings.estimates if one.model == limit.MODEL and not one.series}
    if "catch_limit" not in found:
        return []
    year = found["catch_limit"].year or 0
    noted = {note.code: note.series for note in findings.notes if note.model == limit.MODEL}
    row: Row = {
        "year": year,
        "basis": noted["limit"],
        "held_by": noted["basis"] or None,
        "first_month": Season(year, options.assessment_year_start).first,
    }
    for name in ("catch_limit", "effort_limit", "p_depleted", *STATUS):
        one = found.get(name)
        row[name] = one and one.value
        if name in STATUS:
            row |= {f"{name}_lower": one and one.lower, f"{name}_upper": one and one.upper}
    return [row]
