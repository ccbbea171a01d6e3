"""Which recruitment curve predicts best, and what it expects of the coming year."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from forecasting.biology.recruitment.curves import CONCENTRATION, RELATIONS, Spawners
from forecasting.biology.recruitment.fitting import (
    MODEL,
    RECRUITS_UNIT,
    SPAWNERS,
    SpawnersAndRecruits,
    TestedFit,
    describe,
    fit_and_test,
    read_record,
)
from forecasting.biology.settings import BiologyOptions
from forecasting.results import Estimate, Findings, Note, attempt, failure_note
from phrasing import Text, joined, say

# The customary least difference in AICc that counts as evidence.
CLEAR_AICC = 2.0


def assess_recruitment(recruitment: pd.DataFrame, options: BiologyOptions) -> Findings:
    """Every curve's fit and hindcasts, their comparison, and the outlook."""
    record = read_record(recruitment, options)
    findings, fits = Findings(notes=record.notes), []
    for relation in RELATIONS:
        try:
            fits.append(fit_and_test(relation, record))
        except Exception as error:
            findings += Findings(notes=(failure_note(relation.name, error),))
        else:
            findings += attempt(relation.name, partial(describe, fits[-1], record))
    if not fits:
        text = say("There is no recruitment outlook, because no curve fits the record.")
        return findings + Findings(notes=(Note(MODEL, "outlook", text, "warning"),))
    fits.sort(key=lambda tested: tested.loo_error)
    return findings + Findings.of([*_comparison(fits, record), *_outlook(fits, record, options)])


def _comparison(fits: Sequence[TestedFit], record: SpawnersAndRecruits) -> Iterator[Estimate | Note]:
    baseline = record.baseline_error
    yield Estimate(MODEL, "baseline_loo_error", baseline, unit="log")
    with np.errstate(over="ignore"):
        factor = float(np.exp(fits[0].loo_error))
    parts = [
        say(
            "In years left out of the fit, {best} predicts recruitment best: it typically misses by "
            "a factor of {factor}, against {baseline} for the plain average.",
            best=fits[0].fit.relation.name,
            factor=factor,
            baseline=math.exp(baseline),
        )
    ]
    if fits[0].loo_error >= baseline:
        parts.append(say("So the spawners tell little about the recruits."))
    others = [tested for tested in fits if tested.fit.relation is not CONCENTRATION]
    if 0 < len(others) < len(fits):
        lead = min(tested.fit.aicc for tested in others) - fits[0].fit.aicc
        if fits[0].fit.relation is CONCENTRATION and lead > CLEAR_AICC:
            parts.append(say("Knowing how concentrated the spawners are helps."))
        else:
            parts.append(say("Knowing how concentrated the spawners are brings no clear gain."))
    yield Note(MODEL, "comparison", joined(parts))


def _outlook(
    fits: Sequence[TestedFit], record: SpawnersAndRecruits, options: BiologyOptions
) -> Iterator[Estimate | Note]:
    if record.pending.empty:
        text = say(
            "There is no recruitment outlook yet. It needs the spawners of a year whose recruits are still "
            "to come."
        )
        yield Note(MODEL, "outlook", text)
    for year in record.pending.index:
        row = record.pending.loc[[year]]
        spawners = Spawners.of(row, record.p)
        # Without a measured concentration, the interval from Csirke's curve would be too narrow.
        measured = row[SPAWNERS].notna().to_numpy().all()
        best = next((each for each in fits if measured or each.fit.relation is not CONCENTRATION), fits[0])
        estimate = _predicted(best, spawners, record, int(year), "")
        yield estimate
        if year == record.pending.index[-1]:
            yield _outlook_note(estimate, best, spawners, record)
        for tested in (each for each in fits if each.fit.relation is CONCENTRATION):
            for level in dict.fromkeys(options.outlook_concentrations):
                supposed = Spawners(spawners.biomass, np.array([level]))
                yield _predicted(tested, supposed, record, int(year), f"concentration={level:g}")


def _within_record(tested: TestedFit, spawners: Spawners) -> bool:
    fit = tested.fit
    return all(
        seen.min() <= new.item() <= seen.max()
        for seen, new in (
            (fit.spawners.biomass, spawners.biomass),
            (fit.relation.loss(fit.b, fit.spawners), fit.relation.loss(fit.b, spawners)),
        )
    )


def _doubts(tested: TestedFit, spawners: Spawners, record: SpawnersAndRecruits) -> list[Text]:
    """Reasons to doubt an outlook from this curve."""
    doubts = {
        say("Its spawners are outside the range on record, so treat this with caution."): not _within_record(
            tested, spawners
        ),
        say("In past years the curve predicted no better than the plain average."): tested.loo_error
        >= record.baseline_error,
        say(
            "The curve leaves out the total failure of {years}, so it is too hopeful.",
            years=", ".join(map(str, record.failed_years)),
        ): bool(record.failed_years),
    }
    return [text for text, holds in doubts.items() if holds]


def _predicted(
    tested: TestedFit, spawners: Spawners, record: SpawnersAndRecruits, year: int, series: str
) -> Estimate:
    found = tested.fit.predict(spawners)
    return Estimate(
        MODEL,
        "outlook",
        found.median,
        found.lower,
        found.upper,
        RECRUITS_UNIT,
        series,
        year,
        basis=tested.fit.relation.name,
        status="doubtful" if _doubts(tested, spawners, record) else tested.status,
    )


def _outlook_note(
    outlook: Estimate, tested: TestedFit, spawners: Spawners, record: SpawnersAndRecruits
) -> Note:
    text = say(
        "Recruitment in {year} is expected to be about {median}, and very likely between "
        "{lower} and {upper}. A typical year has {typical}.",
        year=outlook.year,
        median=outlook.value,
        lower=outlook.lower,
        upper=outlook.upper,
        typical=float(record.rows["recruits"].median()),
    )
    text = joined([text, *_doubts(tested, spawners, record)])
    return Note(MODEL, "outlook", text, "info" if outlook.status == "accepted" else "warning")
