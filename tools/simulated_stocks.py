"""Age-structured stocks with random lives, fishing histories and troubles, on which a catch rule is learnt.

Ages run down the first axis, and each column is a stock. Fishing is a pulse in mid-year.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forecasting.biology.length_model import MIDDLES, Fishing
from forecasting.management.advice.catch_and_index import LIVES, CatchAndIndex
from forecasting.management.advice.lengths import CatchAndLengths
from forecasting.management.advice.survey import Survey
from forecasting.production.dynamics import Array
from forecasting.production.settings import Resilience

# Natural mortality's range, and the usual standard deviation of log recruitment.
BIOLOGY: dict[Resilience, tuple[float, float, float]] = {
    "very-low": (0.04, 0.08, 0.45),
    "low": (0.08, 0.2, 0.5),
    "medium": (0.2, 0.5, 0.55),
    "high": (0.6, 1.3, 0.7),
}
PAST_YEARS, ADVICES = 50, 10
# The share of the exposed fish that a fleet can take in a year.
MOST_TAKEN = 0.95
# Spawners, as a share of the unfished: where an all-knowing manager holds them, and where they are at risk.
TARGET, DANGER = 0.4, 0.2
# The first years of the simulation, in which no stock has a record.
UNRECORDED = 5
# The steady shares caught at which each stock's lengths are fitted.
HARVESTS = (0.0, 0.04, 0.12, 0.3, 0.6, MOST_TAKEN)


@dataclass(frozen=True)
class Scores:
    """By stock. `nearness` is a risk with a soft edge, which an optimiser can follow."""

    relative_yield: Array
    risk: Array
    swing: Array
    nearness: Array


@dataclass(frozen=True)
class Seen:
    """What a rule may see of some stocks, up to a `year`. `truth` has each measure before its error."""

    stocks: "Stocks"
    catch: Array
    truth: Array
    year: int

    def _measured(self, truth: Array, error: Array) -> Array:
        return np.asarray((truth[: self.year] * error[: self.year])[UNRECORDED:])

    @cached_property
    def record(self) -> CatchAndIndex:
        index = self._measured(self.truth[0], self.stocks.error)
        return CatchAndIndex(self.catch[UNRECORDED : self.year], index, self.stocks.life)

    @cached_property
    def survey(self) -> Survey:
        """The index and the survey are joined with equal weights, as `joined_index` would join them."""
        tonnes, index = self._measured(self.truth[1], self.stocks.survey_error), self.record.index
        scaled = index * np.exp(np.nanmean(np.log(tonnes / index), axis=0))
        joined = np.where(np.isnan(tonnes), scaled, np.sqrt(tonnes * scaled))
        record = CatchAndIndex(self.record.catch, joined, self.stocks.life)
        return Survey(record, tonnes, self.stocks.guessed_mortality)

    @cached_property
    def lengths(self) -> CatchAndLengths:
        """Fitting every sample would take hours, so the ratio is read off each stock's own steady fits."""
        (sizes, ratios), size = self.stocks.steady_fits, self.truth[2, UNRECORDED : self.year]
        ratio = ratios[0] + (size - sizes[0]).clip(0) * (ratios[1] - ratios[0]) / (sizes[1] - sizes[0])
        for longer, shorter, rise in zip(sizes, sizes[1:], np.diff(ratios, axis=0), strict=False):
            ratio = ratio + rise * ((longer - size) / (longer - shorter)).clip(0, 1)
        error = self.stocks.sample_error[UNRECORDED : self.year]
        return CatchAndLengths(self.record.catch, ratio + error, self.stocks.life)


