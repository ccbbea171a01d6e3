"""Which stock model may advise, and its weight beside the catch rules."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from forecasting.management.advice.model_alone.reasons import NO_PROCESS_ERROR
from forecasting.production.checks.checklist import Verdict, margin
from forecasting.production.fit import StockFit
from forecasting.production.inputs.records import Outcome, Records
from forecasting.production.registry import CATCH_DRIVEN, HEADLINE, outcome_of
from forecasting.results import Check, Note

# The most weight that a model has. On real stocks, fits that pass are no nearer the official status than a
# borrowed one is. A model with no good or bad years has less still.
_HEADLINE, _STAND_IN = 0.5, 0.25


@dataclass(frozen=True)
class Adviser:
    """A fit that passed its checks."""

    name: str
    fit: StockFit
    verdict: Verdict

    @property
    def trust(self) -> float:
        """It fades to 0 where a check would fail, so that passing makes no leap."""
        most = _HEADLINE if self.name == HEADLINE else _STAND_IN
        return most * margin(self.fit.evidence, self.verdict.peels)


def adviser_of(records: Records, models: Collection[str] = CATCH_DRIVEN) -> Adviser | None:
    """The headline unless it failed. A model with no process error must pass every check to stand in."""
    if not models:
        return None
    headline = outcome_of(HEADLINE, records)
    verdict = headline.verdict if isinstance(headline, Outcome) else None
    failed = {check.name for check in verdict.checks if check.outcome == "failed"} if verdict else set()
    # The others hold catchability constant. They also take every good or bad year for an effect of fishing,
    # and so find one where the headline has shown that there may be none. Records that fail, fail them all.
    alone = records.options.catchability_drift or failed & {"fishing-signal", "records"}
    for name in [HEADLINE] if alone else CATCH_DRIVEN:
        if name not in models:
            continue
        outcome = outcome_of(name, records)
        trusted = ("accepted", "doubtful") if name == HEADLINE else ("accepted",)
        if isinstance(outcome, Note) or outcome.status not in trusted:
            continue
        if isinstance(outcome.fit, StockFit) and outcome.verdict:
            second_best = Check(name, "stand-in", "doubtful", NO_PROCESS_ERROR)
            return Adviser(
                name,
                outcome.fit,
                outcome.verdict if name == HEADLINE else Verdict((second_best,), outcome.verdict.peels),
            )
    return None
