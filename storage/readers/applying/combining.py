"""Several records for one month, year or age, brought to one: sums of catch and effort, means of the rest."""

from dataclasses import replace

import numpy as np
import pandas as pd

from phrasing import listed, say, template
from storage.readers.account import Account, Refusal, listing, names_of, word
from storage.readers.applying.effort import counted_trips, effort_once
from storage.readers.applying.repeats import SHOWN, judge_repeated_trips, once_each, refuse_mixtures
from storage.readers.applying.spans import (
    days_covered,
    month_by_month,
    warn_of_thin_months,
    weeks_by_day,
    whole_years,
)
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.trips import Trips, find_trips
from storage.readers.plan import ADDITIVE


def summands(records: TidyRows, trips: Trips | None, account: Account) -> tuple[TidyRows, Trips | None]:
    """The records as they are to be added up: without repeats, and with each effort counted once."""
    plan = records.plan
    refuse_mixtures(records)
    is_single = plan.rows in ("trips", "fish")
    frame = judge_repeated_trips(records, account) if is_single else once_each(records, account)
    if len(frame) < len(records.frame):
        trips = find_trips(replace(records, frame=frame))
    records = _counted(replace(records, frame=frame), trips, account)
    frame, variables = records.frame, records.variables
    sums, is_paired = [name for name in variables if name in ADDITIVE], not plan.having("variable")
    if sums and plan.rows != "fish" and (plan.rows == "trips" or _is_summed(frame, sums)):
        _account_for_sum(records, sums, account)
        if is_paired:
            _warn_of_gaps(records, sums[0], account)
        if plan.kind == "monthly" and is_paired and sorted(sums) == ["catch", "effort"]:
            frame, variables = _paired(frame, account), [*variables, "catch_with_effort"]
    return replace(records, frame=frame, variables=variables), trips


def combine(records: TidyRows, account: Account) -> pd.DataFrame:
    """From the summands, one row for each key, with `year` and `month` still apart."""
    plan, frame, variables, keys = records.plan, records.frame, records.variables, records.keys
    if plan.is_weekly and frame["day"].all():
        frame = weeks_by_day(frame, variables, plan, account)
    table = _reduced(frame, keys, variables, account)
    is_dated = frame["day"].any() if plan.rows == "trips" else frame["day"].all()
    if plan.kind == "monthly" and plan.rows != "periods" and is_dated and not plan.is_weekly:
        warn_of_thin_months(frame, variables, account)
        table = table.merge(days_covered(frame, keys, variables))
    for name in (
        {column.role for column in plan.columns if column.scale == "cumulative"} & ADDITIVE & {*variables}
    ):
        table[name] = month_by_month(table, name, plan.season_start or 1, account)
    is_by_quarters = "quarter" in keys and "quarter" not in plan.holding.keys
    return whole_years(table, keys, variables, account) if is_by_quarters else table


def _counted(records: TidyRows, trips: Trips | None, account: Account) -> TidyRows:
    plan, frame, variables = records.plan, records.frame, records.variables
    if plan.count_rows in variables:
        raise Refusal.say(
            "the table gives the {what}, so rows cannot be counted for it. Leave out --column {name}.",
            what=word(plan.count_rows or ""),
            name=plan.count_rows,
        )
    if plan.count_rows == "effort":
        return replace(
            records, frame=counted_trips(records, trips, account), variables=[*variables, "effort"]
        )
    if plan.count_rows:
        account.how.say("The count is the number of rows.")
        count = (frame[variables[0]] * 0 if variables else 0.0) + frame.get("factor", 1.0)
        return replace(records, frame=frame.assign(count=count), variables=[*variables, "count"])
    if trips and "effort" in variables and not plan.having("variable"):
        return replace(records, frame=effort_once(records, trips, account))
    return records


def _is_summed(frame: pd.DataFrame, sums: list[str]) -> bool:
    """Whether any key has several rows that could each give the same variable."""
    if frame["group"].is_unique:
        return False
    own = frame.groupby("group")[sums].count()
    return bool(
        (own > 1).any(axis=None)
        or frame.drop_duplicates(["group", "moment", "part"])["group"].duplicated().any()
    )