class Stocks:
    """`stated` says whether the rule is told their resilience, and `interval` is the years between advice."""

    def __init__(self, resilience: Resilience, interval: int, stated: bool, count: int, seed: int) -> None:
        self.life, self.interval, self.count = LIVES[resilience if stated else None], interval, count
        self.rng = np.random.default_rng([seed, interval, stated, list(BIOLOGY).index(resilience)])
        self.years = np.arange(PAST_YEARS + ADVICES * interval)[:, None]
        self._draw_lives(*BIOLOGY[resilience][:2])
        self._draw_troubles(BIOLOGY[resilience][2])
        best = self._best_harvest()
        start = PAST_YEARS - self.rng.integers(18, 46, count).astype(float)
        unmeasured = self.years < np.maximum(PAST_YEARS - self.rng.integers(8, 31, count), start)
        self.error[unmeasured] = np.nan
        self.catch, self.truth = np.zeros((len(self.years), count)), np.zeros((3, len(self.years), count))
        self.numbers = wild = self._settled(np.zeros(count))
        for year, harvest in enumerate(self._history(best, start)):
            self.numbers, self.catch[year], self.truth[:, year] = self._step(self.numbers, year, harvest)
            wild = self._step(wild, year, 0 * best)[0]
        self.catch[self.years < start] = np.nan
        managed, self.best_yield, self.wild = self.numbers, np.zeros(count), []
        for year in range(PAST_YEARS, len(self.years)):
            self.wild.append(self._spawners(wild))
            wild = self._step(wild, year, 0 * best)[0]
            managed, catch, _ = self._step(managed, year, best)
            self.best_yield += catch
        self._draw_samples(stated)

    def _between(self, low: float, high: float) -> Array:
        return self.rng.uniform(low, high, self.count)

    def _sometimes(self, values: Array, otherwise: float) -> Array:
        return np.where(self.rng.random(self.count) < 0.25, values, otherwise)

    def _wandering(self, sd: Array, correlation: Array | float) -> Array:
        noise = self.rng.standard_normal((len(self.years), self.count))
        for year in range(1, len(noise)):
            noise[year] = correlation * noise[year - 1] + np.sqrt(1 - correlation**2) * noise[year]
        return np.asarray(noise * sd)

    def _draw_lives(self, least: float, most: float) -> None:
        mortality = np.exp(self._between(np.log(least), np.log(most)))
        classes = np.arange(1, int(min(3 / least, 30)) + 2)[:, None]
        ages = classes + (classes == classes[-1]) / np.expm1(mortality)
        maturity = self._between(0.65, 1.25) / mortality
        self.ages, self.growth = ages, mortality / self._between(1.1, 1.8)
        self.mortality, self.mature_length = mortality, -np.expm1(-self.growth * (maturity + 0.4))
        self.weight = weight = (-np.expm1(-self.growth * (ages + 0.4))) ** 3
        self.fecundity = weight / (1 + np.exp(self._between(3, 6) * (1 - ages / maturity)))
        first_caught = maturity * self._between(0.5, 1.15)
        self.selectivity = 1 / (1 + np.exp(self._between(3, 6) * (1 - ages / first_caught)))
        self.survival, self.steepness = np.exp(-mortality), self._between(0.5, 0.9)
        self.exposed = weight * self.selectivity * np.sqrt(self.survival)
        self.unfished = (self._settled(np.zeros(self.count)) * self.fecundity).sum(axis=0)

    def _draw_troubles(self, recruitment_sd: float) -> None:
        """A quarter meet a poor regime, a quarter have boats that improve, and a quarter school."""
        sd = recruitment_sd * self._between(0.7, 1.3)
        self.luck = np.exp(self._wandering(sd, self._between(0.1, 0.7)) - sd**2 / 2)
        shifted = self.years >= PAST_YEARS + self.rng.integers(-5, 6, self.count)
        self.luck *= np.where(shifted, self._sometimes(self._between(0.35, 0.7), 1), 1)
        creep = self.years * self._sometimes(self._between(0.005, 0.03), 0)
        self.error = np.exp(self._wandering(self._between(0.12, 0.42), self._between(0, 0.5)) + creep)
        self.power = self._sometimes(self._between(0.55, 0.9), 1)

    def _draw_samples(self, stated: bool) -> None:
        """Surveys and lengths began up to 15 years ago. One survey in ten sees only a part of the stock."""
        begun = np.where(self.years >= PAST_YEARS - self.rng.integers(2, 16, self.count), 1, np.nan)
        begun[np.isnan(self.error)] = np.nan
        bias = self._error(0.35) * np.where(self.rng.random(self.count) < 0.1, self._between(0.3, 0.7), 1)
        self.survey_error = begun * bias * np.exp(self._wandering(self._between(0.15, 0.45), 0.2))
        self.sample_error = begun * self._wandering(self._between(0.1, 0.25), 0.1)
        guessed = stated & (self.rng.random(self.count) < 0.7)
        self.guessed_mortality = np.where(guessed, self.mortality * self._error(0.3), self.life.mortality)
        self.guessed_growth = self._error(0.05), self.mortality / self.growth * self._error(0.3)
        self.guessed_maturity = self.mature_length * self._error(0.08)

    def _error(self, sd: float) -> Array:
        return self.rng.lognormal(0, sd, self.count)

    def _size_of_grown(self, numbers: Array) -> Array:
        """The mean length of the fish that the gear takes in full, which is what a spawning ratio follows."""
        return np.asarray(np.divide(*np.einsum("an,kan->kn", numbers, self._grown)))

    @cached_property
    def _grown(self) -> Array:
        return np.array([self.selectivity**4 * np.cbrt(self.weight), self.selectivity**4])

    @cached_property
    def steady_fits(self) -> tuple[Array, Array]:
        """For each of `HARVESTS`: that mean length, and the ln SPR fitted with the guesses at growth."""
        longest, m_k = self.guessed_growth
        seasons = (-np.expm1(-self.growth * (self.ages + part))[..., None] for part in (0.1, 0.4, 0.7))
        spread = sum(np.exp(-50 * (MIDDLES * longest[:, None] / mean - 1) ** 2) / mean for mean in seasons)
        sizes, ratios = [], []
        for harvest in HARVESTS:
            numbers = self._settled(np.full(self.count, harvest))
            caught = np.einsum("an,anl->nl", numbers * self.selectivity, spread)
            fishing = Fishing.fitted(caught / caught.sum(axis=1, keepdims=True), m_k)
            sizes.append(self._size_of_grown(numbers))
            ratios.append(np.log(fishing.spawning_ratio(self.guessed_maturity / longest)))
        return np.array(sizes), np.array(ratios)

    def _history(self, best: Array, start: Array) -> Array:
        """Fishing that keeps growing, that peaks and eases, or that holds steady, at any intensity."""
        kind, top, turn = (
            self.rng.integers(0, 3, self.count),
            self._between(0.35, 3.1),
            self._between(0.35, 0.7),
        )
        top = np.where(kind == 2, np.minimum(top, self._between(0.3, 2)), top)
        first = top * np.where(kind == 2, self._between(0.5, 1), self._between(0.03, 0.3))
        middle = top * np.where(kind == 0, self._between(0.3, 0.8), self._between(0.8, 1))
        last = top * np.where(kind == 1, self._between(0.2, 0.7), self._between(0.8, 1))
        passed = (self.years - start) / (PAST_YEARS - 1 - start)
        rising = first + (middle - first) * np.clip(passed / turn, 0, 1)
        times = rising + (last - middle) * np.clip((passed - turn) / (1 - turn), 0, 1)
        times *= ((passed >= 0) | (self.rng.random(self.count) < 0.7)) * np.exp(
            self._wandering(self._between(0.1, 0.3), 0.5)
        )
        return np.asarray(np.minimum(1 - (1 - best) ** times, MOST_TAKEN)[:PAST_YEARS])

    def _settled(self, harvest: Array) -> Array:
        """Numbers at age for each recruit."""
        left = self.survival * (1 - harvest * self.selectivity)
        numbers = np.vstack([np.ones(self.count), left[:-1].cumprod(axis=0)])
        numbers[-1] /= 1 - left[-1]
        return numbers

    def _best_harvest(self) -> Array:
        low, high, h = np.zeros(self.count), np.full(self.count, MOST_TAKEN), self.steepness
        for _ in range(25):
            middle = (low + high) / 2
            room = (4 * h * self._spawners(self._settled(middle)) - 1 + h) / (5 * h - 1) > TARGET
            low, high = np.where(room, middle, low), np.where(room, high, middle)
        return low

    def _spawners(self, numbers: Array) -> Array:
        return np.asarray(np.einsum("an,an->n", numbers, self.fecundity) / self.unfished)

    def _open_to_gear(self, numbers: Array) -> Array:
        return np.asarray(np.einsum("an,an->n", numbers, self.exposed))

    def _step(self, numbers: Array, year: int, harvest: Array) -> tuple[Array, Array, Array]:
        """Next year's numbers, and this year's catch, and its index, biomass and mean length before error."""
        exposed, spawners, h = self._open_to_gear(numbers), self._spawners(numbers), self.steepness
        left = numbers * self.survival * (1 - harvest * self.selectivity)
        left[-2] += left[-1]
        recruits = self.luck[year] * 4 * h * spawners / (1 - h + (5 * h - 1) * spawners)
        index, biomass = (
            (exposed * (1 - harvest / 2)) ** self.power,
            np.einsum("an,an->n", numbers, self.weight),
        )
        truth = np.array([index, biomass, self._size_of_grown(numbers)])
        return np.vstack([recruits, left[:-1]]), harvest * exposed, truth

    def follow(self, rule: Callable[[Seen], Array]) -> Scores:
        """Take each limit in full. Risk is that of the second half, once the past has had time to mend."""
        numbers, catch, truth = self.numbers, self.catch.copy(), self.truth.copy()
        limits, spawners = [], []
        for year in range(PAST_YEARS, len(self.years)):
            if (year - PAST_YEARS) % self.interval == 0:
                limits.append(rule(Seen(self, catch, truth, year)))
            spawners.append(self._spawners(numbers))
            harvest = np.minimum(limits[-1] / self._open_to_gear(numbers), MOST_TAKEN)
            numbers, catch[year], truth[:, year] = self._step(numbers, year, harvest)
        margin = (np.array(spawners) / self.wild / DANGER)[len(spawners) // 2 :]
        changes = np.abs(np.diff(limits, axis=0)) / np.maximum(limits[1:], limits[:-1])
        return Scores(
            catch[PAST_YEARS:].sum(axis=0) / self.best_yield,
            (margin < 1).mean(axis=0),
            np.median(changes, axis=0),
            (1 / (1 + margin**5)).mean(axis=0),
        )
