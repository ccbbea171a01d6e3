"""Whether dated landings stop in the middle of their last month, or that month's last days had none."""

from collections.abc import Mapping

from phrasing.calendar.closures import Closures
from phrasing.calendar.months import add_months, days_in, ordinal
from storage.record.trip_sets import TripSet

# A fleet may stay in port for a long weekend at the end of any month.
LONG_WEEKEND = 3
# A silence is unusual when it is this many times the fishery's own.
UNUSUAL = 1.5
# A month of few landings may end in a long silence by chance, unless that is less likely than this.
BY_CHANCE = 0.05
RECENT_MONTHS, PAST_YEARS = 12, 3


def stops_early(month: str, sets: Mapping[str, TripSet], closures: Closures) -> bool:
    """Judged by the silence at the end of recent months, and of this month in earlier years."""
    ends = {key: int(each.last_day[8:]) for key, each in sets.items() if each.last_day}
    if month not in ends:
        return False

    def silence(key: str) -> int:
        return sum(closures.open_days(ordinal(key))[ends[key] :]) if key in ends else 0

    # The month in which a season ends says nothing of the others, and neither does one month of storms.
    earlier = [key for key in sorted(ends) if add_months(key, 1) in ends][-RECENT_MONTHS:]
    recent = sorted(map(silence, earlier))[: -1 if len(earlier) > RECENT_MONTHS / 2 else None]
    usual = max(*recent, *(silence(add_months(month, -12 * (n + 1))) for n in range(PAST_YEARS)))
    chance = (1 - silence(month) / days_in(month)) ** sets[month].size
    return silence(month) > max(LONG_WEEKEND, UNUSUAL * usual) and chance < BY_CHANCE
