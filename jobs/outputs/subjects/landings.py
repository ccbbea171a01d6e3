"""What was landed: the last month in words, and the year's months in a table and a chart."""

from collections.abc import Iterator, Sequence

import phrasing
from jobs.locale.language import MISSING, Language
from jobs.outputs.blocks import Block, Chart, Grid, Section, prose
from jobs.outputs.charts.plot import BLUE, INK, MID_BLUE, ORANGE, Axis, Bars, Line, Mark, Plot
from jobs.outputs.issue import Issue
from jobs.outputs.landings import Landings
from jobs.outputs.passages.forecast import with_unit
from jobs.outputs.passages.ports import PROVISIONAL_MARK, late_ports, port_grids
from jobs.outputs.passages.rounding import (
    Expected,
    about,
    exact,
    recorded,
    recorded_column,
    rounded,
)
from jobs.outputs.passages.season import compared
from jobs.outputs.subject import RECORD, Subject
from phrasing.calendar.months import add_months, months_from, season_name


def _landed_in(period: str, catch: float, say: Language) -> str:
    if catch:
        return say("In {period}, {n} t were landed", period=period, n=recorded(catch, say))
    return say("Nothing was landed in {period}", period=period)


def _against_normal(landings: Landings, month: str, catch: float, say: Language) -> str:
    """Judged on the figures as they are printed, so that the sentence never gainsays them."""
    normal = landings.normal(month)
    if normal is None:
        return ""
    low, median, high = map(rounded, (normal.low, normal.median, normal.high))
    name = say.month_name(int(month[5:]))
    if not median:
        return say("Usually nothing is landed in {month}.", month=name)
    is_below, is_above = catch < min(low, normal.low), catch > max(high, normal.high)
    if not (is_below or is_above or low <= catch <= high):
        return say("That is within normal for {month}.", month=name)
    ends = {"low": exact(low, say), "high": exact(high, say)}
    usual = say("about {low} t", **ends) if low == high else say("{low} to {high} t", **ends)
    if is_below:
        return say("That is below normal for {month} ({usual}).", month=name, usual=usual)
    if is_above:
        return say("That is above normal for {month} ({usual}).", month=name, usual=usual)
    return say("That is within normal for {month} ({usual}).", month=name, usual=usual)


def _final_month(landings: Landings, month: str, say: Language) -> list[str]:
    catch, name, earlier = landings.catch(month), say.month(month), add_months(month, -12)
    if catch is None:
        return []
    if landings.closed(month):
        return [say("Fishing was closed in {month}.", month=name)]
    if month != landings.last:
        name = say("{month} (the last month with a final figure)", month=name)
    statement, before = _landed_in(name, catch, say), landings.final(earlier)
    if landings.closed(earlier):
        told = say(
            "{statement}; fishing was closed in {month}.", statement=statement, month=say.month(earlier)
        )
    elif before is None and earlier >= landings.record[0].month:
        told = say(
            "{statement}; there is no final figure for {month} to compare it with.",
            statement=statement,
            month=say.month(earlier),
        )
    else:
        told = compared(statement, catch, before, say.months(earlier, earlier), landings.nearly_empty, say)
    return [told, _against_normal(landings, month, catch, say)]


def _provisional_month(issue: Issue, month: str, say: Language) -> list[str]:
    """It is a lower bound, so it is set against nothing."""
    so_far = issue.landings.catch(month) or 0.0
    values = {"month": say.month(month), "n": recorded(so_far, say)}
    sentences = [
        say("For {month}, {n} t have been reported so far; the figure is provisional.", **values)
        if so_far
        else say("No landings have been reported for {month} so far; the figure is provisional.", **values),
        late_ports(issue, say),
    ]
    for estimate in issue.monthly.outlook.provisional if issue.monthly else ():
        if (estimate.month, estimate.reported) != (month, so_far):
            continue
        final = Expected.of(estimate.quantiles, say, floor=so_far)
        if final.lo80 != final.hi80:
            sentences.append(
                say("The month should end with little or nothing (80% range: up to {hi80} t).", **vars(final))
                if final.median == "0"
                else say(
                    "The month should end at about {median} t (80% range: {lo80} to {hi80} t).", **vars(final)
                )
            )
    return sentences


def last_month_sentences(issue: Issue, say: Language) -> list[str]:
    landings, month = issue.landings, issue.landings.last
    if month is None:
        return _last_year(issue, say)
    if not landings.provisional(month):
        return _final_month(landings, month, say)
    final = month
    while landings.provisional(final):
        final = add_months(final, -1)
    return [*_provisional_month(issue, month, say), *_final_month(landings, final, say)]


def _last_year(issue: Issue, say: Language) -> list[str]:
    catches = issue.yearly_catches
    if not (catches and issue.annual):
        return []
    year = max(catches)
    name, before = issue.annual.name_of(year), say("in {month}", month=issue.annual.name_of(year - 1))
    return [
        compared(_landed_in(name, catches[year], say), catches[year], catches.get(year - 1), before, 0, say)
    ]


