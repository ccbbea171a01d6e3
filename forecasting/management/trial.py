"""Catch rules in closed loop, on the versions of one stock that its status allows.

Each year a rule sees the catches and a noisy index, and its limit is taken as far as the fish last. No model
is refitted along the way. Other fleets keep their share.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from forecasting.management.advice.catch_and_index import CatchAndIndex
from forecasting.management.advice.ices_options import hockey_stick, indexed_rules
from forecasting.management.advice.report import LimitReport
from forecasting.management.advice.rules.cap import follow
from forecasting.management.advice.status.borrowed import DEPLETED
from forecasting.management.advice.status.stock_status import StockStatus
from forecasting.management.advice.survey import Survey
from forecasting.production.dynamics import Array
from forecasting.results import CannotFit
from phrasing import say

# From this fleet's last limit and the record of all fleets so far, its next limit.
Rule = Callable[[Array, CatchAndIndex], Array | float]

# Years between two pieces of advice, where ICES does not give it yearly.
_INTERVALS = {"rb": 2}
# No fleet finds more than this share of a stock in a year.
_MOST_TAKEN = 0.8
# The error of an index lies in this range, however smooth or wild its past looks.
_INDEX_ERROR = (0.15, 0.6)


@dataclass(frozen=True)
class Performance:
    """`catch` and `b_bmsy` have a row a year and a column a version; `b_bmsy` is at each year's end."""

    rule: str
    catch: Array
    b_bmsy: Array
    # This fleet's mean catch over its share of MSY.
    relative_yield: float
    # The median change from one limit to the next, as a share of the larger.
    swing: float

    @property
    def mean_catch(self) -> list[float]:
        """A year: of the versions at a tenth, at the middle and at nine tenths."""
        return [float(each) for each in np.quantile(self.catch.mean(axis=0), [0.1, 0.5, 0.9])]

    @property
    def final_b_bmsy(self) -> float:
        return float(np.median(self.b_bmsy[-1]))

    @property
    def risk(self) -> float:
        """The share of years with a depleted stock, in the second half of the trial."""
        return float((self.b_bmsy[len(self.b_bmsy) // 2 :] < DEPLETED).mean())


class Trial:
    """Every rule meets the same versions, the same good and bad years and the same errors of measurement."""

    def __init__(self, report: LimitReport, years: int, versions: int, seed: int) -> None:
        self.report, self.evidence = report, report.evidence
        if self.evidence.status is None or self.evidence.basis == "lengths":
            raise CannotFit(
                say("A trial needs a measure of abundance, and catches alone give none.").with_remedy(
                    say("Import effort, an index or a survey."), imports=True
                )
            )
        self.stock: StockStatus = self.evidence.status.sample(versions)
        rng, record = np.random.default_rng(seed), self.evidence.record
        self.luck = [self.stock.luck(rng) for _ in range(years)]
        steps = np.diff(np.log(record.index[~np.isnan(record.index)]))
        sd = np.clip(steps.std() / np.sqrt(2), *_INDEX_ERROR)
        self.errors = np.exp(sd * rng.standard_normal((years, versions)))
        self.rules = dict(self._rules())

    def _rules(self) -> Iterator[tuple[str, Rule]]:
        evidence = self.evidence
        share, first = evidence.fleet_share, evidence.record

        def advised(_: Array, record: CatchAndIndex) -> Array | float:
            if len(record.catch) == len(first.catch):
                return self.report.limit.catch
            if (survey := evidence.survey) is None:
                return share * follow(record, evidence.options.max_change)
            # The survey goes on every year, with the index's errors.
            tonnes = record.index * survey.biomass / first.abundance
            tonnes[: len(first.catch)] = survey.tonnes
            return share * follow(Survey(record, tonnes, survey.mortality), evidence.options.max_change)

        def on_index(rule: Callable[[Array, Array], Array]) -> Rule:
            return lambda last, record: rule(last, record.index[: np.flatnonzero(record.seen[:, 0])[-1] + 1])

        def stick(_: Array, record: CatchAndIndex) -> Array:
            return np.asarray(hockey_stick(evidence, record.abundance / first.abundance))

        yield "limit", advised
        yield "same-catch", lambda last, _: last
        # Following rfb would need the lengths of the catch, which this stock does not have.
        for name, rule in indexed_rules(evidence, self.report.sizes).items():
            if name != "rfb":
                yield name, on_index(rule)
        if evidence.fitted:
            yield "hockey-stick", stick
        yield "zero", lambda *_: 0.0

    def run(self, name: str) -> Performance:
        stock, first, share = self.stock, self.evidence.record, self.evidence.fleet_share
        count = len(stock.r)
        catch, index = (np.repeat(past, count, axis=1) for past in (first.catch, first.index))
        scale = first.abundance * self.evidence.interim_change / stock.b_bmsy
        limits, sizes = [np.full(count, self.evidence.previous)], []
        for year, (luck, error) in enumerate(zip(self.luck, self.errors, strict=True)):
            if year % _INTERVALS.get(name, 1) == 0:
                limits.append(
                    np.zeros(count) + self.rules[name](limits[-1], CatchAndIndex(catch, index, first.life))
                )
            taken = np.minimum(limits[-1] / share, _MOST_TAKEN * stock.biomass)
            catch, index = np.vstack([catch, taken]), np.vstack([index, scale * stock.b_bmsy * error])
            stock = stock.after(taken, luck)
            sizes.append(stock.b_bmsy)
        landed, larger = catch[len(first.catch) :], np.maximum(limits[1:], limits[:-1])
        changes = np.abs(np.diff(limits, axis=0)) / np.where(larger > 0, larger, 1)
        return Performance(
            name,
            share * landed,
            np.array(sizes),
            float((landed.mean(axis=0) / stock.msy).mean()),
            float(np.median(changes[1:], axis=0).mean()),
        )
