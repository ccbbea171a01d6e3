"""`forecasting.advise`: one catch limit and a status from a user's yearly frame."""

import math
import warnings
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from forecasting.biology.analyses import assess_biology
from forecasting.biology.spawning_ratio import MODEL as RATIO
from forecasting.biology.spawning_ratio import ratios_by_year
from forecasting.display import Displayed, Synopsis, readable
from forecasting.management.advice.evidence import Basis, StockEvidence
from forecasting.management.advice.ladder import HeldBy
from forecasting.management.advice.report import LimitReport
from forecasting.management.advice.settings import LimitOptions
from forecasting.production.inputs.user_records import checked_options, user_records
from forecasting.production.inputs.user_tables import checked_lengths
from forecasting.production.plots import FittedRecord
from forecasting.production.registry import CATCH_DRIVEN
from forecasting.results import Findings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATUS = ("b_bmsy", "f_fmsy", "msy")
_OPTIONS = ["catch", "effort", "p_overfishing", "p_depleted", "long_term_p_depleted"]


@dataclass(frozen=True, repr=False)
class Advice(Displayed):
    """`basis` is "model", "survey", "index", "lengths" or "catch". From catches alone, the status is NaN."""

    year: int
    catch_limit: float
    # None where no recent effort is on record.
    effort_limit: float | None
    basis: Basis
    reasons: list[str]
    p_depleted: float
    findings: Findings
    # "cap", "quota" or "warning", where one of those set the limit in place of the method.
    held_by: HeldBy | None = None
    _record: FittedRecord = field(default_factory=FittedRecord, compare=False)

    @property
    def estimates(self) -> pd.DataFrame:
        """Value, lower and upper (95%) of b_bmsy, f_fmsy and msy."""
        rows = {one.quantity: (one.value, one.lower, one.upper) for one in self.findings.estimates}
        values = [rows.get(name, (math.nan,) * 3) for name in STATUS]
        return pd.DataFrame(values, pd.Index(STATUS, name="quantity"), ["value", "lower", "upper"], float)

    @property
    def options(self) -> pd.DataFrame:
        """Each option's catch, effort and risks."""
        rows: dict[str, dict[str, float]] = {}
        for one in self.findings.estimates:
            if one.series:
                rows.setdefault(one.series, {})[one.quantity] = one.value
        return (
            pd.DataFrame.from_dict(rows, "index")
            .reindex(index=[*rows], columns=_OPTIONS)
            .rename_axis("option")
        )

    @property
    def fitted(self) -> pd.DataFrame:
        """Observed, fitted and residual by series and year. With no model, the indices' smoothed trend."""
        return self._record.frame()

    @property
    def residuals(self) -> pd.DataFrame:
        """The log of observed over fitted, by year, with a column for each series."""
        return self._record.residuals()

    def plot(self) -> "Figure":
        """The catch and the limit, the stock's path, and the indices with their fit."""
        curves = (curve for curve in self.findings.curves if curve.quantity in STATUS)
        paths = {curve.quantity: pd.DataFrame({"value": curve.y}, list(curve.x)) for curve in curves}
        figure = self._record.figure(f"Catch limit, {self.year}: {readable(self.catch_limit)} t", paths)
        figure.axes[0].bar(self.year, self.catch_limit, color="C1", label="Limit")
        figure.axes[0].legend(frameon=False)
        for panel, quantity in zip(figure.axes[1:], paths, strict=False):
            # B/Bmsy is as the limit's year begins, and F/Fmsy is that of the last year fished.
            year = self.year if quantity == "b_bmsy" else self.year - 1
            value, lower, upper = self.estimates.to_numpy()[STATUS.index(quantity)]
            panel.errorbar(year, value, [[value - lower], [upper - value]], fmt="o", color="C1")
            panel.set_ylim(0, max(panel.get_ylim()[1], 1.05 * upper))
        return figure

    def _synopsis(self) -> Synopsis:
        facts = {
            "Limit (t)": self.catch_limit,
            "Effort": self.effort_limit,
            "Basis": self.basis,
            "Held by": self.held_by,
            "P(depleted)": self.p_depleted,
        }
        tables = {"Status (95% ranges)": self.estimates.dropna(how="all"), "Options": self.options}
        shown = {name: table.dropna(axis=1, how="all") for name, table in tables.items() if not table.empty}
        return Synopsis(f"Catch advice, {self.year}", facts, shown, self.reasons)


def _fitted_record(evidence: StockEvidence) -> FittedRecord:
    if evidence.adviser and evidence.basis == "model":
        return FittedRecord(evidence.data, evidence.adviser.fit.evidence.trajectory.expected)
    if not evidence.data.indices:
        return FittedRecord(evidence.data)
    return FittedRecord.following(evidence.data, evidence.record.past_over_now[:, 0])


def advise(
    annual: pd.DataFrame,
    *,
    model: str | None = None,
    surveys: pd.DataFrame | None = None,
    fleet: pd.DataFrame | None = None,
    lengths: pd.DataFrame | None = None,
    **settings: object,
) -> Advice:
    """Next year's catch limit, from the best basis that the data allow.

    The arguments are those of `assess`, and `annual` needs only `catch`. `settings` are fishery settings,
    such as `resilience="medium"` or `last_limit=900`. `model` names the one stock model that may advise.
    `lengths` has the columns year, length (mm) and count, and needs the settings of `spawning_ratio`.

    Fewer than three years of catch raise `CannotFit`, and malformed input raises `ValueError`.
    """
    if model is not None and model not in CATCH_DRIVEN:
        raise ValueError(f"the model '{model}' cannot set a limit; choose one of {', '.join(CATCH_DRIVEN)}")
    options = checked_options(LimitOptions, settings, "advise")
    records, left_out = user_records(annual, options, surveys, fleet)
    tables = {} if lengths is None else {"length_sample": checked_lengths(lengths)}
    biology = assess_biology(tables, options)
    unused = [note.text for note in biology.notes if note.model == RATIO]
    for text in unused:
        warnings.warn(text.en, stacklevel=2)
    report = LimitReport(records, options, tables, biology, models=[model] if model else [*CATCH_DRIVEN])
    findings, evidence = report.findings(), report.evidence
    values = {one.quantity: one.value for one in findings.estimates if not one.series}
    reasons = [*(note.text for note in findings.notes if note.code != "limit"), *left_out, *unused]
    return Advice(
        evidence.year,
        values["catch_limit"],
        values.get("effort_limit"),
        evidence.basis,
        [text.en for text in (*reasons, *evidence.data.repairs)],
        values.get("p_depleted", math.nan),
        findings,
        report.limit.held_by,
        _fitted_record(evidence),
    )


def spawning_ratio(lengths: pd.DataFrame, **biology: object) -> pd.DataFrame:
    """By year: F/M, the length at which half are caught, and the spawning ratio with its 95% range.

    `lengths` has the columns year, length (mm) and count. `biology` is `asymptotic_length` and
    `maturity_length` in mm, and `growth_k` and `natural_mortality` per year. A year whose sample cannot be
    used is left out with a warning. If none can, or a setting is lacking, it raises `CannotFit`.
    """
    options = checked_options(LimitOptions, biology, "spawning_ratio")
    ratios, objections = ratios_by_year(checked_lengths(lengths), options)
    for text in objections:
        warnings.warn(text.en, stacklevel=2)
    return ratios
