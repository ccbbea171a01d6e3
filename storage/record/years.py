"""What the months and the yearly files amount to, year by year.

A year that opens in another month than January is named by the calendar year in which it opens.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import fsum

from phrasing.calendar.months import Season, ordinal
from storage.record.kinds import Values
from storage.record.tallies import Month, closures_of, ratio, supplies

# Where a year's catch comes from.
REPORTED = "reported"
SUMMED = "summed from months"
COMPLETED = "completed from months"
CLOSED = "closed"
IN_COURSE = "in course"

# A year is completed only if it lacks no more months than this, which usually hold no more than this share.
MOST_LACKING, LARGEST_GUESS = 2, 0.5
# It may lack more if they are an off season: months known from other years to hold no more than this share.
OFF_SEASON = 0.15
# Rounds of fitting years and calendar months in turn. A table with so few holes settles in far fewer.
_ROUNDS = 20

# By year and calendar month (0 to 11): an amount, and the exposure to which it is proportional.
Cells = Mapping[tuple[int, int], tuple[float, float]]


@dataclass(frozen=True)
class Year:
    year: int
    catch: float | None
    effort: float | None
    cpue: float | None
    other_catch: float | None
    sst: float | None
    source: str


def first_month(settings: Mapping[str, str]) -> int:
    return int(float(settings.get("assessment_year_start") or 1))


def yearly_cpue_is_supplied(annual: Values, monthly: Values) -> bool:
    """A yearly index comes first; then reported yearly effort; then the months' own index."""
    return supplies(annual, "index") or (supplies(monthly, "cpue") and not supplies(annual, "effort"))


def _seasonal_factors(cells: Cells) -> dict[int, float]:
    """The months' factors in amount = exposure × the year's level × the month's factor."""
    factors = dict.fromkeys((slot for _, slot in cells), 1.0)

    def balanced(side: int, others: Mapping[int, float]) -> dict[int, float]:
        amounts, expected = defaultdict[int, float](float), defaultdict[int, float](float)
        for key, (amount, exposure) in cells.items():
            amounts[key[side]] += amount
            expected[key[side]] += exposure * others[key[1 - side]]
        return {key: amounts[key] / total if total else 0.0 for key, total in expected.items()}

    for _ in range(_ROUNDS):
        factors, before = balanced(1, balanced(0, factors)), factors
        if all(abs(factors[slot] - before[slot]) < 1e-6 for slot in factors):
            break
    return factors


def _slot(month: Month) -> int:
    return ordinal(month.month) % 12


def _exposure(month: Month, variable: str) -> float:
    return (month.effort or 0.0) if variable == "cpue" and not month.cpue_supplied else 1.0


