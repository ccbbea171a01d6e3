"""All that the season job reads from a fishery's record, settings and yearly advice."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from forecasting.season.settings import SeasonOptions
from jobs.engine.job import digest
from jobs.settings.typed import parse
from jobs.snapshots.monthly import MonthlyInputs, monthly_inputs
from phrasing.calendar.months import Season, add_months, days_in
from storage.fisheries import Fishery
from storage.record.history import Record, standing_sets
from storage.record.tallies import Month
from storage.results import read_results, standing_advice
from storage.runs import newest_results

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class SeasonInputs:
    """All that a review depends on, but for the trips themselves."""

    monthly: MonthlyInputs
    options: SeasonOptions
    # The months whose catch came as a total, with no trips or days behind it.
    totals: list[Month]
    trips: list[str]
    # The last day that the landings cover.
    last_day: date
    # That of the assessment's year which holds the next day, though the season may open in another month.
    yearly_limit: float | None

    @property
    def today(self) -> date:
        return self.last_day + timedelta(1)

    @property
    def fingerprint(self) -> str:
        known = self.totals, self.trips, str(self.last_day), self.yearly_limit
        return digest(self.monthly.fingerprint, self.options.model_dump(), *known)

    def landings(self, trips: "pd.DataFrame") -> "pd.DataFrame":
        """The trips, and a row for each month that has none."""
        import pandas as pd

        rows = [
            {
                "date": pd.Timestamp(month.month),
                "days": min(days_in(month.month), (self.today - _first_day(month.month)).days),
                "catch": month.catch,
                "effort": _effort(month, beside_trips=bool(self.trips)),
            }
            for month in self.totals
        ]
        totals = pd.DataFrame(rows).reindex(columns=trips.columns).astype(trips.dtypes.to_dict())
        landings = pd.concat([trips, totals]).sort_values("date", kind="stable", ignore_index=True)
        return landings.drop(
            columns=[name for name in ("vessel", "area", "gear") if trips[name].isna().all()]
        )


def _first_day(month: str) -> date:
    return date.fromisoformat(f"{month}-01")


def _effort(month: Month, *, beside_trips: bool) -> float | None:
    """The effort that gives the month its CPUE. A supplied index is not on the scale of the trips'."""
    if month.cpue and month.catch and not (month.cpue_supplied and beside_trips):
        return month.catch / month.cpue
    return None if month.cpue_supplied else month.effort


def _reported_on(record: Record, month: str) -> str:
    own = [revision.imported_at[:10] for revision in record.revisions.get(month, [])]
    return max([*own, *(_reported_on(part, month) for part in record.parts.values())], default="")


def _last_day(record: Record, month: Month, dated: str | None) -> date:
    """A month's total that came in before the month had ended goes up to the day before it came."""
    if dated:
        return date.fromisoformat(dated)
    first, following = _first_day(month.month), _first_day(add_months(month.month, 1))
    reported = _reported_on(record, month.month) if month.unfinished else ""
    return max(first, min(date.fromisoformat(reported or str(following)), following) - timedelta(1))


def season_inputs(
    connection: Connection, fishery: Fishery, record: Record, as_of: str | None = None
) -> SeasonInputs | None:
    """None if no month has a catch."""
    known, options = record.until(as_of), parse(SeasonOptions, record.settings)
    landed = [month for month in known.months() if month.catch is not None]
    if not landed:
        return None
    last = landed[-1]
    sets = [each for each in standing_sets(connection, fishery, record) if each.month <= last.month]
    dated = max((each.last_day for each in sets if each.last_day and each.month == last.month), default=None)
    last_day, with_trips = _last_day(known, last, dated), {each.month for each in sets}
    # A hindcast has the limit that its own data gave, whatever was advised since.
    hindcast = as_of and newest_results(connection, "annual", fishery, as_of=as_of)
    advice = [] if as_of else standing_advice(connection, fishery)
    advice += read_results(connection, hindcast.id, "advice") if hindcast else []
    limits = {row["first_month"]: row["catch_limit"] for row in advice}
    return SeasonInputs(
        monthly_inputs(known, record.settings),
        options,
        [month for month in landed if month.month not in with_trips],
        [each.digest for each in sets],
        last_day,
        limits.get(Season.holding(last_day + timedelta(1), options.assessment_year_start).first),
    )
