"""Several records for one month, year or age: which are added, which averaged, and which are a fault."""

import numpy as np
import pandas as pd

from storage.readers.account import Account, Refusal, counted, flag, listing, quoted
from storage.readers.grain import Grain, describe, find_grain, warn_of_thin_months
from storage.readers.mixtures import refuse_mixture, refuse_totals_among_parts, telling_apart
from storage.readers.records import Records
from storage.readers.values import ADDITIVE, Source
from storage.readers.vocabulary import Label

READINGS = ("sst", "upwelling")
_SUMMED_OVER = (Label.PART, Label.TRIP, Label.STATION, Label.SPECIES)


def combine(records: Records, source: Source, account: Account) -> pd.DataFrame:
    """One row for each key, with `year` and `month` still apart."""
    roles = source.roles
    keys = ["year", "month"] if roles.kind.name == "monthly" else list(roles.kind.keys)
    frame = records.frame.assign(group=records.frame.groupby(keys).ngroup())
    grain = find_grain(frame, records, source)
    variables = list(records.variables)
    readings = [name for name in variables if name in READINGS and frame[name].notna().any()]
    if readings and grain is not Grain.TRIPS:
        measured = records.table.take(frame.loc[frame[readings].notna().any(axis=1), "row"].to_numpy())
        other = next((name for name in variables if name not in readings), None)
        refuse_mixture(
            measured,
            roles,
            Label.STATION,
            account,
            f", or read only the {other} with --variable {other}" if other else "",
        )
    frame["moment"] = (
        _identity(frame, records, [roles.keys["hour"]] if "hour" in roles.keys else [], ["day", "minute"])
        if grain is not Grain.PERIODS
        else 0
    )
    frame["part"] = _identity(
        frame, records, [i for i, label in roles.labels.items() if label in _SUMMED_OVER], []
    )
    refuse_totals_among_parts(frame, records, source)
    if (
        "cpue" in variables
        and "catch" in variables
        and (grain is not Grain.PERIODS or _has_parts(frame, "cpue"))
    ):
        variables.remove("cpue")
        account.ignored += [records.table.columns[i].header for i in roles.values.get("cpue", [])]
        account.how.append(
            "The CPUE of single rows was left out: a month's CPUE is its catch over its effort."
        )
    if grain in (Grain.TRIPS, Grain.FISH):
        frame = _with_repeats_judged(frame, records, source, grain, account)
    else:
        frame = _once_each(frame, variables, records, source, grain, account)
    if grain is not Grain.TRIPS:
        _refuse_differing_parts(frame, variables, records, source, grain)
    if roles.counts_rows or (grain is Grain.FISH and "count" in roles.kind.variables):
        name = "effort" if roles.counts_rows else "count"
        frame[name] = 1.0
        variables.append(name)
        account.how.append(f"The {name} is the number of rows.")
    if roles.kind.name == "monthly":
        warn_of_thin_months(frame, variables, grain, account)
    return _reduced(frame, keys, variables, records, source, grain, account)


def _identity(frame: pd.DataFrame, records: Records, columns: list[int], own: list[str]) -> "pd.Series[int]":
    """One number for each combination of these columns' cells."""
    mixed = np.zeros(len(frame), np.int64)
    rows = frame["row"].to_numpy()
    for values in (
        *(frame[name].to_numpy() for name in own),
        *(records.table.columns[i].take(rows) for i in columns),
    ):
        mixed = mixed * 1_000_003 + (values if isinstance(values, np.ndarray) else values.identities())
    return pd.Series(mixed, frame.index)


def _has_parts(frame: pd.DataFrame, name: str) -> bool:
    return bool(
        (frame.dropna(subset=name).groupby("group")[name].nunique() > 1).any()
        and (frame.groupby("group")["part"].nunique() > 1).any()
    )


def _with_repeats_judged(
    frame: pd.DataFrame, records: Records, source: Source, grain: Grain, account: Account
) -> pd.DataFrame:
    """Two trips may be alike in every cell, so repeats count unless the user says otherwise."""
    if grain is Grain.FISH and source.options.repeats != "drop":
        return frame
    columns = [
        i for i in range(len(records.table.columns)) if source.roles.labels.get(i) is not Label.COUNTER
    ]
    mixed = frame["group"].to_numpy(np.int64)
    for i in columns:
        mixed = mixed * 1_000_003 + records.table.columns[i].each(hash, np.int64)[frame["row"].to_numpy()]
    repeated = pd.Series(mixed, frame.index).duplicated()
    if not repeated.any():
        return frame
    drop = source.options.repeats == "drop"
    done = "They were counted once." if drop else "All were counted; --repeats drop counts them once."
    account.warnings.append(
        f"Repeated rows, alike in every cell to an earlier one: {listing(frame.loc[repeated, 'line'].unique(), 6)}. {done}"
    )
    return frame[~repeated] if drop else frame


