"""All that the monthly job reads from a fishery's record and settings."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from forecasting.monthly.results import HEADLINE
from forecasting.monthly.settings import MonthlyOptions
from jobs.engine.job import digest
from jobs.settings.fishery import Presentation, Units, units_of
from jobs.settings.typed import parse
from phrasing import listed, say
from phrasing.calendar.months import add_months, months_between, ordinal
from phrasing.climate import Climate, known_by
from phrasing.slips.slip import Slip
from storage.errors import BadInput
from storage.fisheries import Fishery
from storage.record.history import Record
from storage.record.kinds import FISHING
from storage.record.revising import Revision
from storage.record.tallies import Month, end_of_record, supplies
from storage.results import Row, issued_forecasts

if TYPE_CHECKING:
    from forecasting.monthly.screening.at_origin import FisheryAtOrigin

YEAR = 12
# Late reports are judged by the latest three years' revisions, from within this many days of the same age:
# while the month runs, and in the month after. Beyond that, days no longer count.
REVISED_MONTHS = 36
DAYS_ALIKE = (3, 10, 31)
# Issued forecasts older than this say little about whether the fishery has changed.
SCORED_MONTHS = 24
NO_DATA = say("It has no monthly catch, effort or CPUE. Import some with `cardumen import`.")


@dataclass(frozen=True)
class MonthlyInputs:
    """All that the forecasts depend on. `months` ends at the origin."""

    months: list[Month]
    options: MonthlyOptions
    units: Units
    # The month after the origin, where it is reported only in part, and the day on which its rows stop.
    unfinished: Month | None
    last_day: int | None
    closed_ahead: list[str]
    # For each recent provisional month, what became of past months' catch from the same age.
    revisions: dict[str, list[float]]
    parts: dict[str, "MonthlyInputs"]
    # What was known at the origin of the indices that tell warm and cold events.
    climate: Climate
    slips: tuple[Slip, ...] = ()

    @property
    def origin(self) -> str | None:
        return self.months[-1].month if self.months else None

    @property
    def fingerprint(self) -> str:
        parts = {name: part.fingerprint for name, part in self.parts.items()}
        known = self.months, self.unfinished, self.last_day, self.closed_ahead, self.revisions, self.climate
        return digest(*known, self.options.model_dump(), self.units, parts, self.slips)

    def situation(self) -> "FisheryAtOrigin":
        """Raises BadInput for a total that has come to count a part twice."""
        from forecasting.monthly.screening.at_origin import FisheryAtOrigin
        from storage.record.frames import monthly_frame

        _check_parts(self)
        frame, so_far = monthly_frame(self.months), vars(self.unfinished) if self.unfinished else {}
        provisional = [ordinal(month.month) for month in self.months if month.provisional]
        return FisheryAtOrigin(
            frame.assign(provisional=frame.index.astype("int64").isin(provisional)),
            self.options,
            tuple(map(ordinal, self.closed_ahead)),
            {name: so_far[name] for name in FISHING if so_far.get(name) is not None},
            {ordinal(month): ratios for month, ratios in self.revisions.items()},
            {name: part.situation() for name, part in self.parts.items() if part.months},
            last_day=self.last_day,
            slips=self.slips,
            climate={name: {ordinal(m): v for m, v in each.items()} for name, each in self.climate.items()},
        )


def monthly_inputs(record: Record, settings: dict[str, str]) -> MonthlyInputs:
    months = record.months()
    closed = {month.month for month in months if month.closed and not month.declared}
    last = max((m.month for m in record.reported_months if m.has_figures and not m.unfinished), default=None)
    unfinished = next((month for month in months if month.unfinished), None)
    origin = (
        end_of_record(last, closed - {unfinished.month} if unfinished else closed, record.imported_in) or ""
    )
    # After a gap it tells nothing of the month that follows the origin, which is all that it is used for.
    if unfinished and origin and unfinished.month != add_months(origin, 1):
        unfinished = None
    return MonthlyInputs(
        [month for month in months if month.month <= origin],
        parse(MonthlyOptions, settings),
        units_of(parse(Presentation, settings), supplied_cpue=supplies(record.of("monthly"), "cpue")),
        unfinished,
        int(record.last_day[8:]) if unfinished and record.last_day else None,
        sorted(month for month in closed if month > origin),
        _late_reports(record, months),
        {name: monthly_inputs(part, part.settings) for name, part in record.parts.items()},
        known_by(record.climate(), origin) if origin else {},
        tuple(record.monthly_slips),
    )


def _age(month: str, revision: Revision) -> tuple[int, int, int]:
    """How many months the record and the calendar had gone beyond it, and the day of the import."""
    passed = max(0, min(months_between(month, revision.imported_at[:7]), len(DAYS_ALIKE) - 1))
    return months_between(month, revision.newest), passed, int(revision.imported_at[8:10])


def _late_reports(record: Record, months: list[Month]) -> dict[str, list[float]]:
    """A month that was never marked nor revised says nothing of one that is known to be incomplete."""
    final = {month.month: month.catch for month in months if month.catch and not month.provisional}
    newest, found = max(record.revisions, default=""), {}
    for month in (m.month for m in months if m.provisional and m.month in record.revisions):
        # Its figure is as old as its last import, however the record has grown since.
        behind, passed, day = _age(month, record.revisions[month][-1])
        alike = {
            past: catch / reported
            for past, catch in final.items()
            for then in record.revisions.get(past, [])[:-1]
            if (reported := then.values.get("catch")) and (then.provisional or reported < catch)
            if (age := _age(past, then))[:2] == (behind, passed) and abs(age[2] - day) <= DAYS_ALIKE[passed]
        }
        if alike and months_between(month, newest) < YEAR:
            found[month] = list(alike.values())[-REVISED_MONTHS:]
    return found


def _leaves(total: MonthlyInputs) -> Iterator[tuple[str, MonthlyInputs]]:
    for name, part in total.parts.items():
        yield from _leaves(part) if part.parts else [(name, part)]


def _check_parts(total: MonthlyInputs) -> None:
    """The setting was checked when it was typed, but its parts can change, and a pattern can take in more."""
    leaves = list(_leaves(total))
    if twice := [name for name, count in Counter(name for name, _ in leaves).items() if count > 1]:
        raise BadInput.say("The total would count {names} twice. Change `parts`.", names=listed(twice))
    units = {part.units.effort.en: name for name, part in leaves if any(m.effort for m in part.months)}
    units.pop(units_of(Presentation(), supplied_cpue=False).effort.en, None)
    if len(units) > 1:
        raise BadInput.say(
            "The parts' efforts are in unlike units: {units}. Correct effort_unit, or change `parts`.",
            units=listed(f"{name} ({unit})" for unit, name in units.items()),
        )


def scored_forecasts(connection: Connection, fishery: Fishery, months: list[Month]) -> list[Row]:
    """The recent headline forecasts whose months are final, each with what was `observed`."""
    if not months:
        return []
    origin = months[-1].month
    span = (add_months(origin, -SCORED_MONTHS), add_months(origin, -1))
    observed = {month.month: vars(month) for month in months if not month.provisional}
    issued = issued_forecasts(
        connection, fishery, HEADLINE, origins=span, cpue_supplied=months[-1].cpue_supplied
    )
    rows = [row | {"observed": observed.get(row["month"], {}).get(row["target"])} for row in issued]
    return [row for row in rows if row["observed"] is not None]
