"""The outlook under a supposed effort, closure or quota. Nothing is stored."""

from collections.abc import Iterator

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forecasting.monthly.results import Comparison, Scenario
from forecasting.monthly.settings import MonthlyOptions
from forecasting.results import CannotFit
from jobs import clock
from jobs.locale.language import Language, capital
from jobs.on_demand.what_if import Supposition, WhatIf, ask
from jobs.outputs.blocks import Block, Grid, KeyFigure, KeyFigures, Paragraph, remarks
from jobs.outputs.issue import column_heading
from jobs.outputs.passages.rounding import Expected
from jobs.settings.typed import parse
from jobs.web.desk import FISHERY, Mistakes, beside_its_field, reading
from jobs.web.pages.fishery import opened
from phrasing.calendar.months import add_months
from storage.errors import BadInput

pages = Blueprint("what_if", __name__, url_prefix=FISHERY)


def _season(label: str, scenario: Scenario, question: WhatIf, say: Language) -> Iterator[KeyFigure]:
    if season := scenario.season:
        expected = Expected.of(season.quantiles, say)
        details = [f"{capital(say.months(season.first_month, season.last_month))}."]
        if expected.lo80 != expected.hi80:
            details.append(say("80% range: {lo80} to {hi80}", **vars(expected)) + "\N{NO-BREAK SPACE}t.")
        if season.p_quota is not None:
            details.append(say("Chance of reaching the quota: {chance}.", chance=say.chance(season.p_quota)))
        if (limit := question.advised.get(season.first_month)) is not None:
            chance = say.likelihood(season.chance_above(limit), least=0.05)
            details.append(say("Chance of passing the advised limit: {chance}.", chance=chance))
        yield KeyFigure(label, f"{expected.median}\N{NO-BREAK SPACE}t", " ".join(details))


def _blocks(question: WhatIf, found: Comparison, say: Language) -> Iterator[Block]:
    yield Paragraph(say("From the data up to {month}.", month=say.month(found.origin)))
    sides = {say("As it stands"): found.standing, say("As supposed"): found.supposed}
    if seasons := [each for label, side in sides.items() for each in _season(label, side, question, say)]:
        yield KeyFigures(seasons)
    for target in ("catch", "effort"):
        rows: dict[str, list[str]] = {}
        for each in (each for side in sides.values() for each in side.forecasts if each.target == target):
            expected = Expected.of(each.quantiles, say)
            cells = rows.setdefault(each.month, [say.short_month(each.month)])
            spread = f"{expected.lo80}\N{NO-BREAK SPACE}– {expected.hi80}"
            cells += [expected.median, "" if expected.lo80 == expected.hi80 else spread]
        if rows:
            caption = column_heading(target, question.inputs.units, say)
            header = [say("Month"), *(words for label in sides for words in (label, say("80% range")))]
            yield Grid(target, caption, header, list(rows.values()), wide=True)
    yield from remarks(found.notes, say)


@pages.get("/what-if")
def show(fishery_id: int) -> ResponseReturnValue:
    issue, language, heading = opened(fishery_id)
    effort, closures, quota = (
        request.args.get(n, "").strip() or None for n in ("effort", "closures", "quota")
    )
    mistakes: Mistakes = {}
    blocks: list[Block] = []
    for name, typed in {"closures": closures, "quota": quota}.items():
        try:
            parse(MonthlyOptions, {name: typed})
        except BadInput as error:
            mistakes[name] = beside_its_field(error)
    if "effort" in request.args and not mistakes:
        try:
            with reading(fishery_id) as (connection, fishery):
                question = ask(connection, fishery, Supposition(effort, closures, quota))
            blocks = list(_blocks(question, question.answer(), language))
        except (BadInput, CannotFit) as error:
            suspects = [name for name, typed in (("effort", effort), ("closures", closures)) if typed]
            mistakes[suspects[0] if len(suspects) == 1 else ""] = error.text
    # The example must fall among the months that are forecast.
    origin = issue.monthly.outlook.origin if issue.monthly else f"{clock.now():%Y-%m}"
    example = f"{add_months(origin, 1)}..{add_months(origin, 2)}"
    page = render_template(
        "what_if.html", heading=heading, language=language, blocks=blocks, example=example, mistakes=mistakes
    )
    return page, 422 if mistakes else 200
