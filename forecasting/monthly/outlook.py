"""Everything that the monthly job stores, from one fishery's record."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from forecasting.monthly.diagnostics.arima import arima_diagnostics
from forecasting.monthly.diagnostics.regression import associations, regression_table
from forecasting.monthly.evaluation.backtest import ORIGINS, backtest_origins, score_backtests, skilful_months
from forecasting.monthly.evaluation.ensemble_notes import ensemble_findings
from forecasting.monthly.evaluation.scores import STANDARD_LEVELS
from forecasting.monthly.events.account import event_remarks
from forecasting.monthly.history import TARGET_NAMES, Array, History
from forecasting.monthly.issuing import chance_closed, forecasts_of, issued
from forecasting.monthly.models import MODELS, ONLY_FOR
from forecasting.monthly.models.ensemble import MEMBERS, latest_weights, member_weights
from forecasting.monthly.normals import FINE_LEVELS, month_outlooks
from forecasting.monthly.paths.projection import is_summed
from forecasting.monthly.remarks import remarks, remarks_on_target
from forecasting.monthly.results import (
    HEADLINE,
    TARGETS,
    Forecast,
    MonthOutlook,
    Outlook,
    PartForecast,
    ProvisionalMonth,
    SeasonTotal,
    Skill,
)
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import UsableMonths, read
from forecasting.monthly.season import part_forecasts, provisional_months, season_total
from forecasting.monthly.settings import LONGEST_HORIZON
from forecasting.results import CannotFit, Estimate, Findings, attempt
from phrasing import say, term

_MEMBER_NAMES = frozenset(member.name for member in MEMBERS)
_DIAGNOSTICS: dict[str, Callable[[History], Findings]] = {
    "arima110": arima_diagnostics,
    "regression": regression_table,
}


@dataclass
class _Draft:
    """An Outlook as it is gathered. Each step adds its rows here and returns its findings."""

    situation: FisheryAtOrigin
    forecasts: list[Forecast] = field(default_factory=list)
    months: list[MonthOutlook] = field(default_factory=list)
    season: SeasonTotal | None = None
    skill: list[Skill] = field(default_factory=list)
    provisional: list[ProvisionalMonth] = field(default_factory=list)
    parts: list[PartForecast] = field(default_factory=list)


def monthly_outlook(situation: FisheryAtOrigin) -> Outlook:
    """Forecast every target that has data from the origin, and backtest and diagnose the models."""
    draft, findings = _Draft(situation), Findings()
    for target in filter(situation.has, TARGETS):
        findings += attempt(HEADLINE, partial(_add_target, draft, target), target)
    if draft.forecasts:
        findings += attempt(HEADLINE, lambda: Findings.of(remarks(situation, draft.season)))
    return Outlook(
        str(situation.monthly.index[-1]),
        tuple(draft.forecasts),
        tuple(draft.months),
        draft.season,
        tuple(draft.skill),
        # A model that breaks does so in its forecast and again in its backtest.
        replace(findings, notes=tuple(dict.fromkeys(findings.notes))),
        tuple(draft.provisional),
        tuple(draft.parts),
    )


def _add_target(draft: _Draft, target: str) -> Findings:
    reading, summed = read(draft.situation, target), is_summed(draft.situation, target)
    if not summed:
        _require_recent(reading.history)
    names = [name for name in MODELS if target in ONLY_FOR.get(name, TARGETS)]
    findings = Findings()
    with suppress(CannotFit):
        # The forecast and its backtests judge the members on much the same months, so that is done once.
        member_weights(reading.as_recorded, np.arange(len(reading.as_recorded))[-ORIGINS - 1 :])
    # The members of a total's ensemble are its parts', so its own record has none to show.
    for name in (name for name in names if not (summed and name in _MEMBER_NAMES)):
        findings += attempt(name, partial(_add_forecast, draft, reading, name), target)
    has_headline = not any(note.model == HEADLINE for note in findings.notes)
    findings += attempt("backtest", partial(_add_skill, draft, reading, names), target)
    if has_headline:
        findings += attempt(HEADLINE, partial(_add_months, draft, reading), target)
        if target == "catch":
            findings += attempt("season-total", partial(_add_season, draft), target)
    if target == "cpue":
        findings += attempt("regression", partial(associations, reading.history), target)
    return findings


def _require_recent(history: History) -> None:
    latest = int(np.flatnonzero(history.seen)[-1])
    if len(history) - 1 - latest > LONGEST_HORIZON:
        raise CannotFit(
            say(
                "The latest figure for {target} is from {month}, too long ago to forecast from.",
                target=TARGET_NAMES[history.target],
                month=history.label(latest),
            ).with_remedy(say("Add newer months."), imports=True)
        )


def _add_forecast(draft: _Draft, reading: UsableMonths, name: str) -> Findings:
    try:
        draft.forecasts += forecasts_of(draft.situation, reading.target, name)
    except CannotFit:
        # A member that sits out has not failed: the ensemble's own notes say which members it has.
        if name in _MEMBER_NAMES:
            return Findings()
        raise
    return _DIAGNOSTICS[name](reading.history) if name in _DIAGNOSTICS else Findings()


def _add_skill(draft: _Draft, reading: UsableMonths, names: list[str]) -> Findings:
    history, horizon = reading.as_recorded, draft.situation.options.horizon
    origins = backtest_origins(history)
    forecasts: dict[str, Array] = {}

    def backtest(name: str) -> Findings:
        # Too short a past for a backtest is no failure: the model simply has no scores.
        with suppress(CannotFit):
            forecasts[name] = MODELS[name](history, origins, horizon, STANDARD_LEVELS)
        return Findings()

    findings = Findings()
    for name in names:
        if len(origins) and name not in _MEMBER_NAMES:
            findings += attempt(name, partial(backtest, name), history.target)
    draft.skill += score_backtests(history, origins, forecasts)
    return findings


def _add_months(draft: _Draft, reading: UsableMonths) -> Findings:
    situation, target = draft.situation, reading.target
    skilful = skilful_months(row for row in draft.skill if row.target == target)
    outcomes = issued(situation, target, HEADLINE, FINE_LEVELS)
    draft.months += month_outlooks(reading, outcomes, chance_closed(situation), skilful)
    findings = Findings(
        estimates=(Estimate(HEADLINE, "skilful_months", float(skilful), unit=term("months"), series=target),)
    )
    if not is_summed(situation, target):
        findings = ensemble_findings(reading.history, latest_weights(reading.unrestrained)) + findings
    if target == next(filter(situation.has, ("catch", *TARGETS))):
        findings += Findings.of(event_remarks(reading))
    return findings + Findings.of(remarks_on_target(reading, target == "catch" or not situation.has("catch")))


def _add_season(draft: _Draft) -> Findings:
    draft.provisional += provisional_months(draft.situation)
    draft.parts += part_forecasts(draft.situation)
    draft.season = season_total(draft.situation)
    return Findings()
