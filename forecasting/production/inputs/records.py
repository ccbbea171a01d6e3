"""What every production model is given, and what it gives back."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from forecasting.production.checks.checklist import Verdict
from forecasting.production.fit import StockFit
from forecasting.production.gompertz_fox.model import FORMS, GompertzFit
from forecasting.production.inputs.indices import abundance_series
from forecasting.production.inputs.standard_effort import standardise, with_standard_effort
from forecasting.production.settings import StockOptions
from forecasting.production.stock_data import StockData, prepare
from forecasting.results import CannotFit, Findings, Note, Status
from phrasing import Text


@dataclass(frozen=True)
class Records:
    """`annual` is indexed by year; `surveys` and `fleet` are tidy tables, which may be empty."""

    annual: pd.DataFrame
    options: StockOptions
    surveys: pd.DataFrame = field(default_factory=pd.DataFrame)
    fleet: pd.DataFrame = field(default_factory=pd.DataFrame)
    # What each model has made of them so far, or why it could make nothing.
    outcomes: dict[str, Outcome | Note] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def data(self) -> StockData:
        return prepare(self.annual, self.options, self.surveys)

    @cached_property
    def effort_data(self) -> StockData:
        """With standard effort where there are vessel classes, for the models that effort drives."""
        if not self.fleet.empty:
            with suppress(CannotFit):
                standard = standardise(self.fleet, self.options.reference_class)
                return with_standard_effort(self.data, standard.yearly["effort"])
        return self.data

    @cached_property
    def gompertz_fits(self) -> dict[str, GompertzFit]:
        """Every form that can be fitted, as each is judged against the rest. One's failure stops no other."""
        fits: dict[str, GompertzFit] = {}
        for form in FORMS:
            with suppress(Exception):
                fits[form.name] = form(self.effort_data, self.options, fits.get(FORMS[0].name))
        return fits

    @cached_property
    def all_surveys(self) -> pd.DataFrame:
        """The survey table together with the yearly frame's biomass_* columns."""
        names = [name for name in abundance_series(self.annual, None) if name.startswith("biomass_")]
        columns = self.annual[names].rename_axis(index="year", columns=None).reset_index()
        tables = [self.surveys, columns.melt("year", var_name="survey", value_name="biomass")]
        filled = [table for table in tables if not table.empty]
        if not filled:
            return pd.DataFrame(columns=["year", "survey", "biomass"])
        return pd.concat(filled, ignore_index=True).dropna(subset="biomass")

    @property
    def has_effort(self) -> bool:
        return "effort" in self.annual and bool((self.annual["effort"] > 0).any())


@dataclass(frozen=True)
class Outcome:
    """One model's result. `reasons` explain the status and say what was done about flaws in the data."""

    findings: Findings
    status: Status
    reasons: tuple[Text, ...]
    # Where MSY is this fleet's landed weight rather than the whole stock's live weight: the years fitted.
    fleet_years: tuple[int, int] | None = None
    fit: StockFit | GompertzFit | None = None
    verdict: Verdict | None = None
