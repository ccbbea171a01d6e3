"""`forecasting.assess`: one production model on a user's yearly frame."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from forecasting.display import Displayed, Synopsis, panels
from forecasting.production.inputs.records import Outcome
from forecasting.production.inputs.user_records import checked_options, user_records
from forecasting.production.plots import FittedRecord
from forecasting.production.registry import HEADLINE, MODELS
from forecasting.production.settings import StockOptions
from forecasting.results import CannotFit, Estimate, Findings, NotIdentifiable, Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_VALUES = ["value", "lower", "upper"]


@dataclass(frozen=True, repr=False)
class Assessment(Displayed):
    """`reasons` say why the status is what it is, and what was done about any flaw in the data."""

    model: str
    status: Status
    reasons: list[str]
    findings: Findings
    _record: FittedRecord = field(default_factory=FittedRecord, compare=False)

    @property
    def estimates(self) -> pd.DataFrame:
        """Value, lower and upper by quantity. One that belongs to a series is named "quantity:series"."""
        rows = {_label(one): _values(one) for one in self.findings.estimates if one.year is None}
        return pd.DataFrame(list(rows.values()), pd.Index(rows, name="quantity"), _VALUES, float)

    @property
    def yearly(self) -> pd.DataFrame:
        """Value, lower and upper by quantity and year, as in `yearly.loc["biomass"]`."""
        rows = [one for one in self.findings.estimates if one.year is not None]
        index = pd.MultiIndex.from_tuples(
            [(_label(one), one.year) for one in rows], names=["quantity", "year"]
        )
        return pd.DataFrame([_values(one) for one in rows], index, _VALUES, float).sort_index()

    @property
    def checks(self) -> pd.DataFrame:
        """Each check's outcome, measure, threshold and explanation."""
        rows = [
            (one.name, one.outcome, one.value, one.threshold, one.text.en) for one in self.findings.checks
        ]
        return pd.DataFrame(rows, columns=["check", "outcome", "value", "threshold", "text"]).set_index(
            "check"
        )

    @property
    def fitted(self) -> pd.DataFrame:
        """Observed, fitted and residual by series and year. It is empty for a model that fits no index."""
        return self._record.frame()

    @property
    def residuals(self) -> pd.DataFrame:
        """The log of observed over fitted, by year, with a column for each series."""
        return self._record.residuals()

    def plot(self) -> "Figure":
        """The catch, the stock with its 95% range, and the fit. An equilibrium model has its yield curve."""
        title = f"{self.model}: {self.status}"
        curves = {curve.quantity: curve for curve in self.findings.curves if curve.x_name == "effort"}
        if {"catch", "yield"} <= curves.keys():
            figure, (panel,) = panels(1)
            panel.plot(curves["yield"].x, curves["yield"].y)
            panel.plot(curves["catch"].x, curves["catch"].y, "o", color="0.4")
            panel.set(title=title, xlabel="Effort", ylabel="Catch (t)")
            return figure
        paths = {str(name): rows.droplevel(0) for name, rows in self.yearly.groupby("quantity")}
        shown = ("b_bmsy", "f_fmsy") if "b_bmsy" in paths else ("biomass",)
        return self._record.figure(title, {name: paths[name] for name in shown if name in paths})

    def _synopsis(self) -> Synopsis:
        latest = self.yearly.reset_index("year").groupby("quantity").tail(1)
        tables = {"Estimates (95% ranges)": self.estimates, "Latest year": latest}
        shown = {caption: table for caption, table in tables.items() if not table.empty}
        return Synopsis("Stock assessment", {"Model": self.model, "Status": self.status}, shown, self.reasons)


def assess(
    annual: pd.DataFrame,
    model: str = HEADLINE,
    unfished_start: bool = False,
    *,
    surveys: pd.DataFrame | None = None,
    fleet: pd.DataFrame | None = None,
    **settings: object,
) -> Assessment:
    """Fit a production model and judge the fit.

    `annual` is indexed by year, with `catch` and with `effort`, `cpue` or `index`. It may have `other_catch`,
    `sst`, further relative indices (`index_*`) and absolute surveys (`biomass_*`); NaN means unreported.
    `surveys` (year, survey, biomass) and `fleet` (year, vessel_class, catch, effort) are tidy tables.
    `settings` are fishery settings, such as `prior_r=(0.2, 0.8)`.

    Data that cannot determine the answer, too few years included, give the status "not identifiable".
    Malformed input, or the lack of a column that the model needs, raises `ValueError`.
    """
    if model not in MODELS:
        raise ValueError(f"there is no production model '{model}'; choose one of {', '.join(MODELS)}")
    options = checked_options(StockOptions, {"unfished_start": unfished_start, **settings}, "assess")
    needs_catch = model not in ("logistic", "standard-effort")
    records, left_out = user_records(annual, options, surveys, fleet, needs_catch=needs_catch)
    need = MODELS[model].need
    if need and not need.met_by(records):
        raise CannotFit.say("The model {model} needs {data}.", model=model, data=need.text)
    try:
        outcome = MODELS[model].run(records)
    except NotIdentifiable as error:
        outcome = Outcome(Findings(), "not identifiable", (error.text,))
    reasons = [reason.en for reason in (*outcome.reasons, *left_out)]
    record = FittedRecord()
    if outcome.fit:
        evidence = outcome.fit.evidence
        record = FittedRecord(outcome.fit.data, evidence.trajectory.expected if evidence else {})
    else:
        with suppress(CannotFit):
            record = FittedRecord(records.data)
    return Assessment(model, outcome.status, reasons, outcome.findings, record)


def _label(estimate: Estimate) -> str:
    return f"{estimate.quantity}:{estimate.series}" if estimate.series else estimate.quantity


def _values(estimate: Estimate) -> tuple[float, float | None, float | None]:
    return estimate.value, estimate.lower, estimate.upper
