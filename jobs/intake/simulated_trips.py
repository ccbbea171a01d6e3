"""The demo's simulated logbook: a shrimp that recruits once a year, fished down through each season.

The catch of a trip is its vessel's power, times its ground's, times its days at sea, times the biomass.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from phrasing.calendar.months import add_months

# Today always falls in the season's fourth month.
MONTHS_GONE, OPEN_MONTHS = 3, 7
# The tonnes at the opening of each season, ending with the one in course.
STOCKS = (2300, 1500, 2700, 1900, 2400)
NATURAL_MORTALITY = 1.2
# The share of the stock that an average vessel takes in a day.
CATCHABILITY = 0.0006
# Each season one new and stronger vessel replaces the oldest, which the standardised index has to see.
VESSELS, RENEWAL = 12, 0.04
# By season, the chance that a vessel lands on any one day.
LANDINGS_A_DAY = (0.28, 0.15, 0.2, 0.3, 0.14)
GROUNDS = {"North": 1.2, "Centre": 1.0, "South": 0.8}
FIRST_GRAMS, GRAMS_A_DAY = 22.0, 0.08


def opening_month(today: date) -> str:
    return add_months(f"{today:%Y-%m}", -MONTHS_GONE)


def _season(number: int, first_month: str, today: date) -> list[tuple[object, ...]]:
    random = np.random.default_rng(number)
    powers = np.random.default_rng(0).lognormal(0, 0.2, VESSELS + len(STOCKS))
    first, end = (date.fromisoformat(f"{add_months(first_month, n)}-01") for n in (0, OPEN_MONTHS))
    millions, trips = STOCKS[number] / FIRST_GRAMS, list[tuple[object, ...]]()
    for day in range((min(end, today) - first).days):
        grams = FIRST_GRAMS + GRAMS_A_DAY * day
        for vessel in number + np.flatnonzero(random.random(VESSELS) < LANDINGS_A_DAY[number]):
            ground, days = str(random.choice(list(GROUNDS))), int(random.integers(2, 6))
            power = powers[vessel] * np.exp(RENEWAL * (vessel - VESSELS / 2)) * GROUNDS[ground]
            caught = millions * CATCHABILITY * power * days * random.gamma(12, 1 / 12)
            millions -= caught
            tonnes, sampled = round(caught * grams, 2), round(grams * random.normal(1, 0.03), 1)
            trips.append((first + timedelta(day), f"Boat {vessel + 1}", ground, days, tonnes, sampled))
        millions *= np.exp(-NATURAL_MORTALITY / 365)
    return trips


def simulated_trips(today: date) -> pd.DataFrame:
    """Up to yesterday. A later day of the same month adds trips and changes none."""
    firsts = (add_months(opening_month(today), 12 * (n + 1 - len(STOCKS))) for n in range(len(STOCKS)))
    trips = [trip for number, first in enumerate(firsts) for trip in _season(number, first, today)]
    return pd.DataFrame(trips, columns=["date", "vessel", "area", "effort", "catch (t)", "mean_weight"])
