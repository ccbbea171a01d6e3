"""One fishery's paths, before any quota.

They keep the ensemble's distribution for each month, and tie the months together with the correlations of the
structural model's errors.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.estimation.kalman import error_correlation
from forecasting.monthly.events.allowance import margins_allowing_for_events
from forecasting.monthly.history import Array, Mask, Positions
from forecasting.monthly.models.ensemble import ensemble
from forecasting.monthly.models.structural import FEWEST_MONTHS, filtered
from forecasting.monthly.normals import FINE_LEVELS
from forecasting.monthly.paths.chance import PATHS, Chance
from forecasting.monthly.paths.effort import fit_response
from forecasting.monthly.paths.late_reports import SCORES, final_figure
from forecasting.monthly.screening.closures import past_patterns
from forecasting.monthly.screening.usable_months import UsableMonths


@dataclass(frozen=True)
class Paths:
    """Catch or effort in consecutive months, which are counted from January 1970."""

    months: Positions
    # By path and month.
    values: Array
    shut: Mask
    # By month: what has been reported, whether that is final, and whether the rest cannot be estimated.
    reported: Array
    final: Mask
    lost: Mask
    # By month: whether the paths differ from the ensemble's own forecast.
    altered: Mask

    def between(self, first: int, end: int) -> "Paths":
        kept = (self.months >= first) & (self.months < end)
        return Paths(*(each[..., kept] for each in vars(self).values()))


def single_paths(reading: UsableMonths, months: Positions, chance: Chance, name: str) -> Paths:
    """`months` start no later than the first that is not yet known, and end after the origin."""
    situation, history = reading.situation, reading.unrestrained
    positions = months - situation.first
    reported, final = reading.settled(positions)
    values, lost = np.tile(reported, (PATHS, 1)), np.zeros(len(months), dtype=bool)
    ahead = positions >= len(history)
    margins, altered = (
        np.zeros((len(months), len(FINE_LEVELS))),
        np.full(len(months), history is not reading.history),
    )
    margins[ahead] = ensemble(history, history.last, int(ahead.sum()), FINE_LEVELS)[0]
    for at in np.flatnonzero(~final & ~ahead):
        lost[at] = history.seen[: max(positions[at], 0)].sum() < FEWEST_MONTHS
        if not lost[at]:
            margins[at] = ensemble(history, positions[[at]] - 1, 1, FINE_LEVELS)[0, 0]
    coming = positions >= len(situation)
    if patterns := past_patterns(situation, int(coming.sum())):
        dated = (positions >= 0) & (positions <= len(situation))
        margins[dated] *= reading.pace[patterns.past_ages[positions[dated]], None]
    special = ahead.copy()
    special[ahead] = _special_margins(reading, positions[ahead], margins[ahead.argmax() :])
    altered |= special
    margins[ahead] = margins_allowing_for_events(reading, margins[ahead])
    given = np.isin(months, list(situation.effort.keys() - situation.effort_shares))
    margins *= situation.open_share(positions)[:, None]
    # A gap followed by reported months says little about the future, so it is drawn independently.
    correlation = np.eye(len(months))
    correlation[np.ix_(ahead, ahead)] = error_correlation(filtered(history), int(ahead.sum()))
    drawn = ~final & ~lost
    if drawn.any():
        correlation, margins = correlation[np.ix_(drawn, drawn)], margins[drawn]
        scores = chance.scores(name, months[drawn], correlation)
        ratios = [situation.revisions.get(m, ()) if reading.target == "catch" else () for m in months[drawn]]
        passed = np.where(months == situation.following, situation.passed, np.nan)
        values[:, drawn] = _given_reports(
            scores, correlation, margins, reported[drawn], ratios, passed[drawn]
        )
        altered |= np.cumsum(drawn & ahead & ((reported > 0) | (passed > 0))) > 0
    shut = np.tile(final & (reported == 0), (PATHS, 1))
    if patterns:
        years, later = chance.choices(patterns.weights), (positions > len(situation)) & ~special
        values[:, later] *= reading.pace[patterns.ages[years][:, later[coming]]]
        closed = patterns.closed[years] & ~given[coming]
        shut[:, coming] |= closed
        altered[coming] |= closed.any(axis=0)
        final[coming] |= closed.all(axis=0)
    if situation.effort_shares:
        values = reported + (values - reported) * under_shares(reading, months)
    return Paths(months, np.where(shut, 0.0, values), shut, reported, final, lost, altered)


def under_shares(reading: UsableMonths, months: Positions) -> Array:
    """By month, what a supposed share of the effort multiplies the catch or effort by."""
    shares = reading.situation.effort_shares
    power = fit_response(reading.history).elasticity if shares and reading.target == "catch" else 1.0
    return np.array([shares.get(month, 1.0) ** power for month in months.tolist()])


def _special_margins(reading: UsableMonths, ahead: Positions, margins: Array) -> Mask:
    """Rewrite the months that are within a one-off spell or have a given effort, and say which they are."""
    special, spell = reading.during_one_off(ahead)
    if special.any():
        margins[special] = ensemble(spell, spell.last, len(ahead), FINE_LEVELS)[0, special]
    situation, history = reading.situation, reading.history
    amounts = {
        month: each for month, each in situation.effort.items() if month not in situation.effort_shares
    }
    effort = np.array([amounts.get(month, np.nan) for month in (situation.first + ahead).tolist()])
    # Like every margin, it is for a month that is open throughout.
    effort = divide(effort, situation.open_share(ahead))
    if (given := ~np.isnan(effort)).any():
        margins[given] = (
            fit_response(history).catch(history, history.last, effort[None], FINE_LEVELS)[0, given]
            if reading.target == "catch"
            else effort[given, None]
        )
    return np.asarray(special | given)


def _given_reports(
    scores: Array,
    correlation: Array,
    margins: Array,
    reported: Array,
    ratios: list[Sequence[float]],
    passed: Array,
) -> Array:
    """Draw each provisional month given its reported figure, and shift the correlated months to match."""
    partial, values = np.flatnonzero(reported > 0), np.empty(scores.shape)
    moves = np.empty((PATHS, len(partial)))
    for place, at in enumerate(partial):
        final = final_figure(margins[at], reported[at], ratios[at], passed[at])
        values[:, at] = np.interp(scores[:, at], SCORES, final)
        moves[:, place] = np.interp(values[:, at], margins[at], SCORES) - scores[:, at].clip(*SCORES[[0, -1]])
        # Where the forecast had no spread, there is no telling how surprising the month was.
        moves[:, place] *= np.ptp(margins[at]) > 0
    scores = scores + moves @ np.linalg.solve(correlation[np.ix_(partial, partial)], correlation[partial])
    for at in np.flatnonzero(reported == 0):
        values[:, at] = np.interp(scores[:, at], SCORES, margins[at]) * (1 - np.nan_to_num(passed[at]))
    return values
