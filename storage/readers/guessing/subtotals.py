"""Totals and subtotals among the rows that they add up, as a region's among its ports."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from phrasing import Text, joined, say
from storage.readers.account import Refusal, names_of, quoted, word
from storage.readers.applying.figures import cell_under
from storage.readers.applying.periods import of_single_trips
from storage.readers.applying.repeats import MOST_PARTS, total_among_parts
from storage.readers.applying.tidy_rows import TidyRows
from storage.readers.applying.totals import rounding_step
from storage.readers.cells.spelling import fold
from storage.readers.cells.vocabulary import Label
from storage.readers.files.table import Column, Floats, Integers, Mask
from storage.readers.guessing.context import Guess
from storage.readers.instructions import as_typed
from storage.readers.plan import ADDITIVE, Plan
from storage.readers.questions import Open

# A sum is no accident if chance would give it in fewer than this share of tables.
CHANCE = 1e-3
# Published subtotals have slips, so not every period need agree.
NEARLY_ALWAYS = 0.9
# Figures that were rounded and then converted no longer show their step.
RELATIVE_SLACK = 1e-3
# The fullest periods are evidence enough, and bound the time of the search.
MOST_PERIODS = 60
# A name whose figure equals the sum of the others' in this many periods, and nearly always, is their total.
COINCIDENCES = 3
# Under these names, or none, one such period is enough.
_WHOLE = ("", "nacional", "national", "pais", "general", "global", "conjunto")
_OF_WHICH = re.compile(r"(of which|thereof|del? (l[oa]s? )?(cual|cuales|que)|de ell[oa]s)\b")


def _may_be_month(records: TidyRows, name: str) -> "pd.Series[bool]":
    """A logbook's row without a day is a trip, unless it is the sum of its vessel's days or the month's."""
    frame, dated = records.frame, records.frame[name].where(records.frame["day"] > 0)
    found = pd.Series(~of_single_trips(records.source, frame["line"].to_numpy()), frame.index)
    for owners in ([], records.plan.telling("vessel")):
        days = dated.groupby(records.numbered(frame["group"], owners))
        found |= (
            np.isclose(frame[name], days.transform("sum")) & (days.transform("count") > 1) & (frame[name] > 0)
        )
    return found


def ask_of_totals(guess: Guess, records: TidyRows) -> None:
    name = next((name for name in records.variables if name in ADDITIVE), None)
    records = replace(records, frame=records.frame.dropna(subset=name)) if name else records
    frame = records.frame
    if not name or not frame["group"].duplicated().any():
        return
    undated = (frame["day"] == 0) & frame["group"].isin(frame.loc[frame["day"] > 0, "group"].unique())
    if undated.any() and (undated := undated & _may_be_month(records, name)).any():
        raise Refusal.say(
            "this row is a whole month, and stands among that month's days. Give it its day, or call it "
            "Total.",
            at=frame.loc[undated, "line"].iloc[0],
        )
    for index in guess.labelled(*set(Label) - {Label.REMARK, Label.COUNTER}):
        column, is_place = records.cells(index), guess.labels[index] is Label.PART
        if not 1 < len(names := column.distinct(MOST_PARTS + 1)) + (not column.filled().all()) <= MOST_PARTS:
            continue
        found = by_name = total_among_parts(records, column)
        if not found.any() and is_place and index not in guess.parts:
            found = _adds_up_the_rest(frame, name, column)
        if found.any():
            row, wholes = int(found.argmax()), column.take(found).distinct() or [""]
            text = say(
                "{cell} is a total, and stands among its parts: {items}.",
                cell=cell_under(column, row),
                items=names_of(names),
            )
            answers = [
                guess.where(say("add up the others"), index, *wholes, sign="!="),
                guess.only(index, column[row]),
            ]
            # The parts may be only the main ones, so the total is the safer, if every period has it.
            is_everywhere = (
                len(wholes) == 1 and frame.loc[found, "group"].nunique() == frame["group"].nunique()
            )
            adding = [guess.naming(say("it is no total"), "part", index)] * (not by_name.any())
            raise Open(text, answers[:: -1 if is_everywhere else 1] + adding, row=frame["line"].iloc[row])
        if is_place:
            _ask_of_subtotals(guess, frame, name, column, index)