def yield_sentence(issue: Issue, say: Language) -> str:
    """The last month's CPUE, if it is final."""
    landings, month = issue.landings, issue.landings.last_of_any
    if not (issue.monthly and month) or landings.provisional(month):
        return ""
    earlier = add_months(month, -12)
    now, before = (landings.figure(each, "cpue") for each in (month, earlier))
    if not now:
        return ""
    values = {"month": say.month(month), "amount": with_unit(recorded(now, say), "cpue", issue.monthly, say)}
    if not before or landings.provisional(earlier):
        return say("The catch per unit of effort (CPUE) in {month} was {amount}.", **values)
    return say(
        "The catch per unit of effort (CPUE) in {month} was {amount}, against {before} a year earlier.",
        before=recorded(before, say),
        **values,
    )


def _months_grid(issue: Issue, months: Sequence[str], say: Language) -> Grid:
    landings, earlier = issue.landings, [add_months(month, -12) for month in months]
    efforts = [landings.figure(month, "effort") for month in months]
    catches = [landings.catch(month) for month in months]
    decimals = recorded_column([*catches, *map(landings.catch, earlier)])

    def tonnes(month: str) -> str:
        return say("closed") if landings.closed(month) else say.number(landings.catch(month), decimals)

    def a_year_earlier(month: str) -> str:
        return tonnes(month) + PROVISIONAL_MARK * (
            landings.provisional(month) and landings.catch(month) is not None
        )

    normals = [None if landings.closed(month) else landings.normal(month) for month in months]
    columns = {
        say("Landings (t)"): [*map(tonnes, months), say.number(landings.reported(months), decimals)],
        say("A year earlier (t)"): [
            *map(a_year_earlier, earlier),
            say.number(landings.total(months, 1), decimals),
        ],
        say("Median (t)"): [*(about(normal.median if normal else None, say) for normal in normals), ""],
    }
    if landings.last is None:
        columns.clear()
    for name in ("effort", "cpue"):
        values = [landings.figure(month, name) for month in months]
        lacking = any(effort is None and catch for effort, catch in zip(efforts, catches, strict=True))
        total = sum(filter(None, values)) if name == "effort" and not lacking and any(values) else None
        cells = [say.number(value, recorded_column(values)) for value in values]
        columns[issue.heading(name, say)] = [
            *cells,
            "" if total is None else say.number(total, recorded_column(values)),
        ]
    columns = {heading: cells for heading, cells in columns.items() if set(cells) - {MISSING, ""}}
    names = [say.short_month(month) + PROVISIONAL_MARK * landings.provisional(month) for month in months]
    is_marked = any(PROVISIONAL_MARK in cell for cells in (names, *columns.values()) for cell in cells)
    notes = [
        say("(p) Provisional: reports are still to come.") if is_marked else "",
        say("A dash is a figure that was not reported.")
        if any(MISSING in cells for cells in columns.values())
        else "",
        say("The median is that of the same month in up to ten earlier years.") if any(normals) else "",
    ]
    total_name = say("Total") if landings.total(months) is not None else say("Total reported")
    rows = list(zip([*names, total_name], *columns.values(), strict=True))
    totalled = len(months) > 1 and any(rows[-1][1:])
    return Grid(
        "months",
        say("The {season} season, month by month", season=season_name(months[0])),
        [say("Month"), *columns],
        rows if totalled else rows[:-1],
        " ".join(filter(None, notes)),
        wide=True,
        totalled=totalled,
    )


def _months_chart(landings: Landings, last: str, alt: str, say: Language) -> Chart:
    months, x = months_from(add_months(last, -11), last), range(12)
    marks: list[Mark] = [Bars(x, [*map(landings.final, months)], MID_BLUE, say("Landings"))]
    if any(map(landings.provisional, months)):
        unfinished = [landings.catch(month) if landings.provisional(month) else None for month in months]
        marks.append(Bars(x, unfinished, BLUE, say("Provisional"), hollow=True))
    if any(earlier := [landings.final(add_months(month, -12)) for month in months]):
        marks.append(Line(x, earlier, INK, say("A year earlier"), width=0, marker="diamond", size=2.6))
    if any(normals := [normal.median if normal else None for normal in map(landings.normal, months)]):
        marks.append(Line(x, normals, ORANGE, say("Median"), dash="dashed"))
    plot = Plot(marks, Axis(first_month=months[0]), Axis(say("Landings (t)"), low=0))
    return Chart("landings", say("Landings in the last twelve months"), alt, plot, wide=True)


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    landings = issue.landings
    if landings.last_of_any is None:
        return
    months = landings.season_to(landings.last_of_any)
    blocks: list[Block] = [*prose(yield_sentence(issue, say)), _months_grid(issue, months, say)]
    if landings.last:
        alt = " ".join(filter(None, last_month_sentences(issue, say)))
        blocks += [_months_chart(landings, landings.last, alt, say), *port_grids(issue, months, say)]
    yield Section("landings", say("Landings") if landings.last else say("The season"), blocks)


SUBJECT = Subject("landings", phrasing.say("Landings"), RECORD, 20, _blocks)
