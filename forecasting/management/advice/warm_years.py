"""What the stock has produced in warm and in cool years, as González-Dávila (1988, Table XIII) reckons it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.ladder import Limit
from forecasting.management.advice.reasons import rounded
from forecasting.management.advice.survey import tonnes_of
from forecasting.production.dynamics import Array
from forecasting.production.fit import Interval
from forecasting.production.fit_findings import WHOLE_STOCK, estimate
from forecasting.results import Estimate, Note
from phrasing import Text, joined, say
from phrasing.climate import INDICES

OPTION = "as-in-warm-years"
# The warmest and coolest thirds of a normal distribution lie this many deviations from its mean.
THIRD = 0.43
FEWEST_YEARS = 4
# The record supports a cut if chance would give so large a difference less often than this.
BY_CHANCE = 0.025
# The record of a few years is no ground for more than halving a limit.
DEEPEST_CUT = 0.5


@dataclass(frozen=True)
class WarmYears:
    """`years` has each year's biomass and production in live weight, and `sea`: 1 warm, -1 cool, or 0."""

    years: pd.DataFrame
    # The same classes for every year that has one, up to the advice's own.
    sea: pd.Series[float]
    source: Text
    year: int

    @staticmethod
    def of(evidence: StockEvidence, annual: pd.DataFrame) -> WarmYears | None:
        """None without an index or the SST, or without enough years of each kind that have a production."""
        for source, warmth in _warmth(annual.loc[: evidence.year]):
            if (biomass := _biomass(evidence)) is None:
                return None
            data, anomaly = evidence.data, warmth - warmth.mean()
            sea = pd.Series(np.sign(anomaly)).where(anomaly.abs() > THIRD * anomaly.std(), 0.0)
            made = {"biomass": biomass[:-1], "production": np.diff(biomass) + data.removals}
            years = pd.DataFrame(made, range(data.first_year, data.last_year + 1)).assign(sea=sea)
            years = years.drop(list(data.guessed_years)).dropna()
            if min((years["sea"] == 1).sum(), (years["sea"] == -1).sum()) >= FEWEST_YEARS:
                return WarmYears(years, sea, source, evidence.year)
        return None

    def production(self, sea: int) -> Interval:
        """The mean, with its 95% range."""
        made = self.years["production"][self.years["sea"] == sea].to_numpy()
        margin = stdtrit(len(made) - 1, 0.975) * made.std(ddof=1) / np.sqrt(len(made))
        return Interval(float(made.mean()), float(made.mean() - margin), float(made.mean() + margin))

    @cached_property
    def difference(self) -> int:
        """-1 if warm years have clearly produced less than cool ones, at the same biomass. 1 if more."""
        biomass, production, sea = self.years.to_numpy().T
        known = np.column_stack([np.ones(len(sea)), biomass / biomass.mean(), sea])
        inverse = np.linalg.pinv(known)
        left, freedom = production - known @ inverse @ production, len(sea) - known.shape[1]
        effect, error = inverse[-1] @ production, np.sqrt(left @ left / freedom * (inverse[-1] @ inverse[-1]))
        is_plain = effect * (self.production(1).value - self.production(-1).value) > 0
        return int(np.sign(effect)) if is_plain and stdtr(freedom, -abs(effect) / error) < BY_CHANCE else 0

    @property
    def warm_year(self) -> int | None:
        """The advice's own year or, if its sea is not yet known, the one before. None unless it is warm."""
        last = int(self.sea.index[-1])
        return last if last >= self.year - 1 and self.sea[last] == 1 else None

    @property
    def _chance_warm(self) -> float:
        """Of the advice's year, by how often one warm year has followed another (Laplace's rule)."""
        after = self.sea.reindex(self.sea.index[self.sea == 1] + 1).dropna()
        return 1.0 if self.warm_year == self.year else float(((after == 1).sum() + 1) / (len(after) + 2))

    @property
    def _share(self) -> float:
        """A warm year's production over the mean year's, and never more than all of it."""
        usual = float(self.years["production"].mean())
        return float(np.clip(self.production(1).value / usual, 0, 1)) if usual > 0 else 1.0

    def options(self, limit: Limit) -> dict[str, float]:
        return {OPTION: min(limit.catch, limit.wanted) * self._share} if self.warm_year else {}

    def held(self, limit: Limit) -> Limit:
        """The cut is from what the methods ask, so that warm years in a row do not compound it."""
        cut = min(self._chance_warm * (1 - self._share), DEEPEST_CUT)
        if self.warm_year and self.difference < 0 and cut and (1 - cut) * limit.wanted < limit.catch:
            return replace(limit, catch=(1 - cut) * limit.wanted, held_by="warning")
        return limit

    def findings(self, model: str, before: Limit) -> Iterator[Estimate | Note]:
        """`before` is the limit as it would be without the cut."""
        for name, sea in (("warm_production", 1), ("cool_production", -1)):
            yield estimate(model, name, self.production(sea), "t", WHOLE_STOCK)
        yield Note(model, "warm-years", self._text())
        if self.held(before) != before:
            text = say(
                "{year} is among the warm years, in which this stock has produced less. The limit is "
                "therefore cut from {before} t to {after} t.",
                year=self.warm_year,
                before=rounded(before.catch),
                after=rounded(self.held(before).catch),
            )
            yield Note(model, "warm-cut", text, "warning")

    def _text(self) -> Text:
        def amount(sea: int) -> Text:
            mean = self.production(sea)
            return say("{value} t (95% range: {lower} to {upper})", **vars(mean))

        figures = say(
            "The whole stock's surplus production has averaged {warm} in {n} warm years and {cool} in {m} "
            "cool ones, as told by {source}.",
            warm=amount(1),
            cool=amount(-1),
            n=int((self.years["sea"] == 1).sum()),
            m=int((self.years["sea"] == -1).sum()),
            source=self.source,
        )
        if self.difference:
            verdict = say("The difference is too large to be chance.")
        else:
            verdict = say("The difference could be chance, so it does not change the limit.")
        option = say(
            "{year} is among the warm years. The option 'as in warm years' lowers the limit by as much as "
            "their production falls short of the average, if it does.",
            year=self.warm_year,
        )
        return joined([figures, verdict, option if self.warm_year else ""])


def _warmth(annual: pd.DataFrame) -> Iterator[tuple[Text, pd.Series[float]]]:
    """Each series that has some years, the most trusted first."""
    for index in INDICES:
        for name in annual.columns.intersection([index.name, f"climate_{index.name}"]):
            values = pd.to_numeric(annual[name], errors="coerce").dropna()
            if len(values) and values.abs().max() <= index.limit:
                yield say("the {name} index", name=index.title), index.sign * values
    if "sst" in annual and annual["sst"].notna().any():
        yield say("the sea's temperature"), annual["sst"].dropna()


def _biomass(evidence: StockEvidence) -> Array | None:
    """The index as it was measured, in live tonnes: on the surveys' scale, or else on that of the status."""
    data, index = evidence.data, evidence.index
    if data.has_absolute_survey:
        scale = np.exp(np.nanmean(np.log(tonnes_of(data) / index)))
    elif evidence.status and data.indices:
        scale = np.median(evidence.status.biomass) / evidence.record.abundance.item()
    else:
        return None
    return np.asarray(index * scale * data.live_weight_factor)
