"""Records that say the same thing twice, or two things of the same month."""

from dataclasses import replace

import numpy as np
import pandas as pd

from phrasing import joined, plural, say, template
from storage.readers.account import Account, Refusal, listing, n_rows, names_of, quoted, word
from storage.readers.applying.figures import refuse_cell
from storage.readers.applying.ragged import matching
from storage.readers.applying.rows import summaries_in
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.cells.spelling import fold, says_all
from storage.readers.cells.vocabulary import VOID, Label, label_of
from storage.readers.files.table import Column, Integers, Mask, mixed
from storage.readers.plan import ADDITIVE, TRUTHS, is_reading

SHOWN = 6
# A column with more names than this lists vessels or trips, among which no total hides.
MOST_PARTS = 200
# A status has no more values than this.
MOST_STATUSES = 12
SAME = ["group", "moment", "part"]


def identified(records: TidyRows) -> TidyRows:
    """With a number for each `moment` within a month, and for each `part`: a port, a fleet, a vessel."""
    plan, frame = records.plan, records.frame
    if plan.rows in ("trips", "fish"):
        return records
    clock = frame["day"] * 1440 + frame["minute"]
    moment, part = (
        records.numbered(clock, plan.having("hour")),
        records.numbered(clock * 0, plan.having("part")),
    )
    return replace(records, frame=frame.assign(moment=moment if plan.rows == "days" else 0, part=part))


def preferred(records: TidyRows, account: Account) -> TidyRows:
    """Where a period has rows of several versions, only those of the versions that the plan prefers."""
    plan, frame = records.plan, records.frame
    for i in plan.having("version") if plan.prefer else []:
        matches = [matching(records.cells(i), value, False) for value in plan.prefer]
        ranks = np.select(matches, list(range(len(matches))), len(matches))
        replaced = ranks > pd.Series(ranks).groupby(versions_of(records)).transform("min").to_numpy()
        account.how.say("Left out {rows} that another version replaces.", rows=n_rows(int(replaced.sum())))
        return replace(records, frame=frame[~replaced])
    return records


def versions_of(records: TidyRows) -> Integers:
    """One number for the records that are versions of one another."""
    plan, frame = records.plan, records.frame
    names = plan.telling("trip", "ticket", "vessel", "set", "species") or plan.having("part")
    return records.numbered(frame["group"] * 32 + frame["day"] * (not plan.telling("ticket")), names)


def judge_repeated_trips(records: TidyRows, account: Account) -> pd.DataFrame:
    """Two trips, or two fish, may be alike in every cell, so repeats count unless the plan says otherwise."""
    plan, frame = records.plan, records.frame
    drop = plan.repeats == "drop"
    if plan.rows == "fish" and not drop:
        return frame
    cells = (
        records.cells(i).each(hash, np.int64)
        for i, column in enumerate(plan.columns)
        if column.why != "numbering"
    )
    repeated = pd.Series(mixed(frame["group"].to_numpy(), cells), frame.index).duplicated()
    if repeated.any():
        done = (
            say("They were counted once.")
            if drop
            else say("All were counted; --repeats drop counts them once.")
        )
        account.warnings.say(
            "Repeated rows, alike in every cell to an earlier one: {lines}. {done}",
            lines=listing(frame.loc[repeated, "line"].unique(), SHOWN),
            done=done,
        )
    return frame[~repeated] if drop else frame


