"""Trips that caught none of the chosen species, which a table shows by listing the others that they caught.

They belong in an index of abundance. They stay out of the months, whose effort is that of the rows chosen.
"""

from copy import deepcopy
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from storage.readers.account import Account, Refusal
from storage.readers.applying.combining import summands
from storage.readers.applying.logbook import logged_rows
from storage.readers.applying.repeats import preferred
from storage.readers.applying.rows import select
from storage.readers.applying.tidy_rows import TidyRows, read_records
from storage.readers.applying.trips import find_trips
from storage.readers.applying.values import SourceTable
from storage.readers.cells.vocabulary import Label, label_of
from storage.readers.files.table import SAMPLE
from storage.record.spellings import name_key


def rows_of_all_species(records: TidyRows, today: date, account: Account) -> pd.DataFrame | None:
    """None unless a species was chosen, and some trip lists several: a table may give only the main one."""
    plan, whole = deepcopy(records.plan), records.source.whole
    species = [
        i
        for i, (column, cells) in enumerate(zip(plan.columns, whole.table.columns, strict=True))
        if (column.keep or column.role == "split")
        and label_of(column.header, cells.distinct(SAMPLE)) is Label.SPECIES
        and cells.is_varied
    ]
    if plan.rows != "trips" or not species or not plan.telling("trip", "ticket", "vessel"):
        return None
    for i in species:
        plan.columns[i] = replace(plan.columns[i], role="part", keep=[], tells="species")
    # An effort that stands beside each species of a set is the set's.
    if not plan.count_rows and plan.effort_of in (None, "row"):
        plan.effort_of = "set"
    unsaid = Account()
    source = SourceTable(replace(records.source.placed, plan=plan), select(whole, plan, unsaid), whole)
    try:
        every = preferred(read_records(source, today, unsaid), unsaid)
        trips = find_trips(every)
        if not trips or not trips.known_by:
            return None
        kinds = pd.Series(every.numbered(np.zeros(len(every.frame)), species)[trips.records])
        if kinds.eq(kinds.groupby(trips.numbers["trip"]).transform("first")).all():
            return None
        return logged_rows(*summands(every, trips, unsaid))
    except Refusal as fault:
        account.warnings.say(
            "Trips that caught only other species were not kept as zeros, because of row {row}: {fault}",
            row=fault.row or "?",
            fault=fault.text,
        )
        return None


def with_zeros(chosen: pd.DataFrame, every: pd.DataFrame) -> pd.DataFrame:
    """A vessel that never lands the species in this table is of another fishery, and gives no zeros."""
    landed = every[every["line"].isin(chosen["line"])]
    is_zero = ~every["trip"].isin(landed["trip"])
    if "split" in every:
        # The file is split by something other than species, and a trip belongs to its own part alone.
        is_zero &= every["split"].isin(landed["split"].unique())
    if "vessel" in every:
        fleet = {name_key(name, "vessel") for name in chosen["vessel"].dropna().unique()}
        names = every.loc[is_zero, "vessel"].dropna().unique()
        is_zero &= every["vessel"].isin([name for name in names if name_key(name, "vessel") in fleet])
    zeros = every[is_zero].drop(columns="mean_weight", errors="ignore")
    zeros = zeros.assign(catch=0.0, trip=-1 - zeros["trip"])
    if "effort" in zeros:
        zeros["effort"] = zeros["effort"].where(zeros["effort"] > 0)
    types = {name: every[name].dtype for name in every.select_dtypes("category")}
    return pd.concat([chosen.astype(types), zeros], ignore_index=True)
