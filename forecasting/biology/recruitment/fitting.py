"""Fit each stock-recruitment curve to a record and test it on years that it has not seen."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.biology.recruitment.curves import (
    CONCENTRATION,
    RecruitmentFit,
    Relation,
    Spawners,
    density_per_biomass,
    fit_recruitment,
)
from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit, Curve, Estimate, Findings, Note, NotIdentifiable, Status
from phrasing import say, term

MODEL = "recruitment"
SPAWNERS = ["spawner_density", "spawner_biomass"]
# AICc with three parameters needs five years, and one more is left out in turn.
FEWEST_YEARS = 6
# Concentration means nothing until a few years with both measures have set its average.
FEWEST_PAIRS = 3
SIGNIFICANCE = 0.05
# Survival under exp(−20) in the year with fewest spawners means that they vary too little to fit a curve.
GREATEST_LOSS = 20.0
# The data's own units, which the file does not state.
RECRUITS_UNIT = term("recruits")


@dataclass(frozen=True)
class SpawnersAndRecruits:
    """Rows by year of recruitment. `pending` are the later years that have spawners and no recruits yet."""

    rows: pd.DataFrame
    pending: pd.DataFrame
    p: float
    notes: tuple[Note, ...]
    # The years that had spawners and no recruits at all, which a fit on logs cannot use.
    failed_years: tuple[int, ...] = ()

    @property
    def baseline_error(self) -> float:
        """The `loo_error` of the plain average. Leaving a year out stretches its error by n/(n − 1)."""
        logs = np.log(self.rows["recruits"].to_numpy())
        return float(logs.std()) * len(logs) / (len(logs) - 1)


@dataclass(frozen=True)
class TestedFit:
    """`loo_error` is the root mean square error of ln R, each year predicted from all the others."""

    fit: RecruitmentFit
    loo_error: float

    @property
    def status(self) -> Status:
        return "accepted" if self.fit.density_dependence_p < SIGNIFICANCE else "doubtful"


def read_record(recruitment: pd.DataFrame, options: BiologyOptions) -> SpawnersAndRecruits:
    table = recruitment.set_index(recruitment["year"].astype(int))[[*SPAWNERS, "recruits"]].sort_index()
    later = table.index > table.index[table["recruits"].notna()].max()
    barren = table.index[(table["recruits"] == 0) & (table[SPAWNERS] > 0).any(axis=1)]
    table = table.where(table > 0)
    first, last = options.recruitment_years or (-math.inf, math.inf)
    chosen = table[~later & (table.index >= first) & (table.index <= last)]
    fitted = chosen.dropna(subset="recruits")
    p = density_per_biomass(fitted)
    if fitted["spawner_biomass"].isna().all():
        # The curves are then in units of density, to which a later year's biomass cannot be converted.
        table = table.assign(spawner_biomass=np.nan)
    measured = table.index[np.isfinite(Spawners.of(table, p).biomass)]
    rows = fitted[fitted.index.isin(measured)]
    if len(rows) < FEWEST_YEARS:
        raise CannotFit.say(
            "A recruitment curve needs {least} years with spawners and recruits above zero, and there "
            "are {count}.",
            least=FEWEST_YEARS,
            count=len(rows),
        )
    notes = []
    if left_out := chosen.index.difference(rows.index).tolist():
        text = say(
            "Years left out because spawners or recruits are missing or not above zero: {years}.",
            years=", ".join(map(str, left_out)),
        )
        notes.append(Note(MODEL, "years-left-out", text, "warning"))
    if 0 < _pairs(rows) < len(rows):
        text = say(
            "Years taken to be of average concentration, as they lack spawner biomass or density: {years}.",
            years=", ".join(map(str, rows.index[rows[SPAWNERS].isna().any(axis=1)])),
        )
        notes.append(Note(MODEL, "average-concentration", text))
    failed = tuple(barren.intersection(chosen.index).tolist())
    return SpawnersAndRecruits(rows, table[later & table.index.isin(measured)], p, tuple(notes), failed)


def fit_and_test(relation: Relation, record: SpawnersAndRecruits) -> TestedFit:
    """Raises `CannotFit` where the curve would have impossible parameters."""
    rows = record.rows
    if relation is CONCENTRATION and _pairs(rows) < FEWEST_PAIRS:
        raise CannotFit.say(
            "Concentration needs both spawner_density and spawner_biomass in {least} years or more.",
            least=FEWEST_PAIRS,
        )
    fit = fit_recruitment(relation, rows, record.p)
    # A b that lowers survival by under a billionth is rounding error.
    if relation.loss(fit.b, fit.spawners).max() < 1e-9:
        raise NotIdentifiable.say(
            "Recruits per spawner do not fall as spawners rise: with no density dependence, this curve "
            "cannot be fitted. Years with many more or fewer spawners would help."
        )
    if relation.loss(fit.b, fit.spawners).min() > GREATEST_LOSS:
        raise NotIdentifiable.say("The spawners vary too little from year to year to trace this curve.")
    if fit.saturated:
        raise NotIdentifiable.say(
            "Recruits do not rise with spawners, so this curve is a level line. Years with few spawners "
            "would help."
        )
    predicted = [
        fit_recruitment(relation, rows.drop(year), record.p).log_ratio(
            Spawners.of(rows.loc[[year]], record.p)
        )
        for year in rows.index
    ]
    errors = np.concatenate(predicted) - np.log(rows["recruits"].to_numpy() / fit.spawners.biomass)
    return TestedFit(fit, float(np.sqrt(np.mean(errors**2))))


def describe(tested: TestedFit, record: SpawnersAndRecruits) -> Findings:
    fit, name = tested.fit, tested.fit.relation.name
    biomass = np.linspace(0, fit.spawners.biomass.max(), 61)
    curve = tuple(fit.expected(Spawners(biomass, np.ones_like(biomass))).tolist())
    items: list[Estimate | Curve | Note] = [
        *_parameters(fit),
        Estimate(name, "aicc", fit.aicc),
        Estimate(name, "loo_error", tested.loo_error, unit="log"),
        *_yearly(fit, record.rows),
        *_hindcasts(fit.relation, record.rows),
        Curve(name, "recruits_by_spawners", "spawner_biomass", tuple(biomass.tolist()), curve, RECRUITS_UNIT),
    ]
    if tested.status != "accepted":
        text = say(
            "The record shows no clear density dependence: recruits may simply be in proportion to spawners."
        )
        items.append(Note(name, "weak-density-dependence", text, "warning"))
    return Findings.of(items).with_status(tested.status)


def _pairs(rows: pd.DataFrame) -> int:
    return len(rows.dropna(subset=SPAWNERS))


def _parameters(fit: RecruitmentFit) -> Iterator[Estimate]:
    name = fit.relation.name
    log_a_margin, b_margin = (fit.t_quantile * error for error in fit.standard_errors)
    with np.errstate(over="ignore"):
        a, lower, upper = np.exp([fit.log_a, fit.log_a - log_a_margin, fit.log_a + log_a_margin]).tolist()
    yield Estimate(name, "a", a, lower, upper if math.isfinite(upper) else None, term("recruits/spawners"))
    yield Estimate(name, "b", fit.b, max(fit.b - b_margin, 0.0), fit.b + b_margin, term("1/spawners"))
    yield Estimate(name, "residual_sd", math.sqrt(fit.variance), unit="log")
    if fit.relation is CONCENTRATION:
        yield Estimate(name, "p", fit.p, unit=term("density/spawners"))


def _yearly(fit: RecruitmentFit, rows: pd.DataFrame) -> Iterator[Estimate]:
    name, recruits, expected = fit.relation.name, rows["recruits"].to_numpy(), fit.expected(fit.spawners)
    if np.ptp(recruits) and np.ptp(expected):
        yield Estimate(name, "correlation", float(np.corrcoef(recruits, expected)[0, 1]))
    columns = [
        ("recruits", recruits, RECRUITS_UNIT),
        ("expected_recruits", expected, RECRUITS_UNIT),
        ("spawner_biomass", fit.spawners.biomass, term("spawners")),
    ]
    if fit.relation is CONCENTRATION:
        columns.append(("concentration", fit.spawners.concentration, term("ratio")))
    for quantity, values, unit in columns:
        for year, value in zip(rows.index, values, strict=True):
            yield Estimate(name, quantity, float(value), unit=unit, year=int(year))


def _hindcasts(relation: Relation, rows: pd.DataFrame) -> Iterator[Estimate]:
    """Each year as it would have been forecast: from its spawners and the earlier years alone."""
    for known in range(FEWEST_YEARS, len(rows)):
        past, row = rows.iloc[:known], rows.iloc[[known]]
        p = density_per_biomass(past)
        # Until a year has both measures, density cannot be put on the scale of biomass.
        so_far = rows.iloc[: known + 1]
        if not _pairs(past) and so_far["spawner_biomass"].isna().nunique() > 1:
            continue
        found = fit_recruitment(relation, past, p).predict(Spawners.of(row, p))
        if math.isfinite(found.upper):
            bounds, year = (found.lower, found.upper), int(row.index[0])
            yield Estimate(
                relation.name, "hindcast_recruits", found.median, *bounds, RECRUITS_UNIT, year=year
            )
