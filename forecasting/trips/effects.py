"""What a trip's catch may depend on besides the stock: its vessel, ground, gear and effort."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from forecasting.trips.logbook import Logbook, read_logbook
from forecasting.trips.regression import Array, Codes, Regression, Term

# The deviation of effects that are left to the data. It only keeps a time with no catch finite.
FREE = 3.0
EFFORT_TERMS = ("effort", "effort 1", "effort 2")
# Beyond this many grounds or gears, the rarest are taken as blanks, since the cost grows as the cube.
_MOST_LEVELS = 500
# Two years are linked by this many trips on shared vessels, or by this share of the smaller year's.
_LINKING_TRIPS, _LINKING_SHARE = 5, 0.25


def covariate(values: Array, spread: float) -> Term:
    return Term(np.zeros(len(values), np.intp), 1, spread, values=values - values.mean())


def factor(book: Logbook, name: str) -> Term:
    """Grounds or gears. The last level holds the blanks."""
    codes = book.levels.get(name, np.zeros(len(book.catch), np.intp))
    named = min(int(codes.max()) + 1, _MOST_LEVELS)
    codes = np.where((codes < 0) | (codes >= named), named, codes)
    trips = np.bincount(codes)[:named]
    return Term(codes, named + 1, 0.5, learnt=True, shares=trips / trips.sum())


def fishing_terms(book: Logbook, years: Codes) -> dict[str, Term]:
    """With the vessels last. Unnamed vessels are another mix each year, and so link no years."""
    terms: dict[str, Term] = {name: factor(book, name) for name in ("area", "gear") if name in book.levels}
    logs = np.log(book.effort)
    if np.ptp(logs):
        # Catch is a power of effort, which may change at each of its terciles.
        bends = [covariate(np.maximum(logs, knot), 0.3) for knot in np.quantile(logs, [1 / 3, 2 / 3])]
        terms |= dict(zip(EFFORT_TERMS, [covariate(logs, 0.5), *bends], strict=True))
    if "vessel" not in book.levels:
        return terms | {"vessel": Term(np.zeros_like(years), 1, 1e-3)}
    named = book.levels["vessel"]
    codes = np.where(named < 0, named.max() + 1 + years, named)
    return terms | {"vessel": Term(codes, int(codes.max()) + 1, 0.4, learnt=True)}


def cohort_terms(vessels: Term, years: Codes) -> dict[str, Term]:
    """A vessel is shrunk towards those that joined when it did. One mean for all would hide a renewal."""
    joined = np.full(vessels.size, years.max())
    np.minimum.at(joined, vessels.codes, years)
    cohorts, count = joined[vessels.codes], int(years.max()) + 1
    return {
        "renewal": covariate(cohorts.astype(float), 0.1),
        "cohort": Term(cohorts, count, 0.1, learnt=True, steps=count),
    }


def unshrunk(term: Term) -> Term:
    return replace(term, spread=100.0, learnt=False, shares=None)


def linked_years(book: Logbook, years: Codes) -> dict[str, Codes]:
    """For each factor that splits the years into groups with too little in common, each year's group."""
    count, split = int(years.max()) + 1, {}
    for name, codes in book.levels.items():
        size, named = int(codes.max()) + 1, codes >= 0
        trips = np.bincount(years[named] * size + codes[named], minlength=count * size).reshape(count, size)
        shared, totals = np.array([np.minimum(row, trips).sum(axis=1) for row in trips]), trips.sum(axis=1)
        links = shared >= np.clip(_LINKING_SHARE * np.minimum.outer(totals, totals), 1, _LINKING_TRIPS)
        # A year that names none is taken to have the usual mix.
        links[totals == 0, totals.argmax()] = True
        groups, labels = connected_components(links, directed=False)
        if groups > 1:
            split[name] = labels.astype(np.intp)
    return split


def standard_effort(trips: pd.DataFrame) -> "pd.Series[float]":
    """Each trip's effort as that of an average vessel, gear and ground, judged within each week.

    It adds up to the effort recorded, and is NaN for a trip that was set aside.
    """
    book = read_logbook(trips)
    weeks = np.unique(book.days.astype("datetime64[W]"), return_inverse=True)[1]
    fishing = fishing_terms(book, np.zeros_like(weeks))
    fit = Regression(book.catch, book.effort, {"week": Term(weeks, int(weeks.max()) + 1, FREE)} | fishing)
    corrected, efforts = book.effort * np.exp(fit.part(*fishing)), np.full(len(trips), np.nan)
    efforts[book.rows] = corrected * book.effort.sum() / corrected.sum()
    return pd.Series(efforts, trips.index, name="effort")
