"""A fishery's yearly records as the dynamic models need them: every year in order, each repair on record."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from forecasting.production.dynamics import Array
from forecasting.production.inputs.indices import Index as Index
from forecasting.production.inputs.indices import abundance_series, line_up
from forecasting.production.inputs.slips import LEFT_OUT
from forecasting.production.settings import StockOptions
from forecasting.results import CannotFit, NotIdentifiable, spell_years
from phrasing import Text, joined, say

# The smallest model has five unknowns, catchability and error included; this leaves three years to test it.
FEWEST_YEARS = 8


@dataclass(frozen=True)
class StockData:
    """Consecutive years from `first_year`. `catch` and `other_catch` are landed weight, with no gaps."""

    first_year: int
    catch: Array
    other_catch: Array
    effort: Array
    sst: Array
    indices: tuple[Index, ...]
    live_weight_factor: float = 1.0
    # The years whose removals are mostly interpolated, and those in which this fleet's catch is.
    guessed_years: tuple[int, ...] = ()
    fleet_gaps: tuple[int, ...] = ()
    repairs: tuple[Text, ...] = ()

    @property
    def last_year(self) -> int:
        return self.first_year + len(self.catch) - 1

    @property
    def removals(self) -> Array:
        """The live weight that all fleets took."""
        return (self.catch + self.other_catch) * self.live_weight_factor

    @property
    def observed_years(self) -> list[int]:
        """The years in which some index has a value."""
        return sorted(
            {self.first_year + int(at) for index in self.indices for at in np.flatnonzero(index.seen)}
        )

    @property
    def has_absolute_survey(self) -> bool:
        return any(index.absolute for index in self.indices)

    def peeled(self, years: int) -> StockData:
        """The records as they stood `years` years earlier."""
        kept = len(self.catch) - years
        indices = (
            replace(index.within(slice(kept + 1)), values=np.append(index.values[:kept], np.nan))
            for index in self.indices
        )
        return replace(
            self,
            catch=self.catch[:kept],
            other_catch=self.other_catch[:kept],
            effort=self.effort[:kept],
            sst=self.sst[:kept],
            indices=tuple(index for index in indices if index.usable),
        )

    def without(self, name: str) -> StockData:
        return replace(self, indices=tuple(index for index in self.indices if index.name != name))

    def require_enough_years(self) -> None:
        years = self.observed_years
        if len(years) < FEWEST_YEARS:
            lack = say(
                "Too few years: a stock model needs at least {least} with a catch and a measure of abundance "
                "(effort, an index or a survey), and {first}-{last} has {count}. No model was fitted.",
                least=FEWEST_YEARS,
                first=self.first_year,
                last=self.last_year,
                count=len(years),
            )
            raise NotIdentifiable(joined([lack, *self.repairs]))


def prepare(annual: pd.DataFrame, options: StockOptions, surveys: pd.DataFrame | None = None) -> StockData:
    """Line up a frame indexed by year, and tidy surveys (year, survey, biomass), for the dynamic models."""
    series = abundance_series(annual, surveys)
    annual = annual.reindex(columns=["catch", "other_catch", "effort", "sst", LEFT_OUT])
    years = _years_with_catch(annual, options)
    own, others, nominal, sst, _ = annual.reindex(years).to_numpy(float, copy=True).T
    # Fish landed with no effort mean that the effort went unreported.
    unreported = (nominal == 0) & (own > 0)
    # A fleet that made no effort caught nothing, whether or not it said so.
    own[np.isnan(own) & (nominal == 0)] = 0.0
    catch, gaps, catch_repairs = _fill_catch(own, years, _FLEET)
    other_catch, other_gaps, other_repairs = _fill_catch(others, years, _OTHER_FLEETS)
    idle = [years[at] for at in np.flatnonzero((own == 0) & (nominal == 0))]
    indices, index_repairs = line_up(series, years, options, idle)
    if unreported.any():
        catch_repairs.append(
            say(
                "Effort is zero in {years}, when fish were landed; it was treated as missing.",
                years=spell_years(compress(years, unreported)),
            )
        )
    return StockData(
        first_year=years[0],
        catch=catch,
        other_catch=other_catch,
        effort=np.where(unreported, np.nan, nominal),
        sst=sst,
        indices=indices,
        live_weight_factor=options.live_weight_factor,
        # A missing figure matters as much as its fleet does, so only the larger fleet's gaps are guesses.
        guessed_years=gaps if catch.sum() >= other_catch.sum() else other_gaps,
        fleet_gaps=gaps,
        repairs=(*catch_repairs, *other_repairs, *index_repairs),
    )


_FLEET = say("The catch")
_OTHER_FLEETS = say("The other fleets' catch")


def _years_with_catch(annual: pd.DataFrame, options: StockOptions) -> range:
    """From the first catch by any fleet to this fleet's last."""
    if options.assessment_years:
        annual = annual[annual.index.to_series().between(*options.assessment_years)]
    if not (annual["catch"] > 0).any():
        raise CannotFit(
            say("There is no yearly catch to assess.").with_remedy(
                say(
                    "Import yearly catches or complete years of monthly ones, and check the setting "
                    "{assessment_years}."
                ),
                imports=True,
            )
        )
    first = annual[["catch", "other_catch"]].dropna(how="all").index.min()
    # A last year with no effort is a closure, whether or not its catch is written down.
    known = annual["catch"].notna() | (annual["effort"] == 0) | annual[LEFT_OUT].notna()
    return range(int(first), int(annual.index[known].max()) + 1)


def interpolated(values: Array) -> Array:
    """With each NaN on the line between its neighbours, or at the nearest value beyond the ends."""
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known]) if len(known) else values


def _fill_catch(catch: Array, years: range, fleet: Text) -> tuple[Array, tuple[int, ...], list[Text]]:
    """The dynamics need every year's removals, and a zero would say that the stock had a rest.

    The gaps are the years with no figure, once the fleet has begun to report.
    """
    begun, repairs = np.logical_or.accumulate(~np.isnan(catch)), []
    if begun[-1] and (before := list(compress(years, ~begun))):
        repairs.append(
            say(
                "{fleet} is not reported for {years}, before its first record, and was taken as zero.",
                fleet=fleet,
                years=spell_years(before),
            )
        )
    if gaps := tuple(compress(years, begun & np.isnan(catch))):
        repairs.append(
            say(
                "{fleet} is missing for {years} and was interpolated from the nearest reported years.",
                fleet=fleet,
                years=spell_years(gaps),
            )
        )
    return np.where(begun, interpolated(catch), 0.0), gaps, repairs
