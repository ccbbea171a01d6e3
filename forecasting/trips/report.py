"""What the annual job keeps of a fishery's trips, and the series that its assessment then follows.

Whatever is kept may be published, so a year or a month with only one or two vessels is withheld.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from forecasting.results import CannotFit, Curve, Estimate, Findings, Note, say, spell_years
from forecasting.trips.logbook import ABSURD_EFFORT, ABSURD_RATE, FACTORS, read_logbook
from forecasting.trips.model import CatchModel
from forecasting.trips.remarks import MODEL, remarks
from phrasing import Text, joined

FEWEST_VESSELS = 3
# The assessment takes a year with this many trips, and a series or a stretch with this many such years.
_FEWEST_TRIPS, _FEWEST_YEARS = 10, 3
# The least error of a year without trips, whose catch over effort is corrected as its neighbours' was.
_CARRIED_CV = 0.2
_MOST_LISTED = 20


@dataclass(frozen=True)
class AssessedIndex:
    """`values` and `cv` are by year. Each of the `breaks` is a year from which catchability is new."""

    values: "pd.Series[float]"
    cv: "pd.Series[float]"
    breaks: tuple[int, ...]
    note: Note


class TripsReport:
    """Raises `CannotFit` if the trips allow no index."""

    def __init__(self, trips: pd.DataFrame, year_start: int) -> None:
        # A month of daily or weekly totals for the whole fleet cannot be set beside months of trips.
        described = trips[list(FACTORS)].notna().any(axis=1)
        trips = trips[described.groupby(trips["date"].to_numpy().astype("datetime64[M]")).transform("any")]
        if trips.empty:
            raise CannotFit(
                say(
                    "The catch rate cannot be standardised, because no trip gives its vessel, area or gear."
                ).with_remedy(
                    say("Import a logbook with a row for each trip: its date, vessel, catch and effort."),
                    imports=True,
                )
            )
        self._year_start, self._model = year_start, CatchModel(read_logbook(trips), year_start, plain=False)
        self._years, months = self._model.counts()
        yearly, monthly = self._model.indices()
        self.yearly, self.monthly = yearly[_public(self._years)], monthly[_public(months)]
        self._withheld = len(yearly) + len(monthly) > len(self.yearly) + len(self.monthly)
        if self.yearly.empty:
            raise CannotFit(
                say(
                    "No standardised index is given, because no year has three vessels, and a vessel's "
                    "own figures are confidential."
                )
            )

    def rows(self) -> list[dict[str, object]]:
        """Those of the view `latest_index`."""
        months = pd.PeriodIndex(self.monthly.index)
        monthly = self.monthly.assign(
            year=(months - (self._year_start - 1)).year, month=months.strftime("%Y-%m")
        )
        rows = [*self.yearly.reset_index().assign(month=None).to_dict("records"), *monthly.to_dict("records")]
        return [{str(name): value for name, value in row.items()} for row in rows]

    def findings(self) -> Findings:
        model = self._model
        influence = model.influence().loc[self.yearly.index]
        curves = [
            Curve(MODEL, quantity, str(table.index.name), tuple(table.index), tuple(column), series=str(name))
            for quantity, table in (("influence", influence), ("residuals", model.residuals()))
            for name, column in table.items()
        ]
        used = Estimate(MODEL, "trips", len(model.book.rows))
        return Findings.of([used, *curves, *remarks(model, self.yearly, influence), *self._omissions()])

    def _omissions(self) -> Iterator[Note]:
        if self._withheld:
            text = say(
                "Years and months with fewer than three vessels are not shown, to keep their figures "
                "confidential."
            )
            yield Note(MODEL, "withheld", text)
        aside = self._model.book.set_aside
        days = (
            aside.loc[aside["reason"].isin([ABSURD_EFFORT, ABSURD_RATE]), "date"]
            .dt.strftime("%Y-%m-%d")
            .unique()
        )
        if len(days):
            listing = ", ".join(days[-_MOST_LISTED:]) + ("…" if len(days) > _MOST_LISTED else "")
            text = say(
                "Trips with absurd figures are left out of the index, but still count in the landings."
            )
            remedy = say("Check the trips of these days in the view `trips`: {days}.", days=listing)
            yield Note(MODEL, "absurd", text.with_remedy(remedy), "warning")

    @cached_property
    def _sound(self) -> "pd.Series[float]":
        return self.yearly["value"][
            (self.yearly["value"] > 0) & (self._years["trips"] >= _FEWEST_TRIPS).loc[self.yearly.index]
        ]

    def assessed(self, nominal: "pd.Series[float]", finished: Collection[int]) -> AssessedIndex:
        """The index in the `finished` years, carried over the years for which there is only `nominal`.

        Dropping those years would lose the stock's history or its latest change. They keep their own trend,
        times the correction of the nearest years that have trips.
        """
        values, nominal = self._sound[self._sound.index.isin(finished)], nominal.dropna()
        if len(values) < _FEWEST_YEARS:
            raise CannotFit(
                say(
                    "The advice does not use the standardised index until three years have both a yearly "
                    "catch and ten trips."
                )
            )
        breaks, places = self._breaks(values), self._model.years.get_indexer(values.index)
        parts = np.split(places, values.index.searchsorted(breaks))
        cv = pd.Series(
            np.sqrt(np.expm1(np.concatenate([*map(self._model.variances_among, parts)]))), values.index
        )
        corrections = (values / nominal[nominal > 0]).dropna().rolling(3, center=True, min_periods=1).median()
        told: list[Text] = [say("The advice uses the standardised index in place of catch over effort.")]
        if len(corrections) and len(others := nominal.drop(values.index, errors="ignore")):
            carried = others * np.interp(others.index, corrections.index, corrections)
            values = pd.concat([values, carried]).sort_index()
            cv = cv.reindex(values.index, fill_value=max(cv.median(), _CARRIED_CV))
            told.append(
                say(
                    "There are too few trips in {years}, so it uses catch over effort there, scaled to "
                    "the nearest years that have them.",
                    years=spell_years(others.index),
                )
            )
        return AssessedIndex(values, cv, breaks, Note(MODEL, "in-use", joined(told)))

    def _breaks(self, values: "pd.Series[float]") -> tuple[int, ...]:
        """The models drop a short stretch. A last one that shows a fall stays joined, with wide errors."""
        stretches = self._model.stretches[self._model.years.get_indexer(values.index)]
        starts = np.flatnonzero(np.diff(stretches)) + 1
        if (
            len(starts)
            and len(values) - starts[-1] < _FEWEST_YEARS
            and values.iloc[-1] < values.iloc[starts[-1] - 1]
        ):
            starts = starts[:-1]
        return tuple(map(int, values.index[starts]))


def _public(counts: pd.DataFrame) -> "pd.Series[bool]":
    return ~counts["vessels"].between(1, FEWEST_VESSELS - 1)
