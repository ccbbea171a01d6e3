"""What a given effort, closure or quota would bring, beside the outlook under the rules in force."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from forecasting.monthly.results import Comparison, Scenario, SeasonTotal
from forecasting.monthly.settings import MonthlyOptions
from jobs.locale.language import ISO_MONTH, Language, capital
from jobs.outputs.blocks import Block, Grid, KeyFigure, KeyFigures, Paragraph, remarks
from jobs.outputs.exports.contents import BAND, band
from jobs.outputs.issue import column_heading
from jobs.outputs.passages.rounding import exact, recorded
from jobs.outputs.passages.season import against_limits, expected_month, expected_total
from jobs.outputs.tables import DataTable
from jobs.settings.typed import parse
from jobs.snapshots.monthly import NO_DATA, MonthlyInputs, monthly_inputs
from phrasing import Invalid
from phrasing.calendar.months import ordinal
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.record.history import read_record
from storage.results import standing_advice
from storage.reviews import advised_limits, review_of
from storage.runs import newest_results

if TYPE_CHECKING:
    from forecasting.monthly.screening.at_origin import FisheryAtOrigin


@dataclass(frozen=True)
class Supposition:
    """As typed. `closures` are added to those in force, and `quota` takes the place of the one in force."""

    effort: str | None = None
    closures: str | None = None
    quota: str | None = None
    horizon: int | None = None
    # A past month: the coming ones go as those from it went.
    like: str | None = None


@dataclass(frozen=True)
class WhatIf:
    """A snapshot, to be answered with no transaction open."""

    inputs: MonthlyInputs
    supposition: Supposition
    # The catch limits that have been advised, by the month that opens their year.
    advised: dict[str, float]

    @cached_property
    def _standing(self) -> FisheryAtOrigin:
        """From today's data, which may be newer than the last run's. It shows every month that it totals."""
        situation = self.inputs.situation()
        return situation if self.supposition.horizon else situation.looking_ahead(situation.months_left)

    def supposed(self, checking: Callable[[str], AbstractContextManager[object]]) -> FisheryAtOrigin:
        """Each part is applied within `checking` of its name, so that a form can place its mistake."""
        from forecasting.monthly.events.replay import with_like
        from forecasting.monthly.what_if import with_closures, with_effort, with_quota

        situation, typed = self._standing, self.supposition
        with checking("closures"):
            situation = with_closures(situation, parse(MonthlyOptions, {"closures": typed.closures}).closures)
        with checking("quota"):
            if (quota := parse(MonthlyOptions, {"quota": typed.quota}).quota) is not None:
                situation = with_quota(situation, quota)
        with checking("effort"):
            if typed.effort:
                situation = with_effort(situation, typed.effort)
        with checking("like"):
            if typed.like:
                if not ISO_MONTH.fullmatch(typed.like):
                    raise BadInput.say("That is not a month. Write the year and the month, as in 1997-10.")
                situation = with_like(situation, ordinal(typed.like))
        return situation

    def answer(self, supposed: FisheryAtOrigin | None = None) -> Comparison:
        from forecasting.monthly.what_if import compare

        try:
            return compare(self._standing, supposed or self.supposed(nullcontext))
        except Invalid as refusal:
            raise BadInput(refusal.text) from None

    def _records(self, scenario: Scenario) -> Iterator[dict[str, object]]:
        for forecast in scenario.forecasts:
            yield (
                {"unit": self.inputs.units.of(forecast.target).en} | vars(forecast) | band(forecast.quantiles)
            )
        if season := scenario.season:
            limit = self.advised.get(season.first_month)
            whole = {"target": "season", "month": f"{season.first_month}..{season.last_month}", "unit": "t"}
            chance = None if limit is None else season.chance_above(limit)
            yield {"p_over_advice": chance} | whole | vars(season) | band(season.quantiles)

    def table(self, found: Comparison) -> DataTable:
        sides = {"standing": found.standing, "what-if": found.supposed}
        records = ({"scenario": name} | row for name, side in sides.items() for row in self._records(side))
        rules = ("quota", "p_quota", "quota_month", "p_over_advice")
        return DataTable.of(("scenario", "target", "month", *BAND, "unit", *rules), records)

    def _season(self, label: str, season: SeasonTotal, say: Language) -> KeyFigure:
        total = expected_total(season, say)
        details = [f"{capital(say.months(season.first_month, season.last_month))}."]
        if total.lo80 != total.hi80:
            details.append(say("80% range: {lo80} to {hi80}", **vars(total)) + "\N{NO-BREAK SPACE}t.")
        if season.observed:
            details.append(say("{n} t have been landed so far.", n=recorded(season.observed, say)))
        if season.quota is not None and season.observed >= season.quota:
            details.append(say("The quota of {quota} t is spent.", quota=exact(season.quota, say)))
        details += against_limits(season, self.advised.get(season.first_month), say)
        return KeyFigure(label, f"{total.median}\N{NO-BREAK SPACE}t", " ".join(details))

    def blocks(self, found: Comparison, say: Language) -> Iterator[Block]:
        yield Paragraph(say("From the data up to {month}.", month=say.month(found.origin)))
        sides = {say("As it stands"): found.standing, say("As supposed"): found.supposed}
        if seasons := [self._season(label, side.season, say) for label, side in sides.items() if side.season]:
            yield KeyFigures(seasons)
        for target in ("catch", "effort"):
            rows: dict[str, list[str]] = {}
            for side in sides.values():
                for each in (each for each in side.forecasts if each.target == target):
                    expected = expected_month(each, side.season, side.options, say)
                    cells = rows.setdefault(each.month, [say.short_month(each.month)])
                    cells += [expected.median, "" if expected.lo80 == expected.hi80 else expected.range80]
            if rows:
                caption = column_heading(target, self.inputs.units, say)
                header = [say("Month"), *(words for label in sides for words in (label, say("80% range")))]
                yield Grid(target, caption, header, list(rows.values()), wide=True)
        yield from remarks(found.notes, say)


def ask(connection: Connection, fishery: Fishery, supposition: Supposition) -> WhatIf:
    if not (supposition.effort or supposition.closures or supposition.quota or supposition.like):
        raise BadInput.say("Give an effort, a closure, a quota or a past month to suppose.")
    record = read_record(connection, fishery)
    settings = record.settings | (
        {} if supposition.horizon is None else {"horizon": str(supposition.horizon)}
    )
    inputs = monthly_inputs(record, settings)
    if not inputs.months:
        raise BadInput.say("{fishery}: {reason}", fishery=fishery.name, reason=NO_DATA)
    review = review_of(connection, newest_results(connection, "season", fishery))
    advised = advised_limits(standing_advice(connection, fishery), review)
    return WhatIf(inputs, supposition, advised)
