"""What the reader is told about an index. No sentence names a vessel or gives one's figures."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from forecasting.results import Note
from forecasting.trips.model import CatchModel
from phrasing import Text, as_text, joined, listed, say

MODEL = "standardised"
# The change is from the mean of this many first years to that of as many last ones.
_END_YEARS = 3
# A change smaller than this, in logs, is not worth a sentence.
_SLIGHT = 0.03
# Below this power, twice the effort catches under 41% more.
_SATURATED = 0.5


def remarks(model: CatchModel, yearly: pd.DataFrame, influence: pd.DataFrame) -> Iterator[Note]:
    """The change is told for the longest linked stretch of the years in `yearly`."""
    book = model.book
    for name, groups in model.unlinked.items():
        yield Note(MODEL, "unlinked", _unlinked(name, model.years[1:][np.diff(groups) != 0]), "warning", name)
    stretches = pd.Series(model.stretches, model.years)[model.years.isin(yearly.index) & (model.weights == 1)]
    if text := _cause(yearly.loc[stretches.index[stretches == stretches.mode().max()]], influence):
        yield Note(MODEL, "cause", text)
    if len(book.set_aside):
        counts = book.set_aside["reason"].value_counts().items()
        text = say(
            "The index rests on {used:,} of {trips:,} trips. Set aside: {reasons}.",
            used=len(book.rows),
            trips=len(book.rows) + len(book.set_aside),
            reasons=listed([say("{reason} ({n:,})", reason=as_text(why), n=int(n)) for why, n in counts]),
        )
        yield Note(MODEL, "set-aside", text)
    if book.by_trip:
        text = say(
            "Few trips or none have an effort, so the index is of catch per trip. Longer trips raise it."
        )
        yield Note(MODEL, "by-trip", text, "warning")
    if "vessel" not in book.levels:
        yield Note(
            MODEL, "no-vessels", say("The trips name no vessels, so better vessels still raise the index.")
        )
    if model.effort_power() < _SATURATED:
        text = say(
            "A trip's catch hardly grows with its effort, as when boats fish until the hold is full. The "
            "index may then fall less than the stock does."
        )
        yield Note(MODEL, "saturated", text, "warning")
    text = say(
        "No model can see gear that improves on the same vessel, or a stock that shrinks while its schools "
        "stay as dense. Either makes the stock look better than it is."
    )
    yield Note(MODEL, "unseen", text)


def _unlinked(factor: str, breaks: "pd.Index[int]") -> Text:
    return say(
        "The years cannot be linked at {years}: the trips before and after have almost no {things} in "
        "common, so a change in the stock cannot be told from a change in the fishing. Compare years only "
        "within each stretch.",
        years=listed([as_text(year) for year in breaks]),
        things={"vessel": say("vessels"), "area": say("grounds"), "gear": say("gears")}[factor],
    )


def _cause(yearly: pd.DataFrame, influence: pd.DataFrame) -> Text | None:
    """How the two indices changed from the first years to the last, and what most sets them apart."""
    logs = yearly[["value", "nominal"]].join(influence).apply(np.log)
    if len(logs) < 2:
        return None
    ends = max(min(_END_YEARS, len(logs) // 3), 1)
    first, last = logs.head(ends), logs.tail(ends)
    changes = last.mean() - first.mean()
    overall = say(
        "From {first} to {last}, catch over effort {nominal} and the standardised index {standardised}.",
        first=_span(first.index),
        last=_span(last.index),
        nominal=_moved(changes["nominal"]),
        standardised=_moved(changes["value"]),
    )
    gap = changes["nominal"] - changes["value"]
    factor = str((changes[influence.columns] * np.sign(gap)).idxmax())
    if abs(gap) < _SLIGHT or changes[factor] * np.sign(gap) < _SLIGHT / 2:
        return overall
    return joined([overall, _blamed(factor, changes[factor], changes["nominal"])])


def _span(years: pd.Index) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}-{years[-1]}"


def _percent(change: float) -> int:
    return round(100 * abs(float(np.expm1(change))))


def _moved(change: float) -> Text:
    if not _percent(change):
        return say("did not change")
    return say("rose {n}%", n=_percent(change)) if change > 0 else say("fell {n}%", n=_percent(change))


def _blamed(factor: str, change: float, nominal: float) -> Text:
    """A share of the rise or fall is taken in logs, in which the factors' shares add up."""
    what = {
        "vessel": say("Changes in which vessels fish"),
        "area": say("Changes in the grounds fished"),
        "gear": say("Changes of gear"),
        "month": say("Changes in the months fished"),
        "effort": say("Changes in the effort of each trip"),
    }[factor]
    if abs(change) < abs(nominal) and change * nominal > 0:
        share = round(100 * change / nominal)
        if change > 0:
            return say("{what} account for {n}% of the rise in catch over effort.", what=what, n=share)
        return say("{what} account for {n}% of the fall in catch over effort.", what=what, n=share)
    if change > 0:
        return say("{what} raised catch over effort by {n}%.", what=what, n=_percent(change))
    return say("{what} lowered catch over effort by {n}%.", what=what, n=_percent(change))
