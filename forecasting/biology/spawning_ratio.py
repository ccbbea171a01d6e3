"""The spawning ratio (SPR) from the lengths of the catch, with the doubt about growth and mortality."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from forecasting.analysis import Tables
from forecasting.biology.length_model import EDGES, MIDDLES, Fishing, Rows
from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit, Estimate, Findings, Note, spell_years
from phrasing import Text, joined, listed, say, term
from phrasing.text import Assignment

MODEL = "spawning-ratio"
SETTINGS = ("asymptotic_length", "growth_k", "natural_mortality", "maturity_length")
Z95 = 1.96
# The usual doubt, as standard deviations of the log: about L∞, about M/k and about the length at maturity.
_DOUBTS = np.array([0.05, 0.3, 0.08])
# Fewer fish than this make no sample. Fish come in hauls, so no sample says more than this many lone ones.
_FEWEST_FISH, _MOST_INDEPENDENT = 50, 200
# A sample cannot be of this stock if more than this share is longer than any fish grows, or if its mean
# length is under this share of L∞.
_MOST_OVERGROWN, _LONGEST, _LEAST_MEAN = 0.05, 1.25, 0.15
_COLUMNS = ["f_m", "sl50", "spr", "spr_lower", "spr_upper"]


def _binned(sample: pd.DataFrame, asymptotic: Rows) -> Rows:
    """Shares by length class, a row for each asymptotic length. A length is the middle of its class."""
    counts = sample.groupby("length")["count"].sum()
    lengths = counts.index.to_numpy(float)
    width = np.median(np.diff(lengths))
    under = ((np.outer(asymptotic, EDGES)[..., None] - lengths) / width + 0.5).clip(0, 1) @ counts.to_numpy(
        float
    )
    return np.asarray(np.diff(under) / under[:, -1:])


def _flaw(sample: pd.DataFrame, asymptotic: float) -> str:
    lengths, counts = sample["length"] / asymptotic, sample["count"]
    if counts.sum() < _FEWEST_FISH or lengths[counts > 0].nunique() < 4:
        return "few"
    if np.average(lengths > _LONGEST, weights=counts) > _MOST_OVERGROWN:
        return "long"
    return "short" if np.average(lengths, weights=counts) < _LEAST_MEAN else ""


def _objection(flaw: str, years: list[int]) -> Text:
    when = spell_years(years) if any(years) else "–"
    if flaw == "few":
        return say(
            "The length samples of {years} were left out: a sample needs {least} fish, of several lengths.",
            years=when,
            least=_FEWEST_FISH,
        )
    if flaw == "long":
        found = say(
            "The length samples of {years} were left out: many fish are longer than this species grows.",
            years=when,
        )
    else:
        found = say(
            "The length samples of {years} were left out: the fish are far too short for this species.",
            years=when,
        )
    return found.with_remedy(say("Check {asymptotic_length}, and that the lengths are in mm."))


def ratios_by_year(lengths: pd.DataFrame, options: BiologyOptions) -> tuple[pd.DataFrame, list[Text]]:
    """From a table of year, length and count. With the reasons why any years were left out."""
    asymptotic, k, mortality, maturity = options.required(*SETTINGS)
    samples = {int(str(year)): rows for year, rows in lengths.dropna(subset="count").groupby("year")}
    flaws = {year: _flaw(sample, asymptotic) for year, sample in samples.items()}
    years = [year for year, flaw in flaws.items() if not flaw]
    objections = [
        _objection(flaw, [year for year in flaws if flaws[year] == flaw])
        for flaw in dict.fromkeys(filter(None, flaws.values()))
    ]
    if not years:
        raise CannotFit(joined(objections or [say("There are no measured fish.")]))
    # The settings as they are, and then each in turn at the two ends of its doubt.
    factors = np.exp(Z95 * np.vstack([np.zeros(3), np.diag(_DOUBTS), -np.diag(_DOUBTS)]))
    longest, m_k, mature = (factors * (asymptotic, mortality / k, maturity)).T
    observed = np.stack([_binned(samples[year], longest) for year in years], axis=1)
    best = Fishing.fitted(observed[0], np.full(len(years), m_k[0]))
    every = Fishing.fitted(
        observed.reshape(-1, len(MIDDLES)), m_k.repeat(len(years)), np.tile(best.point, (len(factors), 1))
    )
    logs = np.log(every.spawning_ratio((mature / longest).repeat(len(years)))).reshape(len(factors), -1)
    fish = np.minimum([samples[year]["count"].sum() for year in years], _MOST_INDEPENDENT)
    sampling = Z95 * best.log_ratio_sd(np.full(len(years), maturity / asymptotic), fish)
    shifts = logs - logs[0]
    down, up = (np.sqrt(sampling**2 + (np.maximum(side * shifts, 0) ** 2).sum(axis=0)) for side in (-1, 1))
    # A ratio over 1 is an unfished stock's, and is no surer for being over.
    ratios = np.exp(np.minimum(np.minimum(logs[0], 0) + np.array([0 * up, -down, up]), 0))
    values = np.column_stack([np.maximum(best.f_m, 0), best.sl50 * asymptotic, *ratios])
    return pd.DataFrame(values, pd.Index(years, name="year"), _COLUMNS), objections


def assess_spawning_ratio(tables: Tables, options: BiologyOptions) -> Findings:
    if lacking := [Assignment(name) for name in SETTINGS if getattr(options, name) is None]:
        found = say("The length samples could give the stock's status, but its life history is not complete.")
        text = found.with_remedy(say("Set {names}.", names=listed(lacking)))
        return Findings(notes=(Note(MODEL, "settings-lacking", text, "warning"),))
    ratios, objections = ratios_by_year(tables["length_sample"], options)

    def rows() -> Iterator[Estimate]:
        for year, (f_m, sl50, spr, lower, upper) in zip(
            ratios.index, ratios.to_numpy().tolist(), strict=True
        ):
            yield Estimate(MODEL, "spr", spr, lower, upper, term("fraction"), year=year or None)
            yield Estimate(MODEL, "f_m", f_m, unit=term("ratio"), year=year or None)
            yield Estimate(MODEL, "sl50", sl50, unit=options.length_unit, year=year or None)

    return Findings.of([*rows(), *(Note(MODEL, "left-out", text, "warning") for text in objections)])
