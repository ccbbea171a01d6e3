"""The record as the effort-driven models see it: all fleets' effort, catch rates and surveys."""

from dataclasses import replace

import numpy as np

from forecasting.production.inputs.indices import DERIVED_INDEX, Index
from forecasting.production.stock_data import StockData, interpolated
from forecasting.results import CannotFit, spell_years
from phrasing import say


def effort_record(data: StockData) -> StockData:
    """From the first year of fishing effort to the last that reports it, with gaps interpolated."""
    if not (data.effort > 0).any():
        raise CannotFit(
            say("The Gompertz-Fox models are driven by effort, and there is none.").with_remedy(
                say("Import yearly effort."), imports=True
            )
        )
    # Effort on either side of a break in the fleet's catchability is in different units.
    breaks = [int(index.seen.argmax()) for index in data.indices if index.from_fishery and index.part_of]
    end = np.flatnonzero(data.effort >= 0)[-1] + 1
    span = slice(min(max([np.flatnonzero(data.effort > 0)[0], *breaks]), end - 1), end)
    years = np.arange(data.first_year, data.last_year + 1)[span]
    catch, effort = data.catch[span], data.effort[span]
    known = (effort > 0) & (catch > 0) & ~np.isin(years, data.fleet_gaps)
    repairs = []
    if np.isnan(effort).any():
        repairs.append(
            say(
                "Effort is missing for {years}: it was interpolated, and those years' catch rates were "
                "left out.",
                years=spell_years(years[np.isnan(effort)].tolist()),
            )
        )
    if (no_catch := (effort > 0) & ~known).any():
        repairs.append(
            say(
                "The catch is zero or missing in {years}: the effort counts, and the catch rate was left "
                "out.",
                years=spell_years(years[no_catch].tolist()),
            )
        )
    if years[-1] < data.last_year:
        later = range(years[-1] + 1, data.last_year + 1)
        repairs.append(
            say(
                "Effort ends in {last}, so this fit and its plan know nothing of the catch of {years}.",
                last=int(years[-1]),
                years=spell_years(later),
            )
        )
    cpue = catch / np.where(known, effort, np.nan)
    others = data.other_catch[span] / interpolated(cpue)
    surveys = (
        replace(one, values=one.values / data.live_weight_factor).within(slice(span.start, span.stop + 1))
        for one in data.indices
        if not one.from_fishery
    )
    return StockData(
        first_year=int(years[0]),
        catch=catch,
        other_catch=data.other_catch[span],
        effort=interpolated(effort) + np.nan_to_num(others),
        sst=data.sst[span],
        indices=(Index(DERIVED_INDEX, np.append(cpue, np.nan)), *(one for one in surveys if one.usable)),
        guessed_years=tuple(years[np.isnan(effort)].tolist()),
        repairs=tuple(repairs),
    )
