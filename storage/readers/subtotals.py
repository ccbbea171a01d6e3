"""Names whose figures are the sum of some others', as a region's are of its ports."""

import math
from collections.abc import Iterator

import numpy as np

from storage.readers.table import Floats, Integers
from storage.readers.totals import rounding_step

# A sum is no accident if chance would give it in fewer than this share of tables.
CHANCE = 1e-3
# Published subtotals have slips, so not every period need agree.
NEARLY_ALWAYS = 0.9
# Figures that were rounded and then converted no longer show their step.
RELATIVE_SLACK = 1e-3
# The fullest periods are evidence enough, and bound the time of the search.
MOST_PERIODS = 60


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
