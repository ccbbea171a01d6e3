"""What a given effort, closure or quota would bring, beside the outlook under the rules in force."""

from dataclasses import dataclass

from sqlalchemy import Connection

from forecasting.monthly.results import Comparison
from forecasting.monthly.settings import MonthlyOptions
from jobs.settings.typed import parse
from jobs.snapshots.monthly import NO_DATA, MonthlyInputs, monthly_inputs
from phrasing import Invalid, say
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.record.history import read_record
from storage.results import standing_advice


@dataclass(frozen=True)
class Supposition:
    """As typed. `closures` are added to those in force, and `quota` takes the place of the one in force."""

    effort: str | None = None
    closures: str | None = None
    quota: str | None = None
    horizon: int | None = None


@dataclass(frozen=True)
class WhatIf:
    """A snapshot, to be answered with no transaction open."""

    inputs: MonthlyInputs
    # Its closures and quota alone count.
    supposed: MonthlyOptions
    effort: str | None
    # The catch limits that have been advised, by the month that opens their year.
    advised: dict[str, float]

    def answer(self) -> Comparison:
        """From today's data, which may be newer than the last run's."""
        from forecasting.monthly.what_if import compare, with_closures, with_effort, with_quota

        standing = self.inputs.situation()
        try:
            supposed = with_closures(standing, self.supposed.closures)
            if self.supposed.quota is not None:
                supposed = with_quota(supposed, self.supposed.quota)
            return compare(standing, with_effort(supposed, self.effort) if self.effort else supposed)
        except Invalid as refusal:
            raise BadInput(refusal.text) from None


def ask(connection: Connection, fishery: Fishery, supposition: Supposition) -> WhatIf:
    if not (supposition.effort or supposition.closures or supposition.quota):
        raise BadInput(say("Give an effort, a closure or a quota to suppose."))
    record = read_record(connection, fishery)
    settings = record.settings | (
        {} if supposition.horizon is None else {"horizon": str(supposition.horizon)}
    )
    inputs = monthly_inputs(record, settings)
    if not inputs.months:
        raise BadInput(say("{fishery}: {reason}", fishery=fishery.name, reason=NO_DATA))
    supposed = parse(MonthlyOptions, {"closures": supposition.closures, "quota": supposition.quota})
    advised = {row["first_month"]: row["catch_limit"] for row in standing_advice(connection, fishery)}
    return WhatIf(inputs, supposed, supposition.effort, advised)