def _once_each(
    frame: pd.DataFrame,
    variables: list[str],
    records: Records,
    source: Source,
    grain: Grain,
    account: Account,
) -> pd.DataFrame:
    """A month, or a port's month, has one value. Given twice it counts once; two values are refused."""
    same = ["group", "moment", "part"]
    twice = frame[frame.duplicated(same, keep=False)]
    repeats = pd.Index([], dtype=int)
    for name in variables:
        given = twice.dropna(subset=name)
        first = given.groupby(same)[[name, "row", "line"]].transform("first")
        later = given["line"].index[given.duplicated(same)]
        differs = given[name] != first[name]
        may_add = name in ADDITIVE and source.options.repeats == "keep"
        for suspects in (differs, (given[name] > 0) & (name in ADDITIVE) & (given["row"] != first["row"])):
            if suspects.any():
                _refuse_if_told_apart(given[suspects], first[suspects], name, records, source)
        # Two samples on one day are two readings.
        if differs.any() and not may_add and not (name in READINGS and grain is Grain.DAYS):
            raise _two_values(given[differs].iloc[0], first[differs].iloc[0], name, source)
        later = later.intersection(given.index[~differs])
        repeats = repeats.union(later)
        if not may_add:
            frame.loc[later, name] = np.nan
    if len(repeats):
        again = frame.loc[repeats]
        cases = dict.fromkeys(
            f"{describe(record, source.roles.kind)} (row {int(record['line'])})"
            for _, record in again.head(7).iterrows()
        )
        done = (
            "All were counted."
            if source.options.repeats == "keep"
            else "Each was counted once; --repeats keep counts all."
        )
        account.warnings.append(
            f"{counted(again['line'].nunique(), 'repeated row')} with the same values: {listing(list(cases)[:6])}. {done}"
        )
    return frame[frame[variables].notna().any(axis=1)]


def _refuse_if_told_apart(
    later: pd.DataFrame, first: pd.DataFrame, name: str, records: Records, source: Source
) -> None:
    unknown = [i for i, label in source.roles.labels.items() if label in (Label.OTHER, Label.UNIT)]
    found = telling_apart(records.table, unknown, first["row"].to_numpy(), later["row"].to_numpy())
    if found:
        index, at = found
        column = records.table.columns[index]
        header = column.header or str(index + 1)
        adding = f", or add them up with {flag('--column', 'part', header)}" if name in ADDITIVE else ""
        raise Refusal(
            f"{describe(later.iloc[at], source.roles.kind)} has a {name} for each {quoted(header)}: "
            f"{listing(map(quoted, column.distinct()))}. Choose one, as in "
            f"{flag('--where', header, column[int(first['row'].iloc[at])])}{adding}.",
            int(later["line"].iloc[at]),
        )


def _two_values(record: "pd.Series[float]", first: "pd.Series[float]", name: str, source: Source) -> Refusal:
    adding = (
        " If each row is a landing, to be added to the others, give --repeats keep."
        if name in ADDITIVE
        else ""
    )
    return Refusal(
        f"{describe(record, source.roles.kind)} has two different values of {name}: {record[name]:,.10g} here and "
        f"{first[name]:,.10g} in row {int(first['line'])}. Remove the wrong one, or choose rows with --where.{adding}",
        int(record["line"]),
    )


def _refuse_differing_parts(
    frame: pd.DataFrame, variables: list[str], records: Records, source: Source, grain: Grain
) -> None:
    """Temperatures, indices and weights cannot be added over ports."""
    parts = [
        i for i, label in source.roles.labels.items() if label in _SUMMED_OVER and i not in source.roles.parts
    ]
    for name in variables:
        is_averaged = name in READINGS
        if name in ADDITIVE or name == "closed" or grain is Grain.FISH:
            continue
        given = frame.dropna(subset=name)
        by = ["group", "moment"] if is_averaged and len(variables) > 1 else ["group"]
        first = given.groupby(by)[[name, "row", "line"]].transform("first")
        differs = given[name] != first[name]
        found = telling_apart(
            records.table,
            parts,
            first.loc[differs, "row"].to_numpy(),
            given.loc[differs, "row"].to_numpy(),
            codes=True,
        )
        if found:
            column = records.table.columns[found[0]]
            names = column.take(given["row"].to_numpy()).distinct()
            others = [other for other in variables if other in ADDITIVE]
            raise Refusal(
                f"the {name} differs by {quoted(column.header)}, and cannot be added: {listing(map(quoted, names))}. "
                f"Choose one, as in {flag('--where', column.header, names[0])}"
                + (f", or leave it out with --column {name}=none." if others else "."),
                int(given.loc[differs, "line"].iloc[found[1]]),
            )
        if differs.any() and not is_averaged:
            raise _two_values(given[differs].iloc[0], first[differs].iloc[0], name, source)