def _account_for_sum(records: TidyRows, sums: list[str], account: Account) -> None:
    plan, frame = records.plan, records.frame
    over = [cells.header for i in plan.having("part") if (cells := records.cells(i)).is_varied]
    what = {"trips": say("trips or landings"), "days": say("daily rows")}.get(plan.rows)
    what = what if what and "count" not in sums else say("rows")
    text = template("Summed the {items} of {count:,} {what}.")
    if over:
        text = template("Summed the {items} of {count:,} {what}, over {columns}.").fill(
            columns=names_of(over, 40)
        )
    count = np.count_nonzero(np.diff(frame["row"])) + 1
    account.how.append(text.fill(items=listed(map(word, sums)), count=count, what=what))
    if plan.rows == "trips" and sums == ["catch"]:
        account.how.say("There is no effort; --column effort=rows would count the trips.")


def _unreported(frame: pd.DataFrame, name: str) -> "pd.Series[bool]":
    """Records that lack a variable which others of their month give."""
    return frame[name].isna() & frame["group"].isin(frame.loc[frame[name].notna(), "group"].unique())


def _warn_of_gaps(records: TidyRows, name: str, account: Account) -> None:
    gaps = records.frame[_unreported(records.frame, name)]
    gaps = (gaps[gaps["closed"] != 1] if "closed" in gaps else gaps).drop_duplicates("group")
    if len(gaps):
        cases = listing((records.describe(record) for _, record in gaps.iterrows()), SHOWN)
        account.warnings.say(
            "Some rows do not report their {name}, so the sum may be incomplete in {cases}.",
            name=word(name),
            cases=cases,
        )


def _paired(frame: pd.DataFrame, account: Account) -> pd.DataFrame:
    """CPUE needs the catch and the effort of the same rows. Zero effort with a catch was not recorded."""
    catch, effort = frame["catch"], frame["effort"]
    no_effort = (catch > 0) & ~(effort > 0)
    no_catch = _unreported(frame, "catch") & (effort > 0)
    for rows, fault in (
        (no_effort, say("catch but no effort. That catch is counted, but stays out of CPUE")),
        (no_catch, say("effort but no catch. That effort was left out, or it would lower the CPUE")),
    ):
        if rows.any():
            lines = listing(frame.loc[rows, "line"].to_numpy(), 3)
            account.warnings.say(
                "In {count:,} of {count2:,} rows ({lines}) there is {fault}.",
                count=rows.sum(),
                count2=len(frame),
                lines=lines,
                fault=fault,
            )
    effort = effort.mask(no_effort | no_catch)
    return frame.assign(effort=effort, catch_with_effort=catch.where(effort.notna()))


def _reduced(frame: pd.DataFrame, keys: list[str], variables: list[str], account: Account) -> pd.DataFrame:
    groups = frame.groupby(keys)
    sums = [name for name in variables if name in ADDITIVE]
    means = [name for name in variables if name not in (*sums, "closed", "provisional", "plus")]
    marks = [name for name in ("provisional", "plus") if name in frame]
    # Without min_count, pandas would add a month of unreported values up to zero.
    table = pd.concat([groups[sums].sum(min_count=1), groups[means].mean(), groups[marks].max()], axis=1)
    for name in means:
        if (groups[name].count() > 1).any():
            account.how.say(
                "The {name} is the mean of the rows of each {key}.",
                name=word(name),
                key=word([key for key in keys if key != "split"][-1]),
            )
    if "closed" in variables:
        # One port's closure does not close a month in which another landed fish.
        is_open = frame["closed"].ne(1) & frame[sums].gt(0).any(axis=1)
        closed = groups["closed"].max()
        table["closed"] = closed.mask(closed.eq(1) & is_open.groupby([frame[key] for key in keys]).any())
    return table.reset_index()
