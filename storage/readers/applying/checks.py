"""Values that cannot be true, and values that deserve a second look."""

from datetime import date

import numpy as np
import pandas as pd

from phrasing import Text, listed, say
from phrasing.climate import INDICES
from storage.readers.account import Account, Refusal, listing, period, word
from storage.readers.applying.periods import NO_YEAR
from storage.readers.cells.units import stored_in
from storage.readers.plan import Plan, is_reading
from storage.record.kinds import Kind

# Sea water freezes near -1.9 °C, and the warmest gulfs and lagoons stay under 40 °C.
SST_RANGE = (-2.5, 40.0)
# No sea whose usual temperature is above this falls to exactly 0 °C.
TEMPERATE = 10.0
PARTS_OF_YEARS = say(
    "the rows are parts of years, which may not be whole. Give them by month, and complete years will "
    "be summed; or give one row a year."
)
_CEILINGS = {"fraction": 1.0, "%": 100.0}
# A year's percentages, each rounded, add up to within this of 100.
PERCENT_SLACK = 5


def _refuse_value(frame: pd.DataFrame, wrong: "pd.Series[bool]", name: str, fault: Text) -> None:
    if wrong.any():
        record = frame[wrong].iloc[0]
        when = period(record["year"], record["month"])
        what = say("{name} of {when}", name=word(name), when=when) if record["year"] else word(name)
        raise Refusal.say(
            "the {what} is {value:,.10g}, {fault}",
            at=int(record["line"]),
            what=what,
            value=record[name],
            fault=fault,
        )


def check_records(frame: pd.DataFrame, variables: list[str], plan: Plan, today: date) -> None:
    _check_period(frame, plan)
    for name in [*variables, *(key for key in ("age", "length") if key in plan.holding.keys)]:
        if not is_reading(name) and not name.startswith("index_"):
            fault = say("which cannot be negative. Correct it, or leave the cell empty.")
            _refuse_value(frame, frame[name] < 0, name, fault)
        if ceiling := _CEILINGS.get(stored_in(name) or ""):
            fault = say(
                "which is more than {ceiling:g}. Correct it, or name its unit with --unit {name}=UNIT.",
                ceiling=ceiling,
                name=name,
            )
            _refuse_value(frame, frame[name] > ceiling * (1 + 1e-9), name, fault)
    for index in (each for each in INDICES if f"climate_{each.name}" in variables):
        fault = say(
            "and this index lies between -{limit} and {limit}. If these are temperatures, choose the column "
            "of their anomalies.",
            limit=index.limit,
        )
        name = f"climate_{index.name}"
        _refuse_value(frame, frame[name].abs() > index.limit, name, fault)
    if "sst" in variables and frame["sst"].notna().any():
        _check_sst(frame)
    ahead = frame["year"] * 12 + frame["month"].clip(lower=1) > today.year * 12 + today.month
    # A closed season may be known beforehand.
    measured = [name for name in variables if name != "closed"]
    ahead &= frame[measured].notna().any(axis=1) | (not variables)
    if ahead.any():
        record = frame[ahead].iloc[0]
        raise Refusal.say(
            "{when} is in the future. Correct the date, or leave its cells empty.",
            at=int(record["line"]),
            when=period(record["year"], record["month"]),
        )


def _check_sst(frame: pd.DataFrame) -> None:
    sst = frame["sst"]
    fault = say("which cannot be a sea temperature in °C.").with_remedy(
        say("Correct it, or name its unit, as in --unit sst=F.")
    )
    _refuse_value(frame, (sst < SST_RANGE[0]) | (sst > SST_RANGE[1]), "sst", fault)
    if sst.median() > TEMPERATE:
        fault = say("which this sea cannot be. If it was not measured, leave the cell empty.")
        _refuse_value(frame, sst == 0, "sst", fault)


def _check_period(frame: pd.DataFrame, plan: Plan) -> None:
    """Refuse months offered as years, and years offered as months."""
    if "year" in plan.holding.keys and not plan.holding.may_lack_year and not frame["year"].all():
        raise Refusal(NO_YEAR)
    if "month" in plan.holding.keys and not frame["month"].all():
        raise Refusal.say("no column of months or dates was recognised. Name it with --column month=HEADER.")
    if plan.holding.adds_to_years and (frame.groupby("year")["month"].nunique() > 1).any():
        raise Refusal(PARTS_OF_YEARS)


def warn_of_doubts(table: pd.DataFrame, kind: Kind, today: date, account: Account) -> None:
    when = table[kind.keys[0]]
    if {"catch", "effort"} <= set(table.columns):
        # Years before effort was first recorded are no surprise.
        recorded = table["effort"].notna()
        lacking = (
            (table["catch"] > 0) & ~(table["effort"] > 0) & (recorded.cummax() | (kind.name == "monthly"))
        )
        if lacking.any():
            account.warnings.say(
                "There is catch but no effort in {items}.", items=listing(when[lacking].unique(), 6)
            )
    now = f"{today:%Y-%m}" if kind.name == "monthly" else today.year
    sums = [name for name in ("catch", "effort") if name in table]
    if table.loc[when == now, sums].notna().any(axis=None):
        account.warnings.say(
            "{now} is not over, so its {items} may be incomplete.", now=now, items=listed(map(word, sums))
        )
    if "percent" in table:
        totals = table.groupby("year")["percent"].sum()
        if (off := totals[np.abs(totals - 100) > PERCENT_SLACK]).size:
            account.warnings.say(
                "The percentages add up to {items}, not to 100.", items=listing(map("{:.4g}".format, off), 6)
            )
