"""Settings that are well formed and look like slips. Few are surely wrong, so most are only questioned."""

import re
from collections.abc import Mapping
from statistics import median

from forecasting.quota import POINTED
from phrasing import Text, plural, say
from phrasing.calendar.months import ordinal
from phrasing.calendar.spans import checked_days, whole_months
from storage.errors import BadInput
from storage.record.history import Record
from storage.record.tallies import closures_of

Changes = Mapping[str, str | None]

# Tonnes, effort and money, which run to thousands and seldom have three decimals.
_AMOUNTS = ("catch_options", "fleet_limit", "final_biomass", "prior_k", "price", "price_by_year", "cost")
_GROUPED = re.compile(r"(?<![\d.])[1-9]\d{0,2}(,\d{3})+(?![\d.])")
# A moratorium may have some landings. It does not have a year of them at half their usual size or more.
ORDINARY_MONTHS = 12
ORDINARY_SHARE = 0.5
# In a record of fewer months, all the landings may have been made during a closure.
SHORTEST_RECORD = 3


def _landings(record: Record) -> dict[str, float]:
    return {month.month: month.catch for month in record.months() if month.catch}


def _in_thousands(typed: str) -> Text:
    return say(
        "{typed} would be read as separate figures. If it is one figure, write {whole}.",
        typed=typed,
        whole=typed.replace(",", ""),
    )


def refuse_slips(record: Record, changes: Changes) -> None:
    """Those that nobody could mean."""
    for grouped in _GROUPED.finditer(changes.get("catch_options") or ""):
        if ",0" in grouped[0]:
            raise BadInput(_in_thousands(grouped[0]))
    spans = set(checked_days(changes.get("closures") or ""))
    for span in sorted(spans - set(checked_days(record.settings.get("closures", "")))):
        landed, closed = _landings(record), whole_months([span])
        others = [catch for month, catch in landed.items() if month not in closed]
        least = ORDINARY_SHARE * median(others or [0])
        fished = [month for month, catch in landed.items() if month in closed and catch >= least]
        if len(fished) >= (ORDINARY_MONTHS if others else SHORTEST_RECORD):
            raise BadInput.say(
                "The closure {span} covers {n} months of ordinary landings, from {first} to {last}. "
                "Check its dates.",
                span=span,
                n=len(fished),
                first=fished[0],
                last=fished[-1],
            )


def _closed_with_landings(record: Record, name: str, typed: str) -> Text | None:
    before, after = closures_of(record.settings), closures_of({name: typed})
    clash = {
        month: catch
        for month, catch in _landings(record).items()
        if after.closes(ordinal(month)) and not before.closes(ordinal(month))
    }
    if not clash:
        return None
    return plural(
        "This closes {n} month that has landings: {catch} t in {last}.",
        "This closes {n} months that have landings: {catch} t in all, the latest in {last}.",
        len(clash),
        catch=sum(clash.values()),
        last=max(clash),
    )


def _doubt(record: Record, name: str, typed: str) -> Text | None:
    if name in ("closures", "closed_months"):
        return _closed_with_landings(record, name, typed)
    if name == "max_change" and (share := float(typed)) > 1:
        return say(
            "{typed} allows a change of {percent:,.0f}%. For {typed}%, write {fraction}.",
            typed=typed,
            percent=100 * share,
            fraction=f"{share / 100:g}",
        )
    if name in _AMOUNTS and (pointed := POINTED.search(typed)):
        return say(
            "The point in {typed} would be read as a decimal point. If it marks thousands, write {whole}.",
            typed=pointed[0],
            whole=pointed[0].replace(".", ""),
        )
    if name == "catch_options" and (grouped := _GROUPED.search(typed)):
        # Where years bring thousands of tonnes, 90,500 is hardly 90 t and 500 t.
        is_large = any((year.catch or 0) >= 10_000 for year in record.years())
        return _in_thousands(grouped[0]) if is_large else None
    return None


def doubts_about(record: Record, changes: Changes) -> dict[str, Text]:
    """By setting. The changes are valid, and `record` is as it was before them."""
    return {
        name: doubt for name, typed in changes.items() if typed and (doubt := _doubt(record, name, typed))
    }
