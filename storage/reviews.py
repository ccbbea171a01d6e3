"""The reviews of a season, each as it was issued."""

from dataclasses import dataclass, fields
from datetime import date

from sqlalchemy import Connection, func, select

from phrasing.calendar.months import add_months
from storage import schema
from storage.fisheries import Fishery, all_fisheries
from storage.results import Row, read_results
from storage.runs import Run

DEPLETION = "depletion"
# A limit that is this close needs someone's attention.
WARNING_DAYS = 14


@dataclass(frozen=True)
class IssuedReview:
    """Days are ISO text, and None where the tonnes should not be reached this season."""

    season: str
    first_month: str
    # The last day that the landings cover, and whether any of the season's rows has its own date.
    as_of: str
    dated: int
    landed: float
    catch_limit: float | None
    basis: str
    quota: float | None
    # For the quota, or else the limit: the median day of reaching it, its 80% range, and the chance.
    closing_date: str | None
    closing_early: str | None
    closing_late: str | None
    p_closing: float | None
    # The median day of reaching the limit, which may come before the quota's.
    limit_date: str | None
    initial_biomass: float | None
    biomass: float | None
    escapement: float | None

    @property
    def last_month(self) -> str:
        return add_months(self.first_month, 11)

    @property
    def target(self) -> float | None:
        """The tonnes at which fishing closes."""
        return self.catch_limit if self.quota is None else self.quota

    @property
    def advised(self) -> float | None:
        """The limit, unless it is only the quota under another name."""
        return None if self.basis == "quota" else self.catch_limit

    @property
    def is_news(self) -> bool:
        """Monthly totals with no depletion and no date in sight add nothing to the monthly forecast."""
        dates = self.closing_early or self.limit_date
        return bool(self.dated or self.own_limit is not None or (self.landed and dates))

    @property
    def own_limit(self) -> float | None:
        """The limit, if it takes the place of the yearly one."""
        return self.catch_limit if self.basis == DEPLETION else None

    def in_public(self) -> Row:
        """As in the view `latest_review`."""
        return {name: value for name, value in vars(self).items() if name != "dated"}


def review_of(connection: Connection, run: Run | None) -> IssuedReview | None:
    rows = read_results(connection, run.id, "review") if run else []
    return IssuedReview(**rows[0]) if rows else None


def advised_limits(yearly: list[Row], review: IssuedReview | None) -> dict[str, float]:
    """The one limit of each year or season, by the month that opens it."""
    limits = {row["first_month"]: row["catch_limit"] for row in yearly}
    return limits | (
        {review.first_month: review.own_limit} if review and review.own_limit is not None else {}
    )


def near_their_limit(connection: Connection, today: date) -> list[tuple[Fishery, IssuedReview]]:
    """Fisheries that have reached this season's limit or quota, or should soon. The earliest come first."""
    run, review = schema.run.c, schema.review.c
    newest = select(func.max(run.id)).where(
        run.job == "season", run.as_of.is_(None), run.fingerprint.is_not(None)
    )
    horizon = date.fromordinal(today.toordinal() + WARNING_DAYS).isoformat()
    query = (
        select(run.fishery_id, *(review[field.name] for field in fields(IssuedReview)))
        .join_from(schema.run, schema.review)
        .where(run.id.in_(newest.group_by(run.fishery_id).correlate(None)), review.landed > 0)
        .where(review.first_month > add_months(f"{today:%Y-%m}", -12))
        .where((review.closing_date <= horizon) | (review.limit_date <= horizon))
    )
    found = {number: IssuedReview(*row) for number, *row in connection.execute(query)}
    pairs = [(fishery, found[fishery.id]) for fishery in all_fisheries(connection, list(found))]
    return sorted(pairs, key=lambda pair: min(filter(None, (pair[1].closing_date, pair[1].limit_date))))
