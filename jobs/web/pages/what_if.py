"""The outlook under a supposed effort, closure or quota. Nothing is stored."""

from collections.abc import Sequence

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.on_demand.what_if import Supposition, ask
from jobs.outputs.blocks import Block
from jobs.outputs.issue import Issue
from jobs.web.desk import FISHERY, reading
from jobs.web.forms import WHOLE, the_form
from jobs.web.pages.fishery import opened
from phrasing.calendar.months import add_months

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
    if like or "effort" in request.args:
        with form.checking():
            with reading(fishery_id) as (connection, fishery):
                question = ask(connection, fishery, Supposition(effort, closures, quota, like=like))
            supposed = question.supposed(form.checking)
        if form.is_sound:
            # A past month is first tried against the forecast here.
            with form.checking("like" if like else WHOLE):
                blocks = list(question.blocks(question.answer(supposed), language))
    # The example must fall among the months that are forecast.
    origin = issue.monthly.outlook.origin if issue.monthly else f"{clock.today():%Y-%m}"
    example = f"{add_months(origin, 1)}..{add_months(origin, 2)}"
    return form.page(
        "what_if.html",
        heading=heading,
        language=language,
        blocks=blocks,
        example=example,
        events=_events(issue),
    )
