"""The standardised index in a fishery's yearly results: what is stored, and whether the advice follows it."""

from dataclasses import dataclass, field, replace

import pandas as pd

from forecasting.production.inputs.indices import DERIVED_INDEX, SUPPLIED_INDEX
from forecasting.production.settings import StockOptions
from forecasting.results import CannotFit, Findings, Note, failure_note
from forecasting.trips.remarks import MODEL
from forecasting.trips.report import AssessedIndex, TripsReport
from jobs.snapshots.annual import AnnualInputs
from phrasing import joined, say
from storage.record.years import IN_COURSE
from storage.results import Row


@dataclass(frozen=True)
class TripResults:
    findings: Findings = field(default_factory=Findings)
    rows: list[Row] = field(default_factory=list)
    assessed: AssessedIndex | None = None

    def applied(self, annual: pd.DataFrame, options: StockOptions) -> tuple[pd.DataFrame, StockOptions]:
        """The yearly figures and the settings, with the standardised index as the fishery's own."""
        ignored = tuple(name for name in options.ignored_surveys if name != MODEL)
        options = options.model_copy(update={"ignored_surveys": ignored})
        if self.assessed is None:
            return annual, options
        own = SUPPLIED_INDEX if SUPPLIED_INDEX in annual else DERIVED_INDEX
        annual = annual.assign(**{own: self.assessed.values, f"{SUPPLIED_INDEX}_cv": self.assessed.cv})
        if self.assessed.breaks:
            breaks = dict(options.index_breaks)
            given = [year for name in (SUPPLIED_INDEX, DERIVED_INDEX) for year in breaks.pop(name, ())]
            breaks[own] = tuple(sorted({*given, *self.assessed.breaks}))
            options = options.model_copy(update={"index_breaks": breaks})
        return annual, options


def trip_results(inputs: AnnualInputs, trips: pd.DataFrame | None) -> TripResults:
    """Whatever goes wrong leaves a note, and the assessment as it would be without trips."""
    results = TripResults()
    if trips is None:
        return results
    try:
        report = TripsReport(trips, inputs.options.assessment_year_start)
        results = TripResults(report.findings(), report.rows())
        assessed = _assessed(report, inputs)
        results, note = replace(results, assessed=assessed), assessed.note
    except CannotFit as error:
        instead = (
            say("The advice uses the index that was imported.")
            if inputs.index_is_supplied
            else say("Catch over effort stays in use.")
        )
        note = Note(MODEL, "not-in-use", joined([error.text, instead]))
    except Exception as error:
        note = failure_note(MODEL, error)
    return replace(results, findings=Findings(notes=(note,)) + results.findings)


def _assessed(report: TripsReport, inputs: AnnualInputs) -> AssessedIndex:
    if {MODEL, DERIVED_INDEX, SUPPLIED_INDEX} & {*inputs.options.ignored_surveys}:
        raise CannotFit(say("The settings keep the standardised index out of the advice."))
    if inputs.index_is_supplied:
        raise CannotFit(say("An imported index comes before the standardised one."))
    years = [year for year in inputs.years if year.catch is not None and year.source != IN_COURSE]
    nominal = pd.Series({year.year: year.cpue for year in years}, dtype=float)
    return report.assessed(nominal, [year.year for year in years])