def _ask_of_subtotals(guess: Guess, frame: pd.DataFrame, name: str, column: Column, index: int) -> None:
    """A region among its ports, known by its sums or its code; or a row "of which" under its whole."""
    codes, _ = pd.factorize(column.identities())
    firsts = pd.Series(codes).drop_duplicates().index
    names = [column[row] for row in firsts]
    figures = frame[name].groupby([frame["group"].to_numpy(), codes]).sum().unstack(fill_value=0)
    found = _named_as_inner(names, guess.plan) or {
        i: say(
            "{name} is the sum of {items}",
            name=quoted(names[i]),
            items=names_of((names[part] for part in parts), 4),
        )
        for i, parts in find_subtotals(figures.to_numpy(np.float64)).items()
    }
    if not found:
        return
    fault = say(
        "adding over {header} would count some {name} twice: {cases}.",
        header=guess.shown(index),
        name=word(name),
        cases=joined(list(found.values())[:3], "; "),
    )
    leaving = guess.where(say("leave those out"), index, *(names[i] for i in sorted(found)), sign="!=")
    if index not in guess.parts:
        raise Open(
            fault,
            [leaving, guess.naming(say("every row counts"), "part", index)],
            row=frame["line"].iloc[firsts[min(found)]],
        )
    guess.account.warnings.say(
        "It seems that {fault} All rows were added; to leave those out, give {leaving}.",
        fault=fault,
        leaving=as_typed(leaving.flags),
    )


def _named_as_inner(names: list[str], plan: Plan) -> dict[int, Text]:
    found = {}
    for i, name in enumerate(names):
        # FAO and ICES nest their areas: 27, 27.9, 27.9.a. A trip is in one area only, however finely named.
        outer = [
            other for other in names if other[:1].isdigit() and name.startswith((f"{other}.", f"{other}_"))
        ]
        if outer and plan.rows != "trips":
            found[i] = say("{name} lies within {outer}", name=quoted(name), outer=quoted(outer[0]))
        elif _OF_WHICH.match(fold(name)):
            found[i] = say("{name} is part of another row", name=quoted(name))
    return found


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
    is_whole = times.index.isin(identities[column.where(lambda cell: fold(cell) in _WHOLE)])
    often = times.index[(times >= COINCIDENCES) | is_whole]
    return np.isin(identities, often.intersection(share.index[share >= NEARLY_ALWAYS]))


def find_subtotals(figures: Floats) -> dict[int, list[int]]:
    """The parts of each subtotal. `figures` has periods down and names across, in the file's order."""
    figures = figures[np.argsort(-(figures > 0).sum(axis=1), kind="stable")[:MOST_PERIODS]]
    step, found = rounding_step(figures), {}
    for name in range(figures.shape[1]):
        periods = figures[figures[:, name] > 0]
        for parts, tries in _candidates(periods, name, step):
            if _chance(periods[:, name], periods[:, parts], step) * tries < CHANCE:
                found[name] = parts.tolist()
                break
    # Among subtotals, a name that repeats its neighbour is a region of one port.
    side = 1 if all(min(parts) > name for name, parts in found.items()) else -1
    for name in range(figures.shape[1]) if found else []:
        twin = name + side
        if 0 <= twin < figures.shape[1] and figures[:, name].any() and twin not in found:
            found |= {name: [twin]} if (figures[:, name] == figures[:, twin]).all() else {}
    return dict(sorted(found.items()))


def _candidates(periods: Floats, name: int, step: float) -> Iterator[tuple[Integers, float]]:
    """Sets of other names that may add up to this one, each with the number of such sets in the table."""
    total, count = periods[:, name], periods.shape[1]
    if not len(total):
        return
    for neighbours in (np.arange(name + 1, count), np.arange(name)[::-1]):
        if len(neighbours) > 1:
            misses = np.abs(periods[:, neighbours].cumsum(axis=1) - total[:, None]).sum(axis=0)
            yield np.sort(neighbours[: misses.argmin() + 1]), count**2
    # In alphabetical order the parts lie anywhere, and least squares gives each a weight of one.
    smaller = np.flatnonzero((periods <= total[:, None] + step).all(axis=0) & (np.arange(count) != name))
    if len(smaller) > 1:
        # Most imports never get here, and are spared loading SciPy.
        from scipy.optimize import nnls

        try:
            weights, _ = nnls(periods[:, smaller] / total[:, None], np.ones(len(total)))
        except RuntimeError:
            return
        parts = smaller[weights > 0.5]
        yield parts, count * math.comb(count - 1, len(parts))


def _chance(total: Floats, parts: Floats, step: float) -> float:
    """Roughly how likely figures of this size are to agree so well by accident; 1 if they do not agree."""
    terms = (parts > 0).sum(axis=1)
    miss = np.abs(parts.sum(axis=1) - total)
    agrees = miss <= np.maximum((terms + 1) * step / 2, RELATIVE_SLACK * total)
    if agrees.mean() < NEARLY_ALWAYS:
        return 1.0
    telling = agrees & (terms > 1)
    # The same figures month after month are one coincidence, and round figures are easily one.
    sums, first = np.unique(total[telling], return_index=True)
    grain = np.array(
        [10.0 ** (len(text) - len(text.rstrip("0"))) for text in map("{:.0f}".format, sums / step)]
    )
    width = np.maximum(2 * miss[telling][first] + grain * step, RELATIVE_SLACK / 10 * sums)
    return float(np.minimum(2 * width / sums, 1).prod())
