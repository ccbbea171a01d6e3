"""Which odd stretches of a record are slips, and not collapses or booms."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from math import exp, isclose, log
from statistics import median

from phrasing.slips.runs import BESIDE, Stretch, odd_stretches
from phrasing.slips.slip import Slip, Table, is_confirmed

# Between tonnes and kilograms, pounds or grams. Then a decimal mark, and hours for days.
POUNDS = 2204.6
THOUSANDS = (1e3, POUNDS, 1e6)
LESSER_FACTORS = (10.0, 24.0, 100.0)
# How far from a factor a jump may be, and still be put down to it.
CLOSE, NEAR = log(1.25), log(2.5)
# Once a jump is known for a slip, a likely factor within this is a better guess than the jump itself.
LIKELIER = log(1.45)
# No fishery grows by this much at a stroke, whether or not a unit explains it.
NO_BOOM = log(150)
# Fisheries do fall a thousandfold, so a fall is a slip only if the ordinary steps are smaller than this.
STEADY = 0.6
# In a rougher series it must last for this many figures, and end as suddenly as it began.
FEWEST_IN_A_ROUGH_FALL = 6
# Another series bears a jump out if it moves the same way by this share of it, on the log scale.
BORNE_OUT = 0.25
# An index that fell and has stayed down may be a collapse, until catches have held up for this many years.
YEARS_TO_DOUBT_A_FALL = 5
# A longer stretch is converted, since leaving it out would leave too little.
MOST_MONTHS_LEFT_OUT, MOST_YEARS_LEFT_OUT = 12, 2
_CATCHES = ("catch", "other_catch")


def is_screened(column: str) -> bool:
    """Whether a yearly column holds catch, effort or a measure of abundance."""
    return column.startswith((*_CATCHES, "effort", "cpue", "index", "biomass")) and not column.endswith(
        ("_cv", "_se")
    )


def survey_series(survey: object) -> str:
    """The name of a survey from the table of surveys, apart from those of the yearly columns."""
    return f"biomass ({survey})"


def find_slips(
    table: Table,
    confirmed: Collection[str] = (),
    may_be_low: Collection[str] = (),
    breaks: Collection[str] = (),
) -> list[Slip]:
    """`table` has catch, effort and any measures of abundance, all by month (2025-03) or all by year.

    `may_be_low` are the periods that are known to be closed, incomplete or exceptional, and `breaks` those
    in which an index is known to change.
    """
    slips: list[Slip] = []
    for name, series in table.items():
        taken = set[str]()
        for stretch in odd_stretches(series):
            excused = stretch.height < 0 and all(period in may_be_low for period in stretch.periods)
            if not excused and taken.isdisjoint(stretch.periods) and _is_slip(name, stretch, table):
                taken.update(stretch.periods)
                slips.append(_slip(name, stretch, series))
    known = [slip for slip in slips if slip.changes_in in breaks and slip.series not in _CATCHES]
    return [slip for slip in slips if slip not in known and not is_confirmed(slip, confirmed)]


def _factor(stretch: Stretch, leeway: float) -> float | None:
    """The likely factor that is nearest to the jump, if it is near enough."""
    off = {factor: abs(abs(stretch.height) - log(factor)) for factor in (*THOUSANDS, *LESSER_FACTORS)}
    # Pounds are rare, and in a rough series cannot be told from kilograms.
    nearest = min((factor for factor in off if factor != POUNDS or off[factor] < CLOSE), key=off.__getitem__)
    return nearest if off[nearest] < (NEAR if nearest in THOUSANDS else leeway) else None


def _leeway(stretch: Stretch) -> float:
    return max(CLOSE, 2 * stretch.noise)


def _is_long(stretch: Stretch) -> bool:
    return len(stretch.periods) > (MOST_MONTHS_LEFT_OUT if "-" in stretch.periods[0] else MOST_YEARS_LEFT_OUT)


def _is_slip(name: str, stretch: Stretch, table: Table) -> bool:
    if any(_move(table[other], stretch) > BORNE_OUT for other in _witnesses(name, stretch, table)):
        return False
    factor, high = _factor(stretch, _leeway(stretch)), stretch.height > 0
    # A long stretch that opens the record above the rest is seen as the fall that ends it.
    rises = high and not (stretch.before is None and _is_long(stretch))
    if (rises and stretch.height > NO_BOOM) or (stretch.is_extreme and not high):
        return True
    is_brief = len(stretch.periods) < FEWEST_IN_A_ROUGH_FALL
    at_an_end = not (stretch.before and stretch.after)
    if name in _CATCHES and not high and at_an_end and is_brief and not table.get("effort"):
        return False  # a fishery's first steps, or its collapse
    if factor and factor in THOUSANDS:
        # To take a closure for a slip would raise a limit, so a latest fall must match its factor closely.
        mismatch = abs(abs(stretch.height) - log(factor))
        if not (high or stretch.after) and mismatch > _leeway(stretch):
            return False
        return stretch.noise < STEADY or bool(stretch.before and stretch.after and not is_brief)
    if name in _CATCHES:
        # Closures cut a catch, and good years lift it, by any smaller factor. A lone figure may be mistyped.
        lone = len(stretch.periods) == 1 and (stretch.is_extreme or factor == 10)
        return rises and (lone or (factor == 100 and stretch.noise < STEADY))
    # A brief dip is a poor season. So is a latest one in the effort, where no CPUE is made from it.
    if not (high or _is_long(stretch) or (stretch.after is None and not table.get("cpue"))):
        return False
    catch = {period: value for period, value in table.get("catch", {}).items() if value > 0}
    if name == "effort":
        return _move(catch, stretch) < BORNE_OUT
    fell_in = stretch.after if high and not rises else None if high or stretch.after else stretch.periods[0]
    return not fell_in or len({period[:4] for period in catch if period >= fell_in}) >= YEARS_TO_DOUBT_A_FALL


def _witnesses(name: str, stretch: Stretch, table: Table) -> Iterator[str]:
    """No stock grows a thousandfold, so an index that does so beside the catch shares its slip."""
    for other in table.keys() - {name, "other_catch"}:
        pair = {name, other}
        if pair == {"catch", "effort"} or not (
            "effort" in pair or stretch.height > NO_BOOM or _is_ratio(pair, stretch.periods[0], table)
        ):
            yield other


def _is_ratio(pair: set[str], period: str, table: Table) -> bool:
    """Whether one is the catch and the other merely that catch over its effort."""
    catch, effort = (table.get(name, {}).get(period) for name in ("catch", "effort"))
    if "catch" not in pair or not (catch and effort):
        return False
    return any(isclose(table[name].get(period, 0), catch / effort, rel_tol=0.05) for name in pair - {"catch"})


def _move(series: Mapping[str, float], stretch: Stretch) -> float:
    """How far another series moves at the stretch's ends, as a share of its jump. NaN if it is not known."""
    first, last = stretch.periods[0], stretch.periods[-1]
    inside = [series[period] for period in stretch.periods if period in series]
    earlier = [series[period] for period in sorted(series) if period < first][-BESIDE:]
    later = [series[period] for period in sorted(series) if period > last][:BESIDE]
    if not inside or not (earlier or later):
        return float("nan")
    near = (inside[:BESIDE] if earlier else []) + (inside[-BESIDE:] if later else [])
    # A zero is as far down as a series can go.
    within, beside = (log(max(median(each), 1e-12)) for each in (near, earlier + later))
    return (within - beside) / stretch.height


def _slip(name: str, stretch: Stretch, series: Mapping[str, float]) -> Slip:
    size = _factor(stretch, LIKELIER) or float(f"{exp(abs(stretch.height)):.2g}")
    slip = Slip(name, stretch.periods, size if stretch.height > 0 else 1 / size, _is_long(stretch))
    if not slip.converted or (stretch.before and stretch.after):
        return slip
    slip = replace(slip, changes_in=stretch.after or stretch.periods[0])
    if stretch.after or name in _CATCHES or name.startswith("biomass"):
        return slip
    # Effort and indices have no unit that is right, so they take the one in use today.
    earlier = tuple(period for period in sorted(series) if period < stretch.periods[0])
    return replace(slip, periods=earlier, factor=1 / slip.factor)
