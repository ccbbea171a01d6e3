"""A total's months and forecasts, port by port."""

from collections.abc import Iterator, Sequence

from jobs.locale.language import MISSING, Language, capital
from jobs.outputs.blocks import Grid
from jobs.outputs.issue import Issue, MonthlyPart, Port
from jobs.outputs.landings import Landings
from jobs.outputs.passages.rounding import Expected, recorded_column
from phrasing.calendar.months import add_months, season_name

PROVISIONAL_MARK = "\N{NO-BREAK SPACE}(p)"


def _cell(port: Landings, month: str, name: str, decimals: int, say: Language) -> str:
    if port.closed(month):
        return say("closed")
    value = port.figure(month, name)
    return say.number(value, decimals) + PROVISIONAL_MARK * (value is not None and port.provisional(month))


def _active(issue: Issue, since: str) -> list[Port]:
    """Those that have reported since a year before that month. One long out of use is not waited for."""
    return [port for port in issue.ports if (port.landings.last_of_any or "") >= add_months(since, -12)]


def _footnote(rows: Sequence[Sequence[str]], idle: Sequence[Port], say: Language) -> str:
    cells = [cell for row in rows for cell in row[1:]]
    notes = [
        say("(p) Provisional: reports are still to come.")
        if any(PROVISIONAL_MARK in cell for cell in cells)
        else "",
        say("A dash is a figure that was not reported.") if MISSING in cells else "",
        say(
            "Left out, with no reports in this season or the last: {ports}.",
            ports=say.listing([say.label(port.title) for port in idle]),
        )
        if idle
        else "",
    ]
    return " ".join(filter(None, notes))


def _grid(issue: Issue, months: Sequence[str], name: str, say: Language) -> Iterator[Grid]:
    ports = sorted(_active(issue, months[0]), key=lambda port: -port.landings.reported(months))
    values = [port.landings.figure(month, name) for port in ports for month in months]
    if all(value is None for value in values):
        return
    decimals, summed = recorded_column(values), name != "cpue"
    if summed and max(value or 0 for value in values) >= 1000:
        decimals = 0
    lines = [(say.label(port.title), port.landings) for port in ports]
    has_total = any(issue.landings.figure(month, name) is not None for month in months)
    rows = []
    for title, landings in [*lines, *[(say("Total"), issue.landings)] * has_total]:
        known = [value for month in months if (value := landings.figure(month, name)) is not None]
        cells = [_cell(landings, month, name, decimals, say) for month in months]
        rows.append([title, *cells, *[say.number(sum(known) if known else None, decimals)] * summed])
    what = say("Landings (t)") if name == "catch" else issue.heading(name, say)
    header = [capital(say.short_month(month).split()[0]) for month in months]
    yield Grid(
        f"ports-{name}",
        say("{what} by port, {season} season", what=what, season=season_name(months[0])),
        [say("Port"), *header, *[say("Total")] * summed],
        rows,
        _footnote(rows, [port for port in issue.ports if port not in ports], say),
        wide=True,
        totalled=has_total,
    )


def port_grids(issue: Issue, months: Sequence[str], say: Language) -> Iterator[Grid]:
    for name in ("catch", "effort", "cpue"):
        yield from _grid(issue, months, name, say)


def late_ports(issue: Issue, say: Language) -> str:
    month = issue.landings.last
    if month is None:
        return ""
    late = [say.label(port.title) for port in _active(issue, month) if port.landings.catch(month) is None]
    if not late:
        return ""
    return say.plural(
        "{ports} has yet to report.",
        "{ports} have yet to report.",
        len(late),
        ports=say.listing(late),
    )


def port_forecasts(issue: Issue, part: MonthlyPart, say: Language) -> Iterator[Grid]:
    ahead = [item for item in part.outlook.parts if item.month > part.outlook.origin]
    fishing = {item.part for item in ahead if any(item.quantiles)}
    ahead = [item for item in ahead if item.part in fishing]
    if not ahead:
        return
    months = sorted({item.month for item in ahead})
    medians = {(item.part, item.month): Expected.of(item.quantiles, say).median for item in ahead}
    titles = {port.name: say.label(port.title) for port in issue.ports}
    yield Grid(
        "ports-forecast",
        say("Landings forecast by port (t)"),
        [say("Port"), *(" ".join(say.short_month(month).split()) for month in months)],
        [
            [titles.get(name, name), *(medians.get((name, month), MISSING) for month in months)]
            for name in dict.fromkeys(item.part for item in ahead)
        ],
        say("Each is that port's central forecast, so they need not add up to the total's."),
        wide=True,
    )
