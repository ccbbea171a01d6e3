"""Rows that must not be taken together until the user has chosen among them."""

import numpy as np
import pandas as pd

from storage.readers.account import Account, Refusal, flag, listing, quoted
from storage.readers.numbers import is_value
from storage.readers.records import Records
from storage.readers.roles import Roles
from storage.readers.spelling import says_all, says_summary
from storage.readers.table import Column, Integers, Mask, Table
from storage.readers.values import ADDITIVE, Source
from storage.readers.vocabulary import Label

# A name whose figure equals the sum of the others' in this many periods, and nearly always, is their total.
COINCIDENCES = 3
NEARLY_ALWAYS = 0.9
# A column with more names than this lists vessels or trips, among which no total hides.
MOST_PARTS = 200


def telling_apart(
    table: Table, indices: list[int], rows: Integers, others: Integers, codes: bool = False
) -> tuple[int, int] | None:
    """The first column of names that differs between two rows of a pair, and that pair. `codes` lets numbers be names."""
    for index in indices:
        column = table.columns[index]
        if not codes and all(map(is_value, column.distinct(MOST_PARTS))):
            continue
        identities = column.identities()
        differs = identities[rows] != identities[others]
        if differs.any():
            return index, int(differs.argmax())
    return None


def refuse_totals_among_parts(frame: pd.DataFrame, records: Records, source: Source) -> None:
    """An "all ports" row beside its ports would count every tonne twice."""
    name = next((name for name in records.variables if name in ADDITIVE), None)
    frame = frame.dropna(subset=name) if name else frame
    if not name or not frame["group"].duplicated().any():
        return
    for index, label in source.roles.labels.items():
        column = records.table.columns[index].take(frame["row"].to_numpy())
        names = column.distinct(MOST_PARTS + 1)
        if label in (Label.REMARK, Label.COUNTER) or len(names) > MOST_PARTS or not names:
            continue
        is_total = column.where(lambda cell: says_summary(cell) or says_all(cell))
        mixed = is_total & frame["group"].isin(frame.loc[~is_total, "group"]).to_numpy()
        if not mixed.any() and label is Label.PART and index not in source.roles.parts:
            mixed = _adds_up_the_rest(frame, name, column)
        if mixed.any():
            row, header = int(mixed.argmax()), column.header or str(index + 1)
            raise Refusal(
                f"{quoted(column[row])} under {quoted(header)} is a total, and stands among its parts: "
                f"{listing(map(quoted, names))}. Choose it with {flag('--where', header, column[row])}, or add up the "
                f"others with {flag('--where', header + '!', column[row])}"
                + (
                    "."
                    if is_total.any()
                    else f"; if it is no total, give {flag('--column', 'part', header)}."
                ),
                int(frame["line"].iloc[row]),
            )


def _adds_up_the_rest(frame: pd.DataFrame, name: str, column: Column) -> Mask:
    identities = column.identities()
    parts = frame[name].groupby([frame["group"].to_numpy(), identities]).sum()
    parts = parts[parts > 0]
    periods = parts.groupby(level=0)
    several = periods.transform("size") > 2
    is_half = pd.Series(np.isclose(2 * parts, periods.transform("sum"), rtol=1e-3), parts.index)[several]
    # The same three figures month after month are one coincidence.
    times = parts[several][is_half].groupby(level=1).nunique()
    share = is_half.groupby(level=1).mean()
    return np.isin(
        identities, times.index[times >= COINCIDENCES].intersection(share.index[share >= NEARLY_ALWAYS])
    )


def refuse_mixture(table: Table, roles: Roles, label: Label, account: Account, further: str = "") -> None:
    """Refuse several species, or several stations, until the user has chosen."""
    indices = [i for i, found in roles.labels.items() if found is label]
    mixed = {i: names for i in indices if len(names := table.columns[i].distinct()) > 1}
    if not mixed:
        return
    # Names are easier to choose from than codes.
    index = min(mixed, key=lambda i: (i in roles.chosen, any(map(str.isdigit, mixed[i][0])), len(mixed[i])))
    header, names = table.columns[index].header or str(index + 1), mixed[index]
    found = f"{quoted(header)} holds {len(names):,} {label.value}: {listing(map(quoted, names))}."
    if label is Label.SPECIES and roles.chosen & set(indices):
        account.warnings.append(f"In the rows that --where chose, {found} They were taken together.")
        return
    raise Refusal(f"{found} Choose one, as in {flag('--where', header, names[0])}{further}.")
