"""Notice the slips that an import brings, and values at another level than those stored."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from statistics import fmean

from phrasing import Text, say
from storage.readers.account import word
from storage.record.history import Record
from storage.record.kinds import BOOKKEEPING, KINDS, Values
from storage.record.revising import revised
from storage.record.row_keys import period_of

# How far apart two levels must be. The same rows, revised, should barely move. A run of new rows may
# differ as years do; NOAA's two upwelling products for one station differ by a factor of 2. A few new rows
# can be almost anything, short of a slip between kilograms and tonnes.
REVISED, RUN, FEW = range(3)
FACTORS = {"upwelling": (1.3, 1.5, 10.0)}
DEFAULT_FACTORS = (1.5, 4.0, 50.0)
DEGREES = (1.5, 3.0, 6.0)
ROWS_IN_A_REVISION = 3
ROWS_IN_A_RUN = 6
# New rows are compared with this many of the nearest stored ones, so that a slow trend is no jump.
NEIGHBOURS = 10
_NOT_LEVELS = {"closed", "imputed", "count", "percent", "mature", "value", *BOOKKEEPING}


def _series(values: Values, variable: str) -> dict[str, float]:
    return {key: row[variable] for key, row in sorted(values.items()) if variable in row}


def _expected(kind: str, stored: Mapping[str, float]) -> Callable[[str], float]:
    """The size to expect of a new row: that of the same calendar month nearby, where there is one."""

    def near(key: str) -> float:
        if not KINDS[kind].is_series:
            return fmean(abs(value) for value in stored.values())
        alike = [other for other in stored if other[4:] == key[4:]] or list(stored)
        alike.sort(key=lambda other: abs(int(other[:4]) - int(key[:4])))
        return fmean(abs(stored[other]) for other in alike[:NEIGHBOURS])

    return near


def _apart(variable: str, old: float, new: float, case: int) -> bool:
    if variable == "sst":
        return abs(new - old) > DEGREES[case]
    low, high = sorted((old, new))
    return low > 0 and high / low > FACTORS.get(variable, DEFAULT_FACTORS)[case]


def level_warnings(record: Record, kind: str, incoming: Values) -> Iterator[Text]:
    """A series with a slip, before or after, has no level to compare."""
    stored = record.of(kind)
    rows = stored | {key: revised(stored.get(key, {}), row) for key, row in incoming.items()}
    after = replace(record, values=record.values | {kind: rows})
    slips = after.slips if kind in ("monthly", "annual", "surveys") else []
    periods = {period_of(kind, key) for key in incoming}
    yield from (slip.text for slip in slips if slip not in record.slips or periods & set(slip.periods))
    variables = {name for row in incoming.values() for name in row} - _NOT_LEVELS
    named = {slip.series.split()[0] for slip in (*slips, *record.slips)}
    yield from _shifts(kind, stored, incoming, variables - named)


def _shifts(kind: str, stored: Values, incoming: Values, variables: set[str]) -> Iterator[Text]:
    for variable in sorted(variables):
        old, new = _series(stored, variable), _series(incoming, variable)
        if not old:
            continue
        changed = [key for key in new if key in old and new[key] != old[key]]
        added = [key for key in new if key not in old]
        comparisons = (
            (
                changed,
                lambda key, old=old: abs(old[key]),
                REVISED if len(changed) >= ROWS_IN_A_REVISION else FEW,
            ),
            (added, _expected(kind, old), RUN if len(added) >= ROWS_IN_A_RUN else FEW),
        )
        for keys, expected, case in comparisons:
            if not keys:
                continue
            before, after = fmean(map(expected, keys)), fmean(abs(new[key]) for key in keys)
            if _apart(variable, before, after, case):
                yield say(
                    "The level of {variable} jumps: it averages {after} here against {before} in the "
                    "store. Check that the units (--unit) and the source are the same; if not, undo "
                    "this import.",
                    variable=word(variable),
                    after=after,
                    before=before,
                )
                break
