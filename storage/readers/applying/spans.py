"""Figures of days, weeks or quarters, and running sums, brought to whole months or years."""

import numpy as np
import pandas as pd

from phrasing import listed, plural
from storage.readers.account import Account, Refusal, listing, period, word
from storage.readers.applying.checks import PARTS_OF_YEARS
from storage.readers.applying.periods import dated, days_in_month, days_of
from storage.readers.plan import ADDITIVE, Plan, is_reading
from storage.record.kinds import DAYS

# A mean of fewer than two thirds of a month's usual readings can miss an event that lasts a week or more.
COVERED_SHARE = 2 / 3
# Landings that stop this many days before the end of the last month were probably cut off by the export.
UNFINISHED_DAYS = 10


def weeks_by_day(frame: pd.DataFrame, variables: list[str], plan: Plan, account: Account) -> pd.DataFrame:
    """A week that crosses the end of a month gives each month its days' share."""
    starts = days_of(frame) - 6 * (plan.period == "week-end")
    days = (starts[:, None] + np.arange(7)).ravel()
    frame = dated(frame.iloc[np.repeat(np.arange(len(frame)), 7)].reset_index(drop=True), days)
    frame[[name for name in variables if name in ADDITIVE]] /= 7
    account.how.say("Each week's figures were shared among its days.")
    first = days - frame["day"].to_numpy() + 1
    is_cut = (first < days.min()) | (first + days_in_month(frame) - 1 > days.max())
    if is_cut.all():
        raise Refusal.say("the weeks cover no whole month. Import them together with those that follow.")
    if is_cut.any():
        months = listed(
            period(*each) for each in frame.loc[is_cut, ["year", "month"]].drop_duplicates().to_numpy()
        )
        account.warnings.say("Left out {months}, of which the table has only a part.", months=months)
    return frame.drop(frame.index[is_cut])


def whole_years(table: pd.DataFrame, keys: list[str], variables: list[str], account: Account) -> pd.DataFrame:
    years = table[table["quarter"] > 0].groupby([key for key in keys if key != "quarter"])[variables]
    sums = years.sum().where(years.count() == 4) / [1 if name in ADDITIVE else 4 for name in variables]
    if sums.isna().all(axis=None):
        raise Refusal(PARTS_OF_YEARS)
    account.how.say("Each year was made from its four quarters.")
    if len(cut := sums[(sums.isna() & (years.count() > 0)).any(axis=1)].reset_index()["year"].unique()):
        account.warnings.say("Left out {months}, of which the table has only a part.", months=listing(cut))
    return sums.reset_index()


def month_by_month(table: pd.DataFrame, name: str, first_month: int, account: Account) -> "pd.Series[float]":
    """From a sum that runs through each year. A month that follows a gap has no figure of its own."""
    steps = (
        table.assign(at=table["year"] * 12 + table["month"])
        .groupby(table.get("split", table["year"] * 0))[["at", name]]
        .diff()
    )
    own = table[name].where(table["month"] == first_month, steps[name].where(steps["at"] == 1))
    if (own < 0).any():
        raise Refusal.say(
            "the running sum of {name} falls in {when}. Correct it, or give the month that it starts from "
            "with --set season_start=MONTH.",
            name=word(name),
            when=period(*table.loc[own < 0, ["year", "month"]].iloc[0]),
        )
    account.how.say("The {name} of each month is the rise in its running sum.", name=word(name))
    return own


def days_covered(frame: pd.DataFrame, keys: list[str], variables: list[str]) -> pd.DataFrame:
    """How many days each month's figures rest on, so that a thinner month can be told from a fuller one."""
    moments = frame.groupby([*keys, "day"])[[*variables, "minute"]].min().reset_index()
    days = days_of(moments)
    months = moments[keys].drop_duplicates()
    first = days_of(months.assign(day=1))
    spanned = np.minimum(first + days_in_month(months) - 1, days.max()) - np.maximum(first, days.min()) + 1
    # A sliding window cuts its first day short, which shows where other days start earlier.
    late = (moments["minute"].to_numpy()[days == days.min()].min() - moments["minute"].min()) / 1440
    for name in filter(DAYS.__contains__, variables):
        covered = spanned if name in ADDITIVE else moments.groupby(keys)[name].count().to_numpy()
        months[DAYS[name]] = covered - late * (first <= days.min()) * is_reading(name)
    return months


def warn_of_thin_months(frame: pd.DataFrame, variables: list[str], account: Account) -> None:
    """Every record has its day."""
    days = frame.groupby(["year", "month", "day"])[variables].first().reset_index()
    for name in filter(is_reading, variables):
        _warn_of_few_readings(days.dropna(subset=name), name, account)
    ends = days.dropna(subset=variables, how="all").groupby(["year", "month"])["day"].max().reset_index()
    if ADDITIVE & set(variables) and len(ends):
        *earlier, last = days_in_month(ends) - ends["day"].to_numpy()
        if last >= UNFINISHED_DAYS and np.median(earlier or [0]) < UNFINISHED_DAYS / 2:
            year, month, day = ends.iloc[-1]
            account.warnings.say(
                "The rows of {when} stop on day {day}, so its sum may be incomplete.",
                when=period(year, month),
                day=day,
            )


def _warn_of_few_readings(days: pd.DataFrame, name: str, account: Account) -> None:
    gaps = days.groupby(["year", "month"])["day"].diff().dropna()
    # Weekly readings cover a month with four; anything sparser is thin.
    spacing = min(gaps.median(), 7) if len(gaps) else 1
    months = days.groupby(["year", "month"]).size().reset_index(name="size")
    thin = months[months["size"] * spacing < COVERED_SHARE * days_in_month(months)]
    if len(thin):
        cases = (
            plural("{month} ({n} day)", "{month} ({n} days)", size, month=period(year, month))
            for year, month, size in thin.to_numpy()
        )
        account.warnings.say(
            "The mean {name} rests on few readings in thinly covered months: {items}.",
            name=word(name),
            items=listing(cases, 6),
        )
