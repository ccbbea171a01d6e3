"""The signs from the biology that should stop a catch limit from rising."""

from collections.abc import Iterator, Mapping

import pandas as pd

from forecasting.biology import indicators, spawning_ratio
from forecasting.biology.recruitment import fitting as recruitment
from forecasting.results import Findings
from phrasing import Text, say

KINDS_WITH_SIGNS = ("lengths", "length_sample", "age_composition", "recruitment")
# By model and code: the quantity whose latest year dates the warning.
_WARNINGS = {
    (indicators.MODEL, "falling-length"): "mean_length",
    (indicators.MODEL, "below-legal"): "mean_length",
    (indicators.MODEL, "young-share"): "young_share",
    (indicators.CLOSURE, "close"): "undersize_share",
}
# A year class under this share of the median one is poor.
_POOR = 0.5
_FEWEST_CLASSES = 5
# A spawning ratio under this puts recruitment at risk.
_DANGEROUS_RATIO = 0.2


def warning_signs(biology: Findings, tables: Mapping[str, pd.DataFrame], since: int) -> list[Text]:
    """Those from `since` on. A sample with no year is taken to be recent."""

    def is_recent(quantity: str) -> bool:
        return any(one.quantity == quantity and (one.year or since) >= since for one in biology.estimates)

    ratios = [one for one in biology.estimates if (one.model, one.quantity) == (spawning_ratio.MODEL, "spr")]
    latest = ratios[-1] if ratios and is_recent("spr") else None
    # The spawning ratio says whether a fall in length has gone too far, and so takes that sign's place.
    signs = [
        note.text
        for note in biology.notes
        if (quantity := _WARNINGS.get((note.model, note.code))) and is_recent(quantity)
        if not (latest and note.code == "falling-length")
    ]
    if latest and (latest.upper or 1) < _DANGEROUS_RATIO:
        share = round(100 * latest.value)
        signs.append(
            say("By their lengths, the fish spawn only {share}% of what they would if unfished.", share=share)
        )
    if "recruitment" in tables:
        signs += _poor_recruitment(tables["recruitment"], biology, since)
    return signs


def _poor_recruitment(table: pd.DataFrame, biology: Findings, since: int) -> Iterator[Text]:
    recruits = table.set_index("year")["recruits"].dropna().sort_index()
    usual = float(recruits.median()) if len(recruits) >= _FEWEST_CLASSES else 0.0
    if not usual:
        return
    if recruits.index[-1] >= since and recruits.iloc[-1] < _POOR * usual:
        yield say(
            "Recruitment in {year} was {share}% of a typical year's.",
            year=int(recruits.index[-1]),
            share=round(100 * float(recruits.iloc[-1]) / usual),
        )
    for one in biology.estimates:
        outlook = (one.model, one.quantity, one.series) == (recruitment.MODEL, "outlook", "")
        if outlook and (one.year or 0) >= since and one.value < _POOR * usual:
            yield say(
                "Recruitment in {year} is expected to be {share}% of a typical year's.",
                year=one.year,
                share=round(100 * one.value / usual),
            )