def beside_first(frame: pd.DataFrame, name: str, by: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The records that give a variable more than once for one key, and for each the first that gives it."""
    # Most tables have one record for each key, and grouping is dear.
    if frame["group"].is_unique:
        return frame.iloc[:0], frame.iloc[:0]
    given = frame[frame[name].notna()]
    given = given[given.duplicated(by, keep=False)]
    return given, given.groupby(by)[[name, "row", "line"]].transform("first")


def once_each(records: TidyRows, account: Account) -> pd.DataFrame:
    """A month, or a port's month, has one value. Given twice it counts once; two values are refused."""
    plan, frame = records.plan, records.frame.copy()
    repeats = frame.index[:0]
    for name in records.variables:
        # Temperatures may be averaged over ports, but indices and mean weights cannot be combined.
        is_single = name not in ADDITIVE and name not in TRUTHS and not is_reading(name)
        given, first = beside_first(frame, name, ["group"] if is_single else SAME)
        if given.empty:
            continue
        differs, is_added = given[name] != first[name], name in ADDITIVE and plan.repeats == "keep"
        # Two samples on one day are two readings.
        if differs.any() and not is_added and not (is_reading(name) and plan.rows == "days"):
            raise two_values(given[differs], first[differs], name, records)
        again = given.index[given.duplicated(SAME) & ~differs]
        repeats = repeats.union(again)
        if not is_added:
            frame.loc[again, name] = np.nan
    if len(repeats):
        rows = frame.loc[repeats].drop_duplicates("line")
        cases = listing(
            say("{when} (row {line})", when=records.describe(row), line=int(row["line"]))
            for _, row in rows.head(SHOWN).iterrows()
        )
        shown = say("{items} and others", items=cases) if len(rows) > SHOWN else cases
        found = plural(
            "{n:,} repeated row with the same values: {rows}.",
            "{n:,} repeated rows with the same values: {rows}.",
            len(rows),
            rows=shown,
        )
        done = (
            say("All were counted.")
            if plan.repeats == "keep"
            else say("Each was counted once; --repeats keep counts all.")
        )
        account.warnings.append(joined((found, done)))
    return frame.drop(repeats[frame.loc[repeats, records.variables].isna().all(axis=1)])


def two_values(
    later: pd.DataFrame, first: pd.DataFrame, name: str, records: TidyRows, may_add: bool = True
) -> Refusal:
    record, other = later.iloc[0], first.iloc[0]
    fault = say(
        "{when} has two different values of {name}: {value:,.10g} here and {other:,.10g} in row {line}. "
        "Remove the wrong one, or choose rows with --where.",
        when=records.describe(record),
        name=word(name),
        value=record[name],
        other=other[name],
        line=int(other["line"]),
    )
    adding = say("If each row is a landing, to be added to the others, give --repeats keep.")
    return Refusal(joined((fault, adding if may_add and name in ADDITIVE else "")), int(record["line"]))


def refuse_mixtures(records: TidyRows) -> None:
    """A later file may bring a second species, a cancelled notice or a total, unknown to the plan."""
    plan, lines = records.plan, records.frame["line"].to_numpy()
    for i in plan.having("same"):
        if is_mixed(records, column := records.cells(i)):
            raise Refusal.say(
                "{header} was to hold one name, and it holds {names}. Choose with --where.",
                header=quoted(column.header),
                names=names_of(column.distinct()),
            )
    for i in plan.having("part", "ignore") if ADDITIVE & set(records.variables) else []:
        column, planned = records.cells(i), plan.columns[i]
        is_unsettled = planned.why in ("unknown", "remark") or (planned.role, planned.why) == ("part", None)
        if is_unsettled and not planned.keep and len(column.distinct(MOST_STATUSES + 1)) <= MOST_STATUSES:
            void = column.where(lambda cell: VOID.fullmatch(fold(cell)))
            fault = template(
                "{cell} marks a row that may not count. Choose with --where, or count every row with "
                "--column part=HEADER."
            )
            refuse_cell(void & ~void.all(), column, lines, fault)
        if planned.role == "part":
            fault = template("{cell} is a total, and stands among its parts. Choose with --where.")
            refuse_cell(total_among_parts(records, column), column, lines, fault)


def is_mixed(records: TidyRows, column: Column) -> bool:
    """Whether one fishery's records hold several names in a column."""
    if not column.is_varied or "split" not in records.frame:
        return column.is_varied
    filled = column.filled()
    names = pd.Series(column.identities()[filled]).groupby(records.frame["split"].to_numpy()[filled])
    return bool((names.min() != names.max()).any())


def total_among_parts(records: TidyRows, column: Column) -> Mask:
    """An "all ports" row beside its ports would count every tonne twice."""
    frame = records.frame
    is_few = len(column.distinct(MOST_PARTS + 1)) <= MOST_PARTS
    if not is_few or not (is_total := summaries_in(column) | column.where(says_all)).any():
        return np.zeros(len(frame), bool)
    found: Mask = is_total & frame["group"].isin(frame.loc[~is_total, "group"].unique()).to_numpy()
    if records.plan.rows == "trips" and "catch" in frame and label_of(column.header, []) is Label.OTHER:
        # Among trips, TOTAL may be a way of measuring fish, so the figures must bear the word out.
        trips = records.numbered(frame["group"], records.plan.telling("trip", "ticket", "vessel"))
        totals, parts = frame["catch"].where(found, 0), frame["catch"].where(~is_total, 0)
        for whole in (frame["group"].to_numpy(), trips):
            sums = totals.groupby(whole).sum()
            if np.isclose(sums, parts.groupby(whole).sum(), rtol=0.01)[sums > 0].any():
                return found
        return np.zeros(len(frame), bool)
    return found
