"""What a given effort, closure or quota would bring, beside the outlook under the rules in force."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection

from forecasting.monthly.results import Comparison, Scenario, SeasonTotal
from forecasting.monthly.settings import MonthlyOptions
from jobs.clock import check_month
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Block, Grid, KeyFigure, KeyFigures, Paragraph, remarks
from jobs.outputs.exports.contents import BAND, band
from jobs.outputs.issue import column_heading
from jobs.outputs.passages.rounding import Expected, exact, recorded
from jobs.outputs.passages.season import against_limits, expected_total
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
    # Its closures and quota alone count.
    supposed: MonthlyOptions
    effort: str | None
    # The catch limits that have been advised, by the month that opens their year.
    advised: dict[str, float]
    like: str | None = None

    def answer(self) -> Comparison:
        """From today's data, which may be newer than the last run's."""
        from forecasting.monthly.events.replay import with_like
        from forecasting.monthly.what_if import compare, with_closures, with_effort, with_quota

        standing = self.inputs.situation()
        try:
            supposed = with_closures(standing, self.supposed.closures)
            if self.supposed.quota is not None:
                supposed = with_quota(supposed, self.supposed.quota)
            if self.effort:
                supposed = with_effort(supposed, self.effort)
            return compare(standing, with_like(supposed, ordinal(self.like)) if self.like else supposed)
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
            for each in (each for side in sides.values() for each in side.forecasts if each.target == target):
                expected = Expected.of(each.quantiles, say)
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
    supposed = parse(MonthlyOptions, {"closures": supposition.closures, "quota": supposition.quota})
    review = review_of(connection, newest_results(connection, "season", fishery))
    advised = advised_limits(standing_advice(connection, fishery), review)
    like = supposition.like and check_month(supposition.like, "--like")
    return WhatIf(inputs, supposed, supposition.effort, advised, like)
