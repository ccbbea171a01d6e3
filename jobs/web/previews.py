"""What a file looks like before it is saved: its marked cells, its charts and what it corrects."""

from collections.abc import Iterator, Sequence

from jobs.intake import drafts
from jobs.intake.importing import ImportReport
from jobs.locale.glossary import ROLES
from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Chart, Grid
from jobs.outputs.charts.plot import BLUE, ORANGE, YEARS, Axis, Line, Plot
from jobs.web.uploads import Upload
from phrasing import say
from phrasing.calendar.months import add_months, months_between
from storage.readers.account import unless_implied, word
from storage.readers.cells.spelling import fold
from storage.readers.plan import LABEL_ROLES, Plan
from storage.readers.questions import Answer
from storage.record.kinds import BOOKKEEPING

ROWS_SHOWN = 8
CHARTS_SHOWN = 4
CORRECTIONS_SHOWN = 50
_CLIMATE = "climate_"


def named(role: str, language: Language) -> str:
    if role.startswith(_CLIMATE):
        return language.label(say("The {name} index", name=role.removeprefix(_CLIMATE).upper()))
    series, _, own = role.partition("_")
    if series in ("index", "biomass") and own:
        return f"{named(series, language)} ({own.replace('_', ' ')})"
    return capital(language.label(ROLES.get(role) or word(role)))


def answer_in_words(answer: Answer, language: Language) -> str:
    """A terminal shows each answer's flags, and only they may say which column is meant."""
    words = language.label(answer.label)
    if len(answer.flags) == 2 and answer.flags[0] in ("--column", "--variable"):
        role, _, header = answer.flags[1].partition("=")
        if words in (role, language.label(word(role))):
            what = named(role, language)
            return (
                language.label(
                    say("{what}, in the column '{header}'", what=what, header=unless_implied(header))
                )
                if header
                else what
            )
    return words


def role_choices(plan: Plan, language: Language) -> list[dict[str, str]]:
    """For each column."""
    open_to_all = {role: named(role, language) for role in drafts.roles_for(plan)}
    own = ([column.role, *["split"] * (column.role in LABEL_ROLES)] for column in plan.columns)
    # The columns that run across are all of one variable.
    return [
        ({"ignore": open_to_all["ignore"]} if column.at else open_to_all)
        | {role: named(role, language) for role in roles}
        for column, roles in zip(plan.columns, own, strict=True)
    ]


def _is_chosen(cells: Sequence[str], plan: Plan) -> bool:
    return not any(
        (column.keep and fold(cell) not in map(fold, column.keep)) or fold(cell) in map(fold, column.drop)
        for cell, column in zip(cells, plan.columns, strict=False)
    )


def cells_of(upload: Upload) -> list[drafts.ShownRow]:
    """The top of the file, and the first rows that are taken, wherever they stand."""
    plan = upload.draft.plan
    rows = [
        row
        if row.part != "body" or _is_chosen(row.cells, plan)
        else drafts.ShownRow(row.number, row.cells, "skipped")
        for row in drafts.first_rows(upload.path, plan)
    ]
    most = {"title": ROWS_SHOWN, "header": ROWS_SHOWN, "body": ROWS_SHOWN, "skipped": 3}
    shown = [row for part, count in most.items() for row in [r for r in rows if r.part == part][:count]]
    return sorted(shown, key=lambda row: row.number)


def _chart(report: ImportReport, name: str, say: Language) -> Chart:
    values = {key: row[name] for key, row in report.changes.values.items() if name in row}
    first, last = min(values), max(values)
    if report.reading.kind == "monthly":
        places = {add_months(first, n): n for n in range(months_between(first, last) + 1)}
        axis = Axis(first_month=first)
    else:
        places, axis = {str(year): year for year in range(int(first), int(last) + 1)}, YEARS
    news = [each.key for each in report.changes.differences if each.variable == name and each.key in values]
    marks = [
        Line(
            list(places.values()),
            [values.get(key) for key in places],
            BLUE,
            say("In the file"),
            marker="circle",
            size=1.5,
        )
    ]
    if news and len(news) < len(values):
        x, y = [places[key] for key in news], [values[key] for key in news]
        marks.append(Line(x, y, ORANGE, say("New or changed"), width=0, marker="square", size=3))
    unit = {"catch": "t", "sst": "°C"}.get(name, report.reading.units.get(name, ""))
    caption = named(name, say) + (f" ({unit})" if unit else "")
    caption = f"{report.fishery}: {caption}" if report.reading.part else caption
    floor = 0 if name in ("catch", "effort", "cpue") else None
    alt = f"{caption}, {say.period(first)} – {say.period(last)}"
    return Chart(name, caption, alt, Plot(marks, axis, Axis(low=floor)), wide=True)


def charts_of(reports: Sequence[ImportReport], say: Language) -> list[Chart]:
    series = [
        (report, name)
        for report in reports
        if report.reading.kind in ("monthly", "annual")
        for name in dict.fromkeys(name for row in report.changes.values.values() for name in row)
        if name not in (*BOOKKEEPING, "closed")
    ]
    return [_chart(report, name, say) for report, name in series[:CHARTS_SHOWN]]


def in_full(value: float | None, say: Language) -> str:
    """A correction may be in the last digit."""
    return say.number(value, len(f"{value or 0:.6f}".rstrip("0").partition(".")[2]))


def corrections_of(reports: Sequence[ImportReport], say: Language) -> Iterator[Grid]:
    rows = [
        [
            " ".join(filter(None, (report.reading.part, say.period(each.key)))),
            named(each.variable, say),
            in_full(each.before, say),
            in_full(each.after, say),
        ]
        for report in reports
        for each in report.changes.differences
        if each.before is not None
    ]
    if rows:
        header = [say("Period"), say("Variable"), say("Stored"), say("In the file")]
        more = say("The first {n} are shown.", n=CORRECTIONS_SHOWN) if len(rows) > CORRECTIONS_SHOWN else ""
        caption = say("Stored figures that it would replace")
        yield Grid("corrections", caption, header, rows[:CORRECTIONS_SHOWN], more, wide=True)
