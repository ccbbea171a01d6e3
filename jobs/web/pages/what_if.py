"""The outlook under a supposed effort, closure or quota. Nothing is stored."""

from collections.abc import Sequence

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from forecasting.monthly.settings import MonthlyOptions
from forecasting.results import CannotFit
from jobs import clock
from jobs.locale.language import ISO_MONTH
from jobs.on_demand.what_if import Supposition, ask
from jobs.outputs.blocks import Block
from jobs.outputs.issue import Issue
from jobs.settings.typed import parse
from jobs.web.desk import FISHERY, reading
from jobs.web.forms import the_form
from jobs.web.pages.fishery import opened
from phrasing import say
from phrasing.calendar.months import add_months
from storage.errors import BadInput

pages = Blueprint("what_if", __name__, url_prefix=FISHERY)


def _events(issue: Issue) -> Sequence[object]:
    from forecasting.monthly.events.replay import past_events

    return past_events(issue.monthly.inputs.situation()) if issue.monthly else ()


@pages.get("/what-if")
def show(fishery_id: int) -> ResponseReturnValue:
    issue, language, heading = opened(fishery_id)
    effort, closures, quota, like = (
        request.args.get(n, "").strip() or None for n in ("effort", "closures", "quota", "like")
    )
    form = the_form()
    blocks: list[Block] = []
    for name, typed in {"closures": closures, "quota": quota}.items():
        with form.checking(name):
            parse(MonthlyOptions, {name: typed})
    if like and not ISO_MONTH.fullmatch(like):
        form.mistakes["like"] = say("Write the year and the month, as in 1997-10.")
    if (like or "effort" in request.args) and form.is_sound:
        try:
            with reading(fishery_id) as (connection, fishery):
                question = ask(connection, fishery, Supposition(effort, closures, quota, like=like))
            blocks = list(question.blocks(question.answer(), language))
        except (BadInput, CannotFit) as error:
            given = {"effort": effort, "closures": closures, "like": like}
            suspects = [name for name, typed in given.items() if typed]
            form.mistakes[suspects[0] if len(suspects) == 1 else ""] = error.text
    # The example must fall among the months that are forecast.
    origin = issue.monthly.outlook.origin if issue.monthly else f"{clock.now():%Y-%m}"
    example = f"{add_months(origin, 1)}..{add_months(origin, 2)}"
    return form.page(
        "what_if.html",
        heading=heading,
        language=language,
        blocks=blocks,
        example=example,
        events=_events(issue),
    )