def _reduced(
    frame: pd.DataFrame,
    keys: list[str],
    variables: list[str],
    records: Records,
    source: Source,
    grain: Grain,
    account: Account,
) -> pd.DataFrame:
    sums = [name for name in variables if name in ADDITIVE]
    is_summed = bool(sums) and bool((frame.groupby("group")[sums].count() > 1).any(axis=None))
    if grain is Grain.TRIPS and "cpue" in variables:
        raise Refusal(
            "the CPUE of single trips cannot be brought to months. Name their catch and effort with --column."
        )
    if is_summed and grain is not Grain.FISH:
        _account_for_sum(frame, sums, records, source, grain, account)
    is_derived = (
        {"catch", "effort"} <= set(sums)
        and "catch_with_effort" not in sums
        and source.roles.kind.name == "monthly"
    )
    if is_derived and records.is_paired and (is_summed or grain is Grain.TRIPS):
        frame = _paired(frame, account)
        sums.append("catch_with_effort")
    groups = frame.groupby(keys)
    means = [name for name in variables if name not in sums]
    table = pd.concat([groups[sums].sum(min_count=1), groups[means].mean()], axis=1)
    if averaged := [name for name in means if (groups[name].nunique() > 1).any() and name != "closed"]:
        account.how.append(
            f"The {' and '.join(averaged)} is the mean of each {'month' if 'month' in keys else 'age' if 'age' in keys else 'year'}'s rows."
        )
    if "closed" in table:
        # One port's closure does not close a month in which another landed fish.
        is_open = frame["closed"].ne(1) & frame[sums].gt(0).any(axis=1)
        overruled = is_open.groupby([frame[key] for key in keys]).any() & groups["closed"].max().eq(1)
        table["closed"] = groups["closed"].max().mask(overruled)
    return table.reset_index()


def _account_for_sum(
    frame: pd.DataFrame, sums: list[str], records: Records, source: Source, grain: Grain, account: Account
) -> None:
    rows = frame["row"].to_numpy()
    firsts = frame.groupby("group")["row"].transform("first").to_numpy()
    names = [i for i, label in source.roles.labels.items() if label in (*_SUMMED_OVER, Label.OTHER)]
    over = [
        quoted(records.table.columns[i].header)
        for i in names
        if telling_apart(records.table, [i], firsts, rows, codes=source.roles.labels[i] is not Label.OTHER)
    ]
    what = {Grain.TRIPS: "trips or landings", Grain.DAYS: "daily rows"}.get(grain, "rows")
    account.how.append(
        f"Summed the {' and '.join(sums)} of {len(frame):,} {what}"
        + (f", over {listing(over, 8)}." if over else ".")
    )
    if grain is Grain.TRIPS and "effort" not in sums and "catch" in sums:
        account.how.append("There is no effort; --column effort=rows would count each row as one trip.")


def _paired(frame: pd.DataFrame, account: Account) -> pd.DataFrame:
    """CPUE needs the catch and the effort of the same rows. Catch with an effort of zero had it unrecorded."""
    catch, effort = frame["catch"], frame["effort"]
    no_effort = (catch > 0) & ~(effort > 0)
    no_catch = catch.isna() & (effort > 0) & catch.notna().groupby(frame["group"]).transform("any")
    for rows, fault in (
        (no_effort, "catch but no effort. They count toward catch and stay out of CPUE"),
        (no_catch, "effort but no catch. Their effort was left out, or it would lower the CPUE"),
    ):
        if rows.any():
            account.warnings.append(
                f"{rows.sum():,} of {len(frame):,} rows have {fault} (rows {listing(frame.loc[rows, 'line'], 3)})."
            )
    effort = effort.mask(no_effort | no_catch)
    return frame.assign(effort=effort, catch_with_effort=catch.where(effort.notna()))