@dataclass(frozen=True)
class _Calendar:
    """A fishery's months, grouped by year. A year is over if it ended before the month `known_in`."""

    months: Sequence[Month]
    settings: Mapping[str, str]
    known_in: str

    @cached_property
    def years(self) -> dict[int, list[Month]]:
        """Each with all its twelve months, whether or not they have a row."""
        opening, closures = first_month(self.settings), closures_of(self.settings)
        known = {month.month: month for month in self.months}
        return {
            year: [
                known.get(name)
                or Month(name, None, None, None, None, None, closures.every_year(ordinal(name)), False, False)
                for name in Season(year, opening).months
            ]
            for year in sorted({Season.holding(name, opening).year for name in known})
        }

    @cached_property
    def _patterns(self) -> dict[str, dict[int, float]]:
        return {}

    def pattern(self, variable: str) -> dict[int, float]:
        """The usual size of each calendar month beside the others, from final figures of open months."""
        if variable not in self._patterns:
            self._patterns[variable] = _seasonal_factors(
                {
                    (year, _slot(month)): (value * _exposure(month, variable), _exposure(month, variable))
                    for year, months in self.years.items()
                    for month in months
                    if (value := getattr(month, variable)) is not None
                    and not (month.closed or month.provisional)
                }
            )
        return self._patterns[variable]

    def is_over(self, year: int) -> bool:
        return self.years[year][-1].month < self.known_in

    def lacking(self, year: int, variable: str) -> list[Month]:
        months = self.years[year]
        return [m for m in months if m.provisional or (getattr(m, variable) is None and not m.closed)]

    def total(self, year: int, variable: str) -> float | None:
        """A closed month needs no figure. A lacking one takes its usual share, or what it has so far."""
        months, lacking = self.years[year], self.lacking(year, variable)
        known = [m for m in months if m not in lacking and getattr(m, variable) is not None]
        total = fsum(getattr(month, variable) for month in known)
        if not lacking:
            idle = self.is_over(year) and all(month.closed for month in months)
            recorded = variable == "catch" or any(month.effort is not None for month in self.months)
            return total if known or (idle and recorded) else None
        usual, few = self.pattern(variable), len(lacking) <= MOST_LACKING
        if not self.is_over(year) or not (few or all(_slot(month) in usual for month in lacking)):
            return None
        held = fsum(usual.get(_slot(month), 0.0) for month in known if not month.closed)
        shares = [usual.get(_slot(month), 0.0) for month in lacking]
        if not held or fsum(shares) > (LARGEST_GUESS if few else OFF_SEASON) * (held + fsum(shares)):
            return None
        pairs = zip(lacking, shares, strict=True)
        return total + fsum(max(getattr(m, variable) or 0.0, total * share / held) for m, share in pairs)

    def index(self, year: int) -> float | None:
        """CPUE as if every usual month had been fished, so that a shorter season does not move it."""
        supplied = self.months[0].cpue_supplied
        lacking = self.lacking(year, "cpue" if supplied else "effort")
        lacking += [] if supplied else [m for m in self.lacking(year, "catch") if m not in lacking]
        if len(lacking) > (MOST_LACKING if self.is_over(year) else 0):
            return None
        fished = [m for m in self.years[year] if m.cpue is not None and not m.provisional]
        # A supplied index of zero in a closed month measures the closure, not the stock.
        fished = [month for month in fished if month.cpue or not month.closed]
        if not fished:
            return None
        if supplied:
            plain = fsum(month.cpue or 0.0 for month in fished) / len(fished)
        else:
            caught = [m for m in self.years[year] if m not in lacking]
            plain = fsum(m.fished_catch for m in caught) / fsum(m.effort or 0.0 for m in fished)
        return plain * self._season_correction(set(map(_slot, fished)), supplied)

    def _season_correction(self, slots: set[int], supplied: bool) -> float:
        if len(slots) == 12:
            return 1.0
        usual = self.pattern("cpue")
        weights = dict.fromkeys(usual, 1.0) if supplied else self.pattern("effort")

        def mean(among: set[int]) -> float:
            weight = fsum(weights[slot] for slot in among)
            return fsum(weights[slot] * usual[slot] for slot in among) / weight if weight else 0.0

        in_season = mean(slots & usual.keys())
        return mean(set(usual)) / in_season if in_season else 1.0

    def sums(self, year: int) -> dict[str, float]:
        sst = [month.sst for month in self.years[year] if month.sst is not None]
        sums = {name: self.total(year, name) for name in ("catch", "effort")}
        sums |= {"cpue": self.index(year), "sst": fsum(sst) / 12 if len(sst) == 12 else None}
        return {name: value for name, value in sums.items() if value is not None}

    def source(self, year: int) -> str:
        if all(month.closed and not month.catch for month in self.years[year]):
            return CLOSED
        guessed = (
            self.lacking(year, name) and self.total(year, name) is not None for name in ("catch", "effort")
        )
        return COMPLETED if any(guessed) else SUMMED


def tally_years(
    annual: Values,
    months: Sequence[Month],
    settings: Mapping[str, str],
    known_in: str,
    stated_in: Mapping[str, str],
) -> list[Year]:
    """A reported figure wins over a sum of months, unless it was stated before its year had ended.

    `known_in` is the month up to which the record is known, and `stated_in` that in which each year's
    reported catch was last given.
    """
    calendar, opening = _Calendar(months, settings, known_in), first_month(settings)
    summed = {year: sums for year in calendar.years if (sums := calendar.sums(year))}
    reported = {int(year): row for year, row in annual.items()}
    has_index, has_effort = supplies(annual, "index"), supplies(annual, "effort")
    by_month = bool(months) and months[0].cpue_supplied

    def tally(year: int) -> Year:
        given, sums = reported.get(year, {}), summed.get(year, {})
        early = "catch" in given and stated_in.get(str(year), "9999") <= Season(year, opening).last
        if early and "catch" in sums:
            given, early = {name: value for name, value in given.items() if name not in sums}, False
        both = sums | given
        if has_index:
            cpue = given.get("index")
        elif by_month and not has_effort:
            cpue = sums.get("cpue")
        elif by_month or "effort" in given or "catch" not in sums:
            cpue = ratio(both.get("catch"), both.get("effort"))
        else:
            cpue = sums.get("cpue")
        if "catch" in given or (given and "catch" not in sums):
            source = IN_COURSE if early else REPORTED
        else:
            source = calendar.source(year)
        catch, effort, other, sst = (both.get(name) for name in ("catch", "effort", "other_catch", "sst"))
        return Year(year, catch, effort, cpue, other, sst, source)

    return [tally(year) for year in sorted(reported.keys() | summed.keys())]
