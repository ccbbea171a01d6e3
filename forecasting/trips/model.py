"""The model of a logbook's catches, and the abundance that it implies in each year and month."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax, stdtrit

from forecasting.trips import effects
from forecasting.trips.logbook import Logbook
from forecasting.trips.regression import Array, Codes, Regression, Term, tenths

# The busiest grounds drift apart, up to this many grounds times years. The rest follow the common trend.
_MOST_DRIFTING = 1500
# A ground counts in full once it has this many trips, so that a misspelt name is not one more ground.
_WHOLE_GROUND = 10
# A year counts in full once it has this share of a usual year's trips.
_WHOLE_YEAR = 0.25
# How far the catch rate may have jumped, in logs, between years that nothing links.
_UNLINKED_JUMP = 0.5


class CatchModel:
    """Abundance is the mean expected catch rate over every ground, and every month that is ever fished."""

    def __init__(self, book: Logbook, year_start: int, plain: bool) -> None:
        self.book, self._plain = book, plain
        months = book.days.astype("datetime64[M]").astype(np.intp) - (year_start - 1)
        years, self._year = np.unique(months // 12, return_inverse=True)
        self.years = pd.Index(years + 1970, name="year")
        self._period = self._year * 12 + months % 12
        self._fished, self._month = np.unique(self._period, return_inverse=True)
        ordinals = years[self._fished // 12] * 12 + self._fished % 12 + year_start - 1
        self.months = pd.PeriodIndex.from_ordinals(ordinals, freq="M", name="month")
        self.unlinked = effects.linked_years(book, self._year)
        self.fit = Regression(book.catch, book.effort, self._terms(), plain)
        self._covariance = self.fit.covariance
        if "vessel" in book.levels and len(years) > 1 and not plain:
            # A vessel has good years and bad ones, so its trips of one year are not independent.
            vessel_years = self.fit.terms["vessel"].codes * len(years) + self._year
            self._covariance = self._covariance * self.fit.design_effect(vessel_years)

    def _terms(self) -> dict[str, Term]:
        count, year = len(self.years), self._year
        terms = {
            "year": Term(year, count, effects.FREE),
            "month": Term(self._period % 12, 12, 1.0, learnt=True),
        }
        fishing = effects.fishing_terms(self.book, year)
        if self._plain:
            main = {
                name: term for name, term in (terms | fishing).items() if name not in effects.EFFORT_TERMS
            }
            return {name: effects.unshrunk(term) for name, term in main.items()}
        if count == 1:
            return terms | fishing
        terms["period"] = Term(self._period, count * 12, 0.2, learnt=True, steps=count * 12)
        if "area" in fishing:
            grounds = fishing["area"]
            busy = min(
                int(np.sum(np.bincount(grounds.codes)[: grounds.size - 1] >= count)), _MOST_DRIFTING // count
            )
            if busy > 1:
                drifts = grounds.codes < busy
                cells = np.where(drifts, grounds.codes * count + year, 0)
                terms["drift"] = Term(cells, busy * count, 0.2, True, drifts.astype(float), steps=count)
        if "vessel" in self.book.levels:
            terms |= effects.cohort_terms(fishing["vessel"], year)
        for name, groups in self.unlinked.items():
            terms[f"unlinked {name}"] = Term(groups[year], int(groups.max()) + 1, _UNLINKED_JUMP)
        return terms | fishing

    def _mean_over(self, main: str, varying: str, cells: Codes, weights: Array) -> tuple[Array, Array]:
        """For each row of `cells`, the log of the weighted mean of exp(main + varying), and its gradient.

        `cells` has a column for each of the first levels of `main`, holding the levels of `varying`.
        """
        fit, gradient = self.fit, np.zeros((len(cells), len(self.fit.covariance)))
        with np.errstate(divide="ignore"):
            logs = np.tile(fit[main] + np.log(weights / weights.sum()), (len(cells), 1))
        if varying in fit.terms:
            logs[:, : cells.shape[1]] += fit[varying][cells]
        gradient[:, fit.places[main]] = shares = softmax(logs, axis=1)
        if varying in fit.terms:
            np.put_along_axis(
                gradient, fit.places[varying].start + cells, shares[:, : cells.shape[1]], axis=1
            )
        return logsumexp(logs, axis=1), gradient

    @cached_property
    def _seasons(self) -> tuple[Array, Array]:
        cells = np.arange(len(self.years) * 12).reshape(-1, 12)
        return self._mean_over(
            "month", "period", cells, np.isin(np.arange(12), self._fished % 12).astype(float)
        )

    @cached_property
    def _grounds(self) -> tuple[Array, Array]:
        terms, count = self.fit.terms, len(self.years)
        if "area" not in terms:
            return np.zeros(count), np.zeros((count, len(self.fit.covariance)))
        weights = np.minimum(terms["area"].sums(np.ones(len(self._year))), _WHOLE_GROUND)
        weights[-1] = 0.0
        cells = np.arange(terms["drift"].size if "drift" in terms else 0).reshape(-1, count).T
        return self._mean_over("area", "drift", cells, weights)

    def _picked(self, name: str, levels: Codes) -> tuple[Array, Array]:
        gradient = np.zeros((len(levels), len(self.fit.covariance)))
        if name not in self.fit.terms:
            return np.zeros(len(levels)), gradient
        gradient[np.arange(len(levels)), self.fit.places[name].start + levels] = 1.0
        return self.fit[name][levels], gradient

    def _variances(self, gradient: Array) -> Array:
        return np.asarray(np.sum(gradient @ self._covariance * gradient, axis=1).clip(0))

    def _nominal(self, groups: Codes) -> Array:
        return np.asarray(np.bincount(groups, self.book.catch) / np.bincount(groups, self.book.effort))

    @cached_property
    def weights(self) -> Array:
        """Each year's, in a mean of the years. One that is hardly known must not pass on its error."""
        trips = np.bincount(self._year) * (self._nominal(self._year) > 0)
        return np.asarray(np.minimum(trips / (_WHOLE_YEAR * np.median(trips[trips > 0])), 1.0))

    @cached_property
    def stretches(self) -> Codes:
        """A number for each year, which those that are linked share."""
        groups = np.column_stack([np.zeros(len(self.years), np.intp), *self.unlinked.values()])
        return np.unique(groups, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def _abundance(self) -> tuple[Array, Array]:
        return _added(self._picked("year", np.arange(len(self.years))), self._grounds, self._seasons)

    def variances_among(self, years: Codes) -> Array:
        """Of the log of the index in the years at these places, about their own mean."""
        gradient = self._abundance[1][years]
        return self._variances(gradient - np.average(gradient, axis=0, weights=self.weights[years]))

    def indices(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """By year and by month, scaled to the nominal index. Errors are about the mean of the years."""
        (logs, gradient), nominal, of = self._abundance, self._nominal(self._year), self._fished // 12
        shift = np.average(np.log(np.where(nominal > 0, nominal, 1.0)) - logs, weights=self.weights)
        centre = np.average(gradient, axis=0, weights=self.weights)
        # A lone year has no others to be compared with, and takes the error of its mean catch.
        lone = self.fit.dispersion / np.sum(self.fit.expected ** (2 - self.fit.power))
        lone *= np.count_nonzero(nominal) == 1
        yearly = self._frame(logs + shift, self._variances(gradient - centre) + lone, nominal, self.years)
        yearly.loc[nominal == 0, ["value", "lower"]] = 0.0

        logs, gradient = _added(
            self._picked("year", of),
            (self._grounds[0][of], self._grounds[1][of]),
            self._picked("month", self._fished % 12),
            self._picked("period", self._fished),
        )
        variances = self._variances(gradient - centre) + lone
        return yearly, self._frame(logs + shift, variances, self._nominal(self._month), self.months)

    def _frame(self, logs: Array, variances: Array, nominal: Array, index: pd.Index) -> pd.DataFrame:
        reach = stdtrit(max(self.fit.freedom, 2.0), 0.975) * np.sqrt(variances)
        ends = {"value": logs, "lower": logs - reach, "upper": logs + reach}
        return pd.DataFrame({name: np.exp(each) for name, each in ends.items()} | {"nominal": nominal}, index)

    def influence(self) -> pd.DataFrame:
        """Bentley and others' (2012): the factor by which each term raised each year's nominal rate."""
        fit, effort = self.fit, self.book.effort
        parts = {
            "vessel": fit.part("vessel", "cohort", "renewal"),
            "area": fit.part("area", "drift") - self._grounds[0][self._year],
            "gear": fit.part("gear"),
            "month": fit.part("month", "period") - self._seasons[0][self._year],
            "effort": fit.part(*effects.EFFORT_TERMS),
        }
        held = {*self.book.levels, *fit.terms.keys() & {"month", "effort"}}
        sums = {name: np.bincount(self._year, effort * part) for name, part in parts.items() if name in held}
        means = pd.DataFrame(sums, self.years).div(np.bincount(self._year, effort), axis=0)
        return pd.DataFrame(np.exp(means - means.mean()))

    def residuals(self) -> pd.DataFrame:
        """Their mean and deviation in each tenth of the trips, from the least expected catch to the most."""
        by_tenth = pd.Series(self.fit.residuals).groupby(tenths(self.fit.expected) + 1)
        table = pd.DataFrame({"mean": by_tenth.mean(), "deviation": by_tenth.std()})
        return table.dropna().rename_axis("tenth")

    def effort_power(self) -> float:
        """The power of effort that catch follows, overall: 1 if twice the effort catches twice as much."""
        if "effort" not in self.fit.terms:
            return 1.0
        logs = np.log(self.book.effort) - np.log(self.book.effort).mean()
        return 1 + float(logs @ self.fit.part(*effects.EFFORT_TERMS) / (logs @ logs))

    def counts(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The trips and the named vessels, by year and by month."""
        vessels = self.book.levels.get("vessel", np.full(len(self._year), -1))

        def count(groups: Codes, index: pd.Index) -> pd.DataFrame:
            pairs = pd.unique((vessels * len(index) + groups)[vessels >= 0])
            named = np.bincount(pairs % len(index), minlength=len(index))
            return pd.DataFrame({"trips": np.bincount(groups), "vessels": named}, index)

        return count(self._year, self.years), count(self._month, self.months)


def _added(*parts: tuple[Array, Array]) -> tuple[Array, Array]:
    """Of logs and their gradients."""
    logs, gradients = zip(*parts, strict=True)
    return np.sum(logs, axis=0), np.sum(gradients, axis=0)
