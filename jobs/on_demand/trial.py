"""A trial of catch rules on a fishery's own stock."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from forecasting.management.advice.status.borrowed import DEPLETED
from forecasting.management.trial import Performance
from jobs.locale.language import Language, capital
from jobs.outputs.charts.layout import lay_out
from jobs.outputs.charts.plot import BLUE, GREY, INK, MARKERS, ORANGE, Axis, Line, Plot, Rule
from jobs.outputs.charts.png import as_png
from jobs.outputs.charts.svg import as_svg
from jobs.outputs.tables import DataTable
from jobs.snapshots.annual import read_annual_inputs, trips_of
from jobs.stock.results import YearlyResults
from storage.fisheries import Fishery
from storage.results import standing_advice

FIGURE_FORMS = {".png": as_png, ".svg": as_svg}
# The risk that managers usually accept.
_TOLERABLE = 0.05


def snapshot(connection: Connection, fishery: Fishery) -> YearlyResults:
    """From today's data, which may be newer than the last run's."""
    inputs = read_annual_inputs(connection, fishery)
    return YearlyResults(inputs, standing_advice(connection, fishery), trips_of(connection, fishery, inputs))


def trial_table(results: Sequence[Performance]) -> DataTable:
    """`lower` and `upper` hold the mean catch of eight in ten versions of the stock."""

    def rows() -> Iterator[Sequence[object]]:
        for each in results:
            lower, catch, upper = each.mean_catch
            yield (
                each.rule,
                catch,
                lower,
                upper,
                each.relative_yield,
                each.risk,
                each.swing,
                each.final_b_bmsy,
            )

    return DataTable(("rule", "catch", "lower", "upper", "yield", "risk", "swing", "b_bmsy"), list(rows()))


def trial_figure(results: Sequence[Performance], suffix: str, say: Language) -> bytes:
    colours = (BLUE, ORANGE, INK, GREY)
    points = [
        Line(
            [100 * each.risk],
            [100 * each.relative_yield],
            colours[(place + place // 4) % 4],
            say("{rule} (swing {swing})", rule=capital(say.name(each.rule)), swing=say.percent(each.swing)),
            width=0,
            marker=MARKERS[place % 4],
            hollow=place >= 4,
            size=4.5,
        )
        for place, each in enumerate(results)
    ]
    plot = Plot(
        [Rule(100 * _TOLERABLE, upright=True), *points],
        Axis(say("Risk: % of years with B/Bmsy under {level}", level=DEPLETED), 0),
        Axis(say("Yield, as % of MSY"), 0),
    )
    return FIGURE_FORMS[suffix](lay_out(plot, say, wide=True), say("Yield and risk of each catch rule"))
