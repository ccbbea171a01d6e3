"""The climate indices that tell a warm sea from a cold one, the most trusted first."""

from dataclasses import dataclass
from statistics import fmean

from phrasing.calendar.months import add_months

# Each index by month.
Climate = dict[str, dict[str, float]]


@dataclass(frozen=True)
class ClimateIndex:
    name: str
    title: str
    # Whether its events are those of El Niño and La Niña.
    of_el_nino: bool = True
    # Whether it is on the ONI's scale, and whether it is already a mean of several months.
    like_oni: bool = False
    smoothed: bool = False
    # A mean that is centred on a month is known only when the next has ended.
    delay: int = 0
    # -1 where a warm sea makes it negative.
    sign: int = 1
    # Well beyond any value that it has had. The SOI is also published multiplied by ten.
    limit: int = 8


INDICES = (
    ClimateIndex("oni", "ONI", like_oni=True, smoothed=True, delay=1),
    ClimateIndex("roni", "RONI", like_oni=True, smoothed=True, delay=1),
    ClimateIndex("nino34", "Niño 3.4", like_oni=True),
    ClimateIndex("icen", "ICEN", smoothed=True, delay=1),
    ClimateIndex("mei", "MEI", smoothed=True, delay=1),
    ClimateIndex("nino3", "Niño 3"),
    ClimateIndex("nino12", "Niño 1+2"),
    ClimateIndex("nino4", "Niño 4"),
    ClimateIndex("soi", "SOI", sign=-1, limit=80),
    ClimateIndex("pdo", "PDO", of_el_nino=False),
)


def known_by(climate: Climate, month: str) -> Climate:
    """Each of these indices by month, as far as it was known when this month ended."""
    lasts = {index.name: add_months(month, -index.delay) for index in INDICES if index.name in climate}
    known = {name: {m: v for m, v in climate[name].items() if m <= last} for name, last in lasts.items()}
    return {name: values for name, values in known.items() if values}


def means_over(climate: Climate, months: list[str]) -> dict[str, float]:
    """Of each of these indices that lacks no more than one month, since a centred one arrives late."""
    held = {index.name: climate.get(index.name, {}) for index in INDICES}
    found = {name: [values[month] for month in months if month in values] for name, values in held.items()}
    return {name: fmean(values) for name, values in found.items() if len(values) >= len(months) - 1}
