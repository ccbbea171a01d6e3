"""A fishery's yearly records as the dynamic models need them: every year in order, each repair on record."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from forecasting.production.dynamics import Array
from forecasting.production.inputs.indices import Index as Index
from forecasting.production.inputs.indices import abundance_series, line_up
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
    annual = annual.reindex(columns=["catch", "other_catch", "effort", "sst"])
    years = _years_with_catch(annual, options)
    annual = annual.reindex(years)
    # Fish landed with no effort mean that the effort went unreported.
    effort = annual["effort"].mask((annual["effort"] == 0) & (annual["catch"] > 0))
    # A fleet that made no effort caught nothing, whether or not it said so.
    annual["catch"] = annual["catch"].mask(annual["catch"].isna() & (annual["effort"] == 0), 0.0)
    catch, catch_repairs = _fill_catch(annual["catch"], _FLEET)
    other_catch, other_repairs = _fill_catch(annual["other_catch"], _OTHER_FLEETS)
    indices, index_repairs = line_up(series, years, options)
    # A missing figure matters as much as its fleet does, so only the larger fleet's gaps count as guesses.
    larger = annual["catch" if catch.sum() >= other_catch.sum() else "other_catch"]
    if unreported := list(annual.index[effort.isna() & annual["effort"].notna()]):
        catch_repairs.append(
            say(
                "Effort is zero in {years}, when fish were landed; it was treated as missing.",
                years=spell_years(unreported),
            )
        )
    return StockData(
        first_year=int(annual.index[0]),
        catch=catch,
        other_catch=other_catch,
        effort=effort.to_numpy(float),
        sst=annual["sst"].to_numpy(float),
        indices=indices,
        live_weight_factor=options.live_weight_factor,
        guessed_years=tuple(_gaps(larger)),
        fleet_gaps=tuple(_gaps(annual["catch"])),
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
    known = annual["catch"].notna() | (annual["effort"] == 0)
    return range(int(first), int(annual.index[known].max()) + 1)


def _gaps(catch: pd.Series[float]) -> list[int]:
    """The years with no figure, once the fleet has begun to report."""
    return [int(year) for year in catch.index[catch.isna() & catch.ffill().notna()]]


def _fill_catch(catch: pd.Series[float], fleet: Text) -> tuple[Array, list[Text]]:
    """The dynamics need every year's removals, and a zero would say that the stock had a rest."""
    repairs = []
    if catch.notna().any() and (before := list(catch.index[catch.ffill().isna()])):
        repairs.append(
            say(
                "{fleet} is not reported for {years}, before its first record, and was taken as zero.",
                fleet=fleet,
                years=spell_years(before),
            )
        )
    if gaps := _gaps(catch):
        repairs.append(
            say(
                "{fleet} is missing for {years} and was interpolated from the nearest reported years.",
                fleet=fleet,
                years=spell_years(gaps),
            )
        )
    return np.asarray(catch.astype(float).interpolate().fillna(0.0), dtype=np.float64), repairs
