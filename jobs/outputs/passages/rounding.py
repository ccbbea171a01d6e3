"""Figures with no more digits than are known: a record's in full, and an estimate's by its range."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from jobs.locale.language import MISSING, Language, decimals_for
from jobs.outputs.exports.contents import band

FIGURES = 2
# A range must span this many steps of rounding, or rounding would hide it.
_STEPS_IN_A_RANGE = 4
# Past this, a change reads better as its two figures than as a percentage.
GREATEST_RATIO = 3
SAME = 0.005


def _place(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def rounded(value: float, low: float | None = None, high: float | None = None) -> float:
    """Two significant figures. A narrow range earns more, and the foot of a very wide one has fewer."""
    if not value:
        return 0.0
    place = _place(value) + 1 - FIGURES
    if low is not None and high is not None and high > low:
        top = _place(max(abs(low), abs(high)))
        place = max(place, min(0, top - FIGURES))  # no decimals that the top of the range makes idle
        place = max(min(place, _place((high - low) / _STEPS_IN_A_RANGE)), top - FIGURES - 1)
    return round(value, -place)


def exact(value: float | None, say: Language) -> str:
    """A figure that has been rounded already, or that someone set."""
    if value is None:
        return MISSING
    return say.number(value, len(f"{value:.9f}".rstrip("0").partition(".")[2]))


def about(value: float | None, say: Language) -> str:
    return exact(None if value is None else rounded(value), say)


def advised(value: float | None, say: Language) -> str:
    """A catch limit, to the three figures that the advice's own sentence gives it."""
    return exact(None if value is None else float(f"{value:.3g}"), say)


def between(low: float | None, high: float | None, say: Language) -> str:
    if low is None or high is None:
        return MISSING
    return _span(*(exact(rounded(end, low, high), say) for end in (low, high)))


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low}\N{NO-BREAK SPACE}– {high}"


def recorded(value: float | None, say: Language) -> str:
    """To the unit, or to three figures if it is under a hundred."""
    return say.number(value, 0 if value and abs(value) >= 100 else None)


def at_most(value: float, say: Language) -> str:
    """As `recorded`, and never rounded up."""
    scale = 10 ** max(0, 2 - _place(value)) if value else 1
    return recorded(math.floor(round(value * scale, 6)) / scale, say)


def recorded_column(values: Iterable[float | None]) -> int:
    """The decimals for a column of recorded figures. Counts, such as trips, have none."""
    known = [value for value in values if value is not None]
    return 0 if all(float(value).is_integer() for value in known) else min(decimals_for(known), 6)


@dataclass(frozen=True)
class Expected:
    """A forecast in words."""

    median: str
    lo80: str
    hi80: str
    lo95: str
    hi95: str

    @staticmethod
    def of(
        quantiles: Sequence[float], say: Language, floor: float = 0, cap: float | None = None
    ) -> "Expected":
        """Rounding never takes it under what is already landed, or over a quota."""
        limits = band(quantiles)

        def words(value: float) -> str:
            near = rounded(value, limits["lo80"], limits["hi80"])
            if cap is not None and value <= cap * (1 + 1e-9) and (near > cap or math.isclose(value, cap)):
                return at_most(cap, say)
            if near < floor or limits["lo95"] == limits["hi95"]:
                return recorded(max(value, floor) if near >= floor else floor, say)
            return exact(near, say)

        return Expected(**{name: words(value) for name, value in limits.items()})

    @property
    def range80(self) -> str:
        return _span(self.lo80, self.hi80)

    @property
    def range95(self) -> str:
        return _span(self.lo95, self.hi95)


def change(now: float | None, before: float | None, nearly_empty: float) -> float | None:
    """The relative change, unless its base is too small, or it is too great, for a percentage to inform."""
    if now is None or before is None or before <= nearly_empty:
        return None
    return now / before - 1 if before / 100 < now <= GREATEST_RATIO * before else None
