"""What one row of a table stands for."""

from dataclasses import replace

import pandas as pd

from phrasing import say
from storage.readers.account import Refusal
from storage.readers.applying.periods import days_in_month
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.cells.vocabulary import Label
from storage.readers.guessing.context import Guess, in_units
from storage.readers.guessing.periods import FEWEST_ROWS
from storage.readers.plan import ADDITIVE, Grain
from storage.readers.questions import Open

# Dates are only labels for months if this share of them fall on the first, the middle or the last day.
STAMPED_SHARE = 0.75
# No fleet averages more tonnes a trip than this: those are kilograms.
IMPOSSIBLE_TRIP = 1000
# Peru's anchoveta, the largest fishery, averaged about a million tonnes a month in its best year.
IMPOSSIBLE_MONTH = 5_000_000


def guess_grain(guess: Guess, records: TidyRows) -> None:
    plan, frame = guess.plan, records.frame
    plan.rows = _grain(guess, records)
    if plan.rows == "fish" and plan.kind == "length_at_age":
        plan.count_rows = "count"
    is_unstated = not any(plan.columns[i].unit or plan.columns[i].unit_column for i in plan.having("catch"))
    if not plan.having("catch") or not is_unstated:
        return
    mean, is_trips = frame["catch"].mean(), plan.rows == "trips"
    is_impossible = mean > IMPOSSIBLE_TRIP and len(frame) > FEWEST_ROWS and guess.labelled(Label.TRIP)
    is_beyond = (
        plan.kind == "monthly" and frame["catch"].sum() / (frame["group"].max() + 1) > IMPOSSIBLE_MONTH
    )
    if (is_trips and is_impossible) or is_beyond:
        text = say("no unit is stated for the catch, and the average row lands {mean:,.0f}.", mean=mean)
        raise Open(text, in_units("catch", "kg", "lb", "t"))


def _grain(guess: Guess, records: TidyRows) -> Grain:
    plan, frame, variables = guess.plan, records.frame, records.variables
    repeats = bool(frame["group"].duplicated().any())
    if plan.count_rows:
        return "fish" if plan.count_rows == "count" else "trips"
    if repeats and (
        frame["mature"].isin([0, 1]).all()
        if plan.kind == "maturity"
        else plan.kind == "length_at_age" and "count" not in variables
    ):
        return "fish"
    sums = [name for name in variables if name in ADDITIVE]
    names_trips = any(records.table.columns[i].filled().any() for i in guess.labelled(Label.TRIP))
    if sums and names_trips and not plan.across and (frame["day"].any() or repeats):
        return "trips"
    has_hours = any(records.table.columns[i].is_varied for i in plan.having("hour"))
    if not frame["day"].any() or (_is_stamped(frame) and not has_hours):
        return "periods"
    differ = frame.groupby(["group", "day", "minute"])[sums].nunique() > 1
    return "trips" if differ.any(axis=None) else "days"


def _is_stamped(frame: pd.DataFrame) -> bool:
    day = frame["day"]
    places = (
        day <= 1,
        day.between(14, 16),
        day == days_in_month(frame),
        (day == day.iloc[0]) & (frame["group"].nunique() > 2),
    )
    moments = (day * 1440 + frame["minute"]).groupby(frame["group"]).nunique()
    return max(place.mean() for place in places) >= STAMPED_SHARE and (moments == 1).mean() >= 0.5


def without_row_cpue(guess: Guess, records: TidyRows) -> TidyRows:
    """A month's CPUE is its catch over its effort, and no mean of its rows'."""
    plan, variables = guess.plan, records.variables
    name = "cpue" if plan.kind == "monthly" else "index"
    if name not in plan.values or (name == "index" and not {"catch", "effort"} <= set(variables)):
        return records
    if plan.rows == "periods":
        distinct = records.frame.groupby("group")[[name, "part"]].nunique()
        if "catch" not in variables or not (distinct > 1).all(axis=1).any():
            return records
    elif "catch" not in variables:
        raise Refusal.say(
            "the CPUE of single days or trips cannot be brought to months. Name their catch and effort with "
            "--column."
        )
    guess.leave_out(plan.having(name), "row_cpue")
    return replace(records, variables=[each for each in variables if each != name])
