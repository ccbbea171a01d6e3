"""The season so far against earlier ones, and the sea against its normal."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import accumulate
from statistics import fmean

from matplotlib.axes import Axes

from forecasting.monthly.results import SeasonTotal
from jobs.bulletin import drawing
from jobs.bulletin.blocks import Block, Chart, Paragraph, Section
from jobs.clock import add_months, months_between
from jobs.exports.contents import band
from jobs.issue import Issue, MonthlyPart
from jobs.language import Language, capital

EARLIER_SEASONS = 10
SEA_MONTHS = 24
# With fewer years of a calendar month, its mean is no normal.
YEARS_FOR_A_NORMAL = 3


def _running_catch(part: MonthlyPart, first: str) -> list[float]:
    """A season's catch as it built up. It ends at the first month that was neither reported nor closed."""
    record = {month.month: month for month in part.inputs.months}

    def catch(name: str) -> float:
        month = record.get(name)
        if month and month.catch is not None:
            return month.catch
        declared = int(name[5:]) in part.inputs.options.closed_months and name <= part.outlook.origin
        return 0.0 if declared or (month and month.closed) else math.nan

    totals = accumulate(catch(add_months(first, i)) for i in range(12))
    return [total for total in totals if not math.isnan(total)]


def _season_name(first: str) -> str:
    return first[:4] if first.endswith("-01") else f"{first[:4]}–{int(first[:4]) + 1}"


def season_sentences(part: MonthlyPart, season: SeasonTotal, say: Language) -> str:
    now, before = (_running_catch(part, add_months(season.first_month, shift)) for shift in (0, -12))
    sentences = []
    if now and now[-1] and len(now) > months_between(season.first_month, part.outlook.origin):
        earlier = before[len(now) - 1 :]
        sentences.append(
            say(
                "{when} the fleet landed {total} t{against}.",
                "{when} la flota desembarcó {total} t{against}.",
                when=capital(say.months(season.first_month, part.outlook.origin)),
                total=say.number(now[-1]),
                against=say(
                    ", against {n} t a year before", ", frente a {n} t un año antes", n=say.number(earlier[0])
                )
                if earlier
                else "",
            )
        )
    sentences.append(
        say(
            "The whole season, {when}, is forecast at {median} t, with 8 chances in 10 of between "
            "{lo80} and {hi80} t.",
            "Para toda la temporada, {when}, se pronostican {median} t, con 8 posibilidades de 10 de quedar "
            "entre {lo80} y {hi80} t.",
            when=say.months(season.first_month, season.last_month),
            **{name: say.number(value) for name, value in band(season.quantiles).items()},
        )
    )
    if season.previous is not None:
        sentences.append(
            say("The season before gave {n} t.", "La anterior dio {n} t.", n=say.number(season.previous))
        )
    return " ".join(sentences)


def _draw_seasons(part: MonthlyPart, season: SeasonTotal, say: Language, axes: Axes) -> None:
    firsts = [add_months(season.first_month, -12 * back) for back in range(EARLIER_SEASONS + 1)]
    now, last, *earlier = (_running_catch(part, first) for first in firsts)
    for count, totals in enumerate(filter(None, earlier)):
        axes.plot(
            totals,
            color=drawing.PALE,
            lw=1,
            label="" if count else say("Earlier seasons", "Temporadas anteriores"),
        )
    if last:
        axes.plot(last, "--", color=drawing.ORANGE, lw=1.6, label=_season_name(firsts[1]))
    if now:
        axes.plot(now, "o-", color=drawing.INK, lw=2, label=_season_name(firsts[0]))
    total = band(season.quantiles)
    reach = [[total["median"] - total["lo80"]], [total["hi80"] - total["median"]]]
    label = say("{s} total (80%)", "Total de {s} (80 %)", s=_season_name(firsts[0]))
    axes.errorbar(
        [11.25], [total["median"]], reach, fmt="s", color=drawing.BLUE, ms=6, capsize=4, label=label
    )
    names = [say.month_name(int(add_months(season.first_month, i)[5:]))[:3] for i in range(12)]
    axes.set_xticks(range(12), names, fontsize=8.5)
    axes.set(ylabel=say("Catch to date (t)", "Captura acumulada (t)"), ylim=(0, None))


def season_section(issue: Issue, say: Language) -> Iterator[Section]:
    if issue.monthly and (season := issue.monthly.outlook.season):
        text = season_sentences(issue.monthly, season, say)
        caption = say(
            "The season's catch against earlier seasons", "Captura de la temporada frente a las anteriores"
        )
        chart = Chart(
            "season",
            caption,
            f"{caption}. {text}",
            partial(_draw_seasons, issue.monthly, season, say),
            wide=True,
        )
        yield Section("season", say("The season", "La temporada"), [Paragraph(text), chart])


def _normals(values: Mapping[str, float]) -> dict[str, float]:
    """By calendar month, as MM."""
    years: dict[str, list[float]] = {}
    for month, value in values.items():
        years.setdefault(month[5:], []).append(value)
    return {month: fmean(found) for month, found in years.items() if len(found) >= YEARS_FOR_A_NORMAL}


def _draw_sea(values: Mapping[str, float], label: str, say: Language, axes: Axes) -> None:
    months = [month for i in range(1 - SEA_MONTHS, 1) if (month := add_months(max(values), i)) >= min(values)]
    axes.plot(
        drawing.gaps(map(values.get, months)),
        "o-",
        color=drawing.INK,
        ms=3,
        label=say("Observed", "Observado"),
    )
    if normals := _normals(values):
        axes.plot(
            drawing.gaps(normals.get(month[5:]) for month in months),
            "--",
            color=drawing.ORANGE,
            label="Normal",
        )
    drawing.month_axis(axes, months[0], months[-1], say)
    axes.set_ylabel(label)


def _reading(name: str, values: Mapping[str, float], unit: str, say: Language) -> str:
    last = max(values)
    text = say(
        "{what} was {n} {unit}",
        "la {what} fue de {n} {unit}",
        what=say.name(name),
        n=say.number(values[last]),
        unit=unit,
    )
    if (normal := _normals(values).get(last[5:])) is not None:
        text += say(" (normal: {n})", " (lo normal es {n})", n=say.number(normal))
    return text


def sea_section(issue: Issue, say: Language) -> Iterator[Section]:
    readings: dict[str, list[str]] = {}
    charts: list[Block] = []
    for name, unit in (("sst", "°C"), ("upwelling", issue.settings.upwelling_unit)):
        values = {m.month: value for m in issue.months if (value := getattr(m, name)) is not None}
        if not values:
            continue
        month, reading = say.month(max(values)), _reading(name, values, unit, say)
        readings.setdefault(month, []).append(reading)
        label = f"{capital(say.name(name))} ({unit})"
        footnote = say(
            "Normal is each month's mean over {a}–{b}.",
            "Lo normal es el promedio de cada mes en {a}–{b}.",
            a=min(values)[:4],
            b=max(values)[:4],
        )
        draw = partial(_draw_sea, values, label, say)
        charts.append(
            Chart(name, label, f"{capital(month)}: {reading}.", draw, footnote if _normals(values) else "")
        )
    if charts:
        text = " ".join(
            f"{say('In', 'En')} {month}, {say.listing(found)}." for month, found in readings.items()
        )
        yield Section("sea", say("The sea", "El mar"), [Paragraph(text), *charts])
